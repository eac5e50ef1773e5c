"""Puts the page together, with its styles, its script and its data in the one file."""

import base64
import datetime
import hashlib
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from xml.etree.ElementTree import Element, tostring

from transcenter.report.named_plan import NamedPlan
from transcenter.report.pages import AnswerBlock, Note, Page, Picture, Warnings
from transcenter.report.web.costs import costs_section
from transcenter.report.web.data import as_json, size_of
from transcenter.report.web.explorer import Explorer
from transcenter.report.web.lead import draw_answer, draw_warnings, key_figures
from transcenter.report.web.markup import element
from transcenter.report.web.numbers import Numbers
from transcenter.report.web.sections import details_section
from transcenter.report.web.tables import Tables

# In bytes. Long tables are cut so that the file stays under 5 MB, which any mail server takes.
LARGEST_PAGE = 4_900_000
STYLES = ("page", "lead", "tables", "places", "print")
# They share one scope, and run in this order.
SCRIPTS = (
    *("dom", "numbers", "tables", "plans", "viewport", "strokes", "labels", "map"),
    *("diagram", "panel", "main"),
)


def web_page(pages: Sequence[Page], plans: Sequence[NamedPlan], subject: str = "") -> bytes:
    """Return the HTML file for these results. `subject` names the input that they are of."""
    results = [page for page in pages if not page.is_input]
    numbers = Numbers(results[0].labels)
    answer, warnings, first = _split_first(results[0])
    drawn = [plan for plan in plans if not plan.plan.is_empty]
    explorer = Explorer(drawn, numbers) if drawn else None
    # The sheet with the map or the flow diagram gives way to the page's own.
    picture = next((each for page in results for each in _pictures(page)), None)
    others = [page for page in results[1:] if not _pictures(page)]
    tables = Tables(numbers)
    title = first.title or first.name
    dateline = [title, subject, datetime.date.today().isoformat()]
    header = element(
        "header",
        element("p", " · ".join(filter(None, dateline)), class_="dateline"),
        draw_answer(answer, "h1"),
        key_figures(first, plans, numbers),
        draw_warnings(warnings) if warnings.texts else None,
    )
    main = element(
        "main",
        header,
        explorer.draw(picture) if explorer else None,
        costs_section(plans, numbers),
        details_section([first, *others], tables, numbers),
        element("footer", "Made with transcenter. This file needs no network, and sends nothing."),
    )
    heading = f"{title}: {subject}" if subject else title
    data: dict[str, object] = {"places": explorer.data() if explorer else None}
    room = LARGEST_PAGE - len(_document(heading, main, {})) - size_of(data)
    data["tables"] = tables.data(room, explorer.names if explorer else ())
    return _document(heading, main, data)


def _split_first(page: Page) -> tuple[AnswerBlock, Warnings, Page]:
    """Return the answer and the warnings of the first page, and the page without them."""
    texts = [text for block in page.blocks if isinstance(block, Warnings) for text in block.texts]
    blocks = [block for block in page.blocks if not isinstance(block, Warnings)]
    answer = AnswerBlock(page.title or page.name)
    if isinstance(blocks[0], AnswerBlock):
        answer = blocks[0]
        del blocks[0]
    elif isinstance(blocks[0], Note):
        headline, *details = blocks[0].text.split("\n")
        answer = AnswerBlock(headline, details, blocks[0].tone)
        del blocks[0]
    return answer, Warnings(texts), replace(page, blocks=blocks)


def _pictures(page: Page) -> list[Picture]:
    return [block for block in page.blocks if isinstance(block, Picture)]


def _document(title: str, main: Element, data: object) -> bytes:
    script = f'"use strict";\n{{\n{_sources("scripts", SCRIPTS, "js")}}}\n'
    head = element(
        "head",
        element("meta", charset="utf-8"),
        element("meta", http_equiv="Content-Security-Policy", content=_policy(script)),
        element("meta", name="viewport", content="width=device-width, initial-scale=1"),
        element("title", title),
        # Without an icon of its own, a page on a server would ask for one.
        element("link", rel="icon", href="data:,"),
        element("style", _sources("styles", STYLES, "css")),
    )
    body = element(
        "body",
        main,
        element("script", as_json(data), type="application/json", id="data"),
        element("script", script),
    )
    text = tostring(element("html", head, body, lang="en"), "unicode", method="html")
    # A file's name may hold bytes that are no text.
    return f"<!DOCTYPE html>\n{text}\n".encode(errors="replace")


def _policy(script: str) -> str:
    """Return a Content-Security-Policy that allows no request, and no script but this one."""
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    return (
        f"default-src 'none'; script-src 'sha256-{digest}'; style-src 'unsafe-inline'; "
        "img-src data:; base-uri 'none'; form-action 'none'"
    )


def _sources(folder: str, names: Sequence[str], suffix: str) -> str:
    files = (Path(__file__).parent / folder / f"{name}.{suffix}" for name in names)
    return "\n".join(file.read_text("utf-8") for file in files)
