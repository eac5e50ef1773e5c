"""The tables that answer "How many centers?", and what is said of them."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from transcenter._util.words import listing, number
from transcenter.analysis.center_count import CenterCount, CenterCounts
from transcenter.analysis.plan_sharing.objective import rank
from transcenter.model.difference import CostDifference
from transcenter.model.solution import Solution, tidy
from transcenter.report.tables.differences import (
    ComparedFigure,
    is_in_doubt,
    or_no_bound,
    range_fields,
)
from transcenter.report.tables.table import Format, Table, Value, finite, label_of, table_of
from transcenter.run import is_stopped, why_cut_short

_RESULTS = {
    "optimal": "optimal",
    "feasible": "not proven",
    "infeasible": "no plan",
    "unsolved": "not solved in time",
}


def compared_figure(found: CenterCounts) -> ComparedFigure:
    solutions = _solutions(found)
    return ComparedFigure(any(each.revenue for each in solutions), solutions[0].risk is not None)


def choices_table(found: CenterCounts) -> Table:
    solved = [each for each in found.counts if each.solution]
    return table_of(
        (found.noun.capitalize() + "s", Format.COUNT, [each.centers for each in solved]),
        ("Which open", Format.TEXT, [_names(each, 200) for each in solved]),
    )


def remarks(found: CenterCounts) -> Iterator[str]:
    solutions = _solutions(found)
    unsettled = [each for each in found.counts if not each.is_settled]
    if unsettled:
        advice = "" if is_stopped() else "; raise the Time limit setting"
        yield (
            f"{why_cut_short()} before every number was proven{advice}. "
            f"That leaves {numbers_in_words(unsettled, 'and')} open."
        )
    if any(each.is_settled and each.status == "feasible" for each in found.counts):
        allowed = number(solutions[0].network.settings.gap or 0.0)
        yield f"The search for a number ends once it is within the Gap setting of {allowed}%."
    if not costs_compare(found):
        yield "Some plans leave more demand unmet, so their costs do not compare with the best."
    if _has_idle_centers(found):
        yield f"Each row opens exactly that many {found.noun}s, even where some then carry nothing."
    network = solutions[0].network
    if not (
        network.counted_tier.has_site_cost.any() or network.is_sized[network.counted_places].any()
    ):
        yield f"No {found.noun} has a Fixed cost, so opening one more is free."


def center_count_table(found: CenterCounts) -> Table:
    counts, solutions, figure = found.counts, _solutions(found), compared_figure(found)

    def column(value_of: Callable[[Solution], Value], shown: bool = True) -> list[Value] | None:
        if not shown:
            return None
        return [value_of(each.solution) if each.solution else None for each in counts]

    def total(name: str) -> list[Value] | None:
        return column(lambda s: s.totals.get(name))

    unproven = any(each.status != "optimal" for each in solutions)
    hidden = [] if any(each.shortages for each in solutions) else ["Shortage"]
    # With prices it is the profit that has a bound, and the gap shows how near that is.
    if figure.is_profit or not unproven:
        hidden.append("Lower bound")
    results = [_RESULTS[each.status] + ", best" * (each is found.best) for each in counts]
    return table_of(
        (found.noun.capitalize() + "s", Format.COUNT, [each.centers for each in counts]),
        ("Result", Format.TEXT, results),
        ("Total cost", Format.MONEY, column(lambda s: s.total_cost)),
        ("Revenue", Format.MONEY, column(lambda s: s.revenue, figure.is_profit)),
        ("Profit", Format.MONEY, column(lambda s: s.profit, figure.is_profit)),
        ("Cost with risk", Format.MONEY, column(_cost_with_risk, figure.has_risk)),
        (_behind_label(figure), Format.MONEY, _values(found.above_best)),
        ("Fixed cost", Format.MONEY, column(lambda s: tidy(s.costs.fixed))),
        ("Other cost", Format.MONEY, column(lambda s: tidy(s.costs.total - s.costs.fixed))),
        ("Shortage", Format.QUANTITY, column(lambda s: tidy(s.plan.shortage.sum()))),
        ("In use", Format.COUNT, column(_in_use, _has_idle_centers(found))),
        ("Lower bound", Format.MONEY, column(lambda s: finite(s.lower_bound))),
        ("Gap", Format.SHARE, column(lambda s: or_no_bound(s.gap), unproven)),
        *((label_of(name), Format.QUANTITY, total(name)) for name in solutions[0].totals),
        hidden=hidden,
    )


def ranges_table(found: CenterCounts) -> Table | None:
    """Return what the bounds allow for each difference, or None if every plan is proven."""
    figure = compared_figure(found)
    steps = [step and figure.signed(step) for step in found.steps]
    if not is_in_doubt([*found.above_best, *steps]):
        return None
    is_real = [
        None if step is None else "not sure" if step.may_be_zero else "yes" for step in steps
    ]
    table = table_of(
        (found.noun.capitalize() + "s", Format.COUNT, [each.centers for each in found.counts]),
        *range_fields(_behind_label(figure), found.above_best),
        ("Step", Format.MONEY, _values(steps)),
        *range_fields("Step", steps),
        ("Step is real", Format.TEXT, is_real),
        title="What the bounds allow",
        note=f"The step is the change in {figure.words} from one {found.noun} fewer.",
    )
    rows = [row for row, each in zip(table.rows, found.counts, strict=True) if each.solution]
    return replace(table, rows=rows)


def _behind_label(figure: ComparedFigure) -> str:
    return "Below the best" if figure.is_profit else "Above the best"


def _values(differences: Sequence[CostDifference | None]) -> list[Value]:
    return [None if each is None else float(f"{each.value:.12g}") for each in differences]


def _solutions(found: CenterCounts) -> list[Solution]:
    return [each.solution for each in found.counts if each.solution]


def costs_compare(found: CenterCounts) -> bool:
    """Return whether all the plans leave the same demand unmet, so that their costs compare."""
    return len({rank(each)[0] for each in _solutions(found)}) == 1


def _cost_with_risk(solution: Solution) -> Value:
    return None if solution.risk is None else tidy(solution.risk.objective)


def _has_idle_centers(found: CenterCounts) -> bool:
    return any(each.solution and _in_use(each.solution) < each.centers for each in found.counts)


def _in_use(solution: Solution) -> int:
    plan, counted = solution.plan, solution.network.counted_places
    return int(((plan.handled[counted] > 0) | (plan.made[counted] > 0)).sum())


def _names(each: CenterCount, most: int) -> str:
    return listing(each.names, most) or "none"


def numbers_in_words(counts: Sequence[CenterCount], conjunction: str) -> str:
    """Return the numbers with each long run shortened, as in "2, 3 and 6 to 9"."""
    runs: list[list[int]] = []
    for each in counts:
        if runs and runs[-1][-1] == each.centers - 1:
            runs[-1].append(each.centers)
        else:
            runs.append([each.centers])
    parts: list[str] = []
    for run in runs:
        parts += [f"{run[0]} to {run[-1]}"] if len(run) > 2 else map(str, run)
    return listing(parts, len(parts), conjunction)
