"""What to tell the user of settings that are stated and have no effect on a command.

A flag or keyword is meant for this very run, so it is always mentioned. A workbook serves every
command, so its setting passes in silence if another command would use it, unless the answer then
breaks a rule that the workbook states.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from transcenter._util.words import count, listing
from transcenter.model.change_costs import has_change_costs
from transcenter.model.columns import CLOSED, OPEN
from transcenter.model.deliveries import LaneLengths
from transcenter.model.geometry import plane_points
from transcenter.model.network import Network
from transcenter.model.scenario import Change
from transcenter.model.settings import SPECS, Settings
from transcenter.model.stated import TRANSSHIPMENT
from transcenter.rules import PROGRAM
from transcenter.rules.emissions import has_emissions

_SAMPLE_OF_LANES = 10_000


@dataclass(frozen=True)
class _Case:
    command: str
    network: Network
    scenarios: Sequence[Change] = ()

    @property
    def settings(self) -> Settings:
        return self.network.settings

    @property
    def edits_network(self) -> bool:
        """Whether scenarios run, which may give any setting something to act on."""
        return bool(self.scenarios) and self.command in ("scenarios", "size")


@dataclass(frozen=True)
class _Use:
    """The commands that look at a setting, and why it may have no effect even on those."""

    commands: tuple[str, ...]
    # Returns the rest of a sentence that starts with the setting, or None if it has its effect.
    obstacle: Callable[[_Case], str | None] = lambda case: None


def _size_has_scenarios(case: _Case) -> str | None:
    if case.command == "size" and case.scenarios:
        return "not used by size where there are Scenarios"
    return None


def _no_risk_to_spread(case: _Case) -> str | None:
    if case.command in ("simulate", "size"):
        columns = ("cost_sd", "cost_low", "cost_high")
        return _size_has_scenarios(case) or _every_lane_has(case.network, *columns)
    if case.settings.risk == "none":
        return "not used without a Risk"
    if case.settings.risk in ("fuzzy", "interval"):
        return _every_lane_has(case.network, "cost_low", "cost_high")
    return _every_lane_has(case.network, "cost_sd")


def _every_lane_has(network: Network, *columns: str) -> str | None:
    """The obstacle to a Cost spread if each lane has a value in one of these columns."""
    for leg in (leg for block in network.blocks for leg in block.legs):
        is_blank = np.isfinite(leg.cost)
        for column in columns:
            is_blank &= np.isnan(leg.column(column))
        if is_blank.any():
            return None
    return "not used, as every lane states its own uncertainty"


def _no_demand_to_spread(case: _Case) -> str | None:
    if any(np.isnan(block.consumers.demand_sd).any() for block in case.network.blocks):
        return _size_has_scenarios(case)
    return "not used, as every consumer has a Demand SD"


def _no_risk_with_confidence(case: _Case) -> str | None:
    if case.settings.risk in ("normal", "worst-case"):
        return None
    return "not used without the Risk normal or worst-case"


def _no_least_cost_method(case: _Case) -> str | None:
    if case.command == "compare" or case.settings.method in ("least-cost", "potentials"):
        return None
    return "not used without the Method least-cost or potentials"


def _shortage_is_always_allowed(case: _Case) -> str | None:
    if case.command == "simulate" and not case.settings.allow_shortage:
        return "always on in simulate"
    return None


def _no_share(case: _Case) -> str | None:
    changes = case.scenarios if case.edits_network else ()
    may_get_share = any("share" in change.what.lower() for change in changes)
    if case.settings.service_share is not None or may_get_share:
        return None
    return "no limit without a Service share"


def _no_emissions(case: _Case) -> str | None:
    if has_emissions(case.network):
        return None
    return "not used, as no lane, center or supplier has Emissions"


def _has_coordinates(network: Network) -> bool:
    tiers = (network.suppliers, network.centers, network.consumers)
    return any(tier.coordinates is not None or plane_points(tier) is not None for tier in tiers)


def _no_distances(case: _Case) -> str | None:
    legs = (leg for block in case.network.blocks for leg in block.legs)
    if _has_coordinates(case.network) or any(leg.distance is not None for leg in legs):
        return None
    return "not used without distances or coordinates"


def _no_roads(case: _Case) -> str | None:
    settings = case.settings
    users = (settings.rate_per_distance, settings.max_average_distance, settings.service_distance)
    needs_lengths = case.command == "locate" or case.edits_network
    needs_lengths |= any(user is not None for user in users)
    if _has_coordinates(case.network) and (needs_lengths or _has_road_lengths(case.network)):
        return None
    return "not used for costs without coordinates and a Rate per distance"


def _has_road_lengths(network: Network) -> bool:
    """Whether some leg was priced over coordinates times the Road factor, as Rates may have it."""
    lengths = LaneLengths(network)
    for leg in network.blocks[0].legs:
        if leg.distance is not None:
            lanes = np.flatnonzero(leg.distance > 0)[:_SAMPLE_OF_LANES]
            by_road = lengths.of(replace(leg, distance=None), lanes)
            if np.isclose(leg.distance.take(lanes), by_road, rtol=1e-9, atol=0).any():
                return True
    return False


def _nothing_to_write_off(case: _Case) -> str | None:
    changes = case.scenarios if case.edits_network else ()
    may_get_cost = any(change.what.lower().startswith(("opening", "closing")) for change in changes)
    if has_change_costs(case.network) or may_get_cost:
        return None
    return "not used, as no place pays an Opening cost or a Closing cost"


def _no_sites_to_choose(case: _Case) -> str | None:
    return None if case.network.may_close.any() else "not used, as no opening is to be decided"


def _too_few_to_limit(case: _Case) -> str | None:
    network, most = case.network, case.settings.max_open_centers
    if most is None or case.edits_network:
        return None
    ships = np.zeros(network.place_count, dtype=bool)
    for leg in network.legs:
        exists = np.isfinite(leg.cost)
        ships[leg.rows[exists.any(axis=1)] if leg.is_matrix else leg.origins[exists]] = True
    tier = network.counted_tier
    usable = (ships[network.counted_places] & (tier.open != CLOSED)) | (tier.open == OPEN)
    if most < usable.sum():
        return None
    others = " (suppliers are not counted)" if len(network.centers) else ""
    return f"no limit, as only {count(int(usable.sum()), tier.noun)} can be used{others}"


# The commands that solve the network as it is stated, those that draw cases, and both.
_STATED = ("solve", "compare", "centers", "scenarios")
_DRAWING = ("simulate", "size")
_SOLVING = (*_STATED, *_DRAWING)
# `check` reads the problem as they do, and finds the faults of its rules.
_READING = (*_SOLVING, "check")
COMMANDS = (*_READING, "locate")

USES = {
    "method": _Use(("solve", "centers", "scenarios", *_DRAWING, "check")),
    "solver": _Use(_READING),
    "time_limit": _Use((*_SOLVING, "locate")),
    "allow_shortage": _Use(_READING, _shortage_is_always_allowed),
    "no_lane_from": _Use(_READING),
    "max_open_centers": _Use(_READING, _too_few_to_limit),
    # Only the reader knows which legs have costs, so it says when these two find no use.
    "rate_per_distance": _Use(COMMANDS),
    "longest_lane": _Use(_READING),
    "distance_unit": _Use(COMMANDS, _no_distances),
    "road_factor": _Use(COMMANDS, _no_roads),
    "least_cost_rule": _Use(_STATED, _no_least_cost_method),
    "risk": _Use((*_STATED, "size", "check")),
    "confidence": _Use(_STATED, _no_risk_with_confidence),
    "cost_spread": _Use(_READING, _no_risk_to_spread),
    "demand_spread": _Use(_DRAWING, _no_demand_to_spread),
    "draws": _Use(_DRAWING, _size_has_scenarios),
    "seed": _Use((*_DRAWING, "locate"), _size_has_scenarios),
    "emissions_price": _Use(_READING, _no_emissions),
    "max_emissions": _Use(_READING, _no_emissions),
    "service_distance": _Use(_READING, _no_share),
    "new_centers": _Use(("locate",)),
    "write_off_years": _Use(_READING, _nothing_to_write_off),
    "next_best_designs": _Use(("solve",), _no_sites_to_choose),
    "gap": _Use(_SOLVING),
    "read_by": _Use(COMMANDS),
    "skip_outside_lanes": _Use(_READING),
    "results": _Use((*_SOLVING, "locate")),
}
# Any other setting that a rule honours is used wherever a network is read.
USES |= {name: _Use(_READING) for name in SPECS.keys() & PROGRAM if name not in USES}


def setting_warnings(
    command: str, network: Network, scenarios: Sequence[Change] = ()
) -> tuple[str, ...]:
    """One warning of all the settings without effect, and one if suppliers count as centers."""
    return _warnings(_stated_settings(network), _Case(command, network, scenarios))


def scenario_warnings(base: Network, edited: Network) -> tuple[str, ...]:
    """The same for the settings that a scenario changes, each of which is meant to act there."""
    changed = [
        name
        for name in _stated_settings(edited)
        if getattr(edited.settings, name) != getattr(base.settings, name)
    ]
    return _warnings(changed, _Case("solve", replace(edited, keywords=frozenset(changed))))


def _warnings(names: Sequence[str], case: _Case) -> tuple[str, ...]:
    warnings = []
    counts = [SPECS[name].label for name in names if name.endswith("_open_centers")]
    if counts and case.network.counts_suppliers and case.command != "locate":
        verb = "applies" if len(counts) == 1 else "apply"
        warnings.append(f"There are no centers, so {listing(counts)} {verb} to the suppliers.")
    labels_by_reason: dict[str, list[str]] = {}
    for name in names:
        reason = _why_unused(name, case)
        if reason and not _is_for_another_command(name, case):
            labels_by_reason.setdefault(reason, []).append(SPECS[name].label)
    sentences = [
        f"{listing(labels, len(labels))} {'is' if len(labels) == 1 else 'are'} {reason}."
        for reason, labels in labels_by_reason.items()
    ]
    if sentences:
        warnings.append(" ".join(sentences))
    return tuple(warnings)


def _stated_settings(network: Network) -> list[str]:
    """Those that were given or differ from their default. "auto" and "none" ask for nothing."""
    settings, defaults = network.settings, Settings()
    return [
        name
        for name in SPECS
        if name in network.keywords or getattr(settings, name) != getattr(defaults, name)
        if getattr(settings, name) not in (None, "auto", "none")
    ]


def _why_unused(name: str, case: _Case) -> str | None:
    use = USES[name]
    if case.command not in use.commands:
        return f"not used by {case.command}"
    return use.obstacle(case)


def _is_for_another_command(name: str, case: _Case) -> bool:
    """Whether a setting is the workbook's own, and plainly meant for another command."""
    if name in case.network.keywords:
        return False
    if case.command in USES[name].commands:
        # It lacks something here, which draws or scenarios may supply.
        others: Sequence[str] = (*_DRAWING, "scenarios")
    else:
        is_rule = name in ("risk", "longest_lane") or name not in TRANSSHIPMENT
        others = () if is_rule else COMMANDS
    return any(_why_unused(name, replace(case, command=other)) is None for other in others)
