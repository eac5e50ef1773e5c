"""Running a task by its name, and the outcome of any task that finds no plan."""

from dataclasses import replace
from importlib import import_module

from transcenter.analysis.unused_settings import setting_warnings
from transcenter.errors import InfeasibleError, InputError, UnsolvedError
from transcenter.reading.request import Reading
from transcenter.report.pages import Page
from transcenter.report.sheets.failure import failure_page
from transcenter.report.sheets.towns import towns_pages
from transcenter.report.tables.rates import fit_sentence
from transcenter.report.tables.towns import towns_json
from transcenter.run import ProgressCallback
from transcenter.solvers.lp.program import UnboundedError
from transcenter.tasks.check import reading_page, sources_json, sources_text
from transcenter.tasks.outcome import Exit, Outcome
from transcenter.tasks.reading import with_warning


def run_named(task: str, reading: Reading, progress: ProgressCallback, **more: object) -> Outcome:
    """Run a task, with a warning of the settings that it does not use."""
    if task not in ("solve", "check") and not reading.is_whole_network:
        reading = _stand_in(task, reading)
    fit = fit_sentence(reading.study.tariff)
    if fit and task not in ("solve", "check"):
        # Solve says this in its answer.
        reading = with_warning(reading, fit)
    module = import_module(f"transcenter.tasks.{task}")
    outcome: Outcome = module.run(_with_setting_warnings(task, reading), progress, **more)
    return _with_towns(outcome, reading)


def _with_towns(outcome: Outcome, reading: Reading) -> Outcome:
    """Whatever the task, its answer rests on the towns that were looked up, so it lists them."""
    towns = reading.study.towns

    def pages() -> list[Page]:
        own = outcome.pages()
        listed = [] if any(page.name == "Towns" for page in own) else towns_pages(towns)
        results = [page for page in own if not page.is_input]
        return [*results, *listed, *(page for page in own if page.is_input)]

    def json() -> dict[str, object]:
        return {**outcome.json(), **towns_json(towns)}

    return replace(outcome, pages=pages, json=json) if towns else outcome


def _with_setting_warnings(task: str, reading: Reading) -> Reading:
    if reading.network is not None:
        for warning in setting_warnings(task, reading.network, reading.scenarios):
            reading = with_warning(reading, warning)
    return reading


def _stand_in(task: str, reading: Reading) -> Reading:
    """The other tasks need a network, which is to be had only without Solver's further rules."""
    if reading.stand_in is None:
        raise InputError(
            f"'{task}' needs a plain network, and Solver's model here is more than that. "
            "Use solve, or put the problem into the tables of a template."
        )
    settings, keywords = reading.require_network().settings, reading.require_network().keywords
    network = reading.stand_in.require_network()
    settings = replace(
        settings, allow_shortage=settings.allow_shortage or network.settings.allow_shortage
    )
    return replace(reading.stand_in, network=replace(network, settings=settings, keywords=keywords))


def perform(task: str, reading: Reading, progress: ProgressCallback, **more: object) -> Outcome:
    """`run_named` for a host, to which no plan is a result like any other."""
    try:
        return run_named(task, reading, progress, **more)
    except (InfeasibleError, UnsolvedError) as error:
        return _with_towns(_no_plan(error, _with_setting_warnings(task, reading)), reading)


def _no_plan(error: InfeasibleError | UnsolvedError, reading: Reading) -> Outcome:
    network = reading.require_network()
    status = "infeasible" if isinstance(error, InfeasibleError) else "unsolved"
    status = "unbounded" if isinstance(error, UnboundedError) else status

    def pages() -> list[Page]:
        return [failure_page(status, str(error), network.warnings), reading_page(reading)]

    def json() -> dict[str, object]:
        return {
            "status": status,
            "message": str(error),
            "total_cost": None,
            "lower_bound": None,
            "method": network.settings.method,
            "solver": network.settings.solver,
            "throughputs": {},
            "shipments": [],
            "warnings": list(network.warnings),
            "sources": sources_json(reading),
            "read_by": reading.read_by,
            **({"objective": None, "goal": reading.model.goal} if reading.model else {}),
        }

    text = f"Status  {status}\n\n{sources_text(reading)}"
    return Outcome(text, pages, json, Exit.NO_PLAN, str(error), network.warnings)
