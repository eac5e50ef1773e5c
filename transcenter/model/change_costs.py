"""What it costs to open a new site, or to close one that exists.

Each is paid once. A plan's cost holds one year's share of it: the sum over the Write-off years.
"""

import math

import numpy as np

from transcenter._util.arrays import FloatArray
from transcenter.model.design import open_sites
from transcenter.model.network import Network
from transcenter.model.plan import Plan


def opening_costs(network: Network) -> FloatArray:
    """Return the whole sum that each site pays if it is open. It is 0 for one that exists."""
    return np.append(network.suppliers.cost_to_open, network.centers.cost_to_open)


def closing_costs(network: Network) -> FloatArray:
    """Return the whole sum that each site pays if it is closed. It is 0 for a candidate."""
    return np.append(network.suppliers.cost_to_close, network.centers.cost_to_close)


def has_change_costs(network: Network) -> bool:
    return bool(opening_costs(network).any() or closing_costs(network).any())


def one_time_cost(plan: Plan) -> float:
    """Return all the Opening and Closing costs that the plan pays, before they are written off."""
    network = plan.network
    paid = np.where(open_sites(plan), opening_costs(network), closing_costs(network))
    return math.fsum(paid.tolist())


def cost_with_all_closed(network: Network) -> float:
    """Return the yearly share of every Closing cost. The searches take it as a constant."""
    return math.fsum(closing_costs(network).tolist()) / network.settings.write_off_years


def change_by_opening(network: Network) -> FloatArray:
    """Return what each site adds to that constant by being open, besides its Fixed cost.

    It is negative for a site that exists, which saves its Closing cost by staying open.
    """
    return (opening_costs(network) - closing_costs(network)) / network.settings.write_off_years


def net_fixed_costs(network: Network) -> FloatArray:
    """Return how much more each site costs when it is open than when it is closed."""
    return network.site_column("fixed_cost") + change_by_opening(network)


def without_change_costs(network: Network) -> Network:
    """Return the network in which sites open and close without a one-time cost."""
    if not has_change_costs(network):
        return network
    return network.with_site_columns(opening_cost=None, closing_cost=None)
