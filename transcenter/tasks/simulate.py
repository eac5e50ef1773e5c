"""Simulate: how large each center should be when costs and demands vary."""

from dataclasses import asdict, replace

from transcenter.analysis.simulation import Simulation, simulate
from transcenter.model.selling import has_prices
from transcenter.reading.request import Reading
from transcenter.report.answer.simulation import simulation_answer
from transcenter.report.pages import Format, Table, Value
from transcenter.report.sheets.simulation import simulation_pages
from transcenter.report.tables.simulation import center_table, simulation_facts, spread_table
from transcenter.run import ProgressCallback, no_progress
from transcenter.tasks.outcome import Outcome
from transcenter.tasks.text import facts_text, table_text


def run(
    reading: Reading, progress: ProgressCallback = no_progress, scheduler: str | None = None
) -> Outcome:
    simulation = simulate(reading.require_network(), progress, scheduler)
    tables = [*([center_table(simulation)] if simulation.centers else []), spread_table(simulation)]
    parts = [facts_text(simulation_facts(simulation)), *(table_text(_short(t)) for t in tables)]
    return Outcome(
        "\n\n".join([simulation_answer(simulation, reading.labels).text, *parts]),
        lambda: simulation_pages(simulation, reading.labels),
        lambda: _json(simulation),
        warnings=simulation.warnings,
    )


def _short(table: Table) -> Table:
    """Estimates do not deserve 13 digits."""

    def shown(value: Value, format: Format) -> Value:
        if not isinstance(value, float) or format is Format.SHARE:
            return value
        return round(value) if abs(value) >= 1000 else float(f"{value:.4g}")

    formats = [column.format for column in table.columns]
    return replace(table, rows=[list(map(shown, row, formats)) for row in table.rows])


def _json(simulation: Simulation) -> dict[str, object]:
    centers = zip(
        simulation.network.centers.names,
        simulation.centers,
        simulation.used.tolist(),
        simulation.full.tolist(),
        strict=True,
    )
    figures = ["cost", "demand", "shortage", "unmet_demand", "missed_minimums"]
    if has_prices(simulation.network):
        figures += ["revenue", "profit"]
    return {
        "status": "complete" if simulation.is_complete else "partial",
        "draws": len(simulation.cases),
        "seed": simulation.network.settings.seed,
        "solver": simulation.solver,
        "draws_with_shortage": simulation.short_draws,
        **{figure: asdict(simulation.spread(figure)) for figure in figures},
        "centers": {
            name: asdict(spread) | {"used": used, "at_max": full}
            for name, spread, used, full in centers
        },
        "warnings": list(simulation.warnings),
    }
