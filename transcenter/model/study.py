"""What a study from shipments reads beside the network: its history, its rates and its towns."""

from dataclasses import dataclass

from transcenter.model.history import History
from transcenter.model.rates import Tariff
from transcenter.model.towns import TownMatch


@dataclass(frozen=True, eq=False)
class Study:
    """No method needs these, as the network already holds the demand and costs made from them.

    They serve the results: today's cost, the freight that was paid, and the copy of the inputs.
    """

    history: History | None = None
    tariff: Tariff | None = None
    towns: tuple[TownMatch, ...] = ()
