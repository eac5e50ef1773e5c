"""The plan tier by tier, each band as wide as its quantity."""

import math

from transcenter._util.words import count
from transcenter.report.diagram.canvas import Canvas, Label, Point, figure
from transcenter.report.diagram.scene import BAR, MARGIN, Scene
from transcenter.report.diagram.tiers import Band, Node, arrange, heading_of, how_to_read
from transcenter.report.diagram.traffic import NOUNS, Traffic
from transcenter.report.layout.styles import GREY, LINE, NAVY
from transcenter.report.pages import Picture

STEPS = 32


def draw_ribbons(traffic: Traffic) -> Picture:
    tiers, returning = arrange(traffic)
    tiers = [tier for tier in tiers if tier]
    labels = {node: _label(traffic, node) for tier in tiers for node in tier if node.places}
    left, right = (
        MARGIN + 6 + max(70, *(labels[node].width for node in tier if node.places))
        for tier in (tiers[0], tiers[-1])
    )
    stride = max(640 / max(len(tiers) - 1, 1), 240)
    scene = Scene.of(tiers, left, stride)
    canvas = Canvas(math.ceil(left + stride * (len(tiers) - 1) + BAR + right), scene.height)
    _draw_bands(canvas, scene)
    for band in returning:
        _draw_arrow(canvas, scene, band)
    for node, label in labels.items():
        x, y = scene.corners[node]
        canvas.box((x, y, x + BAR, y + max(node.size * scene.scale, 1)), NAVY)
        start = x - 6 - label.width if node in tiers[0] else x + BAR + 6
        canvas.label(start, scene.middle(node), label, backed=True)
    for tier in tiers:
        heading = Label.of(heading_of(tier), size=16)
        middle = scene.corners[tier[0]][0] + BAR / 2
        canvas.label(middle - heading.width / 2, 16, heading)
    canvas.line([(MARGIN, 30), (canvas.width - MARGIN, 30)], LINE, 1)
    text = how_to_read(labels)
    if any(node.sender in tiers[0] for node in scene.corners):
        text += " Grey bands skip a tier."
    if returning:
        text += " Arrows show goods that go back or stay in their tier."
    if not traffic.sizes.all():
        text += " Places that handle nothing are left out."
    return canvas.picture(text)


def _label(traffic: Traffic, node: Node) -> Label:
    place, size = node.places[0], figure(sum(map(traffic.stated_size, node.places)))
    if len(node.places) > 1:
        return Label.of(f"({count(len(node.places), NOUNS[node.kind])})", size)
    return Label.of(traffic.name(place), size, otherwise=traffic.numbered(place), room=160)


def _draw_bands(canvas: Canvas, scene: Scene) -> None:
    for node, (x, y) in scene.corners.items():
        if node.sender:
            own = scene.colors.get(node.sender)
            gap = (x + 0.5, y, x + BAR - 0.5, y + max(node.size * scene.scale, 0.75))
            canvas.box(gap, own or GREY, 0.5 if own else 0.35)
        for band in node.outward:
            start = x + BAR, scene.top(node, node.outward, band)
            end = scene.corners[band.end][0], scene.top(band.end, band.end.inward, band)
            upper = _curve(start, end)
            thickness = max(band.quantity * scene.scale, 0.75)
            lower = [(across, down + thickness) for across, down in reversed(upper)]
            color = scene.band_color(band)
            canvas.polygon(upper + lower, color or GREY, 0.5 if color else 0.35)


def _curve(start: Point, end: Point) -> list[Point]:
    shares = [step / STEPS for step in range(STEPS + 1)]
    across, down = end[0] - start[0], end[1] - start[1]
    return [(start[0] + across * t, start[1] + down * t * t * (3 - 2 * t)) for t in shares]


def _draw_arrow(canvas: Canvas, scene: Scene, band: Band) -> None:
    """An arc to the left side of the receiving node, with its quantity."""
    (x0, y0), (x1, y1) = ((scene.corners[n][0], scene.middle(n)) for n in (band.start, band.end))
    arc = [
        (x - 40 * math.sin(math.pi * at / STEPS), y - 30 * math.sin(math.pi * at / STEPS) ** 2)
        for at, (x, y) in enumerate(_curve((x0, y0), (x1 - 8, y1)))
    ]
    canvas.line(arc, NAVY, 1.5)
    canvas.polygon([(x1, y1), (x1 - 9, y1 - 5), (x1 - 9, y1 + 5)], NAVY)
    canvas.label(*arc[STEPS // 2], Label.of(figure(band.quantity)), backed=True)
