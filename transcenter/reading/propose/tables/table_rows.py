"""Writing the columns of a found table as rows of a Mapping."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from transcenter._util.arrays import BoolArray
from transcenter.errors import Fault
from transcenter.model.columns import ColumnSpec
from transcenter.model.modelling_tables import GROUP
from transcenter.model.names import key_of
from transcenter.reading import grid as kind
from transcenter.reading.load.ledger import Ledger
from transcenter.reading.load.values import ValueReader
from transcenter.reading.mapping.notation import Condition, conditions_text
from transcenter.reading.mapping.rows import KEYS, MappingRow
from transcenter.reading.measure import Measure
from transcenter.reading.propose.findings import Findings
from transcenter.reading.propose.sketch import column_text, reference_to, term_for
from transcenter.reading.propose.tables.table import (
    SheetTable,
    has_only_ticks,
    pass_over,
    plain_unit,
)
from transcenter.reading.vocabulary.headers import with_corner_scale
from transcenter.reading.vocabulary.switches import is_in_use

# With more than this many, a list of ranges is easier to read than a list of tests.
_MOST_TESTS = 5


@dataclass(frozen=True, eq=False)
class TableRows:
    """Writes rows of a Mapping for some or all of a table's rows."""

    table: SheetTable
    findings: Findings

    @property
    def everywhere(self) -> BoolArray:
        return np.ones(len(self.table.rows), dtype=bool)

    def row(
        self, column: str, value: int | str, chosen: BoolArray, reason: str, evidence: Fault
    ) -> MappingRow:
        """Return the row for the `chosen` rows. `value` is a column of the grid, or typed text."""
        table, only = self.chosen_rows(chosen)
        keys = {key: names.key(down=True) for key in KEYS if (names := table.names(key))}
        text = value if isinstance(value, str) else reference_to(table.window(value))
        label = self.table.schema.label
        return MappingRow(label, column, text, keys, only=only, reason=reason, evidence=evidence)

    def chosen_rows(self, chosen: BoolArray) -> tuple[SheetTable, str]:
        """Return the table and the tests that pick these rows.

        A test on a column such as Status is preferred, as it still holds when the data changes.
        """
        table = self.table
        if chosen.all():
            return table, ""
        unit_columns = [] if table.unit_column is None else [table.unit_column]
        for column in (*table.switches, *unit_columns):
            tests = _tests_that_pick(table, column, chosen)
            if tests:
                return table, conditions_text(tests)
        return table.only(np.flatnonzero(chosen).tolist()), ""

    def listing(self, key: str, chosen: BoolArray, reason: str) -> MappingRow:
        """Return a row that only says which rows there are."""
        evidence = self.table.header_cell(self.table.columns[key])
        row = self.row(self.table.schema[key].label, "", chosen, reason, evidence)
        keys = {other: text for other, text in row.keys.items() if other != key}
        return replace(row, value=row.keys[key], keys=keys)

    def figures(
        self, spec: ColumnSpec, chosen: BoolArray, *, keeps_blanks: bool
    ) -> list[MappingRow]:
        """Return the rows for one column: one, or one for each unit that its rows state."""
        table, column = self.table, self.table.columns[spec.key]
        has_blanks = keeps_blanks and np.isnan(table.figures[spec.key][chosen]).any()
        header = table.header_cell(column)
        text = spec.label if spec.holds == "open" else column_text(spec, self.measure(spec))
        rows = []
        for unit, evidence, own in self._by_row_unit(spec, header):
            if (own & chosen).any():
                reason = f"The header is '{header.message}'."
                row = self.row(f"{text} {unit}".strip(), column, own & chosen, reason, evidence)
                rows.append(replace(row, value=f"{row.value} or blank") if has_blanks else row)
        return rows

    def groups(self) -> list[MappingRow]:
        """Return the row for the column Group, if there is one that holds something."""
        table, column = self.table, self.table.columns.get(GROUP.key)
        if column is None or not table.texts(column).keys - {""}:
            return []
        window = table.window(column)
        for i in np.flatnonzero(window.kinds == kind.ERROR)[:1].tolist():
            pass_over(GROUP, [table.grid.not_a_number(*window.position(i), "Group")], self.findings)
            return []
        return [self._text_row(GROUP, column, self.everywhere)]

    def address(self) -> list[MappingRow]:
        """Return the rows for City, State, Country and Postcode. They may never be needed."""
        rows = []
        for spec, column in self.table.address.items():
            window = self.table.window(column)
            is_error = window.kinds.ravel() == kind.ERROR
            for i in np.flatnonzero(is_error)[:1].tolist():
                message = f"An error under {spec.label} counts as an empty cell."
                self.findings.warnings.append(window.locate(message, i))
            if not is_error.all():
                rows.append(self._text_row(spec, column, ~is_error))
        return rows

    def _text_row(self, spec: ColumnSpec, column: int, chosen: BoolArray) -> MappingRow:
        header = self.table.header_cell(column)
        row = self.row(spec.label, column, chosen, f"The header is '{header.message}'.", header)
        return replace(row, keys={"name": row.keys["name"]})

    def measure(self, spec: ColumnSpec) -> Measure:
        """Cost SD and the like are in the units of their column, unless they state their own."""
        table = self.table
        own = table.heading(table.columns[spec.key]).measure
        base = spec.key.rpartition("_")[0]
        if "%" in own.notation:
            return own
        if not spec.unit and base in table.columns:
            is_plain = own.scale == own.per_scale == 1 and not own.per_distance
            return (
                replace(self.measure(table.schema[base]), bound="", unknown="") if is_plain else own
            )
        if "name" not in table.columns:
            return own
        return with_corner_scale(own, table.heading(table.columns["name"]).text, spec.unit)

    def _by_row_unit(
        self, spec: ColumnSpec, header: Fault
    ) -> Iterator[tuple[str, Fault, BoolArray]]:
        """A column such as UoM is about a lane's cost or a place's quantities, unless they say."""
        table, measure = self.table, self.measure(spec)
        base = spec.key.rpartition("_")[0]
        counted_in = spec.unit or (table.schema[base].unit if base in table.columns else "")
        is_rate = "origin" in table.columns
        is_meant = counted_in == ("money per unit" if is_rate else "quantity")
        stated = measure.per if is_rate else measure.unit
        if not is_meant or stated not in ("", "unit") or table.unit_column is None:
            yield "", header, self.everywhere
            return
        cells = table.texts(table.unit_column)
        units = np.array(cells.names, dtype=object)
        for text in dict.fromkeys(cells.names):
            unit = f"(per {plain_unit(text)})" if is_rate else f"({plain_unit(text)})"
            evidence = cells.locate(f"{header.message} ({text})", cells.names.index(text))
            yield unit, evidence, units == text

    def readable_columns(self, needed: Sequence[str] = ()) -> list[ColumnSpec]:
        """Return the numeric columns, less optional ones that hold remarks or faulty cells."""
        table, readable = self.table, []
        for key in table.figures:
            spec = table.specs[key]
            is_optional = (
                spec.may_be_passed_over or self._holds_remarks(spec)
            ) and key not in needed
            trial = Ledger()
            if is_optional:
                window = table.window(table.columns[key])
                ValueReader(window, spec, np.ones(window.shape, dtype=bool), trial).read()
            if trial.faults:
                pass_over(spec, trial.faults, self.findings)
            else:
                readable.append(spec)
        return readable

    def _holds_remarks(self, spec: ColumnSpec) -> bool:
        window = self.table.window(self.table.columns[spec.key])
        if not spec.is_common_word:
            return spec.holds == "open" and has_only_ticks(window)
        is_wordy = np.isin(window.kinds, (kind.TEXT, kind.EMPTY, kind.NONE)).all()
        return bool(is_wordy and not re.search(r"\d", "".join(set(window.texts))))

    def switched_off(self, outcome: str) -> BoolArray:
        """Return the rows that a column such as Status takes out of use.

        `outcome` says what follows from that. Without one, such a row is refused.
        """
        off = ~self.everywhere
        for column in self.table.switches:
            header, cells = (
                self.table.grid.text(self.table.header, column),
                self.table.texts(column),
            )
            meanings = {text: is_in_use(header, text) for text in set(cells.names)}
            if cells.keys - {""} == {"a", "i"}:
                # Active and inactive.
                meanings = {text: text.casefold() != "i" for text in meanings}
            for meaning in (False, None):
                rows = [i for i, text in enumerate(cells.names) if meanings[text] is meaning]
                if not rows:
                    continue
                more = f", as in {len(rows) - 1:,} more" if len(rows) > 1 else ""
                found = f"{header} is '{cells.names[rows[0]]}' here{more}"
                if meaning is None:
                    message = f"{found}, which was not understood: the row is in use."
                    self.findings.warnings.append(cells.locate(message, rows[0]))
                elif outcome:
                    off[rows] = True
                    self.findings.warnings.append(cells.locate(f"{found}, so {outcome}.", rows[0]))
                else:
                    advice = f"Delete such rows, or head the column 'Note {header}' to count them."
                    self.findings.faults.append(cells.locate(f"{found}. {advice}", rows[0]))
        return off

    def in_place_of_switched_off(
        self, column: str, value: str, chosen: BoolArray
    ) -> list[MappingRow]:
        """Return the row that gives this typed value to the chosen rows, if there are any."""
        if not chosen.any():
            return []
        header = self.table.header_cell(self.table.switches[0])
        row = self.row(
            column, value, chosen, f"'{header.message}' switches these rows off.", header
        )
        return [replace(row, repeats="once")]


def _tests_that_pick(table: SheetTable, column: int, chosen: BoolArray) -> list[Condition]:
    """Return tests on one column that exactly the chosen rows pass, or none if there are none."""
    texts = np.array(table.texts(column).names, dtype=object)
    wanted = {key_of(text): text for text in dict.fromkeys(texts[chosen])}
    others = {key_of(text): text for text in dict.fromkeys(texts[~chosen])}
    if wanted.keys() & others.keys() or min(len(wanted), len(others)) > _MOST_TESTS:
        return []
    subject = term_for(table.window(column))
    is_off_value = column in table.switches and all(
        is_in_use(table.grid.text(table.header, column), text) is False for text in others.values()
    )
    if len(wanted) == 1 and not is_off_value:
        return [Condition(subject, "=", *wanted.values())]
    return [Condition(subject, "<>", text) for text in others.values()]
