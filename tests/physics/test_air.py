"""The air that varies from place to place, and the wind."""

from dataclasses import replace

import numpy as np
import pytest

from splashdown import load_config
from splashdown.kernels.jit import entry
from splashdown.model.ascent import Wind
from splashdown.physics.air import log_density, log_pressure, relative_velocity
from splashdown.physics.earth import local_frame, position_at, spot_at, turning_velocity
from splashdown.physics.vectors import vector
from splashdown.physics.world import make_world
from tests.real_earth import msis


def spot(globe, latitude, longitude, height):
    return spot_at(globe, position_at(globe, *np.radians([latitude, longitude]), height))


def random_places(lowest, highest):
    places = np.random.default_rng(0).uniform([-90, -180, lowest], [90, 180, highest], (60, 3))
    places[:2, 0], places[2:4, 1] = [90, -90], [180, -180]
    return places


@pytest.mark.parametrize(
    ("model", "version", "date", "f107", "ap"),
    [
        ("msis", "2.1", "2027-01-15T12:00", 150, 4),
        ("msis", "2.1", "2030-06-21T03:30", 230, 50),
        ("msise00", "00", "2027-10-01T20:00", 70, 4),
    ],
)
def test_the_tables_are_the_model(model, version, date, f107, ap):
    keys = f"atmosphere={{model:{model},date:'{date}',f107:{f107},ap:{ap}}}"
    globe = make_world(load_config("earth=ellipsoid", keys), False).earth
    for lowest, highest, tolerance in (0, 100e3, 0.01), (100e3, 200e3, 0.04), (200e3, 1e6, 0.15):
        places = random_places(lowest, highest)
        expected = msis(date, *places.T, f107, ap, version)[:, 0]
        found = [log_density(globe, spot(globe, *place))[0] for place in places]
        assert found == pytest.approx(np.log(expected), abs=tolerance)


def test_its_pressure_is_that_of_dry_air_at_its_temperature(real_day):
    globe, places = make_world(real_day, False).earth, random_places(0, 80e3)
    states = msis("2027-01-15T12:00", *places.T)
    found = [log_pressure(globe, spot(globe, *place))[0] for place in places]
    assert found == pytest.approx(np.log(states[:, 0] * 287.05 * states[:, -1]), abs=0.01)


@pytest.mark.parametrize("quantity", [log_density, log_pressure])
@pytest.mark.parametrize("height", [-400.0, 0.0, 70e3, 144e3, 1500e3, 40e6])
@pytest.mark.parametrize("latitude", [-35.0, 90.0])
def test_its_gradients_are_exact_compiled_too(real_day, quantity, latitude, height):
    globe = make_world(real_day, False).earth
    at = np.array(spot(globe, latitude, 180.0, height).position)
    value, gradient = quantity(globe, spot_at(globe, vector(at)))
    ahead, behind = (
        np.array([quantity(globe, spot_at(globe, vector(at + step)))[0] for step in steps])
        for steps in (np.eye(3), -np.eye(3))
    )
    np.testing.assert_allclose(gradient, (ahead - behind) / 2, rtol=1e-4, atol=1e-11)
    compiled = both(globe, vector(at))[quantity is log_pressure]
    np.testing.assert_allclose([compiled[0], *compiled[1]], [value, *gradient], 1e-9, 1e-18)


@entry
def both(globe, position):
    at = spot_at(globe, position)
    return log_density(globe, at), log_pressure(globe, at)


def wind_at(scenario, wind, *place):
    """East, north and up."""
    globe = make_world(replace(scenario, wind=wind), False).earth
    at = spot(globe, *place)
    blowing = -np.array(relative_velocity(globe, at, turning_velocity(globe, at.position)))
    return (np.array(local_frame(*np.radians(place[:2]))) @ blowing)[::-1]


SHEAR = Wind((2e3, 12e3, 30e3), (5.0, 45.0, -9.0), (-3.0, 7.0, 7.0))


@pytest.mark.parametrize(
    ("height", "east", "north"),
    [(-400, 5, -3), (7e3, 25, 2), (21e3, 18, 7), (32.5e3, -4.5, 3.5), (37e3, 0, 0), (7e5, 0, 0)],
)
@pytest.mark.parametrize("place", [(0, 0), (60, -56), (-80, 179)])
def test_the_wind_is_held_below_linear_between_and_calm_above(real_day, place, height, east, north):
    assert wind_at(real_day, SHEAR, *place, height) == pytest.approx([east, north, 0], abs=1e-3)


def test_a_fine_sounding_is_averaged_and_not_aliased(paper):
    heights = np.arange(0, 20e3, 5.0)
    ripple = 10 + 8 * np.sin(2 * np.pi * heights / 210)
    wind = Wind(tuple(heights + 52), tuple(ripple), tuple(0 * ripple))
    assert wind_at(paper, wind, 0, 0, 9e3) == pytest.approx([10, 0, 0], abs=0.01)


def test_there_is_no_wind_at_a_pole(paper):
    assert wind_at(paper, SHEAR, 90, 0, 12e3) == pytest.approx([0, 0, 0], abs=1e-6)
