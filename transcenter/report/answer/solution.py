"""The answer of Solve: what to do, what it costs and saves, how sure that is, what limits it."""

import math

from transcenter._util.words import count, listing
from transcenter.model.labels import UnitLabels
from transcenter.model.selling import has_prices
from transcenter.model.solution import Solution
from transcenter.model.solver_sheet import SheetAnswer
from transcenter.report.answer.decision import changing_cells_decision, decision
from transcenter.report.layout.digits import shown, shown_beside
from transcenter.report.pages import AnswerBlock, Format
from transcenter.report.tables.places import delivered
from transcenter.report.tables.rates import fit_sentence
from transcenter.report.tables.solution import SolutionTables
from transcenter.report.tables.solver_sheet import has_costs, saved_plan

# Up to this many lanes, in all products and periods, shadow prices take no time worth noticing.
_FEW_LANES = 1_000


def terminal_answer(tables: SolutionTables, labels: UnitLabels) -> AnswerBlock:
    """Return the answer without making a large problem wait for its shadow prices."""
    network = tables.solution.network
    lanes = len(network.blocks) * sum(leg.cost.size for leg in network.legs)
    return solution_answer(tables, labels, is_quick=lanes > _FEW_LANES)


def solution_answer(
    tables: SolutionTables, labels: UnitLabels, *, is_quick: bool = False
) -> AnswerBlock:
    """With `is_quick`, leave out the limit, for which the shadow prices must be worked out."""
    solution = tables.solution
    if solution.sheet is not None and not solution.network.legs:
        headline = changing_cells_decision(solution.sheet)
    else:
        headline = decision(solution.plan, tables.current.plan if tables.current else None, labels)
    # A model of Solver's that is more than a network says itself how much each place must get.
    shortage = _shortage(solution, labels) if tables.is_of_network else ""
    details = [
        _cost(solution, labels),
        shortage,
        _saving(tables, labels) if solution.sheet is None else _saving_on_sheet(solution.sheet),
        _payback(tables, labels),
        f"{_certainty(solution, labels)} {_runner_up(tables)}".strip(),
        fit_sentence(tables.study.tariff),
        "" if is_quick else _limit(tables, labels),
    ]
    is_guessed = tables.study.tariff is not None and bool(tables.study.tariff.borrowed)
    is_good = solution.status == "optimal" and not (shortage or is_guessed)
    return AnswerBlock(headline, [*filter(None, details)], "good" if is_good else "warning")


def _cost(solution: Solution, labels: UnitLabels) -> str:
    def money(amount: float) -> str:
        return shown(amount, Format.MONEY, labels)

    if not has_costs(solution):
        return f"The objective is then {money(solution.objective)}."
    risk, cost = solution.risk, money(solution.total_cost)
    if has_prices(solution.network):
        result = "profit" if solution.profit >= 0 else "loss"
        sentence = (
            f"The plan makes a {result} of {money(abs(solution.profit))}, "
            f"from a revenue of {money(solution.revenue)} and a cost of {cost}."
        )
    else:
        sentence = f"The plan costs {cost}."
    if risk is None:
        return sentence
    if risk.confidence is not None and risk.cost_at_confidence is not None:
        return (
            f"{sentence} Costs are uncertain: with {100 * risk.confidence:g}% confidence, "
            f"the total is at most {money(risk.cost_at_confidence)}."
        )
    low, high = risk.best_total, risk.worst_total
    if risk.cost_triangle is not None:
        low, _, high = risk.cost_triangle
    if low is None or high is None:
        return f"{sentence} With its risk, the cost counts as {money(risk.objective)}."
    return f"{sentence} Costs are uncertain: the total lies from {money(low)} to {money(high)}."


def _shortage(solution: Solution, labels: UnitLabels) -> str:
    shortages = solution.shortages
    if not shortages:
        return ""
    short = math.fsum(shortages.values())
    share = shown(short / (short + delivered(solution.plan)), Format.SHARE)
    names = listing(sorted(shortages, key=shortages.__getitem__, reverse=True), 3)
    return f"Demand of {shown(short, Format.GOODS, labels)} ({share}) is not met, at {names}."


