"""Today's shipments, each put on a lane of the network."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from transcenter.errors import Fault, InputError
from transcenter.model.baseline import CurrentShipment
from transcenter.model.leg import NO_VEHICLE, Leg
from transcenter.model.names import NameIndex
from transcenter.model.network import Network
from transcenter.model.plan import LegFlow, Plan

# The number of a leg, and a lane of it.
Lane = tuple[int, int]


class LaneLedger:
    """Adds up what each lane carries."""

    def __init__(self, network: Network) -> None:
        self.network = network
        self._blocks = network.blocks
        self._finders = [_LaneFinder(leg) for leg in network.legs]
        # The quantity for each block, leg and lane.
        self._carried: dict[tuple[int, int, int], float] = defaultdict(float)

    def lanes(
        self, block: int, origin: int, destination: int, vehicle: int | None = None
    ) -> list[Lane]:
        """Return the lanes between two places, the cheapest first."""
        found = []
        for i, leg in enumerate(self._blocks[block].legs):
            for lane in self._finders[i].between(origin, destination):
                if vehicle is None or self.vehicle_of((i, lane)) == vehicle:
                    found.append((leg.cost.item(lane), i, lane))
        return [(i, lane) for cost, i, lane in sorted(found) if cost < np.inf]

    def vehicle_of(self, lane: Lane) -> int:
        leg, position = lane
        vehicles = self.network.legs[leg].vehicle
        return NO_VEHICLE if vehicles is None else int(vehicles.item(position))

    def in_time(self, block: int, lanes: Sequence[Lane]) -> list[Lane]:
        """Return those of the lanes on which goods arrive by the last period."""
        period = block // (len(self.network.products) or 1)
        periods_left = len(self.network.periods) - period
        kept = []
        for leg, lane in lanes:
            lead_times = self._blocks[block].legs[leg].given("lead_time")
            if lead_times is None or lead_times.item(lane) < periods_left:
                kept.append((leg, lane))
        return kept

    def fill(self, block: int, lanes: Sequence[Lane], quantity: float) -> None:
        """Parallel lanes are price steps: each fills to its Max in turn."""
        for leg, lane in lanes[:-1]:
            upper = float(self._blocks[block].legs[leg].limits(np.array([lane]))[1][0])
            taken = min(quantity, upper - self._carried[block, leg, lane])
            self._carried[block, leg, lane] += taken
            quantity -= taken
        self._carried[block, *lanes[-1]] += quantity

    def plan(self) -> Plan:
        """Return the shipments alone, without the stock and the openings that they imply."""
        block, leg, lane = np.array(list(self._carried), dtype=np.int64).reshape(-1, 3).T
        quantity, legs = np.array(list(self._carried.values())), range(len(self.network.legs))
        chosen = [[(block == b) & (leg == i) for i in legs] for b in range(len(self._blocks))]
        flows = [tuple(LegFlow.of(lane[here], quantity[here]) for here in row) for row in chosen]
        return Plan.of_blocks(self.network, flows)


class _LaneFinder:
    """Looks up the cells of one leg by their two ends."""

    def __init__(self, leg: Leg) -> None:
        self._leg = leg
        self._rows = {place: row for row, place in enumerate(leg.rows.tolist())}
        self._columns = {place: column for column, place in enumerate(leg.columns.tolist())}
        # For a list, the lanes by origin and then by destination. It is filled as it is needed.
        self._leaving: dict[int, dict[int, list[int]]] = {}

    def between(self, origin: int, destination: int) -> list[int]:
        if origin not in self._rows or destination not in self._columns:
            return []
        if self._leg.is_matrix:
            return [self._rows[origin] * len(self._columns) + self._columns[destination]]
        if origin not in self._leaving:
            lanes = np.flatnonzero(self._leg.origins == origin)
            self._leaving[origin] = defaultdict(list)
            for lane, end in zip(
                lanes.tolist(), self._leg.destinations[lanes].tolist(), strict=True
            ):
                self._leaving[origin][end].append(lane)
        return self._leaving[origin].get(destination, [])


def plan_of_table(network: Network, shipments: Sequence[CurrentShipment]) -> tuple[Plan, list[str]]:
    """Return the shipments of the table Current plan, and a sentence for each that has no lane.

    Raises `InputError` for every row that names something unknown, or could mean two lanes.
    """
    table = _TypedRows(network)
    faults = []
    # With no Period on any row, the quantities could as well be totals.
    periods = [p.period for p in network.periods] if any(r.period for r in shipments) else [""]
    for row in shipments:
        try:
            for period in [row.period] if row.period else periods:
                table.enter(row, period)
        except InputError as error:
            faults.append(Fault(str(error), row.sheet, row.cell))
    if faults:
        raise InputError(faults)
    return table.ledger.plan(), list(dict.fromkeys(table.missing))


class _TypedRows:
    """Matches the names in the table Current plan to the network."""

    def __init__(self, network: Network) -> None:
        self.ledger = LaneLedger(network)
        self.missing: list[str] = []
        self._names = {
            "place": NameIndex(network.names),
            "product": NameIndex([product.name for product in network.products]),
            "vehicle": NameIndex(network.vehicles.names),
            "period": NameIndex([period.period for period in network.periods]),
        }

    def enter(self, row: CurrentShipment, period_name: str) -> None:
        ledger, network = self.ledger, self.ledger.network
        if len(network.products) > 1 and not row.product:
            raise InputError("There are several products, so the row needs a Product.")
        product = self._find("product", row.product)[0] if row.product else 0
        origins = self._find("place", row.origin)
        destinations = self._find("place", row.destination)
        vehicle = self._find("vehicle", row.vehicle)[0] if row.vehicle else None
        period = self._find("period", period_name)[0] if period_name and network.horizon else 0
        if not row.quantity:
            return
        if len(network.periods) > 1 and not period_name:
            self.missing.append("There are several periods, so it needs a Period column.")
            return
        block, when = period * (len(network.products) or 1) + product, network.periods[period].when
        pairs = [(origin, destination) for origin in origins for destination in destinations]
        options = list(filter(None, (ledger.lanes(block, *pair, vehicle) for pair in pairs)))
        trip = f"{row.origin} → {row.destination}"
        if not options:
            self.missing.append(f"There is no lane {trip}{when}.")
            return
        if len(options) > 1:
            raise InputError(f"Two places share a name, so {trip} could be either of two lanes.")
        if len(set(map(ledger.vehicle_of, options[0]))) > 1:
            raise InputError(f"Several vehicles go {trip}, so the row needs a Vehicle.")
        lanes = ledger.in_time(block, options[0])
        if lanes:
            ledger.fill(block, lanes, row.quantity)
        else:
            self.missing.append(f"{trip}{when} would arrive after the last period.")

    def _find(self, noun: str, typed: str) -> list[int]:
        found = self._names[noun].find(typed)
        if not found:
            raise InputError(self._names[noun].unknown(noun, typed))
        return found
