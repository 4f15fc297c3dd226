"""Step control, for a plan that may start far from its answer.

A subproblem has no curvature but that of its cones, so its steps overshoot. Here each parameter
pays a quadratic penalty on its change, and the directions are pulled toward their reference.
Neither moves a fixed point. Unlike a narrowed trust region, neither forbids a change that the
constraints need.

The *merit* is the cost plus each constraint's violation times its multiplier, as in Fletcher's
penalty function. It estimates the cost once the constraints are met, and so does not punish a good
step along a curved constraint. While the merit improves, each penalty moves to the curvature that
its last two steps imply. After a step that made it worse, no penalty falls, and the next step is
halved. Once it has stopped improving, all the penalties rise.
"""

from dataclasses import replace

import numpy as np

from splashdown.kernels.jit import entry, kernel
from splashdown.kernels.layout import Record, record, slot
from splashdown.model.arrays import Array
from splashdown.model.ascent import Solver
from splashdown.optimise.planning.controls import NO_BURN
from splashdown.optimise.planning.convexify import Convergence, converge
from splashdown.optimise.planning.plan import KICK, MAX_PARAMETERS, PAYLOAD, Plan
from splashdown.optimise.planning.pricing import curvatures
from splashdown.optimise.planning.schedule import final_mass, objective
from splashdown.optimise.solvers.condensed import Condensed, condensed_solver
from splashdown.optimise.solvers.subproblem import Subproblem
from splashdown.physics.vectors import TINY, dot, load, norm, store, subtract

SOFTEST, STIFFEST, SETBACK = 0.5, 3.0, 2.0
"""Factors on a penalty in one step: the least, the most, and the least where it must rise."""
PULLS = 0.02, 30.0
"""The range of the directions' pull, while the merit still improves."""
CURVATURES = 1e-8, 1e5
"""The range of a parameter's penalty, in final masses for a change of its trust radius."""
WINDOW, FLAT, IMPATIENCE = 10, 1e-5, 1.02
"""The gain is over once this many merits differ by less than this part of the final mass. That
part grows by the factor at each step, so that even a solve in a long, flat valley ends."""
SLACK = 1e-4
"""A direction that stays shorter than 1 by this much counts on a throttle, and is pulled out."""
ITERATIONS, UPPER_TOLERANCE = 400, 2e-3
"""The second lets a long coast stop within 2 s of its optimum, which is worth under a gram."""


class Past(Record):
    """What step control remembers."""

    steps: int = slot("1", "taken so far")
    cost: float = slot("scaled", "of the reference")
    merits: Array = slot("scaled", "of the latest references, in a ring", WINDOW)
    ending: int = slot("1", "steps since the gain was over")
    change: Array = slot("scaled", "each parameter's last step", MAX_PARAMETERS)
    least: Array = slot("scaled", "each parameter's curvature before step control", MAX_PARAMETERS)


@kernel
def _is_poor(plan: Plan, sub: Subproblem, past: Past) -> bool:
    """Whether the last step failed to improve the merit, as the multipliers now judge it."""
    merit = past.cost
    for index in range(sub.header.rows):
        value = sub.rows[index].constant
        for knot in range(sub.rows[index].knots):
            value += dot(load(sub.matrix[index, 3 * knot :]), load(sub.knots[knot].reference))
        merit += sub.rows[index].multiplier * value
    before, past.merits[past.steps % WINDOW] = past.merits[(past.steps - 1) % WINDOW], merit
    flat = FLAT * IMPATIENCE**past.steps * final_mass(plan) / plan.problem.mass_unit
    spread = 0.0
    for earlier in past.merits:
        spread = max(spread, abs(earlier - merit))
    if past.ending or (past.steps >= WINDOW and spread < flat):
        past.ending += 1
    return past.steps > 0 and (merit > before or past.ending > 0)


@kernel
def _factor(product: float, square: float, least: float) -> float:
    """The true curvature over the assumed one, from a step's product with the step before and that
    step's square: were they equal, the later step would have been zero."""
    return min(max(1.0 - product / (square + TINY), least), STIFFEST)


