"""Flying a plan with no optimiser: its pitch-over, a gravity turn, and perhaps some feedback."""

import math
from typing import NamedTuple

from splashdown.kernels.jit import entry, kernel
from splashdown.optimise.constraints.ground import DEEPEST
from splashdown.optimise.planning.phases import Kind
from splashdown.optimise.planning.plan import Plan, Segment
from splashdown.optimise.planning.program import kick_left, kick_overflow, programmed
from splashdown.physics.dynamics import Propulsion, into_airflow
from splashdown.physics.earth import clearance, height
from splashdown.physics.integrate import runge_kutta
from splashdown.physics.vectors import Vector, add, dot, load, norm, scale, set_column, shift, unit

STEP, STEP_ALOFT, ALOFT = 0.5, 4.0, 40e3
"""Integration steps in s: low down, and above the height `ALOFT`, where the heading is steadier."""
LOWEST_SINE, HIGHEST_SINE, LEAST_HORIZON = -0.2, 0.7, 30.0
"""The feedback's limits on the sine of the thrust's elevation, and its least time to go in s."""
CRASH_RATE = 1e3
"""A crash counts as this many metres too low for each second that it comes early."""


class Goal(NamedTuple):
    """Where a flight is to end."""

    segment: int
    radius: float
    climb_rate: float
    steers: bool
    """Whether the stages above the guided one steer for the goal, or keep to the gravity turn."""


@kernel
def _heading(plan: Plan, index: int, goal: Goal, time: float, r: Vector, v: Vector) -> Vector:
    problem, earth, segment = plan.problem, plan.world.earth, plan.segments[index]
    left = 1.0 if time <= problem.vertical_rise + problem.pitch_over else kick_left(plan, time)
    if left or (kick_overflow(plan) and segment.kind == Kind.GRAVITY_TURN):
        part = (time - segment.start_time) / segment.duration
        return programmed(plan, segment, part, left, r, v).direction
    airflow, up = into_airflow(earth, r, v), unit(r)
    if not (goal.steers and segment.kind == Kind.STEERED and index > problem.burnout):
        return airflow
    # The vertical acceleration, linear in time, that ends at the goal's radius and climb rate.
    end, climb = plan.segments[goal.segment], dot(v, up)
    to_go = max(end.start_time + end.duration - time, LEAST_HORIZON)
    needed = (6.0 * (goal.radius - norm(r)) / to_go - 4.0 * climb - 2.0 * goal.climb_rate) / to_go
    needed += (earth.mu / norm(r) - (dot(v, v) - climb**2)) / norm(r)
    middle = segment.order // 2
    push = segment.thrust[middle] / segment.mass[middle]
    sine = min(max(needed / push, LOWEST_SINE), HIGHEST_SINE)
    ahead = unit(shift(airflow, -dot(airflow, up), up))
    return shift(scale(math.sqrt(1.0 - sine**2), ahead), sine, up)


@kernel
def _between(segment: Segment, point: int, part: float, direction: Vector) -> Propulsion:
    mass = (1.0 - part) * segment.mass[point] + part * segment.mass[point + 1]
    thrust = (1.0 - part) * segment.thrust[point] + part * segment.thrust[point + 1]
    return Propulsion(mass, thrust, segment.exit_area, direction)


@entry
def fly_roughly(plan: Plan, goal: Goal, last: int) -> Vector:
    """Fill the segments up to `last`. Returns the height above the goal, climb rate and speed."""
    earth, end = plan.world.earth, plan.segments[last]
    r, v = load(plan.problem.position), load(plan.problem.velocity)
    for index in range(last + 1):
        segment = plan.segments[index]
        points = plan.rules[segment.order].points
        for point in range(segment.order + 1):
            time = segment.start_time + segment.duration * points[point]
            set_column(segment.position, point, r)
            set_column(segment.velocity, point, v)
            heading = _heading(plan, index, goal, time, r, v)
            set_column(segment.control, point, heading)
            if clearance(earth, r) < -DEEPEST:
                early = end.start_time + end.duration - time
                return norm(r) - goal.radius - CRASH_RATE * early, -norm(v), norm(v)
            if point == segment.order:
                break
            length = segment.duration * (points[point + 1] - points[point])
            steps = int(length / (STEP_ALOFT if height(earth, r) > ALOFT else STEP)) + 1
            for step in range(steps):
                time += length / steps
                start = _between(segment, point, step / steps, heading)
                next_r, next_v = r, v
                for _ in range(2):  # Heun's method for the heading
                    mean = unit(add(start.direction, heading))
                    middle = _between(segment, point, (step + 0.5) / steps, mean)
                    finish = _between(segment, point, (step + 1.0) / steps, heading)
                    next_r, next_v = runge_kutta(
                        earth, plan.world.vehicle, r, v, length / steps, start, middle, finish
                    )
                    heading = _heading(plan, index, goal, time, next_r, next_v)
                r, v = next_r, next_v
    return norm(r) - goal.radius, dot(v, unit(r)), norm(v)
