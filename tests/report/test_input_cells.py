"""The copy of the inputs is no larger than the inputs, and is still the same problem."""

import datetime
import pickle
from dataclasses import replace

import numpy as np
import pytest

import transcenter as tc
from tests.report.test_inputs import again
from tests.workbooks import facts, read, rows_of, workbook
from transcenter.files.load import load
from transcenter.reading import Reading, Request, read_workbook
from transcenter.report.inputs import input_pages
from transcenter.report.pages import Table
from transcenter.sheets.cells import Area

PRODUCTS, MONTHS, SHOPS = ("Tea", "Rice", "Salt"), ("Jan", "Feb", "Mar"), range(12)


def table(header, rows):
    return "\n".join([header, *rows])


def lanes(header, figures):
    return table(f"From|To|{header}", (f"Mill|S{i}|{figures(i)}" for i in SHOPS))


BASE = {
    "Suppliers": table("Name|Product|Supply", (f"Mill|{product}|999" for product in PRODUCTS)),
    "Consumers": table(
        "Name|Product|Demand", (f"S{i}|{product}|{i + 1}" for i in SHOPS for product in PRODUCTS)
    ),
    "Lanes": lanes("Cost", lambda i: i + 1),
}
WEIGHTS = {"Products": "Name|kg\nTea|2\nRice|5\nSalt|3"}
GROWING = {
    "a lane for all products": {"Lanes": lanes("Cost|Distance", lambda i: f"{i}|{9 * i}")},
    "a cost per kg": WEIGHTS | {"Lanes": lanes("Cost per kg", lambda i: i + 1)},
    "a matrix per kg": WEIGHTS
    | {
        "Lanes": None,
        "Costs per kg": [[None, *(f"S{i}" for i in SHOPS)], ["Mill", *(i + 1 for i in SHOPS)]],
    },
    "a cost for one period": {
        "Periods": table("Name", MONTHS),
        "Lanes": lanes("Cost|Period", lambda i: "4|") + "\nMill|S0|9|Feb\nMill|S1|9|Feb",
    },
    "a spread in percent": {"Lanes": lanes("Cost|Cost SD", lambda i: f"{i + 1}|12.125%")},
    "consumers of one product each": {
        "Consumers": table("Name|Product|Demand", (f"S{i}|{PRODUCTS[i % 3]}|5" for i in SHOPS))
    },
    "months across the columns": {
        "Consumers": table("Name|Product|Jan|Feb|Mar", (f"S{i}|Tea|1|2|{i}" for i in SHOPS))
    },
}
STUDY = {
    "Suppliers": "Name|City|State|Supply\nMill|Memphis|TN|999",
    "Centers": """
        Name |City   |State|Existing|Fixed cost|Opening cost|Closing cost
        East |Atlanta|GA   |yes     |90        |            |40
        West |Dallas |TX   |no      |20        |50          |
    """,
    "History": """
        Order|Date      |From|City  |State|Quantity|Freight paid|Note
        A    |2026-01-01|East|Tampa |FL   |10      |130         |secret
        A    |2026-01-01|East|Tampa |FL   |5       |            |
        B    |2026-01-02|East|Austin|TX   |7       |210         |
        C    |2026-01-05|East|Macon |GA   |9       |40          |
        D    |2026-01-09|East|Tulsa |OK   |30      |700         |
        E    |2026-01-12|East|Miami |FL   |12      |290         |
    """,
    "Rates": "From|To|Rate per distance|Minimum charge|Shipment size\n||0.02|100|20",
    "Settings": "Setting|Value\nWrite-off years|5",
    "Scenarios": """
        Scenario|What      |Where               |Percent
        Dearer  |rates     |centers -> consumers|10
        Dearer  |keep sites|                    |
        As now  |sites     |today               |
    """,
}


def filled(rows):
    return [cell for row in rows for cell in row if cell not in (None, "")]


def cells_in(book):
    return filled(row for sheet in book.sheets for patch in sheet.patches for row in patch.rows)


def tables_of(reading):
    pages = input_pages(reading)
    return {page.name: page.blocks[0] for page in pages if isinstance(page.blocks[0], Table)}


@pytest.mark.parametrize("kind", GROWING)
def test_the_copy_has_no_more_cells_than_the_input(kind, tmp_path):
    sheets = BASE | GROWING[kind]
    reading = read(sheets)
    assert facts(again(reading, tmp_path).network) == facts(reading.require_network())
    assert len(cells_in(load(tmp_path / "out.xlsx"))) <= len(cells_in(workbook(sheets)))


def test_flags_are_kept_and_unread_cells_are_not(tmp_path):
    sheets = BASE | WEIGHTS | {"Notes": "secret|1"}
    sheets["Lanes"] = lanes("Note|Cost per kg", lambda i: f"secret|{i + 1}")
    reading = read(sheets, settings={"allow_shortage": True})
    assert again(reading, tmp_path).network.settings.allow_shortage
    assert "secret" not in cells_in(load(tmp_path / "out.xlsx"))
    assert [column.header for column in tables_of(reading)["Lanes"].columns][2:] == ["Cost per kg"]


