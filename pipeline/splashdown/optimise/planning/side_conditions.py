"""Inequalities on the state at one event: bearings from the pad, and the guided stage's apsides."""

import math

from splashdown.kernels.jit import kernel
from splashdown.optimise.planning.boundary import Condition, EndCondition, by_state
from splashdown.optimise.planning.plan import NONE, Plan, Side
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
    index = problem.burnout if side >= Side.PERIGEE.value else problem.departure
    return NONE if math.isnan(problem.side_bound[side]) or index < problem.first else index


@kernel
def side_condition(plan: Plan, side: int) -> EndCondition:
    """The value, which must not be above 0, and slopes of one `Side`."""
    problem, segment = plan.problem, plan.segments[side_segment(plan, side)]
    position = column(segment.position, segment.order)
    if side >= Side.PERIGEE.value:
        sign = 1.0 if side == Side.PERIGEE.value else -1.0
        per_length, per_speed = 1.0 / problem.length_unit, 1.0 / problem.speed_unit
        v = scale(per_speed, column(segment.velocity, segment.order))
        radius, by_r, by_v = _apsis(scale(per_length, position), v, sign)
        excess = sign * (radius - per_length * problem.side_bound[side])
        return excess, scale(sign * per_length, by_r), scale(sign * per_speed, by_v), 0.0
    offset, north, east = from_pad(plan, segment.start_time + segment.duration, position)
    edge = problem.side_bound[side]
    right = shift(scale(math.cos(edge), east), -math.sin(edge), north)
    outward = scale((1.0 if side == Side.RIGHT.value else -1.0) / norm(offset), right)
    by_time = -dot(outward, turning_velocity(plan.world.earth, position))
    return dot(offset, outward), outward, ZERO, by_time


def bearing(plan: Plan, time: float, position: Vector) -> float:
    """A position's bearing from the pad."""
    offset, north, east = from_pad(plan, time, position)
    return math.atan2(dot(offset, east), dot(offset, north))


@kernel
def from_pad(plan: Plan, time: float, position: Vector) -> tuple[Vector, Vector, Vector]:
    """The offset from where the pad is at this time, and the pad's north and east."""
    earth, site = plan.world.earth, plan.world.site
    longitude = inertial_longitude(earth, site.longitude, time)
    _, north, east = local_frame(site.latitude, longitude)
    pad = position_at(earth, site.latitude, longitude, site.altitude)
    return subtract(position, pad), north, east


@kernel
def _apsis(r: Vector, v: Vector, sign: float) -> Condition:
    """The radius h²/(1 ± e) of the perigee or the apogee, with μ = 1, and its gradients."""
    h, e = cross(r, v), eccentricity_vector(1.0, r, v)
    shrink = 1.0 / (1.0 + sign * norm(e))
    radius = dot(h, h) * shrink
    by_r, by_v = by_state(r, v, scale(2.0 * shrink, h), scale(-sign * radius * shrink, unit(e)))
    return radius, by_r, by_v
