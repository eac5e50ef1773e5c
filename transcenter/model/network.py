"""The problem: places, the legs between them, and the rules a plan must keep."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, reduce
from typing import Any, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from transcenter._util.arrays import BoolArray, FloatArray, IntArray, join
from transcenter.errors import InputError
from transcenter.model.columns import DECIDE
from transcenter.model.layered import layered
from transcenter.model.leg import NO_VEHICLE, Leg
from transcenter.model.place_totals import combined, of_product, over_products
from transcenter.model.places import Centers, Consumers, Places, Sizes, Suppliers, Vehicles
from transcenter.model.recipes import Recipe
from transcenter.model.selection import sites_under_rules
from transcenter.model.settings import APPLIED_BY_READER, Settings
from transcenter.model.units import Units, key_in_unit
from transcenter.model.user_rules import Group, UserRule

_Item = TypeVar("_Item")
_Places = TypeVar("_Places", bound=Places)
_BY_PERIOD = ("suppliers", "centers", "consumers", "legs", "products")


@dataclass(frozen=True, eq=False)
class Product:
    """One product's own figures, over the same places and lanes as the whole network.

    Each leg has the shape of the network's, with this product's costs and its own limits.
    """

    name: str
    suppliers: Suppliers
    consumers: Consumers
    legs: tuple[Leg, ...]
    # None if the centers have no figures of this product's own.
    centers: Centers | None = None


@dataclass(frozen=True, eq=False)
class Horizon:
    """The periods in order, and the totals that were made from them."""

    periods: tuple["Network", ...]
    totals: dict[str, Any]


@dataclass(frozen=True, eq=False)
class Network:
    """An immutable problem. Get one from `Network.layered` or `transcenter.read`.

    Places are numbered suppliers first, then centers, then consumers.

    Supplies, demands and costs come in `blocks`, one for each product and always at least one.
    With named `products`, the network's own supply and demand are the totals, its legs' limits
    bound the sum over products, and its legs' costs are the cheapest over products, which only
    tells which lanes exist. Fixed costs, openings and centers' limits are the network's own.

    There is also always at least one of `periods`, each a whole network over the same places and
    lanes, and `blocks` then has every product of the first period, of the second, and so on. With
    a `horizon`, the network's own places and legs are totals: edit them through `with_periods`.
    """

    suppliers: Suppliers
    centers: Centers
    consumers: Consumers
    legs: tuple[Leg, ...]
    vehicles: Vehicles = field(default_factory=lambda: Vehicles.of(()))
    products: tuple[Product, ...] = ()
    settings: Settings = field(default_factory=Settings)
    # The most that consumers without a Shortage cost may be left short in all. Under Allow
    # shortage, `solve` finds the least such total and sets it; methods never read the setting.
    shortage_budget: float = 0.0
    # What the reader wants said beside any answer.
    warnings: tuple[str, ...] = ()
    # The name of the product, if this is one block of a network with named products.
    product: str = ""
    # What was read beside the network. Only the code that read it looks inside.
    origin: object = None
    sizes: Sizes = field(default_factory=lambda: Sizes.of(()))
    horizon: Horizon | None = None
    # The name of the period, if this is one of a horizon.
    period: str = ""
    # The settings that came from flags or keywords, rather than from a Settings table.
    keywords: frozenset[str] = frozenset()
    # These hold for all periods and products, and name the places and products that they are about.
    units: Units = field(default_factory=Units)
    groups: tuple[Group, ...] = ()
    recipes: tuple[Recipe, ...] = ()
    rules: tuple[UserRule, ...] = ()

    @classmethod
    def layered(
        cls,
        supply: ArrayLike,
        demand: ArrayLike,
        costs: Sequence[ArrayLike],
        capacity: ArrayLike | Sequence[ArrayLike | None] | None = None,
    ) -> "Network":
        """Build a network from one cost matrix for each leg; `inf` is no lane.

        `capacity` has one entry for each center, or one list (or None) for each layer of centers.
        Places are named S1, K1 and C1 onwards. Float arrays are not copied: leave them unchanged.

        >>> Network.layered([20, 30], [50], [[[3, 6], [5, 3]], [[6], [2]]]).place_count
        5
        """
        suppliers, centers, consumers, legs, warnings = layered(supply, demand, costs, capacity)
        return cls(suppliers, centers, consumers, legs, warnings=warnings)

    @property
    def place_count(self) -> int:
        return len(self.suppliers) + len(self.centers) + len(self.consumers)

    @property
    def supplier_places(self) -> slice:
        return slice(0, len(self.suppliers))

    @property
    def center_places(self) -> slice:
        return slice(len(self.suppliers), len(self.suppliers) + len(self.centers))

    @property
    def site_places(self) -> slice:
        """The suppliers and centers: the places that are opened and built."""
        return slice(0, len(self.suppliers) + len(self.centers))

    @property
    def consumer_places(self) -> slice:
        return slice(len(self.suppliers) + len(self.centers), self.place_count)

    @cached_property
    def names(self) -> tuple[str, ...]:
        """Every place's name by number. Places of different kinds may share a name."""
        return (*self.suppliers.names, *self.centers.names, *self.consumers.names)

    def noun_of(self, place: int) -> str:
        is_consumer = place >= self.consumer_places.start
        return (
            "consumer" if is_consumer else "center" if place >= len(self.suppliers) else "supplier"
        )

    def lane_name(self, leg_number: int, lane: int) -> str:
        """Such as "North → K1", or "North → K1 by rail"."""
        leg = self.legs[leg_number]
        (origin,), (destination,) = leg.ends(np.array([lane]))
        name = f"{self.names[origin]} → {self.names[destination]}"
        vehicle = NO_VEHICLE if leg.vehicle is None else int(leg.vehicle.flat[lane])
        return name if vehicle == NO_VEHICLE else f"{name} by {self.vehicles.names[vehicle]}"

    def lane_ends(self) -> tuple[IntArray, IntArray]:
        """The origin and the destination of every lane. Not for the fast paths."""
        ends = [leg.ends(leg.lanes()) for leg in self.legs]
        origins, destinations = (join(side, np.int64) for side in zip(*ends, strict=True))
        return origins, destinations

    def size_name(self, row: int) -> str:
        """Such as "size large of K1"."""
        return f"size {self.sizes.names[row]} of {self.names[self.sizes.places[row]]}"

    @property
    def cost_cells(self) -> int:
        """The size of the legs, missing lanes included."""
        return sum(leg.cost.size for leg in self.legs)

    @cached_property
    def flows_one_way(self) -> bool:
        """True if every lane leads to a later place, which rules out cycles at a glance."""
        return all(
            leg.rows.max() < leg.columns.min()
            if leg.is_matrix
            else (leg.origins < leg.destinations).all()
            for leg in self.legs
            if leg.cost.size
        )

    @property
    def is_sized(self) -> BoolArray:
        """The places that have sizes to choose from."""
        return np.bincount(self.sizes.places, minlength=self.place_count) > 0

    @cached_property
    def is_ruled(self) -> BoolArray:
        """The sites whose opening one of the user's rules counts."""
        return sites_under_rules(self)

    @property
    def counted_tier(self) -> Suppliers | Centers:
        """What Min and Max open centers count: the centers, or the suppliers if there are none."""
        return self.centers if len(self.centers) else self.suppliers

    @property
    def counted_places(self) -> slice:
        """The place numbers of `counted_tier`."""
        return self.center_places if len(self.centers) else self.supplier_places

    @property
    def counts_suppliers(self) -> bool:
        """Whether Min or Max open centers is set, and applies to the suppliers."""
        return self.settings.counts_openings and not len(self.centers)

    @property
    def optional_centers(self) -> BoolArray:
        """The centers whose opening is for the solver to decide.

        That is every center with a blank Open once any center has an Open value or a Fixed,
        Opening or Closing cost, or the number of open centers is limited. Otherwise it is only
        those with sizes, and those that a rule counts.
        """
        centers = self.centers
        undecided: BoolArray = centers.open == DECIDE
        all_may = bool(
            self.settings.counts_openings or centers.has_site_cost.any() or not undecided.all()
        )
        has_stake = self.is_sized[self.center_places] | self.is_ruled[self.center_places]
        return undecided & (all_may | has_stake)

    @property
    def may_close(self) -> BoolArray:
        """The places whose opening is for the solver to decide."""
        has_stake = self.suppliers.has_site_cost | self.is_sized[self.supplier_places]
        has_stake |= self.is_ruled[self.supplier_places]
        suppliers = (self.suppliers.open == DECIDE) & (has_stake | self.counts_suppliers)
        consumers = np.zeros(len(self.consumers), dtype=bool)
        return np.concatenate([suppliers, self.optional_centers, consumers])

    def place_column(self, key: str, blank: float = np.nan) -> FloatArray:
        """A column that every kind of place has, by place number."""
        tiers = (self.suppliers, self.centers, self.consumers)
        values = np.concatenate([places.column(key) for places in tiers])
        return np.where(np.isnan(values), blank, values)

    def max_stock_in_units(self) -> dict[str, FloatArray]:
        """Return each place's Max stock, for each unit in which some place states one."""
        tiers = (self.suppliers, self.centers, self.consumers)
        units = dict.fromkeys(unit for places in tiers for unit in places.in_units("max_stock"))
        return {unit: self.place_column(key_in_unit("max_stock", unit), np.inf) for unit in units}

    def amounts_in(self, unit: str) -> FloatArray:
        """Return how much of `unit` there is in one of each product. The unit "" is quantity."""
        return np.array(self.units.amounts[unit]) if unit else np.ones(len(self.products) or 1)

    @property
    def capacity_weights(self) -> FloatArray:
        """How much capacity one of each product needs at each site, with a row for each product."""
        columns = [
            np.tile(self.amounts_in(self.units.of_capacity.get(tier.noun, "")), (len(tier), 1))
            for tier in (self.suppliers, self.centers)
        ]
        return np.vstack(columns).T

    def site_column(self, key: str) -> FloatArray:
        """A column of suppliers and centers that holds for all periods, by place number."""
        return np.append(self.suppliers.column(key), self.centers.column(key))

    def with_site_columns(self, **columns: FloatArray | None) -> "Network":
        """A copy with such columns; None takes one away."""

        def part(places: _Places, span: slice) -> _Places:
            return places.with_columns(
                **{k: v if v is None else v[span] for k, v in columns.items()}
            )

        return self.map_periods(
            lambda p: replace(
                p,
                suppliers=part(p.suppliers, self.supplier_places),
                centers=part(p.centers, self.center_places),
            )
        )

    def lane_maximum(self, leg_number: int, lanes: IntArray) -> FloatArray:
        """The most that each of `lanes` can carry, by its own Max and its vehicle's."""
        leg = self.legs[leg_number]
        upper = leg.limits(lanes)[1]
        if leg.vehicle is None:
            return upper
        # The last entry stands for NO_VEHICLE.
        fleet: FloatArray = np.append(self.vehicles.maximum, np.inf)[leg.vehicle.take(lanes)]
        return np.minimum(upper, fleet)

    @property
    def periods(self) -> tuple["Network", ...]:
        return (self,) if self.horizon is None else self._periods

    @cached_property
    def _periods(self) -> tuple["Network", ...]:
        assert self.horizon is not None
        if any(getattr(self, name) is not total for name, total in self.horizon.totals.items()):
            raise RuntimeError("The totals of a horizon were edited, which no period would see.")
        return tuple(
            replace(self, horizon=None, period=p.period, **{k: getattr(p, k) for k in _BY_PERIOD})
            for p in self.horizon.periods
        )

    @property
    def when(self) -> str:
        """Such as " in March" or " in period 3", for one period of a horizon."""
        return self.period and f" in {'period ' * self.period.isdigit()}{self.period}"

    def with_periods(self, periods: Iterable["Network"]) -> "Network":
        """A copy with these edited `periods`. What periods share is taken from the first."""
        edited = [*periods]
        if all(new is old for new, old in zip(edited, self.periods, strict=True)):
            return self
        return over_periods(edited) if self.horizon else edited[0]

    def map_periods(self, edit: Callable[["Network"], "Network"]) -> "Network":
        return self.with_periods(map(edit, self.periods))

    @property
    def blocks(self) -> tuple["Network", ...]:
        """A single-product network for each period and product, with the centers they share."""
        if self.horizon:
            return tuple(block for period in self.periods for block in period.blocks)
        return self._product_blocks if self.products else (self,)

    @property
    def timelines(self) -> list[tuple["Network", ...]]:
        """For each product, its blocks in the order of the periods."""
        return list(zip(*(period.blocks for period in self.periods), strict=True))

    @cached_property
    def _product_blocks(self) -> tuple["Network", ...]:
        return tuple(
            replace(
                self,
                suppliers=of_product(self.suppliers, p.suppliers),
                centers=self.centers if p.centers is None else of_product(self.centers, p.centers),
                consumers=of_product(self.consumers, p.consumers),
                legs=p.legs,
                products=(),
                product=p.name,
                units=self.units.of_product(number),
            )
            for number, p in enumerate(self.products)
        )

    def by_period(self, of_blocks: Sequence[_Item]) -> list[Sequence[_Item]]:
        """From something for each of `blocks`, those of each period."""
        width = len(self.products) or 1
        return [of_blocks[i : i + width] for i in range(0, len(of_blocks), width)]

    def with_blocks(self, blocks: Sequence["Network"]) -> "Network":
        """A copy with the legs of these edited `blocks`, and what is their own of the places."""
        if self.horizon:
            return self.with_periods(map(Network.with_blocks, self.periods, self.by_period(blocks)))
        if self.products:
            return self.with_products(
                [Product(b.product, b.suppliers, b.consumers, b.legs, b.centers) for b in blocks]
            )
        (only,) = blocks
        return replace(self, **{name: getattr(only, name) for name in _BY_PERIOD})

    def map_blocks(self, edit: Callable[["Network"], "Network"]) -> "Network":
        return self.with_blocks([edit(block) for block in self.blocks])

    def with_legs(self, legs: Iterable[Leg]) -> "Network":
        """A copy of one period or block with these legs."""
        return replace(self, legs=tuple(legs))

    def with_costs(self, cost_of: Callable[[int, Leg], FloatArray]) -> "Network":
        """The same lanes, at the costs given for each leg of each block and its number."""
        return self.map_blocks(
            lambda block: replace(
                block,
                legs=tuple(replace(leg, cost=cost_of(i, leg)) for i, leg in enumerate(block.legs)),
            )
        )

    def with_products(self, products: Sequence[Product]) -> "Network":
        """A copy with these products, and its own totals and cheapest costs in line with them."""
        centers = [product.centers for product in products if product.centers is not None]
        return replace(
            self,
            centers=over_products(self.centers, centers) if centers else self.centers,
            suppliers=over_products(self.suppliers, [product.suppliers for product in products]),
            consumers=over_products(self.consumers, [product.consumers for product in products]),
            legs=tuple(
                replace(leg, cost=np.min([product.legs[i].cost for product in products], axis=0))
                for i, leg in enumerate(self.legs)
            ),
            products=tuple(products),
        )

    def with_settings(self, **values: object) -> "Network":
        """Return a copy with these settings changed, such as `allow_shortage=True`."""
        settings = self.settings.overridden(**values)
        for name in APPLIED_BY_READER:
            if getattr(settings, name) != getattr(self.settings, name):
                raise InputError(f"{name} acts while reading, so pass it to transcenter.read.")
        if settings is self.settings:
            return self
        given = {name for name, value in values.items() if value is not None}
        return replace(self, settings=settings, keywords=self.keywords | given)

    def __repr__(self) -> str:
        return (
            f"Network(suppliers={len(self.suppliers)}, centers={len(self.centers)}, "
            f"consumers={len(self.consumers)}, legs={len(self.legs)})"
        )


def over_periods(periods: Sequence[Network]) -> Network:
    """One network from a named one for each period, all with the same places, legs and products."""
    first = periods[0]
    totals = _totals(periods)
    totals["products"] = tuple(
        Product(blocks[0].product, **_totals(blocks))
        for blocks in zip(*(period.blocks for period in periods if period.products), strict=True)
    )
    return replace(first, **totals, horizon=Horizon(tuple(periods), totals), period="")


def _totals(periods: Sequence[Network]) -> dict[str, Any]:
    totals: dict[str, Any] = {}
    for name in ("suppliers", "centers", "consumers"):
        tiers = [getattr(period, name) for period in periods]
        totals[name] = combined(tiers[0], tiers, lambda spec: not spec.once)
    totals["legs"] = tuple(
        replace(legs[0], cost=reduce(np.minimum, costs.values()), minimum=None, maximum=None)
        for legs in zip(*(period.legs for period in periods), strict=True)
        for costs in [{id(leg.cost): leg.cost for leg in legs}]
    )
    return totals
