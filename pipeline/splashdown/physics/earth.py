"""The Earth: its shape, its turning, its gravity and its air.

This module alone knows that the ground is a sphere, and that the air varies with height only.
All others ask here, by position. Vectors are inertial, and so is a longitude unless it is said to
be Earth-fixed: the two agree at lift-off.
"""

import math

import numpy as np

from splashdown.jit import entry, kernel
from splashdown.layout import Record, Records, records, slot
from splashdown.physics.curves import Curve, fit_falling, look_up
from splashdown.physics.vectors import (
    NORTH,
    TINY,
    Matrix,
    Vector,
    add_outer,
    angle_between,
    cross,
    diagonal,
    dot,
    load,
    norm,
    scale,
    shift,
    store,
    unit,
)
from splashdown.records import Array
from splashdown.scenario import Atmosphere, Earth


class Globe(Record):
    mu: float = slot("m³/s²", "gravitational parameter")
    radius: float = slot("m", "of the ground")
    spin: float = slot("rad/s", "rate of rotation about z")
    j2: float = slot("1", "second zonal harmonic of gravity; 0 leaves it out")
    log_density: Curve = slot("ln kg/m³", "of the air, against height in m")
    log_pressure: Curve = slot("ln Pa", "of the air, against height in m")


def fill_globe(globe: Globe, earth: Earth, air: Atmosphere, j2: bool) -> None:
    globe.mu, globe.radius, globe.spin = earth.mu, earth.radius, earth.spin
    globe.j2 = earth.j2 if j2 else 0.0
    heights = np.array(air.altitude)
    fit_falling(globe.log_density, heights, np.log(air.density))
    fit_falling(globe.log_pressure, heights, np.log(np.maximum(air.pressure, TINY)))


# Shape


@kernel
def height(earth: Globe, position: Vector) -> float:
    """Above the ground, in m."""
    return norm(position) - earth.radius


@kernel
def vertical(earth: Globe, position: Vector) -> Vector:
    """The unit vector that points up, which is the gradient of `height`."""
    return unit(position)


@kernel
def latitude_sine(earth: Globe, position: Vector) -> tuple[float, Vector]:
    """With its gradient, which unlike the latitude's is smooth at the poles."""
    up = vertical(earth, position)
    return up[2], scale(1.0 / norm(position), shift(NORTH, -up[2], up))


@kernel
def local_frame(latitude: float, longitude: float) -> tuple[Vector, Vector, Vector]:
    """Up, north and east."""
    meridian = (math.cos(longitude), math.sin(longitude), 0.0)
    up = shift(scale(math.cos(latitude), meridian), math.sin(latitude), NORTH)
    east = cross(NORTH, meridian)
    return up, cross(up, east), east


@kernel
def position_at(earth: Globe, latitude: float, longitude: float, altitude: float) -> Vector:
    return scale(earth.radius + altitude, local_frame(latitude, longitude)[0])


@kernel
def ground_distance(
    earth: Globe, latitude: float, longitude: float, position: Vector
) -> tuple[float, Vector]:
    """Along the ground, in m, from a place to the point under `position`; and its gradient."""
    start, up = local_frame(latitude, longitude)[0], vertical(earth, position)
    away = unit(cross(cross(start, up), up))
    return earth.radius * angle_between(start, up), scale(earth.radius / norm(position), away)


# Turning


@kernel
def inertial_longitude(earth: Globe, fixed_longitude: float, time: float) -> float:
    return fixed_longitude + earth.spin * time


@kernel
def turning_velocity(earth: Globe, position: Vector) -> Vector:
    """ω × r: the velocity of what turns with the Earth."""
    return (-earth.spin * position[1], earth.spin * position[0], 0.0)


class Place(Record):
    height: float = slot("m", "above the ground")
    latitude: float = slot("rad", "north positive")
    longitude: float = slot("rad", "Earth-fixed, from −π up to π")
    vertical: Array = slot("1", "points up", 3)


