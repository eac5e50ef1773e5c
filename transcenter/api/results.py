"""Results as plain Python: lists of dicts with the sheets' headers."""

import math
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any

from transcenter.api.origin import Origin, origin_of
from transcenter.model.solution import Solution
from transcenter.reading.request import Reading
from transcenter.report.tables import sensitivity
from transcenter.report.tables.solution import SolutionTables
from transcenter.report.tables.table import Facts, Link, Matrix, Table, Value
from transcenter.tasks.outcome import Outcome

Rows = list[dict[str, Any]]


class LazyTables(Mapping[str, Rows]):
    """`Solution.tables`. Looking one up builds only that one; listing them builds all."""

    def __init__(self, solution: Solution) -> None:
        reading = origin_of(solution.network).reading
        self._tables = SolutionTables(solution, reading.current_plan, reading.study)
        self._built: dict[str, Rows | None] = {}

    def __getitem__(self, name: str) -> Rows:
        if name not in self._built:
            build = self._tables.builders.get(name)
            is_price = str(name).startswith("Sensitivity")
            table = build() if build else self._prices.get(name) if is_price else None
            self._built[name] = None if table is None else rows_of(table)
        if (rows := self._built[name]) is None:
            raise KeyError(name)
        return rows

    @cached_property
    def _prices(self) -> dict[str, Table]:
        found = self._tables.sensitivity
        return sensitivity.tables(found) if found else {}

    def __iter__(self) -> Iterator[str]:
        return (name for name in (*self._tables.builders, *self._prices) if name in self)

    def __len__(self) -> int:
        return sum(1 for _ in self)

    def __repr__(self) -> str:
        return f"<tables {', '.join(map(repr, self))}>"


class Report:
    """What a command found. Each key of `figures` is an attribute too; it prints as the command."""

    def __init__(self, outcome: Outcome, origin: Origin, reading: Reading) -> None:
        self._outcome, self._origin, self._reading = outcome, origin, reading
        self.figures: dict[str, Any] = dict(outcome.json())

    @cached_property
    def tables(self) -> dict[str, Rows]:
        """By their titles; one without a title is named for its sheet."""
        return {
            block.title or page.name: rows_of(block)
            for page in self._outcome.pages()
            if not page.is_input
            for block in page.blocks
            if isinstance(block, Table | Facts | Matrix)
        }

    def __getattr__(self, name: str) -> Any:
        if name not in vars(self).get("figures", ()):
            raise AttributeError(f"This report has no figure '{name}'.")
        return self.figures[name]

    def __repr__(self) -> str:
        return f"{self._outcome.text}\n{self._outcome.message}".strip()


def rows_of(table: Table | Facts | Matrix) -> Rows:
    """Without totals. Facts make one row, and an empty cell is None."""
    rows: Sequence[Sequence[Value]]
    if isinstance(table, Facts):
        headers, rows = [f.label for f in table.facts], [[f.value for f in table.facts]]
    elif isinstance(table, Matrix):
        headers = ["Name", *table.column_names]
        rows = [[n, *row] for n, row in zip(table.row_names, table.values.tolist(), strict=True)]
    else:
        headers, rows = [column.header for column in table.columns], table.rows
    keys: dict[str, None] = {}
    for header in headers:
        # A place may be named like another column.
        while header in keys:
            header += "_"
        keys[header] = None
    return [dict(zip(keys, map(_plain, row), strict=True)) for row in rows]


def _plain(value: Value) -> object:
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    return value.text if isinstance(value, Link) else value
