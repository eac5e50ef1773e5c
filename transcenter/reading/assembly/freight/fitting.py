"""Rates for the legs that have no other costs, from the freight that was paid."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from transcenter._util.arrays import BoolArray, IntArray
from transcenter._util.words import count, number
from transcenter.errors import Fault
from transcenter.model.history import NO_PLACE
from transcenter.model.rates import FittedRate, Rate
from transcenter.reading.assembly.draft import Role
from transcenter.reading.assembly.freight.regression import OUTLIER_RATIO
from transcenter.reading.assembly.freight.roads import Roads
from transcenter.reading.assembly.freight.shipments import Shipments
from transcenter.reading.assembly.freight.size_bands import fit_rates
from transcenter.reading.assembly.lanes import Lanes, Tiers, leg_words

LEAST_SHIPMENTS = 5
_PURPOSE = "rates fitted to Freight paid"
# A leg without freight of its own gets shipments larger than this share of the fitted ones.
_FULL_LOAD = 0.99


@dataclass(frozen=True, eq=False)
class FittedLeg:
    lanes: Lanes
    rates: tuple[Rate, ...]
    # The fit that the rates come from, which is another leg's if they are borrowed.
    fit: FittedRate
    is_borrowed: bool = False
    # The lanes to make, if not all.
    only: BoolArray | None = None


@dataclass(frozen=True, eq=False)
class Fitting:
    roads: Roads
    shipments: Shipments
    adjacent: Sequence[Tiers]

    @property
    def legs_used(self) -> list[Tiers]:
        """The legs on which History has shipments."""
        pairs = ((start, end) for start in (Role.SUPPLIER, Role.CENTER) for end in list(Role)[1:])
        return [leg for leg in pairs if len(self._on_leg(leg))]

    def _on_leg(self, leg: Tiers) -> IntArray:
        origins, roles = self.shipments.origins, self.roads.roles
        is_own = (roles[origins] == leg[0]) & (roles[self.shipments.destinations] == leg[1])
        return np.flatnonzero(is_own & (origins != NO_PLACE))

    def fit(self, costless: Sequence[Tiers]) -> dict[Tiers, FittedLeg]:
        """Return a rate for each of these legs, or for none if no leg has enough freight paid."""
        paid = {leg: self.shipments.paid[self._on_leg(leg)] for leg in costless}
        if not any(np.sum(own > 0) >= LEAST_SHIPMENTS for own in paid.values()):
            return {}
        faults = len(self.roads.findings.faults)
        measured = {leg: self.roads.of_leg(leg, _PURPOSE) for leg in costless}
        if self.roads.findings.faults[faults:]:
            return {}
        matrices = {leg: lanes for leg, lanes in measured.items() if lanes}
        fits = {leg: self._fit_of(leg, lanes) for leg, lanes in matrices.items()}
        lender = max(filter(None, fits.values()), key=lambda fit: len(fit.paid), default=None)
        if lender is None:
            return {}
        return {leg: self._leg(leg, lanes, fits[leg], lender) for leg, lanes in matrices.items()}

    def _fit_of(self, leg: Tiers, lanes: Lanes) -> FittedRate | None:
        shipments, own = self.shipments, self._on_leg(leg)
        distances = lanes.lengths[lanes.cells(shipments.origins[own], shipments.destinations[own])]
        is_known = np.isfinite(distances) & ~np.isnan(shipments.paid[own])
        own, distances = own[is_known], distances[is_known]
        if np.sum(shipments.paid[own] > 0) < LEAST_SHIPMENTS:
            return None
        sizes = {unit: each[own] for unit, each in shipments.sizes.items()}
        fit = fit_rates(sizes, distances, shipments.paid[own])
        return replace(fit, rates=_for_leg(fit.rates, leg))

    def _leg(
        self, leg: Tiers, lanes: Lanes, fit: FittedRate | None, lender: FittedRate
    ) -> FittedLeg:
        """A leg that skips a tier, or stays in one, gets only the lanes that History has."""
        own, only = self._on_leg(leg), None
        if leg not in self.adjacent:
            only = np.zeros(lanes.shape, dtype=bool)
            only[lanes.cells(self.shipments.origins[own], self.shipments.destinations[own])] = True
        if fit:
            return FittedLeg(lanes, fit.rates, fit, only=only)
        rates = lender.rates
        if not len(own):
            is_largest = ~lender.is_outlier & (lender.bands == len(rates) - 1)
            full_load = np.quantile(lender.sizes[is_largest], _FULL_LOAD)
            rates = (replace(rates[-1], shipment_size=float(f"{full_load:.3g}") or None),)
        return FittedLeg(lanes, _for_leg(rates, leg), lender, is_borrowed=True, only=only)


def _for_leg(rates: Sequence[Rate], leg: Tiers) -> tuple[Rate, ...]:
    origin, destination = (f"{role.noun}s" for role in leg)
    return tuple(replace(rate, origin=origin, destination=destination) for rate in rates)


def fit_warning(leg: Tiers, fitted: FittedLeg, priced: Lanes, distance_unit: str) -> Fault:
    """Return what the user must know of a leg whose `priced` lanes rest on a fit."""
    fit, rate = fitted.fit, fitted.rates[-1]
    if fitted.is_borrowed:
        sentences = [
            f"The costs {leg_words(leg)} are a guess, as History lacks their freight.",
            f"They take the rates fitted from {fit.leg}.",
        ]
        if rate.shipment_size:
            size = f"{number(rate.shipment_size)} {rate.unit or 'units'}"
            sentences.append(f"Their shipments are taken to be {size}, like the largest there.")
        sentences.append("To correct that, give this leg a row in Rates.")
    else:
        sentences = [
            f"The costs {leg_words(leg)} were fitted to Freight paid, with an error of "
            f"{fit.error:.0%}.",
            *(_rate_sentence(fit, each, distance_unit) for each in fit.rates),
            *_outlier_sentences(fit),
        ]
    if fitted.only is not None:
        sentences.append("Only the lanes that History uses were made.")
    seen, lengths = fit.distances[~fit.is_outlier], priced.lengths[priced.exists()]
    is_beyond = (lengths < seen.min()) | (lengths > seen.max())
    if is_beyond.any():
        sentences.append(
            f"The fit saw {seen.min():,.0f} to {seen.max():,.0f} {distance_unit}, and is less sure "
            f"for the {count(int(is_beyond.sum()), 'lane')} of {len(lengths):,} outside that."
        )
    return Fault(" ".join(sentences))


def _rate_sentence(fit: FittedRate, rate: Rate, distance_unit: str) -> str:
    shipment = "A shipment" if len(fit.rates) == 1 else "A larger one"
    if rate is not fit.rates[-1]:
        shipment = f"A shipment of up to {number(rate.up_to_size)} {fit.unit or 'units'}"
    return f"{shipment} costs {rate_words(rate, distance_unit)}."


def _outlier_sentences(fit: FittedRate) -> list[str]:
    if not fit.is_outlier.any():
        return []
    outliers = count(int(fit.is_outlier.sum()), "shipment")
    paid = f"{fit.paid[fit.is_outlier].sum():,.0f}"
    return [
        f"The fit leaves out {outliers} of {len(fit.paid):,}, for which {paid} was paid: "
        f"over {OUTLIER_RATIO} times the rate, or under 1/{OUTLIER_RATIO} of it."
    ]


def rate_words(rate: Rate, distance_unit: str) -> str:
    """
    >>> rate_words(Rate(charge=40, rate_per_distance=0.002, minimum_charge=85, unit="lb"), "miles")
    '40 + 0.002 per lb and mile, and at least 85'
    """
    size, distance = (rate.unit or "unit").removesuffix("s"), distance_unit.removesuffix("s")
    terms = (
        (rate.charge, ""),
        (rate.charge_per_distance, f" per {distance}"),
        (rate.cost, f" per {size}"),
        (rate.rate_per_distance, f" per {size} and {distance}"),
    )
    # A rate such as 0.00007 is written out, as an exponent means little to most readers.
    shown = (np.format_float_positional(price, trim="-") + basis for price, basis in terms if price)
    words = " + ".join(shown) or "0"
    return f"{words}, and at least {number(rate.minimum_charge)}" if rate.minimum_charge else words
