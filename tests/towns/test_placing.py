"""Looking towns up. The expected points are those of an atlas, to a tenth of a degree."""

import pytest

from transcenter.towns.addresses import PostalAddress
from transcenter.towns.placing import place_all, why_not_found
from transcenter.towns.spelling import name_key, name_keys

MUNICH, COLOGNE, LODZ, BERLIN = (48.1, 11.6), (50.9, 7.0), (51.8, 19.5), (52.5, 13.4)
NEW_YORK, BOSTON, SPRINGFIELD = (40.7, -74.0), (42.4, -71.1), (39.8, -89.6)


def address(text):
    """From "City|State|Country|Postcode"."""
    return PostalAddress(*text.split("|"))


def placed(text, *others, points=()):
    return place_all(map(address, (text, *others)), points).get(address(text))


@pytest.mark.parametrize(
    ("texts", "point"),
    [
        ("München||Deutschland; MUENCHEN||DEU; Munich||Germany; Munchen|Bavaria|D", MUNICH),
        ("Köln||DE; Koeln|NRW|DE|50667; Cologne||Allemagne; 50667 Köln||DE", COLOGNE),
        ("Łódź||Polska; Lodz||PL; LODZ||POL|90-001", LODZ),
        ("Berlin||DE|10115; Berlin, DE; Berlin, Germany; Berlin (Germany)", BERLIN),
        ("New York|NY; new york city|New York|USA; New York, NY; New York NY", NEW_YORK),
        ("Saint Louis|MO; St. Louis|Missouri; ST LOUIS|US-MO", (38.6, -90.2)),
        ("St. Gallen||Schweiz; Sankt Gallen|SG|CH; Saint-Gall||Suisse", (47.4, 9.4)),
        ("Ft. Worth|TX; Fort Worth|tx|United States", (32.7, -97.3)),
        ("Mt Vernon|NY; Mount Vernon|N.Y.", (40.9, -73.8)),
        ("Winston Salem|NC; Winston-Salem|NC", (36.1, -80.2)),
        ("Frankfurt||DE; Frankfurt a. M.||DE; Frankfurt/Main||DE", (50.1, 8.7)),
        ("Frankfurt/Oder||DE; Frankfurt|Brandenburg|DE", (52.3, 14.5)),
        ("Leicester|Leicestershire|UK; Leicester||England; Leicester||GBR", (52.6, -1.1)),
        ("Bangor||Wales", (53.2, -4.1)),
        ("Milano|MI|Italia; Milan|Lombardy|IT", (45.5, 9.2)),
        ("Paris Cedex 08||FR; Paris|75|France|75008", (48.9, 2.3)),
        ("Київ||Україна; Kiev||UA", (50.5, 30.5)),
        ("Dover|DE; Dover, DE", (39.2, -75.5)),
        ("Toronto||CA; Toronto|ON; Toronto|Ontario|Canada", (43.7, -79.4)),
        ("Atlanta|GA; Atlanta|Georgia", (33.7, -84.4)),
        ("San Juan|PR; San Juan|PR|US; San Juan||Puerto Rico", (18.5, -66.1)),
        ("||US|02134; ||US|2134; |MA||21341234; Boston|||02134-1234", BOSTON),
        ("Springfield||US|62701; Springfield, IL 62701, USA; Springfield|||62701", SPRINGFIELD),
    ],
)
def test_spellings_of_one_town_are_found_without_doubt(texts, point):
    for text in texts.split("; "):
        found = placed(text)
        assert found.town.point == pytest.approx(point, abs=0.15), text
        assert not found.doubt, text


