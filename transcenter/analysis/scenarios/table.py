"""The rows of the Scenarios table, checked and gathered into scenarios."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from transcenter._util.words import listing
from transcenter.analysis.plan_sharing.restriction import is_same
from transcenter.analysis.scenarios.changes import apply
from transcenter.analysis.scenarios.edits import keeping_rules
from transcenter.analysis.scenarios.held_sites import HeldSites
from transcenter.analysis.scenarios.rules_and_recipes import faults_of_rules
from transcenter.errors import Fault, InputError
from transcenter.model.network import Network
from transcenter.model.scenario import Change, holds_sites


@dataclass(frozen=True)
class Scenario:
    name: str
    changes: tuple[Change, ...] = ()
    # Each change in words.
    descriptions: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()
    # None if it is not given, and NaN if the column is at fault.
    probability: float | None = None
    # The sites that it starts from, before its `changes`. With None, it chooses its own.
    held: HeldSites | None = None


def scenarios_of(network: Network, changes: Sequence[Change]) -> list[Scenario]:
    """Base first. Raises `InputError` with the faults of every row."""
    # Each scenario so far, and its network. Rows are taken in order, so that the faults are too.
    found: dict[str, tuple[Scenario, Network]] = {}
    wrong: list[Fault] = []
    for change in changes:
        name = change.scenario.strip()
        if not name:
            wrong.append(Fault("The row has no Scenario name.", change.sheet, change.cell))
        so_far = found.get(name.casefold(), (Scenario(name), network))
        try:
            found[name.casefold()] = _with_row(*so_far, change, network)
        except InputError as error:
            wrong += error.faults
    for scenario, edited in found.values():
        # One row may raise a Min above the Max that the next row raises, so this comes last.
        for sentence in faults_of_rules(network, edited):
            last = scenario.changes[-1]
            wrong.append(Fault(f"In {scenario.name}: {sentence}", last.sheet, last.cell))
    if wrong:
        raise InputError(wrong)
    base = Scenario("Base (no changes)" if "base" in found else "Base")
    return [base, *(_with_demand_warning(*each) for each in found.values())]


def _with_demand_warning(scenario: Scenario, network: Network) -> Scenario:
    """Add a warning if the changes have left some Min demand above its Demand."""
    is_above = np.zeros(len(network.consumers), dtype=bool)
    for block in network.blocks:
        is_above |= block.consumers.column("min_demand") > block.consumers.demand
    if not is_above.any():
        return scenario
    names = listing([network.consumers.names[i] for i in np.flatnonzero(is_above).tolist()])
    warning = f"The Min demand of {names} is now above the Demand, so it is lowered to that."
    return replace(scenario, warnings=(*scenario.warnings, warning))


def _with_held_sites(scenario: Scenario, change: Change) -> Scenario:
    held = HeldSites.of(change)
    if scenario.held is not None:
        message = f"{scenario.name} already has a row that holds the sites; keep only one."
        raise InputError(Fault(message, change.sheet, change.cell))
    return replace(scenario, held=held, descriptions=(held.words, *scenario.descriptions))


def _with_row(
    scenario: Scenario, before: Network, change: Change, base: Network
) -> tuple[Scenario, Network]:
    if change.probability is not None:
        scenario = replace(scenario, probability=change.probability)
        if not (change.what or change.where) and change.value is change.percent is None:
            return replace(scenario, descriptions=(*scenario.descriptions, "no change")), before
    if holds_sites(change.what):
        return _with_held_sites(scenario, change), before
    after, words = apply(before, change)
    warnings = scenario.warnings
    if is_same(keeping_rules(base, before), keeping_rules(base, after)):
        warnings += (str(Fault(f"'{words}' changes nothing.", change.sheet, change.cell)),)
    rows, descriptions = (*scenario.changes, change), (*scenario.descriptions, words)
    return replace(scenario, changes=rows, descriptions=descriptions, warnings=warnings), after
