"""What a plan carries between each two places, with its freight and its distance."""

from dataclasses import dataclass

import numpy as np

from transcenter._util.arrays import FloatArray, IntArray, join, sum_by
from transcenter.model.deliveries import LaneLengths
from transcenter.model.lane_table import values_at
from transcenter.model.network import Network
from transcenter.model.plan import LegFlow, Plan
from transcenter.verify.rules.lane_fixed_cost import paid_lanes
from transcenter.verify.rules.loads import loaded_lanes


@dataclass(frozen=True, eq=False)
class Trips:
    """An entry for each product, destination and origin in use, over all periods and vehicles."""

    # Ascending, as `trip_keys` gives them.
    keys: IntArray
    quantity: FloatArray
    # For one unit. It includes a share of the lane's Load costs and Fixed cost.
    unit_freight: FloatArray
    # NaN where it is not known.
    distance: FloatArray

    @classmethod
    def of(cls, plan: Plan) -> "Trips":
        network, lengths = plan.network, LaneLengths(plan.network)
        charges = _charges_per_unit(plan)
        keys, quantities, freights, distances = [], [], [], []
        for product, timeline in enumerate(plan.timelines):
            for block in timeline:
                for i, (leg, flow) in enumerate(zip(block.network.legs, block.flows, strict=True)):
                    keys.append(trip_keys(network, product, *leg.ends(flow.lanes)))
                    quantities.append(flow.quantity)
                    shared = values_at(plan.flows[i].lanes, charges[i], flow.lanes)
                    freights.append(leg.cost.take(flow.lanes) + shared)
                    distances.append(lengths.of(leg, flow.lanes))
        distinct, position = np.unique(join(keys, np.int64), return_inverse=True)
        weights = join(quantities, np.float64)
        quantity = sum_by(position, weights, len(distinct))

        def average(parts: list[FloatArray]) -> FloatArray:
            return sum_by(position, weights * join(parts, np.float64), len(distinct)) / quantity

        return cls(distinct, quantity, average(freights), average(distances))


def trip_keys(
    network: Network, products: IntArray | int, origins: IntArray, destinations: IntArray
) -> IntArray:
    """Return a number for each trip. Those of one product to one place follow each other."""
    return (products * network.place_count + destinations) * network.place_count + origins


def trip_ends(network: Network, keys: IntArray) -> tuple[IntArray, IntArray]:
    """Return the origin and the destination of each trip."""
    return keys % network.place_count, keys // network.place_count % network.place_count


def _charges_per_unit(plan: Plan) -> list[FloatArray]:
    """Return for each lane of `plan.flows` its Load costs and Fixed cost, over its quantity."""
    paid: list[list[LegFlow]] = [[] for _ in plan.flows]
    for loaded in loaded_lanes(plan):
        paid[loaded.leg_number].append(LegFlow(loaded.lanes, loaded.cost))
    for charged in paid_lanes(plan):
        paid[charged.leg_number].append(LegFlow(charged.lanes, charged.cost))
    totals = map(LegFlow.total, paid)
    return [
        values_at(total.lanes, total.quantity, flow.lanes) / flow.quantity
        for total, flow in zip(totals, plan.flows, strict=True)
    ]
