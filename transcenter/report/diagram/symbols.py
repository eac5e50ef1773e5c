"""The symbol of each place on the map: its shape, color, size and spot."""

import math
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from transcenter._util.arrays import FloatArray
from transcenter.model.plan import Plan
from transcenter.model.site_states import SiteState, site_states
from transcenter.report.diagram.palette import Marker, site_marker
from transcenter.report.diagram.territories import NOT_SERVED, main_sources
from transcenter.report.diagram.traffic import CONSUMER, SUPPLIER, Traffic

MOST_SYMBOLS = 20_000
# With more places of a kind than this, they are drawn finer, and are left to overlap.
CROWD = 70
REJECTED_RADIUS, CLOSED_RADIUS = 3.5, 7.5
# Symbols keep this share of their radii between them.
LEAST_SPACING = 0.8
# The moves to try, in pixels, the shortest first.
_MOVES = sorted(product(range(-18, 19, 3), repeat=2), key=lambda move: math.hypot(*move))


@dataclass(frozen=True)
class Symbol:
    place: int
    x: float
    y: float
    radius: float
    # None for a place that handles nothing, which is drawn hollow.
    color: str | None
    # Only suppliers and centers have these. A consumer is a dot.
    state: SiteState | None = None
    marker: Marker | None = None


def site_symbols(
    traffic: Traffic, today: Plan | None, points: FloatArray, colors: list[str]
) -> list[Symbol]:
    """Return the suppliers and centers that have coordinates, the most important first."""
    states = site_states(traffic.plan, today)
    sizes = traffic.sizes[: len(states)]
    is_crowded = np.count_nonzero(sizes) > CROWD
    radii = (0.6 if is_crowded else 1) * (5.5 + 5 * _root_shares(sizes))
    fixed_radii = {SiteState.REJECTED: REJECTED_RADIUS, SiteState.CLOSED: CLOSED_RADIUS}
    symbols = []
    for place in np.flatnonzero(np.isfinite(points[: len(states)]).all(axis=1)).tolist():
        state = states[place]
        x, y = points[place].tolist()
        radius = fixed_radii.get(state, radii.item(place))
        color = colors[place] if sizes[place] else None
        marker = site_marker(state, is_supplier=traffic.kinds[place] == SUPPLIER)
        symbols.append(Symbol(place, x, y, radius, color, state, marker))

    def importance(symbol: Symbol) -> tuple[bool, bool, bool, float]:
        is_idle = symbol.color is None and symbol.state != SiteState.CLOSED
        is_supplier = traffic.kinds[symbol.place] == SUPPLIER
        return symbol.state == SiteState.REJECTED, is_idle, is_supplier, -sizes[symbol.place]

    return sorted(symbols, key=importance)[:MOST_SYMBOLS]


def consumer_symbols(traffic: Traffic, points: FloatArray, colors: list[str]) -> list[Symbol]:
    """Return the consumers that have coordinates, the largest first, in their sources' colors."""
    places = np.flatnonzero((traffic.kinds == CONSUMER) & np.isfinite(points).all(axis=1))
    places = places[np.argsort(-traffic.sizes[places], kind="stable")][:MOST_SYMBOLS]
    fineness = np.clip((CROWD / max(len(places), 1)) ** 0.2, 0.4, 1)
    radii = fineness * (2.8 + 4.5 * _root_shares(traffic.sizes[places]))
    sources = main_sources(traffic)
    symbols = []
    for place, radius in zip(places.tolist(), radii.tolist(), strict=True):
        x, y = points[place].tolist()
        color = None if sources[place] == NOT_SERVED else colors[sources[place]]
        symbols.append(Symbol(place, x, y, radius, color))
    return symbols


def moved_apart(symbols: list[Symbol], placed: list[Symbol]) -> list[Symbol]:
    """Move each symbol just out from under those before it and those already `placed`.

    A plant and a center in one town then both show. A crowd stays as it is.
    """
    if len(symbols) > CROWD:
        return symbols
    moved: list[Symbol] = []
    for symbol in symbols:
        others = [*placed, *moved]
        tried = (replace(symbol, x=symbol.x + x, y=symbol.y + y) for x, y in _MOVES)
        moved.append(next((each for each in tried if _is_clear(each, others)), symbol))
    return moved


def _is_clear(symbol: Symbol, others: list[Symbol]) -> bool:
    return all(
        math.hypot(symbol.x - other.x, symbol.y - other.y)
        >= LEAST_SPACING * (symbol.radius + other.radius)
        for other in others
    )


def _root_shares(sizes: FloatArray) -> FloatArray:
    """Return the square root of each size's share of the largest, so that areas follow sizes."""
    return np.asarray(np.sqrt(sizes / (sizes.max(initial=0) or 1)))
