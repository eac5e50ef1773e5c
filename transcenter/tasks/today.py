"""Today's plan as the commands use it: to offer to a search, to draw, and to print."""

from collections.abc import Iterator
from dataclasses import replace

from transcenter.analysis.current_plan import CurrentPlan
from transcenter.errors import InputError
from transcenter.model.plan import Plan
from transcenter.reading.request import Reading
from transcenter.report.named_plan import NamedPlan
from transcenter.report.tables import moves, today
from transcenter.report.tables.solution import SolutionTables
from transcenter.report.tables.table import Table
from transcenter.tasks.text import table_text

# The terminal shows this many rows of each table.
_MOST_ROWS = 12


def known_plans(reading: Reading) -> Iterator[Plan]:
    """Yield today's plan if it can be costed. It is not assessed until it is asked for."""
    for named in todays_plans(reading):
        yield named.plan


def todays_plans(reading: Reading) -> list[NamedPlan]:
    """Return today's plan with its name, or nothing if there is none that can be costed."""
    try:
        return named_today(reading.today)
    except InputError:
        # The faults of a Current plan are for `solve` and `check` to report.
        return []


def named_today(current: CurrentPlan | None) -> list[NamedPlan]:
    if current is None or current.plan is None or current.costs is None:
        return []
    return [NamedPlan.of_today(current.plan, current.costs, current.revenue)]


def comparison_text(tables: SolutionTables) -> Iterator[str]:
    """Yield the main tables that set the plan against today and against other designs."""
    builders = tables.builders
    shown = today.COSTS, today.FREIGHT, today.DISTANCES, moves.BETWEEN_CENTERS, "Next-best designs"
    for name in shown:
        table = builders[name]() if name in builders else None
        if isinstance(table, Table):
            rows = [*table.rows, table.total] if table.total else table.rows
            yield f"{table.title}\n{table_text(replace(table, rows=rows), _MOST_ROWS)}"
