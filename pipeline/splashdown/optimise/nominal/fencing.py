"""From pens and doglegs to a plan's fences, which are linearised anew before each step.

A *pen* is a convex piece of the ground that a body may fall on, and its edges are its *walls*.
Falls are flown by an adaptive integrator, and their slopes are finite differences. Each piece of
debris borrows the slopes of the nearest of three: the whole body, its lightest and its heaviest
fragment.
"""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from splashdown.debris.descent import come_down
from splashdown.debris.trace import impact_points, trace_of
from splashdown.geography.gnomonic import normalised
from splashdown.geography.passage import Passage, abreast
from splashdown.geography.pens import Pen
from splashdown.geography.zones import Zone
from splashdown.model.arrays import Array
from splashdown.model.spent_body import SpentBody
from splashdown.model.trajectory import Separation
from splashdown.optimise.planning.fences import fence_condition, plant
from splashdown.optimise.planning.phases import Phase
from splashdown.optimise.planning.plan import NONE, Plan
from splashdown.optimise.planning.reference import dropped_at, planned_separation, sample
from splashdown.optimise.planning.weights import worth_of_speed
from splashdown.physics.earth import Globe, least_curvature_radius, turning_velocity
from splashdown.physics.vectors import NORTH, Vector, subtract, unit, vector

ROOM = 150.0
"""Metres added to each margin, which the ascent may lose when it is flown again."""

KEPT, BINDING, FAR = 20.0, -100.0, -1500e3
"""Metres beyond a fence: the most tolerated, the least that binds, the least that gets a fence."""

PROBES = np.repeat([50.0, 0.2], 3)
"""Finite-difference steps: of the position in m, and of the velocity in m/s."""

SECTORS = 6
"""A pen may have hundreds of walls. Of those that face each way, the nearest gets a fence."""

FIRST_SAMPLES, STRETCH = 8, 50e3
"""A trace starts from this many points a segment. Each stretch of these metres may get a fence."""
_TRACE_PROBES = np.vstack([np.zeros(6), np.diag(PROBES), -np.diag(PROBES)]) / 1e3


class Enclosure(NamedTuple):
    pen: Pen
    must_fall: bool
    """If false, the body may also meet its zones by staying in orbit."""
    leeway: float = 0.0
    """Radians by which the walls are moved out, during a continuation toward them."""


class Dogleg(NamedTuple):
    zone: Zone
    passage: Passage
    margin: float
    """Radians that the trace keeps from the shore. During a continuation it may be negative."""


Owner = SpentBody | Zone
"""What a fence is for: a body's pen, or a dogleg round a zone."""


class _Row(NamedTuple):
    excess: float
    owner: Owner
    time: float
    slopes: Array
    """The slopes of the excess, which is in metres, by position, velocity and time."""


class Fencing(NamedTuple):
    enclosures: Mapping[SpentBody, Enclosure]
    doglegs: tuple[Dogleg, ...] = ()

    def with_(self, body: SpentBody, enclosure: Enclosure) -> "Fencing":
        return self._replace(enclosures={**self.enclosures, body: enclosure})

    def draw(
        self,
        plan: Plan,
        phases: Sequence[Phase],
        earth_of: Callable[[SpentBody], Globe],
        priority: float,
    ) -> list[Owner] | None:
        """Set the plan's fences. Returns each one's owner, or None if a body fails to come down.

        The violation that 1 m/s causes costs `priority` times what 1 m/s is worth in mass.
        """
        starts = dropped_at(plan, phases)
        rows = list(_dogleg_rows(plan, self.doglegs)) if self.doglegs else []
        for body, enclosure in self.enclosures.items():
            earth, start = earth_of(body), planned_separation(plan, starts[body])
            debris = come_down(earth, body, start)
            if debris.is_down:
                rows += _rows(earth, body, start, debris.places, enclosure)
            elif enclosure.must_fall or math.isfinite(debris.times[0]):
                return None
        if not all(np.isfinite(row.slopes).all() for row in rows):
            return None

        rows = sorted(rows, key=lambda row: -row.excess)[: len(plan.fences)]
        segments = plan.segments[: plan.problem.injection + 1]
        ends = segments["start_time"] + segments["duration"]
        plan.fences["segment"], per_length = NONE, 1 / plan.problem.length_unit
        for fence, (excess, _, time, slopes) in zip(plan.fences, rows, strict=False):
            index = int(np.searchsorted(ends[:-1], time))
            plant(plan, fence, index, ends[index] - time)
            fence.value, scaled = per_length * excess, per_length * slopes
            fence.by_position, fence.by_velocity, fence.by_time = scaled[:3], scaled[3:6], scaled[6]
            sensitivity = max(float(np.linalg.norm(scaled[3:6])), per_length)
            fence.weight = priority * worth_of_speed(plan) / sensitivity
        return [row.owner for row in rows]


def planned_trace(plan: Plan) -> tuple[Array, Array]:
    """The times and places of the reference's instantaneous impact point."""
    segments = plan.segments[: plan.problem.injection + 1]
    parts = np.linspace(0, 1, FIRST_SAMPLES + 1)[1:]
    times = np.r_[0, (segments["start_time"] + np.outer(parts, segments["duration"])).T.ravel()]
    return trace_of(plan.world.earth, partial(sample, plan), times)


