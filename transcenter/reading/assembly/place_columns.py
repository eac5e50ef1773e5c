"""Rows of places to `Suppliers`, `Centers` and `Consumers`, by period and product."""

from collections.abc import Sequence, Set
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any

import numpy as np

from transcenter._util.arrays import BoolArray, FloatArray, IntArray
from transcenter._util.spelling import suggestion
from transcenter._util.words import listing, number
from transcenter.errors import Fault
from transcenter.model.columns import CLOSED, ColumnSpec, Schema
from transcenter.model.names import NameIndex, key_of
from transcenter.model.places import Centers, Consumers, Places, Suppliers
from transcenter.model.units import Units, key_in_unit, split_key
from transcenter.reading.assembly.draft import ALL, Labels, PlaceRows, Role
from transcenter.reading.assembly.fault_log import FaultLog
from transcenter.reading.assembly.in_units import columns_in_units, for_each_product, parts_of
from transcenter.reading.assembly.place_figures import RowKeys
from transcenter.reading.assembly.roster import unqualified
from transcenter.reading.assembly.totals import is_total

PLACE_CLASSES: dict[Role, type[Places]] = {
    Role.SUPPLIER: Suppliers,
    Role.CENTER: Centers,
    Role.CONSUMER: Consumers,
}


def distinct(names: Sequence[str]) -> tuple[list[str], IntArray]:
    """Each name as first spelt, and every name's position among those."""
    positions: dict[str, int] = {}
    which = [positions.setdefault(key_of(name), len(positions)) for name in names]
    spelt = dict(zip(reversed(which), reversed(names), strict=True))
    return [spelt[i] for i in range(len(positions))], np.array(which, dtype=np.int64)


def repeats(keys: IntArray) -> list[tuple[int, int]]:
    """The position of each repeated key, with that of an earlier one like it."""
    order = np.argsort(keys, kind="stable")
    same = np.flatnonzero(np.diff(keys[order]) == 0)
    return sorted(zip(order[same + 1].tolist(), order[same].tolist(), strict=True))


@dataclass(frozen=True, eq=False)
class PlaceTable:
    """Checked rows of one role."""

    role: Role
    names: list[str]
    # By period, product and place. An axis of length 1 stands for all.
    figures: dict[str, FloatArray]
    labels: Labels

    @cached_property
    def columns(self) -> dict[str, FloatArray]:
        """The figures of the first period."""
        return {key: values[0] for key, values in self.figures.items()}

    @property
    def has_periods(self) -> bool:
        return any(len(values) > 1 for values in self.figures.values())

    @property
    def has_products(self) -> bool:
        schema = PLACE_CLASSES[self.role].schema
        return any(schema[key].by_product for key in self.figures)

    def places(self, period: int, product: int) -> Any:
        """The `Suppliers`, `Centers` or `Consumers` with these figures."""
        kind, columns = PLACE_CLASSES[self.role], {}
        for key, figures in self.figures.items():
            if kind.schema[key].default is not None:
                values = figures[period % len(figures), product % figures.shape[1]]
                columns[key] = np.where(np.isnan(values), kind.schema.default(key), values)
        return replace(kind.of(self._names, **columns), coordinates=self.coordinates)

    @cached_property
    def _names(self) -> tuple[str, ...]:
        return tuple(self.names)

    @cached_property
    def coordinates(self) -> FloatArray | None:
        if "latitude" not in self.columns or "longitude" not in self.columns:
            return None
        return np.vstack([self.columns["latitude"], self.columns["longitude"]]).T


