"""The result pages as sections that open and close, each with its blocks."""

from collections.abc import Sequence
from xml.etree.ElementTree import Element

from transcenter.report.pages import (
    AnswerBlock,
    Block,
    Chart,
    Facts,
    Link,
    Matrix,
    Note,
    Page,
    Picture,
    Table,
    Warnings,
)
from transcenter.report.web.charts import draw_chart
from transcenter.report.web.lead import draw_answer, draw_warnings
from transcenter.report.web.markup import Child, element
from transcenter.report.web.numbers import Numbers
from transcenter.report.web.tables import Tables, as_table


def details_section(pages: Sequence[Page], tables: Tables, numbers: Numbers) -> Element:
    """Return all pages. The first, and any that holds an answer of its own, start open."""
    sections = []
    for page in pages:
        title = page.title or page.name
        # The sections' own headings are the list of contents.
        blocks = [block for block in page.blocks if not _is_contents(block)]
        if not blocks:
            continue
        is_open = page is pages[0] or any(isinstance(block, AnswerBlock) for block in blocks)
        question = "" if page.question in title else page.question
        drawn = [_block(block, title, tables, numbers) for block in blocks]
        sections.append(
            element(
                "details",
                element("summary", element("h3", title), element("span", question)),
                element("div", drawn, class_="blocks"),
                class_="page",
                open="" if is_open else None,
            )
        )
    button = element("button", "Open all", type="button", id="open-all", class_="control")
    heading = element("div", element("h2", "Details"), button if len(sections) > 1 else None)
    return element("section", heading if sections else None, sections, id="details")


def _is_contents(block: Block) -> bool:
    """Return whether the block is a table whose every row ends in a link to another sheet."""
    if not isinstance(block, Table) or not block.rows:
        return False
    return all(isinstance(row[-1], Link) and row[-1].cell == "A1" for row in block.rows)


def _block(block: Block, page_title: str, tables: Tables, numbers: Numbers) -> Child:
    match block:
        case AnswerBlock():
            return draw_answer(block, "p")
        case Warnings():
            return draw_warnings(block) if block.texts else None
        case Note():
            return element("div", element("p", block.text, class_=f"note {block.tone}"))
        case Chart():
            return draw_chart(block, numbers)
        case Facts():
            return _titled(block.title, _facts(block, numbers))
        case Table() | Matrix():
            table = as_table(block) if isinstance(block, Matrix) else block
            return _titled(table.title, tables.draw(table, table.title or page_title))
        case Picture():
            # The page has its own map and flow diagram.
            return None


def _titled(title: str, content: Element) -> Element:
    return element("div", element("h4", title) if title else None, content, class_="block")


def _facts(facts: Facts, numbers: Numbers) -> Element:
    rows = (
        element(
            "div",
            element("dt", fact.label),
            element("dd", numbers.text(fact.value, fact.format)),
            class_="technical" if fact.is_technical else None,
        )
        for fact in facts.facts
    )
    return element("dl", rows, class_="facts")
