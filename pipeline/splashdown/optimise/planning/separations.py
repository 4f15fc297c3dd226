"""Where in a plan each body is dropped."""

from collections.abc import Sequence

import numpy as np

from splashdown.model.bodies import SpentBody
from splashdown.model.trajectory import Separation
from splashdown.optimise.planning.phases import Phase
from splashdown.optimise.planning.plan import Plan
from splashdown.physics.vectors import column


def dropped_at(plan: Plan, phases: Sequence[Phase]) -> dict[SpentBody, int]:
    """The segment at whose start each body leaves."""
    firsts = np.searchsorted(plan.segments["phase"], np.arange(len(phases))).tolist()
    return {body: i for phase, i in zip(phases, firsts, strict=True) for body in phase.dropped}


def planned_separation(plan: Plan, index: int) -> Separation:
    """The time and state as this segment starts, taken from the end of the one before."""
    time, segment = float(plan.segments[index].start_time), plan.segments[max(index - 1, 0)]
    point = segment.order if index else 0
    return Separation(time, column(segment.position, point), column(segment.velocity, point))
