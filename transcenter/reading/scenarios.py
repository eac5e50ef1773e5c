"""The Scenarios table, which is read by its headers with any Mapping."""

import math
from collections.abc import Iterator

from transcenter.errors import Fault
from transcenter.model.scenario import Change, holds_sites
from transcenter.model.schema import SCENARIOS
from transcenter.reading import grid as kind
from transcenter.reading.grid import Book
from transcenter.reading.load.settings import percent_of, unclear_percent
from transcenter.reading.probabilities import read_probabilities
from transcenter.reading.propose.findings import Findings
from transcenter.reading.propose.tables.layout import optional_table
from transcenter.reading.propose.tables.table import SheetTable
from transcenter.reading.text import NULL


def read_scenarios(book: Book, findings: Findings) -> tuple[Change, ...]:
    """A row with no Scenario continues the one above it."""
    table = optional_table(book, SCENARIOS, findings)
    if table is None:
        return ()
    scenarios = list(table.texts(table.columns["scenario"]).names)
    for i in range(1, len(scenarios)):
        scenarios[i] = scenarios[i] or scenarios[i - 1]
    probabilities = read_probabilities(table, scenarios, findings)
    changes = []
    for i, scenario in enumerate(scenarios):
        findings.faults += _missing_texts(table, i, scenario)
        amounts = _amounts(table, i, book.workbook.marks_percents)
        if isinstance(amounts, Fault):
            findings.faults.append(amounts)
        else:
            changes.append(_change(table, i, scenario, amounts, probabilities[i]))
    return tuple(changes)


def _text(table: SheetTable, i: int, key: str) -> str:
    return table.texts(table.columns[key]).names[i] if key in table.columns else ""


def _filled(table: SheetTable, i: int) -> set[str]:
    return {
        key for key, column in table.columns.items() if table.grid.filled[table.rows[i], column]
    }


def _missing_texts(table: SheetTable, i: int, scenario: str) -> Iterator[Fault]:
    """A row may give only a scenario's probability. Any other needs a What."""
    is_missing = {
        "scenario": not scenario,
        "what": not _text(table, i, "what") and _filled(table, i) != {"scenario", "probability"},
        "where": False,
    }
    for key in is_missing:
        cell = table.rows[i], table.columns.get(key, -1)
        if key in table.columns and (is_missing[key] or table.grid.kinds[cell] == kind.ERROR):
            yield table.grid.not_a_number(*cell, key)


def _change(
    table: SheetTable, i: int, scenario: str, amounts: dict[str, float], probability: float | None
) -> Change:
    cells = {key: table.grid.address(table.rows[i], at) for key, at in table.columns.items()}
    filled = _filled(table, i)
    given = "percent" if "percent" in filled and "value" not in filled else "value"
    where = _text(table, i, "where")
    where = "" if NULL.fullmatch(where) else where
    return Change(
        scenario,
        _text(table, i, "what"),
        f"{_word_under_value(table, i)} {where}".strip(),
        amounts.get("value"),
        amounts.get("percent"),
        table.grid.name,
        cells["what"],
        cells.get("where", ""),
        cells.get(given, ""),
        probability,
    )


def _word_under_value(table: SheetTable, i: int) -> str:
    """Only a row that holds the sites has one, such as "today"."""
    if "value" not in table.columns or not holds_sites(_text(table, i, "what")):
        return ""
    is_text = table.grid.kinds[table.rows[i], table.columns["value"]] == kind.TEXT
    return _text(table, i, "value") if is_text else ""


def _amounts(table: SheetTable, i: int, marks_percents: bool) -> dict[str, float] | Fault:
    grid, row = table.grid, table.rows[i]
    amounts: dict[str, float] = {}
    for key in ("value", "percent"):
        column = table.columns.get(key)
        if column is None or grid.kinds[row, column] in (kind.EMPTY, kind.NONE):
            continue
        if key == "value" and _word_under_value(table, i):
            continue
        if amounts:
            return table.fault("Give a Value or a Percent, not both.", i, key)
        found, number = grid.kinds[row, column], float(grid.numbers[row, column])
        in_percent = key == "percent" or "%" in grid.text(table.header, column)
        is_text = isinstance(grid.cells[row, column], str)
        if found == kind.PERCENT:
            amounts["percent"] = percent_of(number)
        elif found == kind.INFINITE and not in_percent:
            amounts["value"] = math.inf
        elif found != kind.NUMBER:
            return grid.not_a_number(row, column, key)
        elif 0 < abs(number) < 1 and (in_percent or not (marks_percents or is_text)):
            if in_percent:
                return unclear_percent(grid, row, column, "Percent")
            message = "This could be a new value or a percentage. Type it as text: '0.2 or '20%."
            return grid.fault(message, row, column)
        else:
            amounts["percent" if in_percent else "value"] = number
    return amounts
