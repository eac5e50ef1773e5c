"""The sums, shares and counts of the Rules table, added up from what a plan ships and opens."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from transcenter._util.arrays import FloatArray, IntArray, join
from transcenter._util.sums import precise_sum_by
from transcenter._util.words import number
from transcenter.model.change_costs import opening_costs
from transcenter.model.columns import OPEN
from transcenter.model.design import open_sites, peak_use, sizes_taken
from transcenter.model.lane_table import (
    LaneTable,
    cell_name,
    cells_of_places,
    coarser_cells,
    values_at,
)
from transcenter.model.network import Network
from transcenter.model.plan import ROUNDING, Plan
from transcenter.model.resolved_rules import ResolvedRule, SiteWeights, resolved_rules
from transcenter.model.selection import Scope
from transcenter.model.sizes import NO_SIZE, loosest_figures
from transcenter.model.solution import Multipliers
from transcenter.model.user_rules import LANES, LIMIT_LABELS
from transcenter.verify.check import Check, Relaxation

# A capacity that is chosen over many scenarios is known less exactly than a shipment.
_ROUNDING_OF_A_DESIGN = 2e-9


@dataclass(frozen=True, eq=False)
class Standing:
    """Where a plan stands against one limit of one rule, in each cell in which that holds."""

    rule: ResolvedRule
    # The field of `UserRule` that has the limit.
    key: str
    cells: IntArray
    amounts: FloatArray
    # The sums that the amounts are shares of. They are 1 unless the limit is in percent.
    wholes: FloatArray

    @property
    def limit(self) -> float:
        return float(getattr(self.rule, self.key))

    @property
    def is_share(self) -> bool:
        return self.key in self.rule.shares

    @property
    def slacks(self) -> FloatArray:
        """How far each amount is from its limit, or 0 where that is only rounding."""
        limits = self.limit * self.wholes
        slacks = limits - self.amounts if self.key == "maximum" else self.amounts - limits
        rounding = _ROUNDING_OF_A_DESIGN if self.rule.is_about_places else 10 * ROUNDING
        return np.where(np.abs(slacks) <= rounding * np.maximum(self.amounts, limits), 0.0, slacks)


def standings(plan: Plan) -> Iterator[Standing]:
    """Measure the plan against every limit of every rule."""
    network = plan.network
    if not network.rules:
        return
    blocks = plan.blocks
    shipped = LaneTable.of(network, lambda b, i: blocks[b].flows[i].lanes)
    quantities = join([flow.quantity for block in blocks for flow in block.flows], np.float64)

    def sums(
        rule: ResolvedRule, scope: Scope, each: tuple[str, ...]
    ) -> tuple[IntArray, FloatArray]:
        """Return the cells that have anything to sum, and their sums."""
        if rule.site_weights is not None:
            sites = np.flatnonzero(scope.origins[network.site_places])
            cells = cells_of_places(network, sites, each)
            amounts = _by_site(plan, rule.site_weights)[sites]
        else:
            rows = np.flatnonzero(shipped.matches(scope))
            amounts = quantities[rows] * rule.product_weights[shipped.axes["product"][rows]]
            cells = shipped.cells(each)[rows]
            if rule.measure == LANES:
                pairs = np.unique(shipped.cells({*each, "from", "to"})[rows])
                cells, amounts = coarser_cells(network, pairs, each), np.ones(len(pairs))
        distinct, owners = np.unique(cells, return_inverse=True)
        return distinct, precise_sum_by(owners, amounts, len(distinct))

    for rule in resolved_rules(network):
        found, totals = sums(rule, rule.scope, rule.each)
        cells_by_limit = {
            "minimum": rule.required_cells,
            "maximum": found,
            "min_if_used": found[totals > 0],
        }
        for key, cells in cells_by_limit.items():
            limit = getattr(rule, key)
            if limit is None or np.isinf(limit):
                continue
            wholes = np.ones(len(cells))
            if key in rule.shares:
                whole_cells = coarser_cells(network, cells, rule.whole_each)
                wholes = values_at(*sums(rule, rule.whole_scope, rule.whole_each), whole_cells)
            yield Standing(rule, key, cells, values_at(found, totals, cells), wholes)


def _by_site(plan: Plan, weights: SiteWeights) -> FloatArray:
    amounts = weights.opening * (open_sites(plan) | plan.is_used[plan.network.site_places])
    rows = sizes_taken(plan)
    has_size = (rows != NO_SIZE) & (rows < len(weights.size))
    amounts[has_size] += weights.size[rows[has_size]]
    capacity = peak_use(plan) if plan.capacity is None else plan.capacity
    return np.asarray(amounts + weights.capacity * capacity)


def violations(plan: Plan) -> Iterator[str]:
    for standing in standings(plan):
        rule = standing.rule
        side = "above" if standing.key == "maximum" else "below"
        scale, sign = (100, "%") if standing.is_share else (1, "")
        for i in np.flatnonzero(~(standing.slacks >= 0)).tolist():
            where = cell_name(plan.network, standing.cells[i], rule.each)
            reached = scale * standing.amounts[i] / standing.wholes[i]
            yield (
                f"The rule {rule.label} comes to {number(reached)}{sign}{where and ' '}{where}, "
                f"{side} its {LIMIT_LABELS[standing.key]} of "
                f"{number(scale * standing.limit)}{sign}."
            )


def relax(network: Network, multipliers: Multipliers) -> Relaxation:
    """Charge each unit under a Max and reward each unit over a Min, and settle up on the limit.

    A Min if used and a count are dropped, as only a search can prove a plan that they bind.
    """
    if not any(name.startswith("rule ") for name, _, _ in multipliers.groups):
        return network, []
    lanes = LaneTable.of(network)
    charges = np.zeros(len(lanes))
    surcharges = np.zeros(network.site_places.stop)
    amounts: list[FloatArray] = []
    for rule in resolved_rules(network):
        for key, name, sign in (("minimum", "rule Min", -1.0), ("maximum", "rule Max", 1.0)):
            group = multipliers.groups.get((name, rule.number, 0))
            if group is None or rule.measure == LANES:
                continue
            cells, rates = group[0], sign * np.maximum(group[1], 0.0)
            limit: float = getattr(rule, key)
            if rule.site_weights is None:
                charges += _lane_charges(lanes, rule, key, cells, rates)
                if key not in rule.shares:
                    amounts.append(-rates * limit)
            elif key == "maximum" and key not in rule.shares:
                sites = np.flatnonzero(rule.scope.origins[network.site_places])
                by_site = values_at(cells, rates, cells_of_places(network, sites, rule.each))
                surcharges[sites] += by_site * rule.site_weights.capacity[sites]
                amounts += [by_site * _settled(network, rule)[sites], -rates * limit]
    relaxed = lanes.with_charges(charges)
    if surcharges.any():
        capacity_cost = network.site_column("capacity_cost") + surcharges
        relaxed = relaxed.with_site_columns(capacity_cost=capacity_cost)
    return relaxed, amounts


def _lane_charges(
    lanes: LaneTable, rule: ResolvedRule, key: str, cells: IntArray, rates: FloatArray
) -> FloatArray:
    """Return what the multipliers of one limit add to the cost of each lane."""
    charges = values_at(cells, rates, lanes.cells(rule.each)) * lanes.matches(rule.scope)
    if key in rule.shares:
        wholes = coarser_cells(lanes.network, cells, rule.whole_each)
        wholes, owners = np.unique(wholes, return_inverse=True)
        by_whole = precise_sum_by(owners, rates, len(wholes))
        refunds = values_at(wholes, by_whole, lanes.cells(rule.whole_each))
        charges -= getattr(rule, key) * refunds * lanes.matches(rule.whole_scope)
    return np.asarray(charges * rule.product_weights[lanes.axes["product"]])


def _settled(network: Network, rule: ResolvedRule) -> FloatArray:
    """Return the least that each site with Open = yes adds to a rule, besides its capacity."""
    assert rule.site_weights is not None
    least = rule.site_weights.opening
    if rule.site_weights.size.any():
        least = loosest_figures(network).fixed_cost + opening_costs(network)
    return np.asarray(least * (network.site_column("open") == OPEN))


CHECK = Check(order=4, violations=violations, relax=relax)
