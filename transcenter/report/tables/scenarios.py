"""The tables that compare scenarios: their costs, and each center's throughput."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from transcenter.analysis.scenarios import ScenarioResult
from transcenter.model.difference import CostDifference
from transcenter.model.solution import tidy
from transcenter.report.tables.cost_parts import cost_parts
from transcenter.report.tables.differences import ComparedFigure, or_no_bound, range_fields
from transcenter.report.tables.table import Field, Format, Table, label_of, table_of


def compared_figure(results: Sequence[ScenarioResult]) -> ComparedFigure:
    has_prices = any(each.revenue for each in results)
    return ComparedFigure(has_prices, any(each.risk for each in results))


def change_of(result: ScenarioResult, figure: ComparedFigure) -> CostDifference | None:
    """Return the change from the base in that figure, or None if either has no plan."""
    return None if result.change is None else figure.signed(result.change)


def cost_table(results: Sequence[ScenarioResult]) -> Table:
    figure = compared_figure(results)
    with_risk = [each.risk.objective if each.risk else None for each in results]
    changes = [None, *(change_of(each, figure) for each in results[1:])]
    gaps = [None if each.gap is None else or_no_bound(each.gap) for each in results]
    is_bounded = any(each.status == "feasible" for each in results)
    hidden = [] if any(each.shortage for each in results) else ["Shortage"]
    # With prices it is the profit that has a bound, and the gap shows how near that is.
    if figure.is_profit or not is_bounded:
        hidden.append("Lower bound")
    return table_of(
        ("Scenario", Format.TEXT, [each.scenario.name for each in results]),
        ("Status", Format.TEXT, [each.status for each in results]),
        ("Total cost", Format.MONEY, [each.total_cost for each in results]),
        *(_profit_fields(results) if figure.is_profit else _cost_fields(results)),
        ("Cost with risk", Format.MONEY, with_risk if figure.has_risk else None),
        *range_fields("Change with risk" if figure.has_risk else "Change", changes),
        ("Lower bound", Format.MONEY, [each.lower_bound for each in results]),
        ("Gap", Format.SHARE, gaps if is_bounded else None),
        ("Shortage", Format.QUANTITY, [each.shortage for each in results]),
        *(
            (label_of(name), Format.QUANTITY, [each.totals.get(name) for each in results])
            for name in dict.fromkeys(name for each in results for name in each.totals)
        ),
        hidden=hidden,
    )


def parts_table(results: Sequence[ScenarioResult]) -> Table | None:
    """A row for each part of the cost, and a column for each scenario that has a plan."""
    cases = {
        each.scenario.name: (each.plan.network, each.costs)
        for each in results
        if each.plan is not None and each.costs is not None
    }
    labels, amounts = cost_parts(list(cases.values()))
    if len(labels) < 2:
        return None
    table = table_of(
        ("Part", Format.TEXT, labels),
        *((name, Format.MONEY, own) for name, own in zip(cases, amounts, strict=True)),
        title="Cost by part",
    )
    return replace(table, total=["Total", *(tidy(costs.total) for _, costs in cases.values())])


def _cost_fields(results: Sequence[ScenarioResult]) -> list[Field]:
    base = results[0]
    changes = [each.cost_change(base) for each in results[1:]]
    return _change_fields("Change", changes, base.total_cost)


def _profit_fields(results: Sequence[ScenarioResult]) -> list[Field]:
    base = results[0]
    changes = [each.profit_change(base) for each in results[1:]]
    return [
        ("Revenue", Format.MONEY, [each.revenue for each in results]),
        ("Profit", Format.MONEY, [each.profit for each in results]),
        *_change_fields("Change in profit", changes, base.profit),
    ]


def _change_fields(label: str, changes: Sequence[float | None], whole: float | None) -> list[Field]:
    """Return the columns of a change and its share of `whole`, both empty for the base."""
    shares = [None if change is None or not whole else change / abs(whole) for change in changes]
    return [(label, Format.MONEY, [None, *changes]), ("Change (%)", Format.SHARE, [None, *shares])]


def doubts(results: Sequence[ScenarioResult]) -> list[str]:
    """Return a sentence for each scenario whose change may be no more than the searches' luck."""
    figure = compared_figure(results)
    sentences = []
    for result in results[1:]:
        change = change_of(result, figure)
        if change is not None and change.may_be_zero:
            caveat = change.caveat(f"the change in {figure.words}")
            sentences.append(f"{result.scenario.name}: {caveat}")
    return sentences


def throughput_table(results: Sequence[ScenarioResult]) -> Table | None:
    """A column for each scenario that has a plan; None without centers."""
    totals = {result.scenario.name: result.throughputs for result in results if result.throughputs}
    title = "Throughput by center" + ", over all periods" * any(result.peaks for result in results)
    return _by_scenario(title, "Center", Format.QUANTITY, totals)


def design_tables(results: Sequence[ScenarioResult]) -> list[Table]:
    """Peaks with periods, and sizes where there are any: a column for each scenario with a plan."""
    peaks = {result.scenario.name: result.peaks for result in results if result.peaks}
    sizes = {result.scenario.name: result.sizes for result in results if result.sizes}
    tables = (
        _by_scenario("Peak throughput by center", "Center", Format.QUANTITY, peaks),
        _by_scenario("Size by place", "Place", Format.TEXT, sizes),
    )
    return [table for table in tables if table]


def _by_scenario(
    title: str, noun: str, format: Format, columns: Mapping[str, Mapping[str, float | str]]
) -> Table | None:
    if not columns:
        return None
    return table_of(
        (noun, Format.TEXT, list(next(iter(columns.values())))),
        *((name, format, list(cells.values())) for name, cells in columns.items()),
        title=title,
    )


def reasons(results: Sequence[ScenarioResult]) -> list[str]:
    sentences = []
    for result in results:
        # One that ran out of time may well have a plan.
        outcome = "is not solved" if result.status == "unsolved" else "has no plan"
        if result.message:
            sentences.append(f"{result.scenario.name} {outcome}. {result.message}")
    return sentences
