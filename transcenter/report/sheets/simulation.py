"""The pages of a simulation: how much each center handles, and how cost and shortage vary."""

import numpy as np

from transcenter.analysis.simulation import Simulation
from transcenter.model.labels import NO_LABELS, UnitLabels
from transcenter.report.answer.simulation import simulation_answer
from transcenter.report.pages import Block, Chart, Facts, Note, Page, Table, Warnings, labelled
from transcenter.report.tables import simulation as tables

MOST_BARS = 20


def simulation_pages(simulation: Simulation, labels: UnitLabels = NO_LABELS) -> list[Page]:
    blocks: list[Block] = [
        simulation_answer(simulation, labels),
        Facts(tables.simulation_facts(simulation)),
        Warnings(simulation.warnings),
        *(_centers(simulation) if simulation.centers else ()),
        tables.spread_table(simulation),
    ]
    if table := tables.histogram(simulation):
        blocks += [table, Chart("Draws by total cost", "bar", table, 0, [1])]
    draws = tables.draws_table(simulation)
    pages = [
        Page("Simulation", blocks, "Simulation: how large should each center be?"),
        Page("Simulated draws", [Note(draws.note), draws]),
    ]
    return labelled(pages, labels)


def _centers(simulation: Simulation) -> list[Block]:
    table = charted = tables.center_table(simulation)
    blocks: list[Block] = [table]
    if len(table.rows) > MOST_BARS:
        order = np.argsort([-each.p95 for each in simulation.centers], kind="stable")[:MOST_BARS]
        rows = [table.rows[i][:6] for i in order.tolist()]
        charted = Table(table.columns[:6], rows, f"The {MOST_BARS} largest centers")
        blocks.append(charted)
    return [*blocks, Chart(charted.title, "column", charted, 0, [3, 4, 5], y_title="Throughput")]
