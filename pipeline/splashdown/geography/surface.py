"""The shape of a result's Earth, and all that depends on it: geodesics, charts and discs.

No other module that draws or measures a map knows that shape, an ellipsoid or a sphere. Distances
are in metres. Longitudes and geodetic latitudes are in degrees, as in result files and in GeoJSON.
"""

import math
import re
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import shapely
from pyproj import CRS, Geod, Transformer
from pyproj.exceptions import ProjError
from shapely.geometry.base import BaseGeometry

from splashdown.geography.plane import unit_circle
from splashdown.geography.shapes import WORLD, enclosed_area
from splashdown.model.arrays import Array

STRAY = 100.0
"""Metres by which a line that is straight in longitude and latitude may leave its geodesic."""
LONGITUDE_STEP, LONGEST_STEP = 5.0, 500e3
"""Degrees and metres. A longer line might meet its geodesic in the middle, and stray elsewhere."""
SHORTEST_STEP = 10.0
"""Metres. Over a pole, no step is short enough to keep to `LONGITUDE_STEP`."""
ARC_STEP, SIDE_STEP = 5.0, 50e3
"""Degrees round the end of a strip, and metres along its side."""


@dataclass(frozen=True)
class Surface:
    """The ground on which a result's longitudes and latitudes lie."""

    _radius: float
    """The equatorial radius."""
    _flattening: float = 0.0

    @classmethod
    def of(cls, nominal: Any) -> "Surface":
        """The surface on which a nominal, or its stored dataset, was computed."""
        return cls(float(nominal.earth_radius), float(nominal.earth_flattening))

    @property
    def is_sphere(self) -> bool:
        return self._flattening == 0

    @property
    def is_wgs84(self) -> bool:
        """Whether it matches WGS 84 to within a metre at the equator and at the poles."""
        ours, real = self._geodesics, WGS_84._geodesics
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

    @property
    def radian(self) -> float:
        """The distance over which the vertical turns by a radian, on average along a meridian."""
        return self.half_way_round / math.pi

    def degrees_of_arc(self, distance: float) -> float:
        """The latitude that `distance` spans along a meridian, on average."""
        return 180 * distance / self.half_way_round

    def along_geodesics(self, places: Array) -> Array:
        """Rows of (longitude, latitude), with more between them where a geodesic needs that.

        A map joins them straight in longitude and latitude, which would lead round a pole. Any
        further column, such as a time, is interpolated.
        """
        places, unsure = np.array(places, float), np.arange(len(places) - 1)
        while len(unsure):
            start, end = places[unsure, :2], places[unsure + 1, :2]
            azimuth, distance = self._azimuths_and_distances(start, end)
            turn = (end[:, 0] - start[:, 0] + 180) % 360 - 180
            halfway = np.column_stack([start[:, 0] + turn / 2, (start[:, 1] + end[:, 1]) / 2])
            middle = (places[unsure] + places[unsure + 1]) / 2
            starts = np.column_stack([start, azimuth, distance / 2])
            middle[:, 0], middle[:, 1], heading = self._geodesics.fwd(*starts.T.tolist())
            toward, apart = self._azimuths_and_distances(middle[:, :2], halfway)
            stray = apart * np.abs(np.sin(np.radians(toward - heading)))
            fine = (stray < STRAY) & (np.abs(turn) < LONGITUDE_STEP) & (distance < LONGEST_STEP)
            cut = ~fine & (distance > SHORTEST_STEP)
            places = np.insert(places, unsure[cut] + 1, middle[cut], axis=0)
            unsure = np.add.outer(unsure[cut] + np.arange(cut.sum()), [0, 1]).ravel()
        return places

    def polygon(self, corners: Array) -> BaseGeometry:
        """The smaller side of the geodesics that join these rows of (longitude, latitude)."""
        return enclosed_area(self.along_geodesics(np.vstack([corners, corners[:1]]))[:-1])

    def strip(self, ends: Array, reach: float, rounded: tuple[bool, bool]) -> BaseGeometry:
        """A polygon with its corners at `reach` from the geodesic between two places.

        Each end is a half circle, or square. Two ends at one place give a disc.
        """
        geodesics = self._geodesics
        azimuth, _, length = geodesics.inv(*ends[0], *ends[1])
        stations = np.linspace(0, length, math.ceil(length / SIDE_STEP) + 1)
        arc = np.arange(ARC_STEP - 90, 90, ARC_STEP)
        spokes = [(station, -90.0) for station in stations]
        spokes += [(length, turn) for turn in arc if rounded[1]]
        spokes += [(station, 90.0) for station in stations[::-1]]
        spokes += [(0.0, 180 + turn) for turn in arc if rounded[0]]
        along, turns = np.transpose(spokes)
        east, north, ahead, aside = np.outer([*ends[0], azimuth, reach], np.ones_like(along))
        east, north, back = geodesics.fwd(east, north, ahead, along)
        corners = geodesics.fwd(east, north, back + 180 + turns, aside)[:2]
        return self.polygon(np.column_stack(corners))

    def cartesian(self, longitude: Array, latitude: Array, height: Array) -> Array:
        """Rows of Earth-fixed x, y and z."""
        return np.column_stack(
            self._to_cartesian.transform(*(x.tolist() for x in (longitude, latitude, height)))
        )

    def geodetic(self, positions: Array) -> Array:
        """Rows of longitude, latitude and height, from Earth-fixed ones."""
        x, y, z = positions.T.tolist()
        return np.column_stack(self._to_cartesian.transform(x, y, z, direction="INVERSE"))

    def distances(self, start: Array, end: Array) -> Array:
        """The geodesic distances between rows of (longitude, latitude), pair by pair."""
        return self._azimuths_and_distances(start, end)[1]

    def _azimuths_and_distances(self, start: Array, end: Array) -> Array:
        # Lists, because pyproj takes an array of one element for a scalar.
        return np.array(self._geodesics.inv(*start.T.tolist(), *end.T.tolist()))[::2]

    @cached_property
    def _to_cartesian(self) -> Transformer:
        return Transformer.from_pipeline(f"+proj=cart +a={self._radius} +f={self._flattening}")

    @cached_property
    def _geodesics(self) -> Geod:
        return Geod(a=self._radius, f=self._flattening)