def place_table(
    role: Role,
    rows: PlaceRows,
    products: Sequence[str],
    periods: Sequence[str],
    sized: Set[str] | None,
    units: Units,
    findings: FaultLog,
) -> PlaceTable:
    """`sized` has the keys of the suppliers that need no Supply; None means that none needs one."""
    labels = rows.labels
    names, which = distinct([_plain(name, role) for name in labels.names])
    period = numbered(rows.periods, periods, len(which))
    product = _products(role, rows, products, findings)
    sizes = len(periods) if (period != ALL).any() else 1, max(1, len(products))
    keys = RowKeys(rows, period, product, which, periods, (*sizes, len(names)))

    def twice(pair: tuple[int, int]) -> Fault:
        i, earlier = pair[0], labels.locate("", pair[1]).cell
        when = f" for {periods[period[i]]}" if period[i] != ALL else ""
        message = f"The {role.noun} '{labels.names[i]}' is listed twice{when}; it is also in"
        return labels.locate(f"{message} {earlier}.", i)

    repeated = repeats((which * (sizes[0] + 1) + period) * (sizes[1] + 1) + product)
    findings.refuse_each((pair for pair in repeated if labels.names[pair[0]]), twice)
    schema = PLACE_CLASSES[role].schema
    _check_coordinates(schema, rows, findings)
    # A repeated row would only differ from its twin in every column.
    said = FaultLog() if repeated else findings
    figures = {key: _spread(keys, role, key, said) for key in rows.columns}
    figures = for_each_product(figures, schema, units)
    _refuse_endless(keys, schema, figures, findings)
    is_sized = np.array([key_of(name) in (sized or ()) for name in names], dtype=bool)
    if role == Role.CENTER:
        _check_centers(keys, len(products), findings)
        for unit in ("", *units.names):
            _settle_throughputs(keys, figures, unit, findings)
        _refuse_absent(keys, np.ones(len(names), dtype=bool), findings)
    elif role == Role.SUPPLIER and "supply" in figures:
        _refuse_absent(keys, is_sized, findings)
        is_free = is_sized | (sized is None)
        is_blank = keys.is_listed & np.isnan(figures["supply"])
        figures["supply"] = np.where(is_blank & is_free, np.inf, figures["supply"])
    for key in figures.keys() & {"supply", "demand"}:
        _refuse_blanks(keys, schema[key], figures[key], findings)
    if "min_demand" in figures:
        _refuse_min_above_demand(keys, figures["min_demand"], figures["demand"], findings)
    for key in list(figures):
        if split_key(key)[0] in ("holding_cost", "max_stock"):
            figures[key] = keys.with_stock_kept(schema[key], figures[key], findings)
    _refuse_closed_for_a_period(role, keys, findings)
    firsts = np.unique(which, return_index=True)[1].tolist()
    return PlaceTable(role, names, figures, labels.only(firsts))


def _spread(keys: RowKeys, role: Role, key: str, findings: FaultLog) -> FloatArray:
    """A center's Handling cost or Emissions holds for all its products, unless rows differ."""
    spec, values = PLACE_CLASSES[role].schema[key], keys.rows.columns[key]
    if role != Role.CENTER or spec.key not in ("handling_cost", "emissions"):
        return keys.spread(spec, values, findings)
    differences = FaultLog()
    shared = keys.spread(replace(spec, by_product=False), values, differences)
    if differences.faults:
        return keys.spread(spec, values, findings)
    own = keys.spread(spec, values, findings)
    for _, _, place in np.argwhere(np.nan_to_num(own) != np.nan_to_num(shared))[:1].tolist():
        stating = (keys.places == place) & (keys.products != ALL) & ~np.isnan(values)
        message = (
            f"This {spec.label} was taken for all products at this center. "
            "If the others differ, give each its own, even if that is 0."
        )
        findings.warnings.append(keys.rows.fault(message, int(stating.argmax()), key))
    return shared


def numbered(labels: Labels | None, known: Sequence[str], size: int) -> IntArray:
    """Each label's position in `known`; -1, which is NO_VEHICLE and ALL, for any other."""
    return np.full(size, ALL) if labels is None else NameIndex(known).firsts(labels.names)


def _plain(name: str, role: Role) -> str:
    """A place called Total may be written "Total (supplier)", so as not to pass for a sum."""
    bare, stated = unqualified(name)
    return bare if stated == role and is_total(bare) else name


