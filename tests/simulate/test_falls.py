"""The bodies of a flight: each leaves from the true state, and falls through the flight's air."""

from dataclasses import fields, replace

import numpy as np
import pytest

from splashdown import fly
from splashdown.debris.falls import Conditions, fall
from splashdown.model.bodies import flown_bodies
from splashdown.model.dice import Dice
from splashdown.model.records import TIMINGS
from splashdown.physics.world import make_world
from splashdown.simulate.draws import MotorErrors, draw
from tests.simulate.whole import BOOSTED, CALM, LAUNCHERS, metres


@pytest.mark.parametrize("keys", LAUNCHERS, ids=" ".join)
def test_undisturbed_each_body_falls_on_its_nominal_point(solved, keys):
    scenario, nominal = solved(*CALM, *keys)
    flight = fly(scenario, nominal, 0, 0)
    lower = nominal.separation_time <= nominal.ignition_time
    assert flight.status == 0 and (metres(flight, nominal) < np.where(lower, 100, 4500)).all()


def test_a_trajectory_alone_gives_its_impacts(solved):
    scenario, nominal = solved(*CALM, "noise.isp_sigma_percent=1")
    flight, bodies = fly(scenario, nominal, 0, 0), flown_bodies(scenario)
    calm = [Conditions(make_world(scenario, False).earth, np.ones((1, 1)))] * len(bodies)
    assert metres(fall(flight, bodies, calm, 0.0), flight).max() < 1e-3
    assert (
        metres(fall(nominal, bodies, calm, 18e3), nominal).max()
        < 20
        < metres(flight, nominal).min()
    )


def test_fragments_change_nothing_else_in_a_flight(solved):
    more = solved("noise=range", "vehicle.stages.stage3.fragments=illustrative")
    plain, broken = fly(*solved("noise=range"), 3, 1), fly(*more, 3, 1)
    for spec in fields(plain):
        if "body" not in spec.metadata["dims"] and spec.name not in TIMINGS:
            np.testing.assert_array_equal(getattr(plain, spec.name), getattr(broken, spec.name))
    np.testing.assert_array_equal(plain.impact_latitude, broken.impact_latitude)
    debris = broken.debris_latitude[3]
    assert np.degrees(np.ptp(debris[np.isfinite(debris)])) > 2


@pytest.mark.parametrize(
    "key",
    [
        "thrust_sigma_percent=1",
        "isp_sigma_percent=1",
        "pointing_sigma_deg=0.5",
        "drag_sigma_percent=20",
        "density_sigma_percent=10",
        "air_density_sigma_percent=10",
        "air_wind_sigma_m_s=20",
    ],
)
def test_each_error_moves_the_lower_stages(solved, key):
    scenario, nominal = solved(*CALM, "algorithm=open_loop", f"noise.{key}")
    latitudes = [fly(scenario, nominal, 0, index).impact_latitude[:2] for index in range(6)]
    assert (6378e3 * np.std(latitudes, axis=0) > 200).all()


def test_the_errors_of_a_motor_act_as_the_rocket_equation_says(solved, monkeypatch):
    scenario, nominal = solved(*CALM, "algorithm=open_loop")
    calm = draw(scenario, Dice(0, 0))

    def second(thrust=0.0, isp=0.0, pointing=(0.0, 0.0)):
        stages = calm.stages[0], MotorErrors(thrust, isp, pointing), *calm.stages[2:]
        monkeypatch.setattr("splashdown.simulate.fly.draw", lambda *_: replace(calm, stages=stages))
        flight = fly(scenario, nominal, 0, 0)
        return flight.separation_time[1], flight.separation_velocity[1]

    mass = nominal.mass[nominal.point_phase == nominal.phase_name.index("stage2, gravity turn")]
    motor = scenario.vehicle.stages[1].motor
    gain = motor.total_impulse / motor.propellant_mass * np.log(mass[0] / mass[-1])
    time, velocity = second()
    faster, tilted = second(thrust=0.01, isp=0.01)[1], second(pointing=(0.008, 0.006))[1]
    assert np.linalg.norm(faster - velocity) == pytest.approx(0.01 * gain, rel=0.03)
    assert np.linalg.norm(tilted - velocity) == pytest.approx(0.01 * gain, rel=0.05)
    assert time - second(thrust=0.01)[0] == pytest.approx(75 - 75 / 1.01)


def test_a_set_of_boosters_spreads_by_the_drag_of_each(solved):
    flight = fly(*solved(*CALM, *BOOSTED, "noise.drag_sigma_percent=30"), 0, 0)
    assert flight.debris_last_time[0] > flight.debris_first_time[0] + 5
