"""What if? The network as it is, and once more for each scenario."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import takewhile
from typing import Literal

import numpy as np

from transcenter.analysis.executor import open_pool
from transcenter.analysis.scenarios.changes import apply
from transcenter.analysis.scenarios.edits import keeping_rules
from transcenter.analysis.scenarios.held_sites import (
    todays_design,
    with_openings_held,
    with_sizes_held,
)
from transcenter.analysis.scenarios.rules_and_recipes import with_minimums_kept
from transcenter.analysis.scenarios.sharing import SharingCase, change_from, shared
from transcenter.analysis.scenarios.table import Scenario, scenarios_of
from transcenter.analysis.unused_settings import scenario_warnings
from transcenter.errors import Fault, InfeasibleError, InputError, UnsolvedError
from transcenter.model.costs import Costs
from transcenter.model.design import SiteDesign, open_sites, peak_use, sizes_taken
from transcenter.model.difference import BoundedCost, CostDifference
from transcenter.model.network import Network
from transcenter.model.plan import Plan
from transcenter.model.risk_figures import RiskFigures
from transcenter.model.scenario import RECOMMENDED, TODAY, Change
from transcenter.model.sizes import NO_SIZE
from transcenter.model.solution import Solution, tidy
from transcenter.run import OutOfTimeError, ProgressCallback, Run, is_stopped, no_progress
from transcenter.solving import solve


@dataclass(frozen=True)
class ScenarioResult:
    """Without a plan there are no figures, and `message` says why."""

    scenario: Scenario
    # "refused" is a scenario that the chosen method cannot honour, or that has no cheapest plan.
    status: Literal["optimal", "feasible", "infeasible", "unsolved", "refused"]
    message: str = ""
    total_cost: float | None = None
    lower_bound: float | None = None
    shortage: float | None = None
    throughputs: dict[str, float] | None = None
    risk: RiskFigures | None = None
    warnings: tuple[str, ...] = ()
    totals: Mapping[str, float] = field(default_factory=dict)
    # With periods, each center's throughput in its busiest one.
    peaks: dict[str, float] | None = None
    # For each place that has sizes, the one that it takes, or "closed".
    sizes: dict[str, str] = field(default_factory=dict)
    # The most that a better plan could gain, as a share. It is infinite without a bound.
    gap: float | None = None
    revenue: float | None = None
    profit: float | None = None
    # Against the base, in the figure that the search keeps low: the cost, less any revenue.
    change: CostDifference | None = None
    # The plan is on the scenario's own network, which has the same places as the base.
    plan: Plan | None = field(default=None, compare=False)
    costs: Costs | None = None

    def cost_change(self, base: "ScenarioResult") -> float | None:
        return _change(self.total_cost, base.total_cost)

    def profit_change(self, base: "ScenarioResult") -> float | None:
        return _change(self.profit, base.profit)


def _change(figure: float | None, of_base: float | None) -> float | None:
    if figure is None or of_base is None:
        return None
    return (BoundedCost.exact(figure) - BoundedCost.exact(of_base)).value


@dataclass(frozen=True)
class _OwnSearch:
    """What a scenario found by itself: a solution, or else the result that says why it has none."""

    scenario: Scenario
    solution: Solution | None = None
    failure: ScenarioResult | None = None
    is_out_of_time: bool = False


def faults(network: Network, changes: Sequence[Change], today: Plan | None = None) -> list[Fault]:
    """Everything that is wrong with the rows of the Scenarios table."""
    try:
        _holding_todays_sites(scenarios_of(network, changes), network, today)
    except InputError as error:
        return list(error.faults)
    return []


def compare_scenarios(
    network: Network,
    changes: Sequence[Change],
    progress: ProgressCallback = no_progress,
    scheduler: str | None = None,
    today: Plan | None = None,
) -> list[ScenarioResult]:
    """Return a result for each scenario, after one for the unchanged network.

    Each scenario has the whole Time limit to itself. One that ends without a proof then takes the
    plan of another, or `today`, if that keeps its rules and is better.
    """
    if not changes:
        raise InputError(
            "There are no scenarios: add a table called Scenarios with the columns Scenario, "
            "What, Where, Value and Percent, as in the template uncertainty."
        )
    scenarios = _holding_todays_sites(scenarios_of(network, changes), network, today)
    searches: list[_OwnSearch] = []

    def heartbeat() -> None:
        name = scenarios[min(len(searches), len(scenarios) - 1)].name
        progress(f"Scenario {name}", len(searches) / len(scenarios))
        # A cluster does not hear of a stop.
        if scheduler is not None and is_stopped():
            raise clock.out_of_time()

    clock = Run(time_limit=network.settings.time_limit * len(scenarios))
    pool = open_pool(heartbeat, scheduler, threads=network.settings.solver == "cbc")
    # The recommended sites are those of the base, which then has to be solved before the rest.
    waits = any(each.held and each.held.whose == RECOMMENDED for each in scenarios)
    with suppress(OutOfTimeError), pool as workers:
        for batch in (scenarios[:1], scenarios[1:]) if waits else (scenarios,):
            if searches and searches[0].solution is not None:
                batch = _holding(batch, RECOMMENDED, SiteDesign.of(searches[0].solution.plan))
            wanted = takewhile(lambda _: not is_stopped(), batch)
            for search in workers.map(partial(_solved, network), wanted):
                searches.append(search)
    results = _results(network, searches, [] if today is None else [today])
    if is_stopped() and all(result.status == "unsolved" for result in results):
        raise clock.out_of_time()
    why = str(clock.out_of_time())
    return results + [
        ScenarioResult(scenario, "unsolved", why) for scenario in scenarios[len(results) :]
    ]


def _holding_todays_sites(
    scenarios: list[Scenario], network: Network, today: Plan | None
) -> list[Scenario]:
    """Raises `InputError` for each row that asks for today's sites, if those are not known."""
    asking = [each.held for each in scenarios if each.held and each.held.whose == TODAY]
    if not asking:
        return scenarios
    design = todays_design(network, today)
    if design is None:
        raise InputError([held.today_is_unknown for held in asking])
    return _holding(scenarios, TODAY, design)


