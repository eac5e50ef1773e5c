"""The tables that answer "Where to build?"."""

import numpy as np

from transcenter.analysis.continuous_location import Siting
from transcenter.report.tables.table import Fact, Format, Table, Value, finite, share, table_of

SAVINGS_NOTE = (
    "The search gives no bound, so what a center truly saves may be more or less than is shown."
)


def siting_facts(siting: Siting) -> list[Fact]:
    geography = siting.geography
    unit = f" ({geography.network.settings.distance_unit})" if geography.is_globe else ""
    average = siting.demand_distance / float(geography.demand.sum())
    longest = float(siting.assignment[1][geography.demand > 0].max())
    facts = [
        Fact("Status", "feasible"),
        Fact("Total cost", siting.total_cost, Format.MONEY),
        Fact("Rate per distance", geography.rate, Format.UNIT_COST),
        Fact(f"Average distance{unit}", average, Format.QUANTITY),
        Fact(f"Longest distance{unit}", longest, Format.QUANTITY),
    ]
    if len(geography.existing):
        facts.append(
            Fact("Cost without new centers", geography.rate * siting.curve[0], Format.MONEY)
        )
    return facts


def sites_table(siting: Siting) -> Table:
    geography, distance = siting.geography, siting.assignment[1]
    demand, travel = (
        siting.by_center(geography.demand),
        siting.by_center(geography.demand * distance),
    )
    neighbours, gaps = geography.nearest(siting.sites, geography.points)
    names, existing = geography.consumer_names, len(geography.existing)
    served = siting.by_center((geography.demand > 0).astype(float))
    return table_of(
        ("Name", Format.TEXT, siting.names),
        ("Kind", Format.TEXT, ["existing"] * existing + ["new"] * len(siting.new_sites)),
        *((axis, Format.GENERAL, siting.sites[:, i]) for i, axis in enumerate(geography.axes)),
        ("Nearest consumer", Format.TEXT, [names[i] for i in neighbours.tolist()]),
        ("Distance to it", Format.QUANTITY, gaps),
        ("Consumers", Format.COUNT, served.astype(int).tolist()),
        ("Demand", Format.GOODS, demand),
        ("Average distance", Format.QUANTITY, [*map(finite, share(travel, demand).tolist())]),
        ("Cost", Format.MONEY, geography.rate * travel),
        totalled=["Consumers", "Demand", "Cost"],
        hidden=["Kind"] * (not existing),
        title="Sites",
    )


def assignments_table(siting: Siting) -> Table:
    geography, (centers, distance), names = siting.geography, siting.assignment, siting.names
    return table_of(
        ("Consumer", Format.TEXT, geography.consumer_names),
        ("Center", Format.TEXT, [names[i] for i in centers.tolist()]),
        ("Distance", Format.QUANTITY, distance),
        ("Demand", Format.GOODS, geography.demand),
        ("Cost", Format.MONEY, geography.rate * geography.demand * distance),
    )


def curve_table(siting: Siting) -> Table:
    geography, curve = siting.geography, siting.curve
    travel = np.array([*curve.values()])
    savings: list[Value] = [
        geography.rate * (curve[new - 1] - curve[new]) if new - 1 in curve else None
        for new in curve
    ]
    return table_of(
        ("New centers", Format.COUNT, [*curve]),
        ("Total cost", Format.MONEY, geography.rate * travel),
        ("Saved by the last", Format.MONEY, savings),
        ("Average distance", Format.QUANTITY, travel / geography.demand.sum()),
        note=SAVINGS_NOTE if any(saving is not None for saving in savings) else "",
    )
