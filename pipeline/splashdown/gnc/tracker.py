"""A real-time iteration (Diehl, Bock and Schlöder, SIAM J. Control Optim. 43, 2005).

Each cycle takes one subproblem, or a few if the plan does not yet obey the dynamics. What is left
to gain waits for the next cycle, whose measurement would change the answer anyway. Every step is
pulled toward the last plan, and more firmly after a cycle that did not settle.
"""

import math

from splashdown.gnc.command import Command
from splashdown.gnc.manoeuvre import MOST_SLACK, THROTTLING, start_manoeuvre
from splashdown.gnc.planner import Planner
from splashdown.gnc.steering import Steering
from splashdown.kernels.jit import bound
from splashdown.model.records import Outcome
from splashdown.model.scenario import Scenario
from splashdown.optimise.planning.convexify import SOUND
from splashdown.optimise.planning.linearise import linearise
from splashdown.optimise.planning.plan import Plan, Snapshot, restore, snapshot
from splashdown.optimise.planning.pricing import damp, price_orbit
from splashdown.optimise.solvers.condensed import Condensed

MOST_SUBPROBLEMS = 4
SETTLED, SETTLED_EXCESS = 2e-4, 0.01
"""A cycle takes no further subproblem below this scaled defect, and this excess over a limit."""
WILD, ABSURD = 5e-3, 1.0
"""A step that raises the defect above the first is undone. From the second, none is tried."""
SHORTER, LONGER, SHORTEST = 0.25, 2.0, 0.02
"""Factors on the part of a step that is taken: after one is undone, after one is kept, in all."""
STIFFNESS, DRAG = 1.0, 2e-2
"""The least damping, as `pricing.damp` takes it."""
FIRMER, SOFTER, FIRMEST = 2.0, 0.95, 100.0
"""Factors on the damping: after a hard cycle, after an easy one, and in all."""
COAST_DRIFT = 50e3
"""Metres that a later coast may move before it is linearised again."""


class Tracker(Planner):
    def __init__(self, scenario: Scenario, plan: Plan, last_steered: int):
        super().__init__(scenario, plan, last_steered)
        self._most = min(self._settings.max_iterations, MOST_SUBPROBLEMS)
        self._linearise = bound(linearise, plan)
        self._damping = self._fraction = 1.0
        self.is_settled = True
        price_orbit(plan)
        damp(plan, STIFFNESS, DRAG)
        plan.parameters["weight"] = 0.0  # which would keep a duration from its optimum for good
        plan.problem.coast_drift = COAST_DRIFT * isinstance(self.solver, Condensed)

    def solve(self, flying: Steering, next_time: float) -> Command:
        """Improve the plan. If no step can be taken in time, `flying` goes on."""
        deadline, first = self.deadline(), snapshot(self.plan)
        saved, (defect, _) = first, self._linearise()
        outcome, count, self.is_settled = None, 0, False
        while count < self._most and defect < ABSURD and not self.is_settled:
            step, count = self.solver.step(0), count + 1
            after, excess = self._linearise() if step.change < math.inf else (math.inf, 0.0)
            if self.is_late(deadline):
                self._go_back(first)
                return Command(flying, next_time, Outcome.LATE, count)
            if after < max(defect, WILD):
                outcome = Outcome.RESCUED if step.rescued else outcome or Outcome.SOLVED
                defect, self.is_settled = after, after < SETTLED and excess < SETTLED_EXCESS
                saved = saved if self.is_settled else snapshot(self.plan)
                self._scale_steps(LONGER)
            else:
                self._go_back(saved)
                self._scale_steps(SHORTER)
        steering, slack, mass = self.steering()
        if slack > THROTTLING:
            start_manoeuvre(self.plan, self._last_steered, self._settings, pull=0.0)
        self._scale_damping(SOFTER if self.is_settled and slack <= THROTTLING else FIRMER)
        if outcome is None or slack > MOST_SLACK:
            return Command(flying, next_time, Outcome.UNCONVERGED, count)
        outcome = outcome if defect < SOUND else Outcome.UNCONVERGED
        return Command(steering, next_time, outcome, count, mass, cone_slack=slack)

    def _go_back(self, saved: Snapshot) -> None:
        restore(self.plan, saved)
        self.plan.models["end"] = 0.0  # so that the coasts are linearised again too
        self._linearise()

    def _scale_steps(self, factor: float) -> None:
        fraction = min(max(factor * self._fraction, SHORTEST), 1.0)
        if fraction != self._fraction and isinstance(self.solver, Condensed):
            self.solver.sub.header.fraction = self._fraction = fraction

    def _scale_damping(self, factor: float) -> None:
        if (damping := min(max(factor * self._damping, 1.0), FIRMEST)) != self._damping:
            self.plan.parameters["curvature"] *= damping / self._damping
            self.plan.problem.stiffness, self._damping = damping * STIFFNESS, damping
