"""One row of the Scenarios table: its checks, and what it does to a network."""

import math
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from transcenter._util.words import number
from transcenter.analysis.scenarios import edits, rules_and_recipes, sized, units
from transcenter.analysis.scenarios.targets import DIRECTIONS, Target, find_targets, has_lanes
from transcenter.analysis.scenarios.words import COLUMNS, RATES, SETTINGS, meaning_of
from transcenter.analysis.scenarios.words import WHATS as WHATS
from transcenter.errors import Fault, InputError
from transcenter.model.columns import CLOSED, OPEN
from transcenter.model.network import Network
from transcenter.model.scenario import Change
from transcenter.model.settings import SPECS
from transcenter.model.throughput import has_given_throughput
from transcenter.model.units import key_in_unit

# What a lane charges besides its Cost.
_TARIFF = ("fixed_cost", "load_size", "load_cost")


def apply(network: Network, change: Change) -> tuple[Network, str]:
    """The changed network, and the change in words. Raises `InputError` with the row's faults."""
    direction, _, rest = change.what.strip().partition(" ")
    if direction.casefold() in DIRECTIONS and rest and not change.where.strip():
        # "outbound rates" says both what and where.
        change = replace(change, what=rest, where=direction)
    typed, unit = units.split_unit(network, change.what)
    try:
        what, kinds = meaning_of(typed)
    except InputError as error:
        raise InputError(Fault(str(error), change.sheet, change.cell)) from None
    if what in SETTINGS:
        if unit is not None:
            raise InputError(Fault(f"The {what} takes no unit.", change.sheet, change.cell))
        return _with_setting(network, SETTINGS[what], change)
    targets = _checked_targets(network, what, kinds, change, unit)
    first = targets[0]
    column = COLUMNS[what][first.kind]
    if first.kind in rules_and_recipes.KINDS:
        words = rules_and_recipes.in_words(network, column.key, first, change)
        return rules_and_recipes.applied(network, column.key, first, change), words
    words = _in_words(network, what, first, change, unit)
    for target in targets:
        column = COLUMNS[what][target.kind]
        for part, amount in units.in_own_quantities(network, column, target, change, unit):
            for own_unit in units.units_to_edit(network, column, part, amount, unit):
                network = _applied(network, what, part, amount, own_unit)
    return network, words


def _checked_targets(
    network: Network, what: str, kinds: list[str], change: Change, unit: str | None
) -> list[Target]:
    """Return what the row's Where stands for. Raises `InputError` with a fault for each cell."""
    of_what: list[str | None] = []
    of_where: list[str | None] = []
    of_value: list[str | None] = []
    targets = []
    try:
        targets = find_targets(network, change.where, kinds)
    except InputError as error:
        of_where.append(str(error))
        if what != "min if used":
            of_value.append(_against_amount(network, what, None, change))
    for target in targets:
        column = COLUMNS[what][target.kind]
        if target.kind in rules_and_recipes.KINDS:
            of_where.append(_against_rule_or_recipe(target, change))
            of_value.append(rules_and_recipes.objection(network, column.key, target, change))
        else:
            of_where.append(_against_target(network, what, target, change, unit))
            of_value.append(_against_amount(network, what, target, change))
        of_what.append(units.objection(network, what, column, target, change, unit))
    faults = []
    for objections, cell in (
        (of_what, change.cell),
        (of_where, change.where_cell or change.cell),
        (of_value, change.value_cell or change.cell),
    ):
        objection = next(filter(None, objections), None)
        if objection:
            faults.append(Fault(objection, change.sheet, cell))
    if faults:
        raise InputError(faults)
    return targets


def _against_rule_or_recipe(target: Target, change: Change) -> str | None:
    if not target.chosen[0].any():
        return f"The network has no {target.kind}s."
    if target.product is not None or target.period is not None:
        return (
            f"A {target.kind} changes as a whole, so leave the product and the period out of "
            f"'{change.where}'."
        )
    return None


