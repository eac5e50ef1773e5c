"""XlsxWriter builds the workbook around the cells, and `sheet_data` supplies them."""

import io
import math
import re
import zipfile
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import groupby
from pathlib import Path
from typing import Any, BinaryIO

import xlsxwriter
from xlsxwriter.utility import xl_range

from transcenter.files.write.charts import add_chart
from transcenter.files.write.saving import replacing
from transcenter.files.write.sheet_data import sheet_data
from transcenter.report.layout import lay_out, styles
from transcenter.report.layout.arrange import FIRST_BLOCK_ROW
from transcenter.report.layout.limits import without_oversized_inputs
from transcenter.report.layout.model import Layout, Style
from transcenter.report.layout.sizes import COLUMN_PIXELS, LANDSCAPE, PORTRAIT, ROW_PIXELS, pixels
from transcenter.report.layout.stamp import file_stamp
from transcenter.report.layout.warning_lines import with_warning_pages
from transcenter.report.pages import Page
from transcenter.sheets.addresses import quoted_sheet
from transcenter.sheets.cells import LONGEST_SHEET_NAME, RESULT_MARK, Area

# Excel's limit is 65,530 on a sheet; past it a link is plain text.
MOST_LINKS = 65_000
ONE_PAGE_ROWS = 60
ROWS_AT_ONCE = 64


def write_workbook(path: str | Path, pages: Sequence[Page]) -> None:
    """Write one sheet for each page. On any failure an older file at `path` stays as it was."""
    with replacing(Path(path)) as file:
        layouts = [lay_out(page) for page in without_oversized_inputs(with_warning_pages(pages))]
        names = _sheet_names(layouts)
        pairs = list(zip(layouts, names, strict=True))
        renamed = {layout.name: name for layout, name in reversed(pairs)}
        stamps = {name: str(file_stamp(each, name)) for each, name in pairs if not each.is_input}
        frame, style_numbers = _frame(layouts, names, renamed, stamps)
        _fill(frame, layouts, style_numbers, file)


def write_input_sheet(path: Path, layout: Layout) -> None:
    """Write a workbook of one sheet, which bears no mark of a result."""
    with replacing(path) as file:
        frame, style_numbers = _frame([layout], [layout.name], {}, {})
        _fill(frame, [layout], style_numbers, file)


def write_scratch(path: Path, layouts: Sequence[Layout]) -> None:
    """Only cells, to be copied into a workbook that has these sheets and those they link to."""
    bare = [replace(layout, charts=[], pictures=[], filter=None) for layout in layouts]
    linked = {each.link.sheet: each.link.sheet for layout in layouts for each in layout.links}
    frame, style_numbers = _frame(bare, [layout.name for layout in layouts], linked, {})
    with path.open("wb") as file:
        _fill(frame, bare, style_numbers, file)


def add_format(book: Any, style: Style) -> Any:
    """`style` as a format of XlsxWriter's `book`."""
    properties = {
        "num_format": style.number_format != "General" and style.number_format,
        "bold": style.bold,
        "underline": int(style.underline),
        "font_size": style.size,
        "font_color": style.color,
        "bg_color": style.fill,
        "align": style.align,
        "valign": "vcenter" if style.vertical == "center" else style.vertical,
        "indent": style.indent,
        "text_wrap": style.wrap,
        "bottom": int(style.rule is not None),
        "bottom_color": style.rule,
    }
    return book.add_format({name: value for name, value in properties.items() if value})


def set_up_printing(sheet: Any, width: int, repeated: tuple[int, int] = (0, 0)) -> None:
    """Fit `width` pixels across the paper, and repeat the header row and column on each page."""
    if width > PORTRAIT:
        sheet.set_landscape()
    sheet.fit_to_pages(math.ceil(width / LANDSCAPE) or 1, 0)
    sheet.set_margins(0.5, 0.5, 0.6, 0.7)
    sheet.set_footer("&L&8&A&R&8&P / &N")
    if repeated[0]:
        sheet.repeat_rows(repeated[0] - 1)
    if repeated[1]:
        sheet.repeat_columns(0)


