"""A network with sizes or periods as a plain location problem.

Each size of a site that may close becomes a site of its own, and the periods become one.
"""

from dataclasses import replace

import numpy as np

from transcenter._util.arrays import BoolArray, FloatArray, IntArray, sum_by
from transcenter.methods.discrete_location.inputs import RESTRICTIONS
from transcenter.model.change_costs import closing_costs
from transcenter.model.columns import CLOSED, DECIDE, OPEN
from transcenter.model.design import SiteDesign, open_sites
from transcenter.model.leg import Leg
from transcenter.model.network import Network, Product
from transcenter.model.places import Centers, Consumers, NumberedNames, Suppliers
from transcenter.model.plan import Plan
from transcenter.model.settings import Settings
from transcenter.model.sizes import NO_SIZE, largest_sizes, loosest_figures, size_figures
from transcenter.model.stated import TIME, stated
from transcenter.model.timing import keeps_stock

_RELAXED = RESTRICTIONS | TIME | {
    *("size.maximum", "size.minimum", "size.fixed_cost", "size.handling_cost"),
    *("supplier.capacity_cost", "center.capacity_cost"),
}  # fmt: skip


def is_relaxation(network: Network) -> bool:
    """Whether every plan, added up over the periods, is one of the stand-in at no higher cost."""
    # The stand-in's shortage budget is of no use to a consumer with a Shortage cost.
    needs_budget = _initial_stock(network) or (network.horizon and network.shortage_budget)
    is_priced = np.isfinite(network.consumers.shortage_cost).any()
    if stated(network, _RELAXED) or (needs_budget and is_priced):
        return False
    if not keeps_stock(network.blocks).any():
        return True
    # Goods that end in stock are left out, so they must have cost something.
    rates = [loosest_figures(network).unit_cost, *(leg.cost for leg in network.legs)]
    return not any((rate < 0).any() for rate in rates)


def _initial_stock(network: Network) -> float:
    return float(network.periods[0].place_column("initial_stock", 0).sum())


