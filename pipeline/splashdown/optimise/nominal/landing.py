"""Where the spent stage comes down from a plan's burnout, by an adaptive integrator."""

import math
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from splashdown.optimise.nominal.transfer import State, fill_phase
from splashdown.optimise.planning.boundary import drop_stage, splashdown_miss
from splashdown.optimise.planning.linearise import linearise
from splashdown.optimise.planning.plan import Plan
from splashdown.optimise.planning.schedule import schedule
from splashdown.physics.integrate import LONGEST_FALL, NO_TRACK
from splashdown.physics.vectors import Vector, column, dot, scale, shift, unit, vector
from splashdown.physics.world import downrange

SURE_FALL = 0.99 * LONGEST_FALL
"""A longer fall might count as an orbit when it is flown again."""
LONG_FALL = 2200.0
"""Seconds. A longer fall, of over a third of a revolution, skims the air."""
SPEED_FACTORS = np.r_[np.linspace(0.3, 0.9, 25)[:-1], np.linspace(0.9, 1.1, 161), 1.2, 1.4, 1.7, 2]
WILD = 0.3
"""A reference with this scaled defect is too far from any flight to linearise about."""
BISECTIONS = 8
"""Bisections that add factors near the highest speed at which the stage still falls."""
NEARBY = 1000e3
"""Falls whose distances differ by fewer metres are on the same part of the track."""


class Landing(NamedTuple):
    duration: float
    """If the stage stays up, this and all the rest are NaN."""
    place: Vector
    downrange: float
    miss: float


def burnout_state(plan: Plan, factor: float = 1.0) -> State:
    """The planned position, and the velocity multiplied by `factor`."""
    last = plan.segments[plan.problem.burnout]
    position, velocity = column(last.position, last.order), column(last.velocity, last.order)
    return position, scale(float(factor), velocity)


def land(plan: Plan, start: State | None = None, impulse: float = 0.0) -> Landing:
    """The fall from the planned burnout or another, with an extra Δv along the thrust."""
    (position, velocity), last = start or burnout_state(plan), plan.segments[plan.problem.burnout]
    velocity = shift(velocity, impulse, unit(column(last.control, last.order)))
    duration, place = drop_stage(plan, position, velocity, NO_TRACK)
    time = last.start_time + last.duration + duration
    distance = downrange(plan.world, time, place)[0]
    return Landing(duration, place, distance, splashdown_miss(plan, place, time)[0])


def thrown(plan: Plan, factor: float) -> Landing:
    return land(plan, burnout_state(plan, factor))


def stays_up(plan: Plan) -> bool:
    return not land(plan).duration < SURE_FALL


def fill_falls(plan: Plan, factor: float = 1.0) -> None:
    """Integrate the returns from the burnout, at this factor on its speed. The gap that this leaves
    is nearly linear, unlike the miss."""
    if not plan.problem.returns:
        return
    ends = plan.segments[plan.problem.return_end[: plan.problem.returns]]
    if (duration := thrown(plan, factor).duration) > 0:
        plan.parameters["value"][ends["parameter"]] = duration
        schedule(plan)
    for end in ends:  # each may have a mesh of its own
        fill_phase(plan, end.phase, burnout_state(plan, factor))


def fall_defect(plan: Plan) -> float:
    return float(plan.models["defect"][plan.problem.injection + 1 :].max(initial=0.0))


def mend_falls(plan: Plan) -> None:
    """Integrate the returns afresh, if the last step has left them wild."""
    if fall_defect(plan) > WILD:
        fill_falls(plan)
        linearise(plan)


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
    return brentq(lambda factor: thrown(plan, factor).miss, *bracket, xtol=1e-9)


def _landings(plan: Plan) -> dict[float, Landing]:
    """The falls for a range of factors on the burnout speed, in rising order."""
    landings = {float(factor): thrown(plan, factor) for factor in SPEED_FACTORS}
    up = [factor for factor, landing in landings.items() if math.isnan(landing.duration)]
    if up and up[0] > SPEED_FACTORS[0]:
        slow, fast = max(factor for factor in landings if factor < up[0]), up[0]
        for _ in range(BISECTIONS):
            middle = (slow + fast) / 2
            landings[middle] = thrown(plan, middle)
            slow, fast = (slow, middle) if math.isnan(landings[middle].miss) else (middle, fast)
    return dict(sorted(landings.items()))


def _is_preferred(plan: Plan, crossing: Landing) -> bool:
    """Whether to prefer this crossing of the target to the first. A ground track has two.

    Within a quarter of a revolution, the range is not yet wildly sensitive. A distance comes again
    past half of one, which is meant only if the free fall already ends there.
    """
    if not math.isnan(plan.problem.target.downrange):
        return abs(land(plan).miss) < NEARBY
    return crossing.duration < LONG_FALL and dot(vector(plan.problem.position), crossing.place) > 0
