"""The table Rates: what a sheet means, and how it stands beside other costs."""

import pytest

from tests.workbooks import faults_of, lanes_of, network_of, read
from transcenter.analysis.unused_settings import setting_warnings

# On a line: P to K is 100, K to Near is 10, and K to Far is 200.
PLACES = {
    "Suppliers": "Name|Supply|X|Y\nP|1000|0|0",
    "Centers": "Name|X|Y\nK|100|0",
    "Consumers": "Name|Demand|X|Y\nNear|40|110|0\nFar|100|300|0",
}
HISTORY = "Order|To|Quantity\n1|Near|10\n2|Near|20\n2|Near|10\n3|Far|100"
BY_DISTANCE = "From|To|Rate per distance\n||0.5"


def lanes(rates, sheets=None, **settings):
    return lanes_of(network_of({**PLACES, "Rates": rates, **(sheets or {})}, settings=settings))


def warnings(rates, sheets=None, **settings):
    reading = read({**PLACES, "Rates": rates, **(sheets or {})}, settings=settings)
    return "\n".join(reading.require_network().warnings)


def faults(rates, sheets=None):
    return "\n".join(faults_of({**PLACES, "Rates": rates, **(sheets or {})}))


def test_a_minimum_charge_falls_on_each_small_shipment():
    rates = "From|To|Cost|Minimum charge|Shipment size\n||2|50|500"
    assert lanes(rates, {"History": HISTORY}) == {
        ("P", "K"): 2,
        ("K", "Near"): (50 + 60) / 40,
        ("K", "Far"): 2,
    }


def test_a_list_of_lane_costs_called_rates_stays_one():
    for header in ("Cost", "Rate", "Charge"):
        reading = read({**PLACES, "Rates": f"From|To|{header}\nP|K|3\nK|Near|4\nK|Far|5"})
        assert reading.study.tariff is None
    listed = "From|To|Cost|Max|Shipment size\nP|K|3|500|9\nK|Near|4||9\nK|Far|5||9"
    assert lanes(listed) == {("P", "K"): (3, 0, 500), ("K", "Near"): 4, ("K", "Far"): 5}


@pytest.mark.parametrize(
    "sheets",
    [
        {"Rates": "Up to|Rate\n1000|0.2\n5000|0.4"},
        {"Rates": "Currency|Rate\nEUR|1.1"},
        {"Carrier rates": "Up to weight|Rate|Minimum charge\n1000|0.2|85"},
    ],
)
def test_a_sheet_kept_for_reference_changes_no_cost(sheets):
    reading = read({**PLACES, **sheets}, settings={"rate_per_distance": (1,)})
    assert lanes_of(reading.network) == {("P", "K"): 100, ("K", "Near"): 10, ("K", "Far"): 200}


def test_whole_tiers_make_a_tariff_that_needs_no_distances():
    sheets = {
        "Suppliers": "Name|Supply\nP|9",
        "Centers": "Name\nK",
        "Consumers": "Name|Demand\nA|5",
        "Rates": "From|To|Cost\nsuppliers|centers|1\ncenters|consumers|0",
    }
    assert lanes_of(network_of(sheets)) == {("P", "K"): 1, ("K", "A"): 0}


def test_two_sheets_make_one_tariff():
    sheets = {
        "Inbound rates": "From|To|Cost per truck|Shipment size\nsuppliers|centers|600|200",
        "Outbound tariff": "From|To|Up to distance|Rate\ncenters||50|1\ncenters|||4",
    }
    assert lanes(None, sheets) == {("P", "K"): 3, ("K", "Near"): 1, ("K", "Far"): 4}


def test_only_a_row_that_can_mean_nothing_else_skips_a_tier():
    centers = {"Centers": "Name|X|Y\nK|100|0\nL|104|0"}
    plain = lanes(BY_DISTANCE, centers)
    more = lanes(f"{BY_DISTANCE}\nP|Far|1\ncenters|centers|2", centers)
    assert more == {**plain, ("P", "Far"): 300, ("K", "L"): 8, ("L", "K"): 8}


def test_a_town_that_is_a_center_and_a_consumer_opens_no_direct_lane():
    sheets = {"Centers": "Name|X|Y\nNear|100|0"}
    found = lanes_of(network_of({**PLACES, **sheets, "Rates": f"{BY_DISTANCE}\nP|Near|1"}))
    assert sorted(found.values()) == [5, 100, 100]


def test_equally_tight_rows_must_agree():
    rates = "From|To|Rate per distance\n||1\nK||2\n|Far|{}"
    assert lanes(rates.format(2))["K", "Far"] == 400
    assert faults(rates.format(3)).startswith(
        "Sheet 'Rates', cell C4: This row and the one in A3 fit the lane from 'K' to 'Far' equally"
    )
    assert lanes(rates.format("3\nK|Far|4"))["K", "Far"] == 800


