"""Service rules: a largest average distance, and a share of the demand within a distance.

Both are stated on N, what consumers need and get: `deliveries.total_need` less the shortage. Goods
beyond that add to the distance and never to N, so shipping them cannot help.
"""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace

import numpy as np

from transcenter._util.arrays import FloatArray, IntArray
from transcenter._util.words import count, number
from transcenter.errors import InputError
from transcenter.formulation.block_flow import BlockFlow
from transcenter.formulation.constraints import ConstraintKind
from transcenter.formulation.demand_terms import follow_demand
from transcenter.formulation.model import Model
from transcenter.model import deliveries
from transcenter.model.closing import without_closed
from transcenter.model.deliveries import PLANNED_NOT_TAKEN, PLANNED_SHORTAGE, LaneLengths, is_beyond
from transcenter.model.network import Network
from transcenter.model.plan import Plan
from transcenter.model.selling import has_optional_demand, least_demand
from transcenter.rules.rule import Rule

# Up to this many lanes, the search for a conflict is quick.
_SMALL = 10_000
AVERAGE = ConstraintKind(
    "service",
    "Max",
    "Max average distance",
    "raise Max average distance from {old} to {new}",
    question="What does the limit on the average distance cost?",
    limit_header="Max average distance",
    use_header="Average distance",
)
SHARE = ConstraintKind(
    "service",
    "Min",
    "Service share",
    "lower Service share from {old}% to {new}%",
    question="What does a point of Service share cost?",
    limit_header="Service share",
    use_header="Percent reached",
)


def add_average_distance(model: Model) -> None:
    """Σ_(lanes l into consumers) distance_l·x_l ≤ Max average distance·N

    The row is divided by an estimate of N, so that its limit and its price are per km or mile.
    """
    network = model.network
    if (limit := network.settings.max_average_distance) is None:
        return
    need, scale = deliveries.total_need(network), deliveries.expected_deliveries(network)
    kind = AVERAGE
    if not model.firm:
        # Divided by the least that N can be, any excess is enough of a change.
        least = need - sum(map(_may_go_unserved, model.flows))
        if least > 1e-9 * need:
            scale = least
        else:
            kind = replace(AVERAGE, remedy="raise Max average distance")
    row = model.add(kind, limit, lambda _: "The whole plan").rows
    _add_lanes(model, row, lambda lengths: lengths / scale, limit / scale)
    growth = np.where(deliveries.needs(network) >= 0, -limit, 0.0)
    _add_need(model, row, limit * (scale - need), growth, 1 / scale)
    model.need_rows.append((row, np.where(deliveries.needs(network) > 0, -limit / scale, 0.0)))


def _may_go_unserved(flow: BlockFlow) -> float:
    consumers = flow.block.consumers
    least = least_demand(consumers)
    return float((consumers.demand - least).sum() + least[flow.graph.may_be_short].sum())


def add_service_share(model: Model) -> None:
    """N - Σ_(lanes l into consumers, longer than Service distance) x_l ≥ Service share·demand

    The row is in percent of the demand. Demand that is not taken is no part of that, or of N.
    """
    network = model.network
    share, reach = network.settings.service_share, network.settings.service_distance
    if not share or reach is None or not (demand := deliveries.total_demand(network)):
        return
    kind = SHARE
    if not model.firm and has_optional_demand(network):
        # The demand that is taken is not known yet, so an excess is no number of points.
        kind = replace(SHARE, remedy="lower Service share")
    scale = deliveries.expected_demand(network)
    row, unit = model.add(kind, share, lambda _: "The whole plan").rows, 100 / scale
    _add_lanes(model, row, lambda lengths: np.where(is_beyond(lengths, reach), -unit, 0.0), -unit)
    growth = np.where(deliveries.needs(network) >= 0, 1.0, 0.0) - share / 100
    constant = deliveries.total_need(network) + share / 100 * (scale - demand)
    _add_need(model, row, constant, growth, unit)
    model.need_rows.append((row, np.where(deliveries.needs(network) > 0, unit, 0.0)))


def _add_lanes(
    model: Model, row: IntArray, rate_of: Callable[[FloatArray], FloatArray], shortage_rate: float
) -> None:
    lengths, first_consumer = LaneLengths(model.network), model.network.consumer_places.start
    for flow in model.flows:
        if shortage_rate:
            model.builder.terms(row, flow.variables[flow.graph.shortage_arcs], shortage_rate)
        for i, leg in enumerate(flow.block.legs):
            lanes, variables = flow.lanes(i)
            delivers = leg.ends(lanes)[1] >= first_consumer
            rates = rate_of(lengths.of(leg, lanes[delivers]))
            model.builder.terms(row, variables[delivers][rates != 0], rates[rates != 0])


def _add_need(
    model: Model, row: IntArray, constant: float, growth: FloatArray, unit: float
) -> None:
    """Add `constant` units to the row, and `growth` more for each further unit of a demand."""
    builder, network = model.builder, model.network
    rates = np.tile(growth, (len(network.periods), 1))
    total = deliveries.total_demand(network)
    if constant and total and not has_optional_demand(network):
        # The demands carry the constant, so that the row scales with the quantities.
        for flow in model.flows:
            builder.terms(row, flow.variables[flow.graph.demand_arcs], unit * constant / total)
        rates = rates - constant / total
    elif constant:
        builder.terms(row, builder.variables([0.0], constant, constant), unit)
    follow_demand(model, row, -unit * rates)


