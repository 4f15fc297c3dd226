"""A plan in flight: started again from each measurement, and turned into a command."""

import math
from time import perf_counter

import numpy as np

from splashdown.gnc.navigation import Measurement
from splashdown.gnc.steering import Steering, write_steering
from splashdown.kernels.jit import bound, entry
from splashdown.model.scenario import Scenario
from splashdown.optimise.planning.boundary import planned_miss
from splashdown.optimise.planning.plan import Plan, Return
from splashdown.optimise.planning.recede import recede
from splashdown.optimise.solvers.condensed import make_solver

SHORTEST_HORIZON = 1e-3
"""With fewer seconds of burn left than this, there is nothing to plan."""


@entry
def predicted_miss(plan: Plan) -> float:
    return planned_miss(plan, Return.NOMINAL)


class Planner:
    """What `Replanner`, which converges in each cycle, shares with `Tracker`, which does not."""

    def __init__(self, scenario: Scenario, plan: Plan, last_steered: int, coast_drift: float = 0.0):
        if scenario.solver.name != "cvxpy":  # which keeps to the paper
            # A longer burn then turns its own steering, which saves a subproblem in most cycles.
            plan.problem.carries_controls, plan.problem.coast_drift = True, coast_drift
        self.plan, self.solver = plan, make_solver(plan, scenario.solver)
        self.clock = float(plan.problem.time)
        """The nominal time at which the plan now starts."""
        self.miss = bound(predicted_miss, plan)
        """How far beyond the target the plan's return ends, or NaN if it has none."""
        self._settings, self._allowed = scenario.solver, scenario.algorithm.deadline
        self._last_steered = int(last_steered)
        self._knots = int((plan.segments["full_order"][: last_steered + 1] + 1).sum())

    def steering(self) -> tuple[Steering, float, float]:
        """The plan's steering, its cone slack and its final mass."""
        steering = np.empty((self._knots, 4))
        count, slack, mass = write_steering(self.plan, self._last_steered, steering)
        return steering[:count], slack, mass

    def start_from(self, state: Measurement, clock: float, pace: float = 1.0) -> None:
        recede(self.plan, max(clock - self.clock, 0.0), pace, *state[:4])
        self.clock = max(clock, self.clock)

    def deadline(self) -> float:
        """By the wall clock, of a solve that starts now."""
        return math.inf if self._allowed is None else perf_counter() + self._allowed

    def is_late(self, deadline: float) -> bool:
        return deadline < math.inf and perf_counter() > deadline
