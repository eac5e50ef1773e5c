"""Report: the plan beside today's, and the scenarios if there are any, as one result."""

import math
from collections.abc import Sequence
from dataclasses import replace

from transcenter.errors import InputError
from transcenter.reading.request import Reading
from transcenter.report.named_plan import NamedPlan
from transcenter.report.pages import Page, Warnings
from transcenter.run import ProgressCallback, is_stopped, no_progress
from transcenter.tasks.dispatch import perform
from transcenter.tasks.outcome import Outcome


def plan_with_scenarios(reading: Reading, progress: ProgressCallback = no_progress) -> Outcome:
    """Solve, then compare the scenarios. If those cannot be run, a warning says why."""
    solved = perform("solve", reading, progress)
    if not reading.scenarios:
        return solved
    if is_stopped():
        return _without_scenarios(solved, "The run was stopped before them.")
    try:
        compared = perform("scenarios", reading, progress)
    except InputError as error:
        return _without_scenarios(solved, str(error))
    return replace(
        solved,
        pages=lambda: _joined_pages(solved.pages(), compared.pages()),
        plans=lambda: _joined_plans(solved.plans(), compared.plans()),
    )


def _without_scenarios(solved: Outcome, reason: str) -> Outcome:
    def pages() -> list[Page]:
        first, *others = solved.pages()
        answer, *blocks = first.blocks
        warning = Warnings([f"The scenarios are left out. {reason}"])
        return [replace(first, blocks=[answer, warning, *blocks]), *others]

    return replace(solved, pages=pages)


def _joined_pages(of_plan: Sequence[Page], of_scenarios: Sequence[Page]) -> list[Page]:
    """Return the plan's pages, with those that only the scenarios have after the first."""
    names = {page.name for page in of_plan}
    return [of_plan[0], *(page for page in of_scenarios if page.name not in names), *of_plan[1:]]


def _joined_plans(
    of_plan: Sequence[NamedPlan], of_scenarios: Sequence[NamedPlan]
) -> Sequence[NamedPlan]:
    """Return today's plan, the answer, each scenario's plan, and then any next-best designs."""
    answer = next((plan for plan in of_plan if plan.is_answer), None)
    if answer is None:
        return of_scenarios
    scenarios = [
        replace(plan, is_answer=False)
        for plan in of_scenarios
        # A Solver model's scenarios are run on a plain network, whose places may be others.
        if not plan.is_today and plan.plan.network.names == answer.plan.network.names
    ]
    if scenarios and _cost_the_same(scenarios[0], answer):
        # The unchanged network comes first among the scenarios, and the answer stands for it.
        del scenarios[0]
    after = of_plan.index(answer) + 1
    return [*of_plan[:after], *scenarios, *of_plan[after:]]


def _cost_the_same(one: NamedPlan, other: NamedPlan) -> bool:
    if one.costs is None or other.costs is None:
        return False
    return math.isclose(one.costs.total, other.costs.total, rel_tol=1e-9)
