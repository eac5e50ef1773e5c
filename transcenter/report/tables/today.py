"""Today beside the new plan: costs, service, throughputs, and the freight that was paid."""

import math
from dataclasses import replace

import numpy as np

from transcenter._util.arrays import FloatArray
from transcenter._util.words import count, number
from transcenter.analysis.current_plan import CurrentPlan
from transcenter.analysis.current_plan.freight import check_freight
from transcenter.model.deliveries import demand_taken, is_beyond
from transcenter.model.plan import Plan
from transcenter.model.site_states import site_states
from transcenter.model.solution import Solution, tidy, tidy_difference
from transcenter.model.study import Study
from transcenter.report.tables.cost_parts import cost_parts
from transcenter.report.tables.service import band_edges
from transcenter.report.tables.table import Field, Format, Table, share, table_of
from transcenter.verify.rules.service import arrivals

COSTS = "Today and plan"
DISTANCES = "Distance today and planned"
SERVICE = "Service today and planned"
THROUGHPUTS = "Throughput today and planned"
FREIGHT = "Freight paid"
# The distance bands reach as far as this share of the goods goes.
_BANDED_SHARE = 0.9


def _side_by_side(kind: Format, today: FloatArray, planned: FloatArray) -> list[Field]:
    changes = list(map(tidy_difference, planned.tolist(), today.tolist()))
    return [
        ("Today", kind, list(map(tidy, today.tolist()))),
        ("Plan", kind, list(map(tidy, planned.tolist()))),
        ("Change", kind, changes),
    ]


def costs_table(current: CurrentPlan, solution: Solution) -> Table | None:
    if current.plan is None or current.costs is None:
        return None
    cases = [(current.plan.network, current.costs), (solution.network, solution.costs)]
    labels, (today, planned) = cost_parts(cases)
    note = "Both are costed at the model's rates."
    years = solution.network.settings.write_off_years
    if years != 1 and any(solution.costs.get(part) for part in ("opening", "closing")):
        note += f" Opening and closing are spread over {number(years)} years."
    return table_of(
        ("Part", Format.TEXT, labels),
        *_side_by_side(Format.MONEY, today, planned),
        totalled=("Today", "Plan", "Change"),
        title="Cost by part",
        note=note,
    )


def _deliveries(*plans: Plan) -> list[tuple[FloatArray, FloatArray]]:
    """Return the lengths and quantities of each plan's deliveries, or [] if a length is unknown."""
    found = [arrivals(plan) for plan in plans]
    is_known = all(lengths.size and not np.isnan(lengths).any() for lengths, _ in found)
    return found if is_known else []


def distance_table(today: Plan, plan: Plan) -> Table | None:
    deliveries = _deliveries(today, plan)
    if not deliveries:
        return None
    figures = [
        np.array([np.average(lengths, weights=quantities), lengths.max()])
        for lengths, quantities in deliveries
    ]
    return table_of(
        ("Distance", Format.TEXT, ["Average", "Longest"]),
        *_side_by_side(Format.QUANTITY, *figures),
        title=f"Distance to consumers ({plan.network.settings.distance_unit})",
        note="The length of the lane into the consumer. The average is by quantity.",
    )


def service_table(today: Plan, plan: Plan) -> Table | None:
    """Return the share of the demand that is served within each of some round distances."""
    deliveries = _deliveries(today, plan)
    if not deliveries:
        return None
    settings = plan.network.settings
    reach = max(_usual_reach(*own) for own in deliveries)
    edges = band_edges(reach, settings.service_distance)
    shares = []
    for (lengths, quantities), own in zip(deliveries, (today, plan), strict=True):
        # As under Service share, what comes from a consumer's own stock is near.
        served = math.fsum(block.sold.sum() for block in own.blocks)
        near = served - np.array([quantities[is_beyond(lengths, edge)].sum() for edge in edges])
        shares.append(np.clip(share(near, demand_taken(own)), 0.0, 1.0))
    labels = [
        f"{number(edge)} {settings.distance_unit}"
        + " (Service distance)" * (edge == settings.service_distance)
        for edge in edges
    ]
    asked = settings.service_share
    return table_of(
        ("Within", Format.TEXT, labels),
        *_side_by_side(Format.SHARE, *shares),
        title="Share of the demand within a distance",
        note=f"Service share asks for {number(asked)}% within Service distance." if asked else "",
    )


def _usual_reach(lengths: FloatArray, quantities: FloatArray) -> float:
    """Return the distance within which most goods arrive. The farthest would make bands coarse."""
    order = np.argsort(lengths)
    is_reached = quantities[order].cumsum() >= _BANDED_SHARE * quantities.sum()
    return float(lengths[order][is_reached.argmax()])


def throughput_table(today: Plan, plan: Plan) -> Table | None:
    """Return a row for each center that is open in either. Without centers, suppliers stand in."""
    network = plan.network
    places = np.arange(network.place_count)[network.counted_places]
    states = site_states(plan, today)
    shown = [place for place in places.tolist() if states[place] != "rejected"]
    shown = sorted({*shown, *places[today.handled[places] > 0].tolist()})
    if not shown:
        return None
    noun = network.counted_tier.noun
    return table_of(
        (noun.capitalize(), Format.TEXT, [network.names[place] for place in shown]),
        ("State", Format.TEXT, [str(states[place]) for place in shown]),
        *_side_by_side(Format.GOODS, today.handled[shown], plan.handled[shown]),
        totalled=("Today", "Plan", "Change"),
        title="Throughput by center" if noun == "center" else "Supply used",
    )


def freight_table(today: Plan, study: Study) -> Table | None:
    check = None if study.history is None else check_freight(today, study.history)
    if check is None:
        return None
    note = "The model's cost of each lane, for the shipments in History whose freight is known."
    if check.left_out:
        note += f" That leaves out {count(check.left_out, 'shipment')}."
    if study.tariff is not None and study.tariff.fits:
        note += " The rates were fitted to these shipments, so only the single rows test them."
    differences = check.modelled - check.paid
    table = table_of(
        ("From", Format.TEXT, [today.network.names[place] for place in check.origins.tolist()]),
        ("Shipments", Format.COUNT, check.shipment_counts.tolist()),
        ("Paid", Format.MONEY, list(map(tidy, check.paid.tolist()))),
        ("Modelled", Format.MONEY, list(map(tidy, check.modelled.tolist()))),
        ("Difference", Format.MONEY, list(map(tidy, differences.tolist()))),
        ("Difference (%)", Format.SHARE, share(differences, check.paid)),
        totalled=("Shipments", "Paid", "Modelled", "Difference"),
        title="Modelled freight against freight paid",
        note=note,
    )
    assert table.total is not None
    paid = float(check.paid.sum())
    overall = float(differences.sum()) / paid if paid > 0 else None
    return replace(table, total=[*table.total[:-1], overall])
