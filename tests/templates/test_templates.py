import io
import math
from itertools import pairwise

import openpyxl
import pytest

import transcenter as tc
from transcenter import templates
from transcenter.analysis.scenarios.changes import WHATS
from transcenter.files.load import load
from transcenter.files.write import write_workbook
from transcenter.model.settings import METHODS, SPECS
from transcenter.reading import read_workbook
from transcenter.reading.request import Request
from transcenter.report.inputs import input_pages
from transcenter.report.sheets.solution import solution_pages
from transcenter.report.tables.solution import SolutionTables

EXAMPLES = [name for name, template in templates.TEMPLATES.items() if template.content]


def described(file):
    """All that matters in a workbook; its bytes also depend on XlsxWriter's version."""
    return {
        sheet.title: (
            [
                (cell.coordinate, content(cell), cell.number_format, cell.fill.fgColor.rgb)
                for row in sheet
                for cell in row
            ],
            [(str(rule.sqref), rule.formula1, rule.prompt) for rule in rules(sheet)],
            {letter: column.width for letter, column in sheet.column_dimensions.items()},
        )
        for sheet in openpyxl.load_workbook(file)
    }


def content(cell):
    """An array formula is an object, with the formula as its text."""
    return getattr(cell.value, "text", cell.value)


def rules(sheet):
    return sheet.data_validations.dataValidation


def rule_at(sheet, cell):
    return next(rule for rule in rules(sheet) if cell in rule.sqref)


@pytest.mark.parametrize("name", templates.NAMES)
def test_the_shipped_file_is_what_the_script_makes(name):
    made = described(io.BytesIO(templates.generate(name)))
    assert described(templates.shipped(name)) == made, "run: python -m transcenter.templates"


def test_only_templates_are_shipped():
    files = templates.shipped("paper_example").parent.glob("*.xlsx")
    assert {file.stem for file in files} == set(templates.NAMES)


@pytest.mark.parametrize("name", EXAMPLES)
def test_a_template_reads_cleanly_and_its_results_solve_again(name, tmp_path):
    templates.create(name, tmp_path / "in.xlsx")
    reading = read_workbook(load(tmp_path / "in.xlsx"), Request())
    assert (reading.faults, reading.warnings) == ((), ())
    solution = tc.solve(reading.network)
    assert (solution.status, solution.warnings, solution.shortages) == ("optimal", (), {})
    pages = solution_pages(SolutionTables(solution))
    write_workbook(tmp_path / "out.xlsx", [*pages, *input_pages(reading)])
    again = tc.solve(tc.read(tmp_path / "out.xlsx"))
    assert again.total_cost == pytest.approx(solution.total_cost, rel=1e-12)


def test_seasons_builds_stock_before_a_peak_that_the_plants_cannot_meet():
    network = tc.read(templates.shipped("seasons"))
    july = network.periods[4]
    assert july.consumers.demand.sum() > july.suppliers.supply.sum()
    assert tc.solve(network).plan.periods[2].stock[1].sum() > 1000


def test_where_to_build_reads_cleanly_for_siting():
    reading = read_workbook(load(templates.shipped("where_to_build")), Request(places_only=True))
    network = reading.require_network()
    assert (reading.warnings, network.settings.new_centers) == ((), 3)
    assert (len(network.centers), network.consumers.coordinates.shape) == (1, (32, 2))


def test_network_design_has_something_to_size():
    assert tc.size(templates.shipped("network_design")).status == "optimal"


def test_the_papers_example_gives_the_papers_answer():
    solution = tc.solve(tc.read(templates.shipped("paper_example")))
    assert (solution.total_cost, solution.throughputs) == (336, {"K1": 24, "K2": 16, "K3": 10})


def test_two_stage_is_past_solvers_200_variables_and_has_a_full_center():
    network = tc.read(templates.shipped("two_stage"))
    assert network.cost_cells > 200
    assert (tc.solve(network).plan.throughput == network.centers.maximum).any()


@pytest.mark.parametrize("risk", ["normal", "worst-case", "interval"])
def test_caution_changes_the_plan_of_the_uncertainty_template(risk):
    network = tc.read(templates.shipped("uncertainty"))
    plain, careful = tc.solve(network), tc.solve(network.with_settings(risk=risk))
    assert careful.plan.supplied[1] < plain.plan.supplied[1] - 100


