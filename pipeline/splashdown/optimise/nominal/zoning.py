"""The cold start's stages for the bodies' zones.

A body that falls where it may not tries a few pens, which are convex pieces of its allowed ground.
At the end, pens are redrawn round the debris for as long as that gains.
"""

import math
from collections.abc import Iterator
from functools import lru_cache, partial

import numpy as np
import shapely

from splashdown.geography.gnomonic import angles, to_degrees
from splashdown.geography.ground import Ground, least_clearance
from splashdown.geography.pens import Margin, Pen, middle_of, pen_round, ways_in
from splashdown.geography.zones import Zone, open_ground, zones_of
from splashdown.model.arrays import Array
from splashdown.model.ascent import ZONE_MARGIN
from splashdown.model.bodies import bodies_of, guided_body
from splashdown.model.spent_body import SpentBody
from splashdown.optimise.nominal.ascent import ALIKE, Ascent
from splashdown.optimise.nominal.continuation import Homotopy, Shortfall
from splashdown.optimise.nominal.effort import NotFound
from splashdown.optimise.nominal.fencing import BINDING, KEPT, ROOM, Enclosure, pen_excess, track_of
from splashdown.optimise.nominal.landing import NEARBY, land
from splashdown.optimise.nominal.returns import add_return, to_distance
from splashdown.physics.earth import (
    ground_distance,
    least_curvature_radius,
    position_at,
)

MOST_PENS = 4
LONGEST_MARGIN = 0.5
"""Radians. A longer margin would not fit in any pen."""
SCATTER = 2.0
"""A zone is near the guided stage if this many times the perturbed return's Δv could reach it."""


def into_zones(ascent: Ascent) -> Iterator[Homotopy]:
    """Move the first body that breaks its zones: those with allowed zones before the others."""
    loose = [body for body in _zoned(ascent) if body not in ascent.fencing.enclosures]
    for body in sorted(loose, key=lambda body: not _is_confined(ascent, body)):
        debris, zones = ascent.debris(body), _zones(ascent, body)
        if _ground(zones).area.is_empty:
            raise NotFound(f"the zones leave {body.name} nowhere to fall: see {zones[0].file}")
        if not debris.is_down and (_is_confined(ascent, body) or math.isfinite(debris.times[0])):
            raise NotFound(
                f"{body.name}, or some of its debris, stays in orbit, and so cannot be held to "
                f"{zones[0].name}. Only the guided stage is steered down from there"
            )
        if debris.is_down and zone_excess(ascent, body, debris.places) > KEPT:
            yield from _ways_in(ascent, body, debris.places)
            return


def _ways_in(ascent: Ascent, body: SpentBody, places: Array) -> Iterator[Homotopy]:
    world, margin, pens = ascent.plan.world, _margin(ascent, body), list[Pen]()
    name, short = f"zones of {body.name}", partial(shortfall, body)
    is_guided = body == guided_body(ascent.scenario.vehicle)
    for centre in ways_in(_ground(_zones(ascent, body)), places, margin):
        if len(pens) == MOST_PENS or any((pen.walls @ centre > 0).all() for pen in pens):
            continue
        pens.append(pen := pen_round(_ground(_zones(ascent, body)), places, centre, margin))
        gap = max(pen.excess(places).max(), 0.0)
        if (
            is_guided
            and not ascent.plan.problem.returns
            and gap * least_curvature_radius(world.earth) > NEARBY
        ):
            # A return gets the guided stage near its zones from any distance.
            latitude, longitude = map(float, angles(centre))
            end = position_at(world.earth, latitude, longitude, 0.0)
            distance = ground_distance(world.earth, world.site.latitude, world.site.longitude, end)
            yield to_distance(name, ascent, distance[0], short)
        else:
            yield Homotopy(name, ascent, partial(_close_in, body, pen, gap), short)


def _close_in(body: SpentBody, pen: Pen, gap: float, ascent: Ascent, part: float) -> None:
    _enclose(ascent, body, pen, (1 - part) * gap)


def hold_guided_stage(ascent: Ascent) -> Iterator[Homotopy]:
    """Give the guided stage a return, so that guidance holds its point, if a zone is near."""
    scenario, body = ascent.scenario, guided_body(ascent.scenario.vehicle)
    if ascent.near_zones or body not in _zoned(ascent):
        return
    places, extra = ascent.debris(body).places, SCATTER * scenario.algorithm.neutral_axis_dv
    was_moved = f"zones of {body.name}" in ascent.passed
    if was_moved or zone_excess(ascent, body, places, extra) > KEPT:
        held = ascent.copy(near_zones=True)
        if not held.plan.problem.returns:
            held.plan.problem.target.downrange = land(held.plan).downrange
            add_return(held)
        _enclose(held, body, _pen(ascent, body, places))
        yield Homotopy("return, in the zones", held)


