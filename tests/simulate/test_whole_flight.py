"""One flight from the pad to orbit: one state, one atmosphere, and every motor's scatter."""

from dataclasses import replace

import numpy as np
import pytest
from benchmarks import launchers
from pytest import approx

from splashdown import fly
from splashdown.gnc import programme
from splashdown.model.ascent import Wind
from splashdown.model.dice import Dice
from splashdown.model.dispersions import history_times
from splashdown.model.records import Status
from splashdown.physics.orbits import perigee_radius, semi_major_axis
from splashdown.physics.world import make_world
from splashdown.simulate.draws import draw
from tests.simulate.whole import CALM, LAUNCHERS, LIQUID, POINT_MASS, RIGID, SOLID, metres

MOTORS = "noise.thrust_sigma_percent=1", "noise.isp_sigma_percent=0.3"


def flights(case, count, **options):
    return [fly(*case, 5, index, **options) for index in range(count)]


def spread(flown, nominal):
    return np.sqrt(np.mean([metres(flight, nominal) ** 2 for flight in flown], axis=0))


@pytest.mark.parametrize("algorithm", ["flyable", "open_loop"])
@pytest.mark.parametrize("keys", LAUNCHERS, ids=" ".join)
def test_undisturbed_a_point_mass_flies_its_nominal(solved, keys, algorithm):
    scenario, nominal = solved(*CALM, f"algorithm={algorithm}", *keys)
    flight = fly(scenario, nominal, 0, 0)
    guided = nominal.body.index(nominal.guided_body)
    assert flight.status == 0 and metres(flight, nominal).max() < 1e3
    assert flight.payload_mass == approx(nominal.payload_mass, rel=0.002)
    assert flight.impact_latitude[guided] == flight.splashdown_latitude


def test_each_body_leaves_from_the_state_that_the_history_passes_through(solved):
    flight = fly(*solved("noise=range"), 2, 0, history_step=0.05)
    time = 0.05 * np.arange(len(flight.position))
    for axis in range(3):
        passed = np.interp(flight.separation_time, time, flight.position[:, axis])
        assert flight.separation_position[:, axis] == approx(passed, abs=0.1)


def test_the_start_of_guidance_does_not_change_an_open_loop_first_stage_s_scatter(solved):
    keys = *CALM, *LIQUID, *MOTORS, "algorithm=open_loop"
    cases = (solved(*keys, f"vehicle.free_steering_after_s={start}") for start in (30, 110, 140))
    spreads = [spread(flights(case, 8), case[1])[0] for case in cases]
    assert 5e3 < min(spreads) < max(spreads) < 1.3 * min(spreads)


def test_a_fairing_inherits_the_scatter_of_the_stages_below(solved):
    scenario, nominal = solved("experiment=vv12")
    _, stage2, fairing, _ = spread(flights((scenario, nominal), 12, history_step=None), nominal)
    assert fairing == approx(stage2, rel=0.25)


def test_loads_are_peaks_of_the_whole_flight_in_its_own_air(solved):
    scenario, nominal = solved(*LIQUID, "noise=range")
    flown = flights((scenario, nominal), 8, history_step=0.25)
    pressure, flux = np.transpose([(f.peak_dynamic_pressure, f.peak_heat_flux) for f in flown])
    assert pressure == approx(nominal.dynamic_pressure.max(), rel=0.15)
    assert np.ptp(pressure) > 0.02 * pressure.mean()
    assert flux == approx([np.nanmax(flight.heat_flux) for flight in flown], rel=0.03)
    aloft = [flight.draw_air_density_aloft for flight in flown]
    assert np.corrcoef(aloft, flux)[0, 1] > 0.5


def test_the_default_history_runs_from_the_pad_to_orbit_in_few_samples(solved):
    scenario, nominal = solved("noise=range")
    flight = fly(scenario, nominal, 0, 0, history_step="auto")
    assert flight.start_time == 0 and flight.altitude[0] == approx(0, abs=1)
    assert flight.altitude[-1] == approx(700e3, abs=5e3) and flight.thrust[-1] == 0
    assert len(flight.mass) < 200
    assert history_times("auto", len(flight.mass))[-1] == approx(nominal.time[-1], rel=0.1)


