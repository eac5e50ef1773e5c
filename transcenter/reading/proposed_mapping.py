"""The guessers' proposal as a whole Mapping, for the user to correct and to keep."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from transcenter.errors import Fault
from transcenter.model.names import key_of
from transcenter.model.schema import CONSUMERS, LANES, SCENARIOS, SETTINGS, SUPPLIERS
from transcenter.reading import grid as kind
from transcenter.reading.assembly.draft import Role
from transcenter.reading.attempt import Attempt, account_for
from transcenter.reading.choosing import guessed_attempt, own_attempt
from transcenter.reading.grid import Book, Grid, texts_of
from transcenter.reading.mapping.notation import Headed, Ranges, Term
from transcenter.reading.mapping.rows import CHECK, MappingRow
from transcenter.reading.propose.by_headers import by_headers
from transcenter.reading.propose.findings import USE_MAPPING
from transcenter.reading.propose.leftovers import ignored_row, open_rows
from transcenter.reading.request import Request
from transcenter.reading.unused import blocks_of
from transcenter.reading.vocabulary.sheets import sheets_of_data
from transcenter.sheets.addresses import parse_area
from transcenter.sheets.cells import Area, Workbook

# Bounds on what is listed for one sheet.
_MOST_BLOCKS, _MOST_HEADERS = 40, 60
_OTHER_WAYS = {
    CONSUMERS: "A list of shipments goes under the Table History instead.",
    LANES: "A freight tariff goes under the Table Rates instead.",
}


@dataclass(frozen=True)
class ProposedMapping:
    # First the rows in use, then those that wait for a table, then those under ignore.
    rows: tuple[MappingRow, ...]
    # What kept the proposal from being read as a network, if anything did.
    faults: tuple[Fault, ...]
    # Every column of the data that has a header, written as Sheet[Header].
    columns: tuple[str, ...]


def propose_mapping(workbook: Workbook, request: Request | None = None) -> ProposedMapping:
    """Return what the guessers make of the cells. A Mapping that is already there has no say.

    Raises `InputError` if the request names a sheet or a range that is not there.
    """
    book, request = Book(workbook), request or Request()
    best = guessed_attempt(book, request)
    if not (best.is_sound or best.proposal.sketch.lanes or request.places_only):
        # An export of consumers alone is all that locate needs.
        of_places = guessed_attempt(book, replace(request, places_only=True))
        best = of_places if of_places.is_sound and not best.proposal.rows else best
    grids = [book.grid(name) for name in sheets_of_data(book)]
    unknown, ignored = _rows_for_the_rest(best, grids)
    rows = [*best.proposal.rows, *best.proposal.findings.rivals, *_missing_rows(best)]
    rows += [*_with_doubts(unknown, _doubts(book, best, request)), *ignored]
    return ProposedMapping(
        tuple(by_headers(book, row) for row in rows),
        tuple(map(_without_advice_to_map, dict.fromkeys(best.ledger.faults))),
        tuple(column for grid in grids for column in _headed_columns(grid)),
    )


def _without_advice_to_map(fault: Fault) -> Fault:
    """That advice has just been taken."""
    sentences = re.split(r"(?<=[.?]) ", fault.message)
    kept = [sentence for sentence in sentences if USE_MAPPING not in sentence]
    return replace(fault, message=" ".join(kept)) if kept else fault


def _missing_rows(best: Attempt) -> Iterator[MappingRow]:
    """Yield an unfinished row for each of the three figures that every problem needs."""
    if best.is_sound:
        return
    sketch = best.proposal.sketch
    needed = (
        (SUPPLIERS, "Supply", "Name", sketch.places_of(Role.SUPPLIER)),
        (CONSUMERS, "Demand", "Name", sketch.places_of(Role.CONSUMER)),
        (LANES, "Cost", "From and To", sketch.lanes),
    )
    for table, column, keys, found in needed:
        if not found:
            reason = (
                f"Not found. Fill in Value with its {keys}, or use a row below and delete this one."
            )
            if table in _OTHER_WAYS:
                reason += f" {_OTHER_WAYS[table]}"
            yield MappingRow(table.label, column, reason=reason)


def _rows_for_the_rest(
    best: Attempt, grids: list[Grid]
) -> tuple[list[tuple[MappingRow, Area]], list[MappingRow]]:
    """Return rows for the numbers that were not understood, and for those that are no input."""
    names = set[str]().union(*map(_names_down, grids))
    unknown: list[tuple[MappingRow, Area]] = []
    ignored: list[MappingRow] = []
    for grid in grids:
        if SETTINGS.is_called(grid.name) or SCENARIOS.is_called(grid.name):
            continue
        account = account_for(grid, best.proposal, best.ledger)
        # A guess that was refused is no judge of what can be ignored.
        is_ignored = account.harmless & ~account.mentioned & ~account.mapped & best.is_sound
        is_open = ~(account.mapped | is_ignored)
        for block in blocks_of(grid, is_open)[:_MOST_BLOCKS]:
            unknown += open_rows(block, names)
        ignored += map(ignored_row, blocks_of(grid, is_ignored)[:_MOST_BLOCKS])
    return unknown, ignored


def _doubts(book: Book, best: Attempt, request: Request) -> list[Fault]:
    """Return the faults that the loader would not find again in the proposal's rows alone."""
    findings = best.proposal.findings
    if best.is_sound or not findings.currencies:
        return findings.faults
    # A column of currencies is known only to the guessers, but it is the loader that objects.
    again = set(own_attempt(book, best.proposal.rows, request).ledger.faults)
    return [*findings.faults, *(fault for fault in best.ledger.faults if fault not in again)]


