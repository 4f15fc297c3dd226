"""Fences: linear constraints on the state at a separation, by which zones enter a plan.

A fence is an impact point's distance beyond one edge of a zone, linearised in the state in which
the body is dropped. `nominal/fencing.py` computes them.
"""

import numpy as np

from splashdown.kernels.jit import kernel
from splashdown.kernels.layout import join, records
from splashdown.model.records import Nominal
from splashdown.optimise.planning.boundary import EndCondition, across_track
from splashdown.optimise.planning.plan import Fence, Plan
from splashdown.physics.vectors import column, dot, load, scale, subtract


@kernel
def stands(plan: Plan, fence: Fence) -> bool:
    """Whether the fence is in use, and its separation is still to come."""
    return fence.segment >= plan.problem.first


@kernel
def fence_condition(plan: Plan, fence: Fence) -> EndCondition:
    segment = plan.segments[fence.segment]
    by_position, by_velocity = load(fence.by_position), load(fence.by_velocity)
    moved = subtract(column(segment.position, segment.order), load(fence.position))
    sped = subtract(column(segment.velocity, segment.order), load(fence.velocity))
    later = segment.start_time + segment.duration - fence.time
    value = fence.value + dot(by_position, moved) + dot(by_velocity, sped) + fence.by_time * later
    return value, by_position, by_velocity, fence.by_time


def plant(plan: Plan, fence: Fence, index: int) -> None:
    """Apply a fence at the end of this segment, linearised about the reference's state there."""
    segment = plan.segments[index]
    fence.segment, fence.time = index, segment.start_time + segment.duration
    fence.position = segment.position[:, segment.order]
    fence.velocity = segment.velocity[:, segment.order]


def with_nominal_fences(plan: Plan, nominal: Nominal, first_phase: int, outbid: float) -> Plan:
    """Add the nominal's binding fences from this phase on, at `outbid` times their multipliers."""
    ahead = np.flatnonzero(nominal.fence_phase >= first_phase)
    fences = records(len(ahead), Fence)
    for fence, stored in zip(fences, ahead, strict=True):
        phase = nominal.fence_phase[stored] - first_phase
        plant(plan, fence, int(np.flatnonzero(plan.segments["phase"] == phase)[-1]))
        fence.by_position = nominal.fence_by_position[stored]
        fence.by_velocity = nominal.fence_by_velocity[stored]
        fence.by_time = nominal.fence_by_time[stored]
        fence.weight = outbid * nominal.fence_price[stored] / plan.problem.mass_unit
    return plan._replace(fences=fences)


def with_returns_on_track(plan: Plan) -> Plan:
    """Add fences that hold each return's cross-range position, weighted as a downrange miss is."""
    problem = plan.problem
    fences = records(problem.returns, Fence)
    for fence, end in zip(fences, problem.return_end, strict=False):
        plant(plan, fence, end)
        _, right, by_time = across_track(plan, end)
        fence.by_position[:] = scale(1 / problem.length_unit, right)
        fence.by_time = by_time / problem.length_unit
        fence.weight, fence.two_sided = max(problem.splashdown_weight, problem.neutral_weight), True
    return plan._replace(fences=join([plan.fences, fences]))
