"""Which headers name a unit of the table Products, as Max (m3) and Cost per kg do."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace

from transcenter._util.spelling import nearest, suggestion
from transcenter.errors import Fault
from transcenter.model.columns import Unit
from transcenter.model.history import HISTORY
from transcenter.model.modelling_tables import PRODUCTS
from transcenter.model.names import key_of
from transcenter.model.schema import CONSUMERS
from transcenter.reading.assembly.draft import UnitRows
from transcenter.reading.assembly.fault_log import FaultLog
from transcenter.reading.load.conversions import is_ambiguous, size_in
from transcenter.reading.load.entries import Entries
from transcenter.reading.load.join import join
from transcenter.reading.load.ledger import Ledger
from transcenter.reading.load.measuring import unit_of
from transcenter.reading.load.targets import is_for
from transcenter.reading.load.units import ROW_NOUNS
from transcenter.reading.measure import PRODUCT_UNIT, Measure, measure_of

# What goods are counted in where Demand does not say, as in Cases per pallet and kg per case.
_COUNTS = ("unit", "case", "box", "carton", "bag")
# Products may take hours of work. Longer times in a header say how long a period is.
_WORKING_TIMES = ("hour", "minute")


@dataclass(frozen=True)
class UnitHeader:
    """The header of one column of Products, such as Weight (kg) or Cases per pallet."""

    text: str
    # What the results call the unit.
    name: str
    # The words by which other headers may name it, each in its standard spelling.
    words: tuple[str, ...]
    # What the figures must be multiplied by, as for kg per 100 units.
    scale: float = 1.0
    # Whether the figures say how many of a product make one of the unit, and not the reverse.
    is_inverse: bool = False
    # False for a ratio of two things of which Demand counts neither.
    is_clear: bool = True
    is_ratio: bool = False


@dataclass(frozen=True)
class NamedUnit:
    """A unit of Products, as the header of a cost or a limit names it."""

    header: UnitHeader
    # How many of that unit make one of the header's own, such as 1000 kg for Max (t).
    size: float
    # What else the header says.
    measure: Measure


def standard_spelling(word: str) -> str:
    """Return the spelling that all the names of one unit share.

    >>> standard_spelling("Pallets"), standard_spelling("m³"), standard_spelling("Floor slots")
    ('pallet', 'm3', 'floor slot')
    """
    measure = measure_of(word)
    known = "" if measure.words else measure.unit or measure.period
    return known or " ".join(key_of(word).split()).removesuffix("s")


def unit_header(text: str, goods: str) -> UnitHeader:
    """Read a header of Products. `goods` is the unit that Demand states, if it states one.

    >>> weight, pallets = unit_header("Weight (kg)", ""), unit_header("Cases per pallet", "")
    >>> weight.name, weight.words, pallets.name, pallets.is_inverse
    ('kg', ('kg', 'weight'), 'pallets', True)
    """
    measure = measure_of(text)
    if measure.unit and measure.period in _WORKING_TIMES and not measure.per:
        # A rate of work, such as t per hour.
        measure = replace(measure, per=measure.period, period="")
    scale = measure.scale / measure.per_scale
    above = measure.unit or measure.period or standard_spelling(measure.words)
    counts = ("unit", goods) if goods not in ("", "unit") else _COUNTS
    counts_plain_units = above == "unit" and measure.per != goods
    if measure.per and (counts_plain_units or (measure.per not in counts and above in counts)):
        name = measure.per if len(measure.per) < 3 else f"{measure.per}s"
        return UnitHeader(
            text, name, (standard_spelling(measure.per),), scale, is_inverse=True, is_ratio=True
        )
    spelt = [word for word in (measure.unit, measure.unknown, measure.words) if word]
    spelt = [word for word in spelt if word != "unit"] or [measure.period or text]
    is_one_word = standard_spelling(text) == standard_spelling(spelt[0])
    words = tuple(map(standard_spelling, spelt))
    is_clear = not measure.per or measure.per in counts
    if not is_clear:
        words += (standard_spelling(measure.per),)
    name = text if is_one_word else spelt[0]
    return UnitHeader(text, name, words, scale, is_clear=is_clear, is_ratio=bool(measure.per))


@dataclass(frozen=True)
class ProductUnits:
    """The headers of Products, and the measure in the header of Demand."""

    headers: tuple[UnitHeader, ...] = ()
    demand: Measure = field(default_factory=Measure)

    @classmethod
    def of(cls, texts: Iterable[str], demand: Measure) -> "ProductUnits":
        """Columns in the same unit, such as a net and a gross weight, go by their other words."""
        headers = [unit_header(text, demand.unit) for text in dict.fromkeys(texts)]
        names = [key_of(header.name) for header in headers]
        distinct = (
            header if names.count(name) == 1 else replace(header, name=_own_name(header))
            for header, name in zip(headers, names, strict=True)
        )
        return cls(tuple(distinct), demand)

    def called(self, word: str) -> list[UnitHeader]:
        """Return the columns that this word may stand for. More than one is an ambiguity."""
        exact = [each for each in self.headers if key_of(word) == key_of(each.text)]
        return exact or [each for each in self.headers if standard_spelling(word) in each.words]

    @property
    def counted(self) -> list[NamedUnit]:
        """The columns in the unit that Demand states, which say how to count the others in it."""
        found = self._matches("quantity", self.demand)
        return [each for each in found if not each.header.is_ratio]

    def named(self, kind: Unit, measure: Measure) -> list[NamedUnit]:
        """Return the columns that the header of a figure of this kind may name.

        A header in the unit of Demand, or in one that converts to it, names none.
        """
        own = measure.unit if kind == "quantity" else measure.per
        if own and self.demand.unit and size_in(own, self.demand.unit):
            return []
        counted = [each.header for each in self.counted]
        return [each for each in self._matches(kind, measure) if each.header not in counted]

    def _matches(self, kind: Unit, measure: Measure) -> list[NamedUnit]:
        for word, rest in _possible_units(kind, measure):
            found = [NamedUnit(header, 1.0, rest) for header in self.called(word)]
            found = found or [
                NamedUnit(header, size, rest)
                for header in self.headers
                for size in [size_in(standard_spelling(word), header.words[0])]
                if size and " " not in word + header.words[0]
            ]
            if found:
                return found
        return []


def _own_name(header: UnitHeader) -> str:
    return measure_of(header.text).words or header.text


def _possible_units(kind: Unit, measure: Measure) -> Iterator[tuple[str, Measure]]:
    """Yield each word of a header that could name a unit, and the measure without that word."""
    is_rate = kind.endswith("per unit")
    if not (is_rate or kind == "quantity"):
        return
    if measure.unknown and not is_rate:
        yield measure.unknown, replace(measure, unknown="")
    for tokens in measure.spelling:
        for token in tokens:
            is_time = token.field == "period" and not token.text.endswith("ly")
            is_work = is_time and standard_spelling(token.text) in _WORKING_TIMES
            if token.is_divisor != is_rate or not (token.field in ("unit", "per") or is_work):
                continue
            # A Cost per unit is for one of any product, even beside a column called Units.
            if standard_spelling(token.text) == "unit":
                continue
            rest = measure.with_plain_unit_for(token)
            if is_rate:
                yield token.text, replace(rest, per=PRODUCT_UNIT)
            else:
                yield token.text, replace(rest, unit="")


def with_units_named(
    entries: Sequence[Entries], log: Ledger
) -> tuple[list[Entries], list[UnitRows]]:
    """Return the entries of the other tables, each with the unit that it names, and the units."""
    columns = [each for each in entries if each.table is PRODUCTS and not each.only_lists]
    others = [each for each in entries if each.table is not PRODUCTS]
    if not columns:
        return others, []
    demands = (each.measure for each in others if each.column is CONSUMERS["demand"])
    units = ProductUnits.of((each.column.label for each in columns), next(demands, Measure()))
    measured = [_in_its_unit(each, units, log) for each in others]
    if units.demand.unit in ("", "unit") and not units.counted:
        _say_what_demand_counts(measured, units, log)
        _refuse_unknown_units(measured, units, log)
    # So far the ledger has only the settings.
    for setting in log.measured:
        if units.named(setting.kind, setting.measure):
            message = (
                f"{setting} was taken for one of any product, as a setting cannot be in a unit of "
                "Products. To have it so, give the lanes a column such as 'Cost per t per km'."
            )
            log.warnings.append(setting.say(message))
    return measured, [_unit_rows(header, columns, units, log) for header in units.headers]


def _in_its_unit(entries: Entries, units: ProductUnits, log: FaultLog) -> Entries:
    kind = unit_of(entries)
    found = units.named(kind, entries.measure)
    if not found:
        return entries
    if len(found) > 1:
        header, (first, second, *_) = entries.row.header, found
        message = (
            f"'{header.message}' could be measured by '{first.header.text}' or by "
            f"'{second.header.text}' of Products. Start the header of one with 'Note'."
        )
        log.faults.append(replace(header, message=message))
    named, header = found[0], entries.row.header
    if named.size != 1 and is_ambiguous(set(named.header.words), header.message):
        message = (
            f"In '{header.message}', a ton was taken as 1,000 kg. For another, name it in that "
            "header, as in 'short ton' or 'kt'."
        )
        log.warnings.append(replace(header, message=message))
    values = entries.values * named.size if kind == "quantity" else entries.values / named.size
    if entries.is_share is not None:
        values[entries.is_share] = entries.values[entries.is_share]
    return replace(entries, values=values, measure=named.measure, unit=named.header.name)


def _say_what_demand_counts(entries: Sequence[Entries], units: ProductUnits, log: FaultLog) -> None:
    """If Demand is itself in kg and does not say so, a Cost per kg must not be multiplied."""
    first = next((each for each in entries if each.unit), None)
    if first is None:
        return
    demands = (each.row for each in entries if each.column is CONSUMERS["demand"])
    is_from_history = any(is_for(row, HISTORY.label) for row in demands)
    header, demand = first.row.header, "Quantity" if is_from_history else "Demand"
    message = (
        f"'{header.message}' was measured by the {first.unit} of each product in Products. If "
        f"{demand} is itself in {first.unit}, head it '{demand} ({first.unit})'."
    )
    log.warnings.append(replace(header, message=message))


def _refuse_unknown_units(entries: Sequence[Entries], units: ProductUnits, log: FaultLog) -> None:
    """Beside a Cost per kg, a Max (m3) must not pass for a number of pieces."""
    if not any(each.unit for each in entries):
        return
    known = [word for header in units.headers for word in header.words]
    for each in entries:
        kind, measure = unit_of(each), each.measure
        word = measure.per if kind.endswith("per unit") else measure.unit * (kind == "quantity")
        if kind == "quantity" and not word and nearest(measure.unknown, known):
            word = measure.unknown
        if word in ("", PRODUCT_UNIT, *_COUNTS, *ROW_NOUNS):
            continue
        header = each.row.header
        advice = suggestion(word, known, 0.75) or (
            f" Add one, or if Demand is counted so, head it 'Demand ({word})'."
        )
        message = f"'{header.message}' is in {word}, and Products has no such column.{advice}"
        log.faults.append(replace(header, message=message))


def _unit_rows(
    header: UnitHeader, columns: Sequence[Entries], units: ProductUnits, log: FaultLog
) -> UnitRows:
    parts = [each for each in columns if each.column.label == header.text]
    rows, key = join(parts, log), parts[0].column.key
    sizes = [each.size for each in units.counted if each.header == header]
    return UnitRows(
        name=header.name,
        is_called=lambda word: header in units.called(word),
        header=parts[0].row.header,
        products=rows.keys["name"],
        figures=rows.columns[key] * header.scale,
        locate=rows.cells[key],
        is_inverse=header.is_inverse,
        is_ratio=header.is_ratio,
        in_one_demanded=sizes[0] if sizes else None,
        doubt=None if header.is_clear else _unclear_ratio(parts[0].row.header),
    )


def _unclear_ratio(header: Fault) -> Fault:
    message = (
        f"'{header.message}' does not say how much one of a product is. Name in this header "
        "the unit that Demand is counted in, as 'Cases per pallet' does beside 'Demand (cases)'."
    )
    return replace(header, message=message)
