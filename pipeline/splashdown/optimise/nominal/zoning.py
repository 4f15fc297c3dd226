"""Bringing each body into its zones, at the least cost that can be found.

The bodies are taken one by one. For each, a few pens (convex pieces of its allowed ground) are
tried, and the best is kept. At the end, pens are redrawn round the debris for as long as that
gains.
"""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import lru_cache

import numpy as np

from splashdown.debris.descent import come_down
from splashdown.geography.gnomonic import angles, normalised
from splashdown.geography.ground import Ground
from splashdown.geography.pens import Margin, middle_of, pen_round, ways_in
from splashdown.geography.zones import Zone, open_ground, zones_of
from splashdown.model.arrays import Array
from splashdown.model.ascent import ZONE_MARGIN
from splashdown.model.bodies import SpentBody, bodies_of, guided_body
from splashdown.optimise.nominal.ascent import Ascent, Ending
from splashdown.optimise.nominal.continuation import (
    CAUTIOUS,
    SHORTER,
    Attempt,
    approach,
    rank,
    settle,
)
from splashdown.optimise.nominal.disposal import stays_up, with_fall
from splashdown.optimise.nominal.effort import NotFound
from splashdown.optimise.nominal.feasibility import unmet_constraints
from splashdown.optimise.nominal.fencing import BINDING, KEPT, ROOM, Enclosure, Fencing, pen_excess
from splashdown.optimise.nominal.landing import land
from splashdown.optimise.nominal.refusals import require, zones_unmet
from splashdown.optimise.nominal.returns import COSTLY, with_return
from splashdown.optimise.planning.phases import fall_phases
from splashdown.optimise.planning.plan import FIRST_YAW, PAYLOAD
from splashdown.physics.earth import (
    fixed_vertical,
    ground_distance,
    least_curvature_radius,
    position_at,
    turning_velocity,
)
from splashdown.physics.vectors import shift, subtract

MOST_PENS, MOST_MOVES = 4, 8
"""The most pens that one body tries; and the most times that the pens are then redrawn."""

WORTH_MOVING, WORTH_YAWING = 1e-5, 5e-3
"""The gains, as parts of the final mass, that justify redrawing the pens, and a stage's yaw."""

STAGE = "zones"


def within_zones(ascent: Ascent) -> Ascent:
    """Hold each body to its zones. If they place the guided stage, add its return too."""
    scenario = ascent.scenario
    zoned = [body for body in bodies_of(scenario.vehicle) if _zones(ascent, body)]
    for body in sorted(zoned, key=lambda body: not _is_confined(ascent, body)):
        ascent = _with_body_held(ascent, body)
    return ascent


def at_best_in_zones(ascent: Ascent) -> Ascent:
    """With all other constraints in place, redraw the pens and drop any yaw that gains little."""
    ascent = _followed((ascent, Ending.MET))[0]
    for stage in sorted(ascent.yawing):
        straight = ascent.copy()
        straight.yawing = ascent.yawing - {stage}
        straight.plan.parameters[FIRST_YAW + stage].value = 0.0
        needless = straight.optimise(f"{STAGE}, with less yaw") == Ending.MET
        if needless and straight.merit > ascent.merit - WORTH_YAWING * ascent.final_mass:
            ascent = straight
    return ascent


def _zones(ascent: Ascent, body: SpentBody) -> tuple[Zone, ...]:
    return tuple(zones_of(ascent.scenario.mission.zones, body.name))


def _is_confined(ascent: Ascent, body: SpentBody) -> bool:
    return any(zone.allowed for zone in _zones(ascent, body))


@lru_cache(maxsize=16)
def _ground(zones: tuple[Zone, ...]) -> Ground:
    return Ground(open_ground(zones))


def _margin(ascent: Ascent, body: SpentBody) -> Margin:
    """The body's margins. Along-track is the way that its impact point moves with ground speed."""
    earth, given = ascent.plan.world.earth, ascent.scenario.mission.zone_margins
    sizes = next((sizes for name, *sizes in given if name == body.name), [ZONE_MARGIN] * 2)
    start = ascent.separation(body)
    over_ground = subtract(start.velocity, turning_velocity(earth, start.position))
    slower = start._replace(velocity=shift(start.velocity, -1e-3, over_ground))
    whole = replace(body, break_up=None)
    here, behind = (come_down(earth, whole, state).places[0] for state in (start, slower))
    track = normalised(np.nan_to_num(here - behind) + 1e-12)
    return Margin(track, *((size + ROOM) / least_curvature_radius(earth) for size in sizes))


def _enclosure(ascent: Ascent, body: SpentBody, places: Array, centre: Array) -> Enclosure:
    pen = pen_round(_ground(_zones(ascent, body)), places, centre, _margin(ascent, body))
    must_fall = _is_confined(ascent, body) or body == guided_body(ascent.scenario.vehicle)
    return Enclosure(pen, must_fall)


def _enclosed(ascent: Ascent, body: SpentBody, enclosure: Enclosure) -> Ascent:
    held = ascent.copy()
    held.fencing = (ascent.fencing or Fencing({})).with_(body, enclosure)
    return held


