"""The table History: as the consumers, beside them, and through a Mapping."""

import numpy as np
import pytest

import transcenter as tc
from tests.workbooks import facts, faults_of, network_of, read

SITES = {
    "Suppliers": "Name|Supply|Latitude|Longitude\nMill|999|40|-90",
    "Centers": "Name|Code|Latitude|Longitude\nEast DC|E1|40|-80\nWest DC|W1|40|-110",
    "Settings": "Setting|Value\nRate per distance|0.01",
}
LINES = """
    Order|Date      |From   |City    |State|Quantity|Freight paid
    A    |2026-01-01|East DC|Portland|ME   |10      |30
    A    |2026-01-01|East DC|portland|me   |5       |
    A    |2026-01-02|West DC|Portland|OR   |7       |20
         |2026-01-09|West DC|Portland|OR   |2       |6
         |2026-01-10|       |Portland|OR   |1       |5
    B    |2026-02-01|East DC|Portland|ME   |-4      |0
    C    |2026-02-01|East DC|        |ME   |9       |8
"""
LANES = "From|To|Cost\nMill|East DC|1\nEast DC|Ann|1\nEast DC|Bob|2"


def demand_of(network):
    return dict(zip(network.consumers.names, network.consumers.demand.tolist(), strict=True))


def said(reading):
    return " ".join(map(str, reading.warnings))


def shipments_of(reading):
    """Each line as from, to, quantity, shipment and freight, with None for a blank."""
    history, names = reading.study.history, [*reading.require_network().names, None]
    paid = [None if np.isnan(each) else each for each in history.freight_paid]
    ends = ([names[i] for i in places] for places in (history.origins, history.destinations))
    return list(zip(*ends, history.quantities, history.shipments, paid, strict=True))


def mapped(sheets, *rows):
    header = "Table|Column|Value|Name|From|To|Product|Times|Only|Repeats"
    sites = [
        f"{table}|{column}|{table}[{column}]|{table}[Name]"
        for table in ("Suppliers", "Centers")
        for column in ("Supply" if table == "Suppliers" else "Name", "Latitude", "Longitude")
    ]
    return SITES | sheets | {"Mapping": "\n".join([header, *rows, *sites])}


@pytest.mark.parametrize("name", ["History", "Shipment history", "Orders", "Shipments", "export"])
def test_the_destinations_are_the_consumers_and_the_sums_their_demand(name):
    reading = read(SITES | {name: LINES})
    assert demand_of(reading.require_network()) == {"Portland, ME": 15, "Portland, OR": 10}
    assert shipments_of(reading) == [
        ("East DC", "Portland, ME", 10, 0, 30),
        ("East DC", "Portland, ME", 5, 0, None),
        ("West DC", "Portland, OR", 7, 1, 20),
        ("West DC", "Portland, OR", 2, 2, 6),
        (None, "Portland, OR", 1, 3, 5),
    ]
    assert (reading.study.history.days, len(reading.network.periods)) == (10, 1)
    assert "F7: Left out of History: 1 line with a negative Quantity" in said(reading)
    assert "F8: Left out of History: 1 line with no destination. The quantity is 9" in said(reading)


@pytest.mark.parametrize("name", ["History", "Sheet1"])
def test_a_history_alone_is_enough_to_locate(name):
    consumers = network_of({name: LINES}, places_only=True).consumers
    assert consumers.demand.tolist() == [15, 10]
    np.testing.assert_allclose(consumers.coordinates, [[43.66, -70.26], [45.52, -122.68]], atol=0.1)


def test_common_headers_of_exports_are_proposed():
    header = "Order ID|Ship date|Ship from|Ship-to city|Ship-to state|Qty|Freight"
    export = "\n".join([header, *LINES.splitlines()[2:]])
    assert shipments_of(read(SITES | {"History": export})) == shipments_of(
        read(SITES | {"History": LINES})
    )


