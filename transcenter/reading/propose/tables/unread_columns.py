"""The columns of a table that were not read, judged by their headers and what they hold."""

import re
from dataclasses import replace
from itertools import pairwise

import numpy as np

from transcenter._util.spelling import nearest
from transcenter._util.words import listing, words_of
from transcenter.model.columns import ColumnSpec, Schema
from transcenter.model.history import HISTORY
from transcenter.model.modelling_tables import RECIPES, RULES
from transcenter.model.schema import (
    CENTERS,
    CURRENT_PLAN,
    LANES,
    PERIODS,
    SETTINGS,
    SIZES,
    SUPPLIERS,
)
from transcenter.reading import grid as kind
from transcenter.reading.assembly.totals import is_total
from transcenter.reading.load.period_names import moment_of
from transcenter.reading.measure import LOADS, Measure, measure_of
from transcenter.reading.propose.findings import USE_MAPPING, Findings
from transcenter.reading.propose.sketch import Names
from transcenter.reading.propose.tables.table import SheetTable
from transcenter.reading.text import NULL, switch_of
from transcenter.reading.vocabulary.headers import BINDING_WORDS, KEY, REMARK, UNIT, is_money
from transcenter.reading.vocabulary.other_columns import (
    CURRENCY,
    DESCRIPTION,
    EXPIRY,
    HEMISPHERE,
    SALES,
)
from transcenter.reading.vocabulary.periods import SEQUENCE, YEAR
from transcenter.reading.vocabulary.switches import OFF

_REMARK_ON_RULE = re.compile(r"\b(why|reason|source|owner|author|explanation|text|purpose)\b")


def account_for_columns(table: SheetTable, findings: Findings, *, has_orders: bool = False) -> None:
    """Refuse a column that seems to matter, warn of one that may, and pass over descriptions."""
    grid, rows = table.grid, list(table.rows)
    read = {*table.read_columns, *table.switches}
    for column in np.flatnonzero(grid.filled[rows].any(axis=0)).tolist():
        own = Findings()
        if column not in read:
            _judge_unread(table, column, min(read, default=0), own, has_orders)
        cells = grid.area([table.header, rows[-1]], [column])
        (own.mentioned if own.faults or own.warnings else own.harmless).append(cells)
        findings.extend(own)


def _judge_unread(
    table: SheetTable, column: int, first_read: int, findings: Findings, has_orders: bool
) -> None:
    """Judge one column. `findings` must be empty, and holds only what is said about it."""
    text = table.grid.text(table.header, column)
    if not text:
        _judge_unheaded(table, column, first_read, findings)
        return
    words = words_of(text)
    if table.schema is PERIODS and SEQUENCE.fullmatch(words):
        _refuse_other_order(table, column, findings)
    elif "period" in table.columns and YEAR.fullmatch(words):
        _refuse_separate_year(table, column, findings)
    if REMARK.search(words) or (table.period_columns and is_total(text)):
        return
    if not any(column in columns for columns in table.alternatives.values()):
        _judge(table, column, findings, has_orders)
    if not (findings.faults or findings.warnings):
        _warn_of_switch(table, column, findings)


def _judge_unheaded(table: SheetTable, column: int, first_read: int, findings: Findings) -> None:
    window = table.window(column)
    for i in np.flatnonzero(window.kinds == kind.NUMBER)[:1].tolist():
        if table.grid.is_csv and column - 1 in table.columns.values():
            message = "This row has more values than the header. Is a comma in a number?"
            findings.faults.append(window.locate(message, i))
        elif column > first_read:
            findings.warnings.append(
                window.locate("This column has no header and was not read.", i)
            )


