"""The lanes that today's shipments leave out, solved at least cost.

The given lanes are held at their quantities in the program of the ordinary rules. Today happened,
whether or not it keeps the limits, so each limit may give way, by the least total that will do.
"""

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from transcenter._util.arrays import BoolArray, FloatArray, join
from transcenter._util.words import listing
from transcenter.analysis.elastic import ElasticAnswer, ElasticProgram
from transcenter.errors import UnsolvedError
from transcenter.model.change_costs import without_change_costs
from transcenter.model.closing import blanked
from transcenter.model.columns import CLOSED
from transcenter.model.leg import Leg
from transcenter.model.network import Network
from transcenter.model.plan import LegFlow, Plan
from transcenter.rules import build_model
from transcenter.run import Run

# The longest search, where loads or other whole numbers call for one.
_SEARCH_SECONDS = 20.0
# Two totals this close, as a share, are the same.
_ROUNDING = 1e-9
# These say what a new plan should achieve, and would bend today's towards it.
_NO_GOALS: dict[str, Any] = {
    "min_open_centers": None,
    "max_open_centers": None,
    "max_emissions": None,
    "max_average_distance": None,
    "service_share": None,
    "single_sourcing": False,
    "allow_shortage": False,
}
# What cannot change anything on a lane whose quantity is given.
_OF_A_FREE_LANE = ("minimum", "maximum", "fixed_cost", "load_size", "load_cost")


@dataclass(frozen=True, eq=False)
class Completion:
    # The given shipments and the added ones. If its goods balance, it has its stock and runs.
    plan: Plan
    # The numbers of the legs on which something was added.
    legs: list[int]
    is_cheapest: bool

    def sentences(self, source: str) -> list[str]:
        """Return what a planner must know of it. `source` is the subject of the first sentence."""
        if not self.legs:
            return []
        names = listing([self.plan.network.legs[i].name for i in self.legs])
        sentences = [
            f"{source} leaves out some of today's lanes, so they are solved at least cost. "
            f"They belong to {names}, and use only today's sites."
        ]
        if not self.is_cheapest:
            sentences.append(
                "The search for those lanes ended without a proof, so the saving may be too high."
            )
        return sentences


def completed(given: Plan, is_unsourced: BoolArray, states: FloatArray) -> Completion:
    """Add shipments into the places that are `is_unsourced` in each block.

    `states` is the column Open for today.
    """
    network = given.network
    is_open = np.append(states != CLOSED, np.ones(len(network.consumers), dtype=bool))
    free_lanes = [
        [is_open[leg.origins] & (is_open & receives)[leg.destinations] for leg in block.legs]
        for block, receives in zip(network.blocks, is_unsourced, strict=True)
    ]
    eased = _eased(given, free_lanes, states)
    attempt = _Attempt(eased, given, free_lanes)
    if attempt.has_decisions and attempt.imbalance:
        # The rows of a decision take the limits for granted, so those could not give way.
        unlimited = _Attempt(eased.map_periods(_unlimited), given, free_lanes)
        if unlimited.imbalance < attempt.imbalance * (1 - _ROUNDING):
            attempt = unlimited
    if attempt.answer is None:
        return Completion(given, [], is_cheapest=True)
    plan = attempt.model.plan(attempt.answer.values).on(network)
    if attempt.imbalance:
        plan = Plan.of_blocks(network, [block.flows for block in plan.blocks])
    pairs = enumerate(zip(plan.flows, given.flows, strict=True))
    legs = [i for i, (whole, part) in pairs if _total(whole) > _total(part) * (1 + _ROUNDING)]
    return Completion(plan, legs, attempt.answer.is_cheapest)


def _total(flow: LegFlow) -> float:
    return float(flow.quantity.sum())


class _Attempt:
    """The elastic program of a network with the given lanes held, and its answer if it has one."""

    def __init__(self, network: Network, given: Plan, free_lanes: list[list[BoolArray]]) -> None:
        self.model = model = build_model(network)
        elastic = ElasticProgram(model.builder)
        for flow in model.flows:
            elastic.loosen_balances(flow.balances[flow.graph.exits])
        for group in model.groups:
            if group.constraint.cause:
                elastic.loosen_limits(group.rows)

        # The Supply and a lane's own limits are bounds, which must become rows to give way.
        strict = model.builder.build()
        supplies = join([flow.supplied for flow in model.flows], np.int64)
        bounded = np.append(supplies, model.lane_variables)
        elastic.limit(bounded, strict.lower[bounded], strict.upper[bounded])
        program = model.builder.build()
        program.lower[bounded], program.upper[bounded] = 0.0, np.inf

        held = model.lanes.quantities(given)
        is_free = join([free_lanes[b][i].take(lanes) for b, i, lanes in model.lanes.runs], np.bool_)
        program.lower[model.lane_variables] = held
        program.upper[model.lane_variables] = np.where(is_free, np.inf, held)

        self.has_decisions = bool(program.integer.any())
        seconds = min(_SEARCH_SECONDS, network.settings.time_limit)
        self.answer: ElasticAnswer | None = None
        with suppress(UnsolvedError):
            run = Run.aside(seconds if self.has_decisions else math.inf)
            self.answer = elastic.solve(program, run)
        self.imbalance = math.inf if self.answer is None else self.answer.imbalance


def _eased(given: Plan, free_lanes: list[list[BoolArray]], states: FloatArray) -> Network:
    """Return the network with only today's sites, the given lanes and the free ones."""
    network = given.network
    periods = zip(given.periods, network.by_period(free_lanes), strict=True)
    eased = network.with_periods(_eased_period(*each) for each in periods)
    eased = without_change_costs(eased).with_site_columns(open=states)
    return replace(
        eased,
        settings=replace(network.settings, **_NO_GOALS),
        rules=tuple(rule for rule in network.rules if not rule.is_about_places),
        sizes=blanked(network.sizes, ("minimum",)),
    )


def _eased_period(given: Plan, free_lanes: Sequence[list[BoolArray]]) -> Network:
    def of_block(block: Plan, free: list[BoolArray]) -> Network:
        return block.network.with_legs(map(_eased_leg, block.network.legs, block.flows, free))

    period = given.network.with_blocks([*map(of_block, given.blocks, free_lanes)])
    if period.products:
        is_held = [~np.any(of_products, axis=0) for of_products in zip(*free_lanes, strict=True)]
        shared = zip(period.legs, is_held, strict=True)
        period = period.with_legs(blanked(leg, _OF_A_FREE_LANE, held) for leg, held in shared)
    centers = blanked(period.centers, ("minimum",))
    handled = np.maximum(given.received, given.shipped)[period.center_places]
    centers = blanked(centers, ("maximum",), handled > centers.maximum)
    return replace(period, centers=centers)


def _eased_leg(leg: Leg, held: LegFlow, is_free: BoolArray) -> Leg:
    cost = np.where(is_free, leg.cost, np.inf)
    cost.put(held.lanes, leg.cost.take(held.lanes))
    return replace(blanked(leg, _OF_A_FREE_LANE, ~is_free), cost=cost)


def _unlimited(period: Network) -> Network:
    def of_part(part: Network) -> Network:
        supply = np.full(len(part.suppliers), np.inf)
        return replace(
            part,
            suppliers=replace(blanked(part.suppliers, ("max_stock",)), supply=supply),
            centers=blanked(part.centers, ("maximum", "max_stock")),
            legs=tuple(blanked(leg, ("maximum",)) for leg in part.legs),
            vehicles=blanked(part.vehicles, ("maximum",)),
            sizes=blanked(part.sizes, ("maximum",)),
        )

    return of_part(period.map_blocks(of_part))
