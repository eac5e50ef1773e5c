"""Whether a stored model or the labels say what a workbook means, and what the other would add."""

from dataclasses import replace

from transcenter._util.memory import collector_paused
from transcenter._util.words import listing
from transcenter.errors import Fault, InputError
from transcenter.model.columns import Schema
from transcenter.model.modelling_tables import RECIPES, RULES
from transcenter.model.schema import PERIODS, SIZES, VEHICLES
from transcenter.model.settings import Settings
from transcenter.reading.grid import Book
from transcenter.reading.propose.findings import NOT_USED, Findings
from transcenter.reading.propose.ranges.selection import sheet_called
from transcenter.reading.propose.tables.modelling import modelling_grids
from transcenter.reading.request import Reading, Request
from transcenter.reading.scenarios import read_scenarios
from transcenter.reading.side_tables import read_current_plan, read_settings
from transcenter.reading.solver_sheet.agreement import has_costs_of, runs_backwards, unchecked
from transcenter.reading.solver_sheet.interpretation import Interpretation
from transcenter.reading.solver_sheet.stored import SolverModel, deleted_models
from transcenter.reading.unused_tables import unused_tables
from transcenter.reading.window import fault_at

_HOW = "with --sheet, or in Excel by going to that sheet"
_NO_FORMULAS = "as its formulas are read only from a file saved as xlsx, xlsm or ods"


@collector_paused()
def choose(book: Book, request: Request, labelled: Reading) -> Reading:
    """`labelled` is what the tables, the chosen ranges or the labels alone gave."""
    said = Findings(warnings=[Fault(text) for text in book.workbook.warnings])
    settings = read_settings(book, request, said)
    try:
        if said.faults:
            raise InputError(said.faults)
        reading = _Choice(book, request, labelled, settings, said).reading()
        return _warned(reading, deleted_models(book.workbook))
    except InputError as error:
        return Reading(None, faults=error.faults, warnings=tuple(said.warnings))


