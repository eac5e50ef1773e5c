"""The page in Chromium. The fixture `visit` also fails a test on any console error or request."""

import csv
import re

import pytest

import transcenter as tc
from tests.report.web import studies
from transcenter.api.origin import reading_of
from transcenter.cli import main
from transcenter.model.labels import NO_LABELS, UnitLabels
from transcenter.report.pages import AnswerBlock, Column, Format, Page, Table
from transcenter.report.web import document, explorer, web_page
from transcenter.tasks.report import plan_with_scenarios

HOSTILE = (
    "</script><script>alert(1)</script>",
    "<!--<script>",
    "\"quoted\" 'twice' &amp; \\",
    "<img src=x onerror=alert(2)>",
    "</title></style></svg>]]>",
    "${alert(3)} `x` __proto__",
)


def rows_in(scope):
    script = "rows => rows.map(row => [...row.cells].map(cell => cell.textContent))"
    return scope.locator("tbody tr").evaluate_all(script)


def figures_in(scope):
    labels, values = (scope.locator(tag).all_text_contents() for tag in ("dt", "dd"))
    return dict(zip(labels, values, strict=True))


def spot_of(page, site):
    """The middle of a site's marker, once the map has been drawn again."""
    page.evaluate("new Promise(requestAnimationFrame)")
    box = page.locator(f'[data-site="{site}"]').bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def scale_of(page):
    """The pixels to a unit of distance, as the scale bar has them."""
    bar = page.locator(".overlay path").first.evaluate("path => path.getBBox().width")
    return bar / float(page.locator("#scale").text_content())


def page_of_table(tmp_path, table, labels=NO_LABELS):
    file = tmp_path / "table.html"
    file.write_bytes(web_page([Page("Test", [AnswerBlock("Yes."), table], labels=labels)], []))
    return file


def test_a_click_in_the_flow_diagram_gives_a_places_figures_and_lanes(visit):
    page = visit(tc.solve(studies.paper()))
    panel = page.locator("#place")
    assert figures_in(page.locator(".key-figures")) == {"Total cost": "336", "Delivered": "50"}
    page.get_by_role("button", name="K1, 24").locator("rect").click()
    assert figures_in(panel) == {"Throughput": "24"}
    assert rows_in(panel) == [["S2", "14", "70"], ["S1", "10", "30"], ["C2", "24", "96"]]
    assert page.locator(".band:not(.dimmed)").count() == 3

    page.get_by_role("button", name="C3, 10").press("Enter")
    assert (figures_in(panel), rows_in(panel)) == ({"Demand": "10"}, [["K3", "10", "20"]])


def test_the_map_switches_between_today_and_the_plan(visit):
    page = visit(tc.solve(studies.depots()))
    panel = page.locator("#place")
    page.locator('[data-site="2"]').click()
    assert panel.locator("h3, .kind").all_text_contents() == ["East", "Center, new"]
    assert figures_in(panel) == {"Throughput": "30", "Fixed cost": "20", "Throughput today": "0"}
    assert rows_in(panel) == [["Mill", "30", "900", "30"], ["Bírch", "30", "600", "20"]]

    panel.get_by_role("button", name="Bírch").click()
    assert figures_in(panel) == {"Demand": "30", "Served today from": "West"}
    page.get_by_role("radio", name="Today").check()
    assert rows_in(panel) == [["West", "30", "2,400", "80"]]
    assert page.locator("#shown").text_content().startswith("Today Total cost 4,710")
    costs = [row[1:3] for row in rows_in(page.locator("#costs"))[:4]]
    assert costs == [["1,500", "1,500"], ["3,200", "1,400"], ["10", "30"], ["4,710", "2,930"]]


def test_the_map_pans_and_zooms_by_mouse(visit):
    page = visit(tc.solve(studies.depots()))
    page.locator("#map").scroll_into_view_if_needed()
    (x, y), (east, _) = spot_of(page, 0), spot_of(page, 2)
    # East is 30 from the mill.
    assert 30 * scale_of(page) == pytest.approx(east - x, abs=1)

    page.mouse.move(x, y)
    page.mouse.down()
    page.mouse.move(x - 40, y - 30, steps=2)
    page.mouse.up()
    assert spot_of(page, 0) == pytest.approx((x - 40, y - 30), abs=1)
    assert page.locator("#place h3").count() == 0
    page.mouse.wheel(0, -120)
    page.wait_for_selector("#map.magnified")
    assert spot_of(page, 0) == pytest.approx((x - 40, y - 30), abs=1)
    assert 30 * scale_of(page) == pytest.approx(1.6 * (east - x), abs=1)
    page.get_by_role("button", name="Show all").click()
    assert spot_of(page, 0) == pytest.approx((x, y), abs=1)


