"""One task on an open workbook: read it, do the work, write the results back."""

import io
import pickle
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from transcenter._util.words import count
from transcenter.errors import Fault, TranscenterError
from transcenter.excel import application
from transcenter.excel.filling import PlanFilling
from transcenter.excel.mapping_sheet import SET_ASIDE
from transcenter.excel.model_sheet import chosen_sheet
from transcenter.excel.native import native_for
from transcenter.excel.open_workbook import read_native
from transcenter.excel.result_sheets import ResultSheets
from transcenter.model.settings import SPECS, Settings
from transcenter.reading.request import Reading, Request
from transcenter.report.layout.stamp import digest
from transcenter.run import ProgressCallback
from transcenter.sheets.cells import Workbook
from transcenter.tasks.check import may_need_mapping
from transcenter.tasks.dispatch import perform
from transcenter.tasks.outcome import Exit
from transcenter.tasks.reading import needs_only_places, read_for

RIBBON_DEFAULTS = {"results": "standard"}
MAPPING_OFFER = (
    "If the data is right and was misunderstood, press Map columns to say what it means."
)
MAPPING_WINS = (
    "The ranges are stored, but were not used: the sheet Mapping wins over them. "
    f"To solve by the ranges, {SET_ASIDE}, and press Solve."
)


def run_task(
    task: str,
    book: Any,
    choices: Mapping[str, str],
    progress: ProgressCallback,
    filling: PlanFilling | None = None,
    *,
    has_new_ranges: bool = False,
) -> str:
    """Return what the user must be told, if anything. A failure leaves no result of `task`.

    With `filling`, a plan for a Solver model goes into its cells, for the caller to settle.
    """
    native = native_for(book)
    sheets = ResultSheets(native, progress)
    sheets.refuse_protected()
    inputs: Callable[[str], str] = _unreadable
    try:
        try:
            application.bring_up_to_date(native.app)
            workbook = read_native(native, sheets.marked, progress)
            sheet = chosen_sheet(native, workbook, sheets.marked)
            request = Request(sheet=sheet, default_settings=RIBBON_DEFAULTS)
            readings = _WorkbookReadings(workbook, request)
            reading, inputs = readings.for_task(task)[0], readings.digest
            # Faults are shown on the sheet of Check inputs, which links to their cells.
            shown = "check" if reading.faults else task
            reading = replace(reading, result_sheets=sheets.ours)
            outcome = perform(shown, with_choices(reading, choices), progress)
            pages = [page for page in outcome.pages() if not page.is_input]
        finally:
            if native.is_asynchronous:
                # The user may have renamed, added or deleted sheets meanwhile.
                native = native_for(book)
                sheets = ResultSheets(native, progress)
    except Exception as error:
        with application.held_still(native.app):
            _withdraw(task, sheets, inputs, error)
        raise
    with application.held_still(native.app):
        try:
            if shown != task:
                sheets.withdraw(task, f"The last run failed. {_about(reading.faults)}")
            sheets.write(shown, inputs(shown), pages, has_plan=outcome.exit is not Exit.NO_PLAN)
            sheets.flag_outdated(inputs)
        except Exception as error:
            _withdraw(task, sheets, inputs, error)
            raise
        unfilled = filling.fill(native, reading, outcome) if filling else ""
    failure = "" if outcome.exit is Exit.DONE else outcome.message
    # The remarks go first, as a long message is cut.
    messages = [unfilled, *sheets.remarks(), _about(reading.faults) if reading.faults else failure]
    if has_new_ranges and reading.read_by == "mapping":
        messages.insert(0, MAPPING_WINS)
    if may_need_mapping(reading) and "Map columns" not in messages[-1]:
        messages.append(MAPPING_OFFER)
    return "\n\n".join(filter(None, messages))


class _WorkbookReadings:
    """Tasks read different parts of a workbook, and a result is current if its own part is."""

    def __init__(self, workbook: Workbook, request: Request) -> None:
        self._workbook, self._request = workbook, request
        self._found: dict[bool, tuple[Reading, str]] = {}

    def for_task(self, task: str) -> tuple[Reading, str]:
        """With its digest."""
        if (part := needs_only_places(task)) not in self._found:
            reading = read_for(task, self._workbook, self._request)
            self._found[part] = reading, _digest_of(reading)
        return self._found[part]

    def digest(self, task: str) -> str:
        return self.for_task(task)[1]


def _unreadable(task: str) -> str:
    return "unreadable"


def _withdraw(
    task: str, sheets: ResultSheets, inputs: Callable[[str], str], error: Exception
) -> None:
    """What else the user must know goes into the notes of `error`."""
    reason = f" {error}" if isinstance(error, TranscenterError) else ""
    try:
        sheets.withdraw(task, f"The last run failed.{reason}")
        sheets.flag_outdated(inputs)
    except Exception:
        error.add_note("The result sheets may be out of date or incomplete.")
    for remark in sheets.copies_kept():
        error.add_note(remark)


def with_choices(reading: Reading, choices: Mapping[str, str]) -> Reading:
    """A drop-down wins over the Settings table, as a flag does, and the results say that it did."""
    if (network := reading.network) is None:
        return reading
    chosen = {setting: value for setting, value in choices.items() if value}
    defaults = Settings().overridden(**RIBBON_DEFAULTS)
    overruled = [
        f"The ribbon's {SPECS[setting].label}, {value}, was used in place of the Settings "
        f"table's {written}."
        for setting, value in chosen.items()
        if (written := getattr(network.settings, setting))
        not in (getattr(defaults, setting), value)
    ]
    network = replace(network.with_settings(**chosen), warnings=(*network.warnings, *overruled))
    return replace(reading, network=network, warnings=(*reading.warnings, *map(Fault, overruled)))


def _digest_of(reading: Reading) -> str:
    """Of what was read, so that an edit to a title or a side calculation changes nothing."""
    data = io.BytesIO()
    pickler = pickle.Pickler(data)
    # Or equal inputs would differ by which of their objects happen to be shared.
    pickler.fast = True
    problem = _without_plan(reading) if reading.model else reading.network
    today = reading.current_plan, reading.study.history
    pickler.dump((problem, today, reading.scenarios, reading.faults))
    return digest(data.getvalue())


def _without_plan(reading: Reading) -> tuple[object, ...]:
    """What filling the changing cells leaves the same. The network's lanes can depend on them."""
    model, settings = reading.model, reading.require_network().settings
    assert model
    cells, objective = model.cells, (model.goal, model.coefficients, model.constant)
    bounds = cells.lower, cells.upper, cells.integer
    return cells.labels, bounds, objective, model.constraints, settings


def _about(faults: Sequence[Fault]) -> str:
    if len(faults) == 1:
        return str(faults[0])
    return f"The inputs have {count(len(faults), 'fault')}, now listed with links. {faults[0]}"