def _refuse_other_order(table: SheetTable, column: int, findings: Findings) -> None:
    """Refuse an Order or a Start date on Periods that differs from the order of the rows."""
    cells = table.texts(column)
    moments = [moment_of(text) for text in cells.names]
    # Which way round 01/02/2027 is meant is not known here.
    is_unclear = moments != [moment_of(text, day_first=False) for text in cells.names]
    late = [i for i, (a, b) in enumerate(pairwise(moments), 1) if a and b and b < a]
    if late and not is_unclear:
        message = "Periods are planned from the top row down. Sort the rows by this column."
        findings.faults.append(cells.locate(message, late[0]))


def _refuse_separate_year(table: SheetTable, column: int, findings: Findings) -> None:
    """Refuse a Year beside Period if the periods repeat or are out of order without it."""
    years, periods = table.texts(column).names, table.texts(table.columns["period"]).names
    pairs = {pair for pair in zip(years, periods, strict=True) if all(pair)}
    counts = [n for _, n in sorted((year, int(p)) for year, p in pairs if p.isdecimal())]
    if len({period for _, period in pairs}) < len(pairs) or counts != sorted(counts):
        message = "Only Period tells periods apart. Put the year there too, as in 2027-01."
        findings.faults.append(table.grid.fault(message, table.header, column))


def _judge(table: SheetTable, column: int, findings: Findings, has_orders: bool) -> None:
    heading = table.heading(column)
    if heading.column and not heading.is_loose:
        return
    text, words = heading.text, words_of(heading.text)
    kinds = table.grid.kinds[table.rows, column]
    has_numbers = bool(np.isin(kinds, (kind.NUMBER, kind.PERCENT, kind.UNCLEAR)).any())
    header = table.header_cell(column)
    if not has_numbers and (CURRENCY.search(words) or UNIT.match(words)):
        _compare_units(table, column, findings)
    elif EXPIRY.fullmatch(words) and table.schema is LANES:
        message = f"The column '{text}' is not used: lanes count whatever their dates."
        findings.warnings.append(replace(header, message=message))
    elif _holds_hemispheres(table, column):
        message = f"The column '{text}' is not read. Put its letters in the coordinates, as 74.5 W."
        findings.faults.append(replace(header, message=message))
    elif not KEY.search(words) or (
        has_numbers and BINDING_WORDS & set(words.split()) - {"product"}
    ):
        _judge_unknown(table, column, has_numbers, has_orders, findings)


def _holds_hemispheres(table: SheetTable, column: int) -> bool:
    is_headed_so = "latitude" in table.columns and HEMISPHERE.search(
        words_of(table.heading(column).text)
    )
    return bool(is_headed_so and {"s", "w"} & table.texts(column).keys)


def _judge_unknown(
    table: SheetTable, column: int, has_numbers: bool, has_orders: bool, findings: Findings
) -> None:
    """Refuse a header that is misspelt or sounds like a rule, and warn of other numbers."""
    heading, header = table.heading(column), table.header_cell(column)
    text = heading.text
    meant = _nearest_column(table.schema, words_of(text))
    advice = f" Did you mean '{meant.label}'?" if meant else ""
    misspelt = replace(header, message=f"The column '{text}' is unknown.{advice}")
    if meant and meant.may_be_passed_over:
        if meant.key not in table.columns and not meant.is_common_word:
            findings.doubts.append((meant, misspelt))
    elif meant and _is_misspelling(table, column, meant, has_numbers):
        findings.faults.append(misspelt)
        return
    if heading.is_unsupported or _sounds_binding(table, text, has_numbers, has_orders):
        message = (
            f"The column '{text}' cannot be honoured, as {table.schema.label} has no such column. "
            f"To say what it means, or to ignore it, {USE_MAPPING}."
        )
        is_minimum = {"min", "minimum"} & set(words_of(text).split()) or heading.is_unsupported
        if table.schema is SUPPLIERS and is_minimum:
            message += " For the least that a supplier must ship, add a row to the table Rules."
        findings.faults.append(replace(header, message=message))
    elif has_numbers:
        hint = advice if meant and meant.is_common_word else ""
        findings.warnings.append(replace(header, message=f"The column '{text}' is not used.{hint}"))


