"""What the script knows of the places: each plan's lanes, and the figures of each place in it."""

import math
from collections.abc import Iterator, Sequence
from typing import TypeAlias

import numpy as np

from transcenter._util.arrays import FloatArray, join, sum_by
from transcenter.model.deliveries import LaneLengths
from transcenter.model.design import as_built, open_sites, sizes_taken
from transcenter.model.plan import Plan
from transcenter.model.site_states import SiteState, site_states
from transcenter.model.sizes import NO_SIZE, figures_at
from transcenter.report.diagram.traffic import Traffic
from transcenter.report.named_plan import NamedPlan
from transcenter.report.pages import Format, Value
from transcenter.report.tables import unit_loads
from transcenter.report.tables.table import share
from transcenter.report.web.data import Numbering, size_of
from transcenter.report.web.numbers import Cell, Numbers, is_number

# A lane's origin, destination, quantity, transport cost and distance. Or a place, then the label
# and the text of each of its figures in turn.
_Row: TypeAlias = tuple[Cell, ...]
# A label, a format, and the values from some place's number on. NaN or None says nothing.
_Figure: TypeAlias = tuple[str, Format, int, Sequence[Value]]
# Where a lane is this long, nobody reads fractions of a km or mile.
WHOLE_DISTANCES_FROM = 100


class PlanData:
    """Plans differ in few lanes and figures, so each distinct one is stored once."""

    def __init__(self, plans: Sequence[Traffic], today: Plan | None, numbers: Numbers) -> None:
        self._today, self._numbers = today, numbers
        self._lanes: Numbering[_Row] = Numbering()
        self._figures: Numbering[_Row] = Numbering()
        # How many rows are stored, without the rows of a plan that found no room.
        self._kept = 0, 0
        self._size = 0
        self._lane_figures = {traffic: _lane_figures(traffic) for traffic in plans}
        columns = np.hstack(list(self._lane_figures.values()))
        formats = (Format.GOODS, Format.MONEY, Format.QUANTITY)
        self._styles = list(map(numbers.style, map(np.unique, columns), formats))

    def add(self, named: NamedPlan, traffic: Traffic, room: float) -> dict[str, object] | None:
        """Return the plan's data, or None if all plans so far would take more than `room` bytes."""
        data: dict[str, object] = {
            "name": named.name,
            "isToday": named.is_today,
            "states": self._states(named),
            "sizes": [float(f"{size:.4g}") for size in traffic.sizes[: _sites(traffic)].tolist()],
            "lanes": self._lanes.runs(self._lane_rows(named, traffic)),
            "figures": self._figures.runs(self._figure_rows(traffic)),
        }
        new_rows = self._lanes.items(self._kept[0]), self._figures.items(self._kept[1])
        self._size += size_of([data, new_rows])
        if self._size > room:
            return None
        self._kept = len(self._lanes), len(self._figures)
        return data

    def shared(self) -> dict[str, object]:
        """Return what the plans' data refers to."""
        return {
            "lanes": self._lanes.items(0, self._kept[0]),
            "figures": self._figures.items(0, self._kept[1]),
            "laneStyles": [style.as_data() for style in self._styles],
        }

    def _states(self, named: NamedPlan) -> list[SiteState]:
        if not named.is_today:
            return site_states(named.plan, self._today)
        is_open = open_sites(named.plan).tolist()
        return [SiteState.OPEN if opened else SiteState.REJECTED for opened in is_open]

    def _lane_rows(self, named: NamedPlan, traffic: Traffic) -> Iterator[_Row]:
        quantities, costs, distances = self._lane_figures[traffic]
        columns = (quantities, costs * np.nan if named.costs is None else costs, distances)
        rounded = [
            map(style.cell, values.tolist())
            for style, values in zip(self._styles, columns, strict=True)
        ]
        return zip(traffic.origins.tolist(), traffic.destinations.tolist(), *rounded, strict=True)

    def _figure_rows(self, traffic: Traffic) -> Iterator[_Row]:
        figures: dict[int, list[str]] = {}
        for label, format, first, values in _place_figures(traffic):
            style = self._numbers.style(values, format)
            for place, value in enumerate(values, first):
                if isinstance(value, str) or is_number(value):
                    figures.setdefault(place, []).extend((label, style.text(value)))
        return ((place, *own) for place, own in figures.items())


