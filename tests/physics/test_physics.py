from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import quad, solve_ivp

from splashdown import load_config
from splashdown.model.ascent import Atmosphere, Drag, Earth, Motor, Orbit, Wind
from splashdown.model.dice import Dice
from splashdown.physics import dynamics
from splashdown.physics.air import log_density, log_pressure
from splashdown.physics.dynamics import Propulsion, unpowered
from splashdown.physics.earth import gravity, locate, position_at, spot_at
from splashdown.physics.integrate import TO_GROUND, coast, descend
from splashdown.physics.motors import burn_table, combine, find_row, read_row
from splashdown.physics.orbits import injection_errors
from splashdown.physics.vectors import angle_between, turn_toward, unit, vector
from splashdown.physics.world import downrange, make_world, pad_state, with_air_errors
from splashdown.simulate.draws import draw

TRANSONIC = Drag(9.0, (0.0, 0.8, 1.1, 2.0, 5.0), (0.3, 0.32, 0.6, 0.45, 0.3))


@pytest.fixture(scope="module")
def world(paper):
    return make_world(paper, False)


def world_with(paper, drag=None, j2=False, **changes):
    vehicle = replace(paper.vehicle, drag=drag or paper.vehicle.drag)
    return make_world(replace(paper, vehicle=vehicle, **changes), j2)


def air(quantity, world, altitude):
    """Its value, and the upward slope of its logarithm."""
    spot = spot_at(world.earth, (world.earth.radius + altitude, 0.0, 0.0))
    logarithm, gradient = quantity(world.earth, spot)
    return np.exp(logarithm), gradient[0]


def central_difference(function, at, step):
    steps = step * np.eye(len(at))
    return np.array([np.subtract(function(at + s), function(at - s)) for s in steps]).T / (2 * step)


def random_state(random, earth):
    place = random.uniform(-1.57, 1.57), random.uniform(-4, 4), 15e4 * random.uniform() ** 2
    position = np.array(position_at(earth, *place))
    turning = np.cross([0, 0, earth.spin], position)
    return position, turning + random.normal(size=3) * random.choice([200, 3000])


@pytest.mark.parametrize(
    ("km", "published"),
    [
        (0, 1.225),
        (86, 6.958e-6),
        (100, 5.604e-7),
        (120, 2.222e-8),
        (140, 3.831e-9),
        (200, 2.541e-10),
        (500, 5.215e-13),
    ],
)
def test_density_matches_the_1976_standard(world, km, published):
    assert air(log_density, world, km * 1e3)[0] == pytest.approx(published, rel=1e-3, abs=0)


@pytest.mark.parametrize("quantity", [log_density, log_pressure])
@pytest.mark.parametrize("altitude", [-5e3, 0.0, 11e3, 86.4e3, 1000e3, 1500e3])
def test_air_is_smooth_also_past_the_ends_of_its_table(world, quantity, altitude):
    below, above = air(quantity, world, altitude - 0.5), air(quantity, world, altitude + 0.5)
    assert np.log(above[0] / below[0]) == pytest.approx(air(quantity, world, altitude)[1], rel=1e-4)
    assert above[1] == pytest.approx(below[1], rel=1e-3)


def test_two_rows_make_an_exponential_atmosphere(paper):
    rows = Atmosphere((0.0, 7200.0), (1.225, 1.225 / np.e), (1e5, 1e5 / np.e))
    world = world_with(paper, atmosphere=rows)
    assert air(log_density, world, 150e3)[0] == pytest.approx(
        1.225 * np.exp(-150 / 7.2), rel=1e-9, abs=0
    )


@pytest.mark.parametrize(
    ("spin", "altitude", "down", "east"),
    [(0.0, 4947.30, 264.294, 0.0), (7.292113e-5, 4961.04, 263.494, 0.562)],
)
def test_nesc_dropped_sphere(paper, spin, altitude, down, east):
    earth = Earth(3.98600480e14, 6371007.385, spin, 0.0)
    world = world_with(paper, Drag(0.018241465, (0.0,), (0.1,)), earth=earth)
    height = earth.radius + 9144
    r, v = coast(
        world.earth, world.vehicle, (height, 0.0, 0.0), (0.0, spin * height, 0.0), 14.593903, 30.0
    )
    up, relative = np.array(unit(r)), np.array(v) - np.cross([0, 0, spin], r)
    assert np.linalg.norm(r) - earth.radius == pytest.approx(altitude, abs=0.05)
    assert -relative @ up == pytest.approx(down, abs=0.005)
    assert relative @ np.cross([0, 0, 1], up) == pytest.approx(east, abs=0.002)


