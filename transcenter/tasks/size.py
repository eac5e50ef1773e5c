"""Size: one design for all scenarios, or for seeded draws."""

from dataclasses import replace
from typing import Any

from transcenter.analysis.sizing import choose_design
from transcenter.analysis.sizing.assessment import Assessment
from transcenter.analysis.sizing.fresh_draws import FreshDraws
from transcenter.analysis.sizing.result import Sizing
from transcenter.reading.request import Reading
from transcenter.report.answer.sizing import sizing_answer
from transcenter.report.named_plan import NamedPlan
from transcenter.report.sheets.sizing import sizing_pages
from transcenter.report.tables import sizing as tables
from transcenter.report.tables.table import Table, finite, json_rows, label_of
from transcenter.run import ProgressCallback, no_progress
from transcenter.tasks.outcome import Outcome
from transcenter.tasks.text import facts_text, table_text
from transcenter.tasks.today import todays_plans

_PROFIT_KEYS = ("revenue", "profit")


def run(reading: Reading, progress: ProgressCallback = no_progress) -> Outcome:
    sizing = choose_design(reading.require_network(), reading.scenarios, progress)
    design, futures = tables.design_table(sizing), tables.future_table(sizing)
    parts = [sizing_answer(sizing, reading.labels).text]
    parts += [facts_text(tables.sizing_facts(sizing)), table_text(design, 100)]
    if (fresh := sizing.fresh) is None:
        parts.append(table_text(futures))
    else:
        parts += tables.remarks_on_draws(sizing, fresh)
        if fresh.count:
            parts.append(table_text(tables.fresh_table(fresh, sizing.has_prices)))
    return Outcome(
        "\n\n".join(parts),
        lambda: sizing_pages(sizing, reading.labels),
        lambda: _json(sizing, design, futures),
        warnings=sizing.warnings,
        plans=lambda: [*todays_plans(reading), *_named_plans(sizing)],
    )


def _named_plans(sizing: Sizing) -> list[NamedPlan]:
    """Return the design's plan for each scenario. Of random draws, one stands for all."""
    plans = [
        NamedPlan(future.name, own.plan, own.costs, own.revenue, "" if own.proven else "feasible")
        for future, own in zip(sizing.futures, sizing.best.planned, strict=True)
    ]
    if sizing.fresh is None:
        return plans
    return [replace(plans[0], name=f"{plans[0].name}, as an example")]


def _json(sizing: Sizing, design: Table, futures: Table) -> dict[str, object]:
    best, other, saving = sizing.best, sizing.for_average, sizing.saving
    keys = ("total_cost", "shortage", *(_PROFIT_KEYS if sizing.has_prices else ()))
    for_average = other and {
        "total_cost": None if saving is None else other.cost,
        **_profit_json(sizing, None if saving is None else other),
        "shortage": finite(other.shortage),
        "cannot_serve": [sizing.futures[i].name for i, _ in sizing.failures],
        "design": _design_json(design, tables.FOR_AVERAGE),
        "scenarios": [
            {"name": future.name, **row}
            for future, row in zip(
                sizing.futures,
                _rows(futures, keys, tables.FOR_AVERAGE),
                strict=True,
            )
        ],
    }
    rows = json_rows(futures, "probability", *keys)
    return {
        "status": sizing.status,
        "total_cost": best.cost,
        "lower_bound": finite(sizing.lower_bound),
        "gap": finite(sizing.gap),
        **_profit_json(sizing, best),
        **({"profit_bound": finite(0.0 - sizing.net_cost_bound)} if sizing.has_prices else {}),
        "shortage": best.shortage,
        "costs": tables.expected_costs(sizing),
        "design": _design_json(design),
        "scenarios": [
            {"name": future.name, **row, **own.totals}
            for future, row, own in zip(sizing.futures, rows, best.planned, strict=True)
        ],
        "saving": saving and saving.value,
        "saving_range": saving and saving.range_as_json(),
        "verdict": tables.verdict(sizing),
        "for_average": for_average,
        **(_draws_json(sizing, sizing.fresh) if sizing.fresh else {}),
        "solver": sizing.solver,
        "seconds": round(sizing.seconds, 3),
        "warnings": list(sizing.warnings),
    }


def _profit_json(sizing: Sizing, assessment: Assessment | None) -> dict[str, float | None]:
    """Return the expected revenue and profit, or nothing for a study without prices."""
    if not sizing.has_prices:
        return {}
    if assessment is None:
        return dict.fromkeys(_PROFIT_KEYS)
    return {"revenue": assessment.revenue, "profit": assessment.profit}


def _rows(table: Table, keys: tuple[str, ...], suffix: str) -> list[dict[str, Any]]:
    """None for a column that the table does not have."""
    blank = [None] * len(table.rows)
    columns = [table.fields.get(label_of(key) + suffix, blank) for key in keys]
    return [dict(zip(keys, row, strict=True)) for row in zip(*columns, strict=True)]


def _design_json(table: Table, suffix: str = "") -> list[dict[str, Any]]:
    choices = _rows(table, ("open", "size", "capacity"), suffix)
    unit = ("unit",) if "Unit" in table.fields else ()
    uses = _rows(table, ("mean_use", "peak_use", *unit), "")
    return [
        {**place, **own, "open": own["open"] == "yes", **({} if suffix else use)}
        for place, own, use in zip(json_rows(table, "place", "kind"), choices, uses, strict=True)
    ]


def _draws_json(sizing: Sizing, fresh: FreshDraws) -> dict[str, object]:
    keys = ["mean_cost", "standard_error", "draws_with_shortage", "mean_shortage"]
    keys.append("draws_without_a_plan")
    if sizing.has_prices:
        keys += ["mean_profit", "profit_standard_error"]
    own, *others = json_rows(tables.fresh_table(fresh, sizing.has_prices), *keys)
    saving, error = fresh.saving or (None, None)
    return {
        "draws": len(sizing.futures),
        "seed": sizing.network.settings.seed,
        "fresh_draws": {
            "draws": fresh.count,
            **own,
            "saving": saving and saving.value,
            "saving_range": saving and saving.range_as_json(),
            "saving_standard_error": error,
            "for_average": others[0] if others else None,
        },
    }
