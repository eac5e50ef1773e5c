"""What a user typed about where a place is, and the ways in which it can be read."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from transcenter.towns.gazetteer import country_called, regions_called

# A postcode may stand before or after the town's name, and a postal district after it.
_POSTCODE_FIRST = re.compile(r"(?:[A-Z]{1,2}-)?(\d[\d-]{3,5}) +(\D.*)")
_POSTCODE_LAST = re.compile(r"(.*?)[, ]+(\d{5}(?:-\d{4})?)")
_DISTRICT = re.compile(r"[, ]+((?i:cedex)( \d+)?|\d{1,2}(e|er|ème)?|[CKNSVØ])$")
# A state or a country may follow without a comma, as a code or in brackets.
_CODE_LAST = re.compile(r"(.+?) +(?:([A-Z]{2,3})|\((.+)\))")
_ZIP_CODE = re.compile(r"(\d{3,5})(?:[- ]?\d{4})?")


class PostalAddress(NamedTuple):
    city: str = ""
    state: str = ""
    country: str = ""
    postcode: str = ""

    def __str__(self) -> str:
        return ", ".join(filter(None, self))

    @property
    def zip_code(self) -> str:
        """The five digits that the postcode would be in the US, or "" if it has another form.

        >>> texts = "2134", "02134-1234", "21341234", "N1"
        >>> [PostalAddress(postcode=text).zip_code for text in texts]
        ['02134', '02134', '02134', '']
        """
        digits = _ZIP_CODE.fullmatch(self.postcode)
        return digits[1].zfill(5) if digits else ""


def readings(address: PostalAddress) -> Iterator[list[PostalAddress]]:
    """Yield the address as it stands, and then with the further parts of its City moved out.

    Readings that are equally likely come together, as the CA of "Richmond, CA" is a state and
    a country.
    """
    yield [address]
    bare = _without_postcode(address)
    if bare != address:
        yield [bare]
    parts = [part.strip() for part in bare.city.split(",") if part.strip()]
    with_code = _CODE_LAST.fullmatch(bare.city)
    if len(parts) == 1 and with_code:
        parts = list(filter(None, with_code.groups()))
    if len(parts) in (2, 3):
        yield list(_with_areas(bare, *parts))


def _without_postcode(address: PostalAddress) -> PostalAddress:
    city, postcode = address.city, ""
    first, last = _POSTCODE_FIRST.fullmatch(city), _POSTCODE_LAST.fullmatch(city)
    if first:
        postcode, city = first.groups()
    elif last:
        city, postcode = last.groups()
    return address._replace(city=_DISTRICT.sub("", city), postcode=address.postcode or postcode)


def _with_areas(
    address: PostalAddress, city: str, area: str, country: str = ""
) -> Iterator[PostalAddress]:
    """Yield the readings of "City, area" that do not contradict the other columns."""
    address = address._replace(city=city)
    if country and not _may_be_in(address, country):
        return
    stated = address._replace(country=address.country or country)
    regions = set(regions_called(area))
    if regions and (not address.state or regions & set(regions_called(address.state))):
        yield stated._replace(state=area)
    if not country and _may_be_in(address, area):
        yield address._replace(country=area)
    with_postcode = _POSTCODE_LAST.fullmatch(area)
    if with_postcode:
        postcode = address.postcode or with_postcode[2]
        yield from _with_areas(stated._replace(postcode=postcode), city, with_postcode[1])


def _may_be_in(address: PostalAddress, country: str) -> bool:
    code = country_called(country)
    return code is not None and (not address.country or country_called(address.country) == code)
