"""Steering: inertial thrust directions at knots in time, joined by great circles."""

import math

import numpy as np

from splashdown.kernels.jit import entry, kernel
from splashdown.model.arrays import Array
from splashdown.optimise.planning.controls import NO_BURN
from splashdown.optimise.planning.phases import Kind
from splashdown.optimise.planning.plan import Plan
from splashdown.optimise.planning.schedule import final_mass
from splashdown.physics.dynamics import into_airflow
from splashdown.physics.vectors import (
    Vector,
    angle_between,
    column,
    load,
    norm,
    store,
    turn_toward,
    unit,
)

Steering = Array
"""Rows of (x, y, z, time). A repeated time is a jump; the first and last directions are held."""
WHEN = 3
SETTLING = 25.0
"""Seconds that a coast leaves for the turn from a burn, and after the turn to the next."""


@kernel
def next_knot(steering: Steering, time: float) -> int:
    """The first knot after `time`, or the number of knots."""
    low, high = 0, len(steering)
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if steering[middle, WHEN] <= time else (low, middle)
    return low


@kernel
def direction_before(steering: Steering, knot: int, time: float) -> Vector:
    """The direction at `time`, on the arc that leads to this knot."""
    if knot == 0 or knot == len(steering):
        return load(steering[max(knot - 1, 0)])
    start, end = load(steering[knot - 1]), load(steering[knot])
    part = (time - steering[knot - 1, WHEN]) / (steering[knot, WHEN] - steering[knot - 1, WHEN])
    return turn_toward(start, end, part * angle_between(start, end))


@entry
def direction_at(steering: Steering, time: float) -> Vector:
    return direction_before(steering, next_knot(steering, time), time)


@kernel
def set_knot(steering: Steering, knot: int, time: float, direction: Vector) -> None:
    store(steering[knot], direction)
    steering[knot, WHEN] = time


@entry
def write_steering(plan: Plan, last: int, steering: Steering) -> tuple[int, float, float]:
    """The plan's controls up to segment `last`, normalised. A long coast points into the airflow,
    since the plan has the drag of a vehicle that does.

    Returns their count, their slack, and the final mass that they deliver.
    """
    count, slack, time = 0, 0.0, -math.inf
    for index in range(plan.problem.first, last + 1):
        segment = plan.segments[index]
        for point in range(segment.order + 1):
            elapsed = segment.duration * plan.rules[segment.order].points[point]
            control, lead = column(segment.control, point), SETTLING + math.pi / segment.turn_rate
            if segment.kind == Kind.COAST and SETTLING < elapsed < segment.duration - lead:
                place = column(segment.position, point), column(segment.velocity, point)
                control = into_airflow(plan.world.earth, place[0], place[1])
            elif segment.kind != Kind.STEERED:
                continue
            time = max(time, segment.start_time + elapsed)
            set_knot(steering, count, time, unit(control))
            count += 1
            if segment.guided or segment.span > NO_BURN:
                slack = max(slack, 1.0 - norm(control))
    return count, slack, final_mass(plan)


@entry
def write_splice(
    old: Steering, new: Steering, now: float, switch: float, rate: float, out: Steering
) -> int:
    count = 1
    set_knot(out, 0, now, direction_at(old, now))
    for knot in range(next_knot(old, now), next_knot(old, switch)):
        set_knot(out, count, old[knot, WHEN], load(old[knot]))
        count += 1
    time, direction = switch, direction_at(old, switch)
    set_knot(out, count, time, direction)
    goal = direction
    for knot in range(next_knot(new, switch), len(new)):
        goal = load(new[knot])
        direction = turn_toward(direction, goal, rate * (new[knot, WHEN] - time))
        count, time = count + 1, new[knot, WHEN]
        set_knot(out, count, time, direction)
    set_knot(out, count + 1, time + angle_between(direction, goal) / rate, goal)
    return count + 2


def splice(old: Steering, new: Steering, now: float, switch: float, rate: float) -> Steering:
    """Fly `old` until `switch`, then follow `new` as closely as the turn rate allows."""
    out = np.empty((len(old) + len(new) + 3, 4))
    return out[: write_splice(old, new, now, switch, rate, out)]
