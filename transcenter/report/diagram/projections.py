"""From the places' coordinates to pixels: on a plane, round the globe, or about a pole."""

import math

import numpy as np

from transcenter._util.arrays import FloatArray

WIDTH, HEIGHT, LEAST_HEIGHT, TOP = 960, 680, 420, 32
# The room beside the places, and above and below them.
SIDE, EDGE = 90, 50
# Places that all lie beyond this latitude are seen from above their pole.
POLAR = 60
# The degrees shown about a single spot.
SURROUNDINGS = 3.0


class PlaneView:
    """Rows of X and Y, at one scale in both directions, with Y upward."""

    def __init__(self, coordinates: FloatArray) -> None:
        flat = self._flatten(coordinates)
        lower, upper = flat.min(axis=0), flat.max(axis=0)
        spans = upper - lower
        if spans.max() <= 1e-9 * np.abs(flat).max():
            spans = np.full(2, SURROUNDINGS)
        # In pixels for each unit of X and Y, or each degree of latitude.
        self.scale = float(1 / (spans / [WIDTH - 2 * SIDE, HEIGHT - TOP - 2 * EDGE]).max())
        self.height = max(round(spans[1] * self.scale) + TOP + 2 * EDGE, LEAST_HEIGHT)
        self._flat_middle = (lower + upper) / 2
        self._pixel_middle = np.array([WIDTH / 2, (self.height + TOP) / 2])

    def points(self, coordinates: FloatArray) -> FloatArray:
        offsets = self._flatten(coordinates) - self._flat_middle
        return np.asarray(self._pixel_middle + offsets * [self.scale, -self.scale])

    def place_points(self, coordinates: FloatArray) -> FloatArray:
        return self.points(coordinates)

    def bounds(self, margin: float = 0) -> tuple[FloatArray, FloatArray]:
        """The least and the greatest coordinates in view, or within `margin` pixels of it."""
        across = np.linspace(-margin, WIDTH + margin, 97)
        x, y = np.meshgrid(across, np.linspace(TOP - margin, self.height + margin, 65))
        offsets = np.column_stack([x.ravel(), y.ravel()]) - self._pixel_middle
        seen = self._unflatten(self._flat_middle + offsets / [self.scale, -self.scale])
        return seen.min(axis=0), seen.max(axis=0)

    def _flatten(self, coordinates: FloatArray) -> FloatArray:
        return coordinates

    def _unflatten(self, flat: FloatArray) -> FloatArray:
        return flat


class GlobeView(PlaneView):
    """Rows of latitude and longitude, equirectangular and true to scale at `latitude`."""

    def __init__(self, coordinates: FloatArray) -> None:
        # The map is cut at the widest gap in longitude, so that the Pacific can be its middle.
        around = np.sort(coordinates[:, 1] % 360)
        gaps = np.diff(around, append=around[0] + 360)
        self.longitude = float(around[gaps.argmax()] + gaps.max() / 2) % 360 - 180
        self.latitude = float(round((coordinates[:, 0].min() + coordinates[:, 0].max()) / 2))
        super().__init__(self._near_middle(coordinates))

    def place_points(self, coordinates: FloatArray) -> FloatArray:
        """Unlike `points`, which lets a line run on past the cut."""
        return self.points(self._near_middle(coordinates))

    def _near_middle(self, coordinates: FloatArray) -> FloatArray:
        turns = np.round((coordinates[:, 1] - self.longitude) / 360)
        return np.asarray(coordinates - np.outer(turns, [0, 360]))

    def _flatten(self, coordinates: FloatArray) -> FloatArray:
        return np.asarray(coordinates[:, ::-1] * [math.cos(math.radians(self.latitude)), 1])

    def _unflatten(self, flat: FloatArray) -> FloatArray:
        return np.asarray(flat[:, ::-1] / [1, math.cos(math.radians(self.latitude))])


class PolarView(GlobeView):
    """Stereographic about the nearer pole, with north up along the middle meridian."""

    def bounds(self, margin: float = 0) -> tuple[FloatArray, FloatArray]:
        lower, upper = super().bounds(margin)
        pole = math.copysign(90, self.latitude)
        x, y = self.points(np.array([[pole, 0]]))[0]
        if -margin <= x <= WIDTH + margin and TOP - margin <= y <= self.height + margin:
            lower = np.array([min(lower[0], pole), self.longitude - 180])
            upper = np.array([max(upper[0], pole), self.longitude + 180])
        return lower, upper

    @property
    def _equator_radius(self) -> float:
        return math.degrees(1 + math.sin(math.radians(abs(self.latitude))))

    def _flatten(self, coordinates: FloatArray) -> FloatArray:
        sign = np.sign(self.latitude)
        radius = self._equator_radius * np.tan(np.radians(90 - sign * coordinates[:, 0]) / 2)
        angle = np.radians(coordinates[:, 1] - self.longitude)
        return np.column_stack([radius * np.sin(angle), -sign * radius * np.cos(angle)])

    def _unflatten(self, flat: FloatArray) -> FloatArray:
        sign = np.sign(self.latitude)
        from_pole = 2 * np.degrees(np.arctan(np.hypot(*flat.T) / self._equator_radius))
        east = np.degrees(np.arctan2(flat[:, 0], -sign * flat[:, 1]))
        return np.column_stack([sign * (90 - from_pole), self.longitude + east])


def globe_for(coordinates: FloatArray) -> GlobeView:
    is_polar = coordinates[:, 0].min() >= POLAR or coordinates[:, 0].max() <= -POLAR
    return PolarView(coordinates) if is_polar else GlobeView(coordinates)


def view_for(coordinates: FloatArray, *, is_plane: bool) -> PlaneView:
    """Return the view that holds these places. Rows with NaN are passed over."""
    known = coordinates[np.isfinite(coordinates).all(axis=1)]
    return PlaneView(known) if is_plane else globe_for(known)
