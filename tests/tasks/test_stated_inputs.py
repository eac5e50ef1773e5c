"""No setting and no column is passed over in silence: each is used, refused or mentioned.

The tests run over `SPECS` and `SCHEMAS`, so a new entry fails here until it has a case.
"""

from functools import cache

import pytest

import transcenter as tc
from tests.workbooks import workbook
from transcenter import templates
from transcenter.analysis.unused_settings import COMMANDS, USES, setting_warnings
from transcenter.cli.arguments import TASKS
from transcenter.model.schema import SCHEMAS
from transcenter.model.settings import SPECS
from transcenter.reading import Request
from transcenter.run import no_progress
from transcenter.tasks.dispatch import perform
from transcenter.tasks.opening import read_input
from transcenter.tasks.reading import read_for

# Goods go through Near, and 2 of them through Far. Idle costs too much to use.
BASE = {
    "Suppliers": [{"Name": "Mill", "Supply": 50}, {"Name": "Idle", "Supply": 50}],
    "Centers": [{"Name": "Near", "Max": 8}, {"Name": "Far", "Max": 50}],
    "Consumers": [{"Name": "Town", "Demand": 10}],
    "Lanes": [
        {"From": start, "To": end, "Cost": cost}
        for start, end, cost in [
            *(("Mill", "Near", 1), ("Near", "Town", 1), ("Mill", "Far", 2), ("Far", "Town", 3)),
            ("Idle", "Far", 9),
        ]
    ],
}
PLACES = ("Suppliers", "Centers", "Consumers")


def with_cells(tables, table, cells, every_row=False):
    """With these cells in the table's first row, or in all of them."""
    rows = tables[table]
    edited = [row | cells if every_row or at == 0 else row for at, row in enumerate(rows)]
    return tables | {table: edited}


def with_settings(tables, **settings):
    rows = [{"Setting": SPECS[name].label, "Value": value} for name, value in settings.items()]
    return tables | {"Settings": [*tables.get("Settings", ()), *rows]}


def on_a_map(first="Latitude", second="Longitude"):
    tables = dict(BASE)
    for step, table in enumerate(PLACES):
        rows = enumerate(tables[table])
        tables[table] = [row | {first: 10 + step, second: 20 + at} for at, row in rows]
    return tables


MAPPED = on_a_map()
RATED = with_settings(MAPPED | {"Lanes": []}, rate_per_distance=1)
COSTLESS = [{"From": lane["From"], "To": lane["To"], "Distance": 9} for lane in BASE["Lanes"]]
MEASURED = with_cells(BASE, "Lanes", {"Distance": 9}, every_row=True)
EMITTING = with_cells(BASE, "Lanes", {"Emissions": 2})
UNCERTAIN = with_settings(with_cells(BASE, "Consumers", {"Demand SD": 2}), draws=3)
RISKY = with_settings(BASE, risk="normal", cost_spread=10)
BY_VAN = with_cells(BASE, "Lanes", {"Vehicle": "Van"}) | {"Vehicles": [{"Name": "Van", "Max": 7}]}
SIZED = BASE | {"Sizes": [{"Place": "Near", "Size": "Small", "Max": 6}]}
SHIPPED = BASE | {
    "Current plan": [
        {"From": "Mill", "To": "Far", "Quantity": 10},
        {"From": "Far", "To": "Town", "Quantity": 10},
    ]
}
BOOM = BASE | {"Scenarios": [{"Scenario": "Boom", "What": "demand", "Percent": 50}]}
MOVING = with_cells(BASE, "Centers", {"Fixed cost": 1, "Opening cost": 6})
SEASONS = BASE | {
    "Consumers": [{"Name": "Town", "Demand": n, "Period": p} for n, p in ((0, "One"), (12, "Two"))],
    "Periods": [{"Name": "One"}, {"Name": "Two"}],
}


def outcome(command, tables, **settings):
    """The command's figures without times and echoes, and all that it says of its input."""
    sheets = {}
    for name, rows in tables.items():
        headers = list(dict.fromkeys(header for row in rows for header in row))
        if rows:
            sheets[name] = [headers, *([row.get(header) for header in headers] for row in rows)]
    try:
        reading = read_for(command, workbook(sheets), Request(settings=settings))
        result = perform(command, reading, no_progress)
    except tc.InputError as error:
        return None, str(error)
    echoes = ("warnings", "sources", "seconds", "seed")
    figures = {key: value for key, value in result.json().items() if key not in echoes}
    return figures, " ".join(result.warnings)


