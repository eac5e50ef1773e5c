"""The costs that were typed for a leg's lanes, which win over any rate."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from transcenter._util.arrays import BoolArray, FloatArray
from transcenter.errors import Fault
from transcenter.model.leg import NO_VEHICLE
from transcenter.reading.assembly.draft import ALL
from transcenter.reading.assembly.freight.roads import Roads
from transcenter.reading.assembly.lanes import Lanes, Rows, Tiers


@dataclass(frozen=True, eq=False)
class TypedCosts:
    roads: Roads
    matrices: Sequence[Lanes]

    def _on_leg(self, leg: Tiers) -> Iterator[tuple[Lanes | Rows, FloatArray, BoolArray]]:
        """Yield each matrix and the list, with its costs, and which of them this leg has."""
        parts: list[tuple[Lanes | Rows, FloatArray]] = [(m, m.cost) for m in self.matrices]
        rows = self.roads.listed
        if rows and "cost" in rows.values:
            parts.append((rows, rows.values["cost"]))
        for lanes, cost in parts:
            yield lanes, cost, self.roads.lie_on(leg, lanes) & ~np.isnan(cost)

    def has_any(self, leg: Tiers) -> bool:
        """Return whether any lane has a cost, or is marked as no lane."""
        return any(is_typed.any() for _, _, is_typed in self._on_leg(leg))

    def count(self, leg: Tiers) -> tuple[int, Fault | None]:
        """Return how many pairs of places have a cost, and the cell of the first."""
        pairs, first = [np.zeros(0, dtype=np.int64)], None
        for lanes, cost, is_typed in self._on_leg(leg):
            is_priced = is_typed & np.isfinite(cost)
            if is_priced.any():
                codes = lanes.origins * len(self.roads.roles) + lanes.destinations
                pairs.append(codes[is_priced])
                first = first or lanes.locate("", int(is_priced.argmax()))
        return len(np.unique(np.concatenate(pairs))), first

    def settled(self, leg: Tiers, whole: Lanes) -> BoolArray:
        """Return the lanes of the leg's `whole` matrix for which a cost, or no lane, was typed.

        A row for one vehicle, product or period leaves the lane to the rates for the others.
        """
        is_settled = np.zeros(whole.shape, dtype=bool)
        for lanes, _, is_typed in self._on_leg(leg):
            if isinstance(lanes, Rows):
                is_typed &= lanes.vehicles == NO_VEHICLE
                is_typed &= (lanes.products == ALL) & (lanes.periods == ALL)
            origins, destinations = np.broadcast_arrays(lanes.origins, lanes.destinations)
            is_settled[whole.cells(origins[is_typed], destinations[is_typed])] = True
        return is_settled
