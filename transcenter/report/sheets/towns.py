"""The page that lists the towns that were looked up."""

from collections.abc import Sequence
from dataclasses import replace

from transcenter.model.towns import TownMatch
from transcenter.report.pages import Block, Note, Page, Tone
from transcenter.report.tables.towns import towns_summary, towns_table

_ADVICE = (
    "To correct one, give its State or Country, or type its Latitude and Longitude, which always "
    "win."
)
_CREDIT = "Towns and ZIP codes are from GeoNames (geonames.org), under the licence CC BY 4.0."


def towns_pages(matches: Sequence[TownMatch]) -> list[Page]:
    """Return the page Towns, or no page if nothing was looked up."""
    table = towns_table(matches)
    if table is None:
        return []
    tone: Tone = "warning" if any(match.doubt for match in matches) else "plain"
    blocks: list[Block] = [
        Note(f"{towns_summary(matches)} {_ADVICE}", tone),
        Note(_CREDIT),
        replace(table, title=""),
    ]
    return [Page("Towns", blocks, question="Where was each town found?")]
