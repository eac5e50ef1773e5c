"""The tables of a simulation: how much each center handles, and how cost and shortage vary."""

import math

import numpy as np

from transcenter._util.words import number
from transcenter.analysis.simulation import Simulation
from transcenter.model.selling import has_prices
from transcenter.model.sizes import loosest_figures
from transcenter.model.timing import keeps_stock
from transcenter.report.tables.table import (
    Column,
    Fact,
    Format,
    Table,
    limits,
    table_of,
    time_fact,
)

MOST_BINS = 12
# Past this many cells, the list of draws leaves out the throughputs.
MOST_CELLS = 1_000_000
_LEVELS = {"mean": "Mean", "p5": "5th percentile", "p50": "Median", "p95": "95th percentile"}


def simulation_facts(simulation: Simulation) -> list[Fact]:
    draws = len(simulation.cases)
    return [
        Fact("Draws", draws, Format.COUNT),
        Fact("Draws with shortage", simulation.short_draws / draws, Format.SHARE),
        Fact("Seed", str(simulation.network.settings.seed)),
        Fact("Solver", simulation.solver),
        time_fact(simulation.seconds),
    ]


def spread_table(simulation: Simulation) -> Table:
    figures = {"cost": "Total cost", "demand": "Demand", "shortage": "Shortage"}
    if has_prices(simulation.network):
        figures = {"profit": "Profit", "revenue": "Revenue"} | figures
    if any(case.missed_minimums for case in simulation.cases):
        figures |= {
            "unmet_demand": "of which unmet demand",
            "missed_minimums": "of which below Min",
        }
    spreads = [simulation.spread(figure) for figure in figures]
    levels = _LEVELS | {"min": "Lowest", "max": "Highest", "sd": "SD"}
    # Rows of money and of goods share each column, so no column can show the currency.
    return table_of(
        ("Figure", Format.TEXT, list(figures.values())),
        ("As entered", Format.QUANTITY, [getattr(simulation.base, figure) for figure in figures]),
        *(
            (header, Format.QUANTITY, [getattr(each, level) for each in spreads])
            for level, header in levels.items()
        ),
        title="Cost and shortage",
    )


def center_table(simulation: Simulation) -> Table:
    network = simulation.network
    centers, places = network.centers, network.center_places
    upper = loosest_figures(network).maximum[:, places]
    is_limited, has_stock = (
        bool(np.isfinite(upper).any()),
        keeps_stock(network.blocks)[places].any(),
    )
    # A Max that holds in only some periods is shown too.
    upper = np.where(np.isfinite(upper), upper, -np.inf).max(axis=0)
    stocks = [spread.p95 for spread in simulation.stocks]
    return table_of(
        ("Center", Format.TEXT, list(centers.names)),
        ("As entered", Format.QUANTITY, simulation.base.throughput),
        *(
            (header, Format.QUANTITY, [getattr(each, level) for each in simulation.centers])
            for level, header in _LEVELS.items()
        ),
        ("Draws in use", Format.SHARE, simulation.used),
        ("Max", Format.QUANTITY, limits(np.abs(upper)) if is_limited else None),
        ("Draws at Max", Format.SHARE, simulation.full if is_limited else None),
        ("Peak stock, 95th percentile", Format.QUANTITY, stocks if has_stock else None),
        ("Sizes taken", Format.TEXT, _sizes_taken(simulation)),
        title="Throughput by center" + ", in its busiest period" * bool(network.horizon),
    )


def _sizes_taken(simulation: Simulation) -> list[str | None] | None:
    """For each center, such as "small 40%, large 60%"; None if no center has sizes."""
    network, shares = simulation.network, simulation.sizes_taken
    if not network.is_sized[network.center_places].any():
        return None
    taken: list[list[str]] = [[] for _ in network.names]
    for row in np.flatnonzero(shares).tolist():
        share = number(round(100 * shares[row], 1))
        taken[network.sizes.places[row]].append(f"{network.sizes.names[row]} {share}%")
    return [", ".join(own) or None for own in taken[network.center_places]]


def histogram(simulation: Simulation) -> Table | None:
    costs = np.array([case.cost for case in simulation.cases])
    least, most = float(costs.min()), float(costs.max())
    if most - least <= 1e-9 * abs(most):
        return None
    power = 10.0 ** math.floor(math.log10((most - least) / MOST_BINS))
    width = next(power * each for each in (1, 2, 5, 10) if most - least <= MOST_BINS * power * each)
    bins = np.floor(costs / width).astype(np.int64)
    shares = np.bincount(bins - bins.min()) / len(costs)
    rows = [
        (f"{number(at * width)} to {number((at + 1) * width)}", share)
        for at, share in enumerate(shares.tolist(), int(bins.min()))
    ]
    return Table([Column("Total cost"), Column("Draws", Format.SHARE)], rows, "Spread of cost")


def draws_table(simulation: Simulation) -> Table:
    cases, names = simulation.cases, simulation.network.centers.names
    profits = [case.profit for case in cases]
    fits = simulation.throughputs.size <= MOST_CELLS
    columns = zip(names, simulation.throughputs.T, strict=True) if fits else ()
    return table_of(
        ("Draw", Format.COUNT, range(1, len(cases) + 1)),
        ("Total cost", Format.MONEY, [case.cost for case in cases]),
        ("Profit", Format.MONEY, profits if has_prices(simulation.network) else None),
        ("Demand", Format.QUANTITY, [case.demand for case in cases]),
        ("Shortage", Format.QUANTITY, [case.shortage for case in cases]),
        *((name, Format.QUANTITY, column) for name, column in columns),
        note="One row for each draw"
        + f", with each center's {'peak ' * bool(simulation.network.horizon)}throughput"
        * bool(fits and names)
        + ".",
    )
