"""Every table and column, declared once.

Reading, validation, writing back, templates, scenario edits and the manual's tables follow from
this. Every method refuses a column that neither it nor a rule in `rules` says it honours.
"""

from dataclasses import replace
from math import inf, nan

from transcenter.model import shared_columns as shared
from transcenter.model.columns import ColumnSpec, Schema, phrases_of

SUPPLIER_WORDS = (
    "supplier, plant, factory, factorie, source, origin, producer, manufacturer, mill, mine, "
    "vendor, постачальник, постачальники, поставщик, поставщики, завод, заводи, заводы"
)
CENTER_WORDS = (
    "center, warehouse, depot, hub, dc, distribution center, intermediate center, cross dock, "
    "transshipment, transshipment point, transshipment node, terminal, склад, склади, склады"
)
CONSUMER_WORDS = (
    "consumer, customer, store, market, destination, client, retailer, shop, outlet, "
    "споживач, споживачі, потребитель, потребители, магазин, магазини, магазины"
)
PLACE_WORDS = (
    "place, node, location, site, city, facility, station, назва, название, наименование, пункт"
)


def _name(words: str) -> ColumnSpec:
    nouns = phrases_of(f"{words}, {PLACE_WORDS}")
    named = [f"{noun} {more}" for noun in nouns for more in ("name", "id")]
    return replace(shared.NAME, synonyms=", ".join([*nouns, *named, "id"]))


def _end(key: str, label: str, words: str, others: str) -> ColumnSpec:
    kinds = ("", " id", " name", " node", " location", " city", " site")
    synonyms = ", ".join([*(word + kind for word in phrases_of(words) for kind in kinds), others])
    about = "A name from Suppliers, Centers or Consumers."
    return ColumnSpec(key, label, "text", about, synonyms, required=True)


FROM = _end(
    "origin", "From", "from, origin, source, start", "ship from, orig, src, tail, звідки, откуда"
)
TO = _end(
    "destination", "To", "to, destination, dest, target, end", "ship to, dst, head, куди, куда"
)

