"""Size with units, recipes, prices and the user's rules."""

import pytest

import transcenter as tc
from tests.analysis.sizing.modelling_oracle import (
    least_expected_net_cost,
    random_tables,
    with_scenarios,
)
from tests.analysis.sizing.test_sizing import as_if_large
from tests.tasks.test_size import by_scenario, changes, depots, opened
from transcenter.analysis import sizing


def net_cost(figures):
    return figures["total_cost"] - (figures.get("revenue") or 0)


def agrees_with_the_oracle(seed, always):
    """Check the optimum, the reported design, and the cost of the design for the average."""
    tables = random_tables(seed, always)
    scenarios, cases = with_scenarios(tables, seed)
    expected = least_expected_net_cost(cases)
    try:
        report = tc.size(tc.from_tables(**tables, scenarios=scenarios)).figures
    except tc.InfeasibleError:
        assert expected is None
        return False
    assert report["status"] == "optimal"
    assert net_cost(report) == pytest.approx(expected, abs=1e-3)
    assert least_expected_net_cost(cases, report["design"]) == pytest.approx(expected, abs=1e-3)
    if report["for_average"]:
        other = least_expected_net_cost(cases, report["for_average"]["design"])
        saving = None if other is None else pytest.approx(other - expected, abs=1e-3)
        assert report["saving"] == saving
    return True


@pytest.mark.parametrize(("seed", "is_decomposed"), [(0, False), (3, True)])
@pytest.mark.parametrize("always", [["recipes", "prices", "kg"], ["budget", "capacity", "share"]])
def test_random_studies_match_scipy(always, seed, is_decomposed, monkeypatch):
    if is_decomposed:
        as_if_large(monkeypatch)
    assert agrees_with_the_oracle(seed, always)


BUDGET = {"Rule": "Budget", "Measure": "investment", "From": "centers", "Max": 110}
OUTAGES = ("Flood", "close", "Near"), ("Fire", "close", "Far")


def test_a_budget_binds_the_design_at_each_scenarios_own_costs():
    """Near is best, and its expected Fixed cost of 102 is within the budget. Its 120 is not."""
    rent = ("Rent", "fixed cost", "Near", 120, 0.1)
    assert opened(tc.size(depots(rent, town={"Demand": 50})).design) == ["Near"]
    report = tc.size(depots(rent, town={"Demand": 50}, rules=[BUDGET]))
    assert (opened(report.design), report.total_cost, report.saving) == (["Far"], 280, 0)


def test_only_the_rule_that_keeps_scenarios_apart_is_named():
    harmless = {"Rule": "Output", "From": "Mill", "Max": 50}
    with pytest.raises(
        tc.InfeasibleError, match=r"Flood and Fire together under the rule Budget\."
    ):
        tc.size(depots(*OUTAGES, rules=[harmless, BUDGET]))


def test_a_rule_on_flows_still_holds_in_an_outage_unless_it_is_switched_off():
    contract = {"Rule": "Contract", "From": "Near", "Min": 4}
    with pytest.raises(tc.InfeasibleError, match=r"No design can serve Flood\..*Contract"):
        tc.size(depots(OUTAGES[0], rules=[contract]))
    report = tc.size(depots(OUTAGES[0], ("Flood", "close", "rule Contract"), rules=[contract]))
    assert by_scenario(report.scenarios) == {"Base": 140, "Flood": 180}


def test_a_rule_that_counts_one_center_does_not_free_another_from_its_min():
    """Far must take its Min of 4, as nothing lets it close."""
    count = {"Rule": "Count", "Measure": "open", "From": "Near", "Max": 1}
    free = {"Fixed cost": 0}
    network = depots(
        ("Boom", "demand", "Town", 20), near=free, far=free | {"Min": 4}, rules=[count]
    )
    assert by_scenario(tc.size(network).scenarios) == {"Base": 26, "Boom": 36}


def newsvendor(**more):
    """Capacity costs 1 and a sale earns 4, so the best capacity covers three cases in four."""
    return tc.from_tables(
        suppliers=[{"Name": "Mill", "Supply": 99, "Capacity cost": 1}],
        consumers=[{"Name": "Town", "Demand": 10, "Min demand": 0, "Price": 4}],
        lanes=[{"From": "Mill", "To": "Town", "Cost": 0}],
        **more,
    )


def test_with_prices_the_design_has_the_greatest_expected_profit():
    cases = changes(("Good", "demand", "Town", 20, 0.3), ("Boom", "demand", "Town", 40, 0.1))
    report = tc.size(newsvendor(scenarios=cases))
    assert (report.total_cost, report.revenue, report.profit) == (20, 56, 36)
    assert (report.status, report.lower_bound, report.profit_bound) == ("optimal", 20, 36)
    assert by_scenario(report.scenarios, "profit") == {"Base": 20, "Good": 60, "Boom": 60}
    # The capacity for the mean demand of 16 earns 4·(0.6·10 + 0.4·16) - 16.
    assert (report.for_average["profit"], report.saving) == pytest.approx((33.6, 2.4))
    assert "greatest expected profit. This design earns 2.40 (7.14%) more" in report.verdict


def test_fresh_draws_keep_the_budget_and_give_the_profit(monkeypatch):
    """Every draw would buy more than the 5 units that the budget allows."""
    monkeypatch.setattr(sizing, "_FRESH_DRAWS", 4)
    budget = BUDGET | {"From": "Mill", "Max": 5}
    report = tc.size(newsvendor(rules=[budget], demand_spread=5, draws=4))
    assert (report.design[0]["capacity"], report.profit) == (5, 15)
    assert (report.fresh_draws["mean_profit"], report.fresh_draws["saving"]) == (15, 0)


def test_a_closed_lane_does_not_lift_the_min_of_a_rule():
    contract = {"Rule": "Contract", "From": "Near", "Min": 4}
    with pytest.raises(tc.InfeasibleError, match=r"No design can serve Works\..*Contract"):
        tc.size(depots(("Works", "close", "Near to Town"), rules=[contract]))


def test_capacity_and_its_use_are_in_the_unit_of_the_capacity_cost():
    network = tc.from_tables(
        suppliers=[{"Name": "Mill", "Product": "Foam", "Supply": 99, "Capacity cost per m3": 1}],
        consumers=[{"Name": "Town", "Product": "Foam", "Demand": 10}],
        lanes=[{"From": "Mill", "To": "Town", "Cost": 0}],
        products=[{"Name": "Foam", "m3": 3}],
        scenarios=changes(("Boom", "demand", "Town", 20)),
    )
    (mill,) = tc.size(network).design
    assert [mill[key] for key in ("capacity", "mean_use", "peak_use", "unit")] == [60, 45, 60, "m3"]


def test_no_proof_rests_on_a_big_m_that_is_an_estimate():
    """Goods can circle between the centers for nothing, and so meet the share at any volume."""
    pairs = [("Mill", "Near", 0), ("Mill", "Far", 0), ("Near", "Town", 1), ("Far", "Town", 5)]
    pairs += [("Near", "Far", 0), ("Far", "Near", 0)]
    lanes = [{"From": start, "To": end, "Cost": cost} for start, end, cost in pairs]
    share = {"Rule": "Share", "From": "Near", "Max": "60%", "Share among": "from"}
    report = tc.size(depots(("Boom", "demand", "Town", 20), lanes=lanes, rules=[share]))
    assert (report.status, report.total_cost) == ("feasible", 105)
    assert any("Share" in warning for warning in report.warnings)
