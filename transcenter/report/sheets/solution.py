"""All the pages that report one solution.

To add a sheet, build its `Table` in `report/tables/`, name it in `SolutionTables.builders`, and
add `*sheet("Its name")` to `solution_pages`. No input table may have that name. For the JSON, take
its columns with `json_rows` in `tasks/solve.py`. A rule's cost parts and totals need no report
code, but a part that is paid once must be named in `report/tables/breakdown.py`.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from transcenter._util.words import listing
from transcenter.model.labels import NO_LABELS, UnitLabels
from transcenter.model.plan import Plan
from transcenter.model.solution import Solution
from transcenter.report.diagram import diagram_pages
from transcenter.report.layout.limits import continued
from transcenter.report.pages import Block, Chart, Note, Page, labelled
from transcenter.report.sheets.periods import by_period_pages, peak_pages
from transcenter.report.sheets.steps import steps_pages
from transcenter.report.sheets.summary import has_matrix, reads_as_matrix, summary_page
from transcenter.report.tables import flows, sensitivity, summary
from transcenter.report.tables.solution import SolutionTables
from transcenter.report.tables.table import Table

_TIES = {
    True: "Other plans are equally cheap: this is one of several optimal plans.",
    False: "No other plan is as cheap as this one.",
}


def solution_pages(
    tables: SolutionTables, last: Sequence[Page] = (), labels: UnitLabels = NO_LABELS
) -> list[Page]:
    """The Summary, then each page that has something to say about this solution."""

    def sheet(name: str, title: str = "", *below: str) -> Iterator[Page]:
        if name not in tables.builders:
            return
        table, *others = (tables.builders[key]() for key in (name, *below))
        if isinstance(table, Table):
            notes = [Note(table.note)] if table.note else []
            blocks: list[Block] = [*notes, replace(table, title=""), *filter(None, others)]
            page = Page(name, blocks, title or table.title or name)
            yield from [page] if below else continued(page)

    solution = tables.solution
    plans = list(_plans(solution.plan))
    if tables.is_brief:
        legs = range(len(solution.network.legs))
        # A matrix does not say when, and a large one is hard to read.
        is_whole = all(reads_as_matrix(solution.plan, i) for i in legs)
        is_whole = is_whole and not solution.network.horizon
        listed: Iterable[Page] = [] if is_whole else sheet("Shipments")
        listed = listed if solution.network.legs else sheet("Changing cells")
        pages = [*sheet("Throughputs", "Center throughputs"), *plans, *listed]
        pages += sheet("Recipe runs")
        return labelled([summary_page(tables, pages, labels), *pages], labels)
    pages = [
        *sheet("Throughputs", "Center throughputs"),
        *by_period_pages(solution),
        *peak_pages(solution.plan),
        *sheet("Stock held"),
        *(diagram_pages(solution.plan) if solution.network.legs else []),
        *sheet("Openings", "What opens"),
        *sheet("Sizes chosen", "What is built"),
        *sheet("Supply used"),
        *sheet("Recipe runs", "", "Made and used"),
        *sheet("Sales"),
        *sheet("Shortages", "Demand not met"),
        *_distance_bands(tables.distance_bands),
        *(sheet("Cost to serve") if tables.shows_cost_to_serve else []),
        *sheet("Loads"),
        *sheet("Vehicle loads"),
        *sheet("Product totals", "", "Product throughputs"),
        *plans,
        *sheet("Shipments"),
        *sheet("End-to-end routes"),
        *sheet("Constraints", "Solver's constraints"),
        *sheet("Changing cells", "Solver's changing cells"),
        *_convergence(solution),
        *_sensitivity(tables),
        *steps_pages(solution),
        *last,
    ]
    return labelled([summary_page(tables, pages, labels), *pages], labels)


def _plans(plan: Plan) -> Iterator[Page]:
    """A large, mostly empty matrix stays, as formulas may point into it."""
    network = plan.network
    summed = [*["products"] * bool(network.products), *["periods"] * bool(network.horizon)]
    together = f", all {listing(summed)} together" * bool(summed)
    for i, leg in enumerate(network.legs):
        if leg.cost.size and has_matrix(leg):
            is_sparse = not reads_as_matrix(plan, i)
            text = f"Quantities from each row to each column{together}."
            text += " Most are 0: Shipments lists the others." * is_sparse
            blocks: list[Block] = [Note(text), flows.plan_matrix(plan, i)]
            yield Page(f"Plan {i + 1}", blocks, f"Plan: {leg.name}")


def _distance_bands(bands: Table | None) -> Iterator[Page]:
    if bands:
        table = replace(bands, title="")
        chart = Chart(bands.title, "bar", table, 0, [1])
        yield Page("Distance bands", [Note(table.note), table, chart], bands.title)


def _convergence(solution: Solution) -> Iterator[Page]:
    if table := summary.convergence(solution):
        series = list(range(2, len(table.columns)))
        chart = Chart("Convergence", "scatter", table, 0, series, "Problems solved", "Cost")
        yield Page("Convergence", [Note(table.note), table, chart], "Convergence")


def _sensitivity(tables: SolutionTables) -> Iterator[Page]:
    if found := tables.sensitivity:
        texts = [
            "Each figure is for one change alone, with the plan solved again. It is the rate for "
            "the first small step; a larger step may save less, or cost more.",
            *found.notes,
            *([] if found.ties is None else [_TIES[found.ties]]),
        ]
        yield Page(
            "Sensitivity", [*map(Note, texts), *sensitivity.tables(found).values()], "Why this plan"
        )
