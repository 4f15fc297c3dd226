"""Lines and areas in degrees of longitude and latitude that survive ±180° and the poles."""

import numpy as np
import shapely
from shapely.affinity import translate
from shapely.geometry.base import BaseGeometry

from splashdown.model.arrays import Array

WORLD = shapely.box(-180, -90, 180, 90)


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
