"""A turn onto the neutral axis: its state, its geometry and its limits.

Thrust along the neutral axis leaves the impact point where it is, and a tilt φ off the axis moves
it at a rate proportional to sin φ. Turning back to the axis at the rate b still gains a Δv of
a·(1 − cos φ)/b, where a is the thrust acceleration.
"""

import math
from typing import NamedTuple

from splashdown.gnc.held_point import ALONG
from splashdown.gnc.response import Response
from splashdown.gnc.steering import Steering, direction_at
from splashdown.kernels.jit import kernel
from splashdown.kernels.layout import Record, slot
from splashdown.model.arrays import Array
from splashdown.optimise.constraints import dynamic_pressure
from splashdown.optimise.constraints.table import Q_ALPHA
from splashdown.optimise.planning.plan import Plan
from splashdown.physics.dynamics import into_airflow
from splashdown.physics.vectors import (
    TINY,
    Vector,
    angle_between,
    cross,
    dot,
    load,
    scale,
    shift,
    subtract,
    turn_toward,
    unit,
)

MOMENT = 0.01
"""Seconds over which a command's rate is read."""


class Turn(Record):
    slew_limit: float = slot("rad/s", "of the command")
    planned_rate: float = slot("rad/s", "of the nominal's turn to the axis")
    late_rate: float = slot("rad/s", "at which that turn may be flown if it is late")
    braking: float = slot("rad/s", "the late rate, or for a body that lags the planned one")
    acceleration: float = slot("rad/s²", "the most that the vehicle is asked for")
    arm: float = slot("m", "from the centre of mass forward to the centre of percussion")
    tail: float = slot("m/s", "the mean Δv of the tail-off")
    hold: float = slot("s", "for which the nominal holds the axis")
    can_cut_off: bool = slot("1", "whether the stage is liquid, and still to be cut off")

    early: float = slot("s", "by which the turn is to come before the plan's")
    planned: Array = slot("1", "the thrust direction at the planned burnout", 3)
    cruise: Array = slot("1", "the thrust direction when the law took over", 3)
    yaw: float = slot("rad", "of the neutral axis from the planned one, about the gradient")
    needed: float = slot("m/s", "along the tilt, as of `time`")
    time: float = slot("s", "from lift-off, at which the last command took effect")
    probed: float = slot("s", "from lift-off, at which the gradients were computed")
    gradients: Array = slot("s", "of the two misses by the velocity at burnout", 2, 3)
    response: Response = slot("1", "of the vehicle to its commands")


class Moment(NamedTuple):
    """The vehicle as a command will take effect."""

    time: float
    position: Vector
    velocity: Vector
    push: float
    """The thrust acceleration."""
    to_go: float
    """The seconds until the expected burnout."""


@kernel
def next_tilt(needed: float, wait: float, braking: float) -> float:
    """The tilt φ at which wait·sin φ + (1 − cos φ)/braking is `needed`, a Δv over a."""
    sine = (abs(needed) - 1.0 / braking) / math.hypot(wait, 1.0 / braking)
    return math.copysign(math.atan2(1.0 / braking, wait) + math.asin(min(sine, 1.0)), needed)


@kernel
def turn_gain(tilt: float, rate: float) -> float:
    """The Δv over a that a turn from this tilt to the axis gains."""
    return math.copysign(1.0 - math.cos(tilt), tilt) / rate


@kernel
def peak_tilt(tilt: float, left: float, rate: float) -> float:
    """How far to swing on from a tilt before turning back, to gain `left` more than at once."""
    return math.copysign(math.sqrt(rate * abs(left) + tilt**2 * (tilt * left > 0.0)), left)


@kernel
def turn_axes(turn: Turn) -> tuple[Vector, Vector, Vector]:
    """The neutral axis, the way in which to tilt from it, and the way in which it yaws."""
    uphill = unit(load(turn.gradients[ALONG]))
    aside = unit(cross(load(turn.planned), uphill))
    neutral = shift(scale(math.cos(turn.yaw), cross(uphill, aside)), math.sin(turn.yaw), aside)
    aside = cross(neutral, uphill)
    # The tilt leads back to the cruise, unless that is too near the neutral plane to matter.
    up, out = dot(load(turn.cruise), uphill), dot(load(turn.cruise), aside)
    return neutral, unit(shift(uphill, up * out / (up**2 + 0.25 * out**2 + 0.01), aside)), aside


@kernel
def tilted(neutral: Vector, way: Vector, tilt: float) -> Vector:
    return shift(scale(math.cos(tilt), neutral), math.sin(tilt), way)


@kernel
def tilt_of(neutral: Vector, way: Vector, direction: Vector) -> float:
    return math.atan2(dot(direction, way), dot(direction, neutral))


@kernel
def within_q_alpha(plan: Plan, now: Moment, direction: Vector, goal: Vector) -> Vector:
    """The goal, or as near to it as the limit on q·α allows."""
    earth = plan.world.earth
    airflow = into_airflow(earth, now.position, now.velocity)
    pressure = dynamic_pressure.at(earth, now.position, now.velocity)
    widest = plan.problem.limit_bound[Q_ALPHA] / (pressure + TINY)
    return turn_toward(airflow, goal, min(max(widest, angle_between(airflow, direction)), math.pi))


@kernel
def within_rates(turn: Turn, flying: Steering, time: float, step: float, goal: Vector) -> Vector:
    """As near to the goal as the limits on angular acceleration and rate allow in one step."""
    direction = direction_at(flying, time)
    stoppable = math.sqrt(1.5 * turn.acceleration * (angle_between(direction, goal) + TINY))
    goal = turn_toward(direction, goal, min(stoppable * step, math.pi))
    moved = subtract(direction, direction_at(flying, time - MOMENT))
    onward = unit(shift(direction, step / MOMENT, moved))
    goal = turn_toward(onward, goal, min(turn.acceleration * step**2, math.pi))
    return turn_toward(direction, goal, turn.slew_limit * step)
