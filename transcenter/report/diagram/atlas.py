"""The land, large lakes, and borders of countries and US states, read on first use.

The file is xz over 32-bit integers, stored byte plane by byte plane with the sign in the lowest
bit: the number of lines, each line's kind, each line's length, then the steps from each point's
latitude to the next one's, and the same for longitude. `tools/build_atlas.py` writes it.
"""

import functools
import lzma
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from transcenter._util.arrays import FloatArray, IntArray

FILE = Path(__file__).parent / "natural_earth" / "atlas.xz"
LAND, LAKE, BORDER, STATE_BORDER = range(4)
# The grid of world-atlas, in degrees of latitude and longitude.
GRID_ORIGIN = (-85.22193775799991, -180.0)
GRID_STEP = (0.0016885772698826986, 0.0036000360003600037)


@dataclass(frozen=True, eq=False)
class Atlas:
    """Lines of latitude and longitude. Across the date line, longitude runs on past 180."""

    kinds: IntArray
    lines: list[FloatArray]
    # The corners of each line's bounding box.
    lower: FloatArray
    upper: FloatArray

    def within(
        self, kind: int, lower: FloatArray, upper: FloatArray, least_size: float
    ) -> Iterator[FloatArray]:
        """The lines that reach into these bounds, once for each turn of the globe that does."""
        wanted = (self.kinds == kind) & ((self.upper - self.lower).max(axis=1) >= least_size)
        for turns in range(-2, 3):
            shift = np.array([0, 360 * turns])
            meets = ((self.lower + shift <= upper) & (self.upper + shift >= lower)).all(axis=1)
            for i in np.flatnonzero(wanted & meets):
                yield self.lines[i] + shift


@functools.cache
def load_atlas() -> Atlas:
    planes = np.frombuffer(lzma.decompress(FILE.read_bytes()), np.uint8).reshape(4, -1)
    folded = planes.T.copy().view("<u4").ravel().astype(np.int64)
    numbers = (folded >> 1) ^ -(folded & 1)
    kinds, lengths, steps = np.split(numbers[1:], [numbers[0], 2 * numbers[0]])
    points = steps.reshape(2, -1).cumsum(axis=1).T * GRID_STEP + GRID_ORIGIN
    starts = lengths.cumsum() - lengths
    return Atlas(
        kinds,
        np.split(points, starts[1:]),
        np.minimum.reduceat(points, starts),
        np.maximum.reduceat(points, starts),
    )
