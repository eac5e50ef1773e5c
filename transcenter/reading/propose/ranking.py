"""Trying the ways in which a workbook may be meant, and choosing among them."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace

from transcenter._util.words import listing
from transcenter.errors import Fault
from transcenter.model.history import HISTORY
from transcenter.model.schema import LANES
from transcenter.reading.assembly.draft import Role
from transcenter.reading.attempt import Attempt, Proposal
from transcenter.reading.grid import Grid
from transcenter.reading.mapping.rows import MappingRow
from transcenter.reading.propose.candidates import Candidates
from transcenter.reading.propose.findings import USE_MAPPING, as_alternative
from transcenter.reading.propose.ranges.selection import selection
from transcenter.reading.propose.tables.history_columns import missing_history_column
from transcenter.reading.propose.tables.layout import grids_called, has_place_tables
from transcenter.reading.propose.tables.recognition import place_sheets
from transcenter.reading.unused import covered
from transcenter.reading.vocabulary.sheets import is_costs_name, is_set_aside

_NO_PLACES = (
    "No consumers were found: a table headed Name, Demand, and Latitude and Longitude or X and Y. "
    f"To say where they are, {USE_MAPPING}."
)
_Try = Callable[[Proposal], Attempt]


def best_attempt(candidates: Candidates, attempt: _Try) -> Attempt:
    """Return the best reading. If another is as good and differs, a warning names both."""
    attempts = list(_attempts(candidates, attempt))
    best = max(attempts, key=rank)
    for other in attempts:
        if other is not best and other.is_sound and rank(other) == rank(best):
            _show_tie(best, other)
    has_nothing = not (best.proposal.sketch.lanes or best.proposal.sketch.places_of(Role.CONSUMER))
    if candidates.request.places_only and has_nothing and best.proposal.read_by == "labels":
        best.ledger.faults[:] = [Fault(_NO_PLACES)]
    if not (best.is_sound or best.proposal.sketch.places_of(Role.CONSUMER)):
        # The sheet that was meant to give the demand is the likeliest cause.
        histories = grids_called(candidates.book, HISTORY)
        best.ledger.faults[:0] = filter(None, map(missing_history_column, histories))
    return best


def rank(attempt: Attempt) -> tuple[bool, int, int]:
    """Return how good a reading is. Of equals, the one that was tried first is taken.

    One without faults comes first. Next is the one that has more of suppliers, consumers and lanes,
    and then the one that uses more of the filled cells.
    """
    sketch = attempt.proposal.sketch
    parts = sketch.places_of(Role.SUPPLIER), sketch.places_of(Role.CONSUMER), sketch.lanes
    essentials = len(parts) if attempt.is_sound else sum(map(bool, parts))
    cells = sum(int((each.mapped & each.grid.filled).sum()) for each in attempt.accounts)
    return attempt.is_sound, essentials, cells


def _attempts(candidates: Candidates, attempt: _Try) -> Iterator[Attempt]:
    """Yield each reading that is worth trying, the most explicit first."""
    book, request = candidates.book, candidates.request
    chosen = selection(book, request)
    if chosen:
        yield attempt(candidates.by_ranges(chosen))
        return
    places = candidates.by_places_alone() if request.places_only else None
    if places:
        yield attempt(places)
    elif request.sheet is None and has_place_tables(book):
        yield from _of_tables(candidates, {}, attempt)
    else:
        found = place_sheets(book, candidates.sheets) if len(candidates.sheets) > 1 else None
        tabled = list(_of_tables(candidates, found, attempt)) if found else []
        lines = (found or {}).get(Role.CONSUMER)
        if lines and is_set_aside(book, lines.name) and not any(map(_leaves_nothing, tabled)):
            # A sheet about the past gives the demand only if no other does.
            without_lines = attempt(candidates.by_labels_without(lines))
            if without_lines.is_sound:
                yield from (*_of_labels(candidates, attempt), without_lines)
                return
            if HISTORY.is_called(lines.name) or any(each.is_sound for each in tabled):
                yield from tabled
                return
        yield from tabled
        if any(map(_leaves_nothing, tabled)):
            return
        if not (tabled and candidates.has_sure_coordinates(tabled[0].proposal)):
            yield from _of_labels(candidates, attempt)
        elif not tabled[0].is_sound:
            # To the search, coordinates may look like costs.
            searched = _of_labels(candidates, attempt)
            yield from (e for e in searched if e.is_sound and not _has_costs_in(e, tabled[0]))


def _has_costs_in(searched: Attempt, tabled: Attempt) -> bool:
    """Return whether a matrix of `searched` lies in the columns of the other's tables."""
    windows = [matrix.window for matrix in searched.proposal.sketch.matrices]
    return any((covered(each.grid, windows) & each.mapped).any() for each in tabled.accounts)


