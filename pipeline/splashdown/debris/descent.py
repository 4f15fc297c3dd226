"""Where a spent body comes down: whole, and as the fragments that it breaks into.

A class of fragments leaves the break-up at one speed in every direction. The impacts of the whole
class then fill nearly an ellipse, and the four corners of a rectangle round that stand for it.
The same holds of its places at any one part of the way down from the aircraft's ceiling.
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
from splashdown.model.ascent import Drag
from splashdown.model.spent_body import SpentBody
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
from splashdown.physics.vectors import TINY, Vector, cross, load, norm, shift, store, subtract, unit
from splashdown.physics.world import Body, fill_body

FRAGMENT_TOLERANCE = 3e-2
"""The error allowed in each step of a fragment, in m/s. It lands within some tens of metres."""

PROBES = 6
"""Fragments flown for each class: one with no imparted speed, then one thrown ahead, behind, up,
down and to one side."""

LEVELS, MOST_STEPS = 64, 32_000
"""Places on a piece's way down from the ceiling, and the most steps that they are taken from."""

_UNIT_DRAG = Drag(1.0, (0.0,), (1.0,))
"""A body with this drag has a ballistic coefficient that equals its mass."""


class Debris(NamedTuple):
    """Impacts, of which the first is that of the body whole. NaN for a piece that stays up."""

    times: Array
    places: Array
    """Rows of Earth-fixed unit verticals."""
    entries: Array
    aloft: Array
    """When pieces are first at or below the ceiling, and the places that they pass from then on."""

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
    ceiling: float = 0.0,
    profile: list[Array] | None = None,
) -> Debris:
    """The body's impact if it stays whole, and then those of its fragments.

    `drag` has a factor for the whole body, and then one for each class of its fragments. `tight`
    flies the fragments as exactly as a finite difference needs. `profile` gains the whole body's
    rows of time since separation and altitude.
    """
    mass = float(body.falling_mass / (1.0 if drag is None else drag[0]))
    longest = _revolution(earth, start) + LONGEST_FALL
    track = np.empty((MOST_STEPS, NO_TRACK.shape[1]))

    def down_to(floor: float) -> tuple[Separation, int]:
        until = Descent(floor, longest, COAST_TOLERANCE)
        duration, position, velocity, steps = descend(
            earth, shape_of(body.drag), start.position, start.velocity, mass, until, track
        )
        return Separation(start.time + duration, position, velocity), steps

    (end, steps), path = down_to(0.0), np.empty((LEVELS if ceiling else 1, 4))
    write_path(earth, start.time, end.time, track[:steps], ceiling, path)
    if profile is not None:
        profile.append(track[:steps, :2].copy())
    whole = Debris(path[-1:, 0], path[-1:, 1:], path[:1, 0], path[:, 1:])
    if body.break_up is None or not whole.is_down:
        return whole
    classes = np.array([(x.ballistic_coefficient, x.speed) for x in body.break_up.fragments])
    classes[:, 0] /= 1.0 if drag is None else drag[1:]
    broken, _ = down_to(body.break_up.altitude)
    paths = np.empty((PROBES * len(classes), *path.shape))
    until = Descent(0.0, 2 * LONGEST_FALL, COAST_TOLERANCE if tight else FRAGMENT_TOLERANCE)
    write_probes(earth, shape_of(_UNIT_DRAG), *broken, until, classes, track, ceiling, paths)
    return joined([whole, _fragments(paths.reshape(len(classes), PROBES, *path.shape))])


def ballistic_coefficient(body: SpentBody) -> float:
    """In kg/m², at the highest Mach number of its table; infinite with no drag."""
    return body.falling_mass / body.drag_area if body.drag_area else math.inf


@lru_cache(maxsize=64)
def shape_of(drag: Drag) -> Body:
    body = record(Body)
    fill_body(body, drag)
    return body


def _revolution(earth: Globe, state: Separation) -> float:
    axis = semi_major_axis(earth.mu, state.position, state.velocity)
    return math.tau * math.sqrt(axis**3 / earth.mu) if axis > 0 else 0.0


def _fragments(paths: Array) -> Debris:
    """From the time and place of each class's probes, at each level."""
    times, places = paths[..., 0], paths[..., 1:].swapaxes(1, 2)
    corners = _rectangles(places.reshape(-1, PROBES, 3)).reshape(len(paths), -1, 4, 3)
    landings = np.column_stack([times[..., -1].min(axis=1), times[..., -1].max(axis=1)] * 2)
    aloft = corners.reshape(-1, 3)
    return Debris(landings.ravel(), corners[:, -1].reshape(-1, 3), times[..., 0].ravel(), aloft)


@entry
def write_path(
    earth: Globe, start: float, end: float, track: Array, ceiling: float, path: Array
) -> None:
    """Rows of a time and a place, evenly from where a track meets the ceiling to its end."""
    row, last = 0, len(track) - 1
    while row < last and track[row, 1] > ceiling:
        row += 1
    row = max(row - 1, 0)
    after = min(row + 1, last)
    above = max(track[row, 1] - ceiling, 0.0) / max(track[row, 1] - track[after, 1], TINY)
    first = start + track[row, 0] + min(above, 1.0) * (track[after, 0] - track[row, 0])
    for level in range(len(path)):
        time = end - (end - first) * (len(path) - 1 - level) / max(len(path) - 1, 1)
        while after < last and start + track[after, 0] < time:
            row, after = after, after + 1
        part = (time - start - track[row, 0]) / max(track[after, 0] - track[row, 0], TINY)
        here, there = load(track[row, 2:]), load(track[after, 2:])
        place = shift(here, part, subtract(there, here))
        path[level, 0] = time
        store(path[level, 1:], fixed_vertical(earth, time, place))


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
    track: Array,
    ceiling: float,
    paths: Array,
) -> None:
    """For each class's ballistic coefficient and speed, the `write_path` of its `PROBES`."""
    duration, steps = 0.0, 0
    for row in range(len(paths)):
        own, probe = classes[row // PROBES], row % PROBES
        if probe == 0 or own[1] > 0.0:
            speed = 0.0 if probe == 0 else own[1] if probe % 2 else -own[1]
            thrown = shift(velocity, speed, _heading(earth, position, velocity, probe))
            duration, _, _, steps = descend(earth, shape, position, thrown, own[0], until, track)
        write_path(earth, time, time + duration, track[:steps], ceiling, paths[row])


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
