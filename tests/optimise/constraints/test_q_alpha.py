from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from scipy.interpolate import BarycentricInterpolator, PchipInterpolator

from splashdown import Guidance, InputError, fly, load_config
from splashdown.model.records import Outcome
from splashdown.optimise.constraints.table import LIMITS, Q_ALPHA
from splashdown.optimise.planning import radau

UNLIMITED = (
    "earth=sphere",
    f"vehicle={Path(__file__).with_name('booster.yaml')}",
    "mission=east_kourou",
    "mission.splashdown_downrange_km=null",
    "mission.altitude_km=200",
    "mission.max_q_alpha_kpa_deg=null",
)
LIMITED = *UNLIMITED, "mission.max_q_alpha_kpa_deg=100"
GENTLE = "noise.velocity_error_m_s=15"
"""The paper's 40 m/s is half of this vehicle's speed as guidance starts."""


def q_alpha(scenario, position, velocity, direction):
    """In kPa·°, from rows of states. Only the air's table is the product's."""
    air, earth = scenario.atmosphere, scenario.earth
    altitude = np.linalg.norm(position, axis=1) - earth.radius
    density = np.exp(PchipInterpolator(air.altitude, np.log(air.density))(altitude))
    relative = velocity - np.cross([0, 0, earth.spin], position)
    sine, cosine = np.linalg.norm(np.cross(relative, direction), axis=1), (relative * direction)
    angle = np.arctan2(sine, cosine.sum(axis=1))
    return density * (relative**2).sum(axis=1) / 2e3 * np.degrees(angle)


def planned_peak(scenario, nominal):
    """On the steered segments' own polynomials, at 500 points each."""
    first, peak, fine = 0, 0.0, np.linspace(0, 1, 500)
    shapes = nominal.phase_kind, nominal.phase_segments, nominal.phase_order
    for kind, segments, order in zip(*shapes, strict=True):
        for _ in range(segments):
            own, at = slice(first, first + order + 1), radau.points(order)
            first = own.stop
            if kind == "steered":
                r = BarycentricInterpolator(at, nominal.node_position[own])(fine)
                v = BarycentricInterpolator(at, nominal.node_velocity[own])(fine)
                u = BarycentricInterpolator(at[:-1], nominal.node_control[own][:-1])(fine)
                peak = max(peak, q_alpha(scenario, r, v, u).max())
    return peak


def in_kpa_deg(value):
    return np.degrees(value) / 1e3


def test_without_the_limit_the_peak_is_reported(solved):
    scenario, nominal = solved(*UNLIMITED)
    assert in_kpa_deg(nominal.peak_q_alpha) > 500
    assert in_kpa_deg(nominal.peak_q_alpha) == pytest.approx(planned_peak(scenario, nominal), 0.01)
    assert np.isnan(nominal.q_alpha_limit)


def test_the_limit_binds_holds_between_the_nodes_and_costs(solved):
    scenario, nominal = solved(*LIMITED)
    assert 92 < planned_peak(scenario, nominal) < 101
    assert in_kpa_deg(nominal.q_alpha_limit) == pytest.approx(100)
    assert nominal.cone_slack < 1e-4
    assert nominal.payload_mass < solved(*UNLIMITED)[1].payload_mass - 20


def test_the_three_solvers_agree(solved):
    """`cvxpy` takes over an ascent that Clarabel has found on the condensed problem."""
    scenario, other = solved(*LIMITED, "solver=cvxpy")
    assert other.payload_mass == pytest.approx(solved(*LIMITED)[1].payload_mass, rel=1e-4)
    assert 92 < planned_peak(scenario, other) < 101


def test_a_limit_that_does_not_bind_changes_nothing(solved):
    nominal = solved(*UNLIMITED, "mission.max_q_alpha_kpa_deg=5000")[1]
    assert nominal.payload_mass == pytest.approx(solved(*UNLIMITED)[1].payload_mass, rel=1e-5)


def test_the_pitch_over_keeps_it_too(solved):
    free = in_kpa_deg(solved()[1].peak_q_alpha)
    nominal = solved(f"mission.max_q_alpha_kpa_deg={0.5 * free}")[1]
    assert nominal.phase_name[nominal.point_phase[np.nanargmax(nominal.q_alpha)]] == "pitch-over"
    assert 0.9 * 0.5 * free < in_kpa_deg(nominal.peak_q_alpha) <= 0.5 * free


@pytest.mark.parametrize("algorithm", ["multi_return", "flyable"])
def test_guidance_keeps_it_in_dispersed_flights(solved, algorithm):
    scenario, nominal = solved(*LIMITED, f"algorithm={algorithm}", "noise=low", GENTLE)
    for index in range(2):
        flight = fly(scenario, nominal, 0, index, history_step=0.1)
        flown = q_alpha(scenario, flight.position, flight.velocity, flight.thrust_direction).max()
        assert (flight.status, flight.fallback_steps) == (0, 0)
        assert 90 < flown < 102
        assert in_kpa_deg(flight.peak_q_alpha) == pytest.approx(flown, rel=0.01)


def test_an_unfinished_plan_is_flown_rather_than_one_for_another_airflow(solved):
    scenario, nominal = solved(*LIMITED, "noise=none")
    guidance = Guidance(
        replace(scenario, solver=replace(scenario.solver, max_iterations=4)), nominal
    )
    start = np.searchsorted(nominal.time, guidance.start_time + 1e-9) - 1
    position, mass = nominal.position[start], nominal.mass[start]
    velocity = nominal.velocity[start] + [0, 0, 25]
    stale = guidance.command
    command = guidance.step(guidance.start_time, position, velocity, mass)
    assert command.outcome == Outcome.UNCONVERGED
    later = guidance.start_time + 40
    assert command.direction(later) @ stale.direction(later) < np.cos(np.radians(2))


def test_an_undisturbed_flight_is_its_nominal(solved):
    scenario, nominal = solved(*LIMITED)
    flight = fly(replace(scenario, noise=load_config("noise=none").noise), nominal, 0, 0)
    assert flight.payload_mass == pytest.approx(nominal.payload_mass, rel=2e-4)


def test_an_excess_is_told_in_the_key_s_unit():
    assert "2.5 kPa·°" in LIMITS[Q_ALPHA].missed(*np.radians([102.5e3, 100e3]))


@pytest.mark.parametrize("value", ["0", "-5", "nan", "high"])
def test_a_bad_limit_is_refused(value):
    with pytest.raises(InputError, match=r"mission\.max_q_alpha_kpa_deg"):
        load_config(f"mission.max_q_alpha_kpa_deg={value}")
