"""Rows with a Period, read into one network for each."""

import datetime

import numpy as np
import pytest

from tests.workbooks import PAPER, faults_of, lanes_of, network_of, read
from transcenter.reading import Reading
from transcenter.report.inputs import input_pages

BASE = {
    "Suppliers": "Name|Supply\nMill|50",
    "Consumers": "Name|Period|Demand\nShop|1|5\nShop|2|6\nShop|3|7",
    "Lanes": "From|To|Cost\nMill|Hub|1\nHub|Shop|2",
}
TWO_PRODUCTS = {
    **BASE,
    "Suppliers": "Name|Product|Supply\nMill|nuts|50\nMill|bolts|50",
    "Consumers": "Name|Product|Period|Demand\nShop|nuts|1|5\nShop|bolts|2|6",
}


def with_periods(*rows):
    """Each row is a period of Shop, or a consumer and a period."""
    pairs = [row if isinstance(row, tuple) else ("Shop", row) for row in rows]
    return {**BASE, "Consumers": [["Name", "Period", "Demand"], *([*pair, 1] for pair in pairs)]}


def by_period(network, table, key):
    return [getattr(period, table).column(key).tolist() for period in network.periods]


def said(reading):
    return "\n".join(map(str, reading.warnings))


@pytest.mark.parametrize(
    ("typed", "order", "warning"),
    [
        ("3 1 2", "1 2 3", ""),
        ("2035 2025 2030", "2025 2030 2035", ""),
        ("202701 202611 202612", "202611 202612 202701", ""),
        ("2027-01 2026-12 2027-02", "2026-12 2027-01 2027-02", ""),
        ("W10 W11 W9", "W9 W10 W11", "in the order W9, W10 and W11"),
        ("W51 W52 W1", "W51 W52 W1", ""),
        ("2027-W01 2026-W52 2026-W53", "2026-W52 2026-W53 2027-W01", ""),
        ("Q1-2027 Q4-2026", "Q4-2026 Q1-2027", ""),
        ("Nov Dec Jan", "Nov Dec Jan", ""),
        ("Q3 Q4 Q1 Q2", "Q3 Q4 Q1 Q2", ""),
        ("Apr Feb Jan Mar", "Jan Feb Mar Apr", "in the order"),
        ("1/1/2027 12/1/2026 2/1/2027", "12/1/2026 1/1/2027 2/1/2027", ""),
        ("25/01/2027 01/02/2027 18/01/2027", "18/01/2027 25/01/2027 01/02/2027", ""),
        ("Spring Summer Autumn", "Spring Summer Autumn", ""),
        ("Autumn Spring Summer Winter", "Autumn Spring Summer Winter", "in the order"),
        ("1 2 4", "1 2 4", "4 was taken to follow 2"),
        ("Jan Feb Apr", "Jan Feb Apr", "Apr was taken to follow Feb"),
    ],
)
def test_periods_are_put_in_order_and_a_doubt_is_voiced(typed, order, warning):
    reading = read(with_periods(*typed.split()))
    assert [period.period for period in reading.require_network().periods] == order.split()
    assert warning in said(reading)
    assert bool(warning) == bool(reading.warnings)


def test_real_dates_ascend_and_match_their_text():
    sheets = with_periods(*(datetime.datetime(2027, month, 1) for month in (2, 1, 3)))
    sheets["Suppliers"] = "Name|Period|Supply\nMill|2027-02|9"
    assert by_period(network_of(sheets), "suppliers", "supply") == [[0], [9], [0]]


def test_a_first_consumer_that_lacks_a_period_does_not_decide_the_order():
    quarters = [("Inn", "Q2"), ("Inn", "Q3"), ("Inn", "Q4"), "Q1", "Q2", "Q3", "Q4"]
    assert network_of(with_periods(*quarters)).periods[0].period == "Q1"
    assert "in the order Peak and Low" in said(read(with_periods(("Inn", "Peak"), "Low", "Peak")))


def test_the_table_periods_gives_the_order_and_periods_without_rows():
    network = network_of({**BASE, "Periods": "Name\n3\nidle\n1\n2"})
    assert by_period(network, "consumers", "demand") == [[7], [0], [5], [6]]


def test_a_calendar_of_the_users_own_makes_no_periods():
    reading = read({**PAPER, "Periods": "Period|Sales\nJan|3\nFeb|4"})
    assert (reading.network.horizon, len(reading.warnings)) == (None, 1)
    assert len(network_of({**PAPER, "Periods": "Name\nJan\nFeb"}).periods) == 2


