"""Geodesics on a result's spherical Earth, and shapes that survive ±180° and the poles.

Longitudes and latitudes are in degrees here, as they are in result files and in GeoJSON.
"""

from dataclasses import dataclass

import numpy as np
import shapely
from pyproj import Geod
from shapely.affinity import translate
from shapely.geometry.base import BaseGeometry

from splashdown.records import Array

WORLD = shapely.box(-180, -90, 180, 90)


@dataclass(frozen=True)
class Chart:
    """An azimuthal equidistant chart in metres: y along `heading`, x to its right.

    A point's distance from the origin is its geodesic distance from the chart's centre.
    """

    radius: float
    longitude: float
    latitude: float
    heading: float = 0.0

    def project(self, longitude: Array, latitude: Array) -> Array:
        """Rows of (x, y)."""
        azimuth, _, distance = self._geodesics.inv(
            *self._centres(len(longitude)), longitude.tolist(), latitude.tolist()
        )
        bearing = np.radians(np.asarray(azimuth) - self.heading)
        return np.column_stack([distance * np.sin(bearing), distance * np.cos(bearing)])

    def locate(self, points: Array) -> Array:
        """Rows of (longitude, latitude)."""
        azimuth = np.degrees(np.arctan2(*points.T)) + self.heading
        longitude, latitude, _ = self._geodesics.fwd(
            *self._centres(len(points)), azimuth.tolist(), np.hypot(*points.T).tolist()
        )
        return np.column_stack([longitude, latitude])

    def disc(self, distance: float) -> BaseGeometry:
        """All that lies within `distance` of the centre, in longitude and latitude."""
        if distance > np.pi / 2 * self.radius:
            antipode = Chart(self.radius, self.longitude + 180, -self.latitude)
            return WORLD.difference(antipode.disc(np.pi * self.radius - distance))
        return enclosed_area(self.locate(distance * unit_circle()))

    @property
    def _geodesics(self) -> Geod:
        return Geod(a=self.radius, b=self.radius)

    def _centres(self, count: int) -> tuple[list[float], list[float]]:
        # Lists, because pyproj takes an array of one element for a scalar.
        return [self.longitude] * count, [self.latitude] * count


def unit_circle(points: int = 360) -> Array:
    angle = np.linspace(0, 2 * np.pi, points, endpoint=False)
    return np.column_stack([np.cos(angle), np.sin(angle)])


def enclosed_area(ring: Array) -> BaseGeometry:
    """The area inside a ring of (longitude, latitude) that is smaller than a hemisphere."""
    outline = _unwrapped(np.vstack([ring, ring[:1]]))
    if abs(outline[-1, 0] - outline[0, 0]) > 180:
        pole = np.copysign(90, outline[np.abs(outline[:, 1]).argmax(), 1])
        outline = np.vstack([outline, [outline[-1, 0], pole], [outline[0, 0], pole]])
    area = shapely.make_valid(shapely.Polygon(outline), method="structure", keep_collapsed=False)
    return wrap_area(area)


def wrap_area(area: BaseGeometry) -> BaseGeometry:
    """Cut an area whose longitudes run past ±180°, and bring the pieces back within them."""
    if area.is_empty or (area.bounds[0] >= -180 and area.bounds[2] <= 180):
        return area
    # Round a pole two pieces meet, and without a grid their rounding would leave a crack there.
    return shapely.union_all([piece for piece in _pieces(area) if piece.area > 0], grid_size=1e-9)


def wrap_line(points: Array) -> BaseGeometry:
    """The line through rows of (longitude, latitude), cut where it crosses ±180°."""
    pieces = _pieces(shapely.LineString(_unwrapped(points)))
    return shapely.line_merge(
        shapely.MultiLineString([piece for piece in pieces if piece.length > 0]), directed=True
    )


def _unwrapped(points: Array) -> Array:
    turns = np.cumsum(np.round(np.diff(points[:, 0], prepend=0) / 360))
    return np.column_stack([points[:, 0] - 360 * turns, points[:, 1]])


def _pieces(shape: BaseGeometry) -> list[BaseGeometry]:
    first, last = (int((longitude + 180) // 360) for longitude in shape.bounds[::2])
    turns = [translate(shape, -360 * turn) for turn in range(first, last + 1)]
    return list(shapely.get_parts(shapely.intersection(turns, WORLD)))
