"""The user's own plan, checked and costed like any other."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from transcenter._util.arrays import IntArray
from transcenter._util.words import listing
from transcenter.analysis.implied_stock import with_implied_stock
from transcenter.analysis.plan_sharing.objective import objective_of, risk_of
from transcenter.analysis.plan_sharing.revision import in_place_of_no_plan, with_best_plan
from transcenter.errors import Fault, InputError
from transcenter.model.baseline import CurrentShipment
from transcenter.model.costs import Costs
from transcenter.model.difference import BoundedCost, CostDifference
from transcenter.model.history import History
from transcenter.model.names import NameIndex
from transcenter.model.network import Network
from transcenter.model.plan import LegFlow, Plan
from transcenter.model.solution import Solution, lead_times, tidy, tidy_difference
from transcenter.model.timing import keeps_stock
from transcenter.run import OutOfTimeError, ProgressCallback
from transcenter.solving import solve
from transcenter.verify import costs_of, revenue_of, violations

_CURRENT_PLAN_IS_BEST = (
    "The search found no better plan than the current one, so this is that plan."
)


@dataclass(frozen=True)
class CurrentPlan:
    # None if it uses a lane that has no cost, or does not say when.
    cost: float | None
    # The balances and limits that it breaks.
    problems: tuple[str, ...]
    # What its shipments leave open, and how that was settled.
    assumptions: tuple[str, ...] = ()
    revenue: float = 0.0
    # Under a Risk, its cost with that risk.
    cost_with_risk: float | None = None
    # None if it cannot be costed.
    plan: Plan | None = None
    costs: Costs | None = None
    # The table that it comes from.
    source: str = "Current plan"
    # False if its goods do not balance or differ from the Demand, so that a saving means little.
    is_comparable: bool = True

    @property
    def profit(self) -> float | None:
        return None if self.cost is None else tidy_difference(self.revenue, self.cost)

    def gain(self, solution: Solution) -> CostDifference | None:
        """Return how much better the solution is, by the figure that its search kept low.

        A better plan than the solution's would gain more, so the range runs up to its bound.
        """
        cost = self.cost if self.cost_with_risk is None else self.cost_with_risk
        if cost is None:
            return None
        return BoundedCost.exact(tidy_difference(cost, self.revenue)) - objective_of(solution)

    def saving(self, total_cost: float) -> float | None:
        if self.cost is None:
            return None
        same = math.isclose(self.cost, total_cost, rel_tol=1e-13)
        return 0.0 if same else float(f"{self.cost - total_cost:.13g}")


def assess(network: Network, shipments: Sequence[CurrentShipment]) -> CurrentPlan:
    """Raises `InputError` for every row that names something unknown, or could mean two lanes."""
    ledger = _entered(network, shipments)
    if ledger.missing:
        return CurrentPlan(None, tuple(dict.fromkeys(ledger.missing)))
    plan = ledger.plan()
    risk = risk_of(plan)
    return CurrentPlan(
        cost=tidy(costs_of(plan).total),
        problems=tuple(violations(plan)),
        assumptions=tuple(_assumptions(plan)),
        revenue=tidy(revenue_of(plan)),
        cost_with_risk=None if risk is None else risk.objective,
        plan=plan,
        costs=costs_of(plan),
    )


def assess_today(
    network: Network, shipments: Sequence[CurrentShipment], history: History | None
) -> CurrentPlan | None:
    """Assess the table Current plan, or else History. Return None if neither says what moves."""
    return assess(network, shipments) if shipments else None


def plans_to_offer(network: Network, shipments: Sequence[CurrentShipment]) -> list[Plan]:
    """Return the current plan, unchecked, or nothing if there is none that can be costed."""
    if not shipments:
        return []
    try:
        ledger = _entered(network, shipments)
    except InputError:
        # Its faults are for `solve` and `check` to report.
        return []
    return [] if ledger.missing else [ledger.plan()]


def solve_with_current_plan(
    network: Network, shipments: Sequence[CurrentShipment], progress: ProgressCallback
) -> Solution:
    """Solve, and take the current plan instead if it keeps the rules and the search is no better.

    One of the paper's methods is asked for to see what it finds, so its plan is always kept.
    """
    if not shipments or network.settings.method not in ("auto", "network"):
        return solve(network, progress=progress)
    try:
        found = solve(network, progress=progress)
    except OutOfTimeError:
        best = in_place_of_no_plan(network, plans_to_offer(network, shipments))
        if best is None:
            raise
    else:
        if found.status == "optimal":
            return found
        best = with_best_plan(found, plans_to_offer(found.network, shipments))
        if best is found:
            return found
    return replace(best, warnings=(*best.warnings, _CURRENT_PLAN_IS_BEST))


def _entered(network: Network, shipments: Sequence[CurrentShipment]) -> "_Ledger":
    ledger = _Ledger(network)
    faults = []
    # With no Period on any row, the quantities could as well be totals.
    periods = [p.period for p in network.periods] if any(r.period for r in shipments) else [""]
    for row in shipments:
        try:
            for period in [row.period] if row.period else periods:
                ledger.enter(replace(row, period=period))
        except InputError as error:
            faults.append(Fault(str(error), row.sheet, row.cell))
    if faults:
        raise InputError(faults)
    return ledger


def _assumptions(plan: Plan) -> Iterator[str]:
    network = plan.network
    may_make_ahead = keeps_stock(network.blocks)[network.supplier_places] & (plan.supplied > 0)
    if network.horizon and may_make_ahead.any():
        names = listing([network.names[i] for i in np.flatnonzero(may_make_ahead).tolist()])
        yield (
            f"The current plan does not say when supply is drawn at {names}, "
            "so it is costed as drawn as late as possible."
        )
    if network.recipes:
        yield (
            "The current plan does not say what is made, so the cheapest runs that fit its "
            "shipments are assumed."
        )


class _Ledger:
    def __init__(self, network: Network) -> None:
        self.missing: list[str] = []
        self._network = network
        self._blocks = network.blocks
        self._names = {
            "place": NameIndex(network.names),
            "product": NameIndex([product.name for product in network.products]),
            "vehicle": NameIndex(network.vehicles.names),
            "period": NameIndex([period.period for period in network.periods]),
        }
        # For each leg that is a list, the lanes that leave each place.
        self._leaving: dict[tuple[int, int], IntArray] = {}
        # The quantity for each block, leg and lane.
        self._carried: dict[tuple[int, int, int], float] = defaultdict(float)

    def enter(self, row: CurrentShipment) -> None:
        network = self._network
        if len(network.products) > 1 and not row.product:
            raise InputError("There are several products, so the row needs a Product.")
        product = self._find("product", row.product)[0] if row.product else 0
        origins = self._find("place", row.origin)
        destinations = self._find("place", row.destination)
        vehicle = self._find("vehicle", row.vehicle)[0] if row.vehicle else None
        period = self._find("period", row.period)[0] if row.period and network.horizon else 0
        if not row.quantity:
            return
        if len(network.periods) > 1 and not row.period:
            self.missing.append("There are several periods, so it needs a Period column.")
            return
        block, when = period * (len(network.products) or 1) + product, network.periods[period].when
        options = [
            lanes
            for origin in origins
            for destination in destinations
            if (lanes := self._lanes(block, origin, destination, vehicle))
        ]
        trip = f"{row.origin} → {row.destination}"
        if not options:
            self.missing.append(f"There is no lane {trip}{when}.")
        elif len(options) > 1:
            raise InputError(f"Two places share a name, so {trip} could be either of two lanes.")
        elif len({self._network.lane_name(*lane) for lane in options[0]}) > 1:
            raise InputError(f"Several vehicles go {trip}, so the row needs a Vehicle.")
        elif lanes := [lane for lane in options[0] if self._is_in_time(block, period, *lane)]:
            self._fill(block, lanes, row.quantity)
        else:
            self.missing.append(f"{trip}{when} would arrive after the last period.")

    def _is_in_time(self, block: int, period: int, leg: int, lane: int) -> bool:
        [lead_time] = lead_times(self._blocks[block].legs[leg], np.array([lane]))
        return period + lead_time < len(self._network.periods)

    def _lanes(
        self, block: int, origin: int, destination: int, vehicle: int | None
    ) -> list[tuple[int, int]]:
        """The lanes between two places, cheapest first."""
        found = []
        for i, leg in enumerate(self._blocks[block].legs):
            if leg.is_matrix:
                rows = np.flatnonzero(leg.rows == origin)
                columns = np.flatnonzero(leg.columns == destination)
                lanes = (rows[:, None] * len(leg.columns) + columns).ravel()
            else:
                if (i, origin) not in self._leaving:
                    self._leaving[i, origin] = np.flatnonzero(leg.origins == origin)
                lanes = self._leaving[i, origin]
                lanes = lanes[leg.destinations[lanes] == destination]
            if vehicle is not None:
                carriers = self._network.legs[i].vehicle
                lanes = lanes[:0] if carriers is None else lanes[carriers.take(lanes) == vehicle]
            found += [(leg.cost.flat[lane], i, lane) for lane in lanes.tolist()]
        return [(i, lane) for cost, i, lane in sorted(found) if cost < np.inf]

    def _fill(self, block: int, lanes: list[tuple[int, int]], quantity: float) -> None:
        """Parallel lanes of one vehicle are price steps: each fills to its Max in turn."""
        for leg, lane in lanes[:-1]:
            upper = float(self._blocks[block].legs[leg].limits(np.array([lane]))[1][0])
            taken = min(quantity, upper - self._carried[block, leg, lane])
            self._carried[block, leg, lane] += taken
            quantity -= taken
        self._carried[block, *lanes[-1]] += quantity

    def _find(self, noun: str, typed: str) -> list[int]:
        if found := self._names[noun].find(typed):
            return found
        raise InputError(self._names[noun].unknown(noun, typed))

    def plan(self) -> Plan:
        block, leg, lane = np.array(list(self._carried), dtype=np.int64).reshape(-1, 3).T
        quantity, legs = np.array(list(self._carried.values())), range(len(self._network.legs))
        chosen = [[(block == b) & (leg == i) for i in legs] for b in range(len(self._blocks))]
        flows = [tuple(LegFlow.of(lane[here], quantity[here]) for here in row) for row in chosen]
        return with_implied_stock(Plan.of_blocks(self._network, flows)).with_used_places_open()
