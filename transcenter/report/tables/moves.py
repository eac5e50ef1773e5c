"""The consumers that change their source, and how much moves between each two sources."""

import numpy as np

from transcenter._util.arrays import FloatArray, IntArray, sum_by
from transcenter._util.words import count
from transcenter.analysis.current_plan.moves import Moves
from transcenter.model.network import Network
from transcenter.model.solution import tidy
from transcenter.report.tables.table import Format, Table, table_of

MOVES = "Moves"
BETWEEN_CENTERS = "Moves between centers"


def _names(network: Network, places: IntArray) -> list[str]:
    return [network.names[place] for place in places.tolist()]


def _tidied(values: FloatArray) -> list[float]:
    return list(map(tidy, values.tolist()))


def moves_table(moves: Moves, network: Network) -> Table | None:
    if not moves.quantity.size:
        return None
    distances = {
        "Distance today": moves.old_distance,
        "Distance planned": moves.new_distance,
        "Change in distance": moves.new_distance - moves.old_distance,
    }
    is_known = not np.isnan(distances["Change in distance"]).all()
    return table_of(
        ("Consumer", Format.TEXT, _names(network, moves.consumers)),
        ("From", Format.TEXT, _names(network, moves.old_sources)),
        ("To", Format.TEXT, _names(network, moves.new_sources)),
        ("Quantity", Format.GOODS, _tidied(moves.quantity)),
        *((header, Format.QUANTITY, _tidied(own)) for header, own in distances.items() if is_known),
        ("Change in freight", Format.MONEY, _tidied(moves.new_freight - moves.old_freight)),
        totalled=("Quantity", "Change in freight"),
        title="Consumers that move",
        note="Distance and freight are those of the lane into the consumer. A move that raises "
        "them pays off on another leg or in the cost of sites, or keeps a limit.",
    )


def between_centers_table(moves: Moves, network: Network) -> Table | None:
    if not moves.quantity.size:
        return None
    keys = moves.old_sources * network.place_count + moves.new_sources
    pairs, position = np.unique(keys, return_inverse=True)
    quantity = sum_by(position, moves.quantity, len(pairs))
    freight = sum_by(position, moves.new_freight - moves.old_freight, len(pairs))
    order = np.argsort(-quantity, kind="stable")
    old_sources, new_sources = np.divmod(pairs[order], network.place_count)
    moving = count(len(np.unique(moves.consumers)), "consumer")
    return table_of(
        ("From", Format.TEXT, _names(network, old_sources)),
        ("To", Format.TEXT, _names(network, new_sources)),
        ("Consumers", Format.COUNT, np.bincount(position)[order].tolist()),
        ("Quantity", Format.GOODS, _tidied(quantity[order])),
        ("Change in freight", Format.MONEY, _tidied(freight[order])),
        totalled=("Quantity", "Change in freight"),
        title="From where to where",
        note=f"Goods come from another place for {moving} of {len(network.consumers):,}.",
    )
