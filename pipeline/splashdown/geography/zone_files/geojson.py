"""Zones as GeoJSON features. Their edges are straight in longitude and latitude (RFC 7946).

QGIS saves a layer in its own system unless it is told otherwise, and names that in `crs`.
"""

import json
import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import shapely

from splashdown.geography.surface import System
from splashdown.geography.zone_files.json_text import documents, items, line_at, member
from splashdown.geography.zone_files.rings import BadZone, in_degrees, the_short_way, zone_with
from splashdown.geography.zones import Zone
from splashdown.model.arrays import Array

GEOGRAPHIC = re.compile(r"CRS:?84|\b(4326|4979)\b", re.IGNORECASE)
_EPSG = re.compile(r"EPSG(?::[\d.]*:|:|/0/)(\d{4,6})$", re.IGNORECASE)
_NOT_RINGS = "has coordinates that are not rings of [longitude, latitude]"
_STEPS = 2000
"""Round a projected ring, whose straight edges are curves in longitude and latitude."""
_FINEST = 1000.0
"""The shortest such step, in metres or feet."""


def geojson_zones(text: str) -> Iterator[Zone]:
    line, last = 1, 0
    for number, (feature, start, system) in enumerate(_features(text), start=1):
        line, last = line + text.count("\n", last, start), start
        try:
            if not isinstance(feature, dict) or not isinstance(feature.get("properties"), dict):
                raise ValueError('has no properties; it needs "kind": "allowed" or "keep_out"')
            polygons = _polygons(feature.get("geometry"), system)
            zone = zone_with(feature["properties"], polygons, number, line)
        except ValueError as error:
            raise BadZone(line, f"feature {number} {error}") from None
        if system:
            zone = replace(zone, notes=(f"converted from {system.name} to WGS 84", *zone.notes))
        yield zone


def _features(text: str) -> Iterator[tuple[Any, int, System | None]]:
    """Each with where it starts, and its system unless that is WGS 84."""
    for document, start in documents(text):
        members = document if isinstance(document, dict) else {}
        is_single = members.get("type") == "Feature"
        features = [members] if is_single else members.get("features")
        if not isinstance(features, list) or not features:
            raise BadZone(
                line_at(text, start),
                "holds no GeoJSON features; each zone is a polygon feature "
                'with the property "kind": "allowed" or "keep_out"',
            )
        try:
            system = _system(members.get("crs"))
        except ValueError:
            complaint = f"uses the system {json.dumps(members['crs'])[:100]}"
            line = line_at(text, member(text, start, "crs"))
            raise BadZone(line, f"{complaint}; export it as WGS 84 (EPSG:4326)") from None
        starts = [start] if is_single else items(text, member(text, start, "features"))
        for feature, place in zip(features, starts, strict=False):
            yield feature, place, system


def _system(crs: Any) -> System | None:
    if not crs:
        return None
    properties = crs.get("properties") if isinstance(crs, dict) else None
    if isinstance(properties, dict) and (code := _EPSG.search(str(properties.get("name")))):
        return None if GEOGRAPHIC.search(code[1]) else System(int(code[1]))
    if not GEOGRAPHIC.search(json.dumps(crs)):
        raise ValueError
    return None


def _polygons(geometry: Any, system: System | None) -> list[list[Array]]:
    kind = geometry.get("type") if isinstance(geometry, dict) else None
    if kind == "GeometryCollection" and isinstance(geometry.get("geometries"), list):
        return [polygon for part in geometry["geometries"] for polygon in _polygons(part, system)]
    if geometry is None:
        raise ValueError("has no geometry; draw its polygon, or delete it")
    if kind not in ("Polygon", "MultiPolygon"):
        raise ValueError("is not a Polygon or a MultiPolygon")
    try:
        parts = [geometry["coordinates"]] if kind == "Polygon" else geometry["coordinates"]
        polygons = [[_ring(ring) for ring in rings] for rings in parts]
    except (LookupError, TypeError, ValueError, OverflowError):
        raise ValueError(_NOT_RINGS) from None
    return [[_on_globe(ring, system) for ring in rings] for rings in polygons]


def _ring(positions: Any) -> Array:
    """Four whole numbers in a position are two with decimal commas."""
    for position in positions:
        if not isinstance(position, list) or (len(position) > 3 and type(position[0]) is int):
            raise TypeError
    return np.array([(float(position[0]), float(position[1])) for position in positions]).reshape(
        -1, 2
    )


def _on_globe(ring: Array, system: System | None) -> Array:
    if system is None or len(ring) < 3:
        return in_degrees(ring)
    if not system.is_projected:
        converted = system.degrees(in_degrees(ring))
        converted[:, 0] += 360 * np.round((ring[:, 0] - converted[:, 0]) / 360)
        return converted
    if (np.abs(ring) <= (360, 90)).all():
        raise ValueError(f'has degrees, though its "crs" is {system.name}; remove that')
    if not np.isfinite(system.degrees(ring)).all():
        raise ValueError(f"has coordinates that are off the map of {system.name}")
    outline = shapely.LineString(np.vstack([ring, ring[0]]))
    points = shapely.get_coordinates(outline.segmentize(max(outline.length / _STEPS, _FINEST)))
    return the_short_way(in_degrees(system.degrees(points[:-1])))
