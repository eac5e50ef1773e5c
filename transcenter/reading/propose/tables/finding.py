"""Finding a table on a sheet: its header row, the rows below it, and any periods across."""

from collections.abc import Sequence, Set
from dataclasses import replace

import numpy as np

from transcenter._util.words import listing, words_of
from transcenter.model.columns import Schema
from transcenter.model.schema import CONSUMERS, SUPPLIERS
from transcenter.reading import grid as kind
from transcenter.reading.assembly.totals import is_total
from transcenter.reading.grid import Grid
from transcenter.reading.load.period_names import time_unit_of
from transcenter.reading.mapping.rows import PLACE_TABLES
from transcenter.reading.propose.extent import rows_below
from transcenter.reading.propose.findings import USE_MAPPING, Findings
from transcenter.reading.propose.tables.addresses import with_address, with_towns_named_apart
from transcenter.reading.propose.tables.column_choice import (
    END_KEYS,
    find_columns,
    headed_columns,
    refuse_second_column,
    take_vague_columns,
)
from transcenter.reading.propose.tables.table import SheetTable
from transcenter.reading.propose.tables.unread_columns import account_for_columns
from transcenter.reading.vocabulary.headers import header_of
from transcenter.reading.vocabulary.periods import period_in_header

_HEADER_SEARCH_ROWS = 30


def header_row(grid: Grid, schema: Schema) -> int | None:
    """The first row with the most of the schema's headers, required ones counting most."""
    best, best_score = None, 0
    for row in np.flatnonzero(grid.filled.any(axis=1))[:_HEADER_SEARCH_ROWS].tolist():
        texts = _texts(grid, row)
        headers = [header_of(text, schema) for text in texts]
        found = {header.column for header in headers if header.column}
        # A lone x is a tick.
        found = {each for each in found if each.key != "x" or any(o.key == "y" for o in found)}
        # A title such as Warehouses is a header too, but a poorer one than Name.
        score = sum(4 if each.required else 2 for each in found)
        score += any(words_of(text) == "name" for text in texts)
        if score > best_score and (grid.kinds[row] == kind.NUMBER).sum() < 2 * len(found):
            best, best_score = row, score
    return best


def _texts(grid: Grid, row: int) -> list[str]:
    return [grid.text(row, i) for i in headed_columns(grid, row)[:200]]


def has_required_headers(grid: Grid, schema: Schema) -> bool:
    row = header_row(grid, schema)
    found = {header_of(text, schema).column for text in ([] if row is None else _texts(grid, row))}
    return all(spec in found for spec in schema.columns if spec.required)


def read_table(
    grid: Grid,
    schema: Schema,
    findings: Findings,
    places: Set[str] = frozenset(),
    *,
    may_weigh: bool = False,
) -> SheetTable | None:
    """None if the table has no rows, or lacks a required column.

    `places` has the keys of the known names, by which From and To are told from their cities.
    With `may_weigh`, a consumer's Volume or Weight may stand for its Demand.
    """
    table = find_table(grid, schema, findings, places, may_weigh=may_weigh)
    return table and accounted(table, findings)


def find_table(
    grid: Grid,
    schema: Schema,
    findings: Findings,
    places: Set[str] = frozenset(),
    *,
    may_weigh: bool = False,
) -> SheetTable | None:
    """Return the table with the columns that were found, or None if it has no header row."""
    if not grid.filled.any():
        return None
    header = header_row(grid, schema)
    if header is None:
        wanted = listing([spec.label for spec in schema.columns if spec.required])
        row, column = np.argwhere(grid.filled)[0]
        message = f"The {schema.label} table needs a header row with {wanted}."
        findings.faults.append(grid.fault(message, row, column))
        return None
    table = _with_period_columns(find_columns(grid, schema, header, findings), findings)
    take_vague_columns(table, findings, may_weigh=may_weigh and schema is CONSUMERS)
    rows = rows_below(grid, header, [*table.columns.values(), *table.period_columns])
    table = replace(table, rows=_without_footnotes(table, rows[len(table.unit_rows) :], findings))
    for key in END_KEYS:
        table = matched(table, key, places)
        _refuse_rivals(table, key, places, findings)
    return table