class StandIn:
    """`share` of each limit counts, to leave room for a peak."""

    def __init__(self, original: Network, share: float = 1.0) -> None:
        self._original, sizes, sites = original, original.sizes, original.site_places
        is_split = (original.is_sized & original.may_close)[sites]
        rows, whole = np.flatnonzero(is_split[sizes.places]), np.flatnonzero(~is_split)
        order = np.append(whole, sizes.places[rows]).argsort(kind="stable")
        # For each site here: the site that it stands for, and at which size.
        self._owners = np.append(whole, sizes.places[rows])[order]
        self._rows = np.append(largest_sizes(original)[whole], rows)[order]
        loosest, sized = vars(loosest_figures(original)), vars(size_figures(original))
        fixed_cost, minimum, maximum, unit_cost = (
            np.append(loosest[key][..., whole], sized[key][..., rows], axis=-1)[..., order]
            for key in ("fixed_cost", "minimum", "maximum", "unit_cost")
        )
        periods, is_center = len(original.periods), self._owners >= len(original.suppliers)
        may_close = original.may_close[self._owners]
        self._maximum = maximum.sum(axis=0) * np.where(is_center | may_close, share, 1.0)
        minimum = minimum.sum(axis=0) * (not keeps_stock(original.blocks).any())
        unit_cost = unit_cost.reshape(periods, -1, len(order)).min(axis=0)
        capacity_cost = original.site_column("capacity_cost") * original.capacity_weights
        unit_cost += capacity_cost[:, self._owners] / (periods * share)
        is_barred = original.site_column("open")[self._owners] == CLOSED
        states = np.select([may_close, is_barred], [DECIDE, CLOSED], OPEN)
        change = {
            key: original.site_column(key)[self._owners]
            for key in ("existing", "opening_cost", "closing_cost")
        }
        # A site's Closing cost is paid by each of its copies that is closed, which is too often.
        surplus_copies = np.bincount(self._owners) - 1
        self.excess = float(closing_costs(original) @ surplus_copies)
        self.excess /= original.settings.write_off_years
        centers = Centers.of(
            NumberedNames("K", int(is_center.sum())),
            minimum=np.minimum(minimum, self._maximum)[is_center],
            maximum=self._maximum[is_center],
            fixed_cost=fixed_cost[is_center],
            open=states[is_center],
            **{key: values[is_center] for key, values in change.items()},
        )
        suppliers = Suppliers.of(
            NumberedNames("S", int((~is_center).sum())),
            supply=self._maximum[~is_center],
            fixed_cost=fixed_cost[~is_center],
            open=states[~is_center],
            **{key: values[~is_center] for key, values in change.items()},
        )
        self.network = self._network(suppliers, centers, unit_cost)
        # For the bound, the Initial stock reaches any consumer for nothing.
        budget = original.shortage_budget + _initial_stock(original) * (share == 1)
        self.network = replace(self.network, shortage_budget=budget)

    def _network(self, suppliers: Suppliers, centers: Centers, unit_cost: FloatArray) -> Network:
        original, products = self._original, []
        totals, owners = replace(original, horizon=None), self._owners[: len(suppliers)]
        for block, costs in zip(totals.blocks, unit_cost, strict=True):
            cost, handling_cost = np.split(costs, [len(suppliers)])
            own = block.suppliers.supply[owners] if block.product else np.inf
            wanted = block.consumers
            products.append(
                Product(
                    block.product,
                    replace(suppliers, supply=np.minimum(suppliers.supply, own), unit_cost=cost),
                    Consumers.of(
                        wanted.names, demand=wanted.demand, shortage_cost=wanted.shortage_cost
                    ),
                    tuple(map(self._leg, block.legs)),
                    replace(centers, handling_cost=handling_cost),
                )
            )
        first, given = products[0], original.settings
        settings = Settings(
            min_open_centers=given.min_open_centers or 0,
            max_open_centers=given.max_open_centers,
            single_sourcing=given.single_sourcing,
            write_off_years=given.write_off_years,
            gap=given.gap,
        )
        centers = first.centers or centers
        network = Network(first.suppliers, centers, first.consumers, first.legs, settings=settings)
        return network.with_products(products) if original.products else network

    def _leg(self, leg: Leg) -> Leg:
        if leg.is_matrix:
            (rows, origins), (columns, destinations) = map(self._copies, (leg.rows, leg.columns))
            cost = leg.cost[np.ix_(rows, columns)]
            return Leg(leg.name, origins[:, None], destinations[None, :], cost)
        lanes, origins = self._copies(leg.origins)
        again, destinations = self._copies(leg.destinations[lanes])
        return Leg(leg.name, origins[again], destinations, leg.cost[lanes[again]])

    def _copies(self, places: IntArray) -> tuple[IntArray, IntArray]:
        """For each copy of each of `places`: the position of that place, and the copy's number."""
        counts = np.maximum(np.bincount(self._owners, minlength=self._original.place_count), 1)
        positions = np.arange(len(places)).repeat(counts[places])
        nth = np.arange(len(positions)) - positions.searchsorted(positions)
        return positions, (counts.cumsum() - counts)[places[positions]] + nth

    def _taken(self, plan: Plan) -> BoolArray:
        is_open = open_sites(plan)
        # A supplier that costs nothing is open, used or not.
        is_open[plan.network.supplier_places] &= plan.is_used[plan.network.supplier_places]
        is_open |= plan.network.site_column("open") == OPEN
        return is_open

    def take_one_size(self, plan: Plan) -> bool:
        """Where the plan takes several sizes of a site, leave only one. False if there is none."""
        taken, owners = self._taken(plan), self._owners
        crowded = np.flatnonzero(np.bincount(owners, taken) > 1)
        needed = sum_by(owners, plan.handled, len(owners))[owners]
        states = self.network.site_column("open")
        for site in crowded.tolist():
            copies = np.flatnonzero(owners == site)
            room = self._maximum[copies]
            kept = copies[np.lexsort((room, np.maximum(needed[copies] - room, 0.0)))[0]]
            states[copies[copies != kept]] = CLOSED
        self.network = self.network.with_site_columns(open=states)
        return bool(crowded.size)

    def design(self, plan: Plan) -> SiteDesign:
        """With the largest of the sizes that the plan takes at each site."""
        taken, size = np.flatnonzero(self._taken(plan)), self._original.site_places.stop
        taken = taken[self._maximum[taken].argsort(kind="stable")]
        rows = np.full(size, NO_SIZE)
        rows[self._owners[taken]] = self._rows[taken]
        return SiteDesign(np.isin(np.arange(size), self._owners[taken]), rows, np.zeros(size))
