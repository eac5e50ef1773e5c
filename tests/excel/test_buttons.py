"""Each button, from its VBA to the cells that it writes in a live Calc document."""

import pytest
import xlwings as xw
from python_calamine import CalamineWorkbook

from tests.excel import paper
from tests.excel.hosts import engines
from tests.excel.hosts.calc import properties
from tests.excel.hosts.com_base import ComError
from tests.excel.hosts.desk import control
from tests.excel.marks import on_mac, on_windows
from transcenter import templates
from transcenter.cli import main
from transcenter.excel.formula_help import FORMULAS
from transcenter.excel.new_workbook import draw_on_first_sheet
from transcenter.report.pages import Fact, Facts, Format, Page

pytestmark = pytest.mark.libreoffice


def test_solve_writes_the_papers_answer_with_its_chart_and_diagram(desk):
    desk.excel.copies_formats = True
    desk.open_template("paper_example")
    own = {name: desk.values_on(name) for name in desk.sheet_names}
    assert (desk.press("Solve"), desk.messages) == ("", [])

    assert desk.read("Summary!B4:B5") == [["optimal"], [336]]
    assert desk.read("Throughputs!B5:B7") == [[24], [16], [10]]
    assert {10, 14, 16} <= set(desk.values_on("Plan 1"))
    assert desk.book.ActiveSheet.Name == "Summary"
    assert desk.sheet_names[: len(own)] == list(own)
    assert {name: desk.values_on(name) for name in own} == own

    throughputs = desk.sheet("Throughputs")
    [chart] = desk.sheet("Summary").ChartObjects()
    [series, *_] = chart.Chart.series
    assert series.Values.uno.getDataArray() == [[24], [16], [10]]
    assert series.XValues.uno.getDataArray() == desk.read("Throughputs!A5:A7")
    assert chart.Chart.Axes(2).MinimumScale == 0
    assert desk.sheet("Flow diagram").Pictures().Count == 1
    assert (desk.sheet("Plan 1").window.frozen, throughputs.window.DisplayGridlines) == (
        (4, 1),
        False,
    )
    assert desk["Throughputs!A4"].uno.CellBackColor == 0x1F3864
    assert "%" in desk["Throughputs!C5"].NumberFormat
    assert any(str(text).startswith("Transcenter: ") for text in desk.excel.statuses)
    assert desk.excel.StatusBar is False


def test_numbers_are_shown_rightly_in_an_excel_with_a_decimal_comma(desk):
    desk.excel.copies_formats = True
    desk.excel.International = (49.0, 49.0, ",", ".", ";")
    book = desk.type_in({"A": [[1]]})
    page = Page("A", [Facts([Fact("Total cost", 1336.5, Format.MONEY)])])
    draw_on_first_sheet(xw.apps.active.books[book.Name], page)
    # Calc itself shows English marks.
    assert desk["A!B4"].uno.getCellByPosition(0, 0).String == "1,336.50"


@on_windows
def test_select_ranges_solves_a_bare_sheet_and_next_time_is_one_click(desk):
    rows = [*paper.COSTS_IN, [], *paper.COSTS_OUT, [], paper.SUPPLY, paper.DEMAND]
    desk.type_in({"Bob's model": rows})
    desk.vba.excel.workbook.active_sheet.vba_set("Name", "Bob's model")
    picked = map(desk.vba.cells, ("A8:B8", "A9:C9", "A1:C2", "A4:C6"))
    desk.vba.computer.answers = [2, *picked]
    desk.vba.excel.answer_dialogs(7)
    desk.press("Select ranges")
    assert desk.read("Summary!B5") == 336

    desk["'Bob''s model'!C9"].Value = 9
    desk.press("Solve")
    assert desk.read("Summary!B5") == 328


def test_check_inputs_lists_every_fault_with_a_link_to_its_cell(desk):
    desk.type_in(paper.tables())
    desk["Costs in!C2"].Formula = "=NA()"
    desk["Consumers!B3"].Value = "soon"
    desk.sheet("Costs in").Name = "Costs in #1!"
    desk.press("Check inputs")
    text = desk.text_on("Input check")
    assert "#N/A" in text
    assert "'soon'" in text
    links = set(desk.sheet("Input check").links.values())
    assert {"'Costs in #1!'!C2", "'Consumers'!B3"} <= links
    assert len(desk.messages) == 1
    assert "Summary" not in desk.sheet_names


def test_compare_methods_draws_every_series_of_its_chart(desk):
    desk.type_in(paper.tables())
    assert (desk.press("Compare methods"), desk.messages) == ("", [])
    values = desk.values_on("Comparison")
    assert {"minplus", "nelder-mead", "potentials", "least-cost", 336} <= set(values)
    [chart] = desk.sheet("Comparison").ChartObjects()
    assert chart.Chart.series.Count > 1
    assert all(each.Name and each.Values and each.XValues for each in chart.Chart.series)


