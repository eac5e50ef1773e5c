"""Warnings on a sheet: one line for each, and a further sheet for what the lines leave out."""

import re
from collections.abc import Collection, Sequence

from transcenter._util.words import count
from transcenter.report.pages import Column, Format, Link, Note, Page, Table, Warnings

MOST_LINES = 8
# In characters. About this much fits across a page that opens with an answer.
LONGEST_LINE = 105
_ADDRESS = re.compile(r"^Sheet '.{1,40}?', cells? [A-Z\d:]+: ")


def warning_lines(warnings: Warnings) -> list[str]:
    """Return the opening of each of the first few warnings."""
    return [_first_line(text) for text in warnings.texts[:MOST_LINES]]


def _first_line(text: str) -> str:
    """Return as many whole sentences as fit on a line, or else as many words.

    >>> _first_line("Today breaks 9 rules. " + "Reno is over its Max. " * 9)[-23:]
    'Reno is over its Max. …'
    """
    text = " ".join(text.split())
    if len(text) > LONGEST_LINE:
        # What is wrong matters more than where, which the whole warning still says.
        text = _ADDRESS.sub("", text)
    if len(text) <= LONGEST_LINE:
        return text
    start = text[: LONGEST_LINE - 1]
    # A short word before a full stop may be an abbreviation, as in St. Louis.
    sentences = re.match(r".*\S{3}\.(?= )", start)
    return (sentences[0] if sentences else start.rsplit(" ", 1)[0]) + " …"


def link_to_rest(warnings: Warnings, page: Page) -> Link | None:
    """Return the link to the whole warnings of this page, or None if the lines say everything."""
    if warning_lines(warnings) == list(warnings.texts):
        return None
    amount = len(warnings.texts)
    which = "the warning" if amount == 1 else f"the {count(amount, 'warning')}"
    return Link(f"Read {which} in full", _sheet_for(page), "A1")


def with_warning_pages(pages: Sequence[Page], held: Collection[str] = ()) -> list[Page]:
    """Add the pages that `link_to_rest` leads to, after the results and before any inputs.

    One that is among the sheets `held` by the workbook is written even if nothing links to it.
    """
    results = [page for page in pages if not page.is_input]
    added = [
        Page(_sheet_for(page), [_in_full(block)])
        for page in results
        for block in page.blocks
        if isinstance(block, Warnings)
        if link_to_rest(block, page) or _sheet_for(page) in held
    ]
    return [*results, *added, *(page for page in pages if page.is_input)] if added else [*pages]


def _sheet_for(page: Page) -> str:
    return "Warnings" if page.name == "Summary" else f"{page.name} warnings"


def _in_full(warnings: Warnings) -> Table | Note:
    if not warnings.texts:
        return Note("There are none.")
    return Table([Column("No.", Format.COUNT), Column("Warning")], [*enumerate(warnings.texts, 1)])
