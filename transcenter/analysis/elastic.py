"""A program whose limits and balances may be missed, though by as little as possible."""

from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from transcenter._util.arrays import FloatArray, IntArray, join
from transcenter.errors import UnsolvedError
from transcenter.run import Run
from transcenter.solvers.lp.mixed import portion, solve_mixed
from transcenter.solvers.lp.program import Program, ProgramBuilder

# Goods that are left unexplained count this many times as much as a limit that is broken.
_OF_A_BALANCE = 1e4
# A miss this small beside the largest value is rounding.
_ROUNDING = 1e-11


@dataclass(frozen=True, eq=False)
class ElasticAnswer:
    values: FloatArray
    # Whether it is proven that no values that miss as little cost less.
    is_cheapest: bool
    # The total by which the balances are missed, or 0 if that is only rounding.
    imbalance: float


class ElasticProgram:
    """Adds variables to `builder` for the amounts by which rows are missed."""

    def __init__(self, builder: ProgramBuilder) -> None:
        self.builder = builder
        self._of_balances: list[IntArray] = []
        self._of_limits: list[IntArray] = []

    def loosen_balances(self, rows: IntArray) -> None:
        """Let these rows be missed, but only where breaking a limit would not help."""
        self._of_balances += self._misses(rows)

    def loosen_limits(self, rows: IntArray) -> None:
        self._of_limits += self._misses(rows)

    def limit(self, variables: IntArray, lower: FloatArray, upper: FloatArray) -> None:
        """Keep these variables within their limits, unless that leaves goods unexplained."""
        is_limited = (lower > 0) | np.isfinite(upper)
        rows = self.builder.rows(np.minimum(lower, upper)[is_limited], upper[is_limited])
        self.builder.terms(rows, variables[is_limited])
        self.loosen_limits(rows)

    def _misses(self, rows: IntArray) -> list[IntArray]:
        """Return new variables by which the rows may be missed, for each direction."""
        found = []
        for sign in (1.0, -1.0):
            misses = self.builder.variables(np.zeros(len(rows)))
            self.builder.terms(rows, misses, sign)
            found.append(misses)
        return found

    def solve(self, program: Program, run: Run) -> ElasticAnswer | None:
        """Return the cheapest values among those that miss the least, for the builder's program.

        Return None if its other rows allow no values.
        """
        of_balances, of_limits = join(self._of_balances, np.int64), join(self._of_limits, np.int64)
        weights = np.zeros(len(program.cost))
        weights[of_balances], weights[of_limits] = _OF_A_BALANCE, 1.0
        with portion(run, run.remaining / 2) as first_half:
            nearest = solve_mixed(replace(program, cost=weights), first_half)
        if nearest is None:
            return None
        upper = program.upper.copy()
        upper[of_balances] = nearest.values[of_balances]
        excess = nearest.values[of_limits].sum()
        as_near = replace(program, upper=upper).with_rows(0.0, excess, of_limits[None, :], 1.0)
        cheapest = None
        # A cost without a floor is among these errors. Solving the network says why it has none.
        with suppress(UnsolvedError):
            cheapest = solve_mixed(as_near, run, start=nearest.values)
        imbalance = float(nearest.values[of_balances].sum())
        return ElasticAnswer(
            (cheapest or nearest).values,
            is_cheapest=cheapest is not None and cheapest.status == "optimal",
            imbalance=imbalance if imbalance > _ROUNDING * nearest.values.max(initial=0) else 0.0,
        )
