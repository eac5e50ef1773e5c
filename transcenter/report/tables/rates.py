"""Rates as rows of their table, and how well fitted rates match the freight that was paid."""

from collections.abc import Sequence

from transcenter.model.columns import ColumnSpec
from transcenter.model.rates import RATES, Rate
from transcenter.model.units import with_unit
from transcenter.report.tables.table import Column, Format, Table, Value


def rates_table(rates: Sequence[Rate]) -> Table:
    """Return a table that reads back as these rates. It has a column for each unit in use."""
    rows = [_cells(rate) for rate in rates]
    headers = [
        (spec, header)
        for spec in RATES.columns
        for header in dict.fromkeys(_header(spec, rate) for rate in rates)
        if spec.holds == "text" or any(header in row for row in rows)
    ]
    columns = [
        Column(header, Format.TEXT if spec.holds == "text" else Format.GENERAL)
        for spec, header in headers
    ]
    return Table(columns, [[row.get(header) for _, header in headers] for row in rows])


def _cells(rate: Rate) -> dict[str, Value]:
    """Return what a row states, by header. A free rate still needs one price."""
    blank = Rate()
    stated = [s for s in RATES.columns if getattr(rate, s.key) != getattr(blank, s.key)]
    cells = {_header(spec, rate): getattr(rate, spec.key) for spec in stated}
    if not any(spec.unit.startswith("money") for spec in stated):
        cells[RATES["charge"].label] = 0.0
    return cells


def _header(spec: ColumnSpec, rate: Rate) -> str:
    if rate.unit and spec.unit == "money per unit":
        return with_unit(spec.label, f"per {rate.unit}")
    return with_unit(spec.label, rate.unit or "") if spec.unit == "quantity" else spec.label
