"""`solve`, which also honours the Solver model that a network was read with."""

from dataclasses import replace

from transcenter import solving
from transcenter.analysis.unused_settings import setting_warnings
from transcenter.errors import InputError
from transcenter.model.network import Network
from transcenter.model.scenario import Change
from transcenter.model.solution import Solution
from transcenter.run import ProgressCallback, no_progress


def solve(
    network: Network,
    method: str | None = None,
    solver: str | None = None,
    *,
    time_limit: float | None = None,
    risk: str | None = None,
    confidence: float | None = None,
    progress: ProgressCallback = no_progress,
) -> Solution:
    """Find the cheapest plan. An argument left out comes from `network.settings`.

    With a `risk` other than "none", find the best plan for uncertain costs instead; its figures
    are in `solution.risk`. For a sheet that stores a Solver model, solve that model; see
    `solution.objective` and `solution.changing_cells`.

    Raises `InfeasibleError` with the reason if no plan exists, `UnsolvedError` if none was found
    in time, and `InputError` if the method or solver cannot honour the problem.

    >>> costs = [[[3, 6, 4], [5, 3, 8]], [[6, 4, 5], [2, 7, 6], [6, 5, 2]]]
    >>> solution = solve(Network.layered([20, 30], [16, 24, 10], costs))
    >>> solution.status, solution.total_cost, solution.throughputs
    ('optimal', 336.0, {'K1': 24.0, 'K2': 16.0, 'K3': 10.0})
    """
    if not isinstance(network, Network):
        raise InputError("solve needs a Network, from read, from_tables or Network.layered.")
    if not callable(progress):
        raise InputError("progress must be a function of a text and a share.")
    network = network.with_settings(
        method=method, solver=solver, time_limit=time_limit, risk=risk, confidence=confidence
    )
    model = None
    scenarios: tuple[Change, ...] = ()
    has_today = False
    if network.origin is not None:
        from transcenter.api.origin import origin_of

        reading = origin_of(network).reading
        model, scenarios = reading.model, reading.scenarios
        has_today = bool(reading.current_plan) or reading.study.history is not None
    if model:
        from transcenter.analysis.solver_sheet import solve_sheet

        solution = solve_sheet(model, network, progress)
    elif has_today:
        from transcenter.analysis.current_plan import solve_beside
        from transcenter.api.origin import reading_of
        from transcenter.tasks.today import known_plans

        solution = solve_beside(network, known_plans(reading_of(network)), progress)
    else:
        solution = solving.solve(network, progress=progress)
    # They stay out of the solution's network, which may go on to another command.
    of_settings = setting_warnings("solve", network, scenarios)
    return replace(solution, warnings=(*solution.warnings, *of_settings))
