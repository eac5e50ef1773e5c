"""Solve: the cheapest plan, and all that is said about it."""

import math
from typing import TYPE_CHECKING, Any

from transcenter.analysis.current_plan import solve_beside
from transcenter.model.plan import Plan
from transcenter.model.selling import has_prices
from transcenter.model.solution import Solution, tidy
from transcenter.reading.request import Reading
from transcenter.report.answer.solution import terminal_answer
from transcenter.report.named_plan import NamedPlan
from transcenter.report.pages import Column, Fact, Format, Page, Table, Value
from transcenter.report.tables import (
    loads,
    making,
    periods,
    places,
    sales,
    service,
    solver_sheet,
    unit_loads,
)
from transcenter.report.tables.breakdown import cost_label
from transcenter.report.tables.current_plan import current_plan_json
from transcenter.report.tables.flows import shipments
from transcenter.report.tables.rates import fitted_rates_json
from transcenter.report.tables.solution import SolutionTables, designs_for
from transcenter.report.tables.table import finite, json_rows, table_of
from transcenter.run import ProgressCallback, no_progress
from transcenter.tasks.check import reading_page, sources_json, sources_text
from transcenter.tasks.outcome import Outcome
from transcenter.tasks.text import facts_text, table_text
from transcenter.tasks.today import comparison_text, known_plans, named_today

if TYPE_CHECKING:
    from transcenter.analysis.next_best_designs import NextBestDesigns

_SHIPMENT_KEYS = ("from", "to", "quantity", "unit_cost", "vehicle", "product", "period", "arrives")
_LOAD_KEYS = ("from", "to", "vehicle", "product", "period", "quantity", "loads", "fill")


def run(reading: Reading, progress: ProgressCallback = no_progress) -> Outcome:
    network = reading.require_network()
    # The faults of a Current plan should not wait for a long solve.
    today = reading.today
    if reading.model is not None:
        from transcenter.analysis.solver_sheet import solve_sheet

        return outcome_of(solve_sheet(reading.model, network, progress), reading)
    solution = solve_beside(network, known_plans(reading), progress)
    designs = designs_for(solution, today, progress)
    return outcome_of(solution if designs is None else designs.best, reading, designs)


def outcome_of(
    solution: Solution, reading: Reading, designs: "NextBestDesigns | None" = None
) -> Outcome:
    tables = SolutionTables(
        solution, reading.current_plan, reading.study, today=reading.today, designs=designs
    )

    def pages() -> list[Page]:
        # Imported here, as a solve without a workbook to write has no use for it.
        from transcenter.report.sheets.solution import solution_pages

        return solution_pages(tables, [reading_page(reading)], reading)

    def plans() -> list[NamedPlan]:
        others = tables.designs.alternatives if tables.designs else ()
        return [
            *named_today(tables.current),
            NamedPlan.of("Plan", solution, is_answer=True),
            *(NamedPlan.of(f"Design {i}", each.solution) for i, each in enumerate(others, 2)),
        ]

    texts = [terminal_answer(tables, reading.labels).text, _text(solution, tables.facts)]
    texts += [*comparison_text(tables), sources_text(reading)]
    return Outcome(
        "\n\n".join(texts).strip(),
        pages,
        lambda: {
            **_json(tables.solution),
            **_comparison_json(tables),
            **_service_json(tables),
            **fitted_rates_json(reading.study.tariff),
            "sources": sources_json(reading),
            "read_by": reading.read_by,
        },
        warnings=tables.solution.warnings,
        changing_cells=solution.sheet.by_position if solution.sheet else None,
        plans=plans,
    )


def _text(solution: Solution, more: list[Fact]) -> str:
    facts = [Fact("Status", solution.status), solver_sheet.headline(solution)]
    parts = {part: cost for part, cost in solution.costs.items() if cost}
    if parts.keys() - {"transport"} and solver_sheet.has_costs(solution):
        facts += [Fact(f"  {cost_label(part)}", cost) for part, cost in parts.items()]
    if solution.status != "optimal" and math.isfinite(solution.lower_bound):
        gap = Fact("Gap", solution.gap, Format.SHARE)
        if has_prices(solution.network):
            # The bound and the gap then concern the profit, which is among the further facts.
            more = [*more, gap]
        else:
            facts += [solver_sheet.bound(solution), gap]
    method = solution.method
    if method == "network":
        method += f" ({solution.algorithm})"
    how = f"{method}, solver {solution.solver}, {solution.seconds:.2f} s"
    text = facts_text([*facts, *more, Fact("Method", how)])
    table = _centers(solution)
    if not table.rows:
        table = _columns(shipments(solution), "From", "To", "Quantity", "Period")
    shown = [table]
    if built := places.sizes_chosen(solution.plan):
        limits = _in_every_unit(solution, "Max", "Peak use")
        shown.append(_columns(built, "Place", "Size", *limits, "Capacity built"))
    runs = making.recipe_runs(solution.plan)
    if runs is not None:
        shown.append(_columns(runs, "Center", "Recipe", "Period", "Runs", "Max"))
    if (lanes := loads.loads(solution)) and "Loads" in lanes.fields:
        shown.append(_loads(lanes))
    if by_period := periods.by_period(solution):
        headers = ("Period", "Demand", "Delivered", "Shortage", "Supplied", "Stock", "Cost")
        shown.append(_columns(by_period, *headers, "Not taken", "Revenue"))
    if (answer := solution.sheet) is not None:
        shown = [table if answer.model.outline else solver_sheet.changing_cells(answer)]
        shown += filter(None, [solver_sheet.constraints(answer)])
    return "\n\n".join([text, *map(table_text, shown)])


