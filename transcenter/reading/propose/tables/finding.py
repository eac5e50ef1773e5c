"""Finding a table on a sheet: its header, its rows, and which column is which."""

from collections.abc import Sequence, Set
from dataclasses import replace

import numpy as np

from transcenter._util.words import listing, words_of
from transcenter.model.columns import ColumnSpec, Schema
from transcenter.model.modelling_tables import GROUP, RULES
from transcenter.model.schema import CENTERS, CONSUMERS, FROM, LANES, SIZES, SUPPLIERS, VEHICLES
from transcenter.model.units import key_in_unit
from transcenter.reading import grid as kind
from transcenter.reading.assembly.totals import is_total
from transcenter.reading.grid import Grid
from transcenter.reading.load.period_names import time_unit_of
from transcenter.reading.mapping.rows import PLACE_TABLES
from transcenter.reading.measure import measure_of
from transcenter.reading.propose.extent import rows_below
from transcenter.reading.propose.findings import USE_MAPPING, Findings
from transcenter.reading.propose.tables.addresses import with_address, with_towns_named_apart
from transcenter.reading.propose.tables.selling import settle_demand
from transcenter.reading.propose.tables.table import SheetTable, pass_over
from transcenter.reading.propose.tables.unread_columns import account_for_columns
from transcenter.reading.vocabulary.headers import KEY, header_of, names_places, vaguely_named
from transcenter.reading.vocabulary.other_columns import WEIGHTS
from transcenter.reading.vocabulary.periods import period_in_header
from transcenter.reading.vocabulary.switches import is_in_use, is_switch_header

_HEADER_SEARCH_ROWS = 30
_ENDS = ("origin", "destination")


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
    return [grid.text(row, i) for i in _headed(grid, row)[:200]]


def _headed(grid: Grid, row: int) -> list[int]:
    """The columns with a text in this row. Among figures X means none, but it is a header too."""
    columns = np.flatnonzero(np.isin(grid.kinds[row], (kind.TEXT, kind.NONE))).tolist()
    return [i for i in columns if grid.kinds[row, i] == kind.TEXT or grid.text(row, i) in "xX"]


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
    _take_vague_columns(table, findings, may_weigh=may_weigh and schema is CONSUMERS)
    rows = rows_below(grid, header, [*table.columns.values(), *table.period_columns])
    table = replace(table, rows=_without_footnotes(table, rows[len(table.unit_rows) :], findings))
    for key in _ENDS:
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


def find_columns(grid: Grid, schema: Schema, header: int, findings: Findings) -> SheetTable:
    """Return the table, as yet without rows."""
    table = SheetTable(schema, grid, header, {}, (), unit_rows=_unit_rows(grid, header))
    candidates: dict[ColumnSpec, list[int]] = {}
    switches, keys = [], []
    for column in _headed(grid, header):
        heading = table.heading(column)
        if _is_switch(table, column):
            switches.append(column)
        elif heading.column:
            candidates.setdefault(heading.column, []).append(column)
        elif names_places(heading.text) or KEY.fullmatch(words_of(heading.text)):
            keys.append(column)
    settle_demand(table, _headed(grid, header), candidates)
    alternatives = {
        spec.key: _choose_column(table, spec, columns, findings)
        for spec, columns in candidates.items()
    }
    if "load_cost" in table.columns and FROM in schema.columns:
        _take_load_cost_for_cost(table, findings)
    if any(spec.key == "name" for spec in schema.columns):
        alternatives["name"] = _name_columns(table, [*alternatives.get("name", []), *keys])
    elif FROM in schema.columns:
        _take_places_for_ends(table, keys)
    if schema in PLACE_TABLES:
        _take_group(table)
    alternatives = {key: others for key, others in alternatives.items() if others}
    return replace(table, alternatives=alternatives, switches=switches)


def _take_group(table: SheetTable) -> None:
    """Take the first column that is headed Group, unless it already serves as the names."""
    for column in _headed(table.grid, table.header):
        is_group = words_of(table.heading(column).text) in GROUP.phrases
        if is_group and column not in table.columns.values():
            table.columns.setdefault(GROUP.key, column)


