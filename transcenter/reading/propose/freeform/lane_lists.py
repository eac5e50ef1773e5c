"""Finding from/to lists anywhere on a sheet."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from transcenter._util.words import words_of
from transcenter.model import schema
from transcenter.reading.grid import RELATIONS
from transcenter.reading.propose.findings import NOT_USED, Findings
from transcenter.reading.propose.freeform.scan import BLANK, LABEL, SIGN, TAKEN, VALUE, SheetScan
from transcenter.reading.propose.sketch import FoundLanes
from transcenter.reading.propose.tables.column_choice import find_columns
from transcenter.reading.propose.tables.lanes import ListedLanes
from transcenter.reading.propose.tables.table import SheetTable
from transcenter.reading.propose.tables.unread_columns import account_for_columns
from transcenter.reading.request import Source
from transcenter.reading.vocabulary.headers import KEY, lane_end
from transcenter.reading.vocabulary.labels import (
    CENTER,
    CONSUMER,
    PLACE,
    SUPPLIER,
    MatrixKind,
    announces,
    matrix_kind,
)

# A header that starts another list. A place may be called Source.
_NEXT_HEADERS = schema.FROM.phrases - {"source"}
_MOST_LABELS_EXAMINED = 20_000
NO_COSTS = "a list of lanes with no costs"
# The roles of the columns that limit a lane or charge for it, by their keys.
LANE_ROLES = {
    key: f"Lane {schema.LANES[key].label}"
    for key in ("minimum", "maximum", "fixed_cost", "load_cost")
}


def find_lane_lists(scan: SheetScan, findings: Findings) -> list[FoundLanes]:
    """The lists that give costs or limits. One with quantities alone is an old plan."""
    found: list[FoundLanes] = []
    for header, start, end in _headers(scan):
        if scan.at(header, start) != LABEL:
            continue
        rows = _rows(scan, header, start, end)
        span = _span(scan, header, start, end, rows)
        if not rows or len(span) < 3:
            continue
        part = scan.grid.part(range(header, rows[-1] + 1), span)
        ends = {
            "origin": _names(scan, header, start, rows) - span.start,
            "destination": _names(scan, header, end, rows) - span.start,
        }
        table = find_columns(part, schema.LANES, 0, findings)
        table = replace(table, columns=table.columns | ends, rows=[row - header for row in rows])
        table = _with_unusual_columns(table, findings)
        scan.take([header, rows[-1]], span)
        area = part.area([0, table.rows[-1]], range(len(span)))
        if table.columns.keys() & {"cost", "minimum", "maximum"}:
            others = {**table.alternatives, "id": [start - span.start, end - span.start]}
            account_for_columns(replace(table, alternatives=others), findings)
            findings.sources.append(table.source(area))
            findings.sources += [
                Source(role, part.area(table.rows, [table.columns[key]]))
                for key, role in LANE_ROLES.items()
                if key in table.columns
            ]
            found.append(ListedLanes.of(table))
        else:
            findings.sources.append(Source(NOT_USED, area, NO_COSTS))
    return found


def _headers(scan: SheetScan) -> Iterator[tuple[int, int, int]]:
    """Yield the row and columns of each From with a To near it, or a Plant with a Customer."""
    labels = scan.marks == LABEL
    below = np.roll(scan.marks != BLANK, -1, axis=0) | np.roll(scan.marks != BLANK, -2, axis=0)
    is_header_row = (labels.sum(axis=1) >= 3)[:, None]
    suspects = np.argwhere(labels & below & is_header_row)
    for row, start in suspects[:_MOST_LABELS_EXAMINED].tolist():
        end = _destination_column(scan, row, start)
        if end is not None:
            yield row, start, end


def _destination_column(scan: SheetScan, row: int, start: int) -> int | None:
    """Return the column of the lanes' destinations, if this cell heads their origins."""
    words = words_of(scan.label(row, start))
    noun = KEY.sub("", words)
    is_from = words.startswith("from ") or lane_end(words) is schema.FROM
    may_ship = is_from or SUPPLIER.fullmatch(noun) or CENTER.fullmatch(noun)
    if may_ship and _has_receivers_beside(scan, row, start):
        return start + 1
    for end in (start + 1, start + 2, start - 1, start + 3, start - 2) if is_from else ():
        other = words_of(scan.label(row, end))
        if other.startswith("to ") or lane_end(other) is schema.TO:
            return end
    return None