def test_a_mapping_goes_with_its_cells_under_names_that_no_result_has(tmp_path):
    days = [datetime.date(2027, 1, 1 + i % 3) for i in range(40)]
    sales = [["Day", "Who", "Margin", "Item", "Qty"]]
    sales += [[day, f"{i:03}", "secret", PRODUCTS[i % 3], 1.125] for i, day in enumerate(days)]
    sheets = {
        "Summary": [["Export of today"], [], *([None, *row] for row in sales)],
        "Plan 1": table("Who|Rate", (f"'{i:03}|{i + 1}" for i in range(40))),
        "items": "Nr|Weight\nTea|2\nRice|5\nSalt|3",
        "Mapping": """
            Table    |Column     |Value        |Name      |From|To          |Product    |Only
            Suppliers|Supply     |unlimited    |Mill      |    |            |items[Nr]  |
            Consumers|Demand     |sales[Qty]   |sales[Who]|    |            |sales[Item]|sales[Day] > 2026-12-31
            Lanes    |Cost per kg|Plan 1!B2:B41|          |Mill|Plan 1[Who] |           |
            Products |kg         |items[Weight]|items[Nr] |    |            |           |
            ignore   |           |sales[Margin]|          |    |            |           |
        """,  # noqa: E501
    }
    reading = read_workbook(workbook(sheets, tables=[("sales", Area("Summary", 2, 1, 43, 6))]))
    copy = again(reading, tmp_path)
    assert facts(copy.require_network()) == facts(reading.require_network())
    assert "007" in copy.network.names
    assert [each.message for each in copy.warnings] == [each.message for each in reading.warnings]
    assert "secret" not in cells_in(load(tmp_path / "out.xlsx"))
    tables = tables_of(reading)
    assert tables.keys() == {"Products", "Consumers", "Lanes", "Mapping"}
    assert "Consumers[Qty]" in filled(tables["Mapping"].rows)


def test_numbers_with_a_decimal_comma_are_copied_as_numbers(tmp_path):
    sheets = BASE | WEIGHTS | {"Lanes": lanes("Cost per kg", lambda i: "1,250" if i else "0,5")}
    for name, text in sheets.items():
        (tmp_path / f"{name}.csv").write_text(text.replace("|", ";"))
    reading = read_workbook(load(tmp_path), Request())
    assert [row[2] for row in tables_of(reading)["Lanes"].rows[:2]] == [0.5, 1.25]


@pytest.mark.parametrize("has_rates", [True, False], ids=["tariff", "fitted"])
def test_the_results_of_a_study_solve_again_to_the_same_figures(has_rates, tmp_path):
    sheets = STUDY if has_rates else STUDY | {"Rates": None}
    reading = read(sheets)
    copy = again(reading, tmp_path)
    assert facts(copy.require_network()) == facts(reading.require_network())
    assert copy.today.cost == reading.today.cost > 0
    changes = (
        [(c.scenario, c.what, c.where, c.percent) for c in r.scenarios] for r in (copy, reading)
    )
    assert next(changes) == next(changes)
    names = {"Suppliers", "Centers", "Shipment history", "Settings", "Scenarios"}
    assert tables_of(reading).keys() == names | ({"Rates"} if has_rates else set())
    assert "secret" not in cells_in(load(tmp_path / "out.xlsx"))


def test_a_network_that_was_edited_in_python_is_written_as_it_now_is(tmp_path):
    tables = {name: rows_of(text) for name, text in STUDY.items() if name != "Scenarios"}
    for name, rows in tables.items():
        lines = (",".join(map(str, row)) for row in rows)
        (tmp_path / f"{name}.csv").write_text("\n".join(lines))
    network = pickle.loads(pickle.dumps(tc.read(tmp_path)))
    edited = replace(network, centers=network.centers.with_columns(fixed_cost=np.array([1.0, 900])))
    for each, has_rates in ((network, True), (edited, False)):
        solution = tc.solve(each)
        tc.write(solution, tmp_path / "out.xlsx")
        copy = read_workbook(load(tmp_path / "out.xlsx"))
        assert tc.solve(copy.network).total_cost == pytest.approx(solution.total_cost)
        first = replace(each.origin.reading, network=each)
        assert copy.today.cost == pytest.approx(first.today.cost)
        assert (copy.study.tariff is not None) == has_rates


def test_without_cells_a_lane_for_all_products_and_a_zero_are_not_spelt_out(tmp_path):
    sheets = BASE | GROWING["a lane for all products"] | GROWING["consumers of one product each"]
    reading = Reading(read(sheets).require_network())
    tables = tables_of(reading)
    assert len(tables["Lanes"].rows) == len(SHOPS)
    # The first consumer keeps its zeros, which give the order of the products.
    assert len(tables["Consumers"].rows) == len(SHOPS) + 2
    assert facts(again(reading, tmp_path).network) == facts(reading.network)


def test_a_lone_opening_cost_does_not_come_back_as_a_fixed_cost(tmp_path):
    network = tc.Network.layered([5], [5], [[[1, 1]], [[1], [1]]])
    centers = network.centers.with_columns(opening_cost=np.array([3.0, 0]))
    reading = Reading(replace(network, centers=centers))
    assert facts(again(reading, tmp_path).network) == facts(reading.network)
