"""The problem as the user wrote it, by name: what the loader hands to assembly."""

import math
from bisect import bisect_right
from collections.abc import Callable, Mapping, Sequence, Sized
from dataclasses import dataclass, field, replace
from enum import IntEnum
from functools import cached_property
from itertools import accumulate, chain
from typing import Self, TypeAlias

import numpy as np

from transcenter._util.arrays import FloatArray, IntArray
from transcenter.errors import Fault
from transcenter.model.columns import Schema
from transcenter.model.names import key_of
from transcenter.model.units import split_key

# The product or period of a row that holds for all.
ALL = -1
# The ending of the key of a column that holds the percentages among another's values.
SHARE = " share"
# Given a message and the position of an entry, the fault at that entry's cell.
Locate: TypeAlias = Callable[[str, int], Fault]


class Role(IntEnum):
    SUPPLIER = 0
    CENTER = 1
    CONSUMER = 2

    @property
    def noun(self) -> str:
        return self.name.lower()


@dataclass(frozen=True)
class Labels:
    """Names, and the cell of each."""

    names: Sequence[str]
    locate: Locate

    @classmethod
    def gathered(cls, names: Sequence[str], cells: Sequence[tuple["Labels", int]]) -> "Labels":
        """Names that each stand at a position of some other labels."""
        return cls(names, lambda message, i: cells[i][0].locate(message, cells[i][1]))

    @classmethod
    def chained(cls, parts: Sequence[Self]) -> Self:
        """The names of several labels, end to end."""
        if len(parts) == 1:
            return parts[0]
        starts = [0, *accumulate(len(part.names) for part in parts)]

        def locate(message: str, i: int) -> Fault:
            which = bisect_right(starts, i) - 1
            return parts[which].locate(message, i - starts[which])

        return cls(list(chain.from_iterable(part.names for part in parts)), locate)

    @cached_property
    def keys(self) -> frozenset[str]:
        return frozenset(map(key_of, set(self.names)))

    def only(self, kept: Sequence[int] | IntArray) -> "Labels":
        positions = np.asarray(kept, dtype=np.int64)
        names = list(map(self.names.__getitem__, positions.tolist()))
        return Labels(names, lambda message, i: self.locate(message, int(positions[i])))


@dataclass(frozen=True, eq=False)
class PlaceRows:
    """One row for each place, or for each place, product and period. NaN is a blank."""

    labels: Labels
    columns: dict[str, FloatArray]
    products: Labels | None = None
    periods: Labels | None = None
    # By column: the fault at a row's cell.
    cells: Mapping[str, Locate] = field(default_factory=dict)

    def fault(self, message: str, i: int, key: str) -> Fault:
        """Return a fault at a row's cell in this column, whichever unit the column is in."""
        in_any_unit = (cell for own, cell in self.cells.items() if split_key(own)[0] == key)
        return self.cells.get(key, next(in_any_unit, self.labels.locate))(message, i)

    def with_places(self, more: Labels) -> "PlaceRows":
        """Return these rows, followed by a blank one for each of `more`."""
        blanks = Labels([""] * len(more.names), more.locate)
        padding = np.full(len(more.names), np.nan)
        return PlaceRows(
            Labels.chained([self.labels, more]),
            {key: np.concatenate([values, padding]) for key, values in self.columns.items()},
            self.products and Labels.chained([self.products, blanks]),
            self.periods and Labels.chained([self.periods, blanks]),
        )


@dataclass(frozen=True, eq=False)
class SizeRows:
    """One row for each size of each place. NaN is a blank."""

    places: Labels
    sizes: Labels
    columns: dict[str, FloatArray]
    cells: Mapping[str, Locate]


@dataclass(frozen=True, eq=False)
class LaneMatrix:
    """`values` holds "cost" or "distance". NaN is a blank."""

    origins: Labels
    destinations: Labels
    values: dict[str, FloatArray]
    locate: Callable[[str, int, int], Fault]

    def only(self, rows: Sequence[int], columns: Sequence[int]) -> "LaneMatrix":
        return replace(
            self,
            origins=self.origins.only(rows),
            destinations=self.destinations.only(columns),
            values={name: each[list(rows)][:, list(columns)] for name, each in self.values.items()},
            locate=lambda message, row, column: self.locate(message, rows[row], columns[column]),
        )


