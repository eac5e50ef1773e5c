"""The Report button: results as one web page, saved under Documents and opened in the browser."""

import contextlib
import os
import re
import sys
import webbrowser
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from transcenter.errors import InputError
from transcenter.excel import application
from transcenter.excel.documents import unused_path
from transcenter.excel.model_sheet import chosen_sheet
from transcenter.excel.native import native_for
from transcenter.excel.open_workbook import read_native
from transcenter.excel.stamps import stamps_in
from transcenter.excel.workbook_task import RIBBON_DEFAULTS, with_choices
from transcenter.reading.request import Request
from transcenter.run import ProgressCallback
from transcenter.tasks.dispatch import perform
from transcenter.tasks.reading import read_for
from transcenter.tasks.report import plan_with_scenarios

# From a result sheet of one of these, the page reports that study and not the plan.
STUDIES = ("compare", "centers", "simulate", "size", "locate")
LONGEST_STEM = 80


def write_report(book: Any, choices: Mapping[str, str], progress: ProgressCallback) -> Path:
    """Work the results out afresh, and return the file. No cell of the workbook is changed."""
    name, native = book.name, native_for(book)
    stamps = stamps_in(native.names)
    stamp = stamps.get(native.active_sheet_name())
    task = stamp.task if stamp and stamp.task in STUDIES else "solve"
    application.bring_up_to_date(native.app)
    workbook = read_native(native, stamps, progress)
    request = Request(
        sheet=chosen_sheet(native, workbook, stamps), default_settings=RIBBON_DEFAULTS
    )
    reading = with_choices(read_for(task, workbook, request), choices)
    if reading.faults:
        raise InputError(
            f"No report was written. {reading.faults[0]}\n\nPress Check inputs to see every fault."
        )
    if task == "solve":
        outcome = plan_with_scenarios(reading, progress)
    else:
        outcome = perform(task, reading, progress)
    progress("writing the report", None)
    path = unused_path(f"{_file_stem(name)} report", ".html")
    replace(outcome, subject=name).save(path, reading)
    return path


def show_report(path: Path) -> str:
    """Open the page in the browser, and return a message that says where it is."""
    is_open = False
    with contextlib.suppress(OSError, webbrowser.Error):
        if sys.platform == "win32":
            # A path needs none of the escapes that an address would.
            os.startfile(path)
            is_open = True
        else:
            is_open = webbrowser.open(path.as_uri())
    state = "It is opening in your browser" if is_open else "Open it in a web browser"
    return (
        f"The report was saved as\n{path}\n\n{state}. It is one file, which you can send by mail."
    )


def _file_stem(book_name: str) -> str:
    """Return the workbook's name without its suffix, and without what a file's name cannot hold.

    >>> _file_stem("Plan v1.2: east/west.xlsx"), _file_stem("Book1")
    ('Plan v1.2_ east_west', 'Book1')
    """
    stem = re.sub(r"\.(xl\w+|ods|csv)$", "", book_name, flags=re.IGNORECASE)
    return re.sub(r'[\\/:*?"<>|\x00-\x1f]', "_", stem)[:LONGEST_STEM].lstrip(". ")
