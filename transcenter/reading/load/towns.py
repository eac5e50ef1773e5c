"""The columns City, State, Country and Postcode to a Latitude and a Longitude."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from transcenter._util.words import count
from transcenter.model.columns import Schema
from transcenter.model.names import key_of
from transcenter.model.rates import RATES
from transcenter.model.schema import CONSUMERS
from transcenter.model.settings import Settings
from transcenter.model.towns import TOWN_COLUMNS, TownMatch
from transcenter.reading.assembly.fault_log import FaultLog
from transcenter.reading.load.addresses import AddressedPlace, addressed_places
from transcenter.reading.load.entries import Entries
from transcenter.reading.load.point_needs import (
    AXES,
    listed_places,
    tables_to_place,
    typed_points,
)
from transcenter.reading.mapping.rows import KEYS, ONCE, PLACE_TABLES
from transcenter.reading.measure import Measure
from transcenter.towns.addresses import PostalAddress
from transcenter.towns.gazetteer import Town
from transcenter.towns.placing import Placed, place_all, why_not_found

# The fault explains this many of the towns that were not found. Warnings name the others.
_MOST_EXPLAINED = 5


def with_towns_placed(
    entries: Sequence[Entries],
    log: FaultLog,
    *,
    needs_points: bool,
    places_only: bool,
    settings: Settings,
) -> tuple[list[Entries], tuple[TownMatch, ...]]:
    """Replace the town columns of every table of places by coordinates, and return the matches.

    `needs_points` says that costs or sites are to come from distances. Even then, a leg that has
    costs or distances of its own needs no coordinates.
    """
    towns = [e for e in entries if e.table in PLACE_TABLES and e.column in TOWN_COLUMNS]
    rest = [each for each in entries if each not in towns]
    limits = settings.max_average_distance, settings.service_share
    limits_distance = any(limit is not None for limit in limits)
    if not (towns and (needs_points or limits_distance)):
        return rest, ()
    # Rates price the lanes that have no cost, even on a leg where others have one.
    needs_distances = limits_distance or any(each.table is RATES for each in rest)
    tables = tables_to_place(rest, places_only=places_only, needs_distances=needs_distances)
    typed = {table: typed_points(rest, table) for table in PLACE_TABLES}
    places = []
    for table in tables:
        unplaced = listed_places(rest, table) - typed[table].keys()
        places += addressed_places([e for e in towns if e.table is table], unplaced, log)
    if not places:
        return rest, ()

    points = [point for own in typed.values() for point in own.values() if np.isfinite(point).all()]
    placed = place_all((place.address for place in places), points)
    shares = _shares_of_demand(rest)
    if any(place.address not in placed for place in places):
        _refuse([place for place in places if place.address not in placed], shares, log)
        return rest, ()
    for table in tables:
        own = {key_of(p.name): placed[p.address].town.point for p in places if p.table is table}
        rest = _with_points(rest, table, own)
    matches = tuple(_match(place, placed[place.address], shares) for place in places)
    _warn_of_doubts(places, matches, log)
    return rest, matches


def _shares_of_demand(entries: Sequence[Entries]) -> dict[str, float]:
    """Return each consumer's share, by the key of its name."""
    demands: dict[str, float] = {}
    for each in entries:
        if each.column is CONSUMERS["demand"] and "name" in each.keys:
            values = np.nan_to_num(each.values, posinf=0).tolist()
            for key, demand in zip(map(key_of, each.keys["name"].names), values, strict=True):
                demands[key] = demands.get(key, 0.0) + demand
    total = sum(demands.values())
    return {key: demand / total for key, demand in demands.items()} if total > 0 else {}


def _share_of(place: AddressedPlace, shares: dict[str, float]) -> float:
    return shares.get(key_of(place.name), 0.0) if place.table is CONSUMERS else 0.0


def _with_share(share: float) -> str:
    """
    >>> _with_share(0.042), _with_share(0.00001), _with_share(0)
    (', with 4.2% of the demand', ', with under 0.1% of the demand', '')
    """
    percent = f"{share:.1%}" if share >= 0.001 else "under 0.1%"
    return f", with {percent} of the demand" if share > 0 else ""


