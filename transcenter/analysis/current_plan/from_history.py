"""Today's shipments from the table History, for the same Demand that a new plan must meet.

A saving is only true if both plans deliver the same goods. Where the lines with a known lane do not
add up to a consumer's Demand, they are therefore scaled to it, so that each source keeps its share.
"""

from dataclasses import dataclass

import numpy as np

from transcenter._util.arrays import BoolArray, FloatArray, IntArray, sum_by
from transcenter._util.words import count, number
from transcenter.analysis.current_plan.ledger import LaneLedger
from transcenter.model.history import NO_PLACE, History
from transcenter.model.network import Network
from transcenter.model.plan import ROUNDING, Plan
from transcenter.model.selling import least_demand, sells_on_arrival
from transcenter.model.timing import keeps_stock, waits_for_goods

# If History gives the source of less than this share of the goods, today's cost is a guess.
_LEAST_KNOWN_SHARE = 0.9
# Two totals this close, as a share, differ only by rounding.
_ROUNDING = 1e-9
# Dates that span from eleven to thirteen months pass for a year.
_DAYS_OF_A_YEAR = (330, 400)


@dataclass(frozen=True, eq=False)
class HistoryFlows:
    plan: Plan
    # By block and place: where further goods may arrive.
    is_unsourced: BoolArray
    assumptions: tuple[str, ...]
    # As in `CurrentPlan`.
    mismatch: str


def flows_of_history(network: Network, history: History) -> HistoryFlows:
    """Return the lanes of History with their quantities, and what had to be assumed."""
    shape = len(network.blocks), network.place_count
    line_blocks = history.periods * (len(network.products) or 1) + history.products
    (blocks, origins, destinations), quantities = _totals_by_trip(history, line_blocks, shape)
    ledger = LaneLedger(network)
    trips = list(zip(blocks.tolist(), origins.tolist(), destinations.tolist(), strict=True))
    lanes = [ledger.in_time(trip[0], ledger.lanes(*trip)) for trip in trips]
    has_lane = np.array([bool(own) for own in lanes])

    listed = _by_place(line_blocks, history.destinations, history.quantities, shape)
    known = _by_place(blocks, destinations, quantities * has_lane, shape)
    wanted = _wanted(network, listed)
    is_scaled = (known > 0) & (np.abs(wanted - known) > _ROUNDING * known)
    is_scaled[:, network.site_places] = False
    factors = np.divide(wanted, known, out=np.ones(shape), where=is_scaled)
    scaled = quantities * has_lane * factors[blocks, destinations]
    held = _without_surplus(network, blocks, origins, destinations, scaled)
    for block, own, quantity in zip(blocks.tolist(), lanes, held.tolist(), strict=True):
        if quantity:
            ledger.fill(block, own, quantity)

    consumers = network.consumer_places
    coverage = _Coverage(listed[:, consumers], known[:, consumers], wanted[:, consumers])
    no_lane = [trips[i][1:] for i in np.flatnonzero(~has_lane).tolist()]
    assumptions = [
        *_about_missing_lanes(network, no_lane),
        *coverage.assumptions(),
        *_about_surplus(float((scaled - held).sum())),
        *_about_vehicles(any(len(set(map(ledger.vehicle_of, own))) > 1 for own in lanes)),
        *_about_dates(history, coverage),
    ]
    is_unsourced = (known == 0) & (wanted > 0)
    is_unsourced[:, network.site_places] = True
    return HistoryFlows(ledger.plan(), is_unsourced, tuple(assumptions), coverage.mismatch())


def _totals_by_trip(
    history: History, line_blocks: IntArray, shape: tuple[int, int]
) -> tuple[tuple[IntArray, ...], FloatArray]:
    """Return each distinct block, origin and destination of the lines with a From, and its sum."""
    extents, has_origin = (*shape, shape[1]), history.origins != NO_PLACE
    axes = [axis[has_origin] for axis in (line_blocks, history.origins, history.destinations)]
    trips, position = np.unique(np.ravel_multi_index(axes, extents), return_inverse=True)
    totals = sum_by(position, history.quantities[has_origin], len(trips))
    return np.unravel_index(trips, extents), totals


def _by_place(
    blocks: IntArray, places: IntArray, quantities: FloatArray, shape: tuple[int, int]
) -> FloatArray:
    return sum_by(blocks * shape[1] + places, quantities, shape[0] * shape[1]).reshape(shape)


