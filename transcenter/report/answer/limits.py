"""Which limit holds a plan back most, by its shadow price."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from transcenter.analysis.sensitivity.shadow_prices import LimitWorth, Sensitivity
from transcenter.model.labels import UnitLabels
from transcenter.model.solver_sheet import SheetAnswer
from transcenter.report.layout.digits import shown
from transcenter.report.pages import Format

# Each kind of limit by its noun and side. Any other kind is "the Max of NAME" or "the Min of NAME".
_LIMIT_WORDS = {
    ("supplier", "Max"): "the supply of {name}",
    ("center", "Max"): "the capacity of {name}",
    ("size", "Max"): "the capacity of {name}",
    ("consumer", "Min"): "the Min demand of {name}",
    ("stock", "Max"): "the Max stock of {name}",
    ("stock", "Min"): "the Final stock of {name}",
    ("service", "Max"): "the Max average distance",
    ("service", "Min"): "the Service share",
    ("emissions", "Max"): "the Max emissions",
}


@dataclass(frozen=True)
class _PricedLimit:
    words: str
    limit: float
    # The gain from easing the limit by one, and the words for that step.
    gain: float
    step: str
    ships_more: bool = False

    @property
    def rank(self) -> tuple[bool, float, float]:
        """Limits are in different units, so they are compared by what easing each by 1% gains."""
        size = abs(self.limit) if math.isfinite(self.limit) else 0.0
        return self.ships_more, self.gain * size, self.gain


def tightest_limit(found: Sensitivity, labels: UnitLabels, *, is_profit: bool) -> str:
    """Name the limit that is most worth easing. Return "" if the shadow prices do not tell."""
    limits = [*map(_of_place, found.limits), *_of_rules(found)]
    binding = [each for each in limits if each.gain > 0 or each.ships_more]
    is_whole = not any(note.startswith("Left out") for note in found.notes)
    if not binding:
        return _no_limit(found) if is_whole and limits else ""
    tightest = max(binding, key=lambda each: each.rank)
    amount = shown(tightest.gain, Format.UNIT_COST, labels)
    effect = f"add {amount} to the profit" if is_profit else f"save {amount}"
    if tightest.ships_more:
        effect = "meet more of the demand"
    subject = "The limit that matters most" if is_whole else "One limit that matters"
    return f"{subject} is {tightest.words}: {tightest.step} would {effect}."


def _no_limit(found: Sensitivity) -> str:
    """Say only what is certain: with decisions held fixed, a limit may matter at no price."""
    maxima = [each for each in found.limits if each.constraint.side == "Max"]
    if not any(each.limit > 0 and math.isclose(each.used, each.limit) for each in maxima):
        return "No supply or capacity is used in full."
    return "" if found.notes else "One more unit of any supply or capacity would gain nothing."


def _of_place(worth: LimitWorth) -> _PricedLimit:
    kind = worth.constraint
    words = _LIMIT_WORDS.get((kind.noun, kind.side), f"the {kind.side} of {{name}}")
    words = words.format(name=worth.name) + f", in {kind.unit}" * bool(kind.unit)
    unit = "point" if (kind.noun, kind.side) == ("service", "Min") else "unit"
    return _PricedLimit(words, worth.limit, worth.saving, _step(kind.side, unit), worth.ships_more)


def _of_rules(found: Sensitivity) -> Iterator[_PricedLimit]:
    for rule in found.rules:
        if rule.saving is not None and not math.isnan(rule.saving):
            step = _step(rule.side, "point" if rule.unit == "%" else "unit")
            words = f"your rule {rule.name}"
            yield _PricedLimit(words, rule.limit, rule.saving, step, rule.ships_more)


def _step(side: str, unit: str) -> str:
    return f"one {unit} {'more' if side == 'Max' else 'less'}"


def tightest_constraint(answer: SheetAnswer) -> str:
    """Name the constraint of Solver's model that is most worth easing, or return ""."""
    model = answer.model
    if answer.prices is None or model.goal == "value":
        return ""
    rules = model.constraints
    # An equation mostly states a balance or a demand, which nobody can ease.
    gains = np.abs(answer.prices) * (rules.lower != rules.upper)
    weights = gains * np.abs(answer.figures.right)
    if not weights.any():
        return ""
    at = int(weights.argmax())
    name = f"{rules.labels[at]} ({rules.texts[at]})" if rules.labels[at] else rules.texts[at]
    step = _step("Max" if np.isfinite(rules.upper[at]) else "Min", "unit")
    verb = "raise" if model.goal == "max" else "lower"
    amount = shown(float(gains[at]), Format.UNIT_COST)
    return (
        f"The constraint that matters most is {name}: "
        f"{step} would {verb} the objective by {amount}."
    )
