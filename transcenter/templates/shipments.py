"""The example of a whole study from a year of shipments. The towns are real; the rest is not."""

import datetime
import zlib

from transcenter.reading.read_cells import HISTORY_SHEET
from transcenter.templates import geography
from transcenter.templates.content import Content, Entry, InputTable

_COUNTRIES = {
    "AT": ("Vienna",),
    "BE": ("Brussels",),
    "CH": ("Zürich",),
    "CZ": ("Prague",),
    "DE": ("Berlin", "Cologne", "Frankfurt am Main", "Hamburg", "Munich", "Stuttgart"),
    "DK": ("Copenhagen",),
    "ES": ("Barcelona", "Bilbao", "Madrid", "Valencia"),
    "FR": ("Bordeaux", "Marseille", "Nantes", "Paris", "Toulouse"),
    "HR": ("Zagreb",),
    "HU": ("Budapest",),
    "IT": ("Florence", "Milan", "Rome", "Turin"),
    "NL": ("Amsterdam",),
    "PL": ("Gdańsk", "Kraków", "Warsaw"),
    "SI": ("Ljubljana",),
    "SK": ("Bratislava",),
}
_TODAYS_CENTERS = ("Venlo DC", "Orléans DC", "Verona DC")
# The kg in a case, and the cases in a pallet.
_PRODUCTS = {"Dry food": (12, 60), "Cans": (9.6, 80)}
# The cost of one kg by the longest distance, for shipments of up to 1 t, up to 5 t, and more.
_BANDS = {
    200: (0.11, 0.07, 0.045),
    500: (0.17, 0.11, 0.075),
    1000: (0.26, 0.18, 0.125),
    3000: (0.4, 0.29, 0.21),
}
_SIZES = (1000, 5000, None)
_MINIMUM_CHARGE = 60
# A town orders once a year for each so many of its monthly pallets in the other templates.
_PALLETS_FOR_AN_ORDER = 20


def from_shipments() -> Content:
    """Return a pet food maker's year."""
    return Content(
        "An invented maker of pet food has 2 plants and 3 centers, and a year of shipments to 32 "
        "towns. Which centers should it keep, close or open, what would that save, and how soon "
        "does the move pay for itself?",
        [_history(), _suppliers(), _centers(), _products(), _rates(), _scenarios()],
        [
            f"Paste your own lines over {HISTORY_SHEET}. Their towns become the consumers, and "
            "are placed on the map without a network connection. In the US, give each a State.",
            "If you have no tariff, delete the rows of Rates for deliveries. A rate is then fitted "
            "to Freight paid.",
            "State the Fixed costs, Supply and Max for the same year as the shipments.",
        ],
        {
            "distance_unit": "km",
            "road_factor": geography.ROAD_FACTOR,
            "single_sourcing": "yes",
            "write_off_years": 5,
        },
    )


