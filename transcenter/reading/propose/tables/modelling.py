"""The tables Products, Recipes and Rules as rows of a Mapping.

A user's own sheet may have one of these names. Unless it has the table's headers it is left alone,
and so is a column of Products that no header and no rule names.
"""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from transcenter._util.words import words_of
from transcenter.errors import Fault, InputError
from transcenter.model.columns import ColumnSpec, Schema
from transcenter.model.history import HISTORY
from transcenter.model.modelling_tables import PRODUCTS, RECIPES, RULES
from transcenter.model.schema import CONSUMERS, SCENARIOS, SUPPLIERS
from transcenter.reading import grid as kind
from transcenter.reading.assembly.totals import is_total
from transcenter.reading.grid import Book, Grid
from transcenter.reading.load.ledger import Ledger
from transcenter.reading.load.loader import read_entries
from transcenter.reading.load.measuring import unit_of_column
from transcenter.reading.load.product_units import ProductUnits, UnitHeader
from transcenter.reading.load.targets import column_of, is_for, table_of
from transcenter.reading.mapping.rows import MappingRow
from transcenter.reading.measure import Measure, measure_of
from transcenter.reading.propose.extent import rows_below
from transcenter.reading.propose.findings import Findings
from transcenter.reading.propose.sketch import reference_to
from transcenter.reading.propose.tables.column_choice import find_columns
from transcenter.reading.propose.tables.finding import header_row, matched, read_table
from transcenter.reading.propose.tables.layout import grids_called, optional_table
from transcenter.reading.propose.tables.rates import rate_rows
from transcenter.reading.propose.tables.table import SheetTable
from transcenter.reading.propose.tables.table_rows import TableRows
from transcenter.reading.propose.totals import adds_up
from transcenter.reading.request import Source
from transcenter.reading.vocabulary.headers import BINDING_WORDS, REMARK, header_of

# Besides its first column, each table must have one column of each of these sets.
_NEEDED = {
    RECIPES: ({"product"}, {"takes", "gives"}),
    RULES: (
        {"minimum", "maximum", "min_if_used"},
        {"measure", "origin", "destination", "product", "period", "vehicle", "each", "share_among"},
    ),
}
WANTED_COLUMNS = {
    RECIPES: "Recipe, Product, Takes and Gives",
    RULES: "Rule, From, To, and Min or Max",
}
# Words of a header in Products that speak of something else than what one product is.
_NO_UNIT_WORDS = BINDING_WORDS - {"product"}
_UNIT_OF_CHANGE = re.compile(r"\((?:per )?(.+)\)$| per (.+)$")
_UNUSED_UNIT = (
    "The column '{}' of Products is not used. To measure a cost or a limit by it, name it in that "
    "header, as in 'Cost per kg' or 'Max (Volume)'."
)
_NUMBERS = (kind.NUMBER, kind.PERCENT, kind.UNCLEAR)


def modelling_grids(book: Book, table: Schema) -> list[Grid]:
    """Return the sheets that are named for Recipes or for Rules, and have that table's headers."""
    needed = ({table.columns[0].key}, *_NEEDED[table])
    return [
        grid
        for grid in grids_called(book, table)
        if all(keys & _headed_keys(grid, table) for keys in needed)
    ]


def _headed_keys(grid: Grid, table: Schema) -> set[str]:
    row = header_row(grid, table)
    texts = [] if row is None else grid.labels_across(row, range(min(grid.width, 200))).names
    columns = (header_of(text, table).column for text in texts)
    return {column.key for column in columns if column}


def possible_units(book: Book) -> ProductUnits:
    """Return the units that Products may hold, before it is known what Demand is counted in."""
    table = _products_table(book)
    return ProductUnits.of(_unit_columns(table, ()) if table else (), Measure())


def modelling_rows(
    book: Book, others: Sequence[MappingRow], findings: Findings, *, places_only: bool
) -> list[MappingRow]:
    """Return the rows for these tables and for Rates. `others` are all the remaining rows."""
    tables = (
        [] if places_only else [*_tables(book, RECIPES, findings), *_tables(book, RULES, findings)]
    )
    rows = [row for table in tables for row in _rows(table, findings)]
    rows += [] if places_only else rate_rows(book, findings)
    measures = {
        word
        for table in tables
        if "measure" in table.columns
        for word in table.texts(table.columns["measure"]).names
    }
    measures |= _units_in_scenarios(book)
    return [*_product_rows(book, [*others, *rows], sorted(measures - {""}), findings), *rows]


