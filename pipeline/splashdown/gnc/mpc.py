"""The guidance of the stage that falls: time and state in, steering out."""

import math
from collections.abc import Callable
from typing import Protocol

from numpy.typing import ArrayLike

from splashdown.errors import InputError
from splashdown.gnc.arcs import guided_steering
from splashdown.gnc.classical import Classical
from splashdown.gnc.command import Command
from splashdown.gnc.flyable import Flyable
from splashdown.gnc.navigation import Measurement, as_vector
from splashdown.gnc.paper import PaperCycle
from splashdown.gnc.steering import Steering
from splashdown.model.records import Nominal, Outcome
from splashdown.model.scenario import Scenario


class Cycle(Protocol):
    def step(self, state: Measurement, flying: Steering) -> Command:
        """The command that follows `flying`, from a usable measurement."""

    def retry_time(self, time: float) -> float:
        """When to ask again after a bad one."""


_CYCLES: dict[str, Callable[[Scenario, Nominal], Cycle]] = {
    "flyable": Flyable,
    "classical": Classical,
}


class Guidance:
    """One flight's guidance. Call `step` at `start_time`, then at each command's `next_time`."""

    def __init__(self, scenario: Scenario, nominal: Nominal):
        self._name, self._time = scenario.algorithm.name, -math.inf
        self._cycle = _CYCLES.get(self._name, PaperCycle)(scenario, nominal)
        self.start_time = nominal.ignition_time
        self.command = Command(guided_steering(scenario, nominal), self.start_time)
        """The latest command; at first, the nominal steering."""

    def __repr__(self) -> str:
        return f"<Guidance: {self._name}, next due at {self.command.next_time:.2f} s>"

    def step(
        self,
        time: float,
        position: ArrayLike,
        velocity: ArrayLike,
        mass: float,
        sensed_acceleration: float | None = None,
        attitude: ArrayLike | None = None,
    ) -> Command:
        """One cycle, from the time since lift-off and the measured inertial state, in SI units.

        `sensed_acceleration` is the accelerometer's magnitude, which lets `flyable` steer on past
        the nominal burnout. `attitude` is the unit vector along the body. The steering is always
        finite: after a failed solve or a bad measurement it is the last good plan's, and the
        outcome says so.
        """
        if not max(self._time, self.start_time - 1e-6) <= time < math.inf:
            raise InputError(
                f"guidance time {time} s must be finite, not before the start of guidance "
                f"({self.start_time:g} s from lift-off) and not before the previous step"
            )
        self._time = time = float(time)
        state = Measurement(
            time,
            as_vector("position", position),
            as_vector("velocity", velocity),
            float(mass),
            sensed_acceleration,
            None if attitude is None else as_vector("attitude", attitude),
        )
        if state.is_usable():
            self.command = self._cycle.step(state, self.command.steering)
        else:
            retry = self._cycle.retry_time(time)
            self.command = Command(self.command.steering, retry, Outcome.BAD_MEASUREMENT)
        return self.command