@kernel
def _adapt_parameters(plan: Plan, sub: Subproblem, past: Past, least: float) -> None:
    mass = final_mass(plan) / plan.problem.mass_unit
    for index in range(PAYLOAD + 1, len(plan.parameters)):  # the payload follows from the others
        parameter, column = plan.parameters[index], sub.columns[index]
        change, before, radius = column.solution, past.change[index], parameter.radius
        if radius == 0.0:
            continue
        radius /= parameter.unit
        factor, curvature = _factor(change * before, before**2, least), parameter.curvature
        if factor > 1.0 and abs(change) > 0.99 * radius:
            slope = column.cost  # the trust region stopped it, as a penalty of slope/change would
            for row in range(sub.header.rows):
                slope += sub.rows[row].multiplier * sub.rows[row].by_parameter[index]
            curvature = abs(slope / change)
        lowest = max(CURVATURES[0] * mass / radius**2, past.least[index])
        parameter.curvature = max(min(factor * curvature, CURVATURES[1] * mass / radius**2), lowest)
        past.change[index] = change


@kernel
def _adapt_pulls(plan: Plan, sub: Subproblem, past: Past, turns: Array, least: float) -> None:
    problem, product, square = plan.problem, 0.0, 0.0
    for index in range(problem.first, problem.injection + 1):
        segment, model, slack = plan.segments[index], plan.models[index], False
        for place in range(model.first_knot, model.first_knot + model.knots):
            knot, before = sub.knots[place], load(turns[place])
            turn, weight = (
                subtract(load(knot.solution), load(knot.reference)),
                norm(load(knot.cost)),
            )
            product += weight * dot(turn, before)
            square += weight * dot(before, before)
            store(turns[place], turn)
            slack = slack or 1.0 - norm(load(knot.solution)) > max(SLACK, norm(turn))
        if slack and segment.duration > NO_BURN:
            segment.pull = SETBACK * segment.pull + PULLS[0]
    most = PULLS[1] ** 2 if past.ending else PULLS[1]
    problem.stiffness = min(
        max(_factor(product, square, least) * problem.stiffness, PULLS[0]), most
    )


@entry
def adapt(plan: Plan, sub: Subproblem, past: Past, turns: Array) -> None:
    """Set the penalties for the next step. `turns` keeps each knot's last change."""
    poor, longer = _is_poor(plan, sub, past), min(1.5 * plan.problem.step_fraction, 1.0)
    plan.problem.step_fraction = 0.5 if poor and not past.ending else longer
    _adapt_parameters(plan, sub, past, SETBACK if past.ending else 1.0 if poor else SOFTEST)
    _adapt_pulls(plan, sub, past, turns, SETBACK if poor else SOFTEST)
    past.steps, past.cost = past.steps + 1, -objective(plan) / plan.problem.mass_unit


class StepControl:
    """A `Control` for `converge`. As a context manager, it restores the penalties at the end."""

    def __init__(self, solver: Condensed, pull: float = 0.1, curvature: float = 0.0):
        """The first penalties. The kick starts with none, as its scale differs between vehicles."""
        self._plan, self._sub = solver.plan, solver.sub
        self._pull, self._curvature = pull, curvature
        self._past, self._turns = record(Past), np.zeros((len(solver.sub.knots), 3))

    def __enter__(self) -> "StepControl":
        plan, problem, past = self._plan, self._plan.problem, self._past
        past.cost = -objective(plan) / problem.mass_unit
        past.least[: len(plan.parameters)] = plan.parameters["curvature"]
        plan.parameters["curvature"][KICK + 1 :] += curvatures(plan, self._curvature)[KICK + 1 :]
        self._before = problem.stiffness, problem.carries_controls, plan.segments["pull"].copy()
        problem.stiffness, problem.carries_controls = max(problem.stiffness, self._pull), True
        problem.step_fraction = 1.0
        return self

    def __exit__(self, *_: object) -> None:
        plan, problem = self._plan, self._plan.problem
        problem.step_fraction = 1.0
        plan.parameters["curvature"] = self._past.least[: len(plan.parameters)]
        problem.stiffness, problem.carries_controls, plan.segments["pull"] = self._before

    def adapt(self) -> bool:
        """Set the penalties for the next step. Returns whether the gain is over."""
        adapt(self._plan, self._sub, self._past, self._turns)
        return bool(self._past.ending > WINDOW)

    @property
    def is_stalled(self) -> bool:
        """Whether the penalties have risen for so long that only the constraints move the plan."""
        return bool(self._past.ending > 3 * WINDOW)


def replan_freely(plan: Plan, settings: Solver) -> Convergence:
    """Plan the upper stages afresh, from a burnout that may be far from the nominal one."""
    weights, plan.parameters["weight"] = plan.parameters["weight"].copy(), 0.0
    patient = replace(settings, max_iterations=ITERATIONS, step_tolerance=UPPER_TOLERANCE)
    with StepControl(solver := condensed_solver(plan, settings)) as control:
        result = converge(plan, solver, patient, control=control)
    plan.parameters["weight"] = weights
    return result
