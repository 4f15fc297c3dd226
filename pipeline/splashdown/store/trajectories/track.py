"""One flight as a file holds it, and the frames that its states may be in.

A state is a row of position and velocity. Ours are inertial, in the frame that coincides with the
Earth-fixed one at lift-off.
"""

from functools import lru_cache
from typing import Literal, NamedTuple

import numpy as np

from splashdown.geography.gnomonic import verticals
from splashdown.geography.surface import Surface
from splashdown.model.arrays import Array
from splashdown.model.ascent import Earth

FrameName = Literal["earth_fixed", "launch_inertial", "geodetic"]
LIFT_OFF = "lift-off"


class Event(NamedTuple):
    row: int
    name: str
    mass: float
    """Of the body that it drops, or NaN."""


class Track(NamedTuple):
    times: Array
    """From lift-off. They never fall, and may repeat."""
    states: Array
    events: list[Event]
    name: str = ""
    """Its file, and its run if the file has several."""
    source: str = ""
    """Its frame and the headings that were read, in words."""
    was_inertial: bool = False


@lru_cache
def surface_of(earth: Earth) -> Surface:
    return Surface(earth.orbit_radius(0.0), earth.flattening)


def turned(vectors: Array, angles: Array) -> Array:
    """Each row, turned eastward about the pole."""
    (x, y, z), cosine, sine = vectors.T, np.cos(angles), np.sin(angles)
    return np.column_stack([cosine * x - sine * y, sine * x + cosine * y, z])


def to_inertial(earth: Earth, times: Array, fixed: Array) -> Array:
    return in_turning_frame(-earth.spin, -earth.spin * times, fixed)


def to_fixed(earth: Earth, times: Array, inertial: Array) -> Array:
    """The velocities are then over the ground."""
    return in_turning_frame(earth.spin, earth.spin * times, inertial)


def in_turning_frame(spin: float, angles: Array, states: Array) -> Array:
    """As seen from a frame that spins about the pole, and has turned so far at each state."""
    positions = states[:, :3]
    velocities = states[:, 3:] - np.cross([0.0, 0.0, spin], positions)
    return np.hstack([turned(each, -angles) for each in (positions, velocities)])


def from_geodetic(earth: Earth, rows: Array) -> Array:
    """Earth-fixed states, from latitude, longitude, height, and the speeds north, east and down."""
    latitude, longitude, height = rows[:, :3].T
    north, up = verticals(latitude + np.pi / 2, longitude), verticals(latitude, longitude)
    velocities = rows[:, 3:4] * north + rows[:, 4:5] * np.cross(north, up) - rows[:, 5:] * up
    positions = surface_of(earth).cartesian(np.degrees(longitude), np.degrees(latitude), height)
    return np.hstack([positions, velocities])
