import math

import openpyxl
import pytest

import transcenter as tc
from transcenter.analysis import sizing
from transcenter.analysis.sizing.search import SizingSearch
from transcenter.run import stoppable


def rows(header, *values):
    return [dict(zip(header.split("|"), row, strict=True)) for row in values]


def changes(*values):
    columns = ("Scenario", "What", "Where", "Value", "Probability")
    return [dict(zip(columns, (*row, None, None), strict=False)) for row in values]


def depots(*scenarios, near=None, far=None, town=None, **more):
    """Near costs 100 + 1 a unit and Far 30 + 5 a unit, for a demand of 10."""
    tables = {
        "suppliers": rows("Name|Supply", ("Mill", 100)),
        "centers": [
            {"Name": "Near", "Fixed cost": 100, **(near or {})},
            {"Name": "Far", "Fixed cost": 30, **(far or {})},
        ],
        "consumers": [{"Name": "Town", "Demand": 10, **(town or {})}],
        "lanes": rows(
            "From|To|Cost",
            *(("Mill", "Near", 0), ("Mill", "Far", 0), ("Near", "Town", 1), ("Far", "Town", 5)),
        ),
    }
    return tc.from_tables(
        **tables | ({"scenarios": changes(*scenarios)} if scenarios else {}) | more
    )


def opened(design):
    return [row["place"] for row in design if row["open"]]


def by_scenario(rows, key="total_cost"):
    return {row["name"]: row[key] for row in rows}


def test_a_newsvendor_builds_for_the_critical_fractile():
    """Capacity costs 1 and a lost unit 4, so the best capacity covers three cases in four."""
    network = tc.from_tables(
        suppliers=rows("Name|Supply|Capacity cost", ("Mill", 100, 1)),
        consumers=rows("Name|Demand|Shortage cost", ("Town", 10, 4)),
        lanes=rows("From|To|Cost", ("Mill", "Town", 0)),
        scenarios=changes(("Good", "demand", "Town", 20, 0.3), ("Boom", "demand", "Town", 40, 0.1)),
    )
    report = tc.size(network)
    assert (report.status, report.total_cost, report.lower_bound) == ("optimal", 28, 28)
    assert report.design[0]["capacity"] == 20
    assert by_scenario(report.scenarios, "probability") == {"Base": 0.6, "Good": 0.3, "Boom": 0.1}
    assert by_scenario(report.scenarios) == {"Base": 20, "Good": 20, "Boom": 100}
    assert by_scenario(report.scenarios, "shortage") == {"Base": 0, "Good": 0, "Boom": 20}
    # The mean demand is 16, and that capacity costs 16 + 4·(0.3·4 + 0.1·24).
    assert report.for_average["design"][0]["capacity"] == pytest.approx(16)
    assert (report.for_average["total_cost"], report.saving) == pytest.approx((30.4, 2.4))
    assert "saves 2.40 (7.89%)" in repr(report)
    assert report.tables["The design"][0]["Capacity"] == 20


def test_an_outage_closes_a_place_there_alone_and_spares_no_fixed_cost():
    report = tc.size(depots(("Flood", "close", "Far"), far={"Min": 4}))
    assert opened(report.design) == ["Near"]
    report = tc.size(
        depots(("Flood", "close", "Near", None, 0.1), town={"Demand": 50}, near={"Min": 9})
    )
    assert opened(report.design) == ["Near", "Far"]
    assert by_scenario(report.scenarios) == {"Base": 180, "Flood": 380}


def test_no_saving_is_given_against_a_design_that_cannot_serve():
    report = tc.size(depots(("Flood", "close", "Far", None, 0.1)))
    assert (report.total_cost, report.saving) == (110, None)
    assert opened(report.for_average["design"]) == ["Far"]
    assert report.for_average["total_cost"] is None
    assert by_scenario(report.for_average["scenarios"]) == {"Base": 80, "Flood": None}
    assert "cannot serve Flood (10 short)" in report.verdict


def test_a_scenario_that_opens_a_place_opens_it_for_all():
    report = tc.size(depots(("Lease", "open", "Near")))
    assert by_scenario(report.scenarios) == {"Base": 110, "Lease": 110}
    assert "A scenario opens Near" in report.warnings[0]
    with pytest.raises(tc.InputError, match=r"row 0.*none can open Near, whose Open is no"):
        tc.size(depots(("Lease", "open", "Near"), near={"Open": "no"}))


