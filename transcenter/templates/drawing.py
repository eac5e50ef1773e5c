"""A template's content as sheets of an XlsxWriter workbook."""

import datetime
from collections.abc import Mapping, Sequence
from dataclasses import fields, replace
from functools import cache, partial
from itertools import zip_longest
from typing import Any

from xlsxwriter.utility import xl_rowcol_to_cell

from transcenter._util.words import number
from transcenter.analysis.scenarios.changes import WHATS
from transcenter.files.write.workbook import add_format, set_up_printing
from transcenter.model.columns import ColumnSpec, Schema
from transcenter.model.history import HISTORY
from transcenter.model.modelling_tables import GROUP, MODELLING_TABLES, PRODUCTS
from transcenter.model.rates import RATES
from transcenter.model.schema import LANES, SCHEMAS
from transcenter.model.settings import SPECS, Settings
from transcenter.model.towns import TOWN_COLUMNS
from transcenter.reading.read_cells import HISTORY_SHEET
from transcenter.report.layout import styles
from transcenter.report.layout.model import Style
from transcenter.report.layout.sizes import line_count, pixels, row_height, widest
from transcenter.sheets.cells import SHEET_COLUMNS, SHEET_ROWS, Percent
from transcenter.templates import rules
from transcenter.templates.content import Content, CostMatrix, Entry, InputTable, column_name

INPUT = Style(fill="#FFF9E0", rule=styles.LINE, vertical="center")
PROSE = Style(vertical="top", wrap=True)
LABEL_WIDTH, PROSE_WIDTH = 18, 84
TABLES = {table.label: table for table in (*SCHEMAS, *MODELLING_TABLES, RATES)}
TABLES[HISTORY_SHEET] = HISTORY
UNIT_COLUMN = ColumnSpec(
    "unit", "A unit", "amount", "The header names a unit. Other headers and rules can name it too."
)
NOTE_COLUMN = ColumnSpec("note", "Note", "text", "For your own remarks. It is not read.")
# This row or the one above has a name. INDEX survives the deletion of that row.
IN_USE = 'INDEX($A:$A,ROW()-1)&$A2<>""'
BUTTONS = {"solve": "Solve", "locate": "'Where to build?'"}
SHOWN_SETTINGS = {"method": "auto", "solver": "auto", "allow_shortage": "no", "results": "standard"}


def draw(book: Any, title: str, content: Content) -> None:
    drawing = _Drawing(book, content)
    drawing.start_here(title)
    for sheet in content.sheets:
        if isinstance(sheet, InputTable):
            drawing.table(sheet)
        else:
            drawing.matrix(sheet)
    drawing.settings(SHOWN_SETTINGS | dict(content.settings))


