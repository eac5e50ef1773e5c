"""Places sorted into tiers, with the small ones grouped so that a picture stays legible."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from graphlib import CycleError, TopologicalSorter
from itertools import pairwise

import numpy as np

from transcenter._util.arrays import IntArray, sum_by
from transcenter._util.words import listing
from transcenter.model.plan import LegFlow
from transcenter.report.diagram.traffic import CONSUMER, NOUNS, Traffic

MOST_TIERS = 8
# A tier with more places than the first number names only the second number of them.
CROWDED, NAMED = 34, 12
# In a crowded tier, a consumer below this share of it is not named.
SMALL_SHARE = 0.02


@dataclass(eq=False)
class Node:
    """One place, a group of places, or (with none) a gap for goods that pass this tier by."""

    tier: int
    places: list[int]
    kind: int
    size: float
    # For a gap, the node whose goods pass.
    sender: "Node | None" = None
    inward: list["Band"] = field(default_factory=list)
    outward: list["Band"] = field(default_factory=list)


@dataclass(frozen=True, eq=False)
class Band:
    start: Node
    end: Node
    quantity: float


def heading_of(tier: Iterable[Node]) -> str:
    """Return the kinds of place in a tier, such as "Suppliers and centers"."""
    kinds = sorted({node.kind for node in tier if node.places})
    return listing([f"{NOUNS[kind]}s" for kind in kinds]).capitalize()


def how_to_read(nodes: Iterable[Node]) -> str:
    """Return the sentences with which the caption of every flow diagram begins."""
    text = "Goods flow from left to right, and each band is as wide as its quantity."
    if any(len(node.places) > 1 for node in nodes):
        text += " Small places are grouped."
    return text


def arrange(traffic: Traffic) -> tuple[list[list[Node]], list[Band]]:
    """The tiers, ordered so that few bands cross, and the bands that do not lead onward."""
    depths = _depths(traffic)
    node_of = np.zeros(len(depths), dtype=np.int64)
    nodes: list[Node] = []
    for tier in range(depths.max() + 1):
        members = np.flatnonzero((depths == tier) & (traffic.sizes > 0))
        for places in _groups(traffic, members, node_of):
            node_of[places] = len(nodes)
            size = float(traffic.sizes[places].sum())
            nodes.append(Node(tier, places, int(traffic.kinds[places[0]]), size))
    keys = node_of[traffic.origins] * len(nodes) + node_of[traffic.destinations]
    merged = LegFlow.of(keys, traffic.quantity)
    gaps: dict[tuple[Node, int], Node] = {}
    onward: dict[tuple[Node, Node], float] = defaultdict(float)
    returning = []
    for key, quantity in zip(merged.lanes.tolist(), merged.quantity.tolist(), strict=True):
        start, end = (nodes[at] for at in divmod(key, len(nodes)))
        if end.tier <= start.tier:
            returning.append(Band(start, end, quantity))
            continue
        path = [start]
        for tier in range(start.tier + 1, end.tier):
            path.append(gaps.setdefault((start, tier), Node(tier, [], start.kind, 0.0, start)))
            path[-1].size += quantity
        for hop in pairwise([*path, end]):
            onward[hop] += quantity
    for (start, end), quantity in onward.items():
        start.outward.append(Band(start, end, quantity))
        end.inward.append(start.outward[-1])
    nodes += gaps.values()
    tiers = [[node for node in nodes if node.tier == at] for at in range(depths.max() + 1)]
    _untangle(tiers)
    return tiers, [band for band in returning if band.start is not band.end]


def _depths(traffic: Traffic) -> IntArray:
    """Each place's tier: after every place it gets goods from, loops apart."""
    ships, receives = traffic.plan.shipped > 0, traffic.plan.received > 0
    inner = ships & receives
    feeders: dict[int, set[int]] = {place: set() for place in np.flatnonzero(inner).tolist()}
    between = inner[traffic.origins] & inner[traffic.destinations]
    for start, end in np.column_stack([traffic.origins, traffic.destinations])[between].tolist():
        feeders[end].add(start)
    while True:
        try:
            order = list(TopologicalSorter(feeders).static_order())
            break
        except CycleError as error:
            *_, start, end = error.args[1]
            feeders[end].remove(start)
    depths = np.zeros(len(inner), dtype=np.int64)
    for place in order:
        depths[place] = 1 + max((depths[each] for each in feeders[place]), default=0)
    depths = np.minimum(depths, MOST_TIERS - 2)
    depths[receives & ~ships] = depths.max() + 1
    return depths


def _groups(traffic: Traffic, members: IntArray, node_of: IntArray) -> list[list[int]]:
    """The places of one tier, in groups. Small consumers go by where most of their goods start."""
    if len(members) <= CROWDED:
        return [[place] for place in members.tolist()]
    sizes = traffic.sizes[members]
    is_consumer = traffic.kinds[members] == CONSUMER
    named = np.zeros(len(members), dtype=bool)
    named[np.argsort(-sizes, kind="stable")[:NAMED]] = True
    named &= ~is_consumer | (sizes >= SMALL_SHARE * sizes.sum())
    ascending = np.argsort(traffic.quantity, kind="stable")
    source = np.zeros(len(node_of), dtype=np.int64)
    source[traffic.destinations[ascending]] = node_of[traffic.origins[ascending]]
    sources = np.where(is_consumer, source[members], -1)
    weights = sum_by(sources + 1, sizes * ~named, 1)[1:]
    sources[~np.isin(sources, np.argsort(-weights, kind="stable")[: 2 * NAMED - named.sum()])] = -1
    groups: dict[tuple[int, int], list[int]] = defaultdict(list)
    keys = np.column_stack([members, traffic.kinds[members], sources])
    for place, kind, main in keys[~named].tolist():
        groups[kind, main].append(place)
    return [*([place] for place in members[named].tolist()), *groups.values()]


def _untangle(tiers: list[list[Node]]) -> None:
    """Sweep to and fro, moving each node toward the mean position of its neighbours."""
    rank = {node: at / len(tier) for tier in tiers for at, node in enumerate(tier)}
    for forward in (True, False, True, False, True):
        for tier in tiers if forward else tiers[::-1]:
            pull = {}
            for node in tier:
                bands = node.inward if forward else node.outward
                total = sum(band.quantity for band in bands)
                ranks = [rank[b.start if forward else b.end] * b.quantity for b in bands]
                pull[node] = round(sum(ranks) / total, 9) if bands else rank[node]
            tier.sort(key=pull.__getitem__)
            rank.update({node: at / len(tier) for at, node in enumerate(tier)})
    for node in rank:
        node.inward.sort(key=lambda band: rank[band.start])
        node.outward.sort(key=lambda band: rank[band.end])
