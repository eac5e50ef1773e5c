"""The currency and the unit that the results are shown in."""

import pytest

from tests.workbooks import workbook
from transcenter.model.labels import UnitLabels
from transcenter.reading import Request, read_workbook


def sheets(supply="Supply", demand="Demand", cost="Cost", rate="3"):
    return {
        "Suppliers": f"Name|{supply}\nNorth|2000",
        "Consumers": f"Name|{demand}\nAlder|1",
        "Lanes": f"From|To|{cost}\nNorth|Alder|{rate}",
    }


@pytest.mark.parametrize(
    ("typed", "labels"),
    [
        ({}, UnitLabels()),
        ({"cost": "Cost (EUR)"}, UnitLabels("€")),
        ({"rate": "$3"}, UnitLabels("$")),
        ({"cost": "Cost (CAD)", "rate": "$3"}, UnitLabels("CAD")),
        ({"cost": "Cost (k€)"}, UnitLabels("€", "k")),
        ({"cost": "Cost (€ cents)"}, UnitLabels()),
        ({"demand": "Demand (Pallets)"}, UnitLabels(quantity="pallets")),
        ({"demand": "Demand (MWh per day)"}, UnitLabels(quantity="MWh")),
        ({"supply": "Supply (kg)", "demand": "Demand (t)"}, UnitLabels(quantity="t")),
        ({"supply": "Supply (t)", "demand": "Demand (000 t)"}, UnitLabels(quantity="t")),
        (
            {"supply": "Supply (000 t)", "demand": "Demand (000 t)"},
            UnitLabels("", "", "thousand t"),
        ),
        ({"supply": "Supply (crates)", "demand": "Demand (crates)"}, UnitLabels("", "", "crates")),
        ({"demand": "Demand (forecast)"}, UnitLabels()),
    ],
)
def test_labels_are_those_of_the_figures_after_conversion(typed, labels):
    reading = read_workbook(workbook(sheets(**typed)))
    assert (reading.faults, reading.labels) == ((), labels)


@pytest.mark.parametrize(("stated", "results"), [("Gap|1", "brief"), ("Results|full", "full")])
def test_a_hosts_default_holds_unless_the_settings_say_otherwise(stated, results):
    book = workbook(sheets() | {"Settings": f"Setting|Value\n{stated}"})
    reading = read_workbook(book, Request(default_settings={"results": "brief"}))
    assert reading.network.settings.results == results
