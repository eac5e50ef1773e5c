"""A function for each command, and `write` for its -o.

`source` is a network, or a path as `read` takes it, with its `sheet`, `encoding` and `mapping`.
Further keywords are settings.
"""

import os
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeAlias

from transcenter.api.from_tables import places_from_tables
from transcenter.api.origin import Origin, as_path, origin_of, read_path, reading_of, request_of
from transcenter.api.results import Report
from transcenter.errors import InputError
from transcenter.model.network import Network
from transcenter.model.solution import Solution
from transcenter.reading.request import Reading
from transcenter.run import ProgressCallback, no_progress
from transcenter.tasks.dispatch import run_named
from transcenter.tasks.outcome import refuse_bad_output, refuse_bad_place
from transcenter.tasks.write_back import NO_CHANGING_CELLS, refuse_bad_copy, save_copy

_Path: TypeAlias = str | os.PathLike[str]


def check(source: Network | _Path, **settings: Any) -> Report:
    """What was read, and every fault: those are in `faults`, not raised. Solves nothing."""
    return _run("check", source, no_progress, settings)


def compare(
    source: Network | _Path, *, progress: ProgressCallback = no_progress, **settings: Any
) -> Report:
    """Run every method that applies: cost, gap and time."""
    return _run("compare", source, progress, settings)


def centers(
    source: Network | _Path, *, progress: ProgressCallback = no_progress, **settings: Any
) -> Report:
    """The cost against the number of open centers."""
    return _run("centers", source, progress, settings)


def simulate(
    source: Network | _Path,
    *,
    scheduler: str | None = None,
    progress: ProgressCallback = no_progress,
    **settings: Any,
) -> Report:
    """Draw costs and demands, to see how large each center should be."""
    return _run("simulate", source, progress, settings, scheduler=scheduler)


def scenarios(
    source: Network | _Path,
    *,
    scheduler: str | None = None,
    progress: ProgressCallback = no_progress,
    **settings: Any,
) -> Report:
    """Compare the cases of the Scenarios table."""
    return _run("scenarios", source, progress, settings, scheduler=scheduler)


def size(
    source: Network | _Path, *, progress: ProgressCallback = no_progress, **settings: Any
) -> Report:
    """Choose openings, sizes and capacities once, for all scenarios or draws."""
    return _run("size", source, progress, settings)


def locate(
    source: Any,
    *,
    centers: int | None = None,
    existing: Any = None,
    progress: ProgressCallback = no_progress,
    **settings: Any,
) -> Report:
    """Find where to build this many new `centers`, besides those that are listed.

    `source` may also be a table of consumers, and `existing` then a table of centers.
    """
    if centers is not None:
        settings["new_centers"] = centers
    if not isinstance(source, Network | str | os.PathLike):
        source = places_from_tables(source, existing, settings)
    elif existing is not None:
        raise InputError("existing goes with a table of consumers; a workbook lists its Centers.")
    return _run("locate", source, progress, settings)


def mapping(
    source: _Path,
    path: _Path | None = None,
    *,
    sheet: str | None = None,
    encoding: str | None = None,
    **settings: Any,
) -> Report:
    """Propose what the data means, and save that at `path`, a new .xlsx or .csv file, if given.

    The report's `rows` are a list of dicts, to be corrected and passed on as `mapping=`.
    """
    from transcenter.tasks.mapping import run

    outcome = run(as_path(source), request_of(sheet, encoding, settings), encoding)
    if path is not None:
        outcome.save(as_path(path))
    nothing_read = Reading(None)
    return Report(outcome, Origin(nothing_read, outcome.source), nothing_read)


def _run(
    task: str, source: object, progress: ProgressCallback, settings: dict[str, Any], **more: object
) -> Report:
    if not callable(progress):
        raise InputError("progress must be a function of a text and a share.")
    if not isinstance(more.get("scheduler"), str | None):
        raise InputError("scheduler must be the address of a Dask scheduler, as text.")
    if isinstance(source, Network):
        reading, origin = reading_of(source.with_settings(**settings)), origin_of(source)
    elif isinstance(source, str | os.PathLike):
        sheet, encoding = settings.pop("sheet", None), settings.pop("encoding", None)
        origin = read_path(task, source, sheet, encoding, settings.pop("mapping", None), settings)
        reading = origin.reading
    else:
        raise InputError(f"{task} needs a Network or a path, not {type(source).__name__}.")
    return Report(run_named(task, reading, progress, **more), origin, reading)


def write(result: Solution | Report, path: _Path) -> None:
    """Save what the command's -o gives: a workbook, or for a name in .html one web page.

    The input is never replaced.
    """
    from transcenter.tasks.solve import outcome_of

    if isinstance(result, Solution):
        origin, reading = origin_of(result.network), reading_of(result.network)
        outcome = outcome_of(result, reading)
    elif isinstance(result, Report):
        origin, reading, outcome = result._origin, result._reading, result._outcome
    else:
        raise InputError(f"write needs a Solution or a Report, not {type(result).__name__}.")
    refuse_bad_output(as_path(path), origin.path)
    refuse_bad_place(as_path(path), origin.mapping_file)
    subject = origin.path.resolve().name if origin.path else ""
    replace(outcome, subject=subject).save(as_path(path), reading)


def write_back(solution: Solution, path: _Path) -> None:
    """Save a copy of the workbook that was read, with the plan in Solver's changing cells."""
    if not isinstance(solution, Solution):
        raise InputError(f"write_back needs a Solution, not {type(solution).__name__}.")
    origin = origin_of(solution.network)
    if solution.sheet is None or origin.path is None:
        raise InputError(NO_CHANGING_CELLS)
    refuse_bad_copy(as_path(path), origin.path, reading_of(solution.network))
    save_copy(as_path(path), origin.reading, solution.sheet.by_position)


def new(template: str, path: _Path | None = None, *, size: str | None = None) -> Path:
    """Make a workbook from a template, and return its path. A `size` such as "5x3x12" is empty."""
    from transcenter import templates

    if not isinstance(template, str) or not isinstance(size, str | None):
        raise InputError("The template and the size are text, such as 'two_stage' and '5x3x12'.")
    file = as_path(f"{template}.xlsx" if path is None else path)
    templates.create(template, file, size)
    return file