def _with_doubts(unknown: list[tuple[MappingRow, Area]], doubts: list[Fault]) -> list[MappingRow]:
    """Put each doubt under "check", so that no saved Mapping passes over it."""
    rows = [row for row, _ in unknown]
    for fault in _one_of_each_kind(doubts):
        area = parse_area(fault.cell, fault.sheet)
        reason = _without_advice_to_map(fault).message
        own = [i for i, (_, cells) in enumerate(unknown) if area and cells.overlaps(area)]
        for i in own:
            rows[i] = replace(rows[i], table=CHECK, reason=reason)
        if area and not own:
            rows.append(MappingRow(CHECK, value=str(Term(Ranges((area,)))), reason=reason))
        elif fault.sheet and not own:
            rows.append(MappingRow(CHECK, reason=str(replace(fault, message=reason))))
    return sorted(rows, key=lambda row: not row.table)


def _one_of_each_kind(faults: list[Fault]) -> list[Fault]:
    """Keep the first of the faults in a column that differ only in their names and numbers."""
    firsts: dict[tuple[str, str], Fault] = {}
    for fault in faults:
        wording = re.sub(r"'[^']*'|\d+", "", f"{fault.cell} {fault.message}")
        firsts.setdefault((fault.sheet, wording), fault)
    return list(firsts.values())


def _names_down(grid: Grid) -> set[str]:
    """Return the keys of the texts that stand in rows of numbers, where names do."""
    is_name = (grid.kinds == kind.TEXT) & (grid.kinds == kind.NUMBER).any(axis=1, keepdims=True)
    return set(map(key_of, texts_of(list(set(grid.cells[is_name].tolist())))))


def _headed_columns(grid: Grid) -> list[str]:
    """Take for the header the first of the top rows that has the most texts."""
    counts = (grid.kinds[:30] == kind.TEXT).sum(axis=1)
    row = int(counts.argmax())
    columns = np.flatnonzero(grid.kinds[row] == kind.TEXT)[:_MOST_HEADERS].tolist()
    return [str(Term(Headed(grid.name, grid.text(row, column)))) for column in columns]
