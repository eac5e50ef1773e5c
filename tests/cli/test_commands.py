"""The command line, from a file to what a user sees."""

import json
import os
import subprocess
import sys

import openpyxl
import pytest

from tests.networks import PAPER_IN, PAPER_OUT
from transcenter import templates
from transcenter.cli import main
from transcenter.model.settings import METHODS

PLACES = {
    "Suppliers": [["Name", "Supply"], ["North", 20], ["South", 30]],
    "Consumers": [["Name", "Demand"], ["Alder", 16], ["Birch", 24], ["Cedar", 10]],
}
TABLES = PLACES | {
    "Costs in": [[None, "K1", "K2", "Київ"], ["North", *PAPER_IN[0]], ["South", *PAPER_IN[1]]],
    "Costs out": [
        [None, "Alder", "Birch", "Cedar"],
        *([name, *row] for name, row in zip(["K1", "K2", "Київ"], PAPER_OUT, strict=True)),
    ],
}
SHORT = TABLES | {"Suppliers": [["Name", "Supply"], ["North", 7], ["South", 30]]}


def stations():
    """The paper's own 8 by 8 matrix."""
    matrix = [[0 if i == j else "∞" for j in range(8)] for i in range(8)]
    for at, row in enumerate(PAPER_IN):
        matrix[at][2:5] = row
    for at, row in enumerate(PAPER_OUT, 2):
        matrix[at][5:] = row
    return {
        "Suppliers": [["Name", "Supply"], [1, 20], [2, 30]],
        "Consumers": [["Name", "Demand"], [6, 16], [7, 24], [8, 10]],
        "Costs": [[None, *range(1, 9)], *([at, *row] for at, row in enumerate(matrix, 1))],
    }


@pytest.fixture(autouse=True)
def in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def saved(sheets, name="in.xlsx"):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(name)
    return name


@pytest.fixture
def run(capsys):
    def command(*arguments):
        status = main(arguments)
        out, err = capsys.readouterr()
        return status, json.loads(out) if "--json" in arguments and out else out, err

    return command


@pytest.mark.parametrize("sheets", [TABLES, stations()], ids=["tables", "8x8"])
@pytest.mark.parametrize("method", [each for each in METHODS if each != "least-cost"])
def test_the_papers_example_by_every_method(run, sheets, method):
    status, result, _ = run("solve", saved(sheets), "--json", "--method", method)
    assert (status, result["status"], result["total_cost"]) == (0, "optimal", 336)
    assert list(result["throughputs"].values()) == [24, 16, 10]


def test_the_json_keys(run):
    _, result, err = run("solve", saved(TABLES), "--json")
    assert (result["lower_bound"], result["method"], result["solver"]) == (336, "minplus", "cbc")
    assert result["shipments"][0] == {"from": "North", "to": "K1", "quantity": 10, "unit_cost": 3}
    assert (result["warnings"], result["shortages"], result["costs"]["transport"]) == ([], {}, 336)
    assert {"sheet": "Costs in"}.items() <= result["sources"][2].items()
    assert err == ""


def test_no_plan_is_status_1_with_the_reason_and_one_json_object(run):
    status, result, err = run("solve", saved(SHORT), "--json")
    assert (status, result["status"], result["total_cost"]) == (1, "infeasible", None)
    assert "13 short" in result["message"]
    assert result["message"] in err


def test_out_of_time_is_unsolved(run):
    status, result, _ = run("solve", saved(TABLES), "--json", "--time-limit", "1e-9")
    assert (status, result["status"]) == (1, "unsolved")


def test_a_flag_wins_over_the_settings_table(run):
    name = saved(SHORT | {"Settings": [["Setting", "Value"], ["Allow shortage", "yes"]]})
    status, result, err = run("solve", name, "--json")
    assert (status, sum(result["shortages"].values())) == (0, 13)
    assert "Warning: The plan leaves 13" in err
    assert run("solve", name, "--no-allow-shortage")[0] == 1


def test_bad_input_is_status_2_with_every_fault_and_its_cell(run):
    broken = TABLES | {"Suppliers": [["Name", "Supply"], ["North", "tbd"], ["South", -1]]}
    status, out, err = run("solve", saved(broken), "--json", "-o", "out.xlsx")
    assert (status, out) == (2, "")
    assert "'Suppliers', cell B2" in err
    assert "'Suppliers', cell B3" in err
    status, result, _ = run("check", "in.xlsx", "--json", "-o", "check.xlsx")
    assert (status, [fault["cell"] for fault in result["faults"]]) == (2, ["B2", "B3"])


