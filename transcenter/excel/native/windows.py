"""A workbook and its sheets through COM, where every dot is a call to Excel."""

import contextlib
import datetime
import tempfile
from collections.abc import Iterator
from functools import cached_property
from pathlib import Path
from typing import Any

from xlwings.constants import DisplayBlanksAs, SheetVisibility

from transcenter.excel.addin.locations import FILE_NAME
from transcenter.excel.error_values import ERRORS, com_error_number
from transcenter.excel.native.replies import EVERY_CELL, all_or_none, area_at, as_rows
from transcenter.sheets.addresses import area_text
from transcenter.sheets.cells import Area, Cell, CellError

# What TranscenterSheetsOf gives after each sheet's name.
_DESCRIBED = ("Visible", "ProtectContents", "FilterMode", "AutoFilterMode", "tables", "shapes")


class Windows:
    # The button's VBA waits for Python, so nobody can change the workbook meanwhile.
    is_asynchronous = False

    def __init__(self, book: Any, app: Any) -> None:
        self.book, self.app, self.api = book, app, book.api

    @cached_property
    def sheets(self) -> dict[str, "WindowsSheet"]:
        """The worksheets by name."""
        with contextlib.suppress(Exception):
            # The add-in's VBA describes them all in one call.
            _, *found = self._from_add_in("TranscenterSheetsOf")
            step = len(_DESCRIBED) + 1
            rows = [found[start : start + step] for start in range(0, len(found), step)]
            return {
                name: WindowsSheet(self, api, name, dict(zip(_DESCRIBED, facts, strict=True)))
                for api, (name, *facts) in zip(self.api.Worksheets, rows, strict=True)
            }
        sheets = (WindowsSheet(self, each, each.Name) for each in self.api.Worksheets)
        return {sheet.name: sheet for sheet in sheets}

    def _from_add_in(self, function: str) -> Any:
        return self.app.api.Run(f"'{FILE_NAME}'!{function}", self._name)

    @cached_property
    def _name(self) -> str:
        return str(self.api.Name)

    @cached_property
    def names(self) -> dict[str, str]:
        """What each defined name refers to."""
        with contextlib.suppress(Exception):
            # The add-in's VBA gives them all in one call.
            _, *found = self._from_add_in("TranscenterNamesOf")
            return dict(zip(found[::2], found[1::2], strict=True))
        return {each.Name: str(each.RefersTo) for each in self._names}

    @cached_property
    def _names(self) -> Any:
        return self.api.Names

    def define(self, name: str, formula: str) -> None:
        self._names.Add(name, formula)

    def all_sheet_names(self) -> list[str]:
        return [*self.sheets, *self._chart_sheets]

    @cached_property
    def _chart_sheets(self) -> list[str]:
        return [chart.Name for chart in self.api.Charts]

    def active_sheet_name(self) -> str:
        return str(self.api.ActiveSheet.Name)

    def ask_to_keep(self, text: str) -> bool:
        question = f"{text}\n\nKeep the plan? Yes keeps it. No restores what the cells held."
        return bool(self.app.alert(question, "Transcenter", "yes_no", "info") == "yes")

    def uses_1904_dates(self) -> bool:
        return bool(self.api.Date1904)

    def is_structure_protected(self) -> bool:
        return bool(self.api.ProtectStructure)

    def add_sheet(self, name: str, after: str) -> "WindowsSheet":
        """xlwings' own moves the user's sheets, and miscounts where there is a chart sheet."""
        # pywin32 loses After unless Before is given. Count would be that of the selected tabs.
        added = self.api.Sheets.Add(Before=None, After=self.sheets[after].api, Count=1)
        added.Name = name
        self.sheets[name] = WindowsSheet(self, added, name)
        return self.sheets[name]

    def duplicate(self, original: str, name: str) -> "WindowsSheet":
        sheet, before = self.sheets[original].api, self.all_sheet_names()
        sheet.Copy(Before=None, After=sheet)
        copy = self.api.Sheets(sheet.Index + 1)
        if copy.Name in before:
            # Hidden sheets can shift the copy's place.
            [copy] = [each for each in self.api.Worksheets if each.Name not in before]
        copy.Name = name
        self.sheets[name] = WindowsSheet(self, copy, name)
        return self.sheets[name]

    def scratch_folder(self) -> str:
        return tempfile.gettempdir()

    @contextlib.contextmanager
    def opened(self, path: Path) -> Iterator[None]:
        """Another file is open, to `paste` from."""
        other = self.app.api.Workbooks.Open(str(path), ReadOnly=True, AddToMru=False)
        try:
            yield
        finally:
            other.Close(False)

    def activate(self) -> None:
        """xlwings' own would also reorder the programs' windows."""
        self.api.Activate()

    def add_series(self, chart: Any, cells: Any) -> None:
        chart.api[1].SeriesCollection().NewSeries().Values = cells.api

    def set_values(self, series: Any, cells: Any) -> None:
        series.api.Values = cells.api

    def join_across_blanks(self, chart: Any) -> None:
        chart.api[1].DisplayBlanksAs = DisplayBlanksAs.xlInterpolated


