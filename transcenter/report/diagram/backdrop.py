"""What lies behind the places on a map: land and sea, a grid, and a scale bar."""

import math

import numpy as np

from transcenter._util.arrays import FloatArray
from transcenter.report.diagram import palette
from transcenter.report.diagram.canvas import Box, Canvas, Label
from transcenter.report.diagram.outlines import (
    CREDIT,
    SHARP_UP_TO,
    has_land,
    outlines,
    pixels_per_distance,
    scale_unit,
    thinned,
)
from transcenter.report.diagram.projections import TOP, WIDTH, GlobeView, PlaneView, PolarView
from transcenter.report.layout.styles import GREY, WHITE

WIDE_GRID_STEPS = (15, 30, 60)


def draw_land(canvas: Canvas, globe: GlobeView) -> str:
    """Returns what a reader should know of the coasts, if anything."""
    if not has_land(globe):
        return " The area is too small for the map's coasts and borders, so none are drawn."
    kilometre = pixels_per_distance(globe, "km")
    is_sharp = kilometre <= SHARP_UP_TO
    north, south = 0.0, float(canvas.height)
    if not isinstance(globe, PolarView):
        north, south = globe.points(np.array([[90.0, 0], [-90.0, 0]]))[:, 1].tolist()
    canvas.box((0, max(north, 0), WIDTH, min(south, canvas.height)), palette.SEA_COLOR)
    lines = outlines(globe)
    border_width = 0.5 if kilometre < 0.1 else max(1, kilometre / 3)
    _fill(canvas, lines.land, palette.LAND_COLOR, has_shore=is_sharp)
    for line in lines.states:
        canvas.line(line.tolist(), palette.STATE_BORDER_COLOR, border_width)
    _fill(canvas, lines.lakes, palette.SEA_COLOR, has_shore=is_sharp)
    for line in lines.borders:
        canvas.line(line.tolist(), palette.BORDER_COLOR, border_width)
    if not is_sharp:
        canvas.blur(0.7 * kilometre)
    return "" if is_sharp else " Coasts and borders are blurred, as they are rough at this scale."


def _fill(canvas: Canvas, rings: list[FloatArray], color: str, *, has_shore: bool) -> None:
    """The fill hides the inner half of each shore, and the seams where two rings meet."""
    for ring in rings if has_shore else []:
        canvas.line(ring.tolist(), palette.COAST_COLOR, 1.5)
    for ring in rings:
        canvas.polygon(ring.tolist(), color)


def draw_credit(canvas: Canvas) -> Box:
    """Returns the room that it takes."""
    label = Label.of("", CREDIT, size=10)
    middle = TOP + 9
    left = WIDTH - label.width - 6
    canvas.label(left, middle, label, backed=True)
    return left, middle - 8, WIDTH, middle + 8


def draw_grid(canvas: Canvas, view: PlaneView) -> None:
    """Meridians and parallels, or lines of equal X and Y, each named where it enters the view."""
    lower, upper = view.bounds()
    is_globe = isinstance(view, GlobeView)
    named = [np.array([WIDTH, TOP])]
    for axis in range(2):
        least_step = (upper - lower)[axis] / (5 if axis == 0 else 8)
        step = _round_length(2.5 * least_step if is_globe else 220 / view.scale)
        if is_globe and step > 10:
            step = next((wide for wide in WIDE_GRID_STEPS if wide >= least_step), 90)
        decimals = max(0, -math.floor(math.log10(step)))
        for i in range(math.ceil(lower[axis] / step), math.floor(upper[axis] / step) + 1):
            if is_globe and axis == 0 and abs(i * step) >= 90:
                continue
            line = np.linspace(lower, upper, 400)
            line[:, axis] = i * step
            if is_globe:
                line[:, 0] = line[:, 0].clip(-90, 90)
            points = view.points(line)
            if isinstance(view, PolarView) and view.latitude < 0:
                # Meridians are named away from the pole, where they meet.
                points = points[::-1]
            canvas.line(thinned(points, view.height).tolist(), GREY, 0.5, 0.13)
            text = _degrees(i * step, axis) if is_globe else f"{i * step:,.{decimals}f}"
            label = Label.of("", text, size=11)
            inside = (points >= [0, TOP + 8]) & (points <= [WIDTH - label.width, view.height - 8])
            for spot in points[inside.all(axis=1)][:1]:
                if (np.abs(spot - named) > [label.width, 14]).any(axis=1).all():
                    canvas.label(round(spot[0]), round(spot[1]), label)
                    named.append(spot)


def draw_scale_bar(canvas: Canvas, view: PlaneView, unit: str) -> Box:
    """Returns the room that it takes."""
    scale = pixels_per_distance(view, unit)
    suffix = f" {scale_unit(view, unit)}".rstrip()
    if isinstance(view, GlobeView) and (view.height / view.scale > 5 or abs(view.latitude) > 50):
        suffix += f" at {_degrees(view.latitude, 0)}"
    length = _round_length(130 / scale)
    text = f"{length:,.10g}{suffix}"
    label = Label.of(text.replace("miles", "mile") if length == 1 else text, size=11)
    right, y = WIDTH - 12, canvas.height - 26
    left = right - length * scale
    box = (left - label.width - 12, y - 9, right + 6, y + 9)
    canvas.box(box, WHITE, 0.8)
    canvas.line([(left, y - 3), (left, y + 3), (right, y + 3), (right, y - 3)], palette.INK, 1)
    canvas.label(left - label.width - 6, y, label)
    return box


def _round_length(upper: float) -> float:
    """
    >>> _round_length(730), _round_length(0.3), _round_length(1000)
    (500.0, 0.2, 1000.0)
    """
    power = 10.0 ** math.floor(math.log10(upper))
    return next((digit * power for digit in (5, 2) if digit * power <= upper), power)


def _degrees(value: float, axis: int) -> str:
    """
    >>> _degrees(-12.5, 0), _degrees(190, 1), _degrees(180, 1)
    ('12.5°S', '170°W', '180°')
    """
    signed = round((value + 180) % 360 - 180, 7)
    letter = ("NS", "EW")[axis][signed < 0] if signed % 180 else ""
    return f"{abs(signed):.10g}°{letter}"
