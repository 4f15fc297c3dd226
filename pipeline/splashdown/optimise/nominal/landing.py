"""Where the spent stage comes down from a plan's burnout, by an adaptive integrator."""

import math
from collections.abc import Collection
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from splashdown.optimise.nominal.ascent import Ascent
from splashdown.optimise.nominal.transfer import State, fill_phase
from splashdown.optimise.planning.boundary import drop_stage, splashdown_miss
from splashdown.optimise.planning.phases import Kind
from splashdown.optimise.planning.plan import Plan
from splashdown.optimise.planning.reference import segments_of
from splashdown.optimise.planning.schedule import schedule
from splashdown.physics.integrate import LONGEST_FALL, NO_TRACK
from splashdown.physics.vectors import Vector, column, dot, scale, shift, vector
from splashdown.physics.world import downrange

SURE_FALL = 0.99 * LONGEST_FALL
"""A longer fall might count as an orbit when it is flown again."""
LONG_FALL = 2200.0
"""Seconds. A longer fall, of over a third of a revolution, skims the air."""
SPEED_FACTORS = np.r_[np.linspace(0.3, 0.9, 25)[:-1], np.linspace(0.9, 1.1, 161), 1.2, 1.4, 1.7, 2]
BISECTIONS = 8
"""Bisections that add factors near the highest speed at which the stage still falls."""
NEARBY = 1000e3
"""Falls whose distances differ by fewer metres are on the same part of the track."""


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


def stays_up(plan: Plan) -> bool:
    return math.isnan(land(plan, 1.0).duration)


def factor_to_target(plan: Plan) -> float:
    """The factor on the burnout speed with which the stage hits its target, or comes nearest."""
    landings = _landings(plan)
    crossings = [
        (slow, fast)
        for slow, fast in pairwise(landings)
        if landings[slow].miss * landings[fast].miss <= 0
    ]
    if not crossings:
        return min(
            landings, key=lambda factor: np.nan_to_num(abs(landings[factor].miss), nan=np.inf)
        )
    preferred = [pair for pair in crossings if _is_preferred(plan, landings[pair[0]])]
    bracket = min(preferred or crossings[:1], key=lambda pair: abs(sum(pair) - 2))
    return brentq(lambda factor: land(plan, factor).miss, *bracket, xtol=1e-9)


def _landings(plan: Plan) -> dict[float, Landing]:
    """The falls for a range of factors on the burnout speed, in rising order."""
    landings = {float(factor): land(plan, factor) for factor in SPEED_FACTORS}
    up = [factor for factor, landing in landings.items() if math.isnan(landing.duration)]
    if up and up[0] > SPEED_FACTORS[0]:
        slow, fast = max(factor for factor in landings if factor < up[0]), up[0]
        for _ in range(BISECTIONS):
            middle = (slow + fast) / 2
            landings[middle] = land(plan, middle)
            slow, fast = (slow, middle) if math.isnan(landings[middle].miss) else (middle, fast)
    return dict(sorted(landings.items()))


def _is_preferred(plan: Plan, crossing: Landing) -> bool:
    """Whether to prefer this crossing of the target to the first. A ground track has two.

    Within a quarter of a revolution, the range is not yet wildly sensitive. A distance comes again
    past half of one, which is meant only if the free fall already ends there.
    """
    if not math.isnan(plan.problem.target.downrange):
        return abs(land(plan, 1.0).miss) < NEARBY
    return crossing.duration < LONG_FALL and dot(vector(plan.problem.position), crossing.place) > 0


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
