"""Native charts."""

from typing import Any

from transcenter.report.layout import styles
from transcenter.report.layout.model import Layout, PlacedChart, Series
from transcenter.sheets.cells import Area

MOST_LABELS, MOST_MARKERS = 20, 40


def add_chart(book: Any, sheet: Any, layout: Layout, placed: PlacedChart) -> None:
    kind, points = placed.chart.kind, placed.x.bottom - placed.x.top
    is_bars, alone = kind in ("bar", "column"), len(placed.series) == 1
    labelled = is_bars and alone and points <= MOST_LABELS
    chart = book.add_chart({"type": kind} | ({"subtype": "straight"} if kind == "scatter" else {}))
    for series in placed.series:
        options = {
            "name": _literal(series.name),
            "categories": _reference(sheet.name, placed.x),
            "categories_data": _values(layout, placed.x),
            "values": _reference(sheet.name, series.area),
            "values_data": _values(layout, series.area),
        }
        chart.add_series(options | (_bars(series, labelled) if is_bars else _line(series, points)))
    across = _axis(placed.chart.x_title) | {"label_position": "low"}
    cells = [cell for series in placed.series for cell in _values(layout, series.area)]
    numbers = [cell for cell in cells if isinstance(cell, int | float)] + [0] * is_bars or [0]
    up = _axis(placed.value_title) | {
        "num_format": placed.series[0].digits.axis_format(min(numbers), max(numbers)),
        "line": {"none": True},
        "major_gridlines": {"visible": True, "line": {"color": styles.LINE}},
    }
    if is_bars and min(numbers) >= 0:
        # Excel would start the axis near the shortest bar, and so exaggerate the differences.
        up["min"] = 0
    if kind == "bar":
        # The first row goes on top, and the scale stays at the bottom.
        chart.set_y_axis(across | {"reverse": True})
        chart.set_x_axis(up | {"label_position": "high"})
    else:
        chart.set_x_axis(across)
        chart.set_y_axis(up)
    font = {"size": 12, "color": styles.NAVY}
    chart.set_title({"name": _literal(placed.chart.title), "name_font": font})
    chart.set_legend({"none": True} if alone else {"position": "bottom"})
    chart.set_chartarea({"border": {"color": styles.LINE}})
    chart.set_size({"width": placed.width, "height": placed.height})
    if not is_bars:
        chart.show_blanks_as("span" if kind == "scatter" else "gap")
    anchoring = {"object_position": 2, "description": placed.chart.title}
    sheet.insert_chart(placed.row, placed.column, chart, anchoring)


def _bars(series: Series, labelled: bool) -> dict[str, Any]:
    options: dict[str, Any] = {"fill": {"color": series.color}, "gap": 60}
    if labelled:
        font = {"size": 9, "color": styles.GREY}
        shown = series.digits.label_format
        options["data_labels"] = {"value": True, "num_format": shown, "font": font}
    return options


def _line(series: Series, points: int) -> dict[str, Any]:
    color = {"color": series.color}
    marker = {"type": "circle", "size": 5, "fill": color, "border": color}
    return {
        "line": color | {"width": 2},
        "marker": marker if points <= MOST_MARKERS else {"type": "none"},
    }


def _axis(title: str) -> dict[str, Any]:
    font = {"size": 9, "color": styles.GREY, "bold": False}
    return {
        "name": _literal(title) or None,
        "name_font": font,
        "num_font": font,
        "line": {"color": styles.LINE},
    }


def _literal(text: str) -> str:
    """XlsxWriter takes a name such as Plan!A1 for a reference; a zero-width space stops that."""
    printable = "".join(letter if letter.isprintable() else " " for letter in text)
    return printable.replace("!", "!\u200b")


def _reference(sheet: str, area: Area) -> list[str | int]:
    return [sheet, area.top, area.left, area.bottom - 1, area.left]


def _values(layout: Layout, area: Area) -> list[Any]:
    """A column's values, which the chart stores for viewers that do not recalculate."""
    return [_literal(cell) if isinstance(cell, str) else cell for cell in layout.column(area)]
