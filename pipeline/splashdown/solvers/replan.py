"""Planning the stages above afresh, from a burnout that may be far from the nominal one."""

from dataclasses import replace

from splashdown.planning.convexify import Convergence, converge
from splashdown.planning.plan import Plan
from splashdown.scenario import Solver
from splashdown.solvers.choose import condensed_solver
from splashdown.solvers.move_limits import MoveLimits

ITERATIONS = 150
STEP_TOLERANCE = 2e-3
"""Lets the long coast stop within 2 s of its optimum, which is worth under a gram."""


def replan_freely(plan: Plan, settings: Solver) -> Convergence:
    """Converge with no penalty on the durations. The plan's settings are left as they were."""
    parameters, problem = plan.parameters, plan.problem
    kept = parameters["radius"].copy(), parameters["weight"].copy()
    parameters["weight"] = 0.0
    solver = condensed_solver(plan, settings)
    generous = replace(settings, max_iterations=ITERATIONS, step_tolerance=STEP_TOLERANCE)
    result = converge(plan, solver, generous, MoveLimits(solver, stiffness=0.1))
    parameters["radius"], parameters["weight"] = kept
    problem.stiffness, problem.carries_controls = 0.0, False
    return result
