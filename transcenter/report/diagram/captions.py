"""The words on a map: the places' names and the legend."""

from collections import Counter
from collections.abc import Iterator, Sequence

import numpy as np

from transcenter._util.arrays import FloatArray
from transcenter.model.site_states import SiteState
from transcenter.report.diagram import palette
from transcenter.report.diagram.canvas import Box, Canvas, Label, figure
from transcenter.report.diagram.projections import TOP, WIDTH
from transcenter.report.diagram.symbols import Symbol
from transcenter.report.diagram.traffic import CENTER, Traffic
from transcenter.report.layout.styles import GREY, WHITE

MOST_NAMES = 70
# With more consumers or rejected sites than these, none of them is named.
MOST_NAMED_CONSUMERS, MOST_NAMED_REJECTED = 150, 20
# A name within these pixels of another site could pass for its name. That is as bad as covering
# so many dots.
NEAR, NEAR_PENALTY = 12, 10
# In the legend, this stands for the color of any territory.
SAMPLE_COLOR = "#B0B0B0"


def draw_names(
    canvas: Canvas,
    traffic: Traffic,
    sites: Sequence[Symbol],
    consumers: Sequence[Symbol],
    reserved: Sequence[Box],
) -> None:
    """Put each name on a free side of its symbol, or leave it out. The chosen sites come first."""
    chosen = [site for site in sites if site.state != SiteState.REJECTED][:MOST_NAMES]
    rejected = [site for site in sites if site.state == SiteState.REJECTED]
    lesser = [
        *(consumers if len(consumers) <= MOST_NAMED_CONSUMERS else ()),
        *(rejected if len(rejected) <= MOST_NAMED_REJECTED else ()),
    ]
    taken = [*reserved, *map(_box_around, chosen)]
    dots = np.reshape([_box_around(symbol) for symbol in (*consumers, *rejected)], (-1, 4))
    written: list[Symbol] = []
    name_boxes: list[Box] = []
    for symbol in [*chosen, *lesser][:MOST_NAMES]:
        is_hidden = any(
            _overlap((symbol.x, symbol.y, symbol.x, symbol.y), box) for box in name_boxes
        )
        if is_hidden or any(_is_namesake(traffic, symbol, other) for other in written):
            continue
        label = _label(traffic, symbol)
        boxes = [box for box in _spots(symbol, label.width) if _is_free(canvas, box, taken)]
        covered = [_count_covered(box, dots) for box in boxes]
        # Only the name of a chosen site may cover lesser places, so as to stay near its symbol.
        ranks = [i for i, count in enumerate(covered) if not count or symbol in chosen]
        if not ranks:
            continue
        others = np.reshape([_box_around(each, NEAR) for each in chosen if each != symbol], (-1, 4))
        scores = [i + covered[i] + NEAR_PENALTY * _count_covered(boxes[i], others) for i in ranks]
        box = boxes[ranks[scores.index(min(scores))]]
        is_backed = symbol.state != SiteState.REJECTED
        canvas.label(box[0] + 3, (box[1] + box[3]) / 2, label, backed=is_backed)
        taken.append(box)
        name_boxes.append(box)
        written.append(symbol)


def _is_free(canvas: Canvas, box: Box, taken: Sequence[Box]) -> bool:
    is_inside = box[0] > 0 and box[2] < WIDTH and box[1] > TOP and box[3] < canvas.height
    return is_inside and not any(_overlap(box, other) for other in taken)


def _count_covered(box: Box, others: FloatArray) -> int:
    return int(((others[:, :2] < box[2:]) & (others[:, 2:] > box[:2])).all(axis=1).sum())


def _label(traffic: Traffic, symbol: Symbol) -> Label:
    name, number = traffic.name(symbol.place), traffic.numbered(symbol.place)
    if symbol.state == SiteState.REJECTED:
        return Label.of(name, otherwise=number, size=10, color=palette.FAINT_INK)
    if symbol.state == SiteState.CLOSED:
        return Label.of(name, "closed", otherwise=number, color=palette.CLOSED_COLOR)
    if traffic.kinds[symbol.place] == CENTER and symbol.color:
        return Label.of(name, figure(traffic.stated_size(symbol.place)), otherwise=number)
    return Label.of(name, otherwise=number, size=12, color=palette.INK if symbol.state else GREY)


def _is_namesake(traffic: Traffic, symbol: Symbol, other: Symbol) -> bool:
    """Return whether the two have one name and touch, so that one label serves for both."""
    is_touching = _overlap(_box_around(symbol), _box_around(other))
    return is_touching and traffic.name(symbol.place) == traffic.name(other.place)


def _spots(symbol: Symbol, width: float) -> Iterator[Box]:
    """Yield the room that a label of this width might take, the nearest and plainest first."""
    x, y = symbol.x, symbol.y
    edge = _box_around(symbol)[2] - x
    for reach in (edge + 4, edge + 12):
        starts = [(x + reach, y), (x - reach - width, y)]
        for middle in (y - reach - 5, y + reach + 5):
            starts += [(x - width / 2, middle), (x - edge, middle), (x + edge - width, middle)]
        for left, middle in starts:
            yield left - 3, middle - 8, left + width + 3, middle + 8


def _box_around(symbol: Symbol, margin: float = 0) -> Box:
    corners = symbol.marker.corners if symbol.marker else [(1.0, 1.0)]
    reach = margin + symbol.radius * max(abs(value) for corner in corners for value in corner)
    return symbol.x - reach, symbol.y - reach, symbol.x + reach, symbol.y + reach


def _overlap(one: Box, other: Box) -> bool:
    return one[0] < other[2] and other[0] < one[2] and one[1] < other[3] and other[1] < one[3]


def draw_symbol(canvas: Canvas, symbol: Symbol) -> None:
    at, marker = (symbol.x, symbol.y), symbol.marker
    if marker:
        fill = marker.fill or symbol.color or WHITE
        canvas.shape(at, symbol.radius, marker.corners, fill, marker.outline)
    elif symbol.color:
        # A rim would leave little of a small dot.
        canvas.dot(at, symbol.radius, symbol.color, WHITE if symbol.radius > 2.5 else None)
    else:
        canvas.dot(at, symbol.radius, WHITE, GREY)


def draw_legend(canvas: Canvas, symbols: Sequence[Symbol]) -> None:
    """Show each kind of symbol that the map has, with its count, in the strip above the map."""
    canvas.box((0, 0, WIDTH, TOP), WHITE)
    counts = Counter(map(_legend_text, symbols))
    samples = {_legend_text(symbol): symbol for symbol in symbols}
    size = 13 if len(counts) < 8 else 10
    left = 4.0
    for text, count in counts.items():
        sample = samples[text]
        is_small = sample.state in (None, SiteState.REJECTED)
        color = SAMPLE_COLOR if sample.color in palette.TERRITORY_COLORS else sample.color
        key = Symbol(0, left + 9, TOP / 2, 4 if is_small else 6, color, marker=sample.marker)
        draw_symbol(canvas, key)
        label = Label.of(text, f"{count:,}", size=size)
        canvas.label(left + 22, TOP / 2, label)
        left += 22 + label.width + size


def _legend_text(symbol: Symbol) -> str:
    if symbol.marker is None:
        return "Consumer" if symbol.color else "Not served"
    is_idle = not (symbol.color or symbol.marker.fill)
    return f"{symbol.marker.legend}, not used" if is_idle else symbol.marker.legend
