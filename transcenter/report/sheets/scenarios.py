"""The page that compares scenarios: their costs, and each center's throughput."""

from collections.abc import Sequence

from transcenter.analysis.scenarios import ScenarioResult
from transcenter.model.labels import NO_LABELS, UnitLabels
from transcenter.report.answer.scenarios import scenarios_answer
from transcenter.report.pages import Block, Chart, Note, Page, Warnings
from transcenter.report.tables.scenarios import (
    cost_table,
    design_tables,
    doubts,
    parts_table,
    reasons,
    throughput_table,
)

MOST_CHARTED_CENTERS, MOST_CHARTED_SCENARIOS = 12, 6


def scenarios_page(
    results: Sequence[ScenarioResult], warnings: Sequence[str], labels: UnitLabels = NO_LABELS
) -> Page:
    costs = cost_table(results)
    headers = [column.header for column in costs.columns]
    charted = "Profit" if "Profit" in headers else "Total cost"
    blocks: list[Block] = [
        scenarios_answer(results, labels),
        costs,
        *(Note(doubt, "warning") for doubt in doubts(results)),
        Chart(f"{charted} by scenario", "bar", costs, 0, [headers.index(charted)]),
        *(Note(reason, "bad") for reason in reasons(results)),
        Warnings(warnings),
        *filter(None, [parts_table(results)]),
    ]
    if table := throughput_table(results):
        blocks.append(table)
        series = range(1, len(table.columns))
        if len(table.rows) <= MOST_CHARTED_CENTERS and len(series) <= MOST_CHARTED_SCENARIOS:
            blocks.append(Chart(table.title, "column", table, 0, series, y_title="Throughput"))
    blocks += design_tables(results)
    for result in results[1:]:
        blocks.append(Note(f"{result.scenario.name}: {'; '.join(result.scenario.descriptions)}."))
    return Page("What if", blocks, "What if?", labels=labels)
