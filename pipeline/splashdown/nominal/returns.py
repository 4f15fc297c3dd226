"""Bringing the spent stage's falls into an ascent that was solved without them."""

import math
from dataclasses import replace

import numpy as np
from scipy.optimize import brentq

from splashdown.errors import InfeasibleError
from splashdown.nominal.ascent import Ascent
from splashdown.nominal.first_guess import fill_coast
from splashdown.physics.integrate import NO_TRACK
from splashdown.physics.vectors import Vector, column, dot, scale, vector
from splashdown.physics.world import downrange
from splashdown.planning.boundary import drop_stage, splashdown_miss
from splashdown.planning.phases import Phase
from splashdown.planning.reference import read_arc, segments_of, write_arc
from splashdown.planning.weights import floor_splashdown_weights

SPEED_FACTORS = np.r_[np.linspace(0.3, 0.9, 25)[:-1], np.linspace(0.9, 1.1, 161), 1.2, 1.4, 1.7, 2]
LONGEST_RETURN = 2200.0
"""A longer fall, of over a third of a revolution, skims the air: no guidance could hold it."""


def add_return(ascent: Ascent, phase: Phase) -> None:
    """Start with a fall that already ends on the target, from a faster or slower burnout.

    The gap in speed is for the optimiser to close. That is nearly linear, as the range is not.
    """
    plan = ascent.plan
    problem = plan.problem
    last = plan.segments[problem.burnout]
    position, velocity = column(last.position, last.order), column(last.velocity, last.order)

    def land(factor: float) -> tuple[float, Vector]:
        return drop_stage(plan, position, scale(float(factor), velocity), NO_TRACK)

    def miss(factor: float) -> float:
        time, place = land(factor)
        if not time < LONGEST_RETURN:
            return math.nan
        arrival = last.start_time + last.duration + time
        return splashdown_miss(plan, place, arrival)[0]

    misses = np.array([miss(factor) for factor in SPEED_FACTORS])
    crossings = np.flatnonzero(misses[:-1] * misses[1:] <= 0)
    if not len(crossings):
        closest = np.nanmin(np.abs(misses), initial=math.pi * problem.length_unit)
        raise InfeasibleError(
            f"the splash-down point lies {math.degrees(closest / problem.length_unit):.1f}° "
            f"({closest / 1e3:.0f} km) beyond the ground track that the stage can "
            "fall on, ahead of it or behind"
        )
    # A track crosses a latitude twice. Of the crossings within a quarter of a revolution, where the
    # range is not yet wildly sensitive, take the one nearest to the free fall.
    site = vector(problem.position)
    near = [i for i in crossings if dot(site, land(SPEED_FACTORS[i])[1]) > 0] or [crossings[0]]
    crossing = min(near, key=lambda i: abs(SPEED_FACTORS[i] - 1))
    factor = brentq(miss, *SPEED_FACTORS[crossing : crossing + 2], xtol=1e-7)
    ascent.rebuild([*ascent.phases, replace(phase, duration=land(factor)[0])])
    fill_coast(ascent.plan, len(ascent.phases) - 1, position, scale(factor, velocity))
    floor_splashdown_weights(ascent.plan)
    if ascent.scenario.mission.splashdown_latitude is not None:
        # Close the gap at a fixed range first: a latitude would let the fall slip over the pole.
        duration, place = land(factor)
        arrival = last.start_time + last.duration + duration
        target = ascent.plan.problem.target
        target.downrange = downrange(plan.world, arrival, place)[0]
        ascent.optimise(f"{phase.name}, by range", tolerance=1e-3)
        target.downrange = math.nan


def add_perturbed_return(ascent: Ascent, phase: Phase) -> None:
    """It is to end where the nominal return does, so that is its first reference."""
    last = len(ascent.phases) - 1
    duration = float(segments_of(ascent.plan, last)["span"].sum())
    ascent.rebuild([*ascent.phases, replace(phase, duration=duration)])
    write_arc(ascent.plan, last + 1, read_arc(ascent.plan, last))
