"""Correcting the first guess's pitch-over for the Earth's rotation and for the wind.

On a sphere, the vertical is up to 0.1° off the plumb line, and Coriolis pushes a climbing vehicle
west on any Earth. A gravity turn amplifies both as it does the kick, and for a slow lift-off they
outweigh it. So the kick is measured from a *lean* that cancels them, and in a unit of its own.

A gravity turn also weathercocks. A breeze of 5 m/s turns a vehicle that climbs at 50 m/s by 6°,
which may be more than its whole kick.
"""

import math

import numpy as np
from scipy.optimize import least_squares

from splashdown.model.arrays import Array
from splashdown.optimise.nominal.rough_flight import fly_roughly
from splashdown.optimise.planning.corridor import BEND
from splashdown.optimise.planning.phases import Kind
from splashdown.optimise.planning.plan import AZIMUTH, KICK, Plan, restore, snapshot
from splashdown.physics.vectors import column, subtract, unit

UPRIGHT = 0.02
"""Radians from the vertical at burnout that count as upright. A useful kick leads to about 1."""
USUAL_KICK = 0.05
"""Radians. The trust regions suit a kick of this size."""

MATCHED = 1e-3
"""Radians within which a heading in the wind counts as the same as in still air."""


def stand_upright(plan: Plan) -> None:
    """Lean so that, with no kick, the first stage burns out pointing up.

    Ever later points are matched in turn, so that no search has to start from a crash.
    """
    problem = plan.problem
    plan.parameters[KICK].value = 0.0

    def tilt(lean: Array, index: int, point: int) -> Array:
        problem.lean[:], segment = lean, plan.segments[index]
        segment.position[:], segment.control[:] = 1.0, 0.0  # so that a crash is no match
        fly_roughly(plan, index)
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
    """Drop a lean that is small beside the kick, so that the corridor can bound the azimuth."""
    problem, kick = plan.problem, plan.parameters[KICK]
    turns = (plan.segments["kind"] == Kind.GRAVITY_TURN).any()
    if turns and math.hypot(*problem.lean) > BEND * kick.value:
        problem.kick_unit, kick.value = kick.value / USUAL_KICK, USUAL_KICK
    else:
        problem.lean[:] = 0.0


def allow_for_wind(plan: Plan, last: int) -> None:
    """Find the pitch-over that leads to the reference's headings, and fly it to this segment.

    Each segment's end is matched in turn, so that no search has to start from a crash. If none is
    found, the reference stays, and its gaps are left to the optimiser.
    """
    calm, kick, azimuth = snapshot(plan), plan.parameters[KICK], plan.parameters[AZIMUTH]
    wanted = [_final_heading(plan, index) for index in range(last + 1)]
    tilt = kick.value * np.array([math.sin(azimuth.value), math.cos(azimuth.value)])

    def error(tilt: Array, index: int) -> Array:
        kick.value, azimuth.value = math.hypot(*tilt), math.atan2(*tilt)
        plan.segments[index].control[:] = 0.0  # so that a crash is no match
        fly_roughly(plan, index)
        return _final_heading(plan, index) - wanted[index]

    for index in range(last + 1):
        if plan.segments[index].kind != Kind.PITCH_PROGRAM:
            tilt = least_squares(error, tilt, args=(index,), method="lm", xtol=1e-6).x
    if not np.linalg.norm(error(tilt, last)) < MATCHED:
        restore(plan, calm)


def _final_heading(plan: Plan, index: int) -> Array:
    segment = plan.segments[index]
    return segment.control[:, segment.order].copy()
