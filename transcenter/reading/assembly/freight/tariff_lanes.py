"""One leg's lanes under a tariff, with a warning for those that it cannot price."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from transcenter._util.arrays import BoolArray, FloatArray
from transcenter._util.words import count, listing, number
from transcenter.model.units import key_in_unit
from transcenter.reading.assembly.draft import ALL, Role
from transcenter.reading.assembly.freight.lane_costs import LaneCosts, LegRate, LegShipments
from transcenter.reading.assembly.freight.roads import Roads
from transcenter.reading.assembly.freight.shipments import Shipments
from transcenter.reading.assembly.in_units import with_whole_costs
from transcenter.reading.assembly.lanes import Lanes, Tiers, leg_words


@dataclass(frozen=True, eq=False)
class TariffLeg:
    """`lanes` is the leg's whole matrix, as yet without costs."""

    leg: Tiers
    lanes: Lanes
    rates: Sequence[LegRate]
    roads: Roads
    shipments: Shipments

    def priced(self, wanted: BoolArray) -> tuple[Lanes, BoolArray]:
        """Return the lanes with costs for the `wanted` ones, and which of those no row matches."""
        lengths = self.lanes.lengths
        is_too_long = np.isinf(lengths) | (lengths > (self.roads.settings.longest_lane or np.inf))
        wanted = wanted & ~is_too_long & (self.lanes.origins != self.lanes.destinations)
        log = self.roads.findings
        costs = LaneCosts(self.rates, lengths, wanted, self._shipments(), self._lane_name, log)
        self._warn_of_unfit(costs)
        self._warn_of_consumers_without_shipments(costs)
        by_unit = costs.by_unit()
        parts = {key_in_unit("cost", unit): own for unit, own in by_unit.items()}
        values = {(ALL, key): own for key, own in with_whole_costs(parts, list(by_unit)).items()}
        is_left = wanted & ~costs.is_covered.reshape(wanted.shape)
        return with_costs(self.lanes, values), is_left

    def _shipments(self) -> LegShipments:
        """Centers share their shipments, so that one without a history is judged like the rest."""
        destinations, tier = self.shipments.destinations, self.leg[1]
        is_own = self.roads.roles[destinations] == tier
        sizes = {unit: each[is_own] for unit, each in self.shipments.sizes.items()}
        columns = destinations[is_own] - self.lanes.destinations.item(0)
        return LegShipments(columns if tier == Role.CONSUMER else None, sizes)

    def _lane_name(self, lane: int) -> str:
        row, column = divmod(lane, self.lanes.shape[1])
        starts, ends = (self.roads.tables[role].names for role in self.leg)
        return f"from '{starts[row]}' to '{ends[column]}'"

    def _warn(self, message: str) -> None:
        self.roads.findings.warnings.append(replace(self.rates[0].fault(message), cell=""))

    def warn_of_unmatched(self, is_left: BoolArray) -> None:
        lanes = np.flatnonzero(is_left)
        if len(lanes):
            self._warn(
                f"{self._left_out(len(lanes))}, as no row has their From and To. "
                f"The first is the lane {self._lane_name(lanes.item(0))}."
            )

    def _left_out(self, lanes: int) -> str:
        return f"Rates leaves out {count(lanes, 'lane')} {leg_words(self.leg)}"

    def _warn_of_unfit(self, costs: LaneCosts) -> None:
        is_too_long, is_too_large = costs.unfit_lanes()
        for lane in np.flatnonzero(is_too_long)[:1].tolist():
            length = f"{self.lanes.lengths.item(lane):,.1f} {self.roads.settings.distance_unit}"
            self._warn(
                f"{self._left_out(int(is_too_long.sum()))}, longer than any row allows. "
                f"The lane {self._lane_name(lane)} is {length}. "
                "A row with an empty Up to distance would price it."
            )
        for lane in np.flatnonzero(is_too_large)[:1].tolist():
            size, unit = costs.first_unpriced(lane)
            self._warn(
                f"{self._left_out(int(is_too_large.sum()))}, with a shipment too large for any "
                f"row. The lane {self._lane_name(lane)} has one of {number(size)} "
                f"{unit or 'units'}. A row with an empty Up to size would price it."
            )

    def _warn_of_consumers_without_shipments(self, costs: LaneCosts) -> None:
        if self.leg[1] != Role.CONSUMER or not any(each.rate.needs_size for each in self.rates):
            return
        columns = np.flatnonzero(costs.is_pooled.reshape(self.lanes.shape).any(axis=0)).tolist()
        consumers = self.roads.tables[Role.CONSUMER]
        if columns:
            names = listing([f"'{consumers.names[i]}'" for i in columns], 3)
            message = (
                f"History has no shipments to {count(len(columns), 'consumer')}, so those of all "
                f"the others stand in. To price {names} otherwise, give Rates a Shipment size."
            )
            self.roads.findings.warnings.append(consumers.labels.locate(message, columns[0]))


def with_costs(lanes: Lanes, costs: dict[tuple[int, str], FloatArray]) -> Lanes:
    """Return the lanes with these costs. In a sheet of distances, a dash becomes a blank."""
    lengths = {key: np.where(np.isinf(own), np.nan, own) for key, own in lanes.values.items()}
    return replace(lanes, values=costs | lengths)
