"""Bringing the spent stage's falls into an ascent that was solved without them."""

import math
from collections.abc import Collection
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from splashdown.nominal.ascent import Ascent, Ending
from splashdown.nominal.continuation import CAUTIOUS, ROUGH, Attempt, approach, rank, settle
from splashdown.nominal.effort import NotFound
from splashdown.nominal.transfer import State, fill_phase
from splashdown.physics.earth import latitude_sine
from splashdown.physics.integrate import LONGEST_FALL, NO_TRACK
from splashdown.physics.orbits import perigee_radius
from splashdown.physics.vectors import (
    Vector,
    column,
    cross,
    dot,
    scale,
    set_column,
    shift,
    unit,
    vector,
)
from splashdown.physics.world import downrange
from splashdown.planning.boundary import drop_stage, splashdown_miss
from splashdown.planning.phases import Kind, Phase
from splashdown.planning.plan import Plan, Side
from splashdown.planning.reference import read_arc, segments_of, write_arc
from splashdown.planning.schedule import schedule
from splashdown.planning.weights import floor_splashdown_weights

SPEED_FACTORS = np.r_[np.linspace(0.3, 0.9, 25)[:-1], np.linspace(0.9, 1.1, 161), 1.2, 1.4, 1.7, 2]
BISECTIONS = 8
"""These add factors toward the fastest at which the stage still falls."""
SURE_FALL = 0.99 * LONGEST_FALL
LONGEST_FALL_SEGMENT = 400.0
"""Seconds. A longer segment cannot follow the entry."""
COSTLY = 0.1
"""A leap that costs this part of the payload may have landed in a poor local optimum."""
YAW, WORTH_YAWING = 0.3, 5e-4
"""Radians, and the part of the final mass that they must gain."""
FINER = 3
"""On the segments of a fall that did not converge. A light stage stops within seconds."""
HIGHEST_PERIGEES = (60e3, 0.0, -300e3)
"""For a stage that would stay in orbit: the first of these altitudes that brings it down."""


class Landing(NamedTuple):
    duration: float
    """NaN if the stage stays up."""
    place: Vector
    downrange: float
    miss: float


def _burnout(plan: Plan) -> State:
    last = plan.segments[plan.problem.burnout]
    return column(last.position, last.order), column(last.velocity, last.order)


def _land(plan: Plan, factor: float) -> Landing:
    """From the plan's burnout, at this multiple of its speed."""
    (position, velocity), last = _burnout(plan), plan.segments[plan.problem.burnout]
    duration, place = drop_stage(plan, position, scale(float(factor), velocity), NO_TRACK)
    if not duration < SURE_FALL:
        return Landing(math.nan, place, math.nan, math.nan)
    time = last.start_time + last.duration + duration
    distance = downrange(plan.world, time, place)[0]
    return Landing(duration, place, distance, splashdown_miss(plan, place, time)[0])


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
        return max(leap, walk, key=rank)
    if walk[1] == Ending.MET:
        return walk
    angle = math.degrees(closest / free.plan.problem.length_unit)
    raise NotFound(
        f"no ascent was found with this return: the splash-down point lies {angle:.1f}° "
        f"({closest / 1e3:.0f} km) beyond the ground track that the stage can fall on, ahead of it "
        f"or behind. {free.effort.summary()}"
    )


def _leap_to_target(free: Ascent, phase: Phase, factor: float) -> Attempt:
    ascent = _with_fall_from(free, phase, factor)
    if free.scenario.mission.splashdown_latitude is not None:
        # Close the gap at a fixed range first: a latitude would let the fall slip over the pole.
        ascent.plan.problem.target.downrange = _land(free.plan, factor).downrange
        ascent.optimise(f"{phase.name}, by range", tolerance=ROUGH)
        ascent.plan.problem.target.downrange = math.nan
    return ascent, settle(ascent, phase.name)


def _factor_to_target(plan: Plan) -> tuple[float | None, float]:
    """On the burnout's speed, for a fall on the target, if there is one; and the least miss."""
    landings = {float(factor): _land(plan, factor) for factor in SPEED_FACTORS}
    up = [factor for factor, landing in landings.items() if math.isnan(landing.duration)]
    if up and up[0] > SPEED_FACTORS[0]:
        slow, fast = max(factor for factor in landings if factor < up[0]), up[0]
        for _ in range(BISECTIONS):
            middle = (slow + fast) / 2
            landings[middle] = _land(plan, middle)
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
        near = [i for i in crossings if dot(site, landings[factors[i]].place) > 0]
        crossings = near or crossings[:1]
    nearest = min(crossings, key=lambda i: abs(factors[i] + factors[i + 1] - 2))
    bracket = factors[nearest : nearest + 2]
    return brentq(lambda factor: _land(plan, factor).miss, *bracket, xtol=1e-9), closest


