"""A user's law through `fly`: what it is given, what it may return, and how it fails."""

import math
import re
import sys
from dataclasses import fields, replace
from pathlib import Path
from types import ModuleType, SimpleNamespace

import numpy as np
import pytest
from pytest import approx

import splashdown
from splashdown import Command, Guidance, InputError, fly, load_config
from splashdown.model.records import TIMINGS, Status

ROOT = Path(__file__).parents[2]
AHEAD = np.array([0.6, -0.3, 0.7])


@pytest.fixture
def flown(solved, monkeypatch):
    """Flight 3 with this class as its law."""
    monkeypatch.setattr(sys, "path", [*sys.path])
    monkeypatch.setitem(sys.modules, "trial", ModuleType("trial"))

    def flight(law, *overrides, **noise):
        scenario, nominal = solved(*overrides)
        sys.modules["trial"].Law = law
        algorithm = replace(scenario.algorithm, law="trial:Law" if law else None)
        scenario = replace(scenario, algorithm=algorithm, noise=replace(scenario.noise, **noise))
        return fly(scenario, nominal, 1, 3)

    return flight


def stepping(answer):
    """A law whose command is `answer(time, nominal)`."""

    class Law:
        def __init__(self, scenario, nominal):
            self.nominal = nominal

        def step(self, time, position, velocity, mass):
            return answer(time, self.nominal)

    return Law


def assert_same(found, expected):
    assert expected.status == Status.SCORED
    for name in {spec.name for spec in fields(expected)} - {*TIMINGS}:
        np.testing.assert_array_equal(getattr(found, name), getattr(expected, name), name)


def test_flyable_s_slew_limit_and_latency_bind_a_law_that_jumps(flown):
    def jumps(time, nominal):
        planned = nominal.thrust_direction[np.searchsorted(nominal.time, time + 0.5)]
        return Command(np.nan_to_num(planned) + 0.5 * (-1) ** round(time) * AHEAD, time + 1)

    turns = [
        flown(stepping(jumps), f"algorithm={name}").peak_turn_rate
        for name in ("flyable", "multi_return")
    ]
    assert math.degrees(turns[0]) == approx(10) and math.degrees(turns[1]) > 100
    late = flown(stepping(jumps), "algorithm=flyable", latency=0.1, slew_limit=math.radians(10))
    np.testing.assert_array_equal(
        late.velocity, flown(stepping(jumps), "algorithm=flyable").velocity
    )


def test_a_law_that_names_the_attitude_gets_the_body_s_axis(flown):
    seen = {}

    class Law(Guidance):
        def step(self, time, position, velocity, mass, attitude=None):
            seen[round(time - self.start_time, 6)] = attitude
            return super().step(time, position, velocity, mass, attitude=attitude)

    flight = flown(Law, "algorithm=flyable", rigid_body=True)
    assert flight.status == 0
    for second in (1, 30, 55):
        assert seen[second] == approx(flight.body_axis[2 * second], abs=1e-9)
    assert np.abs(flight.body_axis - flight.thrust_direction).max() > 0.005


class Unchanged(Guidance):
    pass


class PassesKeywords(Guidance):
    def step(self, time, position, velocity, mass, **more):
        assert more["sensed_acceleration"] >= 0
        return super().step(time, position, velocity, mass, **more)


@pytest.mark.parametrize(
    ("law", "overrides"),
    [
        (Unchanged, ()),
        (Unchanged, ("algorithm=single_return",)),
        (PassesKeywords, ("algorithm=flyable",)),
    ],
)
def test_a_subclass_that_changes_nothing_gives_the_same_bits(flown, law, overrides):
    assert_same(flown(law, *overrides), flown(None, *overrides))


def test_the_documented_interface_is_enough_even_with_latency(flown):
    class Wrapper:
        def __init__(self, scenario, nominal):
            self.inner = Guidance(scenario, nominal)

        def step(self, *state):
            command = self.inner.step(*state)
            return SimpleNamespace(
                direction=lambda time: 0.2 * command.direction(time), next_time=command.next_time
            )

    found, expected = flown(Wrapper, latency=0.3), flown(None, latency=0.3)
    assert found.payload_mass == approx(expected.payload_mass, abs=0.5)
    assert math.degrees(found.splashdown_latitude - expected.splashdown_latitude) == approx(
        0, abs=0.05
    )


def test_length_is_no_throttle(flown):
    def flight(steering):
        return flown(stepping(lambda *_: Command(steering, math.inf)))

    nearly_planned = flown(None).thrust_direction[100]
    expected = flight(nearly_planned)
    for steering in (
        1e-200 * nearly_planned,
        list(3 * nearly_planned),
        lambda time: time * nearly_planned,
        [[*nearly_planned / 2, 0], [*nearly_planned, 900]],
    ):
        found = flight(steering)
        assert len(found.velocity) > 200 and found.velocity == approx(expected.velocity, abs=1e-6)
        assert Command(steering, math.inf).direction(300) == approx(expected.thrust_direction[-1])


def test_a_function_is_asked_only_for_what_is_flown(flown, solved):
    asked = []
    law = stepping(lambda *_: Command(lambda time: asked.append(time) or AHEAD, math.inf))
    flown(law, extra_burn_time=0.0, extra_impulse=0.0)
    assert (asked[0], max(asked)) == approx((solved()[1].ignition_time, solved()[1].burnout_time))


