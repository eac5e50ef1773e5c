"""A plan of one case as a plan of another, which has the same places, products and periods."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from transcenter._util.arrays import BoolArray
from transcenter.errors import InputError, UnsolvedError
from transcenter.model.columns import CLOSED, OPEN
from transcenter.model.leg import Leg
from transcenter.model.network import Network
from transcenter.model.plan import LegFlow, Plan
from transcenter.rules import decided
from transcenter.run import Run
from transcenter.solving import attempt

_NO_FLOW = LegFlow(np.empty(0, dtype=np.int64), np.empty(0))


def transferred(plan: Plan, network: Network) -> Iterator[Plan]:
    """Yield the same shipments as plans of `network`. They have not been checked there.

    The first opens and builds only what the shipments need. The second keeps the plan's own
    openings and sizes, since a rule may want a place open that carries nothing.
    """
    positions = [_position_of(leg, plan.network) for leg in network.legs]
    carrying = {i for i, flow in enumerate(plan.flows) if flow.lanes.size}
    if not carrying <= set(positions) or _changes_a_lead_time(plan, network, positions):
        return
    moved = _with_legs(plan, positions).on(network)
    bare = replace(moved, open_suppliers=None, open_centers=None, sizes=None, capacity=None)
    yield decided(bare)
    # A scenario that holds the sites has fewer rows of sizes.
    has_same_sizes = len(network.sizes) == len(plan.network.sizes)
    if network.rules and network.may_close.any() and has_same_sizes:
        yield moved


def _position_of(leg: Leg, network: Network) -> int | None:
    """Return the number of the leg with the same lanes. A scenario can add a leg of its own."""
    for position, other in enumerate(network.legs):
        pairs = (
            (leg.origins, other.origins),
            (leg.destinations, other.destinations),
            (leg.vehicle, other.vehicle),
        )
        if leg.name == other.name and all(_is_equal(*pair) for pair in pairs):
            return position
    return None


def _is_equal(left: np.ndarray | None, right: np.ndarray | None) -> bool:
    if left is None or right is None:
        return left is right
    return left is right or np.array_equal(left, right)


def _changes_a_lead_time(plan: Plan, network: Network, positions: list[int | None]) -> bool:
    """Return whether a shipment would arrive in another period than the plan says."""
    for block, target in zip(plan.blocks, network.blocks, strict=True):
        for leg, position in zip(target.legs, positions, strict=True):
            if position is None:
                continue
            own, lanes = block.network.legs[position], block.flows[position].lanes
            if leg.given("lead_time") is own.given("lead_time"):
                continue
            if (leg.column("lead_time").take(lanes) != own.column("lead_time").take(lanes)).any():
                return True
    return False


def _with_legs(plan: Plan, positions: list[int | None]) -> Plan:
    """Return the plan with the flows of these legs, in this order. None is an empty leg."""

    def chosen(flows: tuple[LegFlow, ...]) -> tuple[LegFlow, ...]:
        return tuple(_NO_FLOW if position is None else flows[position] for position in positions)

    return replace(
        plan,
        flows=chosen(plan.flows),
        arrivals=None if plan.arrivals is None else chosen(plan.arrivals),
        by_product=tuple(_with_legs(part, positions) for part in plan.by_product),
        by_period=tuple(_with_legs(part, positions) for part in plan.by_period),
    )


def openings_of(plan: Plan, network: Network) -> BoolArray:
    """Return which of the sites that may close in `network` the plan uses."""
    sites = network.site_places
    return plan.is_used[sites] & network.may_close[sites]


def plan_with_openings(network: Network, openings: BoolArray, run: Run) -> Plan | None:
    """Solve `network` again with these openings held. Return None if no plan is found in time."""
    is_chosen = network.may_close[network.site_places]
    held = np.where(openings, OPEN, CLOSED)
    designed = network.with_site_columns(
        open=np.where(is_chosen, held, network.site_column("open"))
    )
    # The plan is checked in `network` afterwards, where idle centers can make up a Min.
    settings = replace(network.settings, min_open_centers=None, allow_shortage=False)
    try:
        solution = attempt(replace(designed, settings=settings), run)
    except (InputError, UnsolvedError):
        return None
    return None if solution is None else solution.plan
