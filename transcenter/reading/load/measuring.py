"""Bringing all figures to one unit, before any are added up. The values change in place."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from transcenter.model.columns import ColumnSpec, Schema, Unit
from transcenter.model.schema import LANES
from transcenter.model.settings import Settings
from transcenter.reading.load.conversions import convert_units
from transcenter.reading.load.entries import ENDS, Entries
from transcenter.reading.load.keys import key_codes, matches
from transcenter.reading.load.labels import labels_of
from transcenter.reading.load.ledger import Ledger
from transcenter.reading.load.periods import Calendar
from transcenter.reading.load.timing import fit_to_periods
from transcenter.reading.load.units import Measured, reconcile, refuse_currencies
from transcenter.reading.mapping.rows import DISTANCES
from transcenter.reading.measure import KM_IN

_SHARE = re.compile(r"(?<!\d)(?<!\d )%|\b(percent|pct)\b", re.IGNORECASE)
_COVER = re.compile(r"(?<!\d )\b(days|weeks|months)\b")


def unit_of(entries: Entries) -> Unit:
    """Return what these figures are counted in."""
    return unit_of_column(entries.table, entries.column)


def unit_of_column(table: Schema, column: ColumnSpec) -> Unit:
    """Return what a column is counted in. Cost SD and the like go with their column."""
    base = column.key.rpartition("_")[0]
    is_derived = not column.unit and base in ("cost", "demand")
    return table[base].unit if is_derived else column.unit


def _refuse_relative_unit(entries: Entries, ledger: Ledger) -> None:
    """Refuse a cost that is a share of the goods' value, and stock in days of demand."""
    column, header = entries.column, entries.row.header
    is_stock = column.key.endswith("_stock")
    is_share = _SHARE.search(entries.row.column) and (is_stock or column.unit.startswith("money"))
    if is_share or (is_stock and _COVER.search(entries.row.column.casefold())):
        message = (
            f"'{header.message}' cannot be used as it stands: give {column.label} as {column.unit}."
        )
        ledger.faults.append(replace(header, message=message))


def bring_to_one_unit(
    entries: Sequence[Entries], calendar: Calendar, settings: Settings, ledger: Ledger
) -> float:
    """Convert the figures, and return the scale that all quantities share, such as 1000."""
    entries = measure_entries(entries, ledger)
    fit_to_periods(entries, calendar, ledger)
    refuse_currencies(ledger.measured, ledger.currencies, ledger)
    scale, money_scale = reconcile(ledger.measured, settings, ledger)
    convert_units(ledger.measured, settings, ledger)
    ledger.labels = labels_of(ledger, scale, money_scale)
    return scale


def measure_entries(entries: Sequence[Entries], ledger: Ledger) -> list[Entries]:
    """Note each column's unit in the ledger, once rates per distance have become costs."""
    entries = _with_rates_multiplied(entries, ledger)
    for each in entries:
        _refuse_relative_unit(each, ledger)
        ledger.measured += _measured(each)
    return entries


def _measured(entries: Entries) -> list[Measured]:
    key, header = entries.column.key, entries.row.header
    if key in ("x", "y"):
        # These are not converted, so that the results have the user's own coordinates.
        return [Measured("distance", entries.measure, header, column=key)]
    unit = unit_of(entries)
    # A typed 0 or "unlimited" is the same in every unit, and has no say in which one is used.
    is_unitless = entries.is_typed and np.isin(entries.values, (0, np.inf)).all()
    if not unit or is_unitless or (entries.is_share is not None and entries.is_share.all()):
        return []
    where = ... if entries.is_share is None else ~entries.is_share
    column = "" if entries.table is DISTANCES else key
    return [Measured(unit, entries.measure, header, entries.values, where, column)]


def _with_rates_multiplied(entries: Sequence[Entries], ledger: Ledger) -> list[Entries]:
    """Multiply each rate per km or per mile by its lane's distance."""
    own_distances = [each for each in entries if each.column is LANES["distance"]]
    distances = [*own_distances, *(each for each in entries if each.table is DISTANCES)]
    changed: dict[Entries, Entries] = {}
    for rates in entries:
        per_distance = rates.measure.per_distance
        is_rate = unit_of(rates).endswith("per unit") or rates.column.key == "load_cost"
        if not (per_distance and is_rate):
            continue
        if distances and rates.table is LANES:
            _multiply(rates, distances, ledger)
        else:
            header = rates.row.header
            message = f"'{header.message}' is a rate per distance, but there is no Distance."
            ledger.faults.append(replace(header, message=message))
        changed[rates] = replace(rates, measure=replace(rates.measure, per_distance=""))
        for each in distances:
            # A distance that states no unit is in that of the rate.
            if not each.measure.distance:
                measure = replace(each.measure, distance=per_distance)
                changed.setdefault(each, replace(each, measure=measure))
    return [changed.get(each, each) for each in entries]


def _multiply(rates: Entries, distances: Sequence[Entries], ledger: Ledger) -> None:
    per_distance = rates.measure.per_distance
    lengths = np.full(len(rates.values), np.nan)
    for source in distances:
        listed = source.unfolded()
        fields = [key for key in listed.keys if key in ENDS or key in rates.keys]
        own, theirs = matches(*key_codes([rates.sized_keys, listed.sized_keys], fields))
        in_km = KM_IN[source.measure.distance or per_distance] * source.measure.scale
        is_new = np.isnan(lengths[own])
        lengths[own[is_new]] = listed.values[theirs[is_new]] * (in_km / KM_IN[per_distance])
    is_rate = np.isfinite(rates.values)
    if rates.is_share is not None:
        is_rate &= ~rates.is_share
    # A refused distance has its own fault.
    if not ledger.faults:
        message = f"Distance is missing, and '{rates.row.header.message}' needs it."
        ledger.refuse_where(is_rate & np.isnan(lengths), lambda i: rates.locate(message, i))
    rates.values[is_rate] *= lengths[is_rate]
