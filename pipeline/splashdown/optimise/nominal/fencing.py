"""From pens to a plan's fences, which are linearised anew before each step.

A *pen* is a convex piece of the ground that a body may fall on, and its edges are its *walls*.
Falls are flown by an adaptive integrator, and their slopes are finite differences. Each piece of
debris borrows the slopes of the nearest of three: the whole body, its lightest and its heaviest
fragment.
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
from splashdown.optimise.planning.reference import dropped_at, planned_separation
from splashdown.optimise.planning.weights import LEAST_PRIORITY, worth_of_speed
from splashdown.physics.earth import Globe, least_curvature_radius
from splashdown.physics.vectors import NORTH, vector

ROOM = 150.0
"""Metres added to each margin, which the ascent may lose when it is flown again."""

KEPT, BINDING, FAR = 20.0, -100.0, -1500e3
"""Metres beyond a fence: the most tolerated, the least that binds, the least that gets a fence."""

PROBES = np.repeat([50.0, 0.2], 3)
"""Finite-difference steps: of the position in m, and of the velocity in m/s."""

SECTORS = 6
"""A pen may have hundreds of walls. Of those that face each way, the nearest gets a fence."""


class Enclosure(NamedTuple):
    pen: Pen
    must_fall: bool
    """If false, the body may also meet its zones by staying in orbit."""
    leeway: float = 0.0
    """Radians by which the walls are moved out, during a continuation toward them."""


class _Row(NamedTuple):
    excess: float
    body: SpentBody
    slopes: Array
    """The slopes of the excess, which is in metres, by position, velocity and time."""


@dataclass(frozen=True)
class Fencing:
    enclosures: Mapping[SpentBody, Enclosure]
    priority: float = LEAST_PRIORITY
    """The violation that 1 m/s causes costs this many times what 1 m/s is worth in mass."""

    def with_(self, body: SpentBody, enclosure: Enclosure) -> "Fencing":
        return replace(self, enclosures={**self.enclosures, body: enclosure})

    def draw(self, plan: Plan, phases: Sequence[Phase]) -> list[SpentBody] | None:
        """Set the plan's fences. Returns each one's body, or None if a body fails to come down."""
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
    """By how many metres the reference passes each fence that is in use."""
    used = [fence for fence in plan.fences if fence.segment != NONE]
    return plan.problem.length_unit * np.array([fence_condition(plan, fence)[0] for fence in used])


def pen_excess(earth: Globe, pen: Pen, places: Array) -> float:
    """By how many metres the worst of these places is outside the pen."""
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
