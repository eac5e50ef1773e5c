"""Reading one row of the Mapping into its entries."""

import math
from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from transcenter._util.arrays import BoolArray, FloatArray, IntArray
from transcenter._util.words import count, listing
from transcenter.errors import Fault, InputError
from transcenter.model.columns import ColumnSpec, Schema
from transcenter.model.modelling_tables import RULES
from transcenter.model.schema import LANES
from transcenter.reading import grid as kind
from transcenter.reading.assembly.draft import Labels
from transcenter.reading.assembly.totals import is_total
from transcenter.reading.grid import Book, typed_grid
from transcenter.reading.load.alignment import AlignedRow, align
from transcenter.reading.load.conditions import passing
from transcenter.reading.load.entries import ENDS, Entries, is_netted
from transcenter.reading.load.keys import KeyCells
from transcenter.reading.load.ledger import Ledger
from transcenter.reading.load.references import Located, ParsedRow, RowCells
from transcenter.reading.load.targets import column_of, table_of
from transcenter.reading.load.values import ValueReader, Values
from transcenter.reading.mapping.rows import (
    ADD,
    DISTANCES,
    KEYS,
    LINE_TABLES,
    ONCE,
    MappingRow,
    keys_of,
)
from transcenter.reading.measure import Measure
from transcenter.reading.request import Source
from transcenter.sheets.cells import MOST_CELLS, Area


def read_row(
    book: Book, parsed: ParsedRow, ledger: Ledger, optional: Collection[ColumnSpec]
) -> Entries | None:
    """Return the row's entries, or None if it gives none.

    A fault in the row itself is raised as `InputError`. Faults in the data go into the ledger.
    The `optional` columns may have blanks though they are required, as other cells can fill them.
    """
    row = parsed.row
    table = table_of(row)
    column, measure = column_of(row, table)
    parsed = _with_listed_key(parsed, column)
    _check_cells(parsed, table, column)
    if table in LINE_TABLES:
        parsed = _with_blank_names_kept(parsed, column)
    cells = RowCells(book, parsed)
    ledger.mapped += cells.windows
    own = Ledger(currencies=ledger.currencies)
    aligned = align(parsed, cells, own)
    if math.prod(aligned.shape) > MOST_CELLS:
        raise InputError(row.fault(f"This row gives more than the limit of {MOST_CELLS:,} values."))
    # A row with no Period may leave its figure to the periods.
    may_lack = ("Period" in aligned.terms and table not in LINE_TABLES) or column in optional
    is_required = column.required and not may_lack
    reader = _RowReader(parsed, aligned, table, column, measure, own, is_required)
    entries = reader.entries()
    ledger.faults += map(row.cite, own.faults)
    ledger.warnings += map(row.cite, own.warnings)
    if not reader.value.is_typed:
        ledger.sources.append(Source(table.label, reader.value.window.area, row.column))
    if entries.values.size == 0 and row.address and not (reader.value.is_typed and row.only):
        why = "no cell passes its test" if row.only else "its cells are empty"
        ledger.warnings.append(row.fault(f"This row gives nothing, as {why}."))
    return entries if entries.values.size else None


def _with_listed_key(parsed: ParsedRow, column: ColumnSpec) -> ParsedRow:
    """Where Column is itself a key, such as Name, Value and that key are the same cells."""
    heading = KEYS.get(column.key)
    expressions = parsed.expressions
    names = expressions.get(heading or "") or expressions.get("Value")
    if heading is None or names is None:
        return parsed
    return replace(parsed, expressions=expressions | {"Value": names, heading: names})


def _with_blank_names_kept(parsed: ParsedRow, column: ColumnSpec) -> ParsedRow:
    """Each line stands for itself, so an empty name does not repeat the one above."""
    expressions = dict(parsed.expressions)
    for heading, expression in parsed.expressions.items():
        if heading != "Value" or column.holds == "text":
            terms = tuple(replace(term, keeps_blanks=True) for term in expression.terms)
            expressions[heading] = replace(expression, terms=terms)
    return replace(parsed, expressions=expressions)


def _check_cells(parsed: ParsedRow, table: Schema, column: ColumnSpec) -> None:
    row = parsed.row
    headings = [key.label for key in keys_of(table)]
    for heading in parsed.expressions:
        if heading not in ("Value", *headings):
            message = f"{table.label} has no {heading}: its rows go by {listing(headings)}."
            raise InputError(row.fault(message, heading))
    if "Value" not in parsed.expressions:
        raise InputError(row.fault("This row needs a Value."))
    if len(parsed.expressions["Value"].terms) > 1 and column.holds != "text":
        message = "& joins names. To add figures up, give each its own row, with Repeats add."
        raise InputError(row.fault(message))
    if row.repeats.casefold() not in ("", ADD, ONCE):
        message = f"Repeats must be add, once or empty, not '{row.repeats}'."
        raise InputError(row.fault(message, "Repeats"))
    is_word = column.holds == "open" or (table is RULES and column.holds == "text")
    if row.repeats.casefold() == ADD and (is_word or column.unit == "degrees"):
        raise InputError(row.fault(f"{column.label} cannot be added up. Use once.", "Repeats"))
    if row.times and column.holds in ("text", "open"):
        raise InputError(row.fault(f"{column.label} is no number, so it takes no Times.", "Times"))


