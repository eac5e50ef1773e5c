"""The answer of Size: the one design for all scenarios."""

import math

from transcenter._util.words import count, listing
from transcenter.analysis.sizing.result import Sizing
from transcenter.model.columns import OPEN
from transcenter.model.labels import NO_LABELS, UnitLabels
from transcenter.report.answer.decision import MOST_NAMES
from transcenter.report.layout.digits import shown
from transcenter.report.pages import AnswerBlock, Format
from transcenter.report.tables.sizing import design_table, verdict


def sizing_answer(sizing: Sizing, labels: UnitLabels = NO_LABELS) -> AnswerBlock:
    best = sizing.best
    noun, figure = ("profit", best.profit) if sizing.has_prices else ("cost", best.cost)
    details = [
        f"Over {count(len(sizing.futures), sizing.noun)}, "
        f"the expected {noun} is {shown(figure, Format.MONEY, labels)}."
    ]
    if best.shortage:
        details.append(f"The expected shortage is {shown(best.shortage, Format.GOODS, labels)}.")
    details += [verdict(sizing, labels), _certainty(sizing)]
    is_good = sizing.status == "optimal" and not sizing.doubt
    return AnswerBlock(_design(sizing), details, "good" if is_good else "warning")


def _design(sizing: Sizing) -> str:
    columns = design_table(sizing).fields
    # Suppliers are named only where the design leaves one out, or builds one to a size.
    is_any_closed = ("supplier", "no") in zip(columns["Kind"], columns["Open"], strict=True)
    names_suppliers = is_any_closed or "center" not in columns["Kind"]
    places = []
    for at, name in enumerate(columns["Place"]):
        size, capacity, unit = (
            columns[header][at] if header in columns else None
            for header in ("Size", "Capacity", "Unit")
        )
        if columns["Open"][at] == "no" or capacity == 0:
            continue
        built = capacity and f"capacity {shown(capacity, Format.QUANTITY)} {unit or ''}".strip()
        aside = ", ".join(str(each) for each in (size, built) if each)
        if aside or names_suppliers or columns["Kind"][at] == "center":
            places.append(f"{name} ({aside})" if aside else str(name))
    sentence = f"Open {listing(places, MOST_NAMES)}." if places else "Open no site."
    network = sizing.futures[0].network
    is_closed = (network.site_column("existing") == OPEN) & ~sizing.best.design.is_open
    closed = [network.names[site] for site in is_closed.nonzero()[0].tolist()]
    return f"{sentence} Close {listing(closed, MOST_NAMES)}." if closed else sentence


def _certainty(sizing: Sizing) -> str:
    if sizing.status == "optimal":
        return f"Proven optimal for these {sizing.noun}s."
    if not math.isfinite(sizing.gap):
        return "It is not proven to be the best design, and no bound is known."
    return f"It is not proven to be the best design. The gap is {shown(sizing.gap, Format.SHARE)}."
