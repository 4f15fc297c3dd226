"""A sampled ascent between its samples."""

import math
from typing import NamedTuple

import numpy as np

from splashdown.errors import InputError
from splashdown.model.arrays import Array
from splashdown.model.ascent import SIMULTANEOUS


class Instant(NamedTuple):
    """An ascent at one time. Vectors are inertial, and the units SI."""

    time: float
    position: Array
    velocity: Array
    mass: float
    thrust: float
    """In vacuum."""
    thrust_direction: Array
    """A unit vector. In a coast, it turns evenly from one burn's to the next's."""


class Samples:
    def __init__(self, *columns: Array):
        """The fields of `Instant`, a row for each sample. A coast's directions are NaN."""
        time, *self._states, direction = columns
        self._time, burning = np.maximum.accumulate(time), np.isfinite(direction[:, 0])
        self._steering = self._time[burning], direction[burning]

    def at(self, time: float) -> Instant:
        if not self._time[0] - SIMULTANEOUS <= time <= self._time[-1] + SIMULTANEOUS:
            span = f"{self._time[0]:g} to {self._time[-1]:g} s"
            raise InputError(f"the ascent lasts from {span} after lift-off, and has no {time} s")
        rows, step, part = _bracket(self._time, time)
        (r0, r1), (v0, v1), *scalars = (each[rows] for each in self._states)
        position, velocity = on_cubic(r0, v0, r1, v1, step, part)
        mass, thrust = (float(each[0] + part * (each[1] - each[0])) for each in scalars)
        return Instant(time, position, velocity, mass, thrust, self._direction(time))

    def _direction(self, time: float) -> Array:
        if not len(self._steering[0]):  # as in a user's trajectory
            return np.full(3, math.nan)
        rows, _, part = _bracket(self._steering[0], time)
        start, end = self._steering[1][rows]
        angle = max(math.acos(max(min(start @ end, 1.0), -1.0)), 1e-6)
        between = math.sin((1 - part) * angle) * start + math.sin(part * angle) * end
        return between / math.hypot(*between)


def on_cubic(
    r0: Array, v0: Array, r1: Array, v1: Array, step: float, part: float
) -> tuple[Array, Array]:
    """The state this part of the way along the cubic through two, which are a step apart."""
    surplus, bulge = (r1 - r0) / step - (v0 + v1) / 2, part * (1 - part)
    position = r0 + part * (r1 - r0) + step * bulge * ((v0 - v1) / 2 + (2 * part - 1) * surplus)
    return position, v0 + part * (v1 - v0) + 6 * bulge * surplus


def _bracket(times: Array, time: float) -> tuple[slice, float, float]:
    """The two samples about a time, the seconds between them, and how far it is from the first.

    Where phases meet, it is in the later one.
    """
    row = min(max(int(times.searchsorted(time + SIMULTANEOUS)), 1), len(times) - 1) - 1
    step = max(float(times[row + 1] - times[row]), SIMULTANEOUS)
    return slice(row, row + 2), step, min(max((time - float(times[row])) / step, 0.0), 1.0)
