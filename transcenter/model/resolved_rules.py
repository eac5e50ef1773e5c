"""The user's rules with everything that they depend on looked up.

Methods and analyses close lanes and move costs about. A rule must go on meaning what it meant in
the network as it was given, so it is resolved before any such change.

A rule holds in one or more cells: one for each combination of the axes under Each.
"""

from collections import Counter
from dataclasses import dataclass, fields, replace
from functools import cache

import numpy as np

from transcenter._util.arrays import BoolArray, FloatArray, IntArray
from transcenter.model.change_costs import opening_costs
from transcenter.model.lane_table import LaneTable, cells_of_places
from transcenter.model.network import Network
from transcenter.model.selection import Scope, rule_scope
from transcenter.model.sizes import size_figures
from transcenter.model.timing import in_time
from transcenter.model.user_rules import INVESTMENT, LANES, OPEN, UserRule


@dataclass(frozen=True, eq=False)
class SiteWeights:
    """What each site adds to a sum over places."""

    # By site, if it is open.
    opening: FloatArray
    # By row of `Network.sizes`, on top of the opening, if that size is taken.
    size: FloatArray
    # By site, for each unit of capacity that is built.
    capacity: FloatArray

    @classmethod
    def counting(cls, network: Network) -> "SiteWeights":
        """Return the weights with which each open site counts as one."""
        sites = network.site_places.stop
        return cls(np.ones(sites), np.zeros(len(network.sizes)), np.zeros(sites))


@dataclass(frozen=True, kw_only=True, eq=False)
class ResolvedRule(UserRule):
    # Its position among the rules as they were given.
    number: int
    # Its name, with what it matches if other rules have the same name.
    label: str
    scope: Scope
    # The cells in which its Min holds, ascending. They stay when their lanes are closed.
    required_cells: IntArray
    # For a sum over lanes, what one of each product adds to it.
    product_weights: FloatArray
    # For a sum over places, their weights, and the sites that need a decision to open or close.
    site_weights: SiteWeights | None = None
    deciding_sites: BoolArray | None = None
    # The cells that are held in use under its Min if used. None if that is still to be chosen.
    used_cells: IntArray | None = None

    @property
    def whole_scope(self) -> Scope:
        """The scope of the sum that its percentages are shares of."""
        return self.scope.freed(self.share_among)

    @property
    def whole_each(self) -> tuple[str, ...]:
        """The axes for which that sum is taken separately."""
        return tuple(axis for axis in self.each if axis not in self.share_among)


def resolved(network: Network) -> Network:
    """Return the network with every rule resolved. Doing it twice changes nothing."""
    if all(isinstance(rule, ResolvedRule) for rule in network.rules):
        return network
    return replace(network, rules=resolved_rules(network))


def resolved_rules(network: Network) -> tuple[ResolvedRule, ...]:
    """Return the rules of a whole network, resolving those that are not yet."""
    uses_of_name = Counter(rule.name for rule in network.rules)

    @cache
    def all_lanes() -> LaneTable:
        return LaneTable.of(in_time(network))

    def resolve(number: int, rule: UserRule) -> ResolvedRule:
        scope = rule_scope(network, rule)
        if not rule.minimum:
            cells = np.zeros(0, dtype=np.int64)
        elif rule.is_about_places:
            sites = np.flatnonzero(scope.origins[network.site_places])
            cells = cells_of_places(network, sites, rule.each)
        else:
            cells = all_lanes().cells(rule.each)[all_lanes().matches(scope)]
        weights = _site_weights(network, rule)
        return ResolvedRule(
            **{field.name: getattr(rule, field.name) for field in fields(UserRule)},
            number=number,
            label=rule.name if uses_of_name[rule.name] == 1 else _with_what_it_matches(rule),
            scope=scope,
            required_cells=np.unique(cells),
            product_weights=network.amounts_in(rule.unit),
            site_weights=weights,
            deciding_sites=None if weights is None else _deciding(network, rule, scope, weights),
        )

    return tuple(
        rule if isinstance(rule, ResolvedRule) else resolve(number, rule)
        for number, rule in enumerate(network.rules)
    )


def least_in_use(table: LaneTable, scope: Scope, each: tuple[str, ...]) -> FloatArray:
    """Return the least quantity on each pair of places that a count of lanes finds in use.

    There is one figure for each pair in each cell, in the order of their numbers. It follows from
    the other rules' Min if used, and is 0 where none keeps a trickle from counting as a lane.
    """
    counted = table.matches(scope)
    pairs = np.where(counted, table.cells({*each, "from", "to"}), -1)
    least = np.zeros(len(table))
    for rule in resolved_rules(table.network):
        amount = rule.least_amount_if_used
        if not amount or rule.is_about_places or rule.measure == LANES:
            continue
        weights = rule.product_weights[table.axes["product"]]
        rows = np.flatnonzero(table.matches(rule.scope) & (weights > 0))
        cells, owners = np.unique(table.cells(rule.each)[rows], return_inverse=True)
        # A Min if used says something of a pair only if all its lanes belong to that one pair.
        some_pair = np.zeros(len(cells), dtype=np.int64)
        some_pair[owners] = pairs[rows]
        is_mixed = np.bincount(owners, pairs[rows] != some_pair[owners], len(cells)) > 0
        rows = rows[~is_mixed[owners]]
        least[rows] = np.maximum(least[rows], amount / rule.product_weights.max())
    distinct, owners = np.unique(pairs[counted], return_inverse=True)
    by_pair = np.full(len(distinct), np.inf)
    np.minimum.at(by_pair, owners, least[counted])
    return by_pair


def _site_weights(network: Network, rule: UserRule) -> SiteWeights | None:
    if rule.measure == OPEN:
        return SiteWeights.counting(network)
    if rule.measure != INVESTMENT:
        return None
    fixed_cost = network.site_column("fixed_cost")
    beyond_own = size_figures(network).fixed_cost - fixed_cost[network.sizes.places]
    opening = fixed_cost + opening_costs(network)
    return SiteWeights(opening, beyond_own, network.site_column("capacity_cost"))


def _deciding(network: Network, rule: UserRule, scope: Scope, weights: SiteWeights) -> BoolArray:
    sites = network.site_places
    is_summed = scope.freed(rule.share_among).origins[sites]
    return np.asarray(is_summed & network.may_close[sites] & (weights.opening > 0))


def _with_what_it_matches(rule: UserRule) -> str:
    columns = {
        "from": rule.origins,
        "to": rule.destinations,
        "for": rule.products,
        "in": rule.periods,
        "by": rule.vehicles,
    }
    words = [f"{word} {', '.join(names)}" for word, names in columns.items() if names]
    return f"{rule.name} ({' '.join(words)})" if words else rule.name
