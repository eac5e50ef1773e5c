"""What each consumer costs. Money travels with the goods, and goods mix wherever they meet.

A recipe passes the money in its inputs, and its own Cost, on to its outputs.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from transcenter._util.arrays import BoolArray, FloatArray, IntArray, join, sum_by
from transcenter.model.design import capacity_built
from transcenter.model.making import RecipeArrays
from transcenter.model.plan import Plan
from transcenter.model.solution import Solution
from transcenter.verify.rules.lane_fixed_cost import PaidLanes, paid_lanes
from transcenter.verify.rules.loads import LoadedLanes, loaded_lanes
from transcenter.verify.rules.openings import yearly_change_costs
from transcenter.verify.rules.sizes import at_size, unit_costs, unless_blank

# What is left of a part of the cost, beside all that was shared out, counts as rounding below this.
_NOISE = 1e-10


@dataclass(frozen=True, eq=False)
class CostToServe:
    """The last axis of money has an entry for each of `parts`, those of the plan's cost."""

    parts: tuple[str, ...]
    # The demand that is met, and the money, for each consumer.
    quantity: FloatArray
    money: FloatArray
    # What each consumer pays.
    revenue: FloatArray
    # What went into the stock that is left after the last period.
    final_stock: FloatArray
    # What no goods for a consumer cause, such as an idle open center or a forced round trip.
    uncaused: FloatArray


def cost_to_serve(solution: Solution) -> CostToServe:
    plan, parts = solution.plan, tuple(solution.costs)
    network = plan.network
    flow = _MoneyFlow(plan, parts)
    products = range(len(network.timelines))
    # Recipes carry money from one product into another, so those are followed together.
    for together in [products] if network.recipes else [[product] for product in products]:
        flow.follow(together)
    money, final_stock = flow.money, flow.final_stock
    uncaused = np.array([*solution.costs.values()]) - money.sum(axis=0) - final_stock
    uncaused[np.abs(uncaused) <= _NOISE * (np.abs(money).sum(axis=0) + np.abs(final_stock))] = 0.0
    return CostToServe(parts, flow.quantity, money, flow.revenue, final_stock, uncaused)


@dataclass(frozen=True, eq=False)
class _Pools:
    """Where goods mix within one period, and what moves between those pools."""

    # For each pool: the money that arises there or reaches it from earlier, and all its goods.
    money: FloatArray
    goods: FloatArray
    # For each move: its two pools, and how much of the first one's goods it takes.
    origins: IntArray
    ends: IntArray
    moved: FloatArray


