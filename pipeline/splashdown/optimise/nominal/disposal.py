"""Bringing down a spent stage that the unconstrained optimum would leave in orbit."""

import math

from splashdown.optimise.nominal.ascent import Ascent, Ending
from splashdown.optimise.nominal.continuation import Attempt, approach
from splashdown.optimise.nominal.landing import burnout_state, land
from splashdown.optimise.planning.plan import Plan, Side
from splashdown.physics.orbits import perigee_radius

HIGHEST_PERIGEES = (60e3, 0.0, -300e3)
"""The stage's perigee is held to the first of these altitudes that brings it down."""


def stays_up(plan: Plan) -> bool:
    return math.isnan(land(plan, 1.0).duration)


def with_low_perigee(ascent: Ascent) -> Ascent:
    """A copy, whose next solve holds the spent stage's perigee down."""
    held = ascent.copy()
    highest = held.scenario.earth.orbit_radius(HIGHEST_PERIGEES[0])
    held.plan.problem.side_bound[Side.PERIGEE] = highest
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
    excess = max(perigee_radius(start.scenario.earth.mu, *burnout_state(start.plan)) - highest, 0.0)

    def lower(ascent: Ascent, part: float) -> None:
        ascent.plan.problem.side_bound[Side.PERIGEE] = highest + (1 - part) * excess

    return approach(start, "a stage that falls", lower)
