"""Counts whose searches end without a proof. The optima for 1, 2 and 3 are 260, 230 and 270."""

import json
import math

import pytest

from tests.analysis.plan_sharing.unlucky import cut_short, plan_through
from tests.designs import depots
from transcenter.analysis import center_count
from transcenter.reading.request import Reading
from transcenter.tasks import centers

ALL = ["K1", "K2", "K3"]


@pytest.fixture
def counted(monkeypatch):
    """Run the counts, given the open centers and the bound with which each search ends."""

    def run(ends, **settings):
        def unlucky(network, run):
            if network.settings.max_open_centers == 0:
                return None
            names, bound = ends[network.settings.max_open_centers]
            return cut_short(network, plan_through(network, *names), bound)

        monkeypatch.setattr(center_count, "attempt", unlucky)
        outcome = centers.run(Reading(depots(fixed=(70, 60, 80), solver="highs", **settings)))
        return outcome, json.loads(json.dumps(outcome.json(), allow_nan=False))

    return run


def test_the_counts_that_the_bounds_cannot_tell_from_the_best_are_named(counted):
    ends = {None: (ALL[:2], 200), 1: (["K2"], 220), 2: (ALL[1:], 210), 3: (ALL, 265)}
    outcome, result = counted(ends)
    assert "at a cost of 230." in outcome.text
    assert "For all that is proven, 1 may be as good." in outcome.text
    assert (result["status"], result["may_be_as_good"]) == ("feasible", [1])
    one, two, three = result["counts"]
    assert (two["total_cost"], two["lower_bound"]) == (230, 210)
    assert one["behind_best_range"] == {"low": -10, "high": 50, "may_be_zero": True}
    assert three["step"] == 40
    assert three["step_range"] == {"low": 35, "high": 60, "may_be_zero": False}
    ranges = outcome.pages()[0].blocks[3]
    assert ranges.fields["Step is real"] == [None, "not sure", "yes"]


def test_every_count_inherits_the_bound_for_any_number(counted):
    ends = {None: (ALL[1:], 230), 1: (["K2"], -math.inf), 2: (ALL[:2], 0), 3: (ALL, 0)}
    _, result = counted(ends)
    assert [row["lower_bound"] for row in result["counts"]] == [230, 230, 230]
    assert (result["status"], result["counts"][1]["status"]) == ("optimal", "optimal")


def test_a_count_without_a_bound_says_so(counted):
    ends = {None: ALL[:2], 1: ["K2"], 2: ALL[1:], 3: ALL}
    outcome, _ = counted({number: (names, -math.inf) for number, names in ends.items()})
    assert outcome.pages()[0].blocks[1].fields["Gap"] == ["no bound"] * 3
    assert "The time ran out before every number was proven" in outcome.text


def test_a_gap_that_was_asked_for_is_not_blamed_on_the_time(counted):
    ends = {None: (ALL[:2], 225), 1: (["K2"], 255), 2: (ALL[:2], 225), 3: (ALL, 265)}
    outcome, _ = counted(ends, gap=5)
    assert "The bounds rule out every other number." in outcome.text
    assert "within the Gap setting of 5%" in outcome.text
    assert "time ran out" not in outcome.text