def test_each_scenario_pays_its_own_fixed_cost():
    report = tc.size(depots(("Grant", "fixed cost", "Near", 0, 0.4)))
    assert (report.total_cost, report.saving) == (70, 0)
    assert by_scenario(report.scenarios) == {"Base": 110, "Grant": 10}


def test_a_fixed_cost_in_one_scenario_alone_closes_the_place_for_all():
    free = {"Fixed cost": 0}
    report = tc.size(depots(("Rent", "fixed cost", "Near", 200), near=free, far=free))
    assert by_scenario(report.scenarios) == {"Base": 50, "Rent": 50}


def test_a_lane_that_a_scenario_adds_is_there_alone():
    report = tc.size(
        depots(("Road", "open", "Mill to Town", 2, 0.2), ("Rail", "open", "Mill to Town", 3, 0.4))
    )
    assert by_scenario(report.scenarios) == {"Base": 80, "Road": 50, "Rail": 60}
    assert opened(report.for_average["design"]) == []


def test_a_scenario_of_probability_0_takes_no_part():
    report = tc.size(depots(("Never", "demand", "Town", 999, 0), ("As now", None, None, None, 1)))
    assert by_scenario(report.scenarios) == {"As now": 80}
    assert "need not serve Never" in report.warnings[0]


def test_shipping_more_comes_before_cost():
    boom, limits = ("Boom", "demand", "Town", 50), {"near": {"Max": 30}, "far": {"Max": 20}}
    report = tc.size(depots(boom, **limits, max_open_centers=1, allow_shortage=True))
    assert (report.status, opened(report.design)) == ("optimal", ["Near"])
    assert by_scenario(report.scenarios, "shortage") == {"Base": 0, "Boom": 20}


def test_a_scenario_without_a_plan_is_named_with_the_reason():
    with pytest.raises(tc.InfeasibleError, match=r"No design can serve Boom\. .*100"):
        tc.size(depots(("Dip", "demand", "Town", 5), ("Boom", "demand", "Town", 150)))


def test_only_the_scenarios_that_conflict_are_named():
    outages = ("Flood", "close", "Near"), ("Dip", "demand", "Town", 5), ("Fire", "close", "Far")
    with pytest.raises(tc.InfeasibleError, match="no one design serves Flood and Fire together"):
        tc.size(depots(*outages, max_open_centers=1))


@pytest.mark.parametrize(
    ("more", "words"),
    [
        ({}, "only one scenario"),
        ({"demand_spread": 5, "near": {"Fixed cost": 0}, "far": {"Fixed cost": 0}}, "no design to"),
        ({"cost_spread": 5, "risk": "normal"}, "cannot honour Risk normal"),
        ({"cost_spread": 5, "method": "minplus"}, "method minplus"),
        ({"cost_spread": 5, "solver": "lemon"}, "solver lemon"),
    ],
)
def test_refusals(more, words):
    with pytest.raises(tc.InputError, match=words):
        tc.size(depots(**more))


@pytest.mark.parametrize("stage", ["Trying a design", "Designing for the average"])
def test_a_stop_keeps_the_best_design_so_far(stage):
    with stoppable() as stop:
        report = tc.size(
            depots(("Boom", "demand", "Town", 50)),
            progress=lambda text, share: stage in text and stop(),
        )
    assert (report.status, report.lower_bound, report.saving) == ("feasible", None, None)
    assert (opened(report.design), report.total_cost) == (["Near", "Far"], 160)
    assert "stopped" in report.warnings[0]


def test_draws_find_the_fractile_and_are_judged_afresh():
    network = tc.from_tables(
        suppliers=rows("Name|Supply|Capacity cost", ("Mill", 999, 1)),
        consumers=rows("Name|Demand|Demand SD|Shortage cost", ("Town", 100, 20, 10)),
        lanes=rows("From|To|Cost", ("Mill", "Town", 0)),
    )
    report = tc.size(network)
    fresh = report.fresh_draws
    assert (report.draws, fresh["draws"]) == (100, 200)
    # The normal's 90th percentile is 1.2816 SD up, where its density is 0.1755.
    assert report.design[0]["capacity"] == pytest.approx(100 + 1.2816 * 20, abs=8)
    assert fresh["mean_cost"] == pytest.approx(100 + 200 * 0.1755, abs=3 * fresh["standard_error"])
    expected = 200 * (1 / math.sqrt(2 * math.pi) - 0.1755)
    assert fresh["saving"] == pytest.approx(expected, abs=3 * fresh["saving_standard_error"])
    assert "concern 100 draws" in repr(report)


