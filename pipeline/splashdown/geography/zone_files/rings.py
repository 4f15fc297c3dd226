"""What GeoJSON and KML share: polygons as rings of longitude and latitude, with properties."""

import json
import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from splashdown.geography.shapes import wrap_area
from splashdown.geography.zones import Zone
from splashdown.records import Array
from splashdown.text import printable

KINDS = {"allowed": True, "keepout": False, "hazardarea": True}
"""Whether each is allowed. With the last, our own hazard areas can be read back."""


class BadZone(ValueError):
    def __init__(self, line: int, complaint: str) -> None:
        super().__init__(complaint)
        self.line = line


def is_allowed(kind: object) -> bool | None:
    """None for a word that is no kind of zone."""
    return KINDS.get(re.sub(r"[\s_-]", "", str(kind).lower()))


def zone_with(
    properties: Mapping[str, Any], polygons: Sequence[Sequence[Array]], number: int, line: int
) -> Zone:
    """Each polygon is its outer ring and then its holes. Raises ValueError."""
    values = {key.strip().lower(): value for key, value in properties.items()}
    if (allowed := is_allowed(values.get("kind"))) is None:
        found = json.dumps(values["kind"]) if "kind" in values else "none"
        raise ValueError(f'needs the property "kind": "allowed" or "keep_out", and has {found}')
    if not any(len(rings) and len(rings[0]) for rings in polygons):
        raise ValueError("has no coordinates")
    area = shapely.union_all([_polygon(*rings) for rings in polygons if len(rings)])
    body = "" if values.get("body") is None else str(values["body"]).strip()
    name = printable(values.get("name") or f"zone {number}")
    return Zone(name, allowed, body or None, area.wkb, line=line)


def _polygon(outer: Array, *holes: Array) -> BaseGeometry:
    return _enclosed(outer).difference(shapely.union_all([_enclosed(hole) for hole in holes]))


def _enclosed(ring: Array) -> BaseGeometry:
    if not (np.abs(ring) <= (540, 90)).all():
        raise ValueError("has coordinates that are not [longitude, latitude] in degrees")
    if len(np.unique(ring, axis=0)) < 3:
        raise ValueError("has a ring of fewer than three corners")
    ring = _closed_over_its_pole(
        ring if (ring[0] == ring[-1]).all() else np.vstack([ring, ring[0]])
    )
    longitude, latitude = ring.T
    span = np.abs(np.diff(longitude))
    along_pole = (np.abs(latitude[1:]) == 90) & (np.diff(latitude) == 0)
    for edge in np.flatnonzero((span > 180) & (span != 360) & ~along_pole):
        raise ValueError(
            f"has an edge from longitude {longitude[edge]:g}° to {longitude[edge + 1]:g}°, which "
            "could run either way round the Earth; to cross 180°, write −170 as 190 or cut the "
            "polygon there; to go the long way, add a point between the two; and to go round a "
            "pole, run from −180 to 180"
        )
    if not (polygon := shapely.Polygon(ring)).is_valid:
        raise ValueError(f"is not a valid polygon: {shapely.is_valid_reason(polygon)}")
    return wrap_area(polygon)


def _closed_over_its_pole(ring: Array) -> Array:
    """A ring that goes once round the Earth, and jumps back by 360°, holds the nearer pole.

    One that reaches that meridian by an edge along it is a band or a cap, and is left as it is.
    """
    step = np.diff(ring, axis=0)
    jumps = np.flatnonzero((np.abs(np.abs(step[:, 0]) - 360) < 1e-9) & (np.abs(step[:, 1]) < 1e-9))
    if len(jumps) != 1:
        return ring
    path = np.roll(ring[:-1], -1 - jumps[0], axis=0)
    if path[0, 0] == path[1, 0] or path[-1, 0] == path[-2, 0] or abs(path[0, 1]) == 90:
        return ring
    pole = np.copysign(90, np.trapezoid(path[:, 1], path[:, 0]) * (path[-1, 0] - path[0, 0]))
    return np.vstack([path, [path[-1, 0], pole], [path[0, 0], pole], path[0]])
