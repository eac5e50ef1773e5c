"""The table Rates as rows of a Mapping.

A sheet of that name is often a plain list of lane costs. It is a tariff only if it says something
that such a list cannot: a band, a charge for each shipment, or a whole tier under From or To.
"""

import re
from dataclasses import replace

import numpy as np

from transcenter._util.words import words_of
from transcenter.model.columns import ColumnSpec, phrases_of
from transcenter.model.history import HISTORY
from transcenter.model.rates import RATES
from transcenter.model.schema import LANES
from transcenter.model.selection import TIER_GROUPS
from transcenter.model.units import key_in_unit, split_key
from transcenter.reading import grid as kind
from transcenter.reading.grid import Book, Grid
from transcenter.reading.load.rates import PER_DISTANCE
from transcenter.reading.mapping.rows import MappingRow
from transcenter.reading.measure import LOADS, Measure, measure_of
from transcenter.reading.propose.by_headers import by_headers
from transcenter.reading.propose.extent import rows_below
from transcenter.reading.propose.findings import USE_MAPPING, Findings
from transcenter.reading.propose.sketch import column_text, reference_to
from transcenter.reading.propose.tables.layout import grids_called
from transcenter.reading.propose.tables.table import SheetTable
from transcenter.reading.propose.tables.unread_columns import account_for_columns
from transcenter.reading.vocabulary.headers import lane_end
from transcenter.reading.vocabulary.sheets import is_costs_name, is_set_aside

_HEADER_SEARCH_ROWS = 30
_MOST_COLUMNS = 50
_SHEET_WORDS = phrases_of("rate, rates, tariff, tariffs")
_UPPER_BOUNDS = phrases_of("up to, to, max, maximum")
# A bare Up to may as well head tax bands or discounts.
_OWN_HEADER = re.compile(r"up to \S|rate per distance")
_ENDS = ("origin", "destination")


def rate_grids(book: Book) -> list[Grid]:
    """Return the sheets and Excel tables that hold a tariff."""
    return [table.grid for table in _tariffs(book)]


def rate_rows(book: Book, findings: Findings) -> list[MappingRow]:
    """Return a row for each column of each tariff."""
    rows = []
    for table in _tariffs(book):
        account_for_columns(table, findings)
        _refuse_doubtful_columns(table, findings)
        area = table.grid.area([table.header, table.rows[-1]], list(table.columns.values()))
        findings.sources.append(table.source(area))
        own = [_row(table, RATES[key], column) for key, column in table.columns.items()]
        # In a Mapping a single cell holds for every rate, but a column of one row does not.
        rows += own if len(table.rows) > 1 else [by_headers(book, row) for row in own]
    return rows


def _tariffs(book: Book) -> list[SheetTable]:
    grids = grids_called(book, RATES)
    called_rates = {grid.name for grid in grids}
    for name in book.sheet_names:
        is_named_so = not (_SHEET_WORDS.isdisjoint(words_of(name).split()) or is_costs_name(name))
        if is_named_so and name not in called_rates and not is_set_aside(book, name):
            grids.append(book.grid(name))
    tables = filter(None, map(_table_on, grids))
    return [
        each
        for each in tables
        if _is_tariff(book, each, is_called_rates=each.grid.name in called_rates)
    ]


def _table_on(grid: Grid) -> SheetTable | None:
    """Return the table under the row with the most headers of Rates, if it has a price."""
    tops = np.flatnonzero(grid.filled.any(axis=1))[:_HEADER_SEARCH_ROWS].tolist()
    found = {row: _columns_in(grid, row) for row in tops}
    header = max(found, key=lambda row: len(found[row]), default=None)
    if header is None or not any(RATES[key].unit.startswith("money") for key in found[header]):
        return None
    rows = rows_below(grid, header, list(found[header].values()))
    used = {key: i for key, i in found[header].items() if grid.filled[rows, i].any()}
    return SheetTable(RATES, grid, header, used, rows) if rows else None


