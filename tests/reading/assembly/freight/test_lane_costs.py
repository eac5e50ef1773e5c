"""The cost of every lane under random tariffs, against a plain loop over its shipments."""

import itertools
import math
import random

import pytest

from tests.workbooks import lanes_of, read

WEIGHTS = {"Water": 28.0, "Soda": 10.5}
SUPPLIERS, CENTERS, CONSUMERS = ["P1", "P2"], ["K1", "K2", "K3"], ["A", "B", "C", "D"]
WEST = {"P1", "K1", "K2", "A", "B"}
HEADERS = [
    *("From", "To", "Up to distance", "Up to size (lb)", "Charge", "Charge per distance"),
    *("Cost per lb", "Rate per distance (per lb)", "Minimum charge", "Shipment size (lb)"),
]


def random_rates(rng):
    """Rows of which no two are equally tight, so that there is always one answer."""
    rows = {}
    for starts, ends, tiers in (
        (SUPPLIERS, CENTERS, ("suppliers", "centers")),
        (CENTERS, CONSUMERS, ("centers", "consumers")),
    ):
        rows[tiers] = [*tiers, 60, None, 5, 1, None, None, 40, 900]
        for _ in range(7):
            words = [
                rng.choice([rng.choice(names), "West", tier, None])
                for names, tier in zip((starts, ends), tiers, strict=True)
            ]
            bands = [rng.choice([None, 30, 50, 90]), rng.choice([None, 280, 700, 2000])]
            prices = [rng.choice([None, rng.uniform(0, top)]) for top in (50, 2, 0.2, 0.004, 150)]
            prices[2] = prices[2] or 0
            row = [*words, *bands, *prices, rng.choice([280, 1500, 5000])]
            rows.setdefault(tightness(row), row)
    return list({tightness(row): row for row in rows.values()}.values())


def tightness(row):
    ranks = [{"West": 1, None: 3}.get(w, 2 if str(w).islower() else 0) for w in row[:2]]
    return *sorted(ranks), row[2] or math.inf, row[3] or math.inf


def matches(word, place):
    members = {"suppliers": SUPPLIERS, "centers": CENTERS, "consumers": CONSUMERS, "West": WEST}
    return word is None or place in members.get(word, [word])


def cost_per_lb(rates, start, end, distance, sizes):
    rows = [
        row
        for row in sorted(rates, key=tightness)
        if matches(row[0], start) and matches(row[1], end) and distance <= (row[2] or math.inf)
    ]
    if not rows:
        return None
    sizes, total = sizes or [rows[0][9]], 0
    for size in sizes:
        row = next((row for row in rows if size <= (row[3] or math.inf)), None)
        if row is None:
            return None
        charge, per_distance, cost, rate, minimum = (price or 0 for price in row[4:9])
        total += max(minimum, charge + per_distance * distance + size * (cost + rate * distance))
    return total / sum(sizes)


@pytest.mark.parametrize("seed", range(12))
def test_each_lane_costs_what_its_shipments_do(seed):
    rng = random.Random(seed)
    points = {n: (rng.randrange(70), rng.randrange(70)) for n in SUPPLIERS + CENTERS + CONSUMERS}
    rates = random_rates(rng)
    # D has no shipments. Ten cases of Water lie just on the edge of a band.
    lines = [
        [f"O{rng.randrange(8)}", rng.choice("ABC"), rng.choice([*WEIGHTS]), rng.choice([1, 10, 60])]
        for _ in range(25)
    ]

    def places(names, *more):
        return [[name, *points[name], "West" * (name in WEST) or None, *more] for name in names]

    headers = ["Name", "X", "Y", "Group"]
    network = read(
        {
            "Suppliers": [
                [*headers, "Product", "Supply"],
                *(row for product in WEIGHTS for row in places(SUPPLIERS, product, 9999)),
            ],
            "Centers": [headers, *places(CENTERS)],
            "Consumers": [
                [*headers, "Product", "Demand"],
                *(row for product in WEIGHTS for row in places(CONSUMERS, product, 50)),
            ],
            "Products": [["Name", "lb"], *map(list, WEIGHTS.items())],
            "History": [["Order", "To", "Product", "Quantity"], *lines],
            "Rates": [HEADERS, *rates],
        }
    ).require_network()

    orders = {place: {} for place in CENTERS + CONSUMERS}
    for order, place, product, cases in lines:
        orders[place][order] = orders[place].get(order, 0) + cases * WEIGHTS[product]
    pairs = [*itertools.product(SUPPLIERS, CENTERS), *itertools.product(CENTERS, CONSUMERS)]
    expected = {
        (a, b): cost_per_lb(rates, a, b, math.dist(points[a], points[b]), [*orders[b].values()])
        for a, b in pairs
    }
    for product in network.products:
        weight = WEIGHTS[product.name]
        own = {lane: cost * weight for lane, cost in expected.items() if cost is not None}
        assert lanes_of(network, product.legs) == pytest.approx(own, rel=1e-12)
