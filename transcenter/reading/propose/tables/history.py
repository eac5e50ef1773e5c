"""A sheet of order lines or shipments as rows of a Mapping for the table History.

Such a sheet is History by its name, or it is a table of consumers with a column of orders. Any
figures that it has about the consumers themselves, such as a Shortage cost, go to Consumers.
"""

from collections.abc import Mapping, Sequence, Set
from dataclasses import dataclass, field, replace

import numpy as np

from transcenter._util.words import words_of
from transcenter.model.history import HISTORY
from transcenter.model.names import key_of
from transcenter.model.schema import CONSUMERS
from transcenter.model.towns import TOWN_COLUMNS
from transcenter.reading import grid as kind
from transcenter.reading.assembly.draft import Role
from transcenter.reading.grid import Grid
from transcenter.reading.mapping.notation import JoinedTerms
from transcenter.reading.mapping.rows import ONCE, MappingRow
from transcenter.reading.propose.extent import rows_below
from transcenter.reading.propose.findings import Findings
from transcenter.reading.propose.sketch import Sketch, term_for
from transcenter.reading.propose.tables.addresses import region_column
from transcenter.reading.propose.tables.finding import accounted, find_table, matched
from transcenter.reading.propose.tables.places import ListedPlaces, is_one_point_each
from transcenter.reading.propose.tables.selling import leave_out_prices
from transcenter.reading.propose.tables.table import SheetTable
from transcenter.reading.propose.tables.table_rows import TableRows
from transcenter.reading.propose.tables.unread_columns import account_for_columns
from transcenter.reading.vocabulary.history import ORDER, history_column, preference
from transcenter.reading.vocabulary.periods import is_period_header
from transcenter.reading.vocabulary.sheets import is_named_for_orders

_TOWN_KEYS = tuple(column.key for column in TOWN_COLUMNS)
_POINT_KEYS = ("latitude", "longitude")
_DESTINATION_KEYS = ("destination", *_TOWN_KEYS, "latitude")
_MOST_HEADERS, _HEADER_SEARCH_ROWS = 200, 30


@dataclass(frozen=True, eq=False)
class FoundHistory(ListedPlaces):
    """Its `table` shows the lines as consumers, whose names and demands other guesses look at."""

    # The grid columns whose headers fit each column of History, the likeliest first.
    headed: Mapping[str, Sequence[int]] = field(default_factory=dict)
    # The columns that are read, other than Quantity, Product and Period.
    columns: Mapping[str, int] = field(default_factory=dict)
    # Whether a To is a consumer even if a center has its name.
    lists_consumers: bool = False

    def settled(self, sketch: Sketch, *, is_alone: bool) -> "FoundHistory":
        """Choose the columns of names by what the other tables call the places."""
        shippers = sketch.keys_of(Role.SUPPLIER, Role.CENTER) | sketch.ends[0]
        others = replace(sketch, places=[each for each in sketch.places if each is not self]).keys
        columns = {key: self._best(key, others) for key in self.headed if key != "quantity"}
        columns |= {key: self.table.columns[key] for key in _POINT_KEYS if key in self.figures}
        is_named = HISTORY.is_called(self.table.grid.name) and not is_alone
        keeps_names = not is_named and self._names_serve(sketch)
        if keeps_names or not columns.keys() & set(_DESTINATION_KEYS):
            columns["destination"] = self.table.columns["name"]
        if not is_named:
            # On a user's own sheet, these headers may stand over remarks.
            columns = {k: i for k, i in columns.items() if self._is_usable(k, i, shippers | others)}
        table = self.table
        if "destination" in columns:
            table = replace(table, columns=table.columns | {"name": columns["destination"]})
        found = replace(self, table=table, columns=columns)
        return replace(found, lists_consumers=keeps_names and not found._has_inbound(sketch))

    def keys_under(self, key: str) -> Set[str]:
        """Return the keys of the names in a column such as From, if that is read."""
        return self.table.texts(self.columns[key]).keys if key in self.columns else frozenset()

    def _best(self, key: str, known: Set[str]) -> int:
        first, *others = self.headed[key]
        if key not in ("origin", "destination"):
            return first
        table = replace(self.table, columns={key: first}, alternatives={key: others})
        return matched(table, key, known).columns[key]

    def _names_serve(self, sketch: Sketch) -> bool:
        """Return whether lanes lead to the names of a table of consumers, or each has one point."""
        receiving = replace(sketch, lists=[*sketch.lists, *sketch.distances]).ends
        ends = set.union(*receiving) - sketch.keys_of(Role.SUPPLIER, Role.CENTER)
        if any(names.keys & ends for names in (self.names, *self.aliases)):
            return True
        return self.is_located and is_one_point_each(self.table, self.table.columns["name"])

    def _is_usable(self, key: str, column: int, places: Set[str]) -> bool:
        if key == "origin":
            is_name = column == self.table.columns["name"]
            return not is_name and not self.table.texts(column).keys.isdisjoint(places)
        has_errors = (self.table.window(column).kinds == kind.ERROR).any()
        return key in ("destination", "freight_paid", *_POINT_KEYS) or not has_errors

    def _has_inbound(self, sketch: Sketch) -> bool:
        """Return whether there are lines to the names of centers, and all come from suppliers."""
        if "origin" not in self.columns:
            return False
        centers = sketch.keys_of(Role.CENTER)
        lanes = set(
            zip(self.table.texts(self.columns["origin"]).names, self.names.names, strict=True)
        )
        origins = {key_of(origin) for origin, name in lanes if key_of(name) in centers}
        return bool(origins) and origins <= sketch.keys_of(Role.SUPPLIER)

    def mapping_rows(self, findings: Findings) -> list[MappingRow]:
        if not self.table.rows:
            return []
        self._hint_at_periods(findings)
        rows = super().mapping_rows(findings)
        quantities = [self._as_quantity(row) for row in rows if row.column.startswith("Demand")]
        taken = ("Demand", *(HISTORY[key].label for key in (*_TOWN_KEYS, *_POINT_KEYS)))
        figures = [self._about_consumer(row) for row in rows if not row.column.startswith(taken)]
        return [*quantities, *self._other_columns(findings), *figures]

    def _key(self, *keys: str, role: Role | None = None) -> str:
        windows = (self.table.window(self.columns[key]) for key in keys)
        terms = tuple(term_for(window, keeps_blanks=len(keys) > 1) for window in windows)
        return str(JoinedTerms(terms, role))

    def _as_quantity(self, demand: MappingRow) -> MappingRow:
        keys = {key: text for key, text in demand.keys.items() if key != "name"}
        column = demand.column.replace("Demand", "Quantity", 1)
        return replace(demand, table=HISTORY.label, column=column, keys=keys)

    def _about_consumer(self, row: MappingRow) -> MappingRow:
        """The figure stands on each of a consumer's lines, and must be the same there."""
        towns = [key for key in _TOWN_KEYS if key in self.columns]
        if towns and "destination" not in self.columns:
            row = replace(row, keys={**row.keys, "name": self._key(*towns)})
        return replace(row, repeats=ONCE)

    def _other_columns(self, findings: Findings) -> list[MappingRow]:
        """Return a row for each other column. It needs no keys, as the rows meet by position."""
        rows = []
        for spec in HISTORY.columns:
            if spec.key not in self.columns:
                continue
            column = self.columns[spec.key]
            table = replace(self.table, schema=HISTORY, columns={spec.key: column})
            writer = TableRows(table, findings)
            if spec.holds != "text":
                for readable in writer.readable_columns():
                    rows += writer.figures(readable, writer.everywhere, keeps_blanks=False)
            elif table.names(spec.key):
                is_consumer = spec.key == "destination" and self.lists_consumers
                value = self._key(spec.key, role=Role.CONSUMER if is_consumer else None)
                header = table.header_cell(column)
                reason = f"The header is '{header.message}'."
                rows.append(
                    MappingRow(HISTORY.label, spec.label, value, reason=reason, evidence=header)
                )
        return rows

    def _hint_at_periods(self, findings: Findings) -> None:
        """Month is not taken for Period, as an export's months may be meant to add up."""
        timed = [i for i, text in _headers(self.table).items() if is_period_header(text)]
        if timed and not self.has_periods and len(self.names.keys) < len(self.table.rows):
            header = self.table.header_cell(timed[0])
            message = f"To plan for each '{header.message}', head that column Period."
            findings.warnings.append(replace(header, message=message))


