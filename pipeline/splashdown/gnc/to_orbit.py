"""Guiding the stages above the one that falls: their steering, ignitions and cut-offs."""

import math

import numpy as np

from splashdown.gnc.arcs import Arc, arcs_of, guided_arc
from splashdown.gnc.command import Command, Order
from splashdown.gnc.cut_off import CutOff
from splashdown.gnc.navigation import Measurement
from splashdown.gnc.replanner import Replanner
from splashdown.gnc.steering import Steering, splice
from splashdown.model.ascent import SIMULTANEOUS, Solver
from splashdown.model.records import Nominal
from splashdown.model.scenario import Scenario
from splashdown.optimise.planning.convexify import Convergence
from splashdown.optimise.planning.plan import Plan, Segment, restore, snapshot
from splashdown.optimise.planning.recede import recede
from splashdown.optimise.planning.schedule import final_mass
from splashdown.optimise.planning.warm_start import upper_plan
from splashdown.optimise.solvers.step_control import replan_freely
from splashdown.physics.orbits import semi_major_axis
from splashdown.physics.vectors import column, vector

FROZEN = 20.0
"""Seconds before a cut-off at which planning stops, and `CutOff` takes over."""
CUT_OFF_PERIOD = 1.0
LONGEST_CYCLE = 1.5
"""An arc's last cycle may last this many periods, so that no very short one follows it."""
STIFFNESS = 0.1
MISS_WEIGHT = 15.0
"""The penalty on the orbit's conditions, in final masses: several times their multipliers."""
WALK = 4
"""The steps in which a plan is moved to a burnout that is too far to reach in one."""


def plan_from(plan: Plan, state: Measurement, settings: Solver) -> Convergence:
    """Plan the stages above afresh, from a burnout that may be far from the plan's own."""
    leap = _walk(plan, state, settings, 1)
    if leap.converged:
        return leap
    walk = _walk(plan, state, settings, WALK)
    return walk._replace(iterations=leap.iterations + walk.iterations)


def _walk(plan: Plan, state: Measurement, settings: Solver, steps: int) -> Convergence:
    """Move the plan's start to `state` in even steps. If one fails, the plan stays as it was."""
    before, iterations = snapshot(plan), 0
    ends = [plan.problem.position, plan.problem.velocity], [state.position, state.velocity]
    for position, velocity in np.linspace(*ends, steps + 1)[1:]:
        recede(plan, 0.0, 1.0, state.time, vector(position), vector(velocity), state.mass)
        result = replan_freely(plan, settings)
        iterations += result.iterations
        if not result.converged:
            restore(plan, before)
            break
    return result._replace(iterations=iterations)


class OrbitGuidance:
    """Call `step` as each arc above the guided stage begins, and at each command's `next_time`."""

    def __init__(self, scenario: Scenario, nominal: Nominal, flying: Steering):
        plan = upper_plan(scenario, nominal, scenario.algorithm.j2)
        plan.problem.anchored = False  # each command is spliced to the last instead
        self._planner = Replanner(scenario, plan, plan.problem.injection)
        self._scenario, self._flying = scenario, flying
        arcs = arcs_of(scenario, nominal)
        self._first_phase = arcs[guided_arc(scenario, nominal).number + 1].first_phase
        self._last = arcs[-1].number
        self._arc: Arc | None = None
        self._cut_off: CutOff | None = None
        self._progress = 0.0
        """The arc's clock at which the plan starts."""

    def step(self, arc: Arc, state: Measurement) -> Order:
        iterations = self._follow(arc, state) if arc is not self._arc or not self._cut_off else 0
        if self._cut_off:
            order = self._cut_off.step(state, self._flying, CUT_OFF_PERIOD)
        else:
            order = self._plan(arc, state)
        steering, algorithm = order.command.steering, self._scenario.algorithm
        if steering is not self._flying and algorithm.is_flyable:
            rate, switch = self._scenario.turn_limit(arc.stage), state.time + algorithm.latency
            steering = splice(self._flying, steering, state.time, switch, min(rate, math.pi))
        self._flying, iterations = steering, iterations + order.command.iterations
        return order._replace(
            command=order.command._replace(steering=steering, iterations=iterations)
        )

    def _ahead(self, arc: Arc) -> list[Segment]:
        """The plan's segments up to the end of this arc."""
        plan = self._planner.plan
        end = arc.first_phase + len(arc.phases) - self._first_phase
        return list(plan.segments[plan.problem.first : plan.segments["phase"].searchsorted(end)])

    def _follow(self, arc: Arc, state: Measurement) -> int:
        """Cut off what has been flown of the plan. Returns the iterations of the first solve."""
        planner, last = self._planner, self._arc
        progress = arc.clock_at(state.mass) if arc.burns and not arc.is_cut_off else state.time
        elapsed = sum(segment.span for segment in self._ahead(last)) if last else 0.0
        if arc is last:
            elapsed = min(progress - self._progress, elapsed - 2 * SIMULTANEOUS)
        self._arc, self._progress, self._cut_off = arc, progress, None
        iterations = 0 if last else self._start(state)
        planner.start_from(state, planner.clock + elapsed)
        to_go = sum(segment.span for segment in self._ahead(arc))
        is_solid_last = arc.number == self._last and not arc.is_cut_off
        if arc.burns and to_go and (is_solid_last or (arc.is_cut_off and to_go < FROZEN)):
            self._cut_off = self._last_stretch(arc)
        return iterations

    def _start(self, state: Measurement) -> int:
        first = plan_from(plan := self._planner.plan, state, self._scenario.solver)
        # Once the transfer is flown, small errors cost too much to remove, or cannot be.
        problem = plan.problem
        problem.stiffness, problem.orbit_required = STIFFNESS, False
        problem.orbit_weight = MISS_WEIGHT * final_mass(plan) / problem.mass_unit
        return first.iterations

    def _last_stretch(self, arc: Arc) -> CutOff:
        earth, end = self._planner.plan.world.earth, self._ahead(arc)[-1]
        place = column(end.position, end.order), column(end.velocity, end.order)
        aim = Measurement(float(end.start_time + end.duration), *place, math.nan)
        axis = semi_major_axis(earth.mu, aim.position, aim.velocity)
        if arc.number == self._last:
            axis = self._scenario.mission.orbit.semi_major_axis
        return CutOff(earth, arc, self._planner.steering()[0], aim, axis, not arc.is_cut_off)

    def _plan(self, arc: Arc, state: Measurement) -> Order:
        command: Command = self._planner.solve(self._flying, math.inf)
        to_go = float(sum(segment.span for segment in self._ahead(arc)))
        period = max(self._scenario.algorithm.orbit_period, 0.0 if arc.burns else to_go / 2)
        if arc.burns and arc.is_cut_off:
            period = min(period, max(to_go - FROZEN / 2, CUT_OFF_PERIOD))
        elif to_go < LONGEST_CYCLE * period:
            period = math.inf
        end = state.time + to_go if arc.is_cut_off else math.inf
        return Order(command._replace(next_time=state.time + period), end)
