import pytest

from tests.excel.test_calls import FIRST, calls_to_solve

pytestmark = [pytest.mark.libreoffice, pytest.mark.usefixtures("no_progress")]


def study(periods):
    names = [f"W{t}" for t in range(periods)]
    return {
        "Suppliers": [["Name", "Supply"], ["Mill", 30]],
        "Centers": [["Name", "Holding cost"], ["Depot", 1]],
        "Consumers": [
            ["Name", "Period", "Demand"],
            *(["Shop", name, 40 if name == names[-1] else 10] for name in names),
        ],
        "Lanes": [
            ["From", "To", "Cost", "Distance", "Load size", "Load cost"],
            ["Mill", "Depot", 2, 300, 30, 1],
            ["Depot", "Shop", 3, 40, None, None],
        ],
        "Settings": [["Setting", "Value"], ["Results", "full"]],
        "Periods": [["Name"], *([name] for name in names)],
        "Sizes": [["Place", "Size", "Max", "Fixed cost"], ["Depot", "small", 35, 10]],
    }


def test_results_over_time_are_replaced_in_place_at_any_length(desk):
    counts = []
    for periods in (3, 5):
        desk.type_in(study(periods))
        first, names = calls_to_solve(desk), desk.sheet_names
        counts.append((first, calls_to_solve(desk)))
        assert desk.sheet_names == names
        assert {"By period", "Peaks", "Stock held", "Sizes chosen", "Loads"} <= {*names}
        assert not [name for name in names if "(" in name]
        assert (desk.read("Periods!A2"), desk.read("Sizes!B2")) == ("W0", "small")
        assert desk.read("Peaks!B5") == 30
        assert desk.sheet("By period").Shapes.Count == 1
    assert counts[0] == counts[1]
    assert max(counts[0]) < FIRST


@pytest.mark.parametrize("shown_as", ["YYYY-MM-DD", "MMM YY"])
def test_dates_and_percentages_are_read_as_excel_holds_them(desk, summary_only, shown_as):
    november, december = 46327, 46357
    desk.type_in(
        {
            "Suppliers": [["Name", "Supply"], ["Mill", 99]],
            "Centers": [["Name"], ["Near"], ["Far"]],
            "Consumers": [
                ["Name", "Period", "Demand"],
                ["Shop", december, 30],
                ["Shop", november, 10],
            ],
            "Lanes": [
                ["From", "To", "Cost", "Distance", "Lead time"],
                *(["Mill", center, 0, 1] for center in ("Near", "Far")),
                ["Near", "Shop", 3, 10],
                ["Far", "Shop", 1, 90, 1],
            ],
            "Sizes": [
                ["Place", "Size", "Max", "Fixed cost"],
                ["Near", "small", 20, 7],
                ["Near", "large", 50, 20],
            ],
            "Scenarios": [
                ["Scenario", "What", "Percent", "Probability"],
                ["Slump", "demand", -0.5, 0.25],
            ],
            "Settings": [["Setting", "Value"], ["Service distance", 50], ["Service share", 0.75]],
        }
    )
    desk["Consumers!B2:B3"].NumberFormat = shown_as
    desk["Scenarios!C2:D2"].NumberFormat = desk["Settings!B3"].NumberFormat = "0%"
    # Near sends 10 and then 20. Were December taken first, it would need the large size.
    transport = 30 * 3 + 10 * 1
    assert (desk.press("Solve"), desk.messages) == ("", [])
    assert desk.read("Summary!B4:B5") == [["optimal"], [pytest.approx(7 + transport)]]
    assert (desk.press("Size centers"), desk.messages) == ("", [])
    expected = 7 + 0.75 * transport + 0.25 * transport / 2
    assert desk.read("'One design'!B4:B5") == [["optimal"], [pytest.approx(expected)]]
