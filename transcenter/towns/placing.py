"""Choosing a town for each address of a study.

An address that names no country may fit in several. The study's home then decides: the country,
or else the continent, in which most of its places lie.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from transcenter._util.spelling import nearest
from transcenter.towns.addresses import PostalAddress
from transcenter.towns.gazetteer import (
    Point,
    Town,
    countries,
    countries_at,
    country_called,
    town_of_zip_code,
    towns_of,
)
from transcenter.towns.search import LARGE_CITY, Fit, area_of, fits_of

# Two entries of one name that are this near each other are one town.
_SAME_TOWN_KM = 10
# The population that a place is taken to have if none is known.
_VILLAGE = 500
# A home must have a town for this share of the addresses that name no country.
_SHARE_AT_HOME = 0.9
# Four in ten German postcodes are ZIP codes too, so fewer than this many prove nothing.
_FEWEST_BARE_ZIP_CODES = 5
# This many typed points are enough to show where a study lies.
_MOST_POINTS = 200


@dataclass(frozen=True)
class Placed:
    town: Town
    # What to check, in sentences. It is empty if there is no doubt.
    doubt: str = ""
    # The other towns that fit, the largest first.
    rivals: tuple[Town, ...] = ()


@dataclass(frozen=True)
class _Home:
    """Where most places of a study lie. Either part is empty if there is no majority."""

    country: str = ""
    continent: str = ""
    # Whether nearly every address without a Country fits there, so that it is no worldwide study.
    is_firm: bool = False


def place_all(
    addresses: Iterable[PostalAddress], points: Sequence[Point] = ()
) -> dict[PostalAddress, Placed]:
    """Return the town of each address that has one. `points` are the study's typed coordinates."""
    fits = {address: fits_of(address) for address in dict.fromkeys(addresses)}
    sample = list(points[:: len(points) // _MOST_POINTS + 1])
    known = countries_at(sample) if sample else []
    home = _home_of({address: own for address, own in fits.items() if own}, known)
    placed = {address: _chosen(address, own, home) for address, own in fits.items() if own}
    is_alone = not (placed or points)
    found = {address: each for address, each in placed.items() if each}
    return found | _by_bare_postcodes(list(fits), home, is_alone=is_alone)


def _best_in_each_country(fits: list[Fit]) -> list[Fit]:
    """Return the largest town of each country whose own name fits, or else its largest."""
    best: dict[str, Fit] = {}
    for fit in sorted(fits, key=lambda fit: (fit.is_by_other_name, -fit.town.population)):
        best.setdefault(fit.town.country, fit)
    return sorted(best.values(), key=_size, reverse=True)


def _size(fit: Fit) -> float:
    """Between countries, Cologne must beat a village of that name, but not its equal in size."""
    return fit.town.population / (10 if fit.is_by_other_name else 1)


def _continent(country: str) -> str:
    return countries()[country].continent


def _home_of(fits: dict[PostalAddress, list[Fit]], known: list[str]) -> _Home:
    """`known` has the countries of the places whose coordinates are typed."""
    likeliest = known + [_best_in_each_country(own)[0].town.country for own in fits.values()]
    undecided = [own for address, own in fits.items() if not address.country]

    def majority(area_of_country: Callable[[str], str]) -> tuple[str, bool]:
        """Return the area that has most places, if one has, and whether it is firmly the home."""
        for area, places in Counter(map(area_of_country, likeliest)).items():
            if 2 * places > len(likeliest):
                areas = ({area_of_country(fit.town.country) for fit in own} for own in undecided)
                return area, sum(area in own for own in areas) >= _SHARE_AT_HOME * len(undecided)
        return "", False

    country, is_firm = majority(str)
    if is_firm:
        return _Home(country, _continent(country), is_firm)
    return _Home("", *majority(_continent))


def _chosen(address: PostalAddress, fits: list[Fit], home: _Home) -> Placed | None:
    """Return the town at home, or else the largest. A small one far from a firm home is refused."""
    options = _best_in_each_country(fits)
    in_country = [fit for fit in options if fit.town.country == home.country]
    on_continent = [fit for fit in options if fit.town.continent == home.continent]
    if not home.is_firm:
        # In a worldwide study, Rotterdam is not the village in New York.
        on_continent = [fit for fit in on_continent if 10 * _size(fit) >= _size(options[0])]
    best = (in_country or on_continent or options)[0]
    town = best.town
    doubts = [best.doubt]
    if home.continent and not on_continent and not _names_its_area(address, town):
        if home.is_firm and town.population < LARGE_CITY:
            return None
        doubts.append("It lies on another continent than most places, and no Country is given.")
    rivals = _rivals(best, fits)
    doubts.append(_doubt_from_rivals(best, rivals, is_at_home=bool(on_continent)))
    return Placed(town, " ".join(filter(None, doubts)), tuple(fit.town for fit in rivals))


def _names_its_area(address: PostalAddress, town: Town) -> bool:
    """Return whether more than the town's name, or a state's code, puts the town where it is."""
    has_name_of_state = len(address.state) > 3
    return bool(address.country or town.zip_code or has_name_of_state or "," in address.city)


def _rivals(best: Fit, fits: list[Fit]) -> list[Fit]:
    others = {fit.town: fit for fit in fits if fit.town != best.town}
    apart = [fit for fit in others.values() if _is_apart(fit.town, best.town)]
    return sorted(apart, key=lambda fit: -fit.town.population)


def _is_apart(one: Town, other: Town) -> bool:
    return abs(one.point[0] - other.point[0]) > 1 or one.km_to(other.point) > _SAME_TOWN_KM


def _doubt_from_rivals(best: Fit, rivals: list[Fit], *, is_at_home: bool) -> str:
    """A rival raises no doubt if it is a hundred times smaller.

    Ten times is enough for one that lies away from home, or that only goes by the name too.
    """
    town = best.town

    def counts(rival: Fit) -> bool:
        is_abroad = rival.town.country != town.country
        is_weaker = (is_abroad and is_at_home) or rival.is_by_other_name
        population = rival.town.population or _VILLAGE
        return (10 if is_weaker else 100) * population > town.population

    serious = [rival.town for rival in rivals if counts(rival)]
    if not serious:
        return ""
    if serious[0].population <= town.population:
        return f"{len(serious) + 1} towns fit, and the largest was taken."
    if serious[0].country != town.country and is_at_home:
        return f"{serious[0]} is larger, but lies away from most places."
    return f"{serious[0]} is larger, but its name fits less well."


def _by_bare_postcodes(
    addresses: list[PostalAddress], home: _Home, *, is_alone: bool
) -> dict[PostalAddress, Placed]:
    """Take postcodes with nothing beside them for ZIP codes, if the study is in the US.

    Where no other place shows that, there must be several, and every one must be a ZIP code.
    """
    bare = [address for address in addresses if str(address) == address.postcode]
    zones = {each: town_of_zip_code(each.zip_code) for each in bare if len(each.postcode) > 3}
    found = {address: zone for address, zone in zones.items() if zone}
    is_whole = len(found) == len(bare)
    # Plants in the US may have customers abroad, so many misses speak against the others too.
    if home.country == "US" and len(found) >= _SHARE_AT_HOME * len(bare):
        return {address: Placed(zone) for address, zone in found.items()}
    if is_alone and is_whole and sum(len(a.postcode) > 4 for a in bare) >= _FEWEST_BARE_ZIP_CODES:
        doubt = "With no Country, this was taken for a ZIP code of the US."
        return {address: Placed(zone, doubt) for address, zone in found.items()}
    return {}


def why_not_found(address: PostalAddress) -> str:
    """Return a few words on an address that has no town, or "". They may suggest a spelling."""
    area = area_of(address)
    if address.country and country_called(address.country) is None:
        return "that country is not known"
    if not area.regions:
        return f"that state is not known{' there' if address.country else ' without a Country'}"
    if not address.city:
        if not address.postcode:
            return "it needs a City"
        if area.is_in_us:
            return "no such ZIP code is known there"
        return "it needs a City, or the Country US if it is a ZIP code"
    if fits_of(address):
        return "it fits only far from the other places, so give its Country"
    if not (address.state or address.country):
        return ""
    # A country's code may have been typed as the state.
    around = [*area.regions, *filter(None, [country_called(address.state)])]
    outside = [fit for code in around for fit in fits_of(PostalAddress(address.city, country=code))]
    if outside:
        return f"not there, but there is {_best_in_each_country(outside)[0].town}"
    towns = (town for code, own in area.regions.items() for town in towns_of(code).within(own))
    near = nearest(address.city, {town.name for town in towns}, 0.8)
    return f"did you mean '{near}'?" if near else ""
