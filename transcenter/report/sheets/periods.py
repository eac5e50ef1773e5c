"""The pages of a plan over time."""

from collections.abc import Iterator
from dataclasses import replace

from transcenter._util.words import listing
from transcenter.model.plan import Plan
from transcenter.model.solution import Solution
from transcenter.report.pages import Block, Chart, Note, Page
from transcenter.report.sheets.matrices import PAGE_COLUMNS
from transcenter.report.tables.periods import by_period, peaks, throughput_by_period


def by_period_pages(solution: Solution) -> Iterator[Page]:
    table = by_period(solution)
    if table is None:
        return
    moved = "Throughput" if solution.network.centers else "Supplied"
    drawn = [moved, *["Stock"] * any(table.fields["Stock"]), "Demand"]
    headers = [column.header for column in table.columns]
    title = listing([moved, *map(str.lower, drawn[1:])])
    chart = Chart(title, "line", table, 0, [headers.index(header) for header in drawn], "Period")
    yield Page("By period", [*([Note(table.note)] if table.note else []), table, chart])


def peak_pages(plan: Plan) -> Iterator[Page]:
    """A long horizon's matrix has its own sheet, where its names stay in view."""
    table, matrix = peaks(plan), throughput_by_period(plan)
    if table is None or matrix is None:
        return
    is_wide = len(matrix.column_names) > PAGE_COLUMNS
    blocks: list[Block] = [Note(table.note), table, *([] if is_wide else [matrix])]
    yield Page("Peaks", blocks)
    if is_wide:
        yield Page(matrix.title, [replace(matrix, title="")])
