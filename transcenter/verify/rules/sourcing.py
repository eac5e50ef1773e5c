"""Under Single sourcing, each consumer receives from one place."""

from collections.abc import Iterator

import numpy as np

from transcenter._util.words import listing
from transcenter.model.plan import Plan
from transcenter.verify.check import Check


def violations(plan: Plan) -> Iterator[str]:
    if not plan.network.settings.single_sourcing:
        return
    names = plan.network.names
    origins, consumers = plan.sources()
    for consumer in np.flatnonzero(np.bincount(consumers) > 1).tolist():
        start, end = consumers.searchsorted([consumer, consumer + 1])
        places = listing([names[i] for i in origins[start:end].tolist()])
        yield f"Consumer {names[consumer]} is served from {places}, against Single sourcing."


CHECK = Check(order=40, violations=violations)