def reduce(network: Network) -> Network:
    """Refuses a rule that cannot be measured. A Service distance alone asks nothing of a plan."""
    settings = network.settings
    share = settings.service_share
    if share is not None and settings.service_distance is None:
        raise InputError("Service share needs a Service distance to be measured against.")
    if share or settings.max_average_distance is not None:
        _refuse_unknown_lengths(network, "Service share" if share else "Max average distance")
    if share or settings.service_distance is None:
        return network
    return replace(network, settings=replace(settings, service_distance=None, service_share=None))


def _refuse_unknown_lengths(network: Network, setting: str) -> None:
    lengths, first_consumer = LaneLengths(network), network.consumer_places.start
    for block in network.blocks:
        for i, leg in enumerate(block.legs):
            delivers = (leg.destinations >= first_consumer) & (leg.cost < np.inf)
            if (unknown := np.flatnonzero(delivers & ~lengths.are_known(leg))).size:
                of = block.product and f" for {block.product}"
                more = f", like {count(len(unknown) - 1, 'more lane')}" * (len(unknown) > 1)
                raise InputError(
                    f"{setting} needs the length of every lane into a consumer, and "
                    f"{block.lane_name(i, unknown[0])} has none{of}{block.when}{more}. "
                    "Give it a Distance, or both its ends coordinates or a City and Country."
                )


def out_of_reach(network: Network) -> str | None:
    """By each consumer's shortest lane. In a small network, the search for a conflict says more."""
    settings, open_part = network.settings, without_closed(network)
    share, reach = settings.service_share, settings.service_distance
    limit = None if settings.allow_shortage else settings.max_average_distance
    if network.cost_cells * len(network.blocks) <= _SMALL or (limit is None and not share):
        return None
    if has_optional_demand(network):
        return None
    lengths, need = LaneLengths(network), np.maximum(deliveries.needs(network), 0.0)
    shortest = np.full((len(need), network.place_count), np.inf)
    for own, timeline in zip(shortest, open_part.timelines, strict=True):
        for leg in dict.fromkeys(leg for block in timeline for leg in block.legs):
            lanes = leg.lanes()
            np.fmin.at(own, leg.ends(lanes)[1], lengths.of(leg, lanes))
    shortest, need = shortest[:, network.consumer_places][need > 0], need[need > 0]
    if not need.size or np.isinf(shortest).any():
        return None
    at_best = "With every consumer served by its shortest lane"
    if share and reach is not None and (demand := deliveries.total_demand(network)):
        best = 100 * need[~is_beyond(shortest, reach)].sum() / demand
        if best < share * (1 - 1e-9):
            return (
                f"No plan keeps Service share of {number(share)}%. {at_best}, "
                f"{number(math.floor(100 * best) / 100)}% is within Service distance."
            )
    is_firm = all(np.isinf(block.consumers.shortage_cost).all() for block in network.blocks)
    best = need @ shortest / need.sum()
    if limit is not None and is_firm and best > limit * (1 + 1e-9):
        return (
            f"No plan keeps Max average distance of {number(limit)}. {at_best}, the average is "
            f"{number(math.ceil(100 * best) / 100)}."
        )
    return None


def with_planned_shortage(network: Network, plan: Plan) -> tuple[Network, str]:
    """This holds nothing fixed: it makes the price of the average that of the plan's own N."""
    if network.settings.max_average_distance is None and not network.settings.service_share:
        return network, ""

    def noted(period: Network, planned: Plan, unmet: FloatArray) -> Network:
        columns = {PLANNED_SHORTAGE: unmet, PLANNED_NOT_TAKEN: planned.not_taken}
        return replace(period, consumers=period.consumers.with_columns(**columns))

    periods = map(noted, network.periods, plan.periods, deliveries.unmet_need(plan))
    return network.with_periods(periods), ""


def unmeasured(plan: Plan) -> Iterator[str]:
    if plan.network.settings.service_distance is None:
        return
    lengths, first_consumer = LaneLengths(plan.network), plan.network.consumer_places.start
    for block in plan.blocks:
        for i, (leg, flow) in enumerate(zip(block.network.legs, block.flows, strict=True)):
            lanes = flow.lanes[leg.ends(flow.lanes)[1] >= first_consumer]
            if (unknown := lanes[np.isnan(lengths.of(leg, lanes))]).size:
                name = plan.network.lane_name(i, unknown[0])
                yield f"The share within Service distance is not known: {name} has no Distance."
                return


_SETTINGS = ("max_average_distance", "service_distance", "service_share")
RULE = Rule(
    order=5,
    inputs=_SETTINGS,
    restrictions=_SETTINGS,
    constraints=(add_average_distance, add_service_share),
    reduce=reduce,
    contradiction=out_of_reach,
    warnings=unmeasured,
    fix=with_planned_shortage,
)
