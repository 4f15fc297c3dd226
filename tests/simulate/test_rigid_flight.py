"""The rigid vehicle and its autopilot, from the pad to orbit."""

import numpy as np
import pytest
from benchmarks.plain_flight import PlainFlight, gaps, recorded
from pytest import approx

from splashdown import fly
from splashdown.model.dice import Dice
from splashdown.model.records import Status
from splashdown.simulate.draws import draw
from splashdown.simulate.simulator import Simulator
from tests.simulate.whole import LAUNCHERS, POINT_MASS, RIGID, metres, on_every_stage


def angles(one, other):
    return np.degrees(np.arccos(np.sum(one * other, axis=-1).clip(-1, 1)))


@pytest.mark.parametrize("keys", LAUNCHERS, ids=" ".join)
def test_undisturbed_it_reaches_its_orbit_with_each_body_within_5_km(solved, keys):
    scenario, nominal = solved(*RIGID, *keys)
    flight = fly(scenario, nominal, 0, 0)
    assert flight.status == 0 and metres(flight, nominal).max() < 5e3
    assert flight.payload_mass == approx(nominal.payload_mass, rel=0.01)


def test_a_disturbed_flight_matches_plain_scipy_at_each_separation(solved):
    scenario, nominal = solved("earth=ellipsoid", "noise=range")
    flight, log = recorded(scenario, nominal, 4, 2)
    apart = gaps(flight, log, nominal, PlainFlight(scenario, nominal, 4, 2, log).fly(last_stage=2))
    assert set(apart) == set(nominal.body) and max(apart.values()) < 100
    disturbed = np.linalg.norm(flight.separation_position - nominal.separation_position, axis=1)
    assert disturbed.min() > 200


@pytest.mark.parametrize("earth", ["earth=ellipsoid", "earth=sphere"])
def test_as_the_bandwidth_grows_it_tends_to_the_point_mass(solved, earth):
    point, rigid = fly(*solved(earth, *POINT_MASS), 0, 0), (earth, *RIGID)
    apart = [
        metres(fly(*solved(*rigid, *on_every_stage(f"bandwidth_rad_s={each}")), 0, 0), point).max()
        for each in (3, 10, 30)
    ]
    assert apart[0] > 1.5 * apart[1] > 2 * apart[2] and apart[2] < 500


def test_the_autopilot_trims_out_a_misaligned_thrust(solved):
    """The thrust must pass through the centre of mass, and without integral action the body would
    hang off its command as well."""
    calm, nominal = solved(*RIGID, "algorithm=open_loop")
    skewed, _ = solved(*RIGID, "algorithm=open_loop", "noise.pointing_sigma_deg=1")
    straight, flight = (fly(each, nominal, 1, 0, history_step=1) for each in (calm, skewed))
    late = slice(260, 300)
    assert angles(flight.body_axis[late], straight.body_axis[late]).max() < 0.02
    offset = angles(flight.body_axis[late], flight.thrust_direction[late])
    assert offset.min() > 0.5 and np.ptp(offset) < 0.1


def test_a_core_far_weaker_than_its_boosters_steers_by_its_gimbal(solved):
    """The thrusters take over at a tenth of this peak, which must not count the boosters."""
    scenario, nominal = solved("vehicle=heavy_boosted", "mission=gto_tanegashima", *RIGID)
    vehicle = Simulator(scenario, nominal, Dice(0, 0), draw(scenario, Dice(0, 0)), np.empty(0))
    vehicle.begin(vehicle.arcs[0])
    alone = nominal.at(nominal.burnout_time - 20).thrust
    assert vehicle.state.airframe.peak_thrust == approx(alone) and nominal.thrust.max() > 2 * alone


def test_the_nozzle_keeps_to_its_limits(solved):
    keys = *on_every_stage("gimbal_deg=4"), *on_every_stage("gimbal_rate_deg_s=8")
    flight = fly(*solved("noise=range", *keys), 1, 0, history_step=0.05)
    swing = angles(flight.body_axis, flight.thrust_direction)[flight.thrust > 0]
    assert flight.status == 0 and 1 < swing.max() <= 4 + 1e-6
    third = swing[np.flatnonzero(np.diff(flight.thrust[flight.thrust > 0]) < -1e5)[1] + 1 :][:2100]
    assert np.abs(np.diff(third)).max() <= 8 * 0.05 + 1e-6


@pytest.mark.parametrize("index", [55, 295])
def test_the_peak_rate_of_turn_is_the_history_s_across_a_separation_too(solved, index):
    flight = fly(*solved("earth=ellipsoid", "noise=range"), 20211025, index, history_step=0.05)
    fastest = angles(flight.body_axis[1:], flight.body_axis[:-1]).max() / 0.05
    assert np.degrees(flight.peak_turn_rate) == approx(fastest, rel=0.02) and fastest < 10.5


@pytest.mark.parametrize(
    ("stage", "key", "dropped"),
    [("stage1", "gimbal_deg=0.01", 0), ("stage2", "thruster_torque_n_m=1", 1)],
)
def test_a_vehicle_that_cannot_be_held_fails_and_keeps_what_it_dropped(solved, stage, key, dropped):
    keys = f"vehicle.stages.{stage}.attitude.{key}", "vehicle.stages.stage2.coast_before_s=20"
    flight = fly(*solved("noise=range", *keys), 0, 0)
    assert flight.status == Status.LOST_CONTROL and np.isnan(flight.payload_mass)
    assert stage in flight.reason and key.partition("=")[0] in flight.reason
    assert np.isfinite(flight.impact_latitude).sum() == dropped
