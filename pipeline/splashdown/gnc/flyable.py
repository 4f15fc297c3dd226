"""Guidance that a real stage could fly: slew-limited, delayed, and steering in the tail-off.

It plans by `tracker.py`, under the constraints of `held_point.py`, until `turn_timing.py` finds the
last turn near. Then `last_turn.py` steers on the predicted impact point until the motor is out.
"""

import math
from functools import lru_cache

import numpy as np

from splashdown.gnc.arcs import Arc, guided_arc
from splashdown.gnc.command import Command
from splashdown.gnc.held_point import redraw, with_held_point, workspace
from splashdown.gnc.last_turn import predict, steer, take_over, watch
from splashdown.gnc.motor_clock import MotorClock
from splashdown.gnc.navigation import Measurement
from splashdown.gnc.planner import SHORTEST_HORIZON
from splashdown.gnc.steering import Steering, direction_at, splice
from splashdown.gnc.tracker import Tracker
from splashdown.gnc.turn import Moment, Turn
from splashdown.gnc.turn_timing import time_turn
from splashdown.kernels.layout import Records, records
from splashdown.model.ascent import SIMULTANEOUS
from splashdown.model.dispersions import THRUST_SENSED
from splashdown.model.records import Nominal, Outcome
from splashdown.model.scenario import Scenario
from splashdown.optimise.planning.margin import reserve
from splashdown.optimise.planning.plan import Plan, fresh_copy
from splashdown.optimise.planning.warm_start import guidance_plan
from splashdown.physics.vectors import angle_between

GIMBAL_SHARE = 0.8
"""The part of the gimbal's angular acceleration that a command may ask for."""
WATCH_FROM, WATCH_FOR, FOLLOWS = 50.0, 4.0, 1e-5
"""So many seconds before burnout, the cycles are quick for a while, to learn how the body lags. One
that follows its commands within these radians does not."""


@lru_cache(maxsize=8)
def _template(scenario: Scenario, nominal: Nominal) -> Plan:
    plan = guidance_plan(scenario, nominal)
    plan.problem.anchored = True
    return with_held_point(plan, scenario.algorithm.neutral_axis_dv) if nominal.is_held else plan


def _turn(scenario: Scenario, arc: Arc) -> Records[Turn]:
    """The last turn's limits. A scenario with no figures of the rigid stage has a point mass."""
    turns, algorithm = records(1, Turn), scenario.algorithm
    turn = turns[0]
    turn.slew_limit, turn.hold = algorithm.slew_limit or math.inf, algorithm.hold_duration
    turn.planned_rate = (1 - algorithm.slew_reserve) * turn.slew_limit
    turn.braking = turn.late_rate = (1 - algorithm.slew_reserve / 2) * turn.slew_limit
    stage, turn.acceleration = scenario.vehicle.stages[arc.stage], math.inf
    turn.tail = scenario.noise.extra_impulse / 2 * stage.motor.total_impulse / arc.mass_at(arc.end)
    turn.can_cut_off = stage.liquid
    if scenario.attitudes:
        figures, thrust = scenario.attitudes[arc.stage], arc.thrust_at(arc.end - turn.hold)
        inertia, arm = figures.inertia[1], figures.nozzle_arm[1]
        turn.acceleration = GIMBAL_SHARE * figures.gimbal * thrust * arm / inertia
        turn.arm = inertia / (arc.mass_at(arc.end) * arm)
    return turns


