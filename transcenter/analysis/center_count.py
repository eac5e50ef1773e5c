"""How many centers? The best plan for each number of open centers.

`_Sweep.search` decides the order of the counts and the time that each gets. `_Sweep.result` then
lets the counts share their plans and bounds, and picks the best.
"""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from transcenter._util.words import count
from transcenter.analysis.plan_sharing.objective import objective_of, rank
from transcenter.analysis.plan_sharing.revision import (
    in_place_of_no_plan,
    with_best_plan,
    with_bound,
)
from transcenter.diagnose import why_no_plan
from transcenter.errors import UnsolvedError
from transcenter.methods.discrete_location.inputs import is_small
from transcenter.methods.discrete_location.memory import RememberingRun
from transcenter.model.columns import CLOSED, DECIDE, OPEN
from transcenter.model.difference import CostDifference
from transcenter.model.implied_openings import idle_cost
from transcenter.model.network import Network
from transcenter.model.plan import Plan
from transcenter.model.solution import Solution
from transcenter.model.throughput import has_given_throughput
from transcenter.run import OutOfTimeError, ProgressCallback, no_progress
from transcenter.solvers.lp.mixed import portion
from transcenter.solving import attempt, with_early_end_noted

# The gap, in percent, to which each count of a large network is solved first.
_FIRST_GAP = 0.05


@dataclass(frozen=True)
class CenterCount:
    """The result for exactly `centers` open centers."""

    centers: int
    status: Literal["optimal", "feasible", "infeasible", "unsolved"]
    solution: Solution | None = None

    @property
    def names(self) -> list[str]:
        return open_names(self.solution) if self.solution else []

    @property
    def is_settled(self) -> bool:
        """Whether more time would change nothing: it is proven, within the Gap, or has no plan."""
        if self.solution is None or self.status == "optimal":
            return self.status != "unsolved"
        return self.is_within(self.solution.network.settings.gap)

    def is_within(self, gap: float | None) -> bool:
        """Return whether its plan is known to be within so many percent of the best."""
        return bool(gap and self.solution and self.solution.gap <= gap / 100)

    def minus(self, other: "CenterCount") -> CostDifference | None:
        """Return how much higher its objective is than the other's.

        Return None if either has no plan, or if they leave different amounts of demand unmet.
        """
        if self.solution is None or other.solution is None:
            return None
        if self is other:
            return CostDifference(0.0, 0.0, 0.0)
        if rank(self.solution)[0] != rank(other.solution)[0]:
            return None
        return objective_of(self.solution) - objective_of(other.solution)


@dataclass(frozen=True)
class CenterCounts:
    counts: tuple[CenterCount, ...]
    best: CenterCount
    # Whether no other count can be better than `best`.
    proven: bool
    # What was counted: "center", or "supplier" where there are no centers.
    noun: str = "center"

    @property
    def above_best(self) -> list[CostDifference | None]:
        """For each count, how much higher its objective is than that of the best."""
        return [each.minus(self.best) for each in self.counts]

    @property
    def steps(self) -> list[CostDifference | None]:
        """For each count, how much higher its objective is than with one center fewer."""
        by_number = {each.centers: each for each in self.counts}
        steps = []
        for each in self.counts:
            fewer = by_number.get(each.centers - 1)
            steps.append(None if fewer is None else each.minus(fewer))
        return steps

    @property
    def rivals(self) -> list[CenterCount]:
        """The other counts that may be at least as good as the best, as far as is proven."""
        rivals = []
        for each, above in zip(self.counts, self.above_best, strict=True):
            may_match = each.status == "unsolved" or (above is not None and above.low <= 0)
            if may_match and each is not self.best:
                rivals.append(each)
        return rivals


def center_counts(
    network: Network, progress: ProgressCallback = no_progress, known_plans: Sequence[Plan] = ()
) -> CenterCounts:
    """Try every count that Open and the Min and Max open centers allow, in one time limit.

    Where there are no centers, the suppliers are counted. Each of `known_plans`, such as the
    current plan, is taken for its count if the search finds none better.
    Raises `InfeasibleError` or `UnsolvedError` if no count has a plan.
    """
    sweep = _Sweep(_free_to_close(network), progress, known_plans)
    return sweep.result(sweep.search())


