"""A network's units, groups, recipes and rules as rows of the tables that they were read from."""

import math
from collections.abc import Sequence

from transcenter.model.columns import ColumnArrays
from transcenter.model.network import Network
from transcenter.model.scenario import Change
from transcenter.model.units import split_key
from transcenter.model.user_rules import UserRule
from transcenter.reading.assembly.own_rules import LIMITS, SCOPE_COLUMNS
from transcenter.report.inputs.rows import percentage
from transcenter.report.pages import Column, Format, Page, Table, Value

_Row = dict[str, Value]


def groups_by_member(network: Network, noun: str) -> dict[str, str]:
    """Return what stands under Group for each supplier, center, consumer or product in a group."""
    names: dict[str, list[str]] = {}
    for group in network.groups:
        for member in group.members if group.noun == noun else ():
            names.setdefault(member, []).append(group.name)
    return {member: ", ".join(own) for member, own in names.items()}


def product_pages(network: Network, changes: Sequence[Change]) -> list[Page]:
    """Return the table Products with the units that are still needed, if there is anything in it.

    A cost per kg is needed no more, as the copy gives each product its own cost.
    """
    in_use = _units_in_use(network)
    whats = " ".join(change.what.casefold() for change in changes)
    units = [unit for unit in network.units.names if unit in in_use or unit.casefold() in whats]
    groups = groups_by_member(network, "product")
    if not (units or groups):
        return []
    columns = [Column("Name", Format.TEXT), *(Column(unit, Format.GENERAL) for unit in units)]
    rows: list[list[Value]] = []
    for i, name in enumerate([product.name for product in network.products] or ["Goods"]):
        rows.append([name, *(network.units.amount(unit, i) for unit in units)])
        if groups:
            rows[-1].append(groups.get(name))
    if groups:
        columns.append(Column("Group", Format.TEXT))
    return [Page("Products", [Table(columns, rows)], is_input=True)]


def _units_in_use(network: Network) -> set[str]:
    tables: list[ColumnArrays] = [network.vehicles, network.sizes]
    for period in network.periods:
        tables += [period.suppliers, period.centers, period.consumers, *period.legs]
    units = {split_key(key)[1] for table in tables for key in table.unit_keys}
    return units | {*network.units.of_capacity.values(), *(rule.measure for rule in network.rules)}


def recipe_rows(network: Network) -> list[_Row]:
    """Return a row for each product of each recipe. The first has the Cost and the Max."""
    rows: list[_Row] = []
    for recipe in network.recipes:
        first = len(rows)
        for product in dict.fromkeys([*recipe.takes, *recipe.gives]):
            rows.append(
                {
                    "recipe": recipe.name,
                    "place": "; ".join(recipe.places),
                    "product": product,
                    "takes": recipe.takes.get(product),
                    "gives": recipe.gives.get(product),
                }
            )
        rows[first]["cost"] = recipe.cost or None
        rows[first]["maximum"] = recipe.maximum if math.isfinite(recipe.maximum) else None
    return rows


def rule_row(rule: UserRule) -> _Row:
    """Return the row that reads as this rule."""
    row: _Row = {
        "rule": rule.name,
        # With no other cell filled, this one shows that the sheet is a table of rules.
        "measure": rule.measure,
        "each": ", ".join(rule.each),
        "share_among": ", ".join(rule.share_among),
    }
    for field, key in SCOPE_COLUMNS.items():
        row[key] = "; ".join(getattr(rule, field))
    for key in LIMITS:
        value = getattr(rule, key)
        row[key] = percentage(value) if key in rule.shares else value
    return row
