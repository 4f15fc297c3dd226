"""Planning with the least turn rate that still reaches the target.

An optimal plan turns as late and as fast as it may. Given the whole slew limit, it would have
nothing left when a disturbance then carries the impact point too far.
"""

from splashdown.gnc.command import Command
from splashdown.gnc.manoeuvre import THROTTLING
from splashdown.gnc.replanner import Replanner
from splashdown.gnc.steering import Steering
from splashdown.model.records import Outcome

RESERVE_STEP = 0.04
"""The reserve is the slew rate that the nominal leaves unused. Each cycle gives this part back."""
RESERVE_GROWTH = 1.5
"""Within a cycle, each further release of the reserve is this many times the last."""
ON_TARGET = 2e3
"""A plan that misses by more metres than this, or that throttles, gets more of the reserve."""
FAR_OFF = 1.5 * ON_TARGET
"""A subproblem that misses by this much gets more at once: it is right within a few percent."""


class SlewReserve:
    def __init__(self, planner: Replanner, slew_limit: float):
        self._planner = planner
        guided = planner.plan.segments[: planner.plan.problem.burnout + 1]
        self._planned, self._whole = guided["turn_rate"].copy(), slew_limit - guided["turn_rate"]
        self._spent = 0.0  # the part of the reserve that the last plan needed
        self._grant = RESERVE_STEP

    def solve(self, flying: Steering, next_time: float) -> Command:
        """Solve as `Replanner.solve` does, releasing reserve until the plan is on target."""
        planner, best, iterations = self._planner, None, 0
        self._spend(self._spent - RESERVE_STEP)
        self._grant = RESERVE_STEP
        first = fallback = planner.fallback(flying)
        while True:
            command = planner.solve_relaxed(fallback, next_time, self._grant_early)
            iterations += command.iterations
            if command.outcome >= Outcome.UNCONVERGED:
                break
            best = command
            needs_more = self._miss() > ON_TARGET or command.cone_slack > THROTTLING
            if self._spent >= 1.0 or not needs_more:
                break
            self._grant_more()
            fallback = planner.fallback(flying)
        return planner.tighten((best or command)._replace(iterations=iterations), first)

    def _miss(self) -> float:
        _, nominal, perturbed = self._planner.predictions()
        return max(abs(nominal), abs(perturbed))

    def _grant_early(self) -> None:
        """Release more between subproblems, but never all: a solve that restarts undoes this."""
        if self._miss() > FAR_OFF and self._spent + self._grant < 1.0:
            self._grant_more()

    def _grant_more(self) -> None:
        self._spend(self._spent + self._grant)
        self._grant *= RESERVE_GROWTH

    def _spend(self, part: float) -> None:
        self._spent = min(max(part, 0.0), 1.0)
        rates = self._planned + self._spent * self._whole
        self._planner.plan.segments["turn_rate"][: len(rates)] = rates
