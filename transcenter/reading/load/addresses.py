"""The address of each place, gathered from its cells under City, State, Country and Postcode."""

from collections.abc import Sequence, Set
from dataclasses import dataclass

from transcenter.errors import Fault
from transcenter.model.columns import ColumnSpec, Schema
from transcenter.model.names import key_of
from transcenter.model.towns import CITY, POSTCODE, TOWN_COLUMNS
from transcenter.reading.assembly.draft import Labels
from transcenter.reading.assembly.fault_log import FaultLog
from transcenter.reading.load.entries import Entries
from transcenter.towns.addresses import PostalAddress
from transcenter.towns.gazetteer import country_called, regions_called
from transcenter.towns.spelling import spellings


@dataclass(frozen=True)
class _Cell:
    """One text of an address, with the name of its place."""

    name: str
    labels: Labels
    position: int

    @property
    def text(self) -> str:
        return self.labels.names[self.position]

    def fault(self, message: str) -> Fault:
        return self.labels.locate(message, self.position)


@dataclass(frozen=True)
class AddressedPlace:
    table: Schema
    name: str
    address: PostalAddress
    # The cell of its City, or else of its Postcode.
    cell: _Cell

    def fault(self, message: str) -> Fault:
        return self.cell.fault(message)


def addressed_places(
    entries: Sequence[Entries], wanted: Set[str], log: FaultLog
) -> list[AddressedPlace]:
    """Return those of the `wanted` places that have an address in these entries of one table."""
    cells: dict[str, dict[ColumnSpec, dict[str, _Cell]]] = {}
    for each in entries:
        labels = each.keys[each.column.key]
        if "name" in each.keys:
            owners = list(enumerate(each.keys["name"].names))
        elif len(labels.names) == 1:
            # One Country may serve a whole table. It makes no address by itself.
            continue
        else:
            log.faults.append(each.row.fault("This row needs a Name.", "Name"))
            continue
        for i, name in owners:
            if labels.names[i].strip("-") and key_of(name) in wanted:
                texts = cells.setdefault(key_of(name), {}).setdefault(each.column, {})
                texts.setdefault(labels.names[i], _Cell(name, labels, i))
    shared = {
        each.column.key: each.keys[each.column.key].names[0]
        for each in entries
        if "name" not in each.keys
    }
    return [_place(entries[0].table, own, shared, log) for own in cells.values()]


def _place(
    table: Schema,
    cells: dict[ColumnSpec, dict[str, _Cell]],
    shared: dict[str, str],
    log: FaultLog,
) -> AddressedPlace:
    """The rows of one place must agree, but a town may have several postcodes."""
    parts = dict(shared)
    firsts = {}
    for column in (each for each in TOWN_COLUMNS if each in cells):
        first, *others = cells[column].values()
        firsts[column] = first
        differing = [cell for cell in others if not _agree(column, first.text, cell.text)]
        if not differing:
            parts[column.key] = first.text
        elif not (column is POSTCODE and CITY in cells):
            message = (
                f"{column.label} differs between the rows of '{first.name}': "
                f"{first.fault('').cell} has '{first.text}'. Give each place a name of its own."
            )
            log.faults.append(differing[0].fault(message))
            parts[column.key] = first.text
    cell = firsts.get(CITY) or firsts.get(POSTCODE) or next(iter(firsts.values()))
    return AddressedPlace(table, cell.name, PostalAddress(**parts), cell)


def _agree(column: ColumnSpec, one: str, other: str) -> bool:
    """Return whether two texts are spellings or codes of the same thing."""
    if spellings(one) & spellings(other):
        return True
    if column.key == "state":
        return bool(set(regions_called(one)) & set(regions_called(other)))
    if column.key == "country":
        return country_called(one) is not None and country_called(one) == country_called(other)
    zip_codes = {PostalAddress(postcode=text).zip_code for text in (one, other)}
    return column is POSTCODE and len(zip_codes) == 1 and "" not in zip_codes