class _Choice:
    def __init__(
        self, book: Book, request: Request, labelled: Reading, settings: Settings, said: Findings
    ) -> None:
        self.book, self.labelled, self.settings, self.said = book, labelled, settings, said
        self.sheet = request.sheet and sheet_called(book, request.sheet)
        self.models = [m for m in book.solver_models if self.sheet in (None, m.sheet)]
        self.is_asked_for = settings.read_by == "solver-model"
        sources = labelled.sources if labelled.network else ()
        self.read = {source.area.sheet for source in sources}
        # The models that lie on the sheets which the labels were read from.
        near = self.models or book.solver_models
        self.beside = [m for m in near if any(area.sheet in self.read for area in m.cells)]

    def reading(self) -> Reading:
        labelled, has_formulas = self.labelled, self.book.workbook.formulas is not None
        if self.is_asked_for and not (self.models and has_formulas):
            why = f"it was not read, {_NO_FORMULAS}" if self.models else "none is stored here"
            raise InputError(f"Read by asks for Solver's model, but {why}.")
        is_declined = labelled.is_chosen or self.settings.read_by == "labels"
        if not self.models or not has_formulas or (is_declined and not self.is_asked_for):
            return self._without_model()
        if labelled.network and not self.is_asked_for:
            return self._model_or_labels()
        found = self._interpret(self._the_model())
        if found.breaks:
            raise InputError(found.breaks)
        return self._by_model(found)

    def _model_or_labels(self) -> Reading:
        """Both give a problem. The model wins if it is sound and about the same cells."""
        is_in_tables = self.labelled.read_by == "tables" and not self.beside
        if is_in_tables and not any(self._touches(self._attempt(m)) for m in self.models):
            return self.labelled
        stored = self._the_model()
        try:
            found = self._interpret(stored)
        except InputError as error:
            if not self.beside:
                return self._mentioning(stored)
            advice = " To solve by the labels without Solver's model, set Read by to labels."
            faults = [replace(fault, message=fault.message + advice) for fault in error.faults]
            raise InputError(faults) from None
        if not (found.outline or self._touches(found)):
            return self._mentioning(stored)
        if doubts := found.breaks or found.slips:
            return self._in_place_of(found, doubts)
        return self._by_model(found)

    def _interpret(self, stored: SolverModel) -> Interpretation:
        return Interpretation(self.book.workbook, stored, self.labelled.network, self.settings)

    def _attempt(self, stored: SolverModel) -> Interpretation | None:
        try:
            return self._interpret(stored)
        except InputError:
            return None

    def _touches(self, found: Interpretation | None) -> bool:
        return found is not None and not self.read.isdisjoint(found.linear.cells.sheets)

    def _the_model(self) -> SolverModel:
        candidates = self.beside or self.models
        if len(candidates) > 1:
            names = listing([f"'{model.sheet}'" for model in self.models], 30)
            raise InputError(f"The sheets {names} each hold a Solver model. Choose one {_HOW}.")
        if others := [f"'{m.sheet}'" for m in self.models if m is not candidates[0]]:
            message = f"Solver models are also stored on {listing(others)}; choose one {_HOW}."
            self.said.warnings.append(Fault(message))
        return candidates[0]

    def _mentioning(self, stored: SolverModel) -> Reading:
        message = (
            "The Solver model here is about other cells; to solve it, name it with --sheet, or set "
            "Read by to solver-model."
        )
        return _warned(self.labelled, [Fault(message, stored.sheet)])

    def _without_model(self) -> Reading:
        labelled = self.labelled
        has_formulas = self.book.workbook.formulas is not None
        if labelled.network is None:
            unread = [] if has_formulas else [unchecked(m, _NO_FORMULAS) for m in self.models]
            return _warned(labelled, unread)
        warnings = []
        for stored in self.beside if has_formulas else self.beside or self.models:
            found = self._attempt(stored) if has_formulas else None
            if stored in self.beside:
                self._refuse_other_goal(stored, found)
            if found:
                warnings += [*found.breaks, *found.omissions(labelled.network)]
            else:
                why = "as it is not linear or not understood" if has_formulas else _NO_FORMULAS
                warnings.append(unchecked(stored, why))
        return _warned(labelled, warnings)

    def _refuse_other_goal(self, stored: SolverModel, found: Interpretation | None) -> None:
        """Profits must not be minimised. Ranges that the user chose may hold other figures."""
        network = self.labelled.require_network()
        if stored.goal == "min" or stored.objective is None:
            return
        is_same = found is None or (found.outline and has_costs_of(found.outline, network))
        if not self.labelled.is_chosen or is_same:
            aim = "maximise this cell" if stored.goal == "max" else "bring this cell to a value"
            message = f"Solver is set to {aim}, but without its model the least cost is found."
            raise InputError(fault_at(stored.objective, message))

    def _in_place_of(self, found: Interpretation, doubts: list[Fault]) -> Reading:
        """A broken or stale model gives way to the labels."""
        try:
            self._refuse_other_goal(found.stored, found)
        except InputError as error:
            raise InputError([*doubts, *error.faults]) from None
        ending = " The sheet was read by its labels instead."
        warnings = [replace(doubt, message=doubt.message + ending) for doubt in doubts]
        return _warned(self.labelled, warnings + found.omissions(self.labelled.require_network()))

    def _by_model(self, found: Interpretation) -> Reading:
        labelled, said = self.labelled, self.said
        model, network = found.model_and_network()
        current_plan = read_current_plan(self.book, said)
        scenarios = read_scenarios(self.book, said)
        if said.faults:
            raise InputError(said.faults)
        sources, stand_in = tuple(found.sources()), None
        if labelled.network and network.legs is labelled.network.legs:
            # To the labels, the changing cells are only an earlier plan.
            taken = {source.area for source in sources}
            kept = (s for s in labelled.sources if s.role != NOT_USED or s.area not in taken)
            sources = (*kept, *sources)
        elif model.goal == "min" and not model.equivalent:
            if labelled.network and not runs_backwards(labelled.network, network):
                stand_in = _warned(labelled, found.omissions(labelled.network))
            elif part := found.network_part():
                stand_in = Reading(part, sources, scenarios=scenarios, read_by="solver-model")
                stand_in = _warned(stand_in, found.omissions(part))
        if current_plan and not model.equivalent:
            said.warnings.append(Fault("The Current plan table was not used with Solver's model."))
            current_plan = ()
        tables: tuple[Schema, ...] = (SIZES, VEHICLES, PERIODS)
        drawn_on = found.linear.cells.sheets
        tables += tuple(each for each in (RECIPES, RULES) if modelling_grids(self.book, each))
        said.warnings += unused_tables(self.book, tables, drawn_on, "Solver's model leaves it out")
        reading = Reading(
            replace(network, warnings=()),
            sources,
            current_plan=current_plan,
            scenarios=scenarios,
            read_by="solver-model",
            model=model,
            workbook=self.book.workbook,
            stand_in=stand_in,
        )
        return _warned(reading, [*said.warnings, *found.slips, *found.warnings])


def _warned(reading: Reading, more: list[Fault]) -> Reading:
    warnings = tuple(dict.fromkeys((*reading.warnings, *more)))
    network = reading.network and replace(reading.network, warnings=tuple(map(str, warnings)))
    return replace(reading, network=network, warnings=warnings)
