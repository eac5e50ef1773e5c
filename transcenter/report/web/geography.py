"""What the script draws the map from: the places' points, and the land behind them."""

import math
from collections.abc import Sequence

import numpy as np

from transcenter._util.arrays import FloatArray
from transcenter.report.diagram import palette
from transcenter.report.diagram.outlines import (
    CREDIT,
    has_land,
    outlines,
    pixels_per_distance,
    scale_unit,
)
from transcenter.report.diagram.projections import WIDTH, GlobeView, PlaneView, view_for
from transcenter.report.diagram.traffic import Traffic

# In pixels of the whole map: how far one can pan past its edges, and the detail of its coasts.
MARGIN, DETAIL = 260, 1 / 3


def map_data(traffic: Traffic) -> dict[str, object]:
    """Return the map in its own pixels. A place without coordinates has no point."""
    view = view_for(traffic.coordinates, is_plane=traffic.is_plane)
    unit = traffic.plan.network.settings.distance_unit
    points = view.place_points(traffic.coordinates).round(2).tolist()
    latitude = view.latitude if isinstance(view, GlobeView) else None
    return {
        "points": [point if math.isfinite(sum(point)) else None for point in points],
        "bounds": [-MARGIN, -MARGIN, WIDTH + MARGIN, view.height + MARGIN],
        "background": palette.SEA_COLOR if has_land(view) else palette.BLANK_COLOR,
        "layers": _layers(view),
        "detail": DETAIL,
        "pixelsPerDistance": pixels_per_distance(view, unit),
        # A map of the globe is true to scale only at its middle latitude.
        "scaleRemark": "" if latitude is None else f" at {_degrees(latitude)}",
        "unit": scale_unit(view, unit),
        "credit": CREDIT if has_land(view) else "",
    }


def _degrees(latitude: float) -> str:
    return f"{abs(latitude):g}°{'S' if latitude < 0 else 'N'}"


def _layers(view: PlaneView) -> list[dict[str, str]]:
    """Return the attributes of a path for each kind of outline, from the bottom up."""
    found = outlines(view, DETAIL, MARGIN)
    layers = [
        {"d": _path(found.land), "fill": palette.LAND_COLOR},
        {"d": _path(found.states), "fill": "none", "stroke": palette.STATE_BORDER_COLOR},
        {"d": _path(found.lakes), "fill": palette.SEA_COLOR},
        {"d": _path(found.borders), "fill": "none", "stroke": palette.BORDER_COLOR},
    ]
    return [layer for layer in layers if layer["d"]]


def _path(lines: Sequence[FloatArray]) -> str:
    """Return an SVG path in whole steps of DETAIL, which take few characters.

    >>> _path([np.array([[1, 1], [2, 1], [2, 1], [2, 0]])])
    'M3 3l3 0 0-3'
    """
    parts = []
    for line in lines:
        points = np.round(line / DETAIL).astype(np.int64)
        steps = np.diff(points, axis=0)
        steps = steps[steps.any(axis=1)]
        if len(steps):
            moves = " ".join(map(str, steps.ravel().tolist())).replace(" -", "-")
            parts.append(f"M{points[0, 0]} {points[0, 1]}l{moves}")
    return "".join(parts)
