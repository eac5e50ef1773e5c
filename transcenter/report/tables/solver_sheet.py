"""The answer to a model stored by Solver: its objective, constraints and changing cells."""

from dataclasses import replace

import numpy as np

from transcenter._util.arrays import FloatArray
from transcenter._util.words import count
from transcenter.model.solution import Solution, tidy
from transcenter.model.solver_sheet import SheetAnswer, SheetModel
from transcenter.report.tables.table import Fact, Field, Format, Table, json_rows, known, table_of

# Solver leaves its own plans about this far outside their constraints.
_SAVED_PRECISION = 1e-6


def has_costs(solution: Solution) -> bool:
    """Whether the objective is a cost of shipping, which can be split into parts."""
    answer = solution.sheet
    return answer is None or (answer.model.goal == "min" and answer.model.outline is not None)


def headline(solution: Solution) -> Fact:
    if has_costs(solution):
        return Fact("Total cost", solution.total_cost, Format.MONEY)
    return Fact("Objective", solution.objective, Format.MONEY)


def bound(solution: Solution) -> Fact:
    sense = solution.sheet.model.sense if solution.sheet else 1.0
    label = ("Lower bound" if sense > 0 else "Upper bound") + ", with risk" * bool(solution.risk)
    value = sense * solution.lower_bound + 0.0
    return Fact(label, known(value), Format.MONEY)


def description(model: SheetModel) -> str:
    cells, rules = count(len(model.cells), "changing cell"), len(model.constraints.texts)
    return (
        f"Read Solver's model on sheet '{model.sheet}': {cells} and {count(rules, 'constraint')}."
    )


def saved_plan(answer: SheetAnswer) -> tuple[float, list[str], float | None]:
    """Its objective, what it breaks, and if nothing, how much better the answer is."""
    model = answer.model
    saved = model.objective_at(model.cells.saved)
    broken = model.broken_by(model.cells.saved, _SAVED_PRECISION)
    saving = model.sense * (saved - answer.figures.objective)
    saving = 0.0 if abs(saving) <= 1e-8 * abs(saved) else float(f"{saving:.12g}")
    return tidy(saved), broken, None if broken or model.goal == "value" else saving


def saved_plan_facts(answer: SheetAnswer) -> list[Fact]:
    if not answer.model.cells.saved.any():
        return []
    saved, broken, saving = saved_plan(answer)
    facts = [Fact("Saved plan", saved, Format.MONEY)]
    label = "Gain on saved plan" if answer.model.goal == "max" else "Saving on saved plan"
    if broken:
        facts.append(Fact(label, f"none to compare: it breaks {count(len(broken), 'constraint')}"))
    elif saving is not None:
        facts.append(Fact(label, saving, Format.MONEY))
    return facts


def constraints(answer: SheetAnswer, *, shows_price: bool = False) -> Table | None:
    """Return each constraint with its slack and what easing it gains.

    Price is Solver's own shadow price: the change in the objective as Limit rises. Its sign
    differs from that on other sheets, so only the JSON and Python's tables have it.
    """
    rules, left, right = answer.model.constraints, answer.figures.left, answer.figures.right
    if not len(rules.texts):
        return None
    slack = np.where(np.isfinite(rules.upper), right - left, left - right)
    size = np.bincount(
        rules.rows, np.abs(rules.coefficients * answer.values[rules.columns]), len(left)
    )
    slack[np.abs(slack) <= 1e-12 * (size + np.abs(right))] = 0.0
    note = "Value and Limit are the two sides, by the sheet's own formulas."
    priced: list[Field] = []
    if answer.prices is not None and answer.model.goal != "value":
        prices = np.array([float(f"{price:.13g}") for price in answer.prices.tolist()])
        priced = [("Price", Format.UNIT_COST, prices), *_gains(answer.model, prices)]
        note += (
            " The last columns give how much better the objective gets for one more unit of Limit, "
            f"or one less{', with the integer cells held as they are' * answer.prices_fix_integers}"
            ". Where more constraints bind than need to, the step may give less than that."
        )
    return table_of(
        ("Constraint", Format.TEXT, rules.texts),
        ("Label", Format.TEXT, rules.labels),
        ("Value", Format.QUANTITY, [tidy(value) for value in left.tolist()]),
        ("Limit", Format.QUANTITY, [tidy(value) for value in right.tolist()]),
        ("Slack", Format.QUANTITY, [float(f"{value:.13g}") for value in slack.tolist()]),
        *priced,
        hidden=() if shows_price else ("Price",),
        note=note,
    )


def _gains(model: SheetModel, prices: FloatArray) -> list[Field]:
    """Return the shadow prices as Sensitivity has them: never negative, under their direction."""
    from_rise = -model.sense * prices
    noun = "Gain" if model.goal == "max" else "Saving"
    return [
        (f"{noun} from one more unit", Format.UNIT_COST, np.where(from_rise > 0, from_rise, 0.0)),
        (f"{noun} from one unit less", Format.UNIT_COST, np.where(from_rise < 0, -from_rise, 0.0)),
    ]


def changing_cells(answer: SheetAnswer) -> Table:
    cells = answer.model.cells
    return table_of(
        ("Cell", Format.TEXT, cells.addresses),
        ("Label", Format.TEXT, cells.labels),
        ("Value", Format.QUANTITY, answer.values),
        ("Saved value", Format.QUANTITY, cells.saved),
        ("Objective per unit", Format.UNIT_COST, answer.model.coefficients),
        note="The value found for each changing cell, beside the one that the workbook holds.",
    )


def without_costs(shipments: Table) -> Table:
    rows = [row[:3] for row in shipments.rows]
    note = "Every lane that carries something."
    return replace(shipments, columns=shipments.columns[:3], rows=rows, note=note)


def as_json(answer: SheetAnswer) -> dict[str, object]:
    table, (saved, broken, saving) = constraints(answer), saved_plan(answer)
    keys = ("constraint", "label", "value", "limit", "slack", "price")
    return {
        "objective": tidy(answer.figures.objective),
        "goal": answer.model.goal,
        "changing_cells": answer.by_address,
        "constraints": [dict.fromkeys(keys) | row for row in json_rows(table, *keys)]
        if table
        else [],
        "saved_plan": {"objective": saved, "broken_constraints": len(broken), "saving": saving},
    }