def _units_in_scenarios(book: Book) -> set[str]:
    """Return the words that end a change such as capacity (kg) or cost per kg."""
    table = optional_table(book, SCENARIOS, Findings())
    whats = set(table.texts(table.columns["what"]).names) if table else set()
    endings = filter(None, map(_UNIT_OF_CHANGE.search, whats))
    return {ending[1] or ending[2] for ending in endings}


def _tables(book: Book, schema: Schema, findings: Findings) -> list[SheetTable]:
    ours = modelling_grids(book, schema)
    names = {grid.name for grid in ours}
    for grid in grids_called(book, schema):
        is_nearly_one = len(_headed_keys(grid, schema)) > 1
        is_unread = grid.name not in names | findings.sheets_read
        if is_unread and is_nearly_one and np.isin(grid.kinds, _NUMBERS).any():
            message = (
                f"This sheet was not read: {schema.label} has the columns {WANTED_COLUMNS[schema]}."
            )
            findings.warnings.append(Fault(message, grid.name))
    tables = (read_table(grid, schema, findings) for grid in ours)
    return [_without_total(table, findings) for table in tables if table]


def _without_total(table: SheetTable, findings: Findings) -> SheetTable:
    """Leave out a last row that adds up the others. As a rule it would limit all lanes together."""
    *above, last = table.rows
    first, *others = (
        table.columns[key] for key, spec in table.specs.items() if spec.holds == "text"
    )
    if not (above and is_total(table.grid.text(last, first))):
        return table
    figures = np.flatnonzero(np.isfinite(table.grid.numbers[last])).tolist()
    if table.grid.filled[last, others].any() or not adds_up(
        table.grid.numbers, last, above, figures
    ):
        return table
    message = f"This row adds up the others, and was not read as a {table.schema.noun}."
    findings.warnings.append(table.grid.fault(message, last, first))
    return replace(table, rows=above)


def _rows(table: SheetTable, findings: Findings) -> list[MappingRow]:
    """Return a row that lists the table's rows, and one for each column that is no key."""
    writer, first = TableRows(table, findings), table.schema.columns[0]
    in_use = ~writer.switched_off(f"the {table.schema.noun} is left out")
    if not in_use.any():
        return []
    rows = [writer.listing(first.key, in_use, f"This table lists the {table.schema.noun}s.")]
    for spec in table.schema.columns:
        is_key = spec is first or spec.key in rows[0].keys
        if spec.holds == "text" and not is_key and _has_text(table, spec.key, in_use):
            header = table.header_cell(table.columns[spec.key])
            reason = f"The header is '{header.message}'."
            rows.append(writer.row(spec.label, table.columns[spec.key], in_use, reason, header))
    for spec in writer.readable_columns():
        if table.window(table.columns[spec.key]).filled.ravel()[in_use].any():
            rows += writer.figures(spec, in_use, keeps_blanks=False)
    return [_with_blanks_kept(row, first.key) for row in rows]


def _with_blanks_kept(row: MappingRow, name_key: str) -> MappingRow:
    """An empty From matches all, also in a rule that is added after the Mapping was saved."""
    keys = {
        key: text if key == name_key or text.endswith(" or blank") else f"{text} or blank"
        for key, text in row.keys.items()
    }
    return replace(row, keys=keys)


def _has_text(table: SheetTable, key: str, in_use: np.ndarray) -> bool:
    names = table.names(key)
    return names is not None and any(np.array(names.names, dtype=object)[in_use])


def _products_table(book: Book) -> SheetTable | None:
    """Return the first sheet that is named for Products and has a header over their names."""
    for grid in grids_called(book, PRODUCTS):
        header = header_row(grid, PRODUCTS)
        if header is None or "name" not in _headed_keys(grid, PRODUCTS):
            continue
        table = find_columns(grid, PRODUCTS, header, Findings())
        headed = np.flatnonzero(grid.filled[header]).tolist()
        rows = rows_below(grid, header, headed)[len(table.unit_rows) :]
        if rows and "name" in table.columns:
            return replace(table, rows=rows)
    return None


def _unit_columns(table: SheetTable, measures: Sequence[str]) -> dict[str, int]:
    """Return, by its header, each column that may be a unit.

    A column such as Safety stock (kg) is none, unless it is among the `measures` of the rules.
    """
    columns: dict[str, int] = {}
    for column in np.flatnonzero(table.grid.kinds[table.header] == kind.TEXT).tolist():
        text = table.heading(column).text
        words = words_of(text)
        has_numbers = np.isin(table.window(column).kinds, _NUMBERS).any()
        if column in table.columns.values() or REMARK.search(words) or not has_numbers:
            continue
        is_plain = _NO_UNIT_WORDS.isdisjoint(words.split()) and not measure_of(text).currency
        if is_plain or words in map(words_of, measures):
            columns.setdefault(text, column)
    return columns


