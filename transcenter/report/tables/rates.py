"""Rates as rows of their table, and how well fitted rates match the freight that was paid."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from transcenter._util.arrays import FloatArray
from transcenter._util.words import listing
from transcenter.model.columns import ColumnSpec
from transcenter.model.rates import RATES, FittedRate, Rate, Tariff
from transcenter.model.units import with_unit
from transcenter.report.tables.table import Column, Format, Table, Value, finite, share, table_of

_BANDS = 12
_NOTABLE_SHARE = 0.05


def rates_table(rates: Sequence[Rate]) -> Table:
    """Return a table that reads back as these rates. It has a column for each unit in use."""
    rows = [_cells(rate) for rate in rates]
    headers = [
        (spec, header)
        for spec in RATES.columns
        for header in dict.fromkeys(_header(spec, rate) for rate in rates)
        if spec.holds == "text" or any(header in row for row in rows)
    ]
    columns = [
        Column(header, Format.TEXT if spec.holds == "text" else Format.GENERAL)
        for spec, header in headers
    ]
    return Table(columns, [[row.get(header) for _, header in headers] for row in rows])


def _cells(rate: Rate) -> dict[str, Value]:
    """Return what a row states, by header. A free rate still needs one price."""
    blank = Rate()
    stated = [s for s in RATES.columns if getattr(rate, s.key) != getattr(blank, s.key)]
    cells = {_header(spec, rate): getattr(rate, spec.key) for spec in stated}
    if not any(spec.unit.startswith("money") for spec in stated):
        cells[RATES["charge"].label] = 0.0
    return cells


def _header(spec: ColumnSpec, rate: Rate) -> str:
    if rate.unit and spec.unit == "money per unit":
        return with_unit(spec.label, f"per {rate.unit}")
    return with_unit(spec.label, rate.unit or "") if spec.unit == "quantity" else spec.label


def fit_table(tariff: Tariff | None, distance_unit: str) -> Table | None:
    """Return a row for each fitted leg, with its totals and its error, or None if there is none."""
    if tariff is None or not tariff.fits:
        return None
    fits = tariff.fits
    kept = [~fit.is_outlier for fit in fits]
    pairs = list(zip(fits, kept, strict=True))
    seen = [fit.distances[own] for fit, own in pairs]
    return table_of(
        ("Leg", Format.TEXT, [leg_name(fit) for fit in fits]),
        ("Shipments", Format.COUNT, [int(own.sum()) for own in kept]),
        ("Paid", Format.MONEY, [float(fit.paid[own].sum()) for fit, own in pairs]),
        ("Fitted", Format.MONEY, [float(fit.fitted[own].sum()) for fit, own in pairs]),
        ("Error", Format.SHARE, [fit.error for fit in fits]),
        (f"Shortest ({distance_unit})", Format.QUANTITY, [float(own.min()) for own in seen]),
        (f"Longest ({distance_unit})", Format.QUANTITY, [float(own.max()) for own in seen]),
        ("Outliers", Format.COUNT, [int(fit.is_outlier.sum()) for fit in fits]),
        ("Paid for outliers", Format.MONEY, [float(f.paid[f.is_outlier].sum()) for f in fits]),
        title="How well they fit",
        note=(
            "Error adds up what each shipment is off by, as a share of what was paid. Outliers "
            "were paid far more or less than the rate, and count in no other column."
        ),
    )


def leg_name(fit: FittedRate) -> str:
    return fit.leg.capitalize()


def fit_by_distance(fit: FittedRate, distance_unit: str) -> Table:
    """Return the freight paid and fitted in bands of distance that hold similar numbers."""
    kept = ~fit.is_outlier
    distances, paid, fitted = fit.distances[kept], fit.paid[kept], fit.fitted[kept]
    edges = np.quantile(distances, np.linspace(0, 1, _BANDS + 1)[1:-1])
    bands = np.unique(np.searchsorted(edges, distances), return_inverse=True)[1]

    def total(values: FloatArray) -> FloatArray:
        return np.bincount(bands, values).astype(float)

    shipments, sizes, unit = np.bincount(bands), total(fit.sizes[kept]), fit.unit or "unit"
    return table_of(
        (f"Distance ({distance_unit})", Format.QUANTITY, (total(distances) / shipments).round(1)),
        ("Shipments", Format.COUNT, shipments.tolist()),
        (f"Paid per {unit}", Format.UNIT_COST, share(total(paid), sizes)),
        (f"Fitted per {unit}", Format.UNIT_COST, share(total(fitted), sizes)),
        ("Fitted against paid", Format.SHARE, total(fitted) / total(paid) - 1),
        ("Error", Format.SHARE, total(np.abs(fitted - paid)) / total(paid)),
        title=f"{leg_name(fit)}, by distance",
        note="Each row is a band of shipments, at their average distance.",
    )


def _errors_by_rate(tariff: Tariff) -> dict[Rate, float | None]:
    """Return each fitted rate with the error of its leg, and then the borrowed ones with None."""
    errors = {rate: fit.error for fit in tariff.fits for rate in fit.rates}
    return {**errors, **dict.fromkeys(tariff.borrowed)}


def fitted_rates(tariff: Tariff | None) -> Table | None:
    """Return the fitted and the borrowed rates as rows of Rates, or None if there are none."""
    if tariff is None or not tariff.fits:
        return None
    table = rates_table(list(_errors_by_rate(tariff)))
    note = "To keep or to correct these rates, copy them with their headers into a sheet Rates."
    return replace(table, title="The rates", note=note)


def fitted_rates_json(tariff: Tariff | None) -> dict[str, Any]:
    """Return the key "fitted_rates", if rates were fitted. A borrowed one has no error."""
    if tariff is None or not tariff.fits:
        return {}
    prices = [spec.key for spec in RATES.columns if spec.unit.startswith("money")]
    rates = [
        {
            "from": rate.origin,
            "to": rate.destination,
            "unit": rate.unit or None,
            "up_to_size": finite(rate.up_to_size),
            **{key: getattr(rate, key) for key in (*prices, "shipment_size")},
            "error": error,
        }
        for rate, error in _errors_by_rate(tariff).items()
    ]
    return {"fitted_rates": rates}


def fit_sentence(tariff: Tariff | None) -> str:
    """Return what an answer must add about costs that were fitted, or "" if none were."""
    if tariff is None or not tariff.fits:
        return ""
    error = max(fit.error for fit in tariff.fits)
    sentence = f"The answer rests on freight rates fitted to History, with an error of {error:.0%}."
    legs = guessed_legs(tariff)
    if legs:
        sentence += f" The rates {listing(legs)} are a guess, and real ones may change the answer."
    left_out = sum(np.abs(fit.paid[fit.is_outlier]).sum() for fit in tariff.fits)
    share_left_out = left_out / sum(np.abs(fit.paid).sum() for fit in tariff.fits)
    if share_left_out > _NOTABLE_SHARE:
        sentence += f" The fit leaves out {share_left_out:.0%} of the freight paid, as outliers."
    return sentence


def guessed_legs(tariff: Tariff) -> list[str]:
    """Return the legs that borrow their rates, in words such as "from suppliers to centers"."""
    return list(dict.fromkeys(f"from {r.origin} to {r.destination}" for r in tariff.borrowed))
