"""The baseline with no optimiser on board. It needs only what the public API offers a user's law.

It flies the nominal's steering, with explicit guidance (Cherry, AIAA 64-638) on the errors of
height and of crossrange. It turns to the neutral axis when the impact point, as predicted for the
end of that turn, reaches the target. About the axis, the same rule holds the point.
"""

import math

import numpy as np

from splashdown.gnc.command import Command
from splashdown.gnc.impact_point import predict_impact
from splashdown.gnc.navigation import Measurement
from splashdown.model.arrays import Array
from splashdown.model.dispersions import THRUST_SENSED
from splashdown.model.records import Nominal, Outcome
from splashdown.model.scenario import Scenario

LEAST_TO_GO, MOST_TRIM = 25.0, 0.3
"""Explicit guidance has at least these seconds to remove an error, and leans by at most this."""
LOFT = 0.1
"""The climb rate that is added for each m/s by which the vehicle is slow."""
WATCH = 4.0
"""The impact point is watched from so many seconds before the nominal's turn."""
BRAKING, CUSHION = 0.875, 0.15
"""The part of the slew limit at which the turn is expected to run, and the seconds for which a tilt
is expected to stand first, beyond a cycle."""
LARGEST_TILT = math.radians(25)
PROBE, PROBE_PERIOD = 0.2, 1.0
"""The step in m/s for the impact point's gradient, and the seconds for which that is kept."""
NEAR = 20.0
"""The gradient is next taken at a state that misses by under these m/s."""


def _unit(vector: Array) -> Array:
    return vector / math.hypot(*vector)


def _local_axes(position: Array, velocity: Array) -> Array:
    """Rows: ahead, left and up."""
    up = _unit(position)
    ahead = _unit(velocity - (velocity @ up) * up)
    return np.array(
        [ahead, up[[1, 2, 0]] * ahead[[2, 0, 1]] - up[[2, 0, 1]] * ahead[[1, 2, 0]], up]
    )


def _tilt(direction: Array, uphill: Array) -> float:
    return math.asin(min(max(float(direction @ uphill), -1.0), 1.0))


def _toward(start: Array, goal: Array, most: float) -> Array:
    if start @ goal >= math.cos(min(most, math.pi)):
        return goal
    return math.cos(most) * start + math.sin(most) * _unit(goal - (goal @ start) * start)


