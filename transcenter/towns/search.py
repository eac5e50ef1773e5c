"""The towns that fit one address. No town is offered outside its stated state or country."""

import unicodedata
from dataclasses import dataclass, replace

from transcenter.towns.addresses import PostalAddress, readings
from transcenter.towns.gazetteer import (
    Region,
    Town,
    countries,
    country_called,
    regions_called,
    town_of_zip_code,
    towns_of,
)
from transcenter.towns.spelling import name_key, spellings, split_qualifier

# Their states are all known, so one that is not is a mistake. Elsewhere it may be a county, an
# old region or a company's own code, and the town decides.
_WITH_KNOWN_STATES = ("US", "CA", "AU")
# Only these write the codes of their states in addresses that name no country.
_WITH_STATE_CODES = (*_WITH_KNOWN_STATES, "BR", "CH", "DE", "IT", "MX")
# A city of this size is widely known, also by a short name or one in another language.
LARGE_CITY = 100_000
# A ZIP code further than this from the town beside it contradicts that town.
_ZIP_CODE_REACH_KM = 50
# A British county in an address often takes in the cities that are districts of their own.
_COUNTY_REACH_KM = 25


@dataclass(frozen=True)
class Fit:
    town: Town
    # Whether the town only goes by that name too. It then yields to one whose own name it is.
    is_by_other_name: bool = False
    # What to check if this town is taken, as a sentence.
    doubt: str = ""


@dataclass(frozen=True)
class StatedArea:
    """Where an address allows its town to lie."""

    # For each country, the regions. With none, it is the whole country.
    regions: dict[str, list[Region]]

    @property
    def is_in_us(self) -> bool:
        """Whether the address names the US or one of its states."""
        return list(self.regions) == ["US"] or bool(self.regions.get("US"))

    def holds(self, town: Town) -> bool:
        regions = self.regions.get(town.country)
        return regions is not None and (not regions or town.lies_in(regions))


def area_of(address: PostalAddress) -> StatedArea:
    """Return the area, which is empty if the state or the country is not known."""
    regions = regions_called(address.state) if address.state else []
    if address.country:
        country = country_called(address.country)
        own = [region for region in regions if region.country == country]
        if country == "GB" and not own:
            # Scotland and Wales are countries to their people, and regions to the gazetteer.
            own = [region for region in regions_called(address.country) if region.country == "GB"]
        is_refused = address.state and not own and country in _WITH_KNOWN_STATES
        return StatedArea({} if country is None or is_refused else {country: own})
    if not address.state:
        return StatedArea({country: [] for country in countries()})
    is_code = len(name_key(address.state)) <= 3
    by_country: dict[str, list[Region]] = {}
    for region in regions:
        if not is_code or region.country in _WITH_STATE_CODES:
            by_country.setdefault(region.country, []).append(region)
    return StatedArea(by_country)


def fits_of(address: PostalAddress) -> list[Fit]:
    """Return the towns that fit the first reading of the address that any town fits."""
    for alike in readings(address):
        fits = [fit for reading in alike for fit in _fits_of_reading(reading)]
        if fits:
            return fits
    return _fits_of_zip_code(address) or _fits_of_district(address)


def _fits_of_reading(address: PostalAddress) -> list[Fit]:
    if not address.city:
        return []
    area = area_of(address)
    namesakes = _namesakes(address.city, area)
    fits = [fit for fit in namesakes if area.holds(fit.town)] or _beside_county(namesakes, area)
    return _narrowed_by_zip_code(address, area, fits) if fits else []


def _namesakes(name: str, area: StatedArea) -> list[Fit]:
    """Return the towns of this name in the countries of the area."""
    towns = _towns_called(name, area)
    if not towns:
        # Frankfurt a. M. and Frankfurt/Main are Frankfurt am Main.
        proper, qualifier = split_qualifier(name)
        same_proper = _towns_called(proper, area) if qualifier else []
        return [Fit(t) for t in same_proper if split_qualifier(t.name)[1].startswith(qualifier)]
    return [_fit_by_name(name, town) for town in towns]


