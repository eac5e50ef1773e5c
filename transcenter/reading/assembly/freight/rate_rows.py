"""The rows of the table Rates, checked, and each placed on the legs that it is about."""

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache, partial
from typing import Any

import numpy as np

from transcenter._util.arrays import IntArray
from transcenter._util.spelling import suggestion
from transcenter._util.words import count
from transcenter.errors import Fault, InputError
from transcenter.model.names import key_of
from transcenter.model.rates import RATES, Rate
from transcenter.model.selection import TIER_GROUPS
from transcenter.model.units import split_key
from transcenter.model.user_rules import Group
from transcenter.reading.assembly.draft import Records, Role
from transcenter.reading.assembly.fault_log import MOST_OF_A_KIND, FaultLog
from transcenter.reading.assembly.freight.lane_costs import LegRate
from transcenter.reading.assembly.groups import names_in, place_test
from transcenter.reading.assembly.lanes import Tiers
from transcenter.reading.assembly.roster import Roster

# How loosely a word under From or To names places.
_PLACE, _GROUP, _TIER, _BLANK = range(4)


@dataclass(frozen=True)
class RateRows:
    rates: list[Rate] = field(default_factory=list)
    by_leg: dict[Tiers, list[LegRate]] = field(default_factory=dict)


@dataclass(frozen=True, eq=False)
class _End:
    """What one word under From or To stands for."""

    looseness: int
    # The positions of its places within each tier that has any.
    places: dict[Role, IntArray]


def adjacent_legs(roles: IntArray) -> list[Tiers]:
    """Return the legs from each tier that has places to the next."""
    return list(itertools.pairwise(role for role in Role if (roles == role).any()))


def rate_rows(
    records: Records | None, roster: Roster, groups: Sequence[Group], log: FaultLog
) -> RateRows:
    """A row at fault is logged and left out."""
    found = RateRows()
    if records is None:
        return found
    places = _Places(roster, groups)
    faults: list[Fault] = []
    for i in _priced_rows(records, log):
        try:
            rate = _rate(records, i)
            starts, ends = (places.in_cell(records, i, key) for key in ("origin", "destination"))
        except InputError as error:
            faults += error.faults
            if len(faults) > MOST_OF_A_KIND:
                break
            continue
        found.rates.append(rate)
        fault = partial(records.fault, i=i)
        legs = list(places.legs(starts, ends))
        if not legs:
            message = "This row is not used, as no lane leads from its From to its To."
            log.warnings.append(fault(message))
        for leg, start, end in legs:
            looseness = tuple(sorted((start.looseness, end.looseness)))
            own = LegRate(rate, start.places[leg[0]], end.places[leg[1]], looseness, fault)
            found.by_leg.setdefault(leg, []).append(own)
    log.faults += faults
    return found


def _priced_rows(records: Records, log: FaultLog) -> list[int]:
    """Return the rows that have a price. The others are not free: they are left out."""
    has_price = np.zeros(len(records), dtype=bool)
    for key, values in records.figures.items():
        has_price |= ~np.isnan(values) & RATES[key].unit.startswith("money")
    if not has_price.all():
        rows = count(int((~has_price).sum()), "row")
        message = f"Left out of Rates: {rows} with no price. If one is free, give it a 0."
        log.warnings.append(records.fault(message, int(has_price.argmin())))
    return np.flatnonzero(has_price).tolist()


def _rate(records: Records, i: int) -> Rate:
    """Raises `InputError` if the row mixes units."""
    figures: dict[str, Any] = {}
    units: dict[str, str] = {}
    for key, values in records.figures.items():
        plain, unit = split_key(key)
        value, spec = values.item(i), RATES[plain]
        if math.isnan(value):
            continue
        if value or plain not in figures:
            figures[plain] = value
        if spec.unit in ("quantity", "money per unit") and 0 < value < math.inf:
            units.setdefault(unit, spec.label)
    if len(units) > 1:
        first, second, *_ = (
            f"{label} in {unit}" if unit else f"{label} in no unit" for unit, label in units.items()
        )
        message = (
            f"This row has {first} and {second}. Name one unit in both headers, as in "
            "'Up to size (lb)' and 'Cost per lb'."
        )
        raise InputError(records.fault(message, i))
    ends = records.text("origin", i), records.text("destination", i)
    return Rate(*ends, **figures, unit=next(iter(units), None))


class _Places:
    """The places that the words under From and To stand for."""

    def __init__(self, roster: Roster, groups: Sequence[Group]) -> None:
        self._roster = roster
        self._groups = [group for group in groups if group.noun != "product"]
        self._tiers = {role: np.flatnonzero(roster.roles == role) for role in Role}
        self._adjacent = adjacent_legs(roster.roles)
        self._is_known = cache(place_test(roster, self._groups))
        self._end = cache(self._end_of)

    def in_cell(self, records: Records, i: int, key: str) -> list[_End]:
        """Raises `InputError` for a word that is no place and no group, or is both."""
        words = names_in(records.text(key, i), self._is_known) or ("",)
        try:
            return [self._end(word) for word in words]
        except InputError as error:
            raise InputError(records.fault(str(error), i, key)) from None

    def legs(self, starts: list[_End], ends: list[_End]) -> Iterator[tuple[Tiers, _End, _End]]:
        """Yield the legs of a row. It skips a tier, or stays in one, only if it can mean no other.

        So a blank, or a group such as West that has places in every tier, opens no such leg.
        """
        for start, end in itertools.product(starts, ends):
            pairs = list(itertools.product(start.places, end.places))
            legs = [pair for pair in pairs if pair in self._adjacent]
            if not legs and _BLANK not in (start.looseness, end.looseness):
                legs = [
                    pair for pair in pairs if pair[0] != Role.CONSUMER and pair[1] != Role.SUPPLIER
                ]
            yield from ((leg, start, end) for leg in legs)

    def _end_of(self, word: str) -> _End:
        if not word:
            return self._within_tiers(_BLANK, np.arange(len(self._roster.names)).tolist())
        named, key = set(self._roster.meanings(word).values()), key_of(word)
        members = {
            self._roster.meanings(name)[Role[group.noun.upper()]]
            for group in self._groups
            if key_of(group.name) == key
            for name in group.members
        }
        if named and members - named:
            raise InputError(f"'{word}' is both a place and a group. Rename one of them.")
        if named or (members and key not in TIER_GROUPS):
            return self._within_tiers(_PLACE if named else _GROUP, sorted(named or members))
        noun = TIER_GROUPS.get(key.replace("centres", "centers"))
        if noun:
            return self._within_tiers(_TIER, self._tiers[Role[noun.upper()]].tolist())
        known = [*self._roster.names, *(group.name for group in self._groups), *TIER_GROUPS]
        raise InputError(f"There is no place or group called '{word}'.{suggestion(word, known)}")

    def _within_tiers(self, looseness: int, places: Sequence[int]) -> _End:
        positions: dict[Role, list[int]] = {}
        for place in places:
            role = Role(self._roster.roles[place])
            positions.setdefault(role, []).append(place - self._tiers[role][0])
        return _End(looseness, {role: np.array(own) for role, own in positions.items()})
