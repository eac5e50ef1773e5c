import io
import os
import posixpath
import re
import subprocess
import sys
import zipfile
from xml.etree import ElementTree

import pyopenvba
import pytest

from tests.excel import static_checks
from tests.excel.hosts.vba import PLATFORMS, modules_of
from transcenter import templates
from transcenter._util import resources
from transcenter.cli import main
from transcenter.excel.addin import base
from transcenter.excel.addin.build import RIBBON_PART
from transcenter.model.settings import METHODS, SOLVERS


@pytest.fixture
def package(addin):
    return zipfile.ZipFile(io.BytesIO(addin))


@pytest.fixture
def ribbon(package):
    return package.read(RIBBON_PART).decode()


def test_the_package_is_well_formed(addin, package, tmp_path):
    parts = set(package.namelist())
    assert package.testzip() is None
    trees = {n: ElementTree.fromstring(package.read(n)) for n in parts if not n.endswith(".bin")}
    targets = {
        posixpath.normpath(posixpath.join(posixpath.dirname(name), "..", link.get("Target")))
        for name in parts
        if name.endswith(".rels")
        for link in trees[name]
    }
    assert targets == {name for name in parts if not name.endswith((".rels", "Types].xml"))}
    types = {each.get("PartName"): each.get("ContentType") for each in trees["[Content_Types].xml"]}
    assert "addin.macroEnabled" in types["/xl/workbook.xml"]
    (tmp_path / "built.xlam").write_bytes(addin)
    assert pyopenvba.check_file(tmp_path / "built.xlam").issues == ()


def test_the_ribbon_is_in_the_schema_that_the_package_announces(package, ribbon):
    [link] = ElementTree.fromstring(package.read("_rels/.rels")).findall(
        f'*[@Target="{RIBBON_PART}"]'
    )
    schema = {"2006": "2006/01", "2007": "2009/07"}[link.get("Type").split("/")[4]]
    assert f"/office/{schema}/customui}}" in ElementTree.fromstring(ribbon).tag


def test_an_independent_parser_reads_every_module_back(addin):
    modules = modules_of(addin)
    sources = {path.stem: path.read_text() for path in resources.folder("addin").glob("*.bas")}
    assert set(modules) == {*sources, base.MODULE, "ThisWorkbook", "Sheet2", "Dictionary"}
    for name, source in sources.items():
        assert modules[name] == source.replace("\n", "\r\n")
    assert "BSD 3-clause" in modules[base.MODULE]


def test_another_process_in_another_time_zone_builds_the_same_bytes(addin, tmp_path):
    command = [sys.executable, "-m", "transcenter", "addin", "build"]
    environment = os.environ | {"TZ": "Asia/Tokyo", "PYTHONHASHSEED": "7"}
    subprocess.run(command, cwd=tmp_path, env=environment, check=True, capture_output=True)
    assert (tmp_path / "transcenter.xlam").read_bytes() == addin


def test_build_refuses_a_name_that_is_no_add_in(tmp_path, capsys):
    (book := tmp_path / "plan.xlsx").write_text("mine")
    assert main(["addin", "build", str(book)]) == 2
    assert "must end in .xlam" in capsys.readouterr().err
    assert book.read_text() == "mine"


def test_the_ribbon_offers_every_button_method_solver_and_template(ribbon):
    tree = ElementTree.fromstring(ribbon)
    assert tree.find(".//{*}tab").get("label") == "Transcenter"
    controls = {each.get("label"): each for each in tree.findall(".//{*}group/*")}
    assert set(controls) == {
        "Results",
        "Report",
        "Stop",
        "Map columns",
        *("Where to build?", "Size centers"),
        *("Solve", "Method", "Solver", "Select ranges", "Check inputs", "Compare methods"),
        *("How many centers?", "Simulate", "Scenarios", "New from template", "Self-test", "Help"),
    }
    assert [item.get("label") for item in controls["Method"]] == ["From workbook", *METHODS]
    assert [item.get("label") for item in controls["Solver"]] == ["From workbook", *SOLVERS]
    tags = [each.get("tag") for each in controls["New from template"]]
    assert tags == [f"new:{name}" for name in templates.NAMES]
    assert all(each.get("screentip") and each.get("supertip") for each in controls.values())
    assert all(each.get("imageMso") for each in tree.findall(".//{*}button"))
    ids = [each.get("id") for each in tree.iter() if "id" in each.attrib]
    assert len(set(ids)) == len(ids)
    assert all(re.fullmatch(r"[a-z][\w-]*", each) for each in ids)


@pytest.mark.parametrize("platform", PLATFORMS)
def test_the_vba_and_its_callbacks_pass_the_static_checks(addin, ribbon, platform):
    assert static_checks.findings(modules_of(addin), ribbon, platform) == []


@pytest.mark.parametrize(
    ("module", "right", "wrong", "platform", "finding"),
    [
        ("Ribbon", "Sub TranscenterWork(", "Sub Work(", "Win64", "TranscenterWork is missing"),
        ("Ribbon", "id As String, ", "", "Win64", "wrong parameters"),
        ("Ribbon", "= choice\r\n    End If", "= choice", "Win32", "TranscenterRibbon line"),
        ("Ribbon", "Restore mode, eventsOn", "Restore mode", "Win32", "Restore"),
        ("Formulas", "ProductInVba(arguments)", "ProductInVba(matrixes)", "Mac", "matrixes"),
        ("Formulas", "TC_COST", "TC1", "Win64", "looks like a cell"),
        ("Ranges", "AskForRanges", "RunPython", "Mac", "runpython is public twice"),
        ("MinPlus", "AsGrid(ByVal values", "AsGrid(ByVal asGrid", "Mac", "its own name"),
    ],
)
def test_the_checks_catch_a_seeded_fault(addin, ribbon, module, right, wrong, platform, finding):
    modules = dict(modules_of(addin))
    assert right in modules[f"Transcenter{module}"]
    modules[f"Transcenter{module}"] = modules[f"Transcenter{module}"].replace(right, wrong)
    assert finding in " ".join(static_checks.findings(modules, ribbon, platform))


@pytest.mark.parametrize("edit", base.EDITS, ids=lambda edit: edit.purpose)
def test_the_build_fails_loudly_if_xlwings_changes_under_an_edit(edit):
    with pyopenvba.ExcelFile(base.shipped("quickstart_addin_ribbon.xlam")) as theirs:
        source = theirs.get_module("xlwings").replace("\r\n", "\n")
    at = re.search(edit.pattern, source, re.MULTILINE).start() + 1
    changed = f"{source[:at]}_{source[at:]}"
    with pytest.raises(base.BuildError, match="has changed"):
        base.edited(changed)


def test_it_shares_no_visible_name_with_the_add_in_of_xlwings(addin):
    ours, theirs = modules_of(addin), modules_of(base.shipped("addin/xlwings.xlam").read_bytes())
    standard = {name: source for name, source in ours.items() if name.startswith("Transcenter")}
    visible = {
        procedure
        for source in standard.values()
        if "Option Private Module" not in source
        for procedure in re.findall(r"(?m)^Public (?:Sub|Function) (\w+)", source)
    }
    assert {"TranscenterWork", "MINPLUS"} <= visible
    assert all(each.startswith(("Transcenter", "TC_", "MINPLUS")) for each in visible)
    assert not set(standard) & set(theirs)
