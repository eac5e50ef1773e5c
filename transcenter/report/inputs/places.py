"""A network's places, vehicles and sizes as rows of their tables."""

import itertools
import math
from collections.abc import Callable, Iterator, Sequence, Set
from functools import partial

import numpy as np

from transcenter.model import schema
from transcenter.model.columns import DECIDE, OPEN, Schema
from transcenter.model.modelling_tables import GROUP
from transcenter.model.network import Network
from transcenter.model.places import NamedRows, Places
from transcenter.model.timing import STOCK_COLUMNS
from transcenter.model.units import key_in_unit
from transcenter.reading.assembly.draft import Role
from transcenter.reading.assembly.roster import Roster, qualified
from transcenter.reading.assembly.totals import is_total
from transcenter.report.inputs.modelling import (
    groups_by_member,
)
from transcenter.report.inputs.rows import Row, blanked, table_pages
from transcenter.report.pages import Page, Value
from transcenter.report.tables.table import finite

_MOST_QUALIFIERS = 5
_IDENTIFYING = ("name", "product", "period", "latitude", "longitude", "x", "y")


def place_pages(network: Network, *, is_compact: bool) -> Iterator[Page]:
    """Yield the tables Suppliers, Centers and Consumers.

    Unless `is_compact`, a place has a row for each product, even for one that it does not deal in.
    """
    tables: dict[Schema, Callable[[Network], list[Row]]] = {
        schema.SUPPLIERS: _supplier_rows,
        schema.CENTERS: partial(_center_rows, _own_columns(network)),
        schema.CONSUMERS: _consumer_rows,
    }
    for table, rows_of in tables.items():
        rows = _over_periods(network, rows_of)
        yield from _place_pages(network, table, _without_zeros(rows) if is_compact else rows)


def vehicle_rows(network: Network) -> list[Row]:
    return _rows([("", network.vehicles)])


def size_rows(network: Network, labels: Sequence[str]) -> list[Row]:
    pairs = zip(_rows([("", network.sizes)]), network.sizes.places, strict=True)
    return [{**row, "size": row["name"], "place": labels[place]} for row, place in pairs]


def _without_zeros(rows: list[Row]) -> list[Row]:
    """Leave out the rows that only give a 0, but for one for each place and for each product."""
    places = {row["name"] for row in rows if not _is_zero(row)}
    products = set()
    kept = []
    for row in rows:
        if not (_is_zero(row) and row["name"] in places and row["product"] in products):
            kept.append(row)
            places.add(row["name"])
            products.add(row["product"])
    return kept


def _is_zero(row: Row) -> bool:
    figures = {key: value for key, value in row.items() if key not in _IDENTIFYING}
    return figures in ({"supply": 0}, {"demand": 0})


def _place_pages(network: Network, table: Schema, rows: list[Row]) -> Iterator[Page]:
    groups = groups_by_member(network, table.noun)
    if groups:
        typed = {_typed_name(name, table.noun): own for name, own in groups.items()}
        rows = [{**row, GROUP.key: typed.get(str(row["name"]))} for row in rows]
    unit = network.units.of_capacity.get(table.noun)
    if unit:
        renamed = {"capacity_cost": key_in_unit("capacity_cost", unit)}
        rows = [{renamed.get(key, key): value for key, value in row.items()} for row in rows]
    # With no such column beside it, an Opening cost would be read as the Fixed cost.
    rows = [{"fixed_cost": 0.0, **row} if "opening_cost" in row else row for row in rows]
    return table_pages(table, rows)


def _over_periods(network: Network, rows_of: Callable[[Network], list[Row]]) -> list[Row]:
    """A row that is the same in every period is given once."""
    rows: list[Row] = []
    for versions in zip(*map(rows_of, network.periods), strict=True):
        if all(version == versions[0] for version in versions):
            rows.append(versions[0])
        else:
            pairs = zip(versions, network.periods, strict=True)
            rows += [{**version, "period": period.period} for version, period in pairs]
    return rows


def _supplier_rows(period: Network) -> list[Row]:
    return _rows([(block.product, block.suppliers) for block in period.blocks])


def _consumer_rows(period: Network) -> list[Row]:
    return _rows([(block.product, block.consumers) for block in period.blocks])


def _own_columns(network: Network) -> set[str]:
    """Return the columns of Centers that need a row for each product."""
    keys = {
        key for period in network.periods for key in STOCK_COLUMNS if key in period.centers.extra
    }
    for period, key in itertools.product(network.periods, ("handling_cost", "emissions")):
        first, *others = (block.centers.column(key) for block in period.blocks)
        if any((other != first).any() for other in others):
            keys.add(key)
    return {key for key in keys if network.products and schema.CENTERS[key].by_product}


def _center_rows(own: Set[str], period: Network) -> list[Row]:
    """What differs by product is on further rows, one for each."""
    if not own:
        return _rows([("", period.centers)])
    # Beside another product's cost, a blank would be read as the same cost.
    zeros = {key: 0.0 for key in own if schema.CENTERS[key].default == 0}
    rows: list[Row] = []
    for row in _rows([("", period.centers), *((b.product, b.centers) for b in period.blocks)]):
        if row["product"]:
            kept = {key: value for key, value in row.items() if key in ("name", "product", *own)}
            rows.append({**zeros, **kept})
        else:
            rows.append({key: value for key, value in row.items() if key not in own})
    return rows


def _typed_name(name: str, noun: str) -> str:
    """Return a place's name as its table must give it, so that Total does not pass for a sum."""
    return qualified(name, Role[noun.upper()]) if is_total(name) else name


def _rows(by_product: Sequence[tuple[str, NamedRows]]) -> list[Row]:
    tables = []
    for product, named in by_product:
        names = named.names
        if isinstance(named, Places):
            names = [_typed_name(name, named.noun) for name in names]
        columns: dict[str, Sequence[Value]] = {"name": names, "product": [product] * len(names)}
        for key in (*named.schema.defaults, *named.unit_keys):
            spec, values = named.schema[key], named.column(key)
            if spec.holds == "open":
                columns[key] = [{DECIDE: None, OPEN: "yes"}.get(v, "no") for v in values.tolist()]
            elif spec.required:
                columns[key] = [None if math.isnan(value) else value for value in values.tolist()]
            elif not np.isnan(values := blanked(spec, values)).all():
                columns[key] = [*map(finite, values.tolist())]
        if isinstance(named, Places) and named.coordinates is not None:
            for key, values in zip(("latitude", "longitude"), named.coordinates.T, strict=True):
                columns[key] = [*map(finite, values.tolist())]
        rows = (zip(columns, row, strict=True) for row in zip(*columns.values(), strict=True))
        tables.append([{key: value for key, value in row if value is not None} for row in rows])
    return [row for rows in zip(*tables, strict=True) for row in rows]


def place_labels(roster: Roster) -> list[str]:
    """Each place's name, with its role added where the name alone could mislead."""
    labels = []
    for place, name in enumerate(roster.names):
        # Another place may itself be called "Leeds (center)".
        for _ in range(_MOST_QUALIFIERS):
            if list(roster.meanings(name).values()) == [place] and not is_total(name):
                break
            name = qualified(name, Role(roster.roles[place]))
        labels.append(name)
    return labels
