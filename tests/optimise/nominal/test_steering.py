"""Ascents that a vehicle can fly, judged from the stored history alone."""

import numpy as np
import pytest
import shapely
from benchmarks.launchers import draw

from splashdown import InfeasibleError, load_config, solve_nominal
from tests.optimise.nominal.launchers import assert_flown_as_planned, write

SPIN = 7.292115e-5


def angles(a, b):
    return np.degrees(np.arctan2(np.linalg.norm(np.cross(a, b), axis=-1), (a * b).sum(axis=-1)))


def excess_turn(nominal, rate):
    """The most degrees by which the thrust turns further than this rate allows, coasts included."""
    burning = np.isfinite(nominal.thrust_direction[:, 0])
    direction, time = nominal.thrust_direction[burning], nominal.time[burning]
    return (angles(direction[:-1], direction[1:]) - rate * np.diff(time)).max()


def at_staging(nominal, body="stage1"):
    """The dynamic pressure in Pa, and the angle of attack in degrees."""
    time = nominal.separation_time[nominal.body.index(body)]
    last = np.flatnonzero(nominal.time >= time - 1e-6)[0]
    airflow = nominal.velocity[last] - np.cross([0, 0, SPIN], nominal.position[last])
    return nominal.dynamic_pressure[last], angles(nominal.thrust_direction[last], airflow)


@pytest.fixture
def launcher(solved, tmp_path):
    return lambda name, *keys: solved(*write(name, tmp_path), *keys)


@pytest.mark.parametrize("name", ["steered from the pad", "polar two-stage", "boosted polar"])
def test_no_burn_or_coast_turns_faster_than_ten_degrees_a_second(launcher, name):
    assert excess_turn(launcher(name)[1], 10) < 0.5


def test_a_slow_stage_is_held_to_its_own_rate(launcher):
    slow = [f"vehicle.stages.{stage}.max_turn_rate_deg_s=1" for stage in range(2)]
    quick, held = (launcher("polar two-stage", *keys)[1] for keys in ([], slow))
    assert excess_turn(held, 1) < 0.2 < excess_turn(quick, 1)
    assert 0.95 * quick.payload_mass < held.payload_mass < quick.payload_mass


def test_a_rate_that_the_gravity_turn_itself_passes_is_refused(tmp_path):
    keys = *write("polar two-stage", tmp_path), "vehicle.stages.0.max_turn_rate_deg_s=0.15"
    with pytest.raises(InfeasibleError, match="max_turn_rate_deg_s"):
        solve_nominal(load_config(*keys))


def test_a_sliver_of_a_phase_does_not_fail_the_check_of_the_rate(solved, tmp_path):
    """Its boosters burn out 0.1 s after the steering is set free."""
    nominal = solved(*draw(2603, 57).arguments(tmp_path), "algorithm=flyable")[1]
    assert nominal.phase_duration[:6].min() < 0.2 and excess_turn(nominal, 10) < 1


def test_only_the_paper_s_algorithms_keep_their_instant_turns(solved):
    assert excess_turn(solved()[1], 10) > 30
    assert excess_turn(solved("algorithm=flyable")[1], 10) < 0.5


def test_q_alpha_has_a_default_limit_that_null_lifts(launcher):
    limited = launcher("steered from the pad")[1]
    free = launcher("steered from the pad", "mission.max_q_alpha_kpa_deg=null")[1]
    assert 230e3 < np.degrees(limited.peak_q_alpha) <= 1.01 * 250e3
    assert np.degrees(free.peak_q_alpha) > 700e3 and free.payload_mass > limited.payload_mass


@pytest.mark.parametrize("keys", [(), ("algorithm=flyable", "mission.splashdown_downrange_km=740")])
def test_stages_part_near_the_airflow_or_above_the_air(launcher, keys):
    scenario, nominal = launcher("polar two-stage", "noise=none", *keys)
    pressure, attack = at_staging(nominal)
    assert attack < 2.2 * np.hypot(1, 1e3 / pressure)
    assert excess_turn(nominal, 10) < 0.5
    assert_flown_as_planned(scenario, nominal)


def test_without_that_limit_they_part_far_off_the_airflow(launcher):
    keys = "mission.splashdown_downrange_km=740", "mission.max_staging_angle_deg=null"
    pressure, attack = at_staging(launcher("polar two-stage", *keys)[1])
    assert pressure > 100 and attack > 40


def test_a_neutral_axis_that_the_staging_limit_forbids_is_refused_by_that_key(solved, tmp_path):
    keys = *draw(25, 15).arguments(tmp_path), "mission.splashdown_downrange_km=650"
    with pytest.raises(InfeasibleError, match=r"mission\.max_staging_angle_deg"):
        solve_nominal(load_config(*keys))
    nominal = solved(
        *keys, "mission.max_staging_angle_deg=null", "mission.max_q_alpha_kpa_deg=null"
    )[1]
    assert abs(nominal.neutral_axis_error) < 1e3


def test_a_far_island_changes_nothing(launcher, zones):
    free = launcher("polar two-stage")[1]
    island = zones(("keep_out", None, shapely.box(-9.75, 70.58, -7.25, 71.42)))
    zoned = launcher("polar two-stage", island)[1]
    assert zoned.payload_mass == free.payload_mass == pytest.approx(868, abs=0.5)
    assert zoned.phase_name == free.phase_name and zoned.zone_cost == 0


def test_a_near_island_holds_the_stage_on_its_neutral_axis(launcher, zones):
    free = launcher("polar two-stage")[1]
    beyond = np.degrees([free.splashdown_longitude, free.splashdown_latitude]) - [0.2, -0.12]
    zoned = launcher(
        "polar two-stage", zones(("keep_out", None, shapely.Point(beyond).buffer(0.05)))
    )[1]
    assert abs(zoned.neutral_axis_error) < 1e3 and zoned.zone_cost > 0


def test_a_short_guided_burn_with_no_target_needs_no_neutral_axis_phase(launcher):
    keys = "algorithm=open_loop", "vehicle.free_steering_after_s=155"
    assert 850 < launcher("polar two-stage", *keys)[1].payload_mass < 868


def test_a_core_is_held_just_short_of_its_free_fall(launcher):
    nominal = launcher("boosted core", "mission.splashdown_downrange_km=2620")[1]
    assert nominal.splashdown_downrange == pytest.approx(2620e3, abs=1e3)


def test_a_late_pitch_over_is_made_up_within_q_alpha(launcher):
    late = launcher("tiny solid", "vehicle.vertical_rise_s=3", "mission.max_q_alpha_kpa_deg=100")[1]
    assert np.degrees(late.peak_q_alpha) <= 101e3 and "vertical_rise_s" in late.remarks


def test_the_later_gravity_turns_finish_a_pitch_over_that_q_alpha_holds_back(solved, tmp_path):
    """Its first stage alone can turn far enough for four fifths of the design payload."""
    launch = draw(1, 103)
    keys = launch.arguments(tmp_path)
    nominal, stronger = (solved(*keys, f"vehicle.thrust_scale={s}")[1] for s in (1, 1.01))
    assert launch.design_payload < nominal.payload_mass < stronger.payload_mass
    assert np.degrees(nominal.peak_q_alpha) <= 250e3 and excess_turn(nominal, 10) < 0.5
    for stage in nominal.body[:2]:
        pressure, attack = at_staging(nominal, stage)
        assert attack < 2.2 * np.hypot(1, 1e3 / pressure)
