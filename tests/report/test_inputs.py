"""Inputs written with the results read back as the same problem."""

import itertools
import random
from dataclasses import replace

import numpy as np
import pytest

from tests.workbooks import PAPER, TEXTBOOK, facts, read
from transcenter import Network
from transcenter.files.load import load
from transcenter.files.write import write_workbook
from transcenter.reading import Reading, read_workbook
from transcenter.report.inputs import input_pages, lanes, rows
from transcenter.report.pages import Matrix

NAMES = [
    "Total",
    "NA",
    "007",
    "7",
    "A-1",
    "A 1",
    "=1+1",
    "x",
    "Київ",
    "Hub",
    "Name",
    "To",
    "From",
    "Cost",
    "1,234",
    "<=",
    "inf",
    "Supply",
    "x (center)",
    "A & <b>",
    "10%",
    "Sum",
]
SETTINGS = {
    "method": "network",
    "allow_shortage": True,
    "cost_spread": 0.125,
    "demand_spread": 12.5,
    "confidence": 0.9,
    "max_open_centers": 2,
    "no_lane_from": 8.5,
    "time_limit": 1.234,
}


def again(reading, tmp_path):
    write_workbook(tmp_path / "out.xlsx", input_pages(reading))
    return read_workbook(load(tmp_path / "out.xlsx"))


def random_tables(seed):
    """Tables with every feature, where each lane's ends state their role."""
    dice = random.Random(seed)
    names = {
        role: dice.sample(NAMES, dice.randint(1, 4)) for role in ("supplier", "center", "consumer")
    }
    products = dice.choice([[""], [""], ["nuts", "Total"]])
    settings = {key: value for key, value in SETTINGS.items() if dice.random() < 0.3}
    located = dice.random() < 0.3
    if located:
        settings["rate_per_distance"] = dice.choice([(0.001,), (0.001, 0.002)])
        settings.pop("no_lane_from", None)

    def some(*values):
        return dice.choice([None, None, *values])

    def place(role, name):
        point = [dice.randint(-9, 9), dice.randint(-9, 9)] if located else [None, None]
        return [f"{name} ({role})" if name in ("Total", "Sum") else name, *point]

    start = ["Name", "Latitude", "Longitude"]
    sheets = {
        "Suppliers": [[*start, "Product", "Supply", "Unit cost", "Fixed cost", "Open"]],
        "Centers": [[*start, "Min", "Max", "Throughput", "Handling cost", "Fixed cost", "Open"]],
        "Consumers": [[*start, "Product", "Demand", "Shortage cost", "Demand SD"]],
        "Lanes": [
            [
                "From",
                "To",
                "Product",
                "Vehicle",
                "Cost",
                "Min",
                "Max",
                "Cost SD",
                "Cost low",
                "Cost high",
            ]
        ],
        "Vehicles": [["Name", "Max"], ["rail", some(5)]],
        "Current plan": [["From", "To", "Quantity"], ["007", "=1+1", 2.5]],
        "Scenarios": [
            ["Scenario", "What", "Value", "Percent"],
            ["1", "cost", 0.2],
            ["2", "demand", None, "0.5%"],
            ["2", "supply", "inf"],
        ],
    }
    for name in names["supplier"]:
        own, fixed = place("supplier", name), [some(9), some("yes", "no")]
        sheets["Suppliers"] += [
            [*own, each, dice.choice([0, 7.5, "inf"]), some(-1, 2), *fixed] for each in products
        ]
    for name in names["center"]:
        figures = [some(1), some(6), some(3), some(0.5), some(9), some("yes")]
        sheets["Centers"].append(place("center", name) + figures)
    for name in names["consumer"]:
        own = place("consumer", name)
        sheets["Consumers"] += [
            [*own, each, dice.randint(0, 9), some(0, 40), some(0, 2)] for each in products
        ]
    label = {role: [f"{name} ({role}) ({role})" for name in each] for role, each in names.items()}
    for at, (start, end) in enumerate(itertools.product(label, label)):
        form = dice.choice(["matrix", "list", None, None]) if at != 2 else "matrix"
        if form == "matrix" and at in (1, 2, 4, 5, 8):
            body = [
                [a, *(None if a == b else dice.choice([None, 0, 1 / 3, 5, 9]) for b in label[end])]
                for a in label[start]
            ]
            body[0][1] = 1 if at == 2 else body[0][1]
            sheets[f"Costs {at}"] = [[None, *label[end]], *body]
        for a, b in itertools.product(label[start], label[end]):
            if form and a != b and dice.random() < 0.5:
                product, vehicle = dice.choice(products), some("rail")
                cost = 4 if form == "list" or product or vehicle else None
                more = [some(1), some(3), some(1), some(2), some(7)] if cost else [None, 3]
                sheets["Lanes"].append([a, b, product, vehicle, cost, *more])
    return sheets, settings


