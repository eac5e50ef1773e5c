"""Every call to Excel is slow, so their number is held down."""

import random

import pytest

from tests.excel.hosts.com_base import traffic
from tests.excel.marks import on_windows
from tests.excel.solver_books import open_model
from tests.solver_sheets import solver_names
from transcenter.sheets.addresses import cell_text

pytestmark = [pytest.mark.libreoffice, pytest.mark.usefixtures("no_progress")]
FIRST, NEXT = 800, 400


def calls_to_solve(desk):
    traffic.reset()
    assert (desk.press("Solve"), desk.messages) == ("", [])
    assert desk.read("Summary!B4") == "optimal"
    return traffic.calls.total()


def network(size):
    cost = random.Random(size).randint
    suppliers, centers, consumers = ([f"{kind}{i}" for i in range(size)] for kind in "SKC")

    def matrix(origins, destinations):
        return [
            [None, *destinations],
            *([name, *(cost(1, 99) for _ in origins)] for name in origins),
        ]

    return {
        "Suppliers": [["Name", "Supply"], *([name, 12] for name in suppliers)],
        "Consumers": [["Name", "Demand"], *([name, 10] for name in consumers)],
        "Costs in": matrix(suppliers, centers),
        "Costs out": matrix(centers, consumers),
    }


def test_the_papers_example_takes_few_calls(desk):
    desk.open_template("paper_example")
    assert 100 < calls_to_solve(desk) < FIRST
    desk["Consumers!B4"].Value = 9
    assert 100 < calls_to_solve(desk) < NEXT


def test_a_larger_problem_takes_no_more(desk):
    counts = []
    for size in (21, 40):
        desk.type_in(network(size))
        counts.append((calls_to_solve(desk), calls_to_solve(desk)))
    assert counts[0] == counts[1]
    assert counts[1][0] < FIRST
    assert counts[1][1] < NEXT


def solver_sheet(size):
    """A square transportation problem, with a constraint of its own for each supplier."""
    cost, last = random.Random(size).randint, cell_text(0, size)[:-1]
    sums = cell_text(0, size + 1)[:-1]
    header = ["", *(f"C{i}" for i in range(size))]
    plan = range(size + 4, 2 * size + 4)
    columns = [cell_text(0, i + 1)[:-1] for i in range(size)]
    cells = f"B{plan[0]}:{last}{plan[-1]}"
    rows = [
        header,
        *([f"S{i}", *(cost(1, 99) for _ in columns)] for i in range(size)),
        ["Cost", f"=SUMPRODUCT(B2:{last}{size + 1},{cells})"],
        header,
        *([f"S{i}", *[0] * size, f"=SUM(B{row}:{last}{row})"] for i, row in enumerate(plan)),
        ["Received", *(f"=SUM({c}{plan[0]}:{c}{plan[-1]})" for c in columns)],
    ]
    rules = [*(f"{sums}{row} <= 12" for row in plan), f"B{plan.stop}:{last}{plan.stop} = 10"]
    text = "\n".join("|".join(map(str, row)) for row in rows)
    return text, solver_names(rules, cells, f"B{size + 2}")


def test_a_solver_sheet_takes_few_calls_at_any_size(desk):
    counts = []
    desk.excel.keeps = lambda: False
    for size in (21, 30):
        open_model(desk, *solver_sheet(size))
        counts.append((calls_to_solve(desk), calls_to_solve(desk)))
    assert len(desk.excel.questions) == 4
    assert counts[0] == counts[1]
    assert counts[1][0] < FIRST
    assert counts[1][1] < NEXT


@on_windows
def test_a_study_from_shipments_is_solved_again_within_the_budget(desk):
    """A Mac takes fewer calls for it than Windows does."""
    desk.open_template("from_shipments")
    assert calls_to_solve(desk) < FIRST
    assert {"Today and plan", "Moves", "Openings", "Towns"} <= set(desk.sheet_names)
    assert calls_to_solve(desk) < NEXT
