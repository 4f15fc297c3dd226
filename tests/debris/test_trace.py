"""The instantaneous impact point, against published points and an adaptive integrator."""

from functools import cache

import numpy as np
import pytest
from scipy.integrate import solve_ivp
from scipy.interpolate import CubicSpline

from splashdown import load_config
from splashdown.debris.trace import LONGEST_GAP, impact_points, trace_of
from splashdown.geography.gnomonic import from_degrees, verticals
from splashdown.physics.earth import local_frame, position_at, turning_velocity
from splashdown.physics.vacuum_impact import vacuum_impact
from splashdown.physics.world import make_world
from tests.real_earth import MU, RADIUS, geodetic


@cache
def globe(shape="ellipsoid"):
    return make_world(load_config(f"earth={shape}"), False).earth


def state(latitude, longitude, height, north=0.0, east=0.0, down=0.0, shape="ellipsoid"):
    """The inertial state at lift-off of a place, and of a velocity over the ground."""
    place = np.radians([latitude, longitude])
    position = position_at(globe(shape), *place, height)
    velocity = np.array([-down, north, east]) @ local_frame(*place)
    return np.r_[position, velocity + turning_velocity(globe(shape), position)]


def impact(start, time=0.0, shape="ellipsoid"):
    return impact_points(globe(shape), [time], [start])[0]


def metres(one, other):
    return RADIUS * np.linalg.norm(one - other, axis=-1)


def integrated(start, time=0.0, shape="ellipsoid", longest=30e3, step=np.inf):
    """The first place at which the height is zero, by SciPy and PROJ."""
    earth = globe(shape)

    def rate(_, y):
        return np.r_[y[3:], -earth.mu * y[:3] / np.linalg.norm(y[:3]) ** 3]

    def height(_, y):
        return geodetic(0, y[:3])[2] if earth.flattening else np.linalg.norm(y[:3]) - earth.radius

    height.terminal, height.direction = True, -1
    options = {"rtol": 1e-12, "atol": 1e-6, "events": height, "max_step": step}
    fall = solve_ivp(rate, (time, time + longest), start, "DOP853", **options)
    if not fall.status:
        return np.full(3, np.nan)
    end, (x, y, z) = fall.t[-1], fall.y[:3, -1]
    if earth.flattening:
        return verticals(*np.radians(geodetic(end, (x, y, z))[:2]))
    return verticals(np.arctan2(z, np.hypot(x, y)), np.arctan2(y, x) - earth.spin * end)


@pytest.mark.parametrize(
    ("start", "place", "duration"),
    [
        ((35, 140, 100e3, 0, 3000, -1000), (150.793511, 34.398945), 338.064),
        ((5, -52, 200e3, 7000, 0, -500), (-49.879410, 57.269076), 855.305),
        ((0, 0, 200e3, 0, 7300, -600), (-171.427945, 0), 3252.132),
    ],
    ids=["short", "polar", "over half an orbit"],
)
def test_known_points_on_wgs84(start, place, duration):
    start = state(*start)
    assert metres(impact(start), from_degrees(np.array(place))) < 1
    fall = vacuum_impact(globe(), tuple(start[:3]), tuple(start[3:]))
    assert fall[0] == pytest.approx(duration, abs=1e-3)


@pytest.mark.parametrize("shape", ["ellipsoid", "sphere"])
def test_random_states_fall_where_an_integrator_takes_them(shape):
    random = np.random.default_rng(1)
    for _ in range(25):
        place = random.uniform([-90, -180, 1], [90, 180, 500e3])
        speed, heading, time = random.uniform([0, 0, 0], [7000, 2 * np.pi, 900])
        velocity = speed * np.cos(heading), speed * np.sin(heading), random.uniform(-2500, 1000)
        start = state(*place, *velocity, shape)
        assert metres(impact(start, time, shape), integrated(start, time, shape)) < 0.05


@pytest.mark.parametrize(
    "start",
    [
        state(90, 0, 100e3, down=-3000),
        np.array([7e6, 0, 0, 0, 0, 0]),
        np.array([7e6, 0, 0, -12e3, 3e3, 1e3]),
        np.array([7e6, 0, 0, -0.8, 0.6, 0]) * [1, 1, 1, *[np.sqrt(2 * MU / 7e6)] * 3],
    ],
    ids=["radial", "at rest in space", "hyperbolic", "parabolic"],
)
def test_odd_orbits(start):
    assert metres(impact(start), integrated(start)) < 0.5


def test_below_the_ellipsoid_the_ground_is_at_the_vehicle_s_height():
    place = impact(state(31, 35, -400, north=10, down=-20))
    assert metres(place, from_degrees(np.array([35, 31]))) == pytest.approx(400 / 9.8, abs=0.5)


