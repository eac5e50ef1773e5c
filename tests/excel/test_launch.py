"""From a ribbon callback, through xlwings' RunPython, to the command line."""

import os
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.excel.conftest import WINDOWS_PYTHON
from tests.excel.hosts.desk import control, python_arguments
from tests.excel.hosts.vba import Exposed, local
from tests.excel.paper import PROBLEM
from transcenter.excel import formula_server
from transcenter.excel.addin import settings_file
from transcenter.excel.addin.locations import Locations

BUTTONS = {
    "Solve": "solve",
    "Map columns": "mapping",
    "Check inputs": "check",
    "Compare methods": "compare",
    "How many centers?": "centers",
    "Simulate": "simulate",
    "Scenarios": "scenarios",
    "Where to build?": "locate",
    "Size centers": "size",
    "Report": "report",
    "Paper example": "new:paper_example",
    "Self-test": "self-test",
    "Help": "help",
}
AWKWARD_NAME = "Q1 & Q2's 100%PATH% $HOME `plan`=ü Ｑ.xlsx"


def press(vba, label):
    vba.operate(control(label))
    return vba.computer.commands[-1]


@pytest.mark.parametrize("platform", ["Win64", "Win32", "Mac"])
def test_each_button_starts_the_recorded_python_with_its_action(load, home, platform):
    vba = load(platform)
    recorded = settings_file.recorded_interpreter(Locations.on_mac(home))
    for label, action in BUTTONS.items():
        interpreter, *arguments = python_arguments(press(vba, label))
        assert interpreter == (recorded if platform == "Mac" else WINDOWS_PYTHON)
        assert f"m.press('{action}'," in arguments[arguments.index("-c") + 1]
    assert vba.messages == []


def test_the_drop_downs_are_passed_on_and_shown_again(load):
    vba, method = load(), control("Method")
    vba.operate(method, "method_nelder-mead-dual", 4)
    vba.operate(control("Solver"), "solver_highs", 4)
    assert "','nelder-mead-dual','highs')" in press(vba, "Solve")
    ribbon = "Function Shown(c)\nDim id\nTranscenterChosen c, id\nShown = id\nEnd Function"
    vba.excel.add_module(ribbon)
    shown = vba.run("Shown", Exposed(type("Control", (), {"Tag": "method"})))
    assert shown == "method_nelder-mead-dual"
    vba.operate(method, method[0].get("id"), 0)
    assert "','','highs')" in press(vba, "Solve")


@pytest.mark.parametrize("platform", ["Win64", "Mac"])
def test_nothing_in_or_beside_a_workbook_changes_what_runs(load, platform, tmp_path):
    vba = load(platform)
    book = vba.excel.workbook
    book.name = AWKWARD_NAME
    plain = python_arguments(press(vba, "Solve"))
    vba.excel.save(tmp_path / AWKWARD_NAME)
    (tmp_path / "transcenter.conf").write_text('"INTERPRETER_WIN","other"\n"PYTHONPATH","other"')
    for name in ("module.py", "myaddin.conf", "xlwings.conf", "transcenter.conf"):
        sheet = book.add_sheet(name)
        for row, key in enumerate(("INTERPRETER_WIN", "INTERPRETER_MAC", "PYTHONPATH"), 1):
            sheet.vba_get("Range", [f"A{row}"]).vba_set("Value", key)
            sheet.vba_get("Range", [f"B{row}"]).vba_set("Value", "other")
    command = press(vba, "Solve")
    assert python_arguments(command) == plain
    assert "Q1" not in command
    assert AWKWARD_NAME.encode("utf-16-be").hex().upper() in command
    assert tmp_path / "transcenter.conf" not in vba.computer.files_read


def test_the_formula_server_takes_nothing_from_the_workbook_or_its_folder(load):
    vba = load()
    vba.excel.workbook.add_sheet("module.py")
    assert vba.formula("TC_COST", *PROBLEM) == 336
    [command] = vba.computer.commands
    assert command == formula_server.command(WINDOWS_PYTHON)
    assert command.startswith(f'"{WINDOWS_PYTHON}" -B -E -P -c')
    assert "Book1" not in command


