"""The table layout: Suppliers, Centers, Consumers, Costs, Lanes and Vehicles."""

from collections.abc import Mapping, Set
from dataclasses import replace

from transcenter._util.spelling import nearest
from transcenter._util.words import listing
from transcenter.errors import Fault
from transcenter.model import schema
from transcenter.model.columns import Schema
from transcenter.model.history import HISTORY
from transcenter.model.names import key_of
from transcenter.reading.assembly.draft import Role
from transcenter.reading.assembly.totals import is_total
from transcenter.reading.grid import NUMBER, Book, Grid
from transcenter.reading.mapping.rows import PLACE_TABLES, MappingRow
from transcenter.reading.propose.findings import Findings
from transcenter.reading.propose.sketch import Sketch
from transcenter.reading.propose.tables.finding import (
    accounted,
    find_table,
    has_required_headers,
    header_row,
    matched,
    read_table,
)
from transcenter.reading.propose.tables.history_columns import (
    find_consumers,
    has_history_headers,
)
from transcenter.reading.propose.tables.lanes import ListedLanes
from transcenter.reading.propose.tables.matrix import find_costs
from transcenter.reading.propose.tables.places import ListedPlaces
from transcenter.reading.propose.tables.table import SheetTable
from transcenter.reading.propose.tables.table_rows import TableRows
from transcenter.reading.propose.totals import without_last_total
from transcenter.reading.vocabulary.headers import header_of, names_places
from transcenter.reading.vocabulary.sheets import is_costs_name, is_table_name


def grids_called(book: Book, table: Schema | None) -> list[Grid]:
    """The Excel tables and sheets named for `table`, or for costs if it is None."""
    is_called = table.is_called if table else is_costs_name
    areas = [
        area
        for name, area in book.workbook.tables
        if is_called(name) and area.sheet in book.sheet_names
    ]
    covered = {area.sheet for area in areas}
    sheets = [name for name in book.sheet_names if is_called(name) and name not in covered]
    return [grid for grid in (*map(book.part, areas), *map(book.grid, sheets)) if grid.filled.any()]


def has_place_tables(book: Book) -> bool:
    return all(
        any(header_row(grid, table) is not None for grid in grids_called(book, table))
        for table in (schema.SUPPLIERS, schema.CONSUMERS)
    )


def one_table(book: Book, table: Schema, findings: Findings) -> SheetTable | None:
    grid = _one_grid(book, table, findings)
    return read_table(grid, table, findings) if grid else None


def _one_grid(book: Book, table: Schema, findings: Findings) -> Grid | None:
    grids = grids_called(book, table)
    if len(grids) > 1:
        grids = [grid for grid in grids if has_required_headers(grid, table)] or grids
    for other in grids[1:]:
        message = f"There is a {table.label} table on sheet '{grids[0].name}' too. Keep one."
        if table is schema.SUPPLIERS:
            message += " If goods pass through one of them, make it part of Centers."
        findings.faults.append(Fault(message, other.name))
    return next(iter(grids), None)


def optional_table(book: Book, table: Schema, findings: Findings) -> SheetTable | None:
    """A user's own sheet may have such a name. The problem is the same without it."""
    grids = grids_called(book, table)
    if grids and not any(has_required_headers(grid, table) for grid in grids):
        wanted = listing([spec.label for spec in table.columns if spec.required])
        message = f"This sheet was not read: a {table.label} table has the columns {wanted}."
        findings.warnings.append(Fault(message, grids[0].name))
        return None
    return one_table(book, table, findings)


