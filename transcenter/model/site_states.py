"""What a plan does to each supplier and center, compared with today."""

from enum import StrEnum

import numpy as np

from transcenter._util.arrays import BoolArray
from transcenter.model.columns import CLOSED, DECIDE
from transcenter.model.design import open_sites
from transcenter.model.network import Network
from transcenter.model.plan import Plan


class SiteState(StrEnum):
    # Open in the plan, where nothing is known about today.
    OPEN = "open"
    KEPT = "kept"
    NEW = "new"
    CLOSED = "closed"
    # A candidate that is open neither today nor in the plan.
    REJECTED = "rejected"


def existing_sites(network: Network, today: Plan | None = None) -> BoolArray | None:
    """Return the suppliers and centers that are open today, or None if that is not known.

    The column Existing decides for each kind of place that has it. For the other kind, a place
    exists if today's plan uses it, or if its opening is not up for decision.
    """
    tiers = ((network.suppliers, network.supplier_places), (network.centers, network.center_places))
    if today is None and not any(places.states_existing for places, _ in tiers):
        return None
    parts = []
    for places, numbers in tiers:
        if places.states_existing:
            parts.append(places.is_existing)
        elif today is None:
            parts.append(places.open != CLOSED)
        else:
            is_settled = ~network.may_close[numbers] & (places.open == DECIDE)
            parts.append(today.is_used[numbers] | is_settled)
    return np.concatenate(parts)


def site_states(plan: Plan, today: Plan | None = None) -> list[SiteState]:
    """Return the state of each supplier and center, by place number."""
    is_open = open_sites(plan).tolist()
    existing = existing_sites(plan.network, today)
    if existing is None:
        return [SiteState.OPEN if opened else SiteState.REJECTED for opened in is_open]
    states = {
        (True, True): SiteState.KEPT,
        (False, True): SiteState.NEW,
        (True, False): SiteState.CLOSED,
        (False, False): SiteState.REJECTED,
    }
    return [states[pair] for pair in zip(existing.tolist(), is_open, strict=True)]
