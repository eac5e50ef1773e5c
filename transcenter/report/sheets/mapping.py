"""A proposed Mapping as a sheet for the user to correct. It is input, not a result."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from transcenter.errors import Fault
from transcenter.model.schema import SETTINGS
from transcenter.model.settings import SPECS
from transcenter.reading.mapping.rows import (
    ADD,
    CHECK,
    HEADINGS,
    IGNORE,
    KEYS,
    LINE_TABLES,
    ONCE,
    SHEET_NAME,
    TABLES,
    MappingRow,
    columns_of,
    keys_of,
)
from transcenter.reading.proposed_mapping import ProposedMapping
from transcenter.report.layout import styles
from transcenter.report.layout.model import CellRun, DropDown, Highlight, Layout, PlacedLink, Style
from transcenter.report.layout.sizes import line_count, row_height, widest
from transcenter.report.pages import Link
from transcenter.sheets.addresses import column_letters
from transcenter.sheets.cells import Area

SPARE_ROWS = 20
HELP = (
    "Each row says where one column of a table comes from. Correct what is wrong, then solve. "
    "A yellow row lacks a Table, a Column or a Value; without a Table it is not used. A red row "
    "must get a Table, or be deleted. More keys, such as Period, are on the right."
)
# The reader passes over a column whose heading starts with Note.
_LINKS, _LISTS = "Note: cells", "Note: lists"
_MOST_REMARKS = 6
# With more rows above the table, freezing them would leave little room for it.
_MOST_FROZEN_ROWS = 6
_NARROWEST, _WIDEST, _WHY_WIDTH, _PROSE_WIDTH, _PADDING = 9.0, 34.0, 52.0, 110.0, 3.0
# These are always near at hand, with room to type in.
_ROOMY = ("Table", "Column", "Value", "Name", "From", "To", "Only")
_ROOMY_WIDTH = 14.0
# In the Text format, whatever is typed stays as it is, be it "= sale" or "1/12".
_TEXT = replace(styles.BODY, number_format="@", wrap=True)
_LOOKS = {
    "Why": replace(styles.LABEL, wrap=True),
    _LINKS: replace(styles.BODY, color=styles.BLUE, underline=True, wrap=True),
}
_KEY_HINT = "Where the names are that say which place or lane each figure is for."
_HINTS = {
    "Table": f"The table that these figures belong to, or {IGNORE}.",
    "Column": "Choose the Table first. A unit may follow, as in Demand (t per week).",
    "Value": "Where the figures are: Sheet[Header], a range such as Sheet!B2:D9, or a number.",
    **dict.fromkeys(KEYS.values(), _KEY_HINT),
    "Times": "A factor, such as 0.01, -1 or 1/12.",
    "Only": "A test that a value must pass, such as < 9999 or Sheet[Kind] = sale.",
    "Repeats": f"{ADD} sums the values that have the same keys, and {ONCE} needs them to agree.",
}


def mapping_layout(
    proposed: ProposedMapping,
    link_of: Callable[[MappingRow], Link | None],
    warnings: Sequence[str] = (),
) -> Layout:
    """Lay out the help, the faults that remain, the rows, spare rows, and the hidden lists."""
    layout = Layout(SHEET_NAME, is_input=True)
    headings = [*_ordered_headings(proposed.rows), _LINKS]
    headings += [heading for heading in HEADINGS if heading not in headings]
    links = [link_of(row) for row in proposed.rows]
    rows = [
        {**row.cells, _LINKS: link.text if link else ""}
        for row, link in zip(proposed.rows, links, strict=True)
    ]
    rows += [dict.fromkeys(headings, "")] * SPARE_ROWS
    columns = {heading: [row[heading] for row in rows] for heading in headings}
    layout.widths = [_width(heading, texts) for heading, texts in columns.items()]

    header = _add_introduction(layout, proposed.faults, warnings)
    body = Area(SHEET_NAME, header + 1, 0, header + 1 + len(rows), len(headings))
    _add_rows(layout, columns, body)
    for row, link in enumerate(links, body.top):
        if link:
            layout.links.append(PlacedLink(row, headings.index(_LINKS), link))
    _add_lists(layout, headings, body, proposed.columns)
    # The header comes last, so that a sheet left half written is not obeyed.
    hidden = [_LISTS] * (len(layout.widths) - len(headings))
    _put(layout, header, 0, [[*headings, *hidden]], styles.HEADER)
    layout.freeze = (body.top if body.top <= _MOST_FROZEN_ROWS else 0, 0)
    return layout


def _ordered_headings(rows: Sequence[MappingRow]) -> list[str]:
    """Return the headings to show first: all but the rarer keys that no row uses."""
    used = {KEYS[key] for row in rows for key, text in row.keys.items() if text}
    unused = set(KEYS.values()) - used - set(_ROOMY)
    return [heading for heading in HEADINGS if heading not in unused]


def _width(heading: str, texts: Sequence[str]) -> float:
    if heading == "Why":
        return _WHY_WIDTH
    least = _ROOMY_WIDTH if heading in _ROOMY else _NARROWEST
    return float(round(min(max(widest([heading, *texts]) + _PADDING, least), _WIDEST)))


def _add_introduction(layout: Layout, faults: Sequence[Fault], warnings: Sequence[str]) -> int:
    """Add the title, the help and the remarks, and return the row for the header."""
    remarks = [(f"Left to settle when this was proposed: {fault}", "bad") for fault in faults]
    remarks += [(warning, "warning") for warning in warnings]
    if len(remarks) > _MOST_REMARKS:
        more = f"There are {len(remarks) - _MOST_REMARKS:,} more. Check the inputs to see all."
        remarks[_MOST_REMARKS:] = [(more, "plain")]
    _put(layout, 0, 0, [[SHEET_NAME]], styles.TITLE)
    layout.heights[0] = row_height(2)
    right = 1
    while sum(layout.widths[:right]) < _PROSE_WIDTH:
        right += 1
    notes = [(HELP, "plain"), *remarks]
    for row, (text, tone) in enumerate(notes, 1):
        _put(layout, row, 0, [[text, *[""] * (right - 1)]], styles.NOTES[tone])
        layout.merges.append(layout.runs[-1].area)
        layout.heights[row] = row_height(line_count(text, sum(layout.widths[:right])))
    return len(notes) + 2


def _add_rows(layout: Layout, columns: dict[str, list[str]], body: Area) -> None:
    for at, (heading, texts) in enumerate(columns.items()):
        _put(layout, body.top, at, [[text] for text in texts], _LOOKS.get(heading, _TEXT))
        for row, text in enumerate(texts, body.top):
            height = row_height(line_count(text, layout.widths[at] - 1) if text else 1)
            layout.heights[row] = max(layout.heights.get(row, 0.0), height)
    # These colors go by the cells, so a row loses its color once it is settled.
    table, column, value = (f"${letter}{body.top + 1}" for letter in "ABC")
    is_open = f'AND({table}&{value}<>"",{table}<>"{IGNORE}",OR({table}="",{column}="",{value}=""))'
    layout.highlights += [
        Highlight(body, f'={table}="{CHECK}"', styles.NOTES["bad"]),
        Highlight(body, f"={is_open}", styles.NOTES["warning"]),
    ]


def _add_lists(layout: Layout, headings: Sequence[str], body: Area, data: Sequence[str]) -> None:
    """Add the drop-down lists, whose entries lie in hidden columns of this same sheet.

    There they survive a copy of the sheet into another workbook. They start below the table, so
    that deleting one of its rows deletes no entry.
    """
    top = body.bottom + SPARE_ROWS

    def hidden_list(entries: Sequence[str]) -> str:
        at = len(layout.widths)
        layout.widths.append(0.0)
        _put(layout, top, at, [[entry] for entry in entries], Style(number_format="@"))
        letters = column_letters(at)
        return f"${letters}${top + 1}:${letters}${top + len(entries)}"

    choices = _columns_by_table()
    owners = hidden_list([table for table, labels in choices.items() for _ in labels])
    labels = hidden_list([label for labels in choices.values() for label in labels])
    table = f"$A{body.top + 1}"
    sources = {
        "Table": hidden_list([*choices, IGNORE]),
        "Column": f"OFFSET({labels},MATCH({table},{owners},0)-1,0,COUNTIF({owners},{table}),1)",
        "Repeats": hidden_list([ADD, ONCE]),
    }
    if data:
        sources |= dict.fromkeys(("Value", *KEYS.values()), hidden_list(data))
    for heading, hint in _HINTS.items():
        at = headings.index(heading)
        source = f"={sources[heading]}" if heading in sources else ""
        layout.drop_downs.append(DropDown(replace(body, left=at, right=at + 1), source, hint))


def _columns_by_table() -> dict[str, list[str]]:
    """Return what may be chosen under Column.

    Of the keys only Name can stand there, except in a table whose rows meet by position.
    """
    choices = {}
    for table in TABLES:
        keys = [] if table in LINE_TABLES else keys_of(table)
        keys = [column for column in keys if column.key != "name"]
        choices[table.label] = [column.label for column in columns_of(table) if column not in keys]
    return choices | {SETTINGS.label: [spec.label for spec in SPECS.values()]}


def _put(layout: Layout, top: int, left: int, rows: Sequence[Sequence[str]], look: Style) -> None:
    area = Area(layout.name, top, left, top + len(rows), left + len(rows[0]))
    layout.runs.append(CellRun(area, rows, look))
