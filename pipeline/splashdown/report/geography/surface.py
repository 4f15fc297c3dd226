"""The shape of a result's Earth, and all that depends on it: geodesics, charts and discs.

No other module of the report knows that shape, which is a sphere. Distances are in metres.
Longitudes and latitudes are in degrees, as they are in result files and in GeoJSON.
"""

from dataclasses import dataclass

import numpy as np
import xarray as xr
from pyproj import Geod
from shapely.geometry.base import BaseGeometry

from splashdown.records import Array
from splashdown.report.geography.plane import unit_circle
from splashdown.report.geography.shapes import WORLD, enclosed_area


@dataclass(frozen=True)
class Surface:
    """The ground on which a result's longitudes and latitudes lie."""

    _radius: float

    @classmethod
    def of(cls, nominal: xr.Dataset) -> "Surface":
        return cls(float(nominal.earth_radius))

    @property
    def half_way_round(self) -> float:
        """The distance from a point to its antipode."""
        return np.pi * self._radius

    @property
    def quarter_way_round(self) -> float:
        """The distance from the centre of a hemisphere to its rim."""
        return self.half_way_round / 2

    def degrees_of_arc(self, distance: float) -> float:
        """The latitude that `distance` spans along a meridian."""
        return float(np.degrees(distance / self._radius))

    @property
    def _geodesics(self) -> Geod:
        return Geod(a=self._radius, b=self._radius)


@dataclass(frozen=True)
class Chart:
    """An azimuthal equidistant chart in metres: y along `heading`, x to its right.

    A point's distance from the origin is its geodesic distance from the chart's centre.
    """

    surface: Surface
    longitude: float
    latitude: float
    heading: float = 0.0

    def project(self, longitude: Array, latitude: Array) -> Array:
        """Rows of (x, y)."""
        azimuth, _, distance = self.surface._geodesics.inv(
            *self._centres(len(longitude)), longitude.tolist(), latitude.tolist()
        )
        bearing = np.radians(np.asarray(azimuth) - self.heading)
        return np.column_stack([distance * np.sin(bearing), distance * np.cos(bearing)])

    def locate(self, points: Array) -> Array:
        """Rows of (longitude, latitude)."""
        azimuth = np.degrees(np.arctan2(*points.T)) + self.heading
        longitude, latitude, _ = self.surface._geodesics.fwd(
            *self._centres(len(points)), azimuth.tolist(), np.hypot(*points.T).tolist()
        )
        return np.column_stack([longitude, latitude])

    def disc(self, distance: float) -> BaseGeometry:
        """All that lies within `distance` of the centre, in longitude and latitude."""
        if distance > self.surface.quarter_way_round:
            antipode = Chart(self.surface, self.longitude + 180, -self.latitude)
            return WORLD.difference(antipode.disc(self.surface.half_way_round - distance))
        return enclosed_area(self.locate(distance * unit_circle()))

    def _centres(self, count: int) -> tuple[list[float], list[float]]:
        # Lists, because pyproj takes an array of one element for a scalar.
        return [self.longitude] * count, [self.latitude] * count
