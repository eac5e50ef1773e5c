"""Which tables of places need coordinates that are not typed.

A workbook that can be solved without them is read as if it named no towns.
"""

import itertools
import math
from collections.abc import Sequence

import numpy as np

from transcenter.model.columns import Schema
from transcenter.model.names import key_of
from transcenter.model.schema import CENTERS, CONSUMERS, LANES
from transcenter.reading.assembly.roster import unqualified
from transcenter.reading.load.entries import ENDS, Entries
from transcenter.reading.load.place_names import lists_places
from transcenter.reading.mapping.rows import DISTANCES, PLACE_TABLES

AXES = ("latitude", "longitude")
_Leg = tuple[Schema, Schema]


def tables_to_place(
    entries: Sequence[Entries], *, places_only: bool, needs_distances: bool
) -> list[Schema]:
    """Return the tables whose towns are to be looked up.

    With `needs_distances`, a leg needs them even if it has costs.
    """
    given = {each.column.key for each in entries if not np.isnan(each.values).all()}
    if given >= {"x", "y"} and "latitude" not in given:
        return []
    places = {table: listed_places(entries, table) for table in PLACE_TABLES}
    tiers = [table for table in PLACE_TABLES if places[table]]
    if places_only:
        is_needed = _with_demand(entries) - typed_points(entries, CONSUMERS).keys()
        return tiers if is_needed else []

    legs = list(itertools.pairwise(tiers))
    distances = [e for e in entries if e.table is DISTANCES or e.column is LANES["distance"]]
    costs = [] if needs_distances else [e for e in entries if e.column is LANES["cost"]]
    unmeasured = [leg for leg in legs if not _has_lanes(leg, distances, places)]
    unpriced = [leg for leg in unmeasured if not _has_lanes(leg, costs, places)]
    ends = {table for leg in unpriced for table in leg}
    if not any(places[table] - typed_points(entries, table).keys() for table in ends):
        return []
    # Once some towns are looked up, those of a leg with costs are too, for its distances.
    return [table for table in tiers if any(table in leg for leg in unmeasured)]


def listed_places(entries: Sequence[Entries], table: Schema) -> set[str]:
    """Return the keys of the names of a table's places. Any figure makes a center."""
    own = (each for each in entries if each.table is table and "name" in each.keys)
    listing = (each for each in own if table is CENTERS or lists_places(each))
    return set[str]().union(*(each.keys["name"].keys for each in listing))


def typed_points(entries: Sequence[Entries], table: Schema) -> dict[str, tuple[float, float]]:
    """Return the coordinates by the key of the name. One of the two may be NaN."""
    typed: dict[str, dict[str, float]] = {axis: {} for axis in AXES}
    for each in entries:
        if each.table is table and each.column.key in AXES and "name" in each.keys:
            pairs = zip(each.keys["name"].names, each.values.tolist(), strict=True)
            typed[each.column.key] |= {key_of(n): v for n, v in pairs if not math.isnan(v)}
    north, east = typed.values()
    return {key: (north.get(key, math.nan), east.get(key, math.nan)) for key in north | east}


def _with_demand(entries: Sequence[Entries]) -> set[str]:
    demands = (e for e in entries if e.column is CONSUMERS["demand"] and "name" in e.keys)
    return set[str]().union(
        *(each.keys["name"].only(np.flatnonzero(each.values > 0)).keys for each in demands)
    )


def _has_lanes(leg: _Leg, figures: Sequence[Entries], places: dict[Schema, set[str]]) -> bool:
    """Return whether any of these costs or distances is for a lane of the leg."""
    starts, ends = (places[table] for table in leg)
    for each in figures:
        if not np.isfinite(each.values).any():
            continue
        lanes = each if each.is_matrix else each.only(np.flatnonzero(np.isfinite(each.values)))
        origins, destinations = (_named(lanes, end) for end in ENDS)
        pairs = [(origins, destinations)]
        if each.table is DISTANCES:
            pairs.append((destinations, origins))
        for tails, heads in pairs:
            # With no table of centers, the lanes may name centers of their own.
            arrives = heads is None or bool(heads & ends) or not places[CENTERS]
            if arrives and (tails is None or tails & starts):
                return True
    return False


def _named(lanes: Entries, end: str) -> set[str] | None:
    """Return the keys of the places at one end of the lanes, or None if other rows give them."""
    if end not in lanes.keys:
        return None
    return {key_of(unqualified(name)[0]) for name in set(lanes.keys[end].names)}
