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
"""The part of the reserve that each cycle tries to do without."""
RESERVE_GROWTH = 1.5
"""Each further grant in one cycle is this many times as much of the reserve as the last."""
ON_TARGET = 2e3
"""A plan that misses by more metres than this is given more of the reserve. So is a slack one."""
FAR_OFF = 1.5 * ON_TARGET
"""A subproblem foretells the miss within a few percent, so beyond this none need confirm it."""


class SlewReserve:
    def __init__(self, planner: Replanner, slew_limit: float):
        self._planner = planner
        guided = planner.plan.segments[: planner.plan.problem.burnout + 1]
        self._planned, self._whole = guided["turn_rate"].copy(), slew_limit - guided["turn_rate"]
        self._spent = 0.0  # the part that the last plan needed
        self._grant = RESERVE_STEP

    def solve(self, flying: Steering, next_time: float) -> Command:
        """As `Replanner.solve`."""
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
            if self._spent >= 1.0 or not (
                self._miss() > ON_TARGET or command.cone_slack > THROTTLING
            ):
                break
            self._grant_more()
            fallback = planner.fallback(flying)
        return planner.tighten((best or command)._replace(iterations=iterations), first)

    def _miss(self) -> float:
        _, nominal, perturbed = self._planner.predictions()
        return max(abs(nominal), abs(perturbed))

    def _grant_early(self) -> None:
        """Never the last of it: a solve that has to start again loses what it was granted."""
        if self._miss() > FAR_OFF and self._spent + self._grant < 1.0:
            self._grant_more()

    def _grant_more(self) -> None:
        self._spend(self._spent + self._grant)
        self._grant *= RESERVE_GROWTH

    def _spend(self, part: float) -> None:
        self._spent = min(max(part, 0.0), 1.0)
        rates = self._planned + self._spent * self._whole
        self._planner.plan.segments["turn_rate"][: len(rates)] = rates
