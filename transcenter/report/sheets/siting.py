"""The pages that answer "Where to build?"."""

from collections.abc import Sequence
from dataclasses import replace

from transcenter.analysis.continuous_location import Siting
from transcenter.analysis.continuous_location.networks import deliveries, with_new_centers
from transcenter.model.labels import NO_LABELS, UnitLabels
from transcenter.model.schema import CENTERS
from transcenter.reading.request import Reading, Source
from transcenter.report.answer.siting import has_rate, siting_answer
from transcenter.report.diagram import diagram_pages
from transcenter.report.inputs import input_pages
from transcenter.report.pages import Block, Chart, Facts, Note, Page, Warnings, labelled
from transcenter.report.sheets.check import sources_page
from transcenter.report.tables import siting as tables

_CURVE = (
    "One more center is worth building if it saves more than it costs to run. Smaller numbers "
    "are searched more briefly: ask for one to see its sites, perhaps at a slightly lower cost."
)
_PASTE = (
    "To solve with these centers, copy this table, with its headers, to cell A1 of an empty sheet "
    "named Centers, or add the new rows to your own. Solve also needs Suppliers and a Rate per "
    "distance. It does not read this sheet."
)


def siting_pages(
    siting: Siting,
    warnings: Sequence[str],
    sources: Sequence[Source],
    labels: UnitLabels = NO_LABELS,
) -> list[Page]:
    """The results, then the inputs with the new centers among them."""
    if not has_rate(siting):
        labels = replace(labels, currency="")
    network = with_new_centers(siting)
    # The copy is in tables, however the original was read.
    network = replace(network, settings=replace(network.settings, read_by="auto"))
    inputs = input_pages(Reading(network))
    centers = next(page.blocks for page in inputs if page.name == CENTERS.label)
    summary: list[Block] = [
        siting_answer(siting, labels),
        Facts(tables.siting_facts(siting)),
        tables.sites_table(siting),
        Warnings(warnings),
    ]
    first = Page("Where to build", summary, "Where to build?")
    to_paste = Page("Centers to paste", [Note(_PASTE), *centers], "Centers to paste")
    if network.settings.results == "brief":
        return labelled([first, _curve_page(siting), to_paste], labels)
    maps = diagram_pages(deliveries(siting))
    pages = [
        first,
        *(replace(page, name="Map of sites", title="Map of sites") for page in maps),
        _curve_page(siting),
        Page("Who serves whom", [tables.assignments_table(siting)]),
        to_paste,
        # Not Input check, which belongs to Solve.
        replace(
            sources_page("Only the places are read.", sources), name="Read for the sites", title=""
        ),
        *inputs,
    ]
    return labelled(pages, labels)


def _curve_page(siting: Siting) -> Page:
    table = tables.curve_table(siting)
    blocks: list[Block] = [
        Note(_CURVE),
        table,
        Chart("Cost by number of new centers", "line", table, 0, [1], "New centers", "Cost"),
        Chart("Average distance", "line", table, 0, [3], "New centers", "Distance"),
    ]
    return Page("Cost by new centers", blocks, "Cost by new centers: what does each one save?")
