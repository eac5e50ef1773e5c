"""Matrices and lists of lanes, by place number, merged so that each lane is stated once."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import partial
from typing import TypeAlias

import numpy as np

from transcenter._util.arrays import BoolArray, FloatArray, IntArray
from transcenter.errors import Fault
from transcenter.model.leg import NO_VEHICLE
from transcenter.model.schema import LANES
from transcenter.reading.assembly.draft import ALL, LaneMatrix, Locate, Role
from transcenter.reading.assembly.fault_log import MOST_OF_A_KIND, FaultLog
from transcenter.reading.assembly.place_columns import repeats
from transcenter.reading.assembly.roster import Roster

# By product and column.
_Values: TypeAlias = dict[tuple[int, str], FloatArray]
# The roles at the two ends of a leg.
Tiers: TypeAlias = tuple[Role, Role]


def leg_words(leg: Tiers) -> str:
    """
    >>> leg_words((Role.CENTER, Role.CONSUMER))
    'from centers to consumers'
    """
    return f"from {leg[0].noun}s to {leg[1].noun}s"


@dataclass(frozen=True, eq=False)
class Lanes:
    """Shaped like a `Leg`. `values` is keyed by product and column, and NaN is a blank."""

    origins: IntArray
    destinations: IntArray
    values: _Values
    # By position in the flattened values.
    locate: Locate
    vehicles: IntArray | None = None
    # By road, for a matrix computed from coordinates.
    distance: FloatArray | None = None
    # Lanes whose cells were last written by a row of a list, with that row.
    listed: dict[int, tuple[Locate, int]] = field(default_factory=dict)
    # What the rows of single periods say, by period.
    dated: dict[int, _Values] = field(default_factory=dict)
    # Whether all of its costs follow from rates and coordinates, so that none need be kept.
    is_computed: bool = False

    @property
    def is_matrix(self) -> bool:
        return self.origins.ndim == 2

    @property
    def shape(self) -> tuple[int, ...]:
        return np.broadcast_shapes(self.origins.shape, self.destinations.shape)

    @property
    def lengths(self) -> FloatArray:
        """The distances from coordinates, or else those that were given. NaN where unknown."""
        if self.distance is not None:
            return self.distance
        return self.values.get((ALL, "distance"), np.broadcast_to(np.nan, self.shape))

    def cells(self, origins: IntArray, destinations: IntArray) -> tuple[IntArray, IntArray]:
        """Return where these places lie in a matrix that has the whole of two tiers."""
        return origins - self.origins.item(0), destinations - self.destinations.item(0)

    @property
    def cost(self) -> FloatArray:
        return self.values[ALL, "cost"]

    @property
    def arrays(self) -> Iterator[tuple[str, FloatArray]]:
        """Each column's key and values, of every period and product."""
        tables = (self.values, *self.dated.values())
        return ((name, values) for table in tables for (_, name), values in table.items())

    def column(self, product: int, name: str, period: int = ALL) -> FloatArray:
        """The values to write into, made when first needed."""
        table = self.values if period == ALL else self.dated.setdefault(period, {})
        if (product, name) not in table:
            table[product, name] = np.full(self.cost.shape, np.nan)
        return table[product, name]

    def in_period(self, period: int) -> "Lanes":
        """With that period's own cells in place of the usual ones."""
        values = dict(self.values)
        for key, own in self.dated.get(period, {}).items():
            values[key] = np.where(np.isnan(own), values[key], own) if key in values else own
        return replace(self, values=values, dated={})

    def exists(self) -> BoolArray:
        """In some period, for some product."""
        costs = [np.isfinite(values) for name, values in self.arrays if name == "cost"]
        return np.asarray(np.logical_or.reduce(costs))

    def fault(self, message: str, i: int) -> Fault:
        locate, position = self.listed.get(i, (self.locate, i))
        return locate(message, position)

    def part(self, rows: IntArray, columns: IntArray | None = None) -> "Lanes":
        """Some rows and columns of a matrix, or some entries of a list."""
        if columns is None:
            return replace(
                self._sliced(lambda values: values[rows]),
                origins=self.origins[rows],
                destinations=self.destinations[rows],
                locate=lambda message, i: self.fault(message, int(rows[i])),
                vehicles=None if self.vehicles is None else self.vehicles[rows],
            )
        height, width = self.cost.shape
        if np.array_equal(rows, np.arange(height)) and np.array_equal(columns, np.arange(width)):
            return self
        return replace(
            self._sliced(lambda values: values[np.ix_(rows, columns)]),
            origins=self.origins[rows],
            destinations=self.destinations[:, columns],
            locate=lambda message, i: self.fault(
                message, int(rows[i // len(columns)] * width + columns[i % len(columns)])
            ),
        )

    def _sliced(self, cut: Callable[[FloatArray], FloatArray]) -> "Lanes":
        def of(table: _Values) -> _Values:
            return {key: cut(values) for key, values in table.items()}

        return replace(
            self,
            values=of(self.values),
            dated={period: of(table) for period, table in self.dated.items()},
            distance=None if self.distance is None else cut(self.distance),
            listed={},
        )


@dataclass(frozen=True, eq=False)
class Rows:
    """The rows of all lane lists together."""

    origins: IntArray
    destinations: IntArray
    values: dict[str, FloatArray]
    locate: Locate
    vehicles: IntArray
    products: IntArray
    periods: IntArray


def matrix_lanes(
    matrix: LaneMatrix, rows: IntArray, columns: IntArray, findings: FaultLog
) -> Lanes:
    for labels, places in ((matrix.origins, rows), (matrix.destinations, columns)):
        for i, earlier in repeats(places):
            message = f"'{labels.names[i]}' is also in {labels.locate('', earlier).cell}."
            findings.faults.append(labels.locate(message, i))
    width = len(columns)
    lanes = Lanes(
        rows[:, None],
        columns[None, :],
        {(ALL, name): np.ascontiguousarray(each) for name, each in matrix.values.items()},
        lambda message, i: matrix.locate(message, *divmod(i, width)),
    )
    column_of = {place: i for i, place in enumerate(columns.tolist())}
    diagonal = [
        (r, column_of[place]) for r, place in enumerate(rows.tolist()) if place in column_of
    ]
    # In a matrix of all places, people fill the diagonal with 0 or with a prohibitive cost.
    is_square = len(diagonal) > 1 or len(rows) == width == 1
    (costs,) = lanes.values.values()
    for row, column in diagonal:
        cost = costs[row, column]
        if cost < 0 or (0 < cost < np.inf and not is_square):
            message = _to_itself(matrix.origins.names[row])
            findings.faults.append(matrix.locate(message, row, column))
        costs[row, column] = np.nan
    return lanes


def _to_itself(name: str) -> str:
    return (
        f"This lane joins '{name}' to itself. If a center shares its name with another place, "
        "list it in a Centers table."
    )


def merge(
    matrices: list[Lanes], rows: Rows | None, roster: Roster, findings: FaultLog
) -> list[Lanes]:
    """Write each row into the matrix that has its lane, or else into one list of lanes."""
    _refuse_overlaps(matrices, roster, findings)
    if rows is None:
        return matrices
    size = len(roster.names)
    pairs = rows.origins * size + rows.destinations
    lane_keys = pairs * (rows.vehicles.max() + 2) + rows.vehicles

    def twice(i: int, earlier: Fault) -> Fault:
        message = _given_twice(rows.origins[i], rows.destinations[i], earlier, roster)
        return rows.locate(message, i)

    product_keys = lane_keys * (rows.products.max() + 2) + rows.products
    repeated = repeats(product_keys * (rows.periods.max() + 2) + rows.periods)
    findings.refuse_each(repeated, lambda pair: twice(pair[0], rows.locate("", pair[1])))
    if not repeated:
        _refuse_changing(rows, product_keys, findings)
    cost = rows.values.get("cost", np.full(len(lane_keys), np.nan))
    left = rows.origins != rows.destinations
    findings.refuse_where(
        ~left & np.isfinite(cost) & (cost != 0),
        lambda i: rows.locate(_to_itself(roster.names[rows.origins[i]]), i),
    )
    # Matrices may overlap where all but one are blank, so one that has the lane comes first.
    for must_exist in (True, False):
        for matrix in matrices:
            positions = _positions(matrix, rows, size)
            taken = left & (positions >= 0) & (rows.vehicles == NO_VEHICLE)
            exists = np.isfinite(matrix.cost.take(positions))
            taken &= exists | (not must_exist)
            repriced = taken & exists & (rows.products == ALL) & ~np.isnan(cost)
            repriced &= rows.periods == ALL
            for i in np.flatnonzero(repriced)[:MOST_OF_A_KIND]:
                findings.faults.append(twice(i, matrix.locate("", positions[i])))
            _write(matrix, rows, np.flatnonzero(taken), positions[taken])
            for i in np.flatnonzero(taken).tolist():
                matrix.listed[int(positions[i])] = rows.locate, i
            left &= ~taken
    rest = np.flatnonzero(left)
    return [*matrices, _listed(rows, rest, lane_keys[rest])] if len(rest) else matrices


def _refuse_changing(rows: Rows, keys: IntArray, findings: FaultLog) -> None:
    """Some figures cannot differ between the periods of a lane."""
    for name, values in rows.values.items():
        if LANES[name].once:
            given = np.flatnonzero(~np.isnan(values))
            pairs = given[np.array(repeats(keys[given]), dtype=np.int64).reshape(-1, 2)]
            message = (
                f"{LANES[name].label} differs between this lane's rows, "
                "and is one figure for all periods."
            )
            differing = pairs[values[pairs[:, 0]] != values[pairs[:, 1]], 0].tolist()
            findings.refuse_each(differing, partial(rows.locate, message))


def _given_twice(origin: int, destination: int, earlier: Fault, roster: Roster) -> str:
    return (
        f"The lane from '{roster.names[origin]}' to '{roster.names[destination]}' is given twice; "
        f"it is also in {earlier.cell} of sheet '{earlier.sheet}'."
    )


def _listed(rows: Rows, chosen: IntArray, keys: IntArray) -> Lanes:
    """One lane for each distinct key, in the order of their first rows."""
    _, firsts, which = np.unique(keys, return_index=True, return_inverse=True)
    order = np.argsort(firsts)
    first_rows = chosen[firsts[order]]
    lanes = Lanes(
        rows.origins[first_rows],
        rows.destinations[first_rows],
        {(ALL, "cost"): np.full(len(firsts), np.nan)},
        lambda message, i: rows.locate(message, int(first_rows[i])),
        rows.vehicles[first_rows],
    )
    _write(lanes, rows, chosen, np.argsort(order)[which])
    return lanes


def _positions(matrix: Lanes, rows: Rows, size: int) -> IntArray:
    """Where each row's lane lies in the flattened matrix, or -1."""
    down, across = np.full(size, -1), np.full(size, -1)
    down[matrix.origins.ravel()] = np.arange(matrix.origins.size)
    across[matrix.destinations.ravel()] = np.arange(matrix.destinations.size)
    row, column = down[rows.origins], across[rows.destinations]
    return np.where((row >= 0) & (column >= 0), row * matrix.destinations.size + column, -1)


def _write(lanes: Lanes, rows: Rows, chosen: IntArray, positions: IntArray) -> None:
    products, periods = rows.products[chosen], rows.periods[chosen]
    for product, period in sorted(set(zip(products.tolist(), periods.tolist(), strict=True))):
        own = np.flatnonzero((products == product) & (periods == period))
        for name, values in rows.values.items():
            if len(given := own[~np.isnan(values[chosen[own]])]):
                column = lanes.column(product, name, ALL if LANES[name].once else period)
                column.put(positions[given], values[chosen[given]])


def _refuse_overlaps(matrices: list[Lanes], roster: Roster, findings: FaultLog) -> None:
    for i, later in enumerate(matrices):
        for earlier in matrices[:i]:
            starts, *rows = np.intersect1d(later.origins, earlier.origins, return_indices=True)
            if not len(starts):
                continue
            _, *columns = np.intersect1d(
                later.destinations, earlier.destinations, return_indices=True
            )
            pair = later.part(rows[0], columns[0]), earlier.part(rows[1], columns[1])
            both = np.flatnonzero(np.isfinite(pair[0].cost) & np.isfinite(pair[1].cost))
            if len(both):
                row, column = divmod(int(both[0]), len(columns[0]))
                start, end = pair[0].origins[row, 0], pair[0].destinations[0, column]
                message = _given_twice(start, end, pair[1].locate("", int(both[0])), roster)
                findings.faults.append(pair[0].locate(message, int(both[0])))


def inherited(lanes: Lanes, product: int, name: str) -> FloatArray | None:
    """A product's own values, else those for all. A spread goes with the cost that it is of."""
    default, own = lanes.values.get((ALL, name)), lanes.values.get((product, name))
    own_cost = lanes.values.get((product, "cost"))
    if product == ALL or default is None:
        return default if own is None else own
    if name.startswith("cost_") and own_cost is not None:
        default = np.where(np.isnan(own_cost), default, np.nan)
    return default if own is None else np.where(np.isnan(own), default, own)
