"""A network's lanes as matrices where they can be, and else as rows of the table Lanes."""

import itertools
from collections.abc import Iterator, Sequence, Set

import numpy as np

from transcenter._util.arrays import BoolArray, FloatArray
from transcenter.model import schema
from transcenter.model.leg import NO_VEHICLE, Leg
from transcenter.model.network import Network
from transcenter.reading.assembly.draft import Role
from transcenter.reading.assembly.roster import Roster
from transcenter.report.inputs.rows import Row, blanked
from transcenter.report.pages import Format, Matrix, Page, Value
from transcenter.report.tables.table import finite
from transcenter.sheets.cells import SHEET_COLUMNS

_MOST_COLUMNS = SHEET_COLUMNS - 2


def lane_tables(
    network: Network,
    computed: Sequence[str],
    roster: Roster,
    labels: list[str],
    *,
    is_compact: bool,
) -> tuple[list[Page], Iterator[Row]]:
    """Return the matrices, and the rows of Lanes, which are made only as they are taken.

    The legs that are named in `computed` get no costs, as the reader computes those again.
    """
    matrices: dict[str, list[Matrix]] = {"Costs": [], "Distances": []}
    rows: list[Iterator[Row]] = []
    reached = np.zeros(network.place_count, dtype=bool)
    first = network.periods[0]
    for i, leg in enumerate(first.legs):
        is_computed, is_steady = leg.name in computed, _is_steady(network, i)
        # The lanes whose cost is given otherwise than in a row of their own.
        priced = np.full(leg.cost.shape, is_computed)
        if leg.is_matrix and not is_computed and _reads_forward(leg, roster, reached):
            priced = is_steady & _is_common(leg, [product.legs[i] for product in first.products])
            cost = leg.cost if priced.all() else np.where(priced, leg.cost, np.inf)
            if not network.horizon or np.isfinite(cost).any():
                matrices["Costs"] += _matrices(leg, cost, labels, roster)
        reached[leg.destinations] = True
        distance = None if is_computed else _distance_matrix(network, i)
        if distance is not None:
            matrices["Distances"] += _matrices(leg, distance, labels, roster)
        given = {"distance"} if is_computed or distance is not None else set()
        rows.append(_leg_rows(network, i, given, priced, is_steady, labels, is_compact))
    pages = []
    for noun, found_matrices in matrices.items():
        names = [f"{noun} {i}" for i in range(1, len(found_matrices) + 1)]
        names = {1: [noun], 2: [f"{noun} in", f"{noun} out"]}.get(len(names), names)
        for name, matrix in zip(names, found_matrices, strict=True):
            pages.append(Page(name, [matrix], is_input=True))
    return pages, itertools.chain.from_iterable(rows)


def _leg_rows(
    network: Network,
    leg_number: int,
    given: Set[str],
    priced: BoolArray,
    is_steady: BoolArray,
    labels: list[str],
    is_compact: bool,
) -> Iterator[Row]:
    """Yield a lane that is the same in every period once, and any other for each period.

    The columns in `given`, and the costs of the `priced` lanes, stand elsewhere.
    """
    parts = [(network.periods[0], "", is_steady)]
    parts += [(p, p.period, ~is_steady) for p in network.periods if not is_steady.all()]
    for period, name, chosen in parts:
        legs = {"": period.legs, **{product.name: product.legs for product in period.products}}
        own_legs = {product: own[leg_number] for product, own in legs.items()}
        for product, columns in _columns_by_product(own_legs, given, is_compact).items():
            cost = columns.pop("cost", None)
            if cost is not None and not priced.all():
                columns["cost"] = np.where(priced, np.nan, cost)
            for row in _lane_rows(period, own_legs[product], columns, chosen, labels):
                yield {**row, "product": product, "period": name}


def _columns_by_product(
    legs: dict[str, Leg], given: Set[str], is_compact: bool
) -> dict[str, dict[str, FloatArray]]:
    """Return the figures for the rows of each product, and under "" for those with no Product.

    If `is_compact`, a cost that all products have stands once, with whatever else they share.
    """
    by_product = {
        product: {
            key: blanked(schema.LANES[key], leg.column(key))
            for key in (*schema.LANES.defaults, *leg.unit_keys)
            if key not in given and leg.given(key) is not None
        }
        | {"cost": leg.cost}
        for product, leg in legs.items()
    }
    shared, *products = by_product.values()
    if not products:
        return by_product
    has_one_cost = _is_common(legs[""], list(legs.values()))
    for key in (spec.key for spec in schema.LANES.columns if spec.by_product):
        shared.pop(key, None)
        if is_compact and all(key in own for own in products):
            first = products[0][key]
            is_common = has_one_cost & np.all([own[key] == first for own in products], axis=0)
            shared[key] = np.where(is_common, first, np.nan)
            for own in products:
                own[key] = np.where(is_common, np.nan, own[key])
    return by_product


