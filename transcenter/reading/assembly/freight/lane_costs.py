"""The cost of one unit on each lane of a leg, under the rows of a tariff.

A row fits every shipment up to some size. So the rows are taken from the tightest to the loosest,
and each prices the smallest of a lane's shipments that are still left. A lane exists once none is
left. Lanes are known by their positions in the leg's flattened matrix.
"""

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace

import numpy as np

from transcenter._util.arrays import BoolArray, FloatArray, IntArray, factorize
from transcenter.errors import Fault
from transcenter.model.rates import BAND_EDGE, Rate
from transcenter.reading.assembly.fault_log import MOST_OF_A_KIND, FaultLog
from transcenter.reading.assembly.freight.shipments import SortedSizes

_NONE = -1


@dataclass(frozen=True, eq=False)
class LegRate:
    """A row of Rates on one leg."""

    rate: Rate
    # The rows and columns of the leg's matrix that its From and To match.
    origins: IntArray
    destinations: IntArray
    # How loosely it names its two ends, the tighter end first.
    looseness: tuple[int, ...] = ()
    fault: Callable[[str], Fault] = Fault

    @property
    def order(self) -> tuple[float, ...]:
        """The tightest row sorts first."""
        return (*self.looseness, self.rate.up_to_distance, self.rate.up_to_size)


@dataclass(frozen=True, eq=False)
class LegShipments:
    """The shipments of History that reach the tier at the end of a leg."""

    # The column of each in the leg's matrix, or None if every lane is to get them all.
    destinations: IntArray | None
    sizes: Mapping[str, FloatArray]