def _choose_column(
    table: SheetTable, spec: ColumnSpec, candidates: list[int], findings: Findings
) -> list[int]:
    """Give the table the best of several columns for `spec`. Return others that may serve."""
    grid, header = table.grid, table.header
    candidates = sorted(candidates, key=lambda i: _rank(table, i, spec))
    filled = [i for i in candidates if grid.filled[header + 1 :, i].any()]
    first, *others = filled or candidates[:1]
    text = grid.text(header, first)
    # Item code may be a remark, unless another table has the same codes.
    is_plain_enough = spec.key in _ENDS or words_of(text).startswith(spec.key)
    if spec.holds == "text" and table.heading(first).is_loose and not is_plain_enough:
        return [first, *others]
    table.columns[spec.key] = first
    # Name, City and ID may all be there. Two columns of numbers for one thing may not.
    is_key = spec.key in ("name", "product", *_ENDS)
    alternatives = [i for i in others if is_key and grid.text(header, i) != text]
    units = {_unit_of(table, spec, first, findings)}
    for other in others:
        unit = _unit_of(table, spec, other, findings)
        if unit not in units and spec.key != "demand":
            units.add(unit)
            table.columns[key_in_unit(spec.key, unit or "plain")] = other
        elif other not in alternatives and not _yields(table, other, first):
            _refuse_second_column(table, spec, first, other, findings)
    return alternatives


def _unit_of(table: SheetTable, spec: ColumnSpec, column: int, findings: Findings) -> str:
    """Return the unit of Products that a column's header names, or "" if it names none."""
    named = findings.units.named(spec.unit, table.heading(column).measure)
    return named[0].header.name if named else ""


def _refuse_second_column(
    table: SheetTable, spec: ColumnSpec, first: int, other: int, findings: Findings
) -> None:
    grid, header = table.grid, table.header
    message = (
        f"'{grid.text(header, other)}' and '{grid.text(header, first)}' in "
        f"{grid.address(header, first)} both mean {spec.label}. Keep one."
    )
    if spec.may_be_passed_over:
        table.columns.pop(spec.key, None)
        pass_over(spec, [grid.fault(message, header, other)], findings)
        return
    message += f" To choose, or to add them up, {USE_MAPPING}." if spec.unit else ""
    findings.faults.append(grid.fault(message, header, other))


def _take_places_for_ends(table: SheetTable, keys: list[int]) -> None:
    """Take headers such as Warehouse ID and Customer ID for the From and To that are missing."""
    missing = [key for key in _ENDS if key not in table.columns]
    headers = {i: table.grid.text(table.header, i) for i in keys}
    named = [i for i in keys if names_places(headers[i])]
    nouns = [KEY.sub("", words_of(headers[i])) for i in named]
    if len(nouns) == 2 and (CONSUMERS.is_called(nouns[0]) or SUPPLIERS.is_called(nouns[1])):
        named = named if SUPPLIERS.is_called(nouns[0]) else named[::-1]
    if len(named) == len(missing):
        table.columns.update(zip(missing, named, strict=True))


def _take_load_cost_for_cost(table: SheetTable, findings: Findings) -> None:
    """Where it is a list's only cost and no load has a size, goods are counted in loads."""
    if not table.columns.keys() & {"cost", "load_size", "vehicle"}:
        table.columns["cost"] = column = table.columns.pop("load_cost")
        message = "With no Load size, this is the cost of one unit, as if demand were in loads."
        findings.warnings.append(table.grid.fault(message, table.header, column))


def _take_vague_columns(table: SheetTable, findings: Findings, *, may_weigh: bool) -> None:
    """Let a header such as Cost stand for a column that is missing, if no other header could."""
    # On a sheet that need not be read, so vague a header is no reason to read it.
    is_named = table.schema.is_called(table.grid.name)
    candidates: dict[ColumnSpec, list[int]] = {}
    for column in _headed(table.grid, table.header):
        heading = table.heading(column)
        if may_weigh and heading.measure.words in WEIGHTS:
            candidates.setdefault(CONSUMERS["demand"], []).append(column)
        elif is_named and column not in table.columns.values() and _has_numbers(table, column):
            spec = vaguely_named(heading.text, table.schema)
            if spec:
                candidates.setdefault(spec, []).append(column)
    for spec, (column, *others) in candidates.items():
        if spec.key not in table.columns and not others:
            table.columns[spec.key] = column
            text, label = table.heading(column).text, spec.label
            message = f"With no column {label}, '{text}' was read as the {label.lower()}."
            findings.warnings.append(table.grid.fault(message, table.header, column))


