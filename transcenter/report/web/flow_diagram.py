"""The flow diagram as SVG, for places without coordinates. Each of its places can be picked."""

from collections.abc import Iterator, Sequence
from xml.etree.ElementTree import Element

from transcenter._util.words import count
from transcenter.report.diagram.palette import NEUTRAL_COLOR
from transcenter.report.diagram.scene import Scene
from transcenter.report.diagram.tiers import Band, Node, arrange, heading_of, how_to_read
from transcenter.report.diagram.traffic import NOUNS, Traffic
from transcenter.report.pages import Format
from transcenter.report.web.charts import stretched
from transcenter.report.web.markup import element, percent, shortened
from transcenter.report.web.numbers import Numbers

# As a share of the width.
BAR = 0.016
# A tier's labels need this many pixels, so a diagram of many tiers scrolls on a narrow screen.
TIER_WIDTH = 160


class FlowDiagram:
    """Goods flow from left to right. Positions across are shares of the width."""

    def __init__(self, traffic: Traffic, colors: Sequence[str], numbers: Numbers) -> None:
        self._traffic, self._colors = traffic, colors
        tiers, self._returning = arrange(traffic)
        self._tiers = [tier for tier in tiers if tier]
        self._scene = Scene.of(self._tiers, 0.0, (1 - BAR) / max(len(self._tiers) - 1, 1))
        self._corners = self._scene.corners
        self._sizes = {node: sum(map(traffic.stated_size, node.places)) for node in self._corners}
        self._style = numbers.style(list(self._sizes.values()), Format.GOODS)

    def draw(self) -> Element:
        nodes = list(self._corners)
        bands = [self._band(band) for node in nodes for band in node.outward]
        passing = [self._bar(node) for node in nodes if not node.places]
        return element(
            "svg",
            self._headings(),
            stretched([*bands, *map(self._arc, self._returning)], self._scene.height),
            passing,
            (self._place(node) for node in nodes if node.places),
            width="100%",
            height=self._scene.height,
            style=f"min-width: {TIER_WIDTH * (len(self._tiers) - 1)}px",
        )

    @property
    def description(self) -> str:
        text = how_to_read(self._corners)
        if self._returning:
            text += " Dashed lines show goods that go back or stay in their tier."
        return text

    def _headings(self) -> Iterator[Element]:
        for tier in self._tiers:
            x, anchor = self._corners[tier[0]][0] + BAR / 2, "middle"
            if tier is self._tiers[0]:
                x, anchor = 0.0, "start"
            elif tier is self._tiers[-1]:
                x, anchor = 1.0, "end"
            text = heading_of(tier)
            yield element("text", text, x=percent(x), y=24, text_anchor=anchor, class_="heading")

    def _color(self, node: Node) -> str:
        places = (node.sender or node).places
        is_one_site = len(places) == 1 and places[0] < len(self._colors)
        return self._colors[places[0]] if is_one_site else NEUTRAL_COLOR

    def _bar(self, node: Node) -> Element:
        """Return a place's bar. Where goods only pass a tier by, it looks like their band."""
        x, y = self._corners[node]
        return element(
            "rect",
            x=percent(x),
            y=y,
            width=percent(BAR),
            height=max(node.size * self._scene.scale, 2.0),
            fill=self._color(node),
            class_=None if node.places else "band",
        )

    def _place(self, node: Node) -> Element:
        name, size = self._traffic.name(node.places[0]), self._style.text(self._sizes[node])
        if len(node.places) > 1:
            name = count(len(node.places), NOUNS[node.kind])
        is_last = node in self._tiers[-1]
        x = self._corners[node][0] + (0 if is_last else BAR)
        label = element(
            "text",
            shortened(name, 22),
            element("tspan", size, dx=6, class_="figure"),
            x=percent(x),
            y=self._scene.middle(node) + 4,
            dx=-6 if is_last else 6,
            text_anchor="end" if is_last else None,
            class_="label",
        )
        return element(
            "g",
            self._bar(node),
            label,
            role="button",
            tabindex=0,
            aria_label=f"{name}, {size}",
            data_places=" ".join(map(str, node.places)),
            data_node=_name_of(node),
        )

    def _band(self, band: Band) -> Element:
        left, right = self._corners[band.start][0] + BAR, self._corners[band.end][0]
        start = self._scene.top(band.start, band.start.outward, band)
        end = self._scene.top(band.end, band.end.inward, band)
        thickness, middle = max(band.quantity * self._scene.scale, 0.75), (left + right) / 2
        outline = (
            f"M{left:.4f} {start:.1f}C{middle:.4f} {start:.1f} {middle:.4f} {end:.1f} "
            f"{right:.4f} {end:.1f}v{thickness:.1f}C{middle:.4f} {end + thickness:.1f} "
            f"{middle:.4f} {start + thickness:.1f} {left:.4f} {start + thickness:.1f}z"
        )
        ends = f"{_name_of(band.start)} {_name_of(band.end)}"
        # What a center receives has its color too, so that its trade reads as one.
        color = self._color(band.start)
        if color == NEUTRAL_COLOR:
            color = self._color(band.end)
        return element("path", d=outline, fill=color, class_="band", data_ends=ends)

    def _arc(self, band: Band) -> Element:
        (x0, y0), (x1, y1) = (
            (self._corners[n][0], self._scene.middle(n)) for n in (band.start, band.end)
        )
        curve = f"M{x0:.4f} {y0:.1f}C{x0 - 0.08:.4f} {y0:.1f} {x1 - 0.08:.4f} {y1:.1f} "
        ends = f"{_name_of(band.start)} {_name_of(band.end)}"
        return element("path", d=f"{curve}{x1:.4f} {y1:.1f}", class_="line back", data_ends=ends)


def _name_of(node: Node) -> str:
    """Return a name for the node within its diagram. A gap goes by the node whose goods pass."""
    return str((node.sender or node).places[0])
