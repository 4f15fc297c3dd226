"""Terminal conditions and their gradients. The orbit's are in the paper's scaled units: μ = 1."""

import math

from splashdown.kernels.jit import kernel
from splashdown.model.arrays import Array
from splashdown.optimise.planning.plan import Plan, Return, Target
from splashdown.physics.earth import latitude_sine, turning_velocity
from splashdown.physics.integrate import TO_GROUND, descend
from splashdown.physics.orbits import eccentricity_vector, orbit_normal
from splashdown.physics.vectors import (
    NORTH,
    ZERO,
    Vector,
    add,
    angle_between,
    column,
    cross,
    dot,
    norm,
    scale,
    shift,
    subtract,
    unit,
)
from splashdown.physics.world import downrange

Condition = tuple[float, Vector, Vector]
"""A value that should be zero, and its gradients by position and velocity."""
EndCondition = tuple[float, Vector, Vector, float]
"""A scaled value at a segment's end, and its slopes by position, velocity and time in SI units."""
SHAPE = 3
"""The number of conditions on an orbit's shape."""
LEAST_COSINE = 0.02
"""A floor under the cosine of the target latitude, by which `splashdown_miss` divides."""


@kernel
def orbit_conditions(target: Target) -> int:
    """The number of terminal conditions: first those on the orbit's shape, then on its plane."""
    return SHAPE + (1 if math.isnan(target.node) else 2)


@kernel
def _at_anomaly(target: Target, anomaly: float) -> tuple[Vector, Vector]:
    """|r|, |v| and r·v at this true anomaly of the target orbit, and their slopes by it."""
    e, sine, cosine = target.eccentricity, math.sin(anomaly), math.cos(anomaly)
    p = target.axis * (1.0 - e**2)
    r = p / (1.0 + e * cosine)
    v, rise = math.sqrt(2.0 / r - 1.0 / target.axis), r**2 * e * sine / p
    outward = e / math.sqrt(p)
    slopes = rise, -rise / (r**2 * v), outward * (rise * sine + r * cosine)
    return (r, v, outward * r * sine), slopes


@kernel
def orbit_condition(
    target: Target, index: int, r: Vector, v: Vector, anomaly: float
) -> tuple[float, Vector, Vector, float]:
    """A condition, and its slopes by position, velocity and the true anomaly at injection.

    For a circular orbit with a free node, these are equivalent to Eqs. (7)–(10). An ellipse with a
    free perigee has the same ones, at an anomaly that is an unknown of its own. A condition on the
    eccentricity alone would curve as 1/e, with nothing to keep a step from sliding off it.
    """
    if index < SHAPE and (target.eccentricity == 0.0 or math.isnan(target.perigee)):
        wanted, slopes = _at_anomaly(target, anomaly)
        if index == 0:
            return norm(r) - wanted[0], unit(r), ZERO, -slopes[0]
        if index == 1:
            return norm(v) - wanted[1], ZERO, unit(v), -slopes[1]
        return dot(r, v) - wanted[2], v, r, -slopes[2]
    value, by_momentum, by_eccentricity = _element_condition(target, index, r, v)
    by_r, by_v = by_state(r, v, by_momentum, by_eccentricity)
    return value, by_r, by_v, 0.0


@kernel
def by_state(
    r: Vector, v: Vector, by_momentum: Vector, by_eccentricity: Vector
) -> tuple[Vector, Vector]:
    """The chain rule, through h = r × v and e = v × h − r/|r|."""
    w, up = by_eccentricity, unit(r)
    by_r = shift(scale(dot(v, v) - 1.0 / norm(r), w), -dot(w, v), v)
    by_r = shift(by_r, dot(w, up) / norm(r), up)
    by_v = shift(shift(scale(2.0 * dot(w, r), v), -dot(w, v), r), -dot(r, v), w)
    return add(by_r, cross(v, by_momentum)), add(by_v, cross(by_momentum, r))


