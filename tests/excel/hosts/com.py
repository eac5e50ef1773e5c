"""Excel's application, workbooks, sheets and names, on live Calc documents."""

import functools
import itertools
import re
import zipfile
from dataclasses import replace
from pathlib import Path
from types import SimpleNamespace
from xml.etree import ElementTree

import openpyxl

from tests.excel.hosts.com_base import Com, ComError, Items, Listed
from tests.excel.hosts.com_figures import ChartObjects, Pictures, Shapes
from tests.excel.hosts.com_names import ListObject, Names
from tests.excel.hosts.com_range import COM_ERROR, Range, area_of
from transcenter.excel.areas import size
from transcenter.sheets.addresses import parse_area, quoted_sheet
from transcenter.sheets.cells import SHEET_COLUMNS, SHEET_ROWS, Area

AUTOMATIC, MANUAL = -4105, -4135
ANY_CONTENT = 1 | 2 | 4 | 16


class Application(Com):
    Hwnd, Version = 4242, "16.0"
    ScreenUpdating = EnableEvents = DisplayAlerts = True
    Workbooks = ActiveWorkbook = None
    EnableCancelKey = 1
    # The country twice, then the decimal, thousands and list marks.
    International = (1.0, 1.0, ".", ",", ",")
    Application = property(lambda self: self)
    ActiveSheet = property(lambda self: self.ActiveWorkbook.ActiveSheet)
    ActiveWindow = property(lambda self: self.ActiveWorkbook.Windows(1))
    WorksheetFunction = property(lambda self: WorksheetFunction())

    def __init__(self, office):
        self.office, self.Workbooks, self.mode = office, Workbooks(self), AUTOMATIC
        self.serial_numbers = itertools.count(100)
        self.statuses, self.messages, self.transfers = [False], [], 0
        # Whether Calc opens the scratch file. It is slow, and only a test of looks needs it.
        self.copies_formats = False
        self.macros_run, self.has_dynamic_arrays = [], True
        # What was asked about keeping a plan, and the user's answer.
        self.questions, self.keeps = [], lambda: True
        # Gives the value of a formula that calls the add-in, and None for any other.
        self.add_in_formula = lambda formula, book: None

    @property
    def StatusBar(self):
        return self.statuses[-1]

    @StatusBar.setter
    def StatusBar(self, text):
        if text and len(text) > 255:
            raise ComError("Method 'StatusBar' of object '_Application' failed")
        self.statuses.append(text)

    @property
    def Calculation(self):
        return self.mode

    @Calculation.setter
    def Calculation(self, mode):
        self.mode = mode
        for book in self.Workbooks:
            if book.uno:
                book.uno.enableAutomaticCalculation(mode != MANUAL)

    def Range(self, reference):
        area = parse_area(reference)
        book, _, sheet = area.sheet[1:].rpartition("]")
        return Range(self.Workbooks(book).Worksheets(sheet), area)

    def Run(self, macro, name):
        """test_names.py runs the macros themselves."""
        if macro == "'transcenter.xlam'!TranscenterSheetsOf":
            rows = (
                (
                    s.Name,
                    s.Visible,
                    s.ProtectContents,
                    s.FilterMode,
                    s.AutoFilterMode,
                    s.ListObjects.Count,
                    s.Shapes.Count,
                )
                for s in self.Workbooks(name).Worksheets
            )
            return ("sheets", *itertools.chain(*rows))
        assert macro == "'transcenter.xlam'!TranscenterNamesOf"
        pairs = ((each.Name, each.RefersTo) for each in self.Workbooks(name).Names)
        return ("names", *itertools.chain(*pairs))

    def Calculate(self):
        for book in self.Workbooks:
            if book.uno:
                book.uno.calculateAll()


class WorksheetFunction(Com):
    def CountA(self, cells):
        filled = cells.uno.queryContentCells(ANY_CONTENT).getRangeAddressesAsString()
        blocks = re.findall(r"\.([A-Z]+\d+(?::[A-Z]+\d+)?)(?:[;,]|$)", filled)
        return float(sum(size(parse_area(each)) for each in blocks))