def find_place_tables(
    book: Book, findings: Findings, found: Mapping[Role, Grid], *, places_only: bool = False
) -> Sketch:
    """Take the sheets that are named for places, but for those `found` by their headers."""
    required = (Role.CONSUMER,) if places_only else (Role.SUPPLIER, Role.CONSUMER)
    listed: dict[Role, ListedPlaces] = {}
    sketch = Sketch()
    for role in Role:
        wanted, faults_before = PLACE_TABLES[role], len(findings.faults)
        if role not in found and any(wanted.is_called(grid.name) for grid in found.values()):
            continue
        grid = found.get(role) or _one_grid(book, wanted, findings)
        if grid and role == Role.CONSUMER:
            grid = _past_consumers_without_demand(book, grid, sketch, findings)
        places = grid and _places_on(grid, role, findings, may_weigh=places_only)
        if places:
            listed[role] = places
        elif role in required and len(findings.faults) == faults_before:
            sheet = grid.name if grid else ""
            label = HISTORY.label if HISTORY.is_called(sheet) else wanted.label
            findings.faults.append(Fault(f"The {label} table has no rows yet.", sheet))
    if {Role.SUPPLIER, Role.CONSUMER} <= listed.keys():
        for role, other in ((Role.SUPPLIER, Role.CONSUMER), (Role.CONSUMER, Role.SUPPLIER)):
            table = matched(listed[role].table, "product", _products(listed[other].table))
            listed[role] = replace(listed[role], table=table)
    sketch.places[:0] = listed.values()
    return sketch


def _places_on(
    grid: Grid, role: Role, findings: Findings, *, may_weigh: bool
) -> ListedPlaces | None:
    if role == Role.CONSUMER:
        return find_consumers(grid, findings, may_weigh=may_weigh)
    table = read_table(grid, PLACE_TABLES[role], findings)
    return ListedPlaces.of(role, table, lists_all=role == Role.CENTER) if table else None


def history_grid(book: Book) -> Grid | None:
    """Return the sheet that is named for History, if it has that table's headers and some lines."""
    grids = (grid for grid in grids_called(book, HISTORY) if has_history_headers(grid))
    return next((grid for grid in grids if (grid.kinds == NUMBER).any()), None)


def _past_consumers_without_demand(
    book: Book, grid: Grid, sketch: Sketch, findings: Findings
) -> Grid:
    """Return the sheet that gives the demand. If that is History, add the other to the sketch."""
    history = history_grid(book)
    if history is None or history.name == grid.name:
        return grid
    own = Findings(units=findings.units)
    table = find_table(grid, schema.CONSUMERS, own)
    if table is None or "name" not in table.columns:
        return grid
    has_demand = "demand" in table.columns and table.window(table.columns["demand"]).filled.any()
    if has_demand or table.period_columns:
        return grid
    columns = {key: column for key, column in table.columns.items() if key != "demand"}
    listed = accounted(replace(table, schema=without_quantity(table.schema), columns=columns), own)
    findings.extend(own)
    sketch.places += [ListedPlaces.of(Role.CONSUMER, listed)] if listed else []
    return history


def without_quantity(table: Schema) -> Schema:
    """Return a table of places that needs no Supply or Demand, as another table gives that."""
    optional = (replace(spec, required=spec.key == "name") for spec in table.columns)
    return replace(table, columns=tuple(optional))


def listed_places(sketch: Sketch) -> list[ListedPlaces]:
    return [places for places in sketch.places if isinstance(places, ListedPlaces)]


def listed_lanes(sketch: Sketch) -> list[ListedLanes]:
    return [lanes for lanes in sketch.lists if isinstance(lanes, ListedLanes)]


def _products(table: SheetTable) -> set[str]:
    """The keys in every column that could be its Product."""
    own = [table.columns["product"]] if "product" in table.columns else []
    columns = (*own, *table.alternatives.get("product", ()))
    return {key for column in columns for key in table.texts(column).keys} - {""}


def find_lane_tables(book: Book, sketch: Sketch, findings: Findings) -> None:
    """Add the sheets that are named for lanes or for costs."""
    lists, places = grids_called(book, schema.LANES), sketch.keys
    for grid in grids_called(book, None):
        if lists_lanes(grid):
            lists.append(grid)
        else:
            sketch.matrices += filter(None, [find_costs(grid, places, findings)])
    sketch.lists += filter(None, [find_lanes(grid, sketch, places, findings) for grid in lists])


