"""A table of suppliers, centers or consumers as rows of a Mapping."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from transcenter._util.arrays import BoolArray, FloatArray, IntArray
from transcenter.model.columns import ColumnSpec
from transcenter.model.names import key_of
from transcenter.reading import grid as kind
from transcenter.reading.assembly.draft import Role
from transcenter.reading.load.keys import key_codes
from transcenter.reading.load.place_names import spellings_of
from transcenter.reading.mapping.notation import Condition, conditions_text
from transcenter.reading.mapping.rows import ONCE, OTHER_NAME, MappingRow
from transcenter.reading.propose.findings import Findings
from transcenter.reading.propose.sketch import Names, reference_to, term_for
from transcenter.reading.propose.tables.table import SheetTable
from transcenter.reading.propose.tables.table_rows import TableRows
from transcenter.reading.propose.totals import without_last_total
from transcenter.reading.text import switch_of
from transcenter.reading.vocabulary.periods import period_in_header
from transcenter.reading.window import Window


@dataclass(frozen=True, eq=False)
class ListedPlaces:
    role: Role
    table: SheetTable
    # Whether it says which centers there are, so that a name in no table is a fault.
    lists_all: bool = False
    # The column of other names that other tables use, and those of its names that they do not mean.
    other_name: int | None = None
    not_other_names: Sequence[str] = ()

    @classmethod
    def of(cls, role: Role, table: SheetTable, *, lists_all: bool = False) -> Self:
        return cls(role, _named_apart(without_last_total(table)), lists_all)

    @property
    def names(self) -> Names:
        return self.table.names("name") or self.table.texts(self.table.columns["name"])

    @property
    def figures(self) -> dict[str, FloatArray]:
        return self.table.figures

    @cached_property
    def aliases(self) -> list[Names]:
        return list(map(self.table.texts, self.table.alternatives.get("name", ())))

    @property
    def other_keys(self) -> set[str]:
        """The keys of the other names that stand for these places."""
        if self.other_name is None:
            return set()
        keys = self.table.texts(self.other_name).keys - set(map(key_of, self.not_other_names))
        return set[str]().union(*map(spellings_of, keys))

    @property
    def has_periods(self) -> bool:
        return bool(self.table.names("period") or self.table.period_columns)

    @property
    def is_located(self) -> bool:
        return "latitude" in self.figures or {"x", "y"} <= self.figures.keys()

    def only(self, kept: Sequence[int]) -> "ListedPlaces":
        return replace(self, table=self.table.only(kept))

    def mapping_rows(self, findings: Findings) -> list[MappingRow]:
        if not self.table.rows:
            return []
        writer = TableRows(self.table, findings)
        outcome = "" if self.role == Role.CONSUMER else f"the {self.role.noun} is closed"
        off = writer.switched_off(outcome)
        names = np.array([key_of(name) for name in self.names.names]) if off.any() else off
        # A row for one product or period closes only that.
        is_partly_off = off & np.isin(names, names[~off])
        rows = self._figure_rows(writer, is_partly_off)
        if off.any():
            self._refuse_contradictions(off & ~is_partly_off, is_partly_off, findings)
            rows = [replace(row, repeats=ONCE) if row.column == "Open" else row for row in rows]
            rows += writer.in_place_of_switched_off("Open", "no", off & ~is_partly_off)
            label = self.table.schema[self._limit].label
            rows += writer.in_place_of_switched_off(label, "0", is_partly_off)
        return [*rows, *writer.groups(), *writer.address(), *self._other_names(writer)]

    @property
    def _limit(self) -> str:
        """The key of the column that is 0 where a product or a period is switched off."""
        return "supply" if self.role == Role.SUPPLIER else "maximum"

    def _figure_rows(self, writer: TableRows, is_partly_off: BoolArray) -> list[MappingRow]:
        """Return the rows for each column that can be read."""
        columns = writer.readable_columns()
        rows = []
        if self.lists_all or not columns:
            rows.append(writer.listing("name", writer.everywhere, "This table lists the places."))
        for spec in columns:
            chosen = ~is_partly_off if spec.key == self._limit else writer.everywhere
            if self.table.period_columns and spec.required:
                rows += self._across_periods(writer, spec, chosen)
            else:
                rows += writer.figures(spec, chosen, keeps_blanks=spec.required or not rows)
        return rows

    def _refuse_contradictions(
        self, is_closed: BoolArray, is_partly_off: BoolArray, findings: Findings
    ) -> None:
        table = self.table
        products = table.names("product")
        if products and self.role == Role.CENTER:
            message = "A center cannot be closed for one product."
            is_own = is_partly_off & (np.array(products.names) != "")
            findings.refuse_where(is_own, lambda i: products.locate(message, i))
        if "open" in table.columns:
            is_open = np.array(
                [bool(switch_of(t)) for t in table.texts(table.columns["open"]).names]
            )
            conflict = "Open is yes, but another column of this row says that it is closed."
            findings.refuse_where(is_closed & is_open, lambda i: table.fault(conflict, i, "open"))

    def _across_periods(
        self, writer: TableRows, spec: ColumnSpec, chosen: BoolArray
    ) -> list[MappingRow]:
        """Return the rows for columns such as Jan, Feb and Mar, in which a blank is 0."""
        if not chosen.any():
            return []
        table, only = writer.chosen_rows(chosen)
        cells = Window(table.grid, table.rows, table.period_columns)
        headers = Names.across(table.grid, table.header, table.period_columns)
        periods = list(map(period_in_header, headers.names))
        period = (headers if periods == headers.names else Names(periods, headers.locate)).key(
            down=False
        )
        row = writer.figures(spec, chosen, keeps_blanks=False)[0]
        row = replace(row, keys={**row.keys, "period": period}, reason="The headers are periods.")
        figures = replace(row, value=reference_to(cells))
        has_figure = np.isin(cells.kinds, (kind.NUMBER, kind.INFINITE))
        is_blank = np.isin(cells.kinds, (kind.EMPTY, kind.NONE))
        for i in np.flatnonzero(is_blank.all(axis=1)).tolist():
            writer.findings.faults.append(table.fault(f"{spec.label} is missing.", i, spec.key))
        if has_figure.all():
            return [figures]
        keys = {key: text for key, text in row.keys.items() if key != "period"}
        listing = replace(row, column="Period", value=period, keys=keys)
        blanks = dict.fromkeys(np.array(cells.texts, dtype=object)[~has_figure.ravel()])
        tests = (conditions_text([Condition(term_for(cells), "=", text)]) for text in blanks)
        zero = replace(row, column=spec.label, value="0", reason="An empty cell is 0.")
        return [
            listing,
            figures,
            *(replace(zero, only="; ".join(filter(None, (only, test)))) for test in tests),
        ]

    def _other_names(self, writer: TableRows) -> list[MappingRow]:
        if self.other_name is None:
            return []
        header = self.table.header_cell(self.other_name)
        reason = f"Other tables name these places by their '{header.message}'."
        row = writer.row(OTHER_NAME.label, self.other_name, writer.everywhere, reason, header)
        only = conditions_text(Condition(None, "<>", name) for name in self.not_other_names)
        return [replace(row, keys={"name": row.keys["name"]}, only=only)]


def _named_apart(table: SheetTable) -> SheetTable:
    """Where one name stands at two points, let a code that tells the places apart name them."""
    others = table.alternatives.get("name", ())
    if not others or is_one_point_each(table, table.columns["name"]):
        return table
    fitting = [i for i in others if "" not in table.texts(i).keys and is_one_point_each(table, i)]
    if not fitting:
        return table
    return named_by(table, min(fitting, key=lambda i: len(table.texts(i).keys)))


def is_one_point_each(table: SheetTable, column: int) -> bool:
    """Return whether the rows with one text in this column agree in their coordinates."""
    axes = table.figures.keys() & {"latitude", "longitude", "x", "y"}
    if not axes:
        return True
    (codes,) = key_codes([({"name": table.texts(column)}, len(table.rows))], ["name"])
    return all(_agree(codes, table.figures[key]) for key in axes)


def _agree(codes: IntArray, values: FloatArray) -> bool:
    """Return whether all rows with the same code that have a value have the same one."""
    is_given = ~np.isnan(values)
    latest = np.zeros(codes.max() + 1)
    latest[codes[is_given]] = values[is_given]
    return bool((latest[codes[is_given]] == values[is_given]).all())


def named_by(table: SheetTable, column: int) -> SheetTable:
    """Return the table with one of its other columns of names as its Name."""
    others = [table.columns["name"], *(i for i in table.alternatives["name"] if i != column)]
    alternatives = {**table.alternatives, "name": others}
    columns = table.columns | {"name": column}
    return replace(table, columns=columns, alternatives=alternatives, name_parts=())