def redraw_pens(ascent: Ascent) -> Iterator[Homotopy]:
    """Draw new pens round the debris that presses against its own, unless that has just failed."""
    pressing = [body for body in ascent.fenced(BINDING) if isinstance(body, SpentBody)]
    if pressing and abs(ascent.merit - ascent.penned_at) > ALIKE * ascent.final_mass:
        ascent.penned_at = ascent.merit
        moved = ascent.copy()
        for body in pressing:
            places = ascent.debris(body).places
            if _ground(_zones(ascent, body)).contains(middle_of(places)):
                _enclose(moved, body, _pen(ascent, body, places))
        yield Homotopy("zones, in new pens", moved, least_gain=0.0)


def _zones(ascent: Ascent, body: SpentBody) -> tuple[Zone, ...]:
    return tuple(zones_of(ascent.scenario.mission.zones, body.name))


def _zoned(ascent: Ascent) -> list[SpentBody]:
    return [body for body in bodies_of(ascent.scenario.vehicle) if _zones(ascent, body)]


def _is_confined(ascent: Ascent, body: SpentBody) -> bool:
    return any(zone.allowed for zone in _zones(ascent, body))


@lru_cache(maxsize=16)
def _ground(zones: tuple[Zone, ...]) -> Ground:
    return Ground(open_ground(zones))


def _margin(ascent: Ascent, body: SpentBody, extra: float = 0.0) -> Margin:
    """The body's margins, widened by how far `extra` m/s would carry it."""
    earth, given = ascent.plan.world.earth, ascent.scenario.mission.zone_margins
    sizes = next((sizes for name, *sizes in given if name == body.name), [ZONE_MARGIN] * 2)
    start, radius = ascent.separation(body), least_curvature_radius(earth)
    track, per_speed = track_of(earth, body, start)
    # A sideways speed carries it for the time of its fall, but gravity bends a long fall back.
    falling = min(ascent.debris(body).times[0] - start.time, math.sqrt(radius**3 / earth.mu))
    along, across = (
        np.array(sizes) + ROOM + extra * np.array([radius * per_speed, falling])
    ) / radius
    return Margin(track, min(along, LONGEST_MARGIN), across)


def _pen(ascent: Ascent, body: SpentBody, places: Array, extra: float = 0.0) -> Pen:
    ground, margin = _ground(_zones(ascent, body)), _margin(ascent, body, extra)
    return pen_round(ground, places, middle_of(places), margin)


def _own_pen(ascent: Ascent, body: SpentBody) -> Pen:
    return ascent.fencing.enclosures[body].pen.turned(_margin(ascent, body).track)


def zone_excess(ascent: Ascent, body: SpentBody, places: Array, extra: float = 0.0) -> float:
    """By how many metres these places are outside the body's pen, or else one drawn round them."""
    if body in ascent.fencing.enclosures and not extra:
        return pen_excess(ascent.plan.world.earth, _own_pen(ascent, body), places)
    if not _ground(_zones(ascent, body)).contains(middle_of(places)):
        return math.inf
    return pen_excess(ascent.plan.world.earth, _pen(ascent, body, places, extra), places)


def _enclose(ascent: Ascent, body: SpentBody, pen: Pen, leeway: float = 0.0) -> None:
    is_guided = body == guided_body(ascent.scenario.vehicle)
    enclosure = Enclosure(pen, is_guided or _is_confined(ascent, body), leeway)
    ascent.fencing = ascent.fencing.with_(body, enclosure)
    if is_guided and not ascent.scenario.mission.constrains_splashdown:
        ascent.plan.problem.target.loose = ascent.plan.problem.returns > 0


def shortfall(body: SpentBody, ascent: Ascent) -> Shortfall:
    debris, earth = ascent.debris(body), ascent.plan.world.earth
    if not debris.is_down:
        return Shortfall(math.inf, f"{body.name} stays in orbit")
    radius, margin = least_curvature_radius(earth), "mission.zone_margin_km"
    clearance = least_clearance(
        _zones(ascent, body), shapely.multipoints(to_degrees(debris.places))
    )
    what = f"debris of {body.name}" if body.break_up else body.name
    words = f"{what} falls {clearance.in_words(radius)}"
    if body in ascent.fencing.enclosures:
        if (room := radius * _own_pen(ascent, body).room(debris.places)) < -KEPT:
            words += f", and even at its best place there it would lack {-room / 1e3:,.1f} km on "
            words += f"each side for itself and its {margin}"
        elif clearance.angle > 0:
            short = zone_excess(ascent, body, debris.places)
            words += f", which is {short / 1e3:,.1f} km short of its {margin}"
    mission = ascent.scenario.mission
    if mission.constrains_splashdown and body == guided_body(ascent.scenario.vehicle):
        key = "downrange_km" if mission.splashdown_latitude is None else "latitude_deg"
        words += (
            f". mission.splashdown_{key} holds too: make it null, and the zones choose the point"
        )
    return Shortfall(-clearance.angle, words)
