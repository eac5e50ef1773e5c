"""The openings that a plan's shipments imply, and the idle sites that are worth keeping open."""

from dataclasses import replace

import numpy as np

from transcenter._util.arrays import BoolArray, FloatArray
from transcenter.model.change_costs import (
    change_by_opening,
)
from transcenter.model.columns import CLOSED, DECIDE
from transcenter.model.network import Network
from transcenter.model.plan import Plan
from transcenter.model.resolved_rules import resolved
from transcenter.model.sizes import needs_goods_in_units, own_figures, size_figures
from transcenter.model.timing import has_end_stock


def stated_openings(plan: Plan) -> BoolArray:
    """Return the sites that the plan has open. A tier of which it says nothing is all open."""
    suppliers, centers = plan.open_suppliers, plan.open_centers
    return np.append(
        np.ones(len(plan.network.suppliers), dtype=bool) if suppliers is None else suppliers,
        np.ones(len(plan.network.centers), dtype=bool) if centers is None else centers,
    )


def with_implied_openings(plan: Plan) -> Plan:
    """The suppliers and centers in use or set to open, and the idle ones that are worth it.

    An idle site is open if a count needs it, or if closing it would cost more than keeping it.
    """
    network = plan.network
    suppliers, centers = network.suppliers, network.centers
    of_suppliers = suppliers.has_site_cost.any() or (suppliers.open != DECIDE).any()
    of_suppliers |= network.may_close[network.supplier_places].any()
    of_centers = network.optional_centers.any() or (centers.open != DECIDE).any()
    if not (of_suppliers or of_centers):
        return plan
    used = _with_ruled_openings(plan.with_used_places_open(), plan)
    open_suppliers = used.open_suppliers if of_suppliers else None
    open_centers = used.open_centers if of_centers else None
    if open_centers is not None:
        # Beside centers with sizes, the others may have no choice.
        open_centers |= ~network.optional_centers & (centers.open != CLOSED)
    decided = replace(plan, open_suppliers=open_suppliers, open_centers=open_centers)
    _keep_what_is_dear_to_close(decided)
    if decided.open_counted is not None:
        _open_up_to_the_minimum(network, decided.open_counted)
    return decided


def _with_ruled_openings(used: Plan, chosen: Plan) -> Plan:
    """Keep the idle places that the solver opened, where one of the user's rules may need them."""
    network = used.network
    rules = [rule for rule in network.rules if rule.is_about_places]
    has_minimum = bool(network.settings.min_open_centers)
    is_needed = any(rule.rewards_more or has_minimum for rule in rules)
    is_needed |= bool(rules) and bool((idle_cost(network) < 0).any())
    if not is_needed or chosen.open_suppliers is None or chosen.open_centers is None:
        return used
    kept = resolved(network).is_ruled | network.is_sized[network.site_places]
    kept[network.counted_places] |= has_minimum
    is_open = stated_openings(used) | (stated_openings(chosen) & kept)
    suppliers, centers = np.split(is_open, [len(network.suppliers)])
    return replace(used, open_suppliers=suppliers, open_centers=centers)


def _keep_what_is_dear_to_close(plan: Plan) -> None:
    """Open the idle sites that save money by it, as far as Max open centers allows.

    A site that one of the user's rules counts stays as the solver chose it.
    """
    network = plan.network
    if not (change_by_opening(network) < 0).any():
        return
    cost = idle_cost(network)
    saves = (cost < 0) & network.may_close[network.site_places] & ~resolved(network).is_ruled
    for numbers, is_open in (
        (network.supplier_places, plan.open_suppliers),
        (network.center_places, plan.open_centers),
    ):
        if is_open is None:
            continue
        spare = np.flatnonzero(saves[numbers] & ~is_open)
        spare = spare[np.argsort(cost[numbers][spare], kind="stable")]
        upper = network.settings.max_open_centers
        if upper is not None and numbers == network.counted_places:
            spare = spare[: max(upper - int(is_open.sum()), 0)]
        is_open[spare] = True


def _open_up_to_the_minimum(network: Network, is_open: BoolArray) -> None:
    """Add to `is_open` the idle places that meet Min open centers most cheaply."""
    missing = max((network.settings.min_open_centers or 0) - int(is_open.sum()), 0)
    cost = idle_cost(network)[network.counted_places]
    spare = np.flatnonzero(~is_open & (network.counted_tier.open != CLOSED) & np.isfinite(cost))
    is_open[spare[np.argsort(cost[spare], kind="stable")[:missing]]] = True


def idle_cost(network: Network) -> FloatArray:
    """What each site adds by being open with no goods; infinite if it must have some."""
    own, sized = own_figures(network), size_figures(network)
    cost, of_sizes = (np.where(f.minimum.any(axis=0), np.inf, f.fixed_cost) for f in (own, sized))
    sites_need_goods, sizes_need_goods = needs_goods_in_units(network)
    cost[sites_need_goods] = of_sizes[sizes_need_goods] = np.inf
    cost[network.sizes.places] = np.inf
    np.minimum.at(cost, network.sizes.places, of_sizes)
    cost += change_by_opening(network)
    return np.where(has_end_stock(network)[network.site_places], np.inf, cost)
