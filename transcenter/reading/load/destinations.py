"""Where each line of History goes: to a listed center, to a consumer, or nowhere.

A consumer is told by its To. Where there is none, or where one To has lines in several towns, the
town tells it, and where there are only a town's name and coordinates, the point does.
"""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from transcenter._util.arrays import BoolArray, IntArray, combined_codes, factorize
from transcenter.model.names import key_of
from transcenter.model.schema import CENTERS, CONSUMERS, LANES, SUPPLIERS
from transcenter.model.towns import CITY, COUNTRY, POSTCODE, STATE, TOWN_COLUMNS
from transcenter.reading.assembly.draft import Records, Role
from transcenter.reading.assembly.roster import unqualified
from transcenter.reading.load.entries import Entries
from transcenter.reading.load.keys import firsts
from transcenter.reading.load.place_names import spellings_of
from transcenter.reading.mapping.rows import DISTANCES, OTHER_NAME

NOWHERE = -1


@dataclass(frozen=True, eq=False)
class Destinations:
    names: list[str]
    is_center: BoolArray
    # For each line, its position in `names`, or NOWHERE.
    of_lines: IntArray


@dataclass(frozen=True)
class KnownNames:
    """The names that the other tables use."""

    # The name of each center, by the key of that name and of any other name.
    centers: Mapping[str, str]
    # The keys of the names that Consumers has, or that lanes lead to.
    consumers: frozenset[str]
    # By the name of a consumer, and then by the key of a town column: the key of its text.
    towns: Mapping[str, Mapping[str, str]]

    @classmethod
    def of(cls, entries: Sequence[Entries]) -> "KnownNames":
        named = [each for each in entries if "name" in each.keys]
        lanes = [each for each in entries if each.table in (LANES, DISTANCES)]
        centers = _centers(named, lanes)
        ends = (each.keys["destination"].keys for each in lanes if "destination" in each.keys)
        consumers = set[str]().union(*ends) - centers.keys()
        towns: dict[str, dict[str, str]] = {}
        for each in named:
            if each.table is CONSUMERS:
                consumers |= each.keys["name"].keys
            if each.table is CONSUMERS and each.column is OTHER_NAME:
                consumers |= each.keys[OTHER_NAME.key].keys
            if each.table is CONSUMERS and each.column in TOWN_COLUMNS:
                texts = each.keys[each.column.key].names
                for name, text in zip(each.keys["name"].names, texts, strict=True):
                    towns.setdefault(name, {})[each.column.key] = key_of(text)
        return cls(centers, frozenset(consumers), towns)


def _centers(named: Sequence[Entries], lanes: Sequence[Entries]) -> dict[str, str]:
    """Where no table lists the centers, they are the places that ship and are no suppliers."""
    listed = [each for each in named if each.table is CENTERS]
    centers = {key_of(name): name for each in listed for name in each.keys["name"].names}
    if not any(each.only_lists for each in listed):
        suppliers = set[str]().union(*(e.keys["name"].keys for e in named if e.table is SUPPLIERS))
        origins = (e.keys["origin"].names for e in lanes if e.table is LANES and "origin" in e.keys)
        shipping = {key_of(name): name for names in origins for name in set(names)}
        centers = {key: name for key, name in shipping.items() if key not in suppliers} | centers
    for each in listed:
        if each.column is OTHER_NAME:
            pairs = zip(each.keys[OTHER_NAME.key].names, each.keys["name"].names, strict=True)
            centers = {key: name for alias, name in pairs for key in spellings_of(alias)} | centers
    return centers


def destinations_of(lines: Records, known: KnownNames, *, are_consumers: bool) -> Destinations:
    """Find each line's destination. With `are_consumers`, no To is taken for a center."""
    customers = text_codes(lines, "destination") * ~_names_only_a_region(lines)
    towns = [text_codes(lines, column.key) for column in TOWN_COLUMNS if column.key in lines.texts]
    points = _point_codes(lines)
    is_center = np.zeros(len(lines), dtype=bool) if are_consumers else _go_to_centers(lines, known)
    is_by_town = (customers == 0) | _has_several_towns(lines, customers, towns, points, known)
    is_by_town &= ~is_center
    town = combined_codes((codes * is_by_town for codes in towns), len(lines))
    # A State or a Country alone is no town.
    town *= text_codes(lines, CITY.key) + text_codes(lines, POSTCODE.key) > 0
    point = points * (customers == 0)
    # A line without coordinates takes those of its town's other lines, if they agree.
    point *= (town == 0) | (_count_distinct(town, point) > 1)
    has_destination = ~is_by_town | (town > 0) | (point > 0)

    codes = combined_codes((customers, is_center.astype(np.int64), town, point), len(lines))
    placed = np.flatnonzero(has_destination)
    first_lines = placed[firsts(codes[placed])]
    of_lines = np.full(len(lines), NOWHERE)
    of_lines[placed] = factorize(codes[placed].tolist())[1]
    namer = _Namer(lines, known, first_lines[is_by_town[first_lines]].tolist())
    names = [
        namer.by_town(line) if is_by_town[line] else namer.by_name(line, is_center=is_center[line])
        for line in first_lines.tolist()
    ]
    return Destinations(
        _numbered_apart(names, point[first_lines]), is_center[first_lines], of_lines
    )


def text_codes(lines: Records, key: str) -> IntArray:
    """Number the texts of a column, in any letter case. A blank is 0."""
    if key not in lines.texts:
        return np.zeros(len(lines), dtype=np.int64)
    texts, which = factorize(lines.texts[key])
    return factorize(["", *map(key_of, texts)])[1][1:][which]


