"""The columns City, State, Country and Postcode on the tables of places."""

import pytest

from tests.workbooks import faults_of, lanes_of, network_of, read

RATE = {"rate_per_distance": 1}
SUPPLIERS = "Name|City|State|Supply\nMill|Chicago|IL|99"
# The great circles from Chicago, in km.
TO_DENVER, TO_BOSTON = 1479, 1367


def study(consumers, **more):
    return {"Suppliers": SUPPLIERS, "Consumers": consumers, **more}


def found(reading):
    return {match.place: match.found for match in reading.study.towns}


@pytest.mark.parametrize(
    "consumers",
    [
        "Name|City|State|Demand\nShop|Denver|CO|4",
        "Name|Ship-to city|Ship-to state|Demand\nShop|Denver|Colorado|4",
        "Name|Town|Country|Region|Demand\nShop|Denver|USA|West|4",
        "Name|ZIP|Demand\nShop|80202|4",
        "Name|City|Demand\nShop|Denver, CO|4",
        "Name|City|State|Period|Demand\nShop|Denver|CO|1|4\nShop|||2|4",
        "Name|City|State|Jan|Feb\nShop|Denver|CO|4|4",
        "Name|City|State|Latitude|Longitude|Demand\nShop|Denver|CO|||4\nB|||40|-90|1",
        "Name|City|State|Latitude|Longitude|Demand\nShop|Boston|MA|39.74|-104.99|4",
    ],
)
def test_towns_give_the_distances_and_typed_coordinates_win(consumers):
    network = network_of(study(consumers), settings=RATE)
    assert lanes_of(network)["Mill", "Shop"] == pytest.approx(TO_DENVER, abs=8)


def test_a_european_study_with_products_and_a_center():
    sheets = {
        "Suppliers": "Name|Ort|Land|Product|Supply\nWerk|Köln|DE|A|9\nWerk|Koeln|Germany|B|9",
        "Centers": "Name|City|Country|Product|Handling cost\nHub|Lyon|FR|A|1\nHub|Lyon|FR|B|2",
        "Consumers": "Name|City|Region|Country|Postcode|Product|Demand\n"
        "X|Frankfurt|Brandenburg|DE|15230|A|1\nY|Berlin|Berlin|DE|10115|B|1",
    }
    assert found(read(sheets, settings=RATE)) == {
        "Werk": "Köln, Nordrhein-Westfalen, DE",
        "Hub": "Lyon, Rhône, FR",
        "X": "Frankfurt (Oder), Brandenburg, DE",
        "Y": "Berlin, DE",
    }


def test_a_state_of_nothing_but_on_is_ontario():
    reading = read(study("City|State|Demand\nLondon|ON|4"), settings=RATE)
    assert found(reading)["London"] == "London, Ontario, CA"


@pytest.mark.parametrize(
    ("consumers", "names"),
    [
        ("City|State|Demand\nDenver|CO|1\nBoston|MA|1", ("Denver", "Boston")),
        (
            "State|City|Demand\nIL|Springfield|1\nMO|Springfield|1",
            ("Springfield, IL", "Springfield, MO"),
        ),
        ("City|ZIP|Demand\nDenver|80202|1\nDenver|80239|1", ("Denver, 80202", "Denver, 80239")),
        ("Country|Town|Demand\nFR|Lyon|1\nFR|Nice|1", ("Lyon, FR", "Nice, FR")),
    ],
)
def test_a_city_is_the_name_too_and_namesakes_stay_apart(consumers, names):
    network = network_of(study(consumers), settings=RATE)
    assert network.consumers.names == names
    assert len(set(lanes_of(network).values())) == 2


@pytest.mark.parametrize(
    ("more", "settings"),
    [
        ({"Costs": "|Nowhere\nMill|7"}, {}),
        ({"Costs": "|Nowhere\nMill|7"}, RATE),
        ({"Distances": "|Nowhere\nMill|7"}, RATE),
        ({"Lanes": "From|To|Distance\nMill|Nowhere|7"}, RATE),
        (
            {
                "Suppliers": "Name|City|Supply|X|Y\nMill|Chicago|9|0|0",
                "Consumers": "City|Demand|X|Y\nNowhere|4|7|0",
            },
            RATE,
        ),
    ],
)
def test_nothing_is_looked_up_where_no_coordinates_are_needed(more, settings):
    reading = read(study("City|State|Demand\nNowhere|XX|4") | more, settings=settings)
    assert lanes_of(reading.require_network()) == {("Mill", "Nowhere"): 7}
    assert reading.study.towns == ()


