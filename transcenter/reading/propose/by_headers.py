"""Writing a row's ranges as Sheet[Header], so that it still holds when the columns grow."""

from dataclasses import replace

import numpy as np

from transcenter.errors import InputError
from transcenter.reading.grid import Book
from transcenter.reading.load.references import ParsedRow, RowCells, parse_row, parser_for
from transcenter.reading.mapping.notation import Headed, Ranges, Term, conditions_text
from transcenter.reading.mapping.rows import KEYS, MappingRow
from transcenter.reading.read_cells import header_row_above
from transcenter.reading.window import Window


def by_headers(book: Book, row: MappingRow) -> MappingRow:
    """Return the row with headers for its ranges, or as it is if they would mean other cells."""
    parser = parser_for(book)
    try:
        parsed = parse_row(row, parser)
        before = _windows(book, parsed)
        headers = {cells: _header(window) for cells, window in before.items()}
        is_one_table = len({(w.grid.name, *w.rows) for w in before.values()}) == 1
        if not (is_one_table and all(headers.values())):
            return row
        rewritten = _rewritten(parsed, {cells: own for cells, own in headers.items() if own})
        after = _windows(book, parse_row(rewritten, parser))
    except InputError:
        return row
    is_same = len(before) == len(after) and all(map(_same_cells, before.values(), after.values()))
    return rewritten if is_same else row


def _windows(book: Book, parsed: ParsedRow) -> dict[object, Window]:
    cells = RowCells(book, parsed)
    terms = ((h, term) for h, term in parsed.terms if isinstance(term.cells, Ranges | Headed))
    return {term.cells: cells.locate(term, heading).window for heading, term in terms}


def _header(window: Window) -> Headed | None:
    row = header_row_above(window)
    grid = window.grid
    return None if row is None else Headed(grid.name, grid.text(row, window.columns[0]))


def _rewritten(parsed: ParsedRow, headers: dict[object, Headed]) -> MappingRow:
    def headed(term: Term) -> Term:
        return replace(term, cells=headers.get(term.cells, term.cells))

    row = parsed.row
    texts = {
        heading: str(replace(expression, terms=tuple(map(headed, expression.terms))))
        for heading, expression in parsed.expressions.items()
        if any(term.cells in headers for term in expression.terms)
    }
    keys = {key: texts.get(KEYS[key], text) for key, text in row.keys.items()}
    tests = (
        replace(test, subject=test.subject and headed(test.subject)) for test in parsed.conditions
    )
    return replace(row, value=texts.get("Value", row.value), keys=keys, only=conditions_text(tests))


def _same_cells(one: Window, other: Window) -> bool:
    """Return whether two columns differ only in empty cells that lie in empty rows."""
    extra = np.setxor1d(one.rows, other.rows).astype(np.int64)
    return list(one.columns) == list(other.columns) and not one.grid.filled[extra].any()