# For each setting: a value, and a command and tables on which it must change the figures.
SETTING_CASES = {
    "method": ("three-index", "solve", BASE),
    "solver": ("highs", "solve", BASE),
    "time_limit": (1e-9, "solve", with_cells(BASE, "Centers", {"Fixed cost": 5})),
    "allow_shortage": (True, "solve", with_cells(BASE, "Consumers", {"Demand": 500})),
    "no_lane_from": (3, "solve", BASE),
    "min_open_centers": (2, "solve", with_cells(BASE, "Centers", {"Fixed cost": 500})),
    "max_open_centers": (1, "solve", BASE),
    "write_off_years": (2, "solve", MOVING),
    "next_best_designs": (1, "solve", MOVING),
    "single_sourcing": (True, "solve", BASE),
    "rate_per_distance": (2, "solve", RATED),
    "distance_unit": ("miles", "solve", RATED),
    "road_factor": (1.5, "solve", RATED),
    "longest_lane": (120, "solve", RATED),
    "least_cost_rule": (
        "row",
        "solve",
        with_settings(
            BASE | {"Suppliers": BASE["Suppliers"][::-1]},
            method="least-cost",
        ),
    ),
    "risk": ("interval", "solve", RISKY),
    "confidence": (0.7, "solve", RISKY),
    "cost_spread": (30, "solve", RISKY),
    "demand_spread": (30, "simulate", with_settings(BASE, draws=3, cost_spread=5)),
    "draws": (2, "simulate", UNCERTAIN),
    "seed": (7, "simulate", UNCERTAIN),
    "emissions_price": (1, "solve", EMITTING),
    "max_emissions": (4, "solve", EMITTING),
    "max_average_distance": (5, "solve", MEASURED),
    "service_distance": (5, "solve", with_settings(MEASURED, service_distance=20, service_share=9)),
    "service_share": (50, "solve", with_settings(MEASURED, service_distance=5)),
    "new_centers": (
        1,
        "locate",
        {"Consumers": [{"Name": f"T{x}", "Demand": 1, "X": x, "Y": 0} for x in range(3)]},
    ),
    "read_by": ("solver-model", "solve", BASE),
    "skip_outside_lanes": (
        True,
        "solve",
        BASE | {"Lanes": [*BASE["Lanes"], {"From": "Far", "To": "Abroad", "Cost": 1}]},
    ),
    "results": ("brief", "solve", MEASURED),
    # It only lets a long search end early, which tests/methods covers.
    "gap": (5, None, None),
}
# Every command can run on these tables, which give no setting anything special to act on.
PLAIN = with_settings(with_cells(BOOM, "Consumers", {"Demand SD": 2}), draws=2)
# These bound the work or the input, or say how to solve. They hold even where nothing changes.
ALWAYS_HOLD = {
    *("method", "solver", "time_limit", "gap", "results", "read_by", "skip_outside_lanes"),
    *("allow_shortage", "min_open_centers", "no_lane_from"),
}


def test_every_setting_and_command_is_declared():
    assert USES.keys() == SPECS.keys() == SETTING_CASES.keys()
    assert set(COMMANDS) == TASKS.keys()


@pytest.mark.parametrize("name", [name for name in SPECS if name != "gap"])
def test_a_setting_changes_the_outcome_where_it_is_not_mentioned(name):
    value, command, tables = SETTING_CASES[name]
    figures, text = outcome(command, tables, **{name: value})
    assert figures != outcome(command, tables)[0]
    assert f"{SPECS[name].label} is no" not in text


@cache
def plain_case(command):
    tables = {"locate": MAPPED, "size": with_cells(PLAIN, "Centers", {"Fixed cost": 1})}
    tables = tables.get(command, PLAIN)
    return tables, outcome(command, tables)[0]


@pytest.mark.parametrize("command", [command for command in TASKS if command != "compare"])
def test_each_command_uses_refuses_or_mentions_each_keyword(command):
    tables, usual = plain_case(command)
    assert usual is not None
    passed_over = []
    for name, spec in SPECS.items():
        is_taken = command in USES[name].commands
        # `check` solves nothing, and one center is all that one consumer can have.
        if is_taken and (name in ALWAYS_HOLD or command in ("check", "locate")):
            continue
        value = 3 if name == "draws" else SETTING_CASES[name][0]
        figures, text = outcome(command, tables, **{name: value})
        if figures == usual and spec.label not in text:
            passed_over.append(name)
    assert passed_over == []


