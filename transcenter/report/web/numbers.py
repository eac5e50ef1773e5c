"""Numbers as the sheets show them, as text for the HTML and as data for the script."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import TypeAlias, TypeGuard

import numpy as np

from transcenter.model.labels import UnitLabels
from transcenter.report.layout.digits import Digits, digits_for, shown
from transcenter.report.pages import Format, Link, Value

# For the script: a rounded number, a text, nothing, or a number to sort by with its text.
Cell: TypeAlias = float | str | tuple[float, str] | None


def is_number(value: Value) -> TypeGuard[float]:
    return not isinstance(value, str | Link | None) and math.isfinite(value)


@dataclass(frozen=True)
class NumberStyle:
    """How the values of one column are shown. scripts/numbers.js writes a `cell` as `text` does."""

    digits: Digits

    def text(self, value: Value) -> str:
        if isinstance(value, str):
            return value
        if not is_number(value):
            return shown(value, Format.TEXT)
        if self.digits.decimals is None and not self.digits.is_percent:
            # As many digits as a sheet's column shows, since coordinates are copied from here.
            return f"{value:.10g}"
        return self.digits.text(value)

    def cell(self, value: Value) -> Cell:
        """Return the value with only the digits that are shown, which keeps the page small."""
        if not is_number(value):
            return self.text(value) or None
        if self.digits.decimals is None:
            return float(value), self.text(value)
        scale: int = 10**self.digits.decimals
        size = abs(value) * (100 if self.digits.is_percent else 1)
        # As in Excel, a half is rounded up, once the noise past 15 digits is gone.
        steps = math.floor(float(f"{size * scale:.15g}") + 0.5)
        if value and not steps:
            return float(f"{math.copysign(size, value):.2g}"), self.text(value)
        steps = -steps if value < 0 else steps
        return steps / scale if steps % scale else steps // scale

    def as_data(self) -> dict[str, object]:
        digits = self.digits
        return {
            "decimals": digits.decimals or 0,
            "prefix": digits.prefix,
            "suffix": "%" * digits.is_percent + digits.suffix,
            "zero": self.text(0),
        }


@dataclass(frozen=True)
class Numbers:
    """Shows numbers with the currency and the unit of one result."""

    labels: UnitLabels

    def style(
        self, values: Iterable[Value], kind: Format, *, in_table: bool = False
    ) -> NumberStyle:
        """Return one style for all the values. Only a table shows zero as a dash."""
        known = np.array([value for value in values if is_number(value)], dtype=np.float64)
        digits = digits_for(known, kind, self.labels)
        return NumberStyle(digits if in_table else replace(digits, zero=None))

    def text(self, value: Value, kind: Format) -> str:
        """Return a value that stands alone."""
        return shown(value, kind, self.labels)
