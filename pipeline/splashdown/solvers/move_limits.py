"""Step control for solves that start far from their answer: the nominal and a flight's score.

A subproblem is linear in the durations, the payload and the kick, so each jumps to an edge of its
trust region. Here a region shrinks whenever its parameter turns back and grows while it keeps
going, which closes in on the optimum as bisection does, with no penalty to bias it. The directions
are steadied likewise, by a pull toward their reference that grows when they oscillate.
"""

from splashdown.jit import Records, entry, layout, records
from splashdown.physics.vectors import dot, load, store, subtract
from splashdown.planning.plan import Plan
from splashdown.solvers.condensed import Condensed
from splashdown.solvers.subproblem import Subproblem

MEMORY = layout(step=float, widest=float, reversals=int)
TURN = layout(step=(3,))

SHRINK, GROW = 0.4, 1.5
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
                parameter.radius = max(SHRINK * parameter.radius, 0.0)
            past.reversals = 2
        elif at_edge:
            past.reversals -= 1
            if past.reversals <= 0 or unmet:
                parameter.radius = min(GROW * parameter.radius, past.widest)
        past.step = step

    agreement, size = 0.0, 1e-300
    for index in range(sub.header.knots):
        knot, before = sub.knots[index], load(turns[index].step)
        turn = subtract(load(knot.solution), load(knot.reference))
        agreement, size = agreement + dot(turn, before), size + dot(before, before)
        store(turns[index].step, turn)
    problem = plan.problem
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