def test_a_given_number_of_draws_is_kept_and_written(tmp_path, monkeypatch):
    monkeypatch.setattr(sizing, "_FRESH_DRAWS", 5)
    report = tc.size(depots(demand_spread=30, draws=7, seed=3))
    assert (len(report.scenarios), report.seed) == (7, 3)
    tc.write(report, tmp_path / "design.xlsx")
    assert openpyxl.load_workbook(tmp_path / "design.xlsx").sheetnames[:2] == [
        "One design",
        "Design by draw",
    ]


def test_lands():
    """LandS, of Louveaux and Smeers (1988), costs 381.853 under its budget of 120."""
    plants = {"T1": (10, 4), "T2": (7, 4.5), "T3": (16, 3.2), "T4": (6, 5.5)}
    modes = {"Base load": (5, 10), "Middle": (3, 6), "Peak": (2, 1)}
    suppliers = [(name, 99, cost) for name, (cost, _) in plants.items()]
    lanes = [(a, b, plant[1] * mode[1]) for a, plant in plants.items() for b, mode in modes.items()]
    network = tc.from_tables(
        suppliers=rows("Name|Supply|Capacity cost", *suppliers),
        consumers=rows("Name|Demand", *((name, mode[0]) for name, mode in modes.items())),
        lanes=rows("From|To|Cost", *lanes),
        rules=rows("Rule|Measure|From|Max", ("Budget", "investment", "suppliers", 120)),
        scenarios=changes(
            ("Low", "demand", "Base load", 3, 0.3), ("High", "demand", "Base load", 7, 0.3)
        ),
    )
    assert tc.size(network).total_cost == pytest.approx(381.8533, abs=1e-4)


def test_a_scenarios_count_of_centers_binds_the_design():
    report = tc.size(depots(("Rule", "min open centers", None, 2), demand_spread=10))
    assert (opened(report.design), report.total_cost, report.saving) == (["Near", "Far"], 140, 0)
    assert "no SD or spread is used" in report.warnings[-1]


def end_the_search_with(monkeypatch, bound):
    """Let the search find its best design, but only this bound, and use up all its time."""
    solve_joined = SizingSearch._solve_joined

    def cut_short(search):
        solve_joined(search)
        search._bounds = [bound]
        search.run.time_limit = 0.0

    monkeypatch.setattr(SizingSearch, "_solve_joined", cut_short)


def test_an_unproven_saving_has_a_range_and_the_time_limit_is_named(monkeypatch):
    """Far alone suits the mean demand of 15, but costs 30 + 5·15 + 45·2.5 with its shortage."""
    end_the_search_with(monkeypatch, 92.0)
    boom = ("Boom", "demand", "Town", 20)
    report = tc.size(depots(boom, far={"Max": 15}, town={"Shortage cost": 50}))
    assert (report.status, report.total_cost, report.saving) == ("feasible", 115, 102.5)
    assert report.saving_range == {"low": 102.5, "high": 125.5, "may_be_zero": False}
    assert "The bounds put the saving between 102.5 and 125.5." in report.verdict
    assert "ended at its time limit, with a gap of 20%" in report.warnings[0]


def test_no_saving_is_not_called_certain_without_a_bound(monkeypatch):
    end_the_search_with(monkeypatch, -math.inf)
    report = tc.size(depots(("Dip", "demand", "Town", 8)))
    assert report.saving_range == {"low": 0, "high": None, "may_be_zero": True}
    assert "No design was found that does better" in report.verdict
    assert "ended at its time limit, with no bound" in report.warnings[0]


def test_a_proven_saving_has_no_range_to_speak_of():
    report = tc.size(depots(("Dip", "demand", "Town", 8)))
    assert report.saving_range == {"low": 0, "high": 0, "may_be_zero": False}
    assert report.verdict == "A design for the average does as well as this one."
    assert not report.warnings
