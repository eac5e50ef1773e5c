"""Tables, facts, matrices and notes, placed one under another."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import groupby

import numpy as np

from transcenter._util.arrays import FloatArray
from transcenter.model.labels import NO_LABELS, UnitLabels
from transcenter.report.layout import styles
from transcenter.report.layout.digits import GENERAL, Digits, digits_for
from transcenter.report.layout.model import CellRun, Content, Layout, PlacedLink, Style
from transcenter.report.layout.sizes import line_count, row_height, text_width, widest
from transcenter.report.pages import Facts, Format, Link, Matrix, Table, Value
from transcenter.sheets.cells import Area

NARROWEST, WIDEST, WIDEST_HEADER, WIDEST_FACT = 9.0, 60.0, 16.0, 22.0
PADDING = 2.0
# A host sets heights row by row, so a list with more long texts gets a wide column instead.
MOST_TALL_ROWS, MOST_WIDTH = 300, 255.0
BOLD = 1.08
# Wrapped text gets at least the first width, and stops at the column that passes the second.
PROSE_WIDTHS = (64.0, 110.0)
# With this many columns, fitting each to its own name saves a page. With more, it would take Excel
# too many calls: one for each width.
FITTED_COLUMNS = range(13, 41)


@dataclass(frozen=True)
class PlacedTable:
    """The cells under the header and above the total, and how each column is shown."""

    body: Area
    digits: tuple[Digits, ...]


class PageGrid:
    """Fills a layout from the top. `finish` sizes what depends on the final column widths."""

    def __init__(
        self, layout: Layout, labels: UnitLabels = NO_LABELS, widest_text: float = WIDEST
    ) -> None:
        """Text in a table wraps at `widest_text`."""
        self.layout = layout
        self._labels, self._widest_text = labels, widest_text
        self.row = 0
        self._prose: list[tuple[int, int, str, Style]] = []
        self._headers: dict[int, Sequence[str]] = {}

    def line(self, text: str, style: Style) -> None:
        """A title, which runs on over the empty cells beside it."""
        self._put(self.row, 0, [[text]], style)
        self.row += 1

    def prose(self, text: str, style: Style, column: int = 0) -> None:
        """Wrapped text, always in one row so that the cells below keep their addresses."""
        self._prose.append((self.row, column, text, style))
        self.row += 1

    def link(self, link: Link) -> None:
        """A link on a line of its own, which runs on over the empty cells beside it."""
        self.layout.links.append(PlacedLink(self.row, 0, link))
        self.line(link.text, styles.LINK)

    def facts(self, facts: Facts) -> None:
        labels = [fact.label for fact in facts.facts]
        self._put(self.row, 0, [[label] for label in labels], styles.LABEL)
        self._widen(0, widest(labels))
        for fact in facts.facts:
            [content] = self._contents([fact.value], self.row, 1)
            digits = digits_for(_numbers([content]), fact.format, self._labels, zero=None)
            style = styles.LABEL if fact.is_technical else replace(styles.BODY, bold=True)
            style = replace(style, align="right")
            if isinstance(fact.value, Link):
                style = replace(style, color=styles.BLUE, underline=True)
            width = text_width(content) if isinstance(content, str) else digits.width
            if isinstance(content, str) and width > WIDEST_FACT:
                self.prose(content, replace(style, bold=False, align="left", wrap=True), 1)
                continue
            self._put(self.row, 1, [[content]], replace(style, number_format=digits.number_format))
            self._widen(1, width * BOLD)
            self.row += 1

    def table(self, table: Table) -> PlacedTable:
        top, size = self.row + 1, len(table.rows)
        bottom = top + size
        headers, columns, looks, digits = [], [], [], []
        padding: Sequence[Value] = [None] * len(table.columns)
        total = [*(table.total or ()), *padding]
        rows = [
            row if len(row) == len(padding) else [*row, *padding][: len(padding)]
            for row in table.rows
        ]
        cells = list(zip(*rows, total, strict=False))
        for at, column in enumerate(table.columns):
            contents = self._contents(cells[at], top, at)
            digits.append(self._column_digits(contents, column.format))
            look = self._column_style(top, at, contents, column.format, digits[-1])
            if at and look.align == "left" and table.columns[at - 1].format is not Format.TEXT:
                look = replace(look, indent=1)
            if {Link} == set(map(type, cells[at])) - {type(None)}:
                look = replace(look, color=styles.BLUE, underline=True)
            headers.append(replace(styles.HEADER, align=look.align, indent=look.indent))
            columns.append(contents)
            looks.append(look)
        self._header([column.header for column in table.columns], headers)
        self._put_columns(top, [each[:size] for each in columns], looks)
        if table.total is not None:
            totals = [replace(each, bold=True, fill=styles.PALE, rule=None) for each in looks]
            self._put_columns(bottom, [each[size:] for each in columns], totals)
        self.row = bottom + (table.total is not None)
        body = Area(self.layout.name, top, 0, bottom, len(columns))
        return PlacedTable(body, tuple(digits))

    def matrix(self, matrix: Matrix) -> None:
        values, top = matrix.values, self.row + 1
        height, width = values.shape
        names, digits = list(matrix.column_names), GENERAL
        if not self.layout.is_input:
            known = np.where(np.isfinite(values), values, 0.0)
            across, down = known.sum(axis=1)[:, None], np.append(known.sum(axis=0), known.sum())
            shown = np.concatenate([known, across, down], axis=None) if matrix.totals else known
            digits = digits_for(shown, matrix.format, self._labels, zero="·")
            if matrix.totals:
                names.append("Total")
                total = replace(styles.TOTAL, number_format=digits.number_format, align="right")
                self._put(top, width + 1, across, total)
                self._put(top + height, 0, [["Total"]], styles.TOTAL)
                self._put(top + height, 1, down[None, :], total)
        shared = max(digits.width * BOLD, min(widest(names) * BOLD, WIDEST_HEADER))
        for i, name in enumerate(names, 1):
            own = max(digits.width * BOLD, min(widest([name]) * BOLD, WIDEST_HEADER))
            self._widen(i, own if len(names) in FITTED_COLUMNS else shared)
        self._headers[self.row] = ["", *names]
        self._put(self.row, 0, [[None, *names]], replace(styles.HEADER, align="right"))
        wrap = self._fit_texts(top, 0, matrix.row_names, BOLD)
        side = replace(styles.BODY, bold=True, align="left", wrap=wrap)
        self._put(top, 0, [[name] for name in matrix.row_names], side)
        body = replace(styles.BODY, number_format=digits.number_format, align="right")
        self._put(top, 1, values, Style() if self.layout.is_input else body)
        self.row = top + height + matrix.totals

    def finish(self, least_width: float = 0.0) -> None:
        layout, widths = self.layout, self.layout.widths
        if self._prose:
            self._widen(max(column for _, column, _, _ in self._prose), NARROWEST)
            lacking = max(PROSE_WIDTHS[0], least_width) - sum(widths)
            if lacking > 0:
                widths.append(max(lacking, 2.0))
        for row, column, text, style in self._prose:
            right = column + 1
            while right < len(widths) and sum(widths[:right]) < PROSE_WIDTHS[1]:
                right += 1
            self._put(row, column, [[text, *[None] * (right - column - 1)]], style)
            if right > column + 1:
                layout.merges.append(layout.runs[-1].area)
            scale = style.size / styles.BODY.size
            room = sum(widths[column:right]) / (scale * BOLD if style.bold else scale)
            layout.heights[row] = row_height(line_count(text, room) * scale)
        for row, headers in self._headers.items():
            lines = [
                line_count(text, width / BOLD)
                for text, width in zip(headers, widths, strict=False)
                if len(text) * 2.4 > width or "\n" in text
            ]
            # Filter buttons get a line of their own, or they would hide the header's end.
            buttons = layout.filter is not None and layout.filter.top == row
            layout.heights[row] = row_height(max(lines, default=1) + buttons)

    def _column_digits(self, contents: Sequence[Content], kind: Format) -> Digits:
        numbers = _numbers(contents)
        if not numbers.size:
            return replace(GENERAL, width=0)
        return GENERAL if self.layout.is_input else digits_for(numbers, kind, self._labels)

    def _column_style(
        self, top: int, at: int, contents: Sequence[Content], kind: Format, digits: Digits
    ) -> Style:
        self._widen(at, digits.width * BOLD)
        return replace(
            styles.BODY,
            number_format=digits.number_format,
            align="left" if kind is Format.TEXT else "right",
            wrap=self._fit_texts(top, at, contents),
        )

    def _fit_texts(self, top: int, at: int, contents: Sequence[Content], scale: float = 1) -> bool:
        """Make room for a column's texts, and tell whether they wrap."""
        texts = {each for each in contents if isinstance(each, str)}
        width = widest(texts) * scale
        if width + PADDING <= self._widest_text and not any("\n" in text for text in texts):
            self._widen(at, width)
            return False
        lines = {text: line_count(text, (self._widest_text - PADDING) / scale) for text in texts}
        tall = [(row, lines.get(str(each), 1)) for row, each in enumerate(contents, top)]
        tall = [(row, count) for row, count in tall if count > 1]
        if len(tall) > MOST_TALL_ROWS:
            self._widen(at, width, most=MOST_WIDTH)
            return False
        self._widen(at, width, most=self._widest_text)
        for row, count in tall:
            self.layout.heights[row] = max(self.layout.heights.get(row, 0), row_height(count))
        return True

    def _header(self, texts: Sequence[str], looks: Sequence[Style]) -> None:
        for at, text in enumerate(texts):
            width = text_width(text) * BOLD
            if width > WIDEST_HEADER:
                # Two even lines, or more for a very long header.
                width = min(width / 2 + PADDING, WIDEST_HEADER)
            self._widen(at, width + looks[at].indent)
        self._headers[self.row] = texts
        self._put_columns(self.row, [[text] for text in texts], looks)

    def _put_columns(
        self, top: int, columns: Sequence[Sequence[Content]], looks: Sequence[Style]
    ) -> None:
        """One run for each stretch of columns that look alike."""
        for look, stretch in groupby(range(len(columns)), looks.__getitem__):
            members = list(stretch)
            rows = list(zip(*(columns[at] for at in members), strict=True))
            self._put(top, members[0], rows, look)

    def _put(
        self, top: int, left: int, values: Sequence[Sequence[Content]] | FloatArray, style: Style
    ) -> None:
        if len(values) and len(values[0]):
            area = Area(self.layout.name, top, left, top + len(values), left + len(values[0]))
            self.layout.runs.append(CellRun(area, values, style))

    def _widen(self, column: int, width: float, most: float = WIDEST) -> None:
        widths = self.layout.widths
        widths.extend([NARROWEST] * (column + 1 - len(widths)))
        widths[column] = max(widths[column], min(float(math.ceil(width + PADDING)), most))

    def _contents(self, values: Sequence[Value], top: int, column: int) -> Sequence[Content]:
        """A column as plain Python values, with its links noted."""
        contents: list[Content] = []
        for value in values:
            kind = type(value)
            if kind is str or (kind is float and math.isfinite(value)):  # type: ignore[arg-type]
                contents.append(value)  # type: ignore[arg-type]
            elif isinstance(value, Link):
                self.layout.links.append(PlacedLink(top + len(contents), column, value))
                contents.append(value.text)
            else:
                contents.append(_plain(value))
        return contents


def _plain(value: Content | np.generic) -> Content:
    plain = value.item() if isinstance(value, np.generic) else value
    if isinstance(plain, bool):
        return "yes" if plain else "no"
    if isinstance(plain, float) and not math.isfinite(plain):
        return {math.inf: "∞", -math.inf: "-∞"}.get(plain)
    return plain if plain is None or isinstance(plain, int | float) else str(plain)


def _numbers(contents: Sequence[Content]) -> FloatArray:
    return np.array([each for each in contents if type(each) in (float, int)], dtype=np.float64)
