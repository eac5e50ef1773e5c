"""A plan under the name by which a reader picks it: today's, a scenario's, or a count's."""

from dataclasses import dataclass

from transcenter.model.costs import Costs
from transcenter.model.plan import Plan
from transcenter.model.solution import Solution
from transcenter.report.tables.solver_sheet import has_costs


@dataclass(frozen=True, eq=False)
class NamedPlan:
    """The web page draws each on its map, and sets their costs side by side."""

    name: str
    plan: Plan
    # None where the plan has no cost that splits into parts, as under a Solver model's Max.
    costs: Costs | None = None
    revenue: float = 0.0
    # "optimal" or "feasible" for a plan that was searched for, and otherwise empty.
    status: str = ""
    # The other plans' sites are kept, new or closed against today's.
    is_today: bool = False
    # The page opens on the answer, or without one on the first plan that is not today's.
    is_answer: bool = False

    @classmethod
    def of(cls, name: str, solution: Solution, *, is_answer: bool = False) -> "NamedPlan":
        costs = solution.costs if has_costs(solution) else None
        return cls(name, solution.plan, costs, solution.revenue, solution.status, False, is_answer)

    @classmethod
    def of_today(cls, plan: Plan, costs: Costs, revenue: float = 0.0) -> "NamedPlan":
        return cls("Today", plan, costs, revenue, is_today=True)
