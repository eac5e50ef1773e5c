"""The scenarios that one design has to serve: those of the Scenarios table, or seeded draws."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from transcenter._util.arrays import BoolArray
from transcenter._util.words import listing
from transcenter.analysis.scenarios.changes import apply
from transcenter.analysis.scenarios.edits import with_legs
from transcenter.analysis.scenarios.rules_and_recipes import with_minimums_kept
from transcenter.analysis.scenarios.table import Scenario, scenarios_of
from transcenter.analysis.simulation.draws import Draws
from transcenter.analysis.unused_settings import scenario_warnings
from transcenter.errors import Fault, InputError
from transcenter.model.change_costs import net_fixed_costs
from transcenter.model.closing import without_places
from transcenter.model.columns import CLOSED, OPEN
from transcenter.model.network import Network
from transcenter.model.resolved_rules import resolved
from transcenter.model.scenario import Change
from transcenter.model.units import key_in_unit

# Probabilities that add up to 1 in decimals may miss it by this much in binary.
_ROUNDING = 1e-9


@dataclass(frozen=True, eq=False)
class Future:
    """A scenario or a draw. All have the same places, legs, sizes and Open column.

    `network` has the expected cost of opening and building each place, so that all futures pose
    the same decisions, and `priced` has the future's own.
    """

    name: str
    probability: float
    network: Network
    priced: Network


def of_draws(draws: Draws, numbers: range) -> Iterator[Future]:
    for i in numbers:
        network = draws.draw(i)
        yield Future(f"Draw {i:,}", 1 / len(numbers), network, network)


def of_table(network: Network, changes: Sequence[Change]) -> tuple[list[Future], list[str]]:
    """Those with a probability above 0, and what a planner should be told of how they are read."""
    listed = scenarios_of(network, changes)
    if any(math.isnan(scenario.probability or 0.0) for scenario in listed):
        message = (
            "The column Probability must give each scenario one number from 0 to 1, and at most 1 "
            "in all, or be left empty; check names the cell at fault."
        )
        raise InputError(Fault(message, changes[0].sheet))
    chances = dict(zip((s.name for s in listed), _probabilities(listed[1:]), strict=True))
    warnings = []
    if unlikely := [scenario.name for scenario in listed[1:] if not chances[scenario.name]]:
        warnings.append(f"With a Probability of 0, the design need not serve {listing(unlikely)}.")
    holding = [scenario.name for scenario in listed if scenario.held]
    if holding:
        warnings.append(
            f"size chooses the sites itself, so it does not hold them in {listing(holding)}."
        )
    scenarios = {scenario.name: scenario.changes for scenario in listed if chances[scenario.name]}

    network = _with_new_legs(network, scenarios.values())
    edited = {name: _edited(network, own) for name, own in scenarios.items()}
    for name, own in edited.items():
        warnings += [f"{name}: {warning}" for warning in scenario_warnings(network, own)]
    opened = np.any([own.site_column("open") == OPEN for own in edited.values()], axis=0)
    if names := [
        network.names[p] for p in np.flatnonzero(opened & (network.site_column("open") != OPEN))
    ]:
        warnings.append(f"A scenario opens {listing(names)}, and the one design does so for all.")
    # A center with sizes, or one that a rule counts, may close without freeing the others to.
    closes_alone = network.is_sized[network.center_places] | network.is_ruled[network.center_places]
    may_close = bool((network.optional_centers & ~closes_alone).any())
    for own in edited.values():
        may_close |= bool(own.centers.has_site_cost.any()) or own.settings.counts_openings
    priced = [_sharing_openings(network, own, opened, may_close) for own in edited.values()]
    weights = [chances[name] for name in edited]
    return list(map(Future, edited, weights, _at_expected_costs(priced, weights), priced)), warnings


def _probabilities(scenarios: Sequence[Scenario]) -> list[float]:
    """That of Base, and then theirs."""
    given = [scenario.probability for scenario in scenarios]
    if all(probability is None for probability in given):
        return [1 / (len(given) + 1)] * (len(given) + 1)
    rest = 1 - math.fsum(probability or 0.0 for probability in given)
    return [round(rest, 15) if rest > _ROUNDING else 0.0, *(p or 0.0 for p in given)]


def _edited(network: Network, changes: Sequence[Change]) -> Network:
    """Return the network of one scenario."""
    base = network
    barred = network.site_column("open") == CLOSED
    for change in changes:
        network, _ = apply(network, change)
        for p in np.flatnonzero(barred & (network.site_column("open") == OPEN)).tolist():
            message = (
                f"One design holds for all scenarios, so none can open {network.names[p]}, whose "
                "Open is no; clear its Open to have it decided."
            )
            raise InputError(Fault(message, change.sheet, change.cell))
    return with_minimums_kept(base, network)


def _with_new_legs(network: Network, scenarios: Iterable[Sequence[Change]]) -> Network:
    """With an empty cell for each lane that a scenario adds, so that all have the same legs."""
    for changes in scenarios:
        added = _edited(network, changes).legs[len(network.legs) :]
        if new := [replace(leg, cost=np.full(leg.shape, np.inf)) for leg in added]:
            network = with_legs(network, new)
    return network


def _at_expected_costs(networks: Sequence[Network], weights: Sequence[float]) -> Sequence[Network]:
    for key in ("fixed_cost", "capacity_cost", "opening_cost", "closing_cost"):
        costs = np.array([network.site_column(key) for network in networks])
        if (costs != costs[0]).any():
            expected = costs.min(axis=0) + np.dot(weights, costs - costs.min(axis=0))
            networks = [network.with_site_columns(**{key: expected}) for network in networks]
    return networks


def _sharing_openings(
    base: Network, edited: Network, opened: BoolArray, all_may_close: bool
) -> Network:
    """What a scenario closes is out of action there: built and paid for, but without lanes."""
    states, centers = base.site_column("open"), base.center_places
    is_out = (edited.site_column("open") == CLOSED) & (states != CLOSED)
    if not all_may_close and opened[centers].any():
        # One Open value would let the other centers close, and so lift their Min.
        states[centers] = np.where(
            base.optional_centers | (states[centers] == CLOSED), states[centers], OPEN
        )
    network = edited.with_site_columns(open=np.where(opened, OPEN, states))
    if all_may_close:
        network = network.with_settings(min_open_centers=network.settings.min_open_centers or 0)
    # A rule counts this scenario's own costs, and its Min still holds where lanes are out.
    network = resolved(network)
    network = without_places(network, is_out[base.supplier_places], is_out[centers])
    if not len(network.sizes):
        return network
    minimums = {
        key_in_unit("minimum", unit): np.where(is_out[network.sizes.places], 0.0, values)
        for unit, values in network.sizes.in_every_unit("minimum").items()
    }
    return replace(network, sizes=network.sizes.with_columns(**minimums))


def free_to_open(futures: Sequence[Future]) -> BoolArray:
    """The sites that may close but gain nothing by it in any future, and so stay open."""
    first = futures[0].network
    asks = first.is_sized.copy()
    asks[first.site_places] |= net_fixed_costs(first) > 0
    for network in (future.network for future in futures):
        is_counted = network.settings.max_open_centers is not None
        asks[first.site_places] |= network.is_ruled
        for period in network.periods:
            for minimum in period.centers.in_every_unit("minimum").values():
                asks[first.center_places] |= minimum > 0
        asks[first.counted_places] |= is_counted
        asks |= (
            network.place_column("initial_stock", 0) + network.place_column("final_stock", 0) > 0
        )
    is_free: BoolArray = (first.may_close & ~asks)[first.site_places]
    return is_free