def test_a_period_before_the_first_demand_is_planned():
    reading = read({**BASE, "Suppliers": "Name|Period|Supply\nMill|0|20"})
    assert by_period(reading.network, "consumers", "demand") == [[0], [5], [6], [7]]
    assert "no row for 0" in said(reading)


def test_a_periods_row_overrides_the_usual_one_cell_by_cell():
    network = network_of(
        {
            **BASE,
            "Suppliers": "Name|Period|Supply|Unit cost\nMill|2||4\nMill||50|3\nMill|3|0|",
            "Centers": "Name|Period|Max|Throughput|Fixed cost\nHub||9||\nHub|2||6|7",
            "Lanes": "From|To|Period|Cost|Max\nMill|Hub||1|8\nMill|Hub|2|5|\nMill|Hub|3|-|\n"
            "Hub|Shop||2|\nMill|Shop|2|9|",
        }
    )
    assert by_period(network, "suppliers", "supply") == [[50], [50], [0]]
    assert by_period(network, "suppliers", "unit_cost") == [[3], [4], [3]]
    assert by_period(network, "centers", "maximum") == [[9], [6], [9]]
    assert by_period(network, "centers", "fixed_cost") == [[7]] * 3
    assert [lanes_of(period) for period in network.periods] == [
        {("Mill", "Hub"): (1, 0, 8), ("Hub", "Shop"): 2},
        {("Mill", "Hub"): (5, 0, 8), ("Hub", "Shop"): 2, ("Mill", "Shop"): 9},
        {("Hub", "Shop"): 2},
    ]
    assert len({tuple(leg.shape for leg in period.legs) for period in network.periods}) == 1


def test_periods_share_the_arrays_that_their_rows_do_not_change():
    consumers = "Name|Period|Demand\nAlder|1|1\nBirch|2|1\nCedar|3|1"
    lanes = "From|To|Period|Max\nNorth|K1|2|5"
    first, second, third = network_of({**PAPER, "Consumers": consumers, "Lanes": lanes}).periods
    assert first.legs == third.legs
    assert first.legs[0].cost is second.legs[0].cost
    assert (first.legs[0].maximum, second.legs[0].maximum[0, 0]) == (None, 5)


def test_a_lanes_fixed_cost_is_the_same_in_every_period():
    lanes = "From|To|Period|Cost|Fixed cost\nMill|Shop|2|1|\nMill|Shop|3|1|8"
    network = network_of({**BASE, "Lanes": lanes})
    assert [p.legs[0].column("fixed_cost").item() for p in (network, *network.periods)] == [8] * 4


def test_a_consumer_keeps_its_store_in_a_period_without_a_row():
    consumers = "Name|Period|Demand|Holding cost\nShop|1|5|2\nInn|2|1|\nShop|3|7|2"
    network = network_of({**BASE, "Consumers": consumers})
    np.testing.assert_equal(by_period(network, "consumers", "holding_cost"), [[2, np.nan]] * 3)
    assert by_period(network, "consumers", "demand") == [[5, 0], [0, 1], [7, 0]]


def test_order_lines_add_up_in_each_period_but_not_by_month():
    lines = "Order no|Name|{}|Demand\nA|Shop|Jan|1\nB|Shop|January|2\nC|Shop|Feb|4"
    by_month = read({**BASE, "Consumers": lines.format("Month")})
    assert by_period(by_month.network, "consumers", "demand") == [[7]]
    assert "head that column Period" in said(by_month)
    for header, demand in (("Period", [[3], [4]]), ("Period ID", [[7]])):
        network = network_of({**BASE, "Consumers": lines.format(header)})
        assert by_period(network, "consumers", "demand") == demand


def test_a_centers_stock_is_each_products_own():
    centers = "Name|Product|Max stock|Holding cost|Initial stock\nHub||30|2|\nHub|bolts||3|10"
    network = network_of({**TWO_PRODUCTS, "Centers": centers})
    keys = ("max_stock", "holding_cost", "initial_stock")
    figures = [[block.centers.column(key).item() for key in keys] for block in network.blocks]
    np.testing.assert_equal(figures, [[30, 2, np.nan], [30, 3, 10]] * 2)
    assert network.centers.column("initial_stock").item() == 10


def timed(header, value):
    return f"From|To|Cost|{header}\nMill|Hub|1|{value}\nHub|Shop|2|"


