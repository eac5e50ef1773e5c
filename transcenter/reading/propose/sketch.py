"""What a guesser has found: tables, matrices and lines of figures, with their names.

A sketch holds where things are, and looks at numbers only as they stand. Reading and checking
them is left to the loader, once the sketch has been written out as rows of a Mapping.
"""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Protocol, Self

import numpy as np

from transcenter._util.arrays import BoolArray, FloatArray, IntArray
from transcenter.errors import Fault
from transcenter.model.columns import ColumnSpec, Schema
from transcenter.model.history import HISTORY
from transcenter.model.schema import CENTERS, LANES
from transcenter.model.units import split_key
from transcenter.reading.assembly.draft import Labels, Role
from transcenter.reading.grid import EMPTY, NONE, Grid
from transcenter.reading.load.values import merged_numbers
from transcenter.reading.mapping.notation import JoinedTerms, Ranges, Term, Typed
from transcenter.reading.mapping.rows import PLACE_TABLES, MappingRow
from transcenter.reading.measure import LOADS, Measure
from transcenter.reading.propose.findings import Findings
from transcenter.reading.window import Window


def term_for(window: Window, *, keeps_blanks: bool = False) -> Term:
    return Term(Ranges(tuple(window.areas)), keeps_blanks=keeps_blanks)


def reference_to(window: Window, *, keeps_blanks: bool = False) -> str:
    return str(term_for(window, keeps_blanks=keeps_blanks))


def column_text(column: ColumnSpec, measure: Measure) -> str:
    """Return a column's label, followed by what its header said of the unit."""
    # In Unit cost and Load size, these words are part of the name.
    key = split_key(column.key)[0]
    is_in_name = column.unit.startswith("money") or (measure.unit in LOADS and key == "load_size")
    if is_in_name:
        measure = replace(measure, unit="")
    if key in ("load_cost", "load_size") and measure.per in LOADS:
        measure = replace(measure, per="")
    return f"{column.label} {measure.notation}".strip()


@dataclass(frozen=True)
class Names(Labels):
    """Labels that can serve as a key. Without a window they were made up, and are typed out."""

    window: Window | None = None

    @classmethod
    def of(cls, window: Window) -> "Names":
        return cls(window.texts, window.locate, window)

    @classmethod
    def down(cls, grid: Grid, rows: Sequence[int], column: int) -> "Names":
        return cls.of(Window(grid, rows, [column]))

    @classmethod
    def across(cls, grid: Grid, row: int, columns: Sequence[int]) -> "Names":
        return cls.of(Window(grid, [row], columns))

    def only(self, kept: Sequence[int] | IntArray) -> "Names":
        labels = super().only(kept)
        return Names(labels.names, labels.locate, self.window and self.window.only(list(kept)))

    def key(self, *, down: bool, role: Role | None = None) -> str:
        """Return the key that lays these names down a column, or else along a row."""
        if self.window is None:
            term, is_column = Term(Typed(tuple(self.names))), True
        else:
            term = term_for(self.window, keeps_blanks="" in self.keys)
            is_column = self.window.is_column
        is_turned = len(self.names) > 1 and is_column != down
        return str(JoinedTerms((replace(term, is_turned=is_turned),), role))


class FoundPlaces(Protocol):
    """Some places of one role with figures about them: a table, or one line of numbers."""

    @property
    def role(self) -> Role: ...

    @property
    def names(self) -> Names: ...

    @property
    def figures(self) -> dict[str, FloatArray]:
        """The numbers as they stand, by the key of their column."""

    @property
    def aliases(self) -> Sequence[Names]:
        """Other names that these places may go by, such as IDs."""

    def only(self, kept: Sequence[int]) -> Self: ...

    def mapping_rows(self, findings: Findings) -> list[MappingRow]: ...


