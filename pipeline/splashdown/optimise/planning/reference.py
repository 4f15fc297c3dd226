"""Reading and writing a plan's reference solution, a phase at a time."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from splashdown.kernels.layout import Records
from splashdown.model.arrays import Array
from splashdown.model.spent_body import SpentBody
from splashdown.model.trajectory import Separation
from splashdown.optimise.planning.phases import Phase
from splashdown.optimise.planning.plan import Plan, Segment
from splashdown.physics.vectors import Vector, column


class Arc(NamedTuple):
    """One phase's values, each of shape (segments, order + 1, 3)."""

    position: Array
    velocity: Array
    control: Array


def segments_of(plan: Plan, phase: int) -> Records[Segment]:
    """A view, so writing to it changes the plan."""
    first, stop = np.searchsorted(plan.segments["phase"], [phase, phase + 1])
    return plan.segments[first:stop]


def read_arc(plan: Plan, phase: int) -> Arc:
    own = segments_of(plan, phase)
    count = own[0].order + 1
    return Arc(*(own[name][:, :, :count].transpose(0, 2, 1).copy() for name in Arc._fields))


def write_arc(plan: Plan, phase: int, arc: Arc) -> None:
    own, count = segments_of(plan, phase), arc.position.shape[1]
    for name, values in zip(Arc._fields, arc, strict=True):
        own[name][:, :, :count] = values.transpose(0, 2, 1)


def sample(plan: Plan, times: Array, names: Sequence[str] = ("position", "velocity")) -> Array:
    """A row for each time in the ascent, of these vectors side by side."""
    segments = plan.segments[: plan.problem.injection + 1]
    index = np.searchsorted(segments["start_time"][1:], times, side="right")
    parts = (times - segments["start_time"][index]) / segments["duration"][index]
    rules, orders = plan.rules, segments["order"][index]
    terms = rules["state_barycentric"][orders] / (parts[:, None] - rules["points"][orders] + 1e-100)
    weights = terms / terms.sum(axis=1, keepdims=True)
    return np.hstack([np.einsum("kp,kap->ka", weights, segments[name][index]) for name in names])


def copy_ascent(old: Plan, new: Plan) -> None:
    """Fill the ascent of a plan from that of another, whose phases or meshes may differ."""
    for segment in new.segments[: new.problem.injection + 1]:
        count = segment.order + 1
        inside = new.rules[segment.order].points[:count].clip(1e-9, 1 - 1e-9)
        values = sample(old, segment.start_time + segment.duration * inside, Arc._fields)
        for name, columns in zip(Arc._fields, np.split(values.T, 3), strict=True):
            getattr(segment, name)[:, :count] = columns


def with_durations(plan: Plan, phases: Sequence[Phase]) -> list[Phase]:
    """The phases, with the free ones as long as the plan has them now."""
    return [
        replace(phase, duration=float(segments_of(plan, index)["span"].sum()))
        if phase.free
        else phase
        for index, phase in enumerate(phases)
    ]


def dropped_at(plan: Plan, phases: Sequence[Phase]) -> dict[SpentBody, int]:
    """The segment at whose start each body leaves."""
    firsts = np.searchsorted(plan.segments["phase"], np.arange(len(phases))).tolist()
    return {body: i for phase, i in zip(phases, firsts, strict=True) for body in phase.dropped}


def planned_separation(plan: Plan, index: int) -> Separation:
    """The time and state as this segment starts, taken from the end of the one before."""
    time, segment = float(plan.segments[index].start_time), plan.segments[max(index - 1, 0)]
    point = segment.order if index else 0
    return Separation(time, column(segment.position, point), column(segment.velocity, point))


def injection_state(plan: Plan) -> tuple[Vector, Vector]:
    end = plan.segments[plan.problem.injection]
    return column(end.position, end.order), column(end.velocity, end.order)