def _towns_called(name: str, area: StatedArea) -> list[Town]:
    keys = sorted(spellings(name))
    found = (town for code in area.regions for key in keys for town in towns_of(code).called(key))
    return list(dict.fromkeys(found))


def _fit_by_name(name: str, town: Town) -> Fit:
    proper = split_qualifier(town.name)[0]
    # Halle may well mean Halle (Saale), though a small town has just that name.
    own_names = (town.name, proper) if town.population >= LARGE_CITY else (town.name,)
    if any(_is_spelling_of(name, own) for own in own_names):
        return Fit(town)
    # A large city is known in many languages. In English, its other names are mostly former ones.
    is_translated = town.population >= LARGE_CITY and town.country not in _WITH_KNOWN_STATES
    is_short = name_key(town.name)[:-1].startswith(name_key(name))
    doubt = "" if is_translated or is_short else f"'{name}' is only another name of this town."
    return Fit(town, is_by_other_name=True, doubt=doubt)


def _is_spelling_of(typed: str, name: str) -> bool:
    """Munster may be Münster without its accent, but Münster is no spelling of Munster."""
    is_accented = not unicodedata.normalize("NFKC", typed).replace("’", "").isascii()
    return name_key(typed) in spellings(name) and not (is_accented and name.isascii())


def _beside_county(namesakes: list[Fit], area: StatedArea) -> list[Fit]:
    """Return those next to a stated British county, as Leicester is to Leicestershire."""
    counties = [region for region in area.regions.get("GB", ()) if region.parent]
    states = [county.state for county in counties]
    near = [fit for fit in namesakes if fit.town.lies_in(states)]
    points = [town.point for town in towns_of("GB").within(counties)] if near else []
    return [fit for fit in near if points and fit.town.km_to(points) <= _COUNTY_REACH_KM]


def _narrowed_by_zip_code(address: PostalAddress, area: StatedArea, fits: list[Fit]) -> list[Fit]:
    """A postcode is a ZIP code if one of the towns lies there, and it then gives the point."""
    in_us = [fit for fit in fits if fit.town.country == "US"]
    zone = town_of_zip_code(address.zip_code) if in_us and address.postcode else None
    if zone is None:
        return fits
    near = [fit for fit in in_us if fit.town.km_to(zone.point) <= _ZIP_CODE_REACH_KM]
    if area.holds(zone) and (near or name_key(zone.name) == name_key(address.city)):
        return [Fit(zone)]
    # Three digits may be the start of a ZIP code, and then contradict nothing.
    if not area.is_in_us or len(address.postcode) == 3:
        return fits
    if area.holds(zone) and all(fit.is_by_other_name for fit in fits):
        return _fits_of_zip_code(address)
    doubt = f"The ZIP code {zone.zip_code} lies elsewhere, in {replace(zone, zip_code='')}."
    return [replace(fit, doubt=doubt) if fit in in_us else fit for fit in fits]


def _fits_of_zip_code(address: PostalAddress) -> list[Fit]:
    """Where no town fits, a ZIP code decides, but only in an address that names the US."""
    area = area_of(address) if address.zip_code else StatedArea({})
    zone = town_of_zip_code(address.zip_code) if area.is_in_us else None
    if zone is None or not area.holds(zone) or (len(address.postcode) == 3 and not address.state):
        return []
    doubt = f"'{address.city}' was not found there, so the ZIP code decides."
    return [Fit(zone, doubt=doubt if address.city else "")]


def _fits_of_district(address: PostalAddress) -> list[Fit]:
    """Return the large city that a district such as Berlin-Spandau is called after."""
    city, _, district = (part.strip() for part in address.city.partition("-"))
    # Nancy-sur-Cluses is no part of Nancy.
    is_district = district[:1].isupper() and "-" not in district
    if not (is_district and (address.state or address.country)):
        return []
    area = area_of(address)
    fits = [fit for fit in _namesakes(city, area) if area.holds(fit.town)]
    doubt = f"'{district}' was not found, and was taken for a part of this city."
    return [Fit(fit.town, doubt=doubt) for fit in fits if fit.town.population >= LARGE_CITY]