def _with_fall_from(free: Ascent, phase: Phase, factor: float) -> Ascent:
    """The optimiser is to close the gap in speed. That is nearly linear, as the range is not."""
    ascent, duration = free.copy(), _land(free.plan, factor).duration
    segments = max(phase.grid.segments, math.ceil(duration / LONGEST_FALL_SEGMENT))
    fall = replace(phase, duration=duration, grid=replace(phase.grid, segments=segments))
    ascent.rebuild([*ascent.phases, fall])
    position, velocity = _burnout(free.plan)
    fill_phase(ascent.plan, len(ascent.phases) - 1, (position, scale(factor, velocity)))
    floor_splashdown_weights(ascent.plan)
    return ascent


def _walk_to_target(free: Ascent, phase: Phase) -> Attempt:
    start, target = _land(free.plan, 1.0), free.plan.problem.target
    if math.isnan(start.duration):
        return free, Ending.LOST
    free.effort.tried.append("moving the splash-down in steps")
    latitude = math.asin(latitude_sine(free.plan.world.earth, start.place)[0])

    def aim(ascent: Ascent, part: float) -> None:
        moved = ascent.plan.problem.target
        moved.latitude = target.latitude + (1 - part) * (latitude - target.latitude)
        moved.downrange = target.downrange + (1 - part) * (start.downrange - target.downrange)

    return approach(_with_fall_from(free, phase, 1.0), phase.name, aim, CAUTIOUS)


def with_perturbed_return(single: Ascent, phase: Phase) -> Attempt:
    """It is to end where the nominal return does, so that is its first reference."""
    ascent, last = single.copy(), len(single.phases) - 1
    duration = float(segments_of(ascent.plan, last)["span"].sum())
    ascent.rebuild([*ascent.phases, replace(phase, duration=duration, grid=ascent.phases[-1].grid)])
    write_arc(ascent.plan, last + 1, read_arc(ascent.plan, last))
    ending = settle(ascent, phase.name)
    yawed = _with_yaw(ascent)
    if settle(yawed, f"{phase.name}, with yaw") == Ending.MET and (
        ending != Ending.MET or yawed.merit > ascent.merit + WORTH_YAWING * ascent.final_mass
    ):
        return yawed, Ending.MET
    return ascent, ending


def _with_yaw(ascent: Ascent) -> Ascent:
    """A copy that leaves the plane of flight as it turns to the neutral axis.

    That axis may point anywhere in a plane. Yaw has no effect to first order, so an ascent
    without it may be a saddle point, which no step would leave.
    """
    yawed = ascent.copy()
    normal, last = unit(cross(*_burnout(yawed.plan))), yawed.plan.problem.burnout
    yawed.plan.problem.link_stiffness = 0.0
    for segment in yawed.plan.segments[: last + 1]:
        if min(segment.turn_rate, segment.swing) < math.inf:
            for point in range(segment.order + 1):
                direction = shift(column(segment.control, point), YAW, normal)
                set_column(segment.control, point, unit(direction))
    return yawed


def refill_falls(ascent: Ascent, refined: Collection[int]) -> None:
    """A mesh that was too coarse for a fall holds nothing that is worth interpolating."""
    plan = ascent.plan
    (position, velocity), last = _burnout(plan), plan.segments[plan.problem.burnout]
    for index, phase in enumerate(ascent.phases):
        if index in refined and phase.kind == Kind.FALL:
            start = position, shift(velocity, phase.impulse, column(last.control, last.order))
            duration = drop_stage(plan, *start, NO_TRACK)[0]
            if not math.isnan(duration):
                plan.parameters[segments_of(plan, index)[0].parameter].value = duration
                schedule(plan)
                fill_phase(plan, index, start)


def stays_up(plan: Plan) -> bool:
    return math.isnan(_land(plan, 1.0).duration)


def with_low_perigee(ascent: Ascent) -> Ascent:
    """A copy, whose next solve holds the spent stage's perigee down."""
    held = ascent.copy()
    held.plan.problem.side_bound[Side.PERIGEE] = held.scenario.earth.orbit_radius(
        HIGHEST_PERIGEES[0]
    )
    return held


def with_fall(ascent: Ascent) -> Attempt:
    """If the spent stage would stay in orbit, hold its perigee down until it does not."""
    earth, ending = ascent.scenario.earth, Ending.MET
    for altitude in HIGHEST_PERIGEES:
        if ending != Ending.MET or not stays_up(ascent.plan):
            break
        ascent, ending = _with_perigee(ascent, earth.orbit_radius(altitude))
    return ascent, ending


def _with_perigee(start: Ascent, highest: float) -> Attempt:
    excess = max(perigee_radius(start.scenario.earth.mu, *_burnout(start.plan)) - highest, 0.0)

    def lower(ascent: Ascent, part: float) -> None:
        ascent.plan.problem.side_bound[Side.PERIGEE] = highest + (1 - part) * excess

    return approach(start, "a stage that falls", lower)
