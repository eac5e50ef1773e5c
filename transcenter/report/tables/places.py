"""Tables with a row for each place. Figures are as built, and totals over all periods."""

import numpy as np

from transcenter._util.arrays import BoolArray, FloatArray
from transcenter.model.change_costs import closing_costs, has_change_costs, opening_costs
from transcenter.model.columns import DECIDE
from transcenter.model.design import SiteDesign, as_built, open_sites, sizes_taken
from transcenter.model.plan import Plan
from transcenter.model.selling import least_demand
from transcenter.model.site_states import existing_sites, site_states
from transcenter.model.sizes import NO_SIZE, figures_at, loosest_figures
from transcenter.model.solution import Solution, tidy
from transcenter.report.tables import unit_loads
from transcenter.report.tables.table import Format, Table, limits, share, table_of


def delivered(plan: Plan) -> float:
    return float(plan.sold.sum())


def whole_of_shares(plan: Plan) -> float:
    """Return what the Share of a center's throughput, or of a supplier's supply, is a share of.

    Recipes change quantities, so what is delivered is no measure for what enters a center.
    """
    return float(plan.throughput.sum()) if plan.network.recipes else delivered(plan)


def centers_trade(plan: Plan) -> bool:
    """Whether goods pass two centers, so that a total of throughputs would count them twice."""
    is_center = np.zeros(plan.network.place_count, dtype=bool)
    is_center[plan.network.center_places] = True
    ends = (leg.ends(flow.lanes) for leg, flow in zip(plan.network.legs, plan.flows, strict=True))
    return any((is_center[start] & is_center[end]).any() for start, end in ends)


def throughputs(solution: Solution, prices: FloatArray | None) -> Table | None:
    """Centers keep the order of the input, and columns their places, for users' formulas."""
    plan, network, is_open = solution.plan, solution.network, solution.plan.open_centers
    if not len(network.centers):
        return None
    centers, is_unbuilt = as_built(plan).centers, unbuilt_sites(plan)[network.center_places]
    lower, upper = (np.where(is_unbuilt, 0.0, own) for own in (centers.minimum, centers.maximum))
    throughput = np.array(list(solution.throughputs.values()))
    text = "Share is of all that is delivered."
    if network.recipes:
        text = "Throughput is all that enters a center, before any recipe. Share is of its total."
    if network.horizon:
        text += " Quantities are totals over all periods."
    if prices is not None:
        text += " Price is the shadow price: the saving from one more unit of capacity"
        text += " in every period" * bool(network.horizon)
        is_design = is_open is not None or plan.open_suppliers is not None
        text += ", with the openings fixed as they are." if is_design else "."
    in_units = unit_loads.throughput_columns(plan)
    if in_units and prices is not None:
        text += " Sensitivity has the price of each capacity in a unit."
    return table_of(
        ("Center", Format.TEXT, centers.names),
        ("Throughput", Format.GOODS, throughput),
        ("Share", Format.SHARE, share(throughput, whole_of_shares(plan))),
        ("Capacity", Format.GOODS, limits(upper)),
        ("Use of capacity", Format.SHARE, share(throughput, upper)),
        ("Price", Format.UNIT_COST, prices),
        ("Min", Format.GOODS, lower if lower.any() else None),
        ("Open", Format.TEXT, None if is_open is None else _yes_or_no(is_open.tolist())),
        *in_units,
        totalled=() if centers_trade(plan) else ("Throughput", "Share"),
        note=text,
    )


def openings(plan: Plan, today: Plan | None = None) -> Table | None:
    """Return a row for each center and supplier, of the kinds whose opening is in question."""
    network = plan.network
    sites: list[int] = []
    counts, opens, deciders = [], [], []
    for places, span, is_open in (
        (network.centers, network.center_places, plan.open_centers),
        (network.suppliers, network.supplier_places, plan.open_suppliers),
    ):
        if is_open is None or not (network.may_close[span] | (places.open != DECIDE)).any():
            continue
        counts.append(f"{int(is_open.sum()):,} of {len(places):,} {places.noun}s")
        is_chosen = network.optional_centers if places is network.centers else places.open == DECIDE
        sites += range(span.start, span.stop)
        opens += is_open.tolist()
        deciders += ["the solver" if is_free else "the input" for is_free in is_chosen.tolist()]
    if not sites:
        return None
    is_unbuilt = unbuilt_sites(plan)
    fixed_cost = figures_at(network, sizes_taken(plan)).fixed_cost
    fixed_cost[is_unbuilt] = loosest_figures(network).fixed_cost[is_unbuilt]
    states = site_states(plan, today)
    knows_today = existing_sites(network, today) is not None
    one_time = np.where(opens, opening_costs(network)[sites], closing_costs(network)[sites])
    return table_of(
        ("Place", Format.TEXT, [network.names[site] for site in sites]),
        ("Kind", Format.TEXT, [*map(network.noun_of, sites)]),
        ("Open", Format.TEXT, _yes_or_no(opens)),
        ("Decided by", Format.TEXT, deciders),
        ("Quantity", Format.GOODS, plan.handled[sites]),
        ("Fixed cost if open", Format.MONEY, fixed_cost[sites]),
        ("Fixed cost paid", Format.MONEY, fixed_cost[sites] * opens),
        ("Change", Format.TEXT, [states[site].value for site in sites] if knows_today else None),
        ("One-time cost", Format.MONEY, one_time if has_change_costs(network) else None),
        totalled=("Fixed cost paid", "One-time cost"),
        note=f"Open: {' and '.join(counts)}."
        + " A closed place with sizes shows the least of their fixed costs."
        * bool(is_unbuilt.any()),
    )


