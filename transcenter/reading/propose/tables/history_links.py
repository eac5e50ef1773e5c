"""How a sheet of order lines or shipments fits in with the other tables."""

from collections.abc import Set
from dataclasses import replace

from transcenter.reading.assembly.draft import Role
from transcenter.reading.grid import Book
from transcenter.reading.propose.findings import Findings
from transcenter.reading.propose.sketch import FoundPlaces, Sketch
from transcenter.reading.propose.tables.finding import matched
from transcenter.reading.propose.tables.history import FoundHistory
from transcenter.reading.propose.tables.history_columns import find_consumers
from transcenter.reading.propose.tables.layout import history_grid
from transcenter.reading.propose.tables.places import ListedPlaces, named_by
from transcenter.reading.vocabulary.sheets import model_sheets


def add_shipments(book: Book, sketch: Sketch, findings: Findings) -> None:
    """Add a History that stands beside the table that gives the demand."""
    grid = history_grid(book)
    has_lines = any(isinstance(places, FoundHistory) for places in sketch.places)
    if grid is None or grid.name in findings.sheets_read or has_lines:
        return
    own = Findings(units=findings.units)
    found = find_consumers(grid, own, may_weigh=False)
    if isinstance(found, FoundHistory):
        sketch.shipments.append(found.settled(sketch, is_alone=False))
        findings.extend(own)


def settle_history(book: Book, sketch: Sketch) -> None:
    """Choose the columns of names in History and in the tables of places, so that they meet."""
    is_alone = len(model_sheets(book)) == 1
    sketch.places = [
        places.settled(sketch, is_alone=is_alone) if isinstance(places, FoundHistory) else places
        for places in sketch.places
    ]
    for found in (*sketch.places, *sketch.shipments):
        if isinstance(found, FoundHistory):
            ends = {
                role: found.keys_under("destination" if role == Role.CONSUMER else "origin")
                for role in Role
            }
            sketch.places = [_known_as(places, ends[places.role]) for places in sketch.places]


def _known_as(places: FoundPlaces, keys: Set[str]) -> FoundPlaces:
    """Return a table of places that answers to these names, if it has them in a column of codes."""
    if not isinstance(places, ListedPlaces) or isinstance(places, FoundHistory):
        return places
    column = matched(places.table, "name", keys).columns["name"]
    if column == places.table.columns["name"]:
        return places
    if places.role == Role.CONSUMER and "demand" not in places.figures:
        return replace(places, table=named_by(places.table, column))
    return replace(places, other_name=column)