@kernel
def _element_condition(target: Target, index: int, r: Vector, v: Vector) -> Condition:
    """A condition, with its gradients by the angular momentum and eccentricity vectors."""
    h, e = cross(r, v), eccentricity_vector(1.0, r, v)
    wanted = math.sqrt(target.axis * (1.0 - target.eccentricity**2))
    free_node = math.isnan(target.node)
    if free_node:
        normal = unit(h)
        node = unit(cross(NORTH, normal))
    else:
        node = (math.cos(target.node), math.sin(target.node), 0.0)
        normal = orbit_normal(target.inclination, target.node)
    apex = cross(normal, node)

    plane_index = index - SHAPE
    if plane_index >= 0:
        if free_node:
            return angle_between(NORTH, h) - target.inclination, scale(-1.0 / norm(h), apex), ZERO
        across = scale(1.0 / wanted, node if plane_index == 0 else apex)
        return dot(h, across), across, ZERO
    if index == 0:
        return dot(h, normal) - wanted, normal, ZERO
    # A free node moves with h, and carries the axes of the argument of perigee along.
    turn = scale(normal[2] / (norm(h) * apex[2]), node) if free_node else ZERO
    if index == 1:
        value = dot(e, node) - target.eccentricity * math.cos(target.perigee)
        return value, scale(dot(e, apex), turn), node
    value = dot(e, apex) - target.eccentricity * math.sin(target.perigee)
    return value, scale(-dot(e, node), turn), apex


@kernel
def splashdown_miss(plan: Plan, position: Vector, time: float) -> tuple[float, Vector, float]:
    """How far beyond the target a fall ends, in m, and the slopes of that by position and time.

    For a latitude this is Eq. (13), stretched so that near the target it is a distance.
    """
    target = plan.problem.target
    if math.isnan(target.downrange):
        stretch = plan.problem.length_unit / max(math.cos(target.latitude), LEAST_COSINE)
        sine, gradient = latitude_sine(plan.world.earth, position)
        return (sine - math.sin(target.latitude)) * stretch, scale(stretch, gradient), 0.0
    distance, by_position, by_time = downrange(plan.world, time, position)
    return distance - target.downrange, by_position, by_time


@kernel
def across_track(plan: Plan, index: int) -> tuple[float, Vector, float]:
    """How far this segment ends to the right of the nominal return's end, seen from the pad, in m;
    and the slopes of that by its position and time."""
    nominal = plan.segments[plan.problem.return_end[Return.NOMINAL.value]]
    place, time = column(nominal.position, nominal.order), nominal.start_time + nominal.duration
    right = unit(cross(downrange(plan.world, time, place)[1], place))
    by_time = -dot(right, turning_velocity(plan.world.earth, place))
    own = plan.segments[index]
    moved = subtract(column(own.position, own.order), place)
    return dot(right, moved) + by_time * (own.start_time + own.duration - time), right, by_time


@kernel
def planned_miss(plan: Plan, which: Return) -> float:
    """The miss of one of the plan's returns, in m. NaN if the plan does not have that return."""
    if which.value >= plan.problem.returns:
        return math.nan
    end = plan.segments[plan.problem.return_end[which.value]]
    return splashdown_miss(plan, column(end.position, end.order), end.start_time + end.duration)[0]


@kernel
def drop_stage(
    plan: Plan, position: Vector, velocity: Vector, no_track: Array
) -> tuple[float, Vector]:
    """How long the spent stage falls from this state, and to where; NaN if it stays up."""
    earth, body = plan.falling.earth, plan.falling.spent_stage
    mass = plan.problem.spent_mass
    duration, place, _, _ = descend(earth, body, position, velocity, mass, TO_GROUND, no_track)
    return duration, place


@kernel
def miss_if_dropped(
    plan: Plan, time: float, position: Vector, velocity: Vector, no_track: Array
) -> float:
    """The miss, in m, of the instantaneous impact point. `no_track` is any array with no rows."""
    duration, place = drop_stage(plan, position, velocity, no_track)
    return splashdown_miss(plan, place, time + duration)[0]
