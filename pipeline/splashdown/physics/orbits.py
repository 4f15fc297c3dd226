"""Two-body orbits."""

import math

from splashdown.kernels.jit import kernel
from splashdown.model.ascent import Orbit
from splashdown.physics.vectors import (
    NORTH,
    Vector,
    angle_about,
    angle_between,
    cross,
    dot,
    norm,
    scale,
    shift,
    unit,
)


@kernel
def eccentricity_vector(mu: float, position: Vector, velocity: Vector) -> Vector:
    return shift(scale(1.0 / mu, cross(velocity, cross(position, velocity))), -1.0, unit(position))


@kernel
def semi_major_axis(mu: float, position: Vector, velocity: Vector) -> float:
    return 1.0 / (2.0 / norm(position) - dot(velocity, velocity) / mu)


@kernel
def orbit_normal(inclination: float, node: float) -> Vector:
    """The direction of the angular momentum."""
    sine = math.sin(inclination)
    return sine * math.sin(node), -sine * math.cos(node), math.cos(inclination)


def perigee_direction(target: Orbit, normal: Vector) -> Vector:
    """Where the target's argument of perigee points in this plane."""
    assert target.perigee is not None
    node = target.reference_node
    line = unit(cross(NORTH, normal)) if node is None else (math.cos(node), math.sin(node), 0.0)
    ahead = cross(normal, line)
    return shift(scale(math.cos(target.perigee), line), math.sin(target.perigee), ahead)


def orientation_errors(
    mu: float, target: Orbit, position: Vector, velocity: Vector
) -> tuple[float, float]:
    """Osculating less target node and argument of perigee, in rad; NaN if free or undefined."""
    normal, node, perigee = unit(cross(position, velocity)), math.nan, math.nan
    if target.node is not None and not target.is_equatorial:
        node = math.remainder(math.atan2(normal[0], -normal[1]) - target.node, math.tau)
    if target.perigee is not None:
        toward = eccentricity_vector(mu, position, velocity)
        perigee = angle_about(normal, perigee_direction(target, normal), toward)
    return node, perigee


def declination(position: Vector) -> float:
    """The angle from the equator's plane: the least inclination of an orbit through it."""
    return math.pi / 2 - angle_between(NORTH, position)


def true_anomaly(mu: float, position: Vector, velocity: Vector) -> float:
    momentum = norm(cross(position, velocity))
    return math.atan2(momentum * dot(position, velocity), momentum**2 - mu * norm(position))


def speed_at(mu: float, distance: float, axis: float) -> float:
    """The vis-viva equation."""
    return math.sqrt(mu * (2 / distance - 1 / axis))


@kernel
def perigee_radius(mu: float, position: Vector, velocity: Vector) -> float:
    momentum = norm(cross(position, velocity))
    return momentum**2 / (mu * (1 + norm(eccentricity_vector(mu, position, velocity))))


def injection_errors(
    mu: float, target: Orbit, position: Vector, velocity: Vector
) -> tuple[float, float, float]:
    """Osculating less target semi-major axis (m), eccentricity and inclination (rad)."""
    return (
        semi_major_axis(mu, position, velocity) - target.semi_major_axis,
        norm(eccentricity_vector(mu, position, velocity)) - target.eccentricity,
        angle_between(NORTH, cross(position, velocity)) - target.inclination,
    )
