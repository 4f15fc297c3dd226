"""A hazard area needs impacts, and nothing of the optimiser."""

import subprocess
import sys

import numpy as np
from scipy.stats import chi2

from splashdown.model.impacts import Impacts
from splashdown.safety.areas import area_of
from splashdown.safety.scatter import Scatter

SIGMA = 1e-3
"""In radians, about 6 km."""


def made_up_area():
    """Round 0° N, 0° E, from 400 flights of one body."""
    north, east = np.random.default_rng(0).normal(0, SIGMA, (2, 400, 1))
    time = np.linspace(600.5, 700.5, 400)[:, np.newaxis]
    impacts = Impacts(
        impact_latitude=north,
        impact_longitude=east,
        impact_time=time,
        debris_latitude=north[..., np.newaxis],
        debris_longitude=east[..., np.newaxis],
        debris_first_time=time,
        debris_last_time=time,
    )
    return area_of("stage", Scatter.of(impacts, 0), 0.97)


def test_made_up_impacts_give_an_area_a_little_larger_than_the_least_circle():
    area = made_up_area()
    least = np.pi * np.degrees(SIGMA) ** 2 * chi2.ppf(0.97, 2)
    assert 1 < area.shape.area / least < 1.8
    assert np.hypot(*area.shape.centroid.coords[0]) < np.degrees(SIGMA) / 2
    assert (area.first_time, area.last_time) == (600, 701)


def test_the_optimiser_is_never_imported():
    code = (
        "import runpy, sys, splashdown.debris.falls, splashdown.safety.subset\n"
        f"print(len(runpy.run_path({__file__!r})['made_up_area']().corners), *sys.modules)"
    )
    corners, *modules = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert 4 <= int(corners) <= 8
    assert "splashdown.safety.areas" in modules and "splashdown.optimise" not in modules
