"""Step control for warm starts that are far from their answer, as after a dispersed burnout.

A subproblem is linear in the durations, so each jumps to an edge of its trust region. Here a region
shrinks whenever its parameter reverses and grows while it keeps going, which closes in on the
optimum as bisection does, with no penalty to bias it. The directions are steadied by a proximal
pull toward their reference, which grows when they oscillate.
"""

import math
from dataclasses import replace

from splashdown.kernels.jit import entry, kernel
from splashdown.kernels.layout import Record, Records, records, slot
from splashdown.model.arrays import Array
from splashdown.model.ascent import Solver
from splashdown.optimise.planning.convexify import Convergence, converge
from splashdown.optimise.planning.plan import Plan
from splashdown.optimise.solvers.condensed import Condensed, condensed_solver
from splashdown.optimise.solvers.subproblem import Subproblem
from splashdown.physics.vectors import TINY, dot, load, norm, store, subtract

SHRINK, GROW, NARROWEST = 0.4, 1.5, 1e-5
"""Factors on a trust region: when its parameter reverses, when it goes on, and the least."""
AT_EDGE = 0.99
"""A step of this part of the radius counts as stopped by the trust region."""
REVERSAL = 0.3
"""A step back counts if it is at least this part of the step before."""
SETTLING = 2
"""Steps to the edge, after a reversal, before the region grows again."""
UNMET = 1e-7
"""While a buffer is above this, the regions are too narrow rather than too wide."""

TIGHT = 1e-4
"""The cone slack above which the rate-limited directions are pulled outward harder."""
OSCILLATING, CREEPING = -0.5, 0.3
"""Thresholds on the directions' step, projected on the step before and divided by that one."""
STIFFEN, SOFTEN = 2.0, 0.7
LEAST_STIFFNESS, FIRST_STIFFNESS, MOST_STIFFNESS = 0.02, 0.1, 30.0
MOST_LINK_STIFFNESS = 300.0

FREE_ITERATIONS, FREE_TOLERANCE = 150, 2e-3
"""These let the long coast stop within 2 s of its optimum, which is worth under a gram."""


class Memory(Record):
    """What the move limits remember of one parameter."""

    step: float = slot("its own", "its last step")
    widest: float = slot("its own", "its first radius")
    reversals: int = slot("1", "steps to the edge that are still to come before it grows")


class Turn(Record):
    step: Array = slot("1", "a knot's last change", 3)


@kernel
def _adapt_regions(plan: Plan, sub: Subproblem, memory: Records[Memory]) -> None:
    unmet = sub.header.buffer > UNMET
    for index in range(len(plan.parameters)):
        parameter, past = plan.parameters[index], memory[index]
        step = sub.columns[index].solution * parameter.unit
        at_edge = abs(step) > AT_EDGE * parameter.radius
        if step * past.step < 0.0 and abs(step) > REVERSAL * abs(past.step):
            if at_edge or not unmet:
                parameter.radius = max(SHRINK * parameter.radius, NARROWEST * past.widest)
            past.reversals = SETTLING
        elif at_edge:
            past.reversals -= 1
            if past.reversals <= 0 or unmet:
                parameter.radius = min(GROW * parameter.radius, past.widest)
        past.step = step


@kernel
def _adapt_stiffness(plan: Plan, sub: Subproblem, turns: Records[Turn]) -> None:
    agreement, size, slack = 0.0, TINY, 0.0
    for index in range(sub.header.knots):
        knot, before = sub.knots[index], load(turns[index].step)
        turn = subtract(load(knot.solution), load(knot.reference))
        agreement, size = agreement + dot(turn, before), size + dot(before, before)
        store(turns[index].step, turn)
        if knot.link < math.inf:
            slack = max(slack, 1.0 - norm(load(knot.solution)))
    problem = plan.problem
    if slack > TIGHT:
        stiffer = STIFFEN * problem.link_stiffness + FIRST_STIFFNESS
        problem.link_stiffness = min(stiffer, MOST_LINK_STIFFNESS)
    if agreement < OSCILLATING * size:
        problem.stiffness = min(STIFFEN * problem.stiffness, MOST_STIFFNESS)
    elif agreement > CREEPING * size:
        problem.stiffness = max(SOFTEN * problem.stiffness, LEAST_STIFFNESS)


@entry
def adapt(plan: Plan, sub: Subproblem, memory: Records[Memory], turns: Records[Turn]) -> None:
    _adapt_regions(plan, sub, memory)
    _adapt_stiffness(plan, sub, turns)


class MoveLimits:
    """Call after each step. The trust regions never outgrow what they were at the start."""

    def __init__(self, solver: Condensed, stiffness: float):
        self.plan, self.sub = solver.plan, solver.sub
        self.memory = records(len(self.plan.parameters), Memory)
        self.memory["widest"] = self.plan.parameters["radius"]
        self.turns = records(len(self.sub.knots), Turn)
        self.plan.problem.stiffness, self.plan.problem.carries_controls = stiffness, True

    def __call__(self, *_: object) -> bool:
        adapt(self.plan, self.sub, self.memory, self.turns)
        return True


def converge_steadily(solver: Condensed, settings: Solver, penalised: bool) -> Convergence:
    """Converge under move limits, and then restore the trust regions and the stiffness."""
    parameters, problem = solver.plan.parameters, solver.plan.problem
    regions = parameters["radius"].copy(), parameters["weight"].copy()
    habits = problem.stiffness, problem.link_stiffness, problem.carries_controls
    parameters["weight"] *= penalised
    limits = MoveLimits(solver, max(problem.stiffness, FIRST_STIFFNESS))
    result = converge(solver.plan, solver, settings, limits)
    parameters["radius"], parameters["weight"] = regions
    problem.stiffness, problem.link_stiffness, problem.carries_controls = habits
    return result


def replan_freely(plan: Plan, settings: Solver) -> Convergence:
    """Plan the upper stages afresh, from a burnout that may be far from the nominal one."""
    generous = replace(settings, max_iterations=FREE_ITERATIONS, step_tolerance=FREE_TOLERANCE)
    return converge_steadily(condensed_solver(plan, settings), generous, penalised=False)
