"""The sheet Towns."""

import pytest

import transcenter as tc
from tests.workbooks import read
from transcenter.run import no_progress
from transcenter.tasks.dispatch import perform

SHEETS = {
    "Suppliers": "Name|City|State|Supply\nMill|Chicago|IL|99",
    "Consumers": "City|Country|Demand\nDenver|US|8\nPortland|US|2",
}


@pytest.mark.parametrize("task", ["solve", "locate", "check"])
def test_every_task_lists_the_doubtful_towns_first(task):
    reading = read(SHEETS, settings={"rate_per_distance": 1}, places_only=task == "locate")
    outcome = perform(task, reading, no_progress)
    (page,) = [page for page in outcome.pages() if page.name == "Towns"]
    assert [row[0] for row in page.blocks[-1].rows] == ["Portland", "Mill", "Denver"]
    assert outcome.json()["towns"][0]["found"] == "Portland, Oregon, US"


def test_python_has_the_table():
    network = tc.from_tables(
        suppliers={"Name": ["Mill"], "City": ["Chicago"], "State": ["IL"], "Supply": [9]},
        consumers={"City": ["Portland"], "Demand": [2]},
        rate_per_distance=1,
    )
    row = tc.solve(network).tables["Towns"][0]
    assert (row["Typed"], row["Share of demand"]) == ("Portland", 1)
    assert row["Other towns that fit"].startswith("Portland, Maine, US (67,000 people, 4,0")
