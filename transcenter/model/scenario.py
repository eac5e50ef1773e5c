"""Changes to try. Names are as typed, and matched to the network when a change is applied."""

from dataclasses import dataclass

import numpy as np

from transcenter._util.arrays import FloatArray
from transcenter._util.words import number, words_of

RECOMMENDED, TODAY = "recommended", "today"
# What each word means in a row that holds the sites. Those under "" only fill the phrase.
_SITE_WORDS = {
    word: meaning
    for meaning, words in {
        "sites": "sites site locations design network footprint hold keep fix freeze",
        "suppliers": "suppliers plants",
        "centers": "centers warehouses",
        RECOMMENDED: "recommended recommendation base best optimal planned",
        TODAY: "today todays current existing",
        "": "the all as of s use open",
    }.items()
    for word in words.split()
}


def site_words(text: str) -> set[str] | None:
    """Return what the words of a phrase about sites mean, or None if it has any other word.

    >>> sorted(site_words("Keep today's warehouses")), site_words("keep York")
    (['centers', 'sites', 'today'], None)
    """
    words = words_of(text).split()
    if not all(word in _SITE_WORDS for word in words):
        return None
    return {_SITE_WORDS[word] for word in words} - {""}


def holds_sites(what: str) -> bool:
    """Return whether this What holds the sites. "open centers" is a change of its own."""
    meanings = site_words(what) or set()
    is_opening = "open" in words_of(what).split() and meanings <= {"suppliers", "centers"}
    return bool(meanings) and not is_opening


@dataclass(frozen=True)
class Change:
    """One row of the Scenarios table. It has a new `value`, a `percent` change, or neither.

    A row that only names a scenario and its probability has no `what`, and changes nothing.
    In a row that holds the sites, a word under Value is a part of `where`.
    """

    scenario: str
    what: str
    where: str = ""
    value: float | None = None
    # 20 is +20%.
    percent: float | None = None
    sheet: str = ""
    cell: str = ""
    where_cell: str = ""
    value_cell: str = ""
    # That of the whole scenario, from 0 to 1, on each of its rows.
    probability: float | None = None

    @property
    def amount_in_words(self) -> str:
        """Such as " +20%" or " = 900", to follow the name of what changes."""
        if self.percent is not None:
            sign = "+" if self.percent >= 0 else ""
            return f" {sign}{number(self.percent)}%"
        return f" = {number(self.value or 0.0).replace('inf', 'no limit')}"

    def edited(self, old: FloatArray, *, is_limit: bool) -> FloatArray:
        """Return the figures that the Value or the Percent makes of the old ones."""
        if self.percent is None:
            return np.full_like(old, self.value)
        # No limit stays no limit, unless all of it is taken away.
        if self.percent == -100 and is_limit:
            return np.zeros_like(old)
        return old * (100 + self.percent) / 100