def _dogleg_rows(plan: Plan, doglegs: Sequence[Dogleg]) -> Iterator[_Row]:
    """For each stretch of the trace, a row for the point of the shore that is nearest to it.

    As the trace moves, the time at which it is nearest changes too, but that is of second order.
    """
    earth, trace = plan.world.earth, planned_trace(plan)
    radius = least_curvature_radius(earth)
    for zone, passage, margin in doglegs:
        found = abreast(*trace, passage.shore)
        order = np.argsort(found.clearance(passage.sides))
        order = order[np.isfinite(found.along[order])]
        firsts = np.unique(radius * found.along[order] // STRETCH, return_index=True)[1]
        for point in order[np.sort(firsts)[:SECTORS]]:
            time, away = found.time[point], -passage.sides[point] * found.left[point]
            states = sample(plan, np.array([time])) + _TRACE_PROBES
            places = impact_points(earth, np.full(len(states), time), states)
            gaps = radius * (places - passage.shore[point]) @ away
            by_state = (gaps[7:] - gaps[1:7]) / (2 * _TRACE_PROBES.max(axis=0))
            by_time = radius * earth.spin * np.cross(NORTH, places[0]) @ away
            if np.isfinite(gaps).all():  # else the point is just about to leave the Earth
                clearance = radius * math.asin(min(max(gaps[0] / radius, -1), 1))
                yield _Row(radius * margin - clearance, zone, time, np.r_[by_state, by_time])


def fence_excesses(plan: Plan) -> Array:
    """By how many metres the reference passes each fence that is in use."""
    used = [fence for fence in plan.fences if fence.segment != NONE]
    return plan.problem.length_unit * np.array([fence_condition(plan, fence)[0] for fence in used])


def pen_excess(earth: Globe, pen: Pen, places: Array) -> float:
    """By how many metres the worst of these places is outside the pen."""
    return float(least_curvature_radius(earth) * pen.excess(places).max())


def _over_ground(earth: Globe, start: Separation) -> Vector:
    return subtract(start.velocity, turning_velocity(earth, start.position))


def track_of(earth: Globe, body: SpentBody, start: Separation) -> tuple[Array, float]:
    """The direction in which a body's impact point moves with its speed, and the rad per m/s."""
    slower = start._replace(velocity=subtract(start.velocity, unit(_over_ground(earth, start))))
    here, behind = (come_down(earth, replace(body, break_up=None), x) for x in (start, slower))
    moved = np.nan_to_num(here.places[0] - behind.places[0]) + 1e-12
    return normalised(moved), float(np.linalg.norm(moved))


def _rows(
    earth: Globe, body: SpentBody, start: Separation, places: Array, enclosure: Enclosure
) -> Iterator[_Row]:
    pen = enclosure.pen.turned(track_of(earth, body, start)[0])
    radius, walls = least_curvature_radius(earth), pen.walls
    excess = radius * (pen.excess(places) - enclosure.leeway)
    if excess.max() < FAR or start.time == 0:
        return
    marks, slopes = _slopes(earth, body, start)
    # The margins turn with the track, and that turns about as the heading over the ground does.
    left = np.cross(unit(start.position), _over_ground(earth, start))
    turning = radius * np.outer(pen.margins()[1], np.r_[0, 0, 0, left / (left @ left), 0])
    nearest = (places @ marks.T).argmax(axis=1)
    east = np.cross(NORTH, places[0]) + 1e-9
    facing = np.arctan2(walls @ east, walls @ np.cross(places[0], east))
    sectors = np.floor(SECTORS * facing / math.tau)
    for mark in set(nearest):
        own = np.where((nearest == mark)[:, None], excess, -np.inf)
        worst = own.max(axis=0)
        order = np.argsort(-worst)
        firsts = order[np.unique(sectors[order], return_index=True)[1]]
        for wall in {*order[:2], *firsts}:
            if worst[wall] > FAR:
                sine = places[own[:, wall].argmax()] @ walls[wall]
                stretch = radius / math.sqrt(max(1 - sine**2, 0.01))
                by_state = turning[wall] - stretch * slopes[:, mark] @ walls[wall]
                yield _Row(worst[wall], body, start.time, by_state)


def _slopes(earth: Globe, body: SpentBody, start: Separation) -> tuple[Array, Array]:
    """Where three marker pieces fall, and the slopes of that by position, velocity and time."""
    if body.break_up:
        ordered = sorted(body.break_up.fragments, key=lambda each: each.ballistic_coefficient)
        ends = dict.fromkeys(replace(each, speed=0.0) for each in (ordered[0], ordered[-1]))
        body = replace(body, break_up=replace(body.break_up, fragments=tuple(ends)))

    def marks(state: Array) -> Array:
        moved = Separation(start.time, vector(state), vector(state[3:]))
        return come_down(earth, body, moved, tight=True).places[::4]

    state = np.r_[start.position, start.velocity]
    centre = marks(state)
    by_state = [(marks(state + probe) - centre) / probe.max() for probe in np.diag(PROBES)]
    return centre, np.array([*by_state, -earth.spin * np.cross(NORTH, centre)])
