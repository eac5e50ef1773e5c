"""Today's shipments, completed, checked and costed like any other plan."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from transcenter._util.arrays import BoolArray
from transcenter._util.words import listing, number
from transcenter.analysis.current_plan.from_history import flows_of_history
from transcenter.analysis.current_plan.ledger import plan_of_table
from transcenter.analysis.current_plan.result import CurrentPlan
from transcenter.analysis.current_plan.sites import as_run_today, states_for_completion
from transcenter.analysis.plan_sharing.objective import risk_of
from transcenter.model.baseline import CurrentShipment
from transcenter.model.history import HISTORY, NO_PLACE, History
from transcenter.model.network import Network
from transcenter.model.plan import ROUNDING, Plan
from transcenter.model.selling import least_demand
from transcenter.model.solution import tidy
from transcenter.model.timing import keeps_stock
from transcenter.verify import costs_of, revenue_of, violations

# Goods that are unaccounted for, up to this share of the demand, are rounding in typed figures.
_NEGLIGIBLE = 1e-4


def assess_today(
    network: Network, shipments: Sequence[CurrentShipment], history: History | None
) -> CurrentPlan | None:
    """Assess the table Current plan, or else History. Return None if neither says what moves."""
    if shipments:
        return assess(network, shipments)
    if history is None or not network.legs or (history.origins == NO_PLACE).all():
        return None
    flows = flows_of_history(network, history)
    if flows.plan.is_empty:
        problem = "No delivery in History has a From and a lane of the model."
        return CurrentPlan(None, (problem,), source=HISTORY.label)
    current = _assessed(flows.plan, flows.is_unsourced, is_history=True)
    return replace(
        current,
        source=HISTORY.label,
        assumptions=(*flows.assumptions, *current.assumptions),
        mismatch=flows.mismatch or current.mismatch,
    )


def assess(network: Network, shipments: Sequence[CurrentShipment]) -> CurrentPlan:
    """Raises `InputError` for every row that names something unknown, or could mean two lanes."""
    given, missing = plan_of_table(network, shipments)
    if missing:
        return CurrentPlan(None, tuple(missing))
    return _assessed(given, _unsourced(given), is_history=False)


def _unsourced(given: Plan) -> BoolArray:
    """Return, by block and place, where a typed plan does not say how the goods arrive.

    That is at each site that never receives the product. It is at the consumers only if no delivery
    is listed, and some other leg carries enough for them all. Otherwise their goods are missing.
    """
    network = given.network
    by_product = [np.sum([block.received for block in own], axis=0) == 0 for own in given.timelines]
    is_unsourced = np.tile(by_product, (len(network.periods), 1))
    demand = sum(least_demand(block.consumers).sum() for block in network.blocks)
    has_whole_leg = any(flow.quantity.sum() >= demand * (1 - _NEGLIGIBLE) for flow in given.flows)
    has_deliveries = given.received[network.consumer_places].any()
    is_unsourced[:, network.consumer_places] = has_whole_leg and not has_deliveries
    return is_unsourced


def _assessed(given: Plan, is_unsourced: BoolArray, *, is_history: bool) -> CurrentPlan:
    plan, assumptions = as_run_today(given, is_history=is_history), []
    is_stock_implied = True
    if not given.is_empty and _lacks_goods(plan, is_unsourced):
        # Imported here, as a whole plan needs no program.
        from transcenter.analysis.current_plan.completion import completed

        states = states_for_completion(given, is_history=is_history)
        completion = completed(given, is_unsourced, states)
        plan = as_run_today(completion.plan, is_history=is_history)
        is_stock_implied = completion.plan.stock is None
        assumptions += completion.sentences("History" if is_history else "The current plan")
    costs, risk = costs_of(plan), risk_of(plan)
    return CurrentPlan(
        cost=tidy(costs.total),
        problems=tuple(violations(plan)),
        assumptions=(*assumptions, *_assumptions(plan, is_stock_implied=is_stock_implied)),
        revenue=tidy(revenue_of(plan)),
        cost_with_risk=None if risk is None else risk.objective,
        plan=plan,
        costs=costs,
        mismatch=_mismatch(plan),
    )


def _lacks_goods(plan: Plan, is_unsourced: BoolArray) -> bool:
    """Return whether goods must reach any of these places by a lane that is not given."""
    network = plan.network
    if is_unsourced[:, network.consumer_places].any():
        return True
    lacks = np.array([block.outgoing > block.incoming * (1 + ROUNDING) for block in plan.blocks])
    return bool((lacks & is_unsourced)[:, network.center_places].any())


def _mismatch(plan: Plan) -> str:
    """Return a clause that says how the plan's goods differ from a new plan's, if they do."""
    network = plan.network
    unbalanced = 0.0
    misdelivered = abs(
        sum(_unpriced_shortage(block) for block in plan.blocks) - network.shortage_budget
    )
    for block in plan.blocks:
        unbalanced += np.abs(block.outgoing - block.incoming)[network.center_places].sum()
        unbalanced += np.maximum(-block.supplied, 0.0).sum()
        misdelivered += np.maximum(block.sold - block.network.consumers.demand, 0.0).sum()
    negligible = _NEGLIGIBLE * plan.received[network.consumer_places].sum()
    if misdelivered > negligible:
        return f"today's deliveries differ from the Demand by {_amount(misdelivered)}"
    if unbalanced > negligible:
        return f"what today's sites receive differs by {_amount(unbalanced)} from what they ship"
    return ""


def _unpriced_shortage(block: Plan) -> float:
    is_unpriced = np.isinf(block.network.consumers.shortage_cost)
    return float(np.maximum(block.shortage, 0.0)[is_unpriced].sum())


def _amount(quantity: float) -> str:
    return number(float(f"{quantity:.9g}"))


def _assumptions(plan: Plan, *, is_stock_implied: bool) -> Iterator[str]:
    network = plan.network
    may_make_ahead = keeps_stock(network.blocks)[network.supplier_places] & (plan.supplied > 0)
    if is_stock_implied and network.horizon and may_make_ahead.any():
        names = listing([network.names[i] for i in np.flatnonzero(may_make_ahead).tolist()])
        yield (
            f"The current plan does not say when supply is drawn at {names}, "
            "so it is costed as drawn as late as possible."
        )
    if network.recipes:
        yield (
            "The current plan does not say what is made, so the cheapest runs that fit its "
            "shipments are assumed."
        )
