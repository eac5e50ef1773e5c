"""Tables: the first rows as HTML, and all rows as data for the script to sort and search."""

from collections.abc import Sequence
from dataclasses import dataclass
from xml.etree.ElementTree import Element

from transcenter.report.pages import Column, Format, Matrix, Table, Value
from transcenter.report.web.data import Numbering, size_of
from transcenter.report.web.markup import element
from transcenter.report.web.numbers import Numbers, NumberStyle

FIRST_ROWS = 25
# A table with fewer rows is read at a glance, and needs no search.
SEARCHED_FROM = 11
MOST_COLUMNS = 60
# styles/print.css hides the columns after these.
PRINTED_COLUMNS = 12
# However little room is left, a table keeps this many rows, and however much, no more than that.
FEWEST_ROWS, MOST_ROWS = 200, 50_000
# A generous guess at what one cell takes.
CELL_BYTES = 30


def as_table(matrix: Matrix) -> Table:
    """Return the matrix with its rows' names as a first column, and its totals if it has any."""
    headers, values = list(matrix.column_names), matrix.values.tolist()
    total: list[Value] | None = None
    if matrix.totals:
        headers.append("Total")
        values = [[*row, sum(row)] for row in values]
        total = ["Total", *map(sum, zip(*values, strict=True))]
    columns = [Column(""), *(Column(header, matrix.format) for header in headers)]
    rows = [[name, *row] for name, row in zip(matrix.row_names, values, strict=True)]
    return Table(columns, rows, matrix.title, total)


@dataclass(frozen=True)
class _ShownTable:
    table: Table
    styles: list[NumberStyle]
    frame: Element

    def data(self, row_count: int, names: Sequence[str]) -> dict[str, object]:
        """Return the first rows by column. Text is a position in the names and then the texts."""
        texts = Numbering(names)
        name_count = len(texts)
        columns: list[dict[str, object]] = []
        rows = self.table.rows[:row_count]
        for at, style in enumerate(self.styles):
            if self.table.columns[at].format is Format.TEXT:
                columns.append({"cells": [texts.number(style.text(row[at])) for row in rows]})
            else:
                cells = [style.cell(row[at]) for row in rows]
                columns.append({"style": style.as_data(), "cells": cells})
        return {"columns": columns, "texts": texts.items(name_count)}

    def data_within(self, room: int, names: Sequence[str]) -> dict[str, object]:
        """Return as many rows as fit in `room` bytes, and say so if those are not all."""
        row_count = min(len(self.table.rows), MOST_ROWS)
        while True:
            data = self.data(row_count, names)
            size = size_of(data)
            if size <= room or row_count <= FEWEST_ROWS:
                break
            row_count = max(int(0.95 * row_count * room / size), FEWEST_ROWS)
        if row_count < len(self.table.rows):
            self.frame.insert(0, _remark_on_rows(row_count, len(self.table.rows)))
        return data


class Tables:
    """Draws the tables of one web page, and then shares the room that is left among them."""

    def __init__(self, numbers: Numbers) -> None:
        self._numbers = numbers
        self._shown: list[_ShownTable] = []

    def draw(self, table: Table, name: str) -> Element:
        """Return the table's first rows. `name` tells a screen reader which table it is."""
        columns = table.columns[:MOST_COLUMNS]
        styles = [
            self._numbers.style([row[at] for row in table.rows], column.format, in_table=True)
            for at, column in enumerate(columns)
        ]
        classes = [None if column.format is Format.TEXT else "number" for column in columns]

        def row_of(values: Sequence[Value]) -> Element:
            cells = zip(values, styles, classes, strict=False)
            return element(
                "tr",
                (element("td", style.text(value), class_=kind) for value, style, kind in cells),
            )

        headers = (
            element("th", column.header, scope="col", class_=kind)
            for column, kind in zip(columns, classes, strict=True)
        )
        drawn = element(
            "table",
            element("thead", element("tr", headers)),
            element("tbody", map(row_of, table.rows[:FIRST_ROWS])),
            None if table.total is None else element("tfoot", row_of(table.total)),
        )
        is_long = len(table.rows) > FIRST_ROWS
        count = f"Showing {FIRST_ROWS} of {len(table.rows):,} rows." if is_long else ""
        frame = element(
            "div",
            _search_box(name) if len(table.rows) >= SEARCHED_FROM else None,
            scrolling(drawn, name),
            element("p", count, class_="row-count", role="status"),
            _remarks_on_columns(len(table.columns)),
            class_="table",
        )
        if len(table.rows) > 1:
            frame.set("data-table", str(len(self._shown)))
            self._shown.append(_ShownTable(table, styles, frame))
        return frame

    def data(self, room: int, names: Sequence[str]) -> list[dict[str, object]]:
        """Return each table's rows, in about `room` bytes together.

        The places' `names` are in the page already. Results come in the order of their
        importance, so each table takes the room that it needs, less some for those after it.
        """
        reserves = [
            len(each.styles) * min(len(each.table.rows), FEWEST_ROWS) * CELL_BYTES
            for each in self._shown
        ]
        tables = []
        for at, each in enumerate(self._shown):
            tables.append(each.data_within(room - sum(reserves[at + 1 :]), names))
            room -= size_of(tables[-1])
        return tables


def scrolling(drawing: Element, name: str) -> Element:
    """Return a box in which what is too wide for the screen scrolls, by keyboard too."""
    return element("div", drawing, class_="scrolls", role="region", aria_label=name, tabindex=0)


def _search_box(name: str) -> Element:
    label = f"Search {name}"
    return element("input", type="search", placeholder="Search", aria_label=label, class_="control")


def _remark_on_rows(kept: int, rows: int) -> Element:
    text = (
        f"To keep this page small, it holds only the first {kept:,} of this table's {rows:,} rows, "
        "and sorts and searches only those. The results workbook has them all."
    )
    return element("p", text, class_="note warning")


def _remarks_on_columns(columns: int) -> list[Element]:
    remarks = []
    if columns > MOST_COLUMNS:
        text = (
            f"This page holds only the first {MOST_COLUMNS} of this table's {columns:,} columns. "
            "The results workbook has them all."
        )
        remarks.append(element("p", text, class_="note warning"))
    if columns > PRINTED_COLUMNS:
        text = f"Only the first {PRINTED_COLUMNS} of {columns:,} columns are printed."
        remarks.append(element("p", text, class_="note print-only"))
    return remarks