WGS_84 = Surface(6378137.0, 1 / 298.257223563)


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
        """The places as rows of (x, y) on the chart."""
        places = np.column_stack([longitude, latitude])
        azimuth, distance = self.surface._azimuths_and_distances(self._centres(places), places)
        bearing = np.radians(azimuth - self.heading)
        return np.column_stack([distance * np.sin(bearing), distance * np.cos(bearing)])

    def locate(self, points: Array) -> Array:
        """The chart's points as rows of (longitude, latitude)."""
        azimuth = np.degrees(np.arctan2(*points.T)) + self.heading
        starts = np.column_stack([self._centres(points), azimuth, np.hypot(*points.T)])
        return np.column_stack(self.surface._geodesics.fwd(*starts.T.tolist())[:2])

    def disc(self, distance: float) -> BaseGeometry:
        """All that lies within `distance` of the centre, in longitude and latitude."""
        side = self.area(distance * unit_circle())
        centre = (self.longitude + 180) % 360 - 180, self.latitude
        return side if shapely.intersects_xy(side, *centre) else WORLD.difference(side)

    def area(self, outline: Array) -> BaseGeometry:
        """The smaller side of an outline on the chart, in longitude and latitude."""
        return self.surface.polygon(self.locate(outline))

    def _centres(self, rows: Array) -> Array:
        return np.tile([self.longitude, self.latitude], (len(rows), 1))


class System:
    """A GIS layer's coordinate system, from "EPSG:CODE" or WKT. Raises ValueError if unusable."""

    def __init__(self, definition: str) -> None:
        if re.search(r"PARAMETERFILE|grids|(init|file|model)\s*=", definition, re.IGNORECASE):
            raise ValueError("has a coordinate system that refers to another file")
        try:
            system = CRS(definition)
            self._to_wgs84 = Transformer.from_crs(system, "EPSG:4326", always_xy=True)
        except ProjError:
            raise ValueError(f"has the unknown coordinate system {definition[:60]!r}") from None
        self.name = (
            f"{definition} ({system.name})" if definition[:5] == "EPSG:" else repr(system.name)
        )
        self.is_projected = bool(system.is_projected)
        if not (self.is_projected or (system.is_geographic and not system.is_derived)):
            raise ValueError(f"has the coordinate system {self.name}, which is not a map's")

    def degrees(self, points: Array) -> Array:
        """Rows of (x, y) as (longitude, latitude) of WGS 84; infinite where off the map."""
        return np.column_stack(self._to_wgs84.transform(*points.T))
