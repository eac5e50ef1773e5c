"""The answer to "How many centers?"."""

from transcenter._util.words import count, listing
from transcenter.analysis.center_count import CenterCounts
from transcenter.analysis.plan_sharing.objective import objective_of
from transcenter.model.labels import NO_LABELS, UnitLabels
from transcenter.report.answer.decision import MOST_NAMES
from transcenter.report.layout.digits import shown, shown_beside
from transcenter.report.pages import AnswerBlock, Format
from transcenter.report.tables.center_count import compared_figure, costs_compare, numbers_in_words


def center_count_answer(found: CenterCounts, labels: UnitLabels = NO_LABELS) -> AnswerBlock:
    best, figure = found.best, compared_figure(found)
    amount = 0.0 if best.solution is None else objective_of(best.solution).cost
    amount = -amount if figure.is_profit else amount
    which = f" ({listing(best.names, MOST_NAMES)})" if best.centers else ""
    kind = "The best number" if found.proven else "The best number found, not proven,"
    headline = (
        f"{kind} is {count(best.centers, found.noun)}{which}, "
        f"at a {figure.words} of {shown(amount, Format.MONEY, labels)}."
    )
    details = [_runner_up(found, amount, labels), _certainty(found)]
    return AnswerBlock(headline, [*filter(None, details)], "good" if found.proven else "warning")


def _runner_up(found: CenterCounts, best: float, labels: UnitLabels) -> str:
    others = [
        (above.value, each.centers)
        for each, above in zip(found.counts, found.above_best, strict=True)
        if above is not None and each is not found.best
    ]
    if not others:
        return ""
    behind, centers = min(others)
    amount = shown_beside(behind, best, labels)
    worse = f"makes {amount} less" if compared_figure(found).is_profit else f"costs {amount} more"
    return f"The next best number is {centers:,}, which {worse if behind else 'does as well'}."


def _certainty(found: CenterCounts) -> str:
    if found.proven:
        return "Proven: no other number that is allowed does better."
    if found.rivals:
        return f"For all that is proven, {numbers_in_words(found.rivals, 'or')} may be as good."
    return "The bounds rule out every other number." if costs_compare(found) else ""
