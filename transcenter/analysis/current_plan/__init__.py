"""What moves today, from the table Current plan or from History, beside the plan that is found."""

from collections.abc import Iterable
from dataclasses import replace

from transcenter.analysis.current_plan.assessment import assess, assess_today
from transcenter.analysis.current_plan.result import CurrentPlan, Payback
from transcenter.analysis.plan_sharing.revision import in_place_of_no_plan, with_best_plan
from transcenter.model.network import Network
from transcenter.model.plan import Plan
from transcenter.model.solution import Solution
from transcenter.run import OutOfTimeError, ProgressCallback
from transcenter.solving import solve

__all__ = ["CurrentPlan", "Payback", "assess", "assess_today", "solve_beside"]

_CURRENT_PLAN_IS_BEST = (
    "The search found no better plan than the current one, so this is that plan."
)


def solve_beside(
    network: Network, todays_plans: Iterable[Plan], progress: ProgressCallback
) -> Solution:
    """Solve, and take today's plan instead if it keeps the rules and the search is no better.

    `todays_plans` has that plan or nothing, and is only gone through if the search has no proof.
    One of the paper's methods is asked for to see what it finds, so its plan is always kept.
    """
    if network.settings.method not in ("auto", "network"):
        return solve(network, progress=progress)
    try:
        found = solve(network, progress=progress)
    except OutOfTimeError:
        best = in_place_of_no_plan(network, todays_plans)
        if best is None:
            raise
    else:
        best = found if found.status == "optimal" else with_best_plan(found, todays_plans)
        if best is found:
            return found
    return replace(best, warnings=(*best.warnings, _CURRENT_PLAN_IS_BEST))
