"""Which suppliers and centers are open today."""

import numpy as np

from transcenter._util.arrays import BoolArray, FloatArray
from transcenter.analysis.implied_stock import with_implied_stock
from transcenter.model.change_costs import without_change_costs
from transcenter.model.columns import CLOSED, DECIDE, OPEN
from transcenter.model.network import Network
from transcenter.model.plan import Plan


def states_for_completion(given: Plan, *, is_history: bool) -> FloatArray:
    """Return the column Open under which the lanes that are missing from `given` are solved.

    No candidate may open. Without the column Existing, nothing tells today's suppliers from
    candidates, so those that may close are left to be chosen.
    """
    network = given.network
    sites, states = network.site_places, network.site_column("open")
    is_unsettled = network.may_close[sites]
    if is_history:
        # Beside History, Open = yes may as well be a center that is to be built.
        is_unsettled = is_unsettled | (_is_center(network) & (states == OPEN))
    unstated = np.where(_is_center(network), CLOSED, DECIDE)
    unstated = np.where(is_unsettled, unstated, np.where(states == CLOSED, CLOSED, OPEN))
    stated = np.where(network.site_column("existing") == OPEN, OPEN, CLOSED)
    found = np.where(_has_existing(network), stated, unstated)
    return np.where(given.is_used[sites], OPEN, found)


def as_run_today(flows: Plan, *, is_history: bool) -> Plan:
    """Return the shipments with today's openings and stock, and without one-time costs.

    The sites in use are open, and so are the idle ones that exist. Where nothing but a typed plan
    tells of today, the column Open still holds for it.
    """
    network = flows.network
    sites = network.site_places
    is_open = flows.is_used[sites] | (network.site_column("existing") == OPEN)
    # A site that cannot close is there, even if it is idle.
    is_settled = ~network.may_close[sites] & (network.site_column("open") == DECIDE)
    is_open |= is_settled & ~_has_existing(network)
    is_known = _has_existing(network) | is_history
    if is_known.any():
        states = np.where(is_known, np.where(is_open, OPEN, CLOSED), network.site_column("open"))
        network = network.with_site_columns(open=states)
    plan = flows.on(without_change_costs(network))
    is_bare = plan.stock is None and plan.runs is None
    return (with_implied_stock(plan) if is_bare else plan).with_used_places_open()


def _is_center(network: Network) -> BoolArray:
    return np.arange(network.site_places.stop) >= len(network.suppliers)


def _has_existing(network: Network) -> BoolArray:
    """Return for each site whether the table that it stands in has the column Existing."""
    tiers = (network.suppliers, network.centers)
    is_stated = [places.states_existing for places in tiers]
    return np.repeat(is_stated, [len(places) for places in tiers])
