"""The sheets of distances, looked up by the numbers of places."""

import itertools
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from transcenter._util.arrays import FloatArray, IntArray
from transcenter._util.words import listing
from transcenter.errors import Fault
from transcenter.reading.assembly.draft import ALL, Labels, LaneMatrix
from transcenter.reading.assembly.fault_log import FaultLog
from transcenter.reading.assembly.lanes import Lanes, Rows, Tiers
from transcenter.reading.assembly.place_columns import distinct, repeats
from transcenter.reading.assembly.roster import Roster


@dataclass(frozen=True, eq=False)
class _Chart:
    matrix: LaneMatrix
    # The row and the column of each place, or -1.
    down: IntArray
    across: IntArray


class DistanceMatrices:
    """A name stands for every place of that name, as they share a town."""

    def __init__(self, matrices: Sequence[LaneMatrix], roster: Roster, findings: FaultLog) -> None:
        self._roster, self._findings = roster, findings
        self._charts = [
            _Chart(matrix, self._lines(matrix.origins), self._lines(matrix.destinations))
            for matrix in matrices
        ]

    def _lines(self, labels: Labels) -> IntArray:
        for i, earlier in repeats(distinct(labels.names)[1]):
            message = f"'{labels.names[i]}' is also in {labels.locate('', earlier).cell}."
            self._findings.faults.append(labels.locate(message, i))
        lines = np.full(len(self._roster.names), -1)
        meanings = [list(self._roster.meanings(name).values()) for name in labels.names]
        # Leeds (center) outranks Leeds.
        for i in sorted(range(len(meanings)), key=lambda i: -len(meanings[i])):
            lines[meanings[i]] = i
        return lines

    def _between(self, origins: IntArray, destinations: IntArray) -> FloatArray:
        """NaN where unknown. The way back serves where no matrix has the way there."""
        there, back = self._one_way(origins, destinations), self._one_way(destinations, origins)
        return np.where(np.isnan(there), back, there)

    def _one_way(self, origins: IntArray, destinations: IntArray) -> FloatArray:
        found = np.full(np.broadcast_shapes(origins.shape, destinations.shape), np.nan)
        for chart in self._charts:
            rows, columns = np.broadcast_arrays(chart.down[origins], chart.across[destinations])
            values = chart.matrix.values["distance"][rows, columns]
            values = np.where((rows >= 0) & (columns >= 0), values, np.nan)
            differs = np.isfinite(found) & np.isfinite(values) & (found != values)
            for i in np.flatnonzero(differs & (origins != destinations))[:1].tolist():
                message = (
                    "Another sheet gives these places another distance. If places share a name, "
                    "say which is meant, as in 'Leeds (center)'."
                )
                fault = chart.matrix.locate(message, rows.item(i), columns.item(i))
                self._findings.faults.append(fault)
            found = np.fmin(found, values)
        return found

    def of_leg(self, leg: Tiers, listed: Rows | None) -> Lanes | None:
        """With distances and as yet no costs. None if no matrix has this leg."""
        if not self._charts:
            return None
        starts, ends = (np.flatnonzero(self._roster.roles == role) for role in leg)
        distance = self._between(starts[:, None], ends[None, :])
        if np.isnan(distance).all():
            return None
        if listed and "distance" in listed.values:
            own = np.isin(listed.origins, starts) & np.isin(listed.destinations, ends)
            own &= (listed.vehicles == ALL) & (listed.products == ALL) & (listed.periods == ALL)
            own &= ~np.isnan(listed.values["distance"])
            cells = listed.origins[own] - starts[0], listed.destinations[own] - ends[0]
            distance[cells] = listed.values["distance"][own]

        def locate(message: str, i: int) -> Fault:
            start, end = starts[i // len(ends)], ends[i % len(ends)]
            for chart, (a, b) in itertools.product(self._charts, ((start, end), (end, start))):
                if min(chart.down[a], chart.across[b]) >= 0:
                    found: Fault = chart.matrix.locate(message, chart.down[a], chart.across[b])
                    return found
            return Fault(message, self._charts[0].matrix.origins.locate("", 0).sheet)

        return Lanes(starts[:, None], ends[None, :], {(ALL, "distance"): distance}, locate)

    def speak_of_unknown(self, *, is_fault: bool) -> None:
        """A table of distances may cover more places, but a misspelt name would lose its lanes."""
        for chart in self._charts:
            sides = [
                self._roster.ends(s) for s in (chart.matrix.origins, chart.matrix.destinations)
            ]
            unknown = [(s, i) for s in sides for i, found in enumerate(s.meanings) if not found]
            if is_fault:
                hint = " Add it to Suppliers, Centers or Consumers."
                self._roster.refuse_unknown(sides, hint, self._findings)
            elif unknown:
                names = listing([*dict.fromkeys(f"'{side.names[i]}'" for side, i in unknown)])
                side, i = unknown[0]
                message = f"The distances of {names} are not used, as no table lists those places."
                self._findings.warnings.append(side.labels.locate(message, side.first(i)))

    def fill(self, lanes: Lanes) -> None:
        """Give these lanes the distances that their own rows do not."""
        if self._charts and lanes.distance is None:
            found = self._between(lanes.origins, lanes.destinations)
            distance = lanes.column(ALL, "distance")
            np.copyto(distance, found, where=np.isnan(distance) & np.isfinite(found))
