"""A plan's costs and further figures, broken down by period or by product."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

from transcenter._util.words import listing, number
from transcenter.model.plan import ROUNDING
from transcenter.model.solution import Solution, at_sizes_taken
from transcenter.report.tables.table import Field, Format, label_of
from transcenter.verify import costs_of, totals_of

_PAID_ONCE = ("fixed", "opening", "closing", "capacity", "lane_fixed")


@dataclass(frozen=True)
class Breakdown:
    """Each has an entry for every group. What does not add up over the groups is left out."""

    costs: dict[str, list[float]]
    totals: dict[str, list[float]]
    # Names the parts of the cost that are left out.
    note: str

    @property
    def fields(self) -> list[Field]:
        return [
            *((cost_label(part), Format.MONEY, paid) for part, paid in self.costs.items()),
            *((label_of(name), Format.QUANTITY, own) for name, own in self.totals.items()),
        ]


def breakdown(solution: Solution, by: Literal["period", "product"]) -> Breakdown:
    plan = at_sizes_taken(solution.plan)
    groups = plan.timelines if by == "product" else [(period,) for period in plan.periods]
    paid = {part: cost for part, cost in solution.costs.items() if part not in _PAID_ONCE}
    noise = ROUNDING * abs(solution.total_cost)
    costs = _adding_up(paid, [[*map(costs_of, group)] for group in groups], noise)
    shared = [
        f"{cost_label(part).lower()} {number(round(cost, 2))}"
        for part, cost in solution.costs.items()
        if cost and part not in costs
    ]
    return Breakdown(
        {part: own for part, own in costs.items() if any(own)},
        _adding_up(solution.totals, [[*map(totals_of, group)] for group in groups], 0.0),
        f"Left out, as belonging to no one {by}: {listing(shared)}." if shared else "",
    )


def _adding_up(
    wholes: Mapping[str, float], groups: Sequence[Sequence[Mapping[str, float]]], noise: float
) -> dict[str, list[float]]:
    found = {}
    for name, whole in wholes.items():
        own = [math.fsum(figures.get(name, 0.0) for figures in group) for group in groups]
        if abs(math.fsum(own) - whole) <= noise + 1e-9 * math.fsum(map(abs, own)):
            found[name] = own
    return found


def cost_label(part: str) -> str:
    # Shortage cost, Capacity cost and Load cost are inputs: the cost of one.
    is_input = part in ("shortage", "capacity", "loads", "opening", "closing")
    return f"Cost of {part}" if is_input else f"{label_of(part)} cost"