@entry
def write_places(earth: Globe, times: Array, positions: Array, places: Records[Place]) -> None:
    for index in range(len(places)):
        place, position = places[index], load(positions[index])
        x, y, z = up = vertical(earth, position)
        longitude = inertial_longitude(earth, math.atan2(y, x), -times[index])
        place.height, place.latitude = height(earth, position), math.atan2(z, math.hypot(x, y))
        place.longitude = (longitude + math.pi) % math.tau - math.pi
        store(place.vertical, up)


def locate(earth: Globe, times: Array, positions: Array) -> Records[Place]:
    """Where each of these rows of positions is, at its time from lift-off."""
    places = records(len(positions), Place)
    write_places(earth, np.array(times, float), np.array(positions, float, order="C"), places)
    return places


def elevation(places: Records[Place], directions: Array) -> Array:
    """The angle of unit directions above the local horizontal."""
    return np.arcsin(np.clip(np.einsum("ij,ij->i", places["vertical"], directions), -1, 1))


# Gravity


@kernel
def gravity(earth: Globe, position: Vector) -> Vector:
    """g = ∇U in m/s², where U = (μ/r)·(1 − J2·(R/r)²·(3·s² − 1)/2) and s = z/r.

    That is the geopotential's expansion in Legendre polynomials, cut after its second degree:

        g = −(μ/r³)·r − (3·J2·μ·R²/(2·r⁵))·((1 − 5·s²)·r + 2·z·ẑ)

    The paper's Eq. (3) has the first term.
    """
    inverse_square = 1.0 / dot(position, position)
    central = earth.mu * inverse_square * math.sqrt(inverse_square)
    oblate = 1.5 * earth.j2 * earth.radius**2 * inverse_square * central
    radial = central + oblate * (1.0 - 5.0 * position[2] ** 2 * inverse_square)
    return shift(scale(-radial, position), -2.0 * oblate * position[2], NORTH)


@kernel
def gravity_gradient(earth: Globe, position: Vector) -> Matrix:
    """∂g/∂r in 1/s². With c = μ/r³, o = (3/2)·J2·(R/r)²·c and the unit vector r̂, it is

    c·(3·r̂r̂ᵀ − I) + o·((5 − 35·s²)·r̂r̂ᵀ + 10·s·(ẑr̂ᵀ + r̂ẑᵀ) − 2·ẑẑᵀ − (1 − 5·s²)·I)
    """
    distance = norm(position)
    outward, central = scale(1.0 / distance, position), earth.mu / distance**3
    if earth.j2 == 0.0:
        return add_outer(diagonal(-central), scale(3.0 * central, outward), outward)
    oblate, sine = 1.5 * earth.j2 * (earth.radius / distance) ** 2 * central, outward[2]
    by_radius = scale(3.0 * central + oblate * (5.0 - 35.0 * sine**2), outward)
    by_radius = shift(by_radius, 10.0 * oblate * sine, NORTH)
    by_axis = shift(scale(10.0 * oblate * sine, outward), -2.0 * oblate, NORTH)
    isotropic = diagonal(-central - oblate * (1.0 - 5.0 * sine**2))
    return add_outer(add_outer(isotropic, by_radius, outward), by_axis, NORTH)


# Air


@kernel
def log_density(earth: Globe, position: Vector) -> tuple[float, Vector]:
    """ln ρ, with ρ in kg/m³, and its gradient."""
    value, slope = look_up(earth.log_density, height(earth, position))
    return value, scale(slope, vertical(earth, position))


@kernel
def log_pressure(earth: Globe, position: Vector) -> tuple[float, Vector]:
    """ln p, with p in Pa, and its gradient."""
    value, slope = look_up(earth.log_pressure, height(earth, position))
    return value, scale(slope, vertical(earth, position))


@kernel
def relative_velocity(earth: Globe, position: Vector, velocity: Vector) -> Vector:
    """Through the air, which turns with the Earth: v_rel = v − ω × r."""
    return shift(velocity, -1.0, turning_velocity(earth, position))


@kernel
def through_relative_velocity(earth: Globe, gradient: Vector) -> Vector:
    """What a gradient with respect to v_rel adds to the one with respect to position."""
    return (-earth.spin * gradient[1], earth.spin * gradient[0], 0.0)
