"""The costs of several plans of one study, part by part, so that they can stand side by side."""

from collections.abc import Sequence

import numpy as np

from transcenter._util.arrays import FloatArray
from transcenter.model.costs import Costs
from transcenter.model.network import Network
from transcenter.report.tables.table import label_of


def cost_parts(cases: Sequence[tuple[Network, Costs]]) -> tuple[list[str], FloatArray]:
    """Return the label of each part that any case pays, and a row of amounts for each case.

    The legs come first. A scenario may have a leg of its own.
    """
    of_legs: list[dict[str, float]] = []
    for network, costs in cases:
        of_legs.append({})
        for leg, cost in zip(network.legs, costs.legs, strict=True):
            label = f"Transport: {leg.name}"
            of_legs[-1][label] = of_legs[-1].get(label, 0.0) + cost
    of_others = [
        {label_of(part): cost for part, cost in costs.items() if part != "transport"}
        for _, costs in cases
    ]
    paid = (label for own in (*of_legs, *of_others) for label, cost in own.items() if cost)
    order = dict.fromkeys(label for own in (*of_legs, *of_others) for label in own)
    labels = sorted(set(paid), key=list(order).index)
    parts = [legs | others for legs, others in zip(of_legs, of_others, strict=True)]
    return labels, np.array([[own.get(label, 0.0) for label in labels] for own in parts])
