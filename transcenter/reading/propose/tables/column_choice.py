"""Which of a table's columns each header stands over, and which to take where several fit."""

from dataclasses import replace

import numpy as np

from transcenter._util.words import words_of
from transcenter.model.columns import ColumnSpec, Schema
from transcenter.model.modelling_tables import GROUP, RULES
from transcenter.model.schema import CENTERS, CONSUMERS, FROM, LANES, SIZES, SUPPLIERS, VEHICLES
from transcenter.model.units import key_in_unit
from transcenter.reading import grid as kind
from transcenter.reading.grid import Grid
from transcenter.reading.mapping.rows import PLACE_TABLES
from transcenter.reading.measure import measure_of
from transcenter.reading.propose.findings import USE_MAPPING, Findings
from transcenter.reading.propose.tables.selling import settle_demand
from transcenter.reading.propose.tables.table import SheetTable, pass_over
from transcenter.reading.vocabulary.headers import KEY, names_places, vaguely_named
from transcenter.reading.vocabulary.other_columns import WEIGHTS
from transcenter.reading.vocabulary.switches import is_in_use, is_switch_header

END_KEYS = ("origin", "destination")


def headed_columns(grid: Grid, row: int) -> list[int]:
    """The columns with a text in this row. Among figures X means none, but it is a header too."""
    columns = np.flatnonzero(np.isin(grid.kinds[row], (kind.TEXT, kind.NONE))).tolist()
    return [i for i in columns if grid.kinds[row, i] == kind.TEXT or grid.text(row, i) in "xX"]


def find_columns(grid: Grid, schema: Schema, header: int, findings: Findings) -> SheetTable:
    """Return the table, as yet without rows."""
    table = SheetTable(schema, grid, header, {}, (), unit_rows=_unit_rows(grid, header))
    candidates: dict[ColumnSpec, list[int]] = {}
    switches, keys = [], []
    for column in headed_columns(grid, header):
        heading = table.heading(column)
        if _is_switch(table, column):
            switches.append(column)
        elif heading.column:
            candidates.setdefault(heading.column, []).append(column)
        elif names_places(heading.text) or KEY.fullmatch(words_of(heading.text)):
            keys.append(column)
    settle_demand(table, headed_columns(grid, header), candidates)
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
    for column in headed_columns(table.grid, table.header):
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
    is_plain_enough = spec.key in END_KEYS or words_of(text).startswith(spec.key)
    if spec.holds == "text" and table.heading(first).is_loose and not is_plain_enough:
        return [first, *others]
    table.columns[spec.key] = first
    # Name, City and ID may all be there. Two columns of numbers for one thing may not.
    is_key = spec.key in ("name", "product", *END_KEYS)
    alternatives = [i for i in others if is_key and grid.text(header, i) != text]
    units = {_unit_of(table, spec, first, findings)}
    for other in others:
        unit = _unit_of(table, spec, other, findings)
        if unit not in units and spec.key != "demand":
            units.add(unit)
            table.columns[key_in_unit(spec.key, unit or "plain")] = other
        elif other not in alternatives and not _yields(table, other, first):
            refuse_second_column(table, spec, first, other, findings)
    return alternatives


def _unit_of(table: SheetTable, spec: ColumnSpec, column: int, findings: Findings) -> str:
    """Return the unit of Products that a column's header names, or "" if it names none."""
    named = findings.units.named(spec.unit, table.heading(column).measure)
    return named[0].header.name if named else ""


def refuse_second_column(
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
    missing = [key for key in END_KEYS if key not in table.columns]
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


def take_vague_columns(table: SheetTable, findings: Findings, *, may_weigh: bool) -> None:
    """Let a header such as Cost stand for a column that is missing, if no other header could."""
    # On a sheet that need not be read, so vague a header is no reason to read it.
    is_named = table.schema.is_called(table.grid.name)
    candidates: dict[ColumnSpec, list[int]] = {}
    for column in headed_columns(table.grid, table.header):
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
        words in ("id", "city") or (spec.key in END_KEYS and words.endswith("city")),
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
