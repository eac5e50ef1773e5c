"""The steps of the method of potentials, with every figure needed to check them by hand."""

from collections.abc import Iterator, Sequence

import numpy as np

from transcenter._util.words import number
from transcenter.model.iteration_log import Step, Tableau
from transcenter.model.solution import Solution
from transcenter.report.pages import Block, Column, Format, Note, Page, Table, Value
from transcenter.report.tables.table import table_of

# Rounded figures would not add up, so every number is shown in full.
FULL = Format.GENERAL


def steps_pages(solution: Solution) -> list[Page]:
    steps = solution.steps
    if not steps:
        return []
    blocks: list[Block] = [*_explanation(solution), _overview(steps)]
    if tableau := steps[0].tableau:
        blocks.append(_unit_costs(tableau))
    for at, step in enumerate(steps, 1):
        if step.potentials:
            blocks += _step(f"Step {at}", step, solution.status == "optimal")
    return [Page("Steps", blocks, "Steps: the method of potentials")]


def _explanation(solution: Solution) -> Iterator[Note]:
    steps, rule = solution.steps, solution.network.settings.least_cost_rule
    yield Note(
        f"Step 1 is the least-cost plan, filled {'by row' if rule == 'row' else 'over the table'}. "
        "A route's reduced cost is its unit cost less the potentials of the places on it, and the "
        "potentials make that 0 for every route in the plan, even one that carries 0. A route with "
        "a negative reduced cost enters. The changes keep every total as it is, and the first "
        "quantity to fall to 0 leaves. The cost changes by reduced cost times quantity moved."
    )
    network = solution.network
    notes = ["Where the plan leaves a potential free, the first place gets 0."]
    if network.suppliers.unit_cost.any() or network.centers.handling_cost.any():
        notes.append("Unit costs include the supplier's Unit cost and the center's Handling cost.")
    if len(network.centers) or np.isinf(network.suppliers.supply).any():
        notes.append("A place without a limit has the potential 0.")
    names = [entry.name for step in steps for entry in step.entries]
    if any(name.startswith(("Unused ", "Above ")) for name in names):
        notes.append(
            "An Unused Supply or Max is a route at no cost with that one potential. So is a "
            "quantity Above Min, with the potential's sign reversed."
        )
    if any(name.startswith(("(Shortage)", "(Unmet)")) for name in names):
        notes.append("A supplier in brackets is a dummy: what it ships is not delivered.")
    if steps[0].repairing:
        notes.append(
            "The least-cost plan ran into a dead end, so the first steps repair it: there each "
            "Missing unit costs 1 and every route 0."
        )
    if not all(step.potentials for step in steps):
        shown = sum(bool(step.potentials) for step in steps) - 1
        notes.append(f"The first {shown} steps and the last are shown in full.")
    yield Note(" ".join(notes))


def _overview(steps: Sequence[Step]) -> Table:
    rows: list[list[Value]] = []
    for at, step in enumerate(steps, 1):
        rows.append([f"Step {at}{' (repair)' if step.repairing else ''}", step.cost])
        if move := step.move:
            rows[-1] += [move.reduced_cost, move.quantity, move.cost_after]
            rows[-1] += [move.entering, move.leaving]
    figures = ("Cost", "Reduced cost", "Quantity moved", "Cost after")
    columns = [Column("Step"), *(Column(each, FULL) for each in figures)]
    return Table([*columns, Column("Enters"), Column("Leaves")], rows, "All steps")


def _unit_costs(tableau: Tableau) -> Table:
    costs = zip(tableau.consumers, tableau.unit_costs.T, strict=True)
    return table_of(
        ("From", Format.TEXT, tableau.rows),
        *((name, FULL, column) for name, column in costs),
        title="Unit costs of the routes",
    )


def _step(title: str, step: Step, optimal: bool) -> Iterator[Block]:
    move, entries, potentials = step.move, step.entries, step.potentials
    roles = [None if not move or each.name != move.leaving else "leaves" for each in entries[:-1]]
    yield table_of(
        ("Route", Format.TEXT, [each.name for each in entries]),
        ("Unit cost", FULL, [each.unit_cost for each in entries]),
        ("Quantity", FULL, [each.quantity for each in entries]),
        ("Change", FULL, [each.change or None for each in entries] if move else None),
        ("Quantity after", FULL, [each.quantity_after for each in entries] if move else None),
        ("Move", Format.TEXT, [*roles, "enters"] if move else None),
        title=f"{title}: the plan, at a cost of {number(step.cost)}",
    )
    yield table_of(
        ("Limit", Format.TEXT, [f"{each.kind} of {each.place}" for each in potentials]),
        ("Quantity", FULL, [each.limit for each in potentials]),
        ("Potential", FULL, [each.value for each in potentials]),
        title=f"{title}: potentials",
    )
    if tableau := step.tableau:
        rows = zip(
            tableau.rows, tableau.reduced_costs.tolist(), tableau.row_potentials, strict=True
        )
        yield Table(
            [Column("From"), *(Column(name, FULL) for name in (*tableau.consumers, "Potential"))],
            [[name, *reduced, potential] for name, reduced, potential in rows],
            f"{title}: reduced costs",
            ["Potential", *(each.value for each in potentials if each.kind == "Demand")],
        )
    if move:
        yield Note(
            f"{move.entering} enters at a reduced cost of {number(move.reduced_cost)} and takes "
            f"{number(move.quantity)}; {move.leaving} leaves. The cost "
            f"{'falls to' if move.quantity else 'stays at'} {number(move.cost_after)}."
        )
    elif optimal:
        yield Note(f"No step can lower the cost of {number(step.cost)}: it is optimal.", "good")
    else:
        yield Note("The steps stop here, and this plan is not proven optimal.", "warning")
