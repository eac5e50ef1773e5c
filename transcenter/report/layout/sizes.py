"""How much room text takes in Calibri 11. Estimates, which lean to the wide side."""

import heapq
import math
import unicodedata
from collections.abc import Iterable

LINE_POINTS = 15.0
ROW_PIXELS, COLUMN_PIXELS = 20, 64
# The pixels that print legibly across one sheet of paper.
PORTRAIT, LANDSCAPE = 760, 1500
MOST_POINTS = 409.0


def text_width(text: str) -> float:
    """In the unit of column widths: one digit."""
    return sum(map(_letter_width, text))


def _letter_width(letter: str) -> float:
    if letter in " iljtfrI.,:;'|!()-":
        return 0.65
    if letter in "mwMW%@":
        return 1.7
    if unicodedata.east_asian_width(letter) in "WF":
        return 2.2
    return (1.25 if letter.isupper() else 1.05) * (1 if letter.isascii() else 1.1)


def widest(texts: Iterable[str]) -> float:
    """The width of the widest text, judged among the longest so that a long list is quick."""
    longest = heapq.nlargest(40, set(texts), key=lambda text: (len(text), text))
    return max(map(text_width, longest), default=0.0)


def line_count(text: str, width: float) -> int:
    """The lines that `text` takes when wrapped at `width`."""
    lines = 0
    for paragraph in text.split("\n"):
        used = math.inf
        for word in paragraph.split(" "):
            size = text_width(word)
            if used + size > width:
                whole, used = divmod(size, width)
                lines += 1 + int(whole)
            else:
                used += size
            used += text_width(" ")
    return lines


def row_height(lines: float) -> float:
    return min(lines * LINE_POINTS + 2, MOST_POINTS)


def pixels(widths: Iterable[float]) -> int:
    """The width of these columns on screen."""
    return sum(round(width * 7) + 5 for width in widths)
