"""The next-best designs, against a SciPy model of every choice of sites."""

from itertools import product as every

import pytest

import transcenter as tc
from tests.rules.test_change_costs import move
from tests.studies import random_study
from tests.study_oracle import cheapest
from transcenter.analysis.next_best_designs import designs_wanted, next_best_designs
from transcenter.methods.discrete_location import inputs
from transcenter.model.design import open_sites
from transcenter.report.tables.designs import closest_design_sentence, designs_table


def study_with_choices(seed):
    """Every center and one supplier may close. Centers are small, so few of them stay idle."""
    study = random_study(seed, (), ("products", "sourcing"))
    for row in study["suppliers"]:
        row["Supply"] += 100
        row["Fixed cost"] = 25 if row["Name"] == "S0" else 0
    for number, row in enumerate(study["centers"]):
        row["Fixed cost"] = 20 + 7 * number
    return study


def cost_of_each_design(study, sites):
    costs = {}
    for states in every(("yes", "no"), repeat=len(sites)):
        given = dict(zip(sites, states, strict=True))
        held = {
            table: [row | {"Open": given.get(row["Name"], "yes")} for row in study[table]]
            for table in ("suppliers", "centers")
        }
        cost = cheapest(study | held)
        if cost is not None:
            costs[frozenset(site for site in sites if given[site] == "yes")] = cost
    return costs


def check_against_enumeration(seed):
    study = study_with_choices(seed)
    fixed = {row["Name"]: row["Fixed cost"] for row in study["suppliers"] + study["centers"]}
    sites = [name for name, cost in fixed.items() if cost]
    costs = cost_of_each_design(study, sites)
    solution = tc.solve(tc.from_tables(**study))
    found = next_best_designs(solution, 3)

    def design_of(solution):
        names = zip(solution.network.names, open_sites(solution.plan), strict=False)
        return frozenset(name for name, is_open in names if is_open and name in sites)

    listed = [design_of(other.solution) for other in found.alternatives]
    assert len({design_of(solution), *listed}) == len(listed) + 1
    for design, other in zip(listed, found.alternatives, strict=True):
        assert other.solution.total_cost == pytest.approx(costs[design], rel=2e-4)
        assert other.extra.value == pytest.approx(other.solution.total_cost - solution.total_cost)
    dearest = found.alternatives[-1].solution.total_cost if len(listed) == 3 else float("inf")
    for design in costs.keys() - {design_of(solution), *listed}:
        may_idle = any(
            costs.get(design - {site}) == pytest.approx(costs[design] - fixed[site])
            for site in design
        )
        assert may_idle or costs[design] >= dearest * (1 - 2e-4)


@pytest.mark.parametrize("seed", range(4))
def test_no_cheaper_design_is_left_out(seed, monkeypatch):
    if seed % 2:
        monkeypatch.setattr(inputs, "SMALL", 0)
    check_against_enumeration(seed)


def test_the_runner_up_is_named_with_what_it_costs_more():
    found = next_best_designs(tc.solve(tc.from_tables(**move(write_off_years=5))), 3)
    table = designs_table(found)
    assert table.fields["Design"] == ["The recommended one", "With Old in place of New"]
    assert table.fields["Extra cost"] == [None, 150]
    assert table.fields["One-time cost"] == [750, 0]
    assert closest_design_sentence(found) == (
        "The next-best design (with Old in place of New) costs 33% more."
    )


def test_a_cheaper_design_takes_the_place_of_an_unproven_plan():
    from transcenter.analysis.plan_sharing.revision import checked_in

    network = tc.from_tables(**move(write_off_years=5))
    poor = checked_in(network, tc.solve(tc.from_tables(**move())).plan)
    found = next_best_designs(poor, 1)
    assert (poor.total_cost, found.best.total_cost) == (600, 450)
    assert [other.extra.value for other in found.alternatives] == [150]


def test_they_are_sought_only_where_today_is_known_or_on_request():
    plain = tc.from_tables(**study_with_choices(0))
    assert designs_wanted(plain, knows_today=False) == 0
    assert designs_wanted(plain, knows_today=True) == 3
    assert designs_wanted(plain.with_settings(next_best_designs=5), knows_today=False) == 5
    assert designs_wanted(tc.from_tables(**move()), knows_today=False) == 3
    assert designs_wanted(tc.from_tables(**move(next_best_designs=0)), knows_today=True) == 0