def _is_steady(network: Network, leg_number: int) -> BoolArray:
    """The lanes whose every figure is the same in all periods."""
    is_steady = np.ones(network.legs[leg_number].shape, dtype=bool)
    for parts in (network.periods, *network.timelines):
        first, *others = dict.fromkeys(part.legs[leg_number] for part in parts)
        in_units = {key for leg in (first, *others) for key in leg.unit_keys}
        for other, key in itertools.product(others, (*schema.LANES.defaults, *in_units)):
            if first.given(key) is not other.given(key):
                ours, theirs = first.column(key), other.column(key)
                is_steady &= (ours == theirs) | (np.isnan(ours) & np.isnan(theirs))
    return is_steady


def _distance_matrix(network: Network, leg_number: int) -> FloatArray | None:
    """If all blocks agree on it, and no lane of another leg would take its figures."""
    first, *others = dict.fromkeys(block.legs[leg_number] for block in network.blocks)
    if not first.is_matrix or first.distance is None or np.isin(first.rows, first.columns).any():
        return None
    if not all(
        np.array_equal(first.distance, o.column("distance"), equal_nan=True) for o in others
    ):
        return None
    for i, leg in enumerate(network.legs):
        for starts, ends in ((leg.origins, leg.destinations), (leg.destinations, leg.origins)):
            is_inside = np.isin(starts, first.rows) & np.isin(ends, first.columns)
            if i != leg_number and is_inside.any():
                return None
    return np.where(np.isnan(first.distance), np.inf, first.distance)


def _reads_forward(leg: Leg, roster: Roster, reached: BoolArray) -> bool:
    """Whether the reader would not take this matrix for one that stands the other way round."""
    start, end = roster.roles[leg.rows[0]], roster.roles[leg.columns[0]]
    return bool(start < end or (start == end and (start != Role.CENTER or reached[leg.rows].any())))


def _is_common(leg: Leg, own: Sequence[Leg]) -> BoolArray:
    common = np.ones(leg.cost.shape, dtype=bool)
    for part in own:
        common &= part.cost == leg.cost
    return common


def _matrices(leg: Leg, cost: FloatArray, labels: list[str], roster: Roster) -> Iterator[Matrix]:
    down, across = ([labels[i] for i in side.tolist()] for side in (leg.rows, leg.columns))
    may_turn = roster.roles[leg.rows[0]] < roster.roles[leg.columns[0]]
    if may_turn and len(across) > _MOST_COLUMNS >= len(down):
        down, across, cost = across, down, cost.T
    for start in range(0, len(across), _MOST_COLUMNS):
        part = slice(start, start + _MOST_COLUMNS)
        yield Matrix(down, across[part], cost[:, part], Format.GENERAL)


def _lane_rows(
    network: Network, leg: Leg, columns: dict[str, FloatArray], chosen: BoolArray, labels: list[str]
) -> list[Row]:
    """Return a row for each chosen lane that has a figure in any of these columns."""
    if not columns:
        return []
    says = np.logical_or.reduce([np.isfinite(values) for values in columns.values()])
    lanes = np.flatnonzero(says & chosen & np.isfinite(leg.cost))
    origins, destinations = leg.ends(lanes)
    cells: dict[str, Sequence[Value]] = {
        "origin": [labels[i] for i in origins.tolist()],
        "destination": [labels[i] for i in destinations.tolist()],
    }
    for key, values in columns.items():
        cells[key] = [finite(value) for value in values.take(lanes).tolist()]
    if leg.vehicle is not None:
        used = leg.vehicle.take(lanes).tolist()
        cells["vehicle"] = ["" if i == NO_VEHICLE else network.vehicles.names[i] for i in used]
    return [dict(zip(cells, row, strict=True)) for row in zip(*cells.values(), strict=True)]