def find_lanes(
    grid: Grid, sketch: Sketch, places: Set[str], findings: Findings
) -> ListedLanes | None:
    table = read_table(grid, schema.LANES, findings, places)
    if table is None:
        return None
    named = filter(None, (own.table.names("product") for own in listed_places(sketch)))
    products = {key for names in named for key in names.keys}
    return ListedLanes.of(matched(table, "product", products))


def add_vehicles(book: Book, sketch: Sketch, findings: Findings) -> None:
    table = one_table(book, schema.VEHICLES, findings)
    if table is None:
        return
    table = without_last_total(table)
    named = filter(None, (lanes.table.names("vehicle") for lanes in listed_lanes(sketch)))
    used = {key for names in named for key in names.keys}
    names = table.texts(table.columns["name"]).names
    table = table.only(
        [i for i, name in enumerate(names) if key_of(name) in used or not is_total(name)]
    )
    if not table.rows:
        return
    writer = TableRows(table, findings)
    off = writer.switched_off("the vehicle carries nothing")
    sketch.rows.append(writer.listing("name", writer.everywhere, "This table lists the vehicles."))
    for spec in writer.readable_columns():
        chosen = ~off if spec.key == "maximum" else writer.everywhere
        sketch.rows += writer.figures(spec, chosen, keeps_blanks=False)
    sketch.rows += writer.in_place_of_switched_off("Max", "0", off)
    if "load_size" in table.figures:
        sketch.lists = [
            replace(lanes, vehicles_have_loads=True) if isinstance(lanes, ListedLanes) else lanes
            for lanes in sketch.lists
        ]


def period_rows(book: Book, sketch: Sketch, findings: Findings) -> list[MappingRow]:
    """Where no row has a Period, a sheet of more than names is a calendar of the user's own."""
    has_periods = any(places.has_periods for places in listed_places(sketch))
    has_periods |= any(lanes.table.names("period") for lanes in listed_lanes(sketch))
    for grid in () if has_periods else grids_called(book, schema.PERIODS):
        if grid.filled.any(axis=0).sum() > 1:
            message = "This sheet was not read, as no table has a column Period."
            findings.warnings.append(Fault(message, grid.name))
            return []
    table = optional_table(book, schema.PERIODS, findings)
    if table is None:
        return []
    writer = TableRows(table, findings)
    return [writer.listing("name", writer.everywhere, "This table lists the periods in order.")]


def current_plan_rows(book: Book, findings: Findings) -> list[MappingRow]:
    table = optional_table(book, schema.CURRENT_PLAN, findings)
    return ListedLanes.of(table).mapping_rows(findings) if table else []


def lists_lanes(grid: Grid, figures: Set[str] = frozenset({"cost"})) -> bool:
    """Whether it is headed From, To and one of `figures`."""
    header = header_row(grid, schema.LANES)
    if header is None:
        return False
    texts = [grid.text(header, i) for i in range(min(grid.width, 50))]
    found = {column.key for text in texts if (column := header_of(text, schema.LANES).column)}
    named = [text for text in texts if names_places(text) and not schema.LANES.heading(text)]
    has_ends = len(found & {"origin", "destination"}) + len(named) >= 2
    return has_ends and bool(found & figures)


def refuse_misspelt_sheets(book: Book, findings: Findings) -> None:
    read = findings.sheets_read
    # Sites is no misspelling of Sizes, nor Periodic of Periods.
    tables = (table for table in schema.SCHEMAS if table not in (schema.SIZES, schema.PERIODS))
    labels = [each.label for each in tables if not grids_called(book, each)]
    for name in book.sheet_names:
        if name not in read and not is_table_name(name) and (near := nearest(name, labels, 0.8)):
            findings.faults.append(Fault(f"No table has this name. Did you mean '{near}'?", name))
