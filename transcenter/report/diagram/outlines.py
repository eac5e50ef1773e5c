"""The atlas and the scale of one view, in its pixels, for the picture and the web page alike."""

import math
from dataclasses import dataclass

import numpy as np

from transcenter._util.arrays import FloatArray
from transcenter.model.geometry import RADIUS
from transcenter.model.settings import Settings
from transcenter.report.diagram import atlas
from transcenter.report.diagram.projections import WIDTH, GlobeView, PlaneView

CREDIT = "Made with Natural Earth and US Census data"
# The data is right to a kilometre or two. With more pixels than these to a kilometre, that would
# put towns in the sea: its lines are blurred, and then left out.
SHARP_UP_TO, DRAWN_UP_TO = 4, 20
# In steps of the detail, the size below which an island or a lake is left out.
SMALLEST_ISLAND, SMALLEST_LAKE = 0.6, 6


@dataclass(frozen=True, eq=False)
class Outlines:
    """Lines as rows of X and Y in pixels. Draw the fields in this order, over the sea."""

    # Closed rings, to fill.
    land: list[FloatArray]
    # Open lines. Some cross lakes, which then hide them.
    states: list[FloatArray]
    # Closed rings, to fill like the sea.
    lakes: list[FloatArray]
    # Open lines between countries.
    borders: list[FloatArray]


def pixels_per_distance(view: PlaneView, unit: str) -> float:
    """Return the pixels in a km or mile at the view's latitude, or in one unit of X and Y."""
    return view.scale / math.radians(RADIUS[unit]) if isinstance(view, GlobeView) else view.scale


def scale_unit(view: PlaneView, unit: str) -> str:
    """Return the unit to name on the scale bar, given the setting Distance unit.

    X and Y may be in any unit, so the setting names theirs only if it is not at its default.
    """
    return unit if isinstance(view, GlobeView) or unit != Settings.distance_unit else ""


def has_land(view: PlaneView) -> bool:
    """Return whether the view is of the globe, and wide enough for the atlas to be right."""
    return isinstance(view, GlobeView) and pixels_per_distance(view, "km") <= DRAWN_UP_TO


def outlines(view: PlaneView, detail: float = 0.5, margin: float = 5) -> Outlines:
    """Return the lines within `margin` pixels of the view, simplified to `detail` pixels.

    There are none for X and Y, or for a view that is too narrow for the atlas.
    """
    if not has_land(view):
        return Outlines([], [], [], [])
    lower, upper = view.bounds(margin)

    def lines(kind: int, least_size: float = 0) -> list[FloatArray]:
        found = atlas.load_atlas().within(kind, lower, upper, least_size * detail / view.scale)
        return [thinned(view.points(line), view.height, detail, margin) for line in found]

    return Outlines(
        land=lines(atlas.LAND, SMALLEST_ISLAND),
        states=lines(atlas.STATE_BORDER),
        lakes=lines(atlas.LAKE, SMALLEST_LAKE),
        borders=lines(atlas.BORDER),
    )


def thinned(points: FloatArray, height: int, detail: float = 0.5, margin: float = 5) -> FloatArray:
    """Keep the ends of each run of points in one cell, or in one region outside the view."""
    if len(points) < 20:
        return points
    cells = np.round(points / detail)
    sides = (points > [WIDTH + margin, height + margin]).astype(int) - (points < -margin)
    is_outside = sides.any(axis=1)
    cells[is_outside] = sides[is_outside] * 1e9
    moves = (cells[1:] != cells[:-1]).any(axis=1)
    return points[np.r_[True, moves[:-1] | (moves[1:] & is_outside[1:-1]), True]]