@pytest.mark.parametrize(
    ("lines", "demand"),
    [
        # Customers in towns of one name, and in one town.
        (
            "Customer|City|State|Qty\nAnn|Salem|OR|1\nBob|Salem|MA|2\nCy|Salem|MA|4\nAnn|||8",
            {"Ann": 9, "Bob": 2, "Cy": 4},
        ),
        # A chain.
        (
            "Customer|City|State|Qty\nMart|Salem|OR|1\nMart|Reno|NV|2\nMart|Reno|NV|4",
            {"Mart, Salem, OR": 1, "Mart, Reno, NV": 6},
        ),
        (
            "City|Lat|Lon|Qty\nNewport|41|-71|1\nNewport|44|-124|2\nHull|42|-70|4\nHull|||8",
            {"Newport": 1, "Newport (2)": 2, "Hull": 12},
        ),
        ("Latitude|Longitude|Qty\n41|-71|1\n44|-99|2\n41|-71|4", {"41, -71": 5, "44, -99": 2}),
        ("Zip|Qty\n10001|1\n94105|2\n10001|4", {"10001": 5, "94105": 2}),
    ],
)
def test_what_makes_one_consumer(lines, demand):
    assert demand_of(network_of(SITES | {"History": lines})) == demand


def test_one_customer_in_one_town_cannot_be_at_two_points():
    lines = "Customer|Latitude|Longitude|Qty\nAnn|41|-71|1\nAnn|44|-71|2"
    (fault,) = faults_of(SITES | {"History": lines})
    assert "B3: Latitude differs between the rows of 'Ann'" in fault


@pytest.mark.parametrize("name", ["History", "Orders"])
@pytest.mark.parametrize("center", ["East DC", "E1"])
def test_a_line_to_a_center_is_inbound_and_no_demand(name, center):
    lines = f"From|To|Lat|Lon|Qty\nMill|{center}|||50\n{center}|Ann|41|-71|3"
    if center == "E1" and name == "Orders":
        lines = lines.replace("Mill|E1", "Mill|East DC")
    reading = read(SITES | {name: lines})
    assert demand_of(reading.require_network()) == {"Ann": 3}
    assert shipments_of(reading) == [
        ("Mill", "East DC", 50, 0, None),
        ("East DC", "Ann", 3, 1, None),
    ]


def test_a_consumer_may_be_called_after_the_town_of_a_center():
    sheets = SITES | {"Centers": "Name|Latitude|Longitude\nReno|39|-119\nYork|40|-76"}
    lines = "Order|From|Customer|Lat|Lon|Qty\n1|Reno|York|40|-76|3"
    assert demand_of(network_of(sheets | {"Orders": lines})) == {"York": 3}
    assert demand_of(network_of(sheets | {"History": lines.replace("Reno", "York")})) == {"York": 3}


def test_a_table_of_consumers_gives_the_demand_and_history_only_shipments():
    sheets = SITES | {"Settings": None, "Lanes": LANES, "Consumers": "Name|Demand\nAnn|10\nBob|20"}
    lines = "From|To|Quantity\nEast DC|Ann|10\nEast DC|Bob|{}\nEast DC|Bbo|1\nOld DC|Ann|0.1"
    reading = read(sheets | {"History": lines.format(20)})
    assert facts(reading.network) == facts(network_of(sheets))
    assert [line[:3] for line in shipments_of(reading)] == [
        ("East DC", "Ann", 10),
        ("East DC", "Bob", 20),
        (None, "Ann", 0.1),
    ]
    assert "B4: Left out of History: 1 line whose To is 'Bbo'" in said(reading)
    assert "A5: Counted as having no From: 1 line whose From is 'Old DC'" in said(reading)
    assert "differ most" not in said(reading)
    assert "at 'Bob', with 20 against 5" in said(read(sheets | {"History": lines.format(5)}))


def test_a_history_by_town_finds_the_consumers_in_those_towns():
    consumers = "Name|City|State|Demand\nAnn|Portland|ME|15\nBob|Portland|OR|10"
    reading = read(SITES | {"Consumers": consumers, "History": LINES})
    assert [line[1] for line in shipments_of(reading)] == ["Ann"] * 2 + ["Bob"] * 3


def test_the_town_of_a_customer_in_consumers_goes_before_that_of_its_lines():
    customers = "Customer|City|State\nAnn|Salem|OR"
    lines = "Customer|City|State|Qty\nAnn|Tampa|FL|1\nBob|Reno|NV|2"
    consumers = network_of(SITES | {"Customers": customers, "History": lines}).consumers
    np.testing.assert_allclose(consumers.coordinates[:, 0], [44.9, 39.5], atol=0.1)