@pytest.mark.parametrize(
    ("answer", "reason"),
    [
        (lambda time: 1 / 0, r"raised ZeroDivisionError: division by zero \(test_law.py, line \d+"),
        (lambda time: sys.exit(0), r"raised SystemExit: 0 \(test_law.py"),
        (lambda time: np.linalg.inv(np.zeros((2, 2))), r"LinAlgError.*\(test_law.py"),
        (lambda time: Command(lambda when: {}[0], time + 1), r"KeyError.*\(test_law.py"),
        (lambda time: None, r"returned None, where a command.*step in test_law.py, line \d+"),
        (lambda time: AHEAD, "of type ndarray"),
        (lambda time: Command([1, math.nan, 0], time + 1), "NaN or infinite"),
        (lambda time: Command([[1, math.inf, 0, time]], time + 1), "NaN or infinite"),
        (lambda time: Command(lambda t: AHEAD * (t < time + 0.5), time + 1), "is zero"),
        (lambda time: Command([1, 0], time + 1), "three numbers"),
        (lambda time: Command(AHEAD * 1j, time + 1), "not real numbers"),
        (lambda time: Command([[*AHEAD, 2], [*AHEAD, 1]], time + 1), "in order"),
        (lambda time: Command([[*AHEAD, math.nan]], time + 1), "in order"),
        (lambda time: Command(AHEAD, math.nan), "next_time that is NaN"),
        (lambda time: Command(AHEAD, None), "next_time of type NoneType"),
        (lambda time: Command(AHEAD, time), "does not advance"),
        (lambda time: Command(AHEAD, time + 1e-9), "hardly advances"),
        (lambda time: Command(AHEAD, time + 1, outcome=9), "outcome 9"),
        (lambda time: Command(AHEAD, time + 1, iterations=-1), "no count"),
    ],
)
def test_a_fault_fails_the_flight_and_keeps_what_was_flown(flown, answer, reason):
    def step(time, nominal):
        return answer(time) if time > nominal.ignition_time else Command(AHEAD, time + 2)

    flight = flown(stepping(step))
    assert flight.status == Status.LAW_FAILED and re.search(reason, flight.reason), flight.reason
    assert math.isnan(flight.payload_mass) and math.isfinite(flight.draw_altitude)
    assert len(flight.altitude) >= 4 and flight.step_period[0] == approx(2)


def test_a_law_cannot_write_into_the_nominal(flown, solved):
    class Vandal(Guidance):
        def __init__(self, scenario, nominal):
            nominal.node_position[:] = 0

    flight = flown(Vandal)
    assert flight.status == Status.LAW_FAILED and re.search("built.*read-only", flight.reason)
    assert not len(flight.step_time) and math.isfinite(flight.draw_altitude)
    assert solved()[1].node_position.any()


def test_an_interrupt_is_no_fault_of_the_law(flown):
    def interrupted(*_):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        flown(stepping(interrupted))


def test_another_scenarios_nominal_is_no_fault_of_the_law(solved):
    scenario = load_config("mission.altitude_km=500", "algorithm.law=splashdown:Guidance")
    with pytest.raises(InputError, match="solved for another"):
        fly(scenario, solved()[1], 1, 0)


def test_open_loop_gives_the_nominal_and_ignores_errors(solved):
    paper, nominal = solved()
    calm = load_config("earth=sphere", "algorithm=open_loop", "noise=none")
    assert calm.ascent == paper.ascent
    flight = fly(calm, nominal, 1, 0)
    assert flight.payload_mass == approx(nominal.payload_mass, abs=0.5)
    assert math.degrees(flight.splashdown_latitude) == approx(60, abs=0.02)
    rough = replace(calm, noise=paper.noise)
    disturbed = fly(rough, nominal, 1, 0)
    assert disturbed.thrust_direction[:200] == approx(flight.thrust_direction[:200], abs=1e-9)
    assert disturbed.splashdown_latitude != approx(flight.splashdown_latitude, abs=1e-3)
    unchanged = replace(rough.algorithm, law="splashdown:Guidance")
    assert_same(fly(replace(rough, algorithm=unchanged), nominal, 1, 0), disturbed)


def test_the_built_in_guidance_flies_the_stages_above_a_law(solved, monkeypatch):
    monkeypatch.syspath_prepend(ROOT)
    law = "algorithm.law=examples.linear_tangent:LinearTangent"
    flight = fly(load_config("earth=sphere", law, "algorithm.to_orbit=true"), solved()[1], 1, 0)
    assert flight.status == Status.SCORED and abs(flight.semi_major_axis_error) < 5e3


def test_the_example_steers_out_an_error_at_ignition(flown, solved):
    from examples.linear_tangent import LinearTangent

    nominal = solved()[1]
    flight = flown(LinearTangent, disturbance=0.0, extra_burn_time=0.0, extra_impulse=0.0)
    assert flight.status == Status.SCORED and flight.fallback_steps == 0
    assert abs(flight.draw_velocity_up) > 5
    time = nominal.ignition_time + 0.5 * (len(flight.altitude) - 1)
    assert flight.altitude[-1] == approx(np.interp(time, nominal.time, nominal.altitude), abs=100)


def test_the_manuals_laws_fly(flown):
    page, names = (ROOT / "docs" / "own-law.md").read_text("utf-8"), {"splashdown": splashdown}
    for snippet in re.findall(r"```python\n(.*?)```", page, re.DOTALL):
        exec(snippet, names)
    assert flown(names["MyLaw"]).status == Status.SCORED
    biased = flown(names["Biased"])
    assert biased.status == Status.SCORED and biased.payload_mass != flown(None).payload_mass
