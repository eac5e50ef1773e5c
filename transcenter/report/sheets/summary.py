"""The first sheet: the answer, the figures behind it, and where to read on."""

from collections.abc import Sequence

import numpy as np

from transcenter._util.words import listing
from transcenter.model.labels import UnitLabels
from transcenter.model.plan import Plan
from transcenter.report.answer.solution import solution_answer
from transcenter.report.pages import Block, Chart, Note, Page, Warnings
from transcenter.report.sheets.matrices import has_matrix
from transcenter.report.tables.places import whole_of_shares
from transcenter.report.tables.solution import SolutionTables
from transcenter.report.tables.solver_sheet import has_costs
from transcenter.report.tables.summary import cost_split
from transcenter.report.tables.table import Format, Link, share, table_of
from transcenter.report.tables.today import COSTS

MOST_BARS = 12


def summary_page(
    tables: SolutionTables, sections: Sequence[Block], others: Sequence[Page], labels: UnitLabels
) -> Page:
    """`sections` are small tables that have no sheet of their own, and `others` the other pages."""
    solution, plan = tables.solution, tables.solution.plan
    # The comparison with today charts the throughputs, and a second chart is slow to draw.
    is_charted = plan.network.settings.results == "standard" and any(
        isinstance(block, Chart) for page in others if page.name == COSTS for block in page.blocks
    )
    blocks: list[Block] = [
        solution_answer(tables, labels),
        tables.summary(),
        Warnings(solution.warnings),
        *([cost_split(solution)] if has_costs(solution) else []),
        *_contents(plan, others),
        *sections,
        *([] if is_charted else _busiest(plan)),
    ]
    if not tables.is_of_network:
        text = "The input tables cannot hold this model. To solve it again, use your own workbook."
        blocks.append(Note(text))
    return Page("Summary", blocks)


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
        (header, Format.GOODS, amounts[order]),
        ("Share", Format.SHARE, share(amounts[order], whole_of_shares(plan))),
        title=title,
    )
    return [table, Chart(title, "bar", table, 0, [1])]


def _contents(plan: Plan, others: Sequence[Page]) -> list[Block]:
    table = table_of(
        ("Question", Format.TEXT, [page.question for page in others]),
        ("Sheet", Format.TEXT, [Link(page.name, page.name, "A1") for page in others]),
        title="Where to read on",
    )
    blocks: list[Block] = [table]
    large = [leg.name for leg in plan.network.legs if not has_matrix(leg)]
    if large and plan.network.settings.results != "standard":
        text = f"Too large to show as a matrix: {listing(large)}. Shipments lists the whole plan."
        blocks.append(Note(text))
    return blocks