def test_an_error_under_city_refuses_no_workbook_that_has_costs():
    sheets = study("Name|City|Demand\nA|#REF!|4\nB|Reno|1", Costs="|A|B\nMill|7|8")
    assert lanes_of(network_of(sheets)) == {("Mill", "A"): 7, ("Mill", "B"): 8}


def test_a_limit_on_distance_needs_the_towns_though_the_lanes_have_costs():
    sheets = study("Name|City|State|Demand\nShop|Denver|CO|4", Costs="|Shop\nMill|7")
    reading = read(sheets, settings={"max_average_distance": 2000})
    assert found(reading).keys() == {"Mill", "Shop"}


def test_locate_looks_centers_up_only_with_the_consumers():
    centers = {"Centers": "Name|City|State\nHub|Reno|NV"}
    typed = centers | {"Consumers": "Name|Demand|Latitude|Longitude\nShop|4|40|-90"}
    assert found(read(typed, places_only=True)) == {}
    named = centers | {"Consumers": "City|State|Demand\nDenver|CO|4"}
    assert found(read(named, places_only=True)).keys() == {"Hub", "Denver"}


def test_towns_not_found_are_one_fault_with_their_cells_and_share():
    consumers = "Name|City|State|Demand\nA|Dennver|CO|1\nB|Boston|MA|6\nD|Tampa|OH|3"
    (fault,) = faults_of(study(consumers), settings=RATE)
    assert fault.startswith("Sheet 'Consumers', cell B4: 2 towns were not found, with 40.0% of")
    assert "'Dennver, CO' in B2 (did you mean 'Denver'?)" in fault
    assert "type the Latitude and Longitude" in fault


def test_a_place_in_two_towns_is_a_fault():
    suppliers = "Name|City|State|Product|Supply\nMill|Reno|NV|A|9\nMill|Elko|NV|B|9"
    sheets = {"Suppliers": suppliers, "Consumers": "City|Product|Demand\nDenver|A|1"}
    (fault,) = faults_of(sheets, settings=RATE)
    assert "cell B3: City differs between the rows of 'Mill': B2 has 'Reno'" in fault


def test_one_warning_counts_the_doubts():
    consumers = "City|Country|Demand\nSpringfield|US|1\nPortland|US|2\nDenver|US|7"
    (warning,) = read(study(consumers), settings=RATE).warnings
    assert warning.cell == "A3"
    assert warning.message.startswith("2 towns are in doubt, with 30.0% of the demand.")


def test_a_mapping_reads_towns_under_any_headers():
    mapping = """
        Table    |Column |Value      |Name
        Suppliers|Supply |WRK[KAP]   |WRK[WERKS]
        Suppliers|City   |WRK[ORT01] |WRK[WERKS]
        Suppliers|State  |WRK[REGIO] |WRK[WERKS]
        Consumers|Demand |KNA[MENGE] |KNA[KUNNR]
        Consumers|Postcode|KNA[PSTLZ]|KNA[KUNNR]
        Consumers|Country|US         |
    """
    sheets = {
        "WRK": "WERKS|ORT01|REGIO|KAP\nW1|Chicago|IL|9",
        "KNA": "KUNNR|PSTLZ|MENGE\nK1|2134|4",
        "Mapping": mapping,
    }
    lanes = lanes_of(network_of(sheets, settings=RATE))
    assert lanes == {("W1", "K1"): pytest.approx(TO_BOSTON, abs=8)}


def test_a_list_of_customers_places_those_of_the_history():
    sheets = study(
        "Name|City|State\nShop|Denver|CO\nIdle|Dennver|CO",
        History="Order|To|Quantity\n1|Shop|4",
    )
    assert found(read(sheets, settings=RATE))["Shop"] == "Denver, Colorado, US"
