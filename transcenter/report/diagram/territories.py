"""Which site serves each consumer, and a color for each site that differs from its neighbours'."""

from collections.abc import Sequence

import numpy as np

from transcenter._util.arrays import FloatArray, IntArray
from transcenter.report.diagram.palette import NEUTRAL_COLOR, TERRITORY_COLORS
from transcenter.report.diagram.projections import view_for
from transcenter.report.diagram.traffic import CONSUMER, Traffic

NOT_SERVED = -1
# The pixels of the map within which one consumer stands for all those of its territory.
CELL = 12


def main_sources(traffic: Traffic) -> IntArray:
    """Return, for each place, the number of the place that sends it most, or NOT_SERVED.

    A consumer's main source is its center, unless it gets more directly from a supplier.
    """
    sources = np.full(len(traffic.kinds), NOT_SERVED)
    descending = np.argsort(-traffic.quantity, kind="stable")
    served, largest = np.unique(traffic.destinations[descending], return_index=True)
    sources[served] = traffic.origins[descending[largest]]
    return sources


def site_colors(plans: Sequence[Traffic]) -> list[str]:
    """Return a color for each supplier and center, by place number, that holds in all the plans.

    The plans are for the same places, and the first matters most. A site that serves consumers
    takes the color whose nearest other territory is farthest away, so no color is used twice
    before all are used. The other sites are neutral.
    """
    site_count = int((plans[0].kinds != CONSUMER).sum())
    colors = [NEUTRAL_COLOR] * site_count
    owners, points = _territory_points(plans)
    # From each point to the nearest territory of each color.
    distances = np.full((len(TERRITORY_COLORS), len(points)), np.inf)
    uses = np.zeros(len(TERRITORY_COLORS))
    for site in _serving_sites(plans):
        is_own = owners == site
        gaps = distances[:, is_own].min(axis=1, initial=np.inf)
        chosen = np.lexsort((uses, -gaps))[0]
        colors[site] = TERRITORY_COLORS[chosen]
        uses[chosen] += 1
        for point in points[is_own]:
            distances[chosen] = np.minimum(distances[chosen], np.hypot(*(points - point).T))
    return colors


def _deliveries(traffic: Traffic) -> tuple[IntArray, IntArray, FloatArray]:
    """Return the site, the consumer and the quantity of each lane from a site to a consumer."""
    is_delivery = traffic.kinds[traffic.destinations] == CONSUMER
    is_delivery &= traffic.kinds[traffic.origins] != CONSUMER
    lanes = np.flatnonzero(is_delivery)
    return traffic.origins[lanes], traffic.destinations[lanes], traffic.quantity[lanes]


def _serving_sites(plans: Sequence[Traffic]) -> list[int]:
    """Return the sites that serve consumers, plan by plan, with the largest of each plan first."""
    ordered: list[int] = []
    for traffic in plans:
        sites, _, quantities = _deliveries(traffic)
        totals = np.bincount(sites, quantities)
        ordered += np.argsort(-totals, kind="stable")[: np.count_nonzero(totals)].tolist()
    return list(dict.fromkeys(ordered))


def _territory_points(plans: Sequence[Traffic]) -> tuple[IntArray, FloatArray]:
    """Return points that outline the territories on the map, and the site that owns each."""
    coordinates = plans[0].coordinates
    is_located = np.asarray(np.isfinite(coordinates).all(axis=1))
    if not is_located.any():
        return np.zeros(0, dtype=np.int64), np.zeros((0, 2))
    view = view_for(coordinates, is_plane=plans[0].is_plane)
    cells = np.round(view.place_points(coordinates) / CELL)
    rows = []
    for traffic in plans:
        sites, consumers, _ = _deliveries(traffic)
        for places in (sites, consumers):
            rows.append(np.column_stack([sites, cells[places]])[is_located[places]])
    distinct = np.unique(np.vstack(rows), axis=0)
    return distinct[:, 0].astype(np.int64), distinct[:, 1:]
