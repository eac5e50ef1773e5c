"""A design problem as the location method sees it: a few hubs, and many consumers."""

from functools import cached_property

import numpy as np

from transcenter._util.arrays import BoolArray, FloatArray, IntArray, sum_by
from transcenter.model.change_costs import cost_with_all_closed, net_fixed_costs
from transcenter.model.columns import CLOSED, DECIDE, OPEN
from transcenter.model.network import Network
from transcenter.model.solution import Prices

# In place of a source: any hub may serve that consumer.
ANY_SOURCE = -1


class Hubs:
    """The suppliers and centers by their place numbers, then two hubs that stand for shortage.

    The first of those two delivers at the Shortage cost, the second for nothing up to the shortage
    budget. Limits on lanes, and any rule that is not named here, are left out. Periods must not be
    joined by stock or lead times, and the centers can then have no Min.
    """

    def __init__(self, network: Network) -> None:
        self.network, blocks = network, network.blocks
        centers = network.centers
        self.real = real = network.consumer_places.start
        self.size, self.budget_hub = real + 2, real + 1
        self.is_center = np.zeros(self.size, dtype=bool)
        self.is_center[network.center_places] = True
        # Arrays with two dimensions or more have the block as their first.
        self.demand = np.array([block.consumers.demand for block in blocks])
        self.shortage_cost = np.array([block.consumers.shortage_cost for block in blocks])
        self.total = float(self.demand.sum())

        self.unit_cost = np.zeros((len(blocks), self.size))
        self.unit_cost[:, network.supplier_places] = [b.suppliers.unit_cost for b in blocks]
        self.unit_cost[:, network.center_places] = [b.centers.handling_cost for b in blocks]
        # A net fixed cost may be negative. The constant goes to a hub that is always open.
        self.fixed_cost = np.append(net_fixed_costs(network), [cost_with_all_closed(network), 0])
        self.minimum = np.zeros(self.size)
        self.minimum[network.center_places] = centers.minimum
        self._state_limits()
        self._state_openings()
        self._state_lanes()

    def _state_limits(self) -> None:
        """A supplier has a limit for each block, and a center one for each period."""
        network = self.network
        supply = np.array([block.suppliers.supply for block in network.blocks])
        supply = np.minimum(supply, self.demand.sum(axis=1, keepdims=True))
        period_of = np.arange(len(self.demand)) // len(network.periods[0].blocks)
        demand = np.bincount(period_of, self.demand.sum(axis=1))
        room = np.minimum([period.centers.maximum for period in network.periods], demand[:, None])
        shortage = np.minimum([np.inf, network.shortage_budget], self.total)
        self.limits = np.concatenate([supply.ravel(), room.ravel(), shortage])
        self.limit_of = np.hstack(
            [
                np.arange(supply.size).reshape(supply.shape),
                supply.size + np.arange(room.size).reshape(room.shape)[period_of],
                np.tile(supply.size + room.size + np.arange(2), (len(supply), 1)),
            ]
        )
        self.owner = np.empty(len(self.limits), dtype=np.int64)
        self.owner[self.limit_of] = np.arange(self.size)
        self.total_capacity = sum_by(self.owner, self.limits, self.size)

        # What the real hubs must deliver in the busiest period, and what each can handle then.
        firm = np.bincount(period_of, (self.demand * np.isinf(self.shortage_cost)).sum(axis=1))
        self.needed = float(firm.max()) - network.shortage_budget - 1e-9 * self.total
        busiest = np.unique(self.limit_of[period_of == firm.argmax()])
        self.capacity = sum_by(self.owner[busiest], self.limits[busiest], self.size)
        # No rent is ever asked for a limit of 0, so its hub would seem to have goods to spare.
        self.unit_cost[self.limits[self.limit_of] == 0] = np.inf

    def _state_openings(self) -> None:
        network, settings = self.network, self.network.settings
        suppliers, centers = network.suppliers, network.centers
        given = np.concatenate([suppliers.open, centers.open, [OPEN, OPEN]])
        counted = bool(settings.min_open_centers) or settings.max_open_centers is not None
        may_close = np.concatenate([suppliers.open == DECIDE, network.optional_centers, [0, 0]])
        # The hubs that Min and Max open centers count.
        self.is_counted = np.zeros(self.size, dtype=bool)
        self.is_counted[network.counted_places] = True
        has_stake = (self.fixed_cost > 0) | (self.minimum > 0) | (self.is_counted & counted)
        self.optional: BoolArray = (may_close > 0) & has_stake
        self.closed: BoolArray = given == CLOSED
        upper = settings.max_open_centers
        most = len(network.counted_tier) if upper is None else upper
        self.count_limits = settings.min_open_centers or 0, most

    def _state_lanes(self) -> None:
        network, real = self.network, self.real
        blocks, consumers = self.demand.shape
        delivers, feeds = np.zeros((2, self.size), dtype=bool)
        for leg in network.legs:
            exists = np.isfinite(leg.cost)
            last = leg.destinations >= real
            for marks, lanes in ((delivers, exists & last), (feeds, exists & ~last)):
                marks[leg.rows[lanes.any(axis=1)] if leg.is_matrix else leg.origins[lanes]] = True
        delivers[real:] = np.isfinite(self.shortage_cost).any(), network.shortage_budget > 0
        # The hubs with lanes to consumers, and those with lanes to centers.
        self.rows, self.feeders = np.flatnonzero(delivers), np.flatnonzero(feeds)
        self.cost = np.full((blocks, len(self.rows), consumers), np.inf)
        self.feeding_cost = np.full((blocks, len(self.feeders), self.size), np.inf)
        self._matrices = [[leg.as_matrix() for leg in block.legs] for block in network.blocks]
        for b, block in enumerate(network.blocks):
            for leg, (cost, _) in zip(block.legs, self._matrices[b], strict=True):
                for table, marks, side, first in (
                    (self.cost[b], delivers, leg.columns >= real, real),
                    (self.feeding_cost[b], feeds, leg.columns < real, 0),
                ):
                    starts = leg.rows < real
                    starts[starts] = marks[leg.rows[starts]]
                    rows = (marks.cumsum() - 1)[leg.rows[starts]]
                    cells = np.ix_(rows, leg.columns[side] - first)
                    table[cells] = np.minimum(table[cells], cost[np.ix_(starts, side)])
        if delivers[real]:
            self.cost[:, self.rows.searchsorted(real)] = self.shortage_cost
        if delivers[self.budget_hub]:
            self.cost[:, -1] = np.where(np.isinf(self.shortage_cost), 0.0, np.inf)
        self.cuts = self._cuts(delivers)

    def _cuts(self, delivers: BoolArray) -> list[BoolArray]:
        """Sets of real hubs that all goods pass, the suppliers first and the last hubs last."""
        is_real = np.arange(self.size) < self.real
        cuts: list[BoolArray] = [is_real & ~self.is_center]
        reached, linked = cuts[0].copy(), np.isfinite(self.feeding_cost)
        while cuts[-1].any() and not (cuts[-1] & delivers).any():
            cuts.append(linked[:, cuts[-1][self.feeders]].any(axis=(0, 1)) & ~reached)
            reached |= cuts[-1]
        return [*cuts, delivers & is_real]

    def leaving_prices(self, charges: FloatArray) -> tuple[FloatArray, IntArray]:
        """The least cost of a unit that leaves each hub, and the hub before it on that way.

        This is a min-plus product. `charges` are paid at each hub, infinite if it is closed.
        """
        prices = np.where(self.is_center, np.inf, charges)
        before = np.zeros(prices.shape, dtype=np.int64)
        has_layers = self.is_center[self.feeders].any()
        for _ in self.feeders:
            offers = self.feeding_cost + prices[:, self.feeders, None]
            best = offers.min(axis=1) + charges
            better = best < prices
            np.copyto(prices, best, where=better)
            np.copyto(before, self.feeders[offers.argmin(axis=1)], where=better)
            if not (has_layers and better.any()):
                break
        return prices, before

    def prices_of(self, leaving: FloatArray, paid: FloatArray) -> tuple[Prices, ...]:
        """Return each block's prices, from those of the hubs and what each consumer pays."""
        offers = self.feeding_cost + leaving[:, self.feeders, None]
        arriving = offers.min(axis=1, initial=np.inf)[:, : self.real]
        prices = []
        for into, out, own in zip(
            arriving, leaving, np.broadcast_to(paid, self.demand.shape), strict=True
        ):
            shortage = float(out[self.budget_hub]) if self.network.shortage_budget else 0.0
            prices.append(Prices(np.append(into, own), np.append(out[: self.real], own), shortage))
        return tuple(prices)

    def cheapest_lanes(
        self, block: int, origins: IntArray, destinations: IntArray
    ) -> tuple[IntArray, IntArray]:
        """Return the leg and the lane of the cheapest way between each of these pairs of places."""
        least = np.full(len(origins), np.inf)
        legs, lanes = np.zeros((2, len(origins)), dtype=np.int64)
        for i, leg in enumerate(self.network.blocks[block].legs):
            row_of, column_of = np.full((2, self.network.place_count), -1)
            row_of[leg.rows] = np.arange(len(leg.rows))
            column_of[leg.columns] = np.arange(len(leg.columns))
            pairs = np.flatnonzero((row_of[origins] >= 0) & (column_of[destinations] >= 0))
            cells = row_of[origins[pairs]] * len(leg.columns) + column_of[destinations[pairs]]
            cost, lane_of = self._matrices[block][i]
            is_cheaper = cost.take(cells) < least[pairs]
            pairs, cells = pairs[is_cheaper], cells[is_cheaper]
            least[pairs], legs[pairs] = cost.take(cells), i
            lanes[pairs] = cells if lane_of is None else lane_of.take(cells)
        return legs, lanes

    @cached_property
    def cost_ceiling(self) -> float:
        """No plan without a cycle costs more."""
        last, inner, own = (
            float(cost.max(where=cost < np.inf, initial=0.0))
            for cost in (self.cost, self.feeding_cost, self.unit_cost)
        )
        fixed = np.maximum(self.fixed_cost, 0.0).sum()
        return float(fixed + self.total * (last + self.real * (inner + own)))

    def has_room(self, is_open: BoolArray) -> bool:
        """Whether these openings keep the count, and pass the plainest tests of capacity."""
        lower, upper = self.count_limits
        return bool(lower <= is_open[self.is_counted].sum() <= upper) and all(
            self.capacity[cut & is_open].sum() >= self.needed for cut in self.cuts
        )
