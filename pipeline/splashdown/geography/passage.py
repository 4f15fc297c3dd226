"""A trace's passage by a zone: on which side of the trace each point of the zone's shore must lie.

Places are unit vectors, and distances are radians. Offsets and sides are positive to the left.
"""

import math
from typing import NamedTuple

import numpy as np
import shapely
from scipy.spatial import KDTree

from splashdown.geography.gnomonic import from_degrees, normalised
from splashdown.geography.ground import project_on
from splashdown.model.arrays import Array

SHORE_STEP = 0.01
"""Degrees, about 1 km, between the points of a shore."""
SHORTEST_PIECE = 1.5e-4
"""About 1 km. Over a shorter way, as on the pad or in a coast, a trace wanders and has no sides."""
NEIGHBOURS = 3
"""The nearest point of a trace is looked for beside this many of its nearest corners."""
OUTBOUND = math.cos(math.radians(150))
"""A trace leads away from its start, as long as the cosine of its distance is above this."""
REACH = 0.25
"""About 1,600 km. A point of the shore that is further from the trace is left out."""


class Abreast(NamedTuple):
    """For each of some places, the nearest point of a trace."""

    time: Array
    offset: Array
    left: Array
    """The direction in which the offset grows."""
    along: Array
    """The length of the trace up to there; NaN for a place beyond either of its ends."""

    def clearance(self, sides: Array) -> Array:
        """Each place's distance from the trace, which is negative if it is not on its side."""
        return np.where(np.isnan(self.along), np.abs(self.offset), sides * self.offset)


def abreast(times: Array, trace: Array, places: Array) -> Abreast:
    """`trace` has a place for each of `times`, or NaN at a break."""
    way = np.r_[0, np.nan_to_num(np.linalg.norm(np.diff(trace, axis=0), axis=1)).cumsum()]
    breaks = np.isnan(trace[:, 0])
    kept = (np.diff(way // SHORTEST_PIECE, prepend=-1) > 0) | breaks | np.roll(breaks, 1)
    times, trace = times[kept], trace[kept]
    lengths = np.linalg.norm(np.diff(trace, axis=0), axis=1)
    moving = np.flatnonzero(lengths > 0)
    starts, runs, lengths = trace[moving], trace[moving + 1] - trace[moving], lengths[moving]
    nearest = KDTree(starts).query(places, NEIGHBOURS)[1]
    pieces = np.hstack([nearest - 1, nearest]).clip(0, len(moving) - 1)
    parts, points = project_on(starts[pieces], runs[pieces], places[:, None])
    gaps = places[:, None] - points
    best = np.arange(len(places)), np.linalg.norm(gaps, axis=2).argmin(axis=1)
    piece, part, gap = pieces[best], parts[best], gaps[best]

    # Drag in a coast, or a turn to the neutral axis, takes the trace back a little way.
    backward = (runs @ trace[0] > 0) & (starts @ trace[0] > OUTBOUND)
    left = normalised(np.cross(starts, np.where(backward[:, None], -runs, runs)))[piece]
    side, size = np.where(np.einsum("ij,ij->i", gap, left) < 0, -1, 1), np.linalg.norm(gap, axis=1)
    at_corner = (part % 1 == 0) & (size > SHORTEST_PIECE / 100)
    left[at_corner] = (side[:, None] * gap)[at_corner] / size[at_corner, None]
    along = np.cumsum(lengths)[piece] - (1 - part) * lengths[piece]
    along[at_corner & ((piece + part == 0) | (piece + part == len(moving)))] = np.nan
    time = times[moving[piece]] + part * np.diff(times)[moving[piece]]
    return Abreast(time, side * 2 * np.arcsin(np.minimum(size / 2, 1)), left, along)


class Passage(NamedTuple):
    shore: Array
    sides: Array
    """1 for each point of the shore that must stay to the left, and −1 for the others."""
    present: float
    """The least clearance of the trace that it was found from."""


def shore_of(polygon: shapely.Polygon) -> Array:
    ring = shapely.segmentize(polygon.exterior, SHORE_STEP)
    return from_degrees(shapely.get_coordinates(ring)[:-1])


def passages(shore: Array, found: Abreast) -> list[Passage]:
    """The ways by a shore: the present one if the trace does not cross it, or else one each side.

    To pass on one side, the trace must sweep over each stretch of shore that leads from a crossing
    to that side. Any other stretch keeps its side, as the far shore of a bay round the pad does.
    """
    sides, near = np.where(found.offset < 0, -1, 1), np.abs(found.offset) < REACH
    changes = sides != np.roll(sides, 1)
    crossings = changes & (np.abs(found.offset) < 2 * np.radians(SHORE_STEP))
    ways = [sides]
    if crossings.any():
        stretch = np.cumsum(changes) % changes.sum()
        crossed = np.isin(stretch, np.r_[stretch[crossings], np.roll(stretch, 1)[crossings]])
        ways = [np.where(crossed, side, sides) for side in (1, -1)]
    return [
        Passage(shore[near], way[near], found.clearance(way)[near].min(initial=math.inf))
        for way in ways
    ]
