"""Step control for solves that start far from their answer: the nominal, a score, a hard cycle.

A subproblem is linear in the durations, the payload and the kick, so each jumps to an edge of its
trust region. Here a region shrinks whenever its parameter turns back and grows while it keeps
going, which closes in on the optimum as bisection does, with no penalty to bias it. The directions
are steadied likewise, by a pull toward their reference that grows when they oscillate.
"""

import math
from dataclasses import replace

from splashdown.jit import Records, entry, layout, records
from splashdown.physics.vectors import dot, load, norm, store, subtract
from splashdown.planning.convexify import Convergence, converge
from splashdown.planning.plan import Plan
from splashdown.scenario import Solver
from splashdown.solvers.choose import condensed_solver
from splashdown.solvers.condensed import Condensed
from splashdown.solvers.subproblem import Subproblem

MEMORY = layout(step=float, widest=float, reversals=int)
TURN = layout(step=(3,))

SHRINK, GROW, NARROWEST = 0.4, 1.5, 1e-5
TIGHT = 1e-4
"""The cone slack above which the rate-limited directions are pulled outward harder."""
LEAST_STIFFNESS, MOST_STIFFNESS = 0.02, 30.0


@entry
def adapt(plan: Plan, sub: Subproblem, memory: Records, turns: Records) -> None:
    unmet = sub.header.buffer > 1e-7
    for index in range(len(plan.parameters)):
        parameter, past = plan.parameters[index], memory[index]
        step = sub.columns[index].solution * parameter.unit
        at_edge = abs(step) > 0.99 * parameter.radius
        if step * past.step < 0.0 and abs(step) > 0.3 * abs(past.step):
            if at_edge or not unmet:
                parameter.radius = max(SHRINK * parameter.radius, NARROWEST * past.widest)
            past.reversals = 2
        elif at_edge:
            past.reversals -= 1
            if past.reversals <= 0 or unmet:
                parameter.radius = min(GROW * parameter.radius, past.widest)
        past.step = step

    agreement, size, slack = 0.0, 1e-300, 0.0
    for index in range(sub.header.knots):
        knot, before = sub.knots[index], load(turns[index].step)
        turn = subtract(load(knot.solution), load(knot.reference))
        agreement, size = agreement + dot(turn, before), size + dot(before, before)
        store(turns[index].step, turn)
        if knot.link < math.inf:
            slack = max(slack, 1.0 - norm(load(knot.solution)))
    problem = plan.problem
    if slack > TIGHT:
        problem.link_stiffness = min(2.0 * problem.link_stiffness + 0.1, 10.0 * MOST_STIFFNESS)
    if agreement < -0.5 * size:
        problem.stiffness = min(2.0 * problem.stiffness, MOST_STIFFNESS)
    elif agreement > 0.3 * size:
        problem.stiffness = max(0.7 * problem.stiffness, LEAST_STIFFNESS)


class MoveLimits:
    """Call after each step. The trust regions never outgrow what they were at the start."""

    def __init__(self, solver: Condensed, stiffness: float):
        self.plan, self.sub = solver.plan, solver.sub
        self.memory = records(len(self.plan.parameters), MEMORY)
        self.memory["widest"] = self.plan.parameters["radius"]
        self.turns = records(len(self.sub.knots), TURN)
        self.plan.problem.stiffness, self.plan.problem.carries_controls = stiffness, True

    def __call__(self, *_: object) -> bool:
        adapt(self.plan, self.sub, self.memory, self.turns)
        return True


def converge_steadily(solver: Condensed, settings: Solver, penalised: bool) -> Convergence:
    """Converge under move limits, with or without the penalty on durations, and then lift them."""
    parameters, problem = solver.plan.parameters, solver.plan.problem
    regions = parameters["radius"].copy(), parameters["weight"].copy()
    habits = problem.stiffness, problem.link_stiffness, problem.carries_controls
    parameters["weight"] *= penalised
    result = converge(solver.plan, solver, settings, MoveLimits(solver, max(habits[0], 0.1)))
    parameters["radius"], parameters["weight"] = regions
    problem.stiffness, problem.link_stiffness, problem.carries_controls = habits
    return result


def replan_freely(plan: Plan, settings: Solver) -> Convergence:
    """Plan the stages above afresh, from a burnout that may be far from the nominal one."""
    # This lets the long coast stop within 2 s of its optimum, which is worth under a gram.
    generous = replace(settings, max_iterations=150, step_tolerance=2e-3)
    return converge_steadily(condensed_solver(plan, settings), generous, penalised=False)