@pytest.mark.parametrize(
    ("more", "expected"),
    [
        (with_periods("Jan", "Feb", "Mrach"), "B4: 'Mrach' looks misspelt. Did you mean 'March'?"),
        (with_periods("Peak", "Low", ("Inn", "Peack")), "Did you mean 'Peak'?"),
        (with_periods("Week 1", "Week 2", ("Inn", "Wek 2")), "Did you mean 'Week 2'?"),
        ({"Consumers": "Name|P1|P2\nShop|1|2"}, "has no Demand column. To say where"),
        (with_periods("Jan", "Total"), "B3: 'Total' is a sum"),
        (with_periods("Jan", "jan"), "A3: The consumer 'Shop' is listed twice for Jan"),
        (
            {**with_periods("Jan", "Feb"), "Suppliers": "Name|Period|Supply\nMill|Fbe|1"},
            "B2: There is no period 'Fbe'. Did you mean 'Feb'?",
        ),
        ({"Lanes": "From|To|Cost|Period\nMill|Shop|1|7"}, "D2: There is no period '7'"),
        ({"Periods": "Name\n1\n2"}, "B4: There is no period '3'"),
        ({"Periods": "Name\n1\n2\n3\n2"}, "A5: The period '2' is listed twice"),
        ({"Consumers": "Name|Period|Demand\nShop|1|5\nShop|2|"}, "C3: Demand is missing"),
        ({"Consumers": "Name|Period|Demand\nShop|1|5\nInn||"}, "C3: Demand is missing"),
        ({"Centers": "Name|Period|Max\nHub|1|5"}, "A2: 'Hub' has no row for 2 and 3"),
        ({"Centers": "Name|Period|Min|Max\nHub||4|9\nHub|2||3"}, "A3: Min 4 is above Max 3"),
        ({"Centers": "Name|Period|Fixed cost\nHub||5\nHub|2|6"}, "C3: Fixed cost differs"),
        ({"Centers": "Name|Period|Open\nHub||\nHub|2|no"}, "C3: Open holds for all periods"),
        (
            {"Suppliers": "Name|Period|Supply|Max stock\nMill|1|9|4\nMill|2|9|5"},
            "no row to give it for 3",
        ),
        (
            {"Lanes": "From|To|Period|Cost|Fixed cost\nMill|Shop|1|1|2\nMill|Shop|2|1|3"},
            "D3: Fixed cost differs",
        ),
        (
            {"Lanes": "From|To|Period|Cost|Min\nMill|Shop||1|2\nMill|Shop|2|-|"},
            "a Min but no cost in 2",
        ),
        ({**TWO_PRODUCTS, "Centers": "Name|Final stock\nHub|5"}, "B2: Final stock needs a Product"),
        ({**TWO_PRODUCTS, "Centers": "Name|Product\nHub|nut"}, "Did you mean 'nuts'?"),
        ({"Lanes": timed("Lead time", 0.5)}, "D2: Lead time must be whole periods"),
        ({"Lanes": timed("Lead time", "2-3")}, "D2: Lead time must be a number"),
        ({"Lanes": timed("Lead time (days)", 1)}, "D1: 'Lead time (days)' is not counted in"),
        (
            {**with_periods("Jan", "Feb"), "Lanes": timed("Lead time (days)", 1)},
            "is not in whole periods of a month",
        ),
        ({"Current plan": "From|To|Quantity|Period\nMill|Hub|1|9"}, "D2: There is no period '9'"),
    ],
)
def test_a_fault_is_named_with_its_cell(more, expected):
    (fault,) = faults_of({**BASE, **more})
    assert expected in fault


def test_figures_for_another_length_of_time_are_converted():
    network = network_of(
        {
            **with_periods("W1", "W2", "W3", "W4"),
            "Suppliers": "Name|Supply per day\nMill|10",
            "Centers": "Name|Holding cost ($/unit/year)|Annual fixed cost\nHub|26|520",
            "Lanes": timed("Lead time (days)", 14),
        }
    ).periods[0]
    assert network.suppliers.supply.item() == 70
    assert network.centers.column("holding_cost").item() == 0.5
    assert network.centers.fixed_cost.item() == pytest.approx(40)
    assert network.legs[0].column("lead_time").item() == 2