def test_the_switch_the_map_and_the_search_work_by_keyboard(visit):
    page = visit(tc.solve(studies.depots()))
    press, heading = page.keyboard.press, page.locator("#place h3")
    page.get_by_role("radio", name="Plan", exact=True).focus()
    press("ArrowLeft")
    assert page.locator("#shown b").text_content() == "Today"

    press("Tab")
    x, y = spot_of(page, 0)
    press("ArrowRight")
    assert spot_of(page, 0) == pytest.approx((x - 60, y), abs=1)
    for key in ("0", "+", "ArrowUp", "ArrowUp", "ArrowUp", "Enter"):
        press(key)
    assert heading.text_content() == "Far"
    press("Escape")
    assert heading.count() == 0

    for _ in range(4):
        press("Tab")
    page.keyboard.type("BIR")
    press("Enter")
    assert heading.text_content() == "Bírch"


def test_a_table_sorts_by_value_and_searches_all_its_rows(visit, tmp_path):
    rows = [[f"Town {i}", float(i * 37 % 300) * 10] for i in range(300)]
    rows += [["Zürich", "no limit"], ["Blank", None]]
    columns = [Column("Name"), Column("Max", Format.QUANTITY)]
    page = visit(page_of_table(tmp_path, Table(columns, rows, total=["Total", 448_500])))
    table, by_max = page.locator(".table"), page.get_by_role("button", name="Max")
    by_max.click()
    assert [row[1] for row in rows_in(table)[:3]] == ["no limit", "2,990", "2,980"]
    by_max.press("Enter")
    assert [row[1] for row in rows_in(table)[:3]] == ["–", "10", "20"]
    page.get_by_role("button", name="Name").click()
    assert [row[0] for row in rows_in(table)[:5]] == ["Blank", *(f"Town {i}" for i in range(4))]

    table.get_by_role("searchbox").fill("zurich")
    assert rows_in(table) == [["Zürich", "no limit"]]
    assert table.locator("tfoot").is_hidden()
    table.get_by_role("searchbox").fill("town")
    page.get_by_role("button", name="Show more").click()
    assert table.get_by_role("status").text_content() == "Showing 225 of 300 matching rows."


def test_the_script_writes_numbers_as_the_sheets_do(visit, tmp_path):
    groups = [
        [0.125, 2.675, 1.005, -0.5, 0, float("nan")],
        [12345.5, 0.2, 0, 1e9, 2.5, float("inf")],
        [1e-9, 3e17, -4.25, 7, 0, 1 / 3],
    ]
    columns = [Column(kind.name, kind) for kind in Format for _ in groups]
    rows = list(zip(*groups * len(Format), strict=True))
    page = visit(page_of_table(tmp_path, Table(columns, rows), UnitLabels("€", "", "t")))
    from_python = rows_in(page)
    assert {"€12,346", "<1 t", "12.5%", "-€0.50", "2.68 t"} <= {c for r in from_python for c in r}
    page.locator("th button").first.click(click_count=3)
    assert page.locator("[aria-sort]").count() == 0
    assert rows_in(page) == from_python


@pytest.mark.parametrize("has_map", [True, False])
def test_a_users_text_stays_text(visit, tmp_path, has_map):
    mill, depot, shop, product, scenario, other_shop = HOSTILE
    unit = "<b>crates"
    folder = tmp_path / "<img src=x onerror=alert(4)>&amp;'"
    folder.mkdir()
    places = [["X", "Y"], [0, 0], [3, 4], [6, 8], [9, 4]] if has_map else [[]] * 5
    tables = {
        "Suppliers": [["Name", "Product", "Supply", *places[0]], [mill, product, 9, *places[1]]],
        "Centers": [["Name", *places[0]], [depot, *places[2]]],
        "Consumers": [
            ["Name", "Product", f"Demand ({unit})", *places[0]],
            [shop, product, 4, *places[3]],
            [other_shop, product, 2, *places[4]],
        ],
        "Lanes": [
            ["From", "To", "Cost"],
            [mill, depot, 1],
            [depot, shop, 2],
            [depot, other_shop, 3],
        ],
        "Scenarios": [["Scenario", "What", "Percent"], [scenario, "demand", 50]],
    }
    for name, rows in tables.items():
        with (folder / f"{name}.csv").open("w", newline="", encoding="utf-8") as file:
            csv.writer(file).writerows(rows)
    for command in ("solve", "scenarios"):
        assert main([command, str(folder), "-o", str(tmp_path / f"{command}.html")]) == 0

    page = visit(tmp_path / "scenarios.html")
    page.get_by_role("radio", name=scenario).check()
    page.locator("#find").fill("<!--")
    page.locator("#find").press("Enter")
    assert page.locator("#place h3").text_content() == depot
    assert [row[0] for row in rows_in(page.locator("#place"))] == [mill, shop, other_shop]
    assert page.locator("#shown b").text_content() == scenario
    assert page.title().endswith(folder.name)

    solved = visit(tmp_path / "solve.html")
    solved.locator("th button").evaluate_all("all => all.forEach(button => button.click())")
    assert {mill, depot, shop, product, other_shop} <= {c for row in rows_in(solved) for c in row}
    for each in (page, solved):
        assert each.locator("script").count() == 2
        assert each.locator("img:not([src^='data:']), b:not(#shown b)").count() == 0


