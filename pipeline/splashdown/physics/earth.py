"""The Earth: its shape, its turning and its gravity. `air.py` reads the tables of its air.

This module alone knows that the ground is an ellipsoid of revolution, which may be a sphere. All
others ask here, by position. Heights and latitudes are geodetic. Vectors are inertial, and so is a
longitude unless it is said to be Earth-fixed: the two agree at lift-off.
"""

import math
from typing import NamedTuple

import numpy as np

from splashdown.kernels.jit import entry, inlined, kernel
from splashdown.kernels.layout import Record, Records, records, slot
from splashdown.model.arrays import Array
from splashdown.model.ascent import Earth
from splashdown.physics.curves import Curve
from splashdown.physics.geodesic import geodesic
from splashdown.physics.variation import Variation
from splashdown.physics.vectors import (
    NORTH,
    Matrix,
    Vector,
    add_outer,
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
from splashdown.physics.wind import WindProfile


class Layers(Record):
    """The logarithm of a quantity of the air, as a sum of three parts."""

    mean: Curve = slot("1", "the global mean, against height in m")
    has_error: bool = slot("1", "whether `error` is in use")
    error: Curve = slot("1", "one flight's departure from the model, against height in m")
    variation: Variation = slot("1", "the departure from the mean, from place to place")


class Globe(Record):
    mu: float = slot("m³/s²", "gravitational parameter")
    radius: float = slot("m", "of the equator")
    flattening: float = slot("1", "0 for a sphere")
    spin: float = slot("rad/s", "rate of rotation about z")
    j2: float = slot("1", "second zonal harmonic of gravity; 0 leaves it out")
    lowest_ground: float = slot("m", "height that an ascent must clear: 0, or a lower pad's")
    wind: WindProfile = slot("m/s", "over the ground")
    density: Layers = slot("ln kg/m³", "of the air")
    pressure: Layers = slot("ln Pa", "of the air")


def fill_globe(globe: Globe, earth: Earth, j2: bool, pad_altitude: float) -> None:
    """Fill in the shape, rotation and gravity. `fill_air` does the rest."""
    globe.mu, globe.radius, globe.spin = earth.mu, earth.radius, earth.spin
    globe.flattening, globe.lowest_ground = earth.flattening, min(pad_altitude, 0.0)
    globe.j2 = earth.j2 if j2 or earth.flattening else 0.0


# Shape


class Spot(NamedTuple):
    """A position with its height and local vertical, which are computed once and shared."""

    position: Vector
    height: float
    """Above the ellipsoid, in m."""
    up: Vector
    """The ellipsoid's unit normal, which is the gradient of the height."""


@kernel
def _eccentricity_squared(earth: Globe) -> float:
    return earth.flattening * (2.0 - earth.flattening)


def least_curvature_radius(earth: Globe) -> float:
    """The ellipsoid's least radius of curvature: a lower bound on metres of ground per radian."""
    return float(earth.radius * (1.0 - _eccentricity_squared(earth)))


@kernel
def as_over_sphere(earth: Globe, vector: Vector) -> Vector:
    """Stretch a vector along the axis, so that the ground becomes the equator's sphere."""
    return vector[0], vector[1], vector[2] / (1.0 - earth.flattening)


@inlined
def spot_at(earth: Globe, position: Vector) -> Spot:
    if earth.flattening == 0.0:
        return Spot(position, norm(position) - earth.radius, unit(position))
    return _spot_over_ellipsoid(earth, position)


@kernel
def _spot_over_ellipsoid(earth: Globe, position: Vector) -> Spot:
    """B. R. Bowring, Survey Review 23 (1976) 323–327: within 1e-8 rad at any height.

    The normal runs through the meridian's centre of curvature, which is taken at the reduced
    latitude of the position itself. The height's error is of second order in the normal's.
    """
    (x, y, z), e2, polar = position, _eccentricity_squared(earth), 1.0 - earth.flattening
    across = polar**2 * (x * x + y * y)
    square = across + z * z
    reach = e2 * earth.radius / (square * math.sqrt(square))
    inward = 1.0 - reach * polar * across
    up = unit((inward * x, inward * y, z + reach / polar * z**3))
    return Spot(position, dot(position, up) - earth.radius * math.sqrt(1.0 - e2 * up[2] ** 2), up)


@inlined
def height(earth: Globe, position: Vector) -> float:
    return spot_at(earth, position).height


@kernel
def vertical(earth: Globe, position: Vector) -> Vector:
    return spot_at(earth, position).up


@inlined
def clearance(earth: Globe, position: Vector) -> float:
    """The height above the ground that an ascent could hit."""
    return height(earth, position) - earth.lowest_ground


@kernel
def through_vertical(earth: Globe, spot: Spot, gradient: Vector) -> Vector:
    """Turn a gradient with respect to the vertical into one with respect to position.

    A metre east turns the vertical by 1/(N + h), and a metre north by 1/(M + h), where N and M
    are the radii of curvature. Their difference has the factor cos²φ, so the poles are regular.
    """
    e2, up = _eccentricity_squared(earth), spot.up
    stretch = 1.0 / (1.0 - e2 * up[2] ** 2)
    prime = earth.radius * math.sqrt(stretch)
    meridian, poleward = prime * (1.0 - e2) * stretch, shift(NORTH, -up[2], up)
    extra = prime * e2 * stretch / (meridian + spot.height) * dot(gradient, poleward)
    level = shift(gradient, -dot(gradient, up), up)
    return scale(1.0 / (prime + spot.height), shift(level, extra, poleward))


@kernel
def latitude_sine(earth: Globe, position: Vector) -> tuple[float, Vector]:
    """The sine of the latitude, and its gradient, which is smooth even at the poles."""
    spot = spot_at(earth, position)
    return spot.up[2], through_vertical(earth, spot, NORTH)


@kernel
def _angles(up: Vector) -> tuple[float, float]:
    """Latitude and longitude."""
    return math.atan2(up[2], math.hypot(up[0], up[1])), math.atan2(up[1], up[0])


@kernel
def local_frame(latitude: float, longitude: float) -> tuple[Vector, Vector, Vector]:
    """Up, north and east."""
    meridian = (math.cos(longitude), math.sin(longitude), 0.0)
    up = shift(scale(math.cos(latitude), meridian), math.sin(latitude), NORTH)
    east = cross(NORTH, meridian)
    return up, cross(up, east), east


@kernel
def position_at(earth: Globe, latitude: float, longitude: float, altitude: float) -> Vector:
    up, e2 = local_frame(latitude, longitude)[0], _eccentricity_squared(earth)
    prime = earth.radius / math.sqrt(1.0 - e2 * up[2] ** 2)
    return shift(scale(prime + altitude, up), -e2 * prime * up[2], NORTH)


@kernel
def ground_distance(
    earth: Globe, latitude: float, longitude: float, position: Vector
) -> tuple[float, Vector]:
    """The geodesic's length in m from a place to the point under `position`; and its gradient."""
    spot = spot_at(earth, position)
    to_latitude, to_longitude = _angles(spot.up)
    length, azimuth = geodesic(earth.flattening, latitude, to_latitude, to_longitude - longitude)
    _, north, east = local_frame(to_latitude, to_longitude)
    away = shift(scale(math.cos(azimuth), north), math.sin(azimuth), east)
    return earth.radius * length, shift(away, -spot.height, through_vertical(earth, spot, away))


# Turning


@kernel
def inertial_longitude(earth: Globe, fixed_longitude: float, time: float) -> float:
    return fixed_longitude + earth.spin * time


@kernel
def turning_velocity(earth: Globe, position: Vector) -> Vector:
    """ω × r: the velocity of what turns with the Earth."""
    return (-earth.spin * position[1], earth.spin * position[0], 0.0)


@entry
def fixed_vertical(earth: Globe, time: float, position: Vector) -> Vector:
    """The unit vertical in the Earth-fixed frame, which identifies a point on the ground."""
    (x, y, z), turned = vertical(earth, position), earth.spin * time
    cosine, sine = math.cos(turned), math.sin(turned)
    return cosine * x + sine * y, cosine * y - sine * x, z


class Place(Record):
    height: float = slot("m", "above the ellipsoid")
    latitude: float = slot("rad", "north positive")
    longitude: float = slot("rad", "Earth-fixed, from −π up to π")
    vertical: Array = slot("1", "points up", 3)


@entry
def write_places(earth: Globe, times: Array, positions: Array, places: Records[Place]) -> None:
    for index in range(len(places)):
        place, spot = places[index], spot_at(earth, load(positions[index]))
        place.latitude, longitude = _angles(spot.up)
        longitude = inertial_longitude(earth, longitude, -times[index])
        place.height, place.longitude = spot.height, (longitude + math.pi) % math.tau - math.pi
        store(place.vertical, spot.up)


def locate(earth: Globe, times: Array, positions: Array) -> Records[Place]:
    """Where each of these rows of positions is, at its time from lift-off."""
    places = records(len(positions), Place)
    write_places(earth, np.array(times, float), np.array(positions, float, order="C"), places)
    return places


def elevation(places: Records[Place], directions: Array) -> Array:
    """The angle of unit directions above the local horizontal."""
    return np.arcsin(np.clip(np.einsum("ij,ij->i", places["vertical"], directions), -1, 1))


# Gravity


@inlined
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


@inlined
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
