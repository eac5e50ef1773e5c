"""Tables on sheets of any name, known by their headers and by whether their names are our places.

As a rule a sheet is taken only if it reads without a fault and contradicts nothing. Any other is
left to the accounting, so that a sheet of remarks or of last year's rates is no fault.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from transcenter._util.words import words_of
from transcenter.errors import Fault
from transcenter.model import schema
from transcenter.model.columns import Schema
from transcenter.model.modelling_tables import RULES
from transcenter.model.names import key_of
from transcenter.reading.assembly.draft import Role
from transcenter.reading.assembly.totals import is_total
from transcenter.reading.grid import Book, Grid
from transcenter.reading.load.loader import faults_in
from transcenter.reading.mapping.rows import PLACE_TABLES
from transcenter.reading.propose.findings import Findings
from transcenter.reading.propose.sketch import FoundLanes, FoundMatrix, FoundPlaces, Sketch
from transcenter.reading.propose.tables import layout
from transcenter.reading.propose.tables.finding import has_required_headers, header_row, read_table
from transcenter.reading.propose.tables.history_columns import has_history_headers
from transcenter.reading.propose.tables.lanes import ListedLanes
from transcenter.reading.propose.tables.matrix import find_costs
from transcenter.reading.propose.tables.places import ListedPlaces
from transcenter.reading.vocabulary.headers import KEY, header_of
from transcenter.reading.vocabulary.other_columns import SHIPPED
from transcenter.reading.vocabulary.places import ROLE_NOUNS
from transcenter.reading.vocabulary.sheets import (
    is_named_for_mode,
    is_named_for_orders,
    is_named_for_prices,
    is_set_aside,
    is_table_name,
)
from transcenter.reading.window import fault_at
from transcenter.sheets.cells import Area


def unread_sheets(book: Book, sheets: Sequence[str], findings: Findings) -> Iterator[Grid]:
    for name in sheets:
        is_read = name in findings.sheets_read
        is_named = is_table_name(name) and not schema.SIZES.is_called(name)
        if not (is_read or is_named or is_set_aside(book, name)):
            yield book.grid(name)


def place_sheets(book: Book, sheets: Sequence[str]) -> dict[Role, Grid] | None:
    """The sheets of suppliers and of consumers that lack those names, if each is beyond doubt."""
    found = {}
    for role in (Role.SUPPLIER, Role.CONSUMER):
        if layout.grids_called(book, PLACE_TABLES[role]):
            continue
        if (grid := sheet_of_places(book, sheets, role)) is None:
            return None
        found[role] = grid
    return found if len({grid.name for grid in found.values()}) == len(found) else None


def sheet_of_places(book: Book, sheets: Sequence[str], role: Role) -> Grid | None:
    """Return the one sheet that lists places of this role, or None if that is in doubt."""
    grids = [
        grid
        for grid in unread_sheets(book, sheets, Findings())
        if _lists_places(grid, role) and not layout.lists_lanes(grid)
    ]
    named = [grid for grid in grids if _is_said_to_be(grid, role)]
    unnamed = [grid for grid in grids if not any(_is_said_to_be(grid, other) for other in Role)]
    fitting = named or unnamed
    if not fitting and role == Role.SUPPLIER:
        fitting = _stocked_centers(book, grids)
    if not fitting and role == Role.CONSUMER:
        return sheet_of_lines(book, sheets)
    return fitting[0] if len(fitting) == 1 else None


def sheet_of_lines(book: Book, sheets: Sequence[str]) -> Grid | None:
    """Return History, or else the one sheet that has orders, destinations and quantities."""
    history = layout.history_grid(book)
    if history and history.name in sheets:
        return history
    exports = [
        grid
        for grid in (book.grid(name) for name in sheets if not is_table_name(name))
        if has_history_headers(grid, with_orders=not is_named_for_orders(grid.name))
    ]
    return exports[0] if len(exports) == 1 else None


def _stocked_centers(book: Book, grids: list[Grid]) -> list[Grid]:
    """Return the tables of warehouses with a supply, which ship where nothing else does."""
    centers = layout.grids_called(book, schema.CENTERS)
    centers += [grid for grid in grids if _is_said_to_be(grid, Role.CENTER)]
    return [grid for grid in centers if _lists_places(grid, Role.SUPPLIER)]


def _lists_places(grid: Grid, role: Role) -> bool:
    table = PLACE_TABLES[role]
    return has_required_headers(grid, table) or (
        header_row(grid, table) is not None and read_table(grid, table, Findings()) is not None
    )


def _is_said_to_be(grid: Grid, role: Role) -> bool:
    """By the sheet's name, or by a header such as Warehouse."""
    row = header_row(grid, PLACE_TABLES[role])
    headers = [] if row is None else grid.labels_across(row, range(min(grid.width, 50))).names
    words = [*words_of(grid.name).split(), *(KEY.sub("", words_of(text)) for text in headers)]
    return any({word, word.removesuffix("s")} & ROLE_NOUNS[role] for word in words)


