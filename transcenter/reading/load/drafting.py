"""Entries to a draft: the tables by name, as assembly takes them."""

from collections.abc import Sequence

import numpy as np

from transcenter._util.arrays import BoolArray, IntArray
from transcenter._util.words import listing
from transcenter.errors import Fault
from transcenter.model.columns import Schema
from transcenter.model.history import HISTORY
from transcenter.model.modelling_tables import RECIPES, RULES
from transcenter.model.names import key_of
from transcenter.model.rates import RATES
from transcenter.model.schema import CENTERS, LANES, SIZES, VEHICLES
from transcenter.model.units import key_in_unit, split_key
from transcenter.reading.assembly.draft import (
    SHARE,
    Draft,
    Labels,
    LaneMatrix,
    LaneRows,
    PlaceRows,
    Role,
    SizeRows,
)
from transcenter.reading.assembly.fault_log import FaultLog
from transcenter.reading.assembly.in_units import parts_of
from transcenter.reading.assembly.place_columns import distinct
from transcenter.reading.load.entries import Entries
from transcenter.reading.load.join import JoinedRows, join
from transcenter.reading.load.keys import firsts, key_codes
from transcenter.reading.load.lines import lines_of
from transcenter.reading.load.place_names import lists_places
from transcenter.reading.load.records import as_columns, records_of
from transcenter.reading.mapping.rows import DISTANCES, PLACE_TABLES


def draft_of(entries: Sequence[Entries], log: FaultLog) -> Draft:
    def joined(table: Schema) -> JoinedRows | None:
        parts = [each for each in entries if each.table is table and not each.is_matrix]
        return _with_shares_taken(parts, log) if parts else None

    draft = Draft()
    for role in Role:
        rows = joined(PLACE_TABLES[role])
        if rows:
            draft.places[role] = _places(role, rows)
    draft.more_centers = not any(each.table is CENTERS and each.only_lists for each in entries)
    draft.matrices = [_matrix(e) for e in entries if e.is_matrix and e.table is LANES]
    draft.distances = [
        _matrix(each) if each.is_matrix else _pivoted(each, log)
        for each in entries
        if each.table is DISTANCES and not each.only_lists
    ]
    lanes, vehicles, sizes = joined(LANES), joined(VEHICLES), joined(SIZES)
    draft.listed_lanes = _lanes(lanes) if lanes else None
    draft.vehicles = PlaceRows(vehicles.keys["name"], vehicles.columns) if vehicles else None
    draft.sizes = _sizes(sizes, log) if sizes else None
    draft.recipes = records_of([each for each in entries if each.table is RECIPES], log)
    draft.rules = records_of([each for each in entries if each.table is RULES], log)
    draft.history = lines_of([each for each in entries if each.table is HISTORY], log)
    draft.rates = lines_of([each for each in entries if each.table is RATES], log)
    return draft


def without_unlisted_places(entries: Sequence[Entries], log: FaultLog) -> list[Entries]:
    """Leave out figures for suppliers and consumers that have no supply or demand.

    One table of coordinates often serves places of every role, and more besides.
    """
    listed: dict[Schema, set[str]] = {}
    for each in filter(lists_places, entries):
        listed.setdefault(each.table, set()).update(each.keys["name"].keys)
    centers = (each.keys["name"].keys for each in entries if each.table is CENTERS)
    known = set[str]().union(*listed.values(), *centers)
    kept = []
    for each in entries:
        if each.table not in listed or each.keys["name"].keys <= listed[each.table]:
            kept.append(each)
            continue
        names = each.keys["name"].names
        is_listed = np.array([key_of(name) in listed[each.table] for name in names])
        unknown = [name for name in dict.fromkeys(names) if key_of(name) not in known]
        if each.table is CENTERS and not is_listed.all():
            unknown = [names[i] for i in np.flatnonzero(~is_listed).tolist()]
        if unknown:
            shown = listing([f"'{name}'" for name in dict.fromkeys(unknown)], 3)
            why = f"no such {each.table.noun} is listed"
            message = f"The {each.column.label} of {shown} was not used: {why}."
            log.warnings.append(each.keys["name"].locate(message, names.index(unknown[0])))
        if is_listed.any():
            kept.append(each.only(np.flatnonzero(is_listed)))
    return kept


def _with_shares_taken(parts: Sequence[Entries], log: FaultLog) -> JoinedRows:
    """Join a table. A spread in percent becomes that share of the cost or demand in its row."""
    rows = join(as_columns(parts), log)
    for share_key in [key for key in rows.columns if key.endswith(SHARE)]:
        _take_share(rows, share_key, parts[0].table, log)
    return rows


