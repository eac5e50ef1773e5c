"""The Lagrangian bound on a problem with openings to decide.

Pay each balance at its price, as in `bound`. What a place could then earn, on its lanes and up to
its limit, it earns only if it opens and pays its Fixed cost. No valid plan can cost less than the
consumers' payments plus the best choice of places. Limits on lanes are dropped.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from graphlib import CycleError, TopologicalSorter
from itertools import product

import numpy as np

from transcenter._util.arrays import BoolArray, FloatArray
from transcenter.model.columns import CLOSED
from transcenter.model.network import Network
from transcenter.model.solution import Candidate, Multipliers, Prices
from transcenter.model.timing import keeps_stock, waits_for_goods
from transcenter.verify.check import Relaxation
from transcenter.verify.lagrangian import relaxation
from transcenter.verify.rules.openings import yearly_change_costs


@dataclass(frozen=True, eq=False, kw_only=True)
class OpeningCandidate(Candidate):
    """Its `bound` comes from branching, and is believed only if `claimed` proves true."""

    # One set for each block. A price is infinite at a place that no goods can reach.
    opening_prices: tuple[Prices, ...]
    # Sets of places that all goods must pass, so that enough of each must open.
    cuts: Sequence[BoolArray]
    # The bound that the method got from these.
    claimed: float


def confirmed_bound(candidate: OpeningCandidate) -> float:
    network = candidate.plan.network
    bound = opening_bound(network, candidate.opening_prices, candidate.cuts, candidate.multipliers)
    if candidate.bound is None or bound < candidate.claimed - 1e-7 * abs(candidate.claimed) - 1e-9:
        return bound
    return max(bound, candidate.bound)


def opening_bound(
    network: Network,
    prices: Sequence[Prices],
    cuts: Sequence[BoolArray],
    multipliers: Multipliers | None = None,
) -> float:
    """Return a lower bound on every plan's cost, reduced by the worst rounding error of its sum.

    `multipliers` are charged for further rules, such as those on service.
    """
    relaxed, paid_back = _charged(network, multipliers)
    is_joined = keeps_stock(network.blocks).any() or waits_for_goods(network.blocks).any()
    if is_joined or not _needs_no_cycle(relaxed, network.centers.minimum):
        return -np.inf
    total, budget = float(network.consumers.demand.sum()), network.shortage_budget
    shortage_price = max(prices[0].shortage, 0.0)
    payments = [-shortage_price * min(budget, total)]
    for block, own in zip(relaxed.blocks, prices, strict=True):
        short = block.consumers.shortage_cost
        short = np.where(np.isinf(short) & (budget > 0), shortage_price, short)
        paid = np.minimum(own.arriving[network.consumer_places], short)
        payments.append(float((paid * block.consumers.demand).sum()))
    if_open, if_closed = yearly_change_costs(network)
    payments.append(math.fsum(if_closed.tolist()))
    site_costs = network.site_column("fixed_cost") + if_open - if_closed
    values = site_costs + _lane_values(relaxed, prices)
    # For each period: what each place can handle, and what all together must deliver.
    demands = []
    by_period = zip(network.periods, relaxed.periods, network.by_period(prices), strict=True)
    for period, charged, own_prices in by_period:
        gains, capacity = _place_values(period, charged, own_prices)
        values += gains
        firm = sum(
            b.consumers.demand[np.isinf(b.consumers.shortage_cost)].sum() for b in charged.blocks
        )
        demands.append((capacity, float(firm) - budget - 1e-10 * total))
    true_cuts = [cut for cut in cuts if _is_cut(relaxed, cut)]
    chosen = _best_choice(network, site_costs, values, demands, true_cuts)
    terms = np.concatenate([payments, values[chosen], *paid_back])
    if not np.isfinite(terms).all():
        return -np.inf
    return math.fsum(terms.tolist()) - 16 * math.ulp(1.0) * float(np.abs(terms).sum())


def _charged(network: Network, multipliers: Multipliers | None) -> Relaxation:
    """Return the network with the multipliers charged on it, and the amounts that they pay back."""
    plain, constants = relaxation(network, Multipliers(()))
    if multipliers is None or not multipliers.groups:
        return plain, []
    charged, amounts = relaxation(network, multipliers)
    # Constants such as the Fixed costs of open places are counted with those places instead.
    return charged, [*amounts, *(-constant for constant in constants)]


def _place_values(
    period: Network, charged: Network, prices: Sequence[Prices]
) -> tuple[FloatArray, FloatArray]:
    """Return what each place could gain by its supply or throughput, and the most it can handle.

    `charged` is the period with the relaxed rules in its costs.
    """
    suppliers, centers = period.supplier_places, period.center_places
    total = float(period.consumers.demand.sum())
    values, capacity = np.zeros((2, period.site_places.stop))
    capacity[centers] = np.minimum(period.centers.maximum, total)
    rate = np.full(len(period.centers), np.inf)
    for block, own in zip(charged.blocks, prices, strict=True):
        supply = np.minimum(block.suppliers.supply, block.consumers.demand.sum())
        margin = block.suppliers.unit_cost - own.leaving[suppliers]
        capacity[suppliers] += supply
        values[suppliers] += np.where(supply > 0, np.minimum(margin, 0.0), 0.0) * supply
        arriving, leaving = own.arriving[centers], own.leaving[centers]
        reached = arriving < np.inf
        through = block.centers.handling_cost[reached] + arriving[reached] - leaving[reached]
        rate[reached] = np.minimum(rate[reached], through)
    quantity = np.where(rate < 0, capacity[centers], period.centers.minimum)
    values[centers] = np.where(quantity > 0, rate, 0.0) * quantity
    values[centers][period.centers.minimum > total * (1 + 1e-9)] = np.inf
    return values, capacity


def _lane_values(network: Network, prices: Sequence[Prices]) -> FloatArray:
    """Return what each supplier and center could gain on its lanes, as a negative cost.

    A lane of negative reduced cost is filled. Under Single sourcing, a consumer that must get all
    of its demand takes every product from the place or none, so those are added up first.
    """
    size = network.consumer_places.start
    takes_all = np.zeros(network.place_count, dtype=bool)
    if network.settings.single_sourcing and not network.shortage_budget:
        may_be_short = [np.isfinite(block.consumers.shortage_cost) for block in network.blocks]
        takes_all[size:] = ~np.any(may_be_short, axis=0)
    values, together = np.zeros(size), np.zeros((size, int(takes_all.sum())))
    for block, own in zip(network.blocks, prices, strict=True):
        demand = block.consumers.demand
        intake = np.append(np.full(size, demand.sum()), demand)
        for place, cost in enumerate(_cheapest_lanes(block)):
            offer = cost + own.leaving[place]
            counts = np.flatnonzero(((offer < own.arriving) | takes_all) & (intake > 0))
            reduced = np.zeros(len(cost))
            reduced[counts] = (offer[counts] - own.arriving[counts]) * intake[counts]
            values[place] += reduced[~takes_all].sum()
            together[place] += reduced[takes_all]
    return np.asarray(values + np.minimum(together, 0.0).sum(axis=1))


def _cheapest_lanes(block: Network) -> FloatArray:
    """Return the least cost from each supplier and center to each place."""
    size = block.consumer_places.start
    cheapest = np.full((size, block.place_count), np.inf)
    for leg in block.legs:
        if leg.is_matrix:
            cells = np.ix_(leg.rows[leg.rows < size], leg.columns)
            cheapest[cells] = np.minimum(cheapest[cells], leg.cost[leg.rows < size])
        else:
            lanes = leg.lanes()
            np.minimum.at(cheapest, leg.ends(lanes), leg.cost[lanes])
    return cheapest


def _best_choice(
    network: Network,
    site_costs: FloatArray,
    values: FloatArray,
    demands: Sequence[tuple[FloatArray, float]],
    cuts: Sequence[BoolArray],
) -> BoolArray:
    settings, sites = network.settings, network.site_places
    lower, upper = settings.min_open_centers or 0, settings.max_open_centers
    is_counted = np.zeros(len(values), dtype=bool)
    is_counted[network.counted_places] = True
    # A place that has nothing to lose by opening might as well.
    has_stake = site_costs > 0
    has_stake[network.center_places] |= network.centers.minimum > 0
    has_stake |= is_counted & bool(lower or upper is not None)
    is_free = network.may_close[sites] & has_stake
    chosen: BoolArray = ~is_free & (network.site_column("open") != CLOSED)
    for kind, min_count, max_count in ((~is_counted, 0, None), (is_counted, lower, upper)):
        given = int((chosen & kind).sum())
        min_count -= given
        for cut, (capacity, needed) in product(cuts, demands):
            if not (cut & ~kind).any():
                largest_first = -np.sort(-capacity[cut & is_free])
                room = capacity[cut & chosen].sum() + np.append(0.0, largest_first.cumsum())
                min_count = max(min_count, int((room < needed).sum()))
        members = np.flatnonzero(is_free & kind)
        number = max(min_count, int((values[members] < 0).sum()))
        number = number if max_count is None else min(number, max_count - given)
        chosen[members[values[members].argsort()[:number]]] = True
    return chosen


def _is_cut(network: Network, cut: BoolArray) -> bool:
    """Whether no consumer can be reached without these places."""
    passable = np.append(~cut, np.ones(len(network.consumers), dtype=bool))
    reached = passable & (np.arange(network.place_count) < len(network.suppliers))
    while True:
        before = int(reached.sum())
        for leg in network.legs:
            if leg.is_matrix:
                ends = leg.columns[(leg.cost[reached[leg.rows]] < np.inf).any(axis=0)]
            else:
                ends = leg.destinations[reached[leg.origins] & (leg.cost < np.inf)]
            reached[ends] = passable[ends]
        if reached.sum() == before:
            return not reached[network.consumer_places].any()


def _needs_no_cycle(network: Network, minimum: FloatArray) -> bool:
    """Whether some optimal plan uses only paths from a supplier through centers to a consumer."""
    centers, order = network.center_places, TopologicalSorter[int]()
    tempted = bool(minimum.any() or (network.centers.handling_cost < 0).any())
    for leg in network.legs:
        exists = leg.cost < np.inf
        if (exists & ((leg.origins >= centers.stop) | (leg.destinations < centers.start))).any():
            return False
        lanes = np.flatnonzero(
            exists & (leg.origins >= centers.start) & (leg.destinations < centers.stop)
        )
        tempted |= bool((leg.cost.take(lanes) < 0).any() or leg.limits(lanes)[0].any())
        for origin, destination in zip(*(ends.tolist() for ends in leg.ends(lanes)), strict=True):
            order.add(destination, origin)
    try:
        order.prepare()
    except CycleError:
        return not tempted
    return True
