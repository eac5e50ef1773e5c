"""What the loader notes down as it reads."""

from dataclasses import dataclass, field

from transcenter.errors import Fault
from transcenter.model.labels import NO_LABELS, UnitLabels
from transcenter.reading.assembly.fault_log import FaultLog
from transcenter.reading.load.units import Measured
from transcenter.reading.request import Source
from transcenter.reading.window import Window


@dataclass
class Ledger(FaultLog):
    # Every cell that the Mapping points at, and what each row's values were taken for.
    mapped: list[Window] = field(default_factory=list)
    sources: list[Source] = field(default_factory=list)
    # The numbers read under each unit.
    measured: list[Measured] = field(default_factory=list)
    # The first cell in each currency, with its text as the message.
    currencies: dict[str, Fault] = field(default_factory=dict)
    labels: UnitLabels = NO_LABELS