def test_check_says_what_was_read(run):
    status, out, _ = run("check", saved(TABLES))
    assert status == 0
    assert "'Costs in'!" in out
    assert "2 suppliers, 3 centers, 3 consumers and 15 lanes; supply 50, demand 50" in out


@pytest.mark.parametrize(
    "flags", [["--time-limit", "soon"], ["--time-limit", "nan"], ["--meth", "auto"]]
)
def test_bad_usage_is_status_2(flags):
    with pytest.raises(SystemExit) as caught:
        main(["solve", "in.xlsx", *flags])
    assert caught.value.code == 2


@pytest.mark.parametrize("output", ["in.xlsx", "./in.xlsx", "out.csv", "nowhere/out.xlsx"])
def test_an_unusable_output_is_refused_and_the_input_is_untouched(run, tmp_path, output):
    before = (tmp_path / saved(TABLES)).read_bytes()
    status, out, _ = run("solve", "in.xlsx", "-o", output)
    assert (status, out) == (2, "")
    assert [each.read_bytes() for each in tmp_path.iterdir()] == [before]


def test_a_failed_solve_leaves_no_old_result_in_the_output(run):
    run("solve", saved(TABLES), "-o", "out.xlsx")
    assert openpyxl.load_workbook("out.xlsx")["Summary"]["B5"].value == 336
    run("solve", saved(SHORT), "-o", "out.xlsx")
    summary = openpyxl.load_workbook("out.xlsx")["Summary"]
    assert (summary["B4"].value, summary["B5"].value) == ("infeasible", "no plan")


def test_the_saving_against_a_current_plan(run):
    today = [["North", "K1", 20], ["South", "K1", 30]]
    today += [["K1", name, demand] for name, demand in PLACES["Consumers"][1:]]
    name = saved(TABLES | {"Current plan": [["From", "To", "Quantity"], *today]})
    _, result, _ = run("solve", name, "--json", "-o", "out.xlsx")
    exactly = {"low": 116, "high": 116, "may_be_zero": False}
    expected = {"cost": 452, "saving": 116, "saving_range": exactly, "problems": []}
    assert result["current_plan"].items() >= expected.items()
    rows = openpyxl.load_workbook("out.xlsx")["Summary"].iter_rows(max_col=2, values_only=True)
    assert ("Saving", 116) in rows


def test_compare_lists_every_method_with_its_true_gap(run):
    name = saved(TABLES | {"Centers": [["Name", "Max"], ["K1", 20], ["K2", None], ["Київ", None]]})
    status, result, _ = run("compare", name, "--json", "-o", "out.xlsx")
    trials = {each["method"]: each for each in result["methods"]}
    assert (status, set(trials)) == (0, set(METHODS) - {"auto"})
    assert trials.pop("minplus")["status"] == "not applicable"
    optimum = trials["network"]["total_cost"]
    for trial in trials.values():
        assert trial["gap"] == pytest.approx(1 - optimum / trial["total_cost"], abs=1e-9)
    assert len(openpyxl.load_workbook("out.xlsx")["Comparison"]._charts) == 1


@pytest.mark.parametrize("template", templates.NAMES)
def test_a_templates_results_solve_again_to_the_same_cost(run, template):
    assert run("new", template)[0] == 0
    _, first, _ = run("solve", f"{template}.xlsx", "--json", "-o", "out.xlsx")
    _, again, _ = run("solve", "out.xlsx", "--json")
    assert (first["status"], again["status"]) == ("optimal", "optimal")
    assert again["total_cost"] == pytest.approx(first["total_cost"], rel=1e-9)


def test_the_module_runs_on_a_console_that_cannot_show_the_names():
    def output(*flags):
        command = [sys.executable, "-m", "transcenter", "solve", saved(TABLES), *flags]
        environment = os.environ | {"PYTHONIOENCODING": "cp1252"}
        return subprocess.run(command, env=environment, capture_output=True, check=True).stdout

    assert json.loads(output("--json"))["throughputs"]["Київ"] == 10
    assert b"336" in output()


def test_a_fault_of_our_own_is_one_line_and_not_taken_for_no_plan(run, monkeypatch):
    monkeypatch.setattr("transcenter.analysis.current_plan.solve", lambda *_, **__: 1 / 0)
    status, out, err = run("solve", saved(TABLES))
    assert (status, out, err.count("\n")) == (70, "", 1)
    assert "ZeroDivisionError" in err
