"""Fences: linear constraints on the state at one instant, by which zones enter a plan.

A fence is an impact point's distance beyond one edge of a zone, linearised in the state from which
it falls. `nominal/fencing.py` computes them.
"""

import numpy as np

from splashdown.kernels.jit import kernel
from splashdown.kernels.layout import join, records
from splashdown.model.records import Nominal
from splashdown.optimise.planning.boundary import EndCondition, across_track
from splashdown.optimise.planning.plan import Fence, Plan
from splashdown.optimise.planning.radau import interpolate
from splashdown.physics.vectors import Vector, column, dot, load, scale, subtract


@kernel
def fence_part(plan: Plan, fence: Fence) -> float:
    """How far into its segment the fence applies."""
    return 1.0 - fence.lead / plan.segments[fence.segment].span


@kernel
def stands(plan: Plan, fence: Fence) -> bool:
    """Whether the fence is in use, and its instant is still to come."""
    return fence.segment >= plan.problem.first and fence_part(plan, fence) > 0.0


@kernel
def _fenced_state(plan: Plan, fence: Fence) -> tuple[float, Vector, Vector]:
    segment, part = plan.segments[fence.segment], fence_part(plan, fence)
    rule, count = plan.rules[segment.order], segment.order + 1
    time = segment.start_time + part * segment.duration
    if part == 1.0:
        return (
            time,
            column(segment.position, segment.order),
            column(segment.velocity, segment.order),
        )
    position = interpolate(rule, rule.state_barycentric, count, segment.position, part)
    return time, position, interpolate(rule, rule.state_barycentric, count, segment.velocity, part)


@kernel
def fence_condition(plan: Plan, fence: Fence) -> EndCondition:
    time, position, velocity = _fenced_state(plan, fence)
    by_position, by_velocity = load(fence.by_position), load(fence.by_velocity)
    moved = dot(by_position, subtract(position, load(fence.position)))
    sped = dot(by_velocity, subtract(velocity, load(fence.velocity)))
    segment = plan.segments[fence.segment]
    turn = subtract(column(segment.control, segment.order), load(fence.direction))
    value = fence.value + moved + sped + fence.by_time * (time - fence.time)
    value += dot(load(fence.by_direction), turn)
    return value, by_position, by_velocity, fence.by_time


def plant(plan: Plan, fence: Fence, index: int, lead: float = 0.0) -> None:
    """Apply a fence this long before a segment's end, linearised about the reference there."""
    while lead >= plan.segments[index].span:
        index, lead = index - 1, lead - plan.segments[index].span
    fence.segment, fence.lead = index, lead
    fence.time, fence.position[:], fence.velocity[:] = _fenced_state(plan, fence)


def with_nominal_fences(plan: Plan, nominal: Nominal, first_phase: int, outbid: float) -> Plan:
    """Add the nominal's binding fences from this phase on, at `outbid` times their multipliers."""
    ahead = np.flatnonzero(nominal.fence_phase >= first_phase)
    fences = records(len(ahead), Fence)
    for fence, stored in zip(fences, ahead, strict=True):
        own = np.flatnonzero(plan.segments["phase"] == nominal.fence_phase[stored] - first_phase)
        plant(plan, fence, int(own[-1]), np.nan_to_num(nominal.fence_lead[stored]))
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
