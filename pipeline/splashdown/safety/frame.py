"""The four sides of a body's rectangle, and how far a flight's debris reaches toward each."""

import math
from typing import NamedTuple

import numpy as np

from splashdown.geography.gnomonic import Gnomonic, from_degrees, to_degrees
from splashdown.geography.surface import WGS_84
from splashdown.model.arrays import Array
from splashdown.safety.scatter import Scatter

NEAR = 1e-3


class Frame(NamedTuple):
    longitude: float
    latitude: float
    """The centre, which is the nominal impact, in degrees."""
    azimuth: float
    """Toward the long side, in degrees."""

    @property
    def plane(self) -> Gnomonic:
        return Gnomonic.at(from_degrees(np.array([self.longitude, self.latitude])))

    @property
    def normals(self) -> Array:
        """In the order of `SIDES`."""
        east, north = math.sin(math.radians(self.azimuth)), math.cos(math.radians(self.azimuth))
        return np.array([[east, north], [-east, -north], [-north, east], [north, -east]])

    @property
    def radii(self) -> Array:
        """Metres a radian toward each side: on WGS 84, as an area is measured."""
        near = to_degrees(self.plane.locate(NEAR * self.normals))
        return WGS_84.distances(np.tile([self.longitude, self.latitude], (4, 1)), near) / NEAR

    def reach(self, scatter: Scatter) -> Array:
        """How many metres each flight's debris reaches toward each side.

        Infinite if the body was never dropped, or a piece stayed up or fell beyond the horizon.
        """
        outline = scatter.outline
        points = self.plane.project(from_degrees(outline))
        # Not a matrix product, whose rounding may depend on how many flights there are.
        along = (points[:, :, np.newaxis] * self.normals).sum(axis=-1)
        furthest = np.fmax.reduce(along, axis=1, initial=-math.inf)
        lost = (np.isnan(points[..., 0]) & np.isfinite(outline[..., 0])).any(axis=1)
        known = ~np.expand_dims(lost, 1) & np.isfinite(furthest)
        return np.where(known, self.radii * np.arctan(furthest), math.inf)

    def offsets(self, reach: Array) -> Array:
        """The distances in the plane of four sides that reach so far."""
        return np.tan(np.minimum(reach / self.radii, math.pi / 2))

    def turned_to(self, outline: Array) -> "Frame":
        """Turned by at most 45°, so that its sides face the principal axes of these corners."""
        points = self.plane.project(from_degrees(outline)).reshape(-1, 2)
        points = points[np.isfinite(points).all(axis=1)]
        if len(points) < 2:
            return self
        east, north = np.linalg.eigh(np.cov(points.T))[1][:, -1]
        turn = math.remainder(math.degrees(math.atan2(east, north)) - self.azimuth, 90.0)
        return self._replace(azimuth=round((self.azimuth + turn) % 360, 6))


def downrange_frame(impact: Array, behind: Array) -> Frame:
    """Both places are (longitude, latitude); the body comes from `behind`."""
    east, north, _ = Gnomonic.at(from_degrees(impact)).axes @ from_degrees(behind)
    return Frame(float(impact[0]), float(impact[1]), math.degrees(math.atan2(-east, -north)))