class LaneCosts:
    """Prices the `wanted` lanes of a matrix of distances. Contradictions go into the log."""

    def __init__(
        self,
        rates: Sequence[LegRate],
        distance: FloatArray,
        wanted: BoolArray,
        shipments: LegShipments,
        lane_name: Callable[[int], str],
        log: FaultLog,
    ) -> None:
        self._rates = sorted(rates, key=lambda each: each.order)
        self._shape, self._distance, self._wanted = distance.shape, distance.ravel(), wanted.ravel()
        self._lane_name, self._log, self._refusals = lane_name, log, 0
        self._units = list(dict.fromkeys(["", *(each.rate.unit or "" for each in self._rates)]))
        # For each lane: whether some row's From and To match it.
        self.is_covered = np.zeros(distance.size, dtype=bool)
        self._is_in_reach = np.zeros(distance.size, dtype=bool)
        self._unit, usual_size = self._units_and_usual_sizes()
        self._sizes, self._list = self._shipments_of_lanes(shipments, usual_size)
        self._next, self._stop = self._sizes.starts[self._list], self._sizes.stops[self._list]
        self._total = self._sizes.total(self._list, self._next, self._stop)
        self._cost = np.zeros(distance.size)
        # The row that last priced some of a lane's shipments.
        self._last_rate = np.full(distance.size, _NONE)
        # Rows that are equally tight share a rank.
        self._ranks = factorize([each.order for each in self._rates])[1]
        for number in range(len(self._rates)):
            self._apply(number)

    def by_unit(self) -> dict[str, FloatArray]:
        """Return a matrix of costs for each unit in use. NaN is a lane not priced in that unit."""
        is_priced = self._next == self._stop
        costs = {}
        for number, unit in enumerate(self._units):
            is_own = is_priced & (self._unit == number)
            if is_own.any() or not unit:
                costs[unit] = np.where(is_own, self._cost, np.nan).reshape(self._shape)
        return costs

    def unfit_lanes(self) -> tuple[BoolArray, BoolArray]:
        """Return the matched lanes that are too long, and those with too large a shipment."""
        is_unfit = self.is_covered & self._wanted & (self._next < self._stop)
        return is_unfit & ~self._is_in_reach, is_unfit & self._is_in_reach

    def first_unpriced(self, lane: int) -> tuple[float, str]:
        """Return the size and the unit of the smallest of a lane's shipments that no row fits."""
        return self._sizes.sizes.item(self._next[lane]), self._units[self._unit[lane]]

    def _lanes_matched(self, row: LegRate) -> IntArray:
        return np.asarray(row.origins[:, None] * self._shape[1] + row.destinations).ravel()

    def _lanes_within(self, row: LegRate) -> IntArray:
        """A lane of unknown length is kept. Its cost is unknown too if the row needs the length."""
        lanes = self._lanes_matched(row)
        is_too_long = self._distance[lanes] > row.rate.up_to_distance * BAND_EDGE
        return lanes[self._wanted[lanes] & ~is_too_long]

    def _units_and_usual_sizes(self) -> tuple[IntArray, FloatArray]:
        """Each lane takes the unit, and the Shipment size, of the tightest row that states one."""
        unit = np.full(self._distance.size, _NONE)
        usual_size = np.full(self._distance.size, np.nan)
        for row in self._rates:
            self.is_covered[self._lanes_matched(row)] = True
            if row.rate.unit is None:
                continue
            lanes, own = self._lanes_within(row), self._units.index(row.rate.unit)
            unit[lanes[unit[lanes] == _NONE]] = own
            if row.rate.shipment_size is not None:
                lanes = lanes[(unit[lanes] == own) & np.isnan(usual_size[lanes])]
                usual_size[lanes] = row.rate.shipment_size
        return np.maximum(unit, 0), usual_size

    def _shipments_of_lanes(
        self, shipments: LegShipments, usual_size: FloatArray
    ) -> tuple[SortedSizes, IntArray]:
        """Return some lists of sizes, and the list of each lane.

        A lane gets its consumer's shipments, or else one Shipment size, or else all shipments to
        its tier. Failing these it gets list 0, which is one unit, and serves only for rows under
        which every size costs the same.
        """
        has_size = ~np.isnan(usual_size)
        levels, which = np.unique(usual_size[has_size], return_inverse=True)
        lists = [np.ones(1), *levels[:, None]]
        chosen = np.zeros(len(usual_size), dtype=np.int64)
        chosen[has_size] = 1 + which
        width = self._shape[1]
        columns = np.arange(len(chosen)) % width
        # For each lane: whether it stands on the shipments of the whole tier.
        self.is_pooled = np.zeros(len(chosen), dtype=bool)
        for number, unit in enumerate(self._units):
            sizes, in_unit = shipments.sizes[unit], self._unit == number
            if not (sizes.any() and in_unit.any()):
                continue
            if shipments.destinations is not None:
                has_own = np.bincount(shipments.destinations, sizes, width) > 0
                lanes = in_unit & has_own[columns]
                chosen[lanes] = len(lists) + columns[lanes]
                ends = np.bincount(shipments.destinations, minlength=width).cumsum()
                lists += np.split(sizes[np.argsort(shipments.destinations)], ends[:-1])
            lanes = in_unit & (chosen == 0)
            if lanes.any():
                chosen[lanes] = len(lists)
                lists.append(sizes)
                self.is_pooled |= lanes
        return SortedSizes(lists), chosen

    def _apply(self, number: int) -> None:
        """Price the shipments that this row fits, and that no tighter row has taken."""
        row = self._rates[number]
        lanes = self._lanes_within(row)
        self._is_in_reach[lanes] = True
        self._refuse_ties(number, lanes)
        lanes = lanes[self._next[lanes] < self._stop[lanes]]
        self._refuse_unknown_sizes(row, lanes)
        stops = self._sizes.after(self._list[lanes], row.rate.up_to_size * BAND_EDGE)
        has_more = stops > self._next[lanes]
        lanes, stops = lanes[has_more], stops[has_more]
        self._cost[lanes] += self._cost_per_unit(row.rate, lanes, stops)
        self._next[lanes], self._last_rate[lanes] = stops, number

    def _cost_per_unit(self, rate: Rate, lanes: IntArray, stops: IntArray) -> FloatArray:
        """Return the cost of each lane's shipments before `stops`, over the size of all of them."""
        lists, starts, total = self._list[lanes], self._next[lanes], self._total[lanes]
        distance = self._distance[lanes] if rate.needs_distance else np.zeros(len(lanes))
        for_shipment = rate.charge + rate.charge_per_distance * distance
        for_unit = rate.cost + rate.rate_per_distance * distance
        # Up to this size a shipment pays the minimum.
        shortfall = rate.minimum_charge - for_shipment
        break_even = np.where(shortfall > 0, math.inf, -math.inf)
        np.divide(shortfall, for_unit, out=break_even, where=for_unit > 0)
        middles = self._sizes.after(lists, break_even).clip(starts, stops)
        charges = rate.minimum_charge * (middles - starts) + for_shipment * (stops - middles)
        share_above = self._sizes.total(lists, middles, stops) / total
        return np.asarray(charges / total + for_unit * share_above)

    def _refuse_ties(self, number: int, lanes: IntArray) -> None:
        row, earlier = self._rates[number], self._last_rate[lanes]
        is_tied = (earlier != _NONE) & (self._ranks[earlier] == self._ranks[number])
        for other in dict.fromkeys(earlier[is_tied].tolist()):
            rival = self._rates[other]
            ends = {"origin": row.rate.origin, "destination": row.rate.destination}
            if replace(rival.rate, **ends) != row.rate:
                lane = self._lane_name(lanes[earlier == other].item(0))
                message = (
                    f"This row and the one in {rival.fault('').cell} fit the lane {lane} equally "
                    "tightly, and differ. Delete one, or add a row that names both places."
                )
                self._refuse(row, message)
                return

    def _refuse_unknown_sizes(self, row: LegRate, lanes: IntArray) -> None:
        """Refuse a row that needs sizes which these lanes lack, or have in another unit."""
        is_unsized = self._list[lanes] == 0
        if row.rate.needs_size and is_unsized.any():
            lane = self._lane_name(lanes[is_unsized].item(0))
            message = (
                f"This row needs a Shipment size, as History has no shipments for the lane {lane}."
            )
            self._refuse(row, message)
        elif row.rate.unit is not None:
            others = lanes[self._unit[lanes] != self._units.index(row.rate.unit)]
            if len(others):
                own, theirs = row.rate.unit, self._units[self._unit[others[0]]]
                message = (
                    f"This row is in {own or 'plain units'}, but a tighter one for the lane "
                    f"{self._lane_name(others.item(0))} is in {theirs or 'plain units'}. "
                    "Give the rows that share a lane's shipments one unit."
                )
                self._refuse(row, message)

    def _refuse(self, row: LegRate, message: str) -> None:
        self._refusals += 1
        if self._refusals <= MOST_OF_A_KIND:
            self._log.faults.append(row.fault(message))
