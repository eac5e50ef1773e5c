"""How many centers? Cost against the number that open."""

from transcenter._util.words import count
from transcenter.analysis.center_count import CenterCount, CenterCounts, center_counts
from transcenter.model.difference import CostDifference
from transcenter.reading.request import Reading
from transcenter.report.answer.center_count import center_count_answer
from transcenter.report.named_plan import NamedPlan
from transcenter.report.sheets.center_count import center_count_pages
from transcenter.report.tables.center_count import (
    center_count_table,
    compared_figure,
    ranges_table,
    remarks,
)
from transcenter.report.tables.table import finite, json_rows
from transcenter.run import ProgressCallback, no_progress
from transcenter.tasks.outcome import Outcome
from transcenter.tasks.text import table_text
from transcenter.tasks.today import known_plans, todays_plans

_KEYS = ("total_cost", "lower_bound", "fixed_cost", "shortage", "revenue", "profit")


def run(reading: Reading, progress: ProgressCallback = no_progress) -> Outcome:
    network = reading.require_network()
    found = center_counts(network, progress, list(known_plans(reading)))
    warnings = found.best.solution.warnings if found.best.solution else network.warnings
    table = center_count_table(found)
    parts = [center_count_answer(found, reading.labels).text, table_text(table, len(table.rows))]
    ranges = ranges_table(found)
    if ranges is not None:
        parts.append(f"{ranges.title}. {ranges.note}\n{table_text(ranges, len(ranges.rows))}")
    return Outcome(
        "\n\n".join([*parts, *remarks(found)]),
        lambda: center_count_pages(found, warnings, reading.labels),
        lambda: {
            "status": "optimal" if found.proven else "feasible",
            "best": found.best.centers,
            "may_be_as_good": [] if found.proven else [each.centers for each in found.rivals],
            "counts": list(map(_json, found.counts, json_rows(table, *_KEYS), _differences(found))),
            "warnings": list(warnings),
        },
        warnings=warnings,
        plans=lambda: [*todays_plans(reading), *_named_plans(found)],
    )


def _named_plans(found: CenterCounts) -> list[NamedPlan]:
    return [
        NamedPlan.of(count(each.centers, found.noun), each.solution, is_answer=each is found.best)
        for each in found.counts
        if each.solution is not None
    ]


def _differences(found: CenterCounts) -> list[dict[str, object]]:
    """Return each count's difference from the best and from one center fewer, with their ranges."""
    figure = compared_figure(found)

    def keys(name: str, difference: CostDifference | None) -> dict[str, object]:
        if difference is None:
            return {}
        return {name: difference.value, f"{name}_range": difference.range_as_json()}

    return [
        keys("behind_best", above) | keys("step", step and figure.signed(step))
        for above, step in zip(found.above_best, found.steps, strict=True)
    ]


def _json(
    count: CenterCount, figures: dict[str, object], differences: dict[str, object]
) -> dict[str, object]:
    row: dict[str, object] = {"centers": count.centers, "status": count.status}
    solution = count.solution
    if solution is None:
        return row | {"total_cost": None}
    openings = f"open_{solution.network.counted_tier.noun}s"
    row |= {**figures, **solution.totals, openings: count.names}
    row |= {"gap": finite(solution.gap), **differences}
    return row if solution.risk is None else row | solution.risk.as_json()
