"""What each stage can do, against the rocket equation by hand."""

import math

from pytest import approx

from splashdown import load_config
from splashdown.config.building.performance import pad_thrust_to_weight, stage_performance


def test_delta_iii_by_the_rocket_equation():
    scenario = load_config("vehicle=delta_iii", "mission=delta_iii_gto")
    mass, expected = 301454.0, 0.0
    for boosters, seconds in [(6, 75.2), (3, 75.2), (0, 110.6)]:
        thrust, flow = 1083100 + boosters * 628500, 95550 / 261 + boosters * 17010 / 75.2
        expected += thrust / flow * math.log(mass / (mass - flow * seconds))
        mass -= flow * seconds + boosters * 2280
    first, second = stage_performance(scenario)
    assert first.delta_v == approx(expected, abs=0.05)
    assert first.thrust_to_weight == approx((1083100 + 6 * 628500) / (301454 * 9.80665))
    assert second.specific_impulse == approx(110094 * 700 / 16820 / 9.80665)
    assert second.delta_v == approx(110094 * 700 / 16820 * math.log(23464 / 6644), abs=0.1)


def test_back_pressure_counts_on_the_pad():
    weight = 135884.6 * 3.986004418e14 / 6378137**2
    assert pad_thrust_to_weight(load_config("earth=sphere")) == approx(
        (2827370 - 101325 * 3.092) / weight
    )


def test_thrust_that_builds_up_at_ignition_counts_once_it_has(write):
    write("quick.eng", "X 3000 11000 P 88000 96000 Me\n0.05 2400000\n100 2400000\n101 0\n")
    scenario = load_config(
        "earth=sphere", "vehicle=tabulated_example", "vehicle.stages.0.thrust_curve=quick.eng"
    )
    first = stage_performance(scenario)[0]
    assert first.thrust_to_weight == approx(2.4e6 / (first.ignition_mass * 9.80665))
    weight = first.ignition_mass * 3.986004418e14 / 6378137**2
    assert pad_thrust_to_weight(scenario) == approx((2.4e6 - 101325 * 3.1) / weight)