FOOT = 0.3048
STEADY, SHEARED = [20 * FOOT] * 2, [-20 * FOOT, 70 * FOOT]


@pytest.mark.parametrize(
    ("start", "up_east_north", "wind", "feet", "latitude", "longitude"),
    [
        (30000, (0, 0, 0), None, 16284.444, 0, 5.337983e-5),
        (30000, (0, 0, 0), STEADY, 16285.161, 0, 1.285417e-4),
        (30000, (0, 0, 0), SHEARED, 16290.998, 0, 2.735797e-4),
        (0, (1000, 1000, 0), None, 10160.990, 0, 0.06164785),
        (0, (1000, 0, 1000), None, 10114.806, 0.06213563, -7.847591e-5),
    ],
    ids=range(6, 11),
)
def test_nesc_cases_on_wgs_84(paper, start, up_east_north, wind, feet, latitude, longitude):
    """NASA's simulator 4 after 30 s. Its simulators differ by 1 to 4 ft."""
    earth = replace(load_config("earth=ellipsoid").earth, j2=1.08262982e-3)
    wind = wind and Wind((0.0, 30000 * FOOT), tuple(wind), (0.0, 0.0))
    world = world_with(paper, Drag(0.018241465, (0.0,), (0.1,)), earth=earth, wind=wind)
    r = earth.radius + start * FOOT
    v = FOOT * np.array(up_east_north) + [0, earth.spin * r, 0]
    end, _ = coast(world.earth, world.vehicle, (r, 0.0, 0.0), vector(v), 14.593903, 30.0)
    (place,) = locate(world.earth, [30.0], [end])
    assert place.height / FOOT == pytest.approx(feet, abs=0.5)
    missed = np.array([place.latitude, place.longitude]) - np.radians([latitude, longitude])
    assert missed * earth.radius / FOOT == pytest.approx([0, 0], abs=0.5)


@pytest.mark.parametrize("real", [False, True], ids=["the paper's Earth", "the real one"])
@pytest.mark.parametrize("seed", range(8))
def test_acceleration_jacobians_match_finite_differences(paper, real_day, seed, real):
    random = np.random.default_rng(seed)
    drag = TRANSONIC if seed % 2 else paper.vehicle.drag
    world = world_with(real_day if real else paper, drag, seed % 4 > 1)
    if real:
        world = with_air_errors(world, *draw(real_day, Dice(seed, 0)).air)
    r, v = random_state(random, world.earth)
    mass, direction = np.array([5e3]), np.array(unit(vector(random.normal(size=3))))

    def acceleration(r=r, v=v, mass=mass, direction=direction):
        return dynamics.acceleration(
            world.earth, world.vehicle, r, v, Propulsion(mass[0], 3e5, 1.2, direction)
        )

    total, by_r, by_v, by_mass, push = dynamics.acceleration_partials(
        world.earth, world.vehicle, r, v, Propulsion(mass[0], 3e5, 1.2, direction)
    )
    np.testing.assert_allclose(total, acceleration(), rtol=1e-12)
    checks = [(by_r, "r", r, 0.5), (by_v, "v", v, 1e-3), (np.c_[list(by_mass)], "mass", mass, 0.1)]
    checks.append((push * np.eye(3), "direction", direction, 1e-3))
    for analytic, name, at, step in checks:
        numeric = central_difference(lambda x, name=name: acceleration(**{name: x}), at, step)
        np.testing.assert_allclose(
            analytic, numeric, atol=1e-6 * np.abs(numeric).max() + 1e-14 / step
        )


def test_j2_gravity_is_the_gradient_of_its_potential(paper):
    earth = paper.earth
    world, r = make_world(paper, True), np.array([4e6, -3e6, 4.5e6])

    def potential(r):
        distance = np.linalg.norm(r)
        legendre = 1.5 * (r[2] / distance) ** 2 - 0.5
        return earth.mu / distance * (1 - earth.j2 * (earth.radius / distance) ** 2 * legendre)

    np.testing.assert_allclose(
        gravity(world.earth, r), central_difference(potential, r, 10.0), rtol=1e-8
    )