def _frame(
    layouts: Sequence[Layout],
    names: Sequence[str],
    renamed: Mapping[str, str],
    stamps: Mapping[str, str],
) -> tuple[io.BytesIO, dict[Style, int]]:
    """The workbook without its cells, and the number it gave each style."""
    frame = io.BytesIO()
    book = xlsxwriter.Workbook(frame, {"in_memory": True})
    for layout, name in zip(layouts, names, strict=True):
        _add_sheet(book, layout, name, renamed)
    for name, stamp in stamps.items():
        book.define_name(f"{quoted_sheet(name)}!{RESULT_MARK}", stamp)
    used = dict.fromkeys(run.style for layout in layouts for run in layout.runs)
    formats = {style: add_format(book, style) for style in used}
    # Only a format that some cell uses is saved. `_fill` replaces these cells.
    for row, each in enumerate(formats.values()):
        book.worksheets()[0].write_blank(row, 0, None, each)
    book.close()
    return frame, {style: each.xf_index for style, each in formats.items()}


def _sheet_names(layouts: Sequence[Layout]) -> list[str]:
    """Names that Excel allows. The inputs choose first, as their names carry meaning."""
    names = [""] * len(layouts)
    taken = {"history"}
    for at in sorted(range(len(layouts)), key=lambda at: not layouts[at].is_input):
        wanted = re.sub(r"[\[\]:!*?/\\\x00-\x1f]", " ", layouts[at].name)
        name, copy = wanted[:LONGEST_SHEET_NAME].strip("' ") or "Sheet", 1
        while name.casefold() in taken:
            copy += 1
            suffix = f" ({copy})"
            name = (wanted[: LONGEST_SHEET_NAME - len(suffix)] + suffix).strip("' ")
        taken.add(name.casefold())
        names[at] = name
    return names


def _add_sheet(book: Any, layout: Layout, name: str, renamed: Mapping[str, str]) -> None:
    sheet = book.add_worksheet(name)
    if layout.is_input:
        sheet.set_tab_color(styles.ORANGE)
    else:
        sheet.hide_gridlines(2)
    left = 0
    for width, stretch in groupby(layout.widths):
        right = left + len(list(stretch))
        sheet.set_column(left, right - 1, width or None, None, {"hidden": not width})
        left = right
    for row, height in layout.heights.items():
        sheet.set_row(row, height)
    for area in layout.merges:
        sheet.merge_range(*_corners(area), "")
    if any(layout.freeze):
        sheet.freeze_panes(*layout.freeze)
    if layout.filter:
        sheet.autofilter(*_corners(layout.filter))
    _add_links(sheet, layout, renamed)
    _add_aids_to_editing(book, sheet, layout)
    sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
    _add_figures(book, sheet, layout)
    _fit_paper(sheet, layout)


def _add_links(sheet: Any, layout: Layout, renamed: Mapping[str, str]) -> None:
    # A link to a sheet that is not in this workbook would only give an error.
    usable = [each for each in layout.links if each.link.file or each.link.sheet in renamed]
    for placed in usable[:MOST_LINKS]:
        link = placed.link
        if not link.file:
            target = f"internal:{quoted_sheet(renamed[link.sheet])}!{link.cell}"
        elif link.sheet:
            target = f"external:{link.file}#{quoted_sheet(link.sheet)}!{link.cell}"
        else:
            target = f"external:{link.file}#{link.cell}"
        # Some viewers show this copy of the text in place of the cell's.
        text = "".join(filter(str.isprintable, link.text[:255]))
        sheet.write_url(placed.row, placed.column, target, string=text)


def _add_aids_to_editing(book: Any, sheet: Any, layout: Layout) -> None:
    for drop_down in layout.drop_downs:
        options = {"validate": "any", "input_message": drop_down.hint, "show_error": False}
        if drop_down.source:
            options |= {"validate": "list", "source": drop_down.source}
        sheet.data_validation(*_corners(drop_down.area), options)
    for highlight in layout.highlights:
        colors = {"font_color": highlight.style.color, "bg_color": highlight.style.fill}
        rule = {"type": "formula", "criteria": highlight.formula, "stop_if_true": True}
        rule["format"] = book.add_format(colors)
        sheet.conditional_format(*_corners(highlight.area), rule)


def _add_figures(book: Any, sheet: Any, layout: Layout) -> None:
    for chart in layout.charts:
        add_chart(book, sheet, layout, chart)
    for placed in layout.pictures:
        picture = placed.picture
        # A PNG's size is in its first chunk.
        across, down = (int.from_bytes(picture.png[at : at + 4]) for at in (16, 20))
        options = {
            "image_data": io.BytesIO(picture.png),
            "x_scale": picture.width / across,
            "y_scale": picture.height / down,
            "description": picture.description,
            "object_position": 2,
        }
        sheet.insert_image(placed.row, placed.column, "picture.png", options)


