"""A network from tables in memory, by way of the reader that workbooks go through."""

from collections.abc import Mapping, Sequence
from typing import Any

from transcenter._util.spelling import suggestion
from transcenter.api.frames import Frame, frame_of, relocated
from transcenter.api.origin import GivenMapping, Origin, network_from
from transcenter.errors import InputError
from transcenter.model.history import HISTORY
from transcenter.model.modelling_tables import MODELLING_TABLES
from transcenter.model.network import Network
from transcenter.model.rates import RATES
from transcenter.model.schema import SCHEMAS
from transcenter.model.settings import SPECS, Settings
from transcenter.reading.grid import Book
from transcenter.reading.propose.tables.layout import has_place_tables, history_grid
from transcenter.reading.propose.tables.modelling import WANTED_COLUMNS, modelling_grids
from transcenter.reading.request import Request
from transcenter.reading.text import text_of
from transcenter.sheets.cells import Workbook
from transcenter.tasks.reading import read_for

# Each table of the workbook is a keyword.
_SHEETS = {
    each.label.lower().replace(" ", "_"): each.label
    for each in (*SCHEMAS, *MODELLING_TABLES, HISTORY, RATES)
}


def from_tables(
    *, costs: Any = (), distances: Any = (), mapping: Any = None, **tables_and_settings: Any
) -> Network:
    """Build a network from the workbook's tables. Raises `InputError` with every fault.

    The keywords are `suppliers`, `centers`, `consumers`, `lanes`, `vehicles`, `sizes`, `periods`,
    `products`, `recipes`, `rules`, `history`, `rates`, `settings`, `current_plan` and `scenarios`,
    and any setting. With a `history`, `consumers` may be left out.

    A table is a pandas or polars frame, a list of dicts or a dict of columns; `periods` may be a
    list of names. `costs` and `distances` list matrices, with names in the index or the first
    column. A share in `rules` is a text such as "70%".

    With a `mapping`, which is a table or a path, every keyword that is no setting is a table, and
    the mapping refers to it by that keyword.

    >>> from_tables(
    ...     suppliers={"Name": ["Mill"], "Supply": [5]},
    ...     consumers={"Name": ["Shop"], "Demand": [4]},
    ...     lanes=[{"From": "Mill", "To": "Shop", "Cost": 2}],
    ... ).names
    ('Mill', 'Shop')
    """
    given = {key: value for key, value in tables_and_settings.items() if value is not None}
    if isinstance(table := given.get("settings"), Mapping) and table.keys() & SPECS.keys():
        given = {**given.pop("settings"), **given}
    periods = given.get("periods")
    if isinstance(periods, list | tuple | range) and not any(
        isinstance(p, Mapping) for p in periods
    ):
        given["periods"] = {"Name": list(periods)}
    if mapping is not None:
        for key, matrix in (("costs", costs), ("distances", distances)):
            if not (matrix is None or (isinstance(matrix, tuple | list) and not matrix)):
                given[key] = matrix
        return _by_mapping(GivenMapping.of(mapping), given)
    settings = {key: value for key, value in given.items() if key not in _SHEETS}
    if unknown := [key for key in settings if key not in SPECS]:
        hint = suggestion(str(unknown[0]), [*_SHEETS, "costs", "distances", *SPECS])
        raise InputError(f"There is no table or setting {unknown[0]}.{hint}")
    Settings().overridden(**settings)
    frames = {sheet: frame_of(given[key], key) for key, sheet in _SHEETS.items() if key in given}
    tables = list(frames.values())
    frames |= _matrix_frames("costs", costs, tables)
    frames |= _matrix_frames("distances", distances, tables)
    workbook = _workbook_of(frames)
    # Or the reader would search the tables as it does a user's own sheets.
    book = Book(workbook)
    has_history = "suppliers" in given and history_grid(book) is not None
    if not (has_place_tables(book) or has_history):
        raise InputError(
            "from_tables needs suppliers, with the columns Name and Supply, and consumers, with "
            "Name and Demand, or a history."
        )
    _refuse_other_tables(book, given)
    reading = read_for("solve", workbook, Request(settings=settings))
    return network_from(Origin(relocated(reading, frames)))


def _refuse_other_tables(book: Book, given: Mapping[str, Any]) -> None:
    """A sheet called Rules may be the user's own, but the keyword rules must mean that table."""
    has_lines = "history" in given and book.grid(HISTORY.label).filled.any(axis=1).sum() > 1
    if has_lines and history_grid(book) is None:
        raise InputError("history needs the columns Quantity, and To or City.")
    for table, wanted in WANTED_COLUMNS.items():
        keyword = table.label.lower()
        has_rows = keyword in given and book.grid(table.label).filled.any(axis=1).sum() > 1
        if has_rows and not modelling_grids(book, table):
            raise InputError(f"{keyword} needs the columns {wanted}.")


def _by_mapping(mapping: GivenMapping, given: Mapping[str, Any]) -> Network:
    settings = {key: value for key, value in given.items() if key in SPECS}
    Settings().overridden(**settings)
    frames = {}
    for key, table in given.items():
        if key in SPECS:
            continue
        if isinstance(table, str | int | float):
            raise InputError(f"There is no setting {key}.{suggestion(key, SPECS)}")
        frames[key] = frame_of(table, key)
    rows = mapping.rows()
    reading = read_for("solve", _workbook_of(frames), Request(settings=settings, mapping=rows))
    origin = Origin(relocated(reading, frames | mapping.frames), mapping_file=mapping.file)
    return network_from(origin)


def places_from_tables(consumers: Any, centers: Any, settings: Mapping[str, object]) -> Network:
    """Places without lanes. Faults name the tables as the arguments of `locate`."""
    Settings().overridden(**settings)
    frames = {"Consumers": frame_of(consumers, "source")}
    if centers is not None:
        frames["Centers"] = frame_of(centers, "existing")
    reading = read_for("locate", _workbook_of(frames), Request(settings=settings))
    return network_from(Origin(relocated(reading, frames)))


def _workbook_of(frames: Mapping[str, Frame]) -> Workbook:
    return Workbook([frame.sheet(name) for name, frame in frames.items()], marks_percents=True)


def _matrix_frames(keyword: str, matrices: Any, others: list[Frame]) -> dict[str, Frame]:
    if not isinstance(matrices, Sequence | None) or isinstance(matrices, str):
        raise InputError(f"{keyword} must be a list with one table for each leg.")
    frames = [frame_of(table, f"{keyword}[{i}]") for i, table in enumerate(matrices or ())]
    names = {text_of(cell) for frame in others for column in frame.columns[:1] for cell in column}
    for frame in frames:
        first = frame.columns[0] if frame.columns else []
        is_numeric = any(isinstance(cell, int | float) for cell in first)
        # Or its first column of costs would be taken for places that are named by numbers.
        if is_numeric and (frame.headers[0] in names - {""} or frame.headers[0].isdigit()):
            raise InputError(f"{frame.keyword} needs names in its index or its first column.")
    return {f"{keyword.title()} {i}": frame for i, frame in enumerate(frames, 1)}
