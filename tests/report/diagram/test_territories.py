"""Territories have their centers' colors, and sites show what the plan does to them."""

import subprocess
import sys
from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
from PIL import ImageColor
from scipy.spatial import Delaunay, distance_matrix

from tests.report.diagram.test_diagram import located, picture, plan_of
from tests.report.diagram.test_map import colors_at
from tests.workbooks import network_of
from transcenter.analysis.continuous_location import locate
from transcenter.analysis.continuous_location.networks import deliveries
from transcenter.model.site_states import SiteState
from transcenter.report.diagram import diagram_pages, palette
from transcenter.report.diagram.canvas import Canvas
from transcenter.report.diagram.projections import globe_for
from transcenter.report.diagram.territories import NOT_SERVED, main_sources, site_colors
from transcenter.report.diagram.traffic import Traffic

# Machado, Oliveira and Fernandes (2009), at full severity, on linear red, green and blue.
COLOR_BLINDNESS = {
    "protanopia": [(0.152, 1.053, -0.205), (0.115, 0.786, 0.099), (-0.004, -0.048, 1.052)],
    "deuteranopia": [(0.367, 0.861, -0.228), (0.280, 0.673, 0.047), (-0.012, 0.043, 0.969)],
    "tritanopia": [(1.256, -0.077, -0.179), (-0.078, 0.931, 0.148), (0.005, 0.691, 0.304)],
}
# A supplier, four centers and two consumers.
SPOTS = [(45, 0), (47, 4), (50, 10), (47, 14), (52, 2), (49, 2), (52, 14)]


@pytest.fixture
def written(monkeypatch):
    """The name and the figure of each label that is drawn."""
    labels = []

    def note(self, left, middle, label, backed=False):
        labels.append("".join(text for text, _, _ in label.pieces).strip())

    monkeypatch.setattr(Canvas, "label", note)
    return labels


def through(first, second):
    """The plan in which these two centers serve a consumer each."""
    plan = plan_of((1, 4, 2), [0, 0, first, second], [first, second, 5, 6], [7, 3, 7, 3])
    centers = plan.network.centers.with_columns(fixed_cost=np.ones(4))
    return located(replace(plan, network=replace(plan.network, centers=centers)), SPOTS)


@pytest.mark.parametrize("kind", COLOR_BLINDNESS)
def test_color_blind_readers_can_tell_the_colors_apart(kind):
    linear = (np.array([*map(ImageColor.getrgb, palette.TERRITORY_COLORS)]) / 255) ** 2.2
    seen = (linear @ np.transpose(COLOR_BLINDNESS[kind])).clip(0, 1)
    xyz = seen @ np.transpose([(0.434, 0.376, 0.190), (0.213, 0.715, 0.072), (0.018, 0.109, 0.873)])
    x, y, z = np.cbrt(xyz).T
    cielab = np.column_stack([116 * y, 500 * (x - y), 200 * (y - z)])
    assert min(np.linalg.norm(one - other) for one, other in combinations(cielab, 2)) > 12


def test_a_consumer_takes_the_color_of_the_center_that_sends_it_most():
    plan = plan_of((1, 4, 2), [0, 0, 1, 2, 2], [1, 2, 5, 5, 6], [2, 12, 2, 3, 9])
    traffic = Traffic.of(located(plan, SPOTS))
    assert main_sources(traffic).tolist() == [NOT_SERVED, 0, 0, NOT_SERVED, NOT_SERVED, 2, 2]
    points = globe_for(traffic.coordinates).place_points(traffic.coordinates)
    first, second, *consumers = colors_at(picture(traffic.plan), points[[1, 2, 5, 6]])
    assert consumers == [second, second]
    assert first != second


@pytest.mark.parametrize("count", [8, 20, 60])
@pytest.mark.parametrize("seed", range(3))
def test_neighbouring_territories_differ(count, seed):
    points = np.random.default_rng(seed).uniform((40, 0), (50, 20), (1 + count + 3000, 2))
    centers, consumers = np.split(points[1:], [count])
    nearest = 1 + distance_matrix(consumers, centers).argmin(axis=1)
    plan = plan_of((1, count, 3000), nearest, 1 + count + np.arange(3000), np.ones(3000))
    colors = np.array(site_colors([Traffic.of(located(plan, points))]))
    assert set(colors[1:]) == set(palette.TERRITORY_COLORS)
    sides = Delaunay(consumers).simplices[:, :2]
    is_short = np.linalg.norm(consumers[sides[:, 0]] - consumers[sides[:, 1]], axis=1) < 0.5
    one, other = nearest[sides[is_short]].T
    assert ((colors[one] == colors[other]) == (one == other)).all()


def test_a_center_keeps_its_color_when_other_plans_are_shown_too():
    plan, today = Traffic.of(through(1, 2)), Traffic.of(through(3, 1))
    both = site_colors([plan, today])
    assert both[:3] == site_colors([plan])[:3]
    assert len({*both[1:4], palette.NEUTRAL_COLOR}) == 4


def test_each_state_has_its_own_shape():
    states = (SiteState.KEPT, SiteState.NEW, SiteState.CLOSED, SiteState.REJECTED)
    for is_supplier in (False, True):
        shapes = {palette.site_marker(each, is_supplier=is_supplier).corners for each in states}
        assert len(shapes) == 4


def test_todays_plan_tells_kept_new_closed_and_rejected_sites_apart(written):
    diagram_pages(through(1, 2), today=through(1, 3))
    legend = ["Kept center  1", "New center  1", "Closed  1", "Supplier  1", "Not chosen  1"]
    assert written[-6:] == [*legend, "Consumer  2"]
    assert written[-13:-6] == ["K1  7", "K2  3", "K3  closed", "S1", "C1", "C2", "K4"]


def test_with_nothing_known_of_today_no_site_is_new_or_closed(written):
    diagram_pages(through(1, 2))
    assert written[-4:] == ["Center  2", "Supplier  1", "Not chosen  2", "Consumer  2"]


@pytest.mark.parametrize(("axes", "unit"), [("Latitude|Longitude", "km"), ("X|Y", "")])
@pytest.mark.parametrize("in_miles", [False, True])
def test_the_map_of_locate_shows_new_sites_and_the_distance_unit(axes, unit, in_miles, written):
    sheets = {
        "Centers": f"Name|{axes}\nOld|40|10",
        "Consumers": f"Name|Demand|{axes}\nA|5|40|11\nB|5|42|18\nC|1|43|18",
    }
    settings = {"new_centers": 1, "distance_unit": "miles" if in_miles else None}
    diagram_pages(deliveries(locate(network_of(sheets, places_only=True, settings=settings))))
    assert {"Kept center  1", "New center  1"} <= set(written)
    units = {word for text in written for word in text.split()} & {"km", "mile", "miles"}
    assert {each[:4] for each in units} == ({"mile"} if in_miles else {unit} - {""})


def test_what_the_web_page_shares_loads_no_pillow():
    code = (
        "import sys; from transcenter.report.diagram import outlines, scene, territories;"
        "assert 'PIL' not in sys.modules"
    )
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
