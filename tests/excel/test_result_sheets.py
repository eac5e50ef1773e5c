"""What solving again, and failing, does to a workbook."""

import pytest

from tests.excel import paper
from tests.excel.hosts import com, com_figures, com_range
from tests.excel.hosts.com_base import ComError
from tests.excel.marks import on_mac, on_windows
from transcenter import templates
from transcenter.cli import main
from transcenter.excel import application, drawing
from transcenter.report.sheets import solution
from transcenter.sheets.addresses import cell_text

pytestmark = pytest.mark.libreoffice


@pytest.fixture
def solved(desk, monkeypatch):
    """The paper's example, solved onto fewer sheets than usual."""
    pages = solution.solution_pages
    kept = ("Summary", "Throughputs")
    monkeypatch.setattr(
        solution, "solution_pages", lambda *a, **k: [p for p in pages(*a, **k) if p.name in kept]
    )
    desk.type_in(paper.tables())
    assert (desk.press("Solve"), desk.messages) == ("", [])
    return desk


def refuse(*arguments, **named):
    raise ComError("Call was rejected")


def excel_is_as_it_was(desk, mode=com.AUTOMATIC):
    excel = desk.excel
    found = excel.ScreenUpdating, excel.EnableEvents, excel.Calculation, excel.StatusBar
    return found == (True, True, mode, False)


def point_at_every_figure(desk):
    cells = [
        f"{name}!{cell_text(row, column)}"
        for name in ("Summary", "Throughputs")
        for row, values in enumerate(desk.sheet(name).UsedRange.uno.getDataArray())
        for column, value in enumerate(values)
        if isinstance(value, float)
    ]
    assert {"Summary!B5", "Throughputs!B7"} < set(cells)
    desk[f"Sheet1!A1:A{len(cells)}"].Value = [[f"=SUM({each})"] for each in cells]


def pointed_at(desk):
    cells = desk.sheet("Sheet1").UsedRange
    return {cells.uno.getCellByPosition(0, row).String for row in range(cells.height)}


def test_solving_again_reuses_our_sheets_and_keeps_formulas_alive(solved):
    desk, names = solved, solved.sheet_names
    desk["Sheet1!A1"].Formula = "=Summary!B5+Throughputs!B7"
    desk.sheet("Throughputs").AutoFilterMode = True
    desk["Consumers!B4"].Value = 9
    assert (desk.press("Solve"), desk.messages) == ("", [])
    # The new number on Sheet1 brings a warning that is longer than a line.
    assert desk.sheet_names == [*names, "Warnings"]
    assert desk.read("Sheet1!A1") == 328 + 9
    assert not desk.sheet("Throughputs").AutoFilterMode
    assert desk.sheet("Summary").ChartObjects().Count == 1
    assert excel_is_as_it_was(desk)


@on_mac
def test_a_users_sheet_of_the_same_name_is_never_touched_and_names_stay_text(desk):
    centers = ("007", "=1+1", "'1-2")
    typed = [f"'{name}" for name in centers]
    desk.type_in(paper.tables(typed) | {"summary": [["mine"]], "Throughputs": [["also mine"]]})
    for _ in range(2):
        assert (desk.press("Solve"), desk.messages) == ("", [])
    assert (desk.values_on("summary"), desk.values_on("Throughputs")) == (["mine"], ["also mine"])
    assert [name for name in desk.sheet_names if "(" in name] == [
        "Summary (result)",
        "Throughputs (result)",
    ]
    assert desk.read("Throughputs (result)!A5:A7") == [[name] for name in centers]
    assert "'Throughputs (result)'!A1" in desk.sheet("Summary (result)").links.values()


@on_windows
def test_a_result_sheet_that_the_user_renamed_is_kept(solved):
    desk = solved
    desk.sheet("Throughputs").Name = "Centers"
    kept = desk.values_on("Centers")
    desk["Consumers!B4"].Value = 9
    assert (desk.press("Solve"), desk.messages) == ("", [])
    assert desk.values_on("Centers") == kept
    assert desk.read("Throughputs!B7") == 9