class _MoneyFlow:
    """Follows the money through the periods, and adds up what reaches consumers or final stock."""

    def __init__(self, plan: Plan, parts: Sequence[str]) -> None:
        self._plan, self._charges = plan, _Charges(plan, parts)
        self._shape = plan.network.place_count, len(parts)
        self._shares = _output_shares(plan)
        self.quantity, self.revenue = np.zeros((2, len(plan.network.consumers)))
        self.money = np.zeros((len(plan.network.consumers), len(parts)))
        self.final_stock = np.zeros(len(parts))
        # The money that reaches each place from earlier periods, by product and period of arrival.
        self._on_the_way: dict[tuple[int, int], FloatArray] = defaultdict(self._nothing)

    def _nothing(self) -> FloatArray:
        return np.zeros(self._shape)

    def follow(self, products: Sequence[int]) -> None:
        """Add these products, which exchange no money with any other."""
        size = self._shape[0]
        for t, period in enumerate(self._plan.periods):
            blocks = [period.blocks[product] for product in products]
            fares = [self._charges.on_lanes(b, t, p) for b, p in zip(blocks, products, strict=True)]
            pools = [
                self._places(block, product, t, own, first=i * size)
                for i, (block, product, own) in enumerate(zip(blocks, products, fares, strict=True))
            ]
            if period.runs is not None:
                pools.append(self._runs(period.runs, first=len(products) * size))
            unit = _mixed(*map(np.concatenate, zip(*map(_columns, pools), strict=True)))
            for i, product in enumerate(products):
                self._pass_on(blocks[i], product, t, fares[i], unit[i * size : (i + 1) * size])
        self.final_stock += sum(left.sum(axis=0) for left in self._on_the_way.values())
        self._on_the_way.clear()

    def _places(self, block: Plan, product: int, t: int, fares: FloatArray, first: int) -> _Pools:
        """Return a pool for one product at each place. They are numbered from `first`."""
        origins, destinations, moved, lead_time = _shipments(block)
        now = lead_time == 0
        money = self._on_the_way.pop((product, t), 0.0) + self._charges.at_places(block, t, product)
        money += _sum_rows(destinations[now], fares[now], self._shape[0])
        goods = block.incoming.copy()
        goods[block.network.supplier_places] += block.supplied
        return _Pools(money, goods, first + origins[now], first + destinations[now], moved[now])

    def _runs(self, runs: FloatArray, first: int) -> _Pools:
        """Return a pool for each recipe at each center where it runs. Its goods are the runs."""
        network = self._plan.network
        recipes = RecipeArrays.of(network)
        recipe, center = np.nonzero(runs)
        count = runs[recipe, center]
        pools = first + np.arange(len(count))
        places = network.center_places.start + center
        taker, taken = np.nonzero(recipes.takes[recipe])
        giver, given = np.nonzero(self._shares[recipe])
        return _Pools(
            self._charges.making(count * recipes.cost[recipe]),
            count,
            np.append(taken * network.place_count + places[taker], pools[giver]),
            np.append(pools[taker], given * network.place_count + places[giver]),
            np.append(
                count[taker] * recipes.takes[recipe[taker], taken],
                count[giver] * self._shares[recipe[giver], given],
            ),
        )

    def _pass_on(
        self, block: Plan, product: int, t: int, fares: FloatArray, unit: FloatArray
    ) -> None:
        """Send the money in one `unit` at each place on with what is sold, kept or on its way."""
        origins, destinations, moved, lead_time = _shipments(block)
        for wait in np.unique(lead_time[lead_time > 0]).tolist():
            due = lead_time == wait
            carried = fares[due] + moved[due, None] * unit[origins[due]]
            self._on_the_way[product, t + wait] += _sum_rows(destinations[due], carried, len(unit))
        if block.stock is not None:
            kept = block.stock[1, :, None] * unit + self._charges.holding(block)
            self._on_the_way[product, t + 1] += kept
        at_consumers = unit[block.network.consumer_places]
        self.quantity += block.sold
        self.revenue += block.sold * block.network.consumers.column("price")
        self.money += block.sold[:, None] * at_consumers + self._charges.shortage(block)


def _columns(pools: _Pools) -> tuple[FloatArray, FloatArray, IntArray, IntArray, FloatArray]:
    return pools.money, pools.goods, pools.origins, pools.ends, pools.moved


def _output_shares(plan: Plan) -> FloatArray:
    """Return the share of a run's money that each output carries on, by recipe and product.

    Outputs share by quantity. Waste takes no share, unless the run gives nothing else. Waste is a
    product that is not sold, has no Final stock, and goes into no product that is either.
    """
    if plan.runs is None:
        return np.zeros((0, 0))
    recipes = RecipeArrays.of(plan.network)
    is_wanted = np.array([*map(_is_sold_or_kept, plan.timelines)])
    has_runs = plan.runs.sum(axis=1) > 0
    for _ in plan.network.recipes:
        is_useful = has_runs & (recipes.gives @ is_wanted > 0)
        is_wanted |= recipes.takes[is_useful].sum(axis=0) > 0
    wanted = recipes.gives * is_wanted
    outputs = np.where(wanted.sum(axis=1, keepdims=True) > 0, wanted, recipes.gives)
    return _per_unit(outputs, outputs.sum(axis=1, keepdims=True))


