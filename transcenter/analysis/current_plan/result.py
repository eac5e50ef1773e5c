"""What is known of today's plan, and what a change from it would bring."""

import math
from dataclasses import dataclass

from transcenter.analysis.plan_sharing.objective import objective_of
from transcenter.model.change_costs import one_time_cost
from transcenter.model.costs import Costs
from transcenter.model.difference import BoundedCost, CostDifference
from transcenter.model.plan import Plan
from transcenter.model.schema import CURRENT_PLAN
from transcenter.model.solution import Solution, tidy, tidy_difference

# The parts of a cost that are paid once. Each is already divided by the Write-off years.
ONE_TIME_PARTS = ("opening", "closing")


@dataclass(frozen=True)
class Payback:
    # Before one-time costs. With prices, it is the gain in profit.
    yearly_saving: float
    one_time_cost: float

    @property
    def years(self) -> float | None:
        """The time until the savings have covered the one-time cost, or None if they never do."""
        if self.yearly_saving <= 0:
            return None
        return max(self.one_time_cost, 0.0) / self.yearly_saving


@dataclass(frozen=True)
class CurrentPlan:
    # None if it uses a lane that has no cost, or does not say when.
    cost: float | None
    # The balances and limits that it breaks.
    problems: tuple[str, ...]
    # What its shipments leave open, and how that was settled.
    assumptions: tuple[str, ...] = ()
    revenue: float = 0.0
    # Under a Risk, its cost with that risk.
    cost_with_risk: float | None = None
    # None if it cannot be costed. Its network has today's openings, and no one-time costs.
    plan: Plan | None = None
    costs: Costs | None = None
    # The table that it comes from.
    source: str = CURRENT_PLAN.label
    # Why a saving against it would mislead, as a clause, or "" if none would.
    mismatch: str = ""

    @property
    def is_typed(self) -> bool:
        """Whether it is the table Current plan, and not made from History."""
        return self.source == CURRENT_PLAN.label

    @property
    def is_comparable(self) -> bool:
        """Whether it delivers the same goods as a new plan, as far as is known."""
        return self.cost is not None and not self.mismatch

    @property
    def has_saving(self) -> bool:
        """Whether a saving is given. A typed plan has one even with a `mismatch`, and a warning."""
        return self.cost is not None and (self.is_typed or not self.mismatch)

    @property
    def profit(self) -> float | None:
        return None if self.cost is None else tidy_difference(self.revenue, self.cost)

    def gain(self, solution: Solution) -> CostDifference | None:
        """Return how much better the solution is, by the figure that its search kept low.

        A better plan than the solution's would gain more, so the range runs up to its bound.
        """
        cost = self.cost if self.cost_with_risk is None else self.cost_with_risk
        if cost is None or not self.has_saving:
            return None
        return BoundedCost.exact(tidy_difference(cost, self.revenue)) - objective_of(solution)

    def saving(self, total_cost: float) -> float | None:
        if self.cost is None or not self.has_saving:
            return None
        same = math.isclose(self.cost, total_cost, rel_tol=1e-13)
        return 0.0 if same else float(f"{self.cost - total_cost:.13g}")

    def payback(self, solution: Solution) -> Payback | None:
        """Return what the change brings if the data is a year's, or None if that would mislead."""
        if self.cost is None or self.mismatch:
            return None
        written_off = math.fsum(solution.costs.get(part, 0.0) for part in ONE_TIME_PARTS)
        today = BoundedCost.exact(self.cost - self.revenue)
        planned = BoundedCost.exact(solution.net_cost - written_off)
        return Payback((today - planned).value, tidy(one_time_cost(solution.plan)))
