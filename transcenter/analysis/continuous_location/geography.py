"""What siting takes from a network: where demand and the existing centers are."""

from dataclasses import dataclass

import numpy as np

from transcenter._util.arrays import BoolArray, FloatArray, IntArray
from transcenter._util.words import listing
from transcenter.errors import InputError
from transcenter.model.columns import CLOSED, OPEN
from transcenter.model.geometry import RADIUS, great_circle, plane_points, straight_line
from transcenter.model.network import Network
from transcenter.model.places import Places

_CELLS_AT_ONCE = 1 << 20


@dataclass(frozen=True, eq=False)
class Geography:
    """Points are rows of latitude and longitude, or of X and Y."""

    network: Network
    is_globe: bool
    # The consumers that have coordinates, and their points. No other has any demand.
    consumers: IntArray
    points: FloatArray
    # The centers that have coordinates and stand today, and their points.
    existing: IntArray
    existing_sites: FloatArray

    @classmethod
    def of(cls, network: Network) -> "Geography":
        consumers, has_demand = network.consumers, network.consumers.demand > 0
        if not has_demand.any():
            raise InputError("No consumer has any Demand, so there is nothing to build near.")
        known = [_is_known(_points(consumers, globe))[has_demand].sum() for globe in (False, True)]
        if not any(known):
            raise InputError(
                "To find where to build, the Consumers table needs the columns Latitude and "
                "Longitude, or X and Y, or a City with State or Country."
            )
        is_globe = bool(known[1] >= known[0])
        points, sites = _points(consumers, is_globe), _points(network.centers, is_globe)
        if lost := np.flatnonzero(has_demand & ~_is_known(points)).tolist():
            names = listing([f"'{consumers.names[i]}'" for i in lost])
            raise InputError(f"In Consumers, give the {' and '.join(_axes(is_globe))} of {names}.")
        located = np.flatnonzero(_is_known(points))
        existing = np.flatnonzero(_is_known(sites) & standing_centers(network))
        return cls(network, is_globe, located, points[located], existing, sites[existing])

    @property
    def axes(self) -> tuple[str, str]:
        return _axes(self.is_globe)

    @property
    def demand(self) -> FloatArray:
        """Over all products and periods."""
        return self.network.consumers.demand[self.consumers]

    @property
    def rate(self) -> float:
        return float((self.network.settings.rate_per_distance or (1.0,))[-1])

    @property
    def consumer_names(self) -> list[str]:
        return [self.network.consumers.names[i] for i in self.consumers.tolist()]

    @property
    def existing_names(self) -> list[str]:
        return [self.network.centers.names[i] for i in self.existing.tolist()]

    def unit_length(self, scale: float) -> float:
        """The distance by road of a radian on the globe, or of `scale` on the plane."""
        settings = self.network.settings
        return settings.road_factor * (RADIUS[settings.distance_unit] if self.is_globe else scale)

    def nearest(self, origins: FloatArray, targets: FloatArray) -> tuple[IntArray, FloatArray]:
        """For each origin, the first of the nearest targets and the distance to it by road."""
        settings, nearest, distances = self.network.settings, [], []
        height = max(_CELLS_AT_ONCE // len(targets), 1)
        for start in range(0, len(origins), height):
            part = origins[start : start + height]
            if self.is_globe:
                table = great_circle(part, targets, settings.distance_unit)
            else:
                table = straight_line(part, targets)
            nearest.append(table.argmin(axis=1))
            distances.append(table.min(axis=1) * settings.road_factor)
        return np.concatenate(nearest), np.concatenate(distances)


def standing_centers(network: Network) -> BoolArray:
    """Return the centers that are not closed, and that the column Existing makes no candidates."""
    centers = network.centers
    is_candidate = ~centers.is_existing & centers.states_existing
    return np.asarray((centers.open == OPEN) | ((centers.open != CLOSED) & ~is_candidate))


def _axes(is_globe: bool) -> tuple[str, str]:
    return ("Latitude", "Longitude") if is_globe else ("X", "Y")


def _points(places: Places, is_globe: bool) -> FloatArray:
    points = places.coordinates if is_globe else plane_points(places)
    return np.full((len(places), 2), np.nan) if points is None else points


def _is_known(points: FloatArray) -> BoolArray:
    return np.asarray(np.isfinite(points).all(axis=1))