class _Sweep:
    """What is known of each count so far."""

    def __init__(
        self, network: Network, progress: ProgressCallback, known_plans: Sequence[Plan]
    ) -> None:
        self.network, self.progress = network, progress
        settings, given = network.settings, network.counted_tier.open
        fewest = max(settings.min_open_centers or 0, int((given == OPEN).sum()))
        upper = int((given != CLOSED).sum())
        if settings.max_open_centers is not None:
            upper = min(upper, settings.max_open_centers)
        self.found = {n: CenterCount(n, "unsolved") for n in range(fewest, upper + 1)}
        self.run = RememberingRun(settings.solver, settings.time_limit)
        # Every plan seen so far, for any count.
        self.plans = list(known_plans)

    def search(self) -> Solution:
        """Solve the counts in turn, and return the solution for any number of centers.

        That one comes first and its neighbours next, as they matter most if time runs out. In a
        large network every count is first brought close to its bound, and proofs come after that.
        """
        run, asked = self.run, self.network.settings.gap
        is_rough = (asked or 0.0) < _FIRST_GAP and not is_small(self.network)
        first_gap = _FIRST_GAP if is_rough else asked
        overall = self._solve_for_any_count(run.remaining / 2, first_gap)
        # A fair share of the time is wasted if it is too short to find anything.
        useful = min(2 * run.elapsed, run.remaining / 4)
        self._solve_each_count(len(open_names(overall)), useful, first_gap)
        if is_rough and overall.status != "optimal" and run.remaining > useful:
            with suppress(OutOfTimeError):
                again = self._solve_for_any_count(run.remaining / 3, asked)
                overall = _better_of(again, overall)
        if is_rough:
            self._solve_each_count(len(open_names(overall)), useful, asked)
        return overall

    def _solve_each_count(self, start: int, useful: float, gap: float | None) -> None:
        """Bring each count within `gap`. One that fails gets a second turn if more time is left."""
        run, had = self.run, dict.fromkeys(self.found, 0.0)
        for centers in 2 * sorted(self.found, key=lambda centers: abs(centers - start)):
            waiting = [n for n in self._waiting() if not self.found[n].is_within(gap)]
            seconds = min(max(useful, 3 * run.remaining / (len(waiting) + 2)), run.remaining)
            if centers in waiting and seconds > 1.5 * had[centers]:
                had[centers] = seconds
                self._try(centers, seconds, gap)

    def result(self, overall: Solution) -> CenterCounts:
        """Return the counts, given the solution for any number of centers."""
        self._share(overall)
        start = len(open_names(overall))
        counts = [row for row in self.found.values() if row.centers or _is_worth_a_row(row, start)]
        best = min(counts, key=lambda row: rank(row.solution))
        if best.solution is not None:
            overall = with_best_plan(overall, [best.solution.plan])
        is_all_proven = all(row.status in ("optimal", "infeasible") for row in self.found.values())
        proven = overall.status == "optimal" or is_all_proven
        return CenterCounts(tuple(counts), best, proven, self.network.counted_tier.noun)

    def _waiting(self) -> list[int]:
        return [n for n, row in self.found.items() if not row.is_settled]

    def _exactly(self, centers: int) -> Network:
        return self.network.with_settings(min_open_centers=centers, max_open_centers=centers)

    def _solve_for_any_count(self, seconds: float, gap: float | None) -> Solution:
        try:
            overall = self._solve("Any number of centers", self.network, seconds, gap)
        except OutOfTimeError:
            overall = in_place_of_no_plan(self.network, self.plans)
            if overall is None:
                raise
        if overall is None:
            raise why_no_plan(self.network, self.run)
        self._record(len(open_names(overall)), overall)
        return overall

    def _try(self, centers: int, seconds: float, gap: float | None) -> None:
        network = self.network
        name = count(centers, network.counted_tier.noun)
        try:
            solution = self._solve(name, self._exactly(centers), seconds, gap)
        except UnsolvedError:
            return
        if solution is not None:
            self._record(centers, solution)
        elif self.found[centers].solution is None:
            # Without a Min, one more center could stand idle: so no smaller count has a plan.
            counted = network.counted_places
            has_min = np.isinf(idle_cost(network)[counted][network.may_close[counted]])
            may_idle = not (has_min.any() or network.rules)
            for other in self.found:
                if other == centers or (other < centers and may_idle):
                    self.found[other] = CenterCount(other, "infeasible")

    def _solve(
        self, what: str, network: Network, seconds: float, gap: float | None
    ) -> Solution | None:
        run, done = self.run, 1 - len(self._waiting()) / max(len(self.found), 1)

        def show(text: str, _: float | None) -> None:
            self.progress(f"{what}: {text}", min(max(done, run.elapsed / run.time_limit), 1.0))

        show("solving", None)
        with portion(run, seconds) as limited:
            limited.progress = show
            if gap == network.settings.gap:
                return attempt(network, limited)
            rough = attempt(network.with_settings(gap=gap), limited)
        # It stays as it is only if the time runs out before it is taken up again.
        return rough and with_early_end_noted(_on(rough, network), limited, math.inf)

    def _record(self, centers: int, solution: Solution) -> None:
        """Keep the better plan and the higher bound of this search and any earlier one."""
        self.plans.append(solution.plan)
        earlier = self.found[centers].solution if centers in self.found else None
        if earlier is not None:
            solution = _better_of(solution, earlier)
        self.found[centers] = CenterCount(centers, solution.status, solution)

    def _share(self, overall: Solution) -> None:
        """Offer each unproven count the plans that need that many centers, or fewer.

        Of those with fewer, the best is the one that the count below has ended with, so only that
        one is tried. No count can be better than the bound for any number of centers.
        """
        by_need: dict[int, list[Plan]] = {}
        for plan in self.plans:
            by_need.setdefault(max(_centers_needed(plan), min(self.found)), []).append(plan)
        from_below: list[Plan] = []
        for centers, row in sorted(self.found.items()):
            solution = row.solution
            offers = [*by_need.get(centers, []), *from_below]
            if row.status == "unsolved":
                solution = in_place_of_no_plan(self._exactly(centers), offers)
            elif solution is not None and row.status == "feasible":
                solution = with_best_plan(_on(solution, self._exactly(centers)), offers)
            if solution is not None:
                solution = _with_bound_of(solution, overall)
                self.found[centers] = CenterCount(centers, solution.status, solution)
                from_below = [solution.plan]


