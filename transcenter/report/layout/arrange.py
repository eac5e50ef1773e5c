"""Where each block of a page goes."""

import math
from dataclasses import replace

from transcenter.report.layout import styles
from transcenter.report.layout.grid import WIDEST, PageGrid, PlacedTable
from transcenter.report.layout.limits import cut_to_fit
from transcenter.report.layout.model import Layout, PlacedChart, PlacedPicture, Series
from transcenter.report.layout.sizes import LANDSCAPE, ROW_PIXELS, pixels
from transcenter.report.layout.warning_lines import link_to_rest, warning_lines
from transcenter.report.pages import (
    AnswerBlock,
    Chart,
    Facts,
    Matrix,
    Note,
    Page,
    Picture,
    Table,
    Warnings,
)

CHART_WIDTH, CHART_HEIGHT = 520, 300
# Charts stand beside cells that are this narrow (pixels) or this long (rows), else under them.
NARROW, LONG, VERY_LONG = 760, 30, 100
MOST_FROZEN_ROWS = 8
FILTER_FROM = 15
FIRST_BLOCK_ROW = 3
# The least width, in characters, of a page that opens with an answer.
ANSWER_WIDTH = 98.0
# Texts wrap at these widths in turn, until the page prints on one sheet of paper across.
NARROWER_TEXTS = (40.0, 28.0)
MOST_PRINTED_ROWS = 5_000


def lay_out(page: Page) -> Layout:
    """Give every block its cells.

    The title is in row 1, and a leading note or answer in rows 2 and 3. The next block starts in
    row 4 either way, and one empty row parts the blocks, so an address depends only on the sizes
    of those above.
    """
    layout = _lay_out(page, WIDEST)
    if page.is_input or layout.bottom > MOST_PRINTED_ROWS:
        return layout
    for width in NARROWER_TEXTS:
        if pixels(layout.widths) > LANDSCAPE and max(layout.widths) > width:
            layout = _lay_out(page, width)
    return layout


def _lay_out(page: Page, widest_text: float) -> Layout:
    layout = Layout(page.name, page.is_input)
    grid = PageGrid(layout, page.labels, widest_text)
    blocks = [block for block in page.blocks if not isinstance(block, Warnings) or block.texts]
    if not page.is_input:
        grid.line(page.title or page.name, styles.TITLE)
        layout.heights.update({0: 30.0, 1: 3.0, 2: 7.5})
        if blocks and isinstance(blocks[0], Note | AnswerBlock):
            _place_words(grid, blocks[0], page)
            del blocks[0]
        grid.row = FIRST_BLOCK_ROW
    alone = sum(isinstance(block, Table | Matrix) for block in blocks) == 1
    figures = [block for block in blocks if isinstance(block, Chart | Picture)]
    tables: dict[Table, PlacedTable] = {}
    for block in blocks:
        if isinstance(block, Chart | Picture):
            continue
        if isinstance(block, Note | AnswerBlock | Warnings):
            _place_words(grid, block, page)
        else:
            if block.title and not page.is_input:
                grid.line(block.title, styles.HEADING)
                layout.heights[grid.row - 1] = 18.0
            if isinstance(block, Facts):
                grid.facts(block)
            else:
                # Filtering would fold up a chart beside the rows, and sorting would scramble it.
                _place_rows(grid, block, tables, freeze=alone, filtered=alone and not figures)
        grid.row += 1
    # Text over a lone picture may be as wide as the picture.
    pictures = [each.width / 7.5 for each in figures if isinstance(each, Picture) and not tables]
    has_answer = any(isinstance(block, AnswerBlock) for block in page.blocks)
    grid.finish(max([*pictures, ANSWER_WIDTH * has_answer]))
    _place_figures(layout, figures, tables, grid.row)
    return layout


def _place_words(grid: PageGrid, block: Note | AnswerBlock | Warnings, page: Page) -> None:
    if isinstance(block, Note):
        grid.prose(block.text, styles.NOTES[block.tone])
    elif isinstance(block, AnswerBlock):
        style = styles.ANSWERS[block.tone]
        grid.prose(block.headline, replace(style, bold=True, size=styles.HEADLINE_SIZE))
        if block.details:
            grid.prose("\n".join(block.details), replace(style, color=None, vertical="top"))
    else:
        for line in warning_lines(block):
            grid.prose(line, styles.NOTES["warning"])
        link = link_to_rest(block, page)
        if link is not None:
            grid.link(link)


def _place_rows(
    grid: PageGrid,
    block: Table | Matrix,
    tables: dict[Table, PlacedTable],
    *,
    freeze: bool,
    filtered: bool,
) -> None:
    layout = grid.layout
    shown, note = cut_to_fit(block, grid.row)
    if note:
        grid.prose(note.text, styles.NOTES[note.tone])
    if freeze and grid.row < MOST_FROZEN_ROWS:
        layout.freeze = (grid.row + 1, int(isinstance(block, Matrix)))
    layout.last_header = (grid.row + 1) * (
        isinstance(shown, Table) and len(shown.rows) >= FILTER_FROM
    )
    if isinstance(shown, Matrix):
        grid.matrix(shown)
    elif isinstance(block, Table):
        placed = tables[block] = grid.table(shown)
        is_list = len(block.rows) >= FILTER_FROM and block.total is None
        if filtered and is_list and not layout.is_input:
            layout.filter = replace(placed.body, top=placed.body.top - 1)


def _place_figures(
    layout: Layout, figures: list[Chart | Picture], tables: dict[Table, PlacedTable], end: int
) -> None:
    row, column = end, 0
    width = pixels(layout.widths)
    # Beside a long list, a chart is in view at once, even if it is printed on a page of its own.
    is_beside = width <= NARROW or end > (LONG if width + CHART_WIDTH < LANDSCAPE else VERY_LONG)
    if figures and tables and is_beside:
        layout.widths.append(2.0)
        # Below the frozen rows, which would cut a figure in two as the sheet scrolls.
        row, column = max(FIRST_BLOCK_ROW, layout.freeze[0]), len(layout.widths)
    for figure in figures:
        if isinstance(figure, Picture):
            layout.pictures.append(PlacedPicture(row, column, figure))
            height = figure.height
        elif figure.table.rows and figure.series:
            layout.charts.append(_chart(figure, tables[figure.table], row, column))
            height = layout.charts[-1].height
        else:
            continue
        row += math.ceil(height / ROW_PIXELS) + 1


def _chart(chart: Chart, table: PlacedTable, row: int, column: int) -> PlacedChart:
    body, colors = table.body, styles.SERIES_COLORS
    series = tuple(
        Series(
            chart.table.columns[at].header,
            replace(body, left=at, right=at + 1),
            colors[number % len(colors)],
            table.digits[at],
        )
        for number, at in enumerate(chart.series)
    )
    width, height = CHART_WIDTH, CHART_HEIGHT
    bars = (body.bottom - body.top) * (len(series) + 1)
    if chart.kind == "bar":
        height = min(max(height, 90 + 11 * bars), 1200)
    elif chart.kind == "column":
        width = min(max(width, 90 + 11 * bars), 1200)
    x = replace(body, left=chart.x, right=chart.x + 1)
    return PlacedChart(row, column, width, height, chart, x, series)
