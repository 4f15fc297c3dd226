"""What GeoJSON and KML share: polygons as rings of longitude and latitude, with properties."""

import json
import re
from collections.abc import Mapping, Sequence
from difflib import get_close_matches
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from splashdown.geography.shapes import wrap_area
from splashdown.geography.surface import System
from splashdown.geography.zones import Zone
from splashdown.model.arrays import Array
from splashdown.text.messages import printable


class Kind(NamedTuple):
    allowed: bool
    no_overflight: bool = False


KINDS = {
    "allowed": Kind(allowed=True),
    "keepout": Kind(allowed=False),
    "nooverflight": Kind(allowed=False, no_overflight=True),
    "hazardarea": Kind(allowed=True),
}
"""`hazard_area` is the kind that a report writes."""
ALOFT = "aircraft_area"
"""A report writes this kind too. It says nothing of where a body may land, and is passed over."""
KIND_NAMES = '"allowed", "keep_out" or "no_overflight"'

_ROUNDING = 1e-6
"""Degrees by which a GIS may overshoot a pole, or the part of a hole that may lie outside."""
_STEPS, _SHORTEST_STEP = 2000, 1000.0
"""A projected ring is cut into this many steps, each at least this long in its map's unit."""


class BadZone(ValueError):
    def __init__(self, place: str, complaint: str) -> None:
        """`place` is where in its file the fault is, such as "line 3"."""
        super().__init__(f"{place}: {complaint}")


def is_kind(word: object) -> bool:
    return _letters(word) in KINDS


def kind_named(word: object, body: str) -> Kind:
    """Raises ValueError for a word that is no kind of zone, or a kind that takes no body."""
    if not is_kind(word):
        found = "none" if word is None else json.dumps(word)
        raise ValueError(f'needs the property "kind": {KIND_NAMES}, and has {found}')
    if (kind := KINDS[_letters(word)]).no_overflight and body:
        raise ValueError(
            f"names the body {body[:60]!r}, but no_overflight holds for the whole vehicle; "
            "leave the body out, or make it keep_out"
        )
    return kind


def _letters(word: object) -> str:
    return re.sub(r"[\s_-]", "", str(word).lower())


def zone_with(
    properties: Mapping[str, Any],
    polygons: Sequence[Sequence[Array]],
    number: int,
    place: str,
    notes: list[str],
) -> Zone:
    """Each polygon is its outer ring and then its holes. Raises ValueError."""
    values = {key.strip().lower(): v for key, v in properties.items() if v not in (None, "")}
    body = str(values.get("body", "")).strip()
    allowed, no_overflight = kind_named(values.get("kind"), body)
    if not any(len(rings) and len(rings[0]) for rings in polygons):
        raise ValueError("has no coordinates")
    area = shapely.union_all([_polygon(rings, notes) for rings in polygons if len(rings)])
    for key in () if "body" in values else values:
        if _is_like_body(key):
            notes.append(f'the property "{printable(key)}" is not read: a body is named by "body"')
    name = printable(values.get("name") or f"zone {number}")
    return Zone(name, allowed, body or None, area.wkb, "", place, tuple(notes), no_overflight)


@lru_cache(maxsize=1024)  # every feature of a layer has the same keys
def _is_like_body(key: str) -> bool:
    return key.startswith(("stage", "body")) or bool(
        get_close_matches(key, ["body", "bodies"], cutoff=0.75)
    )


def in_wgs84(ring: Array, system: System | None) -> Array:
    """A projected ring gains points, so that its edges stay straight on its own map."""
    if system is None or len(ring) < 3:
        return in_degrees(ring)
    if not system.is_projected:
        converted = system.degrees(in_degrees(ring))
        converted[:, 0] += 360 * np.round((ring[:, 0] - converted[:, 0]) / 360)
        return converted
    if (np.abs(ring) <= (360, 90)).all():
        raise ValueError(f"has degrees, though its coordinate system is given as {system.name}")
    if not np.isfinite(system.degrees(ring)).all():
        raise ValueError(f"has coordinates that are off the map of {system.name}")
    outline = shapely.LineString(np.vstack([ring, ring[0]]))
    outline = outline.segmentize(max(outline.length / _STEPS, _SHORTEST_STEP))
    return the_short_way(in_degrees(system.degrees(shapely.get_coordinates(outline)[:-1])))


def in_degrees(ring: Array) -> Array:
    """Raises ValueError unless the ring's numbers can be longitudes and latitudes."""
    for longitude, latitude in ring[~(np.abs(ring) <= (360, 90 + _ROUNDING)).all(axis=1)]:
        raise ValueError(
            "has coordinates that are not [longitude, latitude] in degrees, "
            f"such as [{longitude:g}, {latitude:g}]"
        )
    return np.clip(ring, (-360, -90), (360, 90))


def the_short_way(ring: Array) -> Array:
    """The ring closed, with longitudes that run on past 180° where an edge crosses it."""
    if len(ring) < 3:
        return ring
    ring = np.vstack([ring, ring[0]])
    step, at_pole = np.diff(ring[:, 0]), np.abs(ring[:, 1]) == 90
    crosses = (np.abs(step) > 180) & (np.abs(step) != 360) & ~(at_pole[1:] & at_pole[:-1])
    ring[1:, 0] -= 360 * np.cumsum(crosses * np.sign(step))
    return ring[np.r_[True, np.diff(ring, axis=0).any(axis=1)]]


def _polygon(rings: Sequence[Array], notes: list[str]) -> BaseGeometry:
    outer, *holes = (_enclosed(ring, notes) for ring in rings)
    for number, hole in enumerate(holes, start=2):
        if not outer.covers(hole) and hole.difference(outer).area > _ROUNDING * hole.area:
            raise ValueError(
                f"has a hole, its ring {number}, that is not within its outer ring; "
                "a further area needs a polygon of its own"
            )
    if (area := outer.difference(shapely.union_all(holes))).is_empty:
        raise ValueError("has a hole as large as itself")
    return area


def _enclosed(ring: Array, notes: list[str]) -> BaseGeometry:
    if len(np.unique(ring, axis=0)) < 3:
        raise ValueError("has a ring of fewer than three corners")
    closed = ring if (ring[0] == ring[-1]).all() else np.vstack([ring, ring[0]])
    if (ring := _closed_over_its_pole(closed)) is not closed:
        pole = "north" if ring[-2, 1] > 0 else "south"
        notes.append(f"a ring goes round the Earth, and is taken to hold the {pole} pole")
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

    If an edge runs along the meridian of the jump, the ring is a band or a cap, and is not changed.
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