class FoundLanes(Protocol):
    """A matrix or a list of lanes."""

    @property
    def origins(self) -> Names: ...

    @property
    def destinations(self) -> Names: ...

    @property
    def figures(self) -> dict[str, FloatArray]: ...

    def mapping_rows(self, findings: Findings) -> list[MappingRow]: ...


@dataclass(frozen=True, eq=False)
class FoundLine:
    """A row or column of numbers, of which the `chosen` ones are one figure of their places."""

    role: Role
    key: str
    window: Window
    all_names: Names
    chosen: BoolArray
    reason: str
    evidence: Fault
    measure: Measure = field(default_factory=Measure)
    # Whether the numbers are negative, as a demand may be in a column of net supplies.
    is_negated: bool = False
    aliases: Sequence[Names] = ()

    @cached_property
    def names(self) -> Names:
        return self.all_names.only(np.flatnonzero(self.chosen))

    @property
    def figures(self) -> dict[str, FloatArray]:
        numbers = merged_numbers(self.window).ravel()[self.chosen]
        return {self.key: -numbers if self.is_negated else numbers}

    def only(self, kept: Sequence[int]) -> "FoundLine":
        chosen = np.zeros_like(self.chosen)
        chosen[np.flatnonzero(self.chosen)[list(kept)]] = True
        return replace(self, chosen=chosen)

    def mapping_rows(self, findings: Findings) -> list[MappingRow]:
        if not self.chosen.any():
            return []
        window, names = self.window, self.all_names
        only = self._test_that_picks_chosen()
        if only is None:
            window, names = window.only(np.flatnonzero(self.chosen).tolist()), self.names
        table = PLACE_TABLES[self.role]
        row = MappingRow(
            table.label,
            column_text(table[self.key], self.measure),
            reference_to(window, keeps_blanks=bool(np.isnan(self.figures[self.key]).any())),
            {"name": names.key(down=window.is_column)},
            times="-1" if self.is_negated else "",
            only=only or "",
            reason=self.reason,
            evidence=self.evidence,
        )
        return [row]

    def _test_that_picks_chosen(self) -> str | None:
        """Return what to write under Only for the whole line, or None if no test would do."""
        numbers = merged_numbers(self.window).ravel()
        is_number = ~np.isnan(numbers)
        is_blank = np.isin(self.window.kinds.ravel(), (EMPTY, NONE))
        if not (is_number | is_blank).all():
            return None
        tests = {"": is_number, "> 0": numbers > 0, "< 0": numbers < 0}
        return next((test for test in tests if (tests[test] == self.chosen).all()), None)


@dataclass(frozen=True, eq=False)
class FoundCenters:
    """Centers that are known by their names alone."""

    names: Names
    reason: str
    # Whether they are all the centers that there are.
    lists_all: bool
    role: Role = Role.CENTER
    aliases: Sequence[Names] = ()

    @property
    def figures(self) -> dict[str, FloatArray]:
        return {}

    def only(self, kept: Sequence[int]) -> "FoundCenters":
        return replace(self, names=self.names.only(kept))

    def mapping_rows(self, findings: Findings) -> list[MappingRow]:
        if not self.names.names:
            return []
        names = self.names.key(down=self.names.window is None or self.names.window.is_column)
        row = MappingRow(CENTERS.label, reason=self.reason, evidence=self.names.locate("Name", 0))
        if self.lists_all:
            return [replace(row, column="Name", value=names)]
        return [replace(row, column="Max", value="unlimited", keys={"name": names})]


