"""The thrust direction in each kind of segment, and which directions the optimiser chooses."""

import math

import numpy as np

from splashdown.kernels.jit import kernel
from splashdown.optimise.planning.phases import Kind
from splashdown.optimise.planning.plan import AZIMUTH, KICK, Plan, Problem, Segment
from splashdown.physics.earth import inertial_longitude, local_frame
from splashdown.physics.vectors import TINY, Vector, scale, shift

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
def pitch_over(plan: Plan) -> tuple[float, float]:
    """The pitch-over's final angle from the vertical, with the lean, and its azimuth."""
    problem, azimuth = plan.problem, plan.parameters[AZIMUTH].value
    kick = problem.kick_unit * plan.parameters[KICK].value
    north = problem.lean[0] + kick * math.cos(azimuth)
    east = problem.lean[1] + kick * math.sin(azimuth)
    angle = math.hypot(north, east)
    return angle, math.atan2(east, north) if angle else azimuth


@kernel
def pitch_program(plan: Plan, time: float) -> tuple[Vector, Vector, Vector]:
    """The thrust direction in the vertical rise and pitch-over; its slopes by kick and azimuth."""
    problem, site = plan.problem, plan.world.site
    angle, azimuth = pitch_over(plan)
    longitude = inertial_longitude(plan.world.earth, site.longitude, time)
    up, north, east = local_frame(site.latitude, longitude)
    progress = min(1.0, max(0.0, (time - problem.vertical_rise) / (problem.pitch_over + TINY)))
    ahead = shift(scale(math.cos(azimuth), north), math.sin(azimuth), east)
    right = shift(scale(math.cos(azimuth), east), -math.sin(azimuth), north)
    cosine, sine = math.cos(angle * progress), math.sin(angle * progress)
    further = scale(problem.kick_unit * progress, shift(scale(cosine, ahead), -sine, up))
    aside = scale(problem.kick_unit * sine / (angle + TINY), right)
    kick, off = plan.parameters[KICK].value, plan.parameters[AZIMUTH].value - azimuth
    by_kick = shift(scale(math.cos(off), further), math.sin(off), aside)
    by_azimuth = scale(kick, shift(scale(math.cos(off), aside), -math.sin(off), further))
    return shift(scale(cosine, up), sine, ahead), by_kick, by_azimuth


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
    matters = problem.seeks_neutral_axis or turn_rate(plan, index) < math.inf
    return segment.order + int(index == problem.burnout and matters)


@kernel
def carries_control(problem: Problem, segment: Segment) -> bool:
    """Whether the thrust direction turns with the position, as a longer coast moves a burn on."""
    return problem.carries_controls and segment.kind == Kind.STEERED and not segment.guided
