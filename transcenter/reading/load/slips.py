"""Rows of a user's Mapping that can be obeyed, but that would hide a slip in the data.

The guessers look for the same things before they propose a row, so only a user's rows are checked.
"""

import math
from collections.abc import Sequence

import numpy as np

from transcenter._util.arrays import FloatArray
from transcenter._util.words import count, listing, number
from transcenter.model.names import key_of
from transcenter.model.schema import CENTERS, LANES
from transcenter.reading.assembly.draft import Labels
from transcenter.reading.assembly.fault_log import FaultLog
from transcenter.reading.assembly.roster import unqualified
from transcenter.reading.assembly.totals import is_total
from transcenter.reading.load.entries import ENDS, Entries
from transcenter.reading.load.keys import firsts, key_codes
from transcenter.reading.load.rows import times_of
from transcenter.reading.mapping.rows import ADD, DISTANCES, KEYS, LINE_TABLES


def check_rows(entries: Sequence[Entries], no_lane_from: float | None, log: FaultLog) -> None:
    """Look at each row as it was read, before it meets the others."""
    for each in entries:
        if each.row.address is None or each.only_lists or each.table in LINE_TABLES:
            continue
        if each.column.unit == "quantity":
            _check_totals(each, log)
        elif each.repeats == ADD:
            _warn_of_added_rates(each, log)
        if no_lane_from is not None and each.column is LANES["cost"]:
            _warn_of_scaled_barrier(each, no_lane_from, log)


def _check_totals(entries: Entries, log: FaultLog) -> None:
    """Refuse a last Total that adds up the supplies or demands. Mention any other total."""
    amounts = np.nan_to_num(entries.values, posinf=0)
    for key, labels in entries.keys.items():
        totals = set(filter(is_total, set(labels.names)))
        if not totals or key == "period":
            continue
        is_called_total = np.array([name in totals for name in labels.names])
        first = int(is_called_total.argmax())
        message = f"'{labels.names[first]}' was read as one more {KEYS[key]}"
        cure = "Leave it out of the range, or with a test under Only."
        is_margin = entries.column.required and is_called_total[-1]
        is_margin &= key == "name" or _is_heading(labels, first)
        if is_margin and _is_sum(amounts[is_called_total].sum(), amounts[~is_called_total]):
            log.faults.append(labels.locate(f"{message}, but it adds up the others. {cure}", first))
        else:
            log.warnings.append(labels.locate(f"{message}. Is it a sum? {cure}", first))
        return
    if np.count_nonzero(amounts) > 3 and _is_sum(amounts[-1], amounts[:-1]):
        message = "This is the sum of the values before it, but was read as one more of them."
        log.warnings.append(entries.locate(message, len(amounts) - 1))


def _is_heading(labels: Labels, first: int) -> bool:
    """Return whether one cell names both the `first` value and the last, as a header does."""
    last = len(labels.names) - 1
    return first < last and labels.locate("", first) == labels.locate("", last)


def _is_sum(total: float, parts: FloatArray) -> bool:
    return int(np.count_nonzero(parts)) > 1 and math.isclose(total, parts.sum())


def _warn_of_added_rates(entries: Entries, log: FaultLog) -> None:
    """Add is needed to build a cost from parts, and would also sum a lane that is listed twice."""
    (codes,) = key_codes([entries.sized_keys], entries.keys)
    is_repeat = np.ones(len(codes), dtype=bool)
    is_repeat[firsts(codes)] = False
    if is_repeat.any():
        message = (
            f"This {entries.column.label} was added to an earlier one with the same keys "
            f"({count(int(is_repeat.sum()), 'value')} in all). If they are parts of one figure, "
            "give each part its own row."
        )
        log.warnings.append(entries.locate(message, int(is_repeat.argmax())))


def _warn_of_scaled_barrier(costs: Entries, no_lane_from: float, log: FaultLog) -> None:
    values = costs.values.ravel()
    slips_under = (values / times_of(costs.row) >= no_lane_from) & (values < no_lane_from)
    if slips_under.any():
        message = (
            "This lane is open, as No lane from is compared with its cost after Times. To close "
            f"it, put < {number(no_lane_from)} under Only."
        )
        log.warnings.append(costs.locate(message, int(slips_under.argmax())))


def warn_of_centers_without_lanes(entries: Sequence[Entries], log: FaultLog) -> None:
    """A misspelt name under Centers makes a new center, and the real one loses its figure."""
    lanes = [each for each in entries if each.table in (LANES, DISTANCES)]
    ends = set[str]().union(*(each.keys[end].keys for each in lanes for end in ENDS))
    ends |= {key_of(unqualified(name)[0]) for name in ends}
    for each in entries:
        if each.table is not CENTERS or each.row.address is None:
            continue
        labels = each.keys["name"]
        names = dict.fromkeys(labels.names)
        if idle := [name for name in names if key_of(unqualified(name)[0]) not in ends]:
            shown = listing([f"'{name}'" for name in idle], 3)
            message = f"No lane names {shown}, so this row has no effect there."
            log.warnings.append(labels.locate(message, labels.names.index(idle[0])))