def _sites(traffic: Traffic) -> int:
    return int(traffic.plan.network.site_places.stop)


def _lane_figures(traffic: Traffic) -> FloatArray:
    """Return three rows for the traffic's lanes: quantity, transport cost, and distance or NaN.

    Products, periods and vehicles are added up. Where their distances differ, the mean is taken.
    """
    network, lengths = traffic.plan.network, LaneLengths(traffic.plan.network)
    pairs, costs, travel = [], [], []
    for block in traffic.plan.blocks:
        for leg, flow in zip(block.network.legs, block.flows, strict=True):
            origins, destinations = leg.ends(flow.lanes)
            pairs.append(origins * network.place_count + destinations)
            costs.append(flow.quantity * leg.cost.take(flow.lanes))
            travel.append(flow.quantity * lengths.of(leg, flow.lanes))
    keys = traffic.origins * network.place_count + traffic.destinations
    lanes = keys.searchsorted(join(pairs, np.int64))
    distances = sum_by(lanes, join(travel, np.float64), len(keys)) / traffic.quantity
    if np.nanmax(distances, initial=0) >= WHOLE_DISTANCES_FROM:
        distances = distances.round()
    return np.array(
        [traffic.quantity, sum_by(lanes, join(costs, np.float64), len(keys)), distances]
    )


def _place_figures(traffic: Traffic) -> Iterator[_Figure]:
    plan, network = traffic.plan, traffic.plan.network
    built, is_open, sizes = as_built(plan), open_sites(plan), sizes_taken(plan)
    handled = np.array([traffic.stated_size(place) for place in range(_sites(traffic))])
    handled[network.supplier_places] = plan.supplied
    limits = np.where(is_open, np.append(built.suppliers.supply, built.centers.maximum), math.inf)
    uses = share(handled, limits)
    for places, labels in (
        (network.supplier_places, ("Supplied", "Available", "Use of supply")),
        (network.center_places, ("Throughput", "Capacity", "Use of capacity")),
    ):
        first = places.start or 0
        yield labels[0], Format.GOODS, first, handled[places].tolist()
        yield labels[1], Format.GOODS, first, limits[places].tolist()
        yield labels[2], Format.SHARE, first, uses[places].tolist()
    for header, format, values in unit_loads.throughput_columns(plan):
        if values is not None:
            yield header, format, network.center_places.start, list(values)
    names = [None if row == NO_SIZE else network.sizes.names[row] for row in sizes.tolist()]
    yield "Size", Format.TEXT, 0, names
    fixed_costs = figures_at(network, sizes).fixed_cost
    for label, applies in (("Fixed cost", is_open), ("Fixed cost if open", ~is_open)):
        paid = np.where(applies & (fixed_costs != 0), fixed_costs, np.nan)
        yield label, Format.MONEY, 0, paid.tolist()
    yield from _consumer_figures(traffic)


def _consumer_figures(traffic: Traffic) -> Iterator[_Figure]:
    """Most consumers get their whole Demand on one lane, and the script takes it from there."""
    plan, consumers = traffic.plan, traffic.plan.network.consumer_places
    demand, received = plan.network.consumers.demand, plan.received[consumers]
    lane_counts = np.bincount(traffic.destinations, minlength=len(traffic.kinds))[consumers]
    differs = ~np.isclose(demand, received, rtol=1e-9, atol=0)
    for label, values, applies in (
        ("Demand", demand, differs | (lane_counts != 1)),
        ("Receives", received, differs),
        ("Shortage", plan.shortage, plan.shortage > 0),
    ):
        yield label, Format.GOODS, consumers.start, np.where(applies, values, np.nan).tolist()
