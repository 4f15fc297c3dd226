"""The user's allowed and keep-out zones, and which splash-downs break them."""

import json
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray
from shapely.errors import ShapelyError
from shapely.geometry import shape
from shapely.geometry.base import BaseGeometry

from splashdown.errors import InputError
from splashdown.geography.shapes import wrap_area
from splashdown.records import Array

Flags = NDArray[np.bool_]
GEOGRAPHIC = re.compile(r"CRS:?84|\b4326\b", re.IGNORECASE)


@dataclass(frozen=True)
class Zone:
    name: str
    allowed: bool
    area: BaseGeometry

    def holds(self, longitude: Array, latitude: Array) -> Flags:
        """The boundary belongs to the zone, and 180° is also −180°."""
        longitude = (longitude + 180) % 360 - 180
        return shapely.intersects_xy(self.area, longitude, latitude) | shapely.intersects_xy(
            self.area, longitude + 360, latitude
        )


def violations(zones: list[Zone], longitude: Array, latitude: Array) -> list[tuple[str, Flags]]:
    """Each rule with the flights that are known to break it. The last is "Any rule"."""
    rules = [
        (f"Inside {zone.name}", zone.holds(longitude, latitude))
        for zone in zones
        if not zone.allowed
    ]
    if allowed := [zone.holds(longitude, latitude) for zone in zones if zone.allowed]:
        rules.append(("Outside the allowed zones", np.isfinite(latitude) & ~np.any(allowed, 0)))
    return [*rules, ("Any rule", np.any([broken for _, broken in rules], axis=0))]


def read_zones(path: Path) -> list[Zone]:
    document = _read_json(path)
    if not isinstance(document, dict):
        document = {}
    features = [document] if document.get("type") == "Feature" else document.get("features")
    if not isinstance(features, list) or not features:
        raise InputError(
            f"{path}: holds no GeoJSON features; each zone is a polygon feature "
            'with the property "kind": "allowed" or "keep_out"'
        )
    if document.get("crs") and not GEOGRAPHIC.search(system := json.dumps(document["crs"])):
        raise InputError(f"{path}: uses the system {system}; export it as WGS 84 (EPSG:4326)")
    zones = []
    for number, feature in enumerate(features, start=1):
        try:
            zones.append(_zone(feature, number))
        except ValueError as error:
            raise InputError(f"{path}: feature {number} {error}") from None
    return zones


def _read_json(path: Path) -> Any:
    try:
        return json.loads(path.read_bytes())  # detects UTF-8, -16 and -32, with or without a BOM
    except UnicodeDecodeError as error:
        raise InputError(f"{path}: byte {error.start} is not Unicode; save it as UTF-8") from None
    except OSError as error:
        raise InputError(f"{path}: cannot read the zones: {error.strerror}") from None
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: is not GeoJSON: {error}") from None


def _zone(feature: Any, number: int) -> Zone:
    if not isinstance(feature, dict) or not isinstance(feature.get("properties"), dict):
        raise ValueError('has no properties; it needs "kind": "allowed" or "keep_out"')
    properties = {key.strip().lower(): value for key, value in feature["properties"].items()}
    kind = re.sub(r"[\s_-]", "", str(properties.get("kind")).lower())
    if kind not in ("allowed", "keepout"):
        found = json.dumps(properties["kind"]) if "kind" in properties else "none"
        raise ValueError(f'needs the property "kind": "allowed" or "keep_out", and has {found}')
    name = str(properties.get("name") or f"zone {number}")
    return Zone(name, kind == "allowed", _area(feature.get("geometry")))


def _area(geometry: Any) -> BaseGeometry:
    if not isinstance(geometry, dict) or geometry.get("type") not in ("Polygon", "MultiPolygon"):
        raise ValueError("is not a Polygon or a MultiPolygon")
    try:
        with np.errstate(invalid="ignore"):
            polygons = shapely.get_parts(shapely.force_2d(shape(geometry)))
    except (ShapelyError, LookupError, TypeError, ValueError, OverflowError):
        raise ValueError("has coordinates that are not rings of [longitude, latitude]") from None
    if shapely.is_empty(polygons).all():
        raise ValueError("has no coordinates")
    for ring in shapely.get_rings(polygons):
        _check_ring(shapely.get_coordinates(ring))
    for polygon in polygons:
        if not polygon.is_valid:
            raise ValueError(f"is not a valid polygon: {shapely.is_valid_reason(polygon)}")
    return shapely.union_all([wrap_area(polygon) for polygon in polygons])


def _check_ring(points: Array) -> None:
    if not (np.abs(points) <= (360, 90)).all():
        raise ValueError("has coordinates that are not [longitude, latitude] in degrees")
    longitude, latitude = points.T
    span = np.abs(np.diff(longitude))
    along_pole = (np.abs(latitude[1:]) == 90) & (np.diff(latitude) == 0)
    for edge in np.flatnonzero((span > 180) & (span != 360) & ~along_pole):
        raise ValueError(
            f"has an edge from longitude {longitude[edge]:g}° to {longitude[edge + 1]:g}°, which "
            "could run either way round the Earth; to cross 180°, write −170 as 190 or cut the "
            "polygon there, and to go the long way, add a point between the two"
        )