def accounted(table: SheetTable, findings: Findings) -> SheetTable | None:
    """Judge the other columns. Return None if the table has no rows, or lacks a required column."""
    grid, schema, header, columns = table.grid, table.schema, table.header, table.columns
    # A table of places that needs no quantity has a schema of its own, with the same label.
    if any(schema.label == own.label for own in PLACE_TABLES) and "name" in columns:
        table = with_towns_named_apart(with_address(table))
    account_for_columns(table, findings)
    missing = [spec.label for spec in schema.columns if spec.required and spec.key not in columns]
    if missing:
        message = (
            f"The {schema.label} table has no {listing(missing, conjunction='or')} column. "
            f"To say where that is, {USE_MAPPING}."
        )
        findings.faults.append(grid.fault(message, header, min(columns.values(), default=0)))
    if missing or not table.rows:
        return None
    area = grid.area([header, table.rows[-1]], table.read_columns)
    findings.sources.append(table.source(area))
    return table


def _with_period_columns(table: SheetTable, findings: Findings) -> SheetTable:
    """On a sheet named for them, Jan, Feb and Mar may stand in place of Supply or Demand."""
    grid, key = table.grid, {SUPPLIERS: "supply", CONSUMERS: "demand"}.get(table.schema)
    if not key or table.columns.keys() & {key, "period"} or not table.schema.is_called(grid.name):
        return table
    headers = grid.labels_across(table.header, range(grid.width)).names
    across = [i for i, text in enumerate(headers) if period_in_header(text)]
    if len(across) < 2:
        return table
    message = (
        f"The columns from '{headers[across[0]]}' to '{headers[across[-1]]}' were read as the "
        f"{table.schema[key].label} in {len(across):,} periods, with 0 for an empty cell."
    )
    findings.warnings.append(grid.fault(message, table.header, across[0]))
    _refuse_odd_periods(table, headers, across, findings)
    return replace(table, columns=table.columns | {key: across[0]}, period_columns=across)


def _refuse_odd_periods(
    table: SheetTable, headers: Sequence[str], across: list[int], findings: Findings
) -> None:
    """Refuse a column among the periods that is unlike the first, or is no period."""
    grid = table.grid
    # Q1 after three months is their sum, and all are converted as the first is.
    forms = [
        (time_unit_of(period_in_header(headers[i])), [grid.text(row, i) for row in table.unit_rows])
        for i in across
    ]
    for i in [i for i, form in zip(across, forms, strict=True) if form != forms[0]][:1]:
        message = (
            f"'{headers[i]}' differs from '{headers[across[0]]}' in length or unit. "
            "If it is a sum, start its header with 'Note'."
        )
        findings.faults.append(grid.fault(message, table.header, i))
    # A month amid them that is not understood would be a period lost.
    has_numbers = np.any(grid.kinds[table.header + 1 :] == kind.NUMBER, axis=0)
    for i in range(across[0], across[-1]):
        if has_numbers[i] and i not in across and not is_total(headers[i]):
            message = f"'{headers[i]}' stands among the periods, but is none. Correct or move it."
            findings.faults.append(grid.fault(message, table.header, i))


def matched(table: SheetTable, key: str, known: Set[str]) -> SheetTable:
    """With whichever of its columns for `key` holds the most of the `known` names."""
    if not (others := table.alternatives.get(key)):
        return table
    own = [table.columns[key]] if key in table.columns else []
    shared = {i: len(table.texts(i).keys & known) for i in (*own, *others)}
    best = max(shared, key=shared.__getitem__)
    if not shared[best]:
        return table
    alternatives = {**table.alternatives, key: [i for i in shared if i != best]}
    return replace(table, columns=table.columns | {key: best}, alternatives=alternatives)


def _refuse_rivals(table: SheetTable, key: str, places: Set[str], findings: Findings) -> None:
    """Two columns that give the same places for different rows cannot both be the lanes' ends."""
    for other in table.alternatives.get(key, ()):
        own, rival = table.texts(table.columns[key]), table.texts(other)
        if own.keys & rival.keys and rival.keys <= places and own.names != rival.names:
            refuse_second_column(table, table.schema[key], table.columns[key], other, findings)


def _without_footnotes(table: SheetTable, rows: list[int], findings: Findings) -> list[int]:
    """Drop lone texts set off below the table."""
    if sum(spec.required for spec in table.schema.columns) < 2 or not table.columns:
        return rows
    grid, (first, *others) = table.grid, sorted(table.columns.values())
    for i in range(len(rows) - 1, 0, -1):
        row = rows[i]
        if grid.filled[row, others].any() or grid.kinds[row, first] != kind.TEXT:
            break
        if row - rows[i - 1] > 1:
            message = "This text below the table was taken as a note."
            findings.warnings.append(grid.fault(message, row, first))
            return _without_footnotes(table, rows[:i], findings)
    return rows
