"""Whether one case only takes options away from another, or makes them dearer.

If so, each of its plans is a plan of the other at no higher cost, and the other's lower bound holds
for it too. The test is cautious: any difference that is not known to restrict makes it fail, so a
new column or setting is safe without a mention here.
"""

from dataclasses import fields, is_dataclass, replace
from typing import Any

import numpy as np

from transcenter._util.arrays import BoolArray
from transcenter.model.columns import CLOSED, ColumnArrays
from transcenter.model.network import Network
from transcenter.model.settings import Settings
from transcenter.model.units import split_key
from transcenter.model.user_rules import INVESTMENT, UserRule

# The columns, settings and other figures in which a higher value, or a lower one, restricts.
_HIGHER = frozenset(
    (
        *("cost", "unit_cost", "handling_cost", "holding_cost", "shortage_cost", "load_cost"),
        *("fixed_cost", "opening_cost", "closing_cost", "capacity_cost", "minimum", "min_if_used"),
        *("min_open_centers", "service_share", "emissions_price"),
    )
)
_LOWER = frozenset(
    (
        *("maximum", "supply", "max_stock", "shortage_budget"),
        *("max_open_centers", "max_emissions", "max_average_distance", "service_distance"),
    )
)
# These have no bearing on the plans. The openings are compared apart, by what they allow.
_IGNORED = frozenset(("names", "warnings", "keywords", "origin", "open"))


def restricts(case: Network, base: Network) -> bool:
    """Return whether every plan of `case` is sure to be a plan of `base`, and no dearer there."""
    if not _has_no_further_openings(case, base):
        return False
    comparison = _Comparison(_HIGHER - _ambiguous(base), _LOWER)
    if not base.settings.service_share:
        # Without a Service share, the Service distance is no limit.
        distance = case.settings.service_distance
        base = replace(base, settings=replace(base.settings, service_distance=distance))
    # A rule on lanes that the base lacks can only forbid plans.
    names = {rule.name for rule in base.rules}
    rules = [rule for rule in case.rules if rule.name in names or rule.is_about_places]
    if len(rules) < len(case.rules):
        case = replace(case, rules=tuple(rules))
    return comparison.holds("", parts_of(case), parts_of(base))


def is_same(left: Network, right: Network) -> bool:
    """Return whether two networks state the same."""
    is_alike = _Comparison(frozenset(), frozenset()).holds("", parts_of(left), parts_of(right))
    return is_alike and np.array_equal(left.site_column("open"), right.site_column("open"))


def parts_of(network: Network) -> tuple[Network, ...]:
    """Return all that a network states, without the totals that follow from that."""
    return (*(replace(period, products=()) for period in network.periods), *network.blocks)


def _has_no_further_openings(case: Network, base: Network) -> bool:
    """A place that can close is rid of its Min and its stock, so that is an option too."""
    (may_open, may_close), (could_open, could_close) = _options(case), _options(base)
    if _has_min_for_each(base) and (may_open != could_open).any():
        return False
    return not (may_open & ~could_open).any() and not (may_close & ~could_close).any()


def _options(network: Network) -> tuple[BoolArray, BoolArray]:
    """Return the sites that can be open, and those that can be closed."""
    is_closed = network.site_column("open") == CLOSED
    return ~is_closed, is_closed | network.may_close[network.site_places]


def _ambiguous(network: Network) -> set[str]:
    """Return the costs whose rise can also help a plan in this network."""
    keys = set()
    if network.settings.allow_shortage:
        # Demand with a Shortage cost is not counted in the least shortage.
        keys.add("shortage_cost")
    if network.settings.risk != "none":
        # A Cost spread is a share of the cost's size, which falls as a negative cost rises.
        keys.add("cost")
    if any(rule.measure == INVESTMENT for rule in network.rules):
        # A higher cost helps to reach a Min on investment.
        keys.update(("fixed_cost", "opening_cost", "capacity_cost"))
    if _has_min_for_each(network):
        keys.add("cost")
    return keys


def _has_min_for_each(network: Network) -> bool:
    """Return whether closing a lane or a place could take one of a rule's minimums away with it."""
    return any(rule.each and rule.minimum for rule in network.rules)


class _Comparison:
    """Walks two like structures, and allows each named figure to move only its own way."""

    def __init__(self, higher: frozenset[str], lower: frozenset[str]) -> None:
        self._higher, self._lower = higher, lower

    def holds(self, key: str, case: Any, base: Any) -> bool:
        if case is base or key in _IGNORED:
            return True
        if isinstance(case, tuple) and isinstance(base, tuple):
            pairs = zip(case, base, strict=False)
            return len(case) == len(base) and all(self.holds("", *pair) for pair in pairs)
        if is_dataclass(case) and type(case) is type(base):
            own, other = _members(case, base), _members(base, case)
            return all(self.holds(name, own[name], other[name]) for name in own)
        if isinstance(case, np.ndarray | float | int) and isinstance(
            base, np.ndarray | float | int
        ):
            return self._figures_hold(split_key(key)[0], np.asarray(case), np.asarray(base))
        return type(case) is type(base) and bool(case == base)

    def _figures_hold(self, key: str, case: np.ndarray, base: np.ndarray) -> bool:
        if case.shape != base.shape:
            return False
        allowed = (case == base) | (np.isnan(case) & np.isnan(base))
        if key in self._higher:
            allowed |= case > base
        if key in self._lower:
            allowed |= case < base
        return bool(allowed.all())


def _members(thing: Any, other: Any) -> dict[str, Any]:
    """Return the members of a dataclass, with a blank as its value wherever `other` has one."""
    members = {member.name: getattr(thing, member.name) for member in fields(thing)}
    if isinstance(thing, ColumnArrays):
        del members["extra"]
        for key in {*thing.schema.defaults, *thing.extra, *other.extra}:
            if thing.given(key) is not None or other.given(key) is not None:
                members[key] = thing.column(key)
    elif isinstance(thing, Settings | UserRule):
        for key, value in members.items():
            if value is None and key in _HIGHER | _LOWER:
                members[key] = -np.inf if key in _HIGHER else np.inf
    return members