def _products(role: Role, rows: PlaceRows, products: Sequence[str], findings: FaultLog) -> IntArray:
    named = rows.products
    which = numbered(named, products, len(rows.labels.names))
    if role == Role.CENTER and named:
        findings.refuse_each(
            (i for i, name in enumerate(named.names) if name and which[i] == ALL),
            lambda i: named.locate(unknown_product(named.names[i], products), i),
        )
    elif named:
        message = "This row needs a Product, as others have one."
        if role == Role.SUPPLIER and columns_in_units(rows.columns):
            message += " To limit the total of all products, add a row to the table Rules."
        findings.refuse_where(which == ALL, partial(named.locate, message))
    elif role != Role.CENTER and products and len(which):
        message = (
            "This table needs a Product column, as another table names products. "
            "To plan them all as one, start the header over those names with 'Note'."
        )
        findings.faults.append(rows.labels.locate(message, 0))
    return which


def unknown_product(name: str, products: Sequence[str]) -> str:
    return f"No supplier or consumer has the product '{name}'.{suggestion(name, products)}"


def _refuse_blanks(
    keys: RowKeys, spec: ColumnSpec, figures: FloatArray, findings: FaultLog
) -> None:
    """A row with no Period may leave the quantity to the periods' rows, and they to it."""
    anywhere = keys.at_rows(np.fmax.reduce(figures, keepdims=True))
    missing = np.isnan(np.where(keys.periods == ALL, anywhere, keys.at_rows(figures)))
    if not findings.faults:
        message = f"{spec.label} is missing."
        findings.refuse_where(missing, lambda i: keys.rows.fault(message, i, spec.key))


def _refuse_endless(
    keys: RowKeys, schema: Schema, figures: dict[str, FloatArray], findings: FaultLog
) -> None:
    """No quantity of a product that weighs nothing makes up a Min demand in kg."""
    for key in columns_in_units(keys.rows.columns):
        if key in figures and schema[key].by_product and schema[key].holds == "amount":
            message = f"This product has none of the unit that its {schema[key].label} is in."
            is_endless = np.isinf(keys.at_rows(figures[key]))
            findings.refuse_where(is_endless, partial(keys.rows.fault, message, key=key))


def _refuse_min_above_demand(
    keys: RowKeys, least: FloatArray, demand: FloatArray, findings: FaultLog
) -> None:
    """A row with no Period may give a Min demand that one period's Demand is below."""
    least, demand = np.broadcast_arrays(least, demand)

    def fault(period: int, product: int, place: int) -> Fault:
        cell = period, product, place
        when = f" in {keys.period_names[period]}" if len(least) > 1 else ""
        message = f"Min demand {number(least[cell])} is above Demand {number(demand[cell])}{when}."
        is_own = (keys.places == place) & np.isin(keys.products, (product, ALL))
        for values in parts_of(keys.rows.columns, "min_demand").values():
            for row_period in (period, ALL):
                stating = is_own & (keys.periods == row_period) & ~np.isnan(values)
                if stating.any():
                    return keys.rows.fault(message, int(stating.argmax()), "min_demand")
        return keys.rows.fault(message, keys.first_row(place), "min_demand")

    # Where no row gives a Demand it is 0. Rounding in a conversion is no fault.
    demand = np.nan_to_num(demand)
    if not findings.faults:
        findings.refuse_where(least > demand * (1 + 1e-12), fault)


def _refuse_absent(keys: RowKeys, needed: BoolArray, findings: FaultLog) -> None:
    """With no row, a center would have no limit, and a supplier that of its size."""
    absent = ~np.any(keys.is_listed, axis=1) & needed

    def fault(place: int) -> Fault:
        i, missed = keys.first_row(place), np.flatnonzero(absent[:, place]).tolist()
        message = (
            f"'{keys.rows.labels.names[i]}' has no row for "
            f"{listing([keys.period_names[period] for period in missed])}. "
            "Add one for each period, or one with no Period."
        )
        return keys.rows.labels.locate(message, i)

    findings.refuse_where(np.any(absent, axis=0), fault)


