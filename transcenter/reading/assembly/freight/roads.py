"""The lengths of a leg's lanes: from a sheet of distances, rows of Lanes, or coordinates."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from transcenter._util.arrays import BoolArray, FloatArray, IntArray
from transcenter._util.words import count, listing
from transcenter.errors import Fault
from transcenter.model.geometry import great_circle, straight_line
from transcenter.model.leg import NO_VEHICLE
from transcenter.model.settings import Settings
from transcenter.reading.assembly.distances import DistanceMatrices
from transcenter.reading.assembly.draft import ALL, Role
from transcenter.reading.assembly.fault_log import FaultLog
from transcenter.reading.assembly.lanes import Lanes, Rows, Tiers, leg_words
from transcenter.reading.assembly.place_columns import PlaceTable

MOST_LANES = 30_000_000


@dataclass(frozen=True, eq=False)
class Roads:
    """Its matrices have every place of a leg's two tiers, and as yet no costs."""

    tables: dict[Role, PlaceTable]
    roles: IntArray
    sheets: DistanceMatrices
    listed: Rows | None
    settings: Settings
    findings: FaultLog

    def places(self, role: Role) -> IntArray:
        return np.flatnonzero(self.roles == role)

    def lie_on(self, leg: Tiers, lanes: Lanes | Rows) -> BoolArray:
        starts, ends = self.roles[lanes.origins], self.roles[lanes.destinations]
        return np.asarray((starts == leg[0]) & (ends == leg[1]))

    def has_points(self, leg: Tiers) -> bool:
        return all(self._points(role) is not None for role in leg)

    def of_leg(self, leg: Tiers, purpose: str) -> Lanes | None:
        """Return the lanes with their lengths, or None after a fault that names the `purpose`."""
        return self.from_sheet(leg) or self._from_rows(leg) or self._from_coordinates(leg, purpose)

    def unmeasured(self, leg: Tiers) -> Lanes | None:
        """Return the lanes without lengths, or None after a fault if they are too many."""
        starts, ends = map(self.places, leg)
        if len(starts) * len(ends) > MOST_LANES:
            message = f"A leg may have at most {MOST_LANES:,} computed lanes."
            self.findings.faults.append(Fault(message))
            return None

        def locate(message: str, i: int) -> Fault:
            return self.tables[leg[0]].labels.locate(message, i // len(ends))

        return Lanes(starts[:, None], ends[None, :], {}, locate)

    def from_sheet(self, leg: Tiers) -> Lanes | None:
        """Where places lack coordinates, a sheet of distances stands alone."""
        is_located = all(_is_located(self.tables[role]) for role in leg)
        return None if is_located else self.sheets.of_leg(leg, self.listed)

    def rows_to_price(self, leg: Tiers) -> IntArray:
        """Return the leg's rows of Lanes that have a Distance and no cost, unless on the globe."""
        rows, is_on_globe = self.listed, all(self.tables[r].coordinates is not None for r in leg)
        if not rows or "distance" not in rows.values or is_on_globe:
            return np.zeros(0, dtype=np.int64)
        has_no_cost = np.isnan(rows.values.get("cost", np.nan))
        has_distance = ~np.isnan(rows.values["distance"])
        return np.flatnonzero(self.lie_on(leg, rows) & has_no_cost & has_distance)

    def _from_rows(self, leg: Tiers) -> Lanes | None:
        rows, chosen = self.listed, self.rows_to_price(leg)
        chosen = chosen[rows.vehicles[chosen] == NO_VEHICLE] if rows else chosen
        lanes = self.unmeasured(leg) if len(chosen) else None
        if not (rows and lanes):
            return None
        distance = np.full(lanes.shape, np.nan)
        cells = lanes.cells(rows.origins[chosen], rows.destinations[chosen])
        distance[cells] = rows.values["distance"][chosen]
        return replace(lanes, values={(ALL, "distance"): distance})

    def _from_coordinates(self, leg: Tiers, purpose: str) -> Lanes | None:
        """A sheet of distances outranks them, and they fill its blanks."""
        lanes, rows, warnings = self.unmeasured(leg), self.listed, self.findings.warnings
        if lanes is None:
            return None
        if rows and "distance" in rows.values:
            is_given = self.lie_on(leg, rows) & ~np.isnan(rows.values["distance"])
            if is_given.any():
                message = "Distance is not used on this leg: its costs come from coordinates."
                warnings.append(rows.locate(message, int(is_given.argmax())))
        unit = self.settings.distance_unit
        measure = straight_line if self._is_plane else partial(great_circle, unit=unit)
        starts, ends = (self._checked_points(role, purpose) for role in leg)
        road = measure(starts, ends) * self.settings.road_factor
        charted = self.sheets.of_leg(leg, None)
        if charted is None:
            return replace(lanes, distance=road)
        distance = charted.values[ALL, "distance"]
        blank = np.isnan(distance)
        message = (
            f"Costs {leg_words(leg)} come from this sheet, "
            "not from coordinates. To leave it out, start its name with 'Note'."
        )
        warnings.append(charted.locate(message, int(blank.argmin())))
        if blank.any():
            distance[blank] = road[blank]
            message = f"Coordinates give the {count(int(blank.sum()), 'distance')} missing here."
            warnings.append(charted.locate(message, int(blank.argmax())))
        return charted

    @property
    def _is_plane(self) -> bool:
        """X and Y count only where no place has a Latitude, so that all lanes share one measure."""
        columns = (column for table in self.tables.values() for column in table.columns.items())
        given = {key for key, values in columns if not np.isnan(values).all()}
        return "latitude" not in given and bool(given & {"x", "y"})

    def _points(self, role: Role) -> FloatArray | None:
        columns = self.tables[role].columns
        if not self._is_plane:
            return self.tables[role].coordinates
        return np.vstack([columns["x"], columns["y"]]).T if {"x", "y"} <= columns.keys() else None

    def _checked_points(self, role: Role, purpose: str) -> FloatArray:
        table, points, is_plane = self.tables[role], self._points(role), self._is_plane
        needs = f"{'X and Y' if is_plane else 'Latitude and Longitude'} for {purpose}"
        needs += "" if is_plane else ", or a City with State or Country"
        if points is None:
            self.findings.faults.append(table.labels.locate(f"The {role.noun}s need {needs}.", 0))
            return np.zeros((len(table.names), 2))
        # Half a Latitude and Longitude is already a fault.
        self.findings.refuse_where(
            np.isnan(points).sum(axis=1) >= (1 if is_plane else 2),
            lambda i: table.labels.locate(f"'{table.names[i]}' needs {needs}.", i),
        )
        if not is_plane and (lost := np.flatnonzero((points == 0).all(axis=1)).tolist()):
            names = listing([f"'{table.names[i]}'" for i in lost])
            message = (
                "Latitude 0, Longitude 0 is in the Atlantic, and often means an address that was "
                f"not found. Check {names}."
            )
            self.findings.warnings.append(table.labels.locate(message, lost[0]))
        return points


def _is_located(table: PlaceTable) -> bool:
    keys = table.columns.keys() & {"latitude", "x"}
    return any(not np.isnan(table.columns[key]).any() for key in keys)
