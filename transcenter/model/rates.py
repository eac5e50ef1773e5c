"""The freight tariff that priced the lanes."""

from dataclasses import dataclass


@dataclass(frozen=True, eq=False)
class Tariff:
    """The rows of the table Rates, or the rates that were fitted to the freight that was paid."""