@pytest.mark.parametrize("seed", range(50))
def test_any_problem_reads_back_the_same(seed, tmp_path):
    sheets, settings = random_tables(seed)
    first = read(sheets, settings=settings)
    network = first.require_network()
    # With no cells, the tables are rebuilt. Every third case takes the smaller kind of copy.
    second = again(replace(first, cells=None) if seed % 3 else first, tmp_path)
    assert _rounded(facts(second.require_network())) == _rounded(facts(network))
    assert second.network.names == network.names
    assert [(c.scenario, c.value, c.percent) for c in second.scenarios] == [
        ("1", 0.2, None),
        ("2", None, 0.5),
        ("2", np.inf, None),
    ]
    assert [(s.origin, s.destination, s.quantity) for s in second.current_plan] == [
        ("007", "=1+1", 2.5)
    ]


def random_study(seed):
    """Tables with periods, stock, sizes, loads and distances, each row for all periods or one."""
    dice = random.Random(seed)
    periods = dice.choice([[], ["Peak", "x", "007"], [1, 2], ["Dec", "Jan", "Feb"]])
    products = dice.choice([[None], ["nuts", "bolts"]])
    names = {"Suppliers": ["Hull", "P"], "Centers": ["Hull", "X"], "Consumers": ["Y", "X"]}
    label = {table: [f"{n} ({table[:-1].lower()})" for n in names[table]] for table in names}
    tables = {table: [] for table in (*names, "Lanes", "Sizes")}

    def add(table, keys, usual, once=None, **choices):
        for period in [None, *(period for period in periods if dice.random() < 0.3)]:
            figures = {k.replace("_", " "): dice.choice([None, *v]) for k, v in choices.items()}
            row = {**keys, "Period": period, **figures}
            tables[table].append(row if period else row | usual | (once or {}))

    is_plane = dice.random() < 0.4
    stock = {"Initial stock": 3, "Final stock": 1}
    for table, quantity in (("Suppliers", "Supply"), ("Centers", "Max"), ("Consumers", "Demand")):
        for name in names[table]:
            point = {"X": dice.randint(0, 9), "Y": dice.randint(0, 9)} if is_plane else {}
            first = {"Name": name, **point, "Max stock": dice.choice([None, 8])}
            if table == "Centers":
                add(table, first, {"Capacity cost": 2}, Max=[5, 7], Holding_cost=[1, 2])
            for product in products if table != "Centers" or products[0] else ():
                keys, once = {**first, "Product": product}, dice.choice([None, stock])
                own = {} if table == "Centers" else {quantity: [0, 4]}
                add(table, keys, dict.fromkeys(own, 6), once, Holding_cost=[0, 3], **own)
    settings = {"service_distance": 5.0, "service_share": dice.choice([0.5, 87.0])}
    sheets = {"Periods": [["Name"], *([period] for period in periods)] if periods else None}
    for i, (starts, ends) in enumerate(itertools.pairwise(label.values())):
        form = dice.choice(["Costs", "Distances", "list", *["computed"] * is_plane])
        for noun in {form, dice.choice([form, "Distances"])} & {"Costs", "Distances"}:
            body = ([start, *(dice.randint(1, 9) for _ in ends)] for start in starts)
            sheets[f"{noun} {i}"] = [[None, *ends], *body]
        if form in ("Distances", "computed"):
            settings["rate_per_distance"] = (0.5,)
        for start, end, product in itertools.product(
            starts, ends, dict.fromkeys([None, *products])
        ):
            keys = {"From": start, "To": end, "Product": product}
            usual = {"Cost": dice.choice([3, 3, None]) if form == "list" else None}
            once = dice.choice([{}, {"Fixed cost": 7}, {"Load size": 2, "Load cost": 5}])
            once = once if form != "list" or usual["Cost"] else {}
            costs = ["-"] if form in ("Distances", "computed") else ["-", 1, 2]
            add("Lanes", keys, usual, once, Cost=costs, Max=[4, 5], Lead_time=[0, 1])
    tables["Lanes"].append({"From": "P", "To": "Y", "Cost": 9, "Vehicle": "van", "Distance": 4})
    for place in dice.sample([*label["Suppliers"], *label["Centers"]], 2):
        tables["Sizes"].append({"Place": place, "Size": 1, "Max": 5, "Min": 0, "Fixed cost": 0})
        tables["Sizes"].append({"Place": place, "Size": "big", "Max": "inf", "Handling cost": -1})
    for table, own_rows in tables.items():
        headers = [*dict.fromkeys(key for row in own_rows for key in row)]
        sheets[table] = [headers, *([row.get(key) for key in headers] for row in own_rows)]
    return sheets | {
        "Vehicles": "Name|Load size|Load cost\nvan|3|4",
        "Scenarios": "Scenario|What|Percent|Probability\nUp|demand|5|25%\nAs now|||0.5",
        "Current plan": [["From", "To", "Quantity", "Period"], ["P", "Y", 1, *periods[-1:]]],
    }, settings


