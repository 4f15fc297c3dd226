"""The areas that are announced: with the authority's buffer, and as one where they overlap."""

import math
from collections.abc import Sequence
from dataclasses import replace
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
    edges = np.vstack([area.edge for area in areas])
    reached = plane.project(
        from_degrees(np.vstack([Chart(WGS_84, *x).locate(circle) for x in edges]))
    )
    name, rounded = " and ".join(area.body for area in areas), None
    if np.isfinite(reached).all():
        hull = (points := plane.project(corners))[convex_order(points)]
        axes = np.linalg.eigh(np.cov(hull.T))[1].T
        sides = normalised(np.roll(hull, -1, axis=0) - hull) @ [[0, -1], [1, 0]]
        normals = np.vstack([sides, axes, -axes])
        rounded = rounded_outward(Bounds(normals, (reached @ normals.T).max(axis=0)), plane)
    if rounded is None:
        raise InputError(f"the notice for {name} would cover too much of the Earth for one polygon")
    first, last = np.transpose([(area.first_time, area.last_time) for area in areas])
    return replace(
        areas[0], body=name, corners=rounded, first_time=first.min(), last_time=last.max()
    )