def test_a_table_of_customers_without_demand_gives_their_towns():
    customers = "Customer code|City|State\nC1|Salem|OR\nC2|Reno|NV\nC3|Nowhere at all|NV"
    lines = "Customer code|Qty\nC2|1\nC1|2\nC2|4"
    consumers = network_of(SITES | {"Customers": customers, "History": lines}).consumers
    assert (consumers.names, consumers.demand.tolist()) == (("C2", "C1"), [5, 2])
    np.testing.assert_allclose(consumers.coordinates[:, 0], [39.5, 44.9], atol=0.1)


@pytest.mark.parametrize(
    "history",
    [
        "Version|Date|Change\n1|2026-01-01|First draft",
        "From|To|Quantity\nEast DC|Ann|lots\nEast DC|Bob|2",
        "From|To|Quantity (kg)\nEast DC|Ann|4",
    ],
)
def test_a_users_own_sheet_called_history_is_no_reason_to_refuse(history):
    sheets = SITES | {"Settings": None, "Lanes": LANES}
    sheets["Consumers"] = "Name|Demand (pallets)\nAnn|10\nBob|20"
    reading = read(sheets | {"History": history})
    assert facts(reading.require_network()) == facts(network_of(sheets))
    assert reading.study.history is None


def test_a_demand_beside_the_costs_goes_before_history():
    sheets = {
        "Suppliers": "Name|Supply\nP|20\nQ|20",
        "Model": "Cost|Ann|Bob\nP|1|2\nQ|2|1\nDemand|10|20",
        "History": "Customer|Qty\nAnn|1\nAnn|2\nBob|3",
    }
    assert demand_of(network_of(sheets)) == {"Ann": 10, "Bob": 20}


def test_order_lines_keep_their_figures_about_the_consumer():
    lines = "Order|Customer|Qty|Shortage cost\n1|Ann|4|9\n2|Ann|6|\n3|Bob|0|8"
    sheets = SITES | {"Settings": None, "Lanes": LANES}
    plain = "Name|Demand|Shortage cost\nAnn|10|9\nBob|0|8"
    assert facts(network_of(sheets | {"Orders": lines})) == facts(
        network_of(sheets | {"Consumers": plain})
    )


def test_order_lines_go_by_the_column_that_the_lanes_use():
    lines = "Order|City|Customer code|Qty|Price\n1|Salem|Ann|4|9\n2|Salem|Bob|6|9\n3|Salem|Ann|1|8"
    network = network_of(SITES | {"Settings": None, "Lanes": LANES, "Orders": lines})
    assert demand_of(network) == {"Ann": 5, "Bob": 6}
    assert not network.consumers.column("price").any()


def test_a_column_period_makes_periods_and_a_unit_of_products_is_converted():
    lines = "To|Period|Product|Quantity (kg)\nAnn|February|Tea|8\nAnn|Jan|Tea|4\nBob|Jan|Tea|2"
    sheets = {
        "Suppliers": "Name|Product|Supply\nMill|Tea|99",
        "Lanes": LANES,
        "Products": "Name|kg\nTea|2",
        "Consumers": "Name|Product|Period|Demand\nAnn|Tea|Jan|2\nAnn|Tea|Feb|4\nBob|Tea|Jan|1",
        "History": lines,
    }
    history = read(sheets).study.history
    assert (history.periods.tolist(), history.quantities.tolist()) == ([1, 0, 0], [4, 2, 1])
    periods = network_of(sheets | {"Consumers": None}).periods
    assert [period.consumers.demand.tolist() for period in periods] == [[4, 2], [8, 0]]


def test_quantities_are_brought_to_the_unit_of_the_demand():
    sheets = SITES | {
        "Settings": None,
        "Lanes": LANES,
        "Consumers": "Name|Demand (t)\nAnn|2\nBob|0",
    }
    reading = read(sheets | {"History": "To|Quantity (kg)\nAnn|1500\nAnn|500"})
    assert reading.study.history.quantities.tolist() == [1.5, 0.5]


