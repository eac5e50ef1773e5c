"""The colors and shapes of the map, for the picture and the web page alike."""

import math
from dataclasses import dataclass

from transcenter.model.site_states import SiteState

# Six colors of Okabe and Ito's palette for color-blind readers, and two dark ones of Paul Tol's.
TERRITORY_COLORS = (
    *("#0072B2", "#E69F00", "#009E73", "#882255"),
    *("#56B4E9", "#D55E00", "#332288", "#CC79A7"),
)
# For a site that serves no consumer itself, such as most suppliers, and for its lanes.
NEUTRAL_COLOR = "#4D4D4D"
INK, FAINT_INK = "#1B1B1B", "#777777"
CLOSED_COLOR, REJECTED_COLOR = "#B2182B", "#8C8C8C"
LAND_COLOR, SEA_COLOR, BLANK_COLOR = "#F8F6F0", "#D5E5F2", "#F7F9FC"
COAST_COLOR, BORDER_COLOR, STATE_BORDER_COLOR = "#A3BBD0", "#A8A193", "#D6D1C6"

Corners = tuple[tuple[float, float], ...]


@dataclass(frozen=True)
class Marker:
    """How a supplier or center is drawn. Its shape alone tells what the plan does to it."""

    legend: str
    # A polygon about the origin, with Y downward, that looks as large as a circle of radius 1.
    corners: Corners
    # None stands for the site's own color.
    fill: str | None = None
    outline: str = INK


def _polygon(radii: list[float], turn: float = 0) -> Corners:
    """Return corners at these distances, evenly spaced clockwise from `turn` degrees past north."""
    angles = [math.radians(turn + 360 * i / len(radii)) for i in range(len(radii))]
    pairs = zip(radii, angles, strict=True)
    return tuple((round(r * math.sin(a), 3), round(-r * math.cos(a), 3)) for r, a in pairs)


_CIRCLE = _polygon([1] * 32)
_SQUARE = _polygon([1.2] * 4, turn=45)
_TRIANGLE = _polygon([1.5] * 3)
_STAR = _polygon([1.55, 0.75] * 5)
_CROSS = _polygon([0.42, 1.25, 1.25] * 4)

_CENTER_MARKERS = {
    SiteState.OPEN: Marker("Center", _CIRCLE),
    SiteState.KEPT: Marker("Kept center", _CIRCLE),
    SiteState.NEW: Marker("New center", _STAR),
    SiteState.CLOSED: Marker("Closed", _CROSS, CLOSED_COLOR, "#FFFFFF"),
    SiteState.REJECTED: Marker("Not chosen", _polygon([1.2] * 4), "#FFFFFF", REJECTED_COLOR),
}
_SUPPLIER_MARKERS = _CENTER_MARKERS | {
    SiteState.OPEN: Marker("Supplier", _SQUARE),
    SiteState.KEPT: Marker("Supplier", _SQUARE),
    SiteState.NEW: Marker("New supplier", _TRIANGLE),
}


def site_marker(state: SiteState, *, is_supplier: bool) -> Marker:
    """Return the marker of a supplier or center in this state."""
    return (_SUPPLIER_MARKERS if is_supplier else _CENTER_MARKERS)[state]
