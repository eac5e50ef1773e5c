"""The columns that several tables have, and those that differ only in their words."""

from dataclasses import replace
from math import inf, nan
from typing import Any

from transcenter.model.columns import DECIDE, ColumnSpec, Holds, Unit

MAX_WORDS = (
    "maximum, capacity, cap, limit, upper bound, upper limit, upper, max capacity, "
    "maximum capacity, "
    "потужність, мощность, місткість, вместимость, пропускна здатність, "
    "пропускная способность"
)
_MIN_WORDS = "minimum, lower bound, lower limit, lower, min capacity, minimum capacity"


def minimum(synonyms: str) -> ColumnSpec:
    about = "The least to pass here. Empty: no limit."
    return ColumnSpec(
        "minimum", "Min", "amount", about, f"{_MIN_WORDS}, {synonyms}", "quantity", default=0.0
    )


def maximum(synonyms: str) -> ColumnSpec:
    about = "The most to pass here. Empty: no limit."
    synonyms = f"{MAX_WORDS}, {synonyms}"
    return ColumnSpec(
        "maximum", "Max", "limit", about, synonyms, "quantity", default=inf, whats=("capacity",)
    )


def deviation(of: str) -> ColumnSpec:
    about = f"The standard deviation of the {of}: a number, or a percentage of it."
    synonyms = f"sd, {of} std, {of} stdev, {of} std dev, {of} standard deviation"
    label = f"{of.capitalize()} SD"
    return ColumnSpec(
        f"{of}_sd", label, "spread", about, synonyms, default=nan, by_product=True, whats=()
    )


def cost_at(end: str, extreme: str) -> ColumnSpec:
    about = f"The {end}est the cost can be."
    synonyms = f"{end} cost, {end}, {extreme} cost, cost {extreme}"
    return replace(
        deviation("cost"),
        key=f"cost_{end}",
        label=f"Cost {end}",
        holds="number",
        help=about,
        synonyms=synonyms,
    )


def _degrees(label: str, about: str, synonyms: str, largest: float) -> ColumnSpec:
    return ColumnSpec(
        label.lower(), label, "number", about, synonyms, "degrees", largest=largest, once=True
    )


def _optional(label: str, holds: Holds, unit: Unit, about: str, **more: Any) -> ColumnSpec:
    """A column in which a blank differs from any number."""
    key = label.lower().replace(" ", "_")
    return ColumnSpec(key, label, holds, about, unit=unit, default=nan, is_common_word=True, **more)


def _axis(label: str, about: str, synonym: str) -> ColumnSpec:
    forms = "{0} coordinate, {0} coord, {0}coord, coordinate {0}, coord {0}, {0} position"
    synonyms = f"{synonym}, {forms.format(label.lower())}"
    return _optional(
        label, "number", "", about, synonyms=synonyms, once=True, whats=(), needed_by=("plane",)
    )


NAME = ColumnSpec(
    "name", "Name", "text", "The same name must be used on the other sheets.", required=True
)
FIXED_COST = ColumnSpec(
    "fixed_cost",
    "Fixed cost",
    "amount",
    "Paid once if this place is open.",
    "fixed, opening cost, setup cost",
    "money",
    default=0.0,
    once=True,
)
CAPACITY_COST = ColumnSpec(
    "capacity_cost",
    "Capacity cost",
    "amount",
    "Paid once for each unit of capacity built, up to Supply or Max.",
    unit="money per unit",
    default=0.0,
    once=True,
)
STOCK = (
    _optional(
        "Holding cost",
        "amount",
        "money per unit",
        "Paid on each unit in stock at the end of every period.",
        synonyms="carrying cost, storage cost, inventory holding cost, inventory carrying cost",
        by_product=True,
    ),
    _optional(
        "Max stock",
        "limit",
        "quantity",
        "The most in stock at the end of a period.",
        synonyms="maximum stock, max inventory, maximum inventory",
    ),
    _optional(
        "Initial stock",
        "amount",
        "quantity",
        "In stock before the first period, at no cost.",
        synonyms="opening stock, starting stock, initial inventory, opening inventory, "
        "starting inventory, beginning inventory",
        by_product=True,
        once=True,
    ),
    _optional(
        "Final stock",
        "amount",
        "quantity",
        "The least in stock after the last period.",
        synonyms="final inventory",
        by_product=True,
        once=True,
    ),
)
LOADS = (
    _optional(
        "Load size",
        "amount",
        "quantity",
        "What one whole load holds, such as a truck.",
        needed_by=("load_cost",),
        is_positive=True,
    ),
    _optional("Load cost", "amount", "money", "Paid for each load, full or not."),
)
OPEN_OR_CLOSED = ColumnSpec(
    "open",
    "Open",
    "open",
    "yes keeps this place open and no closes it. Empty: the solver decides.",
    "opened, is open",
    default=DECIDE,
    once=True,
    whats=(),
)
EXISTING = ColumnSpec(
    "existing",
    "Existing",
    "open",
    "yes if this place is open today. It does not keep the place open.",
    "exists, open today",
    default=DECIDE,
    once=True,
    whats=(),
    needed_by=("closing_cost", "opening_cost"),
    is_common_word=True,
)
CHANGE = (
    EXISTING,
    ColumnSpec(
        "opening_cost",
        "Opening cost",
        "amount",
        "Paid once if this place opens and is not Existing. See Write-off years.",
        "cost to open",
        "money",
        default=0.0,
        once=True,
    ),
    ColumnSpec(
        "closing_cost",
        "Closing cost",
        "amount",
        "Paid once if this place is Existing and closes. See Write-off years.",
        "closure cost, cost to close",
        "money",
        default=0.0,
        once=True,
    ),
)
# Suppliers and centers have a column Opening cost of their own.
SITE_FIXED_COST = replace(FIXED_COST, synonyms="fixed, setup cost")
PRODUCT = ColumnSpec(
    "product",
    "Product",
    "text",
    "The product that this row is about. In Lanes, empty means every product.",
    "commodity, item, sku, good",
)
PERIOD = ColumnSpec(
    "period",
    "Period",
    "text",
    "Such as 1, Jan or a date. Empty: the row holds in every period.",
    "time period, planning period",
    is_common_word=True,
)
VEHICLE = ColumnSpec(
    "vehicle",
    "Vehicle",
    "text",
    "A name from Vehicles, or empty.",
    "vehicle type, mode, transport mode",
)
EMISSIONS = ColumnSpec(
    "emissions",
    "Emissions",
    "amount",
    "Emitted for each unit here, such as kg of CO2. Empty: none.",
    "emission, co2, co₂, co2e",
    "amount per unit",
    default=0.0,
    by_product=True,
    needed_by=("emissions_price", "max_emissions"),
)
COORDINATES = (
    _degrees("Latitude", "Degrees north, such as 52.37; south is negative.", "lat", 90),
    _degrees("Longitude", "Degrees east, such as 4.90; west is negative.", "lon, long, lng", 180),
    _axis("X", "Across, on a plane, in the Distance unit: instead of Longitude.", "easting"),
    _axis("Y", "Up, on a plane, in the Distance unit: instead of Latitude.", "northing"),
)
