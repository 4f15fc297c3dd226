"""The real-time iteration, and the constraints that stand in for the returns."""

from dataclasses import replace

import numpy as np
import pytest

from splashdown import fly, predict_impact
from splashdown.gnc.cut_off import Aim
from splashdown.gnc.held_point import (
    FENCES,
    MOVED,
    planned_burnout,
    redraw,
    with_held_point,
    workspace,
)
from splashdown.gnc.shedding import PARTS, SIMPSON, lean_of, sweep
from splashdown.gnc.tracker import Tracker
from splashdown.optimise.constraints.table import Q_ALPHA
from splashdown.optimise.planning.linearise import linearise
from splashdown.optimise.planning.path_limits import limit_values
from splashdown.optimise.planning.phases import Kind
from splashdown.optimise.planning.schedule import final_mass
from splashdown.optimise.planning.warm_start import guidance_plan
from splashdown.optimise.solvers.condensed import make_solver
from splashdown.physics.world import make_world
from tests.simulate.whole import LIQUID

FLYABLE = "algorithm=flyable"
DISTANCE = "mission.splashdown_latitude_deg=null", "mission.splashdown_downrange_km=6600"


@pytest.mark.parametrize("more", [(), ("algorithm.to_orbit=true",)])
def test_a_cycle_takes_one_subproblem_mostly_and_never_over_four(solved, more):
    flights = [fly(*solved(FLYABLE, *more), 7, index, None) for index in range(6)]
    counts = np.concatenate([flight.step_iterations for flight in flights])
    assert [flight.status for flight in flights] == [0] * 6
    assert counts.max() <= 4
    assert np.mean(counts[counts > 0] == 1) > 0.7


@pytest.mark.parametrize("algorithm", [FLYABLE, "algorithm=multi_return"])
def test_a_point_is_held_across_the_track_too(solved, algorithm):
    """Left alone, the errors at ignition would carry it some 20 km aside."""
    scenario, nominal = solved(algorithm, *DISTANCE)
    calm = replace(scenario.noise, disturbance=0.0, extra_impulse=0.0)
    for index in range(4):
        flight = fly(replace(scenario, noise=calm), nominal, 7, index, None)
        north = flight.splashdown_latitude - nominal.splashdown_latitude
        east = (flight.splashdown_longitude - nominal.splashdown_longitude) / 2
        assert 6378 * np.hypot(north, east) < 2


def test_the_fences_predict_a_fall_and_are_redrawn_only_once_the_burnout_has_moved(solved):
    scenario, nominal = solved(FLYABLE, *DISTANCE)
    plan = with_held_point(guidance_plan(scenario, nominal), 25.0)
    last, drawn = plan.segments[plan.problem.burnout], plan.fences["velocity"][-FENCES].copy()
    for change, is_redrawn, tolerance in (1.0, False, 200), (MOVED + 5, True, 50):
        last.velocity[:, last.order] = drawn + change * np.array([0.6, 0.0, -0.8])
        exact = predict_impact(scenario, *planned_burnout(plan)[:3]).downrange - 6600e3
        assert abs(exact) > 5e3
        assert redraw(plan, 25.0, workspace()) == pytest.approx(exact, abs=tolerance)
        assert np.array_equal(plan.fences["velocity"][-FENCES], drawn) != is_redrawn


def test_a_later_coast_is_linearised_again_only_once_it_has_moved(solved):
    plan = guidance_plan(*solved(FLYABLE))
    index = np.flatnonzero(plan.segments["kind"] == Kind.COAST)[-1]
    plan.problem.coast_drift = 50e3
    linearise(plan)
    first = plan.models[index].acceleration.copy()
    for is_kept in True, False:
        plan.segments[index].position[0] += 30e3
        linearise(plan)
        assert np.array_equal(plan.models[index].acceleration, first) == is_kept