class WindowsSheet:
    def __init__(
        self, owner: Windows, api: Any, name: str, facts: dict[str, Any] | None = None
    ) -> None:
        self._owner, self.api, self.name = owner, api, name
        self._last: tuple[Area, Any] | None = None
        # What is known without asking. A method that changes one of these drops it.
        self._facts = facts or {}

    def _property(self, name: str) -> Any:
        return self._facts[name] if name in self._facts else getattr(self.api, name)

    def _range(self, area: Area) -> Any:
        """Getting a range is a call, and most questions are about the same one as the last."""
        if self._last is None or self._last[0] != area:
            self._last = area, self.api.Range(area_text(area))
        return self._last[1]

    @cached_property
    def _cells(self) -> Any:
        return self.api.Cells

    @cached_property
    def _shapes(self) -> Any:
        return self.api.Shapes

    def is_visible(self) -> bool:
        return bool(self._property("Visible") == SheetVisibility.xlSheetVisible)

    def set_visible(self, visible: bool) -> None:
        self._facts.pop("Visible", None)
        self.api.Visible = visible

    def is_protected(self) -> bool:
        return bool(self._property("ProtectContents"))

    def used_area(self) -> Area:
        cells = self.api.UsedRange
        self._last = area_at(cells.Address, self.name), cells
        return self._last[0]

    def tables(self) -> list[tuple[str, Area]]:
        if self._facts.get("tables") == 0:
            return []
        tables = self.api.ListObjects
        found = (tables(i + 1) for i in range(tables.Count))
        return [(each.Name, area_at(each.Range.Address, self.name)) for each in found]

    def table_form(self, name: str) -> tuple[list[str], bool, bool]:
        """Its columns, and whether it shows a row of headers and one of totals."""
        table = self.api.ListObjects(name)
        if has_headers := bool(table.ShowHeaders):
            [columns] = as_rows(table.HeaderRowRange.Value2)
        else:
            columns = [column.Name for column in table.ListColumns]
        return list(map(str, columns)), has_headers, bool(table.ShowTotals)

    def values(self, area: Area, *, dates: bool = True) -> list[list[Cell]]:
        """Without `dates`, a date or a time is given as the number that the cell stores."""
        cells = self._range(area)
        # Value rounds currency to four decimals, and Value2 cannot tell a date from a number.
        rows = as_rows(cells.Value2)
        for row in rows:
            for i in [i for i, value in enumerate(row) if type(value) is int]:
                if (number := com_error_number(row[i])) is not None:
                    row[i] = CellError(ERRORS.get(number, "#ERROR!"))
        if not dates or not any(type(value) is float for row in rows for value in row):
            return rows
        # Value overflows on a number too large for its date or currency format.
        with contextlib.suppress(Exception):
            for row, typed in zip(rows, as_rows(cells.Value), strict=True):
                for i, value in enumerate(typed):
                    if isinstance(value, datetime.datetime):
                        row[i] = value.replace(tzinfo=None)
        return rows

    def formulas(self, area: Area, *, dynamic: bool = False) -> list[list[str]]:
        """Each cell's formula, or else its value as text. Not every Excel has `dynamic` arrays."""
        cells = self._range(area)
        return as_rows(cells.Formula2 if dynamic else cells.Formula)

    def enter(self, area: Area, entries: object, *, dynamic: bool) -> None:
        setattr(self._range(area), "Formula2" if dynamic else "Formula", entries)

    def has_array(self, area: Area) -> bool | None:
        """Whether the cells hold array formulas. None if only some do."""
        return all_or_none(self._range(area).HasArray)

    def array_area(self, cell: Area) -> Area:
        return area_at(self._range(cell).CurrentArray.Address, self.name)

    def has_locked_cells(self, area: Area) -> bool:
        return self._range(area).Locked is not False

    def has_hidden_rows(self, area: Area) -> bool:
        return self._range(area).EntireRow.Hidden is not False

    def count_filled(self, area: Area) -> int:
        return int(self._owner.app.api.WorksheetFunction.CountA(self._range(area)))

    def number_format(self, area: Area) -> str | None:
        """None if the cells differ."""
        code = self._range(area).NumberFormat
        return code if isinstance(code, str) else None

    def has_merged_cells(self, area: Area) -> bool:
        # Null, if only some are.
        return self._range(area).MergeCells is not False

    def merge_area(self, cell: Area) -> Area:
        return area_at(self._range(cell).MergeArea.Address, self.name)

    def is_filtered(self) -> bool:
        return bool(self._property("FilterMode"))

    def evaluate(self, formula: str, cell: Area) -> Any:
        """`formula` with the address of `cell` in place of {}."""
        return self.api.Evaluate(formula.format(area_text(cell)))

    def count_shapes(self) -> int:
        """Charts, pictures, text boxes and comments."""
        known = self._facts.get("shapes")
        return int(self._shapes.Count if known is None else known)

    def delete_shapes(self) -> None:
        for i in range(self.count_shapes(), 0, -1):
            self._shapes.Item(i).Delete()

    def clear(self) -> None:
        # Whatever is drawn on a sheet is drawn after this.
        facts, self._facts = self._facts, {}
        if facts.get("AutoFilterMode", True):
            # Clearing skips the rows that a filter hides.
            self.api.AutoFilterMode = False
        self._cells.Clear()

    def paste(self, book: str, area: Area | None = None) -> None:
        """From the sheet of this name in `book`: `area`, or all with the widths and heights."""
        scope = f"[{book}]{self.name}".replace("'", "''")
        source = self._owner.app.api.Range(f"'{scope}'!{area_text(area or EVERY_CELL)}")
        source.Copy(self._range(area) if area else self._cells)

    def write(self, area: Area, values: object) -> None:
        self._range(area).Value = values

    def set_color(self, area: Area, color: str) -> None:
        self._range(area).Font.Color = int.from_bytes(bytes.fromhex(color[1:]), "little")

    def set_width(self, area: Area, characters: float) -> None:
        self._range(area).ColumnWidth = characters

    def set_height(self, area: Area, points: float) -> None:
        self._range(area).RowHeight = points

    def add_filter(self, area: Area) -> None:
        self._range(area).AutoFilter(1)

    def activate(self) -> None:
        self.api.Activate()

    def set_view(self, rows: int, columns: int) -> None:
        """No gridlines, and frozen headers. A window applies these to its active sheet."""
        self.activate()
        window = self._owner.app.api.ActiveWindow
        window.DisplayGridlines = window.FreezePanes = False
        window.ScrollRow = window.ScrollColumn = 1
        window.SplitRow, window.SplitColumn = rows, columns
        if rows or columns:
            window.FreezePanes = True
