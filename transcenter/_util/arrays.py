"""Array types, and checked conversion of callers' numbers to them."""

import itertools
from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence
from typing import Any, TypeAlias, TypeVar

import numpy as np
from numpy.typing import NDArray

from transcenter.errors import InputError

FloatArray: TypeAlias = NDArray[np.float64]
IntArray: TypeAlias = NDArray[np.int64]
BoolArray: TypeAlias = NDArray[np.bool_]
Scalar = TypeVar("Scalar", bound=np.generic)
Item = TypeVar("Item", bound=Hashable)


def as_floats(values: Any, what: str, dimensions: int, masked: float = np.nan) -> FloatArray:
    """Return a read-only view of `values` as floats, refusing NaN and minus infinity.

    A float64 array is not copied, because a cost matrix may be most of the memory in use.
    """
    shape = "a list of numbers" if dimensions == 1 else "a rectangular table of numbers"
    try:
        is_nested = dimensions == 2 and isinstance(values, list | tuple)
        if dimensions == 1 and isinstance(values, list | tuple) and np.float32 in map(type, values):
            values = list(map(plain, values))
        has_mask = any(map(_is_masked, values if is_nested else [values]))
        given = np.ma.asarray(values) if has_mask else np.asarray(values)
        if given.ndim != dimensions or given.dtype.kind in "cmM":
            raise TypeError
        array = np.asarray(as_typed(given) if dimensions == 1 else given, np.float64, order="C")
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{what} must be {shape}.") from None
    array = np.where(np.ma.getmaskarray(given), masked, array) if has_mask else array.view()
    if array.size and not array.min() > -np.inf:
        position = ", ".join(str(index + 1) for index in np.argwhere(~(array > -np.inf))[0])
        raise InputError(f"{what} has no usable number at position {position}.")
    array.flags.writeable = False
    return array


def _is_masked(values: object) -> bool:
    # Without naming numpy.ma, which takes long to import.
    return isinstance(values, np.ndarray) and hasattr(values, "mask")


def as_typed(values: Any) -> Any:
    """Narrow floats as the decimals that they print as, so that totals balance as they were typed.

    >>> as_typed(np.float32([0.1, 0.7])).tolist()
    [0.1, 0.7]
    """
    is_narrow = values.dtype.kind == "f" and values.dtype.itemsize < 8
    if (
        not is_narrow
        or ((values == np.trunc(values)) & (np.abs(values) <= np.float64(2**24))).all()
    ):
        return values
    return values.astype(str).astype(np.float64)


def plain(value: Any) -> Any:
    """A NumPy scalar as Python's own; anything else as it is."""
    if isinstance(value, np.datetime64 | np.timedelta64):
        return value.astype(f"{value.dtype.kind}8[us]").item()
    if isinstance(value, np.floating):
        return float(str(value))
    return value.item() if isinstance(value, np.generic) else value


def sum_by(groups: IntArray, values: FloatArray, size: int) -> FloatArray:
    """Total of `values` for each of the groups 0 to size - 1."""
    return np.bincount(groups, values, size).astype(np.float64, copy=False)


def decimal_places(values: FloatArray, most: int = 9) -> int | None:
    """The fewest decimals that write every finite value, binary noise aside.

    >>> decimal_places(np.array([2.5, 0.1 + 0.2, np.inf])), decimal_places(np.array([1 / 3]))
    (1, None)
    """
    left = values[np.isfinite(values)]
    for places in range(most + 1):
        left = left[np.abs(left - left.round(places)) > 1e-15 * np.abs(left)]
        if not left.size:
            return places
    return None


def join(parts: Sequence[NDArray[Any]], dtype: type[Scalar]) -> NDArray[Scalar]:
    """Concatenate, also when there is nothing to join."""
    return np.concatenate([np.empty(0, dtype), *parts], dtype=dtype)


def factorize(items: Sequence[Item]) -> tuple[list[Item], IntArray]:
    """Return the distinct items as they first appear, and each item's position among them.

    >>> factorize(["b", "a", "b"])
    (['b', 'a'], array([0, 1, 0]))
    """
    positions: dict[Item, int] = defaultdict(itertools.count().__next__)
    codes = np.fromiter(map(positions.__getitem__, items), np.int64, len(items))
    return list(positions), codes


def combined_codes(columns: Iterable[IntArray], size: int) -> IntArray:
    """Number the rows of some columns, so that equal rows get equal numbers. None is negative.

    >>> combined_codes([np.array([1, 0, 1]), np.array([2, 2, 2])], 3).tolist()
    [5, 2, 5]
    """
    codes = np.zeros(size, dtype=np.int64)
    for column in columns:
        width = int(column.max(initial=0)) + 1
        if int(codes.max(initial=0)) * width > 2**48:
            # Numbered afresh, so that the product cannot overflow.
            codes = np.unique(codes, return_inverse=True)[1]
        codes = codes * width + column
    return codes
