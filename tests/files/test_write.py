import errno
import os
import subprocess
import zipfile
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import openpyxl
import pytest
from python_calamine import CalamineWorkbook

from transcenter.errors import InputError
from transcenter.files.write import workbook, write_workbook
from transcenter.report.pages import Chart, Column, Format, Link, Matrix, Note, Page, Table
from transcenter.sheets.cells import RESULT_MARK

ODD_TEXTS = [
    *("=1+1", "+A1", "@x", "'quoted", "007", "1e5", "TRUE", "#N/A", "http://example.com"),
    *("<b>&amp;", " padded ", "two\nlines", "a\rb", "bell\x07", "_x0041_", "東京 🚚", "Plan!A1"),
]
PAGE = Page("Summary", [Note("Fine.")])


def read(path, sheet):
    return CalamineWorkbook.from_path(path).get_sheet_by_name(sheet).to_python()


def matrix_page(values, name="Costs"):
    rows, columns = ([f"N{at}" for at in range(size)] for size in values.shape)
    return Page(name, [Matrix(rows, columns, values)], is_input=True)


def charted(kind="bar"):
    columns = [Column("Name"), Column("Other!A1", Format.QUANTITY)]
    table = Table(columns, [(text, at) for at, text in enumerate(ODD_TEXTS)])
    return Page("It's odd", [table, Chart("Other!B2", kind, table, 0, [1])])


def test_text_stays_text(tmp_path):
    page = Page("Names", [Table([Column("Name")], [[text] for text in ODD_TEXTS])], is_input=True)
    write_workbook(tmp_path / "out.xlsx", [page])
    assert [row[0] for row in read(tmp_path / "out.xlsx", "Names")[1:]] == ODD_TEXTS
    sheet = openpyxl.load_workbook(tmp_path / "out.xlsx")["Names"]
    assert {cell.data_type for cell in sheet["A"]} == {"s"}


@pytest.mark.parametrize("shape", [(3, 4), (60, 100)], ids=["cell by cell", "in bulk"])
def test_inputs_keep_every_digit_and_every_gap(tmp_path, shape):
    random = np.random.default_rng(1)
    values = random.normal(size=shape) * 10.0 ** random.integers(-30, 30, shape)
    values[random.random(shape) < 0.2] = np.inf
    values[0, :2], values[-1, -1], values[1, 1] = np.inf, np.inf, 0
    write_workbook(tmp_path / "out.xlsx", [matrix_page(np.asfortranarray(values))])
    sheet = openpyxl.load_workbook(tmp_path / "out.xlsx")["Costs"]
    for rows in (read(tmp_path / "out.xlsx", "Costs"), list(sheet.values)):
        found = [[np.inf if cell in ("", None) else cell for cell in row[1:]] for row in rows[1:]]
        assert found == values.tolist()


def test_results_are_marked_and_inputs_are_not(tmp_path):
    write_workbook(tmp_path / "out.xlsx", [charted(), matrix_page(np.ones((1, 1)))])
    book = openpyxl.load_workbook(tmp_path / "out.xlsx")
    assert [RESULT_MARK in sheet.defined_names for sheet in book] == [True, False]


def test_cells_get_their_styles(tmp_path):
    table = Table([Column("Name"), Column("Cost", Format.MONEY)], [("a", 1234.5)])
    write_workbook(tmp_path / "out.xlsx", [Page("T", [table])])
    sheet = openpyxl.load_workbook(tmp_path / "out.xlsx")["T"]
    assert sheet["B5"].number_format.startswith("#,##0.00;")
    assert (sheet["B4"].font.bold, sheet["B5"].font.bold) == (True, False)
    assert (sheet.freeze_panes, sheet.dimensions) == ("A5", "A1:B5")


@pytest.mark.parametrize("kind", ["bar", "column", "line", "scatter"])
def test_a_chart_refers_only_to_its_table(tmp_path, kind):
    write_workbook(tmp_path / "out.xlsx", [charted(kind)])
    with zipfile.ZipFile(tmp_path / "out.xlsx") as file:
        parts = {name: ElementTree.fromstring(file.read(name)) for name in file.namelist()}
    references = [each.text for each in parts["xl/charts/chart1.xml"].iterfind(".//{*}f")]
    assert references == ["'It''s odd'!$A$5:$A$21", "'It''s odd'!$B$5:$B$21"]


