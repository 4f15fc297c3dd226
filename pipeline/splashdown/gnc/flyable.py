"""Guidance that a real stage could fly: slew-limited, delayed, and steering in the tail-off."""

import math

import numpy as np

from splashdown.gnc.arcs import Arc, guided_arc
from splashdown.gnc.command import Command
from splashdown.gnc.impact_point import hold_impact_point
from splashdown.gnc.motor_clock import MotorClock
from splashdown.gnc.navigation import Measurement
from splashdown.gnc.replanner import SHORTEST_HORIZON, Replanner
from splashdown.gnc.slew_reserve import SlewReserve
from splashdown.gnc.steering import Steering, direction_at, splice
from splashdown.kernels.jit import entry
from splashdown.kernels.layout import Records, records
from splashdown.model.ascent import SIMULTANEOUS
from splashdown.model.records import Nominal, Outcome
from splashdown.model.scenario import Scenario
from splashdown.physics.dynamics import Propulsion
from splashdown.physics.integrate import runge_kutta
from splashdown.physics.vectors import Vector, scale, shift, subtract
from splashdown.physics.world import Body, World

THRUST_SENSED = 0.05
"""After the nominal burnout, a sensed acceleration below these m/s² means that the motor is out."""
LONGEST_TAIL = 30.0
"""Seconds past the nominal burnout after which what is sensed must be drag."""
FAST_WINDOW = 8.0
"""Seconds before burnout from which the guidance runs at its terminal period."""
STIFFNESS = 0.3
"""The proximal weight that keeps directions at unit length, or a slow turn would throttle."""
AUTOPILOT_LAGS = 1.5
"""The hold of the impact point is this many times slower than the autopilot."""
NO_DRAG = records(1, Body)
"""Over so short a time as the latency, drag does not count."""


@entry
def predict(
    worlds: Records[World],
    bodies: Records[Body],
    steering: Steering,
    time: float,
    position: Vector,
    velocity: Vector,
    push: float,
    delay: float,
) -> tuple[Vector, Vector]:
    """The state after `delay`, on the commands already sent. `push` is T/m, flown on 1 kg."""
    start = Propulsion(1.0, push, 0.0, direction_at(steering, time))
    middle = Propulsion(1.0, push, 0.0, direction_at(steering, time + 0.5 * delay))
    end = Propulsion(1.0, push, 0.0, direction_at(steering, time + delay))
    return runge_kutta(worlds[0].earth, bodies[0], position, velocity, delay, start, middle, end)


class _Rigidity:
    """What a rigid stage does that a point mass does not.

    To start a turn, the nozzle pushes the centre of mass aside, and to stop it pushes it back. The
    centre of percussion, which lies `arm` ahead, feels neither push, so guidance steers that.
    """

    def __init__(self, scenario: Scenario, arc: Arc):
        self.response = self._arm = 0.0
        """The least time in which to ask for a tilt."""
        if scenario.noise.rigid_body:
            figures = scenario.attitudes[arc.stage]
            _, masses, thrusts = arc.schedule
            self._arm = figures.inertia[1] / (masses[-1] * figures.nozzle_arm[1])
            # Above this frequency, the nozzle's push outweighs that of the tilt which it makes.
            reversal = math.sqrt(thrusts.max() / masses[-1] / self._arm)
            self.response = AUTOPILOT_LAGS / min(figures.bandwidth, reversal)
        self._last: Measurement | None = None

    def steered(self, state: Measurement) -> Measurement:
        last, self._last = self._last, state
        if not (last and last.attitude and state.attitude and last.time < state.time):
            return state
        rate = scale(1 / (state.time - last.time), subtract(state.attitude, last.attitude))
        return state._replace(velocity=shift(state.velocity, self._arm, rate))


class Flyable:
    """Plans as the paper does until the turn to the neutral axis is over, then holds the impact
    point by direct feedback. Each command starts where the last will be when it takes effect."""

    def __init__(self, scenario: Scenario, nominal: Nominal, planner: Replanner):
        self._planner, self._algorithm = planner, scenario.algorithm
        self._rate = scenario.algorithm.slew_limit or math.inf
        self._arc = arc = guided_arc(scenario, nominal)
        self._motor = MotorClock(arc, scenario.vehicle.stages[arc.stage].coast_before != 0)
        self._burnout, self._holds = nominal.burnout_time, bool(planner.plan.problem.returns)
        self._handover = self._burnout - (scenario.algorithm.hold_duration if self._holds else 0.0)
        self._rigidity = _Rigidity(scenario, arc)
        self._reserve = SlewReserve(planner, self._rate)
        self._lead = 0.0  # seconds by which the motor's clock is ahead
        problem = planner.plan.problem
        problem.anchored, problem.stiffness = True, max(problem.stiffness, STIFFNESS)

    def retry_time(self, time: float) -> float:
        algorithm, to_go = self._algorithm, self._burnout - time - self._lead
        steers_on = self._holds and algorithm.tail_steering
        fast = min(algorithm.terminal_period, algorithm.period)
        period = min(algorithm.period, max(to_go - FAST_WINDOW, fast))
        return time + period if to_go - period > (-LONGEST_TAIL if steers_on else 0.0) else math.inf

    def step(self, state: Measurement, flying: Steering) -> Command:
        state = self._rigidity.steered(state)
        time, latency, arc = state.time, self._algorithm.latency, self._arc
        clock, pace = self._motor.read(time, state.mass)
        if clock < self._burnout - SIMULTANEOUS:
            self._lead = clock - time
        push = state.sensed_acceleration
        if push is None:
            push = pace * arc.thrust_at(time + self._lead) / state.mass
        steers_tail = self._holds and push > THRUST_SENSED
        if time + self._lead >= self._burnout - SIMULTANEOUS and not steers_tail:
            return Command(flying, math.inf)

        plan, switch, next_time = self._planner.plan, time + latency, self.retry_time(time)
        position, velocity = predict(plan.worlds, NO_DRAG, flying, *state[:3], float(push), latency)
        direction = direction_at(flying, switch)
        later = time + self._lead + pace * latency
        if later < self._handover - SHORTEST_HORIZON:
            mass = state.mass + arc.mass_at(later) - arc.mass_at(clock)
            self._planner.start_from(Measurement(switch, position, velocity, mass), later, pace)
            plan.problem.anchor[:] = direction
            command = self._reserve.solve(flying, next_time)
        elif self._holds:
            steering, period = np.empty((2, 4)), min(next_time - time, self._algorithm.period)
            period, push = max(period, self._rigidity.response), max(float(push), THRUST_SENSED)
            miss = hold_impact_point(
                plan, switch, position, velocity, direction, push, period, self._rate, steering
            )
            command = Command(steering, next_time, miss=miss)
            if math.isnan(miss):
                command = Command(flying, next_time, Outcome.UNCONVERGED)
        else:
            return Command(flying, math.inf)
        if command.steering is flying:
            return command
        return command._replace(steering=splice(flying, command.steering, time, switch, self._rate))
