"""The cells that a Mapping read and nothing else, kept for the copy of the inputs."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from transcenter._util.arrays import BoolArray, FloatArray
from transcenter.model.history import HISTORY
from transcenter.model.schema import SETTINGS
from transcenter.reading import grid as kind
from transcenter.reading.grid import Book, Grid
from transcenter.reading.load.references import ParsedRow, RowCells, parse_row, parser_for
from transcenter.reading.load.targets import column_of, is_for, table_of
from transcenter.reading.mapping.notation import Ranges, Term, Typed, conditions_text
from transcenter.reading.mapping.rows import IGNORE, KEYS, MappingRow
from transcenter.reading.window import Window
from transcenter.sheets.cells import LONGEST_SHEET_NAME, Percent

# Excel keeps the name History for itself.
HISTORY_SHEET = "Shipment history"
# A header may stand above a row of units or an empty one.
_FARTHEST_HEADER = 3


@dataclass(frozen=True, eq=False)
class ReadSheet:
    """A sheet less its unread rows and columns, in arrays, so that keeping it costs little."""

    name: str
    # NaN where a cell is empty, or is one of the others.
    numbers: FloatArray
    # Names, words, percentages and dates, row by row, and where they stand.
    others: NDArray[np.object_]
    is_other: BoolArray

    @property
    def size(self) -> int:
        """The number of filled cells."""
        return int(np.isfinite(self.numbers).sum()) + len(self.others)


@dataclass(frozen=True, eq=False)
class ReadCells:
    """Sheets that are named for the tables that they fill, and the Mapping that reads them.

    Settings and Scenarios are not among them.
    """

    sheets: tuple[ReadSheet, ...]
    mapping: tuple[MappingRow, ...]


@dataclass(frozen=True, eq=False)
class _CellUse:
    """The cells of one term of the Mapping."""

    window: Window
    table: str
    is_value: bool
    # Whether they are taken as text, so that 007 must not become 7.
    is_text: bool


def read_cells(book: Book, mapping: Sequence[MappingRow]) -> ReadCells:
    """Return what this Mapping reads. It must have been loaded without a fault."""
    parser = parser_for(book)
    parsed_rows = [
        parse_row(row, parser)
        for row in mapping
        if row.table and not (is_for(row, IGNORE) or is_for(row, SETTINGS.label))
    ]
    book = book.spanning(area for parsed in parsed_rows for area in parsed.areas)
    uses_by_row = [dict(_uses(book, parsed)) for parsed in parsed_rows]
    uses_by_sheet: dict[str, list[_CellUse]] = defaultdict(list)
    for uses in uses_by_row:
        for use in uses.values():
            uses_by_sheet[use.window.grid.name].append(use)
    sheets: list[ReadSheet] = []
    renumbered = {}
    for old_name, own in uses_by_sheet.items():
        # A sheet is named for the table that gets its values, rather than one that it gives names.
        table = max(own, key=lambda use: use.is_value).table
        name = _new_name(old_name, table, [sheet.name for sheet in sheets])
        sheet, renumbered[old_name] = _trimmed(book.grid(old_name), own, name)
        sheets.append(sheet)
    pairs = zip(parsed_rows, uses_by_row, strict=True)
    return ReadCells(tuple(sheets), tuple(_rewritten(*pair, renumbered) for pair in pairs))


def _uses(book: Book, parsed: ParsedRow) -> Iterator[tuple[tuple[str, Term], _CellUse]]:
    """Yield each term that points at cells, with its heading, and its cells on the whole sheet."""
    cells = RowCells(book, parsed)
    table = table_of(parsed.row)
    column, _ = column_of(parsed.row, table)
    for heading, term in parsed.terms:
        if isinstance(term.cells, Typed):
            continue
        window = cells.locate(term, heading).window
        whole = book.grid(window.grid.name)
        rows, columns = window.index
        # An Excel table is a grid of its own, which starts somewhere on its sheet.
        top = np.searchsorted(whole.rows, window.grid.rows[0])
        left = np.searchsorted(whole.columns, window.grid.columns[0])
        if top or left:
            window = Window(whole, (rows.ravel() + top).tolist(), (columns.ravel() + left).tolist())
        is_value = heading == "Value"
        is_text = column.holds == "text" if is_value else heading != "Only"
        yield (heading, term), _CellUse(window, table.label, is_value, is_text)


def _new_name(sheet: str, table: str, taken: Sequence[str]) -> str:
    """Return a name that no sheet of results has. One such as Costs in or Lanes (rail) stays."""
    is_ours = re.fullmatch(rf"({table}|Costs|Distances)( [\w ()]*[\w)])?", sheet)
    wanted = sheet if is_ours and len(sheet) <= LONGEST_SHEET_NAME - 4 else table
    wanted = HISTORY_SHEET if wanted == HISTORY.label else wanted
    name, count = wanted, 1
    while name.casefold() in map(str.casefold, taken):
        count += 1
        name = f"{wanted} {count}"
    return name


def _trimmed(grid: Grid, uses: Sequence[_CellUse], name: str) -> tuple[ReadSheet, Grid]:
    """Return the used cells with their headers, and the grid with the addresses that they get."""
    is_kept = np.zeros(grid.kinds.shape, dtype=bool)
    is_text = np.zeros_like(is_kept)
    for use in uses:
        is_kept[use.window.index] = True
        if use.is_text:
            is_text[use.window.index] = True
        header = header_row_above(use.window)
        if header is not None:
            is_kept[header, use.window.columns[0]] = True
    has_row, has_column = is_kept.any(axis=1), is_kept.any(axis=0)
    kept = np.ix_(has_row, has_column)
    cells, kinds, numbers = (each[kept] for each in _unmerged(grid))
    kinds[~is_kept[kept]] = kind.EMPTY
    is_number = (kinds == kind.NUMBER) & ~is_text[kept]
    is_other = (kinds != kind.EMPTY) & ~is_number
    others = cells[is_other]
    is_share = ((kinds == kind.PERCENT) & ~is_text[kept])[is_other]
    others[is_share] = [*map(Percent, numbers[is_other][is_share])]
    sheet = ReadSheet(name, np.where(is_number, numbers, np.nan), others, is_other)
    rows, columns = has_row.cumsum() - 1, has_column.cumsum() - 1
    return sheet, replace(grid, name=name, rows=rows, columns=columns)


def header_row_above(window: Window) -> int | None:
    """Return the row of the text that heads these cells, if they are one column under a text."""
    if not window.is_column:
        return None
    grid, (first, column) = window.grid, window.position(0)
    for row in range(first - 1, max(-1, first - 1 - _FARTHEST_HEADER), -1):
        if grid.filled[row, column]:
            return row if grid.kinds[row, column] in (kind.TEXT, kind.NONE) else None
    return None


def _unmerged(grid: Grid) -> tuple[NDArray[Any], ...]:
    """Return the cells, kinds and numbers, with a merged value in each of its cells."""
    arrays = (grid.cells, grid.kinds, grid.numbers)
    if not grid.merged:
        return arrays
    copies = tuple(each.copy() for each in arrays)
    for merge in grid.merges(range(grid.height), range(grid.width)):
        for each in copies:
            each[merge.down, merge.across] = each[merge.first]
    return copies


def _rewritten(
    parsed: ParsedRow, uses: dict[tuple[str, Term], _CellUse], renumbered: dict[str, Grid]
) -> MappingRow:
    """Return the row, pointing at where its cells are now."""

    def relocated(heading: str, term: Term) -> Term:
        use = uses.get((heading, term))
        if use is None:
            return term
        window = replace(use.window, grid=renumbered[use.window.grid.name])
        return replace(term, cells=Ranges(tuple(window.areas)))

    texts = {
        heading: str(replace(joined, terms=tuple(relocated(heading, t) for t in joined.terms)))
        for heading, joined in parsed.expressions.items()
    }
    tests = (
        replace(test, subject=test.subject and relocated("Only", test.subject))
        for test in parsed.conditions
    )
    row = parsed.row
    keys = {key: texts[heading] for key, heading in KEYS.items() if heading in texts}
    value, only = texts.get("Value", ""), conditions_text(tests)
    return MappingRow(row.table, row.column, value, keys, row.times, only, row.repeats)
