"""Charts as SVG. Positions across are percentages, so that text keeps its size on a phone."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import cycle, pairwise
from xml.etree.ElementTree import Element

from transcenter.report.diagram.palette import TERRITORY_COLORS
from transcenter.report.pages import Chart, Format, Value
from transcenter.report.web.markup import element, percent, shortened, swatch
from transcenter.report.web.numbers import Numbers, NumberStyle, is_number

MOST_BARS, MOST_MARKERS, MOST_LABELS = 80, 40, 5
# In pixels: a bar, the name above it, and the plot of a line chart with the room above and below.
BAR, NAME, PLOT, ABOVE, BELOW = 16, 22, 220, 22, 44
# The share of the width that bars may take. The rest is for their figures.
BAR_ROOM = 0.7
# Lines differ by more than their color.
DASHES = (None, "7 4", "2 4", "10 3 2 3")


@dataclass(frozen=True)
class _Series:
    name: str
    values: list[Value]
    color: str
    style: NumberStyle

    @property
    def known(self) -> list[float]:
        return [value for value in self.values if is_number(value)]


def draw_chart(chart: Chart, numbers: Numbers) -> Element | None:
    """Return the chart as a figure, or None if it has nothing to draw."""
    table, series = chart.table, []
    for at, color in zip(chart.series, cycle(TERRITORY_COLORS)):
        column, values = table.columns[at], [row[at] for row in table.rows]
        series.append(_Series(column.header, values, color, numbers.style(values, column.format)))
    if not any(each.known for each in series):
        return None
    across = [row[chart.x] for row in table.rows]
    labels = list(map(numbers.style(across, table.columns[chart.x].format).text, across))
    remark = None
    if chart.kind in ("bar", "column"):
        # Columns are laid on their side too, which leaves room for long names.
        shown = labels[: max(MOST_BARS // len(series), 1)]
        parts, height = _bars(shown, series)
        if len(shown) < len(labels):
            text = f"The chart shows the first {len(shown)} of {len(labels):,} rows."
            remark = element("p", text, class_="note")
    else:
        parts, height = _lines(chart, labels, series, numbers), ABOVE + PLOT + BELOW
    measure = "" if chart.y_title.lower() in chart.title.lower() else f" {chart.y_title}"
    legend = [element("li", swatch(each.color), each.name) for each in series]
    return element(
        "figure",
        element("figcaption", chart.title, element("span", measure)),
        element("ul", legend, class_="legend") if len(series) > 1 else None,
        element("svg", parts, width="100%", height=height, role="img", aria_label=chart.title),
        remark,
        class_="chart",
    )


def _bars(labels: Sequence[str], series: Sequence[_Series]) -> tuple[list[Element], int]:
    """Return bars that start at zero, and the height that they take."""
    known = [0.0, *(value for each in series for value in each.known)]
    scale = BAR_ROOM / (max(known) - min(known) or 1)
    zero = -min(known) * scale
    parts, y = [], 0
    for row, label in enumerate(labels):
        parts.append(element("text", shortened(label, 48), x=0, y=y + NAME - 5, class_="name"))
        y += NAME
        for each in series:
            value = each.values[row]
            length = value * scale if is_number(value) else 0.0
            left, right = sorted((zero, zero + length))
            width, figure = percent(right - left), each.style.text(value)
            parts += [
                element("rect", x=percent(left), y=y, width=width, height=BAR - 2, fill=each.color),
                element("text", figure, x=percent(right), dx=6, y=y + BAR - 4),
            ]
            y += BAR
    return parts, y + 4


def _lines(
    chart: Chart, labels: Sequence[str], series: Sequence[_Series], numbers: Numbers
) -> list[Element]:
    columns = chart.table.columns
    known = [value for each in series for value in each.known]
    ticks = round_ticks(min(known), max(known))

    def height_of(value: float) -> float:
        return ABOVE + PLOT * (ticks[-1] - value) / (ticks[-1] - ticks[0])

    parts = []
    tick_style = numbers.style(ticks, columns[chart.series[0]].format)
    for tick in ticks:
        y = height_of(tick)
        parts.append(element("line", x1=0, x2="100%", y1=y, y2=y, class_="grid"))
        parts.append(element("text", tick_style.text(tick), x=0, y=y - 4))
    shares, marks = _positions(chart, labels, numbers)
    for share, label in marks:
        x, y = percent(_across(share)), ABOVE + PLOT + 17
        parts.append(element("text", shortened(label, 12), x=x, y=y, text_anchor="middle"))
    y = ABOVE + PLOT + BELOW - 6
    parts.append(element("text", chart.x_title, x=percent(_across(0.5)), y=y, text_anchor="middle"))
    for each, dashes in zip(series, cycle(DASHES)):
        points = [
            (_across(share), height_of(value)) if is_number(value) and share is not None else None
            for share, value in zip(shares, each.values, strict=True)
        ]
        parts += _line(points, each.color, dashes, spans_gaps=chart.kind == "scatter")
    return parts


def _across(share: float) -> float:
    """Return where a share of the horizontal axis lies, as a share of the chart's width.

    That leaves room for the figures of the scale on the left, and for half a label on the right.
    """
    return 0.2 + 0.73 * share


def _positions(
    chart: Chart, labels: Sequence[str], numbers: Numbers
) -> tuple[list[float | None], list[tuple[float, str]]]:
    """Return each row's position from 0 to 1, and the positions and labels of the axis."""
    values = [row[chart.x] for row in chart.table.rows]
    known = [value for value in values if is_number(value)]
    if chart.kind == "line" or not known:
        shares = [row / max(len(labels) - 1, 1) for row in range(len(labels))]
        most = MOST_LABELS if max(map(len, labels)) > 3 else 3 * MOST_LABELS
        step = math.ceil(len(labels) / most)
        return list(shares), list(zip(shares, labels, strict=True))[::step]
    ticks = round_ticks(min(known), max(known))
    style = numbers.style(ticks, Format.COUNT)

    def share_of(value: float) -> float:
        return (value - ticks[0]) / (ticks[-1] - ticks[0])

    marks = [(share_of(tick), style.text(tick)) for tick in ticks]
    return [share_of(value) if is_number(value) else None for value in values], marks


