"""Weeks against years and kg against tonnes: converted to those of the demand, or refused."""

import re
from collections.abc import Mapping, Sequence

import numpy as np

from transcenter._util.words import number
from transcenter.model.settings import Settings
from transcenter.reading.assembly.fault_log import FaultLog
from transcenter.reading.load.units import ROW_NOUNS, Measured
from transcenter.reading.measure import PRODUCT_UNIT, Measure

_POUND = 0.45359237
# The sizes of units that convert to each other. The length of a shift or working hour is unknown.
_FAMILIES: tuple[dict[str, float], ...] = (
    {"fortnight": 14, "week": 7, "day": 1},
    {
        "year": 1,
        "quarter": 1 / 4,
        "month": 1 / 12,
        "fortnight": 1 / 26,
        "week": 1 / 52,
        "day": 1 / 365,
    },
    {
        "g": 1e-3,
        "kg": 1,
        "t": 1e3,
        "kt": 1e6,
        "lb": _POUND,
        "cwt": 100 * _POUND,
        "shortton": 2000 * _POUND,
    },
    {"l": 1, "hl": 100, "m3": 1e3},
    {"gal": 1, "bbl": 42},
    {"kwh": 1, "mwh": 1e3, "gwh": 1e6},
)
# Words that may well mean the same thing.
_ALIKE = ({"case", "box", "carton"}, {"truck", "load", "trip", "shipment", "container", "wagon"})
_SHORT_OR_METRIC = re.compile(r"(?<!metric )(?<!short )(?<![a-z])tons?(?![a-z])", re.IGNORECASE)


def size_in(unit: str, other: str) -> float | None:
    """How many of `other` make one `unit`.

    >>> size_in("t", "kg"), size_in("4 week", "day"), size_in("pallet", "kg")
    (1000.0, 28.0, None)
    """
    (times, _, unit), (over, _, other) = unit.rpartition(" "), other.rpartition(" ")
    sizes = (sizes[unit] / sizes[other] for sizes in _FAMILIES if {unit, other} <= sizes.keys())
    size = 1.0 if unit == other else next(sizes, None)
    return size and size * float(times or 1) / float(over or 1)


def factor_to_demand(measure: Measure, read: Sequence[Measured]) -> float | None:
    """What brings a quantity to the demand's unit and period. None if nothing does."""
    demand = next((measured.measure for measured in read if measured.column == "demand"), measure)
    unit = size_in(measure.unit, demand.unit) if measure.unit and demand.unit else 1
    period = size_in(demand.period, measure.period) if measure.period and demand.period else 1
    return unit * period if unit and period else None


def convert_units(read: Sequence[Measured], settings: Settings, log: FaultLog) -> None:
    """In place. Scales such as thousands are already in line."""
    goods = {measured: unit for measured in read if (unit := _goods(measured))}
    emitted = {measured: unit for measured in read if (unit := _emitted(measured))}
    periods = {
        measured: measured.measure.period
        for measured in read
        if measured.measure.period and measured.kind in ("quantity", "money")
    }
    # Emissions that no setting uses cannot make a plan wrong.
    has_emissions = settings.emissions_price is not None or settings.max_emissions is not None
    idle = [
        measured for measured in read if measured.kind.startswith("amount") and not has_emissions
    ]
    _align(goods, _demand_among(goods), "units", idle, log)
    setting = next((measured for measured in emitted if measured.values is None), None)
    _align(emitted, setting or next(iter(emitted), None), "emissions", idle, log)
    demand = _demand_among(periods)
    if demand and not settings.allow_shortage and (doubt := _doubt_of_periods(read, demand)):
        log.warnings.append(demand.say(doubt))
    else:
        _align(periods, demand, "periods", idle, log)


def _demand_among(units: Mapping[Measured, str]) -> Measured | None:
    return next((measured for measured in units if measured.column == "demand"), None)


def _align(
    units: Mapping[Measured, str],
    target: Measured | None,
    noun: str,
    idle: Sequence[Measured],
    log: FaultLog,
) -> None:
    """With no `target`, nothing says which unit the demand is in, so none can be chosen."""
    if not units:
        return
    first = target or next(iter(units))
    for measured, unit in units.items():
        if unit == units[first]:
            continue
        pair = {unit, units[first]}
        differ = (
            f"The {'periods' if noun == 'periods' else 'units'} of {first} and {measured} differ"
        )
        size = None if is_ambiguous(pair, f"{measured} {first}") else size_in(unit, units[first])
        if target and size and measured.values is not None:
            is_divisor = noun == "periods" or (noun == "units" and measured.kind != "quantity")
            large, small = (unit, units[first]) if size > 1 else (units[first], unit)
            how = f"{target}, at {number(max(size, 1 / size))} {small}"
            how += f"s a {large}" if noun == "periods" else f" to 1 {large}"
            measured.convert(1 / size if is_divisor else size, log, how)
        elif (
            not target or measured in idle or "unit" in pair or any(pair <= same for same in _ALIKE)
        ):
            log.warnings.append(measured.say(f"{differ}, but the numbers are used as they stand."))
        else:
            message = f"{differ}, and no sure factor converts them. Give both in the same one."
            if noun == "units":
                message += " If the factor differs by product, give it in the table Products."
            log.faults.append(measured.say(message))


def is_ambiguous(pair: set[str], headers: str) -> bool:
    """Beside pounds a ton may be a short one, and Mt may be a tonne or a million."""
    is_short = pair & {"lb", "cwt", "shortton"} and _SHORT_OR_METRIC.search(headers)
    return bool(is_short or re.search(r"\bMt\b", headers))


def _doubt_of_periods(read: Sequence[Measured], demand: Measured) -> str:
    """If the supply covers the demand only as it stands, a header is the likelier mistake."""
    supplies = [measured for measured in read if measured.column == "supply"]
    period = demand.measure.period
    sizes = [size_in(period, measured.measure.period or period) for measured in supplies]
    if None in sizes or any(measured.column == "shortage_cost" for measured in read):
        return ""
    needed = sum(_total(measured) for measured in read if measured.column == "demand")
    converted = sum(_total(each) * (size or 1) for each, size in zip(supplies, sizes, strict=True))
    if not converted < needed * (1 - 1e-9) <= sum(map(_total, supplies)):
        return ""
    supply = next(each for each, size in zip(supplies, sizes, strict=True) if size != 1)
    return (
        f"The periods of {supply} and {demand} differ, but the numbers are used as they stand: "
        f"converted, {number(converted)} a {period} could not meet a demand of {number(needed)}. "
        "If both headers are right, there is no plan."
    )


def _total(measured: Measured) -> float:
    return 0.0 if measured.values is None else float(np.nansum(measured.values[measured.where]))


def _goods(measured: Measured) -> str:
    """What the goods are counted in. A rate "per unit" goes with any."""
    measure = measured.measure
    if measured.kind == "quantity":
        return measure.unit
    is_for_any = measure.per in ("unit", PRODUCT_UNIT, *ROW_NOUNS)
    is_named = measured.kind.endswith("per unit") and not is_for_any
    return measure.per if is_named else ""


def _emitted(measured: Measured) -> str:
    """What emissions are counted in."""
    if measured.kind == "money per amount":
        return measured.measure.per
    return measured.measure.unit if measured.kind.startswith("amount") else ""