@pytest.mark.parametrize("seed", range(24))
def test_any_study_reads_back_the_same(seed, tmp_path):
    sheets, settings = random_study(seed)
    first = read(sheets, settings=settings)
    network = first.require_network()
    # With no cells, the tables are rebuilt. Every third case takes the smaller kind of copy.
    second = again(replace(first, cells=None) if seed % 3 else first, tmp_path)
    assert _rounded(facts(second.require_network())) == _rounded(facts(network))
    assert [(c.what, c.probability) for c in second.scenarios] == [("demand", 0.25), ("", 0.5)]
    assert second.current_plan[0].period == network.periods[-1].period


def _rounded(value):
    """A workbook keeps 16 digits."""
    if isinstance(value, dict):
        return {key: _rounded(each) for key, each in value.items()}
    if isinstance(value, tuple):
        return tuple(map(_rounded, value))
    return round(value, 12) if isinstance(value, float) else value


def test_an_own_sheet_is_written_as_tables_with_matrices():
    pages = input_pages(read(TEXTBOOK))
    assert [page.name for page in pages] == [
        "Suppliers",
        "Centers",
        "Consumers",
        "Costs in",
        "Costs out",
    ]
    assert [isinstance(page.blocks[0], Matrix) for page in pages] == [False] * 3 + [True] * 2
    assert all(page.is_input for page in pages)


@pytest.mark.parametrize("sizes", [(2, 3, 7), (6, 7, 6, 7)])
def test_a_leg_too_wide_for_a_sheet_is_turned_or_split(sizes, tmp_path, monkeypatch):
    monkeypatch.setattr(lanes, "_MOST_COLUMNS", 4)
    costs = [np.arange(a * b).reshape(a, b) for a, b in itertools.pairwise(sizes)]
    reading = Reading(Network.layered([9] * sizes[0], [1] * sizes[-1], costs))
    blocks = [page.blocks[0] for page in input_pages(reading)]
    assert max(len(each.column_names) for each in blocks if isinstance(each, Matrix)) <= 4
    assert facts(again(reading, tmp_path).network) == facts(reading.network)


def test_lanes_too_many_for_a_sheet_continue_on_another(tmp_path, monkeypatch):
    monkeypatch.setattr(rows, "SHEET_ROWS", 4)
    listed = "\n".join(f"{a}|{b}|1" for a, b in itertools.permutations(["K1", "K2", "K3"], 2))
    reading = read({**PAPER, "Lanes": f"From|To|Cost\n{listed}"})
    reading = replace(reading, cells=None)
    assert [page.name for page in input_pages(reading)][-2:] == ["Lanes", "Lanes 2"]
    assert facts(again(reading, tmp_path).network) == facts(reading.network)