def _leaves_nothing(attempt: Attempt) -> bool:
    return attempt.is_sound and not attempt.unused


def _of_tables(
    candidates: Candidates, found: Mapping[Role, Grid], attempt: _Try
) -> Iterator[Attempt]:
    """The places are in tables. The costs may be laid out more freely than in theirs."""
    tabled = attempt(candidates.by_tables(found))
    if tabled.proposal.sketch.shipments and not tabled.is_sound:
        tabled = _without_shipments(
            tabled, attempt(candidates.by_tables(found, with_shipments=False))
        )
    yield tabled
    sketch = tabled.proposal.sketch
    has_named_lanes = sketch.lanes and any(grids_called(candidates.book, t) for t in (LANES, None))
    is_costless = not (has_named_lanes or candidates.has_costs_by_distance(sketch))
    matrix_sheets = {matrix.window.grid.name for matrix in sketch.matrices}
    is_free_form = any(
        fault.sheet in matrix_sheets or is_costs_name(fault.sheet) for fault in tabled.ledger.faults
    )
    if not (is_free_form or (is_costless and not _leaves_nothing(tabled))):
        return
    searched = candidates.by_tables_and_labels(found)
    if searched:
        yield attempt(searched)
    elif is_costless and not sketch.lanes and not found:
        # Sheets called Plants and Customers may each hold a leg with its margin.
        yield attempt(replace(candidates.by_labels(), read_by="tables"))


def _without_shipments(whole: Attempt, rest: Attempt) -> Attempt:
    """A sheet called History may be the user's own, and is then no reason to refuse the rest."""
    if not rest.is_sound:
        return whole
    fault = whole.ledger.faults[0]
    rest.ledger.warnings.append(replace(fault, message=f"History is not used. {fault.message}"))
    return rest


def _of_labels(candidates: Candidates, attempt: _Try) -> Iterator[Attempt]:
    """Two variations are tried only if the plain search fails, and count only if they succeed."""
    plain = attempt(candidates.by_labels())
    yield plain
    if not plain.is_sound:
        variations = candidates.by_labels_without_shipments(), candidates.by_labels_on_the_right()
        yield from (each for each in map(attempt, filter(None, variations)) if each.is_sound)


def _show_tie(best: Attempt, other: Attempt) -> None:
    own, theirs = _differing(best, other), _differing(other, best)
    if not (own or theirs):
        return
    best.proposal.findings.rivals += map(as_alternative, theirs)
    message = (
        f"Two readings fit equally well. The one taken has {_described(own)}, and the other has "
        f"{_described(theirs)}. To choose, {USE_MAPPING}."
    )
    best.ledger.warnings.append(Fault(message))


def _differing(one: Attempt, other: Attempt) -> list[MappingRow]:
    """Return the rows of figures in `one` whose table and column `other` does not have at all."""
    known = {_subject(row) for row in other.proposal.rows}
    rows = (row for row in one.proposal.rows if row.column != "Name" and row.value != "unlimited")
    return [row for row in rows if _subject(row) not in known]


def _subject(row: MappingRow) -> tuple[str, str]:
    return row.table, row.column.partition(" (")[0]


def _described(rows: Sequence[MappingRow]) -> str:
    texts = [f"the {row.column} of {row.table.lower()} as {row.value[:40]}" for row in rows]
    return listing(texts, 3) or "nothing more"
