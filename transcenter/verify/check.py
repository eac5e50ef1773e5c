"""What the check of one rule consists of, and the tools that all of them use."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from transcenter._util.arrays import BoolArray, FloatArray
from transcenter._util.words import number, number_beside
from transcenter.model.network import Network
from transcenter.model.plan import ROUNDING, Plan
from transcenter.model.solution import Multipliers

# A network, and the amounts to add to the cost of each of its plans.
Relaxation: TypeAlias = tuple[Network, list[FloatArray]]


@dataclass(frozen=True, kw_only=True)
class Check:
    # Where its sentences and cost parts stand among those of the others.
    order: int = 100
    # Whether `violations` and `relax` are written for one period, and so run on each.
    per_period: bool = False
    violations: Callable[[Plan], Iterable[str]]
    # The parts of the cost that the rule adds, by name.
    costs: Callable[[Plan], Mapping[str, float]] = lambda plan: {}
    # Further figures for the results, by name.
    totals: Callable[[Plan], Mapping[str, float]] = lambda plan: {}
    # The network with the rule's costs and multipliers charged on its flows, such that no valid
    # plan costs more there. By default the rule is dropped, which is valid but may prove nothing.
    relax: Callable[[Network, Multipliers], Relaxation] = lambda network, _: (network, [])


def in_each_period(
    relax: Callable[[Network, Multipliers], Relaxation], network: Network, multipliers: Multipliers
) -> Relaxation:
    """Apply a relaxation that is written for one period."""
    parts = [relax(period, multipliers.in_period(t)) for t, period in enumerate(network.periods)]
    periods, amounts = zip(*parts, strict=True)
    return network.with_periods(periods), [amount for own in amounts for amount in own]


def exceeds(amount: FloatArray, limit: FloatArray, scale: FloatArray | None = None) -> BoolArray:
    """Where `amount` is above `limit` by more than rounding, or is not a number."""
    return ~(amount <= limit + ROUNDING * np.abs(amount if scale is None else scale))


def sentences(broken: BoolArray, sentence: Callable[[int], str]) -> Iterator[str]:
    return map(sentence, np.flatnonzero(broken).tolist())


def outside(
    subject: Callable[[int], str],
    amount: FloatArray,
    lower: FloatArray,
    upper: FloatArray,
    unit: str = "",
) -> Iterator[str]:
    in_unit = f" {unit}" if unit else ""
    for broken, limit, side in (
        (exceeds(lower, amount), lower, "below its Min"),
        (exceeds(amount, upper), upper, "above its Max"),
    ):
        for i in np.flatnonzero(broken).tolist():
            reached = number_beside(amount[i], limit[i])
            yield f"{subject(i)} {reached}{in_unit}, {side} of {number(limit[i])}."


def dated(network: Network, sentence: str) -> str:
    return f"I{network.when[2:]}: {sentence}" if network.period else sentence


def dot(rates: FloatArray, quantities: FloatArray) -> float:
    # numpy's pairwise sum keeps more digits than a BLAS dot product.
    return float((rates * quantities).sum())


def on_limits(multipliers: FloatArray, limits: FloatArray) -> FloatArray:
    """Each multiplier times its limit, which may be infinite where the multiplier is 0."""
    amounts: FloatArray = multipliers[multipliers != 0] * limits[multipliers != 0]
    return amounts
