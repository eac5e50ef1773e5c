"""The sentences that open a result. Every figure in them is worked out by hand here."""

from dataclasses import replace

import pytest

import transcenter as tc
from tests.networks import paper
from tests.solver_sheets import RULES, SHEET, solved
from tests.workbooks import read
from transcenter.model.labels import NO_LABELS
from transcenter.report.answer.solution import solution_answer
from transcenter.report.pages import AnswerBlock
from transcenter.report.sheets.solution import solution_pages
from transcenter.report.tables.solution import SolutionTables
from transcenter.run import no_progress
from transcenter.tasks.dispatch import perform

# By Atlanta the plan costs 100 + 10 x (1 + 9) = 200, and by Memphis 100 + 10 x (1 + 2) = 130.
STUDY = {
    "Suppliers": "Name|Supply (pallets)\nMill|50",
    "Centers": "Name|Fixed cost ($)\nAtlanta|100\nMemphis|100",
    "Consumers": "Name|Demand (pallets)\nShop|10",
    "Lanes": "From|To|Cost\nMill|Atlanta|1\nMill|Memphis|1\nAtlanta|Shop|9\nMemphis|Shop|2",
}
TODAY = {"Current plan": "From|To|Quantity\nMill|Atlanta|10\nAtlanta|Shop|10"}


def answer_to(sheets, task="solve", **settings):
    outcome = perform(task, read(sheets, settings=settings), no_progress)
    pages = outcome.pages()
    answer = pages[0].blocks[0]
    assert isinstance(answer, AnswerBlock)
    assert outcome.text.startswith(answer.text)
    assert all(page.title.startswith(page.name) for page in pages if page.title)
    return [answer.headline, *answer.details]


def lines(solution):
    return solution_answer(SolutionTables(solution), NO_LABELS).text.splitlines()


def test_a_transport_problem_names_its_flows_and_the_limit_that_a_new_solve_confirms():
    assert lines(tc.solve(paper())) == [
        "Ship 24 through K1, 16 through K2 and 10 through K3.",
        "The plan costs 336.",
        "Proven optimal: no plan costs less.",
        "The limit that matters most is the supply of S1: one unit more would save 2.",
    ]
    assert tc.solve(paper(supply=[21, 30])).total_cost == 336 - 2


def test_a_design_names_what_opens():
    assert answer_to(STUDY)[:2] == ["Open 1 of the 2 centers: Memphis.", "The plan costs $130."]


def test_a_change_has_its_saving_its_payback_and_its_runner_up():
    centers = "Name|Fixed cost ($)|Existing|Opening cost\nAtlanta|100|yes\nMemphis|100|no|35"
    assert answer_to(STUDY | TODAY | {"Centers": centers}, write_off_years=5) == [
        "Open Memphis and close Atlanta.",
        "The plan costs $137.",
        "That is $63 (31.5%) less than today's $200.",
        "The one-time cost of $35 pays back in 6 months, from a yearly saving of $70 before "
        "write-offs.",
        "Proven optimal: no plan costs less. "
        "The next-best design (with Atlanta in place of Memphis) costs 46% more.",
        "No supply or capacity is used in full.",
    ]


def test_sites_that_are_best_as_they_are_stay():
    centers = "Name|Fixed cost|Existing\nAtlanta|100|no\nMemphis|100|yes"
    assert answer_to(STUDY | {"Centers": centers})[0].startswith("Keep today's sites")


def test_prices_give_the_profit():
    answer = answer_to(STUDY | {"Consumers": "Name|Demand (pallets)|Price\nShop|10|12"})
    assert answer[1] == "The plan makes a loss of $10, from a revenue of $120 and a cost of $130."
    assert answer[2] == "Proven optimal: no plan makes more profit."


def test_a_shortage_is_given_with_the_limit_that_causes_it():
    answer = answer_to(STUDY | {"Suppliers": "Name|Supply\nMill|8"}, allow_shortage=True)
    assert answer[2] == "Demand of 2 pallets (20.0%) is not met, at Shop."
    assert answer[-1].endswith("supply of Mill: one unit more would meet more of the demand.")


def test_risk_gives_the_range_of_the_cost():
    answer = answer_to(STUDY, risk="interval", cost_spread=10)
    assert answer[1].endswith("the total lies from $127 to $133.")


def test_an_unproven_plan_says_what_a_better_one_could_save():
    unproven = replace(tc.solve(paper()), status="feasible", lower_bound=252.0)
    assert lines(unproven)[2].endswith("A better plan could save at most 84 (25.0%).")


def test_a_shadow_price_of_solvers_model_has_the_sign_of_sensitivity(tmp_path):
    solution = solved(tmp_path, SHEET.replace("|35", "|30"), RULES, "B6:D7", "B11")
    pages = {page.name: page for page in solution_pages(SolutionTables(solution))}
    shown = pages["Constraints"].blocks[1]
    suppliers = solution.tables["Sensitivity: supplier Supply"]
    of_supply = [row["Saving from one more unit"] for row in suppliers]
    assert any(of_supply)
    assert shown.fields["Saving from one more unit"][:2] == of_supply
    assert "Price" not in [column.header for column in shown.columns]
    assert [-row["Price"] for row in solution.tables["Constraints"][:2]] == of_supply


SCENARIOS = {"Scenarios": "Scenario|What|Where|Percent\nBusy|Demand||100%"}
TWO_SHOPS = {"Consumers": "Name|Demand|X|Y|Price ($)\nBig|10|0|0\nSmall|1|3|4"}


@pytest.mark.parametrize(
    ("task", "sheets", "expected"),
    [
        ("centers", STUDY, "The next best number is 2, which costs $100 more."),
        ("scenarios", STUDY | SCENARIOS, "The cost runs from $130 in Base to $160 in Busy."),
        ("size", STUDY | SCENARIOS, "Open Memphis."),
        ("compare", STUDY, "It is proven optimal."),
    ],
)
def test_other_commands_lead_with_their_answer(task, sheets, expected):
    assert expected in answer_to(sheets, task)


def test_a_simulation_leads_with_the_sizes():
    sheets = STUDY | {"Centers": "Name\nAtlanta\nMemphis"}
    answer = answer_to(sheets, "simulate", draws=4, cost_spread=1)
    assert answer[0].startswith("Size Memphis for 10 pallets.")


def test_sites_without_a_rate_have_no_cost_in_money():
    reading = read(TWO_SHOPS, places_only=True, settings={"new_centers": 1})
    first = perform("locate", reading, no_progress).pages()[0]
    assert first.blocks[0].headline == "Build 1 new center, near Big."
    assert first.blocks[0].details[0] == f"The average delivery then goes {5 / 11:.2f}."
    assert first.labels.currency == ""
