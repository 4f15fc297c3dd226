"""The areas that are announced: with the authority's buffer, and as one where they overlap."""

import math
from collections.abc import Sequence
from itertools import combinations
from typing import NamedTuple

import numpy as np

from splashdown.errors import InputError
from splashdown.geography.gnomonic import Gnomonic, from_degrees, normalised
from splashdown.geography.plane import unit_circle
from splashdown.geography.surface import WGS_84, Chart
from splashdown.safety.hazard import HazardArea, rounded_outward
from splashdown.safety.octagon import Bounds, convex_order

SPOKES = 72
"""The corners of the polygon that stands for the buffer's circle round one place."""


class Announced(NamedTuple):
    bodies: tuple[str, ...]
    area: HazardArea


def announced(areas: Sequence[HazardArea], buffer: float) -> list[Announced]:
    """No two overlap. Each is convex, and reaches `buffer` metres beyond its bodies' areas."""
    groups = [([area], _around([area], buffer) if buffer else area) for area in areas]
    while pairs := [x for x in combinations(groups, 2) if x[0][1].shape.intersects(x[1][1].shape)]:
        first, second = pairs[0]
        members = sorted(first[0] + second[0], key=areas.index)
        groups[groups.index(first)] = members, _around(members, buffer)
        groups.remove(second)
    return [Announced(tuple(each.body for each in members), area) for members, area in groups]


def _around(areas: Sequence[HazardArea], buffer: float) -> HazardArea:
    """It has the sides of their convex hull, and four more that cut its sharp corners."""
    corners = from_degrees(np.vstack([area.corners for area in areas]))
    plane = Gnomonic.at(corners.mean(axis=0))
    circle = buffer / math.cos(math.pi / SPOKES) * unit_circle(SPOKES)
    circles = [Chart(WGS_84, *place).locate(circle) for area in areas for place in area.edge]
    reached = plane.project(from_degrees(np.vstack(circles)))
    name, rounded = " and ".join(area.body for area in areas), None
    if np.isfinite(reached).all():
        hull = (points := plane.project(corners))[convex_order(points)]
        axes = np.linalg.eigh(np.cov(hull.T))[1].T
        sides = normalised(np.roll(hull, -1, axis=0) - hull) @ [[0, -1], [1, 0]]
        normals = np.vstack([sides, axes, -axes])
        rounded = rounded_outward(Bounds(normals, (reached @ normals.T).max(axis=0)), plane)
    if rounded is None:
        raise InputError(f"the notice for {name} would cover too much of the Earth for one polygon")
    times = np.min([x.first_time for x in areas]), np.max([x.last_time for x in areas])
    return HazardArea(name, areas[0].containment, rounded, *times)
