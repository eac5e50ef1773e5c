"""Loading the Mapping that counts: the user's own, or the best that the guessers propose."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from transcenter.errors import InputError
from transcenter.model.schema import SCENARIOS, SETTINGS
from transcenter.reading.attempt import Attempt, Proposal, attempt
from transcenter.reading.grid import Book
from transcenter.reading.load.ledger import Ledger
from transcenter.reading.load.settings import load_settings
from transcenter.reading.mapping.rows import MappingRow
from transcenter.reading.propose.candidates import Candidates
from transcenter.reading.propose.findings import Findings
from transcenter.reading.propose.ranking import best_attempt
from transcenter.reading.propose.signs import add_solver_signs, honour_signs
from transcenter.reading.propose.tables.layout import grids_called
from transcenter.reading.propose.tables.settings import settings_elsewhere, settings_table_rows
from transcenter.reading.request import Request
from transcenter.reading.vocabulary.sheets import sheets_of_data


def own_attempt(book: Book, mapping: Sequence[MappingRow], request: Request) -> Attempt:
    """Load the user's Mapping. Only the tables Settings and Scenarios are read besides."""
    findings = _side_tables(book)
    rows = settings_table_rows(book, findings)
    ledger = Ledger()
    settings = load_settings(book, [*rows, *mapping], request, ledger)
    proposal = Proposal(mapping, "mapping", sheets_of_data(book), findings)
    return attempt(book, proposal, settings, ledger, places_only=request.places_only)


def guessed_attempt(book: Book, request: Request) -> Attempt:
    """Load the best proposal. Raises `InputError` if the request itself is at fault."""
    best = _best_guess(book, request)
    is_free = best.proposal.read_by != "ranges" and not request.places_only
    if best.is_sound or not (is_free and book.solver_models and book.workbook.formulas is None):
        return best
    return _by_solvers_ranges(book, request, best) or best


def _by_solvers_ranges(book: Book, request: Request, failed: Attempt) -> Attempt | None:
    """Where labels fail and there are no formulas, Solver's model may show what is what."""
    from transcenter.reading.solver_sheet.unlabelled import solver_request

    sheet = request.sheet and book.find(request.sheet)
    needs_plan = any(fault.cell for fault in failed.ledger.faults)
    models = (model for model in book.solver_models if sheet in (None, model.sheet))
    requests = (solver_request(book, model, request, needs_plan=needs_plan) for model in models)
    try:
        attempts = [_best_guess(book, derived) for derived in requests if derived]
    except InputError:
        return None
    return attempts[0] if len(attempts) == 1 and attempts[0].is_sound else None


def _best_guess(book: Book, request: Request) -> Attempt:
    findings = _side_tables(book)
    rows = settings_table_rows(book, findings)
    adopted = settings_elsewhere(book, rows, findings)
    ledger = Ledger(list(findings.faults), list(findings.warnings))
    settings = load_settings(book, [*rows, *adopted], request, ledger)
    candidates = Candidates(book, request, settings, findings, adopted)
    load = partial(attempt, book, settings=settings, before=ledger, places_only=request.places_only)
    best = best_attempt(candidates, load)
    return best if request.places_only else _with_signs(book, best, request)


def _side_tables(book: Book) -> Findings:
    """Return findings that account for the two tables which no Mapping needs to name."""
    grids = (grid for table in (SETTINGS, SCENARIOS) for grid in grids_called(book, table))
    return Findings(harmless=[grid.area(range(grid.height), range(grid.width)) for grid in grids])


def _with_signs(book: Book, best: Attempt, request: Request) -> Attempt:
    """The signs on a user's sheet may ask that all supply be shipped, which is a setting."""
    network, proposal = best.loaded.network, best.proposal
    if network is None or not best.is_sound:
        return best
    add_solver_signs(book, proposal.sketch, proposal.findings)
    may_allow = request.settings.get("allow_shortage") is not False
    is_chosen = proposal.read_by == "ranges"
    reason = honour_signs(
        proposal.sketch, network, best.ledger, may_allow=may_allow, is_chosen=is_chosen
    )
    if not reason or network.settings.allow_shortage:
        return best
    row = MappingRow(SETTINGS.label, "Allow shortage", "yes", reason=reason)
    return replace(
        best,
        proposal=replace(proposal, rows=[*proposal.rows, row]),
        loaded=replace(best.loaded, network=network.with_settings(allow_shortage=True)),
    )
