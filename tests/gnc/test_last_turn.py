"""The last turn: its law, what it learns of the body, its timing, and a liquid stage's cut-off."""

import math
from dataclasses import replace

import numpy as np
import pytest
from benchmarks import autopilots
from scipy import signal

from splashdown import Command, Guidance, fly, predict_impact
from splashdown.gnc.response import Response, observe, owed
from splashdown.gnc.turn import next_tilt
from splashdown.kernels.layout import record
from splashdown.model.records import Status

FLYABLE = "algorithm=flyable"
LIQUID = "vehicle=two_stage_liquid", "mission=leo_canaveral", "mission.splashdown_downrange_km=900"


@pytest.mark.parametrize("needed", [-150.0, -5.0, 0.01, 3.0, 150.0])
def test_the_tilt_law_gains_what_is_needed_and_comes_to_rest(needed):
    tilt, push, period, rate = 0.0, 20.0, 0.1, 0.17
    for _ in range(250):
        wanted = next_tilt(needed / push - period * math.sin(tilt) / 2, period, 0.8 * rate)
        reached = tilt + np.clip(min(max(wanted, -1), 1) - tilt, -rate * period, rate * period)
        needed -= push * period * (math.sin(tilt) + math.sin(reached)) / 2
        tilt = reached
    assert (needed, tilt) == pytest.approx((0, 0), abs=1e-6)


@pytest.mark.parametrize("bias", [0.0, 0.005])
@pytest.mark.parametrize(("bandwidth", "forward"), [(3.0, 1), (3.0, 0), (1.5, 1)])
def test_an_autopilot_is_learnt_and_its_lag_foreseen(bandwidth, forward, bias):
    """Against SciPy's response of the same autopilot to a turn."""
    times, damping = np.arange(0, 20, 0.01), 1.4 * bandwidth
    corners, angles = [0, 1, 3, 4, 8, 20], [0, 0, 0.1, 0.1, -0.1, -0.1]
    asked = np.interp(times, corners, angles)
    loop = np.trim_zeros([forward * damping, bandwidth**2], "f"), [1, damping, bandwidth**2]
    flown = signal.lsim(loop, asked, times)[1]
    response, now = record(Response), 600
    for row in range(0, now + 1, 10):
        axes = ((math.cos(x), math.sin(x), 0.0) for x in (flown[row] + bias, asked[row]))
        observe(response, 100 + times[row], *axes, 1.0)
    exact = bandwidth**-2, 1.4 / bandwidth, (1 - forward) * 1.4 / bandwidth
    np.testing.assert_allclose(response.fit, exact, atol=0.04)

    steering = np.c_[np.cos(angles), np.sin(angles), np.zeros(6), np.add(corners, 100)]
    expected = 50 * np.trapezoid((flown - asked)[now : now + 251], dx=0.01)
    gained = owed(response, steering, 100 + times[now], 2.5, 50.0, 0.0)
    assert gained[1] == pytest.approx(expected, abs=0.05 + 50 * bias)


@pytest.mark.parametrize("autopilot", autopilots.AUTOPILOTS, ids=str)
def test_the_point_is_held_in_a_rigid_simulator_of_another_make(solved, autopilot):
    """A Gaussian with a σ of 30 km has a mean miss of 24 km."""
    misses = [autopilots.miss(*solved(FLYABLE), autopilot, 2, index) for index in range(16)]
    assert np.mean(np.abs(misses)) < 32e3


def test_a_command_keeps_to_the_angular_acceleration_of_a_weak_gimbal(solved):
    scenario, nominal = solved(FLYABLE)
    weak = [replace(each, gimbal=math.radians(0.3)) for each in scenario.attitudes]
    figures, stage = weak[2], scenario.vehicle.stages[2]
    most = figures.gimbal * stage.motor.thrust[-1] * figures.nozzle_arm[1] / figures.inertia[1]

    def peak(attitudes):
        flight = fly(replace(scenario, attitudes=attitudes), nominal, 7, 0, history_step=0.1)
        turn = flight.thrust_direction[1045:1095]
        assert abs(flight.splashdown_downrange - nominal.splashdown_downrange) < 100e3
        return np.linalg.norm(np.diff(turn, 2, axis=0), axis=1).max() / 0.1**2

    assert peak(tuple(weak)) < most < peak(scenario.attitudes) / 2


def test_a_strong_flight_turns_early_and_a_weak_one_late(solved):
    scenario, nominal = solved(FLYABLE)
    flights = [fly(scenario, nominal, 7, index, history_step=0.1) for index in range(12)]
    surplus = [each.draw_velocity_along + each.draw_disturbance_along for each in flights]
    turned = [np.argmax(each.elevation < math.radians(-25)) for each in flights]
    assert np.corrcoef(surplus, turned)[0, 1] < -0.8


def test_a_liquid_stage_that_would_overshoot_is_cut_off(solved):
    """It is at its target with 4 s to burn, and has not begun to turn."""
    scenario, nominal = solved(FLYABLE, *LIQUID, "noise=none")
    guidance, cruise = Guidance(scenario, nominal), nominal.at(nominal.burnout_time - 15)
    guidance.command = Command(np.array([[*cruise.thrust_direction, 0.0]]), math.inf)
    time, position, velocity, mass, thrust, _ = nominal.at(nominal.burnout_time - 4)

    def miss():
        impact = predict_impact(scenario, time, position, velocity)
        return impact.downrange - nominal.splashdown_downrange

    while miss() < -30e3:
        velocity = velocity + 2 * cruise.thrust_direction
    motor, step = scenario.vehicle.stages[0].motor, 0.1
    while (command := guidance.step(time, position, velocity, mass)).cut_off_time > time + step:
        assert time < nominal.burnout_time - 2
        pull = -scenario.earth.mu * position / np.linalg.norm(position) ** 3
        change = step * (pull + thrust / mass * command.direction(time + step / 2))
        position, velocity = position + step * (velocity + change / 2), velocity + change
        time, mass = time + step, mass - step * motor.flow[0]
    assert -10e3 < miss() < 0


class ShutsDownEarly(Guidance):
    def __init__(self, scenario, nominal):
        super().__init__(scenario, nominal)
        self.early = nominal.burnout_time - 1.5

    def step(self, *measurement):
        return super().step(*measurement)._replace(cut_off_time=self.early)


def with_law(scenario):
    law = f"{__name__}:ShutsDownEarly"
    return replace(scenario, algorithm=replace(scenario.algorithm, law=law))


def test_the_simulator_obeys_a_cut_off_and_drops_the_propellant_that_is_left(solved):
    scenario, nominal = solved(FLYABLE, *LIQUID, "noise=none")
    flight, stage = fly(with_law(scenario), nominal, 0, 0), scenario.vehicle.stages[0]
    assert flight.separation_time[0] == pytest.approx(nominal.burnout_time - 1.5)
    assert flight.separation_mass[0] == pytest.approx(stage.dry_mass + 1.5 * stage.motor.flow[0])
    assert flight.payload_mass < nominal.payload_mass - 10


def test_a_solid_stage_cannot_be_cut_off(solved):
    scenario, nominal = solved(FLYABLE)
    flight = fly(with_law(scenario), nominal, 0, 0)
    assert (flight.status, "cut_off_time" in flight.reason) == (Status.LAW_FAILED, True)
