"""Terminal conditions and their gradients, in the paper's scaled units (μ = 1, Earth radius 1)."""

import math

from splashdown.jit import Record, kernel
from splashdown.physics.ground import local_frame
from splashdown.physics.orbits import eccentricity_vector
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
    unit,
)
from splashdown.planning.plan import Plan

Condition = tuple[float, Vector, Vector]
"""A value that should be zero, and its gradients by position and velocity."""


@kernel
def orbit_conditions(target: Record) -> int:
    """How many there are: those on the orbit's shape, then those on its plane."""
    return _shape_conditions(target) + (1 if math.isnan(target.node) else 2)


@kernel
def _shape_conditions(target: Record) -> int:
    return 2 if target.eccentricity > 0.0 and math.isnan(target.perigee) else 3


@kernel
def orbit_condition(target: Record, index: int, r: Vector, v: Vector) -> Condition:
    """For a circular orbit with a free node, these are equivalent to Eqs. (7)–(10)."""
    if target.eccentricity == 0.0 and index < 3:
        if index == 0:
            return norm(r) - target.axis, unit(r), ZERO
        if index == 1:
            return norm(v) - 1.0 / math.sqrt(target.axis), ZERO, unit(v)
        return dot(r, v), v, r
    value, by_momentum, by_eccentricity = _element_condition(target, index, r, v)
    # The chain rule, through h = r × v and e = v × h − r/|r|.
    w, up = by_eccentricity, unit(r)
    by_r = shift(scale(dot(v, v) - 1.0 / norm(r), w), -dot(w, v), v)
    by_r = shift(by_r, dot(w, up) / norm(r), up)
    by_v = shift(shift(scale(2.0 * dot(w, r), v), -dot(w, v), r), -dot(r, v), w)
    return value, add(by_r, cross(v, by_momentum)), add(by_v, cross(by_momentum, r))


@kernel
def _element_condition(target: Record, index: int, r: Vector, v: Vector) -> Condition:
    """A condition, with its gradients by the angular momentum and eccentricity vectors."""
    h, e = cross(r, v), eccentricity_vector(1.0, r, v)
    wanted = math.sqrt(target.axis * (1.0 - target.eccentricity**2))
    free_node = math.isnan(target.node)
    if free_node:
        normal = unit(h)
        node = unit(cross(NORTH, normal))
    else:
        node = (math.cos(target.node), math.sin(target.node), 0.0)
        normal = scale(math.sin(target.inclination), cross(node, NORTH))
        normal = shift(normal, math.cos(target.inclination), NORTH)
    apex = cross(normal, node)

    plane_index = index - _shape_conditions(target)
    if plane_index >= 0:
        if free_node:
            return angle_between(NORTH, h) - target.inclination, scale(-1.0 / norm(h), apex), ZERO
        across = scale(1.0 / wanted, node if plane_index == 0 else apex)
        return dot(h, across), across, ZERO
    if index == 0:
        return dot(h, normal) - wanted, normal, ZERO
    if math.isnan(target.perigee):
        return norm(e) - target.eccentricity, ZERO, unit(e)
    # A free node moves with h, and carries the axes of the argument of perigee along.
    turn = scale(normal[2] / (norm(h) * apex[2]), node) if free_node else ZERO
    if index == 1:
        value = dot(e, node) - target.eccentricity * math.cos(target.perigee)
        return value, scale(dot(e, apex), turn), node
    value = dot(e, apex) - target.eccentricity * math.sin(target.perigee)
    return value, scale(-dot(e, node), turn), apex


@kernel
def splashdown_condition(
    problem: Record, spin: float, r: Vector, time: float
) -> tuple[float, Vector, float]:
    """The miss as an angle, and its slopes by position and by time in seconds.

    For a latitude this is Eq. (13), divided by the target's cosine.
    """
    target, up, distance = problem.target, unit(r), norm(r)
    if math.isnan(target.downrange):
        stretch = 1.0 / max(math.cos(target.latitude), 0.02)
        gradient = scale(stretch / distance, shift(NORTH, -up[2], up))
        return (up[2] - math.sin(target.latitude)) * stretch, gradient, 0.0
    site = local_frame(problem.site_latitude, problem.site_longitude + spin * time)[0]
    away = unit(cross(cross(site, up), up))
    by_time = -spin * dot(away, cross(NORTH, up))
    return angle_between(site, up) - target.downrange, scale(1.0 / distance, away), by_time


@kernel
def planned_miss(plan: Plan, perturbed: bool) -> float:
    """How far beyond the target a return of the plan's reference ends, in m. NaN if it has none."""
    problem, world = plan.problem, plan.worlds[1]
    fall = int(perturbed)
    if fall >= problem.falls:
        return math.nan
    end = plan.segments[problem.fall_end[fall]]
    place, time = column(end.position, end.order), end.start_time + end.duration
    return world.radius * splashdown_condition(problem, world.spin, place, time)[0]