def test_sheet_names_become_legal_and_links_follow(tmp_path):
    links = [[Link("there", "a/b", "B2")], [Link("nowhere", "Absent", "A1")]]
    pages = [
        Page("Costs", [Table([Column("Go")], links)]),
        *(Page(name, []) for name in ("a/b", "x" * 40, "X" * 41, "History")),
        matrix_page(np.ones((1, 1))),
    ]
    write_workbook(tmp_path / "out.xlsx", pages)
    book = openpyxl.load_workbook(tmp_path / "out.xlsx")
    expected = ["Costs (2)", "a b", "x" * 31, "X" * 27 + " (2)", "History (2)", "Costs"]
    assert book.sheetnames == expected
    there, nowhere = book.active["A5"], book.active["A6"]
    assert (there.value, there.hyperlink.location) == ("there", "'a b'!B2")
    assert (nowhere.value, nowhere.hyperlink) == ("nowhere", None)


def test_an_input_too_large_for_a_sheet_takes_all_inputs_with_it(tmp_path):
    pages = [PAGE, matrix_page(np.ones((1, 1))), matrix_page(np.ones((1, 17_000)), "Costs 2")]
    write_workbook(tmp_path / "out.xlsx", pages)
    book = openpyxl.load_workbook(tmp_path / "out.xlsx")
    assert book.sheetnames == ["Summary", "Inputs left out"]
    assert "Costs 2 is too large" in book["Inputs left out"]["A2"].value


@pytest.mark.parametrize(
    ("owner", "step", "failure", "raised", "words"),
    [
        (workbook, "sheet_data", OSError(errno.ENOSPC, "No space left"), InputError, "no space"),
        (workbook, "sheet_data", KeyboardInterrupt("stop"), KeyboardInterrupt, "stop"),
        (Path, "replace", PermissionError(), InputError, "open in another program"),
    ],
)
def test_a_failed_write_keeps_the_older_file(
    tmp_path, monkeypatch, owner, step, failure, raised, words
):
    def fail(*_):
        raise failure

    path = tmp_path / "out.xlsx"
    path.write_bytes(b"older")
    monkeypatch.setattr(owner, step, fail)
    with pytest.raises(raised, match=words):
        write_workbook(path, [PAGE])
    assert list(tmp_path.iterdir()) == [path]
    assert path.read_bytes() == b"older"


@pytest.mark.parametrize(
    ("name", "words"),
    [("absent/out.xlsx", "folder does not exist"), (".", "is a folder"), ("x" * 300, "Cannot")],
)
def test_an_unusable_path_is_one_sentence(tmp_path, name, words):
    with pytest.raises(InputError, match=words):
        write_workbook(tmp_path / name, [PAGE])
    assert not list(tmp_path.iterdir())


@pytest.mark.skipif(os.name == "nt", reason="needs POSIX links and modes")
def test_rewriting_keeps_the_files_mode_and_links(tmp_path):
    target, link = tmp_path / "real.xlsx", tmp_path / "link.xlsx"
    target.touch(0o600)
    link.symlink_to(target)
    write_workbook(link, [PAGE])
    assert link.is_symlink()
    assert target.stat().st_mode & 0o777 == 0o600
    assert read(target, "Summary")[1][0] == "Fine."


@pytest.mark.libreoffice
def test_libreoffice_shows_every_number(tmp_path):
    amounts = [[0, 1234567890.5, 1e-9], [0.004, -2, 1e18]]
    table = Table([Column(name, Format.MONEY) for name in "ABC"], amounts)
    bulk = np.arange(6000.0).reshape(60, 100)
    bulk[59, 98] = np.inf
    write_workbook(tmp_path / "out.xlsx", [Page("T", [table]), matrix_page(bulk)])
    every_sheet_as_shown = "csv:Text - txt - csv (StarCalc):9,34,76,1,,1033,false,true,true,,,-1"
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", every_sheet_as_shown, "out.xlsx"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True, timeout=120)
    shown = [row.split("\t") for row in (tmp_path / "out-T.csv").read_text("utf-8").splitlines()]
    assert [row[:2] for row in shown[4:]] == [["–", "1,234,567,891"], ["0.004", "-2"]]
    assert [float(row[2]) for row in shown[4:]] == [1e-9, 1e18]
    assert (tmp_path / "out-Costs.csv").read_text("utf-8").endswith("5997\t\t5999\n")


@pytest.mark.parametrize(("size", "repeated"), [(3, None), (90, "$7:$7")])
def test_a_long_last_table_repeats_its_header_in_print(tmp_path, size, repeated):
    tables = [Table([Column("Lane")], [["A"]] * rows) for rows in (1, size)]
    write_workbook(tmp_path / "out.xlsx", [Page("Sensitivity", tables)])
    assert openpyxl.load_workbook(tmp_path / "out.xlsx").active.print_title_rows == repeated
