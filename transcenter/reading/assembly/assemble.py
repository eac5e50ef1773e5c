"""A draft to a `Network`."""

import itertools
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from transcenter._util.arrays import IntArray
from transcenter._util.spelling import nearest
from transcenter._util.words import listing
from transcenter.errors import Fault
from transcenter.methods.negative_cycles import negative_cycle
from transcenter.model.names import key_of
from transcenter.model.network import Network
from transcenter.model.places import Vehicles
from transcenter.model.settings import Settings
from transcenter.model.study import Study
from transcenter.model.units import split_key
from transcenter.reading.assembly.distances import DistanceMatrices
from transcenter.reading.assembly.draft import (
    ALL,
    Draft,
    Labels,
    LaneMatrix,
    LaneRows,
    PlaceRows,
    Role,
)
from transcenter.reading.assembly.fault_log import FaultLog
from transcenter.reading.assembly.freight.pricing import LanePricing
from transcenter.reading.assembly.freight.rate_rows import rate_rows
from transcenter.reading.assembly.freight.roads import Roads
from transcenter.reading.assembly.freight.shipments import Shipments
from transcenter.reading.assembly.groups import groups_of
from transcenter.reading.assembly.history import history_of, warn_of_other_demand
from transcenter.reading.assembly.in_units import units_of, with_units_of_capacity
from transcenter.reading.assembly.lane_checks import check_lanes
from transcenter.reading.assembly.lane_units import (
    in_own_quantities,
    with_parts_together,
    with_whole_rows,
)
from transcenter.reading.assembly.lanes import Lanes, Rows, matrix_lanes, merge
from transcenter.reading.assembly.legs import in_legs
from transcenter.reading.assembly.namesakes import warn_of_namesakes
from transcenter.reading.assembly.networks import network_of
from transcenter.reading.assembly.own_rules import measures_of, with_rules
from transcenter.reading.assembly.place_columns import (
    PlaceTable,
    distinct,
    numbered,
    place_table,
    repeats,
    unknown_product,
)
from transcenter.reading.assembly.recipes import products_in, with_recipes
from transcenter.reading.assembly.roster import UNKNOWN, Roster, unlisted_centers
from transcenter.reading.assembly.size_limit import refuse_too_many_lane_periods
from transcenter.reading.assembly.sizes import sized_suppliers, sizes_of

_NO_ROWS = PlaceRows(Labels([], lambda message, _: Fault(message)), {})


