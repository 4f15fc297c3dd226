"""Where a spent body comes down: whole, and as the fragments that it breaks into.

A class of fragments leaves the break-up at one speed in every direction. The impacts of the whole
class then fill nearly an ellipse, and the four corners of a rectangle round that stand for it.
"""

import math
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from splashdown.geography.gnomonic import normalised
from splashdown.kernels.jit import entry, kernel
from splashdown.kernels.layout import record
from splashdown.model.arrays import Array
from splashdown.model.ascent import BreakUp, Drag
from splashdown.model.bodies import SpentBody
from splashdown.model.trajectory import Separation
from splashdown.physics.earth import Globe, fixed_vertical, turning_velocity, vertical
from splashdown.physics.integrate import (
    COAST_TOLERANCE,
    LONGEST_FALL,
    NO_TRACK,
    Descent,
    descend,
)
from splashdown.physics.orbits import semi_major_axis
from splashdown.physics.vectors import Vector, cross, norm, shift, store, subtract, unit
from splashdown.physics.world import Body, fill_body

FRAGMENT_TOLERANCE = 3e-2
"""The error allowed in each step of a fragment, in m/s. It lands within some tens of metres."""

PROBES = 6
"""Fragments flown for each class: one with no imparted speed, then one thrown ahead, behind, up,
down and to one side."""

_UNIT_DRAG = Drag(1.0, (0.0,), (1.0,))
"""A body with this drag has a ballistic coefficient that equals its mass."""


class Debris(NamedTuple):
    """Impacts, of which the first is that of the body whole. NaN for a piece that stays up."""

    times: Array
    places: Array
    """Rows of Earth-fixed unit verticals."""

    @property
    def is_down(self) -> bool:
        return bool(np.isfinite(self.times).all())


def joined(parts: Iterable[Debris]) -> Debris:
    return Debris(*map(np.concatenate, zip(*parts, strict=True)))


def come_down(
    earth: Globe,
    body: SpentBody,
    start: Separation,
    drag: Array | None = None,
    tight: bool = False,
    track: Array = NO_TRACK,
) -> Debris:
    """The body's impact if it stays whole, and then those of its fragments.

    `drag` has a factor for the whole body, and then one for each class of its fragments. `tight`
    flies the fragments as exactly as a finite difference needs. `track` is as for `descend`.
    """
    mass = float(body.falling_mass / (1.0 if drag is None else drag[0]))
    longest = _revolution(earth, start) + LONGEST_FALL

    def down_to(floor: float, track: Array) -> Separation:
        until = Descent(floor, longest, COAST_TOLERANCE)
        duration, position, velocity, _ = descend(
            earth, _shape(body.drag), start.position, start.velocity, mass, until, track
        )
        return Separation(start.time + duration, position, velocity)

    time, position, _ = down_to(0.0, track)
    whole = Debris(np.array([time]), np.array([fixed_vertical(earth, time, position)]))
    if body.break_up is None or not whole.is_down:
        return whole
    broken, factors = down_to(body.break_up.altitude, NO_TRACK), 1.0 if drag is None else drag[1:]
    return joined([whole, _fragments(earth, body.break_up, broken, factors, tight)])


def ballistic_coefficient(body: SpentBody) -> float:
    """In kg/m², at the highest Mach number of its table; infinite with no drag."""
    return body.falling_mass / body.drag_area if body.drag_area else math.inf


@lru_cache(maxsize=64)
def _shape(drag: Drag) -> Body:
    body = record(Body)
    fill_body(body, drag)
    return body


def _revolution(earth: Globe, state: Separation) -> float:
    axis = semi_major_axis(earth.mu, state.position, state.velocity)
    return math.tau * math.sqrt(axis**3 / earth.mu) if axis > 0 else 0.0


def _fragments(
    earth: Globe, break_up: BreakUp, start: Separation, drag: Array | float, tight: bool
) -> Debris:
    classes = np.array([(each.ballistic_coefficient, each.speed) for each in break_up.fragments])
    classes[:, 0] /= drag
    probes = np.empty((len(classes) * PROBES, 4))
    until = Descent(0.0, 2 * LONGEST_FALL, COAST_TOLERANCE if tight else FRAGMENT_TOLERANCE)
    write_probes(earth, _shape(_UNIT_DRAG), *start, until, classes, probes)
    times, places = np.split(probes.reshape(len(classes), PROBES, 4), [1], axis=2)
    earliest, latest = times.min(axis=1), times.max(axis=1)
    return Debris(np.hstack([earliest, latest] * 2).ravel(), _rectangles(places).reshape(-1, 3))


@kernel
def _heading(earth: Globe, position: Vector, velocity: Vector, probe: int) -> Vector:
    """The axis along which a probe is thrown."""
    up = vertical(earth, position)
    aside = unit(cross(subtract(velocity, turning_velocity(earth, position)), up))
    if norm(aside) == 0.0:
        aside = unit(cross((up[1], up[2], -up[0]), up))
    return cross(up, aside) if probe < 3 else up if probe < 5 else aside


@entry
def write_probes(
    earth: Globe,
    shape: Body,
    time: float,
    position: Vector,
    velocity: Vector,
    until: Descent,
    classes: Array,
    probes: Array,
) -> None:
    """For each class's ballistic coefficient and speed, `PROBES` rows of a time and a place."""
    end, place = time, position
    for row in range(len(probes)):
        own, probe = classes[row // PROBES], row % PROBES
        if probe == 0 or own[1] > 0.0:
            speed = 0.0 if probe == 0 else own[1] if probe % 2 else -own[1]
            thrown = shift(velocity, speed, _heading(earth, position, velocity, probe))
            end, place, _, _ = descend(earth, shape, position, thrown, own[0], until, probes[:0])
            end += time
        probes[row, 0] = end
        store(probes[row, 1:], fixed_vertical(earth, end, place))


def _rectangles(probes: Array) -> Array:
    """The four corners of a rectangle round each class's impacts.

    Opposite throws move the impact by different distances, so each axis counts with the longer one
    toward a side. The three axes add as a root sum of squares.
    """
    centre = probes[:, :1]
    moved = probes[:, 1:] - centre
    moved = np.concatenate([moved, -moved[:, -1:]], axis=1)
    longest = moved[np.arange(len(moved)), np.square(moved).sum(axis=2).argmax(axis=1), None]
    along = longest / (np.linalg.norm(longest, axis=2, keepdims=True) + 1e-300)
    across = np.cross(centre, along)
    sides = np.concatenate([along, across, -along, -across], axis=1)
    reach = (sides @ moved.transpose(0, 2, 1)).reshape(len(moved), 4, 3, 2).max(axis=3).clip(min=0)
    to_sides = np.linalg.norm(reach, axis=2, keepdims=True) * sides
    return normalised(centre + to_sides + np.roll(to_sides, 1, axis=1))