@pytest.mark.parametrize("height", [0.0, 1e-3, -400.0])
def test_at_rest_on_the_pad_the_point_is_the_pad(height):
    assert metres(impact(state(31, 35, height)), from_degrees(np.array([35, 31]))) < 1e-3


@pytest.mark.parametrize(
    "start",
    [state(0, 0, 200e3, east=7400), np.array([7e6, 0, 0, 12e3, 0, 0]), np.full(6, np.nan)],
    ids=["in orbit", "escaping", "unknown"],
)
def test_no_impact_is_nan(start):
    assert np.isnan(impact(start)).all()


@pytest.mark.parametrize(("perigee", "hits"), [(-10e3, False), (-21.0e3, False), (-21.5e3, True)])
def test_an_orbit_grazes_the_flattened_pole(perigee, hits):
    """The pole lies 21.4 km below the equator's radius, from which these perigees count."""
    apogee, low = RADIUS + 900e3, RADIUS + perigee
    start = np.array([0, 0, -apogee, np.sqrt(2 * MU * low / (apogee * (apogee + low))), 0, 0])
    place = impact(start)
    assert np.isfinite(place).all() == hits
    np.testing.assert_allclose(place, integrated(start, longest=6e3, step=10), atol=1 / RADIUS)


def test_the_point_is_smooth_enough_for_finite_differences():
    starts = state(5, -52, 200e3, 7000, 0, -500) + np.outer(
        1e-4 * np.arange(50), [0, 0, 0, 0, 0, 1]
    )
    places = impact_points(globe(), np.zeros(50), starts)
    assert RADIUS * np.abs(np.diff(places, 2, axis=0)).max() < 1e-6


def burn(times):
    """A last burn at a standstill, which turns sharply at 30 s and reaches orbit near 57 s."""
    aside = 20 * np.maximum(times - 30, 0)
    return (
        state(0, 0, 200e3, east=5000)
        + np.outer(40 * times, np.eye(6)[4])
        + np.outer(aside, np.eye(6)[5])
    )


def test_great_circles_follow_the_trace_to_its_very_end():
    given = np.linspace(0, 70, 8)
    times, places = trace_of(globe(), burn, given)
    assert np.isin(given, times).all() and (np.diff(times) > 0).all()
    last = np.flatnonzero(np.isfinite(places[:, 0]))[-1]
    assert times[last + 1] - times[last] < 1e-8
    assert metres(places[1 : last + 1], places[:last]).max() <= 1.01 * LONGEST_GAP
    between = impact_points(
        globe(), middle := (times[:last] + times[1 : last + 1]) / 2, burn(middle)
    )
    normals = np.cross(places[:last], places[1 : last + 1] - places[:last])
    strays = np.sum(normals * between, axis=1) / np.linalg.norm(normals, axis=1)
    assert RADIUS * np.abs(strays).max() < 40
    assert last < 1000


def test_a_leap_of_the_point_is_a_break_in_the_trace():
    def states_at(times):
        return np.array([state(0, 0 if time < 0.3 else 40, 1e3) for time in times])

    times, places = trace_of(globe(), states_at, np.array([0.0, 1.0]))
    assert times[np.isnan(places[:, 0])] == pytest.approx([0.3])


@pytest.mark.parametrize("overrides", [(), ("vehicle=tabulated_example",)])
def test_the_nominal_stores_the_point_of_each_second(solved, overrides):
    _, nominal = solved("earth=ellipsoid", *overrides)
    assert nominal.iip_time.tolist() == list(range(int(nominal.time[-1]) + 1))
    stored = verticals(nominal.iip_latitude, nominal.iip_longitude)
    assert metres(stored[0], verticals(nominal.site_latitude, nominal.site_longitude)) < 0.01
    assert np.isnan(stored[-1]).all()
    for second in (50, 150, int(nominal.burnout_time) - 20):
        times, rows = np.unique(nominal.time.round(6), return_index=True)
        states = np.hstack([nominal.position, nominal.velocity])[rows]
        assert metres(stored[second], integrated(CubicSpline(times, states)(second), second)) < 50
    fine = verticals(nominal.trace_latitude, nominal.trace_longitude)
    seconds = np.isin(nominal.trace_time, nominal.iip_time) & np.isfinite(fine[:, 0])
    np.testing.assert_array_equal(fine[seconds], stored[np.isfinite(stored[:, 0])])
    assert np.nanmax(metres(fine[1:], fine[:-1])) <= 1.01 * LONGEST_GAP
