"""What a wind changes in the cold start: the first mesh, and the first guess.

A gravity turn weathercocks. A breeze of 5 m/s turns a vehicle that climbs at 50 m/s by 6°, which
may be more than its whole kick, so the pitch-over of still air can lead anywhere.
"""

import math
from dataclasses import replace

import numpy as np
from scipy.optimize import least_squares

from splashdown.model.arrays import Array
from splashdown.optimise.nominal.rough_flight import Goal, fly_roughly
from splashdown.optimise.planning.phases import Kind, Phase
from splashdown.optimise.planning.plan import AZIMUTH, KICK, Plan, restore, snapshot

MATCHED = 1e-3
"""Radians within which a heading is still air's."""
LONGEST_SEGMENT = 8.0
"""Seconds of the first stage's gravity turn. Longer ones miss the shear that it follows."""


def resolving_wind(phase: Phase) -> Phase:
    if phase.kind != Kind.GRAVITY_TURN or phase.stage > 0:
        return phase
    segments = max(phase.grid.segments, math.ceil(phase.duration / LONGEST_SEGMENT))
    return replace(phase, grid=replace(phase.grid, segments=segments))


def allow_for_wind(plan: Plan, goal: Goal) -> None:
    """Find the pitch-over that leads to the reference's headings, and fly it to the goal.

    Each segment's end is matched in turn, so that no search has to start from a crash. If none is
    found, the reference stays, and its gaps are left to the optimiser.
    """
    calm, kick, azimuth = snapshot(plan), plan.parameters[KICK], plan.parameters[AZIMUTH]
    last = goal.segment
    wanted = [_final_heading(plan, index) for index in range(last + 1)]
    tilt = kick.value * np.array([math.sin(azimuth.value), math.cos(azimuth.value)])

    def error(tilt: Array, index: int) -> Array:
        kick.value, azimuth.value = math.hypot(*tilt), math.atan2(*tilt)
        plan.segments[index].control[:] = 0.0  # so that a crash is no match
        fly_roughly(plan, goal, index)
        return _final_heading(plan, index) - wanted[index]

    for index in range(last + 1):
        if plan.segments[index].kind != Kind.PITCH_PROGRAM:
            tilt = least_squares(error, tilt, args=(index,), method="lm", xtol=1e-6).x
    if not np.linalg.norm(error(tilt, last)) < MATCHED:
        restore(plan, calm)


def _final_heading(plan: Plan, index: int) -> Array:
    segment = plan.segments[index]
    return segment.control[:, segment.order].copy()
