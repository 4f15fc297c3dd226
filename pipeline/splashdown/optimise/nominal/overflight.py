"""The cold start's stage for `no_overflight` zones: a dogleg on either side of each."""

import math
from collections.abc import Iterator
from functools import lru_cache, partial

import numpy as np
import shapely

from splashdown.geography.ground import Ground
from splashdown.geography.passage import Passage, abreast, passages, shore_of
from splashdown.geography.zones import Zone
from splashdown.model.arrays import Array
from splashdown.optimise.nominal.ascent import Ascent
from splashdown.optimise.nominal.continuation import Homotopy, Shortfall
from splashdown.optimise.nominal.effort import NotFound
from splashdown.optimise.nominal.fencing import KEPT, ROOM, Dogleg, planned_trace
from splashdown.physics.earth import least_curvature_radius

Trace = tuple[Array, Array]
MOST_DOGLEGS = 12


@lru_cache(maxsize=16)
def _shores(zones: tuple[Zone, ...]) -> list[tuple[Zone, Array]]:
    closed = (zone for zone in zones if zone.no_overflight)
    return [(zone, shore_of(part)) for zone in closed for part in shapely.get_parts(zone.area)]


def _margin(ascent: Ascent, room: float) -> float:
    """The trace's margin and these metres more, in radians."""
    return (ascent.scenario.mission.trace_margin + room) / least_curvature_radius(
        ascent.plan.world.earth
    )


def overflights(ascent: Ascent, trace: Trace, room: float) -> list[tuple[Zone, list[Passage]]]:
    """The ways by each shore that the trace passes within its margin and this much more, the
    earliest first."""
    found = []
    for zone, shore in _shores(ascent.scenario.mission.zones):
        near = abreast(*trace, shore)
        gaps, ways = np.abs(near.offset), passages(shore, near)
        if gaps.min() < _margin(ascent, room) or len(ways) > 1:
            found.append((near.time[gaps.argmin()], zone, ways))
    return [(zone, ways) for _, zone, ways in sorted(found, key=lambda each: each[0])]


def round_zones(ascent: Ascent) -> Iterator[Homotopy]:
    """Take the trace round the first zone that it comes too near."""
    closed = [zone for zone in ascent.scenario.mission.zones if zone.no_overflight]
    if not closed:
        return
    trace, margin = planned_trace(ascent.plan), _margin(ascent, ROOM)
    for zone in closed:
        if (depth := Ground(zone.area).clearance(trace[1][:1])[0]) > -margin:
            where = "inside" if depth > 0 else "within mission.zone_margin_km of"
            raise NotFound(f"no ascent can keep out of {zone.name}: the pad is {where} it")
    for zone, ways in overflights(ascent, trace, ROOM - 2 * KEPT)[:1]:
        if len(ascent.fencing.doglegs) == MOST_DOGLEGS:
            raise NotFound(f"no ascent was found round {zone.name}, in {MOST_DOGLEGS} doglegs")
        for passage in ways:
            dogleg, gap = Dogleg(zone, passage, margin), margin - passage.present
            move = partial(_move_aside, len(ascent.fencing.doglegs), dogleg, gap)
            yield Homotopy("dogleg", ascent, move, partial(_shortfall, zone, passage))


def _move_aside(earlier: int, dogleg: Dogleg, gap: float, ascent: Ascent, part: float) -> None:
    nearer = dogleg._replace(margin=dogleg.margin - (1 - part) * gap)
    ascent.fencing = ascent.fencing._replace(doglegs=(*ascent.fencing.doglegs[:earlier], nearer))


def _shortfall(zone: Zone, passage: Passage, ascent: Ascent) -> Shortfall:
    clearance = abreast(*planned_trace(ascent.plan), passage.shore).clearance(passage.sides).min()
    short = least_curvature_radius(ascent.plan.world.earth) * (_margin(ascent, 0.0) - clearance)
    words = (
        f"the instantaneous impact point would have to pass {math.ceil(short / 1e3):,} km further "
        f"aside, to clear the no_overflight {zone.name} by its mission.zone_margin_km"
    )
    return Shortfall(short, words)
