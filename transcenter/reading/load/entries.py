"""What one row of the Mapping gives: the values of one column, each with its keys."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from transcenter._util.arrays import BoolArray, FloatArray, IntArray
from transcenter.model.columns import ColumnSpec, Schema
from transcenter.reading.assembly.draft import Labels, Locate, Role
from transcenter.reading.assembly.fault_log import FaultLog
from transcenter.reading.mapping.rows import ADD, KEYS, PLACE_TABLES, MappingRow
from transcenter.reading.measure import Measure

ENDS = ("origin", "destination")
# The two ways in which a value has a position on its sheet.
AXES = ("sheet row", "sheet column")


def is_netted(row: MappingRow, table: Schema, column: ColumnSpec) -> bool:
    """Whether a user adds up quantities, of which a part may be negative, as a return is."""
    is_users_sum = row.address is not None and row.repeats.casefold() == ADD
    return is_users_sum and table in PLACE_TABLES and column.unit == "quantity"


@dataclass(frozen=True, eq=False)
class Entries:
    """A list has one name under each key for each value.

    A matrix of costs or distances stays a matrix, as unfolding it would cost time and memory. Its
    "origin" then names its rows, and its "destination" its columns.
    """

    row: MappingRow
    table: Schema
    column: ColumnSpec
    measure: Measure
    keys: Mapping[str, Labels]
    # NaN is a blank that was kept.
    values: FloatArray
    # By position in the flattened values.
    locate: Locate
    # The role that the names under a key are said to have.
    roles: Mapping[str, Role] = field(default_factory=dict)
    # Which values are shares of another column, as a Cost SD of 10% is.
    is_share: BoolArray | None = None
    # Whether the values were typed into the Mapping.
    is_typed: bool = False
    # The unit of Products that the values are measured in, if their header names one.
    unit: str = ""
    # Only where lines meet by position: the sheet of the values, and their positions along each of
    # the `AXES` over which they extend. A value that is the same for all lines has none.
    sheet: str = ""
    positions: Mapping[str, IntArray] = field(default_factory=dict)

    @property
    def is_matrix(self) -> bool:
        return self.values.ndim == 2

    @property
    def only_lists(self) -> bool:
        """Whether its Column is a key, such as Name, so that it gives rows and no figures."""
        return self.column.key in KEYS

    @property
    def repeats(self) -> str:
        return self.row.repeats.casefold()

    @property
    def sized_keys(self) -> tuple[Mapping[str, Labels], int]:
        return self.keys, len(self.values)

    def unfolded(self) -> "Entries":
        """Return a matrix as a list of the cells that hold a finite number."""
        if not self.is_matrix:
            return self
        rows, columns = np.nonzero(np.isfinite(self.values))
        flat = rows * self.values.shape[1] + columns
        keys = {
            end: self.keys[end].only(own) for end, own in zip(ENDS, (rows, columns), strict=True)
        }
        return replace(
            self,
            keys=keys,
            values=self.values[rows, columns],
            locate=lambda message, i: self.locate(message, int(flat[i])),
        )

    def only(self, kept: IntArray) -> "Entries":
        """Return these entries of a list. One may be taken several times."""
        return replace(
            self,
            keys={key: labels.only(kept) for key, labels in self.keys.items()},
            values=self.values[kept],
            locate=lambda message, i: self.locate(message, int(kept[i])),
            is_share=None if self.is_share is None else self.is_share[kept],
            positions={axis: own[kept] for axis, own in self.positions.items()},
        )

    def renamed(self, key: str, new_name: Callable[[str], str]) -> "Entries":
        if key not in self.keys:
            return self
        labels = self.keys[key]
        spelt = {name: new_name(name) for name in set(labels.names)}
        names = list(map(spelt.__getitem__, labels.names))
        return replace(self, keys={**self.keys, key: Labels(names, labels.locate)})


def named_entries(
    entries: Iterable[Entries], column: ColumnSpec, log: FaultLog
) -> Iterator[Entries]:
    """Yield the entries of one column, and log a fault for each whose row has no Name."""
    for each in entries:
        if each.column is not column:
            continue
        if "name" in each.keys:
            yield each
        else:
            log.faults.append(each.row.fault("This row needs a Name.", "Name"))
