"""The splash-down as constraints on the burnout state, in place of the paper's two returns.

The impact point's misses along and across the track are linearised by flying falls from states
near the planned burnout. They enter the plan as four fences: the two misses, and what the extra Δv
along the thrust adds to each. The falls are flown again only when the burnout has moved.
"""

import math

import numpy as np

from splashdown.kernels.jit import entry, kernel
from splashdown.kernels.layout import join, records
from splashdown.model.arrays import Array
from splashdown.optimise.planning.boundary import splashdown_miss
from splashdown.optimise.planning.fences import fence_condition
from splashdown.optimise.planning.plan import Fence, Plan
from splashdown.optimise.planning.weights import LEAST_PRIORITY, worth_of_speed
from splashdown.physics.earth import fixed_vertical
from splashdown.physics.integrate import LONGEST_FALL, Descent, descend
from splashdown.physics.vectors import (
    Vector,
    column,
    cross,
    diagonal,
    dot,
    load,
    norm,
    shift,
    store,
    subtract,
    unit,
)

ALONG, ACROSS, EXTRA = 0, 1, 2
"""The fences' places among the last four. Those of the extra Δv follow in the same order."""
FENCES = 4
PLACE_PROBE, SPEED_PROBE = 50.0, 0.2
"""Finite-difference steps, in m and m/s."""
MOVED, PLACE_WEIGHT = 25.0, 2e-3
"""The m/s by which the burnout may move before the falls are flown again; what a metre counts."""
QUICK = Descent(0.0, LONGEST_FALL, 2e-3)
"""A tolerance that moves the impact point far less than one cycle's noise does."""
VALUE, BY_POSITION, BY_VELOCITY, BY_TIME = 0, 1, 4, 7
"""The columns of a linearised miss."""


@kernel
def _fall(plan: Plan, position: Vector, velocity: Vector) -> tuple[float, Vector]:
    """How long the spent stage falls, and to where; NaN if it stays up."""
    world, mass, no_track = plan.falling, plan.problem.spent_mass, plan.burn_table[:0]
    return descend(world.earth, world.spent_stage, position, velocity, mass, QUICK, no_track)[:2]


@kernel
def _misses_at(plan: Plan, time: float, place: Vector) -> tuple[float, float]:
    aside = dot(load(plan.problem.target.right), fixed_vertical(plan.world.earth, time, place))
    return splashdown_miss(plan, place, time)[0], aside * plan.problem.length_unit


@kernel
def misses(plan: Plan, time: float, position: Vector, velocity: Vector) -> tuple[float, float]:
    """Beyond the target and to its right, in m, if the stage were dropped in this state."""
    duration, place = _fall(plan, position, velocity)
    return _misses_at(plan, time + duration, place)


@kernel
def _linearise(plan: Plan, time: float, position: Vector, velocity: Vector, out: Array) -> bool:
    """A row for each miss. False if one of the falls does not end."""
    duration, place = _fall(plan, position, velocity)
    out[0, VALUE], out[1, VALUE] = _misses_at(plan, time + duration, place)
    out[0, BY_TIME], out[1, BY_TIME] = _misses_at(plan, time + duration + 1.0, place)
    for index, axis in enumerate(diagonal(1.0)):
        moved = misses(plan, time, shift(position, PLACE_PROBE, axis), velocity)
        sped = misses(plan, time, position, shift(velocity, SPEED_PROBE, axis))
        for row in range(2):
            out[row, BY_POSITION + index] = (moved[row] - out[row, VALUE]) / PLACE_PROBE
            out[row, BY_VELOCITY + index] = (sped[row] - out[row, VALUE]) / SPEED_PROBE
    for row in range(2):
        out[row, BY_TIME] -= out[row, VALUE]
    return math.isfinite(norm(load(out[0, BY_POSITION:])) + norm(load(out[0, BY_VELOCITY:])))


@kernel
def planned_burnout(plan: Plan) -> tuple[float, Vector, Vector, Vector]:
    """Its time, position, velocity and thrust direction."""
    last = plan.segments[plan.problem.burnout]
    position, velocity = column(last.position, last.order), column(last.velocity, last.order)
    return last.start_time + last.duration, position, velocity, column(last.control, last.order)


@entry
def aim_across(plan: Plan) -> None:
    """Take the track as the line along which more speed moves the nominal's impact point."""
    time, position, velocity, _ = planned_burnout(plan)
    earth, (duration, place) = plan.world.earth, _fall(plan, position, velocity)
    target = fixed_vertical(earth, time + duration, place)
    duration, place = _fall(plan, position, shift(velocity, -1.0, unit(velocity)))
    short = fixed_vertical(earth, time + duration, place)
    store(plan.problem.target.right, unit(cross(target, short)))


@entry
def redraw(plan: Plan, extra: float, work: Array) -> float:
    """Linearise the fences again, if the burnout has moved. Returns the planned miss in m."""
    time, position, velocity, direction = planned_burnout(plan)
    fences, per_length = plan.fences[-FENCES:], 1.0 / plan.problem.length_unit
    moved = norm(subtract(velocity, load(fences[0].velocity)))
    moved += PLACE_WEIGHT * norm(subtract(position, load(fences[0].position)))
    if (
        moved > MOVED
        and _linearise(plan, time, position, velocity, work[:EXTRA])
        and _linearise(plan, time, position, shift(velocity, extra, direction), work[EXTRA:])
    ):
        for index in range(FENCES):
            fence, row = fences[index], work[index]
            for axis in range(3 * (index >= EXTRA)):
                fence.by_direction[axis] = per_length * extra * row[BY_VELOCITY + axis]
            for place in range(len(row)):
                row[place] = per_length * row[place] - (index >= EXTRA) * work[index % 2, place]
            fence.value, fence.by_time, fence.time = row[VALUE] - fence.offset, row[BY_TIME], time
            store(fence.by_position, load(row[BY_POSITION:]))
            store(fence.by_velocity, load(row[BY_VELOCITY:]))
            store(fence.position, position)
            store(fence.velocity, velocity)
            store(fence.direction, direction)
    return fence_condition(plan, fences[ALONG])[0] / per_length


def workspace() -> Array:
    return np.empty((FENCES, BY_TIME + 1))


def with_held_point(plan: Plan, extra: float) -> Plan:
    """Add the fences to the nominal's plan. Across the track, they keep what the nominal has."""
    problem, own = plan.problem, records(FENCES, Fence)
    own["segment"], own["two_sided"] = problem.burnout, True
    plan = plan._replace(fences=join([plan.fences, own]))
    aim_across(plan)
    redraw(plan, extra, workspace())
    own = plan.fences[-FENCES:]
    own["offset"][ACROSS::2], own["value"][ACROSS::2] = own["value"][ACROSS::2], 0.0
    across = LEAST_PRIORITY * worth_of_speed(plan) / np.linalg.norm(own["by_velocity"][ACROSS])
    own["weight"] = problem.splashdown_weight, across, problem.neutral_weight, across
    return plan
