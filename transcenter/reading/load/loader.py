"""A Mapping to a network."""

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, replace

from transcenter._util.words import listing
from transcenter.errors import Fault, InputError
from transcenter.model.baseline import CurrentShipment
from transcenter.model.columns import ColumnSpec
from transcenter.model.history import HISTORY
from transcenter.model.modelling_tables import PRODUCTS
from transcenter.model.network import Network
from transcenter.model.rates import RATES
from transcenter.model.schema import (
    CONSUMERS,
    CURRENT_PLAN,
    LANES,
    PERIODS,
    SETTINGS,
    SIZES,
    SUPPLIERS,
)
from transcenter.model.settings import Settings
from transcenter.model.study import Study
from transcenter.reading.assembly.assemble import assemble
from transcenter.reading.grid import Book
from transcenter.reading.load.current_plan import shipments_of
from transcenter.reading.load.dates import days_spanned
from transcenter.reading.load.drafting import draft_of, without_unlisted_places
from transcenter.reading.load.entries import Entries
from transcenter.reading.load.history import with_history_settled
from transcenter.reading.load.ledger import Ledger
from transcenter.reading.load.measuring import bring_to_one_unit, measure_entries
from transcenter.reading.load.periods import with_periods_settled
from transcenter.reading.load.place_names import lists_places, with_places_named
from transcenter.reading.load.plane import settle_plane, with_axes_checked
from transcenter.reading.load.product_units import with_units_named
from transcenter.reading.load.rates import prices_by_distance, with_rates_in_distance_unit
from transcenter.reading.load.records import without_groups
from transcenter.reading.load.references import RowCells, parse_row, parser_for
from transcenter.reading.load.rows import read_row
from transcenter.reading.load.slips import check_rows, warn_of_centers_without_lanes
from transcenter.reading.load.spreading import spread
from transcenter.reading.load.targets import is_for
from transcenter.reading.load.timing import without_idle_columns
from transcenter.reading.load.towns import with_towns_placed
from transcenter.reading.mapping.rows import ADD, CHECK, IGNORE, PLACE_TABLES, MappingRow


@dataclass(frozen=True)
class Loaded:
    # None if there are faults.
    network: Network | None = None
    # The names of the legs whose costs come from coordinates.
    computed_legs: tuple[str, ...] = ()
    study: Study = field(default_factory=Study)
    current_plan: tuple[CurrentShipment, ...] = ()


def load(
    book: Book,
    mapping: Sequence[MappingRow],
    settings: Settings,
    ledger: Ledger,
    *,
    places_only: bool = False,
) -> Loaded:
    """Read what the Mapping says. Faults and warnings go into the ledger, and none is raised.

    With `places_only`, consumers are enough, and the network has no lanes.
    """
    if places_only:
        tables = (*PLACE_TABLES, PERIODS, PRODUCTS, HISTORY)
        kept = (*(table.label for table in tables), IGNORE, CHECK)
        mapping = [row for row in mapping if any(is_for(row, label) for label in kept)]
    entries, is_whole = read_entries(book, mapping, ledger, _optional(mapping, places_only))
    if is_whole:
        entries = with_history_settled(entries, ledger)
    check_rows(entries, settings.no_lane_from, ledger)
    if not is_whole or not _has_places(entries, ledger, places_only=places_only):
        return Loaded()
    entries = with_places_named(entries, ledger)
    entries, groups = without_groups(entries, ledger)
    needs_points = places_only or prices_by_distance(entries, settings)
    faults_before = len(ledger.faults)
    entries, towns = with_towns_placed(
        entries, ledger, needs_points=needs_points, places_only=places_only, settings=settings
    )
    if len(ledger.faults) > faults_before:
        return Loaded()
    entries, calendar = with_periods_settled(entries, ledger)
    entries = without_idle_columns(entries, calendar, ledger)
    entries = spread(entries, ledger)
    entries, units = with_units_named(entries, ledger)
    entries = with_rates_in_distance_unit(entries, settings.distance_unit, ledger)
    shipped = [each for each in entries if each.table is CURRENT_PLAN and not each.only_lists]
    entries = [each for each in entries if each.table is not CURRENT_PLAN]
    entries = with_axes_checked(entries, ledger) if needs_points else entries
    if not (needs_points or any(each.table is RATES for each in entries)):
        warn_of_centers_without_lanes(entries, ledger)
    quantity_scale = bring_to_one_unit(entries, calendar, settings, ledger)
    _close_lanes_by_parts(entries, settings.no_lane_from)
    current_plan = shipments_of(shipped, calendar, quantity_scale, ledger)
    draft = draft_of(without_unlisted_places(entries, ledger), ledger)
    draft.units, draft.groups = units, groups
    draft.own_period, draft.marks_percents = calendar.own_name, book.workbook.marks_percents
    settle_plane(draft, ledger, needs_points=needs_points)
    assembled = assemble(draft, settings, calendar.names, ledger, places_only=places_only)
    if assembled is None or ledger.faults:
        return Loaded()
    network, computed_legs, study = assembled
    history = study.history and replace(study.history, days=days_spanned(set(study.history.dates)))
    study = replace(study, history=history, towns=towns)
    return Loaded(network, computed_legs, study, current_plan)


