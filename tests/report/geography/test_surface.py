"""All that depends on the shape of the Earth."""

from pathlib import Path

import numpy as np
import pytest
import shapely
import xarray as xr

from splashdown.report.geography.surface import Chart, Surface

ROOT = Path(__file__).parents[3]
SPHERE = Surface(6378137.0)


def test_a_degree_north_of_an_eastward_track_is_to_its_left():
    (point,) = Chart(SPHERE, 20, 0, heading=90).project(np.array([20.0]), np.array([1.0]))
    assert point == pytest.approx([-111319.49, 0], abs=0.01)


def test_an_area_round_a_pole_has_no_seam_but_at_180_degrees():
    for longitude in np.random.default_rng(6).uniform(-180, 180, 20):
        cap = Chart(SPHERE, longitude, 70).disc(4000e3)
        assert cap.covers(shapely.box(-180, 85, 180, 89))


def test_the_surface_has_its_nominals_size():
    surface = Surface.of(xr.Dataset({"earth_radius": 20_000e3 / np.pi}))
    assert surface.half_way_round == pytest.approx(20_000e3)
    assert surface.quarter_way_round == pytest.approx(10_000e3)
    assert surface.degrees_of_arc(1000e3) == pytest.approx(9)
    (pole,) = Chart(surface, 30, 0).project(np.array([0.0]), np.array([90.0]))
    assert pole == pytest.approx([0, 10_000e3], abs=1e-3)


def test_a_disc_may_be_larger_than_a_hemisphere():
    disc = Chart(SPHERE, 0, 0).disc(1.5 * SPHERE.quarter_way_round)
    assert shapely.intersects_xy(disc, [0, 134, -134, 180], [0, 0, 0, 46]).all()
    assert not shapely.intersects_xy(disc, [136, -136, 180], [0, 0, 44]).any()


def test_no_other_module_reads_the_earths_radius():
    folders = ROOT / "pipeline" / "splashdown" / "report", ROOT / "analysis"
    sources = [path for folder in folders for path in folder.rglob("*.py")]
    readers = [path.name for path in sources if "_radius" in path.read_text(encoding="utf-8")]
    assert readers == ["surface.py"]
