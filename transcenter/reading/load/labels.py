"""The currency and the unit that the headers and cells state, for the results to show."""

import re

from transcenter.model.labels import UnitLabels
from transcenter.reading.load.ledger import Ledger
from transcenter.reading.load.units import Measured
from transcenter.reading.measure import PRODUCT_UNIT

_SIGNS = {"EUR": "€", "GBP": "£", "USD": "$", "INR": "₹"}
_MONEY_SCALES = {1.0: "", 1e3: "k", 1e6: "M"}
_QUANTITY_SCALES = {1.0: "", 1e3: "thousand ", 1e6: "million "}
# A longer unit would widen every column of quantities.
_LONGEST_UNIT = 12


def labels_of(ledger: Ledger, quantity_scale: float, money_scale: float) -> UnitLabels:
    """The scales are those that the figures share after conversion, such as 1000."""
    currency, unit = _currency(ledger), _unit(ledger)
    # Money in cents, or goods in hundreds, get no label rather than a misleading one.
    has_money = bool(currency) and money_scale in _MONEY_SCALES
    has_unit = 0 < len(unit) <= _LONGEST_UNIT and quantity_scale in _QUANTITY_SCALES
    return UnitLabels(
        currency if has_money else "",
        _MONEY_SCALES[money_scale] if has_money else "",
        _QUANTITY_SCALES[quantity_scale] + unit if has_unit else "",
    )


def _currency(ledger: Ledger) -> str:
    """Several currencies were refused, except for a bare sign beside its code, as $ and CAD."""
    in_headers = [
        each.measure.currency for each in ledger.measured if each.kind.startswith("money")
    ]
    currency = max([*ledger.currencies, *in_headers], key=len, default="")
    return _SIGNS.get(currency, currency)


def _unit(ledger: Ledger) -> str:
    """Return the demand's unit, to which all other quantities were converted."""
    quantities = [each for each in ledger.measured if each.kind == "quantity"]
    demands = [each for each in quantities if each.column == "demand"]
    if not demands:
        return ""
    if demands[0].measure.unit not in ("", "unit", PRODUCT_UNIT):
        return _as_typed(demands[0], "unit")
    # A word that all quantities share, such as crates, is their unit.
    words = {each.measure.unknown for each in quantities}
    return _as_typed(demands[0], "unknown") if len(quantities) > 1 and len(words) == 1 else ""


def _as_typed(measured: Measured, field: str) -> str:
    """Return the header's own spelling of a part of its measure, such as MWh or tons."""
    tokens = (token for part in measured.measure.spelling for token in part)
    words = " ".join(token.text for token in tokens if token.field == field)
    typed = re.search(rf"(?<![^\W_]){re.escape(words)}(?![^\W_])", measured.header.message, re.I)
    if typed is None or (len(words) > 3 and typed[0].istitle()):
        # The capital of a header such as Cases is no part of the unit.
        return words.replace("shortton", "short ton")
    return typed[0]
