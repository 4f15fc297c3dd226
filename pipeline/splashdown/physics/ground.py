"""Places on the turning, spherical Earth, and directions there."""

import math

import numpy as np

from splashdown.jit import kernel
from splashdown.physics.vectors import NORTH, Vector, angle_between, cross, scale, shift
from splashdown.records import Array
from splashdown.scenario import Earth, Mission


@kernel
def local_frame(latitude: float, longitude: float) -> tuple[Vector, Vector, Vector]:
    """Up, north and east. With an inertial longitude they are inertial."""
    meridian = (math.cos(longitude), math.sin(longitude), 0.0)
    up = shift(scale(math.cos(latitude), meridian), math.sin(latitude), NORTH)
    east = cross(NORTH, meridian)
    return up, cross(up, east), east


def pad_state(earth: Earth, mission: Mission) -> tuple[Vector, Vector]:
    up = local_frame(mission.site_latitude, mission.site_longitude)[0]
    position = scale(earth.radius + mission.site_altitude, up)
    return position, scale(earth.spin, cross(NORTH, position))


def ground_point(earth: Earth, time: Array | float, position: Array) -> tuple[Array, Array]:
    """Latitude and Earth-fixed longitude, in [−π, π), of inertial positions."""
    x, y, z = position.T
    longitude = np.arctan2(y, x) - earth.spin * time
    return np.arctan2(z, np.hypot(x, y)), (longitude + np.pi) % (2 * np.pi) - np.pi


def downrange(earth: Earth, mission: Mission, time: float, position: Vector) -> float:
    """Great-circle distance from the launch site, in m."""
    site = local_frame(mission.site_latitude, mission.site_longitude + earth.spin * time)[0]
    return earth.radius * angle_between(site, position)


def elevation(position: Array, direction: Array) -> Array:
    """The angle of unit directions above the local horizontal."""
    sine = np.einsum("ij,ij->i", position, direction) / np.linalg.norm(position, axis=1)
    return np.arcsin(np.clip(sine, -1, 1))