def has_history_headers(grid: Grid, *, with_orders: bool = False) -> bool:
    """Return whether some row is headed by a Quantity and a destination, and perhaps an Order."""
    for row in np.flatnonzero(grid.filled.any(axis=1))[:_HEADER_SEARCH_ROWS].tolist():
        texts = grid.labels_across(row, range(min(grid.width, _MOST_HEADERS))).names
        keys = {column.key for column in map(history_column, filter(None, texts)) if column}
        if "quantity" in keys and keys & set(_DESTINATION_KEYS):
            return "order" in keys or not with_orders
    return False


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
        return plain and ListedPlaces.of(Role.CONSUMER, plain)
    leave_out_prices(lines, findings)
    _account(lines, headed, findings, is_named=is_named)
    return replace(FoundHistory.of(Role.CONSUMER, lines), headed=headed)


def _headers(table: SheetTable) -> dict[int, str]:
    columns = np.flatnonzero(table.grid.kinds[table.header] == kind.TEXT)[:_MOST_HEADERS]
    return {column: table.grid.text(table.header, column) for column in columns.tolist()}


def _headed_columns(table: SheetTable) -> dict[str, list[int]]:
    """Return the columns that are not empty, by the column of History that each header fits."""
    headers = _headers(table)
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
    for key in _DESTINATION_KEYS:
        if key in headed:
            columns.setdefault("name", headed[key][0])
    for key in headed.keys() & set(_POINT_KEYS):
        columns.setdefault(key, headed[key][0])
    if columns == table.columns:
        return table
    rows = rows_below(table.grid, table.header, list(columns.values()))
    return replace(table, columns=columns, rows=rows[len(table.unit_rows) :])


def _has_orders(table: SheetTable) -> bool:
    figures = {column for key, column in table.columns.items() if key != "name"}
    others = (text for column, text in _headers(table).items() if column not in figures)
    has_column = any(ORDER.match(words_of(text)) for text in others)
    return has_column or is_named_for_orders(table.grid.name)


def _account(
    table: SheetTable, headed: Mapping[str, Sequence[int]], findings: Findings, *, is_named: bool
) -> None:
    """Judge the columns that neither History nor Consumers has, and note what was read."""
    read = {key: columns[0] for key, columns in headed.items()}
    whole = replace(table, columns=table.columns | {f"{key} ": i for key, i in read.items()})
    account_for_columns(
        replace(whole, schema=HISTORY) if is_named else whole, findings, has_orders=True
    )
    area = table.grid.area([table.header, table.rows[-1]], whole.columns.values())
    read |= {key: column for key, column in table.columns.items() if key != "name"}
    read["quantity"] = table.columns["demand"]
    findings.sources.append(replace(table, schema=HISTORY, columns=read).source(area))
