"""Which sheets Results standard writes, and how their figures and warnings are shown."""

from dataclasses import replace

import numpy as np
import openpyxl
import pytest

import transcenter as tc
from tests.report.answer.test_answers import STUDY
from tests.workbooks import PAPER, read
from transcenter import templates
from transcenter.api.origin import reading_of
from transcenter.files.write import write_workbook
from transcenter.model.labels import UnitLabels
from transcenter.report.layout import lay_out
from transcenter.report.layout.digits import digits_for, shown, shown_together
from transcenter.report.layout.sizes import LANDSCAPE, pixels
from transcenter.report.layout.warning_lines import with_warning_pages
from transcenter.report.pages import Format, Page, Table, Warnings
from transcenter.tasks.solve import outcome_of, run


def standard(sheets, held=()):
    reading = read(sheets, settings={"results": "standard"})
    pages = run(replace(reading, result_sheets=frozenset(held))).pages()
    return {page.name: page for page in pages}


def titles(page):
    return [block.title for block in page.blocks if isinstance(block, Table)]


def written(tmp_path, pages):
    write_workbook(tmp_path / "out.xlsx", [*pages])
    return openpyxl.load_workbook(tmp_path / "out.xlsx")


def test_the_papers_example_has_six_tabs_and_its_documented_cells(tmp_path):
    pages = standard(PAPER)
    assert [*pages] == ["Summary", "Throughputs", "Flow diagram", "Plan 1", "Plan 2", "Sensitivity"]
    assert titles(pages["Throughputs"]) == ["", "Supply used"]
    book = written(tmp_path, pages.values())
    cells = book["Summary"]["B5"], book["Throughputs"]["B5"], book["Plan 1"]["B5"]
    assert [cell.value for cell in cells] == [336, 24, 10]


def test_a_sheet_that_the_workbook_has_is_filled_again_as_it_was():
    pages = standard(PAPER, held=["Supply used", "End-to-end routes (result)", "Shipments 2"])
    assert {"Supply used", "End-to-end routes", "Shipments"} <= pages.keys()
    assert titles(pages["Throughputs"]) == [""]


def test_cells_show_the_currency_and_the_unit_and_stay_numbers(tmp_path):
    summary = written(tmp_path, standard(STUDY).values())["Summary"]
    assert (summary["B5"].value, summary["B5"].number_format) == (130, '"$"#,##0')
    assert (summary["B8"].value, summary["B8"].number_format) == (10, '#,##0" pallets"')


def test_a_unit_is_text_inside_a_number_format():
    digits = digits_for(np.array([5.0]), Format.GOODS, UnitLabels(quantity='d";0'), zero=None)
    assert (digits.number_format, digits.text(5)) == ('#,##0" d"\\"";0"', '5 d";0')


@pytest.mark.parametrize(
    ("value", "kind", "labels", "text"),
    [
        (45_123_456.78, Format.MONEY, UnitLabels("€"), "€45,123,457"),
        (-1234.5, Format.MONEY, UnitLabels("CHF"), "-CHF 1,234.50"),
        (20_000.5, Format.MONEY, UnitLabels("€", "k"), "20,001 k€"),
        (71.69134, Format.UNIT_COST, UnitLabels(), "71.69"),
        (0.00042, Format.MONEY, UnitLabels(), "0.00042"),
        (364.256, Format.QUANTITY, UnitLabels("€", "", "t"), "364.26"),
    ],
)
def test_a_figure_has_the_digits_that_a_reader_can_use(value, kind, labels, text):
    assert shown(value, kind, labels) == text


def test_only_zero_looks_like_zero_beside_a_large_amount():
    assert shown_together([45e6, 0.2, 0], Format.MONEY) == ["45,000,000", "<1", "–"]
    assert shown_together([45e6, -0.2], Format.MONEY) == ["45,000,000.0", "-0.2"]


def test_a_long_warning_is_a_line_and_a_link(tmp_path):
    long = "Sheet 'A', cell B2: Today breaks 9 rules. " + "Reno is over its Max by a lot, " * 9
    book = written(tmp_path, [Page("Summary", [Warnings([long, "Mind this."])])])
    first, second, link = book["Summary"]["A"][3:6]
    assert (first.value, second.value) == ("Today breaks 9 rules. …", "Mind this.")
    assert (link.hyperlink.location, book["Warnings"]["B5"].value) == ("'Warnings'!A1", long)
    assert written(tmp_path, [Page("Summary", [Warnings(["Short."])])]).sheetnames == ["Summary"]


def test_a_sheet_of_warnings_that_the_workbook_has_is_emptied():
    pages = with_warning_pages([Page("Summary", [Warnings([])])], held={"Warnings"})
    assert (pages[1].name, pages[1].blocks[0].text) == ("Warnings", "There are none.")


@pytest.mark.parametrize("name", ["production", "seasons"])
def test_every_sheet_but_a_matrix_prints_on_one_page_across(name):
    solution = tc.solve(tc.read(templates.shipped(name)))
    pages = outcome_of(solution, reading_of(solution.network)).pages()
    lists = [page for page in pages if not page.name.startswith("Plan ")]
    assert [page.name for page in lists if pixels(lay_out(page).widths) > LANDSCAPE] == []