@dataclass(frozen=True, eq=False)
class LaneRows:
    """One row for each lane. NaN is a blank, and an infinite cost is a written "no lane"."""

    origins: Labels
    destinations: Labels
    values: dict[str, FloatArray]
    locate: Locate
    vehicles: Labels | None = None
    products: Labels | None = None
    periods: Labels | None = None


@dataclass(frozen=True, eq=False, kw_only=True)
class UnitRows:
    """One column of Products: a figure for each product that it lists. NaN is a blank."""

    name: str
    # Whether a word under Measure in Rules may stand for this unit.
    is_called: Callable[[str], bool]
    # The cell of its header, with the header as the message.
    header: Fault
    products: Labels
    figures: FloatArray
    locate: Locate
    # Whether the figures say how many of a product make one of the unit, and not the reverse.
    is_inverse: bool
    # Whether the header says what each figure is for, as kg per case does.
    is_ratio: bool
    # If Demand is counted in this unit or a multiple of it, that multiple.
    in_one_demanded: float | None
    # The fault that arises if the column is used.
    doubt: Fault | None


@dataclass(frozen=True, eq=False)
class GroupRows:
    """Some places of one role, or some products, and the groups that each is in."""

    noun: str
    members: Labels
    groups: Sequence[Sequence[str]]


@dataclass(frozen=True, eq=False)
class Records:
    """The rows of a table such as Rules. The columns go by their keys, and any may be absent."""

    schema: Schema
    texts: Mapping[str, Sequence[str]]
    figures: Mapping[str, FloatArray]
    cells: Mapping[str, Locate]

    def __len__(self) -> int:
        columns: list[Sized] = [*self.texts.values(), *self.figures.values()]
        return len(columns[0])

    def text(self, key: str, i: int) -> str:
        return self.texts[key][i] if key in self.texts else ""

    def figure(self, key: str, i: int) -> float:
        """Return the number in a cell, or NaN if it is blank."""
        return self.figures[key].item(i) if key in self.figures else math.nan

    def fault(self, message: str, i: int, key: str = "") -> Fault:
        """Return a fault at a row's cell in this column, or else at the name of the row."""
        for own, figures in self.figures.items():
            if split_key(own.removesuffix(SHARE))[0] == key and not np.isnan(figures[i]):
                return self.cells[own](message, i)
        cells = (self.cells[own] for own in (key, self.schema.columns[0].key) if own in self.texts)
        return next(chain(cells, self.cells.values()))(message, i)


@dataclass
class Draft:
    places: dict[Role, PlaceRows] = field(default_factory=dict)
    matrices: list[LaneMatrix] = field(default_factory=list)
    listed_lanes: LaneRows | None = None
    distances: list[LaneMatrix] = field(default_factory=list)
    vehicles: PlaceRows | None = None
    sizes: SizeRows | None = None
    # Whether a place that receives and ships is a center without being listed as one.
    more_centers: bool = True
    units: Sequence[UnitRows] = ()
    groups: Sequence[GroupRows] = ()
    recipes: Records | None = None
    rules: Records | None = None
    history: Records | None = None
    rates: Records | None = None
    # Gives the period that a text in Rules stands for, or "" if it is none.
    own_period: Callable[[str], str] = str
    # Whether the file tells 70% from 0.7.
    marks_percents: bool = True

    @property
    def units_in_headers(self) -> set[str]:
        """The units of Products that some column is measured in."""
        tables = filter(None, (*self.places.values(), self.vehicles, self.sizes))
        keys = [key for table in tables for key in table.columns]
        keys += [key for lanes in self.lanes for key in lanes.values]
        for records in filter(None, (self.recipes, self.history, self.rates)):
            keys += records.figures
        return {split_key(key)[1] for key in keys} - {""}

    @property
    def lanes(self) -> list[LaneMatrix | LaneRows]:
        return [*self.matrices, self.listed_lanes] if self.listed_lanes else [*self.matrices]