def test_leaning_into_a_wind_relieves_the_load(solved, monkeypatch):
    scenario, nominal = solved(*POINT_MASS)
    gale = Wind((0.0, 6e3, 12e3, 20e3), (0.0, 20.0, 50.0, 0.0), (0.0,) * 4)
    world = make_world(replace(scenario, wind=gale), False)
    monkeypatch.setattr("splashdown.simulate.drops.make_world", lambda *_: world)

    def load(relief):
        monkeypatch.setattr(programme, "RELIEF", relief)
        monkeypatch.setattr(programme, "LOAD_RESERVE", -99)
        programme._references.cache_clear()
        return fly(scenario, nominal, 0, 0).peak_q_alpha

    try:
        assert load(programme.RELIEF) < 0.9 * load(0.0)
    finally:
        programme._references.cache_clear()


def test_feedback_brings_the_lower_stages_back_and_open_loop_has_none(solved):
    def across(algorithm):
        keys = *CALM, f"algorithm={algorithm}", "noise.pointing_sigma_deg=0.5"
        flown = flights(solved(*keys), 6)
        return np.std([flight.separation_velocity[1] for flight in flown], axis=0).max(), flown

    (steered, _), (unsteered, flown) = across("flyable"), across("open_loop")
    assert steered < unsteered / 2
    for flight in flown[1:]:
        assert flight.body_axis[:650] == approx(flown[0].body_axis[:650], abs=1e-9)


def test_a_solid_last_stage_burns_out_and_sheds_its_reserve(solved):
    """With no gauge, it cannot tell how long it will burn. So most of its Isp error stays."""
    scenario, nominal = solved(*POINT_MASS, *SOLID, *MOTORS)
    delta_v = 290 * 9.80665 * np.log(1 + 1400 / nominal.final_mass)
    axis = scenario.mission.orbit.semi_major_axis
    per_isp = 2 * axis * delta_v / np.sqrt(scenario.earth.mu / axis)
    for index, flight in enumerate(flights((scenario, nominal), 4)):
        expected = per_isp * draw(scenario, Dice(5, index)).stages[2].isp
        assert flight.status == 0 and flight.semi_major_axis_error == approx(expected, abs=6e3)
        assert 0.9 * nominal.payload_mass < flight.payload_mass < 1.02 * nominal.payload_mass
        last_burn = flight.mass[np.flatnonzero(np.diff(flight.thrust) > 0)[-1] :]
        assert np.ptp(last_burn) == approx(1400)


def test_a_flight_that_burns_out_400_m_s_slow_still_finds_its_way(solved):
    scenario, nominal = solved("earth=ellipsoid", "noise=range")
    flight = fly(scenario, nominal, 20211025, 145)
    speeds = [np.linalg.norm(each.separation_velocity[-1]) for each in (flight, nominal)]
    assert speeds[0] < speeds[1] - 400
    assert flight.status == 0 and flight.propellant_margin < -250
    assert flight.fallback_steps <= 1 and flight.step_iterations.max() <= 4


def test_a_strong_flight_far_from_its_first_plan_is_guided_throughout(solved):
    flight = fly(*solved("experiment=vv12"), 20211025, 4)
    assert (flight.status, flight.fallback_steps) == (0, 0)


def test_a_small_stage_coasts_in_air_that_would_overturn_it(solved, tmp_path):
    """Its second stage diverges at 9 rad/s, under an autopilot of 3."""
    keys = launchers.draw(26, 37).arguments(tmp_path)
    assert fly(*solved(*keys, *RIGID), 0, 0).status == 0


def test_a_third_stage_that_coasts_in_the_air_is_held_too(solved, tmp_path):
    assert fly(*solved(*launchers.draw(2601, 5).arguments(tmp_path), *RIGID), 0, 0).status == 0