def _reads_soundly(book: Book, found: FoundLanes | FoundPlaces, findings: Findings) -> bool:
    """Return whether a sheet that nothing obliges us to read would be read without a fault."""
    trial = findings.copy()
    rows = found.mapping_rows(trial)
    return not trial.faults and not faults_in(book, rows)


def adopt_lanes(book: Book, sheets: Sequence[str], sketch: Sketch, findings: Findings) -> None:
    """Add the lists and matrices of other sheets that join our places."""
    waiting = list(unread_sheets(book, sheets, findings))
    has_lanes = bool(sketch.lanes)
    # One sheet may bring the centers by which another joins the rest.
    for grid in (*waiting, *waiting):
        if grid.name in findings.sheets_read:
            continue
        own = Findings()
        lanes = _lanes_on(grid, sketch, own)
        if lanes is None or not _joins(lanes, sketch, has_lanes):
            continue
        if not _reads_soundly(book, lanes, own):
            continue
        repeated = _repeated(lanes, sketch)
        if repeated:
            _say_repeated(own.sources[0].area, repeated, findings)
            continue
        findings.extend(own)
        if isinstance(lanes, FoundMatrix):
            sketch.matrices.append(replace(lanes, reason="Its names are places of other tables."))
        else:
            sketch.lists.append(lanes)
        if has_lanes:
            say_adopted(grid, "further lanes", findings)


def _joins(lanes: FoundMatrix | ListedLanes, sketch: Sketch, has_named_lanes: bool) -> bool:
    is_ours = [bool(side.keys & sketch.keys) for side in (lanes.origins, lanes.destinations)]
    if not has_named_lanes:
        return any(is_ours)
    # Beside other lanes, rates by period are more likely a history.
    is_dated = isinstance(lanes, ListedLanes) and lanes.table.names("period") is not None
    return all(is_ours) and not is_dated


def _say_repeated(area: Area, lane: str, findings: Findings) -> None:
    """Rail rates offer another way to ship. Any other sheet is more likely another version."""
    if is_named_for_mode(area.sheet):
        message = (
            f"This sheet prices {lane} again. To offer both, give its rows a Vehicle column; "
            "to leave it out, start its name with 'Note'."
        )
        findings.faults.append(fault_at(area, message))
    else:
        message = f"This sheet was not read, as it prices {lane} again."
        findings.warnings.append(fault_at(area, message))


def _lanes_on(grid: Grid, sketch: Sketch, findings: Findings) -> FoundMatrix | ListedLanes | None:
    if layout.lists_lanes(grid, {"cost", "minimum", "maximum"}):
        is_history = sketch.lanes and _has_quantities(grid)
        if is_history or _states_rules(grid):
            return None
        return layout.find_lanes(grid, sketch, sketch.keys, findings)
    if not (sketch.lanes and is_named_for_prices(grid.name)):
        return None
    places = sketch.keys
    matrix = find_costs(grid, places, findings)
    return matrix if matrix and matrix.side.keys | matrix.top.keys <= places else None


def _states_rules(grid: Grid) -> bool:
    """Return whether a list of limits is meant as Rules, whose Max is no limit on one lane."""
    headers = grid.labels_across(header_row(grid, schema.LANES) or 0, range(grid.width)).keys
    is_called_so = RULES.is_called(grid.name) or "rule" in headers
    return is_called_so and not headers.isdisjoint(("measure", "each", "share among"))


def _has_quantities(grid: Grid) -> bool:
    headers = grid.labels_across(header_row(grid, schema.LANES) or 0, range(grid.width)).names
    others = (text for text in headers if not header_of(text, schema.LANES).column)
    return any(SHIPPED.search(words_of(text)) for text in others)


def lists_shipments(book: Book, name: str) -> bool:
    """Whether a sheet is an earlier plan, by its name and its quantities, though it has costs."""
    grid = book.grid(name)
    return is_set_aside(book, name) and layout.lists_lanes(grid) and _has_quantities(grid)


def _priced(lanes: FoundLanes) -> Iterator[tuple[str, ...]]:
    """Yield the ends, vehicle and product of each lane with a cost."""
    has_cost = np.isfinite(lanes.figures.get("cost", np.zeros(0)))
    starts, ends = lanes.origins.names, lanes.destinations.names
    if not isinstance(lanes, ListedLanes):
        for row, column in np.argwhere(has_cost).tolist():
            # It may yet be turned round.
            yield from ((starts[row], ends[column], "", ""), (ends[column], starts[row], "", ""))
        return
    others = lanes.table.names("vehicle"), lanes.table.names("product")
    for i in np.flatnonzero(has_cost).tolist():
        yield starts[i], ends[i], *(labels.names[i] if labels else "" for labels in others)


