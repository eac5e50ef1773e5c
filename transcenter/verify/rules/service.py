"""How far goods come to consumers, against what consumers need and get."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from transcenter._util.arrays import FloatArray, join
from transcenter._util.words import number, number_beside
from transcenter.model import deliveries
from transcenter.model.deliveries import LaneLengths
from transcenter.model.leg import Leg
from transcenter.model.network import Network
from transcenter.model.plan import ROUNDING, Plan
from transcenter.model.selling import has_min_demand
from transcenter.model.solution import Multipliers
from transcenter.verify.check import Check, Relaxation, dot


def arrivals(plan: Plan) -> tuple[FloatArray, FloatArray]:
    """The length, or NaN, and the quantity of every shipment to a consumer."""
    lengths, found, quantities = LaneLengths(plan.network), [], []
    for block in plan.blocks:
        for leg, flow in zip(block.network.legs, block.flows, strict=True):
            delivers = leg.ends(flow.lanes)[1] >= plan.network.consumer_places.start
            found.append(lengths.of(leg, flow.lanes[delivers]))
            quantities.append(flow.quantity[delivers])
    return join(found, np.float64), join(quantities, np.float64)


class _Service:
    def __init__(self, plan: Plan) -> None:
        network = plan.network
        lengths, quantities = arrivals(plan)
        self.need = deliveries.total_need(network)
        self.demand = deliveries.demand_taken(plan)
        self.served = self.need - math.fsum(own.sum() for own in deliveries.unmet_need(plan))
        # NaN if the length of a shipment is not known.
        self.travelled = dot(lengths, quantities)
        is_far = deliveries.is_beyond(lengths, network.settings.service_distance or 0.0)
        self.near = self.served - float(quantities[is_far].sum())

    @property
    def average(self) -> float:
        return self.travelled / self.served if self.served > ROUNDING * self.need else math.inf

    @property
    def percent(self) -> float:
        return min(max(100 * self.near / self.demand, 0.0), 100.0) if self.demand else 100.0


def violations(plan: Plan) -> Iterator[str]:
    settings = plan.network.settings
    limit, share = settings.max_average_distance, settings.service_share
    if limit is None and not share:
        return
    service = _Service(plan)
    if math.isnan(service.travelled):
        yield "The plan delivers by a lane whose Distance is not known."
        return
    if limit is not None and service.travelled > limit * (service.served + ROUNDING * service.need):
        yield (
            f"The plan's average distance is {number_beside(service.average, limit)}, above Max "
            f"average distance of {number(limit)}."
        )
    slack = ROUNDING * max(service.need, service.demand)
    if share and service.demand and service.near + slack < share / 100 * service.demand:
        yield (
            f"The plan has {number_beside(service.percent, share)}% of the demand within Service "
            f"distance, below Service share of {number(share)}%."
        )


def totals(plan: Plan) -> dict[str, float]:
    """Only for a planner who has asked about service."""
    settings = plan.network.settings
    if settings.max_average_distance is None and settings.service_distance is None:
        return {}
    service = _Service(plan)
    found = {"average_distance": service.average} if math.isfinite(service.average) else {}
    if settings.service_distance is not None and not math.isnan(service.travelled):
        found["percent_within_service_distance"] = service.percent
    return found


def relax(network: Network, multipliers: Multipliers) -> Relaxation:
    """Distance, far deliveries and shortage are charged, and what the rules allow is paid back."""
    settings = network.settings
    limit, reach, share = (
        settings.max_average_distance,
        settings.service_distance,
        settings.service_share,
    )
    of_average, of_share = multipliers.of("service Max"), multipliers.of("service Min")
    if of_average is None and of_share is None:
        return network, []
    need, demand = deliveries.total_need(network), deliveries.total_demand(network)
    per_length = per_far_unit = 0.0
    if of_average is not None and limit is not None:
        per_length = float(of_average[0]) / deliveries.expected_deliveries(network)
    if of_share is not None and share and demand:
        per_far_unit = float(of_share[0]) * 100 / demand
    per_short_unit, lengths = per_length * (limit or 0.0) + per_far_unit, LaneLengths(network)

    def cost_of(_: int, leg: Leg) -> FloatArray:
        delivers = (leg.destinations >= network.consumer_places.start) & (leg.cost < np.inf)
        lanes, cost = np.flatnonzero(delivers), leg.cost.copy()
        own = np.nan_to_num(lengths.of(leg, lanes))
        charges = per_length * own + per_far_unit * deliveries.is_beyond(own, reach or 0.0)
        cost.put(lanes, cost.take(lanes) + charges)
        return cost

    per_demanded_unit = per_far_unit * (share or 0.0) / 100
    amounts = [np.array([-per_short_unit * need, per_demanded_unit * demand])]
    is_needed = deliveries.needs(network) >= 0
    blocks = []
    for b, block in enumerate(network.with_costs(cost_of).blocks):
        consumers = block.consumers
        # A charge on Demand that is not taken is a charge on all of it, less a Price on the rest.
        per_unit_not_taken = per_short_unit * is_needed[b % len(is_needed)] - per_demanded_unit
        per_unit_not_taken *= has_min_demand(consumers)
        amounts.append(per_unit_not_taken * consumers.demand)
        charged = consumers.with_columns(
            shortage_cost=consumers.shortage_cost + per_short_unit - per_unit_not_taken,
            price=consumers.column("price") + per_unit_not_taken,
        )
        blocks.append(replace(block, consumers=charged))
    return network.with_blocks(blocks), amounts


CHECK = Check(violations=violations, totals=totals, relax=relax)
