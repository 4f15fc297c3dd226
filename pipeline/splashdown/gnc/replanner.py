"""The paper's planner: it converges in every cycle, or else keeps the last good plan."""

from dataclasses import replace
from typing import NamedTuple

from splashdown.gnc.command import Command
from splashdown.gnc.manoeuvre import MOST_SLACK, PULLS, THROTTLING, start_manoeuvre
from splashdown.gnc.planner import Planner
from splashdown.gnc.steering import Steering
from splashdown.model.records import Outcome
from splashdown.model.scenario import Scenario
from splashdown.optimise.nominal.landing import mend_falls
from splashdown.optimise.planning.convexify import converge
from splashdown.optimise.planning.plan import Plan, Snapshot, restore, snapshot
from splashdown.optimise.solvers.condensed import Condensed
from splashdown.optimise.solvers.step_control import StepControl

PLAIN_ITERATIONS = 8
"""A cycle that needs more is oscillating, and starts again under step control. The `cvxpy` solver
has the paper's filter instead."""


class Fallback(NamedTuple):
    """The steering and plan to go on with, if no flyable plan is found by the deadline."""

    steering: Steering
    plan: Snapshot
    deadline: float


class Replanner(Planner):
    def __init__(self, scenario: Scenario, plan: Plan, last_steered: int):
        super().__init__(scenario, plan, last_steered)
        settings = scenario.solver
        self._plain, self._steadied = settings, None
        if isinstance(self.solver, Condensed) and settings.max_iterations > PLAIN_ITERATIONS:
            self._plain = replace(settings, max_iterations=PLAIN_ITERATIONS)
            left = settings.max_iterations - PLAIN_ITERATIONS
            self._steadied = replace(settings, max_iterations=left)

    def fallback(self, flying: Steering) -> Fallback:
        """The plan as it stands, and the deadline of a solve that starts now."""
        return Fallback(flying, snapshot(self.plan), self.deadline())

    def solve(self, flying: Steering, next_time: float) -> Command:
        """A new plan's command. If there is none in time, `flying` and its plan go on."""
        fallback = self.fallback(flying)
        return self.tighten(self.solve_relaxed(fallback, next_time), fallback)

    def tighten(self, command: Command, fallback: Fallback) -> Command:
        """Replace the latest plan's throttling by a manoeuvre, or else give that plan up."""
        if command.cone_slack <= THROTTLING:
            return command
        best, best_plan, iterations = command, snapshot(self.plan), command.iterations
        for pull in PULLS:
            restore(self.plan, best_plan)
            start_manoeuvre(self.plan, self._last_steered, self._settings, pull)
            from_here = fallback._replace(plan=snapshot(self.plan))
            command = self.solve_relaxed(from_here, command.next_time)
            iterations += command.iterations
            if command.steering is not fallback.steering and command.cone_slack < best.cone_slack:
                best, best_plan = command, snapshot(self.plan)
            if best.cone_slack <= THROTTLING or command.outcome == Outcome.LATE:
                break
        if best.cone_slack > MOST_SLACK:
            outcome = max(command.outcome, Outcome.UNCONVERGED)
            best, best_plan = Command(fallback.steering, command.next_time, outcome), fallback.plan
        restore(self.plan, best_plan)
        return best._replace(iterations=iterations)

    def solve_relaxed(self, fallback: Fallback, next_time: float) -> Command:
        """Solve with the cones relaxed. The command must pass `tighten` before it is flown.

        The fallback's plan is the one that stands now.
        """
        saved, deadline = fallback.plan, fallback.deadline

        def goes_on(*_: object) -> bool:
            return not self.is_late(deadline)

        def mends(*_: object) -> bool:
            mend_falls(self.plan)
            return True

        result = converge(self.plan, self.solver, self._plain, goes_on)
        if not result.converged and self._steadied and goes_on():
            assert isinstance(self.solver, Condensed)
            restore(self.plan, saved)
            with StepControl(self.solver) as control:
                second = converge(self.plan, self.solver, self._steadied, mends, control)
            result = second._replace(iterations=result.iterations + second.iterations)
        late = self.is_late(deadline)
        # A plan that obeys the dynamics is flown, and the next cycle goes on improving it.
        if late or not (result.converged or result.sound):
            restore(self.plan, saved)
            outcome = Outcome.LATE if late else Outcome.UNCONVERGED
            return Command(fallback.steering, next_time, outcome, result.iterations)
        steering, slack, mass = self.steering()
        outcome = Outcome.RESCUED if result.rescued else Outcome.SOLVED
        outcome = outcome if result.converged else Outcome.UNCONVERGED
        return Command(steering, next_time, outcome, result.iterations, mass, self.miss(), slack)