def _has_receivers_beside(scan: SheetScan, row: int, start: int) -> bool:
    """Return whether the next column has names under a header such as Hub or Customer."""
    first, second = words_of(scan.label(row, start)), words_of(scan.label(row, start + 1))
    noun = KEY.sub("", second)
    # Hub ID beside Hub name is one place.
    if first != second and KEY.sub("", first) == noun:
        return False
    has_names = scan.at(row + 1, start) == scan.at(row + 1, start + 1) == LABEL
    return has_names and bool(CENTER.fullmatch(noun) or CONSUMER.fullmatch(noun))


def _rows(scan: SheetScan, header: int, start: int, end: int) -> list[int]:
    """Return the rows of the list, which may have up to two empty ones between them."""
    rows: list[int] = []
    for row in range(header + 1, scan.grid.height):
        marks = scan.marks[row, start], scan.marks[row, end]
        gap = row - (rows[-1] if rows else header) - 1
        if marks == (BLANK, BLANK) and gap < 2:
            continue
        if TAKEN in marks or gap > 2 or _is_next_header(scan, row, start, end, gap):
            break
        if not rows and BLANK in marks:
            break
        is_like_first = not rows or marks == (scan.marks[rows[0], start], scan.marks[rows[0], end])
        if not is_like_first and _is_afterword(scan, row, start, end, gap):
            break
        rows.append(row)
    return rows


def _is_next_header(scan: SheetScan, row: int, start: int, end: int, gap: int) -> bool:
    """Return whether a row heads another list, or a table such as Node, Supply and Demand."""
    if words_of(scan.grid.text(row, start)) in _NEXT_HEADERS:
        return True
    return gap > 0 and announces(scan.label(row, end)) and VALUE not in scan.marks[row, end:]


def _is_afterword(scan: SheetScan, row: int, start: int, end: int, gap: int) -> bool:
    """Return whether an odd row is a total or a note, and not a lane with a faulty end."""
    texts = f"{scan.label(row, start)} {scan.label(row, end)}"
    return gap > 0 or "total" in texts.lower() or VALUE not in scan.marks[row, end:]


def _span(scan: SheetScan, header: int, start: int, end: int, rows: list[int]) -> range:
    """The list's columns: up to an empty one, or the names of a table of places."""

    def body(column: int) -> set[int]:
        return {scan.at(row, column) for row in rows[:50]} - {BLANK}

    def continues(column: int) -> bool:
        if label := scan.label(header, column):
            return not PLACE.fullmatch(words_of(label))
        if body(column):
            return SIGN in body(column) | body(column - 1) or column == end + 1
        following = schema.LANES.heading(scan.label(header, column + 1))
        return following is not None and following.holds != "text"

    left, right = sorted((start, end))
    while scan.label(header, left - 1) and body(left - 1):
        left -= 1
    while scan.at(header, right + 1) != TAKEN and continues(right + 1):
        right += 1
    return range(left, right + 1)


def _names(scan: SheetScan, header: int, column: int, rows: list[int]) -> int:
    """One header may span a column of numbers and a column of names."""
    has_names = scan.at(header, column + 1) == BLANK and scan.at(rows[0], column + 1) == LABEL
    return column + has_names


def _with_unusual_columns(table: SheetTable, findings: Findings) -> SheetTable:
    """Add limits that only a sign announces, and costs under a header of the user's own."""
    grid, columns = table.grid, dict(table.columns)
    free = [i for i in range(grid.width) if i not in (*columns.values(), *table.switches)]

    def take_sole_column(key: str, meaning: MatrixKind) -> None:
        unused = (i for i in free if i not in columns.values())
        fitting = [i for i in unused if matrix_kind(grid.text(0, i)) == meaning]
        if len(fitting) == 1:
            columns.setdefault(key, fitting[0])

    for i in free:
        signs = {RELATIONS.get(grid.text(row, i - 1)) for row in table.rows[:200]} - {None}
        if signs in ({"<="}, {">="}):
            columns.setdefault("maximum" if "<=" in signs else "minimum", i)
    take_sole_column("cost", MatrixKind.COSTS)
    take_sole_column("maximum", MatrixKind.MAXIMUM)
    if "cost" not in columns:
        if "distance" in columns:
            free.append(columns.pop("distance"))
        take_sole_column("cost", MatrixKind.DISTANCES)
        if "cost" in columns:
            message = (
                f"There is no Cost column, so '{grid.text(0, columns['cost'])}' was minimised."
            )
            findings.warnings.append(grid.fault(message, 0, columns["cost"]))
    return replace(table, columns=columns)