@pytest.mark.parametrize("solver", ["clarabel", "cvxpy"])
def test_other_solvers_fly_the_same_flight(solved, solver):
    scenario, nominal = solved(FLYABLE, "noise=none", "noise.velocity_error_m_s=10")
    scenario = replace(scenario, algorithm=replace(scenario.algorithm, period=20.0))
    ours, other = (
        fly(replace(scenario, solver=replace(scenario.solver, name=name)), nominal, 7, 1, None)
        for name in ("structured", solver)
    )
    assert other.fallback_steps == 0
    assert other.payload_mass == pytest.approx(ours.payload_mass, abs=0.5)


@pytest.mark.parametrize("solver", ["structured", "cvxpy"])
def test_a_shortened_step_goes_that_part_of_the_way(solved, solver):
    scenario, nominal = solved(FLYABLE)
    gains = []
    for fraction in 1.0, 0.25:
        plan = guidance_plan(scenario, nominal)
        plan.problem.velocity *= 0.999
        stepper = make_solver(plan, replace(scenario.solver, name=solver))
        linearise(plan)
        plan.problem.step_fraction = fraction
        stepper.step(0)
        gains.append(final_mass(plan) - nominal.final_mass)
    assert abs(gains[0]) > 1 and gains[1] == pytest.approx(gains[0] / 4, rel=0.01)


def test_only_a_disturbed_flight_keeps_q_alpha_in_reserve(solved):
    keys = *LIQUID, FLYABLE, "vehicle.free_steering_after_s=30", "mission.max_q_alpha_kpa_deg=40"
    scenario, nominal = solved(*keys)

    def peak(noise):
        plan = guidance_plan(replace(scenario, noise=noise), nominal)
        tracker = Tracker(scenario, plan, plan.problem.burnout, is_bounded=False)
        assert tracker.solve(np.zeros((1, 4)), np.inf).outcome == 0
        ahead = np.concatenate([np.full(each.order + 1, each.start_time) for each in plan.segments])
        return np.degrees(np.nanmax(limit_values(plan)[ahead > 35, Q_ALPHA][5:])) / 1e3

    calm = peak(replace(scenario.noise, disturbance=0.0))
    assert peak(scenario.noise) == pytest.approx(0.85 * calm, rel=0.04)


@pytest.mark.parametrize(
    ("from_node", "node", "degrees"), [(0, None, 35.5), (60, None, 55), (60, 0.0, 35.5)]
)
def test_a_sweep_leans_aside_where_that_hardly_changes_the_orbit(solved, from_node, node, degrees):
    """An error across the track changes the inclination as the cosine of the angle from a node."""
    scenario = solved(FLYABLE)[0]
    orbit = replace(scenario.mission.orbit, node=node)
    scenario = replace(scenario, mission=replace(scenario.mission, orbit=orbit))
    cosine, sine = np.cos(np.radians(from_node)), np.sin(np.radians(from_node))
    place = (7e6 * cosine, 0.0, 7e6 * sine), (-7.5e3 * sine, 0.0, 7.5e3 * cosine)
    aim = Aim(make_world(scenario, False).earth, *place, 7e6)
    assert np.degrees(lean_of(scenario, aim)) == pytest.approx(degrees, abs=0.5)


@pytest.mark.parametrize("seed", range(8))
def test_a_sweep_gains_what_is_wanted_within_its_rate(seed):
    random, reach = np.random.default_rng(seed), np.radians(250)
    gains = 2000 * SIMPSON * (0.6 + 0.8 * PARTS)
    wanted = np.array([random.uniform(1650, 1980), random.uniform(-100, 100)])
    angles = np.zeros(len(PARTS))
    for _ in range(3):
        angles = sweep(0 * angles, angles, reach, gains, wanted, aside=0.4)
    assert angles[0] == 0
    assert np.abs(np.diff(angles)).max() <= reach / 10
    np.testing.assert_allclose([np.cos(angles) @ gains, np.sin(angles) @ gains], wanted, atol=2)
