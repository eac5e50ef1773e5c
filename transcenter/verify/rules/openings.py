"""Only open places move goods, each pays for being open or closed, and the count is kept."""

from collections.abc import Iterator

import numpy as np

from transcenter._util.arrays import FloatArray
from transcenter._util.words import count, number
from transcenter.model.closing import without_closed
from transcenter.model.columns import CLOSED, OPEN
from transcenter.model.design import open_sites, sizes_taken
from transcenter.model.network import Network
from transcenter.model.plan import Plan
from transcenter.model.sizes import NO_SIZE
from transcenter.model.solution import Multipliers
from transcenter.verify.check import Check, Relaxation
from transcenter.verify.rules.sizes import at_size, unless_blank


def violations(plan: Plan) -> Iterator[str]:
    network = plan.network
    for places, numbers, stated in (
        (network.suppliers, network.supplier_places, plan.open_suppliers),
        (network.centers, network.center_places, plan.open_centers),
    ):
        moved = np.maximum(plan.outgoing[numbers], plan.incoming[numbers])
        is_barred = places.open == CLOSED
        is_open = ~is_barred & ~places.has_site_cost if stated is None else stated
        for broken, sentence in (
            (is_barred & (moved > 0), "moves {}, but its Open is no"),
            (is_barred & (moved == 0) & is_open, "is open, but its Open is no"),
            (~is_barred & (moved > 0) & ~is_open, "moves {}, but is not open"),
            ((places.open == OPEN) & (moved == 0) & ~is_open, "is closed, but its Open is yes"),
        ):
            for i in np.flatnonzero(broken).tolist():
                said = sentence.format(number(moved[i]))
                yield f"{places.noun.capitalize()} {places.names[i]} {said}."
    yield from _count_violations(plan)


def _count_violations(plan: Plan) -> Iterator[str]:
    """Where there are no centers, the suppliers are counted."""
    network = plan.network
    numbers, noun = network.counted_places, network.counted_tier.noun
    moves_goods = np.maximum(plan.outgoing[numbers], plan.incoming[numbers]) > 0
    opened = int((open_sites(plan)[numbers] | moves_goods).sum())
    lower, upper = network.settings.min_open_centers, network.settings.max_open_centers
    if lower is not None and opened < lower:
        yield f"The plan opens {count(opened, noun)}, below Min open centers of {lower}."
    if upper is not None and opened > upper:
        yield f"The plan opens {count(opened, noun)}, above Max open centers of {upper}."


def costs(plan: Plan) -> dict[str, float]:
    network = plan.network
    pairs = ((network.suppliers, plan.open_suppliers), (network.centers, plan.open_centers))
    is_open = np.concatenate([np.zeros(len(p), bool) if own is None else own for p, own in pairs])
    is_open |= sizes_taken(plan) != NO_SIZE
    paid = unless_blank(at_size(plan, "fixed_cost"), network.site_column("fixed_cost"))
    parts = {"fixed": float(paid[is_open].sum())}
    if_open, if_closed = yearly_change_costs(network)
    if if_open.any() or if_closed.any():
        parts["opening"] = float(if_open[is_open].sum())
        parts["closing"] = float(if_closed[~is_open].sum())
    return parts


def yearly_change_costs(network: Network) -> tuple[FloatArray, FloatArray]:
    """Return one year's share of what each site pays once if it is open, and if it is closed."""
    exists, years = network.site_column("existing") == OPEN, network.settings.write_off_years
    if_open = network.site_column("opening_cost") * ~exists / years
    if_closed = network.site_column("closing_cost") * exists / years
    return if_open, if_closed


def relax(network: Network, _: Multipliers) -> Relaxation:
    """Only what the input settles counts: a place still to decide is open for nothing."""
    states = network.site_column("open")
    if_open, if_closed = yearly_change_costs(network)
    if_open += network.site_column("fixed_cost")
    return without_closed(network), [if_open[states == OPEN], if_closed[states == CLOSED]]


CHECK = Check(order=30, violations=violations, costs=costs, relax=relax)
