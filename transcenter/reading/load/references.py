"""Finding the cells that a row of the Mapping points at."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from transcenter._util.arrays import BoolArray, IntArray
from transcenter._util.spelling import suggestion
from transcenter.errors import Fault, InputError
from transcenter.model.names import key_of
from transcenter.reading.grid import Book, Grid, near_lines, texts_of, typed_grid
from transcenter.reading.mapping.notation import (
    Condition,
    Headed,
    JoinedTerms,
    NotationError,
    Parser,
    Ranges,
    Term,
    Typed,
)
from transcenter.reading.mapping.rows import KEYS, MappingRow
from transcenter.reading.text import tidy
from transcenter.reading.window import Window
from transcenter.sheets.addresses import parse_area
from transcenter.sheets.cells import Area

_HEADER_SEARCH_ROWS = 200


@dataclass(frozen=True)
class ParsedRow:
    row: MappingRow
    # By heading: Value, and those of the keys.
    expressions: dict[str, JoinedTerms]
    conditions: list[Condition]

    @property
    def terms(self) -> Iterator[tuple[str, Term]]:
        """Every term, with the heading that it stands under. Those of Value come first."""
        for heading, expression in self.expressions.items():
            yield from ((heading, term) for term in expression.terms)
        yield from (("Only", test.subject) for test in self.conditions if test.subject)

    @property
    def areas(self) -> list[Area]:
        cells = (term.cells for _, term in self.terms)
        return [area for each in cells if isinstance(each, Ranges) for area in each.areas]


@dataclass(frozen=True, eq=False)
class Located:
    """The cells of one term, lying the way that they are to be used."""

    term: Term
    window: Window
    is_turned: bool

    @property
    def shape(self) -> tuple[int, int]:
        height, width = self.window.shape
        return (width, height) if self.is_turned else (height, width)

    @property
    def is_typed(self) -> bool:
        return isinstance(self.term.cells, Typed)

    @cached_property
    def positions(self) -> IntArray:
        """Each cell's position in the window, counted row by row."""
        return self.oriented(np.arange(math.prod(self.shape)))

    def oriented(self, values: NDArray[Any]) -> NDArray[Any]:
        """Lay out an array that has one entry for each cell of the window."""
        values = values.reshape(self.window.shape)
        return values.T if self.is_turned else values

    def turned(self) -> "Located":
        return replace(self, is_turned=not self.is_turned)


def parser_for(book: Book) -> Parser:
    tables = [name for name, area in book.workbook.tables if area.sheet in book.sheet_names]
    return Parser([*book.sheet_names, *tables])


def parse_row(row: MappingRow, parser: Parser) -> ParsedRow:
    """Raises `InputError` at the first cell of the row that is not understood."""
    texts = {"Value": row.value, **{KEYS[key]: text for key, text in row.keys.items()}}
    expressions = {}
    heading = ""
    try:
        for heading, text in texts.items():
            if text:
                expressions[heading] = parser.expression(text)
        heading = "Only"
        return ParsedRow(row, expressions, parser.conditions(row.only))
    except NotationError as error:
        raise InputError(row.fault(str(error), heading)) from None


