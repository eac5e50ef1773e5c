"""Rates fitted to the freight paid, against the tariffs that made that freight."""

import math

import numpy as np
import pytest

from tests.workbooks import faults_of, lanes_of, read
from transcenter.model.rates import Rate
from transcenter.reading.assembly.freight.size_bands import fit_rates
from transcenter.report.pages import Chart
from transcenter.report.sheets.freight_fit import freight_fit_pages
from transcenter.report.tables.rates import fit_sentence, fit_table, fitted_rates, fitted_rates_json

TARIFFS = [
    Rate(rate_per_distance=0.002),
    Rate(charge=120, charge_per_distance=2.4),
    Rate(cost=0.05, rate_per_distance=0.0002, minimum_charge=85),
    Rate(charge=20, charge_per_distance=0.1, cost=0.04, rate_per_distance=0.0001),
]


def shipments(count, seed=0):
    rng = np.random.default_rng(seed)
    return rng, rng.lognormal(7, 1, count), rng.uniform(10, 1500, count)


@pytest.mark.parametrize("tariff", TARIFFS)
def test_an_exact_tariff_is_found_again_among_wild_lines(tariff):
    _, sizes, distances = shipments(400)
    paid = tariff.price(sizes, distances).round(2)
    paid[:8] *= [100, 100, 1000, 10, 0.01, 0.001, 0, -1]
    fit = fit_rates({"": sizes}, distances, paid)
    assert fit.is_outlier.tolist() == [True] * 8 + [False] * 392
    (rate,) = fit.rates
    prices = ("charge", "charge_per_distance", "cost", "rate_per_distance", "minimum_charge")
    for key in prices:
        assert getattr(rate, key) == pytest.approx(getattr(tariff, key), rel=2e-3)


@pytest.mark.parametrize("tariff", TARIFFS)
def test_noisy_freight_gives_near_costs_and_the_same_total(tariff):
    rng, sizes, distances = shipments(1500, seed=1)
    true = tariff.price(sizes, distances)
    paid = true * rng.gamma(25, 1 / 25, len(true))
    # A slip in a quantity is as likely as one in the freight.
    typed = np.where(np.arange(len(sizes)) < 5, sizes * 1000, sizes)
    fit = fit_rates({"": typed}, distances, paid)
    kept = ~fit.is_outlier
    assert fit.fitted[kept].sum() == pytest.approx(paid[kept].sum(), rel=1e-3)
    assert np.abs(fit.fitted - true)[5:].sum() / true[5:].sum() < 0.03
    assert fit.error == pytest.approx(0.16, abs=0.03)


def test_no_price_is_negative_where_far_is_cheaper():
    _, sizes, distances = shipments(200)
    (rate,) = fit_rates({"": sizes}, distances, sizes * (1 - distances / 4000)).rates
    assert (rate.rate_per_distance, rate.charge_per_distance) == (0, 0)
    assert 0.7 < rate.cost < 0.9


def test_parcels_and_truckloads_get_a_row_each():
    _, sizes, distances = shipments(400)
    paid = np.where(sizes <= 2000, 5 + 0.1 * sizes, 300 + 2 * distances)
    assert fit_rates({"": sizes}, distances, paid).rates == (
        Rate(up_to_size=2000, charge=5, cost=0.1, unit=""),
        Rate(charge=300, charge_per_distance=2, unit=""),
    )


WEIGHTS = {"Soda": 20, "Syrup": 50}
TOWNS = {f"T{i}": 100 + 40 * i for i in range(1, 9)}


