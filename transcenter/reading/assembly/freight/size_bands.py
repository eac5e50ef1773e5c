"""Fitting rates to one leg's freight, with a row for each band of sizes that needs its own.

Parcels, pallets and truckloads are charged so differently that one row fits none of them. As in a
regression tree, a band is split at the round size that helps most, as long as that helps much.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from transcenter._util.arrays import BoolArray, FloatArray
from transcenter.model.rates import RATES, FittedRate, Rate
from transcenter.reading.assembly.freight.regression import Regression, is_near

# More shipments than this are sampled. All of them count for the totals.
_MOST_SHIPMENTS = 5_000
# The search for a minimum charge starts with these shares of the shipments paying it.
_SHARES_AT_MINIMUM = (0.0, 0.05, 0.25, 0.6)
# Two rounds of splitting give at most four bands.
_ROUNDS = 2
_LEAST_IN_BAND = 40
# A split must leave at most this share of the band's error.
_ERROR_LEFT = 0.9
_DIGITS = 4


def fit_rates(
    sizes: Mapping[str, FloatArray], distances: FloatArray, paid: FloatArray
) -> FittedRate:
    """Return the best rates. `sizes` go by unit, and some of `paid` must be above 0."""
    chosen = np.flatnonzero(paid > 0)
    if len(chosen) > _MOST_SHIPMENTS:
        chosen = np.random.default_rng(0).choice(chosen, _MOST_SHIPMENTS, replace=False)
    samples = [
        _SizeBand(unit, own[chosen], distances[chosen], paid[chosen])
        for unit, own in sizes.items()
        if np.median(own[chosen]) > 0
    ]
    # Units that are multiples of each other differ only by rounding, and the first is taken.
    best = min(samples, key=lambda sample: round(sample.fit().criterion, 2))
    fit = FittedRate(tuple(best.rates(_ROUNDS)), distances, sizes[best.unit], paid, paid <= 0)
    fitted = fit.fitted
    is_kept = is_near(paid, fitted)
    bands = [is_kept & (fit.bands == number) for number in range(len(fit.rates))]
    factors = [paid[band].sum() / fitted[band].sum() if band.any() else 1.0 for band in bands]
    return replace(fit, rates=tuple(map(_scaled, fit.rates, factors)), is_outlier=~is_kept)


def _scaled(rate: Rate, factor: float) -> Rate:
    """The prices are rounded as the results show them, so that a copy gives the same costs."""
    keys = [spec.key for spec in RATES.columns if spec.unit.startswith("money")]
    prices: dict[str, Any] = {k: float(f"{getattr(rate, k) * factor:.{_DIGITS}g}") for k in keys}
    return replace(rate, **prices)


@dataclass(frozen=True, eq=False)
class _SizeBand:
    """The shipments in one band of sizes."""

    unit: str
    sizes: FloatArray
    distances: FloatArray
    paid: FloatArray
    up_to_size: float = math.inf

    def fit(self, shares: Sequence[float] = _SHARES_AT_MINIMUM) -> Regression:
        trials = (Regression(self.unit, self.sizes, self.distances, self.paid, s) for s in shares)
        return min(trials, key=lambda trial: round(trial.criterion, 2))

    def rates(self, rounds: int) -> list[Rate]:
        """Return the rates of this band or of its parts, the smallest sizes first."""
        whole = self.fit()
        splits = [self._split(size) for size in self._round_sizes()] if rounds else []
        # A fit with no minimum charge is quicker, and good enough to choose the split.
        parts = min(splits, key=lambda own: _error_of(own, _SHARES_AT_MINIMUM[:1]), default=())
        if parts and _error_of(parts, _SHARES_AT_MINIMUM) < _ERROR_LEFT * whole.total_error:
            return [rate for part in parts for rate in part.rates(rounds - 1)]
        return [replace(whole.rate, up_to_size=self.up_to_size)]

    def _round_sizes(self) -> list[float]:
        """Return the sizes such as 100, 200 and 500 that have enough shipments on both sides."""
        rounded = [float(f"{digit}e{power}") for power in range(-2, 8) for digit in (1, 2, 5)]
        below = np.searchsorted(np.sort(self.sizes), rounded, side="right")
        is_ample = np.minimum(below, len(self.sizes) - below) >= _LEAST_IN_BAND
        # Of sizes that split the shipments alike, one is enough.
        is_ample &= np.diff(below, prepend=-1) > 0
        return [size for size, flag in zip(rounded, is_ample, strict=True) if flag]

    def _split(self, size: float) -> tuple["_SizeBand", ...]:
        is_below = self.sizes <= size
        return self._part(is_below, size), self._part(~is_below, self.up_to_size)

    def _part(self, kept: BoolArray, up_to_size: float) -> "_SizeBand":
        return _SizeBand(
            self.unit, self.sizes[kept], self.distances[kept], self.paid[kept], up_to_size
        )


def _error_of(bands: Sequence[_SizeBand], shares: Sequence[float]) -> float:
    return sum(band.fit(shares).total_error for band in bands)
