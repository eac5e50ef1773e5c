"""The columns that say in which town a place lies, and where that town was found."""

from dataclasses import dataclass

from transcenter.model.columns import ColumnSpec

CITY = ColumnSpec(
    "city",
    "City",
    "text",
    "The town. Its coordinates are looked up if they are needed and none are typed.",
    "town, city name, town name, municipality, locality",
    once=True,
)
STATE = ColumnSpec(
    "state",
    "State",
    "text",
    "The town's state, province or region, as a code or a name.",
    "province, state province, state code, state name",
    once=True,
)
COUNTRY = ColumnSpec(
    "country",
    "Country",
    "text",
    "The town's country, as a code or a name.",
    "country code, country name, nation",
    once=True,
)
POSTCODE = ColumnSpec(
    "postcode",
    "Postcode",
    "text",
    "A ZIP code of the United States is looked up. Elsewhere the City decides.",
    "post code, postal code, postalcode, zip, zip code, zipcode, zip postal code",
    once=True,
)
# Like Group, these are further columns of Suppliers, Centers and Consumers that hold text.
TOWN_COLUMNS = (CITY, STATE, COUNTRY, POSTCODE)


@dataclass(frozen=True)
class TownMatch:
    """One place whose coordinates were looked up."""

    # The name of the supplier, center or consumer.
    place: str
    latitude: float
    longitude: float
    # "supplier", "center" or "consumer".
    role: str = ""
    # The City, State, Country and Postcode as they were typed, with commas between.
    typed: str = ""
    # Such as "Springfield, Illinois, US".
    found: str = ""
    # 0 if it is not known.
    population: int = 0
    # Why the match should be checked, as a sentence. It is empty if there is no doubt.
    doubt: str = ""
    # The other towns that fit, the largest first.
    rivals: tuple[str, ...] = ()
    # 0 for a supplier or a center.
    share_of_demand: float = 0.0

    @property
    def urgency(self) -> tuple[bool, bool, float]:
        """Sorts the doubtful matches first, then sites before consumers, then the most demand."""
        return not self.doubt, self.role == "consumer", -self.share_of_demand