def _optional(mapping: Sequence[MappingRow], places_only: bool) -> list[ColumnSpec]:
    """Return the required columns whose blanks a size, or a figure in another unit, may fill."""
    if any(is_for(row, PRODUCTS.label) for row in mapping):
        return [SUPPLIERS["supply"], SIZES["maximum"]]
    has_sizes = any(is_for(row, SIZES.label) for row in mapping)
    return [SUPPLIERS["supply"]] if places_only or has_sizes else []


def _close_lanes_by_parts(entries: Sequence[Entries], no_lane_from: float | None) -> None:
    """A rebate must not open a lane whose tariff stands for "no lane"."""
    for each in entries:
        if no_lane_from is not None and each.column is LANES["cost"] and each.repeats == ADD:
            each.values[each.values >= no_lane_from] = math.inf


def faults_in(book: Book, rows: Sequence[MappingRow]) -> list[Fault]:
    """Return what is wrong with the cells of these rows alone, so that a guess can be tried."""
    ledger = Ledger()
    measure_entries(read_entries(book, rows, ledger)[0], ledger)
    return ledger.faults


def read_entries(
    book: Book, mapping: Sequence[MappingRow], ledger: Ledger, optional: Collection[ColumnSpec] = ()
) -> tuple[list[Entries], bool]:
    """Return the entries of the rows for our tables, and whether every row was understood."""
    parser = parser_for(book)
    faults: list[Fault] = []
    parsed_rows = []
    for row in mapping:
        try:
            if is_for(row, CHECK):
                message = f"Settle this, then give the row a table or delete it. {row.reason}"
                faults.append(row.fault(message.strip(), "Table"))
            elif row.table and not is_for(row, SETTINGS.label):
                parsed_rows.append(parse_row(row, parser))
        except InputError as error:
            faults += error.faults
    book = book.spanning(area for parsed in parsed_rows for area in parsed.areas)
    entries = []
    for parsed in parsed_rows:
        try:
            if is_for(parsed.row, IGNORE):
                ledger.mapped += RowCells(book, parsed).windows
            else:
                entries.append(read_row(book, parsed, ledger, optional))
        except InputError as error:
            faults += error.faults
    ledger.faults += faults
    return [each for each in entries if each is not None], not faults


def _has_places(entries: Sequence[Entries], ledger: Ledger, *, places_only: bool) -> bool:
    needed = {CONSUMERS: "Demand"} if places_only else {SUPPLIERS: "Supply", CONSUMERS: "Demand"}
    listed = {each.table for each in entries if lists_places(each) and "name" in each.keys}
    missing = [
        f"{table.label} with {needed[table]} and Name" for table in needed if table not in listed
    ]
    if missing and not ledger.faults:
        ledger.faults.append(Fault(f"The Mapping needs a row that gives {listing(missing)}."))
    return not missing
