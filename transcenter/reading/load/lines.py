"""The entries of a table whose lines have no names, such as History, joined by position.

Values meet where their cells stand in the same row of a sheet and their keys agree. A column of
values meets a row of them as the sides of a matrix do. Each sheet gives lines of its own. A typed
value, a single cell, and a sheet that lacks the table's required column only add figures to the
lines that have the same names.
"""

import itertools
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from functools import reduce

import numpy as np

from transcenter._util.arrays import BoolArray, FloatArray, IntArray, combined_codes
from transcenter._util.words import listing
from transcenter.errors import Fault
from transcenter.model.columns import Schema
from transcenter.reading.assembly.draft import Labels, Locate, Records
from transcenter.reading.assembly.fault_log import FaultLog
from transcenter.reading.load.entries import AXES, Entries
from transcenter.reading.load.keys import key_codes, matches
from transcenter.reading.load.records import as_columns
from transcenter.reading.mapping.rows import ADD, KEYS

# The pick of a line that has nothing in a column. Every pool ends with a blank, which it picks.
NOTHING = -1
# For each column, the position in that column's pool of each line's entry.
_Picks = dict[str, IntArray]


@dataclass(frozen=True, eq=False)
class Lines(Records):
    """The lines of one table. A figure in a unit of Products has a key such as "cost@lb"."""

    # By column: each line's position among that column's entries, end to end, or NOTHING. Lines
    # that took their value from one cell share a position.
    picks: _Picks


def lines_of(parts: Sequence[Entries], log: FaultLog) -> Lines | None:
    """Join the entries of one table. Return None if they give no line."""
    if not parts:
        return None
    joiner = _Joiner(parts[0].table, as_columns(parts), log)
    picks = joiner.lines()
    return joiner.filled_in(picks) if picks else None


