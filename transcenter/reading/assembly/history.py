"""The lines of History, with their places, products and periods as numbers of the network."""

from collections.abc import Callable, Sequence

import numpy as np

from transcenter._util.arrays import BoolArray, IntArray, combined_codes, factorize, sum_by
from transcenter._util.spelling import suggestion
from transcenter._util.words import count, listing, number
from transcenter.model.history import HISTORY, NO_PLACE, History
from transcenter.model.names import NameIndex, key_of
from transcenter.model.network import Network
from transcenter.model.units import Units
from transcenter.reading.assembly.draft import Records, Role
from transcenter.reading.assembly.fault_log import FaultLog
from transcenter.reading.assembly.in_units import combined, parts_of
from transcenter.reading.assembly.roster import Roster

# With more of the demand than this share elsewhere, History describes another business.
_NOTABLE_DIFFERENCE = 0.05
_UNKNOWN = -1


def history_of(
    lines: Records | None,
    roster: Roster,
    products: Sequence[str],
    periods: Sequence[str],
    units: Units,
    log: FaultLog,
) -> History | None:
    """Return the lines that the network can place. A warning counts the others."""
    if lines is None:
        return None
    if len(products) > 1 and "product" not in lines.texts:
        message = "History is not used, as it has no column Product and the other tables have."
        log.warnings.append(lines.fault(message, 0))
        return None
    if len(periods) > 1 and "period" not in lines.texts:
        message = f"History has no column Period, so its shipments all count in {periods[0]}."
        log.warnings.append(lines.fault(message, 0))

    destinations = _places(lines, "destination", roster, (Role.CONSUMER, Role.CENTER))
    is_inbound = roster.roles[destinations] == Role.CENTER
    origins = np.where(
        is_inbound,
        _places(lines, "origin", roster, (Role.SUPPLIER, Role.CENTER)),
        _places(lines, "origin", roster, (Role.CENTER, Role.SUPPLIER)),
    )
    product, period = _positions(lines, "product", products), _positions(lines, "period", periods)
    if "origin" in lines.texts:
        is_unknown = (origins == NO_PLACE) & (np.array(lines.texts["origin"], dtype=object) != "")
        _warn_of_unknown(lines, "origin", is_unknown, roster.names, log)
    is_kept = np.ones(len(lines), dtype=bool)
    for key, found, known in (
        ("destination", destinations, roster.names),
        ("product", product, products),
        ("period", period, periods),
    ):
        _warn_of_unknown(lines, key, is_kept & (found == _UNKNOWN), known, log)
        is_kept &= found != _UNKNOWN

    amounts = {unit: np.array(own)[product] for unit, own in units.amounts.items()}
    quantities = combined(HISTORY["quantity"], parts_of(lines.figures, "quantity"), amounts)
    kept = np.flatnonzero(is_kept & np.isfinite(quantities))
    if not len(kept):
        return None
    orders, dates = (_texts(lines, key, kept) for key in ("order", "date"))
    return History(
        origins[kept],
        destinations[kept],
        product[kept],
        period[kept],
        quantities[kept],
        _shipments(orders, destinations[kept]),
        lines.figures.get("freight_paid", np.full(len(lines), np.nan))[kept],
        orders,
        dates,
    )


def _looked_up(lines: Records, key: str, find: Callable[[str], int]) -> IntArray:
    names, which = factorize(lines.texts[key])
    return np.array(list(map(find, names)), dtype=np.int64)[which]


def _places(lines: Records, key: str, roster: Roster, roles: Sequence[Role]) -> IntArray:
    """Return the place under `key` of each line. A shared name has the first of `roles`."""

    def find(name: str) -> int:
        meanings = roster.meanings(name)
        return next((meanings[role] for role in roles if role in meanings), NO_PLACE)

    return _looked_up(lines, key, find) if key in lines.texts else np.full(len(lines), NO_PLACE)


def _positions(lines: Records, key: str, known: Sequence[str]) -> IntArray:
    """Return each line's product or period. Where the network has none, all lines count as one."""
    if not known or key not in lines.texts:
        return np.zeros(len(lines), dtype=np.int64)
    index = NameIndex(known)
    return _looked_up(lines, key, lambda name: next(iter(index.alike(name)), _UNKNOWN))


def _texts(lines: Records, key: str, kept: IntArray) -> Sequence[str]:
    texts = lines.texts.get(key, ())
    return [texts[i] for i in kept.tolist()] if 0 < len(kept) < len(texts) else texts


def _shipments(orders: Sequence[str], destinations: IntArray) -> IntArray:
    """Number the shipments as they first appear. A line with no Order is one of its own."""
    lines = np.arange(len(destinations))
    if not orders:
        return lines
    codes = factorize(["", *map(key_of, orders)])[1][1:]
    columns = codes, np.where(codes == 0, lines, 0), destinations
    return factorize(combined_codes(columns, len(lines)).tolist())[1]


def _warn_of_unknown(
    lines: Records, key: str, is_unknown: BoolArray, known: Sequence[str], log: FaultLog
) -> None:
    unknown = np.flatnonzero(is_unknown).tolist()
    if not unknown:
        return
    names = list(dict.fromkeys(lines.texts[key][i] for i in unknown))
    outcome = "Counted as having no From" if key == "origin" else "Left out of History"
    shown = listing([f"'{name}'" for name in names], 3, "or")
    message = (
        f"{outcome}: {count(len(unknown), 'line')} whose {HISTORY[key].label} is {shown}, which no "
        f"other table lists.{suggestion(names[0], known)}"
    )
    log.warnings.append(lines.fault(message, unknown[0], key))


def warn_of_other_demand(history: History, lines: Records, network: Network, log: FaultLog) -> None:
    """Say if the consumers got much more or less in History than their Demand."""
    demand = network.consumers.demand
    received = sum_by(history.destinations, history.quantities, len(network.names))[-len(demand) :]
    differences = np.abs(received - demand)
    if differences.sum() > _NOTABLE_DIFFERENCE * demand.sum():
        i = int(differences.argmax())
        message = (
            f"The plan is for the Demand of {number(demand.sum())}, and History delivers "
            f"{number(received.sum())}. They differ most at '{network.consumers.names[i]}', with "
            f"{number(demand[i])} against {number(received[i])}."
        )
        log.warnings.append(lines.fault(message, 0))