def test_without_periods_lead_time_and_idle_stock_figures_are_not_used():
    sheets = {**BASE, "Consumers": "Name|Demand\nShop|5", "Lanes": timed("Lead time (days)", 2.5)}
    reading = read({**sheets, "Centers": "Name|Holding cost|Max stock\nHub|1|9"})
    assert [warning.cell for warning in reading.warnings] == ["B1", "C1", "D1"]
    assert reading.network.centers.extra == reading.network.legs[0].extra == {}
    stocked = network_of({**sheets, "Centers": "Name|Holding cost|Initial stock\nHub|1|9"})
    assert stocked.centers.extra.keys() == {"holding_cost", "initial_stock"}


def test_the_current_plan_has_periods_as_the_network_spells_them():
    plan = "From|To|Quantity|Period\nMill|Hub|1|february\nHub|Shop|1|"
    reading = read({**with_periods("Jan", "Feb"), "Current plan": plan})
    assert [shipment.period for shipment in reading.current_plan] == ["Feb", ""]


def test_a_center_closed_in_every_period_may_have_a_row_for_a_product():
    centers = "Name|Period|Product|Open|Holding cost\nHub||nuts||1\nHub|1||no|"
    sheets = {**TWO_PRODUCTS, "Centers": f"{centers}\nHub|2||no|"}
    assert by_period(network_of(sheets), "centers", "open") == [[0], [0]]
    for rows in (centers, f"{centers}\nHub|2|||"):
        assert "D3: Open holds for all periods" in faults_of({**sheets, "Centers": rows})[0]


@pytest.mark.parametrize(
    "link",
    [
        {"Centers": "Name|Holding cost\nHub|0"},
        {"Suppliers": "Name|Supply|Max stock\nMill|50|9"},
        {"Lanes": "From|To|Cost|Lead time\nMill|Shop|1|1"},
    ],
)
def test_an_order_by_appearance_is_said_where_it_decides_the_plan(link):
    sheets = with_periods("Montag", "Freitag", "Dienstag")
    assert not said(read(sheets))
    (warning,) = read(sheets | link).warnings
    assert "in the order Montag, Freitag and Dienstag" in warning.message
    assert not said(read(sheets | link | {"Periods": "Name\nMontag\nDienstag\nFreitag"}))


@pytest.mark.parametrize(
    ("table", "keys", "owner", "advice"),
    [
        ("Lanes", "From|To|Cost", "Mill|Shop", "Load cost"),
        ("Centers", "Name|Max", "Hub", "per period"),
    ],
)
def test_a_fixed_cost_on_each_periods_row_is_said_to_be_paid_once(table, keys, owner, advice):
    def reading(header, *costs):
        rows = [f"{i}|{cost}|{owner}|{20 + i}" for i, cost in enumerate(costs, 1)]
        return read({**BASE, table: "\n".join([f"Period|{header}|{keys}", *rows])})

    repeated = reading("Fixed cost", 8, 8, 8)
    (warning,) = repeated.warnings
    assert (warning.sheet, warning.cell) == (table, "B3")
    assert advice in warning.message
    assert not said(reading("Fixed cost", 8, "", ""))
    assert "only once" not in said(reading("Fixed cost per period", 8, 8, 8))
    copy = next(
        page for page in input_pages(Reading(repeated.network)) if page.name == table
    ).blocks[0]
    assert [cell for row in copy.rows for cell in row].count(8) == 1


def wide_study(centers, consumers, periods):
    """Costs come from coordinates, so a short workbook has many lanes."""
    return {
        "Suppliers": "Name|Supply|X|Y\nMill|unlimited|0|0",
        "Centers": [["Name", "X", "Y"], *([f"K{i}", i, 1] for i in range(centers))],
        "Consumers": [
            ["Name", "Demand", "X", "Y"],
            *([f"C{i}", 1, i, 2] for i in range(consumers)),
        ],
        "Periods": [["Name"], *([day + 1] for day in range(periods))],
        "Settings": "Setting|Value\nRate per distance|1",
    }


def test_too_many_lanes_times_periods_are_refused():
    assert faults_of(wide_study(100, 999, 365)) == [
        "100,000 lanes in 365 periods make 36,500,000 to plan, and 20,000,000 is the limit. "
        "Use longer periods, or leave out lanes that no plan would take."
    ]


def test_a_lane_counts_once_for_each_product_towards_the_limit(monkeypatch):
    monkeypatch.setattr("transcenter.reading.assembly.size_limit.MOST_LANE_PERIODS", 7)
    assert len(network_of(BASE).periods) == 3
    (fault,) = faults_of(TWO_PRODUCTS)
    assert fault.startswith("4 lanes, counted once for each product, in 2 periods make 8 to plan")
