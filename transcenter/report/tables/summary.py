"""What the plan costs, how sure that is, and what it saves."""

import numpy as np

from transcenter._util.words import number
from transcenter.model.selling import has_prices
from transcenter.model.solution import Solution
from transcenter.report.tables.places import delivered
from transcenter.report.tables.solver_sheet import bound, headline
from transcenter.report.tables.table import (
    Fact,
    Format,
    Table,
    known,
    label_of,
    share,
    table_of,
    time_fact,
)

MOST_POINTS = 500


def key_facts(solution: Solution) -> list[Fact]:
    """Users point formulas at these, so they are always there and in this order."""
    plan, risk = solution.plan, solution.risk
    # A model stored by Solver need not ship anything.
    ships = bool(plan.network.legs) or solution.sheet is None
    return [
        Fact("Status", solution.status),
        headline(solution),
        bound(solution),
        Fact("Gap", known(solution.gap), Format.SHARE),
        Fact("Delivered", delivered(plan) if ships else "no network", Format.GOODS),
        Fact("Shortage", float(plan.shortage.sum()) if ships else "no network", Format.GOODS),
        Fact("Method", solution.method, is_technical=True),
        Fact("Solver", solution.solver, is_technical=True),
        time_fact(solution.seconds),
        *([Fact("Cost with risk", risk.objective, Format.MONEY)] if risk else []),
    ]


def risk_facts(solution: Solution) -> list[Fact]:
    """Nothing for a solution without risk."""
    risk = solution.risk
    if risk is None:
        return []
    figures: dict[str, float | None]
    if risk.confidence is not None:
        figures = {
            f"Cost at {number(100 * risk.confidence)}% confidence": risk.cost_at_confidence,
            "SD of the total cost": risk.cost_sd,
        }
    elif risk.cost_triangle is not None:
        labels = ("Lowest total", "Most likely total", "Highest total")
        figures = dict(zip(labels, risk.cost_triangle, strict=True))
        figures["Ranked total (1:2:1)"] = risk.objective
    else:
        figures = {
            "Worst total": risk.worst_total,
            "Best total": risk.best_total,
            "Best total of any plan": risk.best_possible_total,
        }
    money = [Fact(label, cost, Format.MONEY) for label, cost in figures.items() if cost is not None]
    return [Fact("Risk", risk.model), *money]


def cost_split(solution: Solution) -> Table:
    costs = solution.costs
    legs = zip(solution.network.legs, costs.legs, strict=True)
    parts = [(f"Transport: {leg.name}", cost) for leg, cost in legs]
    parts += [
        (label_of(part), cost) for part, cost in costs.items() if cost and part != "transport"
    ]
    amounts = np.array([cost for _, cost in parts])
    # Shares of a total that rebates have lowered would mislead.
    shares = share(amounts, costs.total) if costs.total > 0 and amounts.min() >= 0 else None
    return table_of(
        ("Kind of cost", Format.TEXT, [label for label, _ in parts]),
        ("Cost", Format.MONEY, amounts),
        ("Share", Format.SHARE, shares),
        totalled=("Cost", "Share"),
        title="Where the money goes",
    )


def convergence(solution: Solution) -> Table | None:
    history = solution.history
    if len(history) < 2:
        return None
    text = "The best cost known as the search went on."
    if has_prices(solution.network):
        text += " Costs here are less the revenue, so a negative one is a profit."
    if len(history) > MOST_POINTS:
        text += f" {MOST_POINTS} of {len(history):,} records are shown, evenly spaced."
        kept = np.linspace(0, len(history) - 1, MOST_POINTS).round().astype(int)
        history = tuple(history[at] for at in kept)
    figures = np.array([(each.best_cost, each.lower_bound) for each in history], dtype=np.float64)
    best, bound = np.where(np.isfinite(figures), figures, np.nan).T
    return table_of(
        ("Problems solved", Format.COUNT, [each.problems_solved for each in history]),
        ("Time (s)", Format.SECONDS, [round(each.seconds, 2) for each in history]),
        ("Best cost", Format.MONEY, best),
        ("Lower bound", Format.MONEY, None if np.isnan(bound).all() else bound),
        note=text,
    )
