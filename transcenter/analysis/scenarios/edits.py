"""Copies of one period with a column changed for some places, vehicles, sizes or lanes."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TypeAlias, TypeVar

import numpy as np

from transcenter._util.arrays import BoolArray, FloatArray
from transcenter.analysis.scenarios.targets import Target
from transcenter.model.columns import CLOSED, DECIDE, OPEN, ColumnArrays
from transcenter.model.leg import Leg
from transcenter.model.network import Network
from transcenter.model.places import Centers
from transcenter.model.schema import LANES
from transcenter.model.settings import Settings
from transcenter.model.timing import keeps_stock
from transcenter.model.units import key_in_unit, split_key

# The new values, given the old.
Edit: TypeAlias = Callable[[FloatArray], FloatArray]
_Arrays = TypeVar("_Arrays", bound=ColumnArrays)


def edit_column(period: Network, target: Target, key: str, edit: Edit) -> Network:
    """A lane's Min or Max without a product is the limit that all products share."""
    table = f"{target.kind}s"

    def edited(part: Network) -> Network:
        if target.kind != "lane":
            rows = _with_edit(getattr(part, table), key, target.chosen[0], edit)
            return replace(part, **{table: rows})
        chosen = zip(part.legs, target.chosen, strict=True)
        legs = (_with_edit(leg, key, cells & np.isfinite(leg.cost), edit) for leg, cells in chosen)
        return replace(part, legs=tuple(legs))

    schema = LANES if target.kind == "lane" else getattr(period, table).schema
    # A figure in a unit is one over all products.
    is_by_product = schema[key].by_product and not split_key(key)[1]
    if is_by_product or target.product is not None:
        return _edit_blocks(period, target, edited)
    return edited(period)


def _with_edit(arrays: _Arrays, key: str, chosen: BoolArray, edit: Edit) -> _Arrays:
    old = arrays.column(key)
    new = _edited(old, chosen, edit)
    return arrays if np.array_equal(old, new, equal_nan=True) else arrays.with_columns(**{key: new})


def edit_tariff(period: Network, target: Target, key: str, edit: Edit, *, scales: bool) -> Network:
    """A lane's Fixed cost, Load size or Load cost.

    An edit that `scales` also reaches the products' own figures, and those of the lane's vehicle.
    A new Load cost is for the lanes that have loads.
    """

    def in_force(leg: Leg, key: str) -> FloatArray:
        own = leg.column(key)
        if leg.vehicle is None or key == "fixed_cost" or target.product is not None:
            return own
        # The last entry stands for NO_VEHICLE.
        fleet = np.append(period.vehicles.column(key), np.nan)
        return np.where(np.isnan(own), fleet[leg.vehicle], own)

    def inheriting(leg: Leg, cells: BoolArray) -> Leg:
        return _with_edit(leg, key, cells, lambda _: in_force(leg, key)[cells])

    if scales and target.product is None:
        for product in range(len(period.products)):
            period = edit_column(period, replace(target, product=product), key, edit)
        period = replace(period, legs=tuple(map(inheriting, period.legs, target.chosen)))
    if key == "load_cost" and not scales:
        part = period if target.product is None else period.blocks[target.product]
        keys = [key_in_unit("load_size", unit) for unit in ("", *period.units.names)]
        loaded = (~np.isnan([in_force(leg, k) for k in keys]).all(axis=0) for leg in part.legs)
        target = replace(target, chosen=tuple(map(np.logical_and, target.chosen, loaded)))
    return edit_column(period, target, key, edit)


def edit_costs(
    network: Network, target: Target, edit: Edit, *, scales: bool = False, opens: bool = False
) -> Network:
    """Cost low and Cost high move with the cost. If the edit `scales`, Cost SD does too.

    Only if it `opens` does the edit reach cells without a lane.
    """

    def priced(leg: Leg, chosen: BoolArray) -> Leg:
        cells = chosen if opens else chosen & np.isfinite(leg.cost)
        if not cells.any():
            return leg
        cost = _edited(leg.cost, cells, edit)
        kept = np.isfinite(leg.cost) & np.isfinite(cost)
        shift = np.subtract(cost, leg.cost, out=np.full(cost.shape, np.nan), where=kept)

        def moved(old: FloatArray | None, by: FloatArray | float) -> FloatArray | None:
            return None if old is None else _edited(old, cells, edit) if scales else old + by

        return replace(
            leg,
            cost=cost,
            cost_sd=moved(leg.cost_sd, 0.0),
            cost_low=moved(leg.cost_low, shift),
            cost_high=moved(leg.cost_high, shift),
        )

    return _edit_blocks(
        network,
        target,
        lambda block: replace(block, legs=tuple(map(priced, block.legs, target.chosen))),
    )


