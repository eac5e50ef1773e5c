"""The networks that the location method takes, and when it is done with one."""

import numpy as np

from transcenter.model.network import Network
from transcenter.model.stated import SHORTAGE, TRANSSHIPMENT, stated
from transcenter.model.timing import keeps_stock, spans_time, waits_for_goods
from transcenter.rules import RESTRICTING
from transcenter.run import Run

# Up to this many lanes, over all blocks, the program is quick by itself.
SMALL = 3000
# Hubs times places: the method keeps its costs as matrices, however few lanes there are.
_MAX_CELLS = 100_000_000
# Half of what the check allows.
_TOLERANCE = 5e-10
# The inputs that it honours. Any other input goes to the program.
INPUTS = frozenset(
    (
        *TRANSSHIPMENT,
        *SHORTAGE,
        *("supplier.fixed_cost", "supplier.open", "center.fixed_cost", "center.open"),
        *("supplier.opening_cost", "supplier.closing_cost"),
        *("center.opening_cost", "center.closing_cost"),
        *("min_open_centers", "max_open_centers", "single_sourcing", "products", "periods"),
    )
)
SERVICE = frozenset(("max_average_distance", "service_distance", "service_share"))
# With those that only forbid some plans, so that its bound still holds without them.
RESTRICTIONS = INPUTS | RESTRICTING


def cutoff(network: Network, cost: float) -> float:
    """A bound this high ends a search whose best plan has that cost."""
    gap = max((network.settings.gap or 0.0) / 100 * (1 - 1e-6), _TOLERANCE)
    return cost - gap * abs(cost) if cost < np.inf else np.inf


def is_small(network: Network) -> bool:
    lanes = (np.isfinite(leg.cost).sum() for block in network.blocks for leg in block.legs)
    return bool(sum(lanes) <= SMALL)


def suits(network: Network, run: Run) -> bool:
    """A solver that is asked for by name gets the whole program."""
    if len(network.sizes) or (spans_time(network) and not _has_separate_periods(network)):
        return False
    has_choice = network.settings.single_sourcing or network.may_close.any()
    is_worthwhile = has_choice and network.consumers.demand.any() and not is_small(network)
    fits = len(network.blocks) * network.consumer_places.start * network.place_count <= _MAX_CELLS
    return run.solver == "auto" and bool(is_worthwhile) and fits and _has_hub_shape(network)


def _has_separate_periods(network: Network) -> bool:
    """Return whether the periods share only their openings and sources, like products."""
    is_joined = keeps_stock(network.blocks).any() or waits_for_goods(network.blocks).any()
    return not (is_joined or network.centers.minimum.any() or stated(network, RESTRICTIONS))


def needs_stand_in(network: Network, run: Run) -> bool:
    """Whether there are openings or sizes to choose, in a network that it cannot take as it is."""
    has_choice = network.may_close.any() or (np.bincount(network.sizes.places) > 1).any()
    is_unsuited = spans_time(network) or len(network.sizes)
    return run.solver == "auto" and bool(has_choice and is_unsuited) and not is_small(network)


def _has_hub_shape(network: Network) -> bool:
    """Whether goods go from suppliers through centers to consumers, and never need to circle."""
    first_center, first_consumer = network.center_places.start, network.consumer_places.start
    between = np.zeros((first_consumer, first_consumer), dtype=bool)
    may_pay = bool(network.centers.minimum.any() or (network.centers.handling_cost < 0).any())
    for leg in network.legs:
        exists = np.isfinite(leg.cost)
        if (exists & ((leg.origins >= first_consumer) | (leg.destinations < first_center))).any():
            return False
        inner = np.flatnonzero(
            exists & (leg.origins >= first_center) & (leg.destinations < first_consumer)
        )
        between[leg.ends(inner)] = True
        may_pay |= bool((leg.cost.take(inner) < 0).any())
    left = np.ones(first_consumer, dtype=bool)
    while may_pay and (sources := left & ~between[left].any(axis=0)).any():
        left &= ~sources
    return not (may_pay and left.any())