def _with_setting(network: Network, key: str, change: Change) -> tuple[Network, str]:
    spec, value, percent = SPECS[key], change.value, change.percent
    if change.where.strip().casefold() not in ("", "all"):
        message = f"{spec.label} holds for the whole plan, so leave Where empty."
        raise InputError(Fault(message, change.sheet, change.where_cell or change.cell))
    objection = None
    if (value is None) == (percent is None):
        objection = f"A change of {spec.label} needs either a new Value or a Percent."
    elif percent is not None and spec.kind == "percent":
        objection = f"Give the new {spec.label} as a Value without a % sign, such as 90."
    elif percent is not None and (old := getattr(network.settings, key)) is not None:
        value = old * (100 + percent) / 100
    if value == math.inf and key.startswith("max_"):
        value = None
    if value is not None and not objection:
        value = int(value) if spec.kind == "whole" and float(value).is_integer() else value
        objection = spec.objection(value)
    if objection:
        raise InputError(Fault(objection, change.sheet, change.value_cell or change.cell))
    new: dict[str, Any] = {key: value}
    return replace(
        network, settings=replace(network.settings, **new)
    ), spec.label + change.amount_in_words


def _against_periods(
    network: Network, what: str, key: str, target: Target, change: Change
) -> str | None:
    column = COLUMNS[what][target.kind]
    if column.once or target.kind in ("vehicle", "size"):
        if target.period is None:
            return None
        hint = " To stop it for one period, close its lanes in that period." * (what == "close")
        return f"This holds for all periods, so leave the period out of '{change.where}'.{hint}"
    if target.period or target.is_each_period or column.unit != "quantity":
        return None
    if change.value in (None, 0, math.inf) or target.kind == "lane" or what == "throughput":
        return None
    # One figure for a seasonal one could be meant for each period, or as their total.
    parts = [p if target.product is None else p.blocks[target.product] for p in network.periods]
    first, *rest = (getattr(p, f"{target.kind}s").column(key)[target.chosen[0]] for p in parts)
    if all(np.array_equal(first, other, equal_nan=True) for other in rest):
        return None
    where = change.where or "all"
    return (
        f"The {what} differs from period to period, so a new one needs a period, as in "
        f"'{where}{network.periods[0].when}' or '{where} in each period'."
    )


def _against_target(
    network: Network, what: str, target: Target, change: Change, unit: str | None
) -> str | None:
    column = COLUMNS[what][target.kind]
    kept_unit = unit if unit and units.is_kept_in_unit(column, target) else ""
    key = key_in_unit(column.key, kept_unit)
    return (
        _against_members(network, what, target, change)
        or _against_periods(network, what, key, target, change)
        or sized.objection(network, what, key, target, change)
    )


def _against_members(network: Network, what: str, target: Target, change: Change) -> str | None:
    column = COLUMNS[what][target.kind]
    if target.kind != "lane":
        if not target.chosen[0].any():
            return f"The network has no {target.kind}s."
        if target.product is not None and not column.by_product:
            return f"All products share this, so leave the product out of '{change.where}'."
        adds_up = column.by_product and column.unit == "quantity"
        is_amount = adds_up and change.value not in (None, 0, math.inf)
        if is_amount and len(network.products) > 1 and target.product is None:
            example = f"{change.where or 'all'} for {network.blocks[0].product}"
            return f"A new {what} needs a product, as in '{example}'."
    elif what == "open":
        if len(target.pairs) > 1:
            return f"Two places share a name; write it in full, as in '{target.text}'."
        if not target.pairs or len(set(target.pairs[0])) < 2:
            return "To open a lane, name its two ends, as in 'A to B'."
    elif not has_lanes(network, target):
        hint = " To add one, write open, with its cost as the Value." * (what == "cost")
        return f"There is no lane {target.text}{_scope(network, target)}.{hint}"
    return None


