"""Today from History, and the tables that set it beside the plan. Figures are worked by hand."""

import json
from dataclasses import replace

import numpy as np
import pytest

from tests.workbooks import read
from transcenter.model.history import NO_PLACE, History
from transcenter.model.study import Study
from transcenter.tasks import solve

# A unit costs 2 to bring to Old, and 1 to New. The best plan serves B and C from New.
SHEETS = {
    "Suppliers": "Name|Supply\nMill|500",
    "Centers": "Name|Existing|Fixed cost|Opening cost|Closing cost\n"
    "Old|yes|10||\nSpare|yes|30||20\nNew|no|20|100|",
    "Consumers": "Name|Demand\nA|40\nB|30\nC|30",
    "Lanes": """
        From |To   |Cost|Distance
        Mill |Old  |2   |
        Mill |Spare|2   |
        Mill |New  |1   |
        Old  |A    |1   |10
        Old  |B    |5   |50
        Old  |C    |6   |60
        Spare|C    |7   |70
        New  |B    |2   |20
        New  |C    |1   |10
    """,
    "Settings": "Setting|Value\nWrite-off years|4\nService distance|25\nNext-best designs|0",
}
LINES = [("Old", "A", 40), ("Old", "B", 30), ("Old", "C", 10), ("Spare", "C", 20)]
TODAY = 200 + (40 + 150 + 60 + 140) + 40
# Before one-time costs.
PLANNED = (80 + 60) + (40 + 60 + 30) + 30


def reading_of(lines, paid=None, shipments=None, days=None, **sheets):
    reading = read(SHEETS | sheets)
    number = {name: place for place, name in enumerate(reading.network.names)} | {"": NO_PLACE}
    origins, destinations, quantities = zip(*lines, strict=True)
    zeros = np.zeros(len(lines), dtype=np.int64)
    history = History(
        np.array([number[name] for name in origins]),
        np.array([number[name] for name in destinations]),
        zeros,
        zeros,
        np.array(quantities, dtype=float),
        np.array(shipments or range(len(lines))),
        np.array(paid or [None] * len(lines), dtype=float),
        days=days,
    )
    return replace(reading, study=Study(history))


def solved(lines, **more):
    outcome = solve.run(reading_of(lines, **more))
    return json.loads(json.dumps(outcome.json()["current_plan"], allow_nan=False)), outcome


def columns(rows, *keys):
    return [tuple(row[key] for key in keys) for row in rows]


def test_the_saving_and_the_payback_time():
    today, outcome = solved(LINES)
    assert (today["cost"], today["problems"], today["source"]) == (TODAY, [], "History")
    assert today["saving"] == TODAY - PLANNED - 120 / 4
    assert (today["yearly_saving"], today["one_time_cost"]) == (TODAY - PLANNED, 120)
    assert today["payback_years"] == pytest.approx(120 / (TODAY - PLANNED))
    assert "Payback time" in outcome.text
    assert [plan.name for plan in outcome.plans()] == ["Today", "Plan"]


def test_today_stands_beside_the_plan():
    today, _ = solved(LINES)
    parts = columns(today["parts"], "part", "today", "plan")
    assert parts[-3:] == [("Fixed", 40, 30), ("Opening", 0, 25), ("Closing", 0, 5)]
    assert sum(part[1] for part in parts) == TODAY
    assert columns(today["distances"], "today", "plan") == [(39, 13), (70, 20)]
    service = columns(today["service"], "within", "today", "plan")
    assert ("25 km (Service distance)", 0.4, 1) in service
    assert columns(today["throughputs"], "center", "state", "today", "plan") == [
        ("Old", "kept", 80, 40),
        ("Spare", "closed", 20, 0),
        ("New", "new", 0, 60),
    ]


