"""Lanes with costs or limits in a unit of Products, brought to each product's own quantity."""

from dataclasses import replace

import numpy as np

from transcenter._util.arrays import FloatArray
from transcenter.model.schema import LANES
from transcenter.model.units import Units, key_in_unit, split_key
from transcenter.reading.assembly.draft import ALL
from transcenter.reading.assembly.in_units import columns_in_units, combined, with_whole_costs
from transcenter.reading.assembly.lanes import Lanes, Rows, inherited

_Values = dict[tuple[int, str], FloatArray]


def with_parts_together(
    matrices: list[Lanes], rows: Rows | None
) -> tuple[list[Lanes], Rows | None]:
    """Make one of the matrices that price the same places in different units.

    Every lane with a cost in some unit then has a plain Cost too, by which it exists.
    """
    if not _cost_units(matrices, rows):
        return matrices, rows
    joined: list[Lanes] = []
    for matrix in matrices:
        partner = next((other for other in joined if _is_another_part(matrix, other)), None)
        if partner is None:
            joined.append(matrix)
        else:
            partner.values.update(_in_order_of(partner, matrix).values)
    whole = []
    for matrix in joined:
        parts = {key: values for (_, key), values in matrix.values.items()}
        costs = with_whole_costs(parts, [split_key(key)[1] for key in parts if key != "cost"])
        whole.append(replace(matrix, values={(ALL, key): costs[key] for key in costs}))
    return whole, with_whole_rows(rows, matrices)


def with_whole_rows(rows: Rows | None, matrices: list[Lanes]) -> Rows | None:
    """Return the rows so that a cost of theirs replaces a matrix's cost in every unit."""
    return rows and replace(rows, values=with_whole_costs(rows.values, _cost_units(matrices, rows)))


def _cost_units(matrices: list[Lanes], rows: Rows | None) -> list[str]:
    keys = [key for matrix in matrices for _, key in matrix.values]
    keys += rows.values if rows else ()
    return list(dict.fromkeys(u for plain, u in map(split_key, keys) if u and plain == "cost"))


def _is_another_part(matrix: Lanes, other: Lanes) -> bool:
    sides = ((matrix.origins, other.origins), (matrix.destinations, other.destinations))
    has_same_places = all(sorted(own.flat) == sorted(theirs.flat) for own, theirs in sides)
    return has_same_places and matrix.values.keys().isdisjoint(other.values)


def _in_order_of(model: Lanes, matrix: Lanes) -> Lanes:
    rows = np.argsort(matrix.origins.ravel())[np.argsort(np.argsort(model.origins.ravel()))]
    ranks = np.argsort(np.argsort(model.destinations.ravel()))
    columns = np.argsort(matrix.destinations.ravel())[ranks]
    values = {key: each[np.ix_(rows, columns)] for key, each in matrix.values.items()}
    return replace(model, values=values)


def in_own_quantities(lanes: Lanes, units: Units, products: int) -> Lanes:
    """Return the lanes with only the limits that products share still in a unit."""
    converted = columns_in_units([key for key, _ in lanes.arrays])
    if not converted:
        return lanes
    if "cost" in converted:
        # A spread is inherited only with the cost that it is of, so both are settled together.
        spreads = [key for key in LANES.defaults if key.startswith("cost_")]
        converted = list(dict.fromkeys([*converted, *spreads]))
    owners = list(range(products)) or [ALL]

    def settled(stated: _Values, in_force: Lanes) -> _Values:
        changed = {split_key(key)[0] for _, key in stated}
        values = {key: own for key, own in stated.items() if not _is_converted(*key, converted)}
        for key in converted:
            if key in changed or (key.startswith("cost_") and "cost" in changed):
                values |= _own_figures(in_force, key, owners, units)
        return values

    usual = settled(lanes.values, lanes)
    usual.setdefault((ALL, "cost"), np.full(lanes.cost.shape, np.nan))
    dated = {t: settled(stated, lanes.in_period(t)) for t, stated in lanes.dated.items()}
    return replace(lanes, values=usual, dated=dated)


def _is_converted(owner: int, key: str, converted: list[str]) -> bool:
    plain = split_key(key)[0]
    return plain in converted and (LANES[plain].by_product or owner != ALL)


def _own_figures(lanes: Lanes, plain: str, owners: list[int], units: Units) -> _Values:
    """Return one column for each product that has any part of it."""
    spec, figures = LANES[plain], {}
    for owner in owners:
        if owner == ALL and not spec.by_product:
            continue
        parts = {}
        for unit in ("", *units.names):
            key = key_in_unit(plain, unit)
            own = (
                inherited(lanes, owner, key) if spec.by_product else lanes.values.get((owner, key))
            )
            if own is not None:
                parts[unit] = own
        if parts:
            amounts = {unit: units.amount(unit, max(owner, 0)) for unit in parts}
            figures[owner, plain] = combined(spec, parts, amounts)
    return figures