def _holding(scenarios: list[Scenario], whose: str, design: SiteDesign) -> list[Scenario]:
    """Give this design to each scenario that asks for it."""
    return [
        replace(each, held=replace(each.held, design=design))
        if each.held and each.held.whose == whose
        else each
        for each in scenarios
    ]


def changed(network: Network, changes: Sequence[Change]) -> Network:
    """The network of one scenario."""
    edited = network
    for change in changes:
        edited, _ = apply(edited, change)
    return with_minimums_kept(network, keeping_rules(network, edited))


def _network_of(network: Network, scenario: Scenario) -> Network:
    # The reader's warnings are said once, not for every scenario.
    network, held = replace(network, warnings=()), scenario.held
    if held is None:
        return changed(network, scenario.changes)
    if held.design is None:
        raise InputError("The unchanged case has no plan, so no sites are recommended.")
    # The rows may still open or close a place, and may name any of the sizes.
    return with_sizes_held(changed(with_openings_held(network, held), scenario.changes), held)


def _solved(network: Network, scenario: Scenario, progress: ProgressCallback) -> _OwnSearch:
    try:
        return _OwnSearch(scenario, solve(_network_of(network, scenario), progress=progress))
    except InfeasibleError as error:
        return _OwnSearch(scenario, failure=ScenarioResult(scenario, "infeasible", str(error)))
    except UnsolvedError as error:
        failure = ScenarioResult(scenario, "unsolved", str(error))
        return _OwnSearch(scenario, None, failure, isinstance(error, OutOfTimeError))
    except InputError as error:
        if not (scenario.changes or scenario.held):
            raise
        return _OwnSearch(scenario, failure=ScenarioResult(scenario, "refused", str(error)))


def _results(
    network: Network, searches: Sequence[_OwnSearch], known_plans: Sequence[Plan]
) -> list[ScenarioResult]:
    """Let the scenarios share what they found, and compare each with the first."""
    cases = {}
    for position, search in enumerate(searches):
        if search.solution is not None:
            cases[position] = SharingCase(search.solution.network, search.solution)
        elif search.is_out_of_time:
            cases[position] = SharingCase(_network_of(network, search.scenario), None)
    solutions = dict(zip(cases, shared(list(cases.values()), known_plans), strict=True))
    results = []
    for position, search in enumerate(searches):
        solution = solutions.get(position)
        if solution is not None:
            results.append(_result(network, search.scenario, solution, solutions.get(0)))
        elif search.failure is not None:
            results.append(search.failure)
    return results


def _result(
    network: Network, scenario: Scenario, solution: Solution, base: Solution | None
) -> ScenarioResult:
    return ScenarioResult(
        scenario,
        solution.status,
        total_cost=solution.total_cost,
        lower_bound=solution.lower_bound if np.isfinite(solution.lower_bound) else None,
        shortage=tidy(solution.plan.shortage.sum()),
        throughputs=solution.throughputs,
        risk=solution.risk,
        warnings=(
            *solution.warnings,
            *scenario_warnings(network, solution.network),
            *_about_stale_sites(scenario, base),
        ),
        totals=solution.totals,
        peaks=_peaks(solution.plan) if network.horizon else None,
        sizes=_sizes(solution.plan),
        gap=solution.gap,
        revenue=solution.revenue,
        profit=solution.profit,
        change=None if base is None else change_from(base, solution),
        plan=solution.plan,
        costs=solution.costs,
    )


def _about_stale_sites(scenario: Scenario, base: Solution | None) -> list[str]:
    """An unproven base may take a better plan from a scenario, after its own sites were held."""
    held = scenario.held
    if base is None or held is None or held.design is None or held.whose != RECOMMENDED:
        return []
    if np.array_equal(held.design.is_open, open_sites(base.plan)):
        return []
    return ["It holds the sites that the unchanged case found first, before it took a better plan."]


def _peaks(plan: Plan) -> dict[str, float]:
    peaks = peak_use(plan)[plan.network.center_places].tolist()
    return dict(zip(plan.network.centers.names, map(tidy, peaks), strict=True))


def _sizes(plan: Plan) -> dict[str, str]:
    names, sizes, rows = plan.network.names, plan.network.sizes, sizes_taken(plan)
    return {
        # A supplier and a center may share a name.
        f"{'Supplier' if place < len(plan.network.suppliers) else 'Center'} {names[place]}": (
            "closed" if rows[place] == NO_SIZE else sizes.names[rows[place]]
        )
        for place in np.unique(sizes.places).tolist()
    }