@pytest.mark.parametrize(("last", "paid", "warning"), [(7, 70, "counted once"), (1, 134, "added")])
def test_the_freight_of_an_order_may_stand_on_each_of_its_lines(last, paid, warning):
    lines = [f"{order}|Reno|NV|{qty}|7" for order in range(10) for qty in (1, 2)]
    lines[-1] = f"9|Reno|NV|2|{last}"
    reading = read(SITES | {"History": "\n".join(["Order|City|State|Qty|Freight", *lines])})
    assert np.nansum(reading.study.history.freight_paid) == paid
    assert warning in said(reading)


EXPORT = """
    DOC|WH     |CUST|TOWN |ST|KIND|QTY|FRT |FUEL
    7  |East DC|C1  |Salem|OR|sale|10 |3000|100
    7  |East DC|C1  |Salem|OR|sale|5  |3000|
    8  |West DC|C2  |Reno |NV|gift|99 |500 |
    9  |       |C2  |Reno |NV|sale|2  |    |
"""
QUANTITY = "History|Quantity|x[QTY]||{}|{}|||x[KIND] = sale"
TOWNS = ("History|Order|x[DOC]", "History|City|x[TOWN]", "History|State|x[ST]")
FREIGHT = "History|Freight paid|x[FRT]|||||0.01||once"


@pytest.mark.parametrize(
    "rows",
    [
        [QUANTITY.format("x[WH]", "x[CUST]"), *TOWNS, FREIGHT],
        [FREIGHT, "History|From|x[WH]", "History|To|x[CUST]", *TOWNS, QUANTITY.format("", "")],
        [QUANTITY.format("", "x[CUST]"), "History|From|x!B2:B5|||x[CUST]", *TOWNS, FREIGHT],
        # The towns are in a second table.
        [
            *(QUANTITY.format("x[WH]", "x[CUST]"), TOWNS[0], FREIGHT),
            *("Consumers|City|c[TOWN]|c[NO]", "Consumers|State|c[ST]|c[NO]"),
        ],
        [
            *(QUANTITY.format("x[WH]", "x[CUST]"), TOWNS[0], FREIGHT),
            *("History|City|c[TOWN]|||c[NO]", "History|State|c[ST]|||c[NO]"),
        ],
        # So are the heads of the orders.
        [
            *(QUANTITY.format("", ""), *TOWNS, "History|Order|h[DOC]"),
            "History|Freight paid|h[FRT]",
            *("History|From|h[WH]", "History|To|h[CUST]"),
        ],
    ],
)
def test_the_rows_of_a_mapping_meet_by_position(rows):
    sheets = {
        "x": EXPORT,
        "c": "NO|TOWN|ST\nC0|Nowhere at all|NV\nC2|Reno|NV\nC1|Salem|OR",
        "h": "DOC|WH|CUST|FRT\n9||C2\n8|West DC|C2|5\n7|East DC|C1|30",
    }
    reading = read(mapped(sheets, *rows))
    assert shipments_of(reading) == [
        ("East DC", "C1", 10, 0, 30),
        ("East DC", "C1", 5, 0, None),
        (None, "C2", 2, 1, None),
    ]
    np.testing.assert_allclose(reading.network.consumers.coordinates[:, 0], [44.9, 39.5], atol=0.1)


def test_typed_values_sums_and_further_sheets():
    rows = (
        *("History|Quantity|x[QTY]", *TOWNS[1:], "History|From|West DC"),
        *("History|Freight paid|x[FRT]|||||||add", "History|Freight paid|x[FUEL]|||||||add"),
        "History|Quantity|in[N]||Mill|in[DC]",
    )
    lines = shipments_of(read(mapped({"x": EXPORT, "in": "DC|N\nWest DC|116"}, *rows)))
    assert lines[0] == ("West DC", "Salem, OR", 10, 0, 3100)
    assert lines[3:] == [("West DC", "Reno, NV", 2, 3, None), ("Mill", "West DC", 116, 4, None)]