def _refuse(lost: list[AddressedPlace], shares: dict[str, float], log: FaultLog) -> None:
    """Log one fault for all towns that were not found: sites first, then the most demand."""
    share = sum(_share_of(place, shares) for place in lost)
    lost = sorted(lost, key=lambda place: (place.table is CONSUMERS, -_share_of(place, shares)))
    first_places: dict[PostalAddress, AddressedPlace] = {}
    for place in lost:
        first_places.setdefault(place.address, place)
    distinct = list(first_places.values())
    explained, others = distinct[:_MOST_EXPLAINED], distinct[_MOST_EXPLAINED:]
    sheet = distinct[0].fault("").sheet

    def described(place: AddressedPlace) -> str:
        cell, why = place.fault(""), why_not_found(place.address)
        where = cell.cell if cell.sheet == sheet else f"{cell.cell} of {cell.sheet}".strip()
        return f"'{place.address}'{f' in {where}' if where else ''}{f' ({why})' if why else ''}"

    more = f"; and {len(others):,} more, which check lists" if others else ""
    verb = "was" if len(distinct) == 1 else "were"
    message = (
        f"{count(len(distinct), 'town')} {verb} not found{_with_share(share)}: "
        f"{'; '.join(map(described, explained))}{more}. Correct the spelling, name a larger town "
        "nearby, or type the Latitude and Longitude."
    )
    log.faults.append(distinct[0].fault(message))
    log.warnings += [place.fault(f"'{place.address}' was not found.") for place in others]


def _with_points(
    entries: list[Entries], table: Schema, points: dict[str, tuple[float, float]]
) -> list[Entries]:
    """Put each point on the first row that its place has, in place of any blanks."""
    kept, added, waiting = [], [], dict(points)
    for each in entries:
        if each.table is not table or "name" not in each.keys:
            kept.append(each)
            continue
        keys = list(map(key_of, each.keys["name"].names))
        rows = {i: waiting.pop(key) for i, key in enumerate(keys) if key in waiting}
        if rows:
            added += _coordinates(each.only(np.array(list(rows))), list(rows.values()))
        if each.column.key in AXES:
            each = each.only(np.flatnonzero([key not in points for key in keys]))
        if each.values.size:
            kept.append(each)
    return [*kept, *added]


def _coordinates(rows: Entries, points: list[tuple[float, float]]) -> list[Entries]:
    """Return a Latitude and a Longitude for each of these rows."""
    keys = {key: labels for key, labels in rows.keys.items() if key in KEYS}
    columns = []
    for axis, values in zip(AXES, np.array(points).T, strict=True):
        column = rows.table[axis]
        row = replace(rows.row, column=column.label, times="", repeats=ONCE)
        columns.append(Entries(row, rows.table, column, Measure(), keys, values, rows.locate))
    return columns


def _match(place: AddressedPlace, placed: Placed, shares: dict[str, float]) -> TownMatch:
    town = placed.town
    return TownMatch(
        place.name,
        *town.point,
        role=place.table.noun,
        typed=str(place.address),
        found=str(town),
        population=town.population,
        doubt=placed.doubt,
        rivals=tuple(_rival_text(rival, town) for rival in placed.rivals),
        share_of_demand=_share_of(place, shares),
    )


def _rival_text(rival: Town, taken: Town) -> str:
    """Two towns may have the same name and state, so size and distance tell them apart."""
    size = f"{rival.population:,} people, " if rival.population else ""
    return f"{rival} ({size}{rival.km_to(taken.point):,.0f} km away)"


def _warn_of_doubts(
    places: Sequence[AddressedPlace], matches: Sequence[TownMatch], log: FaultLog
) -> None:
    doubtful = [i for i, match in enumerate(matches) if match.doubt]
    if not doubtful:
        return
    first = min(doubtful, key=lambda i: matches[i].urgency)
    share = sum(matches[i].share_of_demand for i in doubtful)
    subject = "town is" if len(doubtful) == 1 else "towns are"
    message = (
        f"{len(doubtful):,} {subject} in doubt{_with_share(share)}. The sheet Towns says why, "
        f"starting with '{matches[first].typed}', which was found as {matches[first].found}."
    )
    log.warnings.append(places[first].fault(message))
