"""Inequalities on the state at one event: bearings from the pad, and the spent stage's perigee."""

import math

from splashdown.kernels.jit import kernel
from splashdown.optimise.planning.boundary import Condition, EndCondition, by_state
from splashdown.optimise.planning.plan import NONE, Plan, Return, Side
from splashdown.physics.earth import inertial_longitude, local_frame, position_at, turning_velocity
from splashdown.physics.orbits import eccentricity_vector
from splashdown.physics.vectors import (
    ZERO,
    Vector,
    column,
    cross,
    dot,
    norm,
    scale,
    shift,
    subtract,
    unit,
)


@kernel
def side_segment(plan: Plan, side: int) -> int:
    """The segment at whose end a condition applies, or NONE if it does not apply any more."""
    problem = plan.problem
    index = problem.burnout if side == Side.PERIGEE.value else problem.departure
    if side == Side.FALL_LEFT.value or side == Side.FALL_RIGHT.value:
        index = problem.return_end[Return.NOMINAL.value]
    return NONE if math.isnan(problem.side_bound[side]) or index < problem.first else index


@kernel
def side_condition(plan: Plan, side: int) -> EndCondition:
    """The value, which must not be above 0, and slopes of one `Side`."""
    problem, segment = plan.problem, plan.segments[side_segment(plan, side)]
    position = column(segment.position, segment.order)
    if side == Side.PERIGEE.value:
        per_length, per_speed = 1.0 / problem.length_unit, 1.0 / problem.speed_unit
        v = scale(per_speed, column(segment.velocity, segment.order))
        radius, by_r, by_v = _perigee(scale(per_length, position), v)
        excess = radius - per_length * problem.side_bound[side]
        return excess, scale(per_length, by_r), scale(per_speed, by_v), 0.0
    offset, north, east = from_pad(plan, segment.start_time + segment.duration, position)
    edge = problem.side_bound[side]
    right = shift(scale(math.cos(edge), east), -math.sin(edge), north)
    on_right = side == Side.RIGHT.value or side == Side.FALL_RIGHT.value
    outward = scale((1.0 if on_right else -1.0) / norm(offset), right)
    by_time = -dot(outward, turning_velocity(plan.world.earth, position))
    return dot(offset, outward), outward, ZERO, by_time


def bearing(plan: Plan, time: float, position: Vector) -> tuple[float, float]:
    """A position's bearing from the pad, and its horizontal distance from the pad."""
    offset, north, east = from_pad(plan, time, position)
    level = dot(offset, east), dot(offset, north)
    return math.atan2(*level), math.hypot(*level)


@kernel
def from_pad(plan: Plan, time: float, position: Vector) -> tuple[Vector, Vector, Vector]:
    """The offset from where the pad is at this time, and the pad's north and east."""
    earth, site = plan.world.earth, plan.world.site
    longitude = inertial_longitude(earth, site.longitude, time)
    _, north, east = local_frame(site.latitude, longitude)
    pad = position_at(earth, site.latitude, longitude, site.altitude)
    return subtract(position, pad), north, east


@kernel
def _perigee(r: Vector, v: Vector) -> Condition:
    """The perigee's radius h²/(1 + e) with μ = 1, and its gradients."""
    h, e = cross(r, v), eccentricity_vector(1.0, r, v)
    shrink = 1.0 / (1.0 + norm(e))
    radius = dot(h, h) * shrink
    by_r, by_v = by_state(r, v, scale(2.0 * shrink, h), scale(-radius * shrink, unit(e)))
    return radius, by_r, by_v
