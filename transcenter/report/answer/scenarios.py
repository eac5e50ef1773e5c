"""The answer to "What if?"."""

from collections.abc import Iterator, Sequence

from transcenter._util.words import count, listing
from transcenter.analysis.scenarios import ScenarioResult
from transcenter.model.design import open_sites
from transcenter.model.labels import NO_LABELS, UnitLabels
from transcenter.model.plan import Plan
from transcenter.report.layout.digits import shown
from transcenter.report.pages import AnswerBlock, Format
from transcenter.report.tables.scenarios import compared_figure

MOST_DESIGNS = 3


def scenarios_answer(
    results: Sequence[ScenarioResult], labels: UnitLabels = NO_LABELS
) -> AnswerBlock:
    """The first of `results` is the case as entered."""
    is_profit = compared_figure(results).is_profit
    figures = {
        each.scenario.name: each.profit if is_profit else each.total_cost for each in results
    }
    known = {name: figure for name, figure in figures.items() if figure is not None}
    if not known:
        return AnswerBlock("No scenario has a plan.", tone="bad")
    headline = _spread(known, results[0].scenario.name, "profit" if is_profit else "cost", labels)
    details = [*_designs(results)]
    failed = [name for name in figures if name not in known]
    if failed:
        details.append(f"There is no plan for {listing(failed)}.")
    short = [each.scenario.name for each in results if each.shortage]
    if short:
        details.append(
            f"Demand is not met in {listing(short)}. "
            "That adds to the cost only where it has a Shortage cost."
        )
    is_proven = all(each.status != "feasible" for each in results)
    details.append(
        "Each plan is proven optimal for its scenario."
        if is_proven
        else "Some plans are not proven, so each change has the range that the bounds allow."
    )
    return AnswerBlock(
        headline, details, "good" if is_proven and not (failed or short) else "warning"
    )


def _spread(figures: dict[str, float], base: str, noun: str, labels: UnitLabels) -> str:
    def case(name: str) -> str:
        return f"{shown(figures[name], Format.MONEY, labels)} in {name}"

    lowest, highest = min(figures, key=figures.__getitem__), max(figures, key=figures.__getitem__)
    if len(figures) == 1:
        return f"The {noun} is {case(lowest)}."
    if figures[lowest] == figures[highest]:
        return f"The {noun} is {shown(figures[lowest], Format.MONEY, labels)} in every plan."
    sentence = f"The {noun} runs from {case(lowest)} to {case(highest)}"
    is_between = base in figures and base not in (lowest, highest)
    return f"{sentence}, against {case(base)}." if is_between else f"{sentence}."


def _designs(results: Sequence[ScenarioResult]) -> Iterator[str]:
    """Say which scenarios open other sites than the first, where that has sites to choose."""
    base, *others = results
    plans = {each.scenario.name: each.plan for each in others if each.plan is not None}
    if base.plan is None or not plans or not base.plan.network.may_close.any():
        return
    changes = {name: _change_of_sites(base.plan, plan) for name, plan in plans.items()}
    changed = [f"The scenario '{name}' {change}." for name, change in changes.items() if change]
    yield from changed[:MOST_DESIGNS] or ["Every scenario with a plan opens the same sites."]
    if len(changed) > MOST_DESIGNS:
        yield f"The sites differ in {count(len(changed) - MOST_DESIGNS, 'further scenario')}."


def _change_of_sites(base: Plan, plan: Plan) -> str:
    before, after, names = open_sites(base), open_sites(plan), base.network.names
    clauses = [
        f"{verb} {listing([names[at] for at in changed.nonzero()[0].tolist()], 4)}"
        for verb, changed in (("opens", after & ~before), ("does without", before & ~after))
        if changed.any()
    ]
    return ", and ".join(clauses)