def _centers(solution: Solution) -> Table:
    columns = [Column("Center"), Column("Throughput", Format.QUANTITY)]
    rows: list[tuple[Any, ...]] = list(solution.throughputs.items())
    if peaks := periods.peaks(solution.plan):
        more = _columns(peaks, *_in_every_unit(solution, "Peak", "Period", "Max"))
    else:
        loads_in_units = table_of(*unit_loads.throughput_columns(solution.plan))
        more = _columns(loads_in_units, *_in_every_unit(solution, "Throughput", "Capacity"))
    if more.columns:
        columns += more.columns
        rows = [(*row, *own) for row, own in zip(rows, more.rows, strict=True)]
    if len(rows) > 25:
        rows.sort(key=lambda row: -row[1])
    return Table(columns, rows)


def _in_every_unit(solution: Solution, *headers: str) -> list[str]:
    """Return these headers, and each of them in each unit, such as "Max (kg)"."""
    units = solution.network.units.names
    return [*headers, *(f"{header} ({unit})" for unit in units for header in headers)]


def _loads(lanes: Table) -> Table:
    table = _columns(
        lanes, "From", "To", "Vehicle", "Product", "Period", "Quantity", "Loads", "Fill"
    )
    return Table(table.columns, [row for row in table.rows if _applies(row[-1])])


def _applies(cell: Value) -> bool:
    return not (cell is None or (isinstance(cell, float) and math.isnan(cell)))


def _columns(table: Table, *headers: str) -> Table:
    columns = [column for column in table.columns if column.header in headers]
    return Table(columns, list(zip(*(table.fields[c.header] for c in columns), strict=True)))


def _json(solution: Solution) -> dict[str, object]:
    network, plan, costs = solution.network, solution.plan, solution.costs
    result: dict[str, object] = {
        "status": solution.status,
        "total_cost": solution.total_cost,
        "lower_bound": finite(solution.lower_bound),
        "gap": solution.gap if math.isfinite(solution.lower_bound) else None,
        **sales.profit_as_json(solution),
        "method": solution.method,
        "algorithm": solution.algorithm,
        "solver": solution.solver,
        "costs": {part: tidy(cost) for part, cost in costs.items()},
        **solution.totals,
        "throughputs": solution.throughputs,
        "shortages": solution.shortages,
        "shipments": _filled_rows(shipments(solution), *_SHIPMENT_KEYS),
        "warnings": list(solution.warnings),
    }
    for key, tier, is_open in (
        ("open_suppliers", network.suppliers, plan.open_suppliers),
        ("open_centers", network.centers, plan.open_centers),
    ):
        if is_open is not None:
            result[key] = [tier.names[at] for at in is_open.nonzero()[0].tolist()]
    result |= _design_json(plan) | periods.as_json(solution)
    result |= making.as_json(plan) | sales.sales_as_json(plan)
    if solution.risk is not None:
        result |= solution.risk.as_json()
    if solution.sheet is not None:
        result |= solver_sheet.as_json(solution.sheet)
    return result


def _comparison_json(tables: SolutionTables) -> dict[str, object]:
    result: dict[str, object] = {}
    if tables.current is not None:
        compared = tables.today_tables
        result["current_plan"] = current_plan_json(tables.current, tables.solution, compared)
    if tables.designs is not None:
        from transcenter.report.tables.designs import designs_as_json

        result["next_best_designs"] = designs_as_json(tables.designs)
    return result


def _design_json(plan: Plan) -> dict[str, object]:
    """Lists, as a supplier and a center may share a name."""
    network, table = plan.network, places.sizes_chosen(plan)
    rows = json_rows(table, "place", "kind", "size", "capacity_built") if table else []
    result: dict[str, object] = {}
    for key, name, column, applies in (
        ("sizes", "size", "size", len(network.sizes)),
        ("capacities", "capacity", "capacity_built", network.site_column("capacity_cost").any()),
    ):
        if applies:
            result[key] = [
                {"place": row["place"], "kind": row["kind"], name: row[column]}
                for row in rows
                if row.get(column) is not None
            ]
    return result


def _service_json(tables: SolutionTables) -> dict[str, object]:
    result: dict[str, object] = {}
    if lanes := loads.loads(tables.solution):
        result["loads"] = _filled_rows(lanes, *_LOAD_KEYS, "cost_of_loads", "fixed_cost")
    if tables.is_brief:
        return result
    if bands := tables.distance_bands:
        result["distance_bands"] = _filled_rows(bands, "distance", "quantity", "share")
    if tables.shows_cost_to_serve and (served := service.cost_to_serve(tables.solution)):
        keys = ("consumer", "quantity", "total_cost", "revenue", "margin")
        result["cost_to_serve"] = _filled_rows(served, *keys)
    return result


def _filled_rows(table: Table, *keys: str) -> list[dict[str, Any]]:
    rows = json_rows(table, *keys)
    return [{key: cell for key, cell in row.items() if _applies(cell)} for row in rows]