@pytest.mark.parametrize(
    ("cell", "entry", "status", "reason"),
    [
        ("Consumers!B2", 99, "infeasible", "83 short"),
        ("Costs in!B2", "=1/0", "not solved", "Sheet 'Costs in', cell B2"),
    ],
)
def test_a_failed_solve_leaves_no_old_result_looking_current(solved, cell, entry, status, reason):
    desk = solved
    point_at_every_figure(desk)
    desk[cell].Value = entry
    assert desk.press("Solve") == ""
    [message] = desk.messages
    assert reason in message
    assert desk.read("Summary!B4") == status
    assert pointed_at(desk) == {"#N/A"}
    desk["Sheet1!A1"].Formula = '=SUMIF(Throughputs!A1:A9,"K2",Throughputs!B1:B9)'
    assert pointed_at(desk) == {"#N/A"}
    assert desk.read("Throughputs!A1") == "No current result"
    for name in ("Summary", "Throughputs"):
        assert not any(isinstance(value, float) for value in desk.values_on(name))
        assert desk.sheet(name).ChartObjects().Count == 0


@on_windows
def test_figures_stay_errors_under_warnings_and_a_second_failure_until_a_solve_works(solved):
    desk = solved
    point_at_every_figure(desk)
    figures = pointed_at(desk)
    desk["Throughputs!XFD1048576"].Value = "stray"
    desk["Consumers!B2"].Value = 99
    desk.book.Worksheets.Add(Before=desk.sheet("Sheet1")).Name = "Settings"
    desk["Settings!A1:B2"].Value = [["Setting", "Value"], ["Method", "minplus"]]
    desk.choose("Method", "network")
    for _ in range(2):
        assert desk.press("Solve") == ""
        assert "in place of the Settings" in desk.read("Summary!A2")
        assert pointed_at(desk) == {"#N/A"}
    desk["Consumers!B2"].Value = 16
    desk.press("Solve")
    assert "336" in pointed_at(desk) & figures
    assert "#N/A" not in pointed_at(desk)


@on_windows
def test_results_are_added_without_moving_a_hidden_last_sheet(desk):
    desk.type_in(paper.tables())
    desk.sheet("Sheet1").Visible = False
    assert (desk.press("Check inputs"), desk.messages) == ("", [])
    assert desk.sheet_names == [*paper.tables(), "Input check", "Sheet1"]


@on_windows
def test_another_task_leaves_the_results_and_flags_them_once_the_inputs_change(solved):
    desk, summary = solved, solved.values_on("Summary")
    desk["Sheet1!A1"].Value = "a remark"
    desk.press("Check inputs")
    assert desk.values_on("Summary") == summary
    desk["Consumers!B4"].Value = 9
    for _ in range(2):
        desk.press("Check inputs")
    assert desk.values_on("Summary") == [f"Out of date: {summary[0]}", *summary[1:]]


@on_windows
def test_a_results_workbook_from_the_command_line_has_its_sheets_replaced(desk, tmp_path):
    path = tmp_path / "results.xlsx"
    assert main(["solve", str(templates.shipped("paper_example")), "-o", str(path)]) == 0
    desk.excel.Workbooks.Open(path)
    desk.sheet("Plan 2").Name = "March"
    names = desk.sheet_names
    desk["Consumers!B4"].Value = 9
    march = desk.values_on("March")
    desk["Plan 1!H40"].Value = "ask Purchasing"
    assert desk.press("Solve") == ""
    assert set(desk.sheet_names) == {*names, "Plan 2", "Plan 1 (kept)"}
    assert desk.sheet("Plan 1 (kept)").Visible
    assert desk.read("Summary!B5") == 328
    assert desk.values_on("March") == march
    assert desk.sheet("Flow diagram").Pictures().Count == 1


def test_a_protected_result_sheet_or_structure_is_named(desk):
    book = desk.type_in(paper.tables())
    book.uno.protect("")
    desk.press("Check inputs")
    assert "structure is protected" in desk.messages[-1]
    book.uno.unprotect("")
    desk.sheet("Suppliers").Protect()
    desk.press("Check inputs")
    assert "No faults" in desk.text_on("Input check")
    desk.sheet("Input check").Protect()
    desk.press("Solve")
    assert "sheet 'Input check' is protected" in desk.messages[-1]
    assert len(desk.messages) == 2


