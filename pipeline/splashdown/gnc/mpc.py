"""The guidance of the stage that falls: time and state in, steering out."""

import math
from typing import Any

from numpy.typing import ArrayLike

from splashdown.errors import InputError
from splashdown.gnc.arcs import guided_steering
from splashdown.gnc.command import Command
from splashdown.gnc.flyable import Flyable
from splashdown.gnc.navigation import Measurement
from splashdown.gnc.paper import PaperCycle
from splashdown.gnc.replanner import Replanner
from splashdown.model.records import Nominal, Outcome
from splashdown.model.scenario import Scenario
from splashdown.optimise.planning.warm_start import guidance_plan
from splashdown.physics.vectors import Vector


def _vector(name: str, values: Any) -> Vector:
    try:
        x, y, z = map(float, values)
    except (TypeError, ValueError):
        raise InputError(f"{name} must be three numbers, not {values!r}") from None
    return x, y, z


class Guidance:
    """One flight's guidance. Call `step` at `start_time`, then at each command's `next_time`."""

    def __init__(self, scenario: Scenario, nominal: Nominal):
        plan = guidance_plan(scenario, nominal)
        self._planner = Replanner(scenario, plan, plan.problem.burnout)
        cycle = Flyable if scenario.algorithm.is_flyable else PaperCycle
        self._cycle = cycle(scenario, nominal, self._planner)
        self._time = -math.inf
        self.start_time = nominal.ignition_time
        self.command = Command(guided_steering(scenario, nominal), self.start_time)
        """The latest command; at first, the nominal steering."""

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
            _vector("position", position),
            _vector("velocity", velocity),
            float(mass),
            sensed_acceleration,
            None if attitude is None else _vector("attitude", attitude),
        )
        if state.is_usable():
            self.command = self._cycle.step(state, self.command.steering)
        else:
            retry = self._cycle.retry_time(time)
            self.command = Command(self.command.steering, retry, Outcome.BAD_MEASUREMENT)
        return self.command
