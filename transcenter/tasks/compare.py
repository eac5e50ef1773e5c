"""Compare: every method that applies, with its cost, gap and time."""

from transcenter.analysis.compare import MethodRun, compare
from transcenter.reading.request import Reading
from transcenter.report.answer.comparison import comparison_answer
from transcenter.report.named_plan import NamedPlan
from transcenter.report.sheets.comparison import comparison_page
from transcenter.report.tables.comparison import FIGURES, comparison_table, reasons
from transcenter.report.tables.table import json_rows
from transcenter.run import ProgressCallback, no_progress
from transcenter.tasks.outcome import Outcome
from transcenter.tasks.text import table_text


def run(reading: Reading, progress: ProgressCallback = no_progress) -> Outcome:
    network = reading.require_network()
    trials = compare(network, progress)
    why_not = "\n".join(reasons(trials))
    best = min((t.solution for t in trials if t.solution), key=lambda s: s.gap, default=None)
    warnings = network.warnings if best is None else best.warnings
    table = comparison_table(trials)
    methods = list(map(_json, trials, json_rows(table, *FIGURES, "profit")))
    answer = comparison_answer(trials, reading.labels)
    return Outcome(
        f"{answer.text}\n\n{table_text(table)}\n\n{why_not}".strip(),
        lambda: [comparison_page(trials, reading.labels)],
        lambda: {"methods": methods, "warnings": list(warnings)},
        warnings=warnings,
        plans=lambda: [
            NamedPlan.of(trial.method, trial.solution, is_answer=trial.solution is best)
            for trial in trials
            if trial.solution is not None
        ],
    )


def _json(trial: MethodRun, figures: dict[str, object]) -> dict[str, object]:
    said = figures if trial.solution else {"message": trial.reason}
    return {"method": trial.method, "status": trial.status, **said}