@on_mac
@pytest.mark.parametrize(
    ("label", "task"),
    [
        ("How many centers?", "centers"),
        ("Simulate", "simulate"),
        ("Scenarios", "scenarios"),
        ("Size centers", "size"),
    ],
)
def test_a_study_writes_what_the_command_line_writes(desk, tmp_path, label, task):
    settings = [["Setting", "Value"], ["Draws", 20], ["Demand spread", 0.1]]
    settings += [["Max open centers", 2]] * (task == "size")
    scenarios = [["Scenario", "What", "Where", "Value"], ["Fewer", "Demand", "C1", -0.5]]
    desk.type_in(paper.tables() | {"Settings": settings, "Scenarios": scenarios})
    desk["Settings!B3"].NumberFormat = desk["Scenarios!D2"].NumberFormat = "0%"
    saved, results = tmp_path / "in.xlsx", tmp_path / "out.xlsx"
    desk.book.uno.storeToURL(saved.as_uri(), properties(FilterName="Calc MS Excel 2007 XML"))
    assert main([task, str(saved), "-o", str(results)]) == 0

    before = desk.sheet_names
    assert (desk.press(label), desk.messages) == ("", [])
    name = desk.sheet_names[len(before)]
    rows = CalamineWorkbook.from_path(results).get_sheet_by_name(name).to_python()
    expected = [v for row in rows if "Time" not in str(row[0]) for v in row if isinstance(v, float)]
    assert len(expected) > 3
    assert {round(v, 9) for v in expected} <= {
        round(v, 9) for v in desk.values_on(name) if isinstance(v, float)
    }


def test_new_from_template_opens_a_copy_and_never_overwrites_one(desk, home, tmp_path, monkeypatch):
    (folder := tmp_path / "Documents" / "Transcenter").mkdir(parents=True)
    (folder / "formulas.xlsx").write_text("mine")
    monkeypatch.setattr("pathlib.Path.home", lambda: tmp_path)
    assert (desk.press("Formulas"), desk.messages) == ("", [])
    assert desk.book.Name == "formulas 2.xlsx"
    assert desk.read("Formulas!B6:B7") == [[20], [30]]
    assert (folder / "formulas.xlsx").read_text() == "mine"
    assert len(control("New from template")) == len(templates.NAMES)


@on_windows
def test_a_folder_for_templates_that_cannot_be_made_is_named(desk, home):
    (home / "Transcenter").write_text("in the way")
    assert desk.press("Formulas") == ""
    [message] = desk.messages
    assert message.startswith(f"Cannot make the folder {home / 'Transcenter'}")


def test_self_test_passes_in_a_workbook_of_its_own(desk):
    users = desk.type_in({"Mine": [[1]]})
    assert (desk.press("Self-test"), desk.messages) == ("", [])
    assert desk.book.ActiveSheet.Name == "Self-test"
    assert desk.read("Self-test!A2") == "Everything works."
    assert ("TC_COST" in desk.values_on("Self-test")) != desk.is_mac
    assert users.Worksheets.Count == 2
    # Self-test alone still adds its workbook through xlwings.
    engines.asked_for_system_events.clear()


@on_windows
def test_self_test_fails_aloud_when_the_formulas_cannot_start(desk):
    desk.vba.computer.has_dll = False
    desk.press("Self-test")
    [message] = desk.messages
    assert message.startswith("Failed: TC_COST.")


@on_windows
def test_self_test_finds_out_if_results_cannot_be_replaced(desk, monkeypatch):
    def refuse(cells):
        raise ComError("Clear method of Range class failed")

    monkeypatch.setattr("tests.excel.hosts.com_range.Range.Clear", refuse)
    desk.press("Self-test")
    [message] = desk.messages
    assert "Excel refused a request: Clear method" in message


@on_mac
def test_help_describes_the_buttons_and_formulas(desk):
    assert (desk.press("Help"), desk.messages) == ("", [])
    wanted = {"Solve", "Select ranges", *(each.usage for each in FORMULAS)}
    assert wanted <= set(desk.values_on("Help"))


@on_mac
def test_a_run_ends_in_the_add_ins_macro_and_not_in_a_users_of_the_same_name(desk):
    desk.press("Help")
    assert desk.excel.macros_run == ["'transcenter.xlam'!CleanUp"]


@on_windows
def test_brief_results_are_a_choice_on_the_ribbon(desk):
    desk.type_in(paper.tables())
    own = desk.sheet_names
    desk.choose("Results", "brief")
    assert (desk.press("Solve"), desk.messages) == ("", [])
    assert desk.sheet_names == [*own, "Summary", "Throughputs", "Plan 1", "Plan 2"]
    assert "ribbon" not in desk.text_on("Summary")


@on_windows
def test_a_drop_down_wins_over_the_settings_table_and_says_so(desk):
    desk.type_in(paper.tables() | {"Settings": [["Setting", "Value"], ["Method", "three-index"]]})
    desk.choose("Solver", "highs")
    desk.press("Solve")
    assert {"three-index", "highs"} <= set(desk.values_on("Summary"))
    assert "ribbon" not in desk.text_on("Summary")

    desk.choose("Method", "network")
    desk.press("Solve")
    assert "network" in desk.values_on("Summary")
    assert "in place of the Settings table's three-index" in desk.text_on("Summary")
