"""Reading a file or a folder for a task, and which of a folder's files belong to the input."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from transcenter._util.words import listing
from transcenter.errors import InputError
from transcenter.files.folder import text_files, workbook_files
from transcenter.files.load import load
from transcenter.files.single_file import holds_results
from transcenter.model.history import HISTORY
from transcenter.model.modelling_tables import MODELLING_TABLES
from transcenter.model.rates import RATES
from transcenter.model.schema import SCHEMAS
from transcenter.reading.request import Reading, Request
from transcenter.sheets.cells import Workbook
from transcenter.tasks.mapping_files import load_mapping, mappings_in
from transcenter.tasks.reading import read_for, with_warning


def read_input(
    task: str,
    path: Path,
    request: Request,
    *,
    encoding: str | None = None,
    leave_out: Collection[Path] = (),
    mapping_file: Path | None = None,
) -> Reading:
    """Read a file, or a folder without the files in `leave_out`. Faults are returned.

    A Mapping in `request` or `mapping_file` wins over the folder's own.
    """
    in_folder = mappings_in(path, encoding, leave_out)
    try:
        if mapping_file is None and request.mapping is None and not request.has_ranges:
            mapping_file = in_folder.the_own()
        if mapping_file is not None:
            request = replace(request, mapping=load_mapping(mapping_file, encoding))
    except InputError as error:
        return Reading(None, faults=error.faults, read_by="mapping")
    leave_out = [*leave_out, *in_folder.without_data]
    read_without = partial(_read_without, task, path, request, encoding, leave_out)
    if request.mapping is not None:
        # A Mapping may point into any file.
        reading = read_without([])
    else:
        reading, unread, reason = _choose_workbooks(path, leave_out, read_without)
        warnings = [*_unread_warnings(unread, reason), *_unused_warnings(in_folder.without_data)]
        for warning in warnings:
            reading = with_warning(reading, warning)
    if request.sheet and reading.read_by == "mapping":
        warning = f"The choice of sheet '{request.sheet}' is not used, as there is a Mapping."
        reading = with_warning(reading, warning)
    return reading


def load_for_guessing(path: Path, request: Request, encoding: str | None = None) -> Workbook:
    """Return the cells that would be read if there were no Mapping. Raises `InputError`."""
    leave_out = mappings_in(path, encoding, ()).without_data
    unread: Sequence[Path] = ()
    reason = ""
    if _workbooks_beside_csv(path, leave_out):
        read_without = partial(_read_without, "solve", path, request, encoding, leave_out)
        _, unread, reason = _choose_workbooks(path, leave_out, read_without)
    workbook = load(path, encoding=encoding, leave_out=[*leave_out, *unread])
    return replace(workbook, warnings=[*workbook.warnings, *_unread_warnings(unread, reason)])


def _read_without(
    task: str,
    path: Path,
    request: Request,
    encoding: str | None,
    leave_out: Collection[Path],
    workbooks: Sequence[Path],
) -> Reading:
    try:
        workbook = load(path, encoding=encoding, leave_out=[*leave_out, *workbooks])
        return read_for(task, workbook, request)
    except InputError as error:
        return Reading(None, faults=error.faults)


def _choose_workbooks(
    path: Path, leave_out: Collection[Path], read_without: Callable[[Sequence[Path]], Reading]
) -> tuple[Reading, Sequence[Path], str]:
    """Return the reading, the workbooks that it leaves out, and why it does.

    Workbooks often lie beside CSV files for other reasons, and must not change their answer. So
    where the CSV files state a whole problem, only a workbook named for a table that they lack
    joins them.
    """
    workbooks = _workbooks_beside_csv(path, leave_out)
    if not workbooks:
        return read_without([]), [], ""
    texts = text_files(path, leave_out)
    others = [each for each in workbooks if not _is_named_for_a_missing_table(each, texts)]
    with_tables = read_without(others)
    if with_tables.network is not None:
        return with_tables, others, "the other files state a whole problem"
    if len(others) < len(workbooks):
        csv_alone = read_without(workbooks)
        if csv_alone.network is not None:
            reason = f"only the CSV files alone are free of faults. {with_tables.faults[0]}"
            return csv_alone, workbooks, reason.removesuffix(".")
    return (read_without([]) if others else with_tables), [], ""


def _workbooks_beside_csv(path: Path, leave_out: Collection[Path]) -> list[Path]:
    try:
        return workbook_files(path, leave_out) if text_files(path, leave_out) else []
    except OSError:
        # It is no folder, or `load` will say what is wrong with it.
        return []


def _is_named_for_a_missing_table(workbook: Path, texts: Sequence[Path]) -> bool:
    return any(
        schema.is_called(workbook.stem) and not any(schema.is_called(text.stem) for text in texts)
        for schema in (*SCHEMAS, *MODELLING_TABLES, HISTORY, RATES)
    )


def _unread_warnings(unread: Sequence[Path], reason: str) -> list[str]:
    """Name the workbooks that were not read. Nobody expects results to be."""
    names = [f"'{path.name}'" for path in unread if not holds_results(path)]
    verb = "was" if len(names) == 1 else "were"
    return [f"{listing(names)} {verb} not read, as {reason}."] if names else []


def _unused_warnings(mappings: Sequence[Path]) -> list[str]:
    return [
        f"'{path.name}' is a Mapping, and was not used. One is used if it is called Mapping and "
        "no ranges are given, or if --mapping (mapping= in Python) names it."
        for path in mappings
    ]
