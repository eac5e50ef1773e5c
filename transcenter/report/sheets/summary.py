"""The first sheet: what the plan costs, how sure that is, and where to read on."""

from collections.abc import Sequence

import numpy as np

from transcenter._util.words import listing
from transcenter.model.labels import UnitLabels
from transcenter.model.leg import Leg
from transcenter.model.plan import Plan
from transcenter.report.answer.solution import solution_answer
from transcenter.report.pages import Block, Chart, Note, Page, Warnings
from transcenter.report.tables.places import whole_of_shares
from transcenter.report.tables.solution import SolutionTables
from transcenter.report.tables.solver_sheet import has_costs
from transcenter.report.tables.summary import cost_split
from transcenter.report.tables.table import Format, Link, share, table_of

# Past this a matrix is nearly all zeros, and the shipment list reads better.
MOST_MATRIX_COLUMNS, MOST_MATRIX_CELLS = 250, 50_000
# About what one printed page holds.
PAGE_COLUMNS, PAGE_ROWS = 20, 50
MOST_BARS = 12


def has_matrix(leg: Leg) -> bool:
    rows, columns = len(leg.rows), len(leg.columns)
    return columns <= MOST_MATRIX_COLUMNS and rows * columns <= MOST_MATRIX_CELLS


def reads_as_matrix(plan: Plan, leg_number: int) -> bool:
    """It fits a page, or is more than half full. Any other plan reads better as a list."""
    leg = plan.network.legs[leg_number]
    rows, columns = len(leg.rows), len(leg.columns)
    is_full = 2 * len(plan.flows[leg_number].lanes) > rows * columns
    return has_matrix(leg) and (is_full or (columns <= PAGE_COLUMNS and rows <= PAGE_ROWS))


def summary_page(tables: SolutionTables, others: Sequence[Page], labels: UnitLabels) -> Page:
    solution, plan = tables.solution, tables.solution.plan
    blocks: list[Block] = [
        solution_answer(tables, labels),
        tables.summary(),
        *([Warnings(solution.warnings)] if solution.warnings else []),
        *([cost_split(solution)] if has_costs(solution) else []),
        *_busiest(plan),
        *_contents(plan, others),
    ]
    if not tables.is_of_network:
        text = "The input tables cannot hold this model. To solve it again, use your own workbook."
        blocks.append(Note(text))
    return Page("Summary", blocks, "Shipping plan" if plan.network.legs else "Solver's model")


def _busiest(plan: Plan) -> list[Block]:
    """The largest throughputs with their chart; without centers, the largest suppliers."""
    network = plan.network
    names, amounts = network.centers.names, plan.throughput
    noun, header, title = "Center", "Throughput", "Throughput by center"
    if not len(names):
        names, amounts = network.suppliers.names, plan.supplied
        noun, header, title = "Supplier", "Supplied", "Supply used"
    title += " over all periods" * bool(network.horizon)
    order = np.argsort(-amounts, kind="stable")[:MOST_BARS]
    if len(names) > MOST_BARS:
        used = np.count_nonzero(amounts)
        order = order[:used]
        which = f"largest {MOST_BARS} of {used:,}" if used > MOST_BARS else f"the {used}"
        title += f": {which} in use"
    if not len(order):
        return []
    table = table_of(
        (noun, Format.TEXT, [names[at] for at in order.tolist()]),
        (header, Format.QUANTITY, amounts[order]),
        ("Share", Format.SHARE, share(amounts[order], whole_of_shares(plan))),
        title=title,
    )
    return [table, Chart(title, "bar", table, 0, [1])]


def _contents(plan: Plan, others: Sequence[Page]) -> list[Block]:
    links = [Link(page.title or page.name, page.name, "A1") for page in others]
    blocks: list[Block] = [table_of(("Details", Format.TEXT, links))]
    if large := [leg.name for leg in plan.network.legs if not has_matrix(leg)]:
        text = f"Too large to show as a matrix: {listing(large)}. Shipments lists the whole plan."
        blocks.append(Note(text))
    return blocks