def _fit_paper(sheet: Any, layout: Layout) -> None:
    """Print the cells and the figures, with room to spare so that no figure loses its edge."""
    boxes = [(each.row, each.column, each.width, each.height) for each in layout.charts]
    boxes += [(p.row, p.column, p.picture.width, p.picture.height) for p in layout.pictures]
    width, bottom = pixels(layout.widths), layout.bottom
    for row, column, across, down in boxes:
        width = max(width, pixels(layout.widths[:column]) + across + 16)
        bottom = max(bottom, row + down // ROW_PIXELS + 2)
    if boxes:
        beyond = math.ceil((width - pixels(layout.widths)) / COLUMN_PIXELS)
        sheet.print_area(0, 0, bottom - 1, len(layout.widths) + beyond - 1)
    set_up_printing(sheet, width, (layout.freeze[0] or layout.last_header, layout.freeze[1]))
    if boxes and bottom <= ONE_PAGE_ROWS:
        sheet.fit_to_pages(1, 1)
    elif width > LANDSCAPE and layout.freeze[1] and not layout.is_input and not boxes:
        _move_title_to_margin(sheet, layout)


def _move_title_to_margin(sheet: Any, layout: Layout) -> None:
    """The first column is repeated on each page across, and would cut the title off there."""
    above = [run for run in layout.runs if run.area.top < FIRST_BLOCK_ROW]
    text = "\n".join("".join(filter(str.isprintable, str(run.rows()[0][0]))) for run in above)
    # Excel takes a lone & for a code, and allows 255 characters with the codes.
    while len(header := "&L" + text.replace("&", "&&")) > 250:
        text = text[: min(len(text) - 2, 240)] + "…"
    sheet.set_header(header)
    sheet.set_margins(0.5, 0.5, 0.8, 0.7)
    sheet.print_area(*_corners(replace(layout.area, top=FIRST_BLOCK_ROW)))


def _fill(
    frame: io.BytesIO, layouts: Sequence[Layout], numbers: Mapping[Style, int], file: BinaryIO
) -> None:
    """Copy `frame` to `file`, putting the cells into each sheet."""
    sheets = {f"xl/worksheets/sheet{at}.xml": each for at, each in enumerate(layouts, 1)}
    with (
        zipfile.ZipFile(frame) as source,
        zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as target,
    ):
        for name in source.namelist():
            if name.startswith("xl/drawings/drawing"):
                target.writestr(name, _with_fixed_picture_sizes(source.read(name)))
                continue
            if name not in sheets:
                target.writestr(name, source.read(name))
                continue
            layout = sheets[name]
            head, tail = re.split(rb"(?s)<sheetData(?:/>|>.*</sheetData>)", source.read(name))
            right = max((run.area.right for run in layout.runs), default=1)
            extent = f'<dimension ref="{xl_range(0, 0, layout.bottom - 1, right - 1)}"/>'
            head = re.sub(rb"<dimension [^>]*>", extent.encode(), head)
            rows = [head, b"<sheetData>", *sheet_data(layout, numbers), b"</sheetData>", tail]
            is_huge = sum(map(len, rows)) >= zipfile.ZIP64_LIMIT
            with target.open(name, "w", force_zip64=is_huge) as part:
                for start in range(0, len(rows), ROWS_AT_ONCE):
                    part.write(b"".join(rows[start : start + ROWS_AT_ONCE]))


def _with_fixed_picture_sizes(drawing: bytes) -> bytes:
    """XlsxWriter ties a picture to two cells, which stretches it where columns come out wider."""

    def anchored(match: re.Match[bytes]) -> bytes:
        start, figure = match.groups()
        size = re.search(rb'<a:ext (cx="\d+" cy="\d+")/>', figure)
        if not (size and figure.startswith(b"<xdr:pic>")):
            return match[0]
        return b"<xdr:oneCellAnchor>%b<xdr:ext %b/>%b</xdr:oneCellAnchor>" % (
            start,
            size[1],
            figure,
        )

    anchor = rb"(?s)<xdr:twoCellAnchor[^>]*>(.*?)<xdr:to>.*?</xdr:to>(.*?)</xdr:twoCellAnchor>"
    return re.sub(anchor, anchored, drawing)


def _corners(area: Area) -> tuple[int, int, int, int]:
    return area.top, area.left, area.bottom - 1, area.right - 1
