"""A sheet of order lines or shipments as rows of a Mapping for the table History.

Any figures that it has about the consumers themselves, such as a Shortage cost, go to Consumers.
"""

from collections.abc import Mapping, Sequence, Set
from dataclasses import dataclass, field, replace

import numpy as np

from transcenter.model.history import HISTORY
from transcenter.model.names import key_of
from transcenter.model.towns import TOWN_COLUMNS
from transcenter.reading import grid as kind
from transcenter.reading.assembly.draft import Role
from transcenter.reading.load.keys import key_codes
from transcenter.reading.mapping.notation import JoinedTerms
from transcenter.reading.mapping.rows import ONCE, MappingRow
from transcenter.reading.propose.findings import Findings
from transcenter.reading.propose.sketch import Sketch, term_for
from transcenter.reading.propose.tables.finding import matched
from transcenter.reading.propose.tables.places import ListedPlaces, is_one_point_each
from transcenter.reading.propose.tables.table import SheetTable
from transcenter.reading.propose.tables.table_rows import TableRows
from transcenter.reading.vocabulary.periods import is_period_header

_TOWN_KEYS = tuple(column.key for column in TOWN_COLUMNS)
POINT_KEYS = ("latitude", "longitude")
# Any one of these columns says where a line goes.
DESTINATION_KEYS = ("destination", "city", "postcode", "latitude")
_MOST_HEADERS = 200
# Fewer shipments of several lines than this may have equal charges by chance.
_TELLING_SHIPMENTS = 3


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
        others = replace(sketch, places=[each for each in sketch.places if each is not self]).keys
        columns = {key: self._best(key, others) for key in self.headed if key != "quantity"}
        columns |= {key: self.table.columns[key] for key in POINT_KEYS if key in self.figures}
        is_named = HISTORY.is_called(self.table.grid.name) and not is_alone
        keeps_names = not is_named and self._names_serve(sketch)
        if keeps_names or not columns.keys() & set(DESTINATION_KEYS):
            columns["destination"] = self.table.columns["name"]
        if not is_named:
            # On a user's own sheet, these headers may stand over remarks.
            columns = {key: i for key, i in columns.items() if self._is_usable(key, i, others)}
        if "origin" in columns and columns["origin"] == columns.get("destination"):
            del columns["origin"]
        table = self.table
        if "destination" in columns:
            table = replace(table, columns=table.columns | {"name": columns["destination"]})
        found = replace(self, table=table, columns=columns)
        return replace(found, lists_consumers=keeps_names and not found._has_inbound(sketch))

    def only(self, kept: Sequence[int]) -> "FoundHistory":
        return replace(self, table=self.table.only(kept))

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
        ends = set.union(*replace(sketch, lists=[*sketch.lists, *sketch.distances]).ends)
        if self.table.columns["name"] in self.headed.get("origin", ()):
            ends -= sketch.keys_of(Role.SUPPLIER, Role.CENTER)
        if any(names.keys & ends for names in (self.names, *self.aliases)):
            return True
        return self.is_located and is_one_point_each(self.table, self.table.columns["name"])

    def _is_usable(self, key: str, column: int, places: Set[str]) -> bool:
        if key == "origin":
            return not self.table.texts(column).keys.isdisjoint(places)
        has_errors = (self.table.window(column).kinds == kind.ERROR).any()
        return key in ("destination", "freight_paid", *POINT_KEYS) or not has_errors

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
        names = self.table.columns["name"]
        if self.columns.get("destination", names) != names:
            # The lanes have since shown that the consumers go by another column.
            renamed = replace(self, columns={**self.columns, "destination": names})
            return renamed.mapping_rows(findings)
        self._hint_at_periods(findings)
        rows = super().mapping_rows(findings)
        quantities = [self._as_quantity(row) for row in rows if row.column.startswith("Demand")]
        taken = ("Demand", *(HISTORY[key].label for key in (*_TOWN_KEYS, *POINT_KEYS)))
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
                    (row,) = writer.figures(readable, writer.everywhere, keeps_blanks=False)
                    is_freight = spec.key == "freight_paid"
                    rows.append(self._once_if_repeated(row, findings) if is_freight else row)
            elif table.names(spec.key):
                is_consumer = spec.key == "destination" and self.lists_consumers
                value = self._key(spec.key, role=Role.CONSUMER if is_consumer else None)
                header = table.header_cell(column)
                reason = f"The header is '{header.message}'."
                rows.append(
                    MappingRow(HISTORY.label, spec.label, value, reason=reason, evidence=header)
                )
        return rows

    def _once_if_repeated(self, freight: MappingRow, findings: Findings) -> MappingRow:
        """An export that joins orders to their lines repeats an order's freight on each of them."""
        if "order" not in self.columns:
            return freight
        keys = [key for key in ("order", "state", *DESTINATION_KEYS) if key in self.columns]
        texts = {key: self.table.texts(self.columns[key]) for key in keys}
        (shipments,) = key_codes([(texts, len(self.table.rows))], keys)
        paid = self.table.window(self.columns["freight_paid"]).numbers.ravel()
        quantities = self.figures["demand"]
        has_order = np.array(texts["order"].names, dtype=object) != ""
        lines = np.flatnonzero(has_order & (quantities > 0) & ~np.isnan(paid))
        lines = lines[np.argsort(shipments[lines], kind="stable")]
        follows = np.diff(shipments[lines]) == 0
        is_equal = np.diff(paid[lines]) == 0
        is_telling = follows & (np.diff(quantities[lines]) != 0) & (paid[lines[1:]] != 0)
        if is_telling.sum() < _TELLING_SHIPMENTS or is_equal[is_telling].mean() < 0.9:
            return freight
        subject = f"'{freight.header.message}' is the same on the lines of"
        if is_equal[follows].all():
            message = f"{subject} each shipment, so it was counted once for each."
            findings.warnings.append(freight.fault(message))
            return replace(freight, repeats=ONCE)
        message = f"{subject} most shipments, but was added up. If it is an order's, give it once."
        findings.warnings.append(freight.fault(message))
        return freight

    def _hint_at_periods(self, findings: Findings) -> None:
        """Month is not taken for Period, as an export's months may be meant to add up."""
        timed = [i for i, text in headers_of(self.table).items() if is_period_header(text)]
        if timed and not self.has_periods and len(self.names.keys) < len(self.table.rows):
            header = self.table.header_cell(timed[0])
            message = f"To plan for each '{header.message}', head that column Period."
            findings.warnings.append(replace(header, message=message))


def headers_of(table: SheetTable) -> dict[int, str]:
    columns = np.flatnonzero(table.grid.kinds[table.header] == kind.TEXT)[:_MOST_HEADERS]
    return {column: table.grid.text(table.header, column) for column in columns.tolist()}