@dataclass(frozen=True, eq=False)
class FoundMatrix:
    """Numbers with names down their side and along their top."""

    window: Window
    side: Names
    top: Names
    reason: str
    # The caption that states its unit, as the message.
    evidence: Fault
    measure: Measure = field(default_factory=Measure)
    table: Schema = LANES
    key: str = "cost"
    # Whether the origins stand along the top, and whether that is known yet.
    is_turned: bool = False
    is_oriented: bool = False
    # Those of the origins and of the destinations, where the names alone may not tell.
    roles: tuple[Role, Role] | None = None

    @property
    def origins(self) -> Names:
        return self.top if self.is_turned else self.side

    @property
    def destinations(self) -> Names:
        return self.side if self.is_turned else self.top

    @cached_property
    def figures(self) -> dict[str, FloatArray]:
        """The numbers as they stand, with a row for each origin."""
        numbers = merged_numbers(self.window)
        return {self.key: numbers.T if self.is_turned else numbers}

    def turned(self) -> "FoundMatrix":
        return replace(self, is_turned=not self.is_turned)

    def only_origins(self, kept: Sequence[int]) -> "FoundMatrix":
        window = self.window
        if self.is_turned:
            window = replace(window, columns=[window.columns[i] for i in kept])
            return replace(self, window=window, top=self.top.only(kept))
        window = replace(window, rows=[window.rows[i] for i in kept])
        return replace(self, window=window, side=self.side.only(kept))

    def mapping_rows(self, findings: Findings) -> list[MappingRow]:
        if not (self.side.names and self.top.names):
            return []
        start, end = self.roles or (None, None)
        keys = {
            "origin": self.origins.key(down=not self.is_turned, role=start),
            "destination": self.destinations.key(down=self.is_turned, role=end),
        }
        row = MappingRow(
            self.table.label,
            column_text(self.table[self.key], self.measure),
            reference_to(self.window),
            keys,
            # A minimum of 0 says nothing, and may stand where there is no lane.
            only="<> 0" if self.key == "minimum" else "",
            reason=self.reason,
            evidence=self.evidence,
        )
        return [row]


@dataclass
class Sketch:
    places: list[FoundPlaces] = field(default_factory=list)
    # Matrices of costs, and lists of lanes.
    matrices: list[FoundMatrix] = field(default_factory=list)
    lists: list[FoundLanes] = field(default_factory=list)
    distances: list[FoundLanes] = field(default_factory=list)
    # A History that gives only shipments, as the places have their Demand.
    shipments: list[FoundPlaces] = field(default_factory=list)
    # Rows that no later guess will change.
    rows: list[MappingRow] = field(default_factory=list)
    # The signs (<=, =, >= or none) that the user's model puts on supply and demand, and where.
    signs: dict[Role, dict[str, Fault]] = field(default_factory=dict)

    def copy(self) -> "Sketch":
        return Sketch(**{name: own.copy() for name, own in vars(self).items()})

    @property
    def lanes(self) -> list[FoundLanes]:
        return [*self.matrices, *self.lists]

    @property
    def ends(self) -> tuple[set[str], set[str]]:
        """The keys of the names that ship, and of those that receive."""
        origins = set[str]().union(*(lanes.origins.keys for lanes in self.lanes))
        return origins, set[str]().union(*(lanes.destinations.keys for lanes in self.lanes))

    def places_of(self, role: Role) -> list[FoundPlaces]:
        return [places for places in self.places if places.role == role]

    def keys_of(self, *roles: Role) -> set[str]:
        """Return the keys of the names that are listed with one of these roles."""
        return set[str]().union(*(own.names.keys for own in self.places if own.role in roles))

    @property
    def keys(self) -> set[str]:
        """The keys of every name that a place goes by."""
        aliases = (names.keys for places in self.places for names in places.aliases)
        return self.keys_of(*Role).union(*self.ends, *aliases) - {""}

    def mapping_rows(self, findings: Findings) -> list[MappingRow]:
        places = sorted(self.places, key=lambda places: places.role)
        parts: list[FoundPlaces | FoundLanes] = [*places, *self.lanes, *self.distances]
        rows = [row for part in parts for row in part.mapping_rows(findings)]
        shipped = (row for found in self.shipments for row in found.mapping_rows(findings))
        return [*rows, *(row for row in shipped if row.table == HISTORY.label), *self.rows]
