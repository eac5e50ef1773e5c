"""The plan on the places' coordinates."""

import numpy as np

from transcenter._util.arrays import FloatArray
from transcenter.model.plan import Plan
from transcenter.model.site_states import SiteState
from transcenter.report.diagram.backdrop import draw_credit, draw_grid, draw_land, draw_scale_bar
from transcenter.report.diagram.canvas import Canvas
from transcenter.report.diagram.captions import draw_legend, draw_names, draw_symbol
from transcenter.report.diagram.outlines import has_land
from transcenter.report.diagram.palette import BLANK_COLOR, NEUTRAL_COLOR
from transcenter.report.diagram.projections import TOP, WIDTH, GlobeView, view_for
from transcenter.report.diagram.symbols import (
    MOST_SYMBOLS,
    consumer_symbols,
    moved_apart,
    site_symbols,
)
from transcenter.report.diagram.territories import site_colors
from transcenter.report.diagram.traffic import CONSUMER, Traffic
from transcenter.report.pages import Picture

MOST_LANES = 20_000
# With more lanes than this, they are drawn finer and fainter.
MANY_LANES = 150


def draw_map(traffic: Traffic, today: Plan | None = None) -> Picture:
    """Draw the plan. Today's plan, if there is one, tells which sites are kept, new or closed."""
    view = view_for(traffic.coordinates, is_plane=traffic.is_plane)
    points = view.place_points(traffic.coordinates)
    canvas = Canvas(WIDTH, view.height)
    canvas.box((0, TOP, WIDTH, canvas.height), BLANK_COLOR)
    caveat = draw_land(canvas, view) if isinstance(view, GlobeView) else ""
    draw_grid(canvas, view)

    # A consumer that passes goods on has no territory of its own.
    colors = site_colors([traffic])
    colors += [NEUTRAL_COLOR] * (len(points) - len(colors))
    _draw_lanes(canvas, traffic, points, colors)

    sites = site_symbols(traffic, today, points, colors)
    chosen = moved_apart([site for site in sites if site.state != SiteState.REJECTED], [])
    rejected = moved_apart([site for site in sites if site.state == SiteState.REJECTED], chosen)
    consumers = moved_apart(consumer_symbols(traffic, points, colors), [*chosen, *rejected])
    for symbol in (*consumers, *rejected, *reversed(chosen)):
        draw_symbol(canvas, symbol)

    reserved = [draw_scale_bar(canvas, view, traffic.plan.network.settings.distance_unit)]
    if has_land(view):
        reserved.append(draw_credit(canvas))
    draw_names(canvas, traffic, [*chosen, *rejected], consumers, reserved)
    draw_legend(canvas, [*chosen, *rejected, *consumers])
    return canvas.picture(_description(traffic) + caveat)


def _draw_lanes(canvas: Canvas, traffic: Traffic, points: FloatArray, colors: list[str]) -> None:
    """Draw the lanes between sites in grey, and over them the deliveries in their sites' colors."""
    lanes = np.argsort(-traffic.quantity, kind="stable")[:MOST_LANES]
    shares = traffic.quantity[lanes] / traffic.quantity.max()
    widths = (0.5 if len(lanes) > MANY_LANES else 1.2) + 6 * shares
    # Thousands of small lanes would hide the land and the large lanes.
    opacities = np.clip(np.maximum(shares * 3, 0.6 * (MANY_LANES / len(lanes)) ** 0.4), 0, 0.6)
    is_delivery = traffic.kinds[traffic.destinations[lanes]] == CONSUMER
    for i in np.argsort(is_delivery, kind="stable").tolist():
        start, end = traffic.origins[lanes[i]], traffic.destinations[lanes[i]]
        color, opacity = (colors[start], opacities[i]) if is_delivery[i] else (NEUTRAL_COLOR, 0.4)
        canvas.line(points[[start, end]].tolist(), color, widths.item(i), float(opacity))


def _description(traffic: Traffic) -> str:
    noun = "center" if len(traffic.plan.network.centers) else "supplier"
    text = f"A consumer has the color of its main {noun}."
    if (traffic.kinds[traffic.destinations] != CONSUMER).any():
        text += " Grey lines supply the centers."
    text += " Thicker lines carry more, and larger dots handle more."
    if len(traffic.quantity) > MOST_LANES or len(traffic.plan.network.consumers) > MOST_SYMBOLS:
        text += f" Only the largest {MOST_LANES:,} lanes and consumers are drawn."
    return text
