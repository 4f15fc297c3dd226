"""Solving a plan again from each new measurement, and keeping the last good one."""

import math
from collections.abc import Callable
from dataclasses import replace
from time import perf_counter
from typing import NamedTuple

import numpy as np

from splashdown.gnc.command import Command
from splashdown.gnc.manoeuvre import MOST_SLACK, PULLS, THROTTLING, start_manoeuvre
from splashdown.gnc.navigation import Measurement
from splashdown.gnc.steering import Steering, write_steering
from splashdown.kernels.jit import bound, entry
from splashdown.model.records import Outcome
from splashdown.model.scenario import Scenario
from splashdown.optimise.nominal.landing import mend_falls
from splashdown.optimise.planning.boundary import planned_miss
from splashdown.optimise.planning.convexify import Step, converge
from splashdown.optimise.planning.plan import Plan, Return, Snapshot, restore, snapshot
from splashdown.optimise.planning.recede import recede
from splashdown.optimise.planning.schedule import final_mass
from splashdown.optimise.solvers.condensed import Condensed, make_solver
from splashdown.optimise.solvers.step_control import StepControl

SHORTEST_HORIZON = 1e-3
"""With fewer seconds of burn left than this, there is nothing to plan."""
PLAIN_ITERATIONS = 8
"""A cycle that needs more is oscillating, and starts again under step control. The `cvxpy` solver
has the paper's filter instead."""


class Fallback(NamedTuple):
    """The steering and plan to go on with, if no flyable plan is found by the deadline."""

    steering: Steering
    plan: Snapshot
    deadline: float


@entry
def predictions(plan: Plan) -> tuple[float, float, float]:
    """The final mass in kg, and the miss of each return in m."""
    nominal, perturbed = planned_miss(plan, Return.NOMINAL), planned_miss(plan, Return.PERTURBED)
    return final_mass(plan), nominal, perturbed


class Replanner:
    def __init__(self, scenario: Scenario, plan: Plan, last_steered: int):
        self.plan, self.solver = plan, make_solver(plan, scenario.solver)
        self.clock = float(plan.problem.time)
        """The nominal time at which the plan now starts."""
        self.predictions = bound(predictions, plan)
        self._deadline, settings = scenario.algorithm.deadline, scenario.solver
        self._settings, self._plain, self._steadied = settings, settings, None
        # A longer burn then turns its own steering, which saves a subproblem in most cycles.
        plan.problem.carries_controls = isinstance(self.solver, Condensed)
        if isinstance(self.solver, Condensed) and settings.max_iterations > PLAIN_ITERATIONS:
            self._plain = replace(settings, max_iterations=PLAIN_ITERATIONS)
            left = settings.max_iterations - PLAIN_ITERATIONS
            self._steadied = replace(settings, max_iterations=left)
        self._last_steered = int(last_steered)
        self._knots = int((plan.segments["full_order"][: last_steered + 1] + 1).sum())

    def steering(self) -> tuple[Steering, float]:
        """The plan's steering, and its cone slack."""
        steering = np.empty((self._knots, 4))
        count, slack = write_steering(self.plan, self._last_steered, steering)
        return steering[:count], slack

    def start_from(self, state: Measurement, clock: float, pace: float = 1.0) -> None:
        recede(self.plan, max(clock - self.clock, 0.0), pace, *state[:4])
        self.clock = max(clock, self.clock)

    def fallback(self, flying: Steering) -> Fallback:
        """The plan as it stands, and the deadline of a solve that starts now."""
        deadline = math.inf if self._deadline is None else perf_counter() + self._deadline
        return Fallback(flying, snapshot(self.plan), deadline)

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

    def solve_relaxed(
        self, fallback: Fallback, next_time: float, revise: Callable[[], None] | None = None
    ) -> Command:
        """Solve with the cones relaxed. The command must pass `tighten` before it is flown.

        The fallback's plan is the one that stands now. `revise` may change the problem between two
        subproblems.
        """
        saved, deadline = fallback.plan, fallback.deadline

        def goes_on(step: Step, _: float) -> bool:
            if revise and step.change >= self._settings.step_tolerance:
                revise()
            return perf_counter() < deadline

        def mends(*_: object) -> bool:
            mend_falls(self.plan)
            return True

        result = converge(self.plan, self.solver, self._plain, goes_on)
        if not result.converged and self._steadied and perf_counter() < deadline:
            assert isinstance(self.solver, Condensed)
            restore(self.plan, saved)
            with StepControl(self.solver) as control:
                second = converge(self.plan, self.solver, self._steadied, mends, control)
            result = second._replace(iterations=result.iterations + second.iterations)
        late = perf_counter() > deadline
        # A plan that obeys the dynamics is flown, and the next cycle goes on improving it.
        if late or not (result.converged or result.sound):
            restore(self.plan, saved)
            outcome = Outcome.LATE if late else Outcome.UNCONVERGED
            return Command(fallback.steering, next_time, outcome, result.iterations)
        steering, slack = self.steering()
        outcome = Outcome.RESCUED if result.rescued else Outcome.SOLVED
        outcome = outcome if result.converged else Outcome.UNCONVERGED
        mass, miss, _ = self.predictions()
        return Command(steering, next_time, outcome, result.iterations, mass, miss, slack)