def _wanted(network: Network, listed: FloatArray) -> FloatArray:
    """Return what each place gets today, by block: what History lists, brought to the Demand.

    What reaches a consumer that keeps, awaits or passes on goods need not be its Demand.
    """
    wanted, consumers = listed.copy(), network.consumer_places
    least = np.array([least_demand(block.consumers) for block in network.blocks])
    most = np.array([block.consumers.demand for block in network.blocks])
    is_tied = sells_on_arrival(network) | ~listed[:, consumers].any(axis=0)
    wanted[:, consumers] = np.where(
        is_tied, np.clip(listed[:, consumers], least, most), listed[:, consumers]
    )
    return wanted


def _without_surplus(
    network: Network,
    blocks: IntArray,
    origins: IntArray,
    destinations: IntArray,
    quantities: FloatArray,
) -> FloatArray:
    """Scale down what enters a center, where it is more than leaves.

    Real receipts never quite match the deliveries, and no new plan pays for the difference.
    """
    if network.recipes or waits_for_goods(network.blocks).any():
        return quantities
    shape = len(network.blocks), network.place_count
    passes_on = np.zeros(network.place_count, dtype=bool)
    passes_on[network.center_places] = ~keeps_stock(network.blocks)[network.center_places]
    # Each round reaches one tier further upstream.
    for _ in range(len(network.centers)):
        received = _by_place(blocks, destinations, quantities, shape)
        shipped = _by_place(blocks, origins, quantities, shape)
        has_surplus = passes_on & (received > shipped * (1 + ROUNDING))
        if not has_surplus.any():
            break
        factors = np.divide(shipped, received, out=np.ones(shape), where=has_surplus)
        quantities = quantities * factors[blocks, destinations]
    return quantities


class _Coverage:
    """How well History explains the Demand. The arrays go by block and consumer."""

    def __init__(self, listed: FloatArray, known: FloatArray, wanted: FloatArray) -> None:
        self.listed, self.wanted = float(listed.sum()), float(wanted.sum())
        differs = np.abs(wanted - listed) > _ROUNDING * listed
        self.differing_count = int(differs.any(axis=0).sum())
        known_part = np.divide(known, listed, out=np.zeros(listed.shape), where=listed > 0)
        unknown = float((wanted * (1 - known_part)).sum())
        self.known_share = 1 - unknown / self.wanted if self.wanted else 1.0

    def assumptions(self) -> list[str]:
        sentences = []
        if self.differing_count:
            sentences.append(
                f"History differs from the Demand of {count(self.differing_count, 'consumer')}, so "
                f"today is scaled to the Demand. In all that is {number(self.wanted)} in place of "
                f"{number(self.listed)}, and each source keeps its share."
            )
        if self.known_share < 1 - _ROUNDING:
            sentences.append(
                f"History gives no source for {_percent(1 - self.known_share)} of the demand. "
                "Today it follows the consumer's other lines, or else comes at least cost."
            )
        return sentences

    def mismatch(self) -> str:
        if self.known_share >= _LEAST_KNOWN_SHARE - _ROUNDING:
            return ""
        return f"History gives the source of only {int(100 * self.known_share)}% of the demand"


def _percent(share: float) -> str:
    return f"{number(float(f'{100 * share:.2g}'))}%"


def _about_missing_lanes(network: Network, pairs: list[tuple[int, int]]) -> list[str]:
    if not pairs:
        return []
    origin, destination = (network.names[place] for place in pairs[0])
    return [
        f"History uses {count(len(set(pairs)), 'lane')} that the model cannot cost. Their "
        f"lines, such as {origin} → {destination}, count as having no From."
    ]


def _about_surplus(surplus: float) -> list[str]:
    if not surplus:
        return []
    return [
        f"In History, centers receive {number(float(f'{surplus:.6g}'))} more than they ship. "
        "Today's cost leaves that out."
    ]


def _about_vehicles(has_choice: bool) -> list[str]:
    return ["History names no vehicle, so today takes the cheapest on each lane."] * has_choice


def _about_dates(history: History, coverage: _Coverage) -> list[str]:
    """A short History does no harm where it was scaled to a year's Demand."""
    if history.days is None or not coverage.listed:
        return []
    shortest, longest = _DAYS_OF_A_YEAR
    spans = (history.days, history.days * coverage.wanted / coverage.listed)
    if any(shortest <= days <= longest for days in spans):
        return []
    return [
        f"History spans {count(round(history.days), 'day')}, but the yearly saving and the payback "
        "time take it as one year."
    ]
