"""Reading and writing a plan's reference solution, a phase at a time."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.interpolate import BarycentricInterpolator

from splashdown.kernels.layout import Records
from splashdown.model.arrays import Array
from splashdown.model.bodies import SpentBody
from splashdown.model.trajectory import Separation
from splashdown.optimise.planning import radau
from splashdown.optimise.planning.phases import Phase
from splashdown.optimise.planning.plan import Plan, Segment
from splashdown.physics.vectors import column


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


def write_arc(plan: Plan, phase: int, arc: Arc, start: float = 0.0, end: float = 1.0) -> None:
    """An arc from another mesh, or a part of one, is interpolated."""
    own = segments_of(plan, phase)
    points = radau.points(own[0].order)
    where = start + (end - start) * (np.arange(len(own))[:, None] + points) / len(own)
    for name, values in zip(Arc._fields, arc, strict=True):
        if values.shape[:2] != where.shape or end - start < 1.0:
            values = _evaluate(values, where.ravel()).reshape(*where.shape, 3)
        own[name][:, :, : len(points)] = values.transpose(0, 2, 1)


def _evaluate(values: Array, where: Array) -> Array:
    count, points = len(values), radau.points(values.shape[1] - 1)
    segment = np.minimum((where * count).astype(int), count - 1)
    polynomials = BarycentricInterpolator(
        points, values.transpose(1, 0, 2), wi=radau.barycentric_weights(points)
    )
    return polynomials(where * count - segment)[np.arange(len(where)), segment]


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
