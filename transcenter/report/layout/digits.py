"""How a group of numbers is shown: its digits, and its currency or unit."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from decimal import ROUND_HALF_UP, Decimal

import numpy as np

from transcenter._util.arrays import FloatArray
from transcenter.model.labels import NO_LABELS, UnitLabels
from transcenter.report.layout.sizes import text_width
from transcenter.report.pages import Format, Link, Value

# The decimals tried in turn, until they show every value exactly.
DECIMALS = {
    Format.QUANTITY: (0, 1, 2),
    Format.GOODS: (0, 1, 2),
    Format.MONEY: (0, 2),
    Format.UNIT_COST: (0, 2, 3, 4),
    Format.SHARE: (1,),
    Format.COUNT: (0, 2),
    Format.SECONDS: (2,),
}
MOST_DECIMALS = 6
EXCEL_DIGITS = 15
# Beside a value this large, nobody reads cents or fractions of a unit.
WHOLE_FROM = 10_000
# Values that must be rounded anyway lose their fractions sooner.
ROUNDED_WHOLE_FROM = 1_000
# A unit cost that no choice of decimals shows exactly gets about this many digits.
UNIT_COST_DIGITS = 4


@dataclass(frozen=True)
class Digits:
    """One way to show numbers, as a number format for a sheet and as text for anything else."""

    # None is Excel's General, which turns to scientific notation where it must.
    decimals: int | None
    # The characters that the widest value takes.
    width: int
    is_percent: bool = False
    prefix: str = ""
    suffix: str = ""
    # What stands for 0, if not the number.
    zero: str | None = None
    # Whether a value that would round to 0 shows as, say, "<1". No value may then be negative.
    marks_tiny: bool = False

    @property
    def number_format(self) -> str:
        if self.decimals is None:
            return "[=0]0%;[>=0.0005]0.0%;0.0E+00" if self.is_percent else "General"
        code = self._code()
        if self.marks_tiny:
            return f"[=0]{_literal(self.text(0))};[<{self._tiny:g}]{_literal(self._least)};{code}"
        return f"{code};-{code};{_literal(self.zero)}" if self.zero else code

    @property
    def label_format(self) -> str:
        """The number format of a chart's labels. What follows a number goes in the axis' title."""
        return self.number_format if self.decimals is None else replace(self, suffix="")._code()

    def axis_format(self, low: float, high: float) -> str:
        """Return the number format of an axis over these values, with the digits its ticks need.

        >>> Digits(2, 9, prefix="€").axis_format(0, 4.5e7), Digits(2, 9).axis_format(0, 900)
        ('"€"#,##0,,"M"', '#,##0')
        """
        if self.decimals is None or self.is_percent or high <= low:
            return self.label_format
        # Ticks lie a tenth of the range apart or more, on a round number.
        decimals = 1 - math.floor(math.log10(high - low))
        bare = replace(self, suffix="")
        if max(high, -low) >= 1e6 and decimals <= -4:
            return replace(bare, decimals=max(decimals + 6, 0))._code() + ',,"M"'
        if decimals > MOST_DECIMALS:
            return GENERAL.number_format
        return replace(bare, decimals=max(decimals, 0))._code()

    def _code(self) -> str:
        code = "#,##0" + ("." + "0" * self.decimals if self.decimals else "")
        return _literal(self.prefix) + code + "%" * self.is_percent + _literal(self.suffix)

    def text(self, value: float) -> str:
        """Return what a cell in this format shows for a finite value."""
        if self.decimals is None:
            if not self.is_percent:
                return f"{value:.10g}"
            return f"{value:.1%}" if value >= 0.0005 else f"{value:.1E}" if value else "0%"
        if value == 0 and self.zero:
            return self.zero
        if self.marks_tiny and 0 < value < self._tiny:
            return self._least
        # Excel keeps 15 digits and rounds a half up, where Python would round it to even.
        size = Decimal(f"{abs(value):.15g}") * (100 if self.is_percent else 1)
        rounded = size.quantize(Decimal(1).scaleb(-self.decimals), ROUND_HALF_UP)
        sign = "-" if value < 0 else ""
        return f"{sign}{self.prefix}{rounded:,f}{'%' * self.is_percent}{self.suffix}"

    @property
    def _tiny(self) -> float:
        """The values below this would round to 0."""
        return 0.5 / 10.0 ** ((self.decimals or 0) + 2 * self.is_percent)

    @property
    def _least(self) -> str:
        return "<" + self.text(2 * self._tiny)


GENERAL = Digits(None, 11)


def shown(value: Value, kind: Format, labels: UnitLabels = NO_LABELS) -> str:
    """Return a value that stands alone, in a fact or a sentence, as the sheet shows it.

    >>> shown(45123456.78, Format.MONEY, UnitLabels("€")), shown(0.0346, Format.SHARE)
    ('€45,123,457', '3.5%')
    """
    return shown_together([value], kind, labels, zero=None)[0]


def shown_beside(difference: float, whole: float, labels: UnitLabels = NO_LABELS) -> str:
    """Return a difference between sums of money, without cents if the `whole` shows none.

    >>> shown_beside(4374.44, 888377.91), shown_beside(0.25, 888377.91), shown_beside(1.5, 336)
    ('4,374', '0.25', '1.50')
    """
    is_coarse = abs(whole) >= WHOLE_FROM and abs(difference) >= 100
    return shown(round(difference) if is_coarse else difference, Format.MONEY, labels)


def shown_together(
    values: Sequence[Value], kind: Format, labels: UnitLabels = NO_LABELS, *, zero: str | None = "–"
) -> list[str]:
    """Return the values of one column as the sheet shows them, all with the same digits.

    >>> shown_together([20500.5, 0.2, 0, "no limit"], Format.GOODS, UnitLabels(quantity="t"))
    ['20,501 t', '<1 t', '–', 'no limit']
    """
    numbers = [each for each in values if not isinstance(each, str | Link | None)]
    digits = digits_for(np.array(numbers, dtype=np.float64), kind, labels, zero=zero)
    return [_text(value, digits) for value in values]


def _text(value: Value, digits: Digits) -> str:
    if isinstance(value, Link):
        return value.text
    if value is None or isinstance(value, str):
        return value or ""
    if not math.isfinite(value):
        return {math.inf: "∞", -math.inf: "-∞"}.get(value, "")
    return digits.text(value)


def digits_for(
    values: FloatArray, kind: Format, labels: UnitLabels = NO_LABELS, *, zero: str | None = "–"
) -> Digits:
    """Return one format for all of `values`, in which only zero looks like zero.

    >>> digits_for(np.array([120.0, 0.0004]), Format.MONEY).number_format
    '#,##0.0000;-#,##0.0000;"–"'
    """
    if kind not in DECIMALS:
        return GENERAL
    is_percent = kind is Format.SHARE
    values = values[np.isfinite(values)]
    sizes = np.abs(values[values != 0]) * (100 if is_percent else 1)
    choices = _usable_decimals(sizes, kind)
    decimals = _decimals(sizes, choices)
    # One tiny value should not lengthen a whole column of shares or of large amounts.
    is_coarse = len(choices) == 1 and kind is not Format.SECONDS
    marks_tiny = is_coarse and decimals > choices[0] and bool(zero) and not (values < 0).any()
    if marks_tiny:
        decimals = choices[0]
    whole = len(f"{sizes.max(initial=0):.0f}")
    if decimals > MOST_DECIMALS or whole + decimals > EXCEL_DIGITS:
        return Digits(None, 10, is_percent=True) if is_percent else GENERAL
    prefix, suffix = _affixes(kind, labels)
    # Separators, the point, a sign and the percent sign.
    width = whole + (whole - 1) // 3 + decimals + 2 + is_percent
    width += math.ceil(text_width(prefix + suffix))
    return Digits(decimals, width, is_percent, prefix, suffix, zero, marks_tiny)


def _usable_decimals(sizes: FloatArray, kind: Format) -> tuple[int, ...]:
    choices = DECIMALS[kind]
    if not sizes.size or len(choices) == 1:
        return choices
    if kind is not Format.UNIT_COST:
        least = WHOLE_FROM if _is_exact(sizes, choices[-1]) else ROUNDED_WHOLE_FROM
        return (0,) if sizes.max() >= least else choices
    if _is_exact(sizes, choices[-1]):
        return choices
    whole = math.floor(math.log10(float(np.median(sizes)))) + 1
    return tuple(each for each in choices if each <= max(UNIT_COST_DIGITS - whole, 2))


def _decimals(sizes: FloatArray, choices: tuple[int, ...]) -> int:
    if not sizes.size or sizes.max() >= 10.0**EXCEL_DIGITS:
        return choices[0]
    for decimals in choices:
        if _is_exact(sizes, decimals):
            return decimals
    smallest = float(sizes.min())
    first_digit = -math.floor(math.log10(smallest))
    if first_digit <= choices[-1] or first_digit > MOST_DECIMALS:
        return max(choices[-1], first_digit)
    # One digit of a small value could be a third out, so show two unless one is exact.
    return first_digit + (not math.isclose(round(smallest, first_digit), smallest))


def _is_exact(sizes: FloatArray, decimals: int) -> bool:
    return bool((np.abs(sizes.round(decimals) - sizes) <= 1e-12 * sizes).all())


def _affixes(kind: Format, labels: UnitLabels) -> tuple[str, str]:
    """Return what stands before and after a number of this kind."""
    if kind is Format.GOODS and labels.quantity:
        return "", f" {labels.quantity}"
    if kind not in (Format.MONEY, Format.UNIT_COST) or not labels.currency:
        return "", ""
    if labels.money_scale:
        return "", f" {labels.money_scale}{labels.currency}"
    return labels.currency + " " * labels.currency.isalpha(), ""


def _literal(text: str) -> str:
    """Quote text for a number format, where a bare letter could mean a day or an exponent."""
    return '"' + text.replace('"', '"\\""') + '"' if text else ""
