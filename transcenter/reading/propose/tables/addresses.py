"""The columns of a table of places that hold its address, and the names that they make."""

from dataclasses import replace

import numpy as np

from transcenter._util.words import words_of
from transcenter.model.columns import ColumnSpec
from transcenter.model.towns import CITY, COUNTRY, POSTCODE, STATE, TOWN_COLUMNS
from transcenter.reading import grid as kind
from transcenter.reading.load.keys import key_codes
from transcenter.reading.propose.tables.table import SheetTable
from transcenter.reading.vocabulary.towns import REGION_WORDS, address_part
from transcenter.towns.addresses import PostalAddress
from transcenter.towns.gazetteer import regions_called
from transcenter.towns.search import area_of


def with_address(table: SheetTable) -> SheetTable:
    """Return the table with its columns City, State, Country and Postcode, if it names towns.

    The column of names may be one of them. Where every row has coordinates, none is read.
    """
    taken = {i for key, i in table.columns.items() if key != "name"}
    # A State may be on or off, but ON is Ontario too.
    taken |= {i for i in table.switches if not all(map(regions_called, table.texts(i).keys - {""}))}
    headers = {i: text for i, text in _headers(table).items() if i not in taken}
    found: dict[ColumnSpec, int] = {}
    # City comes before Customer city, and that before the Origin city of a consumer's goods.
    for i in sorted(headers, key=lambda i: len(words_of(headers[i]).split())):
        part = address_part(headers[i])
        if part and table.texts(i).keys - {""}:
            found.setdefault(part, i)
    latitudes = table.figures.get("latitude")
    is_located = latitudes is not None and not np.isnan(latitudes).any()
    if is_located or not found.keys() & {CITY, POSTCODE}:
        return table
    region = region_column(table, found[COUNTRY]) if COUNTRY in found else None
    if region is not None and region not in taken:
        found.setdefault(STATE, region)
    return replace(table, address={part: found[part] for part in TOWN_COLUMNS if part in found})


def _headers(table: SheetTable) -> dict[int, str]:
    headed = np.flatnonzero(table.grid.kinds[table.header] == kind.TEXT).tolist()
    return {i: table.grid.text(table.header, i) for i in headed}


def region_column(table: SheetTable, countries: int) -> int | None:
    """Return a column such as Region that can serve as the State beside these countries."""
    regions = (i for i, text in _headers(table).items() if words_of(text) in REGION_WORDS)
    return next((i for i in regions if _holds_states(table, i, countries)), None)


def _holds_states(table: SheetTable, column: int, countries: int) -> bool:
    """Return whether most texts of a column such as Region are parts of their rows' countries."""
    pairs = set(zip(table.texts(column).names, table.texts(countries).names, strict=True))
    areas = [
        area_of(PostalAddress("", state, country)) for state, country in pairs if state and country
    ]
    return 2 * sum(any(area.regions.values()) for area in areas) > len(areas)


def with_towns_named_apart(table: SheetTable) -> SheetTable:
    """Where a part of the address serves as the names, add the parts that tell namesakes apart.

    So two Springfields become "Springfield, IL" and "Springfield, MO". Without namesakes the
    names stay as they are, since other tables may use them.
    """
    own = table.columns["name"]
    if own not in table.address.values():
        return table
    parts = [own]
    for part, column in table.address.items():
        # One town has many postcodes, so they only part rows that could not be one place.
        if part is POSTCODE and not _has_repeats(table, parts):
            continue
        if column != own and _tells_apart(table, parts, column):
            parts.append(column)
    in_order = [column for column in table.address.values() if column in parts]
    return replace(table, name_parts=in_order) if len(parts) > 1 else table


def _tells_apart(table: SheetTable, parts: list[int], column: int) -> bool:
    """Return whether some rows that agree in `parts` differ in this column. A blank agrees."""
    filled = table.only([i for i, text in enumerate(table.texts(column).names) if text])
    return _distinct_rows(filled, [*parts, column]) > _distinct_rows(filled, parts)


def _has_repeats(table: SheetTable, parts: list[int]) -> bool:
    keys = [table.columns[key] for key in ("product", "period") if key in table.columns]
    return _distinct_rows(table, [*parts, *keys]) < len(table.rows)


def _distinct_rows(table: SheetTable, columns: list[int]) -> int:
    keys = {str(i): table.texts(i) for i in columns}
    (codes,) = key_codes([(keys, len(table.rows))], keys)
    return len(np.unique(codes))
