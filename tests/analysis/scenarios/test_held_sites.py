"""Scenarios that hold the sites, and that change the rates of a leg."""

from itertools import product

import numpy as np
import pytest
from scipy.optimize import linprog

from tests.workbooks import read
from transcenter.tasks import check, scenarios

INBOUND = np.array([1.0, 3.0, 2.0])
OUTBOUND = np.array([[1, 9, 9, 7], [8, 1, 2, 9], [6, 5, 4, 1]], dtype=float)
DEMAND = np.array([10.0, 12.0, 8.0, 9.0])
# For each center, the Max and the Fixed cost of each size. K3 has no choice.
SIZES = [[(15, 20), (60, 70)], [(20, 30), (60, 45)], [(60, 75)]]
STUDY = {
    "Suppliers": "Name|Supply\nMill|200",
    "Centers": "Name|Existing|Max|Fixed cost\nK1|yes||\nK2|no||\nK3|yes|60|75",
    "Consumers": "Name|Demand\nA|10\nB|12\nC|8\nD|9",
    "Sizes": "Place|Size|Max|Fixed cost\n"
    "K1|small|15|20\nK1|large|60|70\nK2|small|20|30\nK2|large|60|45",
    "Costs in": "|K1|K2|K3\nMill|1|3|2",
    "Costs out": "|A|B|C|D\nK1|1|9|9|7\nK2|8|1|2|9\nK3|6|5|4|1",
    "Settings": "Setting|Value\nSolver|highs",
}
EVERY_DESIGN = list(product(*([None, *range(len(own))] for own in SIZES)))


def cost_of(design, demand=DEMAND, inbound=INBOUND, outbound=OUTBOUND):
    """The cost of a design, which has None or the number of a size for each center, by SciPy."""
    taken = [(0, 0) if size is None else own[size] for own, size in zip(SIZES, design, strict=True)]
    limits, fixed = zip(*taken, strict=True)
    costs = (inbound[:, None] + outbound).ravel()
    found = linprog(costs, np.kron(np.eye(3), np.ones(4)), limits, np.tile(np.eye(4), 3), demand)
    return found.fun + sum(fixed) if found.success else np.inf


def reading_of(rows, **sheets):
    return read(STUDY | sheets | {"Scenarios": f"Scenario|What|Where|Value|Percent\n{rows}"})


def results(rows, **sheets):
    return scenarios.run(reading_of(rows, **sheets)).json()["scenarios"]


def test_the_recommended_sites_and_sizes_are_held():
    best = min(EVERY_DESIGN, key=cost_of)
    held_cost = cost_of(best, 2 * DEMAND)
    free_cost = min(cost_of(design, 2 * DEMAND) for design in EVERY_DESIGN)
    same_sites = [d for d in EVERY_DESIGN if [s is None for s in d] == [s is None for s in best]]
    assert free_cost <= min(cost_of(design, 2 * DEMAND) for design in same_sites) < held_cost
    base, free, held = results("Free|demand|||100\nHeld|demand|||100\nHeld|sites||recommended")
    assert base["total_cost"] == pytest.approx(cost_of(best))
    assert [free["total_cost"], held["total_cost"]] == pytest.approx([free_cost, held_cost])
    assert held["changes"] == ["hold the recommended sites", "demand of all consumers +100%"]
    assert sum(held["costs"].values()) == pytest.approx(held_cost)


@pytest.mark.parametrize(
    "row",
    ["sites||today", "hold|today's sites", "Keep existing sites", "keep|centers|current"],
)
def test_todays_sites_are_held_whatever_their_count(row):
    settings = "Setting|Value\nSolver|highs\nMax open centers|1"
    _, held = results(f"As is|{row}", Settings=settings)
    assert held["total_cost"] == pytest.approx(min(cost_of((size, None, 0)) for size in (0, 1)))


def test_a_current_plan_tells_todays_sites_and_sizes():
    plan = "From|To|Quantity\nK1|A|10\nK1|B|12\nK3|C|8\nK3|D|9"
    centers = "Name|Max|Fixed cost\nK1||\nK2||\nK3|60|75"
    _, held = results("As is|sites||today", **{"Current plan": plan, "Centers": centers})
    assert held["total_cost"] == pytest.approx(cost_of((1, None, 0)))


def test_other_rows_open_and_close_on_top_of_the_held_sites():
    _, held = results("Swap|open|K2\nSwap|sites||today\nSwap|close|K1")
    assert held["total_cost"] == pytest.approx(min(cost_of((None, size, 0)) for size in (0, 1)))


def test_without_a_plan_for_the_base_no_sites_are_recommended():
    rows = "More|supply|Mill|200\nMore|sites||recommended"
    _, held = results(rows, Suppliers="Name|Supply\nMill|5")
    assert held["message"] == "The unchanged case has no plan, so no sites are recommended."


@pytest.mark.parametrize(
    ("rows", "fault"),
    [
        ("A|sites||tomorrow", "D2: To hold the sites, write recommended or today"),
        ("A|keep|K1", "D2: To hold the sites"),
        ("A|sites|today|3", "D2: To hold the sites"),
        ("A|sites|today\nA|sites|base", "B3: A already has a row that holds the sites"),
        ("A|sites||today", "B2: Today's sites are not known."),
        ("A|rates|outbound|3", "D2: Rates change by a Percent."),
    ],
)
def test_a_row_at_fault_is_named(rows, fault):
    reading = reading_of(rows, Centers="Name|Fixed cost\nK1|\nK2|\nK3|75")
    assert fault in check.run(reading).message


@pytest.mark.parametrize(
    ("row", "inbound", "outbound"),
    [
        ("rates|leg 2", 1, 1.5),
        ("freight|centers to consumers", 1, 1.5),
        ("rate|Outbound", 1, 1.5),
        ("inbound freight|", 1.5, 1),
        ("cost|inbound leg", 1.5, 1),
        ("freight rates|", 1.5, 1.5),
    ],
)
def test_the_rates_of_a_leg_change(row, inbound, outbound):
    best = min(EVERY_DESIGN, key=cost_of)
    _, dearer = results(f"Fuel|{row}||50\nFuel|hold|recommended")
    expected = cost_of(best, DEMAND, inbound * INBOUND, outbound * OUTBOUND)
    assert dearer["total_cost"] == pytest.approx(expected)
    assert sum(leg["cost"] for leg in dearer["legs"]) == pytest.approx(dearer["costs"]["transport"])


def test_rates_reach_the_cost_of_loads_too():
    sheets = {
        "Suppliers": "Name|Supply\nMill|20",
        "Consumers": "Name|Demand\nA|15",
        "Lanes": "From|To|Cost|Load size|Load cost\nMill|A|2|10|100",
        "Scenarios": "Scenario|What|Percent\nRates|rates|10\nCost|cost|10",
    }
    outcome = scenarios.run(read(sheets))
    assert [each["total_cost"] for each in outcome.json()["scenarios"]] == [230, 253, 233]
    [page] = outcome.pages()
    [parts] = [block for block in page.blocks if getattr(block, "title", "") == "Cost by part"]
    assert parts.rows[1] == ("Loads", 200, 220, 200)
