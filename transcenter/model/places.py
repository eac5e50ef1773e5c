"""Suppliers, centers, consumers and vehicles, each kept as columns with one entry for each."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike

from transcenter._util.arrays import BoolArray, FloatArray, IntArray, as_floats
from transcenter._util.words import number
from transcenter.errors import InputError
from transcenter.model.columns import DECIDE, OPEN, ColumnArrays, Schema
from transcenter.model.schema import CENTERS, CONSUMERS, SIZES, SUPPLIERS, VEHICLES


@dataclass(frozen=True, eq=False, kw_only=True)
class NamedRows(ColumnArrays):
    """Build with `of`, which checks the values."""

    names: Sequence[str]

    def __len__(self) -> int:
        return len(self.names)

    @property
    def shape(self) -> tuple[int, ...]:
        return (len(self),)

    @property
    def noun(self) -> str:
        return self.schema.noun

    @classmethod
    def of(cls, names: Sequence[str], **columns: ArrayLike | None) -> Self:
        """Build from the columns given; the others take their defaults."""
        given = {k: cls._checked(names, k, v) for k, v in columns.items() if v is not None}
        own: dict[str, Any] = {
            key: given.pop(key) if key in given else np.full(len(names), default)
            for key, default in cls.schema.defaults.items()
            if key in cls.__dataclass_fields__
        }
        return cls(names=names, extra=given, **own)

    @classmethod
    def _checked(cls, names: Sequence[str], key: str, values: ArrayLike) -> FloatArray:
        label, noun = key.replace("_", " "), cls.schema.noun
        may_be_blank = np.isnan(cls.schema.default(key))
        what = f"The {noun}s' {label}"
        array = np.asarray(values, dtype=float) if may_be_blank else as_floats(values, what, 1)
        if len(array) != len(names):
            raise InputError(f"There are {len(names)} {noun}s but {len(array)} of {label}.")
        if (wrong := cls.schema[key].refuses(array)).any():
            i = int(wrong.argmax())
            raise InputError(f"The {label} of {noun} {names[i]} cannot be {number(array[i])}.")
        return array


@dataclass(frozen=True, eq=False, kw_only=True)
class Places(NamedRows):
    # Latitude and longitude in degrees, one row for each place; NaN where unknown.
    coordinates: FloatArray | None = None


@dataclass(frozen=True, eq=False, kw_only=True)
class Sites(Places):
    """Places that can be open or closed: suppliers and centers."""

    fixed_cost: FloatArray
    open: FloatArray

    @property
    def states_existing(self) -> bool:
        """Whether the column Existing is filled in for any place. A blank then means no."""
        return bool((self.column("existing") != DECIDE).any())

    @property
    def is_existing(self) -> BoolArray:
        return np.asarray(self.column("existing") == OPEN)

    @property
    def cost_to_open(self) -> FloatArray:
        """The Opening cost of each place that does not exist yet."""
        return np.where(self.is_existing, 0.0, self.column("opening_cost"))

    @property
    def cost_to_close(self) -> FloatArray:
        """The Closing cost of each place that exists."""
        return np.where(self.is_existing, self.column("closing_cost"), 0.0)

    @property
    def has_site_cost(self) -> BoolArray:
        """The places that pay a lump sum for being open, or for being closed."""
        return np.asarray((self.fixed_cost > 0) | (self.cost_to_open + self.cost_to_close > 0))


@dataclass(frozen=True, eq=False, kw_only=True)
class Suppliers(Sites):
    """`supply` is an upper bound and may be infinite. A supplier may pass on others' goods."""

    schema: ClassVar[Schema] = SUPPLIERS

    supply: FloatArray
    unit_cost: FloatArray


@dataclass(frozen=True, eq=False, kw_only=True)
class Centers(Sites):
    """A given throughput is `minimum == maximum`.

    The minimum always binds, unless the center is closed or `Network.optional_centers` lets it
    close.
    """

    schema: ClassVar[Schema] = CENTERS

    minimum: FloatArray
    maximum: FloatArray
    handling_cost: FloatArray


@dataclass(frozen=True, eq=False, kw_only=True)
class Consumers(Places):
    """An infinite `shortage_cost` means that the demand must be met."""

    schema: ClassVar[Schema] = CONSUMERS

    demand: FloatArray
    shortage_cost: FloatArray
    # NaN where none is stated, so that the Demand spread setting applies.
    demand_sd: FloatArray


@dataclass(frozen=True, eq=False, kw_only=True)
class Vehicles(NamedRows):
    schema: ClassVar[Schema] = VEHICLES

    maximum: FloatArray


@dataclass(frozen=True, eq=False, kw_only=True)
class Sizes(NamedRows):
    """A row for each size of each place. NaN keeps the place's own figure."""

    schema: ClassVar[Schema] = SIZES

    # The number of the supplier or center.
    places: IntArray = field(default_factory=lambda: np.zeros(0, dtype=np.int64))
    maximum: FloatArray
    fixed_cost: FloatArray
    minimum: FloatArray
    handling_cost: FloatArray


class NumberedNames(Sequence[str]):
    """S1, S2, ... made on demand, so that a large unnamed network costs no strings."""

    def __init__(self, prefix: str, size: int) -> None:
        self._prefix = prefix
        self._numbers = range(1, size + 1)

    def __len__(self) -> int:
        return len(self._numbers)

    def __getitem__(self, i: int | slice) -> str | list[str]:  # type: ignore[override]
        if isinstance(i, slice):
            return [f"{self._prefix}{n}" for n in self._numbers[i]]
        return f"{self._prefix}{self._numbers[i]}"
