"""Guiding the stages above the one that falls: their steering, ignitions and cut-offs."""

import math

from splashdown.gnc.command import Command
from splashdown.gnc.replanner import Measurement, Replanner
from splashdown.gnc.steering import Steering, direction_at, splice
from splashdown.model.ascent import SIMULTANEOUS
from splashdown.model.records import Nominal, Outcome
from splashdown.model.scenario import Scenario
from splashdown.optimise.planning.phases import Kind
from splashdown.optimise.planning.reference import segments_of
from splashdown.optimise.planning.schedule import final_mass
from splashdown.optimise.planning.warm_start import upper_plan
from splashdown.optimise.solvers.step_control import replan_freely
from splashdown.physics.vectors import dot, norm

FROZEN = 20.0
"""Seconds before injection at which planning stops: so late, position errors cannot be steered out
and the optimiser would only swing the vehicle about."""
LAST_LOOK = 0.1
"""The cut-off time is last updated this many seconds before it must be sent."""
LONGEST_CYCLE = 1.5
"""A phase's last cycle may last this many periods, so that no very short one follows it."""
STIFFNESS = 0.1
MISS_WEIGHT = 15.0
"""The penalty on the orbit's conditions, in final masses: several times their multipliers."""


class OrbitGuidance:
    """Call `step` at separation and then at each `next_time`. Each phase ends at `phase_end`."""

    def __init__(self, scenario: Scenario, nominal: Nominal, flying: Steering):
        plan = upper_plan(scenario, nominal, scenario.algorithm.j2)
        plan.problem.anchored = False  # each command is spliced to the last instead
        self._planner = Replanner(scenario, plan, plan.problem.injection)
        self._scenario, self._flying, self._started = scenario, flying, False
        self._planned_end = self.phase_end = math.inf
        self._frozen = False

    def step(self, state: Measurement) -> Command:
        command = self._cut_off(state) if self._frozen else self._plan(state)
        self._flying = command.steering
        return command

    def _plan(self, state: Measurement) -> Command:
        planner, algorithm, time = self._planner, self._scenario.algorithm, state.time
        plan, iterations = planner.plan, 0
        if not self._started:
            planner.clock, self._started = time, True
            planner.start_from(state, time)
            iterations = replan_freely(plan, self._scenario.solver).iterations
            # Once the transfer is flown, small errors cost too much to remove, or cannot be.
            problem = plan.problem
            problem.stiffness, problem.orbit_required = STIFFNESS, False
            problem.orbit_weight = MISS_WEIGHT * final_mass(plan) / problem.mass_unit
        planner.start_from(state, time)
        command = planner.solve(self._flying, math.inf)

        first = plan.segments[plan.problem.first]
        last = segments_of(plan, first.phase)[-1]
        self._planned_end = self.phase_end = float(last.start_time + last.duration)
        to_go = self.phase_end - time
        period = max(algorithm.orbit_period, to_go / 2 if first.kind == Kind.COAST else 0.0)
        period = to_go if to_go < LONGEST_CYCLE * period else period
        if first.phase == plan.segments[-1].phase and to_go - period < FROZEN:
            self._frozen, period = True, min(period, to_go / 2)
        steering = command.steering
        if steering is not self._flying and algorithm.is_flyable:
            rate = algorithm.slew_limit or math.inf
            steering = splice(self._flying, steering, time, time + algorithm.latency, rate)
        next_time = self.phase_end if period > to_go - SIMULTANEOUS else time + period
        iterations += command.iterations
        return command._replace(steering=steering, next_time=next_time, iterations=iterations)

    def _cut_off(self, state: Measurement) -> Command:
        """Fly on, and stop when the orbit's energy is the target's."""
        scenario, time = self._scenario, state.time
        mu, motor = scenario.earth.mu, scenario.vehicle.stages[-1].motor
        energy = dot(state.velocity, state.velocity) / 2 - mu / norm(state.position)
        wanted = -mu / (2 * scenario.mission.orbit.semi_major_axis)
        push = state.sensed_acceleration or motor.thrust[0] / state.mass
        power = push * dot(state.velocity, direction_at(self._flying, time))
        end = time + (wanted - energy) / (power or math.nan)
        outcome = Outcome.SOLVED
        if abs(end - self._planned_end) < FROZEN:
            self.phase_end = max(end, time + scenario.algorithm.latency)
        else:
            outcome = Outcome.UNCONVERGED
        spare = self.phase_end - time - scenario.algorithm.latency - LAST_LOOK
        wait = spare if spare < 4 * LAST_LOOK else spare / 2
        return Command(self._flying, time + wait if spare > LAST_LOOK / 2 else math.inf, outcome)
