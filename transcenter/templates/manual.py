"""The manual's page of columns and settings, from their declarations."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace

from transcenter._util.words import listing, number
from transcenter.model.columns import ColumnSpec, Schema
from transcenter.model.history import HISTORY
from transcenter.model.modelling_tables import GROUP, MODELLING_TABLES
from transcenter.model.rates import RATES
from transcenter.model.schema import CENTERS, CONSUMERS, SCHEMAS, SETTINGS, SUPPLIERS
from transcenter.model.settings import SPECS, Settings
from transcenter.model.towns import TOWN_COLUMNS

_INTRODUCTION = """\
<!-- Written by `python -m transcenter.templates` from the declarations in transcenter/model/. -->
# Columns and settings

Every column of the [workbook's tables](workbook.md), and every [setting](#settings). Bold columns \
are required. [Modelling](modelling.md) explains Products, Recipes and Rules. \
[History](history.md), [Rates](rates.md) and [towns](towns.md) have pages of their own."""
_SETTINGS = """\
A setting is a row of the table Settings, under the headers Setting and Value. It is also a \
[flag](command-line.md) and a [Python keyword](python.md), either of which wins over the table. \
An empty Value means the default, and a setting with no default is not set."""


def columns_page() -> str:
    tables = [
        _with_text_columns(table)
        for table in (*SCHEMAS, *MODELLING_TABLES, HISTORY, RATES)
        if table is not SETTINGS
    ]
    uses = Counter(_cells(column) for table in tables for column in table.columns)
    shared = [cells for cells, times in uses.items() if times > 1]
    parts = [_INTRODUCTION]
    for table in tables:
        parts += _section(table, shared)
    parts += ["## Shared columns", _table(("Column", "Unit", "Meaning"), shared)]
    headers = ("Setting", "Flag", "Python keyword", "Default", "Meaning")
    parts += ["## Settings", _SETTINGS, _table(headers, map(_setting, SPECS))]
    return "\n\n".join(parts) + "\n"


def _with_text_columns(table: Schema) -> Schema:
    is_of_places = table in (SUPPLIERS, CENTERS, CONSUMERS)
    return replace(table, columns=(*table.columns, *TOWN_COLUMNS, GROUP)) if is_of_places else table


def _section(table: Schema, shared: list[tuple[str, ...]]) -> list[str]:
    rows = [_cells(column) for column in table.columns]
    parts = [f"## {table.label}", table.help]
    if own := [cells for cells in rows if cells not in shared]:
        parts.append(_table(("Column", "Unit", "Meaning"), own))
    if labels := [cells[0] for cells in rows if cells in shared]:
        parts.append(f"[Shared columns](#shared-columns): {listing(labels, len(labels))}.")
    return parts


def _cells(column: ColumnSpec) -> tuple[str, ...]:
    return f"**{column.label}**" if column.required else column.label, column.unit, column.help


def _setting(name: str) -> tuple[str, ...]:
    spec, default = SPECS[name], getattr(Settings(), name)
    meaning = spec.help
    if spec.choices:
        meaning += f": {listing([f'`{word}`' for word in spec.choices], len(spec.choices), 'or')}"
    if spec.kind == "switch":
        default = "`yes`" if default else "`no`"
    elif default is not None:
        default = f"`{default}`" if spec.choices else number(default)
    return spec.label, f"`{spec.flag}`", f"`{name}`", default or "", meaning


def _table(headers: tuple[str, ...], rows: Iterable[tuple[str, ...]]) -> str:
    header, *lines = (f"| {' | '.join(cells)} |" for cells in (headers, *rows))
    return "\n".join([header, "|---" * len(headers) + "|", *lines])
