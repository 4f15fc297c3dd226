"""Guiding the stages above the one that falls: their steering, ignitions and cut-offs."""

import math

import numpy as np

from splashdown.gnc.arcs import Arc, arcs_of, guided_arc
from splashdown.gnc.command import Command, Order
from splashdown.gnc.cut_off import PERIOD, CutOff, Shedding
from splashdown.gnc.navigation import Measurement
from splashdown.gnc.steering import Steering, splice
from splashdown.gnc.tracker import Tracker
from splashdown.model.ascent import SIMULTANEOUS, Solver
from splashdown.model.records import Nominal
from splashdown.model.scenario import Scenario
from splashdown.optimise.planning.convexify import Convergence
from splashdown.optimise.planning.plan import Plan, Segment, restore, snapshot
from splashdown.optimise.planning.recede import recede
from splashdown.optimise.planning.warm_start import upper_plan
from splashdown.optimise.solvers.step_control import replan_freely
from splashdown.physics.orbits import semi_major_axis
from splashdown.physics.vectors import column, vector

FROZEN = 20.0
"""Seconds before a cut-off at which planning stops, and `CutOff` takes over."""
from splashdown.gnc.sweep import E

SHEDDING, SWEEP_SHARE = E("SHED",33.0), 0.95
LONGEST_CYCLE = 1.5
"""An arc's last cycle may last this many periods, so that no very short one follows it."""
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
        self._planner = Tracker(scenario, plan, plan.problem.injection)
        self._scenario, self._flying = scenario, flying
        arcs = arcs_of(scenario, nominal)
        self._first_phase = arcs[guided_arc(scenario, nominal).number + 1].first_phase
        self._last = arcs[-1].number
        self._arc: Arc | None = None
        self._cut_off: CutOff | None = None
        self._progress = 0.0
        """The arc's clock at which the plan starts."""
        self._thrower: Arc | None = None
        """A burn to depletion, whose apogee a last burn cannot mend after a free coast."""
        thrower, coast = arcs[-3:-1] if len(arcs) > 2 else (arcs[0],) * 2
        if thrower.first_phase >= self._first_phase and coast.phases[0].free and not thrower.is_cut_off:
            self._thrower = thrower

    def step(self, arc: Arc, state: Measurement) -> Order:
        if arc is not self._arc or not self._cut_off:
            self._follow(arc, state)
        if self._cut_off:
            order = self._cut_off.step(state, self._flying)
        else:
            order = self._plan(arc, state)
        steering, algorithm = order.command.steering, self._scenario.algorithm
        if steering is not self._flying and algorithm.is_flyable:
            rate, switch = self._scenario.turn_limit(arc.stage), state.time + algorithm.latency
            steering = splice(self._flying, steering, state.time, switch, min(rate, math.pi))
        self._flying = steering
        return order._replace(command=order.command._replace(steering=steering))

    def _ahead(self, arc: Arc) -> list[Segment]:
        """The plan's segments up to the end of this arc."""
        plan = self._planner.plan
        end = arc.first_phase + len(arc.phases) - self._first_phase
        return list(plan.segments[plan.problem.first : plan.segments["phase"].searchsorted(end)])

    def _follow(self, arc: Arc, state: Measurement) -> None:
        """Cut off what has been flown of the plan."""
        planner, last = self._planner, self._arc
        progress = arc.clock_at(state.mass) if arc.burns and not arc.is_cut_off else state.time
        elapsed = sum(segment.span for segment in self._ahead(last)) if last else 0.0
        if arc is last:
            elapsed = min(progress - self._progress, elapsed - 2 * SIMULTANEOUS)
        self._arc, self._progress, self._cut_off = arc, progress, None
        planner.start_from(state, planner.clock + elapsed)
        to_go = sum(segment.span for segment in self._ahead(arc))
        if arc.burns and last and 0 < to_go < self._window(arc):
            self._cut_off = self._last_stretch(arc)

    def _window(self, arc: Arc) -> float:
        """The seconds at the end of a burn that are steered onto an orbit, with no planning."""
        if not (arc.is_cut_off or arc.number == self._last or arc is self._thrower):
            return 0.0
        return FROZEN if self._scenario.vehicle.stages[arc.stage].liquid else SHEDDING

    def _last_stretch(self, arc: Arc) -> CutOff:
        plan, ahead = self._planner.plan, self._ahead(arc)
        earth, end = plan.world.earth, ahead[-1]
        position, velocity = column(end.position, end.order), column(end.velocity, end.order)
        axis = self._scenario.mission.orbit.semi_major_axis
        if arc.number != self._last:
            axis = semi_major_axis(earth.mu, position, velocity)
        aim = Measurement(float(end.start_time + end.duration), position, velocity, math.nan)
        if self._scenario.vehicle.stages[arc.stage].liquid:
            return CutOff(earth, arc, self._planner.steering()[0], aim, axis)
        shedding = Shedding(earth, arc, self._planner.steering()[0], aim, axis)
        shedding.rate = SWEEP_SHARE * min(self._scenario.turn_limit(arc.stage), 1.0)
        return shedding

    def _plan(self, arc: Arc, state: Measurement) -> Order:
        command: Command = self._planner.solve(self._flying, math.inf)
        to_go = float(sum(segment.span for segment in self._ahead(arc)))
        period = max(self._scenario.algorithm.orbit_period, 0.0 if arc.burns else to_go / 2)
        if arc.burns and arc.is_cut_off:
            period = min(period, max(to_go - FROZEN / 2, PERIOD))
        elif to_go < LONGEST_CYCLE * period:
            period = math.inf
        if not self._planner.is_settled:
            period = min(period, PERIOD)
        end = state.time + to_go if arc.is_cut_off else math.inf
        return Order(command._replace(next_time=state.time + period), end)
