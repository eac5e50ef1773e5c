"""The pages that answer "How many centers?"."""

from collections.abc import Sequence

from transcenter.analysis.center_count import CenterCounts
from transcenter.model.labels import NO_LABELS, UnitLabels
from transcenter.report.answer.center_count import center_count_answer
from transcenter.report.pages import Block, Chart, Note, Page, Warnings, labelled
from transcenter.report.tables.center_count import (
    center_count_table,
    choices_table,
    compared_figure,
    ranges_table,
    remarks,
)


def center_count_pages(
    found: CenterCounts, warnings: Sequence[str] = (), labels: UnitLabels = NO_LABELS
) -> list[Page]:
    table = center_count_table(found)
    at = {column.header: at for at, column in enumerate(table.columns)}
    noun, headers = "Cost", ["Total cost", "Cost with risk", "Lower bound"]
    if compared_figure(found).is_profit:
        noun, headers = "Profit", ["Profit"]
    lines = [at[name] for name in headers if name in at]
    ranges = ranges_table(found)
    doubts: list[Block] = [] if ranges is None else [ranges, Note(ranges.note)]
    blocks: list[Block] = [
        center_count_answer(found, labels),
        table,
        Chart(
            f"{noun} by number of {found.noun}s",
            "line",
            table,
            0,
            lines,
            f"Open {found.noun}s",
            noun,
        ),
        *doubts,
        *map(Note, remarks(found)),
        Warnings(warnings),
    ]
    pages = [
        Page("How many centers", blocks, "How many centers?"),
        Page("Which centers", [choices_table(found)]),
    ]
    return labelled(pages, labels)
