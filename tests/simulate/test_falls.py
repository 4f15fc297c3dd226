"""The bodies of a flight: those that guidance drops, and those flown from the pad."""

from dataclasses import fields, replace

import numpy as np
import pytest
from splashdown.simulate.lower_stages import lower_separations, lower_world

from splashdown import fly
from splashdown.debris.falls import Conditions, fall
from splashdown.geography.gnomonic import verticals
from splashdown.model.bodies import flown_bodies
from splashdown.model.dice import Dice
from splashdown.model.records import TIMINGS
from splashdown.physics.world import make_world
from splashdown.simulate.draws import draw_lower
from splashdown.simulate.drops import Drops

CALM = "noise=none", "noise.lower_stages=true"


def metres(record, other):
    places = (verticals(each.impact_latitude, each.impact_longitude) for each in (record, other))
    return 6378e3 * np.linalg.norm(np.subtract(*places), axis=1)


@pytest.mark.parametrize(
    "keys",
    [
        (),
        ("algorithm.to_orbit=true", "vehicle=two_stage_liquid", "mission=leo_canaveral"),
        ("vehicle=two_stage_liquid", "mission=leo_canaveral"),
        ("vehicle=heavy_boosted", "mission=gto_tanegashima"),
        ("mission=vv12",),
    ],
    ids=" ".join,
)
def test_undisturbed_each_body_falls_on_its_nominal_point(solved, keys):
    scenario, nominal = solved(*CALM, *keys)
    flight = fly(scenario, nominal, 0, 0)
    lower = nominal.separation_time <= nominal.ignition_time
    assert flight.status == 0 and (metres(flight, nominal) < np.where(lower, 100, 4500)).all()
    guided = nominal.body.index(nominal.guided_body)
    assert flight.impact_latitude[guided] == pytest.approx(flight.splashdown_latitude, abs=1e-12)


def test_a_trajectory_alone_gives_its_impacts(solved):
    scenario, nominal = solved(*CALM, "noise.velocity_error_m_s=30", "noise.isp_sigma_percent=1")
    flight, bodies = fly(scenario, nominal, 0, 0), flown_bodies(scenario)
    calm = [Conditions(make_world(scenario, False).earth, np.ones((1, 1)))] * len(bodies)
    assert metres(fall(flight, bodies, calm), flight).max() < 1e-3
    assert metres(fall(nominal, bodies, calm), nominal).max() < 20 < metres(flight, nominal).min()


def test_lower_stages_and_fragments_change_nothing_else_in_a_flight(solved):
    keys = "noise=range", "algorithm=flyable"
    scenario, nominal = solved(*keys, "noise.lower_stages=false")
    more = solved(*keys, "vehicle.stages.stage3.fragments=illustrative")
    plain, whole = fly(scenario, nominal, 3, 1), fly(*more, 3, 1)
    for spec in fields(plain):
        if "body" not in spec.metadata["dims"] and spec.name not in TIMINGS:
            np.testing.assert_array_equal(getattr(plain, spec.name), getattr(whole, spec.name))
    np.testing.assert_array_equal(plain.impact_latitude, whole.impact_latitude[2:])
    assert np.degrees(np.ptp(whole.debris_latitude[3][np.isfinite(whole.debris_latitude[3])])) > 2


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
    scenario, nominal = solved(*CALM, f"noise.{key}")
    latitudes = []
    for index in range(6):
        drops = Drops(scenario, Dice(0, index))
        drops.fly_lower_stages(nominal)
        latitudes.append(drops.fall()[1].impact_latitude[:2])
    assert (6378e3 * np.std(latitudes, axis=0) > 200).all()


def test_the_errors_of_a_motor_act_as_the_rocket_equation_says(solved):
    scenario, nominal = solved(*CALM)
    calm = draw_lower(scenario, Dice(0, 0))

    def second(**errors):
        draws = replace(calm, **errors)
        return list(lower_separations(scenario, nominal, lower_world(scenario, draws), draws))[1][1]

    mass = nominal.mass[nominal.point_phase == nominal.phase_name.index("stage2, gravity turn")]
    motor = scenario.vehicle.stages[1].motor
    gain = motor.total_impulse / motor.propellant_mass * np.log(mass[0] / mass[-1])
    better = np.array([1, 1.01, 1, 1])
    faster = np.subtract(second(thrust=better, isp=better).velocity, second().velocity)
    assert np.linalg.norm(faster) == pytest.approx(0.01 * gain, rel=0.03)
    assert second().time - second(thrust=better).time == pytest.approx(75 - 75 / 1.01)
    tilted = second(pointing=np.outer([0, 1, 0, 0], [0.8, 0.6, 0]) * 1e-2)
    assert np.linalg.norm(np.subtract(tilted.velocity, second().velocity)) == pytest.approx(
        0.01 * gain, rel=0.05
    )


def test_a_set_of_boosters_spreads_by_the_drag_of_each(solved):
    keys = "vehicle=heavy_boosted", "mission=gto_tanegashima", "noise.drag_sigma_percent=30"
    scenario, nominal = solved(*CALM, *keys)
    drops = Drops(scenario, Dice(0, 0))
    drops.fly_lower_stages(nominal)
    _, impacts = drops.fall()
    assert impacts.debris_last_time[0] > impacts.debris_first_time[0] + 5
