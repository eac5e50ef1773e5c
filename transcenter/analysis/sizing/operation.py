"""The plan for one future under a design that is already chosen."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from transcenter._util.arrays import join
from transcenter.analysis.sizing.design_rules import keeps_design_rules, with_flow_rules_only
from transcenter.analysis.sizing.futures import Future
from transcenter.errors import UnsolvedError
from transcenter.formulation.model import Model
from transcenter.model.change_costs import without_change_costs
from transcenter.model.closing import without_closed
from transcenter.model.columns import DECIDE
from transcenter.model.costs import Costs
from transcenter.model.cycles import shares_without_bound
from transcenter.model.design import SiteDesign, with_design
from transcenter.model.network import Network
from transcenter.model.plan import Plan
from transcenter.model.solution import tidy
from transcenter.rules import beyond_flow, build_model, decided
from transcenter.rules.openings import impossible_count
from transcenter.run import OutOfTimeError, Run
from transcenter.solvers.lp.mixed import portion
from transcenter.solvers.lp.program import Answer, Program
from transcenter.solvers.lp.rounding import round_relaxation
from transcenter.solving import attempt
from transcenter.verify import costs_of, revenue_of, totals_of, violations
from transcenter.verify.certificate import TOLERANCE

# A future with so many whole numbers is planned by rounding its linear relaxation. With fewer, a
# proof is as quick. With more, even the relaxation is slower than the methods of `solve`.
FEWEST_TO_ROUND, MOST_TO_ROUND = 200, 50_000
# A rounded plan is good enough within this share of its cost.
_ROUNDING_GAP = 0.002
# A search with fewer seconds than this would be over before it had begun.
SHORTEST_SEARCH = 0.5


@dataclass(frozen=True, eq=False)
class Operation:
    """A checked plan for one future under a design, whose whole cost it bears."""

    plan: Plan
    costs: Costs
    revenue: float
    # The most that a better plan under the same design could gain. It is 0 if this one is proven.
    doubt: float

    @classmethod
    def checked(
        cls, future: Future, design: SiteDesign, plan: Plan, doubt: float = math.inf
    ) -> "Operation":
        """Check the plan together with the design. One that fails is an error."""
        network = replace(future.network, shortage_budget=plan.network.shortage_budget)
        suppliers, centers = np.split(design.is_open, [len(network.suppliers)])
        plan = replace(
            decided(plan.on(network)),
            open_suppliers=suppliers,
            open_centers=centers,
            sizes=design.sizes if len(network.sizes) else None,
            capacity=design.capacity if network.site_column("capacity_cost").any() else None,
        )
        broken = next(violations(plan), None)
        if broken:
            raise UnsolvedError(
                f"The plan for {future.name} failed the check, so the design is withheld; "
                f"try another Solver. {broken}"
            )
        return cls(plan, costs_of(plan.on(future.priced)), revenue_of(plan), doubt)

    @property
    def net_cost(self) -> float:
        """The cost less the revenue, which is the figure that is minimised."""
        return self.costs.total - self.revenue

    @property
    def bound(self) -> float:
        """A lower bound on the net cost of every plan under the design that ships as much."""
        return self.net_cost - self.doubt

    @property
    def proven(self) -> bool:
        return self.doubt == 0

    @property
    def shortage(self) -> float:
        return tidy(math.fsum(block.shortage.sum() for block in self.plan.blocks))

    @cached_property
    def totals(self) -> dict[str, float]:
        return {name: tidy(total) for name, total in totals_of(self.plan).items()}


def operate(
    design: SiteDesign, future: Future, run: Run, seconds: float, *, may_be_short: bool
) -> Operation | None:
    """Return the cheapest of the plans that ship the most, or one close to it.

    None means that no plan exists. If `seconds` give no plan, the first one within `run` is taken.
    """
    if run.remaining <= 0:
        raise run.out_of_time()
    network = _as_built(design, future, may_be_short)
    if network is None:
        return None
    try:
        with portion(run, seconds) as limited:
            found = _quick_plan(network, limited, is_urgent=False)
    except OutOfTimeError:
        found = _quick_plan(network, run, is_urgent=True)
    if found is None:
        return None
    return Operation.checked(future, design, *found)


def improved(
    operation: Operation, design: SiteDesign, future: Future, run: Run, seconds: float
) -> Operation:
    """Search for `seconds` as `solve` would, and keep the better plan and the better bound."""
    shortage = operation.plan.unpriced_shortage
    network = _as_built(design, future, may_be_short=shortage > 0)
    seconds = min(seconds, run.remaining)
    if operation.proven or network is None or seconds < SHORTEST_SEARCH:
        return operation
    try:
        with portion(run, seconds) as limited:
            found = _solved_plan(network, limited)
    except OutOfTimeError:
        return operation
    if found is None:
        return operation
    other = Operation.checked(future, design, *found)
    if not math.isclose(other.plan.unpriced_shortage, shortage, rel_tol=TOLERANCE):
        return other if other.plan.unpriced_shortage < shortage else operation
    if other.proven:
        return other
    better = other if other.net_cost < operation.net_cost else operation
    bound = max(operation.bound, other.bound)
    return replace(better, doubt=_doubt(better.net_cost, bound))


def _as_built(design: SiteDesign, future: Future, may_be_short: bool) -> Network | None:
    """Return the future with the design as facts, or None if the design itself breaks a rule.

    Its plans lack the fixed costs, so that the flow solvers can often find them.
    """
    built = with_design(future.network, design)
    if impossible_count(built) or not keeps_design_rules(design, future.network):
        return None
    built = with_flow_rules_only(built, future.network)
    is_sized = built.is_sized[built.site_places]
    states = np.where(is_sized, built.site_column("open"), DECIDE)
    network = without_change_costs(without_closed(built))
    network = network.with_site_columns(open=states, fixed_cost=np.zeros(len(states)))
    settings = replace(
        network.settings, min_open_centers=None, max_open_centers=None, allow_shortage=may_be_short
    )
    return replace(network, settings=settings)


def _quick_plan(network: Network, run: Run, *, is_urgent: bool) -> tuple[Plan, float] | None:
    """Return a plan and its doubt, by rounding where that suits. If urgent, any plan will do."""
    if beyond_flow(network.with_settings(allow_shortage=False)):
        model = build_model(network)
        integers = model.builder.build().integer.sum()
        # Only `solve` allows in its bound for a big-M that is an estimate.
        if FEWEST_TO_ROUND <= integers <= MOST_TO_ROUND and not shares_without_bound(network):
            # CBC starts a process for each of the many small programs.
            solver = "highs" if run.solver == "auto" else None
            with portion(run, run.remaining, solver) as quick:
                return _rounded_plan(model, quick, 1.0 if is_urgent else _ROUNDING_GAP)
    return _solved_plan(network.with_settings(gap=100.0) if is_urgent else network, run)


def _solved_plan(network: Network, run: Run) -> tuple[Plan, float] | None:
    """Return the plan that `solve` finds, and its doubt."""
    solution = attempt(network, run)
    if solution is None:
        return None
    if solution.status == "optimal":
        return solution.plan, 0.0
    if solution.plan.unpriced_shortage:
        # It may not be a plan that ships the most, and no bound on its cost says so.
        return solution.plan, math.inf
    return solution.plan, _doubt(solution.net_cost, solution.net_cost_bound)


def _rounded_plan(model: Model, run: Run, gap: float) -> tuple[Plan, float] | None:
    """Return a plan from the rounded relaxation, and its doubt."""
    program = model.builder.build()
    answer = round_relaxation(program, run, gap=gap)
    if answer is not None:
        return model.plan(answer.values), _doubt_of(program, answer)
    if model.original.settings.allow_shortage:
        return _rounded_plan_with_shortage(model.original, run, gap)
    return None


def _rounded_plan_with_shortage(
    network: Network, run: Run, gap: float
) -> tuple[Plan, float] | None:
    """First leave as little unserved as rounding can, and then lower the cost."""
    demand = float(network.consumers.demand.sum())
    model = build_model(replace(network, shortage_budget=demand))
    program = model.builder.build()
    unpriced = join([flow.variables[flow.unpriced] for flow in model.flows], np.int64)
    counting = np.zeros(len(program.cost))
    counting[unpriced] = 1.0
    with portion(run, run.remaining / 2) as limited:
        least = round_relaxation(replace(program, cost=counting), limited, gap=gap)
    if least is None:
        return None
    shortage = math.fsum(least.values[unpriced].tolist())
    program = program.with_rows(-np.inf, shortage, unpriced[None], 1.0)
    cheapest = round_relaxation(program, run, gap=gap, start=least.values)
    if cheapest is None or _doubt(shortage, least.bound):
        return model.plan((cheapest or least).values), math.inf
    return model.plan(cheapest.values), _doubt_of(program, cheapest)


def _doubt_of(program: Program, answer: Answer) -> float:
    return _doubt(math.fsum((program.cost * answer.values).tolist()), answer.bound)


def _doubt(cost: float, bound: float) -> float:
    """Return how far the bound is below the cost. One that is above it is false, and no bound."""
    if abs(cost - bound) <= TOLERANCE * abs(cost):
        return 0.0
    return float(cost - bound) if bound < cost else math.inf
