"""Runge–Kutta flight, which shares no discretisation with the planner's collocation."""

import math
from typing import NamedTuple

import numpy as np

from splashdown.kernels.jit import entry, kernel
from splashdown.model.arrays import Array
from splashdown.physics.dynamics import Propulsion, acceleration, unpowered
from splashdown.physics.earth import Globe, gravity, spot_at
from splashdown.physics.vectors import Vector, add, dot, norm, scale, shift, store, subtract
from splashdown.physics.world import Body

ABSURD = 1e9
"""A height in m or a speed in m/s beyond which a state has blown up."""


@kernel
def runge_kutta(
    earth: Globe,
    body: Body,
    position: Vector,
    velocity: Vector,
    step: float,
    start: Propulsion,
    middle: Propulsion,
    end: Propulsion,
) -> tuple[Vector, Vector]:
    """One step of the classical fourth-order method."""
    half = 0.5 * step
    a1 = acceleration(earth, body, position, velocity, start)
    v2 = shift(velocity, half, a1)
    a2 = acceleration(earth, body, shift(position, half, velocity), v2, middle)
    v3 = shift(velocity, half, a2)
    a3 = acceleration(earth, body, shift(position, half, v2), v3, middle)
    v4 = shift(velocity, step, a3)
    a4 = acceleration(earth, body, shift(position, step, v3), v4, end)
    return (
        shift(position, step / 6.0, shift(add(velocity, v4), 2.0, add(v2, v3))),
        shift(velocity, step / 6.0, shift(add(a1, a4), 2.0, add(a2, a3))),
    )


COAST_TOLERANCE = 1e-4
"""Velocity error allowed in one adaptive step, in m/s, before extrapolation improves on it."""
POSITION_WEIGHT = 1e-3
"""The velocity error, in m/s, that a metre of position error counts as."""
SHORTEST_STEP, FIRST_STEP, LONGEST_STEP = 1e-6, 20.0, 60.0
MOST_GROWTH, SAFETY = 3.0, 0.85
"""Step control: the largest ratio of one step to the last, and the usual safety factor."""
RICHARDSON = 2.0**4 - 1.0
"""Two half steps of a fourth-order method are off by their difference from a whole, over this."""


@kernel
def coast_step(
    earth: Globe,
    body: Body,
    position: Vector,
    velocity: Vector,
    mass: float,
    step: float,
    tolerance: float,
) -> tuple[Vector, Vector, float, float]:
    """An unpowered step no longer than `step`, sized by step doubling.

    Returns the new state, the step taken and the one to try next.
    """
    idle = unpowered(mass)
    while True:
        coarse_r, coarse_v = runge_kutta(earth, body, position, velocity, step, idle, idle, idle)
        r, v = runge_kutta(earth, body, position, velocity, 0.5 * step, idle, idle, idle)
        r, v = runge_kutta(earth, body, r, v, 0.5 * step, idle, idle, idle)
        error_r, error_v = subtract(r, coarse_r), subtract(v, coarse_v)
        error = (norm(error_v) + POSITION_WEIGHT * norm(error_r)) / (RICHARDSON * tolerance)
        if error <= 1.0 or step < SHORTEST_STEP:
            growth = min(MOST_GROWTH, SAFETY * (error + 1e-12) ** -0.2)
            r, v = shift(r, 1.0 / RICHARDSON, error_r), shift(v, 1.0 / RICHARDSON, error_v)
            return r, v, step, min(step * growth, LONGEST_STEP)
        step *= 0.5


@entry
def coast(
    earth: Globe, body: Body, position: Vector, velocity: Vector, mass: float, duration: float
) -> tuple[Vector, Vector]:
    step = FIRST_STEP
    while duration > 1e-9 and norm(velocity) < ABSURD:
        position, velocity, taken, step = coast_step(
            earth, body, position, velocity, mass, min(step, duration), COAST_TOLERANCE
        )
        duration -= taken
    return position, velocity


LONGEST_FALL = 6000.0
"""A stage that is still up after this many seconds, about one revolution, is in orbit."""
NO_TRACK = np.empty((0, 5))
"""The `track` to give `descend` when only the end of the fall is wanted."""
TOUCHDOWN = 1e-3
"""The height in m at which a fall has ended."""
APEX_APPROACH, APEX_STEP = 30.0, 1e-3
"""A body that climbs below its floor is stepped up to its apex: each step is its climb rate over
the first (m/s²), and at least the second (s)."""


class Descent(NamedTuple):
    floor: float
    """The fall ends once the body is at or below this height and not climbing, or on the ground."""
    longest: float
    tolerance: float


TO_GROUND = Descent(0.0, LONGEST_FALL, COAST_TOLERANCE)
"""How the guided stage's fall is integrated."""


@entry
def descend(
    earth: Globe,
    body: Body,
    position: Vector,
    velocity: Vector,
    mass: float,
    until: Descent,
    track: Array,
) -> tuple[float, Vector, Vector, int]:
    """The time taken (NaN if it never comes down), and the state there.

    Each step's time, altitude and position go into a row of `track`, whose last row takes all that
    are left over. The count of rows is returned.
    """
    time, step, rows = 0.0, FIRST_STEP, 0
    while time < until.longest:
        _, altitude, up = spot_at(earth, position)
        rows = min(rows + 1, len(track))
        if rows > 0:
            track[rows - 1, 0], track[rows - 1, 1] = time, altitude
            store(track[rows - 1, 2:], position)
        above, sink = altitude - until.floor, -dot(up, velocity)
        if altitude < TOUCHDOWN or (above < TOUCHDOWN and sink >= 0.0):
            return time, position, velocity, rows
        if not altitude < ABSURD:
            break
        if above < TOUCHDOWN:
            step = min(step, max(-sink / APEX_APPROACH, APEX_STEP))
        else:  # no longer than a fall to the floor would take with no air and a flat Earth
            pull = norm(gravity(earth, shift(position, -above, up)))
            step = min(step, 2.0 * above / (sink + math.sqrt(sink**2 + 2.0 * pull * above)))
        position, velocity, taken, step = coast_step(
            earth, body, position, velocity, mass, step, until.tolerance
        )
        time += taken
    return math.nan, scale(math.nan, position), velocity, rows