def open_names(solution: Solution) -> list[str]:
    names, is_open = solution.network.counted_tier.names, solution.plan.open_counted
    return [] if is_open is None else [names[i] for i in np.flatnonzero(is_open).tolist()]


def _centers_needed(plan: Plan) -> int:
    """Return how many of the counted places the plan uses, or has to keep open."""
    network = plan.network
    return int((plan.is_used[network.counted_places] | (network.counted_tier.open == OPEN)).sum())


def _on(solution: Solution, network: Network) -> Solution:
    """Return the solution under the settings of `network`, which its plan must keep."""
    narrowed = replace(solution.network, settings=network.settings)
    return replace(solution, plan=solution.plan.on(narrowed))


def _better_of(later: Solution, earlier: Solution) -> Solution:
    """Return the better plan and the higher bound of two searches."""
    if later.status == "optimal":
        return later
    better, worse = sorted((later, earlier), key=rank)
    return _with_bound_of(better, worse)


def _with_bound_of(solution: Solution, wider: Solution) -> Solution:
    """Take over the bound of a search that allowed the solution's count, and perhaps others."""
    if solution.network.shortage_budget > wider.network.shortage_budget:
        # A plan that may ship less can cost less than that bound.
        return solution
    return with_bound(solution, objective_of(wider).bound)


def _is_worth_a_row(row: CenterCount, best: int) -> bool:
    """No centers at all is an option only where something can be shipped directly."""
    if row.solution is None:
        return False
    return row.centers == best or bool(row.solution.plan.shipped.any())


def _free_to_close(network: Network) -> Network:
    """Every center with a blank Open may close, except one with a given Throughput."""
    centers = network.centers
    given = has_given_throughput(centers, above=0)
    kept = given & (centers.open == DECIDE) & ~network.optional_centers
    states = np.append(network.suppliers.open, np.where(kept, OPEN, centers.open))
    network = network.with_site_columns(open=states)
    return network.with_settings(min_open_centers=network.settings.min_open_centers or 0)
