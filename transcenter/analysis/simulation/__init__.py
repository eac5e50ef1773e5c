"""How large should each center be? The cheapest plan for each of many random cases."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from transcenter._util.arrays import BoolArray, FloatArray, IntArray
from transcenter._util.words import count, number
from transcenter.analysis.executor import open_pool
from transcenter.analysis.simulation.draws import Draws
from transcenter.analysis.simulation.minimums import (
    exceeds_max_stock,
    missed_minimums,
    with_lower_minimums,
)
from transcenter.diagnose import why_no_plan
from transcenter.errors import InfeasibleError, InputError, UnsolvedError
from transcenter.model.design import sizes_taken
from transcenter.model.network import Network
from transcenter.model.selling import has_prices
from transcenter.model.sizes import loosest_figures
from transcenter.model.solution import Solution, tidy, tidy_difference
from transcenter.model.stated import SELLING, TIME
from transcenter.rules import beyond_flow
from transcenter.run import ProgressCallback, Run, is_stopped, no_progress
from transcenter.solving import attempt
from transcenter.verify.cautions import stand_in_cautions

# A job holds this many draws at most, and about this many lanes in all its draws.
_MOST_PER_JOB, _LANES_PER_JOB = 25, 50_000
# The inputs that leave whole numbers to choose, by how their keys in `stated` end.
_DECISIONS = (
    ".fixed_cost",
    ".opening_cost",
    ".closing_cost",
    ".load_cost",
    "size.maximum",
    "open_centers",
    "single_sourcing",
)


@dataclass(frozen=True, eq=False)
class Case:
    """What is kept of one solved draw."""

    cost: float
    demand: float
    unmet_demand: float
    missed_minimums: float
    # Each center's in its busiest period, whether it is ever at its Max, and its highest stock.
    throughput: FloatArray
    is_full: BoolArray
    stock: FloatArray
    # As in `Plan`.
    sizes: IntArray
    is_overstocked: bool
    misses_service_share: bool
    proven: bool
    solver: str
    # The warning about lanes that look like a stand-in for "no lane", if it uses any.
    caution: str
    revenue: float = 0.0

    @property
    def profit(self) -> float:
        return tidy_difference(self.revenue, self.cost)

    @property
    def shortage(self) -> float:
        return tidy(self.unmet_demand + self.missed_minimums)


@dataclass(frozen=True)
class Spread:
    """Percentiles are interpolated, as by Excel's PERCENTILE.INC."""

    mean: float
    sd: float
    min: float
    p5: float
    p50: float
    p95: float
    max: float

    @classmethod
    def of(cls, values: FloatArray | list[float]) -> "Spread":
        # Measured from the first, a figure that never varies has exactly that mean and no SD.
        offsets = np.asarray(values) - values[0]
        sd = offsets.std(ddof=1) if len(offsets) > 1 else 0.0
        levels = np.percentile(values, [0, 5, 50, 95, 100])
        return cls(*map(tidy, (values[0] + offsets.mean(), sd, *levels)))


@dataclass(frozen=True, eq=False)
class Simulation:
    network: Network
    # The case in which every cost and demand is as entered.
    base: Case
    # Draws 1 onwards without a gap: all that were asked for, unless it was cut short.
    cases: tuple[Case, ...]
    seconds: float
    warnings: tuple[str, ...]

    @property
    def is_complete(self) -> bool:
        return len(self.cases) == self.network.settings.draws

    @cached_property
    def throughputs(self) -> FloatArray:
        """A row for each draw, and a column for each center."""
        return np.array([case.throughput for case in self.cases])

    @cached_property
    def centers(self) -> list[Spread]:
        return [Spread.of(column) for column in self.throughputs.T]

    @property
    def used(self) -> FloatArray:
        """The share of draws in which each center handles anything."""
        return np.asarray((self.throughputs > 0).mean(axis=0))

    @property
    def full(self) -> FloatArray:
        """The share of draws in which each center is at its Max, or that of its largest size."""
        return np.asarray(np.mean([case.is_full for case in self.cases], axis=0))

    @cached_property
    def stocks(self) -> list[Spread]:
        """Of each center's highest stock."""
        return [Spread.of(column) for column in np.array([case.stock for case in self.cases]).T]

    @property
    def sizes_taken(self) -> FloatArray:
        """The share of draws in which each row of Sizes is chosen."""
        rows = np.concatenate([case.sizes for case in self.cases])
        return np.bincount(rows[rows >= 0], minlength=len(self.network.sizes)) / len(self.cases)

    def spread(self, figure: str) -> Spread:
        """The spread of one of the figures of `Case`."""
        return Spread.of([getattr(case, figure) for case in self.cases])

    @property
    def short_draws(self) -> int:
        return sum(case.shortage > 0 for case in self.cases)

    @property
    def solver(self) -> str:
        names = {name for case in self.cases for name in case.solver.split("+")} - {"none"}
        return "+".join(sorted(names)) or "none"


class _OutOfTimeError(UnsolvedError):
    pass


