"""An octagon that holds a share of all flights, whatever their distribution.

Some flights give it a shape, as eight sides that move out together. The others, which that shape
has never seen, give it its size: each needs the sides to be so far out, and an order statistic of
those needs is a tolerance limit (S. S. Wilks, 1941). A poor shape costs area, never confidence.
"""

import math
from bisect import bisect_left
from itertools import combinations
from typing import NamedTuple

import numpy as np
import shapely
from scipy import special

from splashdown.records import Array
from splashdown.report.measures.statistics import CONFIDENCE

LEAST_SHAPING, SHAPING_PART = 20, 5
"""At least so many flights, and about one in so many, give the shape."""

LEAST_TAIL = 8
"""A side's pace is the mean lead of the flights that go furthest its way: at least so many."""

FLATTEST = 1e-3
"""No side moves slower than this part of the fastest."""


class Split(NamedTuple):
    shaping: int
    outside: int
    """How many of the others may be left outside; −1 if they are too few even for none."""


class Octagon(NamedTuple):
    """All x with normals · x ≤ offsets."""

    normals: Array
    offsets: Array

    def corners(self, widened: float) -> Array:
        """Anticlockwise. A side that the others cut off has none."""
        pairs, offsets = np.array(list(combinations(range(8), 2))), self.offsets + widened
        pairs = pairs[np.abs(np.linalg.det(self.normals[pairs])) > 1e-9]
        points = np.linalg.solve(self.normals[pairs], offsets[pairs, np.newaxis])[..., 0]
        inside = (points @ self.normals.T <= offsets + 1e-6 * widened).all(axis=1)
        return points[inside][convex_order(points[inside])]


def convex_order(points: Array) -> list[int]:
    """The rows that are corners of their convex hull, anticlockwise."""
    hull = shapely.orient_polygons(shapely.convex_hull(shapely.multipoints(points)))
    corners = shapely.get_coordinates(hull)[:-1]
    return [int(np.abs(points - corner).sum(axis=1).argmin()) for corner in corners]


def flights_to_size(containment: float, outside: int = 0) -> int:
    """The fewest of which so many may fall outside, and still show the containment."""

    def shows(flights: int) -> bool:
        return flights > outside and _chance(outside, flights, containment) <= 1 - CONFIDENCE

    return bisect_left(range(2**62), True, key=shows)


def split(flights: int, containment: float) -> Split:
    """Flights that would not let one more fall outside do more good in the shape."""
    spare = max(LEAST_SHAPING, flights // SHAPING_PART)
    sizing = max(flights - spare, min(flights - LEAST_SHAPING, flights_to_size(containment)), 0)
    too_many = bisect_left(
        range(sizing), True, key=lambda count: _chance(count, sizing, containment) > 1 - CONFIDENCE
    )
    return Split(flights - flights_to_size(containment, max(too_many - 1, 0)), too_many - 1)


def flights_needed(containment: float, failed: int = 0) -> int:
    return bisect_left(range(2**62), True, key=lambda n: split(n, containment).outside >= failed)


def enclose(points: Array, containment: float) -> Octagon | None:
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
    return Octagon(normals, middle + max(np.sort(needs)[-1 - outside], 0.0) * pace)


def _chance(outside: int, flights: int, containment: float) -> float:
    """That no more fall outside a region which holds just the containment."""
    return float(special.betainc(flights - outside, outside + 1, containment))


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
