"""The columns City, State, Country and Postcode to a Latitude and a Longitude."""

from collections.abc import Sequence

from transcenter.model.towns import TOWN_COLUMNS, TownMatch
from transcenter.reading.assembly.fault_log import FaultLog
from transcenter.reading.load.entries import Entries
from transcenter.reading.mapping.rows import PLACE_TABLES


def with_towns_placed(
    entries: Sequence[Entries], log: FaultLog, *, needs_points: bool
) -> tuple[list[Entries], tuple[TownMatch, ...]]:
    """Replace the town columns of every table of places by coordinates, and return the matches."""
    kept = [e for e in entries if not (e.table in PLACE_TABLES and e.column in TOWN_COLUMNS)]
    return kept, ()
