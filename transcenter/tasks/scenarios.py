"""Scenarios: the cost and the throughputs of each case in the Scenarios table."""

from collections.abc import Sequence

from transcenter.analysis.scenarios import ScenarioResult, compare_scenarios
from transcenter.model.solution import tidy
from transcenter.reading.request import Reading
from transcenter.report.answer.scenarios import scenarios_answer
from transcenter.report.named_plan import NamedPlan
from transcenter.report.sheets.scenarios import scenarios_page
from transcenter.report.tables.differences import ComparedFigure
from transcenter.report.tables.scenarios import (
    change_of,
    compared_figure,
    cost_table,
    doubts,
    parts_table,
    reasons,
    throughput_table,
)
from transcenter.report.tables.table import finite, json_rows
from transcenter.run import ProgressCallback, no_progress
from transcenter.tasks.outcome import Exit, Outcome
from transcenter.tasks.text import table_text
from transcenter.tasks.today import known_plans, todays_plans

# More columns than this would wrap in a terminal.
MOST_COLUMNS = 8
_KEYS = ("total_cost", "lower_bound", "shortage", "revenue", "profit")


def run(
    reading: Reading, progress: ProgressCallback = no_progress, scheduler: str | None = None
) -> Outcome:
    network = reading.require_network()
    today = next(known_plans(reading), None)
    results = compare_scenarios(network, reading.scenarios, progress, scheduler, today)
    warnings = network.warnings + tuple(
        f"{each.scenario.name}: {warning}"
        for each in results
        for warning in (*each.scenario.warnings, *each.warnings)
    )
    costs = cost_table(results)
    rows = zip(results, json_rows(costs, *_KEYS), strict=True)
    compared = compared_figure(results)
    scenarios = [_json(result, results[0], figures, compared) for result, figures in rows]
    parts = [scenarios_answer(results, reading.labels).text]
    parts += [table_text(costs, len(results)), *doubts(results), *reasons(results)]
    for table in (parts_table(results), throughput_table(results)):
        if table is not None and len(table.columns) <= MOST_COLUMNS:
            parts.append(table_text(table))
    has_plan = any(each.total_cost is not None for each in results)
    message = "" if has_plan else f"No scenario has a plan. {reasons(results)[0]}"
    return Outcome(
        "\n\n".join(parts),
        lambda: [scenarios_page(results, warnings, reading.labels)],
        lambda: {"scenarios": scenarios, "warnings": list(warnings)},
        Exit.DONE if has_plan else Exit.NO_PLAN,
        message,
        warnings,
        plans=lambda: [*todays_plans(reading), *_named_plans(results)],
    )


def _named_plans(results: Sequence[ScenarioResult]) -> list[NamedPlan]:
    return [
        NamedPlan(each.scenario.name, each.plan, each.costs, each.revenue or 0.0, each.status)
        for each in results
        if each.plan is not None
    ]


def _json(
    result: ScenarioResult,
    base: ScenarioResult,
    figures: dict[str, object],
    compared: ComparedFigure,
) -> dict[str, object]:
    row: dict[str, object] = {
        "name": result.scenario.name,
        "changes": list(result.scenario.descriptions),
        "status": result.status,
    }
    if result.total_cost is None:
        return row | {"total_cost": None, "message": result.message}
    row |= {**figures, **result.totals}
    row |= {"cost_change": result.cost_change(base), "throughputs": result.throughputs}
    if result.plan is not None and result.costs is not None:
        row["costs"] = {part: tidy(cost) for part, cost in result.costs.items()}
        legs = zip(result.plan.network.legs, result.costs.legs, strict=True)
        row["legs"] = [{"leg": leg.name, "cost": tidy(cost)} for leg, cost in legs]
    row["gap"] = None if result.gap is None else finite(result.gap)
    if compared.is_profit:
        row["profit_change"] = result.profit_change(base)
    change = change_of(result, compared)
    if change is not None:
        row[f"{compared.key}_change"] = change.value
        row[f"{compared.key}_change_range"] = change.range_as_json()
    return row if result.risk is None else row | result.risk.as_json()
