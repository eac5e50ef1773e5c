"""Invented studies for the web page."""

import numpy as np

import transcenter as tc

PAPER_COSTS = [[[3, 6, 4], [5, 3, 8]], [[6, 4, 5], [2, 7, 6], [6, 5, 2]]]


def paper():
    return tc.Network.layered([20, 30], [16, 24, 10], PAPER_COSTS)


def depots(name=str, **more):
    """On a plane, where a unit costs 1 for each unit of distance. `name` disguises the names.

    Today all goes through West: 50 × 30 to get there, 20 × 40 to Ash and 30 × 80 to Birch, and 10
    for West itself, which makes 4,710. The plan serves Birch from East, for 30 × (30 + 20) and 20,
    and so costs 600 + 800 + 10 + 1,500 + 20 = 2,930.
    """
    mill, west, east, far, ash, birch = map(name, ("Mill", "West", "East", "Far", "Ash", "Bírch"))
    tables = {
        "suppliers": {"Name": [mill], "Supply": [100], "X": [0], "Y": [0]},
        "centers": {
            "Name": [west, east, far],
            "Fixed cost": [10, 20, 900],
            "X": [-30, 30, 20],
            "Y": [0, 0, 60],
        },
        "consumers": {"Name": [ash, birch], "Demand": [20, 30], "X": [-30, 50], "Y": [40, 0]},
        "current_plan": {
            "From": [mill, west, west],
            "To": [west, ash, birch],
            "Quantity": [50, 20, 30],
        },
    }
    return tc.from_tables(**tables | more, rate_per_distance=1)


def nationwide(consumers, products=3, **more):
    """Consumers all over the United States, each of which takes every product."""
    random = np.random.default_rng(1)
    goods = [f"Product {i + 1}" for i in range(products)]

    def places(noun, count, **columns):
        latitude, longitude = random.uniform((30, -120), (47, -75), (count, 2)).round(3).T
        table = {
            "Name": np.repeat([f"{noun} number {i + 1}" for i in range(count)], products).tolist(),
            "Product": goods * count,
            "Latitude": latitude.repeat(products),
            "Longitude": longitude.repeat(products),
        }
        return table | columns

    centers = {key: values[::products] for key, values in places("Center", 8).items()}
    del centers["Product"]
    demand = random.uniform(1, 900, consumers * products).round(1)
    return tc.from_tables(
        suppliers=places("Plant", 3, Supply=[200 * consumers] * 3 * products),
        centers=centers,
        consumers=places("Customer", consumers, Demand=demand),
        rate_per_distance=(0.03, 0.11),
        solver="highs",
        **more,
    )