def assemble(
    draft: Draft,
    settings: Settings,
    periods: Sequence[str],
    findings: FaultLog,
    *,
    places_only: bool = False,
) -> tuple[Network, tuple[str, ...], Study] | None:
    """The network, the names of its computed legs and its study, or None if there are faults."""
    dealers = (draft.places.get(role, _NO_ROWS) for role in draft.places if role != Role.CENTER)
    named = [rows.products.names for rows in dealers if rows.products]
    traded, _ = distinct([name for names in named for name in names if name])
    products, _ = distinct([*traded, *products_in(draft.recipes, traded, draft.groups, findings)])
    measures = measures_of(draft.rules, draft.units, findings)
    units = units_of(draft.units, {*draft.units_in_headers, *measures}, products, findings)
    units = with_units_of_capacity(units, draft.places, findings)
    sized = None if places_only else sized_suppliers(draft.sizes)

    def table_of(role: Role, rows: PlaceRows) -> PlaceTable:
        return place_table(role, rows, products, periods, sized, units, findings)

    tables = {role: table_of(role, draft.places.get(role, _NO_ROWS)) for role in Role}
    if places_only:
        if findings.faults:
            return None
        groups = groups_of(draft.groups, _roster(tables), products, findings)
        network = network_of(tables, {}, products, periods, settings)
        return replace(network, units=units, groups=groups), (), Study()
    roster = _roster(tables)
    hint = " Add it to Suppliers, Centers or Consumers."
    if draft.more_centers:
        hint = " It has no supply or demand, and it does not both receive and ship."
        unlisted = unlisted_centers([*draft.lanes, *_priced_distances(draft, settings)], roster)
        if unlisted.names:
            rows = draft.places.get(Role.CENTER, _NO_ROWS).with_places(unlisted)
            tables[Role.CENTER] = table_of(Role.CENTER, rows)
            roster = _roster(tables)
    vehicles, sizes = _vehicles(draft, findings), sizes_of(draft.sizes, roster, findings)
    groups = groups_of(draft.groups, roster, products, findings)
    history = history_of(draft.history, roster, products, periods, units, findings)
    matrices, listed = _typed_lanes(
        draft, roster, vehicles, products, periods, settings, hint, findings
    )
    distances = DistanceMatrices(draft.distances, roster, findings)
    roads = Roads(tables, roster.roles, distances, listed, settings, findings)
    rates = rate_rows(draft.rates, roster, groups, findings)
    pricing = LanePricing(roads, matrices, rates, Shipments.of(history, units))
    priced, tariff = pricing.priced_lanes()
    stated = _merged([*matrices, *priced], roads, roster)
    stated = [in_own_quantities(lanes, units, len(products)) for lanes in stated]
    for lanes in stated:
        check_lanes(lanes, len(products), periods, vehicles, findings)
    if findings.faults:
        return None
    legs = in_legs(stated, roster.roles)
    if not legs:
        message = (
            "There are no lanes. Give costs in a Costs sheet, a Lanes table or a Rates table, "
            "or coordinates and the setting Rate per distance. A Mapping can say where they are."
        )
        findings.faults.append(Fault(message))
    refuse_too_many_lane_periods(legs.values(), len(products), len(periods), findings)
    if findings.faults:
        return None
    network = network_of(tables, legs, products, periods, settings)
    network = replace(network, vehicles=vehicles, sizes=sizes, units=units, groups=groups)
    network = with_recipes(network, draft.recipes, roster, findings)
    network = with_rules(network, draft, measures, roster, findings)
    _warn_of_free_returns(legs.values(), roster.roles, findings)
    warn_of_namesakes(list(legs.values()), roster, findings)
    for period in {period.legs: period for period in reversed(network.periods)}.values():
        _refuse_negative_cycle(period, list(legs.values()), findings)
    if history and draft.history:
        warn_of_other_demand(history, draft.history, network, findings)
    computed_legs = tuple(name for name, lanes in legs.items() if lanes.is_computed)
    return network, computed_legs, Study(history, tariff)


def _priced_distances(draft: Draft, settings: Settings) -> list[LaneMatrix]:
    """Distances that stand for costs name centers as costs do. A table of all towns does not."""
    if settings.rate_per_distance is None and draft.rates is None:
        return []
    return [each for each in draft.distances if not each.origins.keys & each.destinations.keys]


def _roster(tables: dict[Role, PlaceTable]) -> Roster:
    return Roster({role: table.names for role, table in tables.items()})


def _vehicles(draft: Draft, findings: FaultLog) -> Vehicles:
    """Those in the Vehicles table, and then without a limit those that only lanes name."""
    listed = draft.vehicles or _NO_ROWS
    names = listed.labels.names
    for i, _ in repeats(distinct(names)[1]):
        findings.faults.append(listed.labels.locate(f"'{names[i]}' is listed twice.", i))
    vehicles = {key_of(name): name for name in names}
    used = (
        [draft.listed_lanes.vehicles] if draft.listed_lanes and draft.listed_lanes.vehicles else []
    )
    keys = {key for labels in used for key in labels.keys}
    for labels in used:
        for name in dict.fromkeys(labels.names):
            if not name or key_of(name) in vehicles:
                continue
            vehicles[key_of(name)] = name
            if names:
                message, i = f"The vehicle '{name}' is not in Vehicles", labels.names.index(name)
                unused = [other for other in names if key_of(other) not in keys]
                if near := nearest(name, names) or nearest(name, unused, 0.5):
                    findings.faults.append(labels.locate(f"{message}. Did you mean '{near}'?", i))
                else:
                    findings.warnings.append(labels.locate(f"{message}, so it has no limit.", i))
    columns = {}
    for key, values in listed.columns.items():
        columns[key] = np.full(len(vehicles), Vehicles.schema.default(key))
        given = ~np.isnan(values) & ~Vehicles.schema[key].refuses(values)
        columns[key][distinct(names)[1][given]] = values[given]
    return Vehicles.of(tuple(vehicles.values()), **columns)


