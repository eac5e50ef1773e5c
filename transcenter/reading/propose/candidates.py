"""The ways in which a workbook may be meant: by chosen ranges, by our tables, or by its labels.

Each method returns one whole proposal, or None if that way does not apply. The search through a
user's own sheets is imported only when it is needed.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from transcenter.errors import Fault
from transcenter.model import schema
from transcenter.model.modelling_tables import RECIPES, RULES
from transcenter.model.settings import Settings
from transcenter.reading.assembly.draft import Role
from transcenter.reading.attempt import Proposal
from transcenter.reading.grid import Book, Grid
from transcenter.reading.mapping.rows import MappingRow
from transcenter.reading.propose.axes import doubt_axes_as_centers, has_coordinates
from transcenter.reading.propose.findings import Findings
from transcenter.reading.propose.opening_costs import with_lone_opening_cost_as_fixed
from transcenter.reading.propose.orientation import orient
from transcenter.reading.propose.ranges.layout import sketch_of_ranges
from transcenter.reading.propose.ranges.selection import Selection, sheet_called
from transcenter.reading.propose.sketch import Sketch
from transcenter.reading.propose.tables import layout, recognition
from transcenter.reading.propose.tables.distance_sheets import add_distances, distance_sheets
from transcenter.reading.propose.tables.finding import header_row, read_table
from transcenter.reading.propose.tables.history_links import add_shipments, settle_history
from transcenter.reading.propose.tables.matrix import with_names_on_left
from transcenter.reading.propose.tables.modelling import (
    modelling_grids,
    modelling_rows,
    possible_units,
)
from transcenter.reading.propose.tables.other_names import choose_other_names
from transcenter.reading.propose.tables.rates import rate_grids
from transcenter.reading.propose.tables.sizes import incomplete_size_sheets, size_rows
from transcenter.reading.propose.totals import drop_totals
from transcenter.reading.request import Request
from transcenter.reading.unused import numbers_of
from transcenter.reading.vocabulary.sheets import model_sheets
from transcenter.reading.window import fault_at

_NEEDS_TABLES = "Periods need the tables Suppliers and Consumers, as in the template seasons."


def _has_its_sheet_to_itself(book: Book, grid: Grid) -> bool:
    """Return whether no number on the sheet lies outside this part of it."""
    return bool(numbers_of(grid).sum() == numbers_of(book.grid(grid.name)).sum())


@dataclass(frozen=True, eq=False)
class Candidates:
    book: Book
    request: Request
    settings: Settings
    # What the reading of the settings found, and the rows that it adds to every proposal.
    of_settings: Findings
    setting_rows: Sequence[MappingRow]

    @cached_property
    def sheets(self) -> list[str]:
        sheet = self.request.sheet
        return [sheet_called(self.book, sheet)] if sheet else self._model_sheets

    @cached_property
    def _model_sheets(self) -> list[str]:
        """The sheets that may hold places and costs. Rules has a From and a To, but no lanes."""
        grids = [grid for table in (RECIPES, RULES) for grid in modelling_grids(self.book, table)]
        grids += self._rate_grids
        # An Excel table may share its sheet with other data.
        taken = {grid.name for grid in grids if _has_its_sheet_to_itself(self.book, grid)}
        return [name for name in model_sheets(self.book) if name not in taken]

    def _findings(self) -> Findings:
        return Findings(units=possible_units(self.book))

    @cached_property
    def _rate_grids(self) -> list[Grid]:
        return rate_grids(self.book)

    @property
    def _has_rate(self) -> bool:
        return self.settings.rate_per_distance is not None or bool(self._rate_grids)

    @property
    def _priced_distances(self) -> list[str]:
        """Without a rate, distances may themselves be what is minimised."""
        return distance_sheets(self.book) if self._has_rate else []

    def by_ranges(self, chosen: Selection) -> Proposal:
        from transcenter.reading.propose.freeform.survey import binding_areas

        book, findings = self.book.spanning(chosen.areas), Findings()
        sketch = sketch_of_ranges(book, chosen, findings)
        # The user's choice stands, but a limit left out of it should not go unmentioned.
        tables = (schema.CENTERS, schema.LANES)
        sheets = [area.sheet for area in chosen.areas]
        sheets += [grid.name for table in tables for grid in layout.grids_called(book, table)]
        for sheet in dict.fromkeys(sheets):
            for area, label in binding_areas(book.grid(sheet)):
                if not any(map(area.overlaps, chosen.areas)):
                    message = f"'{label}' is not among the chosen ranges and was not used."
                    findings.warnings.append(fault_at(area, message))
        self._refuse_periods(sketch, findings)
        return self._written(sketch, findings, "ranges", [])

    def by_places_alone(self) -> Proposal | None:
        """Read the tables of places and nothing else. None if there is no table of consumers."""
        found = {}
        if not any(
            grid.name in self.sheets for grid in layout.grids_called(self.book, schema.CONSUMERS)
        ):
            grid = self._sheet_of_consumers()
            if grid is None or header_row(grid, schema.CONSUMERS) is None:
                return None
            found[Role.CONSUMER] = grid
        findings = self._findings()
        sketch = layout.find_place_tables(self.book, findings, found, places_only=True)
        if not findings.faults:
            recognition.adopt_places(self.book, self.sheets, sketch, findings)
            sketch.rows += layout.period_rows(self.book, sketch, findings)
        read = [name for name in self.sheets if name in findings.sheets_read]
        return self._written(sketch, findings, "tables", read)

    def _sheet_of_consumers(self) -> Grid | None:
        book, sheets = self.book, self.sheets
        if len(sheets) == 1:
            return book.grid(sheets[0])
        weighed = [
            grid
            for grid in recognition.unread_sheets(book, sheets, Findings())
            if read_table(grid, schema.CONSUMERS, Findings(), may_weigh=True)
        ]
        sole = weighed[0] if len(weighed) == 1 else None
        found = recognition.sheet_of_places(book, sheets, Role.CONSUMER)
        lines = recognition.sheet_of_lines(book, sheets)
        return found if found and found is not lines else sole or lines

    def by_tables(self, found: Mapping[Role, Grid], *, with_shipments: bool = True) -> Proposal:
        """Read places and lanes from their tables. Those `found` are known by their headers."""
        book, findings = self.book, self._findings()
        sketch = layout.find_place_tables(book, findings, found)
        layout.find_lane_tables(book, sketch, findings)
        others = [name for name in self._model_sheets if name not in findings.sheets_read]
        recognition.adopt_lanes(book, others, sketch, findings)
        if not findings.faults:
            recognition.adopt_places(
                book, [*others, *incomplete_size_sheets(book)], sketch, findings
            )
        if with_shipments:
            add_shipments(book, sketch, findings)
        layout.refuse_misspelt_sheets(book, findings)
        # Tables that only their headers show do not outrank a model stored by Solver.
        return self._completed(
            sketch, findings, "labels" if found and book.solver_models else "tables"
        )

    def by_tables_and_labels(self, found: Mapping[Role, Grid]) -> Proposal | None:
        """Read the places from their tables, and search the other sheets for the costs."""
        from transcenter.reading.propose.freeform.layout import search

        findings = self._findings()
        listed = layout.find_place_tables(self.book, findings, found)
        if findings.faults:
            return None
        taken = (*findings.sheets_read, *self._priced_distances)
        grids = [self.book.grid(name) for name in self._model_sheets if name not in taken]
        sketch = search(self.book, grids, findings, listed)
        read_by = "labels" if found and self.book.solver_models else "tables"
        return self._completed(sketch, findings, read_by) if sketch.lanes else None

    def by_labels(self, grids: Sequence[Grid] | None = None) -> Proposal:
        """Search the sheets as a user's own."""
        from transcenter.reading.propose.freeform.layout import search

        findings = Findings()
        sketch = search(self.book, self._grids if grids is None else grids, findings)
        return self._completed(sketch, findings, "labels")

    @property
    def _grids(self) -> list[Grid]:
        return [self.book.grid(name) for name in self.sheets]

    def by_labels_without_shipments(self) -> Proposal | None:
        """Search without the sheets that list an earlier plan with its costs."""
        inputs = [g for g in self._grids if not recognition.lists_shipments(self.book, g.name)]
        return self.by_labels(inputs) if len(inputs) < len(self.sheets) else None

    def by_labels_without(self, grid: Grid) -> Proposal:
        return self.by_labels([other for other in self._grids if other.name != grid.name])

    def by_labels_on_the_right(self) -> Proposal | None:
        """Search as if names that follow their rows' numbers stood before them."""
        moved = [with_names_on_left(grid) for grid in self._grids]
        if not any(moved):
            return None
        return self.by_labels([new or old for new, old in zip(moved, self._grids, strict=True)])

    def has_sure_coordinates(self, proposal: Proposal) -> bool:
        """Return whether these tables have no lanes, and columns that can only be coordinates."""
        sketch = proposal.sketch
        is_clean = not (sketch.lanes or proposal.findings.faults)
        return is_clean and has_coordinates(sketch, has_rate=self._has_rate)

    def has_costs_by_distance(self, sketch: Sketch) -> bool:
        is_priced = bool(self._rate_grids or self._priced_distances)
        return is_priced or has_coordinates(sketch, has_rate=self._has_rate)

    def _completed(self, sketch: Sketch, findings: Findings, read_by: str) -> Proposal:
        """Add the tables that go with any layout."""
        book = self.book
        doubt_axes_as_centers(sketch, findings, has_rate=self._has_rate)
        if self.request.sheet is None:
            add_distances(book, sketch, self.settings, findings)
        layout.add_vehicles(book, sketch, findings)
        sketch.rows += size_rows(book, self.sheets, sketch, findings)
        if layout.listed_places(sketch):
            sketch.rows += layout.period_rows(book, sketch, findings)
        else:
            self._refuse_periods(sketch, findings)
        return self._written(sketch, findings, read_by, self.sheets)

    def _refuse_periods(self, sketch: Sketch, findings: Findings) -> None:
        periods = filter(
            None, (lanes.table.names("period") for lanes in layout.listed_lanes(sketch))
        )
        findings.faults += [names.locate(_NEEDS_TABLES, 0) for names in periods]
        for grid in layout.grids_called(self.book, schema.PERIODS):
            findings.warnings.append(Fault(f"This sheet was not read. {_NEEDS_TABLES}", grid.name))

    def _written(
        self, sketch: Sketch, findings: Findings, read_by: str, sheets: Sequence[str]
    ) -> Proposal:
        """Make the last guesses, and write the sketch out as a Mapping."""
        drop_totals(sketch, findings)
        settle_history(self.book, sketch)
        choose_other_names(sketch)
        orient(sketch, distances_are_costs=self._has_rate)
        rows = with_lone_opening_cost_as_fixed(sketch.mapping_rows(findings), self.settings)
        rows += self.setting_rows
        findings.extend(replace(self.of_settings, faults=[], warnings=[]))
        if not self.request.places_only:
            rows += layout.current_plan_rows(self.book, findings)
        rows += modelling_rows(self.book, rows, findings, places_only=self.request.places_only)
        self._settle_doubts(rows, findings)
        return Proposal(rows, read_by, sheets, findings, sketch)

    def _settle_doubts(self, rows: Sequence[MappingRow], findings: Findings) -> None:
        """A column that was passed over is a fault after all if something needs it."""
        columns = {row.column.partition(" (")[0].lower().replace(" ", "_") for row in rows}
        in_use = columns | {
            name for name, value in vars(self.settings).items() if value is not None
        }
        if any("period" in row.keys or row.table == schema.PERIODS.label for row in rows):
            in_use.add("period")
        axes = columns | {column.key for column, _ in findings.doubts}
        needs_points = self._has_rate or self.request.places_only
        if needs_points and "latitude" not in columns and axes >= {"x", "y"}:
            in_use.add("plane")
        findings.faults += [
            fault for spec, fault in findings.doubts if in_use & set(spec.needed_by)
        ]
