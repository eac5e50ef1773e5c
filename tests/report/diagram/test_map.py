import io
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from PIL import Image, ImageColor
from scipy import ndimage

from tests.report.diagram.test_diagram import located, picture, plan_of
from transcenter.model.geometry import great_circle
from transcenter.model.leg import Leg
from transcenter.model.network import Network, over_periods
from transcenter.model.places import Centers, Consumers, Suppliers
from transcenter.model.plan import LegFlow, Plan
from transcenter.report.diagram import atlas, backdrop, diagram_pages, palette
from transcenter.report.diagram.canvas import SCALE, Canvas
from transcenter.report.diagram.projections import TOP, WIDTH, PlaneView, globe_for
from transcenter.report.diagram.traffic import Traffic
from transcenter.report.diagram.world import draw_map

LAND, SEA = map(ImageColor.getrgb, (palette.LAND_COLOR, palette.SEA_COLOR))
# For each view, points on land and points at sea.
VIEWS = {
    "Europe": ([(48.86, 2.35), (40.42, -3.70), (52.48, -1.90)], [(56, 3), (45, -5), (40, 12)]),
    "the Caspian": ([(35.69, 51.39), (41.72, 44.79)], [(42, 50.5), (43, 35)]),
    "the Channel": ([(51.28, 1.08), (50.75, 2.25)], [(51.0, 1.5)]),
    "the Great Lakes": (
        [(41.85, -87.75), (43.72, -79.4), (43.5, -84.7)],
        [(43.5, -87), (47.6, -87.5), (44.8, -82.4), (42.2, -81.5), (43.75, -77.3)],
    ),
    "Ladoga and Vänern": ([(59.9, 30.5), (57.8, 15)], [(60.8, 31.5), (59, 13.5)]),
    "Fiji": ([(-17.8, 178), (-16.6, 179.3), (-13.62, -172.45)], [(-15, 180), (-18, -176)]),
    "Chukotka": ([(67, 179.9), (67, -179.9), (67, 180), (55, 158)], [(58, 180), (58, -175)]),
    "Alaska and Japan": ([(64.84, -147.72), (36.65, 138.18)], [(45, 180), (55, 150)]),
    "New Zealand and Chile": ([(-45, 169.5), (-33.45, -70.67)], [(-40, -130), (-40, 165)]),
    "the Arctic": ([(72, -40), (65, 100), (65, -150), (67, 180)], [(90, 0), (70, 0)]),
    "the Antarctic": ([(-90, 0), (-86, 180), (-75, 90), (-80, -100)], [(-65, -30), (-70, 180)]),
    "the world": (
        [(40, -100), (-10, -55), (20, 10), (60, 100), (-25, 135), (-88, 0), (-80, 90)],
        [(0, -150), (30, -40), (-20, 80), (88, 0), (30, 170)],
    ),
}


def colors_at(drawn, points):
    image = Image.open(io.BytesIO(drawn.png))
    return [image.getpixel((round(x * SCALE), round(y * SCALE))) for x, y in points]


def deliveries(centers, consumers, *, on_plane=False):
    """No suppliers: consumer j takes j + 1 from the center with its number, or from the last."""

    def at(places, points):
        points = np.array(points, float)
        if on_plane:
            return places.with_columns(x=points[:, 0], y=points[:, 1])
        return replace(places, coordinates=points)

    lanes = np.arange(len(consumers))
    network = Network(
        Suppliers.of(()),
        at(Centers.of([f"K{i}" for i in range(len(centers))]), centers),
        at(Consumers.of([f"C{j}" for j in lanes], demand=lanes + 1), consumers),
        (Leg("Lanes", lanes.clip(0, len(centers) - 1), len(centers) + lanes, lanes * 1.0),),
    )
    return Plan(network, (LegFlow(lanes, lanes + 1.0),))


@pytest.mark.parametrize("name", VIEWS)
def test_land_and_sea_have_their_colors(name):
    on_land, at_sea = VIEWS[name]
    coordinates = np.array(on_land + at_sea, float)
    globe = globe_for(coordinates)
    canvas = Canvas(WIDTH, globe.height)
    backdrop.draw_land(canvas, globe)
    colors = colors_at(canvas.picture(""), globe.place_points(coordinates))
    assert colors == [LAND] * len(on_land) + [SEA] * len(at_sea)


@pytest.mark.parametrize("latitude", [49, 45], ids=["Canada", "Montana and Wyoming"])
def test_a_border_is_drawn_along_its_parallel(latitude):
    globe = globe_for(np.array([(latitude - 2.0, -112), (latitude + 2, -104)]))
    canvas = Canvas(WIDTH, globe.height)
    backdrop.draw_land(canvas, globe)
    meridian = np.column_stack([latitude + np.linspace(-1, 1, 1000), np.full(1000, -109)])
    colors = colors_at(canvas.picture(""), globe.points(meridian))
    marked = meridian[[color != LAND for color in colors], 0]
    assert len(marked)
    assert marked == pytest.approx(latitude, abs=0.02)


@pytest.mark.parametrize(
    ("degrees", "ending"), [(3, "handle more."), (0.5, "at this scale."), (0.1, "none are drawn.")]
)
def test_coasts_are_blurred_and_then_left_out_as_the_view_narrows(degrees, ending):
    drawn = picture(deliveries([(40.7, -74)], [(40.7 - degrees, -74)]))
    assert drawn.description.endswith(ending)
    colors = {color for _, color in Image.open(io.BytesIO(drawn.png)).getcolors(1 << 24)}
    assert (SEA in colors) == (degrees > 0.1)


