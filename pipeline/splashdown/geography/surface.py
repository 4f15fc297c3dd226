"""The shape of a result's Earth, and all that depends on it: geodesics, charts and discs.

No other module of the report knows that shape, an ellipsoid or a sphere. Distances are in metres.
Longitudes and geodetic latitudes are in degrees, as they are in result files and in GeoJSON.
"""

import math
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
import shapely
import xarray as xr
from pyproj import Geod
from shapely.geometry.base import BaseGeometry

from splashdown.geography.plane import unit_circle
from splashdown.geography.shapes import WORLD, enclosed_area
from splashdown.records import Array

LONGITUDE_STEP = 1.0
"""Degrees. Over no more than this, a line in longitude and latitude stays close to its geodesic."""
SHORTEST_STEP = 10.0
"""Metres. Over a pole, no step is short enough to keep to `LONGITUDE_STEP`."""


@dataclass(frozen=True)
class Surface:
    """The ground on which a result's longitudes and latitudes lie."""

    _radius: float
    """Of the equator."""
    _flattening: float = 0.0

    @classmethod
    def of(cls, nominal: xr.Dataset) -> "Surface":
        return cls(float(nominal.earth_radius), float(nominal.earth_flattening))

    @property
    def is_sphere(self) -> bool:
        return self._flattening == 0

    @property
    def is_wgs84(self) -> bool:
        """To within a metre at the equator and at the poles."""
        ours, real = self._geodesics, Geod(ellps="WGS84")
        return math.dist((ours.a, ours.b), (real.a, real.b)) < 1

    @property
    def dimensions(self) -> str:
        radius = f"radius {self._radius / 1e3:.10g} km"
        if self.is_sphere:
            return radius
        return f"equatorial {radius} and flattening 1/{1 / self._flattening:.6g}"

    @property
    def half_way_round(self) -> float:
        """The distance from a point to its antipode, to which the shortest way is over a pole."""
        return float(self._geodesics.inv(0, -90, 0, 90)[2])

    @property
    def quarter_way_round(self) -> float:
        """The distance from a pole to the equator."""
        return self.half_way_round / 2

    def degrees_of_arc(self, distance: float) -> float:
        """The latitude that `distance` spans along a meridian, on average."""
        return 180 * distance / self.half_way_round

    def along_geodesics(self, places: Array) -> Array:
        """Rows of (longitude, latitude), with more between those that are far apart in longitude.

        A map joins them straight in longitude and latitude, which would lead round a pole.
        """
        geodesics = self._geodesics

        def onward(start: Array, end: Array) -> list[Array]:
            azimuth, _, distance = geodesics.inv(*start, *end)
            turn = abs((end[0] - start[0] + 180) % 360 - 180)
            if not (turn > LONGITUDE_STEP and distance > SHORTEST_STEP):
                return [end]
            middle = np.array(geodesics.fwd(start[0], start[1], azimuth, distance / 2)[:2])
            return onward(start, middle) + onward(middle, end)

        return np.vstack([places[0], *(onward(*ends) for ends in pairwise(places))])

    @property
    def _geodesics(self) -> Geod:
        return Geod(a=self._radius, f=self._flattening)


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
        side = self.area(distance * unit_circle())
        centre = (self.longitude + 180) % 360 - 180, self.latitude
        return side if shapely.intersects_xy(side, *centre) else WORLD.difference(side)

    def area(self, outline: Array) -> BaseGeometry:
        """The smaller side of an outline on the chart, in longitude and latitude."""
        ring = self.locate(np.vstack([outline, outline[:1]]))
        return enclosed_area(self.surface.along_geodesics(ring)[:-1])

    def _centres(self, count: int) -> tuple[list[float], list[float]]:
        # Lists, because pyproj takes an array of one element for a scalar.
        return [self.longitude] * count, [self.latitude] * count