def _is_sold_or_kept(timeline: Sequence[Plan]) -> bool:
    has_final_stock = timeline[-1].network.place_column("final_stock", 0).any()
    return bool(has_final_stock or any(block.sold.any() for block in timeline))


def _shipments(block: Plan) -> tuple[IntArray, IntArray, FloatArray, IntArray]:
    """The origin, destination, quantity and lead time of each, leg by leg."""
    pairs = [*zip(block.network.legs, block.flows, strict=True)]
    origins, destinations = zip(*(leg.ends(flow.lanes) for leg, flow in pairs), strict=True)
    waits = [_on(leg.given("lead_time"), flow.lanes).astype(np.int64) for leg, flow in pairs]
    moved = join([flow.quantity for _, flow in pairs], np.float64)
    return join(origins, np.int64), join(destinations, np.int64), moved, join(waits, np.int64)


def _on(column: FloatArray | None, lanes: IntArray) -> FloatArray:
    return np.zeros(len(lanes)) if column is None else column.take(lanes)


class _Charges:
    """The money that arises in one block, with a row for each shipment, place or consumer."""

    def __init__(self, plan: Plan, parts: Sequence[str]) -> None:
        network = plan.network
        self._parts = parts
        self._price = network.settings.emissions_price or 0.0
        self._paid = [*paid_lanes(plan)]
        self._loaded: dict[tuple[int, int], list[LoadedLanes]] = defaultdict(list)
        for lanes in loaded_lanes(plan):
            self._loaded[lanes.period, lanes.leg_number].append(lanes)
        self._sites = network.site_places
        entering = sum(
            (self._entering(block, t) for t, p in enumerate(plan.periods) for block in p.blocks),
            np.zeros(self._sites.stop),
        )
        fixed_cost = unless_blank(at_size(plan, "fixed_cost"), network.site_column("fixed_cost"))
        self._fixed_rate = _per_unit(fixed_cost, entering)
        self._opening_rate = _per_unit(yearly_change_costs(network)[0], entering)
        self._capacity_weights = network.capacity_weights
        handled = [np.sum([block.handled for block in own], axis=0) for own in plan.timelines]
        self._capacity_rate = _per_unit(
            network.site_column("capacity_cost") * capacity_built(plan),
            (self._capacity_weights * handled).sum(axis=0),
        )
        self._unit_costs = network.by_period([*unit_costs(plan)])

    def _entering(self, block: Plan, period: int) -> FloatArray:
        """All goods that need a site open: its supply, what arrives, and its Initial stock."""
        entering = (block.received if period else block.incoming)[self._sites].copy()
        entering[block.network.supplier_places] += block.supplied
        return entering

    def _rows(self, size: int, span: slice = slice(None), **parts: FloatArray) -> FloatArray:
        money = np.zeros((size, len(self._parts)))
        for part in parts.keys() & set(self._parts):
            money[span, self._parts.index(part)] = parts[part]
        return money

    def at_places(self, block: Plan, period: int, product: int) -> FloatArray:
        network = block.network
        suppliers, centers = network.suppliers, network.centers
        handled = block.handled
        running = self._unit_costs[period][product] * handled
        emitted = np.append(suppliers.column("emissions"), centers.column("emissions")) * handled
        is_supplier = np.arange(len(handled)) < len(suppliers)
        return self._rows(
            network.place_count,
            self._sites,
            production=running * is_supplier,
            handling=running * ~is_supplier,
            fixed=self._fixed_rate * self._entering(block, period),
            opening=self._opening_rate * self._entering(block, period),
            capacity=self._capacity_rate * self._capacity_weights[product] * handled,
            emissions=self._price * emitted,
        )

    def on_lanes(self, block: Plan, period: int, product: int) -> FloatArray:
        return np.vstack([*self._by_leg(block, period, product)])

    def _by_leg(self, block: Plan, period: int, product: int) -> Iterator[FloatArray]:
        for i, (leg, flow) in enumerate(zip(block.network.legs, block.flows, strict=True)):
            lanes, paid = flow.lanes, [fee for fee in self._paid if fee.leg_number == i]
            loaded = {own.product: _rates(own, lanes) for own in self._loaded[period, i]}
            loads = loaded.get(None, np.zeros(len(lanes)))
            if product in loaded:
                loads = np.where(
                    np.isnan(leg.column("load_size").take(lanes)), loads, loaded[product]
                )
            fixed = [_rates(fee, lanes) for fee in paid if fee.product in (None, product)]
            yield flow.quantity[:, None] * self._rows(
                len(lanes),
                transport=leg.cost.take(lanes),
                emissions=self._price * _on(leg.given("emissions"), lanes),
                lane_fixed=sum(fixed, np.zeros(len(lanes))),
                loads=loads,
            )

    def making(self, paid: FloatArray) -> FloatArray:
        return self._rows(len(paid), making=paid)

    def holding(self, block: Plan) -> FloatArray:
        assert block.stock is not None
        paid = block.network.place_column("holding_cost", 0) * block.stock[1]
        return self._rows(len(paid), holding=paid)

    def shortage(self, block: Plan) -> FloatArray:
        rates = block.network.consumers.shortage_cost
        return self._rows(len(rates), shortage=np.where(rates < np.inf, rates, 0) * block.shortage)


