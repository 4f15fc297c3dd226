"""The solver that a config names."""

from splashdown.model.ascent import Solver
from splashdown.optimise.planning.convexify import Stepper
from splashdown.optimise.planning.plan import Plan
from splashdown.optimise.solvers.condensed import Condensed, Structured


def make_solver(plan: Plan, settings: Solver) -> Stepper:
    if settings.name == "cvxpy":
        from splashdown.optimise.solvers.as_printed import AsPrinted

        return AsPrinted(plan, settings)
    return condensed_solver(plan, settings)


def condensed_solver(plan: Plan, settings: Solver) -> Condensed:
    """For cold starts and scores, which take too many iterations to leave to CVXPY."""
    return Structured(plan) if settings.name == "structured" else Condensed(plan)
