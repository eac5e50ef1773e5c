"""Rows of one of our tables, by their columns' keys, as the sheets that hold them."""

import re
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from transcenter._util.arrays import FloatArray
from transcenter.model.columns import ColumnSpec, Schema
from transcenter.model.modelling_tables import GROUP
from transcenter.model.units import split_key
from transcenter.report.pages import Column, Format, Page, Table, Value
from transcenter.sheets.cells import SHEET_ROWS

Row = Mapping[str, Value]


def table_pages(table: Schema, rows: Sequence[Row]) -> Iterator[Page]:
    """The columns that hold something, on as many sheets as the rows need."""
    filled = {key: None for row in rows for key, value in row.items() if value not in (None, "")}
    keys, columns = [], []
    for spec in (*table.columns, GROUP):
        own = [key for key in filled if split_key(key)[0] == spec.key]
        for key in sorted(own) or [spec.key] * spec.required:
            is_text = spec.holds in ("text", "open")
            keys.append(key)
            columns.append(Column(_header(spec, key), Format.TEXT if is_text else Format.GENERAL))
    rows = list(_with_fixed_costs_once(rows))
    for i, start in enumerate(range(0, len(rows), SHEET_ROWS - 1), 1):
        cells = [list(map(row.get, keys)) for row in rows[start : start + SHEET_ROWS - 1]]
        name = table.label if i == 1 else f"{table.label} {i}"
        yield Page(name, [Table(columns, cells)], is_input=True)


def _header(spec: ColumnSpec, key: str) -> str:
    unit = split_key(key)[1]
    if not unit:
        return spec.label
    return f"{spec.label} ({unit})" if spec.unit == "quantity" else f"{spec.label} per {unit}"


def _with_fixed_costs_once(rows: Sequence[Row]) -> Iterator[Row]:
    """On each period's row, one would seem to be paid in each."""
    firsts: dict[tuple[object, ...], object] = {}
    for row in rows:
        if (period := row.get("period")) and row.get("fixed_cost"):
            owner = tuple(map(row.get, ("name", "origin", "destination", "vehicle", "product")))
            if firsts.setdefault(owner, period) != period:
                yield {**row, "fixed_cost": None}
                continue
        yield row


def blanked(spec: ColumnSpec, values: FloatArray) -> FloatArray:
    return np.where(values == spec.default, np.nan, values)


def percentage(share: float) -> str:
    """Return a share as text.

    >>> percentage(0.7), percentage(0.33333)
    ('70%', '33.3330%')
    """
    return f"{decimal_text(share * 100)}%"


def decimal_text(number: float) -> str:
    """Return a number as text. Exactly three decimals could be taken for thousands."""
    text = f"{number:.15g}"
    return f"{text}0" if re.search(r"\.\d{3}$", text) else text
