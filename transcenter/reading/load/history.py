"""The lines of History, cleaned of returns, and the consumers and demand that they stand for."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from transcenter._util.arrays import BoolArray, IntArray, combined_codes, factorize, sum_by
from transcenter._util.words import count, listing, number
from transcenter.model.columns import ColumnSpec
from transcenter.model.history import HISTORY
from transcenter.model.names import key_of
from transcenter.model.schema import CONSUMERS, PERIODS
from transcenter.model.towns import CITY, POSTCODE, TOWN_COLUMNS
from transcenter.reading.assembly.draft import Labels, Role
from transcenter.reading.assembly.fault_log import FaultLog
from transcenter.reading.assembly.roster import qualified
from transcenter.reading.load.destinations import (
    NOWHERE,
    Destinations,
    KnownNames,
    destinations_of,
    text_codes,
)
from transcenter.reading.load.entries import AXES, Entries
from transcenter.reading.load.keys import firsts
from transcenter.reading.load.lines import NOTHING, Lines, lines_of
from transcenter.reading.mapping.rows import ADD, ONCE


def with_history_settled(entries: Sequence[Entries], log: FaultLog) -> list[Entries]:
    """Return the entries with those of History reduced to its shipments, each with a To.

    Where no row gives a Demand, entries of Consumers are added for its destinations. If its To is
    said to be a consumer, that goes for each one that has no Demand.
    """
    parts = [each for each in entries if each.table is HISTORY]
    others = [each for each in entries if each.table is not HISTORY]
    lines = lines_of(parts, log)
    if lines is None:
        for part in parts[:1]:
            log.faults.append(part.row.fault("History needs a row that gives Quantity.", "Column"))
        return others
    if lines.cells.keys().isdisjoint(("destination", "latitude", CITY.key, POSTCODE.key)):
        message = "History needs a destination: To, City, Postcode, or Latitude and Longitude."
        log.faults.append(parts[0].row.fault(message, "Column"))
        return others
    are_consumers = any(part.roles.get("destination") == Role.CONSUMER for part in parts)
    destinations = destinations_of(lines, KnownNames.of(others), are_consumers=are_consumers)
    history = _History(parts, lines, destinations, log)
    history.warn_of_lines_left_out()

    have_demand = _names_with(CONSUMERS["demand"], others)
    is_new = ~destinations.is_center & (are_consumers or not have_demand)
    is_new &= np.array([key_of(name) not in have_demand for name in destinations.names], bool)
    consumers = history.consumers(is_new, others)
    if not (have_demand or consumers):
        message = "No line of History goes to a consumer, so there is no demand."
        log.faults.append(lines.fault(message, 0))
    if not have_demand:
        # A list of all customers may have some that bought nothing.
        others = [each for each in others if not (each.table is CONSUMERS and each.only_lists)]
    has_periods = any("period" in each.keys or each.table is PERIODS for each in others)
    return [*consumers, *others, *history.shipments(keeps_periods=has_periods or bool(consumers))]


def _names_with(column: ColumnSpec, entries: Sequence[Entries]) -> set[str]:
    """Return the keys of the consumers that have a cell in this column."""
    own = (each for each in entries if each.table is CONSUMERS and each.column is column)
    return set[str]().union(*(each.keys["name"].keys for each in own if "name" in each.keys))


@dataclass(frozen=True, eq=False)
class _History:
    parts: Sequence[Entries]
    lines: Lines
    destinations: Destinations
    log: FaultLog

    @cached_property
    def is_placed(self) -> BoolArray:
        return np.asarray(self.destinations.of_lines != NOWHERE)

    @cached_property
    def is_shipped(self) -> BoolArray:
        return np.asarray(self.is_placed & (self.lines.figures["quantity"] > 0))

    def warn_of_lines_left_out(self) -> None:
        quantities = self.lines.figures["quantity"]
        for is_left_out, what, key in (
            (quantities < 0, "with a negative Quantity, as returns", "quantity"),
            (~self.is_placed & (quantities > 0), "with no destination", "quantity"),
        ):
            if is_left_out.any():
                lines = count(int(is_left_out.sum()), "line")
                total = number(abs(quantities[is_left_out].sum()))
                message = f"Left out of History: {lines} {what}. The quantity is {total}."
                self.log.warnings.append(self.lines.cells[key](message, int(is_left_out.argmax())))
        for part in self.parts:
            is_tested = part.row.address and part.row.only and part.column.holds == "text"
            is_filtered = any(each.row.only for each in self.parts if each.column.required)
            if is_tested and not is_filtered:
                message = (
                    f"This test only empties the {part.column.label} of the lines that fail it. "
                    "To leave those lines out, put it on the row for Quantity."
                )
                self.log.warnings.append(part.row.fault(message, "Only"))

    def _by_part(self, key: str, chosen: BoolArray) -> Iterator[tuple[Entries, IntArray]]:
        """Yield each Mapping row of a column, whose unit is its own, with its chosen lines."""
        start, picks = 0, self.lines.picks.get(key, np.full(len(chosen), NOTHING))
        for part in (each for each in self.parts if each.column.key == key):
            end = start + len(part.values)
            lines = np.flatnonzero(chosen & (start <= picks) & (picks < end))
            if len(lines):
                yield part, lines
            start = end

    def _labels(self, key: str, lines: IntArray) -> Labels:
        return Labels(self.lines.texts[key], self.lines.cells[key]).only(lines)

    def _names(self, names: Sequence[str], lines: IntArray) -> Labels:
        """Return the destination of each of these lines, located at the cell that names it."""
        keys = ("destination", *(column.key for column in TOWN_COLUMNS), "quantity")
        locate = self.lines.cells[next(key for key in keys if key in self.lines.cells)]
        own = np.array(names, dtype=object)[self.destinations.of_lines[lines]].tolist()
        return Labels(own, lambda message, i: locate(message, int(lines[i])))

    def _entries(self, part: Entries, lines: IntArray, keys: dict[str, Labels]) -> Entries:
        """Return the values that one row of the Mapping gave to these lines, under new keys."""
        key, locate = part.column.key, self.lines.cells[part.column.key]
        is_figure = key in self.lines.figures
        return replace(
            part,
            keys=keys,
            values=self.lines.figures[key][lines] if is_figure else np.zeros(len(lines)),
            locate=lambda message, i: locate(message, int(lines[i])),
            roles={},
            sheet="",
            positions={AXES[0]: lines},
        )

    def consumers(self, is_new: BoolArray, others: Sequence[Entries]) -> list[Entries]:
        """Return the entries of Consumers for the new destinations: demand, town and point."""
        quantities = self.lines.figures["quantity"]
        chosen = self.is_placed & (quantities >= 0)
        chosen[chosen] = is_new[self.destinations.of_lines[chosen]]
        if not chosen.any():
            return []
        self._refuse_lines_without_period(chosen & (quantities > 0))
        self._say_what_was_summed(chosen)
        self._say_what_goes_to_centers()
        entries = [self._demand(part, lines) for part, lines in self._by_part("quantity", chosen)]
        keys = list(map(key_of, self.destinations.names))
        for column in (*TOWN_COLUMNS, HISTORY["latitude"], HISTORY["longitude"]):
            # What Consumers says of a consumer goes first.
            given = _names_with(column, others)
            lacks = np.array([key not in given for key in keys])
            entries += self._addresses(column, chosen & lacks[self.destinations.of_lines])
        return entries

    def _demand(self, part: Entries, lines: IntArray) -> Entries:
        keys = [key for key in ("product", "period") if key in self.lines.texts]
        columns = [self.destinations.of_lines, *(text_codes(self.lines, key) for key in keys)]
        codes = combined_codes((column[lines] for column in columns), len(lines))
        rows, which = factorize(codes.tolist())
        first_lines = lines[firsts(which)]
        labels = {key: self._labels(key, first_lines) for key in keys}
        names = self._names(self.destinations.names, first_lines)
        return replace(
            self._entries(part, first_lines, {"name": names, **labels}),
            row=replace(part.row, repeats=ADD),
            table=CONSUMERS,
            column=CONSUMERS["demand"],
            values=sum_by(which, self.lines.figures["quantity"][lines], len(rows)),
        )

    def _addresses(self, column: ColumnSpec, chosen: BoolArray) -> Iterator[Entries]:
        """Yield each consumer's first town, or all its coordinates, which must then agree."""
        for part, lines in self._by_part(column.key, chosen):
            codes = [self.destinations.of_lines[lines]]
            if column not in TOWN_COLUMNS:
                degrees = self.lines.figures[column.key][lines]
                codes.append(np.unique(degrees, return_inverse=True)[1])
            first_lines = lines[firsts(combined_codes(codes, len(lines)))]
            keys = {"name": self._names(self.destinations.names, first_lines)}
            if column in TOWN_COLUMNS:
                keys[column.key] = self._labels(column.key, first_lines)
            entries = self._entries(part, first_lines, keys)
            yield replace(entries, table=CONSUMERS, row=replace(part.row, repeats=ONCE))

    def _refuse_lines_without_period(self, chosen: BoolArray) -> None:
        """Such a line would count in every period."""
        if "period" in self.lines.texts:
            message = "This order needs a Period, as others have one."
            is_undated = chosen & (text_codes(self.lines, "period") == 0)
            self.log.refuse_where(is_undated, lambda i: self.lines.cells["period"](message, i))

    def _say_what_was_summed(self, chosen: BoolArray) -> None:
        lines = np.flatnonzero(chosen)
        names = self._names(
            self.destinations.names, lines[firsts(self.destinations.of_lines[lines])]
        )
        first = self.parts[0]
        is_guess = first.row.address is None and not HISTORY.is_called(first.sheet)
        if is_guess and len(lines) > len(names.names):
            when = " in each period" if "period" in self.lines.texts else ""
            message = (
                f"These are order lines: {len(lines):,} were summed into the demand of "
                f"{count(len(names.names), 'consumer')}{when}."
            )
            self.log.warnings.append(names.locate(message, 0))
        origins = set(map(key_of, set(self.lines.texts.get("origin", ()))))
        shipping = [name for name in names.names if key_of(name) in origins]
        if shipping:
            message = (
                f"History ships both to and from {listing(shipping, 3)}. What goes there counts "
                "as demand. If it is a center, list it in Centers, or write '(center)' after it."
            )
            self.log.warnings.append(names.locate(message, names.names.index(shipping[0])))

    def _say_what_goes_to_centers(self) -> None:
        """A customer's code may happen to be that of a center."""
        lines = np.flatnonzero(self.is_shipped)
        inbound = lines[self.destinations.is_center[self.destinations.of_lines[lines]]]
        if len(inbound):
            names = self._names(self.destinations.names, inbound)
            centers = listing(list(dict.fromkeys(names.names)), 3)
            message = (
                f"Not counted as demand: {count(len(inbound), 'line')} of History to centers. "
                f"They go to {centers}."
            )
            self.log.warnings.append(names.locate(message, 0))

    def shipments(self, *, keeps_periods: bool) -> list[Entries]:
        """Return the entries of History again, with all the texts of a line beside its Quantity."""
        destinations = self.destinations
        names = [
            qualified(name, Role.CENTER) if is_center else name
            for name, is_center in zip(destinations.names, destinations.is_center, strict=True)
        ]
        wanted = ("order", "date", "origin", "product", *(["period"] if keeps_periods else []))
        roles = {key: role for part in self.parts for key, role in part.roles.items()}
        roles["destination"] = Role.CONSUMER
        entries = []
        for part, lines in self._by_part("quantity", self.is_shipped):
            keys = {key: self._labels(key, lines) for key in wanted if key in self.lines.texts}
            keys["destination"] = self._names(names, lines)
            entries.append(replace(self._entries(part, lines, keys), roles=roles))
        for part, lines in self._by_part("freight_paid", self.is_shipped):
            entries.append(self._entries(part, self._paid_once(part, lines), {}))
        return entries

    def _paid_once(self, part: Entries, lines: IntArray) -> IntArray:
        """Keep the first of the lines that share a cell of freight, or with once a shipment."""
        lines = lines[~np.isnan(self.lines.figures["freight_paid"][lines])]
        if part.positions:
            lines = lines[firsts(self.lines.picks["freight_paid"][lines])]
        if part.repeats != ONCE:
            return lines
        orders = text_codes(self.lines, "order")[lines]
        own_numbers = np.where(orders == 0, lines + 1, 0)
        columns = orders, own_numbers, self.destinations.of_lines[lines]
        _, shipments = factorize(combined_codes(columns, len(lines)).tolist())
        first_lines, paid = lines[firsts(shipments)], self.lines.figures["freight_paid"]
        message = "Freight paid differs between the lines of this shipment, though Repeats is once."
        self.log.refuse_where(
            paid[lines] != paid[first_lines][shipments],
            lambda i: self.lines.cells["freight_paid"](message, int(lines[i])),
        )
        return first_lines