def _rates(charged: PaidLanes | LoadedLanes, lanes: IntArray) -> FloatArray:
    """The charge for each unit on each of `lanes`."""
    rates, is_charged = np.zeros(len(lanes)), np.isin(lanes, charged.lanes)
    rows = charged.lanes.searchsorted(lanes[is_charged])
    rates[is_charged] = charged.cost[rows] / charged.quantity[rows]
    return rates


def _per_unit(money: FloatArray, quantity: FloatArray) -> FloatArray:
    rates: FloatArray = np.divide(money, quantity, out=np.zeros(money.shape), where=quantity > 0)
    return rates


def _sum_rows(groups: IntArray, rows: FloatArray, size: int) -> FloatArray:
    return np.column_stack([sum_by(groups, column, size) for column in rows.T])


def _mixed(
    pooled: FloatArray, goods: FloatArray, origins: IntArray, ends: IntArray, moved: FloatArray
) -> FloatArray:
    """The money in one unit at each place: u_p·goods_p = pooled_p + Σ_(lanes o → p) moved·u_o.

    Places are settled from upstream. What then remains has a cycle, and is solved as equations.
    """
    size, pooled = len(goods), pooled.copy()
    while origins.size:
        is_ready = np.bincount(ends, minlength=size)[origins] == 0
        if is_ready.any():
            unit = _per_unit(pooled[origins[is_ready]], goods[origins[is_ready], None])
        else:
            is_ready[:] = True
            unit = _on_cycles(pooled, goods, origins, ends, moved)
        pooled += _sum_rows(ends[is_ready], moved[is_ready, None] * unit, size)
        origins, ends, moved = origins[~is_ready], ends[~is_ready], moved[~is_ready]
    return _per_unit(pooled, goods[:, None])


def _on_cycles(
    pooled: FloatArray, goods: FloatArray, origins: IntArray, ends: IntArray, moved: FloatArray
) -> FloatArray:
    """The money in a unit on each lane. Goods that only circle carry none to anyone."""
    leaving = sum_by(origins, moved, len(goods))
    has_outlet: BoolArray = goods - leaving > 1e-12 * goods
    while (feeding := has_outlet[ends] & ~has_outlet[origins]).any():
        has_outlet[origins[feeding]] = True
    places = np.flatnonzero(has_outlet & (leaving > 0))
    position = np.full(len(goods), -1)
    position[places] = np.arange(len(places))
    inner = (position[origins] >= 0) & (position[ends] >= 0)
    matrix = np.diag(goods[places])
    np.subtract.at(matrix, (position[ends[inner]], position[origins[inner]]), moved[inner])
    unit = np.vstack([np.linalg.solve(matrix, pooled[places]), np.zeros(pooled.shape[1])])
    return np.asarray(unit[position[origins]])
