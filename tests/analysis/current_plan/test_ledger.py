from dataclasses import replace

import numpy as np
import pytest

import transcenter as tc
from tests.networks import changed, from_lanes, paper
from transcenter.analysis.current_plan import assess
from transcenter.model.baseline import CurrentShipment
from transcenter.model.places import Vehicles

ALL_THROUGH_K1 = [
    ("S1", "K1", 20),
    ("s2", "K1", 30),
    ("K1", "C1", 16),
    ("K1", "C2", 24),
    ("K1", "C3", 10),
]


def rows(*given):
    return [
        CurrentShipment(*row, sheet="Current plan", cell=f"A{at}")
        for at, row in enumerate(given, 2)
    ]


def test_a_valid_plan_is_costed():
    current = assess(paper(), rows(*ALL_THROUGH_K1))
    assert (current.cost, current.problems, current.saving(336)) == (452, (), 116)


def test_used_centers_pay_their_fixed_cost():
    network = changed(paper(), "centers", fixed_cost=[100, 10, 1])
    assert assess(network, rows(*ALL_THROUGH_K1)).cost == 552


def test_broken_limits_are_named():
    current = assess(paper(capacity=[40, 40, 40]), rows(*ALL_THROUGH_K1[:-1]))
    assert set(current.problems) == {
        "Center K1 receives 50 but ships 40.",
        "Center K1 handles 50, above its Max of 40.",
        "Consumer C3 gets 0 but needs 10.",
    }


def test_a_plan_on_a_missing_lane_has_no_cost():
    current = assess(paper(), rows(("S1", "C1", 16)))
    assert (current.cost, current.problems) == (None, ("There is no lane S1 → C1.",))


def test_unknown_names_are_reported_together_with_their_cells():
    network = from_lanes({"North": 5}, [], {"Alder": 5}, [("North", "Alder", 1)])
    with pytest.raises(tc.InputError) as caught:
        assess(network, rows(("NROTH", "Alder", 1), ("North", "Zurich", 1)))
    assert [fault.cell for fault in caught.value.faults] == ["A2", "A3"]
    assert "Did you mean 'North'?" in str(caught.value)


def test_parallel_lanes_fill_cheapest_first_unless_vehicles_tell_them_apart():
    network = from_lanes({"S": 9}, [], {"C": 9}, [("S", "C", 5), ("S", "C", 2, 0, 4)])
    assert assess(network, rows(("S", "C", 9))).cost == 4 * 2 + 5 * 5
    legs = (replace(network.legs[0], vehicle=np.array([0, 1])),)
    network = replace(network, legs=legs, vehicles=Vehicles.of(["road", "rail"]))
    assert assess(network, rows(("S", "C", 9, "road"))).cost == 45
    with pytest.raises(tc.InputError, match="needs a Vehicle"):
        assess(network, rows(("S", "C", 9)))


def test_a_supplier_that_only_passes_goods_on_pays_its_fixed_cost():
    network = from_lanes({"A": 10, "B": 0}, [], {"X": 10}, [("A", "B", 1), ("B", "X", 1)])
    network = changed(network, "suppliers", fixed_cost=[0, 100])
    current = assess(network, [CurrentShipment("A", "B", 10), CurrentShipment("B", "X", 10)])
    assert (current.cost, current.problems) == (120, ())
    assert tc.solve(network).total_cost == 120
