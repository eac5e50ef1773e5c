"""The keys of a row of the Mapping as names, and names as numbers that can be compared."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
from numpy.typing import NDArray

from transcenter._util.arrays import BoolArray, IntArray, combined_codes, factorize
from transcenter.errors import Fault
from transcenter.model.columns import ColumnSpec
from transcenter.model.names import key_of
from transcenter.reading import grid as kind
from transcenter.reading.assembly.draft import Labels
from transcenter.reading.assembly.fault_log import FaultLog
from transcenter.reading.load.references import Located
from transcenter.reading.mapping.rows import MappingRow
from transcenter.reading.text import NULL


@dataclass(frozen=True, eq=False)
class KeyCells:
    """The cells under one key of a row, such as Name. A key may be joined from several parts."""

    row: MappingRow
    column: ColumnSpec
    parts: Sequence[Located]

    @property
    def shape(self) -> tuple[int, ...]:
        return np.broadcast_shapes(*(part.shape for part in self.parts))

    @cached_property
    def _texts(self) -> list[NDArray[np.object_]]:
        """Each part's texts as they stand."""
        found = []
        for part in self.parts:
            texts = part.window.text_array
            if not self.column.required:
                for null in filter(NULL.fullmatch, set(texts.ravel().tolist())):
                    texts = np.where(texts == null, "", texts)
            found.append(part.oriented(texts))
        return found

    @cached_property
    def is_blank(self) -> BoolArray:
        """Where every part is an empty cell."""
        blanks = np.broadcast_arrays(*(texts == "" for texts in self._texts))
        return np.asarray(np.logical_and.reduce(blanks))

    @property
    def is_repeated(self) -> BoolArray:
        """Where some part is an empty cell that repeats the name before it."""
        repeated = np.zeros(self.shape, dtype=bool)
        for part, texts in zip(self.parts, self._texts, strict=True):
            if not part.term.keeps_blanks:
                repeated |= (texts == "") & (_filled_down(texts) != "")
        return repeated

    @cached_property
    def _names(self) -> NDArray[np.object_]:
        parts = [
            texts if part.term.keeps_blanks else _filled_down(texts)
            for part, texts in zip(self.parts, self._texts, strict=True)
        ]
        if len(parts) == 1:
            return parts[0]
        flat = [texts.ravel().tolist() for texts in np.broadcast_arrays(*parts)]
        names = [", ".join(filter(None, texts)) for texts in zip(*flat, strict=True)]
        return np.array(names, dtype=object).reshape(self.shape)

    def labels(self, kept: BoolArray, log: FaultLog) -> Labels:
        """Return the name for each true cell of `kept`, whose shape this key broadcasts to."""
        names = np.broadcast_to(self._names, kept.shape)[kept]
        positions = [np.broadcast_to(part.positions, kept.shape)[kept] for part in self.parts]
        for part, own in zip(self.parts, positions, strict=True):
            is_wrong = part.window.kinds.ravel()[own] == kind.ERROR
            if self.column.required and part is self.parts[0]:
                is_wrong |= names == ""
            log.refuse_each(np.unique(own[is_wrong]), partial(self._no_name, part))
        row, first, cells = self.row, self.parts[0].window, positions[0]

        def locate(message: str, i: int) -> Fault:
            return row.cite(first.locate(message, int(cells[i])))

        return Labels(names.tolist(), locate)

    def _no_name(self, part: Located, i: int) -> Fault:
        return part.window.grid.not_a_number(*part.window.position(int(i)), self.column.label)


def _filled_down(texts: NDArray[np.object_]) -> NDArray[np.object_]:
    """Let each blank repeat the name above it, or in a single row the name before it."""
    is_blank = texts == ""
    if not is_blank.any():
        return texts
    axis = 1 if len(texts) == 1 else 0
    own = np.indices(texts.shape)[axis]
    nearest = np.maximum.accumulate(np.where(is_blank, 0, own), axis=axis)
    return np.take_along_axis(texts, nearest, axis=axis)


def key_codes(
    tables: Sequence[tuple[Mapping[str, Labels], int]], fields: Iterable[str]
) -> list[IntArray]:
    """Number the rows of several tables, so that rows with equal keys get equal numbers.

    Each table is given as its keys and its length. A key that a table lacks counts as blank.
    """
    sizes = [size for _, size in tables]

    def codes_under(field: str) -> IntArray:
        numbers = {"": 0}
        own: list[IntArray] = []
        for i, (keys, size) in enumerate(tables):
            labels, earlier = keys.get(field), tables[i - 1][0].get(field)
            # The columns of one table mostly have the very same names.
            is_same = i > 0 and labels and earlier and labels.names == earlier.names
            own.append(own[-1] if is_same else _numbered(labels, size, numbers))
        return np.concatenate(own)

    codes = combined_codes(map(codes_under, fields), sum(sizes))
    return np.split(codes, np.cumsum(sizes)[:-1])


def _numbered(labels: Labels | None, size: int, numbers: dict[str, int]) -> IntArray:
    if labels is None:
        return np.zeros(size, dtype=np.int64)
    distinct, which = factorize(labels.names)
    own = [numbers.setdefault(key_of(name), len(numbers)) for name in distinct]
    return np.array(own, dtype=np.int64)[which]


def matches(left: IntArray, right: IntArray) -> tuple[IntArray, IntArray]:
    """Return the positions in `left` and in `right` of every pair of equal numbers.

    >>> [found.tolist() for found in matches(np.array([5, 7]), np.array([7, 6, 7]))]
    [[1, 1], [0, 2]]
    """
    order = np.argsort(right, kind="stable")
    starts = np.searchsorted(right[order], left, side="left")
    counts = np.searchsorted(right[order], left, side="right") - starts
    in_left = np.repeat(np.arange(len(left)), counts)
    offsets = np.arange(len(in_left)) - np.repeat(np.cumsum(counts) - counts, counts)
    return in_left, order[starts[in_left] + offsets]


def firsts(codes: IntArray) -> IntArray:
    """Return the position at which each distinct number first appears, in ascending order."""
    return np.sort(np.unique(codes, return_index=True)[1])