def _refuse_closed_for_a_period(role: Role, keys: RowKeys, findings: FaultLog) -> None:
    if "open" in keys.rows.columns:
        is_closed = keys.rows.columns["open"] == CLOSED
        # A center's row for a product is only about its stock.
        is_ever_open = keys.is_left_out(is_closed, by_product=role != Role.CENTER)
        is_partly = is_closed & (keys.periods != ALL) & is_ever_open[keys.places]
        message = (
            "Open holds for all periods. To shut a place in one, give it a Supply or Max of 0."
        )
        findings.refuse_where(is_partly, lambda i: keys.rows.fault(message, i, "open"))


def _check_centers(keys: RowKeys, products: int, findings: FaultLog) -> None:
    """Stock is of one product, and limits are for all together."""
    rows, is_for_all = keys.rows, keys.products == ALL
    for key, values in rows.columns.items():
        spec = Centers.schema[key]
        if spec.by_product and spec.unit == "quantity" and products > 1:
            message = f"{spec.label} needs a Product: give this center a row for each."
            findings.refuse_where(is_for_all & (values > 0), partial(rows.fault, message, key=key))
        elif spec.unit == "quantity" and not spec.by_product and products > 1:
            for i in np.flatnonzero(~is_for_all & ~np.isnan(values))[:1].tolist():
                message = f"A center's {spec.label} is for all products together, not for this one."
                findings.warnings.append(rows.fault(message, i, key))


def _settle_throughputs(
    keys: RowKeys, figures: dict[str, FloatArray], unit: str, findings: FaultLog
) -> None:
    """A given throughput becomes both limits in its unit."""
    blank = np.full((1, 1, keys.shape[2]), np.nan)
    columns = [key_in_unit(key, unit) for key in ("minimum", "maximum", "throughput")]
    lower, upper, given = (figures.get(key, blank) for key in columns)

    def refuse(message: str, period: int, place: int) -> None:
        own = (keys.places == place) & (keys.periods == period)
        i = int(own.argmax()) if own.any() else keys.first_row(place)
        findings.faults.append(keys.rows.labels.locate(message, i))

    for (low, lows), (high, highs) in (
        (("Min", lower), ("Max", upper)),
        (("Min", lower), ("Throughput", given)),
        (("Throughput", given), ("Max", upper)),
    ):
        lows, highs = np.broadcast_arrays(lows[:, 0], highs[:, 0])
        for t, k in np.argwhere((lows > highs) & (highs >= 0)).tolist():
            refuse(f"{low} {number(lows[t, k])} is above {high} {number(highs[t, k])}.", t, k)
    for t, _, k in np.argwhere((figures.get("open", blank) == CLOSED) & (given > 0)).tolist():
        refuse("A center with Open = no cannot have a given Throughput.", t, k)
    if given is not blank:
        figures[columns[0]] = np.where(np.isnan(given), lower, given)
        figures[columns[1]] = np.where(np.isnan(given), upper, given)


def _check_coordinates(schema: Schema, rows: PlaceRows, findings: FaultLog) -> None:
    def refuse(wrong: BoolArray, message: str) -> None:
        findings.refuse_where(wrong, partial(rows.labels.locate, message))

    blank = np.full(len(rows.labels.names), np.nan)
    latitude, longitude = (rows.columns.get(key, blank) for key in ("latitude", "longitude"))
    refuse(
        np.isnan(latitude) != np.isnan(longitude), "Give both Latitude and Longitude, or neither."
    )
    for key, values in rows.columns.items():
        label, largest, unit = schema[key].label, schema[key].largest, schema[key].unit
        refuse(
            np.abs(values) > largest, f"{label} must lie between -{largest} and {largest} {unit}."
        )