def study(*, once=False, origin="K"):
    """Each order has two lines, and costs 30 and 0.001 for each lb and km."""
    rng, lines = np.random.default_rng(2), []
    for order in range(40):
        town, cases = f"T{order % 8 + 1}", rng.integers(1, 60, 2).tolist()
        paid = 30 + 0.001 * (TOWNS[town] - 100) * (20 * cases[0] + 50 * cases[1])
        parts = [paid, None] if once else [paid / 4, paid * 3 / 4]
        for product, own, part in zip(WEIGHTS, cases, parts, strict=True):
            lines.append([f"O{order}", origin, town, product, own, part])
    return {
        "Suppliers": "Name|Product|Supply|X|Y\nP|Soda|9999|0|0\nP|Syrup|9999|0|0",
        "Centers": "Name|X|Y\nK|100|0\nL|900|0",
        "Consumers": [["Name", "X", "Y"], *([town, x, 0] for town, x in TOWNS.items())],
        "Products": "Name|Cases per pallet|lb\nSoda|50|20\nSyrup|60|50",
        "History": [["Order", "From", "To", "Product", "Quantity", "Freight paid"], *lines],
    }


@pytest.mark.parametrize("once", [False, True])
def test_freight_may_stand_on_each_line_or_once_on_an_order(once):
    reading = read(study(once=once))
    (fit,) = reading.study.tariff.fits
    expected = Rate("centers", "consumers", charge=30, rate_per_distance=0.001, unit="lb")
    assert fit.rates == (expected,)
    said = "\n".join(reading.network.warnings)
    assert "A shipment costs 30 + 0.001 per lb and km." in said
    assert "The fit saw 40 to 320 km, and is less sure for the 8 lanes of 16 outside" in said
    assert "The costs from suppliers to centers are a guess" in said


def costs(reading):
    network = reading.require_network()
    return [lanes_of(network, product.legs) for product in network.products]


def test_the_fitted_rows_give_the_same_costs_as_a_table_rates():
    fitted = read(study())
    table = fitted_rates(fitted.study.tariff)
    pasted = read({**study(), "Rates": [[each.header for each in table.columns], *table.rows]})
    assert not pasted.study.tariff.fits
    assert costs(pasted) == costs(fitted)


def test_only_a_leg_without_other_costs_is_fitted():
    reading = read({**study(), "Rates": "From|To|Cost\nsuppliers|centers|2"})
    assert len(reading.study.tariff.fits) == 1
    assert not reading.study.tariff.borrowed
    assert costs(reading)[0]["P", "L"] == 2
    assert read(study(), settings={"rate_per_distance": (1,)}).study.tariff is None


def test_a_leg_that_skips_the_centers_gets_only_the_lanes_of_history():
    sheets = study()
    sheets["History"].append(["O99", "P", "T1", "Soda", 10, None])
    direct = {lane for lane in costs(read(sheets))[0] if lane[0] == "P" and lane[1] in TOWNS}
    assert direct == {("P", "T1")}


def test_a_row_for_direct_lanes_leaves_the_centers_their_fit():
    found = costs(read({**study(), "Rates": "From|To|Cost\nsuppliers|consumers|9"}))[0]
    assert found["P", "T1"] == 9
    assert {("P", "K"), ("K", "T1")} <= found.keys()


def test_freight_without_an_origin_prices_nothing():
    assert "History needs 5 shipments on that leg with From" in faults_of(study(origin=None))[0]


def test_the_results_show_the_fit():
    sheets = study()
    paid = math.fsum(line[-1] for line in sheets["History"][1:])
    sheets["History"].append(["O99", "K", "T1", "Soda", 10, 90_000])
    tariff = read(sheets).study.tariff
    ((_, *figures),) = fit_table(tariff, "km").rows
    assert figures == pytest.approx([40, paid, paid, 0, 40, 320, 1, 90_000], abs=1e-6)
    (page,) = freight_fit_pages(tariff, "km")
    chart = next(block for block in page.blocks if isinstance(block, Chart))
    assert [row[chart.x] for row in chart.table.rows] == list(range(40, 321, 40))
    assert "from suppliers to centers are a guess" in fit_sentence(tariff)
    assert f"leaves out {90_000 / (90_000 + paid):.0%} of the freight" in fit_sentence(tariff)
    fitted, borrowed = fitted_rates_json(tariff)["fitted_rates"]
    assert (fitted["charge"], fitted["unit"], borrowed["error"]) == (30, "lb", None)