SUPPLIERS = Schema(
    "Suppliers",
    "supplier",
    "Where goods come from, and the most that each can give.",
    f"{SUPPLIER_WORDS}, supply, supplie",
    (
        _name(SUPPLIER_WORDS),
        ColumnSpec(
            "supply",
            "Supply",
            "limit",
            "The most this supplier can give.",
            f"{shared.MAX_WORDS}, max, supplies, available, availability, stock, "
            "production capacity, output, quantity, qty, amount, max supply, supply capacity, "
            "запас, запаси, запасы",
            "quantity",
            required=True,
            default=0.0,
            by_product=True,
            whats=("supply", "capacity"),
        ),
        ColumnSpec(
            "unit_cost",
            "Unit cost",
            "number",
            "The cost of making or buying one unit here.",
            "production cost, unit production cost, variable cost, cost per unit, purchase cost",
            "money per unit",
            default=0.0,
            by_product=True,
        ),
        shared.SITE_FIXED_COST,
        shared.OPEN_OR_CLOSED,
        shared.PRODUCT,
        shared.PERIOD,
        *shared.COORDINATES,
        shared.EMISSIONS,
        shared.CAPACITY_COST,
        *shared.STOCK,
        *shared.CHANGE,
    ),
)
CENTERS = Schema(
    "Centers",
    "center",
    "Where goods pass through. Leave a limit empty to have none.",
    CENTER_WORDS,
    (
        _name(CENTER_WORDS),
        shared.minimum("min throughput, minimum throughput"),
        shared.maximum(
            "max throughput, maximum throughput, throughput capacity, throughput limit, "
            "storage capacity, handling capacity, warehouse capacity"
        ),
        ColumnSpec(
            "throughput",
            "Throughput",
            "amount",
            "Exactly this much passes here, and the center stays open.",
            "given throughput, fixed throughput",
            "quantity",
            whats=("throughput",),
        ),
        ColumnSpec(
            "handling_cost",
            "Handling cost",
            "number",
            "The cost of passing one unit through.",
            "handling, unit cost, variable cost, cost per unit, unit handling cost",
            "money per unit",
            default=0.0,
            by_product=True,
        ),
        shared.SITE_FIXED_COST,
        shared.OPEN_OR_CLOSED,
        replace(
            shared.PRODUCT,
            help="For Handling cost, Emissions and the stock of one product. Empty: every product.",
            synonyms="",
            is_common_word=True,
        ),
        shared.PERIOD,
        *shared.COORDINATES,
        shared.EMISSIONS,
        shared.CAPACITY_COST,
        *shared.STOCK,
        *shared.CHANGE,
    ),
)
CONSUMERS = Schema(
    "Consumers",
    "consumer",
    "Where goods go, and what each must get.",
    f"{CONSUMER_WORDS}, demand",
    (
        _name(CONSUMER_WORDS),
        ColumnSpec(
            "demand",
            "Demand",
            "amount",
            "What this consumer must get.",
            "required, requirement, need, order, quantity, qty, amount, mean demand, "
            "потреба, попит, потребность, спрос",
            "quantity",
            required=True,
            default=0.0,
            by_product=True,
        ),
        ColumnSpec(
            "shortage_cost",
            "Shortage cost",
            "limit",
            "The cost of each unit not delivered. Empty: the demand must be met.",
            "penalty, shortage penalty, penalty cost, stockout cost, lost sale cost, "
            "unmet penalty, unmet demand penalty",
            "money per unit",
            default=inf,
            by_product=True,
        ),
        ColumnSpec(
            "price",
            "Price",
            "amount",
            "What this consumer pays for each unit. The plan then has the greatest profit.",
            "selling price, sales price, sale price",
            "money per unit",
            default=0.0,
            by_product=True,
            is_common_word=True,
        ),
        ColumnSpec(
            "min_demand",
            "Min demand",
            "amount",
            "The consumer takes anything from this up to Demand. Empty: all of Demand.",
            "minimum demand",
            "quantity",
            default=nan,
            by_product=True,
        ),
        shared.deviation("demand"),
        shared.PRODUCT,
        shared.PERIOD,
        *shared.COORDINATES,
        *shared.STOCK,
    ),
)
LANES = Schema(
    "Lanes",
    "lane",
    "One row for each lane, with the cost of one unit on it.",
    "lane, arc, link, edge, route",
    (
        FROM,
        TO,
        ColumnSpec(
            "cost",
            "Cost",
            "cost",
            "The cost of one unit on this lane. Empty or -: no lane. 0 is a free lane.",
            "unit cost, cost per unit, cost unit, rate, freight, freight rate, freight cost, "
            "tariff, price, shipping cost, transport cost, transportation cost, "
            "unit shipping cost, unit transport cost, arc cost, lane cost, mean cost, "
            "тариф, вартість, стоимость",
            "money per unit",
            default=inf,
            by_product=True,
        ),
        shared.minimum("min flow, minimum flow"),
        shared.maximum("max flow, maximum flow, arc capacity, lane capacity, route capacity"),
        shared.VEHICLE,
        shared.PRODUCT,
        shared.PERIOD,
        shared.deviation("cost"),
        shared.cost_at("low", "min"),
        shared.cost_at("high", "max"),
        shared.EMISSIONS,
        ColumnSpec(
            "distance",
            "Distance",
            "amount",
            "The length by road. A cost or emission per km or per mile is multiplied by it.",
            "dist, road distance, lane distance",
            "distance",
            default=nan,
            by_product=True,
            whats=(),
            needed_by=("max_average_distance", "service_distance"),
        ),
        ColumnSpec(
            "lead_time",
            "Lead time",
            "amount",
            "Whole periods on the way. Empty: goods arrive in the period they leave.",
            unit="periods",
            default=0.0,
            by_product=True,
            needed_by=("period",),
            is_common_word=True,
        ),
        replace(shared.FIXED_COST, help="Paid once if this lane is used.", is_common_word=True),
        *shared.LOADS,
    ),
)
VEHICLES = Schema(
    "Vehicles",
    "vehicle",
    "The most that each type carries over all its lanes.",
    "vehicle, vehicle type",
    (
        replace(shared.NAME, synonyms="vehicle, vehicle type, type, mode"),
        replace(
            shared.maximum("total capacity"),
            help="The most that it carries over all its lanes. Empty: no limit.",
        ),
        *shared.LOADS,
    ),
)
SIZES = Schema(
    "Sizes",
    "size",
    "The sizes that a supplier or center can take. An empty cell keeps the place's own figure.",
    "size",
    (
        ColumnSpec(
            "place",
            "Place",
            "text",
            "A name from Suppliers or Centers.",
            f"{SUPPLIER_WORDS}, {CENTER_WORDS}, {PLACE_WORDS}",
            required=True,
        ),
        ColumnSpec(
            "size",
            "Size",
            "text",
            "What this size is called, such as Small.",
            "option, size name, size option",
            required=True,
        ),
        replace(
            shared.maximum(""),
            help="The capacity at this size: it replaces Max, or Supply.",
            required=True,
            default=nan,
        ),
        replace(shared.FIXED_COST, help="Paid once if the place takes this size.", default=nan),
        replace(shared.minimum(""), help="The least to pass at this size.", default=nan),
        replace(CENTERS["handling_cost"], default=nan, by_product=False),
    ),
)
PERIODS = Schema(
    "Periods",
    "period",
    "The periods, in order.",
    "period",
    (
        replace(
            shared.NAME, help="As under Period on the other sheets.", synonyms="period, period name"
        ),
    ),
)
SETTINGS = Schema(
    "Settings",
    "setting",
    "How to solve. An empty value means the default.",
    "setting",
    (
        ColumnSpec(
            "setting",
            "Setting",
            "text",
            "The name of a setting.",
            "name, option, parameter, key",
            required=True,
        ),
        ColumnSpec("value", "Value", "raw", "Empty: the default.", required=True),
    ),
)
CURRENT_PLAN = Schema(
    "Current plan",
    "shipment",
    "What is shipped today, to compare with the cheapest plan.",
    "current plan",
    (
        FROM,
        TO,
        ColumnSpec(
            "quantity",
            "Quantity",
            "amount",
            "What this lane carries today.",
            "qty, amount, volume, flow, unit, shipped",
            "quantity",
            required=True,
        ),
        shared.VEHICLE,
        shared.PRODUCT,
        replace(shared.PERIOD, help="When it leaves. Empty: in every period."),
    ),
)
SCENARIOS = Schema(
    "Scenarios",
    "change",
    "Changes to try, one in each row.",
    "scenario",
    (
        ColumnSpec(
            "scenario",
            "Scenario",
            "text",
            "Rows with the same name apply together.",
            "name, scenario name",
            required=True,
        ),
        ColumnSpec(
            "what",
            "What",
            "text",
            "The figure that changes, such as demand, cost or capacity.",
            "what change, change",
            required=True,
        ),
        ColumnSpec(
            "where",
            "Where",
            "text",
            "A place, a leg (leg 1), a lane (A to B), a vehicle, a product, or all.",
        ),
        ColumnSpec(
            "value",
            "Value",
            "raw",
            "The new figure; for sites, recommended or today. Fill in Value or Percent, not both.",
            "new value",
        ),
        ColumnSpec(
            "percent",
            "Percent",
            "raw",
            "The change: 20 is a fifth more, -10 a tenth less.",
            "percentage, percent change, pct",
        ),
        ColumnSpec(
            "probability",
            "Probability",
            "raw",
            "Such as 0.25 or 25%, on one row of each scenario. Base gets what is left of 1.",
            is_incidental=True,
        ),
    ),
)
SCHEMAS = (
    SUPPLIERS,
    CENTERS,
    CONSUMERS,
    LANES,
    VEHICLES,
    SIZES,
    PERIODS,
    SETTINGS,
    CURRENT_PLAN,
    SCENARIOS,
)