def times_of(row: MappingRow) -> float:
    """Return the factor under Times. It may be a number, or a fraction such as 1/12."""
    parts = [part.strip() for part in (row.times or "1").split("/", 1)]
    numbers = typed_grid(parts, Area("", 0, 0, 1, 1)).numbers.ravel().tolist()
    if not all(math.isfinite(number) and number for number in numbers):
        message = f"Times must be a number other than 0, or a fraction, not '{row.times}'."
        raise InputError(row.fault(message, "Times"))
    return float(numbers[0] / numbers[1] if len(numbers) > 1 else numbers[0])


@dataclass(frozen=True, eq=False)
class _RowReader:
    parsed: ParsedRow
    aligned: AlignedRow
    table: Schema
    column: ColumnSpec
    measure: Measure
    ledger: Ledger
    is_required: bool

    @property
    def row(self) -> MappingRow:
        return self.parsed.row

    @property
    def value(self) -> Located:
        return self.aligned.terms["Value"][0]

    @cached_property
    def keys(self) -> dict[str, KeyCells]:
        terms = self.aligned.terms
        return {
            key.key: KeyCells(self.row, key, terms[key.label])
            for key in keys_of(self.table)
            if key.label in terms
        }

    def entries(self) -> Entries:
        kept = np.ones(self.aligned.shape, dtype=bool)
        for test, subject in self.aligned.conditions:
            kept &= passing(test, subject, self.row, self.ledger)
        kept &= ~self._is_spacer()
        if self.column.holds == "text":
            return self._texts(kept)
        values = self._values(kept)
        is_blank = self.value.oriented(values.is_blank)
        if self._stays_a_matrix():
            return self._matrix(values, kept)
        if not self.value.term.keeps_blanks:
            kept &= ~is_blank
        self._warn_of_repeated_names(kept)
        self._warn_of_subtotals(kept)
        return self._list(values, kept)

    def _is_spacer(self) -> BoolArray:
        """Return where an empty row or column runs through the data: no name, and no value."""
        shape = self.aligned.shape
        keys = [key for key in self.keys.values() if not all(part.is_typed for part in key.parts)]
        is_spacer = np.zeros(shape, dtype=bool)
        for key_shape in {key.shape for key in keys}:
            is_spacer |= np.logical_and.reduce([k.is_blank for k in keys if k.shape == key_shape])
        if not self.value.is_typed:
            is_spacer &= ~self.value.oriented(self.value.window.filled)
        return is_spacer

    def _values(self, kept: BoolArray) -> Values:
        value = self.value
        axes = tuple(axis for axis in (0, 1) if value.shape[axis] == 1)
        wanted = np.any(kept, axis=axes, keepdims=True)
        names = self.aligned.terms.get("Name", [])
        has_owners = names and names[0].shape == value.shape and not self.column.by_product
        return ValueReader(
            value.window,
            self.column,
            wanted.T if value.is_turned else wanted,
            self.ledger,
            times_of(self.row),
            may_be_blank=not (self.is_required and value.term.keeps_blanks),
            owners=names[0].window.texts if has_owners and value.window.is_column else (),
            compass=self.measure.compass,
            is_netted=is_netted(self.row, self.table, self.column),
        ).read()

    def _stays_a_matrix(self) -> bool:
        is_dense_column = self.table is DISTANCES or self.column is LANES["cost"]
        is_plain = not (self.row.repeats or self.measure.per_distance)
        if not (is_dense_column and is_plain) or self.keys.keys() != set(ENDS):
            return False
        height, width = self.aligned.shape
        shapes = [self.keys[end].shape for end in ENDS]
        if self.value.shape != (height, width) or set(shapes) != {(height, 1), (1, width)}:
            return False
        # A single lane is a list if both of its names stand in its own row.
        rows = (self.keys[end].parts[0].window.rows for end in ENDS)
        return height * width > 1 or any(list(own) != list(self.value.window.rows) for own in rows)

    def _matrix(self, values: Values, kept: BoolArray) -> Entries:
        numbers = np.where(kept, self.value.oriented(values.numbers), np.nan)
        positions = self.value.positions
        lines = np.any(kept, axis=1, keepdims=True), np.any(kept, axis=0, keepdims=True)
        is_upright = self.keys["origin"].shape == lines[0].shape
        if not (lines[0].all() and lines[1].all()):
            cells = np.ix_(lines[0].ravel(), lines[1].ravel())
            numbers, positions = numbers[cells], positions[cells]
        if not is_upright:
            numbers, positions, lines = numbers.T, positions.T, lines[::-1]
        keys = {
            end: self.keys[end].labels(line, self.ledger)
            for end, line in zip(ENDS, lines, strict=True)
        }
        return self._entries(keys, numbers, positions)

    def _list(self, values: Values, kept: BoolArray) -> Entries:
        positions = np.broadcast_to(self.value.positions, kept.shape)[kept]
        entries = self._entries(self._labels(kept), values.numbers.ravel()[positions], positions)
        entries = self._with_positions(entries, kept)
        if self.column.holds != "spread":
            return entries
        is_share = values.is_percent.ravel()[positions]
        if "%" in self.row.column:
            entries.values[~is_share] /= 100
            is_share[:] = True
        return replace(entries, is_share=is_share)

    def _texts(self, kept: BoolArray) -> Entries:
        """Return rows without figures. Their texts stand among the keys."""
        texts = KeyCells(
            self.row, replace(self.column, required=False), self.aligned.terms["Value"]
        )
        if not self.value.term.keeps_blanks or self.table in LINE_TABLES:
            kept &= ~texts.is_blank
        keys = self._labels(kept)
        if self.column.key not in KEYS:
            keys[self.column.key] = texts.labels(kept, self.ledger)
        positions = np.broadcast_to(self.value.positions, kept.shape)[kept]
        return self._with_positions(self._entries(keys, np.zeros(len(positions)), positions), kept)

    def _with_positions(self, entries: Entries, kept: BoolArray) -> Entries:
        if self.table not in LINE_TABLES:
            return entries
        sheet, positions = self.aligned.positions
        own = {axis: np.broadcast_to(lines, kept.shape)[kept] for axis, lines in positions.items()}
        return replace(entries, sheet=sheet, positions=own)

    def _labels(self, kept: BoolArray) -> dict[str, Labels]:
        """Return the names under each key, less an optional key that is blank throughout."""
        labels = {key: cells.labels(kept, self.ledger) for key, cells in self.keys.items()}
        return {k: own for k, own in labels.items() if self.table[k].required or any(own.names)}

    def _entries(
        self, keys: dict[str, Labels], numbers: FloatArray, positions: IntArray
    ) -> Entries:
        row, window = self.row, self.value.window

        def locate(message: str, i: int) -> Fault:
            return row.cite(window.locate(message, int(positions.flat[i])))

        roles = {
            key: role
            for key in keys.keys() & KEYS.keys()
            if (role := self.parsed.expressions[KEYS[key]].role) is not None
        }
        entries = Entries(row, self.table, self.column, self.measure, keys, numbers, locate, roles)
        return replace(entries, is_typed=self.value.is_typed)

    def _warn_of_repeated_names(self, kept: BoolArray) -> None:
        """An empty name repeats the one above it, which would also hide a name that was lost."""
        if self.row.address is None:
            return
        for key in self.keys.values():
            is_repeated = key.is_repeated & kept
            # A Name that is repeated by mistake is a fault anyway, unless the values are added.
            is_caught = key.column.key == "name" and self.row.repeats.casefold() != ADD
            if is_caught or not is_repeated.any():
                continue
            blanks = count(int(is_repeated.sum()), "value")
            message = f"{blanks} with no {key.column.label} went to the one above."
            if not key.column.required:
                message += f" To keep it empty, write 'or blank' after the {key.column.label}."
            position = np.broadcast_to(key.parts[0].positions, kept.shape)[is_repeated][0]
            self.ledger.warnings.append(key.parts[0].window.locate(message, int(position)))

    def _warn_of_subtotals(self, kept: BoolArray) -> None:
        """A row of a pivot table may say Total in a column that the Mapping does not use."""
        window = self.value.window
        if not is_netted(self.row, self.table, self.column) or self.value.is_turned:
            return
        if len(window.rows) != len(kept):
            return
        rows = np.asarray(window.rows)[kept.any(axis=1)]
        keyed = {i for key in self.keys.values() for part in key.parts for i in part.window.columns}
        has_texts = (window.grid.kinds[rows] == kind.TEXT).any(axis=0)
        for column in sorted(set(np.flatnonzero(has_texts).tolist()) - keyed):
            texts = window.grid.column_texts(column)[rows].tolist()
            totals = [text for text in dict.fromkeys(texts) if is_total(text)]
            for text in totals[:1]:
                message = f"This row says '{text}', and was added up with the others."
                row = int(rows[texts.index(text)])
                self.ledger.warnings.append(window.grid.fault(message, row, column))
