"""Where a town that the user named was found."""

from dataclasses import dataclass


@dataclass(frozen=True)
class TownMatch:
    """One place whose coordinates were looked up."""

    # The name of the supplier, center or consumer.
    place: str
    latitude: float
    longitude: float
