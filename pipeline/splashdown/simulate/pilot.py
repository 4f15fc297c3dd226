"""Between a guidance law and the vehicle: what the law is shown, and what is taken from it."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import fields, replace
from functools import lru_cache
from numbers import Integral, Real
from pathlib import Path
from typing import Any

import numpy as np

from splashdown.gnc.command import BadCommand, Command, as_knots, unit_direction
from splashdown.gnc.law import describe, load_law, optional_arguments, source_files
from splashdown.gnc.navigation import Measurement
from splashdown.gnc.steering import Steering
from splashdown.model.records import Nominal, Outcome, Status
from splashdown.model.scenario import Scenario
from splashdown.simulate.score import FlightFailure

SAMPLE_STEP = 0.05
"""Seconds between the samples of a direction that is given as a function of time."""
SHORTEST_MEAN_CYCLE = 1e-3
SPARE_CYCLES = 100
"""A law may take this many very short cycles, as to meet an event. The rest must advance."""
MOST_ITERATIONS = np.iinfo(np.int32).max
_PREDICTIONS = ("final_mass", "miss", "cone_slack")


@lru_cache(maxsize=8)
def read_only(nominal: Nominal) -> Nominal:
    """A copy that one flight's law cannot change for the next."""
    values = {spec.name: getattr(nominal, spec.name) for spec in fields(nominal)}
    sealed: dict[str, Any] = {
        name: np.frombuffer(value.tobytes(), value.dtype).reshape(value.shape)
        for name, value in values.items()
        if isinstance(value, np.ndarray)
    }
    return replace(nominal, **sealed)


class Pilot:
    """One flight's law. Whatever a user's law does wrong fails that flight, and no more."""

    def __init__(self, scenario: Scenario, nominal: Nominal, latency: float, burnout: float):
        """Builds the law. The true delay and burnout bound the times at which a command is read."""
        self._nominal, self._name = nominal, scenario.algorithm.law
        self._law, self._latency, self._burnout = load_law(self._name), latency, burnout
        self._is_liquid = scenario.vehicle.stages[scenario.vehicle.guided_stage].liquid
        self._cycles = 0
        with self._guarded(None):
            self._step = self._law(scenario, nominal).step
            self._positional, self._named = optional_arguments(self._step)

    def step(self, state: Measurement) -> Command[Steering]:
        time, position, velocity, mass, sensed, attitude = state[:6]
        time = max(time, self._nominal.ignition_time)  # which it may miss by a rounding error
        if self._name is None:  # the checks would add about a tenth to the time of a flight
            return self._step(time, position, velocity, mass, sensed, attitude)
        offered = {"sensed_acceleration": sensed, "attitude": np.array(attitude)}
        given = time, np.array(position), np.array(velocity), mass, *[sensed] * self._positional
        with self._guarded(time):
            command = self._step(*given, **{name: offered[name] for name in self._named})
            return self._checked(command, time)

    def _checked(self, given: Any, time: float) -> Command[Steering]:
        if not (callable(getattr(given, "direction", None)) and hasattr(given, "next_time")):
            kind = "None" if given is None else f"an object of type {type(given).__name__}"
            raise BadCommand(f"{kind}, where a command with direction(time) and next_time is due")
        next_time = self._next_time(given, time)
        outcome, iterations = getattr(given, "outcome", 0), getattr(given, "iterations", 0)
        if not (isinstance(outcome, Integral) and 0 <= int(outcome) < len(Outcome)):
            raise BadCommand(f"the outcome {outcome!r:.40}, which is no splashdown.records.Outcome")
        if not (isinstance(iterations, Integral) and 0 <= int(iterations) <= MOST_ITERATIONS):
            raise BadCommand(f"{iterations!r:.40} iterations, which is no count")
        predictions = (
            [_number(given, name) for name in _PREDICTIONS] if isinstance(given, Command) else []
        )
        steering = self._steering(given, time, next_time)
        command = Command(steering, next_time, Outcome(int(outcome)), int(iterations), *predictions)
        return command._replace(cut_off_time=self._cut_off_time(given))

    def _cut_off_time(self, given: Any) -> float:
        time = _number(given, "cut_off_time") if hasattr(given, "cut_off_time") else math.inf
        if math.isnan(time):
            raise BadCommand("a cut_off_time that is NaN")
        if time < math.inf and not self._is_liquid:
            raise BadCommand("a cut_off_time, but the guided stage is not liquid")
        return time

    def _next_time(self, given: Any, time: float) -> float:
        next_time = _number(given, "next_time")
        if math.isnan(next_time):
            raise BadCommand("a next_time that is NaN")
        if next_time <= time:
            raise BadCommand(
                f"a next_time of {next_time:g} s, which does not advance; math.inf ends guidance"
            )
        self._cycles += 1
        elapsed = time - self._nominal.ignition_time
        if self._cycles > SPARE_CYCLES + elapsed / SHORTEST_MEAN_CYCLE:
            raise BadCommand(
                f"a next_time that hardly advances: {self._cycles} cycles took {elapsed:.3g} s, "
                f"and they must average {SHORTEST_MEAN_CYCLE:g} s or more"
            )
        return next_time

    def _steering(self, given: Any, time: float, next_time: float) -> Steering:
        direction = given.direction
        if getattr(direction, "__func__", None) is Command.direction:
            direction = direction.__self__.steering
            if not callable(direction):
                return as_knots(direction)
        # Only as far as it is flown, since a law need not make sense beyond.
        end = min(next_time + self._latency, self._burnout)
        times = np.arange(time, end - SAMPLE_STEP / 2, SAMPLE_STEP).tolist() or [time]
        return np.array([(*unit_direction(direction(t)), t) for t in (*times, end)])

    @contextmanager
    def _guarded(self, time: float | None) -> Iterator[None]:
        try:
            yield
        except BaseException as error:  # SystemExit too, which would end a worker
            # A fault of the built-in guidance is ours, and is not passed off as a flight's.
            if self._name is None or isinstance(error, KeyboardInterrupt):
                raise
            when = "as it was built" if time is None else f"{time:.2f} s after lift-off"
            if isinstance(error, BadCommand):
                what = f"returned {error}{self._place_of_step()}"
            else:
                what = f"raised {describe(error, source_files(self._name, self._law))}"
            raise FlightFailure(Status.LAW_FAILED, f"{when}, {self._name} {what}") from error

    def _place_of_step(self) -> str:
        code = getattr(getattr(self._law, "step", None), "__code__", None)
        return (
            f" (step in {Path(code.co_filename).name}, line {code.co_firstlineno})" if code else ""
        )


def _number(command: Any, name: str) -> float:
    value = getattr(command, name)
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value.item()
    if not isinstance(value, float | Real):
        raise BadCommand(f"a {name} of type {type(value).__name__}, where a number is due")
    return float(value)