def test_back_pressure_takes_exit_area_times_pressure(world):
    pad = spot_at(world.earth, pad_state(world)[0])
    assert dynamics.net_thrust(world.earth, pad, 1e6, 2.0)[0] == pytest.approx(1e6 - 2 * 101325)
    assert dynamics.net_thrust(world.earth, pad, 1e5, 2.0)[0] == 0


@pytest.mark.parametrize("speed", [2000.0, 7000.0, 7650.0])
def test_fall_matches_an_adaptive_integrator(paper, world, speed):
    r, v = (paper.earth.radius + 144e3, 0.0, 0.0), (60.0, 0.0, speed)

    def ground(_, y):
        return np.linalg.norm(y[:3]) - paper.earth.radius

    def rate(_, y):
        return np.r_[
            y[3:],
            dynamics.acceleration(world.earth, world.vehicle, y[:3], y[3:], unpowered(1326.5)),
        ]

    ground.terminal = True
    exact = solve_ivp(rate, (0, 5e3), np.r_[r, v], "DOP853", events=ground, rtol=1e-11, atol=1e-6)
    time, place, _, _ = descend(
        world.earth, world.vehicle, r, v, 1326.5, TO_GROUND, np.empty((0, 2))
    )
    assert time == pytest.approx(exact.t[-1], abs=0.01)
    assert np.linalg.norm(place - exact.y[:3, -1]) < 5


def test_a_stage_in_orbit_has_no_splashdown(paper, world):
    r = paper.earth.radius + 400e3
    circular = (0.0, np.sqrt(paper.earth.mu / r), 0.0)
    time, place, _, _ = descend(
        world.earth, world.vehicle, (r, 0.0, 0.0), circular, 1e3, TO_GROUND, np.empty((0, 2))
    )
    assert np.isnan([time, *place]).all()


def test_ground_points_turn_with_the_earth(paper):
    earth, mission = paper.earth, replace(paper.mission, site_latitude=0.0, site_longitude=3.1)
    world, later = world_with(paper, mission=mission), -0.1 / earth.spin
    position = pad_state(world)[0]
    (place,) = locate(world.earth, [later], [position])
    assert (place.latitude, place.longitude) == pytest.approx((0, 3.2 - 2 * np.pi))
    assert downrange(world, later, position)[0] == pytest.approx(0.1 * earth.radius)


def test_elements_of_curtis_example_4_3():
    r, v = (-6045e3, -3490e3, 2500e3), (-3457.0, 6618.0, 2533.0)
    axis, eccentricity, inclination = injection_errors(3.986e14, Orbit(0, 0, 0, None, None), r, v)
    assert (axis, eccentricity, np.degrees(inclination)) == pytest.approx(
        (8788e3, 0.1712, 153.2), rel=5e-4
    )


def test_parallel_motors_add_up():
    core = Motor((0.0, 4.0, 10.0), (100.0, 300.0, 50.0), (1.0, 3.0, 0.5), 1.0)
    booster = Motor((0.0, 3.0, 6.0), (40.0, 10.0, 20.0), (0.4, 0.1, 0.2), 0.5)
    both = combine([(core, 0.0, 1), (booster, 2.0, 3)], 2.0, 8.0)
    table = burn_table(both)

    def flow(time):
        return np.interp(time + 2, core.time, core.flow) + 3 * np.interp(
            time, booster.time, booster.flow
        )

    thrust, burnt = read_row(table, find_row(table, 0, len(table) - 1, 4.5), 4.5)
    assert both.exit_area == 2.5
    assert thrust == pytest.approx(100 * flow(4.5))
    assert burnt == pytest.approx(quad(flow, 0, 4.5, points=[2, 3])[0])


@pytest.mark.parametrize("goal", [(0.0, 1.0, 0.0), (-1.0, 0.0, 0.0)])
def test_a_limited_turn_goes_exactly_as_far_as_allowed(goal):
    turned = turn_toward((1.0, 0.0, 0.0), goal, 0.3)
    assert angle_between((1.0, 0.0, 0.0), turned) == pytest.approx(0.3)
    assert angle_between(turned, goal) == pytest.approx(angle_between((1.0, 0.0, 0.0), goal) - 0.3)