def _typed_lanes(
    draft: Draft,
    roster: Roster,
    vehicles: Vehicles,
    products: list[str],
    periods: Sequence[str],
    settings: Settings,
    hint: str,
    findings: FaultLog,
) -> tuple[list[Lanes], Rows | None]:
    ends = [(roster.ends(lanes.origins), roster.ends(lanes.destinations)) for lanes in draft.lanes]
    if settings.skip_outside_lanes:
        roster.warn_of_unknown(itertools.chain.from_iterable(ends), findings)
    else:
        roster.refuse_unknown(itertools.chain.from_iterable(ends), hint, findings)
    matrices = []
    for matrix, sides in zip(draft.matrices, ends, strict=False):
        rows, columns = roster.matrix_places(*sides, findings)
        if (rows == UNKNOWN).any() or (columns == UNKNOWN).any():
            known = [np.flatnonzero(each != UNKNOWN).tolist() for each in (rows, columns)]
            matrix, rows, columns = matrix.only(*known), rows[known[0]], columns[known[1]]
        if len(rows) and len(columns):
            matrices.append(matrix_lanes(matrix, rows, columns, findings))
    listed = None
    if draft.listed_lanes:
        places = roster.list_places(*ends[-1], findings)
        listed = _rows(draft.listed_lanes, places, vehicles.names, products, periods, findings)
    if settings.no_lane_from is not None:
        _close_dear_parts(matrices, listed, settings.no_lane_from)
    return with_parts_together(matrices, listed)


def _merged(matrices: list[Lanes], roads: Roads, roster: Roster) -> list[Lanes]:
    """Return the typed and the priced lanes together, with each lane stated once."""
    settings = roads.settings
    groups = merge(matrices, with_whole_rows(roads.listed, matrices), roster, roads.findings)
    for lanes in groups:
        roads.sheets.fill(lanes)
        for name, values in lanes.arrays:
            if name == "cost" and settings.no_lane_from is not None:
                values[values >= settings.no_lane_from] = np.inf
    return groups


def _close_dear_parts(matrices: Sequence[Lanes], rows: Rows | None, no_lane_from: float) -> None:
    """A cost per kg that stands for "no lane" does so for every product, however light."""
    arrays = [pair for matrix in matrices for pair in matrix.arrays]
    for key, values in (*arrays, *(rows.values.items() if rows else ())):
        plain, unit = split_key(key)
        if plain == "cost" and unit:
            values[values >= no_lane_from] = np.inf


def _rows(
    lanes: LaneRows,
    places: tuple[IntArray, IntArray],
    vehicles: Sequence[str],
    products: Sequence[str],
    periods: Sequence[str],
    findings: FaultLog,
) -> Rows | None:
    """Return the rows that name known places and products."""
    origins, destinations = places
    is_known = (origins != UNKNOWN) & (destinations != UNKNOWN)
    product = numbered(lanes.products, products, len(origins))
    if lanes.products:
        names = np.array(lanes.products.names, dtype=object)
        is_unknown = is_known & (product == ALL) & (names != "")
        is_known &= ~is_unknown
        for name, i in {names[i]: i for i in np.flatnonzero(is_unknown)[::-1]}.items():
            findings.faults.append(lanes.products.locate(unknown_product(name, products), int(i)))
    kept = np.flatnonzero(is_known)
    if not len(kept):
        return None
    return Rows(
        origins[kept],
        destinations[kept],
        {name: column[kept] for name, column in lanes.values.items()},
        lambda message, i: lanes.locate(message, int(kept[i])),
        numbered(lanes.vehicles, vehicles, len(origins))[kept],
        product[kept],
        numbered(lanes.periods, periods, len(origins))[kept],
    )


def _warn_of_free_returns(legs: Iterable[Lanes], roles: IntArray, findings: FaultLog) -> None:
    """In a matrix of all places, people type 0 where they mean no lane."""
    for lanes in legs:
        is_backward = roles[lanes.origins.item(0)] > roles[lanes.destinations.item(0)]
        if lanes.is_matrix and is_backward and (free := lanes.cost == 0).any():
            message = (
                "This 0 is a free lane back towards the suppliers. For no lane, leave it empty."
            )
            findings.warnings.append(lanes.fault(message, int(free.argmax())))
            return


def _refuse_negative_cycle(network: Network, legs: list[Lanes], findings: FaultLog) -> None:
    if cycle := negative_cycle(network):
        leg, lane = min(cycle, key=lambda step: network.legs[step[0]].cost.item(step[1]))
        message = (
            f"The lanes {listing([network.lane_name(*step) for step in cycle])} form a cycle of "
            "negative cost, so no plan is the cheapest. Correct a cost or give one of them a Max."
        )
        findings.faults.append(legs[leg].fault(message, lane))