def _has_numbers(table: SheetTable, column: int) -> bool:
    return bool((table.grid.kinds[table.header + 1 :, column] == kind.NUMBER).any())


def _name_columns(table: SheetTable, keys: list[int]) -> list[int]:
    """Give the table a column of names if no header does, and return the other `keys`."""
    columns, filled = table.columns, table.grid.filled[table.header + 1 :]
    if "name" not in columns and (columns or keys):
        before = [i for i in range(min(columns.values(), default=0)) if filled[:, i].any()]
        named = [i for i in keys if words_of(table.heading(i).text).endswith("name")]
        if chosen := before if len(before) == 1 else named or keys:
            columns["name"] = chosen[0]
    return [i for i in keys if i != columns.get("name")]


def _rank(table: SheetTable, column: int, spec: ColumnSpec) -> tuple[bool, ...]:
    heading = table.heading(column)
    words = words_of(heading.text)
    return (
        spec.holds != "text" and heading.is_loose and not _has_numbers(table, column),
        words == "order",
        heading.is_loose,
        words != words_of(spec.label),
        not words.endswith("name"),
        words in ("id", "city") or (spec.key in _ENDS and words.endswith("city")),
    )


def _yields(table: SheetTable, column: int, to: int) -> bool:
    """Whether a column is something else after all, since another has the better header."""
    heading = table.heading(column)
    is_order = words_of(heading.text) == "order" and words_of(table.heading(to).text) != "demand"
    # Miles beside Km.
    is_same = heading.measure.distance not in ("", table.heading(to).measure.distance)
    return is_order or is_same or (heading.is_loose and not table.heading(to).is_loose)


def _is_switch(table: SheetTable, column: int) -> bool:
    heading, grid = table.heading(column), table.grid
    if table.schema not in (SUPPLIERS, CENTERS, CONSUMERS, LANES, SIZES, VEHICLES, RULES):
        return False
    is_state = words_of(heading.text) == "state"
    if not (is_state or is_switch_header(heading.text)) or (
        heading.column and heading.column.holds == "open"
    ):
        return False
    below = range(table.header + 1, grid.height)
    numbers = grid.numbers[below, column]
    if heading.column or is_state:
        # Available may be a supply, and State a part of a country.
        texts = set(grid.labels_down(below, column).names) - {"", "-"}
        is_worded = all(is_in_use(heading.text, text) is not None for text in texts)
        return bool(texts) and is_worded and bool(np.isnan(numbers).all())
    return bool(np.isin(np.nan_to_num(numbers), (0, 1)).all())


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
            _refuse_second_column(table, table.schema[key], table.columns[key], other, findings)


def _unit_rows(grid: Grid, header: int) -> list[int]:
    """The rows of nothing but units under the header."""
    rows: list[int] = []
    for row in range(header + 1, min(header + 5, grid.height)):
        if not grid.filled[row].any():
            continue
        headed = np.flatnonzero(grid.filled[row] & grid.filled[header]).tolist()
        texts = [grid.text(row, i) for i in headed]
        bracketed = [text[0] in "([" and text[-1] in ")]" for text in texts]
        is_unnamed = not grid.filled[row, grid.filled[header].argmax()]
        is_text = (grid.kinds[row, headed] == kind.TEXT).all()
        are_units = is_text and not any(measure_of(f"({text})").unknown for text in texts)
        # A lone text in the first column is a name, whatever it looks like.
        is_bracketed = all(bracketed) and (is_unnamed or len(texts) > 1)
        if not texts or not (is_bracketed or (are_units and is_unnamed)):
            break
        rows.append(row)
    return rows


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
