"""Where the bars and bands of the flow diagram lie, for the picture and the web page alike."""

import math
from dataclasses import dataclass
from itertools import cycle

from transcenter.report.diagram.palette import TERRITORY_COLORS
from transcenter.report.diagram.tiers import Band, Node

TOP, MARGIN, BAR = 44, 14, 10
# The height of all goods together, and the least height of a node with its label.
FLOW_HEIGHT, SLOT, GAP = 300, 13, 5


@dataclass(frozen=True)
class Scene:
    """Where each node's bar starts, and the pixels that one unit of goods takes."""

    corners: dict[Node, tuple[float, float]]
    scale: float
    height: int
    # Only the centers have one, or the suppliers if there are no centers.
    colors: dict[Node, str]

    @classmethod
    def of(cls, tiers: list[list[Node]], left: float, stride: float) -> "Scene":
        """Lay out tiers, none of them empty, from `left` on and `stride` pixels apart."""
        scale = FLOW_HEIGHT / max(sum(node.size for node in tier) for tier in tiers)
        slots = [
            [max(node.size * scale, SLOT if node.places else 0) + GAP for node in tier]
            for tier in tiers
        ]
        height = max(*map(sum, slots), FLOW_HEIGHT + 60)
        corners = {}
        for at, (tier, sizes) in enumerate(zip(tiers, slots, strict=True)):
            spare, y = (height - sum(sizes)) / len(tier), float(TOP)
            for node, size in zip(tier, sizes, strict=True):
                corners[node] = (left + at * stride, y + (size + spare - node.size * scale) / 2)
                y += size + spare
        colored = [node for tier in tiers[1:-1] or tiers[:1] for node in tier if node.places]
        colors = dict(zip(colored, cycle(TERRITORY_COLORS)))
        return cls(corners, scale, math.ceil(TOP + height + MARGIN), colors)

    def middle(self, node: Node) -> float:
        return self.corners[node][1] + node.size * self.scale / 2

    def top(self, node: Node, bands: list[Band], band: Band) -> float:
        above = sum(each.quantity for each in bands[: bands.index(band)])
        return self.corners[node][1] + above * self.scale

    def band_color(self, band: Band) -> str | None:
        """Return the color of the center that it touches, so that its trade reads as one."""
        if band.start.sender:
            return self.colors.get(band.start.sender)
        return self.colors.get(band.start) or self.colors.get(band.end)
