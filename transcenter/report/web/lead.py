"""The top of the page: the answer, a few key figures, and the warnings. They need no script."""

from collections.abc import Sequence
from dataclasses import replace
from xml.etree.ElementTree import Element

from transcenter._util.words import count
from transcenter.report.layout.warning_lines import MOST_LINES, warning_lines
from transcenter.report.named_plan import NamedPlan
from transcenter.report.pages import AnswerBlock, Fact, Facts, Format, Page, Warnings
from transcenter.report.web.markup import element
from transcenter.report.web.numbers import Numbers, is_number

MOST_KEY_FIGURES = 6
MOST_WARNINGS = 200
# A headline with more characters than this is set smaller.
LONG_HEADLINE = 120
# These need the words that the answer gives them. Alone, a second saving would only confuse.
_LEFT_TO_THE_ANSWER = ("Lower bound", "Upper bound", "Gap", "Yearly saving")


def draw_answer(answer: AnswerBlock, heading: str) -> Element:
    """Return the answer, with its headline in an element of the tag `heading`."""
    details = [element("li", line) for line in answer.details]
    is_long = len(answer.headline) > LONG_HEADLINE
    headline = element(heading, answer.headline, class_="headline long" if is_long else "headline")
    return element("div", headline, element("ul", details), class_=f"answer {answer.tone}")


def key_figures(page: Page, plans: Sequence[NamedPlan], numbers: Numbers) -> Element | None:
    """Return the page's first figures that matter for a decision, or else those of the plans."""
    facts = next((block.facts for block in page.blocks if isinstance(block, Facts)), None)
    if facts is None:
        facts = _facts_of(plans)
    chosen = [fact for fact in facts if _is_key(fact)]
    # Quantities give way to what the plan costs and saves.
    chosen.sort(key=lambda fact: fact.format is Format.GOODS)
    tiles = [
        element(
            "div", element("dt", fact.label), element("dd", numbers.text(fact.value, fact.format))
        )
        for fact in chosen[:MOST_KEY_FIGURES]
    ]
    return element("dl", tiles, class_="key-figures") if tiles else None


def _is_key(fact: Fact) -> bool:
    if fact.is_technical or fact.label in _LEFT_TO_THE_ANSWER or not is_number(fact.value):
        return False
    if fact.format is Format.UNIT_COST:
        return False
    return fact.value != 0 or fact.format is Format.MONEY


def _facts_of(plans: Sequence[NamedPlan]) -> list[Fact]:
    """Return the figures of the answer. Where no plan is the answer, return one for each plan."""
    has_answer = any(plan.is_answer for plan in plans)
    has_revenue = any(plan.revenue for plan in plans)
    facts = []
    for named in plans:
        if named.costs is None:
            continue
        cost = Fact("Total cost", named.costs.total, Format.MONEY)
        profit = Fact("Profit", named.revenue - named.costs.total, Format.MONEY)
        if named.is_answer:
            facts += [cost, profit] if has_revenue else [cost]
            facts.append(Fact("Delivered", float(named.plan.sold.sum()), Format.GOODS))
            facts.append(Fact("Shortage", float(named.plan.shortage.sum()), Format.GOODS))
        elif not has_answer:
            fact = profit if has_revenue else cost
            # A plan that leaves demand unmet may only look cheap.
            remark = ", with a shortage" if (named.plan.shortage > 0).any() else ""
            facts.append(replace(fact, label=f"{named.name}: {fact.label.lower()}{remark}"))
    return facts


def draw_warnings(warnings: Warnings) -> Element:
    """Return a line for each of the first few warnings, which opens to show the rest."""
    items = [
        text if line == text else _opening(line, [text])
        for line, text in zip(warning_lines(warnings), warnings.texts, strict=False)
    ]
    others = list(warnings.texts[MOST_LINES:MOST_WARNINGS])
    if len(warnings.texts) > MOST_WARNINGS:
        others.append(f"{len(warnings.texts) - MOST_WARNINGS:,} more are not listed here.")
    if others:
        items.append(_opening(count(len(warnings.texts) - MOST_LINES, "more warning"), others))
    listed = (element("li", item) for item in items)
    return element("ul", listed, class_="warnings", aria_label="Warnings")


def _opening(line: str, texts: Sequence[str]) -> Element:
    summary = element("summary", element("span", line))
    return element("details", summary, (element("p", text) for text in texts))
