"""Which suppliers and centers open: a binary y for each.

An open site pays its Fixed cost and any Opening cost, and a closed one pays any Closing cost.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from transcenter._util.words import count, listing
from transcenter.formulation.constraints import ConstraintKind
from transcenter.formulation.model import NO_BINARY, Model
from transcenter.formulation.sums import SumBuilder
from transcenter.formulation.tightening import add_covers, add_variable_upper_bounds
from transcenter.model.change_costs import (
    change_by_opening,
    cost_with_all_closed,
    net_fixed_costs,
    without_change_costs,
)
from transcenter.model.closing import without_closed, without_places
from transcenter.model.columns import CLOSED, DECIDE, OPEN
from transcenter.model.design import sizes_taken
from transcenter.model.implied_openings import stated_openings, with_implied_openings
from transcenter.model.network import Network
from transcenter.model.plan import Plan
from transcenter.model.resolved_rules import SiteWeights
from transcenter.model.selection import Scope
from transcenter.model.sizes import figures_at, needs_goods_in_units
from transcenter.model.timing import has_end_stock
from transcenter.rules.rule import Rule

_RECOUNT = "{verb} {side} open centers from {old} to {new}"
COUNT_MAX = ConstraintKind("count", "Max", "Max open centers", _RECOUNT, counts=True)
COUNT_MIN = ConstraintKind("count", "Min", "Min open centers", _RECOUNT, counts=True)
STAYS_CLOSED = ConstraintKind("closed", "Max", "Open = no", "let {name} open", counts=True)


def add_binaries(model: Model) -> None:
    """y_p ∈ {0, 1} at its net fixed cost. A place to which it makes no difference needs none."""
    network, settings = model.network, model.network.settings
    counted = bool(settings.min_open_centers) or settings.max_open_centers is not None
    cost, sites = net_fixed_costs(network), network.site_places
    matters = (cost != 0) | (has_end_stock(network) | network.is_sized)[sites] | model.is_design
    matters[network.center_places] |= network.centers.minimum > 0
    matters[network.counted_places] |= counted
    matters |= network.is_ruled | needs_goods_in_units(network)[0]
    optional = np.flatnonzero(network.may_close[sites] & matters)
    model.open[optional] = binaries = model.builder.variables(cost[optional], 0, 1, True)
    model.name_design("open", optional, binaries)
    model.constant += float(cost[network.site_column("open") == OPEN].sum())
    model.constant += cost_with_all_closed(network)
    model.decisions.append((binaries, lambda plan: stated_openings(plan)[optional]))


def add_counts(model: Model) -> None:
    """Min open centers ≤ Σ_k y_k + the number with Open = yes ≤ Max open centers

    The sum is over the centers, or over the suppliers where there are no centers.
    """
    network, settings = model.network, model.network.settings
    is_counted = np.zeros(network.place_count, dtype=bool)
    is_counted[network.counted_places] = True
    for constraint, limit in (
        (COUNT_MAX, settings.max_open_centers),
        (COUNT_MIN, settings.min_open_centers or None),
    ):
        if limit is not None:
            scope = replace(Scope.everything(network), origins=is_counted)
            opened = SumBuilder(model).of_sites(SiteWeights.counting(network), scope, ())
            only_cell = np.zeros(1, dtype=np.int64)
            opened.limit(model, constraint, only_cell, np.array([float(limit)]), lambda _: "")


def add_closed(model: Model) -> None:
    """y_p ≤ 0 for Open = no. In a firm model such a place has no lanes instead."""
    if not model.firm:
        given = model.original
        closed = np.flatnonzero(given.site_column("open") == CLOSED)
        group = model.add(STAYS_CLOSED, np.zeros(len(closed)), given.names.__getitem__, closed)
        model.builder.terms(group.rows, model.open[closed])


def add_linking(model: Model) -> None:
    """All that enters p, its own supply included, ≤ M_p·y_p

    A center's row for its Max does the same, as long as that row is firm.
    """
    binaries = model.open[model.network.supplier_places] if model.firm else model.open
    optional, builder = np.flatnonzero(binaries != NO_BINARY), model.builder
    for flow, big_m in model.bounded_flows() if optional.size else ():
        arcs = flow.graph.arcs
        rows = builder.rows(upper=np.zeros(len(optional)))
        entering = np.isin(arcs.heads, optional)
        builder.terms(rows[optional.searchsorted(arcs.heads[entering])], flow.variables[entering])
        builder.terms(rows, binaries[optional], -big_m.passing[optional])


def reduce(network: Network) -> Network:
    suppliers = network.suppliers
    is_free = not suppliers.has_site_cost.any() and not (suppliers.open == CLOSED).any()
    is_free &= not network.is_sized[network.supplier_places].any()
    is_free &= not any(rule.is_about_places for rule in network.rules)
    if is_free and not network.counts_suppliers and (suppliers.open == OPEN).any():
        # Without a Fixed cost, sizes or a count, Open = yes asks nothing of a supplier.
        blank = np.full(len(suppliers), DECIDE)
        network = network.map_periods(
            lambda p: replace(p, suppliers=replace(p.suppliers, open=blank))
        )
    return without_closed(network)


def reopened(network: Network) -> Network:
    """A binary for each place with Open = no."""
    states, cost = network.site_column("open"), network.site_column("fixed_cost")
    closed = states == CLOSED
    return network.with_site_columns(
        open=np.where(closed, DECIDE, states), fixed_cost=np.where(closed, 1.0, cost)
    )


def fix_openings(network: Network, plan: Plan) -> tuple[Network, str]:
    suppliers, centers = network.suppliers, network.centers
    closed_suppliers, closed_centers = suppliers.open == CLOSED, centers.open == CLOSED
    if plan.open_suppliers is not None:
        closed_suppliers |= ~plan.open_suppliers & network.may_close[network.supplier_places]
    if plan.open_centers is not None:
        closed_centers |= ~plan.open_centers
    nothing = np.zeros(network.site_places.stop)
    left = without_places(network, closed_suppliers, closed_centers)
    left = without_change_costs(left).with_site_columns(fixed_cost=nothing, open=nothing + DECIDE)
    settings = replace(network.settings, min_open_centers=None, max_open_centers=None)
    is_decided = plan.open_suppliers is not None or plan.open_centers is not None
    return replace(left, settings=settings), "the openings" * is_decided


def idle_places(plan: Plan) -> Iterator[str]:
    """Say why a place that moves nothing is open."""
    network = plan.network
    causes = ["Min open centers"] if network.settings.min_open_centers else []
    place_rules = [rule for rule in network.rules if rule.is_about_places and rule.rewards_more]
    causes += [f"the rule {rule.name}" for rule in place_rules]
    for places, numbers, is_open, verb in (
        (network.suppliers, network.supplier_places, plan.open_suppliers, "comes from"),
        (network.centers, network.center_places, plan.open_centers, "passes through"),
    ):
        if is_open is None:
            continue
        is_counted = places is network.centers or network.counts_suppliers or bool(place_rules)
        idle = is_open & ~plan.is_used[numbers]
        paid = figures_at(network, sizes_taken(plan)).fixed_cost[numbers]
        is_chosen = idle & network.may_close[numbers]
        is_dear_to_close = is_chosen & (paid + change_by_opening(network)[numbers] < 0)
        for chosen, reason in (
            (idle & is_counted & (places.open == OPEN) & (paid > 0), "Open is yes"),
            (is_dear_to_close, "closing costs more than staying open"),
            (
                is_chosen & is_counted & ~is_dear_to_close,
                f"of {' or '.join(causes) or 'Min open centers'}",
            ),
        ):
            names = [places.names[k] for k in np.flatnonzero(chosen).tolist()]
            if names:
                yield f"Nothing {verb} {listing(names)}, open only because {reason}."


def unused_closing_costs(network: Network) -> Iterator[str]:
    for places in (network.suppliers, network.centers):
        if places.column("closing_cost").any() and not places.is_existing.any():
            yield (
                f"No {places.noun} has Existing = yes, so none pays its Closing cost. "
                "Mark those that are open today."
            )


def warnings(plan: Plan) -> list[str]:
    return [*idle_places(plan), *unused_closing_costs(plan.network)]


def impossible_count(network: Network) -> str | None:
    places = network.counted_tier
    lower, upper = network.settings.min_open_centers or 0, network.settings.max_open_centers
    available = int((places.open != CLOSED).sum())
    given = [places.names[k] for k in np.flatnonzero(places.open == OPEN).tolist()]
    if upper is not None and lower > upper:
        return f"Min open centers is {lower}, above Max open centers of {upper}."
    if lower > available:
        has = count(available, places.noun) + " that can open" * (available < len(places))
        if places is network.suppliers:
            has = f"no centers, and {has}"
        return f"Min open centers is {lower}, but the network has {has}."
    if upper is not None and len(given) > upper:
        return (
            f"Max open centers is {upper}, but Open = yes or a given Throughput keeps "
            f"{len(given)} open: {listing(given)}."
        )
    return None


RULE = Rule(
    order=10,
    inputs=(
        *("supplier.fixed_cost", "supplier.open", "center.fixed_cost", "center.open"),
        *("supplier.opening_cost", "supplier.closing_cost"),
        *("center.opening_cost", "center.closing_cost"),
        *("min_open_centers", "max_open_centers"),
    ),
    constraints=(
        add_binaries,
        add_counts,
        add_closed,
        add_linking,
        add_covers,
        add_variable_upper_bounds,
    ),
    reduce=reduce,
    warnings=warnings,
    contradiction=impossible_count,
    loosen=reopened,
    decide=with_implied_openings,
    fix=fix_openings,
)
