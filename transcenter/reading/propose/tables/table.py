"""A table that was found on a sheet: its header, its rows, and which column is which."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from transcenter._util.arrays import FloatArray
from transcenter._util.words import words_of
from transcenter.errors import Fault
from transcenter.model.columns import ColumnSpec, Schema
from transcenter.model.modelling_tables import GROUP
from transcenter.model.units import split_key
from transcenter.reading import grid as kind
from transcenter.reading.assembly.draft import Role
from transcenter.reading.grid import Grid
from transcenter.reading.load.values import merged_numbers
from transcenter.reading.measure import Measure, measure_of
from transcenter.reading.propose.findings import Findings
from transcenter.reading.propose.sketch import Names
from transcenter.reading.request import Source
from transcenter.reading.text import NULL
from transcenter.reading.vocabulary.headers import UNIT, Header, header_of
from transcenter.reading.window import Window
from transcenter.sheets.cells import Area

_OF_ANOTHER_FIGURE = re.compile(r"(weight|volume|pack\w*|handling|storage|business|emissions?) ")


@dataclass(frozen=True)
class JoinedNames(Names):
    """Names that are made of several columns, as & makes them in a Mapping."""

    parts: Sequence[Names] = ()

    @classmethod
    def of_parts(cls, parts: Sequence[Names]) -> "JoinedNames":
        rows = zip(*(part.names for part in parts), strict=True)
        return cls([", ".join(filter(None, row)) for row in rows], parts[0].locate, parts=parts)

    def key(self, *, down: bool, role: Role | None = None) -> str:
        return " & ".join(part.key(down=down) for part in self.parts)


@dataclass(frozen=True, eq=False)
class SheetTable:
    schema: Schema
    grid: Grid
    header: int
    # The grid column of each heading found, by key. A second Max has a key such as "maximum@m3".
    columns: dict[str, int]
    rows: Sequence[int]
    # Further columns that may name the same things, such as an ID beside a Name.
    alternatives: Mapping[str, Sequence[int]] = field(default_factory=dict)
    # Columns such as Status, which may switch a row off.
    switches: Sequence[int] = ()
    # The rows of units under the header.
    unit_rows: Sequence[int] = ()
    # Columns such as Jan, Feb and Mar that hold the Supply or Demand.
    period_columns: Sequence[int] = ()
    # The grid columns of City, State, Country and Postcode. One may hold the names too.
    address: Mapping[ColumnSpec, int] = field(default_factory=dict)
    # The columns that are joined to make the names, if one is not enough.
    name_parts: Sequence[int] = ()
    _texts: dict[int, Names] = field(default_factory=dict, init=False, repr=False)

    def only(self, kept: Sequence[int]) -> "SheetTable":
        return replace(self, rows=[self.rows[i] for i in kept])

    def heading(self, column: int) -> Header:
        units = (self.grid.text(row, column).strip("()[]") for row in self.unit_rows)
        texts = (self.grid.text(self.header, column), *(f"({unit})" for unit in units if unit))
        return header_of(" ".join(texts), self.schema)

    def header_cell(self, column: int) -> Fault:
        """Return the cell of a column's header, with the header as the message."""
        return self.grid.fault(self.heading(column).text, self.header, column)

    def window(self, column: int) -> Window:
        return Window(self.grid, self.rows, [column])

    def texts(self, column: int) -> Names:
        """Return a column's texts, with a merged one in each of its rows."""
        if column not in self._texts:
            self._texts[column] = Names.of(self.window(column))
        return self._texts[column]

    def names(self, key: str) -> Names | None:
        """Return a column of names, unless it is absent, or optional and blank."""
        if key not in self.columns:
            return None
        if key == "name" and self.name_parts:
            return self._joined_names
        names = self.texts(self.columns[key])
        is_filled = any(name and not NULL.fullmatch(name) for name in set(names.names))
        return names if is_filled or self.schema[key].required else None

    @cached_property
    def _joined_names(self) -> Names:
        return JoinedNames.of_parts(list(map(self.texts, self.name_parts)))

    @property
    def specs(self) -> dict[str, ColumnSpec]:
        """The columns that were found, by their keys, in the order of the schema."""
        found = {}
        for spec in (*self.schema.columns, GROUP):
            for key in self.columns:
                if split_key(key)[0] == spec.key:
                    found[key] = spec if key == spec.key else replace(spec, key=key)
        return found

    @cached_property
    def figures(self) -> dict[str, FloatArray]:
        """The numbers as they stand, in each numeric column that is required or holds something."""
        figures = {}
        for spec in self.specs.values():
            if spec.holds not in ("text", "raw"):
                window = self.window(self.columns[spec.key])
                if spec.required or self._holds_something(spec, window):
                    figures[spec.key] = merged_numbers(window).ravel()
        return figures

    def _holds_something(self, spec: ColumnSpec, window: Window) -> bool:
        blanks = (kind.EMPTY,) if spec.holds == "cost" else (kind.EMPTY, kind.NONE)
        if not np.isin(window.kinds, (*blanks, kind.TEXT)).all():
            return True
        if spec.holds == "open" and has_only_ticks(window):
            return True
        words = set(window.texts) if (window.kinds == kind.TEXT).any() else set()
        return not all(NULL.fullmatch(word) or word in ("", "-") for word in words)

    @property
    def read_columns(self) -> list[int]:
        return [*self.columns.values(), *self.period_columns, *self.address.values()]

    def source(self, area: Area) -> Source:
        labels = dict.fromkeys(spec.label for spec in (*self.specs.values(), *self.address))
        return Source(self.schema.label, area, ", ".join(labels))

    def fault(self, message: str, i: int, key: str) -> Fault:
        return self.grid.fault(message, self.rows[i], self.columns[key])

    @cached_property
    def unit_column(self) -> int | None:
        """A column such as UoM with a plain unit in every row. Products may each have their own."""
        for column in np.flatnonzero(self.grid.kinds[self.header] == kind.TEXT).tolist():
            words = words_of(self.grid.text(self.header, column))
            if UNIT.match(words) and not _OF_ANOTHER_FIGURE.match(words):
                units = set(map(plain_unit, set(self.texts(column).names)))
                if "" not in units and (len(units) == 1 or "product" not in self.columns):
                    return int(column)
        return None


def has_only_ticks(window: Window) -> bool:
    """Return whether a column has just x and blanks. Among figures an x is none, but not here."""
    marks = {text.casefold() for text in window.texts}
    return "x" in marks and marks <= {"x", "", "-"}


def pass_over(column: ColumnSpec, faults: list[Fault], findings: Findings) -> None:
    """Leave out a column that cannot be read. It becomes a fault if something needs it."""
    findings.doubts += [(column, fault) for fault in faults]
    message = f"{faults[0].message} So the column {column.label} is not used."
    findings.warnings.append(replace(faults[0], message=message))


def plain_unit(text: str) -> str:
    """Return the unit in `kg` or `per kg`, if the text says nothing else."""
    measure = measure_of(text)
    is_plain = measure in (Measure(unit=measure.unit), Measure(per=measure.per))
    return measure.unit or measure.per if is_plain else ""
