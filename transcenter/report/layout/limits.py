"""What does not fit on an Excel sheet."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from transcenter.report.pages import Matrix, Note, Page, Table
from transcenter.sheets.cells import SHEET_COLUMNS, SHEET_ROWS

# Rows kept free for titles, notes and totals.
SPARE_ROWS = 1_000


def cut_to_fit(block: Table | Matrix, row: int) -> tuple[Table | Matrix, Note | None]:
    """The part of `block` that fits from `row` down, and a note if that is not all of it."""
    rows, columns = max(SHEET_ROWS - SPARE_ROWS - row, 0), SHEET_COLUMNS - 2
    if isinstance(block, Table):
        if len(block.rows) <= rows and len(block.columns) <= columns:
            return block, None
        size = len(block.rows), len(block.columns)
        block = replace(block, rows=block.rows[:rows], columns=block.columns[:columns])
    else:
        size = len(block.row_names), len(block.column_names)
        if size[0] <= rows and size[1] <= columns:
            return block, None
        names = block.row_names[:rows], block.column_names[:columns]
        block = Matrix(*names, block.values[:rows, :columns], block.format, block.title)
    return block, Note(
        f"Only the first {min(size[0], rows):,} of {size[0]:,} rows and "
        f"{min(size[1], columns):,} of {size[1]:,} columns fit on a sheet.",
        "warning",
    )


def continued(page: Page, rows: int = 1_000_000) -> Iterator[Page]:
    """A page that ends in a table, as several if the table has more than `rows` rows."""
    *above, table = page.blocks
    assert isinstance(table, Table)
    starts = range(0, len(table.rows), rows)
    if len(starts) <= 1:
        yield page
        return
    for number, start in enumerate(starts, 1):
        total = table.total if number == len(starts) else None
        name = page.name if number == 1 else f"{page.name} {number}"
        yield Page(
            name,
            [*above, replace(table, rows=table.rows[start : start + rows], total=total)],
            f"{name}: sheet {number} of {len(starts)}",
        )


def without_oversized_inputs(pages: Sequence[Page]) -> Sequence[Page]:
    """Leave all inputs out if one does not fit: a part would solve again to a wrong answer."""
    oversized = [page.name for page in pages if page.is_input and not _fits(page)]
    if not oversized:
        return pages
    text = (
        f"The input {oversized[0]} is too large for a sheet, so this workbook holds no inputs "
        "and cannot be solved again."
    )
    notice = Page("Inputs left out", [Note(text, "warning")], "Inputs left out")
    return [*(page for page in pages if not page.is_input), notice]


def _fits(page: Page) -> bool:
    blocks = [block for block in page.blocks if isinstance(block, Table | Matrix)]
    return all(cut_to_fit(block, 0)[1] is None for block in blocks)