def _is_misspelling(table: SheetTable, column: int, meant: ColumnSpec, has_numbers: bool) -> bool:
    """Return whether a header that resembles that of `meant` is likely a slip for it."""
    heading = table.heading(column)
    if meant.is_common_word or heading.is_unsupported or heading.column:
        return False
    return meant.holds != "text" or not (has_numbers or meant.key in table.columns)


def _nearest_column(schema: Schema, words: str) -> ColumnSpec | None:
    labels = {spec.label: spec for spec in schema.columns}
    phrases = {phrase: spec for spec in schema.columns for phrase in spec.phrases}
    return labels.get(nearest(words, labels) or "") or phrases.get(
        nearest(words, phrases, 0.85) or ""
    )


def _sounds_binding(table: SheetTable, text: str, has_numbers: bool, has_orders: bool) -> bool:
    words = words_of(text)
    if table.schema is SIZES and has_numbers and is_money(text):
        return True
    # Any further column may narrow a rule or a recipe down, as Except or Month would.
    if table.schema in (RULES, RECIPES) and not _REMARK_ON_RULE.search(words):
        return True
    binding = BINDING_WORDS.intersection(words.split()) - (SALES if has_orders else set())
    is_description = not has_numbers and DESCRIPTION.search(words)
    # What has been shipped binds no plan.
    is_past = table.schema in (CURRENT_PLAN, HISTORY)
    return bool(binding) and not is_description and not is_past


def _warn_of_switch(table: SheetTable, column: int, findings: Findings) -> None:
    """Closed under any header, or a column of yes and no, may be meant to switch a row off."""
    cells = table.texts(column)
    texts = [text for text in dict.fromkeys(cells.names) if text]
    off = [text for text in texts if OFF.fullmatch(text)]
    is_yes_or_no = all(text.isalpha() and switch_of(text) is not None for text in texts)
    if is_yes_or_no and table.schema in (SUPPLIERS, CENTERS, LANES):
        off += [text for text in texts if not switch_of(text)]
    if off:
        header = table.grid.text(table.header, column)
        message = (
            f"The column '{header}' is not used, so '{off[0]}' switches nothing off. "
            "If it should, head it Active."
        )
        findings.warnings.append(cells.locate(message, cells.names.index(off[0])))


def _compare_units(table: SheetTable, column: int, findings: Findings) -> None:
    """Account for a column that gives each row's currency or unit."""
    is_read = column == table.unit_column and table.schema is not CURRENT_PLAN
    if is_read or table.schema is SETTINGS:
        return
    cells, header = table.texts(column), table.grid.text(table.header, column)
    texts = [text for text in dict.fromkeys(cells.names) if text and not NULL.fullmatch(text)]
    is_currency = bool(CURRENCY.search(words_of(header)))
    if any(spec.unit.startswith("money") for spec in table.specs.values()):
        for text in texts:
            currency = measure_of(text).currency or (text.upper() if is_currency else "")
            if currency:
                first = cells.locate(text, cells.names.index(text))
                findings.currencies.setdefault(currency, first)
    if not is_currency:
        _warn_of_units(cells, header, texts, findings)


def _warn_of_units(cells: Names, header: str, texts: list[str], findings: Findings) -> None:
    """Warn if the units in a column differ, or if one would change its row's numbers."""
    measures = {measure_of(text): text for text in reversed(texts)}
    telling = [text for measure, text in measures.items() if _changes_numbers(measure)]
    if telling or len(measures) > 1:
        shown = listing([f"'{text}'" for text in texts])
        message = f"The column '{header}' ({shown}) is not used: numbers are used as they stand."
        findings.warnings.append(cells.locate(message, cells.names.index((telling or texts)[-1])))


def _changes_numbers(measure: Measure) -> bool:
    is_scaled = measure.scale != 1 or measure.per_scale != 1
    is_lump_sum = measure.per in LOADS or measure.words in ("flat", "fixed")
    return is_scaled or is_lump_sum or bool(measure.per_distance or measure.distance)
