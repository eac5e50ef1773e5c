"""The choices of sites that come closest to the best one.

This is Lawler's partitioning method for the K best solutions of a discrete problem. All designs but
the best are split into disjoint parts, each of which holds some sites open and one closed. The
best design of the best part comes next, and the rest of that part is split in the same way.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from transcenter._util.arrays import BoolArray, FloatArray
from transcenter.analysis.plan_sharing.objective import objective_of, rank
from transcenter.analysis.plan_sharing.revision import checked_in, with_best_plan
from transcenter.errors import UnsolvedError
from transcenter.methods.discrete_location.inputs import is_small
from transcenter.methods.discrete_location.memory import RememberingRun
from transcenter.model.columns import CLOSED, DECIDE, OPEN
from transcenter.model.design import open_sites
from transcenter.model.difference import BoundedCost, CostDifference
from transcenter.model.network import Network
from transcenter.model.resolved_rules import resolved
from transcenter.model.solution import Solution
from transcenter.run import ProgressCallback, Run, no_progress
from transcenter.solvers.lp.mixed import portion
from transcenter.solving import attempt

# How many are listed in a study that knows today's sites, unless a setting says otherwise.
USUAL_COUNT = 3
# A part of a large network is solved to this Gap, in percent, as a proof may take far longer.
_GAP = 0.01
# The search may take this many seconds, or this many times as long as the solve if that is more.
_SECONDS, _TIMES_THE_SOLVE = 30.0, 3.0
# Parts that give no new design, as where a site is open for nothing, must not go on without end.
_SPLITS_PER_DESIGN = 5


@dataclass(frozen=True, eq=False)
class Alternative:
    """Another choice of sites, with its own cheapest plan."""

    solution: Solution
    # The sites that it opens and closes, compared with the best design.
    opens: tuple[str, ...]
    closes: tuple[str, ...]
    # How much higher its objective is. That is its cost, less any revenue.
    extra: CostDifference


@dataclass(frozen=True, eq=False)
class NextBestDesigns:
    # The solution that was given, or the same with a better plan that this search came upon.
    best: Solution
    alternatives: tuple[Alternative, ...]
    # False if the search ended early, so that a design which is not listed may come closer.
    is_complete: bool


@dataclass(frozen=True, eq=False)
class _Part:
    """The designs that have these values under Open, and at least so many counted sites open."""

    states: FloatArray
    fewest: int


@dataclass(frozen=True, eq=False)
class _Found:
    part: _Part
    # The part's best design, and its solution within the part.
    is_open: BoolArray
    solution: Solution


def designs_wanted(network: Network, *, knows_today: bool) -> int:
    """Return how many other designs to list. Finding them takes several solves."""
    if not network.may_close.any():
        return 0
    if network.settings.next_best_designs is not None:
        return network.settings.next_best_designs
    is_study = knows_today or bool((network.site_column("existing") == OPEN).any())
    return USUAL_COUNT if is_study and network.settings.results != "brief" else 0


def next_best_designs(
    solution: Solution, wanted: int, progress: ProgressCallback = no_progress
) -> NextBestDesigns:
    """Return up to `wanted` other designs, the cheapest first.

    A design that only adds a site which stays idle is not one of them.
    """
    search = _Search(solution, progress)
    found = search.designs(wanted)
    best = with_best_plan(solution, [other.plan for other, _ in found])
    if best is not solution:
        found.append((solution, objective_of(solution)))
    others = [pair for pair in found if _key(pair[0]) != _key(best)]
    others.sort(key=lambda pair: rank(pair[0]))
    alternatives = tuple(_alternative(other, cost, best) for other, cost in others[:wanted])
    return NextBestDesigns(best, alternatives, search.is_complete)


def _key(solution: Solution) -> bytes:
    return open_sites(solution.plan).tobytes()


def _alternative(solution: Solution, cost: BoundedCost, best: Solution) -> Alternative:
    names = best.network.names
    is_open, was_open = open_sites(solution.plan), open_sites(best.plan)
    return Alternative(
        solution,
        opens=tuple(names[site] for site in np.flatnonzero(is_open & ~was_open).tolist()),
        closes=tuple(names[site] for site in np.flatnonzero(was_open & ~is_open).tolist()),
        extra=cost - objective_of(best),
    )


class _Search:
    def __init__(self, solution: Solution, progress: ProgressCallback) -> None:
        self.is_complete = True
        self._solution, self._progress = solution, progress
        network, settings = solution.network, solution.network.settings
        gap = settings.gap if is_small(network) else max(settings.gap or 0.0, _GAP)
        # The shortage that the solution needed stays allowed, and no design may leave more.
        held = replace(settings, allow_shortage=False, gap=gap)
        self._network = replace(resolved(network), settings=held, warnings=())
        seconds = max(_SECONDS, _TIMES_THE_SOLVE * solution.seconds)
        seconds = min(seconds, settings.time_limit, Run.for_reporting().remaining)
        self._run = RememberingRun(settings.solver, seconds)

    def designs(self, wanted: int) -> list[tuple[Solution, BoundedCost]]:
        """Return each design as a solution of the whole network, with what is known of its cost."""
        solution, network = self._solution, self._solution.network
        # One value under Open would let every center close, so those that may not are held open.
        states = network.site_column("open")
        is_kept = (states == DECIDE) & ~network.may_close[network.site_places]
        whole = _Part(np.where(is_kept, OPEN, states), network.settings.min_open_centers or 0)
        latest = _Found(whole, open_sites(solution.plan), solution)
        waiting: list[_Found] = []
        listed: dict[bytes, tuple[Solution, BoundedCost]] = {}
        for _ in range(_SPLITS_PER_DESIGN * wanted):
            waiting += self._solve_all(list(self._split(latest)), len(listed) / wanted)
            if not waiting:
                break
            latest = min(waiting, key=lambda found: rank(found.solution))
            waiting.remove(latest)
            own = checked_in(network, latest.solution.plan)
            if own is not None and _key(own) == latest.is_open.tobytes():
                listed[_key(own)] = own, objective_of(latest.solution)
            if len(listed) == wanted:
                break
        else:
            self.is_complete = False
        return list(listed.values())

    def _split(self, found: _Found) -> Iterator[_Part]:
        """Yield disjoint parts that hold all the designs of a part, except its best one."""
        network, states = self._network, found.part.states.copy()
        is_counted = np.zeros(len(states), dtype=bool)
        is_counted[network.counted_places] = True
        is_free = states == DECIDE
        for site in np.flatnonzero(is_free & (found.is_open | ~is_counted)).tolist():
            same, other = (OPEN, CLOSED) if found.is_open[site] else (CLOSED, OPEN)
            states[site] = other
            yield _Part(states.copy(), found.part.fewest)
            states[site] = same
        # What is left keeps every open site and adds some. One count says that in a single part.
        if (states == DECIDE).any():
            yield _Part(states, int(found.is_open[is_counted].sum()) + 1)

    def _solve_all(self, parts: list[_Part], share_done: float) -> list[_Found]:
        found = []
        for position, part in enumerate(parts):
            self._progress("Finding the next-best designs", share_done)
            # A hard part may take more than its share of the time, but not all of it.
            seconds = 2 * self._run.remaining / (len(parts) - position + 1)
            solution = self._solve(part, seconds)
            if solution is not None:
                is_open = np.where(part.states == DECIDE, open_sites(solution.plan), part.states)
                found.append(_Found(part, is_open == OPEN, solution))
        return found

    def _solve(self, part: _Part, seconds: float) -> Solution | None:
        """Return None if the part has no plan, or if none is found in time."""
        network = self._network.with_site_columns(open=part.states)
        counted = part.states[network.counted_places]
        most = int((counted != CLOSED).sum())
        if network.settings.max_open_centers is not None:
            most = min(most, network.settings.max_open_centers)
        if max(part.fewest, int((counted == OPEN).sum())) > most:
            return None
        if seconds <= 0:
            self.is_complete = False
            return None
        try:
            with portion(self._run, seconds) as limited:
                solution = attempt(network.with_settings(min_open_centers=part.fewest), limited)
        except UnsolvedError:
            self.is_complete = False
            return None
        allowed = (network.settings.gap or 0.0) / 100
        if solution is not None and solution.status != "optimal" and solution.gap > allowed:
            self.is_complete = False
        return solution
