"""What a plan asks its user to do, in one sentence."""

from collections.abc import Sequence

import numpy as np

from transcenter._util.words import count, listing
from transcenter.model.design import sizes_taken
from transcenter.model.labels import UnitLabels
from transcenter.model.plan import Plan
from transcenter.model.site_states import SiteState, site_states
from transcenter.model.sizes import NO_SIZE
from transcenter.model.solver_sheet import SheetAnswer
from transcenter.report.layout.digits import shown
from transcenter.report.pages import Format

MOST_NAMES = 8
# Up to this many places are each given with their quantity.
MOST_AMOUNTS = 4


def decision(plan: Plan, today: Plan | None, labels: UnitLabels) -> str:
    """Say which sites to open and close or, where the plan chooses none, where the goods go."""
    states = site_states(plan, today)
    if SiteState.NEW in states or SiteState.CLOSED in states:
        return _changes(plan, states)
    if not plan.network.may_close.any():
        return _flows(plan, labels)
    if SiteState.KEPT in states:
        return "Keep today's sites: open no other, and close none."
    return _openings(plan, states)


def _changes(plan: Plan, states: Sequence[SiteState]) -> str:
    names = _site_names(plan)
    clauses = []
    for verb, state in (("open", SiteState.NEW), ("close", SiteState.CLOSED)):
        own = [name for name, each in zip(names, states, strict=True) if each is state]
        if own:
            clauses.append(f"{verb} {listing(own, MOST_NAMES)}")
    joint = ", and " if any(" and " in clause for clause in clauses) else " and "
    sentence = _sentence(joint.join(clauses))
    if SiteState.CLOSED not in states and SiteState.KEPT in states:
        sentence += " Keep all of today's sites."
    return sentence


def _openings(plan: Plan, states: Sequence[SiteState]) -> str:
    network, names = plan.network, _site_names(plan)
    sentences = []
    for tier, span in (
        (network.centers, network.center_places),
        (network.suppliers, network.supplier_places),
    ):
        if not network.may_close[span].any():
            continue
        pairs = zip(names[span], states[span], strict=True)
        opened = [name for name, state in pairs if state is SiteState.OPEN]
        whole = count(len(tier), tier.noun)
        if not opened:
            sentences.append(f"Open no {tier.noun}.")
        elif len(opened) < len(tier):
            sentences.append(f"Open {len(opened):,} of the {whole}: {listing(opened, MOST_NAMES)}.")
        elif len(tier) == 1 or network.is_sized[span].any():
            sentences.append(f"Open {listing(opened, MOST_NAMES)}.")
        elif not sentences:
            sentences.append(f"Open {f'both {tier.noun}s' if len(tier) == 2 else f'all {whole}'}.")
    return " ".join(sentences)


def _site_names(plan: Plan) -> list[str]:
    """Return the name of each supplier and center, with the size that it takes."""
    network = plan.network
    return [
        name if size == NO_SIZE else f"{name} ({network.sizes.names[size]})"
        for name, size in zip(network.names, sizes_taken(plan).tolist(), strict=False)
    ]


def _flows(plan: Plan, labels: UnitLabels) -> str:
    network = plan.network
    tier, amounts, word = network.centers.names, plan.throughput, "through"
    noun = "center"
    if not amounts.any():
        tier, amounts, word, noun = network.suppliers.names, plan.supplied, "from", "supplier"
    used = np.argsort(-amounts, kind="stable")[: np.count_nonzero(amounts)].tolist()
    if not used:
        return "Draw on no supplier."
    parts = [
        f"{shown(float(amounts[at]), Format.GOODS, labels)} {word} {tier[at]}"
        for at in used[:MOST_AMOUNTS]
    ]
    when = f"over the {count(len(network.periods), 'period')}, " if network.horizon else ""
    if len(used) <= MOST_AMOUNTS:
        return _sentence(f"{when}ship {listing(parts)}")
    return _sentence(f"{when}ship {word} {count(len(used), noun)}, the most being {parts[0]}")


def changing_cells_decision(answer: SheetAnswer) -> str:
    """Say what to do with a model of Solver's that ships nothing."""
    cells = answer.model.cells
    if cells.saved.any() and np.allclose(answer.values, cells.saved, rtol=1e-9, atol=1e-9):
        return "Keep the values that the changing cells hold."
    used = np.flatnonzero(answer.values).tolist()
    if not used:
        return "Set every changing cell to 0."
    if len(used) > MOST_AMOUNTS:
        return f"Set the {count(len(cells), 'changing cell')} as Changing cells lists them."
    parts = [
        cells.addresses[at]
        + f" ({cells.labels[at]})" * bool(cells.labels[at])
        + f" to {shown(float(answer.values[at]), Format.QUANTITY)}"
        for at in used
    ]
    return f"Set {listing(parts)}." + " The other changing cells are 0." * (len(used) < len(cells))


def _sentence(words: str) -> str:
    return f"{words[0].upper()}{words[1:].removesuffix('.')}."