@pytest.mark.parametrize(
    ("text", "why"),
    [
        ("Chicago|TX", "there is Chicago, Illinois, US"),
        ("Toronto|CA", "there is Toronto, Ontario, CA"),
        ("Munich|Hessen|DE", "there is Munich, Bayern, DE"),
        ("Strasbourg|BW|DE", ""),
        ("Chicago, IL|TX", ""),
        ("Chicgo|IL", "did you mean 'Chicago'?"),
        ("Chicago|XX|US", "that state is not known"),
        ("Berlin||Germny", "that country is not known"),
        ("|TX", "it needs a City"),
        ("|TX||60601", "no such ZIP code"),
        ("||DE|10115", "it needs a City"),
        ("|||10115", "the Country US"),
        # These digits start the ZIP codes of Chicago, and 00606 is in Puerto Rico.
        ("||US|606", "no such ZIP code"),
    ],
)
def test_nothing_is_guessed_across_a_border_or_from_a_near_spelling(text, why):
    assert placed(text) is None
    assert why in why_not_found(address(text))


def test_the_largest_of_several_is_taken_with_a_doubt():
    found = placed("Portland||US")
    assert str(found.town) == "Portland, Oregon, US"
    assert "the largest was taken" in found.doubt
    assert str(found.rivals[0]) == "Portland, Maine, US"


def test_a_towns_own_name_beats_a_larger_towns_other_name():
    found = placed("Aken||DE")
    assert found.town.name == "Aken"
    assert "Aachen, Nordrhein-Westfalen, DE is larger" in found.doubt


def test_an_accent_tells_towns_apart():
    assert "Munster" in [town.name for town in placed("Munster||DE").rivals]
    assert placed("Münster|Niedersachsen|DE").doubt


def test_a_district_takes_its_city_with_a_doubt():
    found = placed("Berlin-Nirgendwo||DE")
    assert found.town.name == "Berlin"
    assert "'Nirgendwo' was not found" in found.doubt


def test_a_zip_code_in_another_state_yields_to_the_town_with_a_doubt():
    found = placed("Boston|MA||60601")
    assert found.town.point == pytest.approx(BOSTON, abs=0.1)
    assert "60601 lies elsewhere, in Chicago" in found.doubt


def test_with_no_country_the_other_places_decide():
    american = placed("Birmingham", "Chicago", "Denver", "Dallas")
    assert str(american.town) == "Birmingham, Alabama, US"
    assert "GB is larger" in american.doubt
    assert placed("Birmingham", "Leeds", "Glasgow").town.country == "GB"
    assert placed("Valencia", "Lyon", "Hamburg", "Madrid").town.country == "ES"
    assert placed("Birmingham", points=[(41.9, -87.6), (39.7, -105.0)]).town.country == "US"
    assert placed("Cologne").town.country == "DE"
    worldwide = ("Shanghai", "Chicago", "Houston", "Seattle")
    assert placed("Rotterdam", *worldwide).town.country == "NL"


def test_a_name_never_lands_on_another_continent_silently():
    home = ("Lyon||FR", "Hamburg||DE", "Madrid||ES", "Wien||AT")
    assert placed("Kalamazoo", *home).doubt
    assert placed("Kalamazoo||US", *home).doubt == ""
    many = ["Lyon", "Hamburg", "Madrid", "Wien", "Graz", "Linz", "Bonn", "Kiel", "Ulm", "Nantes"]
    assert placed("Kalamazoo", *many) is None
    assert "another continent" in placed("Shanghai", *many).doubt


def test_bare_postcodes_are_zip_codes_only_where_the_study_shows_it():
    assert placed("|||10115", "Chicago|IL").town.name == "New York City"
    assert placed("|||10115", "Hamburg||DE") is None
    assert placed("|||10115", points=[MUNICH]) is None
    german = ["|||20095", "|||50667", "|||80331", "|||60311", "|||70173"]
    assert placed("|||10115", *german) is None
    assert placed("|||10115", "Chicago|IL", *german) is None
    american = ["|||60601", "|||94105", "|||30303", "|||75201"]
    assert "taken for a ZIP code" in placed("|||10115", *american).doubt


def test_keys_made_together_are_those_made_singly():
    names = ["Saint-Étienne", "The Hague", "Fort", "West West", "Łódź", "O'Fallon", ""]
    assert name_keys(names) == list(map(name_key, names))
