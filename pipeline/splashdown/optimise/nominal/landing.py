"""Where the spent stage comes down from a plan's burnout, by an adaptive integrator."""

import math
from collections.abc import Collection
from typing import NamedTuple

from splashdown.optimise.nominal.ascent import Ascent
from splashdown.optimise.nominal.transfer import State, fill_phase
from splashdown.optimise.planning.boundary import drop_stage, splashdown_miss
from splashdown.optimise.planning.phases import Kind
from splashdown.optimise.planning.plan import Plan
from splashdown.optimise.planning.reference import segments_of
from splashdown.optimise.planning.schedule import schedule
from splashdown.physics.integrate import LONGEST_FALL, NO_TRACK
from splashdown.physics.vectors import Vector, column, scale, shift
from splashdown.physics.world import downrange

SURE_FALL = 0.99 * LONGEST_FALL
"""A longer fall might count as an orbit when it is flown again."""
LONG_FALL = 2200.0
"""Seconds. A longer fall, of over a third of a revolution, skims the air."""


class Landing(NamedTuple):
    duration: float
    """NaN if the stage stays up."""
    place: Vector
    downrange: float
    miss: float


def burnout_state(plan: Plan) -> State:
    last = plan.segments[plan.problem.burnout]
    return column(last.position, last.order), column(last.velocity, last.order)


def land(plan: Plan, factor: float) -> Landing:
    """The fall from the plan's burnout, with its velocity multiplied by `factor`."""
    (position, velocity), last = burnout_state(plan), plan.segments[plan.problem.burnout]
    duration, place = drop_stage(plan, position, scale(float(factor), velocity), NO_TRACK)
    if not duration < SURE_FALL:
        return Landing(math.nan, place, math.nan, math.nan)
    time = last.start_time + last.duration + duration
    distance = downrange(plan.world, time, place)[0]
    return Landing(duration, place, distance, splashdown_miss(plan, place, time)[0])


def refill_falls(ascent: Ascent, refined: Collection[int]) -> None:
    """Integrate the refined falls anew: their coarse solutions are not worth interpolating."""
    plan = ascent.plan
    (position, velocity), last = burnout_state(plan), plan.segments[plan.problem.burnout]
    for index, phase in enumerate(ascent.phases):
        if index in refined and phase.kind == Kind.FALL:
            start = position, shift(velocity, phase.impulse, column(last.control, last.order))
            duration = drop_stage(plan, *start, NO_TRACK)[0]
            if not math.isnan(duration):
                plan.parameters[segments_of(plan, index)[0].parameter].value = duration
                schedule(plan)
                fill_phase(plan, index, start)