def close_lanes(network: Network, target: Target) -> Network:
    """A closed lane's Min goes with it."""
    every = [None, *range(len(network.blocks))]
    for product in every if target.product is None else [target.product]:
        network = edit_column(network, replace(target, product=product), "minimum", np.zeros_like)
    for unit in network.units.names if target.product is None else ():
        network = edit_column(network, target, key_in_unit("minimum", unit), np.zeros_like)
    return edit_costs(network, target, lambda old: np.full_like(old, np.inf))


def with_cell(network: Network, target: Target) -> tuple[Network, Target]:
    """With a leg of its own for the lane of `target.pairs`, if no leg has a cell for it."""
    if any(cells.any() for cells in target.chosen):
        return network, target
    origin, destination = target.pairs[0]
    vehicle = None if target.vehicle is None else np.array([target.vehicle])
    ends = np.array([origin]), np.array([destination])
    leg = Leg("New lane", *ends, np.array([np.inf]), vehicle=vehicle)
    chosen = (*target.chosen, np.ones(1, dtype=bool))
    return with_legs(network, [leg]), replace(target, chosen=chosen)


def with_legs(network: Network, legs: Sequence[Leg]) -> Network:
    """With these after the others, in every period and for every product."""

    def widened(period: Network) -> Network:
        products = tuple(replace(p, legs=(*p.legs, *map(replace, legs))) for p in period.products)
        return replace(period, legs=(*period.legs, *legs), products=products)

    return network.map_periods(widened)


def keeping_rules(base: Network, network: Network) -> Network:
    """Keep an edit from changing, on the side, whether the other centers may close.

    One Open value makes every other center optional, and so lifts its Min. Where `base` has no
    such decisions, a closed place gets limits of zero instead, which also every method honours.
    That would not do for a place with sizes or stock, nor beside recipes or the user's rules.
    """
    is_plain = ~keeps_stock(network.blocks) & (not network.recipes and not network.rules)
    is_plain[network.sizes.places] = False
    as_before = replace(network.centers, open=base.centers.open)
    touched = network.centers.open != base.centers.open
    if _all_may_close(base.centers, base.settings):
        if not _all_may_close(network.centers, network.settings):
            network = network.with_settings(min_open_centers=network.settings.min_open_centers or 0)
    elif touched.any() and not _all_may_close(as_before, network.settings):
        if is_plain[network.center_places][touched].all() and (as_before.open == DECIDE).all():
            network = network.map_periods(_with_closed_centers_at_zero)
        else:
            kept = (network.centers.open == DECIDE) & ~base.optional_centers
            stated = np.where(kept, OPEN, network.centers.open)
            network = network.map_periods(
                lambda p: replace(p, centers=replace(p.centers, open=stated))
            )

    suppliers = network.suppliers
    passes_on = any((leg.destinations < len(suppliers)).any() for leg in network.legs)
    touched = suppliers.open != DECIDE
    is_simple = is_plain[network.supplier_places][touched].all() and not passes_on
    # A count must see which suppliers are open.
    is_simple = is_simple and not network.counts_suppliers
    if (base.suppliers.open == DECIDE).all() and is_simple and not suppliers.has_site_cost.any():
        network = network.map_periods(_with_closed_suppliers_at_zero)
    return network


def _all_may_close(centers: Centers, settings: Settings) -> bool:
    """Whether a center with a blank Open is optional even without sizes."""
    is_blank = centers.open == DECIDE
    counted = settings.counts_openings
    return bool(is_blank.any() and (counted or centers.has_site_cost.any() or not is_blank.all()))


def _with_closed_centers_at_zero(period: Network) -> Network:
    centers = period.centers
    lower, upper = np.where(centers.open == CLOSED, 0.0, [centers.minimum, centers.maximum])
    blank = np.full(len(centers), DECIDE)
    in_units = {
        key_in_unit("minimum", unit): np.where(centers.open == CLOSED, 0.0, minimum)
        for unit, minimum in centers.in_units("minimum").items()
    }
    centers = centers.with_columns(minimum=lower, maximum=upper, open=blank, **in_units)
    return replace(period, centers=centers)


def _with_closed_suppliers_at_zero(period: Network) -> Network:
    suppliers = period.suppliers
    shut = Target("supplier", "", (suppliers.open == CLOSED,))
    period = replace(period, suppliers=replace(suppliers, open=np.full(len(suppliers), DECIDE)))
    return edit_column(period, shut, "supply", np.zeros_like)


def _edited(old: FloatArray, chosen: BoolArray, edit: Edit) -> FloatArray:
    new = old.copy()
    new[chosen] = edit(old[chosen])
    return new


def _edit_blocks(network: Network, target: Target, edited: Callable[[Network], Network]) -> Network:
    blocks = enumerate(network.blocks)
    return network.with_blocks([edited(b) if target.product in (None, i) else b for i, b in blocks])
