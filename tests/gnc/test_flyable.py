import copy
import pickle
from dataclasses import replace

import numpy as np
import pytest

from splashdown import Guidance, InputError, fly
from splashdown.gnc import planner
from splashdown.gnc.steering import direction_at, splice
from splashdown.model.records import Outcome
from splashdown.optimise.solvers import condensed
from splashdown.simulate.draws import draw
from splashdown.simulate.simulator import Simulator

FLYABLE = "algorithm=flyable"
LIMIT = np.radians(10) * (1 + 1e-6)


def fastest_turn(directions, step):
    assert np.isfinite(directions).all()
    np.testing.assert_allclose(np.linalg.norm(directions, axis=1), 1)
    return 2 * np.arcsin(np.linalg.norm(np.diff(directions, axis=0), axis=1).max() / 2) / step


@pytest.mark.parametrize(("noise", "spread"), [("high", 0.38), ("realistic", 1.0)])
def test_flies_within_the_slew_limit_and_holds_the_footprint(solved, noise, spread):
    scenario, nominal = solved(FLYABLE, f"noise={noise}")
    flights = [fly(scenario, nominal, 7, index, history_step=0.02) for index in range(6)]
    assert [(flight.status, flight.fallback_steps) for flight in flights] == [(0, 0)] * 6
    assert max(fastest_turn(flight.thrust_direction, 0.02) for flight in flights) <= LIMIT
    assert (
        np.sqrt(np.mean([(np.degrees(f.splashdown_latitude) - 60) ** 2 for f in flights])) < spread
    )


def test_steering_in_the_tail_takes_out_miss(solved):
    scenario, nominal = solved(FLYABLE)
    blind = replace(scenario, algorithm=replace(scenario.algorithm, tail_steering=False))
    steered, held = (
        np.median(
            [abs(fly(s, nominal, 7, i).splashdown_latitude - np.radians(60)) for i in range(5)]
        )
        for s in (scenario, blind)
    )
    assert steered < held / 2


def test_the_nominal_turns_at_what_the_reserve_leaves(solved):
    payloads = []
    for percent in (25, 50):
        nominal = solved(FLYABLE, f"algorithm.slew_reserve_percent={percent}")[1]
        # Over seconds, since the limit holds from node to node and not between them.
        times = np.arange(nominal.burnout_time - 10, nominal.burnout_time, 2.0)
        own = np.isfinite(nominal.elevation)
        rates = np.diff(np.interp(times, nominal.time[own], nominal.elevation[own])) / 2.0
        assert np.degrees(np.abs(rates).max()) == pytest.approx(10 - percent / 10, rel=0.05)
        payloads.append(nominal.payload_mass)
    assert payloads[0] > payloads[1]


@pytest.mark.parametrize("duplicate", [copy.deepcopy, lambda x: pickle.loads(pickle.dumps(x))])
def test_a_copy_of_the_guidance_steers_as_it_does(solved, duplicate):
    """From a state so fast that it must draw on the reserve."""
    scenario, nominal = solved(FLYABLE)
    at = np.searchsorted(nominal.time, nominal.burnout_time - 5)
    states = nominal.time, nominal.position, nominal.velocity, nominal.mass
    state = nominal.time[at], nominal.position[at], 1.002 * nominal.velocity[at], nominal.mass[at]
    guidance = Guidance(scenario, nominal)
    ignition = np.searchsorted(nominal.time, nominal.ignition_time + 1e-6) - 1
    guidance.step(*(each[ignition] for each in states))
    twin = duplicate(guidance)
    command = twin.step(*state)
    assert command.outcome == Outcome.SOLVED
    np.testing.assert_array_equal(command.steering, guidance.step(*state).steering)


def test_guidance_is_not_told_the_tail_in_advance(solved, monkeypatch):
    def short(*arguments):
        return replace(draw(*arguments), extra_burn_time=0.5, extra_impulse=3e3)

    long = fly(*solved(FLYABLE), 7, 0)
    monkeypatch.setattr("splashdown.simulate.fly.draw", short)
    brief = fly(*solved(FLYABLE), 7, 0)
    assert brief.draw_extra_impulse < long.draw_extra_impulse / 2
    one, other = long.thrust_direction[:221], brief.thrust_direction[:221]
    np.testing.assert_array_equal(one, other)


@pytest.mark.parametrize("algorithm", [FLYABLE, "algorithm=multi_return"])
def test_closed_loop_to_orbit(solved, algorithm):
    scenario, nominal = solved(algorithm, "algorithm.to_orbit=true")
    for index in range(2):
        flight, scored = fly(scenario, nominal, 7, index), fly(*solved(algorithm), 7, index)
        assert (flight.status, flight.fallback_steps) == (0, 0)
        assert 0 < abs(flight.semi_major_axis_error) < 1e3
        assert flight.eccentricity_error < 5e-4
        assert abs(np.degrees(flight.inclination_error)) < 0.01
        assert flight.propellant_margin == pytest.approx(scored.propellant_margin, abs=10)


