"""Workbooks that the ribbon opens: a template's copy, or pages in a blank one."""

from typing import Any

from transcenter import templates
from transcenter.excel.application import held_still
from transcenter.excel.documents import unused_path
from transcenter.excel.drawing import Painter
from transcenter.excel.native import native_for
from transcenter.excel.native.mac import keywords
from transcenter.report.layout import lay_out
from transcenter.report.pages import Page


def from_template(app: Any, name: str) -> str:
    """Save a copy under Documents, and open it."""
    # Excel cannot open two workbooks of one name, even from different folders.
    path = unused_path(name, ".xlsx", {book.name.casefold() for book in app.books})
    templates.create(name, path)
    if app.hwnd is None:
        # xlwings' own would ask for leave to control System Events.
        app.api.open_workbook(workbook_file_name=str(path))
    else:
        app.books.open(str(path))
    return ""


def blank(app: Any) -> Any:
    if app.hwnd is not None:
        return app.books.add()
    # As with opening, xlwings' own would ask for leave to control System Events.
    return app.books[app.api.make(new=keywords().workbook).name.get()]


def draw_on_first_sheet(book: Any, page: Page) -> None:
    """For a workbook that we have just added."""
    book.sheets[0].name = page.name
    painter, layout = Painter(native_for(book)), lay_out(page)
    with held_still(book.app):
        painter.write_cells([layout])
        painter.set_view(layout)
        painter.add_extras(layout)
