"""The lean of the pitch-over that keeps a gravity turn upright while the Earth turns.

On a sphere, the vertical is up to 0.1° off the plumb line, and Coriolis pushes a climbing vehicle
west on any Earth. A gravity turn amplifies either as it does the kick. For a vehicle that lifts off
slowly they outweigh the kick, so it is measured from that lean and in a unit of its own.
"""

import math

import numpy as np
from scipy.optimize import least_squares

from splashdown.model.arrays import Array
from splashdown.optimise.nominal.rough_flight import Goal, fly_roughly
from splashdown.optimise.planning.corridor import BEND
from splashdown.optimise.planning.phases import Kind
from splashdown.optimise.planning.plan import KICK, Plan
from splashdown.physics.vectors import column, subtract, unit

UPRIGHT = 0.02
"""Radians from the vertical at burnout, where a useful kick leads to about one."""
USUAL_KICK = 0.05
"""Radians. The trust regions suit a kick of this size."""


def stand_upright(plan: Plan, goal: Goal) -> None:
    """Lean so that, with no kick, the first stage burns out pointing up.

    Ever later points are matched in turn, so that no search has to start from a crash.
    """
    problem = plan.problem
    plan.parameters[KICK].value = 0.0

    def tilt(lean: Array, index: int, point: int) -> Array:
        problem.lean[:], segment = lean, plan.segments[index]
        segment.position[:], segment.control[:] = 1.0, 0.0  # so that a crash is no match
        fly_roughly(plan, goal, index)
        up = unit(column(segment.position, point))
        return np.array(subtract(column(segment.control, point), up))

    first_stage = range(problem.departure + 1)
    turning = [index for index in first_stage if plan.segments[index].kind != Kind.PITCH_PROGRAM]
    points = [(i, plan.segments[i].order // part) for i in turning[:1] for part in (4, 2)]
    points += [(index, plan.segments[index].order) for index in turning]
    for place in points:
        lean = problem.lean.copy()
        if np.linalg.norm(tilt(lean, *points[-1])) < UPRIGHT:
            break
        problem.lean[:] = least_squares(tilt, lean, args=place, method="lm", xtol=1e-4).x


def keep_lean_if_needed(plan: Plan) -> None:
    """Without a lean, the corridor holds the pitch-over's own azimuth."""
    problem, kick = plan.problem, plan.parameters[KICK]
    turns = (plan.segments["kind"] == Kind.GRAVITY_TURN).any()
    if turns and math.hypot(*problem.lean) > BEND * kick.value:
        problem.kick_unit, kick.value = kick.value / USUAL_KICK, USUAL_KICK
    else:
        problem.lean[:] = 0.0
