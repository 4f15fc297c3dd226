"""Guiding the stages above the one that falls: their steering, ignitions and cut-offs."""

import math

import numpy as np

from splashdown.gnc.arcs import Arc, arcs_of, guided_arc
from splashdown.gnc.command import Order
from splashdown.gnc.cut_off import PERIOD, Aim, CutOff
from splashdown.gnc.navigation import Measurement
from splashdown.gnc.shedding import Shedding
from splashdown.gnc.steering import Steering, splice
from splashdown.gnc.tracker import Tracker
from splashdown.model.ascent import SIMULTANEOUS
from splashdown.model.records import Nominal
from splashdown.model.scenario import Scenario
from splashdown.optimise.planning.plan import PAYLOAD, Segment
from splashdown.optimise.planning.warm_start import upper_plan
from splashdown.physics.orbits import semi_major_axis
from splashdown.physics.vectors import column

CUTTING_OFF = 20.0
"""Seconds before the end of a liquid burn at which planning stops."""
SWEEP, SHORTEST_SWEEP, AMPLE = math.radians(250), 10.0, 0.15
"""A solid burn is left the time to turn through this angle, and at least so many seconds. It sheds
at once if it could carry this part more of its mass."""
STRIDE, STRIDE_PERIOD = (20e3, 60.0), 0.25
"""A burnout far from the nominal's is neared by so many m and m/s, in cycles of these seconds."""
AT_REST = 1e-3
"""A coast has short cycles until the plan's scaled step is below this."""
LONGEST_CYCLE = 1.5
"""An arc's last cycle may last this many periods, so that no very short one follows it."""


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
        self._thrower = self._last - 2 if arcs[-2].phases[0].free else None
        """The burn before a last, free coast. The last burn can hardly mend its apogee."""
        self._arc: Arc | None = None
        self._ending: CutOff | Shedding | None = None
        self._is_behind, self._progress = False, 0.0
        """Whether the plan starts short of the last measurement, and the arc's clock then."""

    def step(self, arc: Arc, state: Measurement) -> Order:
        if arc is not self._arc or not self._ending:
            self._follow(arc, state)
        order = self._ending.step(state, self._flying) if self._ending else self._plan(arc, state)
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

    def _to_go(self, arc: Arc) -> float:
        return float(sum(segment.span for segment in self._ahead(arc)))

    def _follow(self, arc: Arc, state: Measurement) -> None:
        """Cut off what has been flown of the plan."""
        planner, last = self._planner, self._arc
        progress = arc.clock_at(state.mass) if arc.burns and not arc.is_cut_off else state.time
        elapsed = self._to_go(last) if last else 0.0
        if arc is last:
            elapsed = min(progress - self._progress, elapsed - 2 * SIMULTANEOUS)
        self._arc, self._progress, self._ending = arc, progress, None
        planner.start_from(state, planner.clock + elapsed)
        self._is_behind = self._stop_short()
        if last and 0 < self._to_go(arc) < self._unplanned(arc):
            self._ending = self._end(arc)

    def _stop_short(self) -> bool:
        """Start the plan only a stride nearer to a state that is far from it. Says if it does."""
        problem = self._planner.plan.problem
        first = self._planner.plan.segments[problem.first]
        planned = first.position[:, 0], first.velocity[:, 0]
        gaps = problem.position - planned[0], problem.velocity - planned[1]
        if (strides := max(np.linalg.norm(gaps, axis=1) / STRIDE)) > 1:
            problem.position, problem.velocity = np.add(planned, np.divide(gaps, strides))
        return strides > 1

    def _unplanned(self, arc: Arc) -> float:
        """The seconds at the end of an arc that are steered onto an orbit, with no planning."""
        if not (arc.burns and (arc.is_cut_off or arc.number in (self._last, self._thrower))):
            return 0.0
        if self._scenario.vehicle.stages[arc.stage].liquid:
            return CUTTING_OFF
        if self._planner.plan.parameters[PAYLOAD].value > AMPLE * arc.schedule[1].mean():
            return math.inf
        return max(SWEEP / self._scenario.turn_limit(arc.stage), SHORTEST_SWEEP)

    def _end(self, arc: Arc) -> CutOff | Shedding:
        scenario, earth, end = self._scenario, self._planner.plan.world.earth, self._ahead(arc)[-1]
        place = column(end.position, end.order), column(end.velocity, end.order)
        axis = semi_major_axis(earth.mu, *place)
        if arc.number == self._last:
            axis = scenario.mission.orbit.semi_major_axis
        aim, planned = Aim(earth, *place, axis), self._planner.steering()[0]
        if scenario.vehicle.stages[arc.stage].liquid:
            return CutOff(arc, planned, aim, float(end.start_time + end.duration))
        return Shedding(scenario, arc, planned, aim)

    def _plan(self, arc: Arc, state: Measurement) -> Order:
        command, to_go = self._planner.solve(self._flying, math.inf), self._to_go(arc)
        period = max(self._scenario.algorithm.orbit_period, 0.0 if arc.burns else to_go / 2)
        if unplanned := self._unplanned(arc):
            period = min(period, max(to_go - unplanned + PERIOD, PERIOD))
        elif to_go < LONGEST_CYCLE * period:
            period = math.inf
        if not self._planner.is_settled or (self._planner.last_step > AT_REST and not arc.burns):
            period = min(period, PERIOD)
        period = min(period, STRIDE_PERIOD) if self._is_behind else period
        end = state.time + to_go if arc.is_cut_off else math.inf
        return Order(command._replace(next_time=state.time + period), end)
