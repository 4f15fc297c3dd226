"""All that depends on the shape of the Earth."""

from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
import shapely
from pyproj import Geod, Proj

from splashdown.geography.surface import Chart, Surface

ROOT = Path(__file__).parents[2]
SPHERE = Surface(6378137.0)
ELLIPSOID = Surface(6378137.0, 1 / 298.257223563)
WGS84 = Geod(ellps="WGS84")
CENTRES = [(-56, 60), (179.9, -17), (10, 89.8), (0, -90), (-180, 0)]


def test_a_degree_north_of_an_eastward_track_is_to_its_left():
    (point,) = Chart(SPHERE, 20, 0, heading=90).project(np.array([20.0]), np.array([1.0]))
    assert point == pytest.approx([-111319.49, 0], abs=0.01)


def test_an_area_round_a_pole_has_no_seam_but_at_180_degrees():
    for longitude in np.random.default_rng(6).uniform(-180, 180, 20):
        cap = Chart(SPHERE, longitude, 70).disc(4000e3)
        assert cap.covers(shapely.box(-180, 85, 180, 89))


def test_the_surface_has_its_nominals_size():
    surface = Surface.of(SimpleNamespace(earth_radius=20_000e3 / np.pi, earth_flattening=0))
    assert surface.half_way_round == pytest.approx(20_000e3)
    assert surface.quarter_way_round == pytest.approx(10_000e3)
    assert surface.degrees_of_arc(1000e3) == pytest.approx(9)
    (pole,) = Chart(surface, 30, 0).project(np.array([0.0]), np.array([90.0]))
    assert pole == pytest.approx([0, 10_000e3], abs=1e-3)


def test_a_disc_may_be_larger_than_a_hemisphere():
    disc = Chart(SPHERE, 0, 0).disc(1.5 * SPHERE.quarter_way_round)
    assert shapely.intersects_xy(disc, [0, 134, -134, 180], [0, 0, 0, 46]).all()
    assert not shapely.intersects_xy(disc, [136, -136, 180], [0, 0, 44]).any()


def test_the_ellipsoid_has_the_published_quarter_meridian():
    assert ELLIPSOID.quarter_way_round == pytest.approx(10_001_965.729, abs=1e-3)
    assert ELLIPSOID.half_way_round == pytest.approx(WGS84.inv(20, 35, -160, -35)[2], abs=1e-3)


@pytest.mark.parametrize("centre", CENTRES)
def test_a_chart_of_the_ellipsoid_is_projs_azimuthal_equidistant(centre):
    places = np.random.default_rng(0).uniform((-180, -89), (180, 89), (200, 2))
    projection = Proj(proj="aeqd", ellps="WGS84", lon_0=centre[0], lat_0=centre[1])
    chart = Chart(ELLIPSOID, *centre)
    points = chart.project(*places.T)
    assert points == pytest.approx(np.column_stack(projection(*places.T)), abs=0.01)
    assert chart.locate(points) == pytest.approx(places, abs=1e-8)


@pytest.mark.parametrize("centre", CENTRES)
@pytest.mark.parametrize("distance", [30e3, 3347e3, 10_010e3, 15_000e3, 19_000e3])
def test_a_disc_ends_at_its_geodesic_distance(centre, distance):
    disc = Chart(ELLIPSOID, *centre).disc(distance)
    azimuth = np.linspace(0, 360, 1000)
    for beyond in (-1e3, 1e3):
        *start, length = (np.full(1000, value) for value in (*centre, distance + beyond))
        longitude, latitude, _ = WGS84.fwd(*start, azimuth, length)
        assert set(shapely.intersects_xy(disc, longitude, latitude)) == {beyond < 0}


@pytest.mark.parametrize("far_side", [170.0, 179.99, 180.0])
def test_a_line_past_a_pole_keeps_to_its_geodesic(far_side):
    ends = np.array([[0, 89.5], [far_side, 89.5]])
    drawn = shapely.segmentize(shapely.LineString(ELLIPSOID.along_geodesics(ends)), 0.01)
    assert WGS84.geometry_length(drawn) == pytest.approx(WGS84.inv(*ends.ravel())[2], abs=50)


def test_no_other_module_reads_the_earths_radius():
    package = ROOT / "pipeline" / "splashdown"
    folders = package / "geography", package / "report", ROOT / "analysis"
    sources = [path for folder in folders for path in folder.rglob("*.py")]
    readers = [path.name for path in sources if "_radius" in path.read_text(encoding="utf-8")]
    assert readers == ["surface.py"]
