"""A point that moves over the ground: when it is inside an area, and how near it comes to one."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from splashdown.geography.gnomonic import from_degrees
from splashdown.geography.ground import Ground, nearest_on
from splashdown.geography.shapes import wrap_line
from splashdown.model.arrays import Array

TOUCHING = 1e-6
"""The part of a step by which rounding may part two stays that are one."""


@dataclass(frozen=True, eq=False)
class Trace:
    rows: Array
    """Longitude and latitude in degrees, and a rising time. Each step from one row to the next is
    straight in all three. A row without a place is a break."""

    @property
    def line(self) -> BaseGeometry:
        runs = np.split(self.rows[:, :2], np.flatnonzero(np.isnan(self.rows[:, 0])))
        lines = [wrap_line(known) for run in runs if len(known := run[np.isfinite(run[:, 0])]) > 1]
        return shapely.multilinestrings(shapely.get_parts(lines))

    @cached_property
    def steps(self) -> shapely.STRtree:
        """Each step as a line. One that passes ±180° is there twice, a whole turn apart."""
        return shapely.STRtree(shapely.linestrings(self._ends[1]))

    def stays(self, area: BaseGeometry) -> list[Array]:
        """The rows from entry to exit, for each stay in the area or on its edge."""
        met = self.steps.query(area, "intersects")
        spans = []
        shapely.prepare(area)
        for row, step in zip(self._ends[0][met], self.steps.geometries[met], strict=True):
            if not step.length or area.covers(step):
                spans.append((row, row + 1.0))
                continue
            for part in shapely.get_parts(step.intersection(area)):
                if len(ends := shapely.points(shapely.get_coordinates(part))):
                    along = row + shapely.line_locate_point(step, ends, normalized=True)
                    spans.append((along.min(), along.max()))
        joined: list[list[float]] = []
        for start, end in sorted(spans):
            if not joined or start > joined[-1][1] + TOUCHING:
                joined.append([start, end])
            joined[-1][1] = max(joined[-1][1], end)
        return [
            np.vstack([self._at(start), self.rows[int(start) + 1 : int(end) + 1], self._at(end)])
            for start, end in joined
        ]

    def closest(self, area: BaseGeometry) -> tuple[float, Array]:
        """The least angle to an area that the point never enters, and the area's nearest place."""
        from scipy.spatial import KDTree  # slow to import, and few reports need it

        steps, edges = from_degrees(self._ends[1]), Ground(area).edges
        longest = sum(
            np.linalg.norm(np.diff(each, axis=1), axis=2).max() for each in (steps, edges)
        )
        tree, found = KDTree(edges[:, 0]), []
        within = tree.query(steps[:, 0])[0].min() + longest
        for step in steps[tree.query_ball_point(steps[:, 0], within, return_length=True) > 0]:
            near = edges[tree.query_ball_point(step[0], within)]
            # Two lines that do not cross are nearest at an end of one of them.
            ours = np.vstack([nearest_on(step, near[:, 0]), np.repeat(step, len(near), axis=0)])
            theirs = np.vstack([near[:, 0], *(nearest_on(near, end) for end in step)])
            chords = np.linalg.norm(ours - theirs, axis=1)
            found.append((2 * float(np.arcsin(chords.min() / 2)), theirs[chords.argmin()]))
        return min(found, key=lambda each: each[0])

    @cached_property
    def _ends(self) -> tuple[Array, Array]:
        """For each of `steps`, the row at which it starts, and its two places."""
        ends = np.stack([self.rows[:-1, :2], self.rows[1:, :2]], axis=1)
        turns = np.round((ends[:, 1, 0] - ends[:, 0, 0]) / 360)[:, None, None] * [360, 0]
        ends[:, 1:] -= turns
        rows = np.flatnonzero(np.isfinite(ends).all(axis=(1, 2)))
        twice = rows[turns[rows, 0, 0] != 0]
        return np.r_[rows, twice], np.concatenate([ends[rows], (ends + turns)[twice]])

    def _at(self, row: float) -> Array:
        """Between two rows, where `row` is no whole number."""
        start, end = self.rows[int(row)], self.rows[int(np.ceil(row))]
        between = start + row % 1 * (end - start - [360 * round((end[0] - start[0]) / 360), 0, 0])
        return np.r_[(between[0] + 180) % 360 - 180, between[1:]]
