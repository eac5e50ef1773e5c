"""Tables over time: each period's totals, each center's peak, and the stock."""

import math
from typing import Any

import numpy as np

from transcenter._util.arrays import FloatArray, IntArray
from transcenter.model.design import as_built
from transcenter.model.plan import ROUNDING, Plan
from transcenter.model.selling import has_optional_demand, has_prices
from transcenter.model.solution import Solution, tidy
from transcenter.report.tables import unit_loads
from transcenter.report.tables.breakdown import breakdown
from transcenter.report.tables.places import centers_trade, delivered, unbuilt_sites
from transcenter.report.tables.table import (
    Format,
    Matrix,
    Table,
    Value,
    json_rows,
    limits,
    share,
    table_of,
)
from transcenter.verify import revenue_of


def by_period(solution: Solution) -> Table | None:
    network, plan, periods = solution.network, solution.plan, solution.plan.periods
    if network.horizon is None:
        return None
    parts = breakdown(solution, "period")
    shortage = [_total(period.shortage) for period in periods]
    not_taken = [_total(period.not_taken) for period in periods]
    throughput = [_total(period.throughput) for period in periods]
    stock = [_total(_stock(period)[1]) for period in periods]
    on_the_way = _on_the_way(plan)
    cost = [tidy(math.fsum(own[t] for own in parts.costs.values())) for t in range(len(periods))]
    revenue = [tidy(revenue_of(period)) for period in periods]
    flows = ("Demand", "Delivered", "Shortage", "Not taken", "Supplied", "Throughput")
    sentences = [
        "Stock is at the end of the period." * (plan.stock is not None),
        "Goods count at each center that they pass." * centers_trade(plan),
        "Transport is paid in the period in which goods leave." * any(on_the_way),
        parts.note,
    ]
    return table_of(
        ("Period", Format.TEXT, [period.network.period for period in periods]),
        ("Demand", Format.GOODS, [_total(p.network.consumers.demand) for p in periods]),
        ("Delivered", Format.QUANTITY, [tidy(delivered(period)) for period in periods]),
        ("Shortage", Format.QUANTITY, shortage),
        ("Not taken", Format.QUANTITY, not_taken if has_optional_demand(network) else None),
        ("Supplied", Format.QUANTITY, [_total(period.supplied) for period in periods]),
        ("Throughput", Format.QUANTITY, throughput if network.centers else None),
        ("Stock", Format.QUANTITY, stock),
        ("On the way", Format.QUANTITY, on_the_way if any(on_the_way) else None),
        ("Cost", Format.MONEY, cost),
        ("Revenue", Format.MONEY, revenue if has_prices(network) else None),
        *parts.fields,
        totalled=(*flows, "Cost", "Revenue", *(header for header, _, _ in parts.fields)),
        note=" ".join(filter(None, sentences)),
    )


def _on_the_way(plan: Plan) -> list[float]:
    """What has left by the end of each period, and has not arrived."""
    left = np.cumsum([period.shipped.sum() for period in plan.periods])
    moving = left - np.cumsum([period.received.sum() for period in plan.periods])
    return [float(f"{q:.12g}") for q in np.where(moving > ROUNDING * left, moving, 0.0).tolist()]


def peaks(plan: Plan) -> Table | None:
    """A center's peak is in the first period with its largest throughput."""
    network = plan.network
    if network.horizon is None or not network.centers:
        return None
    names = [period.period for period in network.periods]
    centers = np.arange(len(network.centers))
    throughput = _throughputs(plan)
    upper = np.column_stack([period.centers.maximum for period in as_built(plan).periods])
    upper[unbuilt_sites(plan)[network.center_places]] = 0.0
    busiest = throughput.argmax(axis=1)
    peak, upper = throughput[centers, busiest], upper[centers, busiest]
    stock = np.column_stack([_stock(period)[1, network.center_places] for period in plan.periods])
    fullest = stock.argmax(axis=1)
    held = stock[centers, fullest]
    room = np.column_stack([period.centers.column("max_stock") for period in network.periods])
    room = np.where(np.isnan(room), np.inf, room)[centers, fullest]

    def when(periods: IntArray, amounts: FloatArray) -> list[Value]:
        return [names[t] if amount else None for t, amount in zip(periods, amounts, strict=True)]

    return table_of(
        ("Center", Format.TEXT, network.centers.names),
        ("Peak", Format.GOODS, peak),
        ("Period", Format.TEXT, when(busiest, peak)),
        ("Max", Format.GOODS, limits(upper)),
        ("Use of Max", Format.SHARE, share(peak, upper)),
        ("Peak stock", Format.QUANTITY, held if held.any() else None),
        ("Stock period", Format.TEXT, when(fullest, held) if held.any() else None),
        ("Max stock", Format.QUANTITY, limits(room) if held.any() else None),
        *unit_loads.peak_columns(plan),
        note="Each center's largest throughput in one period, the first period that has it, and "
        "the Max in that period, as built.",
    )


