"""What can be wrong with one of the user's own rules."""

from collections.abc import Iterator

import numpy as np

from transcenter._util.arrays import BoolArray
from transcenter._util.spelling import suggestion
from transcenter._util.words import number
from transcenter.errors import InputError
from transcenter.model import selection
from transcenter.model.change_costs import opening_costs
from transcenter.model.lane_table import LaneTable
from transcenter.model.leg import NO_VEHICLE
from transcenter.model.network import Network
from transcenter.model.resolved_rules import least_in_use
from transcenter.model.selection import Scope
from transcenter.model.timing import in_time
from transcenter.model.user_rules import AXES, INVESTMENT, LANES, LIMIT_LABELS, MEASURES, UserRule

# The key of a column of the Rules table, and one sentence about the cell in it.
RuleFault = tuple[str, str]

_SELECTORS = {
    "origins": selection.select_origins,
    "destinations": selection.select_destinations,
    "products": selection.select_products,
    "periods": selection.select_periods,
    "vehicles": selection.select_vehicles,
}
_AXES_IN_WORDS = "from, to, product, period or vehicle"


def rule_faults(network: Network, rule: UserRule) -> list[RuleFault]:
    """Return what is wrong with a rule in this network, which must have all its rules already."""
    faults = [*_word_faults(network, rule), *_limit_faults(rule)]
    if faults:
        return faults
    scope = selection.rule_scope(network, rule)
    if rule.is_about_places:
        return [*_place_faults(network, rule, scope)]
    if not _matches_a_lane(in_time(network), scope):
        return [("name", f"The rule '{rule.name}' matches no lane.")]
    if rule.measure == LANES and rule.rewards_more and _counts_trickles(network, rule, scope):
        return [("minimum" if rule.minimum else "measure", needs_min_if_used(rule))]
    return []


def needs_min_if_used(rule: UserRule) -> str:
    """Return the sentence for a count of lanes that the smallest of shipments would satisfy."""
    axes = [axis for axis in AXES if axis in ("from", "to", *rule.each)]
    return (
        f"The rule '{rule.name}' asks for lanes in use, and a trickle would count as one. Add a "
        f"rule with a Min if used for those lanes, with '{', '.join(axes)}' under Each."
    )


def _counts_trickles(network: Network, rule: UserRule, scope: Scope) -> bool:
    # A rule with a wrong name has a fault of its own, and may be the Min if used that is meant.
    if any(next(_word_faults(network, other), None) for other in network.rules):
        return False
    lanes = LaneTable.of(in_time(network))
    whole_each = tuple(axis for axis in rule.each if axis not in rule.share_among)
    counts = ((scope, rule.each), (scope.freed(rule.share_among), whole_each))
    return not all(least_in_use(lanes, *count).all() for count in counts)


def _word_faults(network: Network, rule: UserRule) -> Iterator[RuleFault]:
    measures = [*MEASURES, *network.units.names]
    if rule.measure not in measures:
        yield (
            "measure",
            f"The Measure '{rule.measure}' is not quantity, lanes, open, investment or a unit of "
            f"Products.{suggestion(rule.measure, measures)}",
        )
    for key, select in _SELECTORS.items():
        try:
            select(network, getattr(rule, key))
        except InputError as error:
            yield key, str(error)
    for key, label in (("each", "Each"), ("share_among", "Share among")):
        for word in getattr(rule, key):
            if word not in AXES:
                yield key, f"{label} takes {_AXES_IN_WORDS}, not '{word}'."


def _limit_faults(rule: UserRule) -> Iterator[RuleFault]:
    limits = {key: getattr(rule, key) for key in LIMIT_LABELS if getattr(rule, key) is not None}
    if not limits:
        yield "name", f"The rule '{rule.name}' needs a Min, a Max or a Min if used."
    for key, value in limits.items():
        label = LIMIT_LABELS[key]
        if value < 0 or (np.isinf(value) and key != "maximum"):
            yield key, f"The {label} of the rule '{rule.name}' cannot be {number(value)}."
        elif key in rule.shares and value > 1:
            yield key, f"The {label} of the rule '{rule.name}' is a share above 100%."
        elif key in rule.shares and not rule.share_among:
            yield key, f"A {label} in percent needs Share among: {_AXES_IN_WORDS}."
        elif key != "maximum" and _is_above_maximum(rule, key):
            yield key, f"The {label} of the rule '{rule.name}' is above its Max."
    if rule.share_among and limits and not rule.shares:
        yield "share_among", "Share among needs a Min or a Max in percent, such as 70%."


def _is_above_maximum(rule: UserRule, key: str) -> bool:
    is_comparable = (key in rule.shares) == ("maximum" in rule.shares)
    return rule.maximum is not None and is_comparable and getattr(rule, key) > rule.maximum


def _place_faults(network: Network, rule: UserRule, scope: Scope) -> Iterator[RuleFault]:
    """Openings and investments are chosen once for each place, so they have no other axis."""
    reason = f"The Measure {rule.measure} is about the places under From"
    for key in ("destinations", "products", "periods", "vehicles"):
        if getattr(rule, key):
            yield key, f"{reason}, so this cell must be empty."
    for key in ("each", "share_among"):
        if set(getattr(rule, key)) - {"from"}:
            yield key, f"{reason}, so only 'from' can stand here."
    sites = scope.origins[network.site_places]
    if not sites.any():
        yield "origins", f"The rule '{rule.name}' matches no supplier or center."
    elif rule.measure == INVESTMENT and not _has_investment(network)[sites].any():
        yield "origins", f"No place of the rule '{rule.name}' has a Fixed cost or a Capacity cost."
    elif rule.measure == INVESTMENT and rule.rewards_more:
        summed = scope.freed(rule.share_among).origins[network.site_places]
        if network.site_column("capacity_cost")[summed].any():
            yield (
                "measure",
                f"The rule '{rule.name}' counts a Capacity cost, and no more capacity is built "
                "than is used. So it can have a Max, but no Min and no percentage.",
            )


def _has_investment(network: Network) -> BoolArray:
    costs = network.site_column("fixed_cost") + network.site_column("capacity_cost")
    costs += opening_costs(network)
    costs[network.sizes.places[network.sizes.fixed_cost > 0]] = 1.0
    return costs > 0


def _matches_a_lane(network: Network, scope: Scope) -> bool:
    is_matched = np.outer(scope.periods, scope.products).ravel()
    blocks = [block for block, matched in zip(network.blocks, is_matched, strict=True) if matched]
    for leg in dict.fromkeys(leg for block in blocks for leg in block.legs):
        between = scope.origins[leg.origins] & scope.destinations[leg.destinations]
        by_vehicle = scope.vehicles[NO_VEHICLE if leg.vehicle is None else leg.vehicle]
        if (between & by_vehicle & np.isfinite(leg.cost)).any():
            return True
    return False