@pytest.mark.parametrize("unit", ["km", "miles"])
@pytest.mark.parametrize("latitude", [0, -35, 52, 75, -80])
def test_the_scale_bar_is_as_long_as_it_says(latitude, unit, monkeypatch):
    ends = np.array([(latitude, 179.0), (latitude, -179.0)])
    globe, labels, lines = globe_for(ends), [], []
    canvas = Canvas(WIDTH, globe.height)
    monkeypatch.setattr(canvas, "label", lambda x, y, label: labels.append(label.pieces[0][0]))
    monkeypatch.setattr(canvas, "line", lambda points, *_: lines.append(points))
    backdrop.draw_scale_bar(canvas, globe, unit)
    length, stated_unit, *_ = labels[0].split()
    share = np.ptp(lines[0], axis=0)[0] / np.hypot(*np.ptp(globe.place_points(ends), axis=0))
    assert stated_unit == unit
    assert float(length) == pytest.approx(share * great_circle(ends, ends, unit)[0, 1], rel=1e-3)


@pytest.mark.parametrize("size", [1e-7, 1, 1e9])
def test_a_plane_is_true_to_scale_and_has_no_sea(size):
    corners = size * np.array([(0.0, 0), (4, 0), (0, 3)])
    origin, right, up = points = PlaneView(corners).points(corners)
    assert (right - origin) / 4 == pytest.approx((origin - up)[::-1] / 3)
    assert right[0] > origin[0]
    drawn = picture(deliveries(corners[:1], corners[1:], on_plane=True))
    expected = [*[palette.TERRITORY_COLORS[0]] * 3, palette.BLANK_COLOR]
    assert colors_at(drawn, [*points, (WIDTH - 3, TOP + 3)]) == [*map(ImageColor.getrgb, expected)]


def test_centers_without_suppliers_are_sized_by_what_they_ship():
    plan = deliveries([(50, 3), (52, 9)], [(49, 2), (53, 10), (51, 11)])
    assert [Traffic.of(plan).stated_size(center) for center in (0, 1)] == [1, 5]
    assert "dots" in picture(plan).description


@pytest.mark.parametrize("spot", [(48.86, 2.35), (0, 0), (90, 0), (-90, 0), (-17, 180)])
def test_places_on_one_spot_all_show(spot):
    assert "dots" in picture(deliveries([spot], [spot])).description
    drawn = draw_map(Traffic.of(located(plan_of((1, 1, 1), [0, 1], [1, 2], [4, 4]), [spot] * 3)))
    pixels = np.array(Image.open(io.BytesIO(drawn.png)))[TOP * SCALE :]
    # The center and its consumer share a color.
    for color, count in ((palette.TERRITORY_COLORS[0], 2), (palette.NEUTRAL_COLOR, 1)):
        is_filled = ndimage.binary_erosion(
            (pixels == ImageColor.getrgb(color)).all(axis=2), None, 4
        )
        assert ndimage.label(is_filled)[1] == count


def test_a_crowd_of_consumers_does_not_bury_a_center():
    crowd = np.random.default_rng(0).normal((50, 10), 1, (2000, 2))
    # The first center serves one consumer, amid those of the second.
    drawn = picture(deliveries([(50, 10), crowd[1]], crowd))
    x, y = globe_for(crowd).place_points(np.array([(50.0, 10)]))[0]
    around = [(x + across, y + down) for across in (-3, 0, 3) for down in (-2, 0, 2)]
    assert set(colors_at(drawn, around)) == {ImageColor.getrgb(palette.TERRITORY_COLORS[1])}


def test_periods_draw_their_totals_and_a_center_states_its_throughput():
    network = located(
        plan_of((1, 1, 1), [0, 1], [1, 2], [1, 1]), [(50, 3), (51, 6), (50, 9)]
    ).network
    horizon = over_periods([replace(network, period=name) for name in "12"])
    flows = [(LegFlow(np.arange(2), np.array(own)),) for own in ([4.0, 5], [2.0, 3])]
    plan = Plan.of_blocks(horizon, flows)
    assert Traffic.of(plan).quantity.tolist() == [6, 8]
    assert Traffic.of(plan).stated_size(1) == 6
    assert "totals over all periods" in diagram_pages(plan)[0].blocks[0].text


def test_the_data_is_under_a_megabyte_and_credited():
    assert sum(path.stat().st_size for path in atlas.FILE.parent.iterdir()) < 1_000_000
    notice = atlas.FILE.with_name("NOTICE.txt").read_text("utf-8")
    assert "Natural Earth" in notice
    assert "Census Bureau" in notice
    assert "Michael Bostock" in notice


def test_no_line_jumps_at_the_date_line():
    for line in atlas.load_atlas().lines:
        off_the_pole = line[1:, 0] > -89.9
        assert np.abs(np.diff(line[:, 1]))[off_the_pole].max(initial=0) < 30


def test_importing_the_map_reads_no_data():
    code = (
        "from transcenter.report.diagram import atlas, world;"
        "assert atlas.load_atlas.cache_info().misses == 0"
    )
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