def _take_share(rows: JoinedRows, share_key: str, table: Schema, log: FaultLog) -> None:
    key, locate = share_key.removesuffix(SHARE), rows.cells.pop(share_key)
    shares = rows.columns.pop(share_key)
    blank = np.full(len(shares), np.nan)
    bases = parts_of(rows.columns, key.removesuffix("_sd"))
    has_no_base = np.logical_and.reduce([np.isnan(base) for base in (blank, *bases.values())])
    message = f"{table[key].label} is a percentage, but its row has no number to take it of."
    log.refuse_where(~np.isnan(shares) & has_no_base, lambda i: locate(message, i))
    for unit, base in bases.items():
        own = key_in_unit(key, unit)
        absolute = shares * np.abs(np.nan_to_num(base, posinf=0))
        rows.columns[own] = np.where(np.isnan(shares), rows.columns.get(own, blank), absolute)
        rows.cells.setdefault(own, locate)


def _places(role: Role, rows: JoinedRows) -> PlaceRows:
    names = rows.keys["name"]
    columns = dict(rows.columns)
    if role != Role.CENTER:
        key = "supply" if role == Role.SUPPLIER else "demand"
        quantities = columns.get(key, np.full(len(names.names), np.nan))
        columns[key] = np.where(_has_no_quantity(rows, key), 0, quantities)
    products, periods = rows.keys.get("product"), rows.keys.get("period")
    return PlaceRows(names, columns, products, periods, rows.cells)


def _has_no_quantity(rows: JoinedRows, key: str) -> BoolArray:
    """Return the rows that only another figure made, such as the cost of a product not made."""
    size = len(rows.keys["name"].names)
    is_listed = np.zeros(size, dtype=bool)
    quantities = [given for given in rows.is_given if split_key(given)[0] == key]
    for listing_key in rows.is_given.keys() & {*quantities, "name"}:
        is_listed |= rows.is_given[listing_key]
    if is_listed.all() or not quantities:
        return np.zeros(size, dtype=bool)
    (owners,) = key_codes([(rows.keys, size)], ("name", "product"))
    (periods,) = key_codes([(rows.keys, size)], ("period",))
    # A row with no Period and the rows of single periods stand in for each other.
    has_general_row = np.isin(owners, owners[is_listed & (periods == 0)])
    has_periods_rows = (periods == 0) & np.isin(owners, owners[is_listed])
    return np.asarray(~is_listed & ~has_general_row & ~has_periods_rows)


def _matrix(entries: Entries) -> LaneMatrix:
    width = entries.values.shape[1]
    return LaneMatrix(
        entries.keys["origin"],
        entries.keys["destination"],
        {key_in_unit(entries.column.key, entries.unit): entries.values},
        lambda message, row, column: entries.locate(message, row * width + column),
    )


def _pivoted(entries: Entries, log: FaultLog) -> LaneMatrix:
    """Return a list of distances as a matrix. A pair may be listed again with the same one."""

    def side(labels: Labels) -> tuple[Labels, IntArray]:
        which = distinct(labels.names)[1]
        return labels.only(firsts(which)), which

    origins, down = side(entries.keys["origin"])
    destinations, across = side(entries.keys["destination"])
    positions = np.full((len(origins.names), len(destinations.names)), -1)
    stated = np.flatnonzero(~np.isnan(entries.values))[::-1]
    positions[down[stated], across[stated]] = stated
    distances = np.where(positions >= 0, entries.values[positions], np.nan)
    log.refuse_where(
        ~np.isnan(entries.values) & (entries.values != distances[down, across]),
        lambda i: entries.locate("This lane has another distance above.", i),
    )

    def locate(message: str, row: int, column: int) -> Fault:
        return entries.locate(message, int(positions[row, column]))

    return LaneMatrix(origins, destinations, {"distance": distances}, locate)


def _lanes(rows: JoinedRows) -> LaneRows:
    origins = rows.keys["origin"]
    return LaneRows(
        origins,
        rows.keys["destination"],
        rows.columns,
        next(iter(parts_of(rows.cells, "cost").values()), origins.locate),
        rows.keys.get("vehicle"),
        rows.keys.get("product"),
        rows.keys.get("period"),
    )


def _sizes(rows: JoinedRows, log: FaultLog) -> SizeRows | None:
    places = rows.keys["place"]
    has_maximum = np.zeros(len(places.names), dtype=bool)
    for values in parts_of(rows.columns, "maximum").values():
        has_maximum |= ~np.isnan(values)
    # A cell that was refused has its own fault.
    if not (log.faults and "maximum" in rows.is_given and rows.is_given["maximum"].all()):
        log.refuse_where(~has_maximum, lambda i: places.locate("This size has no Max.", i))
    if not has_maximum.all():
        return None
    return SizeRows(places, rows.keys["size"], rows.columns, rows.cells)
