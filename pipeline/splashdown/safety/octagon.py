"""An octagon that holds a share of all flights, whatever their distribution.

Some flights give it a shape, as eight sides that move out together. The others, which that shape
has never seen, give it its size: each needs the sides to be so far out, and an order statistic of
those needs is a tolerance limit (S. S. Wilks, 1941). A poor shape costs area, never confidence.
"""

import math
from itertools import combinations
from typing import NamedTuple

import numpy as np
import shapely

from splashdown.model.arrays import Array
from splashdown.safety.counting import split

LEAST_TAIL = 8
"""A side's pace is the mean lead of the flights that go furthest its way: at least this many."""

FLATTEST = 1e-3
"""No side moves slower than this part of the fastest."""


class Bounds(NamedTuple):
    """All x with normals · x ≤ offsets."""

    normals: Array
    offsets: Array

    def around(self, points: Array) -> "Bounds":
        """With each side moved out as far as these points need."""
        return self._replace(
            offsets=np.maximum(self.offsets, (points @ self.normals.T).max(axis=0))
        )

    def corners(self, widened: float) -> Array:
        """Anticlockwise. A side that the others cut off has none."""
        offsets = self.offsets + widened
        pairs = np.array(list(combinations(range(len(offsets)), 2)))
        pairs = pairs[np.abs(np.linalg.det(self.normals[pairs])) > 1e-9]
        points = np.linalg.solve(self.normals[pairs], offsets[pairs, np.newaxis])[..., 0]
        inside = (points @ self.normals.T <= offsets + 1e-6 * widened).all(axis=1)
        return points[inside][convex_order(points[inside])]


def convex_order(points: Array) -> list[int]:
    """The rows that are corners of their convex hull, anticlockwise."""
    hull = shapely.orient_polygons(shapely.convex_hull(shapely.multipoints(points)))
    corners = shapely.get_coordinates(hull)[:-1]
    return [int(np.abs(points - corner).sum(axis=1).argmin()) for corner in corners]


def enclose(points: Array, containment: float) -> Bounds | None:
    """`points` has a row of (x, y) corners for each flight, padded with NaN.

    A flight with none is outside, wherever it stands. None if the flights are then too few.
    """
    known = np.isfinite(points[:, 0, 0])
    shaping, outside = split(len(points), containment)
    outside -= int(np.count_nonzero(~known))
    if outside < 0:
        return None
    normals, middle, pace = _shape(points[known][:shaping], containment)
    needs = ((_reach(points[known][shaping:], normals) - middle) / pace).max(axis=1)
    return Bounds(normals, middle + max(np.sort(needs)[-1 - outside], 0.0) * pace)


def _reach(points: Array, normals: Array) -> Array:
    return np.nanmax(points @ normals.T, axis=1)


def _shape(points: Array, containment: float) -> tuple[Array, Array, Array]:
    """Each side's normal, where it starts, and how fast it moves.

    Four sides face along and across the debris. The others cut the corners, at the slope that
    suits the scatter from flight to flight.
    """
    corners = points[np.isfinite(points).all(axis=2)]
    across, along = np.linalg.eigh(np.cov(corners.T))[1].T
    tail = max(LEAST_TAIL, math.ceil(len(points) * (1 - containment) / 2))

    def spread(normals: Array) -> tuple[Array, Array]:
        reach = np.sort(_reach(points, normals), axis=0)
        middle = np.median(reach, axis=0)
        pace = reach[-tail:].mean(axis=0) - middle
        return middle, np.maximum(pace, FLATTEST * pace.max() + 1e-9)

    square = np.array([along, across, -along, -across])
    weighted = square / spread(square)[1][:, np.newaxis]
    slanted = weighted + np.roll(weighted, -1, axis=0)
    normals = np.vstack([square, slanted / np.linalg.norm(slanted, axis=1, keepdims=True)])
    return normals, *spread(normals)
