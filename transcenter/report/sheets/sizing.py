"""The pages of one design for all scenarios."""

from collections.abc import Iterator

from transcenter.analysis.sizing.result import Sizing
from transcenter.model.labels import NO_LABELS, UnitLabels
from transcenter.report.answer.sizing import sizing_answer
from transcenter.report.pages import Block, Chart, Facts, Note, Page, Table, Warnings, labelled
from transcenter.report.tables import sizing as tables

MOST_BARS = 20


def sizing_pages(sizing: Sizing, labels: UnitLabels = NO_LABELS) -> list[Page]:
    blocks: list[Block] = [
        sizing_answer(sizing, labels),
        Facts(tables.sizing_facts(sizing)),
        Warnings(sizing.warnings),
    ]
    if fresh := sizing.fresh:
        blocks += map(Note, tables.remarks_on_draws(sizing, fresh))
        blocks += [tables.fresh_table(fresh, sizing.has_prices)] if fresh.count else []
    blocks += [tables.design_table(sizing), tables.cost_table(sizing)]
    futures = tables.future_table(sizing)
    text = "Each bears the whole cost of the design."
    if sizing.for_average:
        text += " The last columns are under a design for the average."
    if sizing.failures:
        figures = "cost and profit are" if sizing.has_prices else "cost is"
        text += f" Its {figures} left empty where it serves less."
    pages = [
        Page("One design", blocks, f"One design for all {sizing.noun}s"),
        Page(f"Design by {sizing.noun}", [Note(text), futures, *_chart(sizing, futures)]),
    ]
    return labelled(pages, labels)


def _chart(sizing: Sizing, table: Table) -> Iterator[Chart]:
    """A missing bar would read as no cost, so the other design shows only if it serves as much."""
    headers = [column.header for column in table.columns]
    figure, axis = ("Profit", "Profit") if sizing.has_prices else ("Total cost", "Cost")
    shown = [figure]
    if sizing.saving is not None and sizing.saving.value:
        shown.append(figure + tables.FOR_AVERAGE)
    if 1 < len(table.rows) <= MOST_BARS:
        series = list(map(headers.index, shown))
        yield Chart(f"{figure} by {sizing.noun}", "column", table, 0, series, y_title=axis)
