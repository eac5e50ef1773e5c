"""The freight that History says was paid, beside what the model charges for the same shipments."""

from dataclasses import dataclass

import numpy as np

from transcenter._util.arrays import FloatArray, IntArray, sum_by
from transcenter.analysis.current_plan.trips import Trips, trip_keys
from transcenter.model.history import NO_PLACE, History
from transcenter.model.lane_table import values_at
from transcenter.model.plan import Plan


@dataclass(frozen=True, eq=False)
class FreightCheck:
    """An entry for each place that sent a shipment whose freight is known."""

    origins: IntArray
    shipment_counts: IntArray
    paid: FloatArray
    modelled: FloatArray
    # The number of shipments that could not be compared.
    left_out: int


def check_freight(today: Plan, history: History) -> FreightCheck | None:
    """Return None if no shipment has both a Freight paid and a lane of today's plan.

    The freight of an order may stand on any one of its lines, so whole shipments are compared.
    """
    trips = Trips.of(today)
    keys = trip_keys(today.network, history.products, history.origins, history.destinations)
    has_lane = (history.origins != NO_PLACE) & np.isin(keys, trips.keys)
    is_paid = np.bincount(history.shipments, ~np.isnan(history.freight_paid)) > 0
    is_known = is_paid & (np.bincount(history.shipments, ~has_lane) == 0)
    lines = np.flatnonzero(is_known[history.shipments])
    if not lines.size:
        return None
    origins, position = np.unique(history.origins[lines], return_inverse=True)
    modelled = values_at(trips.keys, trips.unit_freight, keys[lines]) * history.quantities[lines]
    sent = np.unique(history.shipments[lines] * len(origins) + position) % len(origins)
    return FreightCheck(
        origins,
        np.bincount(sent),
        sum_by(position, np.nan_to_num(history.freight_paid[lines]), len(origins)),
        sum_by(position, modelled, len(origins)),
        left_out=int((~is_known).sum()),
    )