@on_mac
def test_under_manual_calculation_formulas_are_brought_up_to_date(solved):
    desk = solved
    desk["Sheet1!A1:B1"].Value = [[10, "=Summary!B5"]]
    desk["Consumers!B4"].Formula = "=Sheet1!A1"
    desk.excel.Calculation = com.MANUAL
    desk["Sheet1!A1"].Value = 9
    assert desk.read("Consumers!B4") == 10
    desk.press("Solve")
    assert desk.read("Sheet1!B1") == 328
    assert excel_is_as_it_was(desk, com.MANUAL)


@on_mac
def test_a_failure_half_way_is_one_plain_message_and_excel_is_put_back(solved, monkeypatch):
    desk, copy = solved, com_range.Range.Copy
    point_at_every_figure(desk)
    write = drawing._write

    def copy_until_the_throughputs(cells, target):
        (refuse if cells.sheet.Name == "Throughputs" else copy)(cells, target)

    def write_until_the_throughputs(sheet, run):
        (refuse if sheet.name == "Throughputs" and run.area.top > 3 else write)(sheet, run)

    monkeypatch.setattr(com_range.Range, "Copy", copy_until_the_throughputs)
    monkeypatch.setattr(drawing, "_write", write_until_the_throughputs)
    assert "Call was rejected" in desk.press("Solve")
    [message] = desk.messages
    assert message.startswith("Transcenter had to stop.")
    assert "Traceback" not in message
    assert pointed_at(desk) == {"#N/A"}
    assert excel_is_as_it_was(desk)


@on_windows
def test_a_chart_that_excel_refuses_loses_no_figures(solved, monkeypatch):
    monkeypatch.setattr(com_figures.Chart, "SetSourceData", refuse)
    solved.press("Solve")
    assert solved.messages == ["All the figures are written, but Excel refused a chart."]
    assert solved.read("Throughputs!B5:B7") == [[24], [16], [10]]
    assert solved.sheet("Summary").ChartObjects().Count == 0


@on_mac
@pytest.mark.parametrize("copy", [refuse, lambda cells, target: None])
def test_cells_that_excel_will_not_copy_are_written_plainly(solved, monkeypatch, copy):
    monkeypatch.setattr(com_range.Range, "Copy", copy)
    solved["Consumers!B4"].Value = 9
    solved.press("Solve")
    assert solved.messages == ["All the figures are written, but Excel refused formatting."]
    assert solved.read("Summary!B5") == 328
    assert solved.excel.Workbooks.Count == 1


@on_windows
def test_the_small_sheets_of_an_xls_workbook_look_the_same(solved):
    def look():
        cells = solved["Throughputs!B4"].uno
        width = solved.sheet("Throughputs").widths[1]
        return cells.CellBackColor, width, solved.values_on("Throughputs")

    solved.excel.copies_formats = True
    solved.press("Solve")
    before = look()
    assert before[0] == 0x1F3864
    solved.book.row_count = 65_536
    solved["Throughputs!B4"].ColumnWidth = 50
    assert (solved.press("Solve"), solved.messages) == ("", [])
    assert look() == before


@on_windows
def test_the_time_limit_of_the_workbook_holds(desk):
    settings = [
        ["Setting", "Value"],
        ["Time limit", 1e-9],
        ["Solver", "cbc"],
        ["Method", "network"],
    ]
    desk.type_in(paper.tables() | {"Settings": settings})
    desk.press("Solve")
    assert "time limit" in desk.messages[0]
    assert desk.read("Summary!B4") == "unsolved"


@on_mac
def test_a_second_press_while_the_first_runs_changes_nothing(desk):
    pytest.importorskip("fcntl")
    desk.type_in(paper.tables())
    with application.only_run():
        desk.press("Solve")
    assert desk.messages == ["Transcenter is still working. Wait for it, or press Stop."]
    assert "Summary" not in desk.sheet_names
