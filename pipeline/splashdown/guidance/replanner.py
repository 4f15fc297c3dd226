"""Solving a plan again from each new measurement, and keeping the last good one."""

import math
from dataclasses import replace
from time import perf_counter
from typing import NamedTuple

import numpy as np

from splashdown.guidance.command import Command
from splashdown.guidance.steering import Steering, write_steering
from splashdown.jit import entry
from splashdown.physics.vectors import Vector
from splashdown.planning.boundary import planned_miss
from splashdown.planning.convexify import Stepper, converge
from splashdown.planning.path_limits import limits_steering
from splashdown.planning.plan import Plan, Return, restore, snapshot
from splashdown.planning.recede import recede
from splashdown.planning.schedule import final_mass
from splashdown.records import Outcome
from splashdown.scenario import Scenario
from splashdown.solvers.choose import make_solver
from splashdown.solvers.condensed import Condensed
from splashdown.solvers.move_limits import converge_steadily

SHORTEST_HORIZON = 1e-3
"""With fewer seconds of burn left than this, there is nothing to plan."""
PLAIN_ITERATIONS = 8
"""A cycle that needs more is oscillating, and starts again under move limits. The `cvxpy` solver
has the paper's filter instead."""


class Measurement(NamedTuple):
    """All that the guidance is told. Inertial frame; time from lift-off."""

    time: float
    position: Vector
    velocity: Vector
    mass: float
    sensed_acceleration: float | None = None

    def is_usable(self) -> bool:
        total = sum(self.position) + sum(self.velocity) + (self.sensed_acceleration or 0.0)
        return math.isfinite(total + self.mass) and self.mass > 0 and any(self.position)


@entry
def predictions(plan: Plan) -> tuple[float, float, float]:
    """The final mass in kg, and the miss of each return in m."""
    return (
        final_mass(plan),
        planned_miss(plan, Return.NOMINAL),
        planned_miss(plan, Return.PERTURBED),
    )


class Replanner:
    def __init__(
        self, scenario: Scenario, plan: Plan, last_steered: int, solver: Stepper | None = None
    ):
        self.plan, self.solver = plan, solver or make_solver(plan, scenario.solver)
        self.clock = float(plan.problem.time)
        """The nominal time at which the plan now starts."""
        self._deadline, settings = scenario.algorithm.deadline, scenario.solver
        self._plain, self._steadied = settings, None
        if isinstance(self.solver, Condensed) and settings.max_iterations > PLAIN_ITERATIONS:
            self._plain = replace(settings, max_iterations=PLAIN_ITERATIONS)
            self._steadied = replace(
                settings, max_iterations=settings.max_iterations - PLAIN_ITERATIONS
            )
        # An old plan's steering is for another airflow, and would break a limit on the steering.
        self._prefers_unfinished = limits_steering(plan)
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

    def solve(self, flying: Steering, next_time: float) -> Command:
        """A new plan's command. If there is none in time, `flying` and its plan go on."""
        started, saved = perf_counter(), snapshot(self.plan)
        deadline = math.inf if self._deadline is None else started + self._deadline
        in_time = None if self._deadline is None else lambda *_: perf_counter() < deadline
        result = converge(self.plan, self.solver, self._plain, in_time)
        if not result.converged and self._steadied and perf_counter() < deadline:
            assert isinstance(self.solver, Condensed)
            restore(self.plan, saved)
            second = converge_steadily(self.solver, self._steadied, penalised=True)
            result = second._replace(iterations=result.iterations + second.iterations)
        late = perf_counter() > deadline
        if late or not (result.converged or (result.sound and self._prefers_unfinished)):
            restore(self.plan, saved)
            outcome = Outcome.LATE if late else Outcome.UNCONVERGED
            return Command(flying, next_time, outcome, result.iterations)
        steering, slack = self.steering()
        outcome = Outcome.RESCUED if result.rescued else Outcome.SOLVED
        outcome = outcome if result.converged else Outcome.UNCONVERGED
        return Command(
            steering, next_time, outcome, result.iterations, *predictions(self.plan)[:2], slack
        )