def _against_amount(
    network: Network, what: str, target: Target | None, change: Change
) -> str | None:
    value, percent = change.value, change.percent
    if what == RATES and percent is None:
        return "Rates change by a Percent. For a new cost of each unit, write cost under What."
    if what == "open" and (target is None or target.kind == "lane"):
        if percent is not None or (value is None and target and not has_lanes(network, target)):
            return "To open a lane, give its cost as the Value."
    elif what in ("close", "open"):
        return None if value is percent is None else f"'{what}' takes no Value and no Percent."
    elif (value is None) == (percent is None):
        return f"A change of {what} needs either a new Value or a Percent."
    if percent is not None and not -100 <= percent < math.inf:
        return f"Nothing can change by {number(percent)}%; the most it can fall is 100%."
    if target is None:
        return None
    column = COLUMNS[what][target.kind]
    if what == "lead time" and (value is None or value % 1):
        return "A Lead time is in whole periods; give the new one as a Value."
    if what == "lead time" and value and network.horizon is None:
        return "A Lead time is in periods, and this network has none."
    if what == "load size" and (value == 0 or percent == -100):
        return "The load size cannot be 0."
    if value is not None:
        if math.isnan(value) or column.refuses(np.array([value])).any():
            return f"The {'cost' if what == 'open' else what} cannot be {number(value)}."
        if column.key == "cost" and value >= (network.settings.no_lane_from or math.inf):
            return f'A cost of {number(value)} means no lane under "No lane from"; write close.'
    elif column.key == "throughput" and any(
        not has_given_throughput(p.centers)[target.chosen[0]].all() for p in target.periods(network)
    ):
        return "Only a given Throughput can change by a percentage; give a Value."
    return None


def _applied(network: Network, what: str, target: Target, change: Change, unit: str) -> Network:
    """Change one column: the one in this unit, or the plain one for the unit ""."""
    column, scales = COLUMNS[what][target.kind], change.percent is not None
    key = key_in_unit(column.key, unit)
    if what == "open" and target.kind == "lane":
        if change.value is None:
            return network
        network, target = edits.with_cell(network, target)
    if what in ("close", "open") and change.value is None:
        change = replace(change, value=CLOSED if what == "close" else OPEN)
    edit = partial(change.edited, is_limit=column.holds == "limit")

    def edited(period: Network) -> Network:
        if column.key == "throughput":
            period = edits.edit_column(period, target, key_in_unit("minimum", unit), edit)
            return edits.edit_column(period, target, key_in_unit("maximum", unit), edit)
        if target.kind == "lane" and column.key in _TARIFF:
            return edits.edit_tariff(period, target, key, edit, scales=scales)
        if key != "cost":
            return edits.edit_column(period, target, key, edit)
        if what == "close":
            return edits.close_lanes(period, target)
        if what == RATES:
            period = edits.edit_tariff(period, target, "load_cost", edit, scales=True)
        opens = what == "open" and not has_lanes(period, target)
        return edits.edit_costs(period, target, edit, scales=scales, opens=opens)

    network = sized.edit_sizes(network, key, target, edit)
    return network.map_periods(lambda p: edited(p) if target.period in (None, p.period) else p)


def _scope(network: Network, target: Target) -> str:
    product = "" if target.product is None else f" for {target.product_text}"
    return product + (target.periods(network)[0].when if target.period else "")


def _in_words(network: Network, what: str, target: Target, change: Change, unit: str | None) -> str:
    where, column = target.text + _scope(network, target), COLUMNS[what][target.kind]
    if target.kind == "lane" and not where.startswith(("all ", "leg ")):
        where = f"{'lane' if target.pairs else 'lanes'} {where}"
    if what in ("close", "open"):
        return f"{what} {where}" + ("" if change.value is None else f" at {number(change.value)}")
    figure = f"{what} ({unit})" if unit else what
    words = f"{figure} of {where}{change.amount_in_words}"
    is_repeated = network.horizon and not (target.period or column.once)
    if is_repeated and change.value is not None and column.unit == "quantity":
        words += " in each period"
    return words + ", sizes included" * sized.replacing(network, column.key, target).any().item()
