"""What results are made of, and the tools that build them and turn them into JSON."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import Any, TypeAlias

import numpy as np

from transcenter._util.arrays import FloatArray


class Format(Enum):
    """What a number is; the layout picks the digits to show."""

    TEXT = auto()
    GENERAL = auto()
    # Any amount that is no money, such as a distance or a load in kg.
    QUANTITY = auto()
    # A quantity in the demand's own unit, which is shown with it.
    GOODS = auto()
    # These two are shown with the currency.
    MONEY = auto()
    UNIT_COST = auto()
    # 0.25 shows as 25%.
    SHARE = auto()
    COUNT = auto()
    SECONDS = auto()


@dataclass(frozen=True)
class Link:
    """Text that jumps to a cell."""

    text: str
    sheet: str
    cell: str
    # The path of another file that holds the cell, if this one does not.
    file: str = ""


# A string is always written as text, whatever it looks like.
Value: TypeAlias = str | float | int | Link | None


@dataclass(frozen=True)
class Column:
    header: str
    format: Format = Format.TEXT


@dataclass(frozen=True, eq=False)
class Table:
    columns: Sequence[Column]
    rows: Sequence[Sequence[Value]]
    title: str = ""
    total: Sequence[Value] | None = None
    # How to read it.
    note: str = ""
    # The columns of `table_of` by header, hidden ones included.
    fields: Mapping[str, Sequence[Value]] = field(default_factory=dict)


@dataclass(frozen=True)
class Fact:
    label: str
    value: Value
    format: Format = Format.TEXT
    # Whether it only says how the result was computed, and so is shown less boldly.
    is_technical: bool = False


@dataclass(frozen=True)
class Facts:
    facts: Sequence[Fact]
    title: str = ""


@dataclass(frozen=True, eq=False)
class Matrix:
    """Labelled numbers; a value that is not finite is written as an empty cell."""

    row_names: Sequence[str]
    column_names: Sequence[str]
    values: FloatArray
    format: Format = Format.QUANTITY
    title: str = ""
    totals: bool = False


# A header, a format and the values; None for the values leaves the column out.
Field: TypeAlias = tuple[str, Format, Sequence[Value] | FloatArray | None]


def table_of(
    *fields: Field, totalled: Sequence[str] = (), hidden: Sequence[str] = (), **texts: Any
) -> Table:
    """A table from its columns. Those `totalled` get a total, and only JSON shows the `hidden`."""
    columns, cells, by_header = [], [], {}
    total: list[Value] = []
    for header, kind, values in fields:
        if values is not None:
            by_header[header] = values.tolist() if isinstance(values, np.ndarray) else values
        if values is not None and header not in hidden:
            columns.append(Column(header, kind))
            cells.append(by_header[header])
            total.append(math.fsum(np.asarray(values, float)) if header in totalled else None)
    rows, last = list(zip(*cells, strict=True)), ["Total", *total[1:]] if totalled else None
    return Table(columns, rows, total=last, fields=by_header, **texts)


def json_rows(table: Table, *keys: str) -> list[dict[str, Any]]:
    """The columns that `keys` name, such as "unit_cost" for Unit cost, if the table has them."""
    found = {key: table.fields[label_of(key)] for key in keys if label_of(key) in table.fields}
    return [dict(zip(found, row, strict=True)) for row in zip(*found.values(), strict=True)]


def label_of(key: str) -> str:
    return key.replace("_", " ").capitalize()


def time_fact(seconds: float) -> Fact:
    return Fact("Time (s)", max(round(seconds, 2), 0.01), Format.SECONDS, is_technical=True)


def known(value: float) -> float | str:
    return value if math.isfinite(value) else "not known"


def finite(value: float) -> float | None:
    return value if math.isfinite(value) else None


def share(parts: FloatArray, wholes: FloatArray | float) -> FloatArray:
    """NaN, which shows as an empty cell, where the whole is zero or has no limit."""
    is_whole = np.isfinite(wholes) & (wholes > 0)
    shares: FloatArray = np.divide(parts, wholes, out=np.full(len(parts), np.nan), where=is_whole)
    return shares


def limits(values: FloatArray) -> list[Value]:
    return ["no limit" if math.isinf(value) else value for value in values.tolist()]
