"""The answer of Compare: which methods find the best plan."""

import math
from collections.abc import Sequence

from transcenter._util.words import listing
from transcenter.analysis.compare import MethodRun
from transcenter.analysis.plan_sharing.objective import objective_of, rank
from transcenter.model.labels import NO_LABELS, UnitLabels
from transcenter.model.selling import has_prices
from transcenter.model.solution import Solution
from transcenter.report.layout.digits import shown
from transcenter.report.pages import AnswerBlock, Format


def comparison_answer(trials: Sequence[MethodRun], labels: UnitLabels = NO_LABELS) -> AnswerBlock:
    solved = {trial.method: trial.solution for trial in trials if trial.solution}
    if not solved:
        return AnswerBlock("No method found a plan.", tone="bad")
    best = min(solved.values(), key=rank)
    leaders = [method for method, each in solved.items() if _is_as_good(each, best)]
    is_priced = has_prices(best.network)
    noun, figure = ("profit", best.profit) if is_priced else ("cost", best.total_cost)
    headline = (
        f"The best plan has a {noun} of {shown(figure, Format.MONEY, labels)}, "
        f"and is found by {listing(leaders, len(leaders))}."
    )
    proofs = [method for method in leaders if solved[method].status == "optimal"]
    details = ["No method proves it optimal."]
    if proofs == leaders:
        details = ["It is proven optimal."]
    elif proofs:
        details = [f"It is proven optimal by {listing(proofs, len(proofs))}."]
    others = [method for method in solved if method not in leaders]
    if others:
        details.append(f"A worse plan comes from {listing(others, len(others))}.")
    return AnswerBlock(headline, details, "good" if proofs else "warning")


def _is_as_good(solution: Solution, best: Solution) -> bool:
    costs = objective_of(solution).cost, objective_of(best).cost
    return rank(solution)[0] == rank(best)[0] and math.isclose(*costs, rel_tol=1e-9)
