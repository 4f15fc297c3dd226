"""Places as Earth-fixed unit vectors, and the gnomonic plane, where great circles are straight."""

from dataclasses import dataclass

import numpy as np
import shapely

from splashdown.model.arrays import Array

HORIZON = 0.1
"""The cosine of the angle from its centre, about 84°, beyond which the plane shows nothing."""


def verticals(latitude: Array | float, longitude: Array | float) -> Array:
    """The unit vectors of places given in radians. The last axis holds x, y and z."""
    level = np.cos(latitude)
    return np.stack([level * np.cos(longitude), level * np.sin(longitude), np.sin(latitude)], -1)


def angles(places: Array) -> tuple[Array, Array]:
    """Latitude and longitude, in radians."""
    x, y, z = np.moveaxis(places, -1, 0)
    return np.arctan2(z, np.hypot(x, y)), np.arctan2(y, x)


def from_degrees(rows: Array) -> Array:
    """The unit vectors of rows of (longitude, latitude) in degrees."""
    return verticals(np.radians(rows[..., 1]), np.radians(rows[..., 0]))


def to_degrees(places: Array) -> Array:
    return np.degrees(np.stack(angles(places)[::-1], -1))


def normalised(vectors: Array) -> Array:
    return vectors / np.linalg.norm(vectors, axis=-1, keepdims=True)


@dataclass(frozen=True)
class Gnomonic:
    """The plane that touches the unit sphere at one place. Near it, lengths are radians."""

    axes: Array
    """Rows: east, north and up."""

    @classmethod
    def at(cls, centre: Array) -> "Gnomonic":
        latitude, longitude = angles(centre)
        east = verticals(0.0, longitude + np.pi / 2)
        north, up = verticals(latitude + np.pi / 2, longitude), verticals(latitude, longitude)
        return cls(np.array([east, north, up]))

    def project(self, places: Array) -> Array:
        """The places as points of the plane; NaN for those beyond the horizon."""
        local = places @ self.axes.T
        return local[..., :2] / np.where(local[..., 2:] > HORIZON, local[..., 2:], np.nan)

    def locate(self, points: Array) -> Array:
        return normalised(points @ self.axes[:2] + self.axes[2])


def convex_outline(places: Array, slack: float = 0.0) -> Array:
    """The corners of the least convex polygon round places that lie near the first.

    With some radians of `slack`, it is about so much wider and has fewer corners.
    """
    if len(places) < 4:
        return places
    plane = Gnomonic.at(places[0])
    if np.isnan(points := plane.project(places)).any():
        return places
    hull = shapely.convex_hull(shapely.linestrings(points))
    if slack:  # a ring's first corner is simplified too, which can cost twice the tolerance
        hull = hull.simplify(slack / 2).buffer(slack, cap_style="square", join_style="mitre")
    corners = shapely.get_coordinates(hull)
    return plane.locate(corners[:-1] if hull.area else corners)