def test_a_long_coast_through_thin_air_is_flown_nose_first(solved, tmp_path):
    """It dips below 100 km. Broadside, it would reach its last burn 25 km too low."""
    scenario, nominal = solved(*launchers.draw(2601, 26).arguments(tmp_path), *RIGID)
    flight = fly(scenario, nominal, 0, 0, history_step=20)
    heading = flight.velocity / np.linalg.norm(flight.velocity, axis=1, keepdims=True)
    assert np.sum(flight.body_axis * heading, axis=1)[30:150].min() > np.cos(np.radians(5))
    assert flight.status == 0 and abs(flight.eccentricity_error) < 5e-4


@pytest.mark.parametrize("more", [(), ("mission.splashdown_downrange_km=950",)])
def test_one_burn_into_a_slight_ellipse_is_found_and_flown(solved, more):
    direct = "vehicle.stages.stage2.burns=1", "mission.altitude_km=640", "noise=low"
    keys = *LIQUID, *direct, "mission.inclination_deg=47", "mission.splashdown_downrange_km=null"
    scenario, nominal = solved(*keys, "mission.apogee_altitude_km=743", *more)
    end = scenario.earth.mu, tuple(nominal.position[-1]), tuple(nominal.velocity[-1])
    apsides = np.array([perigee_radius(*end), 2 * semi_major_axis(*end) - perigee_radius(*end)])
    assert apsides - 6378137 == approx([640e3, 743e3], abs=500)
    assert 0.95 < nominal.payload_mass / solved(*keys, *more)[1].payload_mass < 1.05
    flown = flights((scenario, nominal), 3, history_step=None)
    assert [(flight.status, flight.fallback_steps) for flight in flown] == [(0, 0)] * 3


def test_a_quick_direct_ascent_does_not_settle_for_a_lower_orbit(solved, tmp_path):
    keys = *launchers.draw(2602, 53).arguments(tmp_path), "noise=range"
    free_km = solved(*keys)[1].splashdown_downrange / 1e3
    case = solved(*keys, f"mission.splashdown_downrange_km={0.95 * free_km:.0f}")
    assert [flight.status for flight in flights(case, 3, history_step=None)] == [0] * 3


def test_guidance_keeps_the_apogee_that_a_solid_last_stage_needs(solved):
    scenario, nominal = solved(*SOLID, "algorithm=flyable", "noise=none")
    noise = replace(scenario.noise, velocity_error=60.0, velocity_on_surface=True)

    def apogee(record):
        state = scenario.earth.mu, *map(tuple, record.separation(-1)[1:])
        return 2 * semi_major_axis(*state) - perigee_radius(*state)

    flown = flights((replace(scenario, noise=noise), nominal), 6)
    assert [flight.status for flight in flown] == [0] * 6
    assert min(map(apogee, flown)) > apogee(nominal) - 3e3


def test_a_weak_flight_s_lofted_fall_does_not_keep_guidance_from_converging(solved):
    case = solved("experiment=vv12", "vehicle.stages.stage3.fragments=illustrative")
    flight = fly(*case, 20211025, 155)
    assert (flight.status, flight.fallback_steps) == (0, 0) and metres(flight, case[1])[3] < 30e3


def test_a_nominal_at_its_load_limit_is_held_and_not_left_to_the_airflow(solved):
    scenario, nominal = solved("experiment=vv12")
    for index in (123, 131, 208):
        flight = fly(scenario, nominal, 20211025, index)
        assert flight.status == 0 and metres(flight, nominal)[0] < 70e3


def test_a_flight_that_misses_its_orbit_keeps_every_impact(solved):
    scenario, nominal = solved("noise=range")
    strict, _ = solved("noise=range", "mission.injection_tolerance_km=1e-6")
    flight, failed = (fly(each, nominal, 0, 0) for each in (scenario, strict))
    assert (flight.status, failed.status) == (Status.SCORED, Status.NO_ORBIT)
    assert (metres(flight, failed) == 0).all()