def _line(
    points: Sequence[tuple[float, float] | None],
    color: str,
    dashes: str | None,
    *,
    spans_gaps: bool,
) -> Iterator[Element]:
    known = [point for point in points if point is not None]
    steps = []
    for before, point in pairwise([None, *(known if spans_gaps else points)]):
        if point is not None:
            steps.append(f"{'M' if before is None else 'L'}{point[0]:.4f} {point[1]:.1f}")
    path = element("path", d="".join(steps), stroke=color, stroke_dasharray=dashes, class_="line")
    yield stretched([path], ABOVE + PLOT + BELOW)
    if len(known) <= MOST_MARKERS:
        yield from (element("circle", cx=percent(x), cy=y, r=3.5, fill=color) for x, y in known)


def stretched(paths: Sequence[Element], height: float) -> Element:
    """Return paths whose X runs from 0 to 1 across the drawing, as a path takes no percentages."""
    return element("svg", paths, viewBox=f"0 0 1 {height:g}", preserveAspectRatio="none")


def round_ticks(least: float, greatest: float) -> list[float]:
    """Return a few round figures, evenly spaced, that take in these two.

    >>> round_ticks(336, 402), round_ticks(5, 5)
    ([320.0, 340.0, 360.0, 380.0, 400.0, 420.0], [4.0, 4.5, 5.0, 5.5, 6.0])
    """
    if math.isclose(least, greatest, rel_tol=1e-9):
        margin = abs(least) / 5 or 1
        least, greatest = least - margin, greatest + margin
    least_step = (greatest - least) / 4
    power = 10.0 ** math.floor(math.log10(least_step))
    step = next(digit * power for digit in (1, 2, 5, 10) if digit * power >= least_step)
    counts = range(math.floor(least / step), math.ceil(greatest / step) + 1)
    return [float(f"{count * step:.15g}") for count in counts]
