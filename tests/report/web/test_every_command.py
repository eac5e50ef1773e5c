"""What the file holds before any script runs."""

import html
import json
import re

import pytest

import transcenter as tc
from tests import solver_sheets
from tests.report.web import studies
from transcenter.cli import main
from transcenter.report.web import explorer

SCENARIOS = {"Scenario": ["Boom", "Bust"], "What": ["demand"] * 2, "Percent": [50, -50]}


def written(result, tmp_path):
    tc.write(result, tmp_path / "report.HTML")
    return (tmp_path / "report.HTML").read_text("utf-8")


def headline(page):
    return html.unescape(re.search(r"<h1.*?>(.*?)</h1>", page, re.DOTALL)[1])


def plans_in(page):
    places = json.loads(re.search(r'id="data">(.*?)</script>', page)[1])["places"]
    plans = places["plans"] if places else {}
    return [plans[key]["name"] for key in sorted(plans, key=int)]


@pytest.mark.parametrize(
    ("command", "settings", "plans"),
    [
        (tc.centers, {}, ["Today", "1 center", "2 centers", "3 centers"]),
        (tc.scenarios, {}, ["Today", "Base", "Boom", "Bust"]),
        (tc.size, {}, ["Today", "Base", "Boom", "Bust"]),
        (tc.simulate, {"draws": 3, "demand_spread": 10}, []),
        (tc.locate, {"centers": 1}, ["Sites found"]),
        (tc.compare, {}, ["network"]),
    ],
)
def test_a_study_leads_with_its_answer_and_offers_its_plans(tmp_path, command, settings, plans):
    report = command(studies.depots(scenarios=SCENARIOS), **settings)
    page = written(report, tmp_path)
    assert headline(page) == repr(report).splitlines()[0]
    assert plans_in(page) == plans


def test_a_solver_sheet_gives_its_flow_diagram_and_constraints(tmp_path):
    solver_sheets.write(tmp_path / "own.xlsx", solver_sheets.SHEET, solver_sheets.solver_names())
    page = written(tc.solve(tc.read(tmp_path / "own.xlsx")), tmp_path)
    assert "<dt>Total cost</dt><dd>170</dd>" in page
    assert plans_in(page) == ["Plan"]
    assert "own.xlsx" in page
    assert str(tmp_path) not in page


@pytest.mark.parametrize(
    ("command", "demand", "status", "words"),
    [("solve", "9", 1, "supply"), ("check", "x", 2, "'x'")],
)
def test_no_plan_and_a_fault_give_a_page_that_says_why(tmp_path, command, demand, status, words):
    (folder := tmp_path / "input").mkdir()
    (folder / "Suppliers.csv").write_text("Name,Supply\nMill,5\n")
    (folder / "Consumers.csv").write_text(f"Name,Demand\nShop,{demand}\n")
    (folder / "Lanes.csv").write_text("From,To,Cost\nMill,Shop,1\n")
    assert main([command, str(folder), "-o", str(tmp_path / "why.html")]) == status
    page = (tmp_path / "why.html").read_text("utf-8")
    assert 'class="answer bad"' in page
    assert words in page.partition("<main>")[2].partition("</main>")[0].lower()


def test_plans_that_find_no_room_are_named_and_still_costed(tmp_path, monkeypatch):
    monkeypatch.setattr(explorer, "PLANS_ROOM", 0)
    page = written(tc.centers(studies.depots()), tmp_path)
    assert plans_in(page) == ["Today", "2 centers"]
    assert "these plans are not drawn: 1 center and 3 centers." in page
    assert '<td class="number total">3,830</td>' in page


def test_any_other_suffix_is_refused_before_the_work(tmp_path):
    with pytest.raises(tc.InputError, match=r"must end in \.xlsx or \.html"):
        tc.write(tc.solve(studies.paper()), tmp_path / "report.pdf")