def simulate(
    network: Network, progress: ProgressCallback = no_progress, scheduler: str | None = None
) -> Simulation:
    """Solve `settings.draws` draws, within one Time limit for them all."""
    settings = network.settings
    known = network.with_settings(risk="none", allow_shortage=True)
    notes = list(Draws(known).cautions())
    clock = Run(time_limit=settings.time_limit)
    cases: list[Case] = []
    base = None

    def heartbeat() -> None:
        progress(f"Draw {len(cases):,} of {settings.draws:,}", len(cases) / settings.draws)
        if clock.remaining <= 0 and len(cases) < settings.draws:
            raise _OutOfTimeError

    def jobs() -> Iterator[tuple[range, float]]:
        lanes = network.cost_cells * len(network.periods)
        size = max(1, min(_MOST_PER_JOB, _LANES_PER_JOB // (lanes or 1)))
        size = size if _solver(known) == "lemon" else 1
        for first in range(0, settings.draws + 1, size):
            yield range(first, min(first + size, settings.draws + 1)), clock.remaining

    pool = open_pool(heartbeat, scheduler, threads=settings.solver == "cbc")
    with suppress(_OutOfTimeError), pool as workers:
        for solved in workers.map(partial(_solve_draws, known), jobs()):
            if base is None:
                base, *solved = solved
            cases += solved
    if not cases and is_stopped():
        raise clock.out_of_time()
    if base is None or not cases:
        raise UnsolvedError(
            f"No draw was solved within the time limit of {number(settings.time_limit)} s; "
            "raise the Time limit setting."
        )
    warnings = (*network.warnings, *_cautions(network, cases), *notes)
    return Simulation(network, base, tuple(cases), clock.elapsed, warnings)


def _solver(network: Network) -> str:
    """The draws together are an often repeated problem, though each has a run of its own."""
    settings = network.settings
    if settings.solver != "auto":
        return settings.solver
    is_flow = beyond_flow(network).keys() <= TIME | SELLING and settings.method != "three-index"
    return "lemon" if is_flow else "auto"


def _solve_draws(
    network: Network, job: tuple[range, float], progress: ProgressCallback
) -> list[Case]:
    """Draw 0 is the network as entered."""
    numbers, seconds = job
    draws, clock, cases = Draws(network), Run(_solver(network), seconds, progress), []
    for draw in numbers:
        progress("Solving a draw", None)
        run = replace(clock, solvers_used=[])
        try:
            case = _solve_case(network, draws.draw(draw) if draw else network, run)
        except (InputError, InfeasibleError, UnsolvedError) as error:
            if run.remaining <= 0:
                raise _OutOfTimeError from None
            if not draw:
                raise
            kind = InputError if isinstance(error, InputError) else UnsolvedError
            raise kind(
                f"Draw {draw:,} cannot be solved, and no draw may be left out. {error}"
            ) from None
        cases.append(case)
    return cases


def _nearest_plan(drawn: Network, run: Run) -> Solution | None:
    return attempt(drawn, run) or with_lower_minimums(drawn, run)


def _peaks(by_period: FloatArray) -> FloatArray:
    return np.array([*map(tidy, by_period.max(axis=0).tolist())])


def _solve_case(network: Network, drawn: Network, run: Run) -> Case:
    solution = _nearest_plan(drawn, run)
    # No shortage can make up for a share of the demand that is out of reach.
    if misses_share := solution is None and drawn.settings.service_share is not None:
        drawn = replace(drawn, settings=replace(drawn.settings, service_share=None))
        solution = _nearest_plan(drawn, run)
    if solution is None:
        raise why_no_plan(drawn, run)
    plan, centers = solution.plan, network.center_places
    throughputs = np.array([period.throughput for period in plan.periods])
    stocks = [period.stock[1, centers] for period in plan.periods if period.stock is not None]
    # A stand-in is known by its cost as entered.
    stand_ins = list(stand_in_cautions(plan.on(network)))
    return Case(
        solution.total_cost,
        tidy(drawn.consumers.demand.sum()),
        tidy(plan.shortage.sum()),
        tidy(missed_minimums(drawn, plan)),
        _peaks(throughputs),
        np.any(throughputs >= loosest_figures(network).maximum[:, centers] * (1 - 1e-9), axis=0),
        _peaks(np.array(stocks or [np.zeros(len(network.centers))])),
        sizes_taken(plan),
        exceeds_max_stock(drawn, plan),
        misses_share,
        solution.status == "optimal",
        solution.solver,
        "".join(stand_ins[:1]),
        solution.revenue,
    )


def _cautions(network: Network, cases: list[Case]) -> Iterator[str]:
    settings = network.settings
    if len(cases) < settings.draws and is_stopped():
        yield f"The work was stopped after {len(cases):,} of {count(settings.draws, 'draw')}."
    elif len(cases) < settings.draws:
        yield (
            f"The time limit of {number(settings.time_limit)} s allowed only the first "
            f"{len(cases):,} of {count(settings.draws, 'draw')}; raise it for the rest."
        )
        if any(key.endswith(_DECISIONS) for key in beyond_flow(network)):
            yield (
                "Each draw is a search of its own for openings, sizes, sources, lanes or loads, "
                "and can take far longer than the case as entered. A larger Gap (--gap 5) ends "
                "each search sooner."
            )
    if missed := sum(case.missed_minimums > 0 for case in cases):
        yield (
            f"In {count(missed, 'draw')} a Min or a given Throughput cannot be met. "
            "What is missing counts as shortage."
        )
    if overstocked := sum(case.is_overstocked for case in cases):
        yield (
            f"In {count(overstocked, 'draw')} demand is too low to bring the Initial stock down to "
            "a Max stock, which is then exceeded."
        )
    if unserved := sum(case.misses_service_share for case in cases):
        yield f"In {count(unserved, 'draw')} the Service share cannot be met, and is left out."
    if unproven := sum(not case.proven for case in cases):
        best = "most profitable" if has_prices(network) else "cheapest"
        yield f"In {count(unproven, 'draw')} the plan is not proven to be the {best}."
    if suspect := [case.caution for case in cases if case.caution]:
        yield f"This concerns {count(len(suspect), 'draw')}: {suspect[0]}"