def _history() -> InputTable:
    orders = [
        (_draw(365, "day", town, number), town, country, number)
        for country, towns in _COUNTRIES.items()
        for town in towns
        for number in range(geography.demand(_market(town)) // _PALLETS_FOR_AN_ORDER)
    ]
    rows: list[tuple[Entry, ...]] = []
    for position, (day, town, country, number) in enumerate(sorted(orders)):
        date = datetime.date(2025, 1, 1) + datetime.timedelta(days=day)
        center = min(_TODAYS_CENTERS, key=lambda site: geography.road_km(site, _market(town)))
        cases = {name: 15 * _draw(9, name, town, number) ** 2 for name in _PRODUCTS}
        cases = {name: quantity for name, quantity in cases.items() if quantity} or {"Cans": 20}
        weight = sum(quantity * _PRODUCTS[name][0] for name, quantity in cases.items())
        # Invoices differ from the tariff, by fuel surcharges and rebates.
        paid = _tariff(weight, geography.road_km(center, _market(town)))
        paid *= 0.93 + _draw(19, "paid", town, number) / 100
        for name, quantity in cases.items():
            share = round(paid * quantity * _PRODUCTS[name][0] / weight, 2)
            rows.append(
                (f"SO-{1001 + position}", date, center, town, country, name, quantity, share)
            )
    headers = ("Order", "Date", "From", "City", "Country", "Product", "Quantity (cases)")
    return InputTable(HISTORY_SHEET, (*headers, "Freight paid (€)"), rows)


def _market(town: str) -> str:
    """Return the name under which `geography` knows a town."""
    return town.removesuffix(" am Main")


def _draw(choices: int, *keys: object) -> int:
    """Return a number below `choices` that looks random, and is the same on every run."""
    return zlib.crc32(" ".join(map(str, keys)).encode()) % choices


def _tariff(weight: float, distance: float) -> float:
    costs = next(costs for longest, costs in _BANDS.items() if distance <= longest)
    cost = next(c for size, c in zip(_SIZES, costs, strict=True) if size is None or weight <= size)
    return max(_MINIMUM_CHARGE, weight * cost)


def _suppliers() -> InputTable:
    return InputTable(
        "Suppliers",
        ("Name", "City", "Country", "Product", "Supply (cases)", "Unit cost (€)"),
        [
            ("Lille plant", "Lille", "FR", "Dry food", 110_000, 4.1),
            ("Lille plant", "Lille", "FR", "Cans", 90_000, 5.2),
            ("Parma plant", "Parma", "IT", "Dry food", 70_000, 4.3),
            ("Parma plant", "Parma", "IT", "Cans", 90_000, 5.0),
        ],
    )


def _centers() -> InputTable:
    headers = (
        *("Name", "City", "Country", "Existing", "Fixed cost (€)", "Handling cost (€)"),
        *("Max (pallets)", "Opening cost (€)", "Closing cost (€)"),
    )
    return InputTable(
        "Centers",
        headers,
        [
            ("Venlo DC", "Venlo", "NL", "yes", 30_000, 0.3, 1800, None, 25_000),
            ("Orléans DC", "Orléans", "FR", "yes", 38_000, 0.34, 1500, None, 25_000),
            ("Verona DC", "Verona", "IT", "yes", 26_000, 0.28, 1600, None, 25_000),
            ("Zaragoza DC", "Zaragoza", "ES", "no", 14_000, 0.22, 1000, 30_000, None),
            ("Brno DC", "Brno", "CZ", "no", 12_000, 0.18, 1200, 30_000, None),
            ("Łódź DC", "Łódź", "PL", "no", 11_000, 0.17, 1200, 30_000, None),
            ("Leipzig DC", "Leipzig", "DE", "no", 22_000, 0.27, 1400, 40_000, None),
            ("Lyon DC", "Lyon", "FR", "no", 25_000, 0.31, 1400, 40_000, None),
        ],
    )


def _products() -> InputTable:
    rows = [(name, *figures) for name, figures in _PRODUCTS.items()]
    return InputTable("Products", ("Name", "kg", "Cases per pallet"), rows)


def _rates() -> InputTable:
    headers = (
        *("From", "To", "Up to distance (km)", "Up to size (kg)", "Cost (€ per kg)"),
        *("Charge per distance (€ per km)", "Minimum charge (€)", "Shipment size (kg)"),
    )
    rows: list[tuple[Entry, ...]] = [("suppliers", "centers", None, None, None, 1.35, 400, 22_000)]
    for longest, costs in _BANDS.items():
        for size, cost in zip(_SIZES, costs, strict=True):
            rows.append(("centers", "consumers", longest, size, cost, None, _MINIMUM_CHARGE, None))
    return InputTable("Rates", headers, rows)


def _scenarios() -> InputTable:
    return InputTable(
        "Scenarios",
        ("Scenario", "What", "Where", "Value", "Percent"),
        [
            ("Today's sites", "sites", None, "today", None),
            ("Growth", "demand", None, None, 15),
            ("Growth", "sites", None, "recommended", None),
            ("Dearer deliveries", "rates", "centers to consumers", None, 20),
        ],
    )
