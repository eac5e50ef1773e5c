from dataclasses import replace

import numpy as np
import openpyxl
import pytest

import transcenter as tc
from tests.report.tables.test_periods import SEASON
from tests.studies import network_of
from transcenter import templates
from transcenter.files.write import write_workbook
from transcenter.model.baseline import CurrentShipment
from transcenter.model.iteration_log import Progress
from transcenter.model.schema import SCHEMAS
from transcenter.report.pages import Chart, Facts, Note, Table
from transcenter.report.sheets.solution import solution_pages
from transcenter.report.tables.solution import SolutionTables

# Raskin, Sira and Karpenko's example.
COSTS = [[[3, 6, 4], [5, 3, 8]], [[6, 4, 5], [2, 7, 6], [6, 5, 2]]]


def paper(supply=(20, 30), demand=(16, 24, 10), capacity=None):
    return tc.Network.layered(supply, demand, COSTS, capacity)


def solved(name):
    return tc.solve(tc.read(templates.shipped(name), results="full"))


def report(solution, current_plan=()):
    return {page.name: page for page in solution_pages(SolutionTables(solution, current_plan))}


def blocks(page, kind):
    return [block for block in page.blocks if isinstance(block, kind)]


def columns(page):
    table = blocks(page, Table)[0]
    return {c.header: [row[at] for row in table.rows] for at, c in enumerate(table.columns)}


def facts(pages):
    return {fact.label: fact.value for fact in blocks(pages["Summary"], Facts)[0].facts}


def written(tmp_path, pages):
    write_workbook(tmp_path / "out.xlsx", list(pages.values()))
    return openpyxl.load_workbook(tmp_path / "out.xlsx")


def test_the_papers_example_is_reported_in_full(tmp_path):
    pages = report(tc.solve(paper()))
    assert list(pages) == [
        *("Summary", "Throughputs", "Flow diagram", "Supply used"),
        *("Plan 1", "Plan 2", "Shipments", "End-to-end routes", "Sensitivity"),
    ]
    assert columns(pages["Summary"])["Cost"] == [188, 148]
    assert columns(pages["Throughputs"])["Share"] == [0.48, 0.32, 0.2]
    assert blocks(pages["Summary"], Chart)[0].table.rows[0][:2] == ("K1", 24)
    book = written(tmp_path, pages)
    assert list(book["Plan 1"].values)[4:] == [
        ("S1", 10, 0, 10, 20, None),
        ("S2", 14, 16, 0, 30, None),
        ("Total", 24, 16, 10, 50, None),
    ]
    links = [cell.hyperlink.location for cell in book["Summary"]["B"] if cell.hyperlink]
    assert links == [f"'{name}'!A1" for name in list(pages)[1:]]


@pytest.mark.parametrize("warnings", [(), ("Mind this. " * 30,), ("And this.",) * 200])
@pytest.mark.parametrize("status", ["optimal", "feasible"])
def test_key_cells_keep_their_addresses(tmp_path, warnings, status):
    solution = replace(tc.solve(paper()), warnings=warnings, status=status)
    book = written(tmp_path, report(solution, [CurrentShipment("S1", "K1", 3)]))
    assert [book["Summary"][cell].value for cell in ("B4", "B5", "B13")] == [status, 336, 9]
    assert [book["Throughputs"][f"B{row}"].value for row in (5, 6, 7)] == [24, 16, 10]
    assert set(warnings) <= {cell for sheet in book for row in sheet.values for cell in row}


def test_capacity_shows_its_use_and_its_price():
    pages = report(tc.solve(paper(capacity=[20, 40, None])))
    found = columns(pages["Throughputs"])
    assert found["Capacity"] == [20, 40, "no limit"]
    assert found["Use of capacity"] == pytest.approx([1, 0.5, np.nan], nan_ok=True)
    assert found["Price"] == [1, 0, 0]


def test_an_unproven_plan_is_not_called_optimal():
    pages = report(replace(tc.solve(paper()), status="feasible", lower_bound=252.0))
    verdict = pages["Summary"].blocks[0]
    assert (verdict.tone, "optimal" in verdict.text) == ("warning", False)
    assert (facts(pages)["Lower bound"], facts(pages)["Gap"]) == (252, 0.25)


