"""The two pages that set the new plan against today: the comparison, and the moves."""

from collections.abc import Iterator

from transcenter.report.pages import Block, Chart, Facts, Note, Page, Table
from transcenter.report.tables import moves, today
from transcenter.report.tables.current_plan import payback_facts
from transcenter.report.tables.solution import SolutionTables

_MOST_CHARTED = 15
_A_YEAR = "The data is taken as one year. The yearly saving is before one-time costs."


def today_pages(tables: SolutionTables) -> list[Page]:
    """Return nothing unless today's plan is known and can be costed."""
    if tables.current is None or tables.current.plan is None:
        return []
    question = "How does the plan differ from today?"
    pages = [Page(today.COSTS, list(_comparison(tables)), question=question)]
    pairs, moving = (tables.today_tables[name] for name in (moves.BETWEEN_CENTERS, moves.MOVES))
    if pairs is not None and moving is not None:
        blocks: list[Block] = [Note(pairs.note), Note(moving.note), pairs, moving]
        pages.append(Page(moves.MOVES, blocks, question="Which consumers move, and where?"))
    return pages


def _comparison(tables: SolutionTables) -> Iterator[Block]:
    current = tables.current
    assert current is not None
    if current.mismatch:
        yield Note(f"This does not compare like with like, as {current.mismatch}.", "warning")
    if tables.payback is not None:
        yield Facts(payback_facts(tables.payback, tables.solution))
        yield Note(_A_YEAR)
    yield from _with_note(tables, today.COSTS)
    yield from map(Note, current.assumptions)
    yield from _with_note(tables, today.FREIGHT)
    throughputs = tables.today_tables[today.THROUGHPUTS]
    if throughputs is not None:
        yield throughputs
        if len(throughputs.rows) <= _MOST_CHARTED:
            yield Chart(throughputs.title, "column", throughputs, 0, [2, 3])
    yield from _with_note(tables, today.DISTANCES)
    yield from _with_note(tables, today.SERVICE)


def _with_note(tables: SolutionTables, name: str) -> Iterator[Table | Note]:
    table = tables.today_tables[name]
    if table is not None:
        yield table
        yield from [Note(table.note)] if table.note else []
