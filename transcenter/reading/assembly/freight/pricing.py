"""Which source prices each lane: its typed cost, Rates, Rate per distance, or the freight paid.

They count in that order. On a leg that has typed costs, a lane without one is taken to be left out
on purpose, unless a row of Rates names it under both From and To.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from transcenter._util.arrays import FloatArray
from transcenter._util.words import count
from transcenter.errors import Fault
from transcenter.model.rates import Tariff
from transcenter.reading.assembly.draft import ALL, Role
from transcenter.reading.assembly.freight.fitting import (
    LEAST_SHIPMENTS,
    FittedLeg,
    Fitting,
    fit_warning,
)
from transcenter.reading.assembly.freight.lane_costs import LegRate
from transcenter.reading.assembly.freight.rate_rows import RateRows, adjacent_legs
from transcenter.reading.assembly.freight.roads import Roads
from transcenter.reading.assembly.freight.shipments import Shipments
from transcenter.reading.assembly.freight.tariff_lanes import TariffLeg, with_costs
from transcenter.reading.assembly.freight.typed_costs import TypedCosts
from transcenter.reading.assembly.lanes import Lanes, Tiers, leg_words


class LanePricing:
    """Prices the lanes that have no typed cost. `matrices` are the ones that were typed."""

    def __init__(
        self, roads: Roads, matrices: Sequence[Lanes], rates: RateRows, shipments: Shipments
    ) -> None:
        self._roads, self._rates, self._shipments = roads, rates, shipments
        self._settings, self._log = roads.settings, roads.findings
        self._typed = TypedCosts(roads, matrices)
        self._adjacent = adjacent_legs(roads.roles)
        self._priced: dict[Tiers, Lanes] = {}
        # The legs on which Rate per distance has no lane left to price.
        self._costed: list[Tiers] = []

    def priced_lanes(self) -> tuple[list[Lanes], Tariff | None]:
        """Return the new matrices and the tariff. Rows with a Distance are priced in place."""
        plain_rates, legs = self._settings.rate_per_distance or (), self._adjacent
        if len(plain_rates) not in (0, 1, len(legs)):
            rates = len(plain_rates)
            message = f"Rate per distance has {rates} rates for {count(len(legs), 'leg')}."
            self._log.faults.append(Fault(message))
            return [], None
        plain_rate_of = dict(zip(legs, plain_rates * len(legs), strict=False))
        for leg in dict.fromkeys([*legs, *self._rates.by_leg]):
            self._price(leg, plain_rate_of.get(leg))
        fitted = self._fit(plain_rate_of)
        self._speak_of_unused(legs)
        is_charted = any(self._roads.from_sheet(leg) for leg in self._priced)
        is_strict = is_charted and not self._settings.skip_outside_lanes
        self._roads.sheets.speak_of_unknown(is_fault=is_strict)
        tariff = Tariff(
            tuple(self._rates.rates),
            tuple(each.fit for each in fitted if not each.is_borrowed),
            tuple(rate for each in fitted if each.is_borrowed for rate in each.rates),
        )
        return list(self._priced.values()), tariff if tariff.rows or fitted else None

    def _warn(self, message: str, cell: Fault | None = None) -> None:
        self._log.warnings.append(replace(cell, message=message) if cell else Fault(message))

    def _price(self, leg: Tiers, plain_rate: float | None) -> None:
        rates = self._rates.by_leg.get(leg, [])
        if (rates or plain_rate is not None) and self._typed.count(leg)[0]:
            self._price_beside_typed(leg, rates)
        elif rates:
            self._price_by_rates(leg, rates, plain_rate)
        elif plain_rate is not None:
            self._price_by_distance(leg, plain_rate)

    def _price_beside_typed(self, leg: Tiers, rates: list[LegRate]) -> None:
        self._costed.append(leg)
        given, first = self._typed.count(leg)
        named = [each for each in rates if each.rate.origin and each.rate.destination]
        if named:
            self._price_by_rates(leg, named, None)
            message = f"Typed costs win over Rates on {count(given, 'lane')} {leg_words(leg)}."
            self._warn(message, first)
        elif rates:
            message = (
                f"Rates is not used {leg_words(leg)}, as that leg has costs. To price its other "
                "lanes, give the rows both a From and a To."
            )
            self._warn(message, first)

    def _price_by_rates(self, leg: Tiers, rates: list[LegRate], plain_rate: float | None) -> None:
        is_measured = plain_rate is not None or self._settings.longest_lane is not None
        is_measured |= any(each.rate.needs_distance for each in rates)
        lanes = self._roads.of_leg(leg, "Rates") if is_measured else self._roads.unmeasured(leg)
        if lanes is None:
            return
        under_tariff = TariffLeg(leg, lanes, rates, self._roads, self._shipments)
        priced, is_left = under_tariff.priced(~self._typed.settled(leg, lanes))
        if plain_rate is None:
            if leg in self._adjacent and leg not in self._costed:
                under_tariff.warn_of_unmatched(is_left)
        elif is_left.any():
            priced.cost[is_left] = self._cost_of(lanes.lengths[is_left], plain_rate)
        else:
            self._costed.append(leg)
        self._keep(leg, priced)

    def _price_by_distance(self, leg: Tiers, rate: float) -> None:
        if not self._roads.from_sheet(leg) and self._price_rows(leg, rate):
            self._warn_of_lanes_left_out(leg)
            return
        lanes = self._roads.of_leg(leg, "Rate per distance")
        if lanes:
            self._keep(leg, with_costs(lanes, {(ALL, "cost"): self._cost_of(lanes.lengths, rate)}))

    def _price_rows(self, leg: Tiers, rate: float) -> bool:
        """Price a leg's rows that have a Distance, and return whether that made a lane."""
        rows, chosen = self._roads.listed, self._roads.rows_to_price(leg)
        if not (rows and len(chosen)):
            return False
        cost = rows.values.setdefault("cost", np.full(len(rows.origins), np.nan))
        cost[chosen] = self._cost_of(rows.values["distance"][chosen], rate)
        return bool(np.isfinite(cost[chosen]).any())

    def _cost_of(self, distance: FloatArray, rate: float) -> FloatArray:
        is_lane = np.isfinite(distance) & (distance <= (self._settings.longest_lane or np.inf))
        cost = np.full(distance.shape, np.inf)
        np.multiply(distance, rate, out=cost, where=is_lane)
        return cost

    def _keep(self, leg: Tiers, lanes: Lanes) -> None:
        is_computed = (ALL, "distance") not in lanes.values and not self._typed.has_any(leg)
        self._priced[leg] = replace(lanes, is_computed=is_computed)

    def _fit(self, plain_rate_of: dict[Tiers, float]) -> list[FittedLeg]:
        """Price the legs that are left by the freight that was paid, and refuse any that remain."""
        has_freight = not np.isnan(self._shipments.paid).all()
        if not (has_freight or self._rates.rates) or self._log.faults:
            return []
        fitting = Fitting(self._roads, self._shipments, self._adjacent)
        costless = [
            leg
            for leg in dict.fromkeys([*self._adjacent, *fitting.legs_used])
            if leg not in self._priced and leg not in plain_rate_of
            if not self._typed.count(leg)[0]
        ]
        needed = self._needed(costless, fitting.legs_used)
        fitted = fitting.fit(costless) if needed else {}
        for leg, each in fitted.items():
            self._price_by_fit(leg, each)
        if not (fitted or self._log.faults):
            self._refuse_costless(needed, has_freight=has_freight)
        return list(fitted.values())

    def _price_by_fit(self, leg: Tiers, fitted: FittedLeg) -> None:
        origins, destinations = map(np.arange, fitted.lanes.shape)
        rates = [LegRate(rate, origins, destinations) for rate in fitted.rates]
        wanted = ~self._typed.settled(leg, fitted.lanes)
        if fitted.only is not None:
            wanted &= fitted.only
        under_tariff = TariffLeg(leg, fitted.lanes, rates, self._roads, self._shipments)
        priced, _ = under_tariff.priced(wanted)
        self._keep(leg, priced)
        self._log.warnings.append(fit_warning(leg, fitted, priced, self._settings.distance_unit))

    def _needed(self, costless: Sequence[Tiers], legs_used: Sequence[Tiers]) -> list[Tiers]:
        """Return the legs that must not go without costs. Direct lanes can do without centers."""
        legs = [leg for leg in costless if leg in self._adjacent]
        direct = Role.SUPPLIER, Role.CONSUMER
        has_direct_lanes = direct in self._priced or self._typed.count(direct)[0] > 0
        are_centers_in_use = legs != self._adjacent or not set(legs).isdisjoint(legs_used)
        # Without Rates, typed direct lanes are a whole problem, whatever else is listed.
        is_enough = has_direct_lanes and not (self._rates.rates and are_centers_in_use)
        return [] if is_enough else legs

    def _refuse_costless(self, legs: Sequence[Tiers], *, has_freight: bool) -> None:
        """Without Rates, centers that no lane reaches may live on their stock."""
        for leg in (leg for leg in legs if self._rates.rates or leg[1] == Role.CONSUMER):
            message = (
                f"Nothing prices the lanes {leg_words(leg)}. Give Rates a row with {leg[0].noun}s "
                f"under From and {leg[1].noun}s under To, or give those lanes costs."
            )
            if has_freight:
                message += (
                    f" To fit rates, History needs {LEAST_SHIPMENTS} shipments on that leg with "
                    "From and Freight paid."
                )
            self._log.faults.append(Fault(message))

    def _speak_of_unused(self, legs: Sequence[Tiers]) -> None:
        plain_rates = self._settings.rate_per_distance or ()
        if not plain_rates:
            self._warn_of_no_rate([leg for leg in legs if leg not in self._priced])
        elif set(legs) <= set(self._costed):
            self._warn("Rate per distance is not used: every leg has its costs.")
        elif len(plain_rates) > 1:
            for leg in (leg for leg in legs if leg in self._costed):
                self._warn(f"The rate {leg_words(leg)} is not used: they have costs.")
        for leg in self._costed:
            if leg not in self._rates.by_leg:
                self._warn_of_lanes_left_out(leg)

    def _warn_of_no_rate(self, legs: Sequence[Tiers]) -> None:
        if self._settings.longest_lane is not None and not self._priced:
            self._warn("Longest lane has no effect without Rate per distance.")
        for leg in legs:
            lanes = self._roads.sheets.of_leg(leg, None)
            if lanes and not self._typed.count(leg)[0]:
                message = "Distances make no lanes without the setting Rate per distance."
                self._warn(message, lanes.locate("", 0))

    def _warn_of_lanes_left_out(self, leg: Tiers) -> None:
        given, first = self._typed.count(leg)
        starts, ends = map(self._roads.places, leg)
        possible = len(starts) * len(ends)
        if given < possible and self._roads.has_points(leg):
            message = (
                f"As {count(given, 'lane')} {leg_words(leg)} "
                f"{'has' if given == 1 else 'have'} a cost, Rate per distance is not used for "
                f"that leg, and its other {possible - given:,} do not exist."
            )
            self._warn(message, first)
