"""A large problem with sizes or periods: a plan and a bound from its stand-in, then the program.

Everything open at its largest size is priced first, unless that is slow or no plan. The stand-in's
design is priced next. Over periods it is solved again with less room, to leave some for the peak.

The bound is weak where the peak decides; for an Initial stock, which counts as delivered for
nothing; and for a site with Open = yes, which counts at its largest Max and its least costs.
"""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from transcenter import rules
from transcenter.errors import UnsolvedError
from transcenter.methods.checked import run_checked
from transcenter.methods.discrete_location.inputs import cutoff, is_small, suits
from transcenter.methods.discrete_location.stand_in import StandIn, is_relaxation
from transcenter.methods.mixed_integer import handed_over, solve_program
from transcenter.methods.negative_cycles import negative_cycle
from transcenter.model.design import SiteDesign, as_built, with_sizes
from transcenter.model.network import Network
from transcenter.model.plan import Plan
from transcenter.model.sizes import with_capacity_by_the_unit
from transcenter.model.solution import Candidate
from transcenter.model.stated import FLOW, TIME, stated
from transcenter.model.timing import spans_time
from transcenter.rules.openings import fix_openings
from transcenter.run import OutOfTimeError, Run
from transcenter.solvers.lp.mixed import portion
from transcenter.verify import costs_of, violations

# In percent: for a stand-in that only guides, and for the decisions that a design leaves.
_GUIDE_GAP, _START_GAP = 0.5, 5.0
# How often a stand-in is solved again because it took several sizes of one site.
_ROUNDS = 4
# The room to try if that for the busiest period was too little, as the peaks of regions differ.
_SPARE = 0.8


def solve(network: Network, run: Run) -> Candidate | None:
    return StandInSearch(network, run).result()


class StandInSearch:
    def __init__(self, network: Network, run: Run) -> None:
        self._network, self._run = network, run
        self._best: Plan | None = None
        self._cost, self._bound = np.inf, -np.inf
        self._tried: set[bytes] = set()

    def result(self) -> Candidate | None:
        network, run = self._network, self._run
        self._start()
        if self._best is None:
            if self._bound == np.inf:
                return None
            start = SiteDesign.largest(network).without_flows(network)
            return handed_over(solve_program(network, run, start, design_first=True))
        algorithms: tuple[str, ...] = ()
        if not self._is_done() and run.remaining > 0:
            algorithms = ("program",)
            with suppress(OutOfTimeError):
                found = solve_program(network, run, self._best, design_first=True)
                if found is not None:
                    if found.bound is None:
                        return handed_over(found)
                    self._keep(found.plan)
                    self._bound = max(self._bound, found.bound)
        return Candidate(self._best, bound=self._bound, algorithms=algorithms)

    def _is_done(self) -> bool:
        return self._best is not None and self._bound >= cutoff(self._network, self._cost)

    def _start(self) -> None:
        network, largest = self._network, SiteDesign.largest(self._network)
        if not network.products and network.settings.max_open_centers is None:
            self._offer(largest)
        self._follow(1.0)
        demand = [period.consumers.demand.sum() for period in network.periods]
        share = float(np.mean(demand) / max(demand)) if any(demand) else 1.0
        known = self._cost
        if share < 1 and not self._is_done():
            self._follow(share)
        if network.horizon and self._cost == known and not self._is_done():
            self._follow(_SPARE * share)
        if self._best is None:
            self._offer(largest)

    def _follow(self, share: float) -> None:
        """Try the designs of a stand-in. With all of its room, it may also give a bound."""
        network, run = self._network, self._run
        if run.remaining <= 0 or self._bound == np.inf:
            return
        stand_in, bounds = StandIn(network, share), share == 1 and is_relaxation(network)
        is_quick = is_small(stand_in.network) or suits(stand_in.network, run)
        if not is_quick or negative_cycle(stand_in.network):
            return
        is_exact = bounds and not spans_time(network)
        for _ in range(_ROUNDS):
            plain = stand_in.network
            if not is_exact:
                plain = plain.with_settings(gap=max(plain.settings.gap or 0.0, _GUIDE_GAP))
            try:
                with portion(run, run.remaining * (0.8 if is_exact else 0.25)) as limited:
                    found = run_checked("network", plain, limited)
            except UnsolvedError:
                return
            if bounds:
                self._bound = np.inf if found is None else found.certificate.lower_bound
                self._bound -= stand_in.excess
            if found is None:
                return
            self._offer(stand_in.design(found.candidate.plan))
            if self._is_done() or not stand_in.take_one_size(found.candidate.plan):
                return
            bounds = is_exact = False

    def _offer(self, design: SiteDesign) -> None:
        network, run = self._network, self._run
        key = design.is_open.tobytes() + design.sizes.tobytes()
        if key in self._tried or run.remaining <= 0:
            return
        self._tried.add(key)
        left = with_sizes(fix_openings(network, design.without_flows(network))[0], design.sizes)
        # As if all periods were equally busy, which leaves a flow problem.
        left = with_capacity_by_the_unit(left, 1 / len(left.periods)).with_settings(gap=_START_GAP)
        is_flow = not stated(rules.reduced(left), FLOW | TIME)
        solver = None if is_flow or left.settings.single_sourcing else "highs"
        with suppress(UnsolvedError), portion(run, run.remaining / 2, solver) as limited:
            if (found := run_checked("network", left, limited)) is not None:
                self._keep(found.candidate.plan)

    def _keep(self, found: Plan) -> None:
        bare = replace(found, open_suppliers=None, open_centers=None, sizes=None, capacity=None)
        plan = rules.decided(bare.on(self._network))
        # The network is a reduced one, whose sizes the check cannot read until they are in place.
        built = bare.on(as_built(plan)).with_used_places_open()
        if (cost := costs_of(built).total) < self._cost and not any(violations(built)):
            self._best, self._cost = plan, cost
