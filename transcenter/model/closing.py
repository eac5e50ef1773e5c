"""A network without some of its places or lanes."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TypeVar

import numpy as np

from transcenter._util.arrays import BoolArray, IntArray
from transcenter.model.columns import CLOSED, ColumnArrays
from transcenter.model.network import Network
from transcenter.model.timing import STOCK_COLUMNS, in_time
from transcenter.model.units import split_key

_Table = TypeVar("_Table", bound=ColumnArrays)


def without_closed(network: Network) -> Network:
    return without_places(network, network.suppliers.open == CLOSED, network.centers.open == CLOSED)


def without_places(network: Network, suppliers: BoolArray, centers: BoolArray) -> Network:
    """No lanes and no stock at these places, and no Min on these centers."""
    if not (suppliers.any() or centers.any()):
        return network

    def emptied(block: Network) -> Network:
        return replace(
            block,
            suppliers=blanked(block.suppliers, STOCK_COLUMNS, suppliers),
            centers=blanked(block.centers, STOCK_COLUMNS, centers),
        )

    def of_period(period: Network) -> Network:
        period = emptied(period.map_blocks(emptied))
        return replace(period, centers=blanked(period.centers, ["minimum"], centers))

    closed = np.concatenate([suppliers, centers, np.zeros(len(network.consumers), dtype=bool)])
    network = network.map_periods(of_period)
    return without_lanes(network, lambda start, end: closed[start] | closed[end])


def blanked(table: _Table, keys: Sequence[str], rows: BoolArray | bool = True) -> _Table:
    """Empty these rows of some columns, in every unit in which they are stated."""
    in_units = [key for key in table.unit_keys if split_key(key)[0] in keys]
    emptied = {}
    for key in (*keys, *in_units):
        values = table.given(key)
        if values is not None:
            emptied[key] = np.where(rows, table.schema.default(key), values)
    return table.with_columns(**emptied)


def without_lanes(network: Network, gone: Callable[[IntArray, IntArray], BoolArray]) -> Network:
    """A lane keeps its Min, unless it was too late to be used anyway."""
    return in_time(network).with_costs(
        lambda _, leg: np.where(gone(leg.origins, leg.destinations), np.inf, leg.cost)
    )
