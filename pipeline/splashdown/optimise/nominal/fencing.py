"""From the pens that bodies must fall in to a plan's fences, drawn anew before each step.

Each fall is flown by an adaptive integrator, and its slopes are finite differences. Those of the
whole body and of its lightest and heaviest fragments serve for the debris that lands nearest them.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from splashdown.debris.descent import come_down
from splashdown.geography.pens import Pen
from splashdown.model.arrays import Array
from splashdown.model.bodies import SpentBody
from splashdown.model.trajectory import Separation
from splashdown.optimise.planning.fences import fence_condition, plant
from splashdown.optimise.planning.phases import Phase
from splashdown.optimise.planning.plan import NONE, Plan
from splashdown.optimise.planning.separations import dropped_at, planned_separation
from splashdown.optimise.planning.weights import LEAST_PRIORITY, worth_of_speed
from splashdown.physics.earth import Globe, least_curvature_radius
from splashdown.physics.vectors import NORTH, vector

ROOM = 150.0
"""Metres added to each margin, which the ascent may lose when it is flown again."""

KEPT, BINDING, FAR = 20.0, -100.0, -1500e3
"""Metres of excess: that count as none; from which a fence binds; below which none is drawn."""

PROBES = np.repeat([50.0, 0.2], 3)
"""Of the position in m, and of the velocity in m/s."""

SECTORS = 6
"""A pen may have hundreds of walls. Of those that face each way, the nearest gets a fence."""


class Enclosure(NamedTuple):
    pen: Pen
    must_fall: bool
    """Or else it may as well stay in orbit."""
    leeway: float = 0.0
    """Radians by which the walls are moved out, on the way to them."""


class _Row(NamedTuple):
    excess: float
    body: SpentBody
    slopes: Array
    """By position, velocity and time. With the excess, they are of metres."""


@dataclass(frozen=True)
class Fencing:
    enclosures: Mapping[SpentBody, Enclosure]
    priority: float = LEAST_PRIORITY
    """The excess that 1 m/s makes costs this many times what 1 m/s is worth."""

    def with_(self, body: SpentBody, enclosure: Enclosure) -> "Fencing":
        return replace(self, enclosures={**self.enclosures, body: enclosure})

    def draw(self, plan: Plan, phases: Sequence[Phase]) -> list[SpentBody] | None:
        """Returns each fence's body; or None, if one that must fall does not."""
        earth, starts = plan.world.earth, dropped_at(plan, phases)
        rows: list[_Row] = []
        for body, enclosure in self.enclosures.items():
            start = planned_separation(plan, starts[body])
            debris = come_down(earth, body, start)
            if debris.is_down:
                rows += _rows(earth, body, start, debris.places, enclosure)
            elif enclosure.must_fall or math.isfinite(debris.times[0]):
                return None
        if not all(np.isfinite(row.slopes).all() for row in rows):
            return None

        rows = sorted(rows, key=lambda row: -row.excess)[: len(plan.fences)]
        plan.fences["segment"], per_length = NONE, 1 / plan.problem.length_unit
        for fence, (excess, body, slopes) in zip(plan.fences, rows, strict=False):
            plant(plan, fence, starts[body] - 1)
            fence.value, scaled = per_length * excess, per_length * slopes
            fence.by_position, fence.by_velocity, fence.by_time = scaled[:3], scaled[3:6], scaled[6]
            sensitivity = max(float(np.linalg.norm(scaled[3:6])), per_length)
            fence.weight = self.priority * worth_of_speed(plan) / sensitivity
        return [row.body for row in rows]


def fence_excesses(plan: Plan) -> Array:
    """In m, of those in use."""
    used = [fence for fence in plan.fences if fence.segment != NONE]
    return plan.problem.length_unit * np.array([fence_condition(plan, fence)[0] for fence in used])


def pen_excess(earth: Globe, pen: Pen, places: Array) -> float:
    """The most, in m."""
    return float(least_curvature_radius(earth) * pen.excess(places).max())


def _rows(
    earth: Globe, body: SpentBody, start: Separation, places: Array, enclosure: Enclosure
) -> Iterator[_Row]:
    radius, walls = least_curvature_radius(earth), enclosure.pen.walls
    excess = radius * (enclosure.pen.excess(places) - enclosure.leeway)
    if excess.max() < FAR or start.time == 0:
        return
    marks, slopes = _slopes(earth, body, start)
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
                yield _Row(worst[wall], body, -stretch * slopes[:, mark] @ walls[wall])


def _slopes(earth: Globe, body: SpentBody, start: Separation) -> tuple[Array, Array]:
    """Where a few marker pieces fall, and the slopes of that by the seven of a separation."""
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
