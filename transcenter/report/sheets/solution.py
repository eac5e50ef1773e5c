"""All the pages that report one solution.

To add a sheet, build its `Table` in `report/tables/`, name it in `SolutionTables.builders`, and add
`table("Its name")` to `_sheets`. Give it a question in `contents.py`, which also says which sheets
each Results setting writes. No input table may have that name. For the JSON, take its columns with
`json_rows` in `tasks/solve.py`. A rule's cost parts and totals need no report code, but a part that
is paid once must be named in `report/tables/breakdown.py`.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import TypeAlias

from transcenter._util.words import listing
from transcenter.model.labels import UnitLabels
from transcenter.model.plan import Plan
from transcenter.model.solution import Solution
from transcenter.reading.request import Reading
from transcenter.report.diagram import diagram_pages
from transcenter.report.layout.limits import continued
from transcenter.report.pages import Block, Chart, Note, Page, labelled
from transcenter.report.sheets import contents
from transcenter.report.sheets.freight_fit import freight_fit_pages
from transcenter.report.sheets.matrices import has_matrix, reads_as_matrix
from transcenter.report.sheets.periods import by_period_pages, peak_pages
from transcenter.report.sheets.steps import steps_pages
from transcenter.report.sheets.summary import summary_page
from transcenter.report.sheets.today import today_pages
from transcenter.report.sheets.towns import towns_pages
from transcenter.report.tables import flows, sensitivity, solver_sheet, summary
from transcenter.report.tables.solution import SolutionTables
from transcenter.report.tables.table import Table

_TIES = {
    True: "Other plans are equally cheap: this is one of several optimal plans.",
    False: "No other plan is as cheap as this one.",
}

# A sheet's name, and what builds its pages. There are none if it has nothing to say.
_Sheet: TypeAlias = tuple[str, Callable[[], Iterable[Page]]]


def solution_pages(
    tables: SolutionTables, last: Sequence[Page] = (), reading: Reading | None = None
) -> list[Page]:
    """Return the Summary, then the pages that the setting Results asks for."""
    reading = reading or Reading(tables.solution.network)
    sheets = [*_sheets(tables, reading.labels), *(_ready(page) for page in last)]
    chosen = contents.chosen([name for name, _ in sheets], tables, reading)
    pages = [page for name, build in sheets if name in chosen for page in build()]
    pages, for_summary = contents.with_small_tables_moved(pages, tables, reading)
    pages = [*map(contents.with_question, pages)]
    first = summary_page(tables, for_summary, pages, reading.labels)
    return labelled([first, *pages], reading.labels)


def _sheets(tables: SolutionTables, labels: UnitLabels) -> list[_Sheet]:
    """Return every sheet that a solution can have, in the order of the tabs."""

    def table(name: str, *below: str) -> _Sheet:
        return name, partial(_table_pages, tables, name, below)

    solution, plan = tables.solution, tables.solution.plan
    today = tables.current.plan if tables.current else None
    legs = range(len(plan.network.legs))
    return [
        *map(_ready, today_pages(tables)),
        table("Throughputs"),
        ("By period", partial(by_period_pages, solution)),
        ("Peaks", partial(peak_pages, plan)),
        table("Stock held"),
        ("Flow diagram", lambda: diagram_pages(plan, today) if legs else []),
        table("Openings", "Next-best designs"),
        table("Sizes chosen"),
        table("Supply used"),
        table("Recipe runs", "Made and used"),
        table("Sales"),
        table("Shortages"),
        ("Distance bands", partial(_distance_bands, tables)),
        *([table("Cost to serve")] if tables.shows_cost_to_serve else []),
        *map(_ready, freight_fit_pages(tables.study.tariff, plan.network.settings.distance_unit)),
        table("Loads"),
        table("Vehicle loads"),
        table("Product totals", "Product throughputs"),
        *((f"Plan {leg + 1}", partial(_plan, plan, leg, labels)) for leg in legs),
        table("Shipments"),
        table("End-to-end routes"),
        ("Constraints", partial(_constraints, solution)),
        table("Changing cells"),
        ("Convergence", partial(_convergence, solution)),
        ("Sensitivity", partial(_sensitivity, tables)),
        ("Steps", partial(steps_pages, solution)),
        ("Towns", partial(towns_pages, tables.study.towns)),
    ]


def _ready(page: Page) -> _Sheet:
    return page.name, lambda: [page]


def _table_pages(tables: SolutionTables, name: str, below: Sequence[str]) -> Iterable[Page]:
    """Return the page of the table of this name, with the tables named `below` under it."""
    if name not in tables.builders:
        return []
    table, *others = (tables.builders[key]() for key in (name, *below))
    if not isinstance(table, Table):
        return []
    notes = [Note(table.note)] if table.note else []
    blocks: list[Block] = [*notes, replace(table, title="")]
    if not any(others):
        return continued(Page(name, blocks))
    for other in filter(None, others):
        blocks.append(other)
        if isinstance(other, Table) and other.note:
            blocks.append(Note(other.note))
    return [Page(name, blocks)]


def _plan(plan: Plan, leg_number: int, labels: UnitLabels) -> Iterator[Page]:
    """A large, mostly empty matrix stays, as formulas may point into it."""
    network, leg = plan.network, plan.network.legs[leg_number]
    if not (leg.cost.size and has_matrix(leg)):
        return
    summed = [*["products"] * bool(network.products), *["periods"] * bool(network.horizon)]
    text = "Quantities from each row to each column"
    text += f", in {labels.quantity}" * bool(labels.quantity)
    text += f", all {listing(summed)} together." if summed else "."
    if not reads_as_matrix(plan, leg_number):
        text += " Most are 0: Shipments lists the others."
    name = f"Plan {leg_number + 1}"
    yield Page(name, [Note(text), flows.plan_matrix(plan, leg_number)], f"{name}: {leg.name}")


def _distance_bands(tables: SolutionTables) -> Iterator[Page]:
    bands = tables.distance_bands
    if bands is not None:
        table = replace(bands, title="")
        chart = Chart(bands.title, "bar", table, 0, [1])
        yield Page("Distance bands", [Note(table.note), table, chart])


def _constraints(solution: Solution) -> Iterable[Page]:
    table = None if solution.sheet is None else solver_sheet.constraints(solution.sheet)
    return [] if table is None else continued(Page("Constraints", [Note(table.note), table]))


def _convergence(solution: Solution) -> Iterator[Page]:
    table = summary.convergence(solution)
    if table is not None:
        series = list(range(2, len(table.columns)))
        chart = Chart("Convergence", "scatter", table, 0, series, "Problems solved", "Cost")
        yield Page("Convergence", [Note(table.note), table, chart])


def _sensitivity(tables: SolutionTables) -> Iterator[Page]:
    found = tables.sensitivity
    if found is not None:
        texts = [
            "Each figure is for one change alone, with the plan solved again. It is the rate for "
            "the first small step; a larger step may save less, or cost more.",
            *found.notes,
            *([] if found.ties is None else [_TIES[found.ties]]),
        ]
        blocks: list[Block] = [*map(Note, texts), *sensitivity.tables(found).values()]
        yield Page("Sensitivity", blocks, "Sensitivity: why this plan")