def test_a_supplier_is_added_by_typing_rows(tmp_path):
    book = openpyxl.load_workbook(templates.shipped("paper_example"))
    book["Suppliers"]["A4"], book["Suppliers"]["B4"] = "New", 16
    book["Costs in"].append(["New", "-", 1, None])
    book.save(tmp_path / "more.xlsx")
    shipments = tc.solve(tc.read(tmp_path / "more.xlsx")).shipments
    assert ("New", "K2", 16) in [(s.origin, s.destination, s.quantity) for s in shipments]


def test_the_what_drop_down_offers_every_word():
    book = openpyxl.load_workbook(templates.shipped("uncertainty"))
    sheet, cells = rule_at(book["Scenarios"], "B2").formula1.split("!")
    assert tuple(cell.value for (cell,) in book[sheet.strip("'")][cells]) == WHATS


def test_every_setting_is_listed_and_choices_drop_down():
    book = openpyxl.load_workbook(templates.shipped("two_stage"))
    assert [cell.value for cell in book["Settings"]["A"][1:]] == [s.label for s in SPECS.values()]
    assert rule_at(book["Settings"], "B2").formula1.strip('"').split(",") == list(METHODS)
    assert rule_at(book["Suppliers"], "B500").type == "decimal"


@pytest.mark.parametrize(
    ("name", "size"),
    [
        ("two_stage", "5x3x12"),
        ("two_stage", "2 × 3"),
        ("multi_layer", "2X1x2x2x3"),
        ("lane_list", "2x2x2x3"),
    ],
)
def test_an_empty_template_solves_once_it_is_filled_in(tmp_path, name, size):
    sizes = [int(part) for part in size.lower().replace("×", "x").split("x")]
    templates.create(name, tmp_path / "new.xlsx", size)
    book = openpyxl.load_workbook(tmp_path / "new.xlsx")
    for sheet in book:
        columns = {"Suppliers": [1], "Consumers": [1], "Lanes": [2]}.get(sheet.title, [])
        for row in sheet.iter_rows(min_row=2):
            for at in range(1, len(row)) if sheet.title.startswith("Costs") else columns:
                assert row[at].value is None
                row[at].value = row[0].value and (99 if sheet.title == "Suppliers" else 1)
    book.save(tmp_path / "filled.xlsx")
    network = tc.read(tmp_path / "filled.xlsx")
    assert network.cost_cells == sum(map(math.prod, pairwise(sizes)))
    assert tc.solve(network).total_cost == sizes[-1] * (len(sizes) - 1)


@pytest.mark.parametrize("name", EXAMPLES)
def test_an_untouched_empty_template_names_the_first_cell_to_fill(tmp_path, name):
    templates.create(name, tmp_path / "new.xlsx", "2x2x3")
    with pytest.raises(tc.InputError, match=r"Suppliers', cell [BCE]2"):
        tc.read(tmp_path / "new.xlsx")


@pytest.mark.parametrize(
    ("name", "file", "size", "words"),
    [
        *(
            ("two_stage", "a.xlsx", size, "such as 5x3x12")
            for size in ("", "5", "5x", "-1x2", "²x2")
        ),
        ("two_stage", "a.xlsx", "5x0x2", "from 1 to 16,000"),
        ("two_stage", "a.xlsx", "1x" * 20 + "1", "at most 10 layers"),
        ("two_stage", "a.xlsx", "9999x9999", "at most 1,000,000"),
        ("lane_list", "a.xlsx", "999x999", "at most 100,000"),
        ("network_design", "a.xlsx", "2x2x2x2", "use multi_layer"),
        ("two_stage", "a.csv", None, "must end in .xlsx"),
        ("two_stage", "absent/a.xlsx", None, "folder does not exist"),
        ("../two_stage", "a.xlsx", None, "choose paper_example"),
    ],
)
def test_a_bad_request_is_refused_and_writes_nothing(tmp_path, name, file, size, words):
    with pytest.raises(tc.InputError, match=words):
        templates.create(name, tmp_path / file, size)
    assert not list(tmp_path.iterdir())


def test_an_existing_file_is_never_overwritten(tmp_path):
    (tmp_path / "mine.xlsx").write_text("mine")
    with pytest.raises(tc.InputError, match="already exists"):
        templates.create("two_stage", tmp_path / "mine.xlsx")
    assert (tmp_path / "mine.xlsx").read_text() == "mine"
