"""Where to build: the sites of new centers, anywhere on the plane or the globe."""

from dataclasses import replace

from transcenter.analysis.continuous_location import Siting, locate
from transcenter.analysis.continuous_location.unused import unused_inputs
from transcenter.model.costs import Costs
from transcenter.reading.request import Reading
from transcenter.report.answer.siting import siting_answer
from transcenter.report.named_plan import NamedPlan
from transcenter.report.pages import Format, Page, Table, Value
from transcenter.report.tables import siting as tables
from transcenter.report.tables.table import json_rows
from transcenter.run import ProgressCallback, no_progress
from transcenter.tasks.check import sources_json
from transcenter.tasks.outcome import Outcome
from transcenter.tasks.text import facts_text, table_text

_SITE_KEYS = (
    *("name", "latitude", "longitude", "x", "y", "nearest_consumer", "consumers", "demand"),
    *("average_distance", "cost"),
)


def run(reading: Reading, progress: ProgressCallback = no_progress) -> Outcome:
    network = reading.require_network()
    siting = locate(network, progress)
    others = {"the Current plan": reading.current_plan, "the Scenarios": reading.scenarios}
    unused = unused_inputs(siting.geography, [name for name, rows in others.items() if rows])
    warnings = (*siting.warnings, *unused, *network.warnings)
    sites, curve = tables.sites_table(siting), tables.curve_table(siting)

    def pages() -> list[Page]:
        from transcenter.report.sheets.siting import siting_pages

        return siting_pages(siting, warnings, reading.sources, reading.labels)

    parts = [siting_answer(siting, reading.labels).text, facts_text(tables.siting_facts(siting))]
    parts += [table_text(_with_whole_coordinates(sites), 100), table_text(curve, 100), curve.note]
    return Outcome(
        "\n\n".join(filter(None, parts)),
        pages,
        lambda: {
            **_json(siting, sites, curve),
            "warnings": list(warnings),
            "sources": sources_json(reading),
        },
        warnings=warnings,
        # Its pages end with the inputs, to which the new centers are added.
        echoes_inputs=False,
        plans=lambda: [_named_plan(siting)],
    )


def _named_plan(siting: Siting) -> NamedPlan:
    from transcenter.analysis.continuous_location.networks import deliveries

    costs = Costs((siting.total_cost,), {})
    return NamedPlan("Sites found", deliveries(siting), costs, status="feasible", is_answer=True)


def _with_whole_coordinates(table: Table) -> Table:
    """The terminal rounds figures, but a site is copied from it."""

    def shown(value: Value, format: Format) -> Value:
        return f"{value:.15g}" if format is Format.GENERAL else value

    formats = [column.format for column in table.columns]
    return replace(table, rows=[list(map(shown, row, formats)) for row in table.rows])


def _json(siting: Siting, sites: Table, curve: Table) -> dict[str, object]:
    centers, existing = json_rows(sites, *_SITE_KEYS), len(siting.geography.existing)
    counts = json_rows(curve, "new_centers", "total_cost", "average_distance")
    assignments = tables.assignments_table(siting)
    return {
        "status": "feasible",
        "total_cost": siting.total_cost,
        "average_distance": counts[-1]["average_distance"],
        "sites": centers[existing:],
        "existing_centers": centers[:existing],
        "assignments": json_rows(assignments, "consumer", "center", "distance", "demand"),
        "curve": counts,
        "seed": siting.geography.network.settings.seed,
    }
