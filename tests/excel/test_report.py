"""The Report button, from its VBA to the file that it opens."""

import re

import pytest

from tests.excel import paper
from tests.excel.marks import on_mac, on_windows

pytestmark = pytest.mark.libreoffice

SCENARIOS = [["Scenario", "What", "Where", "Value"], ["Fewer", "Demand", "C3", 9]]


@pytest.fixture(autouse=True)
def opened(monkeypatch):
    """The addresses that the browser was asked to open."""
    addresses = []
    monkeypatch.setattr("webbrowser.open", lambda address: addresses.append(address) or True)
    return addresses


def pages_in(home):
    return sorted((home / "Transcenter").glob("*.html"))


def plans_on(page):
    return re.findall(r'name="plan" value="\d+"><span>(.*?)<', page.read_text("utf-8"))


def test_an_unsaved_workbook_gives_a_page_with_its_scenarios(desk, home, opened):
    desk.type_in(paper.tables() | {"Scenarios": SCENARIOS})
    before = {name: desk.values_on(name) for name in desk.sheet_names}
    assert desk.press("Report") == ""
    [page], [message] = pages_in(home), desk.messages
    assert str(page) in message
    assert opened == [page.as_uri()]
    assert plans_on(page) == ["Plan", "Fewer"]
    # A unit less for C3 saves the 4 + 2 of its route, and frees a unit of S1, which is worth 2.
    assert re.findall(r'"number total">(\d+)<', page.read_text("utf-8")) == ["336", "328"]
    assert {name: desk.values_on(name) for name in desk.sheet_names} == before
    assert desk.excel.StatusBar is False


@on_windows
def test_an_earlier_page_is_kept_and_the_place_is_told_without_a_browser(desk, home, monkeypatch):
    desk.type_in(paper.tables())
    desk.press("Report")
    [first] = pages_in(home)
    first.write_text("mine")
    monkeypatch.setattr("webbrowser.open", lambda address: False)
    desk.press("Report")
    second = first.with_stem(f"{first.stem} 2")
    assert first.read_text() == "mine"
    assert "336" in second.read_text("utf-8")
    assert f"{second}\n\nOpen it in a web browser." in desk.messages[-1]


@on_mac
def test_from_the_sheet_of_a_study_it_reports_that_study(desk, home):
    desk.type_in(paper.tables())
    desk.press("How many centers?")
    desk.press("Report")
    [page] = pages_in(home)
    assert plans_on(page) == ["1 center", "2 centers", "3 centers"]


@on_windows
def test_a_fault_is_named_and_no_page_is_written(desk, home, opened):
    desk.type_in(paper.tables())
    desk["Consumers!B3"].Value = "soon"
    assert desk.press("Report") == ""
    [message] = desk.messages
    assert message.startswith("No report was written. Sheet 'Consumers', cell B3")
    assert (pages_in(home), opened) == ([], [])


@on_windows
def test_scenarios_that_cannot_be_run_are_said_to_be_left_out(desk, home):
    desk.type_in(paper.tables() | {"Scenarios": [SCENARIOS[0], ["Odd", "Demand", "Atlantis", 9]]})
    desk.press("Report")
    [page] = pages_in(home)
    text = page.read_text("utf-8")
    assert "The scenarios are left out." in text
    assert "Atlantis" in text
