"""The page that compares the methods."""

from collections.abc import Sequence

from transcenter.analysis.compare import MethodRun
from transcenter.model.labels import NO_LABELS, UnitLabels
from transcenter.report.answer.comparison import comparison_answer
from transcenter.report.pages import Block, Chart, Note, Page
from transcenter.report.tables.comparison import comparison_table, convergence_table, reasons


def comparison_page(trials: Sequence[MethodRun], labels: UnitLabels = NO_LABELS) -> Page:
    blocks: list[Block] = [comparison_answer(trials, labels), comparison_table(trials)]
    blocks += map(Note, reasons(trials))
    if table := convergence_table(trials):
        series = range(1, len(table.columns))
        titles = {"x_title": "Problems solved", "y_title": "Best total cost"}
        blocks += [Chart("Convergence", "scatter", table, 0, series, **titles), table]
    return Page("Comparison", blocks, "Comparison of the methods", labels=labels)
