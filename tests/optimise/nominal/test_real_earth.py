"""Nominal ascents on the ellipsoid, in NRLMSIS and in wind."""

from dataclasses import replace

import numpy as np
import pytest
from pyproj import Geod

from splashdown import InputError, fly, load_config, solve_nominal
from splashdown.model.ascent import Wind
from tests import real_earth
from tests.real_earth import DATE, REAL_DAY, SOUNDING

OVER_THE_POLE = (
    "mission.site_latitude_deg=60",
    "mission.site_longitude_deg=3",
    "mission.splashdown_latitude_deg=null",
    "mission.splashdown_downrange_km=6500",
)


@pytest.mark.parametrize(
    ("override", "payload", "latitude"),
    [
        ("algorithm=single_return", 1391.18, 60),
        ("algorithm=multi_return", 1322.66, 60),
    ],
)
def test_payloads_match_an_independent_program(solved, override, payload, latitude):
    nominal = solved("earth=ellipsoid", override)[1]
    assert nominal.payload_mass == pytest.approx(payload, abs=0.3)
    assert np.degrees(nominal.splashdown_latitude) == pytest.approx(latitude, abs=0.05)


@pytest.mark.parametrize(
    ("air", "mission", "metres"),
    [((), (), 1e3), ((f"wind={SOUNDING}",), (), 1e3), (REAL_DAY[1:], OVER_THE_POLE, 2e3)],
    ids=["1976", "wind", "msis and wind over the pole"],
)
def test_the_fall_matches_an_independent_integration(solved, air, mission, metres):
    scenario, nominal = solved("earth=ellipsoid", *air, *mission)
    density = real_earth.table_density(scenario.atmosphere)
    if "atmosphere=msis" in air:
        density = real_earth.msis_density(DATE)
    track = real_earth.splashdown(scenario, nominal, density, scenario.wind)
    assert real_earth.distance(nominal, track[-1]) < metres
    site = np.degrees([nominal.site_longitude, nominal.site_latitude])
    downrange = Geod(ellps="WGS84").inv(*site, *track[-1, ::-1])[2]
    assert nominal.splashdown_downrange == pytest.approx(downrange, abs=metres)
    if mission:
        assert downrange == pytest.approx(6500e3, abs=metres + 1e3)
        assert np.degrees(nominal.fall_latitude.max()) > 89
        assert np.ptp(np.sign(nominal.fall_longitude[nominal.fall_latitude < 1.3])) == 2


def test_the_wind_moves_the_fall_by_more_than_that_test_allows(solved):
    scenario, nominal = solved("earth=ellipsoid", f"wind={SOUNDING}")
    calm = real_earth.splashdown(scenario, nominal, real_earth.table_density(scenario.atmosphere))
    assert real_earth.distance(nominal, calm[-1]) > 2e3


def test_a_spheres_nominal_is_not_flown_on_the_ellipsoid(solved):
    with pytest.raises(InputError, match="another"):
        fly(load_config("earth=ellipsoid"), solved()[1], 0, 0)


def test_the_printed_formulation_finds_the_same_ascent(solved):
    keys = "earth=ellipsoid", "algorithm=single_return"
    ours, other = solved(*keys)[1], solved(*keys, "solver=cvxpy")[1]
    assert other.payload_mass == pytest.approx(ours.payload_mass, abs=0.05)
    assert "as printed" in other.iteration_stage


def test_an_orbit_may_lie_between_the_pads_two_latitudes():
    """The pad is 28.5° N on the map, and 28.34° from the equator's plane."""
    site = "earth=ellipsoid", "mission=east_kourou", "mission.site_latitude_deg=28.5"
    nominal = solve_nominal(load_config(*site, "mission.inclination_deg=28.4"))
    assert abs(np.degrees(nominal.inclination_error)) < 0.002


def test_a_pad_may_lie_below_sea_level(solved):
    launch = "vehicle=delta_iii", "mission=delta_iii_gto"
    scenario, low = solved(*launch, "mission.site_altitude_m=-430")
    usual = solved(*launch)[1]
    assert low.altitude[0] == pytest.approx(-430, abs=1e-6) == low.altitude.min()
    assert 0 < usual.final_mass - low.final_mass < 0.02 * usual.final_mass
    assert low.fall_altitude[-1] == pytest.approx(0, abs=1e-3)
    assert fly(replace(scenario, noise=type(scenario.noise)()), low, 0, 0).status == 0


def test_a_slow_climber_finds_its_way_through_a_wind(solved):
    """Its kick is a few degrees, and the breeze on the pad turns it by more."""
    abrupt = "vehicle.pitch_over_s=2", "vehicle.stages.0.max_turn_rate_deg_s=unlimited"
    calm = load_config("earth=ellipsoid", "vehicle.vertical_rise_s=1", *abrupt)
    calm = replace(calm, mission=replace(calm.mission, splashdown_latitude=None))
    random, heights = np.random.default_rng(1), np.arange(0, 30e3, 200.0)
    speed = 10 + 40 * np.exp(-(((heights - 11e3) / 4e3) ** 2))
    toward = 2 * np.pi / 3 + heights / 2e4
    east, north = speed * [np.sin(toward), np.cos(toward)] + random.normal(0, 2, (2, len(speed)))
    scenario = replace(calm, wind=Wind(*(tuple(each) for each in (heights, east, north))))
    nominal = solve_nominal(scenario)
    usual = solved("earth=ellipsoid", "algorithm=single_return")[1]
    assert nominal.payload_mass == pytest.approx(usual.payload_mass, rel=0.03)

    turn = np.array(nominal.phase_kind)[nominal.point_phase] == "gravity_turn"
    low = turn & (nominal.altitude > 3e3) & (nominal.altitude < 25e3)
    r, v = nominal.position[low], nominal.velocity[low]
    up = r / np.linalg.norm(r, axis=1, keepdims=True)
    eastward = np.cross([0, 0, 1], up)
    over_ground = v - np.cross([0, 0, calm.earth.spin], r)
    wind = [np.interp(nominal.altitude[low], heights, part)[:, None] for part in (east, north)]
    through_air = over_ground - wind[0] * eastward - wind[1] * np.cross(up, eastward)
    aside = [np.cross(nominal.thrust_direction[low], each) for each in (through_air, over_ground)]
    assert np.linalg.norm(aside[0], axis=1).max() < 6 < 20 < np.linalg.norm(aside[1], axis=1).max()
    airspeed = np.linalg.norm(through_air, axis=1)
    pressure = 0.5 * real_earth.table_density(calm.atmosphere)(nominal.altitude[low]) * airspeed**2
    assert nominal.dynamic_pressure[low] == pytest.approx(pressure, rel=0.03)