def _repeated(lanes: FoundLanes, sketch: Sketch) -> str:
    """Name the first lane that already has a cost, or that `lanes` prices twice."""
    if not sketch.lanes:
        return ""
    new: dict[tuple[str, ...], tuple[str, ...]] = {}
    for lane in _priced(lanes):
        is_second = new.setdefault(tuple(map(key_of, lane)), lane) is not lane
        if is_second and isinstance(lanes, ListedLanes):
            return f"the lane from '{lane[0]}' to '{lane[1]}'"
    for earlier in sketch.lanes:
        for lane in _priced(earlier):
            found = new.get(tuple(map(key_of, lane)))
            if found:
                return f"the lane from '{found[0]}' to '{found[1]}'"
    return ""


def adopt_places(book: Book, sheets: Sequence[str], sketch: Sketch, findings: Findings) -> None:
    """Add the tables of other sheets that list places of our lanes, or give them more columns."""
    for grid in unread_sheets(book, sheets, findings):
        for role in (Role.CENTER, Role.SUPPLIER, Role.CONSUMER):
            own = Findings()
            places = _fitting_places(book, grid, role, sketch, own)
            if places:
                sketch.places.append(places)
                findings.extend(own)
                say_adopted(grid, f"a table of {role.noun}s", findings)
                break


def _fitting_places(
    book: Book, grid: Grid, role: Role, sketch: Sketch, findings: Findings
) -> ListedPlaces | None:
    """Return a sheet as places of this role, if it adds to the sketch and contradicts nothing."""
    listed = [each for each in layout.listed_places(sketch) if each.role == role]
    table = read_table(grid, _schema_for(grid, role, listed), findings)
    places = table and ListedPlaces.of(role, table)
    if not (places and places.figures and _may_be_places(places, listed, sketch)):
        return None
    adds_columns = bool(listed) and _keys_of(places) <= sketch.keys_of(role)
    fits = (
        _has_new_columns(places, listed)
        if adds_columns
        else _has_new_places(places, listed, sketch)
    )
    # The only table of centers is too much to leave out for a fault.
    if not fits or (listed and not _reads_soundly(book, places, findings)):
        return None
    return replace(places, lists_all=not adds_columns and any(each.lists_all for each in listed))


def _schema_for(grid: Grid, role: Role, listed: Sequence[ListedPlaces]) -> Schema:
    """A further table about places that are listed needs no Supply or Demand."""
    table = PLACE_TABLES[role]
    is_whole = not listed or has_required_headers(grid, table)
    return table if is_whole else layout.without_quantity(table)


def _keys_of(places: ListedPlaces) -> set[str]:
    return {key for key in places.names.keys if not is_total(key)}


def _may_be_places(places: ListedPlaces, listed: Sequence[ListedPlaces], sketch: Sketch) -> bool:
    columns = places.figures.keys()
    rows = sum(not is_total(name) for name in places.names.names)
    may_repeat = places.table.names("product") or places.has_periods
    if not rows or (len(_keys_of(places)) < rows and not may_repeat):
        return False
    # A matrix may have places called X and Y along its header.
    is_matrix = columns <= {"x", "y"} and columns & sketch.keys
    # A list of throughputs alone is more likely a result than an order.
    return not (is_matrix or (listed and places.has_periods) or columns == {"throughput"})


def _has_new_columns(places: ListedPlaces, listed: Sequence[ListedPlaces]) -> bool:
    taken = {"supply", "demand"}.union(*(each.figures for each in listed))
    return taken.isdisjoint(places.figures) and not places.table.names("product")


def _has_new_places(places: ListedPlaces, listed: Sequence[ListedPlaces], sketch: Sketch) -> bool:
    role, grid = places.role, places.table.grid
    required = {spec.key for spec in PLACE_TABLES[role].columns if spec.required} - {"name"}
    has_products = {bool(each.table.names("product")) for each in (places, *listed)}
    if len(has_products) > 1 or not required <= places.figures.keys():
        return False
    if not sketch.lanes:
        return not listed and places.is_located and _is_said_to_be(grid, role)
    ships, receives = sketch.ends
    by_lanes = {
        Role.SUPPLIER: ships - receives,
        Role.CENTER: ships & receives,
        Role.CONSUMER: receives - ships,
    }[role]
    if role == Role.CENTER and _is_said_to_be(grid, role):
        # A matrix may yet be turned round, so its sides tell nothing.
        by_lanes = by_lanes.union(*(m.side.keys | m.top.keys for m in sketch.matrices))
    known = sketch.keys_of(*Role)
    is_ours = any(names.keys & (by_lanes - known) for names in (places.names, *places.aliases))
    return is_ours and not _keys_of(places) & known


def say_adopted(grid: Grid, what: str, findings: Findings) -> None:
    message = f"This sheet was read as {what}. To leave it out, start its name with 'Note'."
    findings.warnings.append(Fault(message, grid.name))