def _names_only_a_region(lines: Records) -> BoolArray:
    """Return the lines whose To was joined from the parts of a town, of which City is empty."""
    found = np.zeros(len(lines), dtype=bool)
    if lines.texts.keys() >= {"destination", CITY.key}:
        has_no_town = text_codes(lines, CITY.key) + text_codes(lines, POSTCODE.key) == 0
        for line in np.flatnonzero(has_no_town).tolist():
            state, country = lines.text(STATE.key, line), lines.text(COUNTRY.key, line)
            found[line] = lines.text("destination", line) in (state, country, f"{state}, {country}")
    return found


def _point_codes(lines: Records) -> IntArray:
    """Number the distinct pairs of coordinates. A line without both has 0."""
    if not lines.figures.keys() >= {"latitude", "longitude"}:
        return np.zeros(len(lines), dtype=np.int64)
    points = lines.figures["latitude"] + 1j * lines.figures["longitude"]
    return np.where(np.isnan(points), 0, np.unique(points, return_inverse=True)[1] + 1)


def _count_distinct(groups: IntArray, codes: IntArray) -> IntArray:
    """Return, for each line, how many distinct codes other than 0 the lines of its group have.

    >>> _count_distinct(np.array([7, 7, 7, 9, 9]), np.array([1, 2, 0, 3, 3])).tolist()
    [2, 2, 2, 1, 1]
    """
    groups = np.unique(groups, return_inverse=True)[1]
    pairs = firsts(combined_codes((groups, codes), len(codes)))
    return np.bincount(groups[pairs], codes[pairs] > 0).astype(np.int64)[groups]


def _go_to_centers(lines: Records, known: KnownNames) -> BoolArray:
    """A center that ships to its own name serves a consumer that is called after their town."""
    if "destination" not in lines.texts:
        return np.zeros(len(lines), dtype=bool)
    names, which = factorize(lines.texts["destination"])
    is_center = np.array([key_of(name) in known.centers for name in names])
    for line in np.flatnonzero(is_center[which]).tolist():
        if key_of(lines.text("origin", line)) == key_of(names[which[line]]):
            is_center[which[line]] = False
    is_center |= [unqualified(name)[1] == Role.CENTER for name in names]
    return is_center[which]


def _has_several_towns(
    lines: Records,
    customers: IntArray,
    towns: Sequence[IntArray],
    points: IntArray,
    known: KnownNames,
) -> BoolArray:
    """Return the lines whose To is a chain with several addresses, each a consumer of its own.

    A To that another table names is one place, and so is one with a single point.
    """
    has_several = np.zeros(len(lines), dtype=bool)
    if not (towns and customers.any()):
        return has_several
    for codes in towns:
        has_several |= _count_distinct(customers, codes) > 1
    names, which = factorize(lines.texts["destination"])
    is_known = np.array([key_of(name) in known.consumers for name in names])[which]
    return np.asarray(has_several & ~is_known & (_count_distinct(customers, points) != 1))


class _Namer:
    """Names a destination after its first line."""

    def __init__(self, lines: Records, known: KnownNames, by_town: Sequence[int]) -> None:
        self.lines, self.known = lines, known
        self.cities = Counter(key_of(lines.text(CITY.key, line)) for line in by_town)
        listed = {key for town in known.towns.values() for key in town}
        self.shared = [key for key in listed if key in lines.texts]
        self.residents: dict[tuple[str, ...], list[str]] = {}
        for name, town in known.towns.items():
            address = tuple(town.get(key, "") for key in self.shared)
            self.residents.setdefault(address, []).append(name)

    def by_name(self, line: int, *, is_center: bool) -> str:
        name, role = unqualified(self.lines.text("destination", line))
        if is_center:
            return self.known.centers.get(key_of(name), name)
        return name if role == Role.CONSUMER else self.lines.text("destination", line)

    def by_town(self, line: int) -> str:
        """Return a name such as "Tampa, FL", unless another table has a name for that town."""
        lines = self.lines
        customer, city = lines.text("destination", line), lines.text(CITY.key, line)
        parts = [customer, *(lines.text(column.key, line) for column in TOWN_COLUMNS)]
        name = ", ".join(filter(None, parts))
        if not name:
            return f"{lines.figure('latitude', line):g}, {lines.figure('longitude', line):g}"
        if customer or key_of(name) in self.known.consumers:
            return name
        address = tuple(key_of(lines.text(key, line)) for key in self.shared)
        residents = self.residents.get(address, []) if any(address) else []
        if len(residents) == 1:
            return residents[0]
        is_known_by_city = key_of(city) in self.known.consumers and self.cities[key_of(city)] == 1
        return city if is_known_by_city else name


def _numbered_apart(names: Sequence[str], points: IntArray) -> list[str]:
    """Tell the points of one name apart.

    >>> _numbered_apart(["Newport", "Hull", "Newport"], np.array([2, 0, 1]))
    ['Newport', 'Hull', 'Newport (2)']
    """
    seen: Counter[str] = Counter()
    numbered = []
    has_points = {key_of(name) for name, point in zip(names, points, strict=True) if point}
    for name in names:
        seen[key_of(name)] += 1
        is_repeat = seen[key_of(name)] > 1 and key_of(name) in has_points
        numbered.append(f"{name} ({seen[key_of(name)]})" if is_repeat else name)
    return numbered