def sizes_chosen(plan: Plan) -> Table | None:
    """The open places that have sizes or a Capacity cost."""
    network = plan.network
    rates, is_sized = network.site_column("capacity_cost"), network.is_sized[network.site_places]
    sites = np.flatnonzero(open_sites(plan) & (is_sized | (rates > 0)))
    if not sites.size:
        return None
    sites = sites[np.argsort(sites < len(network.suppliers), kind="stable")]
    design = SiteDesign.of(plan)
    figures, rates = figures_at(network, design.sizes), rates[sites]
    upper = figures.maximum.max(axis=0)[sites]
    peak = unit_loads.handled_in(plan, "").max(axis=0)[sites]
    capacity, fixed_cost = design.capacity[sites], figures.fixed_cost[sites]
    kinds = [*map(network.noun_of, sites.tolist())]
    sizes = [None if row == NO_SIZE else network.sizes.names[row] for row in design.sizes[sites]]
    built = [tidy(own) if rate else None for own, rate in zip(capacity, rates, strict=True)]
    is_limited = bool(np.isfinite(upper).any())
    return table_of(
        ("Place", Format.TEXT, [network.names[p] for p in sites]),
        ("Kind", Format.TEXT, kinds),
        ("Size", Format.TEXT, sizes if is_sized[sites].any() else None),
        ("Max", Format.QUANTITY, limits(upper) if is_limited else None),
        ("Peak use", Format.QUANTITY, [*map(tidy, peak)]),
        ("Use of Max", Format.SHARE, share(peak, upper) if is_limited else None),
        ("Capacity built", Format.QUANTITY, built if rates.any() else None),
        ("Fixed cost", Format.MONEY, fixed_cost if fixed_cost.any() else None),
        ("Cost of capacity", Format.MONEY, rates * capacity if rates.any() else None),
        *unit_loads.size_columns(plan, sites),
        totalled=("Fixed cost", "Cost of capacity"),
        note="Peak use is the throughput, or the supply given"
        + (", in the busiest period." if network.horizon else ".")
        + "".join(
            f" A {noun}'s Capacity built is in {unit}."
            for noun, unit in network.units.of_capacity.items()
        ),
    )


def unbuilt_sites(plan: Plan) -> BoolArray:
    """The sites that have sizes and take none."""
    is_sized = plan.network.is_sized[plan.network.site_places]
    unbuilt: BoolArray = is_sized & (sizes_taken(plan) == NO_SIZE)
    return unbuilt


def supply_used(plan: Plan) -> Table:
    network, built = plan.network, as_built(plan).blocks
    products = [block.product for block in network.periods[0].blocks]
    shape = len(network.periods), len(products) * len(network.suppliers)
    given = np.reshape([block.supplied for block in plan.blocks], shape)
    unit_cost = np.reshape([block.suppliers.unit_cost for block in built], shape)
    supply = np.reshape([block.suppliers.supply for block in built], shape).sum(axis=0)
    kept = np.flatnonzero((supply > 0) | (not network.products))
    supply[np.tile(unbuilt_sites(plan)[network.supplier_places], len(products))] = 0.0
    product, supplier = np.divmod(kept, len(network.suppliers))
    supplied, supply, cost = given.sum(axis=0)[kept], supply[kept], (given * unit_cost).sum(axis=0)
    return table_of(
        ("Supplier", Format.TEXT, [network.suppliers.names[i] for i in supplier.tolist()]),
        ("Product", Format.TEXT, [products[i] for i in product] if network.products else None),
        ("Supplied", Format.GOODS, supplied),
        ("Available", Format.GOODS, limits(supply)),
        ("Use of supply", Format.SHARE, share(supplied, supply)),
        ("Production cost", Format.MONEY, cost[kept] if unit_cost[:, kept].any() else None),
        totalled=("Supplied", "Production cost", *["Available"] * bool(np.isfinite(supply).all())),
        note="Quantities are totals over all periods." if network.horizon else "",
    )


def shortages(plan: Plan) -> Table | None:
    rows = [
        (places.names[i], own.product, own.period, least[i], short, places.shortage_cost[i])
        for block in plan.blocks
        for own, places in [(block.network, block.network.consumers)]
        for least in [least_demand(places)]
        for i, short in enumerate(block.shortage.tolist())
        if short
    ]
    if not rows:
        return None
    names, products, periods, *figures = zip(*rows, strict=True)
    demand, shortage, rate = np.array(figures)
    priced = np.isfinite(rate)
    cost = shortage * np.where(priced, rate, 0.0)
    return table_of(
        ("Consumer", Format.TEXT, names),
        ("Product", Format.TEXT, products if plan.network.products else None),
        ("Period", Format.TEXT, periods if plan.network.horizon else None),
        ("Shortage", Format.GOODS, shortage),
        ("Needed", Format.GOODS, demand),
        ("Share not met", Format.SHARE, share(shortage, demand)),
        ("Cost of shortage", Format.MONEY, cost if priced.any() else None),
        totalled=("Shortage", "Cost of shortage"),
    )


def _yes_or_no(flags: list[bool]) -> list[str]:
    return ["yes" if flag else "no" for flag in flags]
