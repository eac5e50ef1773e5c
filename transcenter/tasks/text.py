"""Tables and facts as plain text, for a terminal or a message box."""

import math
from collections.abc import Sequence

from transcenter._util.words import number
from transcenter.report.layout.digits import shown, shown_together
from transcenter.report.pages import Fact, Format, Link, Table, Value

_AS_ON_A_SHEET = (Format.QUANTITY, Format.GOODS, Format.MONEY, Format.UNIT_COST)


def facts_text(facts: Sequence[Fact]) -> str:
    width = max(len(fact.label) for fact in facts)
    return "\n".join(f"{fact.label:<{width}}  {_text(fact.value, fact.format)}" for fact in facts)


def table_text(table: Table, most_rows: int = 25) -> str:
    formats = [column.format for column in table.columns]
    columns = [
        [column.header, *_column([row[at] for row in table.rows[:most_rows]], column.format)]
        for at, column in enumerate(table.columns)
    ]
    widths = [max(map(len, column)) for column in columns]
    lines = [
        "  ".join(
            cell.ljust(width) if format is Format.TEXT else cell.rjust(width)
            for cell, width, format in zip(row, widths, formats, strict=True)
        ).rstrip()
        for row in zip(*columns, strict=True)
    ]
    if len(table.rows) > most_rows:
        lines.append(f"... and {len(table.rows) - most_rows:,} more")
    return "\n".join(lines)


def _column(values: Sequence[Value], format: Format) -> list[str]:
    if format in _AS_ON_A_SHEET:
        return shown_together(values, format, zero="0")
    return [_text(value, format) for value in values]


def _text(value: Value, format: Format) -> str:
    if isinstance(value, Link):
        return value.text
    if value is None or isinstance(value, str):
        return value or ""
    if format is Format.SHARE:
        return f"{100 * value:.2g}%" if abs(value) < 0.001 else f"{value:.1%}"
    if format in (Format.QUANTITY, Format.GOODS):
        return shown(value, format)
    if format is Format.SECONDS:
        return f"{value:.3f}"
    if math.isclose(value, round(value, 3), rel_tol=1e-13):
        return number(value)
    # The JSON and the workbook keep every digit.
    return f"{value:,.2f}" if abs(value) >= 1000 else f"{value:.6g}"