@pytest.mark.parametrize(
    ("rates", "reason"),
    [
        ("Up to distance|Cost\n150|1", "longer than any row allows. The lane from 'K' to 'Far' is"),
        (
            "Up to size|Cost|Shipment size\n50|1|5",
            "The lane from 'K' to 'Far' has one of 100 units",
        ),
        ("From|To|Rate per distance\nP||1\n|Near|1", "The first is the lane from 'K' to 'Far'"),
    ],
)
def test_a_lane_that_no_row_fits_is_left_out_and_named(rates, reason):
    assert lanes(rates, {"History": HISTORY}).keys() == {("P", "K"), ("K", "Near")}
    said = warnings(rates, {"History": HISTORY})
    assert "Rates leaves out 1 lane from centers to consumers" in said
    assert reason in said


@pytest.mark.parametrize(
    ("rates", "fault"),
    [
        ("From|To|Cost\ncenters|consumers|1", "Nothing prices the lanes from suppliers to centers"),
        ("Cost|Minimum charge\n1|50", "cell B2: This row needs a Shipment size"),
        (f"{BY_DISTANCE}\nK|Faar|1", "cell B3: There is no place or group called 'Faar'. Did you"),
        (f"{BY_DISTANCE}\nK|Far|-1", "cell C3"),
        (f"{BY_DISTANCE}\nK|Far|call us", "cell C3"),
        ("Rate per mile|Minimum charge\n2.4|650", "could be paid for a shipment or for each unit"),
        ("Product|Up to distance|Cost\nSoda|9|1", "The column 'Product' cannot be honoured"),
        ("Up to size (lb)|Cost per cwt\n9|1", "differ in unit, and the goods have none"),
    ],
)
def test_faults_name_what_to_correct(rates, fault):
    assert fault in faults(rates)


def test_a_row_without_a_price_is_not_free():
    assert lanes(f"{BY_DISTANCE}\nK|Far|")["K", "Far"] == 100
    assert "cell A3: Left out of Rates: 1 row with no price" in warnings(f"{BY_DISTANCE}\nK|Far|")


def test_a_consumer_without_shipments_gets_those_of_the_others():
    rates = "From|To|Charge|Cost\nsuppliers|||0\ncenters||70|"
    history = {"History": "Order|To|Quantity\n1|Near|10\n2|Near|25"}
    assert lanes(rates, history)["K", "Far"] == 4
    assert "History has no shipments to 1 consumer" in warnings(rates, history)


def test_a_typed_cost_wins_on_its_lane():
    rates = "From|To|Rate per distance\nsuppliers|centers|1\ncenters|consumers|1"
    for typed in ({"Lanes": "From|To|Cost\nK|Far|7"}, {"Costs": "|Near|Far\nK||7"}):
        assert lanes(rates, typed) == {("P", "K"): 100, ("K", "Near"): 10, ("K", "Far"): 7}
    assert ("K", "Far") not in lanes(rates, {"Lanes": "From|To|Cost\nK|Far|-"})
    assert lanes(rates, {"Lanes": "From|To|Max\nK|Far|150"})["K", "Far"] == (200, 0, 150)
    by_rail = lanes(rates, {"Lanes": "From|To|Vehicle|Cost\nK|Far|Rail|7"})
    assert (by_rail["K", "Far"], by_rail["K", "Far", "Rail"]) == (200, 7)


def test_a_blank_adds_no_lanes_to_a_leg_with_typed_costs():
    typed = {"Lanes": "From|To|Cost\nK|Far|7"}
    assert lanes(BY_DISTANCE, typed) == {("P", "K"): 50, ("K", "Far"): 7}
    assert "Rates is not used from centers to consumers" in warnings(BY_DISTANCE, typed)


def test_rate_per_distance_prices_the_lanes_that_no_row_names():
    found = lanes("From|To|Rate per distance\nK|Far|0.5", rate_per_distance=(2,))
    assert found == {("P", "K"): 200, ("K", "Near"): 20, ("K", "Far"): 100}
    assert "Rate per distance is not used" in warnings(BY_DISTANCE, rate_per_distance=(2,))


def test_road_factor_and_longest_lane_hold():
    settings = {"road_factor": 1.5, "longest_lane": 160}
    network = network_of({**PLACES, "Rates": BY_DISTANCE}, settings=settings)
    assert lanes_of(network) == {("P", "K"): 75, ("K", "Near"): 7.5}
    assert network.warnings == setting_warnings("solve", network) == ()
    assert [leg.distance.tolist() for leg in network.legs] == [[[150]], [[15, 300]]]


