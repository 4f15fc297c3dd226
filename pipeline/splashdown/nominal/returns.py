"""Bringing the spent stage's fall into an ascent that was solved without it."""

import math
from dataclasses import replace

import numpy as np
from scipy.optimize import brentq

from splashdown.nominal.ascent import Ascent, Ending
from splashdown.nominal.continuation import CAUTIOUS, ROUGH, Attempt, approach, rank, settle
from splashdown.nominal.effort import NotFound
from splashdown.nominal.landing import LONG_FALL, burnout_state, land
from splashdown.nominal.transfer import fill_phase
from splashdown.physics.earth import latitude_sine
from splashdown.physics.vectors import dot, scale, vector
from splashdown.planning.phases import Phase
from splashdown.planning.plan import Plan
from splashdown.planning.weights import floor_splashdown_weights

SPEED_FACTORS = np.r_[np.linspace(0.3, 0.9, 25)[:-1], np.linspace(0.9, 1.1, 161), 1.2, 1.4, 1.7, 2]
BISECTIONS = 8
"""These add factors toward the fastest at which the stage still falls."""
LONGEST_FALL_SEGMENT = 400.0
"""Seconds. A longer segment cannot follow the entry."""
NEARBY = 1000e3
"""Falls whose distances differ by fewer metres are on the same part of the track."""
COSTLY = 0.1
"""A leap that costs this part of the payload may have landed in a poor local optimum."""
FINER = 3
"""On the segments of a fall that did not converge. A light stage stops within seconds."""


def with_return(free: Ascent, phase: Phase) -> Attempt:
    """Close a gap in speed to a fall that ends on the target; or else walk the fall there."""
    factor, closest = _factor_to_target(free.plan)
    finer = replace(phase, grid=replace(phase.grid, segments=FINER * phase.grid.segments))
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
    """On another crossing of the target latitude than the preferred one, which the leap has met."""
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
    """On the burnout's speed, for a fall on the target, if there is one; and the least miss."""
    landings = {float(factor): land(plan, factor) for factor in SPEED_FACTORS}
    up = [factor for factor, landing in landings.items() if math.isnan(landing.duration)]
    if up and up[0] > SPEED_FACTORS[0]:
        slow, fast = max(factor for factor in landings if factor < up[0]), up[0]
        for _ in range(BISECTIONS):
            middle = (slow + fast) / 2
            landings[middle] = land(plan, middle)
            slow, fast = (slow, middle) if math.isnan(landings[middle].miss) else (middle, fast)
    factors = sorted(landings)
    misses = np.array([landings[factor].miss for factor in factors])
    closest = float(np.nanmin(np.abs(misses), initial=math.pi * plan.problem.length_unit))
    crossings = np.flatnonzero(misses[:-1] * misses[1:] <= 0).tolist()
    if not crossings:
        return None, closest
    if math.isnan(plan.problem.target.downrange):
        # A track crosses a latitude twice. Within a quarter of a revolution, the range is not yet
        # wildly sensitive.
        site = vector(plan.problem.position)
        short = [i for i in crossings if landings[factors[i]].duration < LONG_FALL]
        near = [i for i in short if dot(site, landings[factors[i]].place) > 0]
        crossings = near or crossings[:1]
    elif not abs(land(plan, 1.0).miss) < NEARBY:
        crossings = crossings[:1]  # a distance comes again past half a revolution
    nearest = min(crossings, key=lambda i: abs(factors[i] + factors[i + 1] - 2))
    bracket = factors[nearest : nearest + 2]
    return brentq(lambda factor: land(plan, factor).miss, *bracket, xtol=1e-9), closest


def _with_fall_from(free: Ascent, phase: Phase, factor: float) -> Ascent:
    """The optimiser is to close the gap in speed. That is nearly linear, as the range is not."""
    ascent, duration = free.copy(), land(free.plan, factor).duration
    segments = max(phase.grid.segments, math.ceil(duration / LONGEST_FALL_SEGMENT))
    fall = replace(phase, duration=duration, grid=replace(phase.grid, segments=segments))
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
