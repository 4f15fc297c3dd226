"""Pens: convex pieces of a body's ground, which may itself be of any shape.

An optimiser can keep debris within great circles, but not within a concave outline. So it works in
one pen at a time, and a new one is built round where that leads. This is the region inflation of
R. Deits and R. Tedrake (WAFR 2014): take the nearest edge, wall off all that lies behind it, and
go on with the edges that are left.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import shapely
from scipy.optimize import linprog

from splashdown.geography.gnomonic import Gnomonic, from_degrees, normalised
from splashdown.geography.ground import Ground
from splashdown.geography.zones import Flags
from splashdown.model.arrays import Array

REACH = 1.0
"""The tangent of the greatest angle from a pen's centre to any of its walls."""

BEHIND = 1e-7
"""Radians by which an edge may stand before a wall, and count as behind it."""

RAY = np.cumsum(np.geomspace(3e-5, 2e-3, 6000))
"""Radians at which to look for open ground: every 200 m at first, and 13 km at the end."""

NEAREST_PARTS = 3

SCALE = 1e4
"""Brings radians up to what the tolerances of a linear program suit."""


class Margin(NamedTuple):
    """An ellipse that every piece of debris keeps clear round itself. Its radii are radians."""

    track: Array
    """The unit direction of its first axis."""
    along: float
    across: float


class Pen(NamedTuple):
    walls: Array
    """Rows: the unit normal of a great circle's plane, which points inward."""
    centre: Array
    margin: Margin

    def margins(self) -> tuple[Array, Array]:
        """The angle that debris must keep from each wall, and its slope as the track turns left."""
        track, along, across = self.margin
        left = normalised(np.cross(self.centre, track))
        ahead, aside = self.walls @ np.cross(left, self.centre), self.walls @ left
        sizes = np.hypot(along * ahead, across * aside)
        return sizes, (along**2 - across**2) * ahead * aside / sizes

    def turned(self, track: Array) -> "Pen":
        return self._replace(margin=self.margin._replace(track=track))

    def excess(self, places: Array) -> Array:
        """By how much each place (a row) is nearer to each wall than it may be."""
        return self.margins()[0] - np.arcsin(np.clip(places @ self.walls.T, -1, 1))

    def room(self, places: Array) -> float:
        """The spare angle beyond the margins, if the places move together to the best spot."""
        slopes = self.walls @ Gnomonic.at(middle_of(places)).axes[:2].T
        rows = np.column_stack([-slopes, np.ones(len(slopes))])
        best = linprog(
            [0, 0, -1], rows, -SCALE * self.excess(places).max(axis=0), bounds=(None, None)
        )
        return -best.fun / SCALE if best.success else math.inf


def pen_round(ground: Ground, debris: Array, centre: Array, margin: Margin) -> Pen:
    """A pen on open ground at `centre`, round as much of the debris as fits when moved there."""
    plane, own = Gnomonic.at(centre), Gnomonic.at(middle_of(debris))
    track = normalised(plane.axes[:2] @ margin.track)
    # In these units the margin is a circle, so that the nearest edge is the one that binds first.
    to_margins = np.array([track, (-track[1], track[0])]) / [[margin.along], [margin.across]]
    edges = plane.project(ground.edges) @ to_margins.T
    seen = np.isfinite(edges).all(axis=(1, 2))
    edges, convex = edges[seen], ground.convex[seen]

    shape = np.nan_to_num(own.project(debris)) @ own.axes[:2] @ plane.axes[:2].T @ to_margins.T
    lines = shapely.linestrings(edges) if len(edges) else np.empty(0, object)
    for size in (1.0, 0.5, 0.25, 0.0):
        seed = shapely.convex_hull(shapely.multipoints(size * shape))
        if not shapely.intersects(seed, lines).any():
            break
    gaps = shapely.get_coordinates(shapely.shortest_line(seed, lines)).reshape(-1, 2, 2)

    walls = [np.r_[side, REACH] for side in (*np.eye(2), *-np.eye(2))]
    for inward, offset in _walls(edges, convex, gaps, size * shape, to_margins):
        walls.append(np.r_[inward @ to_margins, -offset])
    return Pen(normalised(np.array(walls) @ plane.axes), centre, margin)


def _walls(
    edges: Array, convex: Flags, gaps: Array, seed: Array, to_margins: Array
) -> Iterator[tuple[Array, float]]:
    """Each wall as n and c of n·x ≥ c. `gaps` has the nearest points of the seed and each edge."""
    distances = np.linalg.norm(gaps[:, 0] - gaps[:, 1], axis=1)
    left = np.argsort(distances)
    while len(left):
        edge, (inner, outer) = edges[left[0]], gaps[left[0]]
        run = normalised(edge[1] - edge[0])
        inward = np.array([-run[1], run[0]])
        # At a convex corner, the edge's own line takes nothing away. Elsewhere it might.
        at_convex = convex[left[0], np.linalg.norm(edge - outer, axis=1).argmin()]
        leaves_room = ((seed - outer) @ inward).min() >= 0.999 * distances.min()
        if distances[left[0]] > 0 and not (at_convex and leaves_room):
            inward = normalised(inner - outer)
        yield inward, inward @ outer
        ahead = ((edges[left[1:]] - outer) @ inward).max(axis=1)
        left = left[1:][ahead > BEHIND * np.linalg.norm(inward @ to_margins)]


def middle_of(places: Array) -> Array:
    """The point halfway between the two places that are furthest apart, or nearly."""
    first = places[(places @ places[0]).argmin()]
    return normalised(first + places[(places @ first).argmin()])


def ways_in(ground: Ground, debris: Array, margin: Margin) -> list[Array]:
    """Places on open ground to move the debris to, the nearest first.

    The nearest need not be the cheapest, so there is one ahead, behind and to each side, and one
    toward each of the nearest separate parts of the ground.
    """
    start = middle_of(debris)
    depth = np.linalg.norm(debris - start, axis=1).max() + 2 * max(margin.along, margin.across)
    track = normalised(margin.track - margin.track @ start * start)
    parts = shapely.point_on_surface(shapely.get_parts(ground.area))
    inner = sorted(from_degrees(shapely.get_coordinates(parts)), key=lambda place: -place @ start)
    goals = [ground.nearest(start), *inner[:NEAREST_PARTS]]

    found = [*inner[:NEAREST_PARTS]]
    for toward in (track, -track, np.cross(start, track), np.cross(track, start), *goals):
        level = toward - toward @ start * start
        if (length := np.linalg.norm(level)) > 1e-9:
            ray = np.outer(np.cos(RAY), start) + np.outer(np.sin(RAY), level / length)
            if len(inside := np.flatnonzero(ground.contains(ray))):
                run = np.split(inside, np.flatnonzero(np.diff(inside) > 1) + 1)[0]
                deep = min(RAY[run[0]] + depth, (RAY[run[0]] + RAY[run[-1]]) / 2)
                found.append(ray[min(np.searchsorted(RAY, deep), run[-1])])
    return sorted(found, key=lambda place: -place @ start)
