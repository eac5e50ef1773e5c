"""How long a time the dates in a column cover."""

import re
from collections.abc import Collection

from transcenter.reading.load.period_names import moment_of

_TIME_OF_DAY = re.compile(r"[ T]\d\d?:\d\d.*")
_COMPACT_DATE = re.compile(r"^((?:19|20)\d\d)(\d\d)(\d\d)$")


def days_spanned(texts: Collection[str]) -> float | None:
    """Return the days from the first date to the last, both included, or None if one is no date.

    Where 01/02/2027 can be read both ways throughout, the shorter time is taken.

    >>> days_spanned(["20260101", "2026-12-31 08:30", ""]), days_spanned(["1/13/2026", "1/2/2026"])
    (365.0, 12.0)
    """
    days = {_COMPACT_DATE.sub(r"\1-\2-\3", _TIME_OF_DAY.sub("", text)) for text in texts} - {""}
    spans = []
    for day_first in (True, False):
        moments = (moment_of(day, day_first=day_first) for day in days)
        ordinals = [moment.position for moment in moments if moment and moment.kind == "date"]
        if ordinals and len(ordinals) == len(days):
            spans.append(max(ordinals) - min(ordinals) + 1.0)
    return min(spans, default=None)