class Classical:
    def __init__(self, scenario: Scenario, nominal: Nominal):
        self._scenario, self._nominal, self._algorithm = scenario, nominal, scenario.algorithm
        self._rate, self._holds = scenario.algorithm.slew_limit or math.inf, nominal.is_held
        self._last = nominal.burnout_time - 1e-3
        self._turn = self._start_of_turn() if self._holds else self._last
        self._end = nominal.at(self._last)
        self._trim, self._gradient, self._probed = np.zeros(3), np.zeros(3), -math.inf

    def _start_of_turn(self) -> float:
        """When the nominal begins to turn quickly toward the neutral axis."""
        step, nominal = 0.25, self._nominal
        time = self._last - self._algorithm.hold_duration - step
        while time > nominal.ignition_time + step:
            earlier, later = (nominal.at(each).thrust_direction for each in (time - step, time))
            if earlier @ later > math.cos(self._rate * step / 4):
                break
            time -= step
        return time

    def retry_time(self, time: float) -> float:
        wait = self._turn - WATCH - time if self._holds else math.inf
        return self._algorithm.next_cycle(time, wait, self._last, self._holds)

    def step(self, state: Measurement, flying: Array) -> Command:
        time, position, velocity = state.time, np.array(state.position), np.array(state.velocity)
        push, next_time = state.sensed_acceleration, self.retry_time(time)
        if push is None:
            push = self._nominal.at(min(time, self._last)).thrust / state.mass * (time < self._last)
        if time > self._last and push < THRUST_SENSED:
            return Command(flying, math.inf)
        switch, last = time + self._algorithm.latency, Command(flying, next_time)
        start, period = last.direction(switch), min(next_time - time, self._algorithm.period)
        goal = rest = self._cruise(time, position, velocity, switch + period)
        if self._holds and time > max(self._turn - WATCH - 1e-6, self._probed + PROBE_PERIOD):
            self._probe(time)
        if self._gradient.any():
            push = max(push, THRUST_SENSED)
            goal, rest = self._aim(time, position, velocity, start, goal, push, period)
        if not np.isfinite(goal + rest).all():
            return Command(flying, next_time, Outcome.UNCONVERGED)
        goal = _toward(start, goal, self._rate * period)
        back = period + math.acos(min(float(goal @ rest), 1.0)) / (BRAKING * self._rate)
        times = time, switch, switch + period, switch + period + back
        return Command(np.c_[[last.direction(time), start, goal, rest], times], next_time)

    def _cruise(self, time: float, position: Array, velocity: Array, due: float) -> Array:
        """The nominal's direction short of its turn, and what would remove the errors by then."""
        if time < self._turn - WATCH:
            wanted = self._nominal.at(time)
            own, planned = _local_axes(position, velocity), _local_axes(*wanted[1:3])
            radius, to_go = math.hypot(*position), max(self._last - time, LEAST_TO_GO)
            speeds, nominal = own @ velocity, planned @ wanted.velocity
            high = radius - math.hypot(*wanted.position)
            climb = speeds[2] - nominal[2] + LOFT * (speeds[0] - nominal[0])
            lift = (speeds[0] ** 2 - nominal[0] ** 2) / radius
            left = -(planned[1] @ velocity) / to_go
            up = -6 * high / to_go**2 - 4 * climb / to_go - lift
            push = max(wanted.thrust / wanted.mass, THRUST_SENSED)
            self._trim = np.clip(np.array([0.0, left, up]) / push, -MOST_TRIM, MOST_TRIM)
        return _unit(
            self._nominal.at(min(due, self._turn)).thrust_direction
            + self._trim @ _local_axes(position, velocity)
        )

    def _miss(self, time: float, position: Array, velocity: Array) -> float:
        impact = predict_impact(self._scenario, time, position, velocity)
        return impact.downrange - self._nominal.splashdown_downrange

    def _probe(self, time: float) -> None:
        """The gradient at the last predicted end of the turn, or at first the nominal's."""
        when, position, velocity = self._end[:3]
        probes = velocity + PROBE * np.vstack([np.zeros(3), np.eye(3)])
        base, *misses = (self._miss(when, position, each) for each in probes)
        if math.isfinite(base + sum(misses)):
            self._gradient, self._probed = (np.array(misses) - base) / PROBE, time

    def _aim(
        self,
        time: float,
        position: Array,
        velocity: Array,
        start: Array,
        cruise: Array,
        push: float,
        period: float,
    ) -> tuple[Array, Array]:
        """The direction to turn toward, and the neutral axis."""
        slope, braking = math.hypot(*self._gradient), BRAKING * self._rate
        uphill = self._gradient / slope
        final = self._nominal.at(self._last).thrust_direction
        neutral, tilt = _unit(final - (final @ uphill) * uphill), _tilt(start, uphill)
        # The state at which a turn that started now would end.
        wait, turning = self._algorithm.latency + period / 2, abs(tilt) / braking
        swept = math.copysign(1 - math.cos(tilt), tilt) / braking
        gained = push * (wait * start + swept * uphill + abs(math.sin(tilt)) / braking * neutral)
        span, middle = wait + turning, position + velocity * (wait + turning) / 2
        gained -= span * self._scenario.earth.mu * middle / math.hypot(*middle) ** 3
        end = time + span, position + span * (velocity + gained / 2), velocity + gained
        if math.isnan(miss := self._miss(*end)):  # it would stay up
            return -uphill, neutral
        if abs(miss) < NEAR * slope:
            self._end = self._end._replace(time=end[0], position=end[1], velocity=end[2])
        # Solve stands·φ + (1 − cos φ)/braking = needed, with the first term linearised about 0.
        needed = swept - miss / slope / push
        whole = math.acos(max(1 - abs(needed) * braking, 0.0))
        stands = period + CUSHION * (time < self._last)
        wanted = math.copysign(math.hypot(whole, braking * stands) - braking * stands, needed)
        if wanted > max(_tilt(cruise, uphill), LARGEST_TILT):
            return cruise, neutral
        wanted = max(wanted, -LARGEST_TILT)
        return math.cos(wanted) * neutral + math.sin(wanted) * uphill, neutral
