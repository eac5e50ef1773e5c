"""What is sold, and the profit on it."""

import numpy as np

from transcenter._util.arrays import FloatArray
from transcenter.model.plan import Plan
from transcenter.model.selling import has_optional_demand, has_prices, least_demand
from transcenter.model.solution import Solution, tidy
from transcenter.report.tables.table import Fact, Format, Table, finite, json_rows, known, table_of


def profit_facts(solution: Solution) -> list[Fact]:
    """Return the revenue and the profit, or nothing for a network without prices."""
    if not has_prices(solution.network):
        return []
    facts = [
        Fact("Revenue", solution.revenue, Format.MONEY),
        Fact("Profit", solution.profit, Format.MONEY),
    ]
    if solution.status != "optimal":
        label = "Profit at most, with risk" if solution.risk else "Profit at most"
        facts.append(Fact(label, known(0.0 - solution.net_cost_bound), Format.MONEY))
    return facts


def sales(plan: Plan) -> Table | None:
    """Return a row for each consumer, product and period with a Demand.

    There is no such table for a network without a Price or a Min demand.
    """
    network = plan.network
    is_priced, is_optional = has_prices(network), has_optional_demand(network)
    if not (is_priced or is_optional):
        return None
    blocks = [block for timeline in plan.timelines for block in timeline]
    # Each has a row for each consumer and a column for each block.
    demand, least, price, sold, not_taken = np.stack([*map(_figures, blocks)], axis=-1)
    listed = demand > 0
    consumers, positions = (axis.tolist() for axis in np.nonzero(listed))
    products = [blocks[b].network.product for b in positions]
    periods = [blocks[b].network.period for b in positions]
    return table_of(
        ("Consumer", Format.TEXT, [network.consumers.names[j] for j in consumers]),
        ("Product", Format.TEXT, products if network.products else None),
        ("Period", Format.TEXT, periods if network.horizon else None),
        ("Sold", Format.GOODS, [*map(tidy, sold[listed].tolist())]),
        ("Min demand", Format.QUANTITY, least[listed] if is_optional else None),
        ("Demand", Format.QUANTITY, demand[listed]),
        ("Not taken", Format.QUANTITY, not_taken[listed] if is_optional else None),
        ("Price", Format.UNIT_COST, price[listed] if is_priced else None),
        ("Revenue", Format.MONEY, (price * sold)[listed] if is_priced else None),
        totalled=("Sold", "Revenue"),
        note="Not taken is Demand above the Min demand that the plan leaves. It is no shortage."
        if is_optional
        else "",
    )


def _figures(block: Plan) -> FloatArray:
    consumers = block.network.consumers
    given = consumers.demand, least_demand(consumers), consumers.column("price")
    return np.array([*given, block.sold, block.not_taken])


def profit_as_json(solution: Solution) -> dict[str, object]:
    """Return the keys on profit, or nothing for a network without prices."""
    if not has_prices(solution.network):
        return {}
    return {
        "revenue": solution.revenue,
        "profit": solution.profit,
        "profit_bound": finite(0.0 - solution.net_cost_bound),
    }


def sales_as_json(plan: Plan) -> dict[str, object]:
    """Return the key `sales`, where there is such a table."""
    table = sales(plan)
    if table is None:
        return {}
    keys = ("consumer", "product", "period", "sold", "not_taken", "revenue")
    return {"sales": json_rows(table, *keys)}