# Cells that change the first row of a table, by what their column holds.
USUAL_CELLS = {"text": "Other", "open": "no", "spread": 3, "raw": 0.25}
TABLE_CASES = {
    "Vehicles": BY_VAN,
    "Sizes": SIZED,
    "Periods": SEASONS,
    "Settings": with_settings(BASE, max_open_centers=1),
    "Current plan": SHIPPED,
    "Scenarios": BOOM,
}
# The first row of each table is one that the plan would rather not use.
DEAR_FIRST = {name: rows[::-1] for name, rows in BASE.items()} | {
    "Sizes": [{"Place": "Far", "Size": "Small", "Max": 6}]
}
OPENING = with_cells(MOVING, "Suppliers", {"Fixed cost": 1, "Opening cost": 6})
# The columns that need more than their table: a command, tables and a cell.
COLUMN_CASES = {
    "Demand SD": ("simulate", UNCERTAIN, 3),
    "Cost SD": ("solve", RISKY, 3),
    "Cost low": ("solve", with_settings(BASE, risk="interval", cost_spread=10), 0),
    "Cost high": ("solve", with_settings(BASE, risk="interval", cost_spread=10), 3),
    "Latitude": ("solve", RATED, 7),
    "Longitude": ("solve", RATED, 7),
    "X": ("solve", with_settings(on_a_map("X", "Y") | {"Lanes": []}, rate_per_distance=1), 7),
    "Y": ("solve", with_settings(on_a_map("X", "Y") | {"Lanes": []}, rate_per_distance=1), 7),
    "Distance": ("solve", with_settings(BASE | {"Lanes": COSTLESS}, rate_per_distance=1), 1),
    "Lead time": ("solve", SEASONS, 1),
    "Probability": ("size", with_cells(BOOM, "Centers", {"Fixed cost": 1}), 0.25),
    "Min": ("solve", DEAR_FIRST, 5),
    "Existing": ("solve", OPENING, "yes"),
    "Shortage cost": ("solve", BASE, 3),
}
COLUMNS = [(schema.label, spec) for schema in SCHEMAS for spec in schema.columns]


@pytest.mark.parametrize(
    ("table", "spec"), COLUMNS, ids=[f"{table} {spec.label}" for table, spec in COLUMNS]
)
def test_a_column_is_used_refused_or_mentioned(table, spec):
    cell = USUAL_CELLS.get(spec.holds, 4)
    usual = "scenarios" if table == "Scenarios" else "solve", TABLE_CASES.get(table, BASE), cell
    command, tables, cell = COLUMN_CASES.get(spec.label, usual)
    before, text_before = outcome(command, tables)
    after, text = outcome(command, with_cells(tables, table, {spec.label: cell}))
    assert before is not None
    assert after != before or (spec.label in text and text != text_before)


def test_unused_flags_share_one_short_warning():
    _, text = outcome("solve", BASE, new_centers=2, draws=5, seed=0, confidence=0.9)
    assert text == (
        "Confidence is not used without the Risk normal or worst-case. "
        "Draws, Seed and New centers are not used by solve."
    )


def test_a_workbooks_settings_for_other_commands_pass_in_silence():
    tables = with_settings(BASE, new_centers=2, draws=5, seed=1, cost_spread=5, demand_spread=5)
    assert outcome("solve", tables)[1] == ""


@pytest.mark.parametrize(
    ("command", "name", "value"),
    [
        ("solve", "road_factor", 1.3),
        ("solve", "longest_lane", 5),
        ("solve", "confidence", 0.9),
        ("solve", "least_cost_rule", "row"),
        ("solve", "service_distance", 5),
        ("solve", "max_open_centers", 2),
        ("simulate", "risk", "normal"),
    ],
)
def test_a_workbooks_setting_that_misses_its_purpose_is_mentioned(command, name, value):
    tables = with_settings(UNCERTAIN, **{name: value})
    assert outcome(command, tables)[1].startswith(SPECS[name].label)


def test_a_limit_on_centers_that_have_no_lanes_is_mentioned():
    tables = BASE | {"Lanes": [{"From": "Mill", "To": "Town", "Cost": 1}]}
    assert "suppliers are not counted" in outcome("solve", tables, max_open_centers=1)[1]


def test_the_warning_goes_with_no_plan_too():
    figures, text = outcome("solve", with_cells(BASE, "Consumers", {"Demand": 500}), draws=5)
    assert (figures["status"], text) == ("infeasible", "Draws is not used by solve.")


def test_a_solutions_network_does_not_carry_the_warning_to_another_command():
    network = tc.Network.layered([9], [5], [[[1]]]).with_settings(draws=2, demand_spread=5)
    solution = tc.solve(network)
    assert solution.warnings == ("Demand spread and Draws are not used by solve.",)
    assert tc.simulate(solution.network).warnings == []


@pytest.mark.parametrize("name", [name for name in templates.NAMES if name != "formulas"])
def test_no_template_is_nagged(name):
    commands = ["locate"] if name == "where_to_build" else sorted(set(TASKS) - {"locate"})
    reading = read_input(commands[0], templates.shipped(name), Request())
    for command in commands:
        assert setting_warnings(command, reading.network, reading.scenarios) == ()


def test_check_points_to_locate_only_for_consumers_on_a_map():
    assert "run locate" in outcome("check", {"Consumers": MAPPED["Consumers"]})[1]
    assert "locate" not in outcome("check", {"Consumers": BASE["Consumers"]})[1]
    assert "locate" not in outcome("check", MAPPED | {"Lanes": []})[1]
