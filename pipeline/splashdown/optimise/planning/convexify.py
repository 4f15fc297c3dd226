"""Successive convexification: the one loop that solves every plan."""

import math
from collections.abc import Callable
from typing import NamedTuple, Protocol

from splashdown.kernels.jit import bound
from splashdown.model.ascent import Solver
from splashdown.optimise.planning.linearise import linearise
from splashdown.optimise.planning.plan import Plan

LIMIT_TOLERANCE = 1e-3
"""The fraction by which a converged plan may pass a path limit, beyond its subproblem's slack."""
SOUND = 1e-3
"""An iterate with a larger scaled defect or buffer is too far from feasible to be used."""


class Step(NamedTuple):
    change: float
    """The left side of Eq. (54); infinite if the subproblem was not solved."""
    buffer: float
    """The largest virtual buffer, or miss of a terminal condition: the left side of Eq. (56)."""
    rescued: bool = False
    """Whether Clarabel had to take over from the custom solver."""


FAILED = Step(math.inf, math.inf)


class Stepper(Protocol):
    """A solver, bound to one plan."""

    def step(self, iteration: int) -> Step:
        """Solve the subproblem about the linearised plan, and make its solution the plan's."""


class Control(Protocol):
    """Step control, which the paper's guidance does without."""

    @property
    def is_stalled(self) -> bool: ...

    def adapt(self) -> bool:
        """Prepare the next step. Returns whether nothing is left to gain."""


class Convergence(NamedTuple):
    converged: bool
    iterations: int
    rescued: bool
    sound: bool
    """Whether the last iterate could be flown: it nearly obeys the dynamics and its conditions."""


def converge(
    plan: Plan,
    solver: Stepper,
    settings: Solver,
    observe: Callable[[Step, float], bool] | None = None,
    control: Control | None = None,
) -> Convergence:
    """Iterate until the paper's three tests hold, Eqs. (54)–(56), or the iterations run out.

    `observe` sees each step and the defect after it, and may give up by returning False. Once
    `control` finds nothing left to gain, as in a flat optimum, the size of the step does not count.
    """
    linearised = bound(linearise, plan)
    defect, rescued, iteration, sound = linearised()[0], False, 0, False
    while iteration < settings.max_iterations and defect < math.inf:
        step = solver.step(iteration)
        iteration, rescued = iteration + 1, rescued or step.rescued
        if not step.change < math.inf:
            return Convergence(False, iteration, rescued, sound=False)
        defect, excess = linearised()
        sound = max(defect, step.buffer) < SOUND
        goes_on = observe is None or observe(step, defect)
        is_over = control is not None and control.adapt()
        if (
            (step.change < settings.step_tolerance or is_over)
            and max(defect, step.buffer) < settings.defect_tolerance
            and excess < LIMIT_TOLERANCE
        ):
            return Convergence(True, iteration, rescued, sound)
        if not goes_on or (control is not None and control.is_stalled):
            break
    return Convergence(False, iteration, rescued, sound)
