"""Finding the columns of History on a sheet.

A sheet is History by its name, or it is a table of consumers that has a column of orders.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from transcenter._util.words import words_of
from transcenter.errors import Fault
from transcenter.model.history import HISTORY
from transcenter.model.modelling_tables import GROUP
from transcenter.model.schema import CONSUMERS
from transcenter.reading.assembly.draft import Role
from transcenter.reading.grid import Grid
from transcenter.reading.propose.extent import rows_below
from transcenter.reading.propose.findings import USE_MAPPING, Findings
from transcenter.reading.propose.tables.addresses import region_column
from transcenter.reading.propose.tables.finding import accounted, find_table
from transcenter.reading.propose.tables.history import (
    DESTINATION_KEYS,
    POINT_KEYS,
    FoundHistory,
    headers_of,
)
from transcenter.reading.propose.tables.places import ListedPlaces
from transcenter.reading.propose.tables.selling import leave_out_prices
from transcenter.reading.propose.tables.table import SheetTable
from transcenter.reading.propose.tables.unread_columns import account_for_columns
from transcenter.reading.vocabulary.history import ORDER, history_column, preference
from transcenter.reading.vocabulary.sheets import is_named_for_orders

_MOST_HEADERS, _HEADER_SEARCH_ROWS = 200, 30


def has_history_headers(grid: Grid, *, with_orders: bool = False) -> bool:
    """Return whether some row is headed by a Quantity and a destination, and perhaps an Order."""
    for keys in _keys_by_row(grid).values():
        if "quantity" in keys and keys & set(DESTINATION_KEYS):
            return "order" in keys or not with_orders
    return False


def missing_history_column(grid: Grid) -> Fault | None:
    """Return the column that a sheet named for History lacks, if it lacks one."""
    keys_by_row = _keys_by_row(grid)
    if not keys_by_row or has_history_headers(grid):
        return None
    row = max(keys_by_row, key=lambda row: len(keys_by_row[row]))
    lacks = "To or City" if "quantity" in keys_by_row[row] else "Quantity"
    message = f"The History table has no {lacks} column. Head one so, or {USE_MAPPING}."
    return grid.fault(message, row, int(grid.filled[row].argmax()))


def _keys_by_row(grid: Grid) -> dict[int, set[str]]:
    """Return, for each of the first rows, the columns of History that its texts could head."""
    found = {}
    for row in np.flatnonzero(grid.filled.any(axis=1))[:_HEADER_SEARCH_ROWS].tolist():
        texts = grid.labels_across(row, range(min(grid.width, _MOST_HEADERS))).names
        found[row] = {column.key for column in map(history_column, filter(None, texts)) if column}
    return found


def find_consumers(grid: Grid, findings: Findings, *, may_weigh: bool) -> ListedPlaces | None:
    """Read a sheet as a table of consumers, or as History if its rows are lines of orders."""
    is_named = HISTORY.is_called(grid.name) and has_history_headers(grid)
    # Beside a Quantity, an Amount of History is no second demand.
    own = Findings(units=findings.units) if is_named else findings
    table = find_table(grid, CONSUMERS, own, may_weigh=may_weigh)
    if table is None:
        return None
    headed = _headed_columns(table)
    lines = _with_history_columns(table, headed, is_named=is_named)
    is_whole = lines.rows and lines.columns.keys() >= {"name", "demand"}
    if not (is_whole and (is_named or _has_orders(lines))) or "demand_sd" in lines.figures:
        plain = accounted(table, findings)
        return ListedPlaces.of(Role.CONSUMER, plain) if plain else None
    # A copy, as the table keeps the figures that it has once read.
    lines = replace(lines)
    leave_out_prices(lines, findings)
    _account(lines, headed, findings, is_named=is_named)
    return replace(FoundHistory.of(Role.CONSUMER, lines), headed=headed)


def _headed_columns(table: SheetTable) -> dict[str, list[int]]:
    """Return the columns that are not empty, by the column of History that each header fits."""
    headers = headers_of(table)
    headed: dict[str, list[int]] = {}
    for column, text in headers.items():
        spec = history_column(text)
        is_filled = table.grid.filled[table.header + 1 :, column].any()
        is_other = column in table.switches or (spec and spec.key in ("product", "period"))
        if spec and is_filled and not is_other:
            headed.setdefault(spec.key, []).append(column)
    if "country" in headed and "state" not in headed:
        regions = region_column(table, headed["country"][0])
        if regions is not None:
            headed["state"] = [regions]
    for key, columns in headed.items():
        columns.sort(key=lambda column: preference(headers[column], HISTORY[key]))
    return headed


def _with_history_columns(
    table: SheetTable, headed: Mapping[str, Sequence[int]], *, is_named: bool
) -> SheetTable:
    """Let History's headers give the demand, a name and a point, where the table has none."""
    columns = dict(table.columns)
    is_order = columns.get("demand") in headed.get("order", ())
    is_text = is_order and not np.isfinite(table.figures["demand"]).any()
    if "quantity" in headed and (is_named or is_text or "demand" not in columns):
        columns["demand"] = headed["quantity"][0]
    if is_named:
        # Beside a Product, it is as likely that of the product.
        columns.pop(GROUP.key, None)
    for key in DESTINATION_KEYS:
        if key in headed:
            columns.setdefault("name", headed[key][0])
    for key in headed.keys() & set(POINT_KEYS):
        columns.setdefault(key, headed[key][0])
    if columns == table.columns:
        return table
    rows = rows_below(table.grid, table.header, list(columns.values()))
    return replace(table, columns=columns, rows=rows[len(table.unit_rows) :])


def _has_orders(table: SheetTable) -> bool:
    figures = {column for key, column in table.columns.items() if key != "name"}
    others = (text for column, text in headers_of(table).items() if column not in figures)
    has_column = any(ORDER.match(words_of(text)) for text in others)
    return has_column or is_named_for_orders(table.grid.name)


def _account(
    table: SheetTable, headed: Mapping[str, Sequence[int]], findings: Findings, *, is_named: bool
) -> None:
    """Judge the columns that neither History nor Consumers has, and note what was read."""
    read = {key: columns[0] for key, columns in headed.items()}
    # Under keys of their own, as a column such as From would make the table one of lanes.
    whole = replace(table, columns=table.columns | {f"history {k}": i for k, i in read.items()})
    account_for_columns(
        replace(whole, schema=HISTORY) if is_named else whole, findings, has_orders=True
    )
    area = table.grid.area([table.header, table.rows[-1]], whole.columns.values())
    read |= {key: column for key, column in table.columns.items() if key != "name"}
    read["quantity"] = table.columns["demand"]
    findings.sources.append(replace(table, schema=HISTORY, columns=read).source(area))
