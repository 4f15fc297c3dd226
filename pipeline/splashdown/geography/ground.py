"""The ground on which a body may fall, and how far places are from its edge.

A place is the unit vector of its vertical, so 180° and the poles need no special case. Distances
are in radians.
"""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import shapely
from shapely.affinity import translate
from shapely.geometry.base import BaseGeometry

from splashdown.geography.gnomonic import from_degrees, normalised, to_degrees
from splashdown.geography.zones import Flags, Zone, allowed_sets, holds, open_ground
from splashdown.model.arrays import Array
from splashdown.text.rounding import rounded_down

STEP = 0.2
"""Degrees. A line this short in longitude and latitude is within 10 m of a great circle."""

SLIVER = 1e-6
"""Degrees, about 0.1 m. A shape that passes an edge by less only touches it."""


class Ground:
    def __init__(self, area: BaseGeometry):
        self.area = area
        shapely.prepare(area)
        self.edges, self.convex = _edges(area)
        """Each edge's two ends, with the ground on its left; whether each is a convex corner."""

    def contains(self, places: Array) -> Flags:
        return holds(self.area, *np.moveaxis(to_degrees(places), -1, 0))

    def nearest(self, place: Array) -> Array:
        """The nearest point of the ground's edge, or the antipode if there is no edge."""
        points = np.vstack([nearest_on(self.edges, place), -place])
        return points[np.linalg.norm(points - place, axis=1).argmin()]

    def clearance(self, places: Array) -> Array:
        """Each place's distance from the edge, negative outside."""
        chords = np.array([np.linalg.norm(self.nearest(place) - place) for place in places])
        return np.where(self.contains(places), 2, -2) * np.arcsin(np.minimum(chords / 2, 1))


def nearest_on(edges: Array, places: Array) -> Array:
    """The point of each edge, given by its two ends, that is nearest to a place. They broadcast."""
    return project_on(edges[..., 0, :], edges[..., 1, :] - edges[..., 0, :], places)[1]


def project_on(start: Array, run: Array, places: Array) -> tuple[Array, Array]:
    """How far along each edge its nearest point to a place lies, from 0 to 1; and that point."""
    along, square = (np.einsum("...j,...j", each, run) for each in (places - start, run))
    part = (along / (square + 1e-300)).clip(0, 1)
    return part, normalised(start + part[..., None] * run)


def nearest_zone(zones: Sequence[Zone], place: Array) -> Zone:
    """The zone that a place is deepest in, or else nearest to."""
    if len(zones) == 1:
        return zones[0]
    return max(zones, key=lambda zone: Ground(zone.area).clearance(place[np.newaxis])[0])


class Clearance(NamedTuple):
    """A shape's distance from the edge of a zone. It is negative if the shape violates the zone."""

    angle: float
    zone: Zone

    def in_words(self, radius: float) -> str:
        side = "outside" if self.zone.allowed == (self.angle < 0) else "inside"
        kind = "" if self.zone.allowed else f"the {self.zone.kind} "
        km = rounded_down(self.angle * radius / 1e3, ".1f")  # less room, or a larger breach
        return f"{abs(km):,.1f} km {side} {kind}{self.zone.name}"


def least_clearance(zones: Sequence[Zone], shape: BaseGeometry) -> Clearance:
    """The worst clearance of a shape, in degrees, from one body's zones (at least one)."""
    return min(_clearances(zones, shape), key=lambda clearance: clearance.angle)


def _clearances(zones: Sequence[Zone], shape: BaseGeometry) -> Iterator[Clearance]:
    step = min(STEP, max(shape.length, SLIVER) / 100)
    for rule in [*allowed_sets(zones), *([zone] for zone in zones if not zone.allowed)]:
        ground = Ground(open_ground(rule))
        # A shape may surround a keep-out zone, so points inside it are tested with its outline.
        beyond = shapely.point_on_surface(shapely.get_parts(shape.difference(ground.area)))
        points = shapely.get_coordinates([shapely.segmentize(shape, step), *beyond])
        angles = ground.clearance(from_degrees(points))
        touching = shapely.dwithin(ground.area, shapely.points(points), SLIVER)
        angles[touching] = np.abs(angles[touching])
        worst = from_degrees(points[angles.argmin()])
        yield Clearance(float(angles.min()), nearest_zone(rule, worst))


def _edges(area: BaseGeometry) -> tuple[Array, Flags]:
    """The area's edges and convex corners, leaving out the map's cuts at 180° and the poles."""
    tiled = shapely.union_all([translate(area, turn) for turn in (-360, 0, 360)])
    rings = shapely.get_rings(shapely.get_parts(shapely.orient_polygons(tiled)))
    ends, convex = [np.empty((0, 2, 3))], [np.empty((0, 2), bool)]
    for ring in shapely.segmentize(rings, STEP):
        points = shapely.get_coordinates(ring)[:-1]
        places = from_degrees(points)
        before, after = np.roll(places, 1, axis=0), np.roll(places, -1, axis=0)
        left = np.einsum("ij,ij->i", np.cross(places - before, after - places), places) >= 0
        middle = (points[:, 0] + np.roll(points[:, 0], -1)) / 2
        real = (np.abs(middle) <= 180 + STEP) & (np.linalg.norm(after - places, axis=1) > 1e-12)
        ends.append(np.stack([places, after], axis=1)[real])
        convex.append(np.stack([left, np.roll(left, -1)], axis=1)[real])
    return np.concatenate(ends), np.concatenate(convex)
