"""Which sheets a solution gets under each Results setting, and the question that each answers."""

import re
from collections.abc import Collection, Sequence
from dataclasses import replace

from transcenter.model.selling import has_optional_demand
from transcenter.reading.request import Reading
from transcenter.report.pages import Block, Note, Page, Table
from transcenter.report.sheets.matrices import fits_page, reads_as_matrix
from transcenter.report.tables.solution import SolutionTables

QUESTIONS = {
    "Flow diagram": "What does the plan look like?",
    "Throughputs": "How much does each site handle?",
    "By period": "What happens in each period?",
    "Peaks": "When is each center busiest?",
    "Throughput by period": "How busy is each center, and when?",
    "Stock held": "What is in stock, and where?",
    "Supply used": "How much does each supplier give?",
    "Openings": "Which sites are open?",
    "Sizes chosen": "How large is each site built?",
    "Recipe runs": "What is made, and where?",
    "Sales": "What does each consumer buy?",
    "Shortages": "Who is left short?",
    "Distance bands": "How far do deliveries go?",
    "Cost to serve": "What does each consumer cost?",
    "Loads": "How many loads go, and how full?",
    "Vehicle loads": "What does each vehicle carry?",
    "Product totals": "What does each product cost?",
    "Shipments": "What goes from where to where?",
    "End-to-end routes": "Whose goods reach each consumer?",
    "Changing cells": "What goes into Solver's cells?",
    "Constraints": "Which constraints hold it back?",
    "Convergence": "How did the search go?",
    "Sensitivity": "What is each limit worth?",
    "Steps": "How did the method get there?",
    "Input check": "Which cells were read?",
}
# Results standard leaves these out. Any sheet that is not named here or in `_details` stays.
_DETAILS = ("Peaks", "Stock held", "Product totals", "End-to-end routes", "Convergence")
# Under Results standard, each group shares the sheet of the first of them that a solution has.
_GROUPS = (("Throughputs", "Supply used"), ("Openings", "Sizes chosen"), ("Loads", "Vehicle loads"))
_FOR_SUMMARY = ("Shortages", "Distance bands")
# A longer table keeps a sheet of its own.
MOST_ROWS_SHARED, MOST_ROWS_ON_SUMMARY = 40, 13


def chosen(names: Sequence[str], tables: SolutionTables, reading: Reading) -> Collection[str]:
    """Return those of the sheets that the setting Results asks for."""
    network = tables.solution.network
    plans = {f"Plan {leg + 1}" for leg in range(len(network.legs))}
    if network.settings.results == "full":
        return names
    if network.settings.results == "brief":
        # A matrix does not say when, and a large one is hard to read.
        is_whole = all(reads_as_matrix(tables.solution.plan, leg) for leg in range(len(plans)))
        is_whole = is_whole and not network.horizon
        listed = "Changing cells" if not plans else "" if is_whole else "Shipments"
        return {"Throughputs", "Recipe runs", *plans, listed}
    # The plan is given once: as a matrix or two where they say it all, and else as a list.
    is_whole = len(plans) <= 2 and all(map(fits_page, network.legs))
    is_whole = is_whole and not (network.horizon or network.products or network.vehicles)
    left_out = {*_details(tables, reading), *({"Shipments"} if is_whole else plans)}
    return set(names) - (left_out - _held(reading))


def _details(tables: SolutionTables, reading: Reading) -> list[str]:
    """Return the sheets that tell the reader of this solution little that another does not."""
    details = [*_DETAILS]
    if not has_optional_demand(tables.solution.network):
        details.append("Sales")
    if tables.current is not None and tables.current.plan is not None:
        # The comparison with today has the distances.
        details.append("Distance bands")
    if tables.study.history is not None and tables.solution.network.may_close.any():
        # Such a study asks which sites to run. These hold only while the sites stay as they are.
        details += ["Cost to serve", "Sensitivity"]
    if tables.is_of_network:
        details += ["Changing cells", "Constraints"]
    # Where the cells' meaning was guessed from labels or formulas, the guess must be on show.
    if reading.read_by not in ("labels", "solver-model"):
        details.append("Input check")
    return details


def _held(reading: Reading) -> set[str]:
    """Return the sheets that the workbook has already, without an ending such as (result)."""
    names = {re.sub(r" \(result( \d+)?\)$", "", name) for name in reading.result_sheets}
    # The pages that continue a sheet, or are split from it, are built with it.
    names |= {re.sub(r" \d+$", "", name) for name in names}
    return names | {"Peaks"} if "Throughput by period" in names else names


def with_small_tables_moved(
    pages: Sequence[Page], tables: SolutionTables, reading: Reading
) -> tuple[list[Page], list[Block]]:
    """Under Results standard, put small related tables on one sheet.

    Return the pages that remain, and the blocks that go to the Summary. A sheet that the workbook
    has already stays as it is, since formulas may point into it.
    """
    if tables.solution.network.settings.results != "standard":
        return [*pages], []
    by_name, held = {page.name: page for page in pages}, _held(reading)

    def taken(names: Sequence[str], most_rows: int) -> list[Block]:
        moved = [name for name in names if name in by_name and name not in held]
        moved = [name for name in moved if _row_count(by_name[name]) <= most_rows]
        return [block for name in moved for block in _as_section(by_name.pop(name))]

    for group in _GROUPS:
        first, *others = [name for name in group if name in by_name] or [""]
        if others and _row_count(by_name[first]) <= MOST_ROWS_SHARED:
            blocks = [*by_name[first].blocks, *taken(others, MOST_ROWS_SHARED)]
            by_name[first] = replace(by_name[first], blocks=blocks)
    for_summary = taken(_FOR_SUMMARY, MOST_ROWS_ON_SUMMARY)
    return [*by_name.values()], for_summary


def _row_count(page: Page) -> int:
    return sum(len(block.rows) for block in page.blocks if isinstance(block, Table))


def _as_section(page: Page) -> list[Block]:
    """Return a page's first table under the page's name, and then its notes."""
    table = next(block for block in page.blocks if isinstance(block, Table))
    notes = [block for block in page.blocks if isinstance(block, Note)]
    return [replace(table, title=page.name), *notes]


def with_question(page: Page) -> Page:
    """Where there is no question for a page, the rest of its title describes it."""
    question = page.question or QUESTIONS.get(page.name) or page.title.partition(": ")[2]
    return replace(page, question=question)
