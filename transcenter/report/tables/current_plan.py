"""What is said of today's plan, beside the plan that was found."""

from collections.abc import Mapping, Sequence

from transcenter._util.words import count
from transcenter.analysis.current_plan import CurrentPlan, Payback
from transcenter.analysis.current_plan.moves import moves_between
from transcenter.model.selling import has_prices
from transcenter.model.solution import Solution, tidy
from transcenter.model.study import Study
from transcenter.report.tables import moves, today
from transcenter.report.tables.differences import ComparedFigure, range_fields
from transcenter.report.tables.table import Fact, Format, Table, finite

MOST_EXAMPLES = 3
# The key of each table under `current_plan` in the JSON.
TABLE_KEYS = {
    today.COSTS: "parts",
    today.DISTANCES: "distances",
    today.SERVICE: "service",
    today.THROUGHPUTS: "throughputs",
    today.FREIGHT: "freight",
    moves.BETWEEN_CENTERS: "moves_between_centers",
    moves.MOVES: "moves",
}


def comparison_tables(
    current: CurrentPlan | None, solution: Solution, study: Study
) -> dict[str, Table | None]:
    """Return each table of `TABLE_KEYS`, or None for one that has nothing to say."""
    if current is None or current.plan is None:
        return dict.fromkeys(TABLE_KEYS)
    old, new = current.plan, solution.plan
    moving = moves_between(old, new)
    return {
        today.COSTS: today.costs_table(current, solution),
        today.DISTANCES: today.distance_table(old, new),
        today.SERVICE: today.service_table(old, new),
        today.THROUGHPUTS: today.throughput_table(old, new),
        today.FREIGHT: today.freight_table(old, study),
        moves.BETWEEN_CENTERS: moves.between_centers_table(moving, new.network),
        moves.MOVES: moves.moves_table(moving, new.network),
    }


def current_plan_facts(current: CurrentPlan, solution: Solution) -> list[Fact]:
    """Return its cost and the saving, or with prices its profit and the gain in profit."""
    if current.cost is None:
        return [Fact("Current plan", "cannot be costed")]
    facts = [Fact("Current plan", current.cost, Format.MONEY)]
    saving, gain = current.saving(solution.total_cost), current.gain(solution)
    if saving is None or gain is None:
        return facts
    figure = _figure(current, solution)
    if figure.is_profit:
        facts.append(Fact("Profit of the current plan", current.profit, Format.MONEY))
        facts.append(Fact(_label(figure), gain.value, Format.MONEY))
    else:
        facts.append(Fact("Saving", saving, Format.MONEY))
        if current.cost > 0:
            facts.append(Fact("Saving, as a share", saving / current.cost, Format.SHARE))
    for label, kind, values in range_fields(_label(figure), [gain]):
        facts.append(Fact(label, values[0], kind))
    payback = current.payback(solution)
    if payback is not None and payback.one_time_cost:
        facts += payback_facts(payback, solution)
    return facts


def payback_facts(payback: Payback, solution: Solution) -> list[Fact]:
    label = "Yearly gain in profit" if has_prices(solution.network) else "Yearly saving"
    facts = [Fact(label, payback.yearly_saving, Format.MONEY)]
    if payback.one_time_cost:
        years = "never" if payback.years is None else payback.years
        facts.append(Fact("One-time cost", payback.one_time_cost, Format.MONEY))
        facts.append(Fact("Payback time (years)", years, Format.QUANTITY))
    return facts


def current_plan_warnings(current: CurrentPlan, solution: Solution) -> list[str]:
    examples = _examples(current.problems)
    if current.cost is None:
        return [f"The current plan cannot be costed. {examples}"]
    warnings = []
    gain = current.gain(solution)
    subject = _label(_figure(current, solution)).lower()
    if gain is None:
        warnings.append(f"No {subject} is given, as {current.mismatch}.")
    if current.problems:
        warning = f"The current plan breaks {count(len(current.problems), 'rule')}"
        if gain is not None:
            warning += f", so the {subject} does not compare like with like"
        warnings.append(f"{warning}. {examples}")
    if gain is not None and gain.may_be_zero:
        warnings.append(gain.caveat(f"the {subject}"))
    return [*warnings, *current.assumptions]


def _examples(problems: Sequence[str]) -> str:
    """Return a few of the sentences. The checks come in turn, so a spread shows several kinds."""
    if len(problems) <= MOST_EXAMPLES:
        return " ".join(problems)
    last = len(problems) - 1
    spread = (problems[i * last // (MOST_EXAMPLES - 1)] for i in range(MOST_EXAMPLES))
    return f"For example: {' '.join(spread)}"


def current_plan_json(
    current: CurrentPlan, solution: Solution, tables: Mapping[str, Table | None]
) -> dict[str, object]:
    """`tables` are the `comparison_tables`."""
    result: dict[str, object] = {
        "cost": current.cost,
        "problems": current.problems,
        "saving": current.saving(solution.total_cost),
    }
    if current.costs is None:
        return result
    figure, gain = _figure(current, solution), current.gain(solution)
    if figure.is_profit:
        result |= {"revenue": current.revenue, "profit": current.profit}
    if gain is not None:
        key = _label(figure).lower().replace(" ", "_")
        result = {key: gain.value, f"{key}_range": gain.range_as_json()} | result
    payback = current.payback(solution)
    result |= {
        "source": current.source,
        "is_comparable": current.is_comparable,
        "assumptions": list(current.assumptions),
        "costs": {part: tidy(cost) for part, cost in current.costs.items()},
        "yearly_saving": payback and payback.yearly_saving,
        "one_time_cost": payback and payback.one_time_cost,
        "payback_years": payback and payback.years,
    }
    return result | {key: _json_rows(tables[name]) for name, key in TABLE_KEYS.items()}


def _json_rows(table: Table | None) -> list[dict[str, object]]:
    """Return every column under its header as a key, such as "change_in_freight"."""
    if table is None:
        return []
    headers = (column.header.replace("(%)", "share") for column in table.columns)
    keys = [header.lower().replace(" ", "_") for header in headers]
    return [
        {
            key: finite(cell) if isinstance(cell, float) else cell
            for key, cell in zip(keys, row, strict=True)
        }
        for row in table.rows
    ]


def _figure(current: CurrentPlan, solution: Solution) -> ComparedFigure:
    return ComparedFigure(bool(solution.revenue or current.revenue), solution.risk is not None)


def _label(figure: ComparedFigure) -> str:
    label = "Gain in profit" if figure.is_profit else "Saving"
    return f"{label} with risk" if figure.has_risk else label
