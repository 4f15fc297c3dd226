"""The two solvers that eliminate the states: `clarabel` and `structured`."""

import math

from splashdown.kernels.jit import bound, entry, kernel
from splashdown.model.ascent import Solver
from splashdown.optimise.planning.convexify import FAILED, Step, Stepper
from splashdown.optimise.planning.phases import Kind
from splashdown.optimise.planning.plan import Plan
from splashdown.optimise.solvers import active_set, interior_point
from splashdown.optimise.solvers.clarabel_backend import solve_with_clarabel
from splashdown.optimise.solvers.condense import condense
from splashdown.optimise.solvers.expand import (
    LARGEST_CHANGE,
    LARGEST_CLIMB,
    evaluate_rows,
    expand,
    take_step,
)
from splashdown.optimise.solvers.interior_point import TEPID_MU, WARM_MU
from splashdown.optimise.solvers.iterate import Iterate, allocate_iterate, to_standard_form
from splashdown.optimise.solvers.subproblem import Subproblem, allocate


@entry
def finish_step(plan: Plan, sub: Subproblem) -> tuple[float, float]:
    """Apply a solved subproblem. Returns the full step's size and the largest buffer."""
    evaluate_rows(sub)
    change, climb = expand(plan, sub)
    if not change < math.inf:
        return math.inf, math.inf
    safe = min(LARGEST_CLIMB / climb, LARGEST_CHANGE / change)
    take_step(plan, sub, min(plan.problem.step_fraction, safe))
    return change, sub.header.buffer


@kernel
def solve_structured(it: Iterate, sub: Subproblem, tracking: bool) -> bool:
    to_standard_form(it, sub)
    tracks = tracking and sub.header.warm
    if tracks and active_set.solve(it, sub):
        return True
    return interior_point.solve(it, sub, TEPID_MU if tracks else WARM_MU)


@entry
def structured_step(plan: Plan, sub: Subproblem, iterate: Iterate) -> tuple[bool, float, float]:
    """A whole step with no return to Python. If it fails, the plan is untouched."""
    condense(plan, sub)
    if not solve_structured(iterate, sub, plan.problem.tracking):
        return False, math.inf, math.inf
    change, buffer = finish_step(plan, sub)
    return True, change, buffer


class Condensed:
    """Solves each condensed subproblem with Clarabel."""

    def __init__(self, plan: Plan):
        self.plan, steered = plan, plan.segments["kind"] == Kind.STEERED
        self.sub = allocate(plan.segments["full_order"][steered].sum() + 1, len(plan.parameters))

    def step(self, iteration: int) -> Step:
        condense(self.plan, self.sub)
        return self._clarabel_step(rescued=False)

    def _clarabel_step(self, rescued: bool) -> Step:
        solved = solve_with_clarabel(self.sub)
        return Step(*finish_step(self.plan, self.sub), rescued) if solved else FAILED


class Structured(Condensed):
    """Tries the active set in flight, then the interior point, and Clarabel only if that fails."""

    def __init__(self, plan: Plan):
        super().__init__(plan)
        self.iterate = allocate_iterate(self.sub)
        self._step = bound(structured_step, plan, self.sub, self.iterate)

    def step(self, iteration: int) -> Step:
        solved, change, buffer = self._step()
        return Step(change, buffer) if solved else self._clarabel_step(rescued=True)


def make_solver(plan: Plan, settings: Solver) -> Stepper:
    if settings.name == "cvxpy":
        from splashdown.optimise.solvers.as_printed import AsPrinted

        return AsPrinted(plan, settings)
    return condensed_solver(plan, settings)


def condensed_solver(plan: Plan, settings: Solver) -> Condensed:
    """The solver for cold starts and upper stages, which take too many iterations for CVXPY."""
    return Structured(plan) if settings.name == "structured" else Condensed(plan)
