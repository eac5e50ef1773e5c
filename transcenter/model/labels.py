"""The currency and the unit in which the input gave its figures."""

from dataclasses import dataclass


@dataclass(frozen=True)
class UnitLabels:
    """These only label the results, and change no number. Each is empty if it is not known."""

    # A sign or a code, such as "€" or "CHF".
    currency: str = ""
    # "k" or "M", where all money is counted in thousands or millions.
    money_scale: str = ""
    # What the demand is counted in, such as "pallets" or "thousand t".
    quantity: str = ""


NO_LABELS = UnitLabels()