def test_failed_solves_leave_it_on_its_last_good_plan(solved, monkeypatch):
    scenario, nominal = solved(FLYABLE)
    step = condensed.Structured.step

    def failing(self, iteration):
        """Fails after the plan has been spoilt: early, and again just before the turn."""
        result, time = step(self, iteration), self.plan.problem.time - 220.9
        if 20 < time < 30 or 92 < time < 96:
            self.plan.segments["control"] = np.nan
            return result._replace(change=np.inf)
        return result

    monkeypatch.setattr(condensed.Structured, "step", failing)
    flight = fly(scenario, nominal, 7, 0, history_step=0.02)
    assert flight.status == 0
    assert 14 <= flight.fallback_steps == (flight.step_outcome == Outcome.UNCONVERGED).sum() <= 17
    assert fastest_turn(flight.thrust_direction, 0.02) <= LIMIT
    assert np.degrees(flight.splashdown_latitude) == pytest.approx(60, abs=1)


def test_a_late_solve_is_not_flown(solved, monkeypatch):
    scenario, nominal = solved(FLYABLE)
    guidance = Guidance(
        replace(scenario, algorithm=replace(scenario.algorithm, deadline=0.5)), nominal
    )
    clock, before = iter(range(1000)), guidance.command.steering
    monkeypatch.setattr(planner, "perf_counter", lambda: next(clock))
    at = np.searchsorted(nominal.point_phase, 6)
    command = guidance.step(
        guidance.start_time, nominal.position[at], nominal.velocity[at], nominal.mass[at]
    )
    assert command.outcome == Outcome.LATE
    assert command.steering is before


@pytest.mark.parametrize("algorithm", [FLYABLE, "algorithm=multi_return"])
@pytest.mark.parametrize(
    "spoilt", [{"velocity": (np.nan, 0.0, 0.0)}, {"mass": np.inf}, {"velocity": (1e9, 0.0, 0.0)}]
)
def test_bad_measurements_are_ridden_out(solved, monkeypatch, algorithm, spoilt):
    scenario, nominal = solved(algorithm)
    measure = Simulator.measure

    def faulty(self):
        state = measure(self)
        return (
            state._replace(**spoilt)
            if 50 < state.time - 220.9 < 53.5 or 109.25 < state.time - 220.9 < 109.45
            else state
        )

    monkeypatch.setattr(Simulator, "measure", faulty)
    flight = fly(scenario, nominal, 7, 0, history_step=0.02)
    assert flight.status == 0
    assert 3 <= flight.fallback_steps <= 6
    assert fastest_turn(flight.thrust_direction, 0.02) <= (
        LIMIT if algorithm == FLYABLE else np.inf
    )
    assert np.degrees(flight.splashdown_latitude) == pytest.approx(60, abs=1.5)


@pytest.mark.parametrize("period", [7.0, 500.0])
def test_a_cycle_longer_than_the_remaining_burn(solved, period):
    scenario, nominal = solved(FLYABLE, "noise=none")
    slow = replace(scenario.algorithm, period=period, terminal_period=period)
    flight = fly(replace(scenario, algorithm=slow), nominal, 0, 0, history_step=0.02)
    assert flight.status == 0
    assert fastest_turn(flight.thrust_direction, 0.02) <= LIMIT
    assert np.degrees(flight.splashdown_latitude) == pytest.approx(60, abs=1)


@pytest.mark.parametrize("time", [0.0, np.nan])
def test_a_time_that_is_not_from_lift_off_is_refused(solved, time):
    with pytest.raises(InputError, match=r"220\.9 s from lift-off"):
        Guidance(*solved()).step(time, np.ones(3), np.ones(3), 1.0)


def test_a_state_of_the_wrong_shape_is_refused(solved):
    with pytest.raises(InputError, match="velocity must be three numbers"):
        Guidance(*solved()).step(221.0, np.ones(3), np.ones(2), 1.0)


@pytest.mark.parametrize("seed", range(10))
def test_any_splice_is_continuous_and_within_the_rate(seed):
    random = np.random.default_rng(seed)
    directions = random.normal(size=(8, 3))
    directions /= np.linalg.norm(directions, axis=1, keepdims=True)
    old, new = np.c_[directions[:1], [0.0]], np.c_[directions, np.sort(random.uniform(0, 9, 8))]
    steering = splice(old, new, 1.0, 1.1, 0.2)
    flown = np.array([direction_at(steering, time) for time in np.arange(1, 30, 0.01)])
    np.testing.assert_allclose(flown[:10], np.tile(directions[0], (10, 1)))
    assert fastest_turn(flown, 0.01) <= 0.2 * (1 + 1e-6)
    np.testing.assert_allclose(flown[-1], directions[-1])
