"""What a host asks of the reader, and what it gets back."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING

from transcenter.errors import Fault, InputError
from transcenter.model.baseline import CurrentShipment
from transcenter.model.labels import NO_LABELS, UnitLabels
from transcenter.model.network import Network
from transcenter.model.scenario import Change
from transcenter.model.solver_sheet import SheetModel
from transcenter.model.study import Study
from transcenter.reading.mapping.rows import MappingRow
from transcenter.reading.read_cells import ReadCells
from transcenter.sheets.cells import Area, Workbook

if TYPE_CHECKING:
    from transcenter.analysis.current_plan import CurrentPlan


@dataclass(frozen=True)
class Request:
    """The user's choices. Ranges are A1 references or defined names, and win over `tc_` names."""

    sheet: str | None = None
    supply: str | None = None
    demand: str | None = None
    costs: tuple[str, ...] = ()
    capacity: str | None = None
    # Values by `Settings` field name, which win over the Settings table.
    settings: Mapping[str, object] = field(default_factory=dict)
    # The host's own defaults, which hold where the Settings table says nothing.
    default_settings: Mapping[str, object] = field(default_factory=dict)
    # Read the places alone, of which only consumers must be there. The network has no legs.
    places_only: bool = False
    # A Mapping from outside the workbook. It wins over the workbook's own, and over any ranges.
    mapping: tuple[MappingRow, ...] | None = None

    @property
    def has_ranges(self) -> bool:
        return bool(self.supply or self.demand or self.costs or self.capacity)


@dataclass(frozen=True)
class Source:
    """Which cells were taken for what."""

    role: str
    area: Area
    detail: str = ""


@dataclass(frozen=True)
class Reading:
    """All that was read. `network` is None exactly when there are faults."""

    network: Network | None
    sources: tuple[Source, ...] = ()
    faults: tuple[Fault, ...] = ()
    # Also in `network.warnings`, as text.
    warnings: tuple[Fault, ...] = ()
    current_plan: tuple[CurrentShipment, ...] = ()
    scenarios: tuple[Change, ...] = ()
    # The names of the legs whose costs come from coordinates.
    computed_legs: tuple[str, ...] = ()
    # "tables", "ranges", "labels", "mapping" or "solver-model".
    read_by: str = "tables"
    # The model that Solver stored, and the workbook that holds it. Unless `model.equivalent` is
    # set, `network` is then only the part of it that is a network, and may be empty.
    model: SheetModel | None = None
    workbook: Workbook | None = None
    # For such a model, a plain network, with a warning of what that leaves out.
    stand_in: "Reading | None" = None
    study: Study = field(default_factory=Study)
    # What the Mapping read, for the copy of the inputs.
    cells: ReadCells | None = None
    labels: UnitLabels = NO_LABELS
    # The result sheets that an open workbook has already, which are to be filled again.
    result_sheets: frozenset[str] = frozenset()

    @property
    def is_chosen(self) -> bool:
        """Whether the user said which cells are what, so that nothing may overrule it."""
        return self.read_by in ("ranges", "mapping")

    @property
    def is_whole_network(self) -> bool:
        return self.model is None or self.model.equivalent is not None

    @cached_property
    def today(self) -> "CurrentPlan | None":
        """What moves today, costed once. Raises `InputError` for the faults of a Current plan."""
        if not self.current_plan and self.study.history is None:
            return None
        from transcenter.analysis.current_plan import assess_today

        return assess_today(self.require_network(), self.current_plan, self.study.history)

    def require_network(self) -> Network:
        if self.network is None:
            raise InputError(self.faults)
        return self.network