@pytest.mark.skipif(not shutil.which("sh") or os.name == "nt", reason="needs a POSIX shell")
def test_a_real_shell_starts_a_python_with_an_awkward_path_and_a_clean_import_path(load, home):
    vba, locations = load("Mac"), Locations.on_mac(home)
    interpreter = home / 'my "env" $HOME' / "python"
    interpreter.parent.mkdir()
    interpreter.write_text(f'#!/bin/sh\nexec "{sys.executable}" "$@"\n')
    interpreter.chmod(0o755)
    locations.settings.write_bytes(settings_file.text(locations, str(interpreter)))
    (folder := home / "received").mkdir()
    (folder / "xlwings.py").write_text("raise SystemExit('imported from the working directory')")
    command = (
        press(vba, "Solve").partition("import transcenter")[0] + "print(*__import__('sys').path)\""
    )
    environment = os.environ | {"PYTHONPATH": str(folder)}
    done = subprocess.run(["sh", "-c", command], cwd=folder, env=environment, capture_output=True)
    assert (done.returncode, done.stderr) == (0, b"")
    assert b"site-packages" in done.stdout
    assert b"received" not in done.stdout


def test_a_python_that_dies_gives_one_plain_message_and_excel_is_put_back(load):
    vba = load()
    application = vba.excel.application

    def die(command):
        for setting, value in (("ScreenUpdating", False), ("Calculation", -4135)):
            application.vba_set(setting, value)
        log = local(command.rpartition('2> "')[2].strip('" '))
        log.write_text("Traceback (most recent call last):\n  File x\nImportError: no numpy\n")
        return 1

    vba.computer.launch = die
    press(vba, "Solve")
    assert vba.messages == [
        "Python did not run to the end (ImportError: no numpy). "
        f'In Command Prompt, run: "{WINDOWS_PYTHON}" -m transcenter addin status'
    ]
    settings = [
        application.vba_get(each) for each in ("ScreenUpdating", "Calculation", "StatusBar")
    ]
    assert settings == [True, -4105, False]


@pytest.mark.parametrize(
    ("lost", "message"), [("settings", "is not set up"), ("python", "is no longer at C:")]
)
def test_a_missing_piece_is_named_with_its_remedy(load, home, lost, message):
    vba = load()
    if lost == "settings":
        Locations.on_windows(home, Path()).settings.unlink()
    vba.computer.windows_files.clear()
    vba.operate(control("Solve"))
    assert vba.computer.commands == []
    [shown] = vba.messages
    assert message in shown
    assert shown.endswith("Double-click Install.cmd in the transcenter download.")


def test_without_a_workbook_solve_asks_for_one_and_help_still_opens(load):
    vba = load()
    vba.excel.workbook.vba_get("Close", [False])
    vba.operate(control("Solve"))
    assert vba.messages[0].startswith("Open a workbook first")
    assert "m.press('help'" in press(vba, "Help")


def test_on_macos_a_lost_applescript_gives_a_command_that_a_shell_can_run(load, home):
    vba, locations = load("Mac"), Locations.on_mac(home)
    locations.applescript.unlink()
    vba.operate(control("Solve"))
    words = shlex.split(vba.messages[0].partition("run: ")[2])
    recorded = settings_file.recorded_interpreter(locations)
    assert words == [recorded, "-m", "transcenter", "addin", "install"]


def test_on_macos_the_end_of_a_run_is_silent_unless_python_complained(load):
    vba = load("Mac")
    vba.run("TranscenterXlwings.CleanUp")
    assert vba.messages == []
    log = Path(vba.computer.Environ("HOME")) / "xlwings.log"
    log.write_text("Traceback (most recent call last):\nImportError: no numpy\n")
    vba.run("TranscenterXlwings.CleanUp")
    [message] = vba.messages
    assert "(ImportError: no numpy)" in message
