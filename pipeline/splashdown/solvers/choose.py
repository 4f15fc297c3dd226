"""The solver that a config names."""

from splashdown.planning.convexify import Stepper
from splashdown.planning.plan import Plan
from splashdown.scenario import Solver
from splashdown.solvers.condensed import Condensed, Structured


def make_solver(plan: Plan, settings: Solver) -> Stepper:
    if settings.name == "cvxpy":
        from splashdown.solvers.as_printed import AsPrinted  # CVXPY takes a second to import

        return AsPrinted(plan, settings)
    return condensed_solver(plan, settings)


def condensed_solver(plan: Plan, settings: Solver) -> Condensed:
    """For cold starts and scores, which take too many iterations to leave to CVXPY."""
    return Structured(plan) if settings.name == "structured" else Condensed(plan)
