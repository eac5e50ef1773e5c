"""The rows of a Mapping that give settings."""

import datetime
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from transcenter.errors import Fault, InputError
from transcenter.model.columns import Unit
from transcenter.model.schema import SETTINGS
from transcenter.model.settings import SPECS, Settings, Spec
from transcenter.reading import grid as kind
from transcenter.reading.grid import Book, Grid
from transcenter.reading.load.ledger import Ledger
from transcenter.reading.load.references import RowCells, parse_row, parser_for
from transcenter.reading.load.targets import is_for, label_and_unit
from transcenter.reading.load.units import Measured
from transcenter.reading.mapping.rows import MappingRow
from transcenter.reading.measure import KM_IN, Measure, measure_of
from transcenter.reading.numbers import numeral
from transcenter.reading.request import Request
from transcenter.reading.text import switch_of
from transcenter.reading.window import Window

_NAMES = {spec.label: name for name, spec in SPECS.items()}
_CHOICES = {"mile": "miles", "mi": "miles", "kilometers": "km", "kilometres": "km"}
_SECONDS_IN = {"": 1, "second": 1, "minute": 60, "hour": 3600, "day": 86_400}
_LENGTHS = ("longest_lane", "max_average_distance", "service_distance")
# What the settings that have a unit are counted in.
_KINDS: dict[str, Unit] = {
    "rate_per_distance": "money per unit",
    "no_lane_from": "money per unit",
    **dict.fromkeys(_LENGTHS, "distance"),
    "max_emissions": "amount",
    "emissions_price": "money per amount",
}
_WITH_UNIT = re.compile(r"(\W{0,2}\d[\d.,]*) ?([^\d%;, ][^;]*)")


@dataclass(frozen=True)
class GivenSetting:
    name: str
    value: Any
    # The unit that a length or a rate per distance is stated in, if any.
    distance: str = ""


def load_settings(
    book: Book, mapping: Sequence[MappingRow], request: Request, ledger: Ledger
) -> Settings:
    """Return the Mapping's settings. Each of the request's that is not None wins."""
    overrides = request.settings
    given: dict[str, GivenSetting] = {}
    for row in mapping:
        try:
            if is_for(row, SETTINGS.label):
                setting = read_setting(book, row, ledger)
                if given.setdefault(setting.name, setting) != setting:
                    raise InputError(row.fault(f"{SPECS[setting.name].label} is set twice."))
        except InputError as error:
            ledger.faults += map(row.cite, error.faults)
    values = {name: each.value for name, each in given.items()}
    units = {name: each.distance for name, each in given.items() if each.distance}
    for name in filter(units.__contains__, ("rate_per_distance", *_LENGTHS)):
        values.setdefault("distance_unit", units[name])
    try:
        settings = Settings().overridden(**request.default_settings)
        settings = settings.overridden(**values).overridden(**overrides)
    except InputError as error:
        ledger.faults += error.faults
        return Settings()
    for name, unit in units.items():
        if overrides.get(name) is None:
            factor = KM_IN[unit] / KM_IN[settings.distance_unit]
            value = _times(given[name].value, factor if name in _LENGTHS else 1 / factor)
            settings = settings.overridden(**{name: value})
    return settings


def read_setting(book: Book, row: MappingRow, ledger: Ledger) -> GivenSetting:
    """Raises `InputError` if the row does not give a valid setting."""
    label, _ = label_and_unit(row, _NAMES, "There is no setting")
    name = _NAMES[label]
    if not row.value or row.keys or row.times or row.only or row.repeats:
        raise InputError(row.fault("A setting takes a Value, and nothing else."))
    parsed = parse_row(row, parser_for(book))
    cells = RowCells(book.spanning(parsed.areas), parsed)
    ledger.mapped += cells.windows
    window = cells.locate(parsed.expressions["Value"].terms[0], "Value").window
    window, unit = _without_unit(window, name)
    column = f"{row.column} ({unit})" if unit else row.column
    value = _value(window, SPECS[name], book.workbook.marks_percents, "%" in column)
    objection = SPECS[name].objection(value)
    if objection:
        raise InputError(window.locate(objection, 0))
    header = row.header
    header = replace(header, message=f"{header.message} ({unit})") if unit else header
    return _in_our_units(name, value, _measure(name, column), header, ledger)


def _without_unit(window: Window, name: str) -> tuple[Window, str]:
    """Split a value such as 500 miles into a cell that holds only the number, and the unit."""
    grid, (row, column) = window.grid, window.position(0)
    has_unit = (name in _KINDS or name == "time_limit") and grid.kinds[row, column] == kind.TEXT
    parts = _WITH_UNIT.fullmatch(grid.text(row, column)) if has_unit else None
    found = numeral(parts[1]) if parts else None
    if not parts or not found or found.is_ambiguous or _measure(name, f"({parts[2]})").unknown:
        return window, grid.currencies.get(grid.cells.item(row, column), "")
    cell = grid.part(range(row, row + 1), range(column, column + 1))
    number = np.array([[next(iter(found.values.values()))]])
    cell = replace(cell, kinds=np.full((1, 1), kind.NUMBER, np.uint8), numbers=number)
    return Window(cell, [0], [0]), f"{found.currency} {parts[2]}".strip()


