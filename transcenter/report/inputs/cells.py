"""The copy of the inputs as the cells that were read, with a Mapping if they need one."""

from collections.abc import Sequence
from typing import cast

import numpy as np

from transcenter.reading import Reading, read_workbook
from transcenter.reading.grid import Book
from transcenter.reading.mapping.rows import HEADINGS, SHEET_NAME, MappingRow
from transcenter.reading.propose.by_headers import by_headers
from transcenter.reading.read_cells import ReadCells, ReadSheet
from transcenter.reading.text import text_of
from transcenter.report.inputs.rows import decimal_text, percentage
from transcenter.report.inputs.sameness import is_same_problem
from transcenter.report.layout.limits import cut_to_fit
from transcenter.report.pages import Column, Format, Page, Table, Value
from transcenter.sheets.cells import Cell, Patch, Percent, Sheet, Workbook


def copied_pages(cells: ReadCells, reading: Reading, beside: Sequence[Page]) -> list[Page] | None:
    """Return the cells and the pages `beside` them, or None if they are another problem.

    The copy is read back to be sure. A network that was edited in Python fails that test.
    """
    pages = [*map(_page, cells.sheets), *beside]
    if any(cut_to_fit(_table(page), 0)[1] for page in pages):
        return None
    if reading.read_by == "tables" and _reads_as(pages, reading):
        return pages
    book = Book(_workbook(pages))
    pages.append(_mapping_page([by_headers(book, row) for row in cells.mapping]))
    return pages if _reads_as(pages, reading) else None


def _page(sheet: ReadSheet) -> Page:
    values = sheet.numbers.astype(object)
    is_number = np.isfinite(sheet.numbers)
    values[~is_number] = None
    values[sheet.is_other] = np.array([_value(cell) for cell in sheet.others], dtype=object)
    first, *rows = values.tolist()
    has_numbers = np.asarray(is_number.any(axis=0))
    columns = [
        Column(_header(cell), Format.GENERAL if is_numeric else Format.TEXT)
        for cell, is_numeric in zip(first, has_numbers, strict=True)
    ]
    return Page(sheet.name, [Table(columns, rows)], is_input=True)


def _value(cell: Cell) -> Value:
    if isinstance(cell, Percent):
        return percentage(cell)
    return cell if isinstance(cell, str) else text_of(cell)


def _header(value: Value) -> str:
    """Return a cell of the first row as text, even if it is a figure that has no header."""
    return decimal_text(value) if isinstance(value, float) else str(value or "")


def _mapping_page(mapping: Sequence[MappingRow]) -> Page:
    rows = [row.cells for row in mapping]
    headings = [heading for heading in HEADINGS if any(row[heading] for row in rows)]
    cells = [[row[heading] for heading in headings] for row in rows]
    return Page(SHEET_NAME, [Table([*map(Column, headings)], cells)], is_input=True)


def _reads_as(pages: Sequence[Page], reading: Reading) -> bool:
    return is_same_problem(read_workbook(_workbook(pages)), reading)


def _workbook(pages: Sequence[Page]) -> Workbook:
    """Return what the reader gets from a file of these pages."""
    sheets = []
    for page in pages:
        table = _table(page)
        rows = [[column.header for column in table.columns], *table.rows]
        sheets.append(Sheet(page.name, [Patch(cast(list[list[Cell]], rows))]))
    return Workbook(sheets, marks_percents=True)


def _table(page: Page) -> Table:
    (table,) = page.blocks
    assert isinstance(table, Table)
    return table
