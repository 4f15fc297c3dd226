"""Where in a plan each body is dropped."""

from collections.abc import Sequence

import numpy as np

from splashdown.bodies import SpentBody
from splashdown.physics.debris import Separation
from splashdown.physics.vectors import column
from splashdown.planning.phases import Phase
from splashdown.planning.plan import Plan


def dropped_at(plan: Plan, phases: Sequence[Phase]) -> dict[SpentBody, int]:
    """The segment at whose start each body leaves."""
    firsts = np.searchsorted(plan.segments["phase"], np.arange(len(phases))).tolist()
    return {body: i for phase, i in zip(phases, firsts, strict=True) for body in phase.dropped}


def planned_separation(plan: Plan, index: int) -> Separation:
    """As this segment starts: the end of the one before, if there is one."""
    time, segment = float(plan.segments[index].start_time), plan.segments[max(index - 1, 0)]
    point = segment.order if index else 0
    return Separation(time, column(segment.position, point), column(segment.velocity, point))