def test_a_shortage_is_said_first_and_listed():
    pages = report(tc.solve(paper(supply=(20, 23)).with_settings(allow_shortage=True)))
    assert "Demand of 7 (14.0%) is not met, at C2." in pages["Summary"].blocks[0].text
    assert (facts(pages)["Delivered"], facts(pages)["Shortage"]) == (43, 7)
    assert sum(columns(pages["Shortages"])["Shortage"]) == 7


def test_a_network_without_centers_charts_its_suppliers():
    pages = report(tc.solve(tc.Network.layered([5, np.inf], [8], [[[1], [2]]])))
    assert "Throughputs" not in pages
    assert [row[:2] for row in blocks(pages["Summary"], Chart)[0].table.rows] == [
        ("S1", 5),
        ("S2", 3),
    ]


def test_a_plan_that_ships_nothing_is_written(tmp_path):
    assert written(tmp_path, report(tc.solve(paper(demand=(0, 0, 0)))))["Summary"]["B5"].value == 0


def test_a_leg_too_wide_for_a_matrix_says_where_to_look():
    costs = [np.ones((1, 20)), np.random.default_rng(0).integers(1, 99, (20, 300))]
    pages = report(tc.solve(tc.Network.layered([300], np.ones(300), costs)))
    assert ("Plan 1" in pages, "Plan 2" in pages) == (True, False)
    assert "Centers to consumers" in blocks(pages["Summary"], Note)[-1].text
    assert "largest 12 of 20" in blocks(pages["Summary"], Chart)[0].title


def test_convergence_is_thinned_but_keeps_both_ends():
    history = tuple(Progress(at, at / 100, 2336.0 - at) for at in range(2001))
    page = report(replace(tc.solve(paper()), history=history))["Convergence"]
    best = columns(page)["Best cost"]
    assert (len(best), best[0], best[-1]) == (500, 2336, 336)
    assert blocks(page, Chart)[0].series == [2]


@pytest.mark.parametrize("name", [n for n, each in templates.TEMPLATES.items() if each.content])
def test_the_pages_add_up_and_are_not_named_like_inputs(name):
    solution = solved(name)
    pages, costs = report(solution), solution.costs
    assert sum(columns(pages["Summary"])["Cost"]) == pytest.approx(solution.total_cost)
    assert sum(columns(pages["Shipments"])["Cost"]) == pytest.approx(costs.transport)
    routes = columns(pages["End-to-end routes"])
    off_routes = sum(costs.get(part, 0) for part in ("fixed", "making", "opening", "closing"))
    assert sum(routes["Cost"]) == pytest.approx(solution.total_cost - off_routes)
    supplied = sum(columns(pages["Supply used"])["Supplied"])
    initial_stock = 300 if name == "seasons" else 0
    # What a recipe makes starts a route of its own.
    made = sum(row["Made"] or 0 for row in solution.tables.get("Made and used", ()))
    assert supplied + initial_stock + made == pytest.approx(sum(routes["Quantity"]))
    assert not [page for page in pages for schema in SCHEMAS if schema.is_called(page)]


def test_throughputs_of_several_layers_have_no_misleading_total():
    assert blocks(report(solved("multi_layer"))["Throughputs"], Table)[0].total is None


def test_openings_are_listed_and_prices_say_that_they_are_fixed():
    solution = solved("network_design")
    pages = report(solution)
    found = columns(pages["Openings"])
    assert set(found["Open"]) == {"yes", "no"}
    assert (found["Place"][0], found["Decided by"][0]) == ("Venlo DC", "the input")
    assert sum(found["Fixed cost paid"]) == solution.costs.fixed
    assert "openings fixed" in pages["Throughputs"].blocks[0].text


