"""The subproblem's rows for the path limits: Eq. (60), at the points where one may bind.

The loop checks all the other points before it stops.
"""

import math

from splashdown.kernels.jit import kernel
from splashdown.optimise.constraints.table import MOST_ROWS, ON_STEERING, gradient_of
from splashdown.optimise.planning.controls import carries_control
from splashdown.optimise.planning.path_limits import bound_at, chosen_points, point_of
from splashdown.optimise.planning.plan import Plan
from splashdown.optimise.solvers.adjoint import add_by_direction, trace_back
from splashdown.optimise.solvers.subproblem import Subproblem, open_row
from splashdown.physics.vectors import cross, dot, shift

LINGER = 0.3
"""A point whose row was active last time keeps a row down to this much less excess."""
STEERING_REACH = 1.0
"""A limit on the steering gets rows down to this excess below zero, which is at every point."""
NARROWING, LEAST_NARROWING = 0.2, 1e-4
"""A margin that lets in too many rows loses this part of itself, and this much more."""


@kernel
def _watched(plan: Plan, index: int, point: int, limit: int, threshold: float) -> bool:
    model = plan.models[index]
    starts_the_next = point == plan.segments[index].order and index != plan.problem.injection
    if starts_the_next and not ON_STEERING[limit]:  # the steering alone can jump there
        return False
    bound_before = model.multiplier[limit, point] > 0.0
    return model.excess[limit, point] > (threshold - LINGER if bound_before else threshold)


@kernel
def _threshold(plan: Plan, limit: int, level: float, margin: float) -> float:
    """The excess above which a point gets a row: `margin` below `level`, unless too many would."""
    while True:
        count = 0
        for index in range(plan.problem.first, plan.problem.injection + 1):
            for point in range(plan.segments[index].order + 1):
                count += _watched(plan, index, point, limit, level - margin)
        if count <= MOST_ROWS[limit]:
            return level - margin
        margin -= NARROWING * abs(margin) + LEAST_NARROWING


@kernel
def _add_row(plan: Plan, sub: Subproblem, limit: int, index: int, point: int) -> None:
    problem, segment, model = plan.problem, plan.segments[index], plan.models[index]
    at = point_of(segment, point, chosen_points(plan, index))
    bound = bound_at(plan, limit, segment, point)
    by_position, by_velocity, by_direction = gradient_of(limit, plan.world.earth, at, bound)
    row = open_row(sub, model.excess[limit, point], 0.0, False)
    opened = sub.rows[row]
    opened.limit, opened.segment, opened.point = limit, index, point
    opened.multiplier = model.multiplier[limit, point]
    if ON_STEERING[limit]:
        add_by_direction(segment, model, sub, row, point, by_direction)
        if carries_control(problem, segment):  # the thrust then turns by (r × δr)/r²
            lever = cross(cross(at.direction, by_direction), at.position)
            by_position = shift(by_position, 1.0 / dot(at.position, at.position), lever)
    trace_back(
        plan,
        sub,
        row,
        index,
        plan.rules[segment.order].points[point],
        by_position,
        by_velocity,
        0.0,
    )


@kernel
def add_limit_rows(plan: Plan, sub: Subproblem, limit: int) -> None:
    problem = plan.problem
    level = max(problem.limit_peak[limit], 0.0)
    # The paper's slack δ is ln(1 + δ) here, so its price is marked up by the exponential's slope.
    sub.header.limit_weight[limit] = problem.limit_weight[limit] * math.exp(min(level, 1.0))
    margin = level + STEERING_REACH if ON_STEERING[limit] else problem.limit_margin
    if problem.limit_peak[limit] < -margin - LINGER:
        return
    threshold = _threshold(plan, limit, level, margin)
    for index in range(problem.first, problem.injection + 1):
        for point in range(plan.segments[index].order + 1):
            if _watched(plan, index, point, limit, threshold):
                _add_row(plan, sub, limit, index, point)
            plan.models[index].multiplier[limit, point] = 0.0
