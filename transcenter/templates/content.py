"""What a template holds, before it is drawn."""

import datetime
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, TypeAlias

Entry: TypeAlias = str | float | datetime.date | None


@dataclass(frozen=True)
class InputTable:
    """A header is a column's name, perhaps with a unit in brackets."""

    name: str
    headers: Sequence[str]
    rows: Sequence[Sequence[Entry]]


@dataclass(frozen=True)
class CostMatrix:
    """`sides` names the tables that list its origins and its destinations."""

    name: str
    about: str
    sides: tuple[str, str]
    origins: Sequence[str]
    destinations: Sequence[str]
    costs: Sequence[Sequence[Entry]]


@dataclass(frozen=True)
class Content:
    story: str
    sheets: Sequence[InputTable | CostMatrix]
    tips: Sequence[str] = ()
    # Cell values by `Settings` field name.
    settings: Mapping[str, Entry] = field(default_factory=dict)
    command: Literal["solve", "locate"] = "solve"


def column_name(header: str) -> str:
    """
    >>> column_name("Supply (pallets)")
    'Supply'
    """
    return header.partition(" (")[0]


def cost_matrices(
    tiers: Sequence[Sequence[str]], costs: Sequence[Sequence[Sequence[Entry]]]
) -> list[CostMatrix]:
    """One sheet for each leg between `tiers`, which hold the places' names."""
    layers = len(tiers) - 2
    tables = ["Suppliers", *["Centers"] * layers, "Consumers"]
    inner = ["center"] if layers == 1 else [f"center of layer {at + 1}" for at in range(layers)]
    nouns = ["supplier", *inner, "consumer"]
    numbered = [f"Costs {at + 1}" for at in range(layers + 1)]
    names = {0: ["Costs"], 1: ["Costs in", "Costs out"]}.get(layers, numbered)
    return [
        CostMatrix(
            name,
            f"The cost of one unit from each {nouns[at]} (down) to each {nouns[at + 1]} (across).",
            (tables[at], tables[at + 1]),
            tiers[at],
            tiers[at + 1],
            costs[at],
        )
        for at, name in enumerate(names)
    ]