def _columns_in(grid: Grid, row: int) -> dict[str, int]:
    """A second column for one figure, which may be in another unit, has a key such as "cost@4"."""
    columns: dict[str, int] = {}
    for column in np.flatnonzero(grid.kinds[row, :_MOST_COLUMNS] == kind.TEXT).tolist():
        spec = _column_of(grid.text(row, column))
        if spec and spec.key not in columns:
            columns[spec.key] = column
        elif spec and spec.key not in _ENDS:
            columns[key_in_unit(spec.key, str(column))] = column
    return columns


def _column_of(header: str) -> ColumnSpec | None:
    """
    >>> [_column_of(text).label for text in ("Charge per mile", "Rate per truck", "Up to lb")]
    ['Charge per distance', 'Charge', 'Up to size']
    """
    measure, end = measure_of(header), lane_end(header)
    if end and not (measure.unit or measure.distance):
        return RATES[end.key]
    if measure.words in _UPPER_BOUNDS and (measure.unit or measure.distance):
        return RATES["up_to_distance" if measure.distance else "up_to_size"]
    spec = RATES.heading(header) or RATES.heading(measure.words)
    if spec is None or spec.key in _ENDS:
        return None
    key = spec.key
    if key == "cost" and measure.per in LOADS:
        key = "charge"
    elif key == "charge" and measure.per not in ("", *LOADS):
        key = "cost"
    return RATES[PER_DISTANCE.get(key, key) if measure.per_distance else key]


def _is_tariff(book: Book, table: SheetTable, *, is_called_rates: bool) -> bool:
    """Under another name, such as Carrier rates, a tariff is often only kept for reference."""
    ends = (table.texts(table.columns[key]).keys for key in _ENDS if key in table.columns)
    if any(not names.isdisjoint(TIER_GROUPS) for names in ends):
        return True
    has_history = bool(grids_called(book, HISTORY))
    if not is_called_rates:
        has_costs = any(grids_called(book, other) for other in (LANES, None))
        if has_costs or not has_history:
            return False
    headers = [table.grid.text(table.header, column) for column in table.columns.values()]
    if any(_OWN_HEADER.match(header.casefold().replace("_", " ")) for header in headers):
        return True
    # A lone Charge is the cost of a lane, unless something says how large a shipment is.
    keys = {split_key(key)[0] for key in table.columns}
    is_charged = any("charge" in words_of(header).split() for header in headers)
    has_sizes = has_history or "shipment_size" in keys
    return is_charged and (has_sizes or bool(keys & {"minimum_charge", "charge_per_distance"}))


def _refuse_doubtful_columns(table: SheetTable, findings: Findings) -> None:
    """A Rate per mile is often a truck's, and as a unit's it would be thousands of times dearer."""
    for key, column in table.columns.items():
        header = table.header_cell(column)
        words, measure = words_of(header.message), measure_of(header.message)
        is_vague = not measure.per and not words.startswith("rate per distance")
        if split_key(key)[0] == "rate_per_distance" and is_vague:
            per = f"per {measure.per_distance.removesuffix('s')}"
            message = (
                f"'{header.message}' could be paid for a shipment or for each unit. Head it "
                f"'Charge {per}' or 'Rate per unit {per}', or {USE_MAPPING}."
            )
            findings.faults.append(replace(header, message=message))


def _row(table: SheetTable, spec: ColumnSpec, column: int) -> MappingRow:
    header = table.header_cell(column)
    # In Shipment size, the word shipment is no unit.
    text = re.sub(r"(?i)^shipment", "", header.message)
    measure = Measure() if spec.holds == "text" else measure_of(text)
    return MappingRow(
        RATES.label,
        column_text(spec, measure),
        reference_to(table.window(column)),
        reason=f"The header is '{header.message}'.",
        evidence=header,
    )