class Workbooks(Items):
    Application = None

    def __init__(self, application):
        self.Application, self.books = application, []

    def items(self):
        return self.books

    def Item(self, key):
        # An add-in answers to its name, though it is not listed.
        if key == "transcenter.xlam":
            return Workbook(self.Application, None, key)
        return super().Item(key)

    def Add(self):
        return self.adopt(None, f"Book{len(self.books) + 1}")

    def Open(self, path, *options, ReadOnly=False, AddToMru=False):
        if any(book.Name == Path(path).name for book in self.books):
            raise ComError("Excel cannot open two workbooks with the same name")
        return self.adopt(path, Path(path).name)

    def adopt(self, path, name):
        excel = self.Application
        if name.startswith("transcenter-") and not excel.copies_formats:
            book = Workbook(excel, None, name)
            book.sheets = [
                Worksheet(book, SimpleNamespace(Name=sheet.title, values=list(sheet.values)))
                for sheet in openpyxl.load_workbook(path)
            ]
        else:
            book = Workbook(excel, excel.office.open(path), name)
        book.path = path
        self.books.append(book)
        book.Activate()
        return book


class Workbook(Com):
    Application = Name = None
    Sheets = property(lambda self: Worksheets(self))
    Worksheets = property(lambda self: Worksheets(self, charts=False))
    Charts = property(lambda self: Worksheets(self, charts=True))
    # The most rows of a sheet. An .xls workbook has fewer.
    row_count = SHEET_ROWS
    Names = property(lambda self: Names(self, [None, *self.Worksheets]))
    ProtectStructure = property(lambda self: self.uno.isProtected())
    Date1904 = property(lambda self: self.uno.NullDate.Year == 1904)

    def __init__(self, application, uno, name):
        self.Application, self.uno, self.Name = application, uno, name
        self.controller = uno and uno.CurrentController
        # Every question to Calc is slow, so what cannot change behind our back is kept here.
        self.active, self.formats = None, {}
        if uno:
            uno.IsAdjustHeightEnabled = False
        self.sheets = [Worksheet(self, sheet) for sheet in uno.Sheets] if uno else []

    @property
    def FullName(self):
        raise AssertionError("A workbook's path may be missing or a web address")

    @property
    def ActiveSheet(self):
        if self.active not in self.sheets:
            self.active = self.Sheets(self.controller.getActiveSheet().Name)
        return self.active

    def number_format(self, key):
        """Its kind and its code."""
        if key not in self.formats:
            found = self.uno.NumberFormats.getByKey(key)
            self.formats[key] = found.Type, found.FormatString
        return self.formats[key]

    def Activate(self):
        self.Application.ActiveWorkbook = self

    def Windows(self, index):
        return self.ActiveSheet.window

    def Close(self, SaveChanges):
        assert not SaveChanges
        books = self.Application.Workbooks.books
        books.remove(self)
        if self.uno:
            self.uno.close(True)
        if self.Application.ActiveWorkbook is self:
            # Not always the one that was active before.
            self.Application.ActiveWorkbook = books[0] if books else None


class Window(Com):
    DisplayGridlines, ScrollRow, ScrollColumn, SplitRow, SplitColumn = True, 1, 1, 0, 0

    def __init__(self, book):
        self.book, self.frozen = book, (0, 0)

    def _freeze(self, on):
        self.frozen = (self.SplitRow, self.SplitColumn) if on else (0, 0)
        self.book.controller.freezeAtPosition(*self.frozen[::-1])

    FreezePanes = property(None, _freeze)
    ActiveSheet = property(lambda self: self.book.ActiveSheet)


