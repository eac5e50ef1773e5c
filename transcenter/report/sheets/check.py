"""The page that says what was read, from which cells, and what is wrong."""

from collections.abc import Sequence

from transcenter.errors import Fault
from transcenter.reading.request import Source
from transcenter.report.pages import Block, Column, Link, Note, Page, Table, Value
from transcenter.sheets.addresses import area_text, reference_text


def check_page(
    verdict: str,
    sources: Sequence[Source],
    faults: Sequence[Fault],
    warnings: Sequence[Fault],
    advice: str = "",
) -> Page:
    blocks: list[Block] = [Note(f"{verdict} {advice}".strip(), "bad" if faults else "good")]
    for title, found in (("Faults", faults), ("Warnings", warnings)):
        if found:
            rows = [[_link(fault), fault.message] for fault in found]
            blocks.append(Table([Column("Where"), Column("What is wrong")], rows, title))
    if sources:
        blocks.append(sources_table(sources))
    return Page("Input check", blocks)


def sources_page(about: str, sources: Sequence[Source]) -> Page:
    """Goes with a result. It has no links, as a results workbook lays the inputs out anew."""
    table = sources_table(sources, linked=False)
    return Page("Input check", [Note(about), table], "Input check: where the inputs came from")


def sources_table(sources: Sequence[Source], *, linked: bool = True) -> Table:
    rows: list[list[Value]] = [
        [
            Link(reference_text(each.area), each.area.sheet, area_text(each.area))
            if linked
            else reference_text(each.area),
            f"{each.role}: {each.detail}" if each.detail else each.role,
        ]
        for each in sources
    ]
    return Table([Column("Cells"), Column("Taken for")], rows, "What was read")


def _link(fault: Fault) -> Value:
    if not fault.sheet or fault.is_in_frame:
        return f"{fault.sheet}, {fault.cell}" if fault.sheet else None
    text = f"{fault.sheet}!{fault.cell}" if fault.cell else fault.sheet
    return Link(text, fault.sheet, fault.cell or "A1")
