"""The motor has no throttle, so no plan that is flown may count on one."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import solve_ivp

from splashdown import fly
from splashdown.gnc import planner as planner_module
from splashdown.gnc import replanner
from splashdown.gnc.manoeuvre import MOST_SLACK, THROTTLING, yaw_to_unit_length
from splashdown.gnc.replanner import Replanner
from splashdown.model.records import Outcome
from splashdown.optimise.planning.boundary import miss_if_dropped
from splashdown.optimise.planning.plan import restore, snapshot
from splashdown.optimise.planning.warm_start import guidance_plan
from splashdown.physics.integrate import NO_TRACK

SEED, STRONG = 771204, (5588, 12884)
"""Flights of case H whose relaxed plans end at under a fifth of full thrust."""
BEARABLE_FLUX = 1135.0
FLYABLE = "algorithm=flyable"


def latitude_error(flight):
    return abs(np.degrees(flight.splashdown_latitude) - 60)


def allow_throttling(patch):
    patch.setattr(Replanner, "tighten", lambda self, command, fallback: command)


@pytest.fixture(scope="module")
def throttling_problem(solved):
    """The last cycle of a strong flight that has not begun a manoeuvre."""
    problems, solve = [], Replanner.solve
    with pytest.MonkeyPatch.context() as patch:
        allow_throttling(patch)
        patch.setattr(
            Replanner,
            "solve",
            lambda self, *a: problems.append(snapshot(self.plan)) or solve(self, *a),
        )
        assert fly(*solved(), SEED, STRONG[0]).cone_slack > 0.8
    return problems[-1]


def planner_of(scenario, nominal, problem, solver="structured"):
    scenario = replace(scenario, solver=replace(scenario.solver, name=solver))
    plan = guidance_plan(scenario, nominal)
    restore(plan, problem)
    return Replanner(scenario, plan, plan.problem.burnout)


def flown_miss(scenario, plan, command):
    """Fly the command's unit directions at full thrust, with SciPy. Drag is nothing up there."""
    problem, segment = plan.problem, plan.segments[plan.problem.first]
    assert problem.first == problem.burnout
    points = segment.order + 1
    times = problem.time + segment.duration * plan.rules[segment.order].points[:points]
    push = np.polynomial.Polynomial.fit(
        times, segment.thrust[:points] / segment.mass[:points], segment.order
    )

    def rate(time, state):
        gravity = -scenario.earth.mu * state[:3] / np.linalg.norm(state[:3]) ** 3
        return np.r_[state[3:], gravity + push(time) * command.direction(time)]

    start = np.r_[problem.position, problem.velocity]
    end = solve_ivp(rate, times[[0, -1]], start, rtol=1e-10).y[:, -1].tolist()
    return miss_if_dropped(plan, times[-1], tuple(end[:3]), tuple(end[3:]), NO_TRACK)


@pytest.mark.parametrize("index", STRONG)
@pytest.mark.parametrize("to_orbit", ["false", "true"])
def test_a_strong_motor_is_steered_onto_the_target(solved, to_orbit, index):
    flight = fly(*solved(f"algorithm.to_orbit={to_orbit}"), SEED, index)
    assert (flight.status, flight.fallback_steps) == (0, 0)
    assert flight.cone_slack <= THROTTLING
    assert latitude_error(flight) < 1.5
    assert flight.peak_heat_flux <= BEARABLE_FLUX


def test_flyable_sheds_a_strong_motor_within_its_slew_limit(solved):
    case = solved(FLYABLE, "solver.heat_flux_weight=0.1")
    flight = fly(*case, SEED, 17084)
    assert flight.status == 0
    assert flight.cone_slack <= THROTTLING
    assert latitude_error(flight) < 0.5
    assert flight.peak_heat_flux <= BEARABLE_FLUX
    assert np.degrees(flight.peak_turn_rate) <= 10 + 1e-5


def test_flyable_keeps_a_strong_motor_bearable_at_a_higher_price_of_flux(solved):
    flight = fly(*solved(FLYABLE, "solver.heat_flux_weight=0.15"), SEED, STRONG[1])
    assert flight.cone_slack <= THROTTLING
    assert latitude_error(flight) < 1.5
    assert flight.peak_heat_flux <= BEARABLE_FLUX


@pytest.mark.parametrize("solver", ["structured", "clarabel", "cvxpy"])
def test_the_predicted_miss_is_what_full_thrust_gives(solved, throttling_problem, solver):
    scenario, nominal = solved()
    planner = planner_of(scenario, nominal, throttling_problem, solver)
    fallback = planner.fallback(planner.steering()[0])
    relaxed = planner.solve_relaxed(fallback, np.inf)
    assert abs(flown_miss(scenario, planner.plan, relaxed) - relaxed.miss) > 100e3
    command = planner.tighten(relaxed, fallback)
    assert command.outcome == Outcome.SOLVED
    assert command.cone_slack <= THROTTLING
    assert command.miss == pytest.approx(0, abs=100)
    assert flown_miss(scenario, planner.plan, command) == pytest.approx(command.miss, abs=3e3)


def test_a_plan_that_stays_slack_is_not_flown(solved, throttling_problem, monkeypatch):
    monkeypatch.setattr(replanner, "start_manoeuvre", lambda *_: None)
    planner = planner_of(*solved(), throttling_problem)
    flying = planner.steering()[0]
    command = planner.solve(flying, np.inf)
    assert command.outcome == Outcome.UNCONVERGED
    assert command.steering is flying
    assert command.cone_slack <= MOST_SLACK
    assert snapshot(planner.plan) == throttling_problem


def test_the_manoeuvre_shares_the_deadline_of_its_cycle(solved, throttling_problem, monkeypatch):
    scenario, nominal = solved()
    scenario = replace(scenario, algorithm=replace(scenario.algorithm, deadline=0.5))
    monkeypatch.setattr(planner_module, "perf_counter", lambda: 0.0)
    planner = planner_of(scenario, nominal, throttling_problem)
    fallback = planner.fallback(planner.steering()[0])
    relaxed = planner.solve_relaxed(fallback, np.inf)
    monkeypatch.setattr(planner_module, "perf_counter", lambda: 1.0)
    command = planner.tighten(relaxed, fallback)
    assert command.outcome == Outcome.LATE
    assert command.steering is fallback.steering


def test_a_tight_flight_is_left_alone(solved, monkeypatch):
    flight = fly(*solved(), SEED, 0)
    allow_throttling(monkeypatch)
    relaxed = fly(*solved(), SEED, 0)
    np.testing.assert_array_equal(flight.thrust_direction, relaxed.thrust_direction)


@pytest.mark.parametrize(("lean", "side"), [(0.0, 1), (-0.1, -1)])
def test_yaw_keeps_the_thrust_in_the_plane_of_flight(lean, side):
    directions = np.array([[0.6, 0.0, lean], [0.0, 0.8, 0.1], [0.6, 0.8, 0.0]])
    yaw_to_unit_length([directions[:1], directions[1:]], np.array([0.0, 0.0, 1.0]))
    expected = [[0.6, 0.0, side * 0.8], [0.0, 0.8, side * 0.6], [0.6, 0.8, 0.0]]
    np.testing.assert_allclose(directions, expected)