def test_a_unit_stays_text(visit, tmp_path):
    unit = HOSTILE[0] + HOSTILE[3]
    table = Table([Column(HOSTILE[1], Format.GOODS)], [[1], [2]])
    page = visit(page_of_table(tmp_path, table, UnitLabels(quantity=unit)))
    page.get_by_role("button", name=HOSTILE[1]).click()
    assert rows_in(page) == [[f"2 {unit}"], [f"1 {unit}"]]


def test_the_policy_blocks_a_request_and_a_script_that_got_in(browser, tmp_path):
    (tmp_path / "mine.js").write_text("document.title = 'ran'")
    tc.write(tc.solve(studies.paper()), file := tmp_path / "report.html")
    added = "<script src=mine.js></script><script>document.title = 'ran'</script></body>"
    file.write_text(file.read_text("utf-8").replace("</body>", added), "utf-8")
    with browser.new_context(offline=True) as context:
        page = context.new_page()
        page.goto(file.as_uri())
        assert page.title() != "ran"
        assert page.locator("body.scripted").count() == 1


def test_without_scripts_the_answer_the_figures_and_a_map_still_show(visit):
    page = visit(tc.solve(studies.depots()), java_script_enabled=False)
    assert "East" in page.locator("h1").inner_text()
    assert figures_in(page.locator(".key-figures"))["Saving"] == "1,780"
    assert "2,930" in page.locator("#costs").inner_text()
    assert page.get_by_alt_text("A map of the plan").is_visible()
    assert page.locator("input:visible, button:visible").count() == 0


def test_it_fits_a_phone_and_prints_every_section_without_controls(visit):
    page = visit(tc.solve(studies.depots()), viewport={"width": 360, "height": 700}, has_touch=True)
    page.locator('[data-site="1"]').tap()
    assert page.locator("#place h3").text_content() == "West"
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    assert page.locator("details:not([open])").count() == 0
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    page.emulate_media(media="print")
    assert page.locator("input:visible, .zoom:visible").count() == 0
    assert page.locator("#map").is_visible()


def test_many_counts_of_centers_are_a_list_that_opens_on_the_best(visit, monkeypatch):
    monkeypatch.setattr(explorer, "MOST_BUTTONS", 2)
    page = visit(tc.centers(studies.depots()))
    assert page.locator("option:checked").text_content() == "2 centers"
    page.get_by_role("combobox").select_option(label="3 centers")
    assert "Total cost 3,830" in page.locator("#shown").text_content()


def test_ten_thousand_consumers_stay_under_five_megabytes_and_can_be_found(visit, tmp_path):
    scenarios = {"Scenario": ["Boom", "Bust"], "What": ["demand"] * 2, "Percent": [9, -9]}
    reading = reading_of(studies.nationwide(10_000, products=2, scenarios=scenarios))
    file = tmp_path / "large.html"
    plan_with_scenarios(reading).save(file, reading)
    assert file.stat().st_size < 5_000_000
    page = visit(file)
    page.get_by_role("radio", name="Bust").check()
    page.locator("#find").fill("customer number 9876")
    page.locator("#find").press("Enter")
    assert page.locator("#place h3").text_content() == "Customer number 9876"
    page.get_by_role("heading", name="Shipments").click()
    shipments = page.locator(".table", has=page.get_by_label("Search Shipments"))
    shipments.get_by_role("searchbox").fill("number 10000 product")
    assert [row[1] for row in rows_in(shipments)].count("Customer number 10000") == 2


def test_a_table_that_had_to_be_cut_says_so(visit, tmp_path, monkeypatch):
    monkeypatch.setattr(document, "LARGEST_PAGE", 120_000)
    file = page_of_table(tmp_path, Table([Column("Name")], [[f"Town {i}"] for i in range(20_000)]))
    assert file.stat().st_size <= 121_000
    page = visit(file)
    remark = page.locator(".note.warning").text_content()
    kept = re.search(r"only the first ([\d,]+) of this table's 20,000 rows", remark)[1]
    page.get_by_role("searchbox").fill("town")
    assert page.get_by_role("status").text_content() == f"Showing 25 of {kept} rows."