@pytest.mark.parametrize(
    "quantities",
    [
        ["History|Quantity|x!C2:D3||||x!C1:D1"],
        ["History|Quantity|x[Tea]||||Tea", "History|Quantity|x[Jam]||||Jam"],
    ],
)
def test_products_may_stand_across_the_columns(quantities):
    sheets = {"x": "TOWN|ST|Tea|Jam|FRT\nSalem|OR|1|2|9\nReno|NV||4|7"}
    sheets = mapped(sheets, *quantities, *TOWNS[1:], "History|Freight paid|x[FRT]")
    sheets["Mapping"] = sheets["Mapping"].replace(
        "Suppliers[Supply]|Suppliers[Name]", "{9; 9}|Mill|||{Tea; Jam}"
    )
    reading = read(sheets)
    assert [block.consumers.demand.tolist() for block in reading.network.blocks] == [[1, 0], [2, 4]]
    assert np.nansum(reading.study.history.freight_paid) == 16


@pytest.mark.parametrize(
    ("rows", "fault"),
    [
        (TOWNS, "B2: History needs a row that gives Quantity."),
        (["History|Quantity|x[QTY]"], "History needs a destination"),
        (["History|Quantity|x[QTY]|||x[CUST]||-1"], "No line of History goes to a consumer"),
        (["History|Quantity|x[KIND]|||x[CUST]"], "F2: Quantity must be a number, not 'sale'."),
        (
            ["History|Quantity|x[QTY]|||x[CUST]", "History|Quantity|x[FRT]|||x[CUST]"],
            "H2: G2 gives another Quantity for the same line.",
        ),
        (["History|Quantity|x[QTY]|||x[CUST]", "History|City|c[TOWN]"], "must share a column"),
    ],
)
def test_a_mapping_that_cannot_be_obeyed_is_refused(rows, fault):
    assert fault in faults_of(mapped({"x": EXPORT, "c": "TOWN\nReno\nSalem"}, *rows))[0]


def test_a_study_under_the_headers_of_a_database_solves_through_a_mapping_alone():
    study = {
        "suppliers": {"Name": ["Mill"], "City": ["Toledo"], "State": ["OH"], "Supply": [900]},
        "centers": {
            "Name": ["East", "West"],
            "City": ["Allentown", "Reno"],
            "State": ["PA", "NV"],
            "Fixed cost": [100, 100],
        },
        "history": {
            "Order": [1, 1, 2, 3],
            "From": ["East"] * 4,
            "City": ["Boston", "Boston", "Fresno", "Fresno"],
            "State": ["MA", "MA", "CA", "CA"],
            "Quantity": [10, 30, 200, 400],
        },
        "rates": {
            "From": ["suppliers", "centers"],
            "To": ["centers", "consumers"],
            "Rate per distance": [0.001, 0.004],
            "Minimum charge": [None, 90],
        },
    }
    export, mapping = {}, []
    for i, (table, columns) in enumerate(study.items()):
        export[f"T{i}"] = {f"F{j}": values for j, values in enumerate(columns.values())}
        name = f"T{i}[F0]" if "Name" in columns else ""
        mapping += [
            {"Table": table, "Column": column, "Value": f"T{i}[F{j}]", "Name": name}
            for j, column in enumerate(columns)
        ]
    ours, theirs = tc.from_tables(**study), tc.from_tables(mapping=mapping, **export)
    assert facts(theirs) == facts(ours)
    assert demand_of(theirs) == {"Boston, MA": 40, "Fresno, CA": 600}
    assert tc.solve(theirs).total_cost == pytest.approx(tc.solve(ours).total_cost)


@pytest.mark.parametrize(
    ("header", "other", "lacks"),
    [("Quantity", "Menge", "Quantity"), ("City", "Ziel", "To or City")],
)
def test_a_history_that_lacks_a_column_is_named_as_the_cause(header, other, lacks):
    reading = read(SITES | {"History": LINES.replace(header, other)})
    assert f"'History', cell A1: The History table has no {lacks} column" in str(reading.faults[0])


def test_a_to_that_is_joined_from_an_empty_city_and_a_state_is_no_destination():
    rows = (
        "History|Quantity|lines[Quantity]|||lines[City] or blank & lines[State]",
        "History|City|lines[City]",
        "History|State|lines[State]",
    )
    reading = read(mapped({"lines": LINES}, *rows))
    assert demand_of(reading.require_network()) == {"Portland, ME": 15, "Portland, OR": 10}
    assert "1 line with no destination" in said(reading)
