"""The goods that consumers get from another place in the new plan than today."""

from dataclasses import dataclass

import numpy as np

from transcenter._util.arrays import FloatArray, IntArray, sum_by
from transcenter.analysis.current_plan.trips import Trips, trip_ends
from transcenter.model.lane_table import values_at
from transcenter.model.plan import Plan

# A change this small beside the quantity of its trip is rounding.
_ROUNDING = 1e-9


@dataclass(frozen=True, eq=False)
class Moves:
    """An entry for each consumer, old source and new source, the largest quantity first."""

    # These three are numbers of places.
    consumers: IntArray
    old_sources: IntArray
    new_sources: IntArray
    quantity: FloatArray
    # The length of the lane into the consumer, or NaN.
    old_distance: FloatArray
    new_distance: FloatArray
    # The freight on that lane, for the whole quantity.
    old_freight: FloatArray
    new_freight: FloatArray


def moves_between(today: Plan, plan: Plan) -> Moves:
    """Match what each source loses of a consumer's product to what the other sources gain.

    Where several lose and several gain, each loss is shared among the gains in proportion.
    """
    network = plan.network
    old, new = Trips.of(today), Trips.of(plan)
    losers, losses = _excess(old, new, plan)
    gainers, gains = _excess(new, old, plan)
    # A market is one product at one consumer.
    loss_markets = old.keys[losers] // network.place_count
    gain_markets = new.keys[gainers] // network.place_count
    loss, gain = _pairs(loss_markets, gain_markets)
    lost, gained = _totals(loss_markets, losses)[loss], _totals(gain_markets, gains)[gain]
    moved = losses[loss] * gains[gain] / np.maximum(lost, gained)

    left, joined = losers[loss], gainers[gain]
    old_sources, consumers = trip_ends(network, old.keys[left])
    new_sources, _ = trip_ends(network, new.keys[joined])
    extents = (network.place_count,) * 3
    keys = np.ravel_multi_index((consumers, old_sources, new_sources), extents)
    distinct, position = np.unique(keys, return_inverse=True)
    quantity = sum_by(position, moved, len(distinct))
    order = np.argsort(-quantity, kind="stable")

    def total(per_unit: FloatArray) -> FloatArray:
        return sum_by(position, moved * per_unit, len(distinct))[order]

    consumers, old_sources, new_sources = np.unravel_index(distinct[order], extents)
    return Moves(
        consumers,
        old_sources,
        new_sources,
        quantity[order],
        total(old.distance[left]) / quantity[order],
        total(new.distance[joined]) / quantity[order],
        total(old.unit_freight[left]),
        total(new.unit_freight[joined]),
    )


def _excess(trips: Trips, others: Trips, plan: Plan) -> tuple[IntArray, FloatArray]:
    """Return the positions of the deliveries that carry more than in `others`, and how much."""
    excess = trips.quantity - values_at(others.keys, others.quantity, trips.keys)
    _, destinations = trip_ends(plan.network, trips.keys)
    is_delivery = destinations >= plan.network.consumer_places.start
    positions = np.flatnonzero(is_delivery & (excess > _ROUNDING * trips.quantity))
    return positions, excess[positions]


def _pairs(left: IntArray, right: IntArray) -> tuple[IntArray, IntArray]:
    """Return the positions of every two equal entries, one in each of these ascending arrays.

    >>> _pairs(np.array([1, 2, 4]), np.array([2, 2, 3, 4]))
    (array([1, 1, 2]), array([0, 1, 3]))
    """
    starts = right.searchsorted(left)
    counts = right.searchsorted(left, side="right") - starts
    in_left = np.repeat(np.arange(len(left)), counts)
    steps = np.arange(len(in_left)) - (counts.cumsum() - counts)[in_left]
    return in_left, starts[in_left] + steps


def _totals(markets: IntArray, quantities: FloatArray) -> FloatArray:
    """Return for each entry the sum over all entries of its market."""
    distinct, position = np.unique(markets, return_inverse=True)
    return sum_by(position, quantities, len(distinct))[position]
