"""The thrust directions that the optimiser chooses, and how far each may turn from the last."""

import math

import numpy as np

from splashdown.kernels.jit import kernel
from splashdown.optimise.planning.phases import LEAST_LINK, Kind
from splashdown.optimise.planning.plan import Plan, Problem, Segment
from splashdown.physics.vectors import column, store

NO_BURN = 0.01
"""Seconds. A shorter burn is one that the optimiser has dropped, and its direction is ignored."""


def cone_slack(plan: Plan) -> float:
    """The most by which a planned direction is shorter than 1."""
    lengths = [
        np.linalg.norm(segment.control[:, : segment.order + 1], axis=0).min()
        for segment in plan.segments[plan.problem.first :]
        if segment.kind == Kind.STEERED and segment.duration > NO_BURN
    ]
    return float(1 - min([1.0, *lengths]))


@kernel
def turn_rate(plan: Plan, index: int) -> float:
    """The fastest that the thrust may turn in a segment, in rad/s."""
    segment, last = plan.segments[index], plan.segments[plan.problem.burnout]
    if segment.swing == math.inf:
        return segment.turn_rate
    start = segment.start_time
    while index > plan.problem.first and plan.segments[index - 1].phase == segment.phase:
        index -= 1
        start = plan.segments[index].start_time
    return segment.swing / (last.start_time + last.duration - start)


@kernel
def knot_count(plan: Plan, index: int) -> int:
    """How many directions of a segment are unknowns: one at each node, and perhaps at burnout."""
    segment, problem = plan.segments[index], plan.problem
    if segment.kind != Kind.STEERED:
        return 0
    matters = problem.seeks_neutral_axis or (problem.tracking and segment.linked)
    return segment.order + int(index == problem.burnout and matters)


@kernel
def write_links(plan: Plan) -> None:
    """Set the longest chord from each unknown direction to the one before, even across a coast.

    Before the first is the anchor, which in a plan from the pad is where the gravity turn ends.
    """
    problem = plan.problem
    allowed = 0.0 if problem.anchored else math.inf
    for index in range(problem.first, problem.injection + 1):
        segment, links = plan.segments[index], plan.models[index].link
        points, whole = plan.rules[segment.order].points, turn_rate(plan, index) * segment.duration
        allowed = math.inf if segment.jumps else allowed
        if segment.kind == Kind.COAST:
            allowed += whole
        elif segment.kind != Kind.STEERED:
            allowed = 0.0 if whole < math.inf else math.inf
            store(problem.anchor, column(segment.control, segment.order))
        for point in range(knot_count(plan, index)):
            binds = segment.linked and allowed < math.pi
            links[point] = max(2.0 * math.sin(0.5 * allowed), LEAST_LINK) if binds else math.inf
            allowed = whole * (points[point + 1] - points[point]) if point < segment.order else 0.0


@kernel
def carries_control(problem: Problem, segment: Segment) -> bool:
    """Whether the thrust direction turns with the position, as a longer coast moves a burn on."""
    return problem.carries_controls and segment.kind == Kind.STEERED and not segment.guided
