"""The runs of recipes that follow from a plan's shipments."""

from collections.abc import Sequence

import numpy as np

from transcenter._util.arrays import BoolArray, FloatArray, IntArray
from transcenter.analysis.elastic import ElasticProgram
from transcenter.model.columns import CLOSED
from transcenter.model.making import RecipeArrays
from transcenter.model.plan import Plan
from transcenter.model.timing import keeps_stock
from transcenter.run import Run
from transcenter.solvers.lp.program import ProgramBuilder


def implied_runs(plan: Plan) -> list[FloatArray]:
    """Return for each period the runs that best explain what the centers receive and ship.

    These are the runs that leave the least unexplained, and of those the cheapest with the stock
    that they need. A recipe's Max and the limits on stock give way only if they must, so that the
    check of the plan can name what is broken.
    """
    network = plan.network
    recipes = RecipeArrays.of(network)
    is_in_use = (plan.is_used | ~network.may_close)[network.center_places]
    is_open = is_in_use & (network.centers.open != CLOSED)
    recipe, center = np.nonzero(recipes.is_allowed & is_open)
    fit = ElasticProgram(ProgramBuilder())
    runs = np.array([fit.builder.variables(recipes.cost[recipe]) for _ in network.periods])
    for own in runs:
        fit.limit(own, np.zeros(len(own)), recipes.maximum[recipe])
    for product, timeline in enumerate(plan.timelines):
        balances = _add_balances(fit, timeline, is_open)
        amounts = recipes.net[recipe, product]
        has_term = amounts != 0
        fit.builder.terms(balances[:, center[has_term]], runs[:, has_term], amounts[has_term])
    found = np.zeros((len(runs), *recipes.is_allowed.shape))
    answer = fit.solve(fit.builder.build(), Run.aside())
    assert answer is not None
    found[:, recipe, center] = answer.values[runs]
    return list(found)


def _add_balances(fit: ElasticProgram, timeline: Sequence[Plan], is_open: BoolArray) -> IntArray:
    """Add stock_(t-1) - stock_t = shipped - received for one product, by period and center."""
    centers = timeline[0].network.center_places
    is_keeper = keeps_stock([block.network for block in timeline])[centers] & is_open
    keepers = np.flatnonzero(is_keeper)
    sides = np.array([(block.shipped - block.received)[centers] for block in timeline])
    sides[0] -= timeline[0].network.place_column("initial_stock", 0)[centers] * is_keeper
    rows = fit.builder.rows(sides, sides).reshape(sides.shape)
    fit.loosen_balances(rows.ravel())
    for t, block in enumerate(timeline):

        def column(key: str, blank: float, block: Plan = block) -> FloatArray:
            return block.network.place_column(key, blank)[centers][keepers]

        is_last = t == len(timeline) - 1
        stock = fit.builder.variables(column("holding_cost", 0))
        fit.limit(stock, column("final_stock", 0) * is_last, column("max_stock", np.inf))
        fit.builder.terms(rows[t, keepers], stock, -1.0)
        if not is_last:
            fit.builder.terms(rows[t + 1, keepers], stock)
    return rows
