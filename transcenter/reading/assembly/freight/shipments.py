"""The lines of History as whole shipments, and their sizes in a form that is quick to price."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from transcenter._util.arrays import FloatArray, IntArray
from transcenter.model.history import NO_PLACE, History
from transcenter.model.units import Units


@dataclass(frozen=True, eq=False)
class Shipments:
    """Each array has one entry for each shipment."""

    # NO_PLACE if its lines name no origin, or several.
    origins: IntArray
    destinations: IntArray
    # By the unit of Products. The unit "" is plain quantity.
    sizes: dict[str, FloatArray]
    # The sum over its lines, or NaN if none has a figure.
    paid: FloatArray

    @classmethod
    def of(cls, history: History | None, units: Units) -> "Shipments":
        if history is None or not len(history):
            nowhere, nothing = np.zeros(0, dtype=np.int64), np.zeros(0)
            return cls(nowhere, nowhere, dict.fromkeys(("", *units.names), nothing), nothing)
        numbers = history.shipments

        def total(values: FloatArray) -> FloatArray:
            return np.bincount(numbers, values).astype(float)

        origins, destinations = np.zeros((2, numbers.max() + 1), dtype=np.int64)
        origins[numbers], destinations[numbers] = history.origins, history.destinations
        origins[numbers[origins[numbers] != history.origins]] = NO_PLACE
        sizes = {"": total(history.quantities)}
        for unit, amounts in units.amounts.items():
            sizes[unit] = total(history.quantities * np.array(amounts)[history.products])
        paid = total(np.nan_to_num(history.freight_paid))
        paid[total(np.isfinite(history.freight_paid).astype(float)) == 0] = np.nan
        return cls(origins, destinations, sizes, paid)


class SortedSizes:
    """Several lists of shipment sizes, each in rising order, end to end.

    The shipments in a band of sizes are then a run of positions, and running totals give their
    size. So the work of pricing a lane does not grow with the number of its shipments.

    >>> sizes = SortedSizes([np.array([5.0, 1.0, 3.0]), np.array([2.0])])
    >>> first = np.array([0])
    >>> stop = sizes.after(first, 4.0)
    >>> stop.tolist(), sizes.total(first, sizes.starts[first], stop).tolist()
    ([2], [4.0])
    """

    def __init__(self, lists: Sequence[FloatArray]) -> None:
        ordered = [np.sort(sizes) for sizes in lists]
        counts = np.array([len(sizes) for sizes in ordered])
        self.stops: IntArray = np.cumsum(counts)
        self.starts: IntArray = self.stops - counts
        self.sizes = np.concatenate(ordered)
        self._levels, ranks = np.unique(self.sizes, return_inverse=True)
        self._keys = np.repeat(np.arange(len(ordered)), counts) * len(self._levels) + ranks
        # Each list has running totals of its own, so that a small one loses no digits.
        self._totals = np.concatenate([np.append(0.0, sizes.cumsum()) for sizes in ordered])

    def after(self, lists: IntArray, size: FloatArray | float) -> IntArray:
        """Return the position in each list that follows its shipments of at most this size."""
        ranks = np.searchsorted(self._levels, size, side="right")
        return np.searchsorted(self._keys, lists * len(self._levels) + ranks)

    def total(self, lists: IntArray, starts: IntArray, stops: IntArray) -> FloatArray:
        """Return the total size of the shipments from each start to just before its stop."""
        return np.asarray(self._totals[stops + lists] - self._totals[starts + lists])
