"""Whether rates need distances, and the units that the headers of Rates state."""

from collections.abc import Sequence
from dataclasses import replace

from transcenter._util.words import listing
from transcenter.model.history import HISTORY
from transcenter.model.rates import RATES
from transcenter.model.schema import CENTERS, CONSUMERS, LANES
from transcenter.model.settings import Settings
from transcenter.reading.assembly.fault_log import FaultLog
from transcenter.reading.assembly.roster import unqualified
from transcenter.reading.load.entries import Entries
from transcenter.reading.measure import KM_IN, LOADS

# Charge (per mile) is a Charge per distance.
PER_DISTANCE = {"charge": "charge_per_distance", "cost": "rate_per_distance"}
_BY_DISTANCE = ("up_to_distance", *PER_DISTANCE.values())


def prices_by_distance(entries: Sequence[Entries], settings: Settings) -> bool:
    """Return whether some cost may rest on a lane's length."""
    rates = [_in_own_column(each) for each in entries if each.table is RATES]
    if settings.rate_per_distance is not None or (rates and settings.longest_lane is not None):
        return True
    return any(each.column.key in _BY_DISTANCE for each in rates) or _may_fit_rates(entries)


def _may_fit_rates(entries: Sequence[Entries]) -> bool:
    """Return whether freight was paid, and there is a tier that no typed cost reaches."""
    has_freight = any(each.column is HISTORY["freight_paid"] for each in entries)
    if not (has_freight and any(e.table is HISTORY and "origin" in e.keys for e in entries)):
        return False
    costs = (e for e in entries if e.column is LANES["cost"] and "destination" in e.keys)
    ends = set[str]().union(*(each.keys["destination"].keys for each in costs))
    reached = {unqualified(name)[0] for name in ends}
    for table in (CENTERS, CONSUMERS):
        names = [e.keys["name"].keys for e in entries if e.table is table and "name" in e.keys]
        if names and all(map(reached.isdisjoint, names)):
            return True
    return False


def with_rates_in_distance_unit(
    entries: Sequence[Entries], distance_unit: str, log: FaultLog
) -> list[Entries]:
    """Return the entries with every figure of Rates in the Distance unit, and in its own column."""
    rates = {each: _in_own_column(each) for each in entries if each.table is RATES}
    by_distance = [each for each in rates.values() if each.column.key in _BY_DISTANCE]
    _warn_of_converted(by_distance, distance_unit, log)
    _check_goods(list(rates.values()), entries, log)
    return [_converted(rates[each], distance_unit) if each in rates else each for each in entries]


def _in_own_column(entries: Entries) -> Entries:
    key, measure = entries.column.key, entries.measure
    if entries.column.unit == "money" and measure.per in LOADS:
        measure = replace(measure, per="")
    column = RATES[PER_DISTANCE.get(key, key)] if measure.per_distance else entries.column
    return replace(entries, column=column, measure=measure)


def _stated_distance(entries: Entries) -> str:
    return entries.measure.per_distance or entries.measure.distance


def _converted(entries: Entries, distance_unit: str) -> Entries:
    stated = _stated_distance(entries)
    if not stated or entries.column.key not in _BY_DISTANCE:
        return entries
    size = KM_IN[stated] / KM_IN[distance_unit]
    values = entries.values * size if entries.column.unit == "distance" else entries.values / size
    # A Charge per 100 km is no reason to count all money in hundredths.
    fraction = min(entries.measure.scale, 1.0)
    scale = entries.measure.scale / fraction
    measure = replace(entries.measure, distance="", per_distance="", scale=scale)
    return replace(entries, values=values * fraction, measure=measure)


def _headers(entries: Sequence[Entries]) -> str:
    return listing(list(dict.fromkeys(f"'{each.row.header.message}'" for each in entries)))


def _warn_of_converted(entries: Sequence[Entries], distance_unit: str, log: FaultLog) -> None:
    """Beside a Charge per mile, an Up to distance that is taken in km is likely a slip."""
    others = [each for each in entries if _stated_distance(each) not in ("", distance_unit)]
    if not others:
        return
    message = f"Rates was converted to {distance_unit}, the Distance unit, in {_headers(others)}."
    unstated = [each for each in entries if not _stated_distance(each)]
    if unstated:
        message = (
            f"{_headers(unstated)} was taken to be in {distance_unit}, the Distance unit, unlike "
            f"{_headers(others)}. If that is wrong, set the Distance unit."
        )
    log.warnings.append(replace((unstated or others)[0].row.header, message=message))


def _check_goods(rates: Sequence[Entries], entries: Sequence[Entries], log: FaultLog) -> None:
    """If neither Products nor the demand has a header's unit, cases would be priced as pounds."""
    if any(each.measure.unit for each in entries if each.column is CONSUMERS["demand"]):
        return
    named: dict[str, Entries] = {}
    for each in rates:
        is_rate = each.column.unit == "money per unit"
        unit = each.measure.per if is_rate else each.measure.unit
        is_about_goods = is_rate or each.column.unit == "quantity"
        if is_about_goods and not each.unit and unit not in ("", "unit"):
            named.setdefault(unit, each)
    if not named:
        return
    unit, first = next(iter(named.items()))
    advice = (
        f"Name their unit, as in 'Quantity ({unit})' or 'Demand ({unit})', or give the table "
        f"Products a column {unit}."
    )
    if len(named) > 1:
        message = f"{_headers(list(named.values()))} differ in unit, and the goods have none."
        log.faults.append(replace(first.row.header, message=f"{message} {advice}"))
    else:
        message = f"The goods were taken to be counted in {unit}, as in {_headers([first])}."
        log.warnings.append(replace(first.row.header, message=f"{message} {advice}"))