def test_vehicles_and_products_have_their_totals():
    solution = solved("vehicles_and_products")
    pages = report(solution)
    loads, products = columns(pages["Vehicle loads"]), columns(pages["Product totals"])
    assert loads["Carried"][1:] == pytest.approx([1200, 900])
    assert sum(loads["Transport cost"]) == pytest.approx(solution.costs.transport)
    assert products["Delivered"] == pytest.approx([2422, 1038])
    costs = [sum(values) for header, values in products.items() if "cost" in header]
    assert sum(costs) == pytest.approx(solution.total_cost)


def test_brief_results_are_the_summary_throughputs_and_plans(monkeypatch):
    from tests.workbooks import PAPER, read
    from transcenter.tasks.solve import run

    monkeypatch.setattr("transcenter.analysis.sensitivity.sensitivity", None)
    pages = run(read(PAPER, settings={"results": "brief"})).pages()
    assert [page.name for page in pages] == ["Summary", "Throughputs", "Plan 1", "Plan 2"]


def wide_plan():
    costs = [np.ones((1, 8)), np.random.default_rng(0).integers(1, 99, (8, 60))]
    return tc.solve(tc.Network.layered([60], np.ones(60), costs))


def test_a_large_sparse_plan_keeps_its_place_and_points_to_the_list(tmp_path):
    solution = wide_plan()
    pages = report(solution)
    assert "Most are 0: Shipments lists" in blocks(pages["Plan 2"], Note)[0].text
    book = written(tmp_path, pages)
    shown = [sheet.title for sheet in book if sheet.sheet_state == "visible"]
    assert shown[shown.index("Plan 1") + 1] == "Plan 2"
    assert [c for c in book["Summary"]["B"] if c.hyperlink and "Plan 2" in c.hyperlink.location]
    cells = [[cell.value for cell in row] for row in book["Plan 2"]["B5:BI12"]]
    assert cells == solution.plans[1].tolist()


def test_a_picture_keeps_its_size_whatever_the_columns_widths(tmp_path):
    pages = report(wide_plan())
    (picture,) = pages["Flow diagram"].blocks[1:]
    (image,) = written(tmp_path, pages)["Flow diagram"]._images
    size = image.anchor.ext.cx / 9525, image.anchor.ext.cy / 9525
    assert size == pytest.approx((picture.width, picture.height), abs=1)


def test_brief_results_list_what_no_matrix_shows():
    for network in (wide_plan().network, network_of(SEASON)):
        assert "Shipments" in report(tc.solve(network.with_settings(results="brief")))


def test_a_matrix_over_several_pages_has_its_whole_title_on_each(tmp_path):
    network = tc.Network.layered([60], np.ones(60), [np.ones((1, 60))])
    network = replace(network, legs=(replace(network.legs[0], name="R&D " * 90),))
    sheet = written(tmp_path, report(tc.solve(network)))["Plan 1"]
    assert sheet.oddHeader.left.text.startswith("Plan 1: R&&D R&&D")
    assert sheet.print_area == "'Plan 1'!$A$4:$BJ$6"


def test_periods_have_their_sheets_and_a_chart(tmp_path):
    pages = report(tc.solve(network_of(SEASON)))
    assert list(pages)[:5] == ["Summary", "Throughputs", "By period", "Peaks", "Stock held"]
    [chart] = blocks(pages["By period"], Chart)
    drawn = [chart.table.columns[i].header for i in (chart.x, *chart.series)]
    assert drawn == ["Period", "Throughput", "Stock", "Demand"]
    assert "all periods together" in pages["Plan 1"].blocks[0].text
    assert not [page for page in pages for schema in SCHEMAS if schema.is_called(page)]
    assert written(tmp_path, pages)["Peaks"]["B5"].value == 30


def test_a_long_horizon_has_its_throughputs_on_a_sheet_of_their_own(tmp_path):
    weeks = [{"Name": "Shop", "Period": week, "Demand": 10} for week in range(1, 22)]
    book = written(tmp_path, report(tc.solve(network_of(SEASON | {"consumers": weeks}))))
    sheet = book["Throughput by period"]
    assert (sheet["V4"].value, sheet["V5"].value, sheet.freeze_panes) == ("21", 15, "B5")
