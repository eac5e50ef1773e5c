"""The one way in: find a Mapping for the cells, load it, and gather what there is to say."""

from dataclasses import replace

from transcenter._util.memory import collector_paused
from transcenter.errors import Fault, InputError
from transcenter.reading.choosing import guessed_attempt, own_attempt
from transcenter.reading.grid import Book
from transcenter.reading.mapping.table import mapping_in, mapping_sheet
from transcenter.reading.propose.findings import Findings
from transcenter.reading.read_cells import read_cells
from transcenter.reading.request import Reading, Request
from transcenter.reading.scenarios import read_scenarios
from transcenter.reading.solver_sheet.stored import deleted_models
from transcenter.sheets.cells import Workbook


@collector_paused()
def read_workbook(workbook: Workbook, request: Request | None = None) -> Reading:
    """Read the problem. Faults in the cells are returned together, never raised."""
    request, book = request or Request(), Book(workbook)
    if request.places_only:
        return _read(book, request)
    reading = _read_beside_a_model(book, request) if book.solver_models else _read(book, request)
    asked = reading.network.settings.read_by if reading.network else request.settings.get("read_by")
    if not (book.solver_models or deleted_models(workbook) or asked == "solver-model"):
        return reading
    from transcenter.reading.solver_sheet.choice import choose

    return choose(book, request, reading)


def _read_beside_a_model(book: Book, request: Request) -> Reading:
    """A stored model says all that is needed, so no failure of the guessers may stop it."""
    try:
        return _read(book, request)
    except Exception as error:
        if book.workbook.formulas is None:
            raise
        fault = Fault(f"The labels could not be read ({error!r}).")
        return Reading(None, faults=(fault,), read_by="labels")


def _read(book: Book, request: Request) -> Reading:
    """Read by a Mapping that is passed in, else by range flags, the workbook's own, or a guess."""
    warnings = [Fault(text) for text in book.workbook.warnings]
    read_by = "ranges" if request.has_ranges else "mapping" if mapping_sheet(book) else "tables"
    try:
        own = request.mapping
        if own is None and read_by == "mapping":
            own = mapping_in(book)
        best = guessed_attempt(book, request) if own is None else own_attempt(book, own, request)
    except InputError as error:
        return Reading(None, faults=error.faults, warnings=tuple(warnings), read_by=read_by)
    proposal, ledger = best.proposal, best.ledger
    of_scenarios = Findings()
    scenarios = read_scenarios(book, of_scenarios)
    sources = ledger.sources if proposal.read_by == "mapping" else []
    sources = [*sources, *proposal.findings.sources]
    # Scenarios are about lanes, so their faults do not count for places alone.
    if not request.places_only:
        ledger.faults += of_scenarios.faults
        ledger.warnings += of_scenarios.warnings
        sources += of_scenarios.sources
    reading = Reading(
        None,
        tuple(dict.fromkeys(sources)),
        tuple(dict.fromkeys(ledger.faults)),
        tuple(dict.fromkeys((*warnings, *ledger.warnings))),
        read_by=proposal.read_by,
    )
    if best.loaded.network is None or reading.faults:
        return reading
    # A user's own sheet, and the places alone, are copied as our tables.
    is_copied = proposal.read_by in ("tables", "mapping") and not request.places_only
    return replace(
        reading,
        network=replace(best.loaded.network, warnings=tuple(map(str, reading.warnings))),
        current_plan=best.loaded.current_plan,
        scenarios=scenarios,
        labels=ledger.labels,
        computed_legs=best.loaded.computed_legs,
        study=best.loaded.study,
        cells=read_cells(book, proposal.rows) if is_copied else None,
    )
