"""A flight has reached its orbit only within the tolerances, and with each leg guided."""

import math
from dataclasses import replace

import numpy as np
import pytest

from splashdown import fly
from splashdown.gnc.to_orbit import OrbitGuidance
from splashdown.model.ascent import Orbit
from splashdown.model.dispersions import InjectionTolerances
from splashdown.model.injection import elements, orbit_missed
from splashdown.model.records import Outcome, Status
from splashdown.physics.orbits import injection_errors, orientation_errors

MU = 3.986004418e14
LOST_AT_SEA = ("algorithm.to_orbit=true", "noise.velocity_sigma_m_s=30")


def test_a_flight_that_ends_20_km_high_has_failed(solved):
    flight = fly(*solved(*LOST_AT_SEA), 0, 2)
    assert flight.semi_major_axis_error == pytest.approx(20.4e3, abs=1e3)
    assert flight.status == Status.NO_ORBIT
    assert "where mission.injection_tolerance_km allows ±18.8" in flight.reason
    assert np.isnan([flight.payload_mass, flight.propellant_margin]).all()
    assert np.isfinite(flight.splashdown_latitude)


@pytest.mark.parametrize("tight", [None, "km", "eccentricity", "deg"])
def test_each_tolerance_decides_alone(solved, tight):
    allowed = {"km": 100, "eccentricity": 0.05, "deg": 2} | ({tight: 1e-5} if tight else {})
    keys = [f"mission.injection_tolerance_{name}={value}" for name, value in allowed.items()]
    # The noisy navigation makes cycles fall back, which is judged apart from the orbit.
    flight = fly(*solved(*LOST_AT_SEA, *keys), 0, 2)
    assert (flight.status == Status.NO_ORBIT) == bool(tight)
    assert [name for name in allowed if f"tolerance_{name} " in flight.reason] == [tight] * bool(
        tight
    )


@pytest.mark.parametrize("eccentricity", [0.0, 0.1, 0.73])
@pytest.mark.parametrize(("error", "reached"), [(9.8, True), (10.2, False)])
@pytest.mark.parametrize("way", [(0, 1, 0), (0, -1, 0), (0, 0, 1)], ids=["fast", "slow", "aside"])
def test_the_usual_tolerances_are_10_m_s_at_the_perigee(eccentricity, error, reached, way):
    perigee, tilt = 6.8e6, 0.9
    orbit = Orbit(perigee / (1 - eccentricity), eccentricity, tilt, 0.0, None)
    _, along, across = error * np.array(way) + (0, math.sqrt(MU * (1 + eccentricity) / perigee), 0)
    cos, sin = math.cos(tilt), math.sin(tilt)
    end = (perigee, 0.0, 0.0), (0.0, along * cos - across * sin, along * sin + across * cos)
    errors = *injection_errors(MU, orbit, *end), *orientation_errors(MU, orbit, *end)
    assert (not orbit_missed(elements(MU, orbit, InjectionTolerances()), errors)) == reached


def test_a_node_or_perigee_that_was_asked_for_counts_too():
    target = elements(MU, Orbit(8e6, 0.1, 0.9, 0.0, 0.0), InjectionTolerances())
    assert not orbit_missed(target, [0, 0, 0, math.nan, math.nan])
    assert "its node is off by 1°" in orbit_missed(target, [0, 0, 0, math.radians(1), 0])
    assert "perigee is off by -5°" in orbit_missed(target, [0, 0, 0, 0, math.radians(-5)])


def test_the_cycles_of_one_leg_do_not_hide_the_fallbacks_of_the_other(solved, monkeypatch):
    scenario, nominal = solved("algorithm.to_orbit=true", "noise=none")
    assert fly(scenario, nominal, 0, 0).status == Status.SCORED
    # Cycles of 0.1 s outnumber those above, which all say that they found no plan.
    scenario = replace(scenario, algorithm=replace(scenario.algorithm, period=0.1, orbit_period=20))
    step = OrbitGuidance.step

    def without_a_plan(*given):
        order = step(*given)
        return order._replace(command=order.command._replace(outcome=Outcome.UNCONVERGED))

    monkeypatch.setattr(OrbitGuidance, "step", without_a_plan)
    flight = fly(scenario, nominal, 0, 0)
    assert flight.fallback_steps < 0.25 * len(flight.step_time)
    assert flight.status == Status.UNGUIDED
    assert "cycles of the stages above found no plan" in flight.reason
