"""The path limits at the points of a plan's reference."""

import math

import numpy as np

from splashdown.kernels.jit import entry, kernel
from splashdown.model.arrays import Array
from splashdown.optimise.constraints.limit import FAR, Point
from splashdown.optimise.constraints.table import COUNT, excess_of, write_values
from splashdown.optimise.planning.controls import knot_count
from splashdown.optimise.planning.phases import Kind
from splashdown.optimise.planning.plan import Plan, Segment
from splashdown.physics.vectors import ZERO, column

RELEASE = 20.0
"""The seconds over which a limit's reserve is released."""


@kernel
def flies_free(segment: Segment) -> bool:
    return segment.kind == Kind.STEERED or segment.kind == Kind.COAST


@kernel
def chosen_points(plan: Plan, index: int) -> tuple[int, int]:
    """The range of a segment's points whose thrust direction the optimiser chooses."""
    return int(plan.problem.anchored and index == plan.problem.first), knot_count(plan, index)


@kernel
def point_of(segment: Segment, point: int, chosen: tuple[int, int]) -> Point:
    return Point(
        column(segment.position, point),
        column(segment.velocity, point),
        column(segment.control, point) if chosen[0] <= point < chosen[1] else ZERO,
        segment.exposed,
        flies_free(segment) and point > 0,
        (segment.parts and point >= segment.order - 1) or (segment.parted and point == 0),
    )


@kernel
def bound_at(plan: Plan, limit: int, segment: Segment, point: int) -> float:
    """The limit's bound. Its reserve is released as a point comes near, to correct errors with."""
    problem, part = plan.problem, plan.rules[segment.order].points[point]
    ahead = min((segment.start_time + part * segment.duration - problem.time) / RELEASE, 1.0)
    return problem.limit_bound[limit] * (1.0 - ahead * problem.limit_reserve[limit])


@kernel
def measure_limits(plan: Plan) -> float:
    """Fill in each limit's excess at each point. Returns the most by which one passes its slack."""
    problem, earth = plan.problem, plan.world.earth
    for limit in range(COUNT):
        problem.limit_peak[limit] = FAR
    for index in range(problem.first, problem.injection + 1):
        segment, model = plan.segments[index], plan.models[index]
        chosen = chosen_points(plan, index)
        for point in range(segment.order + 1):
            at = point_of(segment, point, chosen)
            for limit in range(COUNT):
                excess = FAR
                if problem.limit_bound[limit] < math.inf:
                    excess = excess_of(limit, earth, at, bound_at(plan, limit, segment, point))
                model.excess[limit, point] = excess
                problem.limit_peak[limit] = max(problem.limit_peak[limit], excess)
    unpaid = 0.0
    for limit in range(COUNT):
        unpaid = max(unpaid, problem.limit_peak[limit] - problem.limit_slack[limit])
    return unpaid


@entry
def write_limit_values(plan: Plan, values: Array) -> None:
    row = 0
    for index in range(plan.problem.first, plan.problem.injection + 1):
        segment, chosen = plan.segments[index], chosen_points(plan, index)
        for point in range(segment.order + 1):
            write_values(plan.world.earth, point_of(segment, point, chosen), values[row])
            row += 1


def limit_values(plan: Plan) -> Array:
    """A row for each point of the ascent that is left, and a column for each limit."""
    orders = plan.segments["order"][plan.problem.first : plan.problem.injection + 1]
    values = np.empty(((orders + 1).sum(), COUNT))
    write_limit_values(plan, values)
    return values