@pytest.mark.parametrize("name", ["Distances", "Lanes"])
def test_distances_may_be_given(name):
    sheets = {
        "Suppliers": "Name|Supply\nP|9",
        "Centers": "Name\nK",
        "Consumers": "Name|Demand\nA|5",
        name: "From|To|Distance\nP|K|30\nK|A|8",
        "Rates": "Charge per distance|Shipment size\n2|4",
    }
    assert lanes_of(network_of(sheets)) == {("P", "K"): 15, ("K", "A"): 4}


def test_miles_in_a_header_are_converted():
    rates = "Up to miles|Charge per mile|Shipment size\n100|1.609344|1"
    assert lanes(rates) == pytest.approx({("P", "K"): 100, ("K", "Near"): 10})
    assert "'Up to distance' was taken to be in km" in warnings(rates.replace("miles", "distance"))


@pytest.mark.parametrize(
    "rates",
    [
        "Charge per 100 km|Shipment size\n200|4",
        "Origin|Destination|Max km|Rate per unit per km|Min charge|Shipment size\n||900|0.5|1|4",
        "From|To|Km to|Charge per km|Shipment size\nSuppliers|Centres|900|2|4\nK||900|2|4",
    ],
)
def test_other_spellings_mean_the_same(rates):
    assert lanes(rates) == pytest.approx({("P", "K"): 50, ("K", "Near"): 5, ("K", "Far"): 100})
    assert not warnings(rates)


GOODS = {
    "Suppliers": "Name|Product|Supply|X|Y\nP|Soda|999|0|0\nP|Syrup|999|0|0",
    "Consumers": "Name|Product|Demand|X|Y\nA|Soda|10|110|0\nA|Syrup|4|110|0",
    "Products": "Name|lb|Cases per pallet\nSoda|20|100\nSyrup|50|40",
    "History": "Order|To|Product|Quantity\n1|A|Soda|10\n1|A|Syrup|4",
}


def by_product(rates, sheets=None):
    network = network_of({**PLACES, **GOODS, "Rates": rates, **(sheets or {})})
    return {each.name: lanes_of(network, each.legs) for each in network.products}


def test_each_leg_may_have_its_own_unit():
    rates = """
        From     |Charge|Shipment size (pallets)|Up to size (lb)|Cost per cwt
        suppliers|800   |20                     |               |
        centers  |      |                       |399            |90
        centers  |      |                       |400            |10
    """
    found = by_product(rates)
    assert found["Soda"] == pytest.approx({("P", "K"): 0.4, ("K", "A"): 2})
    assert found["Syrup"] == pytest.approx({("P", "K"): 1, ("K", "A"): 5})


def test_a_products_typed_cost_replaces_all_of_the_rate():
    rates = "From|To|Cost per lb\nsuppliers|centers|1\ncenters|consumers|1"
    found = by_product(rates, {"Lanes": "From|To|Product|Cost\nK|A|Soda|3"})
    assert (found["Soda"]["K", "A"], found["Syrup"]["K", "A"]) == (3, 50)


def test_the_sizes_that_meet_need_one_unit():
    assert "Name one unit in both headers" in faults("Up to size (lb)|Cost\n500|1", GOODS)
    rates = "From|Up to size (lb)|Cost per lb|Cost per pallet\ncenters|300|1|\n|||9"
    assert "Give the rows that share a lane's shipments one unit" in faults(rates, GOODS)


def test_a_ton_beside_pounds_is_spoken_of():
    assert "a ton was taken as 1,000 kg" in warnings("Up to distance|Cost per ton\n500|1", GOODS)


def test_the_demands_own_unit_needs_no_products():
    sheets = {"Consumers": PLACES["Consumers"].replace("Demand", "Demand (kg)")}
    assert lanes("Up to size (t)|Cost per t|Shipment size (t)\n2|30|1", sheets)["P", "K"] == 0.03


def test_a_mapping_reads_a_table_of_zones_and_weight_breaks():
    mapping = """
        Table    |Column        |Value           |Name           |From   |To
        Suppliers|Supply        |Suppliers[Supply]|Suppliers[Name]|       |
        Suppliers|X             |Suppliers[X]    |Suppliers[Name]|       |
        Suppliers|Y             |Suppliers[Y]    |Suppliers[Name]|       |
        Consumers|Demand        |Consumers[Demand]|Consumers[Name]|       |
        Consumers|X             |Consumers[X]    |Consumers[Name]|       |
        Consumers|Y             |Consumers[Y]    |Consumers[Name]|       |
        History  |Quantity      |History[Quantity]|               |       |History[To]
        Rates    |Cost          |LTL!B2:C3       |               |       |
        Rates    |Up to distance|LTL!A2:A3       |               |       |
        Rates    |Up to size    |LTL!B1:C1       |               |       |
    """
    sheets = {"History": HISTORY, "LTL": "|15|500\n200|4|3\n900|8|6", "Mapping": mapping}
    found = lanes(None, {**sheets, "Centers": None})
    assert found == {("P", "Near"): (20 * 4 + 20 * 3) / 40, ("P", "Far"): 6}
