"""The countries, regions, towns and ZIP codes in gazetteer.zip. See NOTICE.txt for its sources.

tools/build_gazetteer.py writes the archive. Its members are JSON, and each is read on first use:

- `countries` has the keys of each country's names, and its regions.
- A country's code has the columns of its towns. The keys of a town's other names have spaces
  between them.
- `zip codes` has the columns of the ZIP codes, each with the position of its town in `US`.

A coordinate is stored as the number of steps from the one before it.
"""

import zipfile
from collections import defaultdict
from dataclasses import dataclass, replace
from functools import cache
from io import BytesIO
from pathlib import Path
from typing import Any

import numpy as np
import orjson

from transcenter._util.arrays import FloatArray
from transcenter.model.geometry import haversine
from transcenter.towns.spelling import name_key, name_keys, region_key

PATH = Path(__file__).with_name("gazetteer.zip")
COUNTRIES, ZIP_CODES = "countries", "zip codes"
STEPS_PER_DEGREE = 1000

# A latitude and a longitude.
Point = tuple[float, float]


@dataclass(frozen=True, eq=False)
class Region:
    """A state, or a province within one."""

    country: str
    name: str
    # That of ISO 3166-2 without the country, in lower case. It may be empty.
    code: str
    keys: list[str]
    parent: "Region | None"
    # The point in the middle of its towns, if it has any.
    middle: list[float]

    @property
    def state(self) -> "Region":
        return self.parent or self


@dataclass(frozen=True, eq=False)
class Country:
    code: str
    name: str
    continent: str
    keys: list[str]
    regions: list[Region]


@dataclass(frozen=True)
class Town:
    name: str
    country: str
    region: Region | None
    point: Point
    # To two significant digits, or 0 if it is not known.
    population: int
    # If this is set, the point is that of the ZIP code.
    zip_code: str = ""

    def __str__(self) -> str:
        name = f"{self.name} {self.zip_code}".strip()
        region = self.region.name if self.region and self.region.name != self.name else ""
        return ", ".join(filter(None, (name, region, self.country)))

    @property
    def continent(self) -> str:
        return countries()[self.country].continent

    def lies_in(self, regions: list[Region]) -> bool:
        return self.region is not None and (self.region in regions or self.region.state in regions)

    def km_to(self, points: Point | list[Point]) -> float:
        """Return the distance to a point, or to the nearest of several."""
        return float(haversine(np.array(self.point), np.array(points), "km").min())


@cache
def _archive() -> zipfile.ZipFile:
    """It is held in memory, so that no file stays open."""
    return zipfile.ZipFile(BytesIO(PATH.read_bytes()))


def _member(name: str) -> Any:
    return orjson.loads(_archive().read(name))


def _points(columns: dict[str, Any]) -> FloatArray:
    steps = np.column_stack([columns["latitudes"], columns["longitudes"]])
    return np.asarray(np.cumsum(steps, axis=0) / STEPS_PER_DEGREE)


@cache
def countries() -> dict[str, Country]:
    """Return the countries by their codes of two letters."""
    found = {}
    for code, country in _member(COUNTRIES).items():
        regions: list[Region] = []
        for region in country["regions"]:
            parent = regions[region["parent"]] if region["parent"] >= 0 else None
            regions.append(Region(code, **(region | {"parent": parent})))
        found[code] = Country(code, **(country | {"regions": regions}))
    return found


@cache
def _countries_by_key() -> dict[str, str]:
    by_name = {key: code for code, country in countries().items() for key in country.keys}
    return by_name | {code.lower(): code for code in countries()}


def country_called(name: str) -> str | None:
    """Return the code of the country with this name or code.

    >>> country_called("Österreich"), country_called("U.K."), country_called("DEU")
    ('AT', 'GB', 'DE')
    """
    return _countries_by_key().get(name_key(name))


@cache
def _regions_by_key() -> dict[str, list[Region]]:
    found = defaultdict(list)
    for country in countries().values():
        for region in country.regions:
            for key in {region.code, *region.keys} - {""}:
                found[key].append(region)
    return found


def regions_called(name: str) -> list[Region]:
    """Return the regions of any country that have this name or code, such as NY or US-NY."""
    country, hyphen, code = name.partition("-")
    if hyphen and country in countries():
        return [region for region in countries()[country].regions if region.code == code.lower()]
    keys = dict.fromkeys((name_key(name), region_key(name)))
    return [region for key in keys for region in _regions_by_key().get(key, ())]


def countries_at(points: list[Point]) -> list[str]:
    """Return the country of the region nearest to each point. Near a border it may be wrong."""
    regions = [each for country in countries().values() for each in country.regions if each.middle]
    middles = np.array([region.middle for region in regions])
    nearest = (haversine(np.array(point), middles, "km").argmin() for point in points)
    return [regions[i].country for i in nearest]


class CountryTowns:
    """The towns of one country, by the keys of their names."""

    def __init__(self, code: str) -> None:
        columns = _member(code)
        self._country = countries()[code]
        self._populations: list[int] = columns["populations"]
        self._regions: list[int] = columns["regions"]
        self._points = _points(columns)
        self._names: list[str] = columns["names"]
        keys = name_keys(self._names)
        self._owners = list(range(len(keys)))
        for i, others in enumerate(columns["other_keys"]):
            for key in others.split():
                keys.append(key)
                self._owners.append(i)
        # Each key leads to its last use, and that to the one before. A list for each is slower.
        self._last_use: dict[str, int] = {}
        self._previous_use: list[int] = []
        for use, key in enumerate(keys):
            self._previous_use.append(self._last_use.get(key, -1))
            self._last_use[key] = use

    def __getitem__(self, i: int) -> Town:
        region = self._country.regions[self._regions[i]] if self._regions[i] >= 0 else None
        latitude, longitude = self._points[i].tolist()
        code = self._country.code
        return Town(self._names[i], code, region, (latitude, longitude), self._populations[i])

    def called(self, key: str) -> list[Town]:
        """Return the towns of which some name has this key."""
        towns = []
        use = self._last_use.get(key, -1)
        while use >= 0:
            towns.append(self[self._owners[use]])
            use = self._previous_use[use]
        return towns

    def within(self, regions: list[Region]) -> list[Town]:
        """Return the towns of these regions, or all if none is given."""
        own = self._country.regions
        chosen = {i for i, region in enumerate(own) if region in regions or region.state in regions}
        return [
            self[i] for i, region in enumerate(self._regions) if region in chosen or not regions
        ]


@cache
def towns_of(country: str) -> CountryTowns:
    return CountryTowns(country)


@cache
def _zip_codes() -> tuple[dict[str, int], list[int], FloatArray]:
    columns = _member(ZIP_CODES)
    return {code: i for i, code in enumerate(columns["codes"])}, columns["towns"], _points(columns)


def town_of_zip_code(code: str) -> Town | None:
    """Return the town of a ZIP code of five digits, moved to the point of that code."""
    positions, towns, points = _zip_codes()
    if code not in positions:
        return None
    latitude, longitude = points[positions[code]].tolist()
    town = towns_of("US")[towns[positions[code]]]
    return replace(town, point=(latitude, longitude), zip_code=code)