class _Drawing:
    def __init__(self, book: Any, content: Content) -> None:
        self._book, self._content = book, content
        self._names = [sheet.name for sheet in content.sheets]
        self._format = cache(partial(add_format, book))

    def start_here(self, title: str) -> None:
        content, sheet = self._content, self._book.add_worksheet("Start here")
        sheet.hide_gridlines(2)
        sheet.set_column(0, 0, LABEL_WIDTH)
        sheet.set_column(1, 1, PROSE_WIDTH)
        sheet.write_string(0, 0, title, self._format(styles.TITLE))
        sheet.set_row(0, 30)
        sheet.merge_range(1, 0, 1, 1, content.story, self._format(styles.NOTES["plain"]))
        sheet.set_row(1, row_height(line_count(content.story, LABEL_WIDTH + PROSE_WIDTH)))
        about = {name: table.help for name, table in TABLES.items()}
        about |= {s.name: s.about for s in content.sheets if isinstance(s, CostMatrix)}
        sections = {
            "How to use it": _instructions(content),
            "The sheets": [(name, about[name]) for name in [*self._names, "Settings"]],
        }
        row = 3
        for heading, lines in sections.items():
            sheet.write_string(row, 0, heading, self._format(styles.HEADING))
            for label, text in lines:
                row += 1
                if label in about:
                    link = replace(PROSE, color=styles.BLUE, underline=True)
                    sheet.write_url(row, 0, f"internal:'{label}'!A1", self._format(link), label)
                else:
                    sheet.write_string(row, 0, label, self._format(replace(PROSE, bold=True)))
                sheet.write_string(row, 1, text, self._format(PROSE))
                sheet.set_row(row, row_height(line_count(text, PROSE_WIDTH)))
            row += 2
        if "Scenarios" in self._names:
            letter = rules.WHATS_COLUMN
            sheet.write_column(f"{letter}1", WHATS)
            sheet.set_column(f"{letter}:{letter}", options={"hidden": True})
            sheet.print_area(0, 0, row - 2, 1)
        set_up_printing(sheet, pixels([LABEL_WIDTH, PROSE_WIDTH]))

    def table(self, table: InputTable) -> None:
        sheet, widths = self._input_sheet(table.name), []
        # The empty row at the end invites the next entry.
        rows = [*table.rows, [None] * len(table.headers)]
        for at, (header, values) in enumerate(zip(table.headers, zip_longest(*rows), strict=True)):
            column = _column_under(header, TABLES[table.name])
            if column.holds in ("text", "open"):
                look = Style(align="left", indent=int(at > 0))
                if isinstance(values[0], datetime.date):
                    look = replace(look, number_format="yyyy-mm-dd")
            else:
                look = Style(align="right", number_format=_number_format(values))
            widths.append(max(widest(v for v in [header, *values] if isinstance(v, str)) + 4, 12))
            sheet.set_column(at, at, widths[-1], self._format(look))
            heading = replace(styles.HEADER, align=look.align, indent=look.indent)
            sheet.write_string(0, at, header, self._format(heading))
            marked = self._format(replace(look, fill=INPUT.fill, rule=INPUT.rule))
            sheet.write_column(1, at, values, marked)
            for row, value in enumerate(values, 1):
                if isinstance(value, Percent):
                    shown = replace(look, fill=INPUT.fill, rule=INPUT.rule, number_format="0%")
                    sheet.write_number(row, at, value, self._format(shown))
            rule = rules.column_rule(column, xl_rowcol_to_cell(1, at), self._names)
            sheet.data_validation(1, at, SHEET_ROWS - 1, at, rule)
        self._mark_new(sheet, (1, 0, SHEET_ROWS - 1, len(widths) - 1), f"={IN_USE}")
        sheet.freeze_panes(1, 0)
        set_up_printing(sheet, pixels(widths), (1, 0))

    def matrix(self, matrix: CostMatrix) -> None:
        sheet, size = self._input_sheet(matrix.name), len(matrix.destinations)
        widths = [max(widest(matrix.origins) + 4, 12), max(widest(matrix.destinations) + 3, 9)]
        sheet.set_column(0, 0, widths[0])
        sheet.set_column(1, size + 1, widths[1])
        sheet.write_string(0, 0, "From \\ To", self._format(styles.HEADER))
        across = self._format(replace(styles.HEADER, align="right"))
        sheet.write_row(0, 1, matrix.destinations, across)
        sheet.write_column(1, 0, matrix.origins, self._format(replace(INPUT, bold=True)))
        digits = _number_format([cost for row in matrix.costs for cost in row])
        marked = self._format(replace(INPUT, align="right", number_format=digits))
        for row, costs in enumerate(matrix.costs, 1):
            sheet.write_row(row, 1, costs or [None] * size, marked)
        bottom, right = SHEET_ROWS - 1, SHEET_COLUMNS - 1
        sheet.data_validation(1, 0, bottom, 0, rules.name_rule(matrix.sides[0]))
        sheet.data_validation(0, 1, 0, right, rules.name_rule(matrix.sides[1]))
        cost_rule = rules.column_rule(LANES["cost"], "B2", self._names)
        sheet.data_validation(1, 1, bottom, right, cost_rule)
        self._mark_new(sheet, (1, 0, bottom, right), f'=AND(A$1<>"",{IN_USE})')
        sheet.freeze_panes(1, 1)
        set_up_printing(sheet, pixels([widths[0], *widths[1:] * size]), (1, 1))

    def settings(self, values: Mapping[str, Entry]) -> None:
        sheet = self._input_sheet("Settings")
        meanings = {each.name: _meaning(each.name, each.default) for each in fields(Settings)}
        widths = [widest(spec.label for spec in SPECS.values()) + 3, 19, widest(meanings.values())]
        for at, width in enumerate(widths):
            sheet.set_column(at, at, width)
        sheet.write_row(0, 0, ("Setting", "Value", "Meaning"), self._format(styles.HEADER))
        for row, (name, spec) in enumerate(SPECS.items(), 1):
            sheet.write_string(row, 0, spec.label, self._format(styles.BODY))
            sheet.write(row, 1, values.get(name), self._format(replace(INPUT, align="left")))
            sheet.write_string(row, 2, meanings[name], self._format(styles.LABEL))
            if rule := rules.setting_rule(spec, xl_rowcol_to_cell(row, 1)):
                sheet.data_validation(row, 1, row, 1, rule)
        sheet.freeze_panes(1, 0)
        set_up_printing(sheet, pixels(widths))

    def _input_sheet(self, name: str) -> Any:
        sheet = self._book.add_worksheet(name)
        sheet.set_tab_color(styles.ORANGE)
        sheet.set_row(0, row_height(1))
        return sheet

    def _mark_new(self, sheet: Any, cells: tuple[int, int, int, int], formula: str) -> None:
        """Make the yellow grow with the table, always one row ahead."""
        fill = self._book.add_format({"bg_color": INPUT.fill})
        sheet.conditional_format(*cells, {"type": "formula", "criteria": formula, "format": fill})


def _column_under(header: str, table: Schema) -> ColumnSpec:
    known = {column.label: column for column in (*TOWN_COLUMNS, *table.columns, GROUP, NOTE_COLUMN)}
    return known.get(header, UNIT_COLUMN) if table is PRODUCTS else known[column_name(header)]


def _instructions(content: Content) -> list[tuple[str, str]]:
    adding = "To add a place, type a row under the last one"
    if any(isinstance(sheet, CostMatrix) for sheet in content.sheets):
        adding += ", then give it a row or a column of costs. An empty cost, or -, is no lane."
    elif any(sheet.name == "Lanes" for sheet in content.sheets):
        adding += ", then a row in Lanes for each of its lanes."
    else:
        adding += "."
    return [
        ("1. Fill in", "The yellow cells are yours. Select one to see what it is for."),
        ("2. Extend", adding),
        (
            f"3. {content.command.title()}",
            f"Press {BUTTONS[content.command]} on the Transcenter tab of the ribbon, or save and "
            f"run:\ntranscenter {content.command} FILE.xlsx -o results.xlsx",
        ),
        *(("Tip", tip) for tip in content.tips),
    ]


def _number_format(values: Sequence[Entry]) -> str:
    has_fractions = any(type(value) is float and value % 1 for value in values)
    return "#,##0.00####" if has_fractions else "General"


def _meaning(name: str, default: object) -> str:
    spec = SPECS[name]
    text = spec.help[0].upper() + spec.help[1:]
    if spec.kind == "numbers":
        return f"{text}, with semicolons between"
    if isinstance(default, bool):
        default = "yes" if default else "no"
    if default is None:
        return text
    return f"{text} (default: {number(default) if isinstance(default, int | float) else default})"
