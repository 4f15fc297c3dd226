"""Bringing the spent stage's fall into an ascent that was solved without it."""

import math
from dataclasses import replace
from itertools import pairwise

import numpy as np
from scipy.optimize import brentq

from splashdown.optimise.nominal.ascent import Ascent, Ending
from splashdown.optimise.nominal.continuation import (
    CAUTIOUS,
    ROUGH,
    Attempt,
    approach,
    rank,
    settle,
)
from splashdown.optimise.nominal.effort import NotFound
from splashdown.optimise.nominal.landing import LONG_FALL, Landing, burnout_state, land
from splashdown.optimise.nominal.transfer import fill_phase
from splashdown.optimise.planning.phases import Phase
from splashdown.optimise.planning.plan import Plan
from splashdown.optimise.planning.weights import floor_splashdown_weights
from splashdown.physics.earth import latitude_sine
from splashdown.physics.vectors import dot, scale, vector

SPEED_FACTORS = np.r_[np.linspace(0.3, 0.9, 25)[:-1], np.linspace(0.9, 1.1, 161), 1.2, 1.4, 1.7, 2]
BISECTIONS = 8
"""Bisections that add factors near the highest speed at which the stage still falls."""
LONGEST_FALL_SEGMENT = 400.0
"""Seconds. A longer segment cannot follow the entry."""
NEARBY = 1000e3
"""Falls whose distances differ by fewer metres are on the same part of the track."""
COSTLY = 0.1
"""A direct solve that costs this part of the payload may have found a poor local optimum."""
FINER = 3
"""The factor on the segments of a fall that did not converge. A light stage brakes in seconds."""


def with_return(free: Ascent, phase: Phase) -> Attempt:
    """Add the return by a leap, from a fall that hits the target at another burnout speed; or else
    by a walk, a continuation that moves the target from where the stage falls freely."""
    factor, closest = _factor_to_target(free.plan)
    finer = phase.refined(FINER)
    leap = None
    if factor is not None:
        leap = _leap_to_target(free, phase, factor)
        if leap[1] == Ending.LOST:
            free.effort.tried.append("a finer mesh for the fall")
            leap = _leap_to_target(free, finer, factor)
        if leap[1] == Ending.MET and leap[0].merit > (1 - COSTLY) * free.merit:
            return leap
    walk = _walk_to_target(free, finer)
    if leap:
        return leap if _ends_elsewhere(walk, leap) else max(leap, walk, key=rank)
    if walk[1] == Ending.MET:
        return walk
    angle = math.degrees(closest / free.plan.problem.length_unit)
    raise NotFound(
        f"no ascent was found with this return: the splash-down point lies {angle:.1f}° "
        f"({closest / 1e3:.0f} km) beyond the ground track that the stage can fall on, ahead of it "
        f"or behind. {free.effort.summary()}"
    )


def _ends_elsewhere(walk: Attempt, leap: Attempt) -> bool:
    """Whether both converged, but on different crossings of the target latitude."""
    if not walk[1] == leap[1] == Ending.MET:
        return False
    return abs(land(walk[0].plan, 1.0).downrange - land(leap[0].plan, 1.0).downrange) > NEARBY


def _leap_to_target(free: Ascent, phase: Phase, factor: float) -> Attempt:
    ascent = _with_fall_from(free, phase, factor)
    if free.scenario.mission.splashdown_latitude is not None:
        # Close the gap at a fixed range first: a latitude would let the fall slip over the pole.
        ascent.plan.problem.target.downrange = land(free.plan, factor).downrange
        ascent.optimise(f"{phase.name}, by range", tolerance=ROUGH)
        ascent.plan.problem.target.downrange = math.nan
    return ascent, settle(ascent, phase.name)


def _factor_to_target(plan: Plan) -> tuple[float | None, float]:
    """The factor on the burnout speed that hits the target, if any; and the least miss."""
    landings = _landings(plan)
    misses = np.abs([landing.miss for landing in landings.values()])
    closest = float(np.nanmin(misses, initial=math.pi * plan.problem.length_unit))
    crossings = [
        (slow, fast)
        for slow, fast in pairwise(landings)
        if landings[slow].miss * landings[fast].miss <= 0
    ]
    if not crossings:
        return None, closest
    preferred = [pair for pair in crossings if _is_preferred(plan, landings[pair[0]])]
    bracket = min(preferred or crossings[:1], key=lambda pair: abs(sum(pair) - 2))
    return brentq(lambda factor: land(plan, factor).miss, *bracket, xtol=1e-9), closest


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


def _with_fall_from(free: Ascent, phase: Phase, factor: float) -> Ascent:
    """Add a fall from a scaled burnout speed. That gap is nearly linear, unlike the miss."""
    ascent, duration = free.copy(), land(free.plan, factor).duration
    fall = replace(phase, duration=duration).refined(longest=LONGEST_FALL_SEGMENT)
    ascent.rebuild([*ascent.phases, fall])
    position, velocity = burnout_state(free.plan)
    fill_phase(ascent.plan, len(ascent.phases) - 1, (position, scale(factor, velocity)))
    floor_splashdown_weights(ascent.plan)
    return ascent


def _walk_to_target(free: Ascent, phase: Phase) -> Attempt:
    start, target = land(free.plan, 1.0), free.plan.problem.target
    if math.isnan(start.duration):
        return free, Ending.LOST
    free.effort.tried.append("moving the splash-down in steps")
    latitude = math.asin(latitude_sine(free.plan.world.earth, start.place)[0])

    def aim(ascent: Ascent, part: float) -> None:
        moved = ascent.plan.problem.target
        moved.latitude = target.latitude + (1 - part) * (latitude - target.latitude)
        moved.downrange = target.downrange + (1 - part) * (start.downrange - target.downrange)

    return approach(_with_fall_from(free, phase, 1.0), phase.name, aim, CAUTIOUS)