def _with_body_held(ascent: Ascent, body: SpentBody) -> Ascent:
    is_guided, zones = body == guided_body(ascent.scenario.vehicle), _zones(ascent, body)
    ground, confined = _ground(zones), _is_confined(ascent, body)
    if ground.area.is_empty:
        raise NotFound(f"the zones leave {body.name} nowhere to fall: see {zones[0].file}")
    if is_guided and not confined and stays_up(ascent.plan):
        ascent = require(*with_fall(ascent), "a stage that falls")

    debris = ascent.debris(body)
    if not debris.is_down and not is_guided:
        if confined or math.isfinite(debris.times[0]):
            raise NotFound(
                f"{body.name}, or some of its debris, stays in orbit, and so cannot be held to "
                f"{zones[0].name}. Only the guided stage is steered down from there"
            )
        return ascent

    earth, places = ascent.plan.world.earth, debris.places
    if not debris.is_down:
        start = ascent.separation(body)
        places = np.array([fixed_vertical(earth, *start[:2])])
    elif ground.contains(centre := middle_of(places)):
        enclosure = _enclosure(ascent, body, places, centre)
        if pen_excess(earth, enclosure.pen, places) <= KEPT:
            return _aimed(_enclosed(ascent, body, enclosure), body, None)

    ascent = ascent.copy()
    ascent.yawing = frozenset(range(ascent.scenario.vehicle.guided_stage + 1))
    attempts = list(_attempts(ascent, body, places))
    best, ending = max(attempts, key=rank)
    if ending != Ending.MET:
        raise zones_unmet([attempt[0] for attempt in attempts], body)
    return best


def _attempts(ascent: Ascent, body: SpentBody, places: Array) -> Iterator[Attempt]:
    tried: list[Enclosure] = []
    for centre in ways_in(_ground(_zones(ascent, body)), places, _margin(ascent, body)):
        if len(tried) == MOST_PENS or any((each.pen.walls @ centre > 0).all() for each in tried):
            continue
        tried.append(_enclosure(ascent, body, places, centre))
        try:
            start = _aimed(ascent, body, centre)
        except NotFound:  # the fences may still get it nearer
            start = _aimed(ascent, body, None)
        if start is not ascent and (debris := start.debris(body)).is_down:
            tried[-1] = _enclosure(start, body, debris.places, centre)
        yield _followed(_moved_into(start, body, tried[-1]), moves=1)


def _aimed(ascent: Ascent, body: SpentBody, place: Array | None) -> Ascent:
    """Give the guided stage a return with the downrange of `place`, or with its present one.

    That gets the guided stage to its zones from any distance, even from orbit.
    """
    scenario, world = ascent.scenario, ascent.plan.world
    if body != guided_body(scenario.vehicle) or scenario.mission.constrains_splashdown:
        return ascent
    aimed = ascent.copy()
    if place is not None:
        latitude, longitude = map(float, angles(place))
        end = position_at(world.earth, latitude, longitude, 0.0)
        distance = ground_distance(world.earth, world.site.latitude, world.site.longitude, end)[0]
    else:
        if stays_up(aimed.plan):
            aimed = require(*with_fall(aimed), "a stage that falls")
        distance = land(aimed.plan, 1.0).downrange
    aimed.plan.problem.target.downrange = distance
    aimed = require(*with_return(aimed, fall_phases(scenario)[0]), "return")
    aimed.plan.problem.target.loose = True
    return aimed


def _moved_into(start: Ascent, body: SpentBody, enclosure: Enclosure) -> Attempt:
    """Solve with the body in this pen, at once or by continuation; or else get closest to it."""

    def leap_from(ascent: Ascent) -> Attempt:
        trial = _enclosed(ascent, body, enclosure)
        trial.plan.parameters[PAYLOAD].lower = min(trial.payload, 0.0)
        ending = settle(trial, STAGE)
        flies = ending != Ending.LOST and not unmet_constraints(trial.scenario, trial.plan)
        return (trial, ending) if flies else (ascent, Ending.LOST)

    leap = leap_from(start)
    if leap[1] != Ending.LOST and leap[0].merit > (1 - COSTLY) * start.merit:
        return leap

    reached, distance = start, max(enclosure.pen.excess(start.debris(body).places).max(), 0.0)

    def close_in(trial: Ascent, part: float) -> None:
        nonlocal reached
        reached = trial.copy()
        nearer = enclosure._replace(leeway=(1 - part) * distance)
        trial.fencing = (trial.fencing or Fencing({})).with_(body, nearer)
        trial.plan.parameters[PAYLOAD].lower = min(trial.payload, 0.0)

    walk = approach(start, STAGE, close_in, CAUTIOUS)
    return max(walk if walk[1] == Ending.MET else leap_from(reached), leap, key=rank)


def _followed(attempt: Attempt, moves: int = MOST_MOVES) -> Attempt:
    """Redraw the pens round where the debris now falls, and solve again, while that gains."""
    for _ in range(moves):
        ascent, ending = attempt
        if ending == Ending.LOST or not (pressing := ascent.fenced(BINDING)):
            break
        moved = ascent
        for body in pressing:
            places = ascent.debris(body).places
            if _ground(_zones(ascent, body)).contains(centre := middle_of(places)):
                moved = _enclosed(moved, body, _enclosure(ascent, body, places, centre))
        if moved is ascent or settle(moved, STAGE, SHORTER) != Ending.MET:
            break
        attempt = max(attempt, (moved, Ending.MET), key=rank)
        if ending == Ending.MET and moved.merit < ascent.merit + WORTH_MOVING * ascent.final_mass:
            break
    return attempt