def test_the_moves_are_listed_largest_first():
    today, _ = solved(LINES)
    keys = "consumer", "from", "to", "quantity", "change_in_distance", "change_in_freight"
    assert columns(today["moves"], *keys) == [
        ("B", "Old", "New", 30, -30, -90),
        ("C", "Spare", "New", 20, -60, -120),
        ("C", "Old", "New", 10, -50, -50),
    ]
    pairs = columns(today["moves_between_centers"], "from", "consumers", "quantity")
    assert pairs == [("Old", 2, 40), ("Spare", 1, 20)]


def test_freight_is_compared_only_for_shipments_where_it_is_known():
    lines = [("Old", "A", 15), ("Old", "A", 25), *LINES[1:]]
    today, _ = solved(lines, paid=[50, None, None, 70, 175], shipments=[0, 0, 1, 2, 3])
    assert columns(today["freight"], "from", "shipments", "paid", "modelled") == [
        ("Old", 2, 120, 100),
        ("Spare", 1, 175, 140),
    ]
    assert today["freight"][1]["difference_share"] == pytest.approx(-0.2)


@pytest.mark.parametrize(
    ("lines", "words"),
    [
        ([(start, end, amount / 2) for start, end, amount in LINES], "scaled to the Demand"),
        ([("Old", "A", 35), ("", "A", 5), *LINES[1:]], "no source for 5% of the demand"),
        ([("Old", "A", 35), ("Spare", "A", 5), *LINES[1:]], "such as Spare → A"),
        ([*LINES, ("Mill", "Old", 95)], "receive 15 more than they ship"),
        ([*LINES, ("Mill", "Old", 5)], "solved at least cost"),
    ],
)
def test_a_history_that_does_not_add_up_is_costed_for_the_same_goods(lines, words):
    today, outcome = solved(lines)
    assert (today["cost"], today["problems"]) == (TODAY, [])
    assert words in " ".join(outcome.warnings)


def test_a_consumer_without_a_source_is_served_from_todays_sites():
    demand = "Name|Demand\nA|40\nB|3\nC|30"
    today, _ = solved([LINES[0], *LINES[2:]], Consumers=demand)
    assert (today["cost"], today["is_comparable"]) == (TODAY - 27 * 7, True)


def test_no_saving_is_given_where_much_has_no_source():
    today, outcome = solved([("", "A", 40), *LINES[1:]])
    assert (today["saving"], today["yearly_saving"], today["is_comparable"]) == (None, None, False)
    assert "No saving is given, as History gives the source of only 60%" in outcome.warnings[0]
    assert "Saving" not in outcome.text


def test_there_is_no_today_without_any_from():
    assert reading_of([("", "A", 40)]).today is None


def test_receipts_alone_cannot_be_costed():
    today, outcome = solved([("Mill", "Old", 100), ("", "A", 40)])
    assert (today["cost"], today["saving"]) == (None, None)
    assert "cannot be costed. No delivery in History has a From" in outcome.warnings[0]


def test_the_table_current_plan_comes_before_history():
    plan = "From|To|Quantity\nOld|A|40\nOld|B|30\nOld|C|30"
    assert reading_of(LINES, **{"Current plan": plan}).today.cost == TODAY - 20


@pytest.mark.parametrize(("days", "is_warned"), [(90, True), (362, False), (730, True)])
def test_dates_that_span_no_year_are_warned_of(days, is_warned):
    assumptions = reading_of(LINES, days=days).today.assumptions
    assert any(f"spans {days} days" in sentence for sentence in assumptions) == is_warned


def test_breaches_are_a_count_and_a_few_examples():
    settings = "Setting|Value\nSingle sourcing|yes\nMax open centers|1\nMax average distance|38"
    reading = reading_of(LINES, Settings=settings, Suppliers="Name|Supply\nMill|90")
    assert (reading.today.cost, len(reading.today.problems)) == (TODAY, 4)
    solution = solve.solve_beside(read(SHEETS).network, [], lambda *_: None)
    warning = solve.outcome_of(solution, reading).warnings[0]
    assert warning.startswith("The current plan breaks 4 rules")
    assert sum(problem in warning for problem in reading.today.problems) == 3