class RowCells:
    """The cells of one row's terms. Raises `InputError` if some are not there."""

    def __init__(self, book: Book, parsed: ParsedRow) -> None:
        self._book = book
        self._row = parsed.row
        self._windows: dict[Headed | Ranges, Window] = {}
        # The cells of the headers that were named.
        self.headers: list[Window] = []
        headed: dict[str, dict[Headed, str]] = {}
        for heading, term in parsed.terms:
            if isinstance(term.cells, Ranges):
                self._windows[term.cells] = self._ranges(term.cells, heading)
            elif isinstance(term.cells, Headed):
                headed.setdefault(term.cells.table, {}).setdefault(term.cells, heading)
        value = parsed.expressions.get("Value")
        cells = value.terms[0].cells if value else None
        value_range = self._windows[cells] if isinstance(cells, Ranges) else None
        for table, columns in headed.items():
            self._add_columns(self._grid_of(table), columns, value_range)

    @property
    def windows(self) -> list[Window]:
        return [*self._windows.values(), *self.headers]

    def locate(self, term: Term, heading: str) -> Located:
        if not isinstance(term.cells, Typed):
            return Located(term, self._windows[term.cells], term.is_turned)
        fault = self._row.fault("", heading)
        cell = parse_area(fault.cell, fault.sheet) or Area(fault.sheet, 0, 0, 1, 1)
        grid = typed_grid(term.cells.texts, cell)
        return Located(term, Window(grid, range(grid.height), [0]), term.is_turned)

    def _refuse(self, message: str, heading: str) -> InputError:
        return InputError(self._row.fault(message, heading))

    def _ranges(self, ranges: Ranges, heading: str) -> Window:
        grid = self._book.grid(ranges.areas[0].sheet)
        is_row = np.zeros(grid.height, dtype=bool)
        is_column = np.zeros(grid.width, dtype=bool)
        size = 0
        for area in ranges.areas:
            rows, columns = grid.positions(area)
            is_row[rows.start : rows.stop] = True
            is_column[columns.start : columns.stop] = True
            size += len(rows) * len(columns)
        window = Window(grid, _positions(is_row), _positions(is_column))
        if size == 0:
            raise self._refuse("This range is empty.", heading)
        if size != math.prod(window.shape):
            message = "The parts of this range must together form whole rows and columns."
            raise self._refuse(message, heading)
        return window

    def _grid_of(self, table: str) -> Grid:
        if table in self._book.sheet_names:
            return self._book.grid(table)
        return self._book.part(dict(self._book.workbook.tables)[table])

    def _add_columns(self, grid: Grid, headings: dict[Headed, str], value: Window | None) -> None:
        """Find columns of one table. They share a header row, and run equally far."""
        header, columns = self._header_row(grid, headings)
        is_beside_value = (
            value is not None
            and value.grid is grid
            and value.rows[0] > header
            and grid.filled[value.rows[0], columns].any()
        )
        if value is not None and is_beside_value:
            rows = value.rows
        else:
            used = np.flatnonzero(grid.filled[header:].any(axis=1)) + header
            end = near_lines(grid, used.tolist())[-1] + 1
            filled = np.flatnonzero(grid.filled[header + 1 : end, columns].any(axis=1))
            # An empty column is one empty cell, which gives no row.
            length = int(filled[-1]) + 1 if len(filled) else 1
            rows = range(header + 1, min(header + 1 + length, grid.height))
        for headed, column in zip(headings, columns, strict=True):
            self._windows[headed] = Window(grid, rows, [column])
            self.headers.append(Window(grid, [header], [column]))

    def _header_row(self, grid: Grid, headings: dict[Headed, str]) -> tuple[int, list[int]]:
        """Return the first row that has all of these headers, and the column of each."""
        wanted = {key_of(tidy(headed.header)) for headed in headings}
        best_row, best_texts, most = 0, list[str](), -1
        for row in np.flatnonzero(grid.filled.any(axis=1))[:_HEADER_SEARCH_ROWS].tolist():
            texts = texts_of(grid.cells[row].tolist())
            found = len(wanted.intersection(map(key_of, texts)))
            if found > most:
                best_row, best_texts, most = row, texts, found
            if found == len(wanted):
                break
        return best_row, [self._column(headed, best_texts, headings[headed]) for headed in headings]

    def _column(self, headed: Headed, headers: list[str], heading: str) -> int:
        header = tidy(headed.header)
        alike = [i for i, text in enumerate(headers) if text and key_of(text) == key_of(header)]
        columns = [i for i in alike if headers[i] == header] or alike
        if not columns:
            advice = suggestion(header, filter(None, headers))
            raise self._refuse(f"'{headed.table}' has no column '{header}'.{advice}", heading)
        if len(columns) > 1:
            message = f"'{headed.table}' has two columns '{header}'. Give the range of one."
            raise self._refuse(message, heading)
        return columns[0]


def _positions(is_chosen: BoolArray) -> Sequence[int]:
    """A plain run is kept as a range, which takes no memory however long it is."""
    lines = np.flatnonzero(is_chosen)
    is_run = len(lines) and lines[-1] - lines[0] == len(lines) - 1
    return range(lines[0], lines[-1] + 1) if is_run else lines.tolist()


def shape_fault(row: MappingRow, heading: str, own: Located, shape: tuple[int, ...]) -> Fault:
    """Say that the cells under `heading` do not line up with the others of their row."""
    message = (
        f"{heading} is {own.shape[0]:,} by {own.shape[1]:,} cells, which does not line up with the "
        f"{shape[0]:,} by {shape[1]:,} of this row's other cells."
    )
    if own.shape[::-1] in ((shape[0], 1), (1, shape[1])):
        message += " To use a column as a row, or a row as a column, write 'turned' after it."
    return row.fault(message, heading)
