"""A row of the Mapping that leaves a key empty holds for everything that the other rows name.

So one Fixed cost can serve every center, and a toll between two towns can be added to the tariff
of each product. An empty Period, or an empty Product on a lane, already means "all" in our tables,
and is spread only where it is one part of a sum.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from transcenter._util.words import listing
from transcenter.model.modelling_tables import RECIPES, RULES
from transcenter.model.schema import CENTERS, LANES
from transcenter.reading.assembly.draft import Labels
from transcenter.reading.assembly.fault_log import FaultLog
from transcenter.reading.load.entries import ENDS, Entries
from transcenter.reading.load.join import stacked_keys
from transcenter.reading.load.keys import firsts, key_codes, matches
from transcenter.reading.mapping.rows import (
    ADD,
    DISTANCES,
    KEYS,
    LINE_TABLES,
    PLACE_TABLES,
    keys_of,
)


def spread(entries: Sequence[Entries], log: FaultLog) -> list[Entries]:
    """Return the entries with the keys filled in that they leave to other rows."""
    completed = [whole for each in entries for whole in _completed(each, entries, log)]
    return [part for each in completed for part in _spread_over_other_parts(each, completed)]


def _lacking(entries: Entries) -> list[str]:
    return [
        key.key for key in keys_of(entries.table) if key.required and key.key not in entries.keys
    ]


def _completed(entries: Entries, others: Sequence[Entries], log: FaultLog) -> list[Entries]:
    tables = (LANES, DISTANCES) if entries.table is LANES else (entries.table,)
    complete = [
        each
        for each in others
        if each.table in tables and each is not entries and not _lacking(each)
    ]
    if _lacking(entries):
        return _over_lacking_keys(entries, complete, log)
    if entries.table in (RECIPES, RULES):
        return _over_scopes(entries, complete)
    if _products(entries):
        targets = [each for each in complete if each.column.required and "product" in each.keys]
        return list(filter(None, _joined(entries, targets, ["product"])))
    is_about_any_vehicle = entries.table is LANES and "vehicle" not in entries.keys
    if is_about_any_vehicle and entries.column is not LANES["cost"] and not entries.only_lists:
        parts = _over_vehicles(entries, [each for each in complete if each.column is LANES["cost"]])
        _warn_of_limit_for_each_vehicle(entries, parts, log)
        return parts
    return [entries]


def _over_scopes(entries: Entries, complete: Sequence[Entries]) -> list[Entries]:
    """A recipe's figure with no Place is for each of its places, and a rule's word for each row."""
    if entries.table is RECIPES:
        scope = ["place"]
    else:
        scope = [key.key for key in keys_of(RULES)] if entries.column.holds == "text" else []
    left_out = [key for key in scope if key not in entries.keys]
    targets = [each for each in complete if each.keys.keys() & set(left_out)]
    if not targets:
        return [entries]
    # A recipe's Takes for one product goes to the places that a row for any other names.
    own = {key: labels for key, labels in entries.keys.items() if key in ("recipe", *scope)}
    targets = [replace(each, keys=_only(each.keys, [*own, *left_out])) for each in targets]
    return list(filter(None, _joined(entries, targets, left_out)))


def _only(keys: Mapping[str, Labels], wanted: Sequence[str]) -> dict[str, Labels]:
    return {key: labels for key, labels in keys.items() if key in wanted}


def _over_lacking_keys(
    entries: Entries, complete: Sequence[Entries], log: FaultLog
) -> list[Entries]:
    """Repeat the entries for every value that the `complete` ones give to their empty keys."""
    lacking = _lacking(entries)
    optional = ["vehicle"] if entries.table is LANES else _products(entries)
    distances = [e for e in complete if e.table is DISTANCES or e.column is LANES["distance"]]
    if entries.measure.per_distance and entries.repeats != ADD and distances:
        # The other lanes have a cost of their own.
        complete = distances
    targets = [_without_closed_lanes(each.unfolded()) for each in complete]
    found, unmatched = _joined(entries, targets, [*lacking, *optional])
    if found and unmatched:
        _warn_of_unmatched(unmatched, log)
    if found is None:
        headings = [KEYS[key] for key in lacking]
        message = f"This row needs a {listing(headings)}, as no other row gives one for it."
        log.faults.append(entries.row.fault(message, headings[0]))
    return [found] if found else []


def _warn_of_unmatched(unmatched: Entries, log: FaultLog) -> None:
    rows = zip(*(labels.names for labels in unmatched.keys.values()), strict=True)
    shown = listing([f"'{', '.join(filter(None, names))}'" for names in dict.fromkeys(rows)], 3)
    message = f"The {unmatched.column.label} of {shown} was not used: no other row has that name."
    log.warnings.append(next(iter(unmatched.keys.values())).locate(message, 0))


def _products(entries: Entries) -> list[str]:
    """A supplier or consumer has a row for each product, and its other figures stand on each."""
    has_rows_by_product = entries.table in PLACE_TABLES and entries.table is not CENTERS
    is_general = "product" not in entries.keys and not entries.column.required
    return ["product"] if has_rows_by_product and is_general else []


def _without_closed_lanes(entries: Entries) -> Entries:
    if entries.column is not LANES["cost"]:
        return entries
    return entries.only(np.flatnonzero(np.isfinite(entries.values)))


def _over_vehicles(entries: Entries, costs: Sequence[Entries]) -> list[Entries]:
    """A figure with no Vehicle is for the lane without one, or else for those of all vehicles."""
    if not any("vehicle" in each.keys for each in costs):
        return [entries]
    priced = [each.unfolded() for each in costs]
    own, *others = key_codes([each.sized_keys for each in (entries, *priced)], (*ENDS, "vehicle"))
    has_plain_lane = np.isin(own, np.concatenate(others))
    if has_plain_lane.all():
        return [entries]
    parts = [*_joined(entries.only(np.flatnonzero(~has_plain_lane)), priced, ["vehicle"])]
    if has_plain_lane.any():
        parts.append(entries.only(np.flatnonzero(has_plain_lane)))
    return list(filter(None, parts))


def _warn_of_limit_for_each_vehicle(
    entries: Entries, parts: Sequence[Entries], log: FaultLog
) -> None:
    is_limit = entries.column in (LANES["minimum"], LANES["maximum"])
    is_multiplied = sum(len(part.values) for part in parts) > len(entries.values)
    if is_limit and is_multiplied and entries.row.address:
        message = (
            f"With no Vehicle, a lane's {entries.column.label} holds for each vehicle on it, and "
            "not for their sum."
        )
        log.warnings.append(entries.row.fault(message, "Vehicle"))


def _spread_over_other_parts(entries: Entries, others: Sequence[Entries]) -> list[Entries]:
    """A part of a sum with fewer keys is added to each entry of the parts that have more."""
    if entries.repeats != ADD or entries.table in LINE_TABLES:
        return [entries]
    parts = [
        each
        for each in others
        if each.column is entries.column and each.table is entries.table and each.repeats == ADD
    ]
    finer = [each for each in parts if each.keys.keys() - entries.keys.keys()]
    if not finer:
        return [entries]
    added = list(dict.fromkeys(k for each in finer for k in each.keys if k not in entries.keys))
    found, unmatched = _joined(entries, finer, added)
    if found is None:
        return [entries]
    if parts[0].row is not entries.row or "vehicle" in added:
        return [found, unmatched] if unmatched else [found]
    # The first part also stands alone, for the products and periods that no other part names.
    names = (np.array(found.keys[key].names, dtype=object) for key in added)
    is_finer = np.logical_or.reduce([own != "" for own in names])
    return [entries, found.only(np.flatnonzero(is_finer))] if is_finer.any() else [entries]


def _joined(
    entries: Entries, targets: Sequence[Entries], added: Sequence[str]
) -> tuple[Entries | None, Entries | None]:
    """Repeat each entry for every value of the `added` keys that the matching targets have.

    Returns those entries, and the ones that match no target. Either may be None.
    """
    if not targets:
        return None, entries
    keys: dict[str, Labels] = stacked_keys(targets)
    size = sum(len(each.values) for each in targets)
    # A row for one period, or for one product on a lane, may refine a row that is for all.
    own_keys = ("period", "product") if entries.table is LANES else ("period",)
    shared = [key for key in entries.keys if key in keys and key not in own_keys]
    added = [key for key in added if key in keys and key not in entries.keys]
    distinct = firsts(key_codes([(keys, size)], [*shared, *added])[0])
    own, theirs = key_codes([entries.sized_keys, (keys, size)], shared)
    taken, matched = matches(own, theirs[distinct])
    left = np.setdiff1d(np.arange(len(own)), taken)
    unmatched = entries.only(left) if len(left) else None
    if not len(taken):
        return None, unmatched
    found = entries.only(taken)
    more = {key: keys[key].only(distinct[matched]) for key in added}
    return replace(found, keys={**found.keys, **more}), unmatched
