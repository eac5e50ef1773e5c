"""The costs of several plans side by side, part by part."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import cycle
from xml.etree.ElementTree import Element

from transcenter.report.diagram.palette import NEUTRAL_COLOR, TERRITORY_COLORS
from transcenter.report.named_plan import NamedPlan
from transcenter.report.pages import Format, Value
from transcenter.report.tables.table import label_of
from transcenter.report.web.markup import element, percent, shortened, swatch
from transcenter.report.web.numbers import Numbers, NumberStyle
from transcenter.report.web.tables import scrolling

# With more plans than this, each takes a row of the table and not a column.
MOST_PLANS_ACROSS = 5
MOST_BARS = 15
# In pixels: a bar, and the name above it.
BAR, NAME = 22, 26


@dataclass(frozen=True)
class _Line:
    """One figure of each plan."""

    label: str
    texts: list[str]
    color: str | None = None
    is_total: bool = False


def costs_section(plans: Sequence[NamedPlan], numbers: Numbers) -> Element | None:
    """Return the section, or None unless there are two plans with costs to compare."""
    costed = [plan for plan in plans if plan.costs is not None]
    if len(costed) < 2:
        return None
    parts = _parts(costed)
    totals = [plan.costs.total for plan in costed if plan.costs is not None]
    money = numbers.style(
        [*totals, *(cost for own in parts.values() for cost in own)], Format.MONEY
    )
    # Bars cannot be stacked where a rebate makes a part negative.
    is_stacked = all(cost >= 0 for own in parts.values() for cost in own)
    colors = dict(zip(parts, cycle(TERRITORY_COLORS))) if is_stacked else {}
    lines = [_Line(part, [*map(money.text, own)], colors.get(part)) for part, own in parts.items()]
    lines.append(_Line("Total cost", [*map(money.text, totals)], is_total=True))
    lines += _further_lines(costed, totals, money, numbers)
    stacks = [(colors[part], own) for part, own in parts.items() if is_stacked]
    names = [plan.name for plan in costed]
    return element(
        "section",
        element("h2", "Costs side by side"),
        _bars(names, stacks or [(NEUTRAL_COLOR, totals)], totals, money),
        scrolling(_table(names, lines), "Costs side by side"),
        id="costs",
    )


def _parts(plans: Sequence[NamedPlan]) -> dict[str, list[float]]:
    """Return each part that some plan pays, with its cost in every plan."""
    parts: dict[str, list[float]] = {}
    for at, plan in enumerate(plans):
        assert plan.costs is not None
        legs = zip(plan.plan.network.legs, plan.costs.legs, strict=True)
        paid = [(f"Transport: {leg.name}", cost) for leg, cost in legs]
        paid += [(label_of(part), cost) for part, cost in plan.costs.items() if part != "transport"]
        for label, cost in paid:
            parts.setdefault(label, [0.0] * len(plans))[at] += cost
    return {label: costs for label, costs in parts.items() if any(costs)}


def _further_lines(
    plans: Sequence[NamedPlan], totals: Sequence[float], money: NumberStyle, numbers: Numbers
) -> list[_Line]:
    """Return what could make the cheaper plan the worse one, or its cost uncertain."""
    lines = []
    revenues = [plan.revenue for plan in plans]
    if any(revenues):
        profits = [revenue - total for revenue, total in zip(revenues, totals, strict=True)]
        lines.append(_Line("Revenue", [*map(money.text, revenues)]))
        lines.append(_Line("Profit", [*map(money.text, profits)], is_total=True))
    quantities: dict[str, list[Value]] = {
        "Delivered": [float(plan.plan.sold.sum()) for plan in plans],
        "Shortage": [float(plan.plan.shortage.clip(0).sum()) for plan in plans],
    }
    for label, values in quantities.items():
        texts = list(map(numbers.style(values, Format.GOODS).text, values))
        if len(set(texts)) > 1:
            lines.append(_Line(label, texts))
    if any(plan.status == "feasible" for plan in plans):
        proofs = {"optimal": "yes", "feasible": "no"}
        lines.append(_Line("Proven optimal", [proofs.get(plan.status, "") for plan in plans]))
    return lines


def _bars(
    names: Sequence[str],
    stacks: Sequence[tuple[str, Sequence[float]]],
    totals: Sequence[float],
    money: NumberStyle,
) -> Element | None:
    if min(totals) < 0 or max(totals) == 0 or len(names) > MOST_BARS:
        return None
    parts = []
    for at, (name, total) in enumerate(zip(names, totals, strict=True)):
        y, left = at * (NAME + BAR) + NAME, 0.0
        figure = element("tspan", money.text(total), dx=10, class_="figure")
        parts.append(element("text", shortened(name, 32), figure, x=0, y=y - 6, class_="name"))
        for color, costs in stacks:
            share = costs[at] / max(totals)
            x, width = percent(left), percent(share)
            box = element("rect", x=x, y=y, width=width, height=BAR, fill=color, stroke="white")
            parts.append(box)
            left += share
    height, label = len(names) * (NAME + BAR) + 2, "The total cost of each plan, by part"
    drawing = element("svg", parts, width="100%", height=height, role="img", aria_label=label)
    return element("figure", drawing, class_="chart wide")


def _table(names: Sequence[str], lines: Sequence[_Line]) -> Element:
    def label(line: _Line, scope: str, kind: str | None = None) -> Element:
        return element(
            "th", line.color and swatch(line.color), line.label, scope=scope, class_=kind
        )

    def cell(line: _Line, at: int) -> Element:
        return element("td", line.texts[at], class_="number total" if line.is_total else "number")

    plans = range(len(names))
    if len(names) <= MOST_PLANS_ACROSS:
        headers = [element("th", name, scope="col", class_="number") for name in names]
        rows = [
            [
                label(line, "row", "total" if line.is_total else None),
                *(cell(line, p) for p in plans),
            ]
            for line in lines
        ]
    else:
        headers = [label(line, "col", "number") for line in lines]
        rows = [
            [element("th", names[p], scope="row"), *(cell(line, p) for line in lines)]
            for p in plans
        ]
    head = element("thead", element("tr", element("th"), headers))
    return element("table", head, element("tbody", (element("tr", row) for row in rows)))
