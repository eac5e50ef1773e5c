"""Lining up a row's keys and tests with its values, as the names of a matrix line up with it."""

from dataclasses import dataclass

import numpy as np

from transcenter._util.arrays import IntArray
from transcenter.errors import InputError
from transcenter.reading.assembly.fault_log import FaultLog
from transcenter.reading.load.entries import AXES
from transcenter.reading.load.references import Located, ParsedRow, RowCells, shape_fault
from transcenter.reading.mapping.notation import Condition, Headed


@dataclass(frozen=True, eq=False)
class AlignedRow:
    """Every term of a row, each of a shape that broadcasts to `shape`."""

    shape: tuple[int, ...]
    # By heading: Value, and those of the keys.
    terms: dict[str, list[Located]]
    conditions: list[tuple[Condition, Located]]

    @property
    def positions(self) -> tuple[str, dict[str, IntArray]]:
        """The sheet that the row is about, and the rows and columns that it runs over there.

        The first term that extends along an axis counts. A typed list has the sheet "".
        """
        terms = [term for own in self.terms.values() for term in own]
        terms += [subject for _, subject in self.conditions]
        sheets, positions = [], {}
        for term in terms:
            window = term.window
            down, across = window.grid.rows[window.index[0]], window.grid.columns[window.index[1]]
            if term.is_typed:
                down = np.arange(len(down))[:, None]
            # A column under a header is one however short it is.
            extends = len(down) > 1 or isinstance(term.term.cells, Headed), across.size > 1
            for axis, lines, is_long in zip(AXES, (down, across), extends, strict=True):
                if is_long and axis not in positions:
                    positions[axis] = term.oriented(np.broadcast_to(lines, window.shape))
                    sheets.append("" if term.is_typed else window.grid.name)
        return next(iter(sheets), ""), positions


def align(parsed: ParsedRow, cells: RowCells, log: FaultLog) -> AlignedRow:
    """Raises `InputError` if some term has a size that fits nothing."""
    value = cells.locate(parsed.expressions["Value"].terms[0], "Value")
    shape: tuple[int, ...] = value.shape
    length = max(value.shape) if min(value.shape) == 1 else 0

    def fitted(heading: str, located: Located) -> Located:
        nonlocal shape
        # Beside a single row or column, a term of the same length matches by position.
        if length > 1 and located.shape == value.shape[::-1] and not located.term.is_turned:
            located = located.turned()
            if heading in ("Product", "Period") and len(parsed.expressions) > 2:
                log.warnings.append(parsed.row.fault(_by_position(heading), heading))
        try:
            shape = np.broadcast_shapes(shape, located.shape)
        except ValueError:
            raise InputError(shape_fault(parsed.row, heading, located, shape)) from None
        return located

    terms = {
        heading: [fitted(heading, cells.locate(term, heading)) for term in expression.terms]
        for heading, expression in parsed.expressions.items()
    }
    conditions = [
        (test, fitted("Only", cells.locate(test.subject, "Only")) if test.subject else value)
        for test in parsed.conditions
    ]
    return AlignedRow(shape, terms, conditions)


def _by_position(heading: str) -> str:
    return (
        f"{heading} has as many cells as Value, so each value got the {heading.lower()} in its own "
        f"position. If the values hold for every {heading.lower()}, leave {heading} empty."
    )
