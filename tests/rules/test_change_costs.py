"""Existing, Opening cost, Closing cost and Write-off years."""

import pytest

import transcenter as tc
from tests.studies import agrees_with_the_oracle, random_study
from tests.study_oracle import cheapest
from transcenter.analysis.center_count import center_counts
from transcenter.analysis.cost_to_serve import cost_to_serve
from transcenter.methods.discrete_location import inputs
from transcenter.model.change_costs import one_time_cost

OTHERS = ("products", "limits", "shortage", "sourcing", "sizes", "openings", "counts")


def move(old=None, new=None, **settings):
    """Shipping through Old costs 500 a year, and through New 200. Each has a Fixed cost of 100."""
    centers = [
        {"Name": "Old", "Fixed cost": 100, "Existing": "yes", "Closing cost": 150, **(old or {})},
        {"Name": "New", "Fixed cost": 100, "Existing": "no", "Opening cost": 600, **(new or {})},
    ]
    lanes = [("S", "Old", 2), ("S", "New", 1), ("Old", "C", 3), ("New", "C", 1)]
    return {
        "suppliers": [{"Name": "S", "Supply": 100}],
        "centers": centers,
        "consumers": [{"Name": "C", "Demand": 100}],
        "lanes": [{"From": start, "To": end, "Cost": cost} for start, end, cost in lanes],
        **settings,
    }


def solved(study):
    return tc.solve(tc.from_tables(**study))


def test_a_move_does_not_pay_within_one_year():
    solution = solved(move())
    assert solution.total_cost == 600
    assert (solution.costs.opening, solution.costs.closing) == (0, 0)
    assert one_time_cost(solution.plan) == 0


def test_a_move_pays_when_it_is_written_off_over_five_years():
    solution = solved(move(write_off_years=5))
    assert solution.status == "optimal"
    assert solution.total_cost == 200 + 100 + 120 + 30
    assert (solution.costs.opening, solution.costs.closing) == (120, 30)
    assert one_time_cost(solution.plan) == 750


def test_the_opening_cost_is_shared_out_and_the_closing_cost_belongs_to_no_consumer():
    served = cost_to_serve(solved(move(write_off_years=5)))
    assert served.money.sum() == pytest.approx(420)
    assert served.uncaused.sum() == pytest.approx(30)


def test_an_idle_center_stays_open_if_closing_it_costs_more():
    solution = solved(move(new={"Opening cost": 10}))
    assert solution.total_cost == 200 + 100 + 100 + 10
    assert solution.plan.open_centers.tolist() == [True, True]
    assert any("closing costs more than staying open" in text for text in solution.warnings)


def test_a_count_can_force_such_a_center_to_close():
    counts = center_counts(tc.from_tables(**move(new={"Opening cost": 10})))
    assert [each.solution.total_cost for each in counts.counts] == [460, 410]


def test_a_center_that_the_user_closes_pays_its_closing_cost():
    assert solved(move(old={"Open": "no"})).total_cost == 200 + 100 + 600 + 150


def test_a_closing_cost_with_nothing_existing_is_mentioned():
    solution = solved(move(old={"Existing": "no"}))
    assert any("No center has Existing = yes" in text for text in solution.warnings)


def test_an_opening_cost_by_itself_is_still_the_fixed_cost():
    study = move()
    study["centers"] = [{"Name": "Old", "Opening cost": 70}, {"Name": "New", "Opening cost": 90}]
    assert solved(study).costs.fixed == 90
    written_off = solved(study | {"write_off_years": 3})
    assert (written_off.costs.fixed, written_off.costs.opening) == (0, 30)


def test_a_budget_counts_the_whole_opening_cost():
    budget = {"Rule": "Budget", "Measure": "investment", "From": "centers", "Max": 699}
    assert solved(move(write_off_years=5, rules=[budget])).total_cost == 600
    assert solved(move(write_off_years=5, rules=[budget | {"Max": 700}])).total_cost == 450


@pytest.mark.parametrize("is_large", [False, True])
@pytest.mark.parametrize("seed", range(8))
def test_random_studies(seed, is_large, monkeypatch):
    if is_large:
        monkeypatch.setattr(inputs, "SMALL", 0)
    agrees_with_the_oracle(random_study(seed, ("change",), OTHERS))


@pytest.mark.parametrize("seed", range(4))
def test_one_design_for_two_scenarios(seed):
    study = random_study(seed, ("change", "openings"))
    for row in study["suppliers"]:
        row["Supply"] += 100
    boom = study | {
        "consumers": [row | {"Demand": 2 * row["Demand"]} for row in study["consumers"]]
    }
    scenarios = [{"Scenario": "Boom", "What": "demand", "Percent": 100}]
    sized = tc.size(tc.from_tables(**study, scenarios=scenarios))
    assert sized.total_cost == pytest.approx(cheapest(study, boom, weights=(0.5, 0.5)))


def test_locate_does_not_take_a_candidate_for_a_center_that_stands():
    towns = [{"Name": "C", "Demand": 1, "X": 0, "Y": 0}, {"Name": "D", "Demand": 2, "X": 9, "Y": 0}]
    centers = [
        {"Name": "Old", "X": 0, "Y": 0, "Existing": "yes"},
        {"Name": "Maybe", "X": 9, "Y": 0, "Existing": "no"},
    ]
    report = tc.locate(towns, centers=1, existing=centers)
    assert [center["name"] for center in report.existing_centers] == ["Old"]
    assert [site["x"] for site in report.sites] == [9]


def test_size_says_which_existing_site_closes():
    scenarios = [{"Scenario": "Slump", "What": "demand", "Percent": -10}]
    sized = tc.size(tc.from_tables(**move(write_off_years=5), scenarios=scenarios))
    assert str(sized).startswith("Open New. Close Old.")


def test_a_tick_under_existing_or_open_is_not_dropped_in_silence():
    with pytest.raises(tc.InputError, match="Existing must be yes, no or blank, not 'x'"):
        solved(move(old={"Existing": "x"}, new={"Existing": None}))
    assert any("Open is not used" in text for text in solved(move(old={"Open": "x"})).warnings)