def _measure(name: str, text: str) -> Measure:
    """Return the unit in a setting's label. Beside Time limit, s and min are times."""
    measure = measure_of(text)
    if name != "time_limit":
        return measure
    if measure.compass == "s":
        return replace(measure, compass="")
    return replace(measure, period="minute", bound="") if measure.bound == "min" else measure


def _in_our_units(
    name: str, value: Any, measure: Measure, header: Fault, ledger: Ledger
) -> GivenSetting:
    if SPECS[name].kind in ("choice", "switch"):
        return GivenSetting(name, value)
    distance = ""
    if name == "time_limit" and measure.period in _SECONDS_IN:
        value, measure = value * _SECONDS_IN[measure.period], replace(measure, period="")
    elif name in ("rate_per_distance", *_LENGTHS):
        distance = measure.per_distance or measure.distance
        measure = replace(measure, distance="", per_distance="")
    if name in _KINDS:
        value = _times(value, measure.scale / measure.per_scale)
    if name in _KINDS and measure != Measure(measure.words):
        measure = replace(measure, scale=1.0, per_scale=1.0)
        ledger.measured.append(Measured(_KINDS[name], measure, header))
    elif name == "time_limit" and (measure.unknown or measure.period):
        message = f"'{header.message}' was taken to be in seconds."
        ledger.warnings.append(replace(header, message=message))
    elif name == "road_factor" and "%" in header.message:
        message = "Road factor is a ratio such as 1.3, not a percentage."
        raise InputError(replace(header, message=message))
    return GivenSetting(name, value, distance)


def _times(value: Any, factor: float) -> Any:
    return tuple(part * factor for part in value) if isinstance(value, tuple) else value * factor


def _value(window: Window, spec: Spec, marks_percents: bool, says_percent: bool) -> object:
    grid, (row, column) = window.grid, window.position(0)
    text, found = grid.text(row, column), grid.kinds[row, column]
    if window.shape != (1, 1) and spec.kind != "numbers":
        raise InputError(window.fault(f"{spec.label} takes one cell."))
    if found == kind.ERROR:
        raise InputError(grid.not_a_number(row, column, spec.label))
    if spec.kind == "choice":
        choice = re.sub(r"[ _–]", "-", text.casefold())
        alike = (word for word in spec.choices if word.replace("-", "") == choice.replace("-", ""))
        return next(alike, _CHOICES.get(choice, text))
    if spec.kind == "switch":
        return text if switch_of(text) is None else switch_of(text)
    if spec.kind == "numbers":
        return _numbers(window, spec)
    return _number(grid, row, column, spec, is_percent_clear=says_percent and marks_percents)


def _number(grid: Grid, row: int, column: int, spec: Spec, *, is_percent_clear: bool) -> float:
    found, cell = grid.kinds[row, column], grid.cells[row, column]
    number = float(grid.numbers[row, column])
    if found == kind.PERCENT and spec.kind in ("percent", "probability"):
        return percent_of(number) if spec.kind == "percent" else number
    if isinstance(cell, datetime.timedelta) and spec.label == "Time limit":
        return cell.total_seconds()
    if found != kind.NUMBER:
        raise InputError(grid.not_a_number(row, column, spec.label))
    if spec.kind == "percent" and 0 < number < 1 and not is_percent_clear:
        raise InputError(unclear_percent(grid, row, column, spec.label))
    if spec.kind == "probability" and 50 <= number < 100:
        return number / 100
    return int(number) if spec.kind == "whole" and number.is_integer() else number


def _numbers(window: Window, spec: Spec) -> tuple[float, ...]:
    """Return one number for each leg: a cell for each, or one text that lists them."""
    if window.kinds.item(0) != kind.TEXT or window.shape != (1, 1):
        for i in np.flatnonzero(window.kinds != kind.NUMBER)[:1].tolist():
            raise InputError(window.grid.not_a_number(*window.position(i), spec.label))
        return tuple(window.numbers.ravel().tolist())
    text = window.texts[0]
    parts = text.split(";") if ";" in text else re.split(r",? " if " " in text else ",", text)
    values = []
    for part in parts:
        found = numeral(part.strip())
        if not found or found.is_percent or (found.is_ambiguous and "," in part):
            message = f"{spec.label} must be numbers parted by semicolons, such as 0.05; 0.12."
            raise InputError(window.locate(message, 0))
        values.append(next(iter(found.values.values())))
    return tuple(values)


def percent_of(share: float) -> float:
    """
    >>> percent_of(0.07)
    7.0
    """
    return float(f"{share * 100:.15g}")


def unclear_percent(grid: Grid, row: int, column: int, what: str) -> Fault:
    number = float(grid.numbers[row, column])
    message = f"{what} {number:g} could mean {number:g}% or {percent_of(number):g}%."
    return grid.fault(f"{message} Write it with a percent sign.", row, column)
