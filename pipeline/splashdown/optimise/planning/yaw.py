"""A gravity turn that may yaw, which a stage below the guided one does only for a zone.

The thrust leaves the airflow sideways, by an angle that grows evenly from 0 to the stage's
parameter over its gravity turn. Where the mission limits q·α, that angle levels off as
a·tanh(angle/a), with a = limit/q, so the limit holds at every instant and needs no rows.
"""

import math

from splashdown.kernels.jit import kernel
from splashdown.optimise.constraints.table import Q_ALPHA
from splashdown.optimise.planning.plan import NONE, Plan, Segment
from splashdown.physics.air import log_density, relative_velocity
from splashdown.physics.earth import spot_at
from splashdown.physics.vectors import (
    TINY,
    Matrix,
    Vector,
    add_outer,
    cross,
    diagonal,
    dot,
    scale,
    shift,
    subtract,
    unit,
)

POSITION_PROBE, VELOCITY_PROBE = 0.1, 1e-3
"""Metres and m/s, for central differences."""


@kernel
def yaws(plan: Plan, segment: Segment) -> bool:
    if segment.yaw == NONE:
        return False
    return plan.parameters[segment.yaw].value != 0.0 or plan.parameters[segment.yaw].radius > 0.0


@kernel
def yaw_offset(
    plan: Plan, segment: Segment, part: float, position: Vector, velocity: Vector
) -> tuple[Vector, Vector]:
    """What the yaw adds to the airflow's direction, this far into a segment; and its slope by the
    parameter. A positive yaw is to the right."""
    earth = plan.world.earth
    spot = spot_at(earth, position)
    relative = relative_velocity(earth, spot, velocity)
    ahead, right = unit(relative), unit(cross(relative, spot.up))
    slope = segment.yaw_start + part * segment.yaw_gain
    angle = slope * plan.parameters[segment.yaw].value

    pressure = 0.5 * math.exp(log_density(earth, spot)[0]) * dot(relative, relative)
    widest = plan.problem.limit_bound[Q_ALPHA] / (pressure + TINY)
    if widest < math.inf:
        used = math.tanh(angle / widest)
        angle, slope = widest * used, slope * (1.0 - used**2)
    cosine, sine = math.cos(angle), math.sin(angle)
    offset = shift(scale(cosine - 1.0, ahead), sine, right)
    return offset, scale(slope, shift(scale(cosine, right), -sine, ahead))


@kernel
def add_yaw_slopes(
    plan: Plan,
    segment: Segment,
    part: float,
    state: tuple[Vector, Vector],
    push: float,
    slopes: tuple[Matrix, Matrix],
) -> tuple[Matrix, Matrix]:
    """Add the yaw's part to the acceleration's two Jacobians. `push` is T/m."""
    (position, velocity), (by_position, by_velocity) = state, slopes
    for axis in diagonal(1.0):
        above = yaw_offset(plan, segment, part, shift(position, POSITION_PROBE, axis), velocity)
        below = yaw_offset(plan, segment, part, shift(position, -POSITION_PROBE, axis), velocity)
        change = scale(0.5 * push / POSITION_PROBE, subtract(above[0], below[0]))
        by_position = add_outer(by_position, change, axis)
        above = yaw_offset(plan, segment, part, position, shift(velocity, VELOCITY_PROBE, axis))
        below = yaw_offset(plan, segment, part, position, shift(velocity, -VELOCITY_PROBE, axis))
        change = scale(0.5 * push / VELOCITY_PROBE, subtract(above[0], below[0]))
        by_velocity = add_outer(by_velocity, change, axis)
    return by_position, by_velocity
