"""Reading a year of shipments: summing its lines, looking up its towns and pricing its lanes."""

import csv
import math
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from pathlib import Path

import numpy as np
import xlsxwriter

import transcenter as tc
from benchmarks.options import Options
from benchmarks.tables import Row, duration, megabytes
from benchmarks.timing import timed_apart
from transcenter.towns.gazetteer import towns_of

# Lines and towns.
SIZES = ((15_000, 500), (125_000, 1_250), (250_000, 2_500), (500_000, 5_000))
PRODUCTS = {"Water": 28, "Soda": 21, "Juice": 34, "Syrup": 52}
SUPPLIERS, CENTERS, EXISTING = 4, 30, 6
Tables = dict[str, Iterable[Sequence[object]]]


def rows(options: Options) -> Iterator[Row]:
    """Also checks that every town became a consumer, and that the demand is the lines' sum."""
    for lines, towns in options.cases(SIZES):
        row = {"Lines": f"{lines:,}", "Towns": f"{towns:,}"}
        for form, write in (("CSV", write_folder), ("xlsx", write_workbook)):
            with tempfile.TemporaryDirectory() as folder:
                tables, demand = study(lines, towns)
                run = timed_apart(partial(_read, write(Path(folder), tables)))
            if run.result[0] != towns or not math.isclose(run.result[1], demand):
                raise RuntimeError(f"{towns} towns and {demand} cases were read as {run.result}.")
            row |= {form: duration(run.seconds), f"Memory, {form}": megabytes(run.peak_bytes)}
        yield row


def _read(path: Path) -> tuple[int, float]:
    consumers = tc.read(path).consumers
    return len(consumers), float(consumers.demand.sum())


def study(lines: int, towns: int) -> tuple[Tables, float]:
    """Return the tables of a study of the largest towns of the United States, and its demand."""
    random = np.random.default_rng(1)
    largest = sorted(towns_of("US").within([]), key=lambda town: -town.population)
    named = ((town.name, town.region.state.code.upper()) for town in largest if town.region)
    addresses = list(dict.fromkeys(named))[:towns]
    centers = [(f"{city} DC", city, state) for city, state in addresses[:CENTERS]]

    # An order has three lines on average. The first orders reach every town once.
    orders = np.sort(
        np.r_[np.arange(lines // 3), random.integers(0, lines // 3, lines - lines // 3)]
    )
    town = np.where(orders < towns, orders, random.integers(0, towns, lines // 3)[orders])
    days = np.datetime64("2026-01-01") + orders * 365 // (lines // 3)
    quantities = random.integers(1, 400, lines)
    history = zip(
        (f"SO{order}" for order in orders.tolist()),
        days.astype(str).tolist(),
        (centers[i % EXISTING][0] for i in town.tolist()),
        (addresses[i][0] for i in town.tolist()),
        (addresses[i][1] for i in town.tolist()),
        random.choice(list(PRODUCTS), lines).tolist(),
        quantities.tolist(),
        (quantities * random.uniform(1, 4, lines)).round(2).tolist(),
        strict=True,
    )
    header = "Order", "Date", "From", "City", "State", "Product", "Quantity", "Freight paid"
    plants = [(f"{city} plant", city, state) for city, state in addresses[-SUPPLIERS:]]
    tables: Tables = {
        "Shipment history": [header, *history],
        "Suppliers": [
            ("Name", "City", "State", "Product", "Supply"),
            *((*plant, product, "unlimited") for plant in plants for product in PRODUCTS),
        ],
        "Centers": [
            ("Name", "City", "State", "Fixed cost"),
            *((*center, 250_000) for center in centers),
        ],
        "Products": [("Name", "lb"), *PRODUCTS.items()],
        "Rates": _rates(),
        "Settings": [("Setting", "Value"), ("Distance unit", "miles")],
    }
    return tables, float(quantities.sum())


def _rates() -> list[Sequence[object]]:
    """Return a truckload rate inbound, and outbound a tariff of 5 distances and 3 weights."""
    bands = (
        ("centers", "consumers", None, 80, None, miles, pounds, round(miles**0.5 * rate, 4))
        for miles in (200, 500, 1_000, 2_000, 9_000)
        for pounds, rate in ((1_000, 0.008), (5_000, 0.005), (1_000_000, 0.003))
    )
    charges = "Charge per distance", "Minimum charge", "Shipment size (lb)"
    return [
        ("From", "To", *charges, "Up to distance", "Up to size (lb)", "Cost per lb"),
        ("suppliers", "centers", 2.5, 600, 44_000),
        *bands,
    ]


def write_folder(folder: Path, tables: Tables) -> Path:
    for name, table in tables.items():
        with (folder / f"{name}.csv").open("w", encoding="utf-8", newline="") as file:
            csv.writer(file).writerows(table)
    return folder


def write_workbook(folder: Path, tables: Tables) -> Path:
    path = folder / "study.xlsx"
    with xlsxwriter.Workbook(path) as book:
        for name, table in tables.items():
            sheet = book.add_worksheet(name)
            for row, cells in enumerate(table):
                sheet.write_row(row, 0, cells)
    return path
