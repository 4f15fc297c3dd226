"""The receding horizon (the paper's section 4.4): cut off what has been flown."""

import math

from splashdown.kernels.jit import entry, kernel
from splashdown.model.ascent import SIMULTANEOUS
from splashdown.optimise.planning.model import Model
from splashdown.optimise.planning.plan import NONE, Plan, Segment
from splashdown.optimise.planning.radau import interpolate
from splashdown.optimise.planning.schedule import load_thrust, schedule
from splashdown.physics.simd import copy
from splashdown.physics.vectors import Vector, set_column, store


@kernel
def _cut(plan: Plan, segment: Segment, model: Model, elapsed: float) -> None:
    """Move what is left of a segment onto a mesh whose order falls with its length."""
    old, count, cut = plan.rules[segment.order], segment.order + 1, elapsed / segment.span
    segment.span -= elapsed
    segment.table_time += elapsed
    fitting = math.ceil(segment.full_order * segment.span / segment.full_span - 1e-9)
    segment.order = min(max(fitting, plan.problem.min_order), segment.full_order)
    new = plan.rules[segment.order]
    for point in range(segment.order + 1):
        at, weights = cut + (1.0 - cut) * new.points[point], old.state_barycentric
        set_column(model.position, point, interpolate(old, weights, count, segment.position, at))
        set_column(model.velocity, point, interpolate(old, weights, count, segment.velocity, at))
        set_column(model.forcing, point, interpolate(old, weights, count, segment.control, at))
    copy(segment.position, model.position)
    copy(segment.velocity, model.velocity)
    copy(segment.control, model.forcing)
    load_thrust(segment, new, plan.burn_table)


@kernel
def _reshare(plan: Plan, parameter: int) -> None:
    """Set a free duration, and its segments' shares, from what is left of those segments."""
    total = 0.0
    for index in range(plan.problem.first, len(plan.segments)):
        total += plan.segments[index].span if plan.segments[index].parameter == parameter else 0.0
    for index in range(plan.problem.first, len(plan.segments)):
        if plan.segments[index].parameter == parameter:
            plan.segments[index].share = plan.segments[index].span / total
    plan.parameters[parameter].value = total
    if total == 0.0:
        plan.parameters[parameter].radius = 0.0


@entry
def recede(
    plan: Plan,
    elapsed: float,
    pace: float,
    time: float,
    position: Vector,
    velocity: Vector,
    mass: float,
) -> None:
    """Start from a measured state, Eq. (6), `elapsed` nominal seconds further along the plan.

    `pace` is how fast the guided motor burns, against its nominal. The last segment always stays.
    """
    problem = plan.problem
    while problem.first < problem.injection:
        segment = plan.segments[problem.first]
        if elapsed < segment.span - SIMULTANEOUS:
            break
        elapsed -= segment.span
        problem.first += 1
        if segment.parameter != NONE:
            _reshare(plan, segment.parameter)
    segment = plan.segments[problem.first]
    if elapsed > 0.0:
        _cut(plan, segment, plan.models[problem.first], min(elapsed, segment.span - SIMULTANEOUS))
        if segment.parameter != NONE:
            _reshare(plan, segment.parameter)
    for index in range(problem.first, problem.burnout + 1):
        plan.segments[index].pace = pace
    problem.time, problem.mass = time, mass
    store(problem.position, position)
    store(problem.velocity, velocity)
    schedule(plan)
