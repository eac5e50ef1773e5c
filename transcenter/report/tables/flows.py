"""Tables of what moves: by leg, lane, route, vehicle and product."""

import math
from itertools import product

import numpy as np

from transcenter._util.arrays import sum_by
from transcenter.model.plan import Plan
from transcenter.model.selling import has_prices
from transcenter.model.solution import Solution
from transcenter.report.tables import unit_loads
from transcenter.report.tables.breakdown import breakdown
from transcenter.report.tables.places import centers_trade, delivered
from transcenter.report.tables.table import (
    Format,
    Matrix,
    Table,
    limits,
    share,
    table_of,
)
from transcenter.verify import revenue_of

_ROUTES_WITH_RECIPES = (
    " A route follows one product, so it ends where a recipe uses it, and a new one begins where"
    " a recipe makes something. Cost to serve follows the money through the recipes."
)


def plan_matrix(plan: Plan, leg_number: int) -> Matrix:
    network, leg = plan.network, plan.network.legs[leg_number]
    rows, columns = ([network.names[i] for i in side] for side in (leg.rows, leg.columns))
    return Matrix(rows, columns, plan.matrix(leg_number), totals=True)


def shipments(solution: Solution) -> Table:
    network, moves = solution.network, solution.shipments
    quantity = np.array([each.quantity for each in moves])
    unit_cost = np.array([each.unit_cost for each in moves])
    takes_time = any(each.arrives != each.period for each in moves)
    return table_of(
        ("From", Format.TEXT, [each.origin for each in moves]),
        ("To", Format.TEXT, [each.destination for each in moves]),
        ("Quantity", Format.GOODS, quantity),
        ("Unit cost", Format.UNIT_COST, unit_cost),
        ("Cost", Format.MONEY, quantity * unit_cost),
        ("Period", Format.TEXT, [each.period for each in moves] if network.horizon else None),
        ("Arrives", Format.TEXT, [each.arrives for each in moves] if network.horizon else None),
        ("Product", Format.TEXT, [each.product for each in moves] if network.products else None),
        ("Vehicle", Format.TEXT, [each.vehicle for each in moves] if network.vehicles else None),
        ("Leg", Format.TEXT, [each.leg for each in moves] if len(network.legs) > 1 else None),
        hidden=() if takes_time else ("Arrives",),
        note="Every lane that carries something, with its transport cost."
        + " Period is when the goods leave." * takes_time,
    )


def end_to_end_routes(solution: Solution) -> Table:
    from transcenter.analysis.routes import routes

    found, products, horizon = routes(solution), solution.network.products, solution.network.horizon
    parts = (
        "transport and handling"
        if solution.plan.stock is None
        else "transport, handling and holding"
    )
    quantity = np.array([each.quantity for each in found])
    unit_cost = np.array([each.unit_cost for each in found])
    return table_of(
        ("Supplier", Format.TEXT, [each.supplier for each in found]),
        ("Via", Format.TEXT, [" → ".join(each.via) or "(direct)" for each in found]),
        ("Consumer", Format.TEXT, [each.consumer for each in found]),
        ("Quantity", Format.GOODS, quantity),
        ("Unit cost", Format.UNIT_COST, unit_cost),
        ("Cost", Format.MONEY, quantity * unit_cost),
        ("Supplied in", Format.TEXT, [each.period for each in found] if horizon else None),
        ("Delivered in", Format.TEXT, [each.delivered for each in found] if horizon else None),
        ("Product", Format.TEXT, [each.product for each in found] if products else None),
        note=f"Unit cost covers production, {parts}. Goods mix at a center, so other "
        "pairings of its suppliers and consumers cost the same in all."
        + _ROUTES_WITH_RECIPES
        * bool(solution.network.recipes),
    )


def vehicle_loads(solution: Solution) -> Table | None:
    """A row for each vehicle and period, as its Max holds in each."""
    network, vehicles = solution.network, solution.network.vehicles
    if not vehicles:
        return None
    periods = [period.period or None for period in network.periods]
    rows = {key: i for i, key in enumerate(product(vehicles.names, periods))}
    moves = [each for each in solution.shipments if each.vehicle is not None]
    groups = np.array([rows[str(each.vehicle), each.period] for each in moves], dtype=np.int64)
    quantity = np.array([each.quantity for each in moves])
    cost = quantity * np.array([each.unit_cost for each in moves])
    carried, upper = sum_by(groups, quantity, len(rows)), vehicles.maximum.repeat(len(periods))
    return table_of(
        ("Vehicle", Format.TEXT, [name for name, _ in rows]),
        ("Period", Format.TEXT, [period for _, period in rows] if network.horizon else None),
        ("Carried", Format.GOODS, carried),
        ("Limit", Format.GOODS, limits(upper)),
        ("Use of limit", Format.SHARE, share(carried, upper)),
        ("Transport cost", Format.MONEY, sum_by(groups, cost, len(rows))),
        *unit_loads.vehicle_columns(solution.plan),
        totalled=("Carried", "Transport cost"),
        note="Goods count once on each lane they travel.",
    )


def product_totals(solution: Solution) -> Table | None:
    if not solution.network.products:
        return None
    timelines = solution.plan.timelines
    parts = breakdown(solution, "product")
    shortage = [math.fsum(block.shortage.sum() for block in blocks) for blocks in timelines]
    made = [math.fsum(block.made.sum() for block in blocks) for blocks in timelines]
    used = [math.fsum(block.taken.sum() for block in blocks) for blocks in timelines]
    revenue = [math.fsum(map(revenue_of, blocks)) for blocks in timelines]
    has_recipes = bool(solution.network.recipes)
    return table_of(
        ("Product", Format.TEXT, [own.name for own in solution.network.products]),
        ("Delivered", Format.GOODS, [math.fsum(map(delivered, blocks)) for blocks in timelines]),
        ("Shortage", Format.GOODS, shortage),
        ("Made", Format.QUANTITY, made if has_recipes else None),
        ("Used", Format.QUANTITY, used if has_recipes else None),
        ("Revenue", Format.MONEY, revenue if has_prices(solution.network) else None),
        *parts.fields,
        totalled=("Delivered", "Shortage", "Revenue", *(header for header, _, _ in parts.fields)),
        note=parts.note,
    )


def product_throughputs(plan: Plan) -> Matrix | None:
    centers, names = plan.network.centers.names, [own.name for own in plan.network.products]
    if not names or not centers:
        return None
    by_product = [np.sum([b.throughput for b in blocks], axis=0) for blocks in plan.timelines]
    throughputs = np.column_stack(by_product)
    return Matrix(centers, names, throughputs, title="Throughput", totals=not centers_trade(plan))
