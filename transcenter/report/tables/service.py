"""How far the demand is served from, and what each consumer costs."""

import math
from itertools import pairwise

import numpy as np

from transcenter._util.arrays import FloatArray, sum_by
from transcenter._util.words import number
from transcenter.analysis import cost_to_serve as allocation
from transcenter.model.deliveries import demand_taken, is_beyond
from transcenter.model.selling import has_optional_demand, has_prices
from transcenter.model.solution import Solution, tidy
from transcenter.report.tables.table import Field, Format, Table, label_of, share, table_of
from transcenter.verify.rules.service import arrivals

_MOST_BANDS = 10


def _is_of_network(solution: Solution) -> bool:
    return bool(solution.network.legs) and (solution.sheet is None or solution.sheet.is_of_network)


def distance_bands(solution: Solution) -> Table | None:
    """None where no delivery has a known length."""
    if not _is_of_network(solution):
        return None
    plan, settings = solution.plan, solution.network.settings
    lengths, quantities = arrivals(plan)
    if not (known := ~np.isnan(lengths)).any():
        return None
    edges = band_edges(float(lengths[known].max()), settings.service_distance)
    bands = sum(is_beyond(lengths[known], edge).astype(np.int64) for edge in edges)
    by_band = sum_by(np.asarray(bands), quantities[known], len(edges))
    labels = [f"Up to {number(edges[0])}"]
    labels += [f"Over {number(low)} to {number(high)}" for low, high in pairwise(edges)]
    demand, unmet = demand_taken(plan), math.fsum(b.shortage.sum() for b in plan.blocks)
    rest = demand - unmet - float(quantities.sum())
    others = {
        "Distance not known": float(quantities[~known].sum()),
        "From own stock" if rest > 0 else "Kept or passed on": rest * (abs(rest) > 1e-10 * demand),
        "Demand not met": unmet,
    }
    others = {label: quantity for label, quantity in others.items() if quantity}
    quantity = np.append(by_band, [*others.values()])
    cumulative = np.append(by_band.cumsum(), np.full(len(others), np.nan))
    whole = "the demand that is taken" if has_optional_demand(plan.network) else "the whole demand"
    return table_of(
        ("Distance", Format.TEXT, [*labels, *others]),
        ("Quantity", Format.GOODS, quantity),
        ("Share", Format.SHARE, share(quantity, demand)),
        ("Cumulative share", Format.SHARE, share(cumulative, demand)),
        totalled=("Quantity", "Share"),
        title="Demand by distance",
        note=f"The length of the lane into the consumer. Shares are of {whole}.",
    )


def band_edges(longest: float, service_distance: float | None) -> list[float]:
    """Round upper ends of bands that reach `longest`.

    >>> band_edges(230, 75.0), band_edges(0.3, None), band_edges(0, None)
    ([50.0, 75.0, 100.0, 150.0, 200.0, 250.0], [0.05, 0.1, 0.15, 0.2, 0.25, 0.3], [0.0])
    """
    edges = {0.0}
    if longest > 0:
        power = 10.0 ** math.floor(math.log10(longest / _MOST_BANDS))
        step = next(k * power for k in (1, 2, 5, 10, 20) if k * power * _MOST_BANDS >= longest)
        edges = {tidy(step * k) for k in range(1, math.ceil(longest / step * (1 - 1e-13)) + 1)}
    return sorted(edges if service_distance is None else edges | {service_distance})


def cost_to_serve(solution: Solution) -> Table | None:
    if not _is_of_network(solution):
        return None
    found = allocation.cost_to_serve(solution)
    others = {"(stock at the end)": found.final_stock, "(no consumer)": found.uncaused}
    others = {label: money for label, money in others.items() if money.any()}
    money: FloatArray = np.vstack([found.money, *others.values()])
    quantity, total = np.append(found.quantity, np.zeros(len(others))), money.sum(axis=1)
    parts = {label_of(p): paid for p, paid in zip(found.parts, money.T, strict=True) if paid.any()}
    revenue = np.append(found.revenue, np.zeros(len(others)))
    margins: list[Field] = []
    if has_prices(solution.network):
        margins = [
            ("Revenue", Format.MONEY, revenue),
            ("Margin", Format.MONEY, revenue - total),
            ("Margin share", Format.SHARE, share(revenue - total, revenue)),
        ]
    note = (
        "Goods mix at a center, and a shared cost goes by quantity to the goods that cause it. "
        "These are averages: dropping a consumer would not save its share of a fixed cost."
    )
    if solution.network.recipes:
        note += " What a recipe makes carries the cost of its inputs, shared out by quantity."
    return table_of(
        ("Consumer", Format.TEXT, [*solution.network.consumers.names, *others]),
        ("Quantity", Format.GOODS, quantity),
        ("Total cost", Format.MONEY, total),
        ("Per unit", Format.MONEY, share(total, quantity)),
        *margins,
        *((label, Format.MONEY, paid) for label, paid in parts.items()),
        totalled=("Quantity", "Total cost", "Revenue", "Margin", *parts),
        title="Cost to serve",
        note=note,
    )