class Flyable:
    """Each command starts where the last one will be when it takes effect."""

    def __init__(self, scenario: Scenario, nominal: Nominal):
        self._plan, self._algorithm = fresh_copy(_template(scenario, nominal)), scenario.algorithm
        self._planner = Tracker(scenario, self._plan, self._plan.problem.burnout)
        self._arc = arc = guided_arc(scenario, nominal)
        self._motor = MotorClock(arc, scenario.vehicle.stages[arc.stage].coast_before != 0)
        self._turns, self._work, self._holds = _turn(scenario, arc), workspace(), nominal.is_held
        self._rate, self._nominal_mass = float(self._turns[0].slew_limit), nominal.final_mass
        if nominal.solid_last_stage:
            self._nominal_mass += reserve(scenario, nominal)
        self._burnout, self._lead = nominal.burnout_time, 0.0
        """On the motor's clock, and the seconds by which that is ahead."""
        self._handover = self._cut_off = math.inf
        self._watches_until = self._plan_due = -math.inf
        self._is_turning = False
        bandwidth = scenario.attitudes[arc.stage].bandwidth if scenario.attitudes else math.inf
        self._least_damping = math.sqrt(2) / bandwidth
        """The B of a well-damped autopilot. One that looks ahead hides its own from the fit."""
        if self._holds:
            self._retime(self._planner.steering()[0])

    def retry_time(self, time: float) -> float:
        algorithm = self._algorithm
        wait = 0.0 if time < self._watches_until else self._handover - time - algorithm.latency
        return algorithm.next_cycle(time, wait, self._burnout - self._lead, self._holds)

    def step(self, state: Measurement, flying: Steering) -> Command:
        time, latency, arc = state.time, self._algorithm.latency, self._arc
        clock, pace = self._motor.read(time, state.mass)
        if clock < self._burnout - SIMULTANEOUS and self._cut_off == math.inf:
            self._lead = clock - time
        push = state.sensed_acceleration
        if push is None:
            push = pace * arc.thrust_at(time + self._lead) / state.mass * (time < self._cut_off)
        switch, later = time + latency, time + self._lead + pace * latency
        is_out = time + self._lead >= self._burnout - SIMULTANEOUS and push <= THRUST_SENSED
        if is_out if self._holds else later >= self._burnout - SHORTEST_HORIZON:
            return Command(flying, math.inf, cut_off_time=self._cut_off)
        self._watch(state, flying)

        push = max(float(push), THRUST_SENSED)
        position, velocity = predict(self._plan.worlds, flying, *state[:3], push, latency)
        if self._is_turning or switch >= self._handover - SHORTEST_HORIZON:
            to_go = max(self._burnout - later, 0.0) / pace
            present, coming = arc.push_at((later, later + to_go / 3)).tolist()
            push *= coming / present if present else 1.0  # where the turn gains its Δv
            command = self._steer_turn(Moment(switch, position, velocity, push, to_go), flying)
        elif time < min(self._watches_until, self._plan_due):
            command = Command(flying, math.inf)
        else:
            self._plan_due = time + self._algorithm.period - SIMULTANEOUS
            mass = state.mass + arc.mass_at(later) - arc.mass_at(clock)
            self._planner.start_from(Measurement(switch, position, velocity, mass), later, pace)
            command = self._replan(flying, switch)
        steering = command.steering
        if steering is not flying:
            steering = splice(flying, steering, time, switch, self._rate)
        return Command(steering, self.retry_time(time), *command[2:-1], self._cut_off)

    def _watch(self, state: Measurement, flying: Steering) -> None:
        time, attitude = state.time, state.attitude
        if not (self._holds and attitude and time + self._lead > self._burnout - WATCH_FROM):
            return
        is_new = self._watches_until == -math.inf
        if is_new and angle_between(attitude, direction_at(flying, time)) > FOLLOWS:
            self._watches_until, turn = time + WATCH_FOR, self._turns[0]
            turn.response.fit[1] = turn.response.least[1] = self._least_damping
            turn.braking = turn.planned_rate  # it needs the whole reserve to catch up
        watch(self._turns, time, attitude, flying)

    def _replan(self, flying: Steering, switch: float) -> Command:
        self._plan.problem.anchor[:] = direction_at(flying, switch)
        command = self._planner.solve(flying, math.inf)
        if not self._holds or command.steering is flying:
            return command
        self._retime(command.steering)
        return command._replace(
            miss=redraw(self._plan, self._algorithm.neutral_axis_dv, self._work)
        )

    def _retime(self, steering: Steering) -> None:
        self._handover = time_turn(self._plan, self._turns, steering, self._nominal_mass)

    def _steer_turn(self, now: Moment, flying: Steering) -> Command:
        plan, latency, steering = self._plan, self._algorithm.latency, np.empty((4, 4))
        if not self._is_turning:
            self._is_turning = True
            take_over(plan, self._turns, now, flying)
        period = min(self._algorithm.terminal_period, self._algorithm.period)
        miss, cut_off = steer(plan, self._turns, now, period, latency, flying, steering)
        if cut_off < math.inf:
            self._turns[0].can_cut_off, self._cut_off = False, cut_off
            self._burnout, arc = cut_off + self._lead, self._arc
            plan.problem.spent_mass += arc.mass_at(self._burnout) - arc.mass_at(arc.end)
        outcome = Outcome.UNCONVERGED if math.isnan(miss) else Outcome.SOLVED
        return Command(steering if np.isfinite(steering).all() else flying, 0.0, outcome, miss=miss)
