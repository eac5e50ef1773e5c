"""A siting as networks: one to solve next, and one that shows who serves whom."""

from dataclasses import replace
from typing import TypeVar

import numpy as np

from transcenter._util.arrays import FloatArray
from transcenter.analysis.continuous_location import Siting
from transcenter.model.columns import CLOSED, OPEN
from transcenter.model.leg import Leg
from transcenter.model.network import Network
from transcenter.model.places import Centers, Consumers, Places, Suppliers
from transcenter.model.plan import LegFlow, Plan
from transcenter.model.settings import Settings

_Places = TypeVar("_Places", bound=Places)


def with_new_centers(siting: Siting) -> Network:
    """The places and settings, the new centers after the listed ones, and no lanes."""
    new = _at(Centers.of(siting.new_names), siting.new_sites, siting.geography.is_globe)

    def extended(period: Network) -> Network:
        products = tuple(
            replace(p, legs=(), centers=None if p.centers is None else _joined(p.centers, new))
            for p in period.products
        )
        return replace(period, centers=_joined(period.centers, new), legs=(), products=products)

    network = siting.geography.network.map_periods(extended)
    return replace(network, settings=replace(network.settings, new_centers=None))


def deliveries(siting: Siting) -> Plan:
    """Each center ships their whole demand to its consumers."""
    geography, (centers, distance) = siting.geography, siting.assignment
    consumers = Consumers.of(geography.consumer_names, demand=geography.demand)
    lanes = np.arange(len(consumers))
    leg = Leg("Centers to consumers", centers, len(siting.sites) + lanes, distance * geography.rate)
    is_new = np.isin(siting.names, siting.new_names)
    sites = Centers.of(siting.names, existing=np.where(is_new, CLOSED, OPEN))
    network = Network(
        Suppliers.of(()),
        _at(sites, siting.sites, geography.is_globe),
        _at(consumers, geography.points, geography.is_globe),
        (leg,),
        settings=Settings(distance_unit=geography.network.settings.distance_unit),
    )
    return Plan(network, (LegFlow.of(lanes, geography.demand),))


def _at(places: _Places, points: FloatArray, is_globe: bool) -> _Places:
    if is_globe:
        return replace(places, coordinates=points)
    return places.with_columns(x=points[:, 0], y=points[:, 1])


def _joined(old: Centers, new: Centers) -> Centers:
    parts = (old, new)
    columns = {
        key: np.concatenate([part.column(key) for part in parts])
        for key in (*Centers.schema.defaults, *old.unit_keys)
        if any(part.given(key) is not None for part in parts)
    }
    joined = replace(old, names=[*old.names, *new.names]).with_columns(**columns)
    if old.coordinates is None and new.coordinates is None:
        return joined
    points = [
        np.full((len(p), 2), np.nan) if p.coordinates is None else p.coordinates for p in parts
    ]
    return replace(joined, coordinates=np.vstack(points))
