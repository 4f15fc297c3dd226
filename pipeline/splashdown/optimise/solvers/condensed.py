"""The two solvers that eliminate the states: `clarabel` and `structured`."""

import math
from collections.abc import Callable

from splashdown.kernels.jit import bound, entry, kernel
from splashdown.optimise.planning.convexify import FAILED, Step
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
from splashdown.optimise.solvers.iterate import Iterate, allocate_iterate
from splashdown.optimise.solvers.subproblem import Subproblem, allocate


@entry
def finish_step(plan: Plan, sub: Subproblem) -> tuple[float, float]:
    """Apply a solved subproblem. Returns the full step's size and the largest buffer."""
    evaluate_rows(sub)
    change, climb = expand(plan, sub)
    if not change < math.inf:
        return math.inf, math.inf
    take_step(plan, sub, min(1.0, LARGEST_CLIMB / climb, LARGEST_CHANGE / change))
    return change, sub.header.buffer


@kernel
def solve_structured(it: Iterate, sub: Subproblem, tracking: bool) -> bool:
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
    """Hands each condensed subproblem to a general cone solver, Clarabel unless told otherwise."""

    def __init__(self, plan: Plan, backend: Callable[[Subproblem], bool] = solve_with_clarabel):
        steered = plan.segments["kind"] == Kind.STEERED
        self.plan, self.backend = plan, backend
        self.sub = allocate(plan.segments["full_order"][steered].sum() + 1, len(plan.parameters))

    def step(self, iteration: int) -> Step:
        condense(self.plan, self.sub)
        return self._solve_generally(rescued=False)

    def _solve_generally(self, rescued: bool) -> Step:
        return (
            Step(*finish_step(self.plan, self.sub), rescued) if self.backend(self.sub) else FAILED
        )


class Structured(Condensed):
    """Tries the active set in flight, then the interior point, and Clarabel only if that fails."""

    def __init__(self, plan: Plan):
        super().__init__(plan)
        self.iterate = allocate_iterate(self.sub)
        self._step = bound(structured_step, plan, self.sub, self.iterate)

    def step(self, iteration: int) -> Step:
        solved, change, buffer = self._step()
        return Step(change, buffer) if solved else self._solve_generally(rescued=True)
