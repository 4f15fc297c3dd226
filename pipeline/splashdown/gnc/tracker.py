"""A real-time iteration (Diehl, Bock and Schlöder, SIAM J. Control Optim. 43, 2005).

Each cycle takes one subproblem, or a few if the plan does not yet obey the dynamics. What is left
to gain waits for the next cycle, whose measurement would change the answer anyway. Every step is
pulled toward the last plan, and more firmly after a cycle that did not settle.
"""

import math

from splashdown.gnc.command import Command
from splashdown.gnc.manoeuvre import THROTTLING, start_manoeuvre
from splashdown.gnc.planner import Planner
from splashdown.gnc.steering import Steering
from splashdown.kernels.jit import bound
from splashdown.model.records import Outcome
from splashdown.model.scenario import Scenario
from splashdown.optimise.planning.convexify import SOUND
from splashdown.optimise.planning.linearise import linearise
from splashdown.optimise.planning.plan import Plan, Snapshot, restore, snapshot
from splashdown.optimise.planning.pricing import damp, price_orbit

MOST_SUBPROBLEMS = 4
SETTLED, EXCESS = 2e-4, 0.01
"""A cycle takes no further subproblem below this scaled defect, and this excess over a limit."""
WILD, ABSURD = 5e-3, 1.0
"""A step that raises the defect above the first is undone. From the second, none is tried."""
SHORTER, LONGER, SHORTEST = 0.25, 2.0, 0.02
"""Factors on the part of a step that is taken: after one is undone, after one is kept, in all."""
STIFFNESS, DRAG = 1.0, 2e-2
"""The least damping, as `pricing.damp` takes it."""
FIRMER, SOFTER, FIRMEST = 2.0, 0.95, 1e3
"""Factors on the damping: after a step that is slow to settle, after a cycle that has, in all."""
BRISK = 0.2
"""A further step that leaves more than this part of the defect calls for more damping."""
TIGHT = 0.004
"""The damping rises until the cone slack is below this."""
COAST_DRIFT = 50e3
"""Metres that a later coast may move before it is linearised again."""


class Tracker(Planner):
    def __init__(self, scenario: Scenario, plan: Plan, last_steered: int, is_bounded: bool = True):
        """Unbounded, a cycle goes on to the solver's own tolerance, with its own limit."""
        super().__init__(scenario, plan, last_steered, COAST_DRIFT * is_bounded)
        self._most, self._tolerance = self._settings.max_iterations, self._settings.defect_tolerance
        if is_bounded:
            self._most, self._tolerance = min(self._most, MOST_SUBPROBLEMS), SETTLED
        self._linearise = bound(linearise, plan)
        self._damping = self._fraction = 1.0
        self.is_settled, self.last_step = True, 0.0
        """Whether the last cycle's plan obeyed its conditions, and its last step's scaled size."""
        price_orbit(plan)
        damp(plan, STIFFNESS, DRAG)
        plan.parameters["weight"] = 0.0  # which would keep a duration from its optimum for good

    def solve(self, flying: Steering, next_time: float) -> Command:
        """Improve the plan. If no step that can be flown is taken in time, `flying` goes on."""
        deadline, first = self.deadline(), snapshot(self.plan)
        saved, (defect, _), count = first, self._linearise(), 0
        command, rescued, self.is_settled = None, False, False
        while count < self._most and defect < ABSURD and not self.is_settled:
            self.plan.problem.step_fraction = self._fraction
            step, count = self.solver.step(0), count + 1
            after, excess = self._linearise() if step.change < math.inf else (math.inf, 0.0)
            if self.is_late(deadline):
                self._go_back(first)
                return Command(flying, next_time, Outcome.LATE, count)
            if not after < max(defect, WILD):
                self._go_back(saved)
                self._scale_steps(SHORTER)
                continue
            is_slow = count > 1 and after > max(BRISK * defect, self._tolerance)
            defect, self.last_step, rescued = after, step.change, rescued or step.rescued
            steering, slack, mass = self.steering()
            if slack <= THROTTLING:
                outcome = Outcome.RESCUED if rescued else Outcome.SOLVED
                outcome = outcome if defect < SOUND else Outcome.UNCONVERGED
                command = Command(steering, next_time, outcome, 0, mass, self.miss(), slack)
            self._scale_steps(LONGER)
            self.is_settled = defect < self._tolerance and excess < EXCESS and slack <= THROTTLING
            if not self.is_settled:
                self._firm_up(slack, is_slow)
                saved = snapshot(self.plan)
        if self.is_settled:
            self._scale_damping(SOFTER if slack < TIGHT else math.sqrt(FIRMER))
        command = command or Command(flying, next_time, Outcome.UNCONVERGED)
        return command._replace(iterations=count)

    def _firm_up(self, slack: float, is_slow: bool) -> None:
        """Prepare another subproblem."""
        if slack > THROTTLING:
            start_manoeuvre(self.plan, self._last_steered, self._settings, pull=0.0)
            self._linearise()
        if slack > THROTTLING or is_slow:
            self._scale_damping(FIRMER)

    def _go_back(self, saved: Snapshot) -> None:
        restore(self.plan, saved)
        self.plan.models["end"] = 0.0  # so that the coasts are linearised again too
        self._linearise()

    def _scale_steps(self, factor: float) -> None:
        self._fraction = min(max(factor * self._fraction, SHORTEST), 1.0)

    def _scale_damping(self, factor: float) -> None:
        if (damping := min(max(factor * self._damping, 1.0), FIRMEST)) != self._damping:
            self.plan.parameters["curvature"] *= damping / self._damping
            self.plan.problem.stiffness, self._damping = damping * STIFFNESS, damping