def _saving(tables: SolutionTables, labels: UnitLabels) -> str:
    current, solution = tables.current, tables.solution
    if current is None or current.cost is None:
        return ""
    gain, cost = current.gain(solution), shown(current.cost, Format.MONEY, labels)
    if gain is None or not current.is_comparable:
        return f"Today's plan costs {cost}, but the two do not compare, as {current.mismatch}."
    is_better, amount = gain.value > 0, shown_beside(abs(gain.value), current.cost, labels)
    if not gain.value:
        sentence = "Today's plan does as well"
    elif solution.risk is not None:
        sentence = f"With risk, that is {amount} {'better' if is_better else 'worse'} than today"
    elif current.revenue or solution.revenue:
        sentence = f"That is {amount} {'more' if is_better else 'less'} profit than today"
    else:
        if current.cost > 0:
            amount += f" ({shown(abs(gain.value) / current.cost, Format.SHARE)})"
        sentence = f"That is {amount} {'less' if is_better else 'more'} than today's {cost}"
    if current.problems:
        sentence += f", though today's plan breaks {count(len(current.problems), 'rule')}"
    return f"{sentence}."


def _payback(tables: SolutionTables, labels: UnitLabels) -> str:
    payback = tables.payback
    if payback is None or payback.one_time_cost <= 0:
        return ""
    once = f"The one-time cost of {shown(payback.one_time_cost, Format.MONEY, labels)}"
    if payback.years is None:
        return f"{once} never pays back."
    months = math.ceil(round(12 * payback.years, 6))
    time = count(months, "month") if months <= 24 else f"{payback.years:,.1f} years"
    noun = "gain" if has_prices(tables.solution.network) else "saving"
    yearly = shown(payback.yearly_saving, Format.MONEY, labels)
    return f"{once} pays back in {time}, from a yearly {noun} of {yearly} before write-offs."


def _saving_on_sheet(answer: SheetAnswer) -> str:
    saved, _, saving = saved_plan(answer)
    if not answer.model.cells.saved.any() or saving is None:
        return ""
    if not saving:
        return "The plan saved on the sheet does as well."
    return (
        f"That is {shown(abs(saving), Format.MONEY)} {'better' if saving > 0 else 'worse'} than "
        f"the {shown(saved, Format.MONEY)} of the plan saved on the sheet."
    )


def _certainty(solution: Solution, labels: UnitLabels) -> str:
    goal = solution.sheet.model.goal if solution.sheet else "min"
    if goal == "value":
        return "This plan keeps every constraint and brings the objective to its value."
    is_priced, risk = has_prices(solution.network), solution.risk
    if solution.status != "optimal":
        best = "best" if goal == "max" else "most profitable" if is_priced else "cheapest"
        return f"It keeps every limit, but is not proven to be the {best}. {_gap(solution, labels)}"
    if risk is not None:
        return f"Proven optimal under the {risk.model} risk model."
    better = "gives more" if goal == "max" else "makes more profit" if is_priced else "costs less"
    is_of_network = solution.sheet is None or solution.sheet.is_of_network
    if is_of_network and solution.plan.unpriced_shortage > 0:
        return f"Proven optimal: no plan that delivers as much {better}."
    return f"Proven optimal: no plan {better}."


def _runner_up(tables: SolutionTables) -> str:
    if tables.designs is None:
        return ""
    # Imported here, as it loads the search for designs.
    from transcenter.report.tables.designs import closest_design_sentence

    return closest_design_sentence(tables.designs)


def _gap(solution: Solution, labels: UnitLabels) -> str:
    if not math.isfinite(solution.gap):
        return "No bound says how much better a plan could be."
    cost = solution.total_cost if solution.risk is None else solution.risk.objective
    amount = shown_beside(max(cost - solution.lower_bound, 0.0), cost, labels)
    verb = "save" if has_costs(solution) and not has_prices(solution.network) else "gain"
    return f"A better plan could {verb} at most {amount} ({shown(solution.gap, Format.SHARE)})" + (
        "." if solution.risk is None else " of the cost with risk."
    )


def _limit(tables: SolutionTables, labels: UnitLabels) -> str:
    # Imported here, as it loads all that works out shadow prices.
    from transcenter.report.answer.limits import tightest_constraint, tightest_limit

    solution = tables.solution
    if solution.sheet is not None and not solution.sheet.is_of_network:
        return tightest_constraint(solution.sheet)
    if tables.sensitivity is None:
        return ""
    is_profit = has_prices(solution.network) or not has_costs(solution)
    return tightest_limit(tables.sensitivity, labels, is_profit=is_profit)
