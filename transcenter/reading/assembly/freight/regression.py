"""Fitting one row of Rates to what shipments cost.

The row's four prices are linear in a shipment's size and distance, and none may be negative. A
first fit has the least absolute relative errors, by iteratively reweighted least squares, so that
a few wild figures cannot move it. A second leaves out those outliers, and weighs each shipment by
the inverse of its fitted cost, which makes the fitted total meet the total paid. The Bayesian
information criterion (BIC) chooses among the prices, so that a term must earn its place.
"""

import itertools
import math
from typing import Any

import numpy as np

from transcenter._util.arrays import BoolArray, FloatArray
from transcenter.model.rates import Rate

# An outlier is off by at least this factor, and by this many median errors (4 standard deviations).
OUTLIER_RATIO, _OUTLIER_ERRORS = 3, 6
# Of terms that fit equally well, the earlier is taken.
_TERMS = ("rate_per_distance", "charge_per_distance", "cost", "charge")
# A row of flags for each subset of the terms, but for the empty one.
_SUBSETS = np.array(list(itertools.product((1, 0), repeat=len(_TERMS)))[:-1])
_RIDGE = 1e-12
_ROBUST_ROUNDS, _FINAL_ROUNDS = 10, 5
# A smaller relative error is only the rounding of an invoice.
_LEAST_ERROR = 1e-3
_LARGEST_ERROR = math.log(10)


def is_near(paid: FloatArray, fitted: FloatArray) -> BoolArray:
    """Return which shipments are no outliers. Where freight varies much, more of them are near."""
    is_paid = (paid > 0) & (fitted > 0)
    errors = np.full(len(paid), np.inf)
    errors[is_paid] = np.abs(np.log(paid[is_paid] / fitted[is_paid]))
    usual_error = float(np.median(errors[is_paid])) if is_paid.any() else 0.0
    return np.asarray(errors < max(math.log(OUTLIER_RATIO), _OUTLIER_ERRORS * usual_error))


class Regression:
    """One fit, in one unit, from one guess of how many shipments pay the minimum charge."""

    def __init__(
        self, unit: str, sizes: FloatArray, distances: FloatArray, paid: FloatArray, share: float
    ) -> None:
        self._paid = paid
        self._terms = np.column_stack([sizes * distances, distances, sizes, np.ones(len(paid))])
        self._prices, self._minimum = np.zeros(len(_TERMS)), 0.0
        self._is_at_minimum = paid <= (np.quantile(paid, share) if share else 0)
        # This rough first guess keeps a wild size from weighing more than any other shipment.
        shape = (sizes + (np.median(sizes) or 1)) * (distances + np.median(distances) + 1)
        self._fitted = shape * np.median(paid / shape)
        for _ in range(_ROBUST_ROUNDS):
            errors = np.maximum(np.abs(paid / self._fitted - 1), _LEAST_ERROR)
            self._refit(1 / (self._fitted**2 * errors), drops_weak_terms=False)
        for _ in range(_FINAL_ROUNDS):
            self._refit(is_near(paid, self._fitted) / self._fitted, drops_weak_terms=True)
        prices: dict[str, Any] = dict(zip(_TERMS, self._prices.tolist(), strict=True))
        self.rate = Rate(**prices, minimum_charge=self._minimum, unit=unit)

    @property
    def total_error(self) -> float:
        """The sum of the relative errors, in which a wild one counts no more than a large one."""
        errors = np.abs(np.log(self._paid / self._fitted))
        return float(errors.clip(_LEAST_ERROR, _LARGEST_ERROR).sum())

    @property
    def criterion(self) -> float:
        """The BIC, for errors in proportion to the cost. The lowest is the best."""
        shipments, figures = len(self._paid), np.count_nonzero([*self._prices, self._minimum])
        return float(2 * shipments * math.log(self.total_error) + figures * math.log(shipments))

    def _refit(self, weights: FloatArray, *, drops_weak_terms: bool) -> None:
        """Fit the minimum to the shipments that pay it, and the prices to the others."""
        below, above = weights * self._is_at_minimum, weights * ~self._is_at_minimum
        self._minimum = float(below @ self._paid / below.sum()) if below.any() else 0.0
        if above.any():
            self._prices = _least_squares(self._terms, self._paid, above, drops_weak_terms)
        linear = self._terms @ self._prices
        self._is_at_minimum = linear < self._minimum
        if not self._is_at_minimum.any():
            self._minimum = 0.0
        floor = max(self._minimum, _LEAST_ERROR * float(np.median(self._paid)))
        self._fitted = np.maximum(linear, floor)


def _least_squares(
    terms: FloatArray, paid: FloatArray, weights: FloatArray, drops_weak_terms: bool
) -> FloatArray:
    """Return the best prices that are not negative, by trying every subset of the four terms."""
    weighted = terms * weights[:, None]
    gram, moments, squares = weighted.T @ terms, weighted.T @ paid, float(weights @ paid**2)
    scales = np.sqrt(np.diag(gram))
    scales[scales == 0] = 1
    # Each subset has its own normal equations. The tiny ridge holds its other terms at 0.
    grams = gram / np.outer(scales, scales) * _SUBSETS[:, :, None] * _SUBSETS[:, None, :]
    moments = moments / scales * _SUBSETS
    prices = np.linalg.solve(grams + _RIDGE * np.eye(len(_TERMS)), moments[:, :, None])[:, :, 0]
    errors = np.maximum(squares - (prices * moments).sum(axis=1), squares * 100 * _RIDGE)
    shipments = int(np.count_nonzero(weights))
    # By this factor a further term must lower the squared error.
    penalty = max(shipments ** (drops_weak_terms / shipments), 1 + _LEAST_ERROR)
    errors = np.where((prices >= 0).all(axis=1), errors * penalty ** _SUBSETS.sum(axis=1), np.inf)
    best = np.argmax(errors <= errors.min() * (1 + 1e-6))
    return np.asarray(prices[best] / scales + 0.0)
