"""Headers over the parts of an address, also as a database or another language writes them."""

import re

from transcenter._util.words import words_of
from transcenter.model.columns import ColumnSpec, phrases_of
from transcenter.model.schema import CENTER_WORDS, CONSUMER_WORDS, SUPPLIER_WORDS
from transcenter.model.towns import CITY, COUNTRY, POSTCODE, STATE

_PHRASES = {
    CITY: phrases_of(
        "city town, town city, city state, ort, stadt, ville, ciudad, localidad, città, comune, "
        "plaats, miasto, місто, город"
    ),
    STATE: phrases_of("st, prov, province state, bundesland, provincia, canton, kanton, область"),
    COUNTRY: phrases_of(
        "ctry, country region, land, pays, país, pais, paese, nazione, країна, страна"
    ),
    POSTCODE: phrases_of(
        "zip5, zip 5, postal, plz, postleitzahl, code postal, código postal, codigo postal"
    ),
}
# These are as often a company's own sales areas as parts of a country.
REGION_WORDS = phrases_of("region, région, regione, región, county, département")
_OWNERS = phrases_of(
    f"{SUPPLIER_WORDS}, {CENTER_WORDS}, {CONSUMER_WORDS}, site, location, facility, address, "
    "ship to, shipto, ship, shipping, delivery, deliver to, dest, cust"
)
_OWNER = re.compile(f"^({'|'.join(sorted(_OWNERS, key=len, reverse=True))}) ")


def address_part(header: str) -> ColumnSpec | None:
    """Return the part of a place's own address that a header names.

    >>> address_part("Ship-to ZIP").label, address_part("Ort").label, address_part("Billing city")
    ('Postcode', 'City', None)
    """
    return part_named(_OWNER.sub("", words_of(header)))


def part_named(words: str) -> ColumnSpec | None:
    """Return the part of an address that has just these words for a name."""
    parts = (part for part, more in _PHRASES.items() if words in part.phrases or words in more)
    return next(parts, None)
