"""The towns that were looked up, for the user to check."""

from collections.abc import Sequence

from transcenter._util.words import count
from transcenter.model.towns import TownMatch
from transcenter.report.tables.table import Format, Table, json_rows, table_of

_MOST_RIVALS = 3
_JSON_KEYS = ("place", "role", "typed", "found", "doubt", "latitude", "longitude")


def towns_table(matches: Sequence[TownMatch]) -> Table | None:
    """Return a row for each match, the doubtful ones first. None if nothing was looked up."""
    if not matches:
        return None
    rows = sorted(matches, key=lambda match: match.urgency)
    doubts = [match.doubt for match in rows]
    rivals = [_rivals(match.rivals) for match in rows]
    return table_of(
        ("Place", Format.TEXT, [match.place for match in rows]),
        ("Role", Format.TEXT, [match.role for match in rows]),
        ("Typed", Format.TEXT, [match.typed for match in rows]),
        ("Found", Format.TEXT, [match.found for match in rows]),
        ("Share of demand", Format.SHARE, [match.share_of_demand or None for match in rows]),
        ("Population", Format.COUNT, [match.population or None for match in rows]),
        ("Latitude", Format.GENERAL, [match.latitude for match in rows]),
        ("Longitude", Format.GENERAL, [match.longitude for match in rows]),
        ("Doubt", Format.TEXT, doubts),
        ("Other towns that fit", Format.TEXT, rivals),
        title="Towns",
    )


def _rivals(rivals: Sequence[str]) -> str:
    more = len(rivals) - _MOST_RIVALS
    return "; ".join([*rivals[:_MOST_RIVALS], *([f"{more:,} more"] if more > 0 else [])])


def towns_summary(matches: Sequence[TownMatch]) -> str:
    doubtful = sum(bool(match.doubt) for match in matches)
    verb = "is" if doubtful <= 1 else "are"
    return f"Of {count(len(matches), 'place')} found by town, {doubtful or 'none'} {verb} in doubt."


def towns_json(matches: Sequence[TownMatch]) -> dict[str, object]:
    """Return the key "towns" of a JSON answer, or nothing if no town was looked up."""
    table = towns_table(matches)
    return {"towns": json_rows(table, *_JSON_KEYS)} if table else {}