class Worksheets(Com, Items):
    Parent = None

    def __init__(self, book, charts=None):
        self.Parent, self.charts = book, charts

    def items(self):
        return [each for each in self.Parent.sheets if self.charts in (None, each.is_chart)]

    def Add(self, Before=None, After=None, Count=1):
        book = self.Parent
        if book.ProtectStructure:
            raise ComError("Add method of Sheets class failed")
        name = f"Sheet{next(book.Application.serial_numbers)}"
        i = Before.Index - 1 if Before else After.Index
        book.uno.Sheets.insertNewByName(name, i)
        book.sheets.insert(i, sheet := Worksheet(book, book.uno.Sheets.getByName(name)))
        sheet.is_chart = bool(self.charts)
        sheet.Activate()
        return sheet


class Worksheet(Com):
    """An empty one also plays a chart sheet, which counts in Index but is not among Worksheets."""

    Parent, AutoFilterMode, FilterMode = None, False, False
    is_chart = False
    Application = property(lambda self: self.Parent.Application)
    Index = property(lambda self: self.Parent.sheets.index(self) + 1)
    Cells = property(lambda self: Range(self, Area("", 0, 0, SHEET_ROWS, SHEET_COLUMNS)))
    Names = property(lambda self: Names(self.Parent, [self]))
    Shapes = property(lambda self: Shapes(self))
    ProtectContents = property(lambda self: self.protected)

    def __init__(self, book, uno):
        self.Parent, self.uno, self.name = book, uno, uno.Name
        self.window, self.links, self.charts, self.protected = Window(book), {}, [], False
        self.ranges, self.widths, self.heights = {}, {}, {}
        # What Calc cannot hold: areas that are spills or unlocked, and formulas in Excel's words.
        self.spills, self.unlocked, self.spelled, self.hides_formulas = [], [], {}, False

    @property
    def Name(self):
        return self.name

    @Name.setter
    def Name(self, name):
        taken = [each.Name.casefold() for each in self.Parent.sheets if each is not self]
        if len(name) > 31 or re.search(r"[\[\]:*?/\\]|^'|'$", name) or name.casefold() in taken:
            raise ComError("You typed an invalid name for a sheet or chart")
        self.uno.Name = self.name = name

    @property
    def Visible(self):
        return -1 if self.uno.IsVisible else 0

    @Visible.setter
    def Visible(self, visible):
        self.uno.IsVisible = bool(visible)

    @property
    def UsedRange(self):
        self.cursor.gotoStartOfUsedArea(False)
        self.cursor.gotoEndOfUsedArea(True)
        return Range(self, area_of(self.cursor))

    cursor = functools.cached_property(lambda self: self.uno.createCursor())

    @property
    def ListObjects(self):
        tables = [(each, each.getReferredCells()) for each in self.Parent.uno.DatabaseRanges]
        here = [each for each in tables if each[1].Spreadsheet.Name == self.Name]
        return Listed([ListObject(uno, Range(self, area_of(cells))) for uno, cells in here])

    def Range(self, first, last=None):
        if last is not None:
            return Range(self, replace(first.area, bottom=last.area.bottom, right=last.area.right))
        if (area := parse_area(first)) is None:
            raise ComError(f"Method 'Range' failed on {first!r}")
        return Range(self, area)

    def ChartObjects(self):
        return ChartObjects(self)

    def Pictures(self):
        return Pictures(self)

    def Activate(self):
        if not self.Visible:
            raise ComError("Activate method of Worksheet class failed")
        self.Parent.Activate()
        self.Parent.controller.setActiveSheet(self.uno)
        self.Parent.active = self

    Select = Activate

    def Move(self, Before):
        # Calc has one kind of hidden sheet, which plays Excel's very hidden one.
        if not self.Visible:
            raise ComError("Move method of Worksheet class failed")
        self.Parent.uno.Sheets.moveByName(self.Name, Before.Index - 1)
        self.Parent.sheets.remove(self)
        self.Parent.sheets.insert(Before.Index - 1, self)

    def Copy(self, Before=None, After=None):
        book = self.Parent
        if book.ProtectStructure or not self.Visible:
            raise ComError("Copy method of Worksheet class failed")
        names = (f"{self.Name[:26]} ({i})" for i in itertools.count(2))
        name = next(each for each in names if not book.uno.Sheets.hasByName(each))
        book.uno.Sheets.copyByName(self.Name, name, After.Index)
        book.sheets.insert(After.Index, copy := Worksheet(book, book.uno.Sheets.getByName(name)))
        for each in self.Names:
            copy.Names.Add(f"{quoted_sheet(name)}!{each.key}", each.RefersTo)
        copy.Activate()

    def Delete(self):
        self.Parent.uno.Sheets.removeByName(self.Name)
        self.Parent.sheets.remove(self)

    def Evaluate(self, formula):
        """Only a spill's size, and counts of the cells in rows that are not hidden."""
        if found := re.fullmatch(r"\(ROWS\((.+)#\)-1\)\*(\d+)\+COLUMNS\(\1#\)-1", formula):
            first = parse_area(found[1])
            shapes = [a.shape for a in self.spills if (a.top, a.left) == (first.top, first.left)]
            sizes = (float((down - 1) * int(found[2]) + across - 1) for down, across in shapes)
            return next(sizes, COM_ERROR + 2023)
        if found := re.fullmatch(r"SUBTOTAL\(103,(.+)\)", formula):
            area = parse_area(found[1])
            rows = (replace(area, top=i, bottom=i + 1) for i in range(area.top, area.bottom))
            shown = (row for row in map(functools.partial(Range, self), rows) if not row.Hidden)
            return sum(map(WorksheetFunction().CountA, shown))
        pattern = r"IF\(ROW\(1:(\d+)\),SUBTOTAL\(3,OFFSET\((.+),ROW\(1:\1\)-1,0\)\)\)"
        height, first_row = re.fullmatch(pattern, formula).groups()
        assert len(formula) <= 255
        area, count = parse_area(first_row), WorksheetFunction().CountA
        tops = range(area.top, area.top + int(height))
        rows = (Range(self, replace(area, top=top, bottom=top + 1)) for top in tops)
        return [[0.0 if row.uno.Rows.IsFiltered else count(row)] for row in rows]

    def merges(self):
        found = []
        for part in self.uno.getCellFormatRanges() if self.uno.getIsMerged() else ():
            # Neighbouring blocks of one shape and look come as one part.
            if part.getIsMerged():
                area = area_of(part)
                for row in range(area.bottom - area.top):
                    for column in range(area.right - area.left):
                        cursor = self.uno.createCursorByRange(part.getCellByPosition(column, row))
                        cursor.collapseToMergedArea()
                        found.append(area_of(cursor))
        return found

    @functools.cached_property
    def xml(self):
        with zipfile.ZipFile(self.Parent.path) as file:
            return ElementTree.fromstring(file.read(f"xl/worksheets/sheet{self.Index}.xml"))

    def links_in_file(self):
        return {e.get("ref"): e.get("location") for e in self.xml.findall(".//{*}hyperlink")}

    def area_in_file(self):
        rows = self.xml.findall(".//{*}row")
        width = max(int(column.get("max")) for column in self.xml.findall(".//{*}col"))
        return Area("", 0, 0, int(rows[-1].get("r")), width)

    def copy_sizes_to(self, other):
        for column in self.xml.findall(".//{*}col"):
            area = Area("", 0, int(column.get("min")) - 1, 1, int(column.get("max")))
            # The file's figure includes five pixels of padding.
            Range(other, area).ColumnWidth = round(float(column.get("width")) - 5 / 7)
        for row in self.xml.findall(".//{*}row[@ht]"):
            other.Range(f"A{row.get('r')}").RowHeight = float(row.get("ht"))

    def Protect(self):
        if not self.unlocked:
            self.uno.protect("")
        self.protected = True

    def refuse_if_protected(self):
        if self.ProtectContents:
            raise ComError("The cell or chart you're trying to change is on a protected sheet")
