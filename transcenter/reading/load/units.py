"""The scales, distances and currencies of what was read, brought into line or spoken of."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from transcenter._util.arrays import FloatArray
from transcenter._util.words import listing, number
from transcenter.errors import Fault
from transcenter.model.columns import Unit, phrases_of
from transcenter.model.schema import CENTER_WORDS, CONSUMER_WORDS, PLACE_WORDS, SUPPLIER_WORDS
from transcenter.model.settings import Settings
from transcenter.reading.assembly.fault_log import FaultLog
from transcenter.reading.measure import KM_IN, LOADS, Measure

ROW_NOUNS = phrases_of(
    f"{SUPPLIER_WORDS}, {CENTER_WORDS}, {CONSUMER_WORDS}, {PLACE_WORDS}, "
    "lane, route, arc, period, run"
)
_SIGN_OF = {**dict.fromkeys(("USD", "CAD", "AUD", "NZD"), "$"), "JPY": "¥", "CNY": "¥"}


@dataclass(frozen=True, eq=False)
class Measured:
    """Numbers of one kind under one header. They are converted in place."""

    kind: Unit
    measure: Measure
    # Its message is the header's text.
    header: Fault
    # None for a setting, which is already in plain units.
    values: FloatArray | None = None
    # Which of the values are meant, if not all.
    where: Any = ...
    # The key of its column, such as "demand".
    column: str = ""

    def convert(self, factor: float, log: FaultLog, to_match: str = "the other figures") -> None:
        if factor == 1 or self.values is None:
            return
        # Rounded, so that a factor of 1 / (1 / 52) is 52.
        size = float(f"{max(factor, 1 / factor):.14g}")
        if factor > 1:
            self.values[self.where] *= size
        else:
            self.values[self.where] /= size
        verb = "multiplied" if factor > 1 else "divided"
        log.warnings.append(self.say(f"{self} was {verb} by {number(size)}, to match {to_match}."))

    def say(self, message: str) -> Fault:
        return replace(self.header, message=message)

    def __str__(self) -> str:
        return f"'{self.header.message}'"


def reconcile(read: Sequence[Measured], settings: Settings, log: FaultLog) -> tuple[float, float]:
    """Convert scales and distances that differ. Return the scales of quantities and of money."""
    quantities = [measured for measured in read if measured.kind == "quantity"]
    scales = {measured.measure.scale for measured in quantities}
    scale = scales.pop() if len(scales) == 1 else 1.0
    for measured in read:
        measure = measured.measure
        if measured.kind == "quantity":
            measured.convert(measure.scale / scale, log)
        elif measured.kind == "amount per unit":
            measured.convert(measure.scale * _per_quantity(measured, quantities, scale), log)
        elif measured.kind == "distance" and measured.values is not None:
            unit = settings.distance_unit
            measured.values[measured.where] *= (
                measure.scale * KM_IN[measure.distance or unit] / KM_IN[unit]
            )
            uses = (
                settings.max_average_distance,
                settings.service_distance,
                settings.rate_per_distance,
            )
            if measure.distance not in ("", unit) and (set(uses) != {None} or not measured.column):
                message = f"{measured} was converted to {unit}, the Distance unit of the settings."
                log.warnings.append(measured.say(message))
        elif measured.column in ("x", "y") and measure.distance not in ("", settings.distance_unit):
            message = (
                f"{measured} was taken to be in {settings.distance_unit}. Set the Distance unit."
            )
            log.warnings.append(measured.say(message))
    money_scale = _convert_money(read, quantities, scale, settings, log)
    _warn_of_loads(read, log)
    _warn_of_unknown(read, log)
    return scale, money_scale


def _per_quantity(rate: Measured, quantities: Sequence[Measured], scale: float) -> float:
    """How many of what a rate is for make one of the quantities. Unless it says, one."""
    measure = rate.measure
    is_vague = measure.per == "unit" and any(q.measure.unit not in ("", "unit") for q in quantities)
    is_stated = measure.per_scale != 1 or (measure.per and not is_vague)
    return scale / measure.per_scale if is_stated else 1.0


def _convert_money(
    read: Sequence[Measured],
    quantities: Sequence[Measured],
    scale: float,
    settings: Settings,
    log: FaultLog,
) -> float:
    """Money that is all in thousands stays so, and other money becomes ones. Return its scale."""
    factors = {measured: measured.measure.scale for measured in read if measured.kind == "money"}
    lumps = set(factors.values())
    for measured in read:
        if measured.kind == "money per unit" and measured.values is not None:
            factors[measured] = measured.measure.scale * _per_quantity(measured, quantities, scale)
            if scale != 1 and not measured.measure.per and measured.measure.per_scale == 1:
                if lumps == {factors[measured] * scale}:
                    factors[measured] *= scale
                else:
                    message = f"is in {number(scale)}s, and a cost was taken as that of so many."
                    log.warnings.append(quantities[0].say(f"{quantities[0]} {message}"))
    stated = [measured for measured in factors if measured.measure.scale != 1]
    has_bare_setting = settings.rate_per_distance is not None or settings.emissions_price
    if stated and len(set(factors.values())) == 1 and not has_bare_setting:
        if (common := factors[stated[0]]) != 1:
            message = f"Like {stated[0]}, the costs in the results count {number(common)} as 1."
            log.warnings.append(stated[0].say(message))
        return common
    for measured, factor in factors.items():
        measured.convert(factor, log)
    return 1.0


def _warn_of_loads(read: Sequence[Measured], log: FaultLog) -> None:
    if not any(measured.measure.unit for measured in read if measured.kind == "quantity"):
        for measured in read:
            if measured.kind.endswith("per unit") and measured.measure.per in LOADS:
                message = (
                    f"{measured} is charged for each unit, as if demand were counted in those."
                )
                log.warnings.append(measured.say(message))


def _warn_of_unknown(read: Sequence[Measured], log: FaultLog) -> None:
    counted_in = [measured.measure.unknown for measured in read if measured.kind == "quantity"]
    for measured in read:
        unknown = measured.measure.unknown
        # A word that all quantities share, such as crates, is their unit.
        is_unit = len(counted_in) > 1 and set(counted_in) == {unknown}
        left = ["" if is_unit else unknown, *_parts_without_effect(measured)]
        if words := [f"'{word}'" for word in left if word]:
            message = f"In {measured}, {listing(words)} was not understood, and changed no number."
            log.warnings.append(measured.say(message))


def _parts_without_effect(measured: Measured) -> Iterator[str]:
    """Yield the parts of a unit that mean nothing for this kind of figure. Some are empty."""
    measure, is_rate = measured.measure, " per " in measured.kind
    if measure.per and not is_rate and measure.per not in ROW_NOUNS:
        yield f"per {measure.per}"
    if is_rate and measure.per in ROW_NOUNS - {"period"}:
        yield f"per {measure.per}"
    if is_rate and measure.period and not measure.per:
        yield f"per {measure.period}"
    if measure.per_distance:
        yield f"per {measure.per_distance}"
    if measured.kind != "distance":
        yield measure.distance
    if measured.kind == "quantity":
        yield measure.currency
    if measured.kind != "degrees":
        yield measure.compass
    yield measure.bound


def refuse_currencies(read: Sequence[Measured], cells: dict[str, Fault], log: FaultLog) -> None:
    """`cells` has the first cell in each currency, with its text as the message."""
    firsts = dict(cells)
    for measured in read:
        if measured.kind.startswith("money") and measured.measure.currency:
            firsts.setdefault(measured.measure.currency, measured.header)
    signs = {_SIGN_OF.get(currency) for currency in firsts}
    distinct = [fault for currency, fault in firsts.items() if currency not in signs]
    if len(distinct) > 1:
        shown = listing([f"'{fault.message}'" for fault in distinct])
        message = (
            f"{shown} are in different currencies, which cannot be added. Convert them to one."
        )
        log.faults.append(replace(distinct[1], message=message))
