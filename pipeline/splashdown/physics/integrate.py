"""Runge–Kutta flight, which shares no discretisation with the planner's collocation."""

from typing import NamedTuple

from splashdown.jit import Record, entry, kernel
from splashdown.physics.dynamics import acceleration
from splashdown.physics.vectors import ZERO, Vector, add, dot, norm, scale, shift, subtract, unit
from splashdown.records import Array


class Propulsion(NamedTuple):
    """The vehicle at one instant. `direction` multiplies T/m, and may carry a disturbance."""

    mass: float
    vacuum_thrust: float
    exit_area: float
    direction: Vector


@kernel
def _slope(world: Record, position: Vector, velocity: Vector, at: Propulsion) -> Vector:
    return acceleration(
        world, position, velocity, at.mass, at.vacuum_thrust, at.exit_area, at.direction
    )


@kernel
def runge_kutta(
    world: Record,
    position: Vector,
    velocity: Vector,
    step: float,
    start: Propulsion,
    middle: Propulsion,
    end: Propulsion,
) -> tuple[Vector, Vector]:
    """One step of the classical fourth-order method."""
    half = 0.5 * step
    a1 = _slope(world, position, velocity, start)
    v2 = shift(velocity, half, a1)
    a2 = _slope(world, shift(position, half, velocity), v2, middle)
    v3 = shift(velocity, half, a2)
    a3 = _slope(world, shift(position, half, v2), v3, middle)
    v4 = shift(velocity, step, a3)
    a4 = _slope(world, shift(position, step, v3), v4, end)
    return (
        shift(position, step / 6.0, shift(add(velocity, v4), 2.0, add(v2, v3))),
        shift(velocity, step / 6.0, shift(add(a1, a4), 2.0, add(a2, a3))),
    )


COAST_TOLERANCE = 1e-4
"""Velocity error allowed in one adaptive step, in m/s, before extrapolation improves on it."""


@kernel
def coast_step(
    world: Record, position: Vector, velocity: Vector, mass: float, step: float
) -> tuple[Vector, Vector, float, float]:
    """An unpowered step no longer than `step`, sized by step doubling.

    Returns the new state, the step taken and the one to try next.
    """
    idle = Propulsion(mass, 0.0, 0.0, ZERO)
    while True:
        coarse_r, coarse_v = runge_kutta(world, position, velocity, step, idle, idle, idle)
        r, v = runge_kutta(world, position, velocity, 0.5 * step, idle, idle, idle)
        r, v = runge_kutta(world, r, v, 0.5 * step, idle, idle, idle)
        error_r, error_v = subtract(r, coarse_r), subtract(v, coarse_v)
        error = (norm(error_v) + 1e-3 * norm(error_r)) / (15.0 * COAST_TOLERANCE)
        if error <= 1.0 or step < 1e-6:
            growth = min(3.0, 0.85 * (error + 1e-12) ** -0.2)
            r, v = shift(r, 1.0 / 15.0, error_r), shift(v, 1.0 / 15.0, error_v)
            return r, v, step, min(step * growth, 60.0)
        step *= 0.5


@entry
def coast(
    world: Record, position: Vector, velocity: Vector, mass: float, duration: float
) -> tuple[Vector, Vector]:
    step = 20.0
    while duration > 1e-9 and norm(velocity) < 1e9:
        position, velocity, taken, step = coast_step(
            world, position, velocity, mass, min(step, duration)
        )
        duration -= taken
    return position, velocity


LONGEST_FALL = 6000.0
"""A stage that is still up after this many seconds, about one revolution, is in orbit."""


@entry
def fall(
    world: Record, position: Vector, velocity: Vector, mass: float, track: Array
) -> tuple[float, Vector, Vector, int]:
    """Fall to the ground: the time taken (NaN if it never lands), and the state there.

    Rows of `track` receive (time, altitude) at each step while they last; their count is returned.
    """
    time, step, rows = 0.0, 20.0, 0
    while time < LONGEST_FALL:
        altitude = norm(position) - world.radius
        if rows < len(track):
            track[rows, 0], track[rows, 1] = time, altitude
            rows += 1
        if altitude < 1e-3:
            return time, position, velocity, rows
        if not altitude < 1e9:
            break
        sink = -dot(unit(position), velocity)
        if sink > 0.0:  # close in on the ground from above
            step = min(step, (0.9 if altitude > sink * 0.01 else 1.0) * altitude / sink)
        position, velocity, taken, step = coast_step(world, position, velocity, mass, step)
        time += taken
    return float("nan"), scale(float("nan"), position), velocity, rows
