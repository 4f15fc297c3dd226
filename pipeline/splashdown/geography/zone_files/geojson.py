"""Zones as GeoJSON features. Their edges are straight in longitude and latitude (RFC 7946)."""

import json
import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from splashdown.geography.zone_files.rings import BadZone, zone_with
from splashdown.geography.zones import Zone
from splashdown.records import Array

GEOGRAPHIC = re.compile(r"CRS:?84|\b4326\b", re.IGNORECASE)
_PUNCTUATION = re.compile(r"[\s,:]*")
_NOT_RINGS = "has coordinates that are not rings of [longitude, latitude]"


def geojson_zones(text: str) -> Iterator[Zone]:
    document = _document(text)
    single = document.get("type") == "Feature"
    features = [document] if single else document.get("features")
    if not isinstance(features, list) or not features:
        raise BadZone(
            1,
            "holds no GeoJSON features; each zone is a polygon feature "
            'with the property "kind": "allowed" or "keep_out"',
        )
    if document.get("crs") and not GEOGRAPHIC.search(system := json.dumps(document["crs"])):
        line = text.count("\n", 0, _members(text)["crs"]) + 1
        raise BadZone(line, f"uses the system {system}; export it as WGS 84 (EPSG:4326)")

    line, last = 1, 0
    starts = [text.index("{")] if single else _items(text, _members(text)["features"])
    for number, (feature, start) in enumerate(zip(features, starts, strict=True), start=1):
        line, last = line + text.count("\n", last, start), start
        try:
            if not isinstance(feature, dict) or not isinstance(feature.get("properties"), dict):
                raise ValueError('has no properties; it needs "kind": "allowed" or "keep_out"')
            yield zone_with(feature["properties"], _polygons(feature.get("geometry")), number, line)
        except ValueError as error:
            raise BadZone(line, f"feature {number} {error}") from None


def _document(text: str) -> dict[str, Any]:
    try:
        document = json.loads(text)
    except json.JSONDecodeError as error:
        before, after = text[: error.pos].rstrip(), text[error.pos :].lstrip()
        cause = f"{error.msg.lower()} at column {error.colno}"
        if after.startswith(("//", "/*", "#")):
            cause = "JSON has no comments; remove this one"
        elif (before[-1:] == "," and after[:1] in ("]", "}")) or "trailing comma" in error.msg:
            cause = "remove the comma before the closing bracket"
        raise BadZone(error.lineno, f"is not GeoJSON: {cause}") from None
    except (ValueError, RecursionError):
        raise BadZone(
            1, "is not GeoJSON: it is nested too deeply, or a number is endless"
        ) from None
    return document if isinstance(document, dict) else {}


def _items(text: str, opening: int) -> Iterator[int]:
    """Where each value starts, in valid JSON, between the bracket here and its partner."""
    decoder, place = json.JSONDecoder(), opening + 1
    while (gap := _PUNCTUATION.match(text, place)) and text[gap.end()] not in "]}":
        yield gap.end()
        place = decoder.raw_decode(text, gap.end())[1]


def _members(text: str) -> dict[str, int]:
    """Where the value of each of the document's keys starts."""
    starts, decoder = list(_items(text, text.index("{"))), json.JSONDecoder()
    pairs = zip(starts[::2], starts[1::2], strict=True)
    return {decoder.raw_decode(text, key)[0]: value for key, value in pairs}


def _polygons(geometry: Any) -> list[list[Array]]:
    kind = geometry.get("type") if isinstance(geometry, dict) else None
    if kind == "GeometryCollection" and isinstance(geometry.get("geometries"), list):
        return [polygon for part in geometry["geometries"] for polygon in _polygons(part)]
    if kind not in ("Polygon", "MultiPolygon"):
        raise ValueError("is not a Polygon or a MultiPolygon")
    try:
        parts = [geometry["coordinates"]] if kind == "Polygon" else geometry["coordinates"]
        return [[_ring(ring) for ring in rings] for rings in parts]
    except (LookupError, TypeError, ValueError, OverflowError):
        raise ValueError(_NOT_RINGS) from None


def _ring(positions: Any) -> Array:
    if not all(isinstance(position, list) for position in positions):
        raise TypeError
    return np.array([(float(position[0]), float(position[1])) for position in positions])