class _Joiner:
    """Keeps the entries of each column in one pool, so that lines are only positions in pools."""

    def __init__(self, table: Schema, parts: Sequence[Entries], log: FaultLog) -> None:
        self.table, self.parts, self.log = table, parts, log
        self.picks: dict[Entries, _Picks] = {part: {} for part in parts}
        self.texts: dict[str, Labels] = {}
        self.figures: dict[str, FloatArray] = {}
        self.cells: dict[str, Locate] = {}
        self._codes: dict[str, IntArray] = {}
        for key in dict.fromkeys(key for part in parts for key in _columns_of(part)):
            self._pool(key, [part for part in parts if key in _columns_of(part)])

    def _pool(self, key: str, parts: Sequence[Entries]) -> None:
        starts = itertools.accumulate((len(part.values) for part in parts), initial=0)
        for part, start in zip(parts, starts, strict=False):
            self.picks[part][key] = np.arange(start, start + len(part.values))
        if key in AXES:
            self._codes[key] = np.concatenate([*(part.positions[key] + 1 for part in parts), [0]])
        elif key in parts[0].keys:
            self.texts[key] = Labels.chained([part.keys[key] for part in parts])
            self.cells[key] = self.texts[key].locate
        else:
            self.figures[key] = np.concatenate([*(part.values for part in parts), [np.nan]])
            cells = [Labels([""] * len(part.values), part.locate) for part in parts]
            self.cells[key] = Labels.chained(cells).locate

    def codes(self, key: str) -> IntArray:
        """Return a number for each entry of a pool of names or positions, by which to compare."""
        if key not in self._codes:
            labels = self.texts[key]
            (codes,) = key_codes([({key: labels}, len(labels.names))], [key])
            self._codes[key] = np.append(codes, 0)
        return self._codes[key]

    def lines(self) -> _Picks:
        sheets: dict[str, list[Entries]] = {}
        for part in self.parts:
            if part.positions:
                sheets.setdefault(part.sheet, []).append(part)
        blocks = [self._met(parts) for parts in sheets.values() if self._give_lines(parts)]
        constants = [part for part in self.parts if not part.positions]
        # A typed figure that is for none of these lines makes a line of its own.
        loose = [part for part in constants if not any(self._is_for(part, b) for b in blocks)]
        if loose and self._give_lines(loose):
            blocks.append(self._met(loose))
        for parts in sheets.values():
            if blocks and not self._give_lines(parts):
                self._look_up(parts, blocks)
        # The figure for some lines goes before the one for all.
        for part in sorted(constants, key=lambda part: (not part.only_lists, -len(part.keys))):
            for block in blocks:
                if self._is_for(part, block):
                    self._fill(block, self.picks[part], self._keys_of(part))
        return _stacked(blocks)

    def _give_lines(self, parts: Iterable[Entries]) -> bool:
        has_required = any(part.column.required for part in parts)
        return has_required or not any(column.required for column in self.table.columns)

    def _keys_of(self, part: Entries) -> list[str]:
        """Return the keys that say which lines the part's values are for."""
        return [key for key in part.keys if key in KEYS and key != part.column.key]

    def _is_for(self, constant: Entries, block: _Picks) -> bool:
        """Return whether a typed value is for some line of the block, by its keys."""
        keys = self._keys_of(constant)
        own, theirs = self._compared([self.picks[constant], block], keys)
        return bool(np.isin(own, theirs).any())

    def _compared(self, tables: Sequence[_Picks], keys: Collection[str]) -> list[IntArray]:
        """Number the lines of some tables, so that those that agree in `keys` get one number."""
        stacked = _stacked(tables, keys)
        sizes = list(map(_size, tables))
        codes = combined_codes((self.codes(key)[stacked[key]] for key in stacked), sum(sizes))
        return np.split(codes, np.cumsum(sizes)[:-1])

    def _met(self, parts: Sequence[Entries]) -> _Picks:
        """Return the lines of one sheet, in the order of its rows."""
        keys = dict.fromkeys(part.column.key for part in parts)
        columns = [self._column([p for p in parts if p.column.key == key]) for key in keys]
        lines = reduce(self._outer_join, sorted(columns, key=len, reverse=True))
        axes = [self.codes(axis)[lines[axis]] for axis in reversed(AXES) if axis in lines]
        return _taken(lines, np.lexsort(axes)) if axes else lines

    def _column(self, parts: Sequence[Entries]) -> _Picks:
        """Return the entries of one column, with one for each line."""
        key, picks = parts[0].column.key, _stacked([self.picks[part] for part in parts])
        if len(parts) == 1:
            return picks
        (lines,) = self._compared([picks], picks.keys() - {key})
        _, first, which = np.unique(lines, return_index=True, return_inverse=True)
        if key in self.figures and all(part.repeats == ADD for part in parts):
            parts_of_sums = np.nan_to_num(self.figures[key][picks[key]])
            self.figures[key][picks[key][first]] = np.bincount(which, parts_of_sums)
        else:
            advice = "To add the two up, put add under Repeats of both rows."
            self._refuse_differences(key, picks[key], first[which], advice)
        return _taken(picks, first)

    def _refuse_differences(self, key: str, picks: IntArray, first: IntArray, advice: str) -> None:
        """Each entry must equal the `first` one that is for the same line."""
        values = self.figures[key][picks] if key in self.figures else self.codes(key)[picks]
        differs = (values != values[first]) & ~np.isnan(values) & (picks != NOTHING)
        differs &= picks[first] != NOTHING

        def fault(i: int) -> Fault:
            other = self.cells[key]("", int(picks[first[i]])).cell
            message = f"{other} gives another {self.table[key].label} for the same line. {advice}"
            return self.cells[key](message, int(picks[i]))

        self.log.refuse_where(differs, fault)

    def _outer_join(self, left: _Picks, right: _Picks) -> _Picks:
        own, theirs = self._compared([left, right], [key for key in left if key in right])
        if np.array_equal(own, theirs) and (np.diff(own) > 0).all():
            # The columns of one table mostly fill the very same rows.
            return right | left
        in_left, in_right = matches(own, theirs)
        both = _taken(right, in_right) | _taken(left, in_left)
        return _stacked([both, _without(left, in_left), _without(right, in_right)])

    def _look_up(self, parts: Sequence[Entries], blocks: Sequence[_Picks]) -> None:
        """Add a further sheet, such as the heads of the orders, by a column that both have."""
        other = self._met(parts)
        for block in blocks:
            shared = [key for key in other if key in block and key in self.texts]
            if not shared:
                message = (
                    f"The rows for '{parts[0].sheet}' must share a column of names with the other "
                    f"rows of {self.table.label}, such as Order or To, so that they can meet."
                )
                self.log.faults.append(parts[0].row.fault(message))
                return
            (names,) = self._compared([other], shared)
            _, first, which = np.unique(names, return_index=True, return_inverse=True)
            advice = f"Both rows have the same {listing([self.table[k].label for k in shared])}."
            for key in other.keys() - {*AXES, *shared}:
                self._refuse_differences(key, other[key], first[which], advice)
            self._fill(block, _taken(other, first), shared)

    def _fill(self, block: _Picks, other: _Picks, keys: Collection[str]) -> None:
        """Give the block's lines what they lack, from the line of `other` with the same `keys`."""
        lines, sources = matches(*self._compared([block, other], keys))
        for key in other:
            if key not in keys and key not in AXES:
                picks = block.setdefault(key, np.full(_size(block), NOTHING))
                picks[lines] = np.where(picks[lines] == NOTHING, other[key][sources], picks[lines])

    def filled_in(self, picks: _Picks) -> Lines:
        picks = {key: own for key, own in picks.items() if key not in AXES}
        texts = {
            key: np.array([*self.texts[key].names, ""], dtype=object)[picks[key]].tolist()
            for key in picks
            if key in self.texts
        }
        figures = {key: self.figures[key][picks[key]] for key in picks if key in self.figures}
        cells = {key: _locator(key, picks, self.cells) for key in picks}
        return Lines(self.table, texts, figures, cells, picks)


def _columns_of(part: Entries) -> list[str]:
    return [*part.keys, part.column.key, *part.positions]


def _size(picks: _Picks) -> int:
    return len(next(iter(picks.values())))


def _taken(picks: _Picks, lines: IntArray | BoolArray) -> _Picks:
    return {key: own[lines] for key, own in picks.items()}


def _without(picks: _Picks, lines: IntArray) -> _Picks:
    is_kept = np.ones(_size(picks), dtype=bool)
    is_kept[lines] = False
    return _taken(picks, is_kept)


def _stacked(tables: Sequence[_Picks], keys: Iterable[str] | None = None) -> _Picks:
    """Return the lines of some tables end to end, in all their columns or only in `keys`."""
    if keys is None and len(tables) == 1:
        return dict(tables[0])
    if keys is None:
        keys = dict.fromkeys(key for table in tables for key in table)
    return {
        key: np.concatenate([t[key] if key in t else np.full(_size(t), NOTHING) for t in tables])
        for key in keys
    }


def _locator(key: str, picks: _Picks, cells: dict[str, Locate]) -> Locate:
    """A line with no cell in this column is located by another of its cells."""

    def locate(message: str, line: int) -> Fault:
        given = next(own for own in (key, *picks) if picks[own][line] != NOTHING)
        return cells[given](message, int(picks[given][line]))

    return locate