def _product_rows(
    book: Book, others: Sequence[MappingRow], measures: Sequence[str], findings: Findings
) -> list[MappingRow]:
    table = _products_table(book)
    if table is None or table.grid.name in findings.sheets_read:
        return []
    columns = _unit_columns(table, measures)
    table = _named_as_elsewhere(table, book, others)
    names = table.window(table.columns["name"])
    is_named = np.array(names.texts, dtype=object) != ""
    table = table.only(np.flatnonzero(is_named & (names.kinds.ravel() != kind.ERROR)).tolist())
    has_products = any("product" in row.keys or row.column == "Product" for row in others)
    if not table.rows or (len(table.rows) > 1 and not has_products):
        return []
    units, used = _units_in_use(list(columns), others, measures)
    may_size_freight = _may_size_freight(table, columns, others)
    writer = TableRows(table, findings)
    rows = writer.groups()
    for header in units.headers:
        window, cell = table.window(columns[header.text]), table.header_cell(columns[header.text])
        if header in used:
            value = reference_to(window, keeps_blanks=bool(np.isnan(window.numbers).any()))
            reason = "A cost, a limit, a rule or a scenario is measured in it."
            rows.append(writer.row(header.text, value, writer.everywhere, reason, cell))
        elif header.text in may_size_freight:
            used.append(header)
            reason = "Freight paid may go by it."
            rows.append(writer.row(header.text, window.columns[0], writer.everywhere, reason, cell))
        else:
            findings.warnings.append(replace(cell, message=_UNUSED_UNIT.format(header.text)))
            findings.mentioned.append(window.area)
    if rows:
        read = [*table.columns.values(), *(columns[header.text] for header in used)]
        area = table.grid.area([table.header, table.rows[-1]], read)
        detail = ", ".join(["Name", *(row.column for row in rows)])
        findings.sources.append(Source(PRODUCTS.label, area, detail))
        _warn_of_other_numbers(table, [*read, *columns.values()], findings)
    return rows


def _may_size_freight(
    table: SheetTable, columns: dict[str, int], others: Sequence[MappingRow]
) -> list[str]:
    """Return the headers of the units that rates fitted to Freight paid may be in."""
    label = HISTORY["freight_paid"].label
    if not any(is_for(row, HISTORY.label) and row.column.startswith(label) for row in others):
        return []
    return [text for text, column in columns.items() if (table.window(column).numbers > 0).all()]


def _warn_of_other_numbers(table: SheetTable, known: Sequence[int], findings: Findings) -> None:
    """Name each column of numbers that is no unit, such as a price."""
    for column in np.flatnonzero(table.grid.filled[table.header]).tolist():
        window, header = table.window(column), table.header_cell(column)
        is_other = column not in known and not REMARK.search(words_of(header.message))
        if is_other and np.isin(window.kinds, _NUMBERS).any():
            message = f"The column '{header.message}' is not used."
            findings.warnings.append(replace(header, message=message))
            findings.mentioned.append(window.area)


def _named_as_elsewhere(table: SheetTable, book: Book, others: Sequence[MappingRow]) -> SheetTable:
    """Of a Name and an SKU, take the column that has the products of the other tables."""
    if not table.alternatives.get("name"):
        return table
    tables = (CONSUMERS.label, SUPPLIERS.label)
    named = [row for own in tables for row in others if "product" in row.keys and is_for(row, own)]
    entries, _ = read_entries(book, named[:1], Ledger())
    known = {key for each in entries if "product" in each.keys for key in each.keys["product"].keys}
    return matched(table, "name", known)


def _units_in_use(
    headers: Sequence[str], rows: Sequence[MappingRow], measures: Sequence[str]
) -> tuple[ProductUnits, list[UnitHeader]]:
    """Return the units, and those of them that the other rows or the rules name."""
    figures = []
    quantities: dict[ColumnSpec, Measure] = {}
    for row in rows if headers else ():
        try:
            table = table_of(row)
            column, measure = column_of(row, table)
        except InputError:
            continue
        figures.append((unit_of_column(table, column), measure))
        quantities.setdefault(column, measure)
    demand = quantities.get(CONSUMERS["demand"]) or quantities.get(HISTORY["quantity"])
    units = ProductUnits.of(headers, demand or Measure())
    used = [named.header for figure in figures for named in units.named(*figure)]
    used += [header for word in measures for header in units.called(word)]
    if used:
        used += [named.header for named in units.counted]
    return units, list(dict.fromkeys(used))
