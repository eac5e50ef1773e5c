"""The tables of one solution, by name. Each is built when it is first asked for."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import cached_property, partial
from typing import TYPE_CHECKING

from transcenter.analysis.current_plan import CurrentPlan, Payback, assess_today
from transcenter.model.baseline import CurrentShipment
from transcenter.model.selling import has_prices
from transcenter.model.solution import Solution
from transcenter.model.study import Study
from transcenter.report.tables import (
    flows,
    loads,
    making,
    periods,
    places,
    rates,
    sales,
    service,
    solver_sheet,
    summary,
)
from transcenter.report.tables.current_plan import (
    TABLE_KEYS,
    comparison_tables,
    current_plan_facts,
    current_plan_warnings,
)
from transcenter.report.tables.table import Fact, Facts, Format, Matrix, Table, label_of
from transcenter.report.tables.towns import towns_table
from transcenter.run import ProgressCallback, no_progress

if TYPE_CHECKING:
    from transcenter.analysis.next_best_designs import NextBestDesigns
    from transcenter.analysis.sensitivity.shadow_prices import Sensitivity

_Builder = Callable[[], Table | Facts | Matrix | None]


def designs_for(
    solution: Solution, today: CurrentPlan | None, progress: ProgressCallback = no_progress
) -> "NextBestDesigns | None":
    """Search for the next-best designs, if any are wanted."""
    if solution.sheet is not None or not solution.network.may_close.any():
        return None
    from transcenter.analysis.next_best_designs import designs_wanted, next_best_designs

    knows_today = today is not None and not today.is_typed
    wanted = designs_wanted(solution.network, knows_today=knows_today)
    return next_best_designs(solution, wanted, progress) if wanted else None


class SolutionTables:
    def __init__(
        self,
        solution: Solution,
        current_plan: Sequence[CurrentShipment] = (),
        study: Study | None = None,
        *,
        today: CurrentPlan | None = None,
        designs: "NextBestDesigns | None" = None,
    ) -> None:
        """`today` and `designs` are worked out here unless they are given."""
        self._designs = designs
        self.study = study or Study()
        # Those that follow the key facts, in the Summary and in the terminal.
        self.facts = [*sales.profit_facts(solution), *summary.risk_facts(solution)]
        # Under Allow shortage, only the solution tells how short today's plan may be.
        if today is None or solution.network.shortage_budget:
            today = assess_today(solution.network, current_plan, self.study.history)
        self.current = today
        if self.current:
            self.facts += current_plan_facts(self.current, solution)
            warnings = current_plan_warnings(self.current, solution)
            solution = replace(solution, warnings=(*solution.warnings, *warnings))
        self.facts += [
            Fact(label_of(k), total, Format.QUANTITY) for k, total in solution.totals.items()
        ]
        if solution.sheet:
            self.facts += solver_sheet.saved_plan_facts(solution.sheet)
        self.solution = solution
        # Whether the network is the whole problem, and not only a part of Solver's model.
        self.is_of_network = solution.sheet is None or solution.sheet.is_of_network
        self.is_brief = solution.network.settings.results == "brief"

    @cached_property
    def sensitivity(self) -> "Sensitivity | None":
        from transcenter.analysis.sensitivity import sensitivity

        return sensitivity(self.solution) if self.is_of_network and not self.is_brief else None

    @cached_property
    def today_tables(self) -> dict[str, Table | None]:
        return comparison_tables(self.current, self.solution, self.study)

    @property
    def payback(self) -> Payback | None:
        return None if self.current is None else self.current.payback(self.solution)

    @cached_property
    def designs(self) -> "NextBestDesigns | None":
        return self._designs or designs_for(self.solution, self.current)

    def _designs_table(self) -> Table | None:
        from transcenter.report.tables.designs import designs_table

        return None if self.designs is None else designs_table(self.designs)

    def _today_table(self, name: str) -> Table | None:
        return self.today_tables[name]

    @cached_property
    def distance_bands(self) -> Table | None:
        return service.distance_bands(self.solution)

    @property
    def shows_cost_to_serve(self) -> bool:
        """Not for a plain transportation problem, where the routes say as much."""
        solution = self.solution
        others = (cost for part, cost in solution.costs.items() if part != "transport")
        if solution.network.recipes or has_prices(solution.network):
            return True
        return bool(any(others) or solution.network.horizon or self.distance_bands)

    def summary(self) -> Facts:
        return Facts([*summary.key_facts(self.solution), *self.facts])

    @property
    def builders(self) -> dict[str, _Builder]:
        """A builder gives None where its table has nothing to say about this solution."""
        solution, builders = self.solution, self._of_network()
        if (answer := solution.sheet) is None:
            return builders
        if not solution.network.legs:
            builders = {"Summary": self.summary}
        elif not self.is_of_network:
            del builders["End-to-end routes"]
            if not solver_sheet.has_costs(solution):
                del builders["Where the money goes"]
                builders["Shipments"] = lambda: solver_sheet.without_costs(
                    flows.shipments(solution)
                )
        return builders | {
            "Constraints": lambda: solver_sheet.constraints(answer, shows_price=True),
            "Changing cells": lambda: solver_sheet.changing_cells(answer),
        }

    def _of_network(self) -> dict[str, _Builder]:
        solution, plan = self.solution, self.solution.plan
        return {
            "Summary": self.summary,
            "Where the money goes": lambda: summary.cost_split(solution),
            **{name: partial(self._today_table, name) for name in TABLE_KEYS},
            "Next-best designs": self._designs_table,
            "Throughputs": lambda: places.throughputs(
                solution, getattr(self.sensitivity, "capacity", None)
            ),
            "By period": lambda: periods.by_period(solution),
            "Peaks": lambda: periods.peaks(plan),
            "Throughput by period": lambda: periods.throughput_by_period(plan),
            "Stock held": lambda: periods.stock_held(plan),
            "Openings": lambda: places.openings(plan, self.current.plan if self.current else None),
            "Sizes chosen": lambda: places.sizes_chosen(plan),
            "Supply used": lambda: places.supply_used(plan),
            "Recipe runs": lambda: making.recipe_runs(plan),
            "Made and used": lambda: making.made_and_used(plan),
            "Sales": lambda: sales.sales(plan),
            "Shortages": lambda: places.shortages(plan),
            "Distance bands": lambda: self.distance_bands,
            "Cost to serve": lambda: service.cost_to_serve(solution),
            "Fitted rates": lambda: rates.fitted_rates(self.study.tariff),
            "Freight fit": lambda: rates.fit_table(
                self.study.tariff, plan.network.settings.distance_unit
            ),
            "Loads": lambda: loads.loads(solution),
            "Vehicle loads": lambda: flows.vehicle_loads(solution),
            "Product totals": lambda: flows.product_totals(solution),
            "Product throughputs": lambda: flows.product_throughputs(plan),
            **{
                f"Plan {i + 1}": partial(flows.plan_matrix, plan, i)
                for i, leg in enumerate(plan.network.legs)
                if leg.cost.size
            },
            "Shipments": lambda: flows.shipments(solution),
            "End-to-end routes": lambda: flows.end_to_end_routes(solution),
            "Convergence": lambda: summary.convergence(solution),
            "Towns": lambda: towns_table(self.study.towns),
        }