def throughput_by_period(plan: Plan) -> Matrix | None:
    network = plan.network
    if network.horizon is None or not network.centers:
        return None
    names, title = [period.period for period in network.periods], "Throughput by period"
    totals = not centers_trade(plan)
    return Matrix(network.centers.names, names, _throughputs(plan), title=title, totals=totals)


def _throughputs(plan: Plan) -> FloatArray:
    return np.array([[*map(tidy, period.throughput.tolist())] for period in plan.periods]).T


def stock_held(plan: Plan) -> Table | None:
    """A row for each place, product and period that begins or ends with stock."""
    network = plan.network
    rows: list[tuple[Any, ...]] = []
    for block in plan.blocks:
        own, (start, end) = block.network, _stock(block)
        gained, lost = block.received.copy(), block.shipped.copy()
        gained[own.supplier_places] += block.supplied
        lost[own.consumer_places] += block.sold
        gained += block.made
        lost += block.taken
        figures = np.array([start, gained, lost, end, end * own.place_column("holding_cost", 0)])
        rows += [
            (p, own.product, own.period, *map(tidy, figures[:, p].tolist()))
            for p in np.flatnonzero(start + end).tolist()
        ]
    if not rows:
        return None
    order = {block.product: i for i, block in enumerate(network.periods[0].blocks)}
    rows.sort(key=lambda row: (row[0], order[row[1]]))
    places, products, periods, at_start, came, went, at_end, cost = zip(*rows, strict=True)
    return table_of(
        ("Place", Format.TEXT, [network.names[p] for p in places]),
        ("Kind", Format.TEXT, [*map(network.noun_of, places)]),
        ("Product", Format.TEXT, products if network.products else None),
        ("Period", Format.TEXT, periods if network.horizon else None),
        ("Start", Format.QUANTITY, at_start),
        ("In", Format.QUANTITY, came),
        ("Out", Format.QUANTITY, went),
        ("Stock", Format.GOODS, at_end),
        ("Holding cost", Format.MONEY, cost),
        totalled=("Holding cost",),
        note="Stock at the end of a period is Start + In − Out. In counts a supplier's own supply, "
        "and Out the demand that is met. Periods without stock are left out."
        + " In also counts what is made, and Out what recipes use."
        * bool(network.recipes),
    )


def as_json(solution: Solution) -> dict[str, object]:
    plan, result = solution.plan, dict[str, object]()
    if table := by_period(solution):
        keys = ("period", "demand", "delivered", "shortage", "supplied", "stock", "cost")
        names, throughputs = solution.network.centers.names, _throughputs(plan).T.tolist()
        result["periods"] = [
            row | {"throughputs": dict(zip(names, own, strict=True))}
            for row, own in zip(
                json_rows(table, *keys, "not_taken", "revenue"), throughputs, strict=True
            )
        ]
    if table := peaks(plan):
        result["peaks"] = json_rows(table, "center", "peak", "period")
    if plan.stock is not None:
        table = stock_held(plan)
        keys_of_stock = ("place", "kind", "product", "period", "stock")
        result["stock"] = json_rows(table, *keys_of_stock) if table else []
    return result


def _stock(plan: Plan) -> FloatArray:
    return np.zeros((2, plan.network.place_count)) if plan.stock is None else plan.stock


def _total(amounts: FloatArray) -> float:
    return tidy(float(amounts.sum()))
