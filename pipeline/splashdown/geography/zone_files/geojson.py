"""Zones as GeoJSON features. Their edges are straight in longitude and latitude (RFC 7946).

QGIS saves a layer in its own coordinate system unless it is told otherwise, and names it in `crs`.
"""

import json
import re
from collections.abc import Iterator
from typing import Any

import numpy as np

from splashdown.geography.surface import System
from splashdown.geography.zone_files.rings import ALOFT, KIND_NAMES, BadZone, in_wgs84, zone_with
from splashdown.geography.zones import Zone
from splashdown.model.arrays import Array

MAX_VALUES = 10_000_000
"""A corner is three values. Each takes many times the memory of its text."""
SOURCE_LAYER = "splashdown_layer"
"""A collection that was converted from a binary file names its layer in this member."""

_WKT = re.compile(r"[A-Z]+\[")
_EPSG = re.compile(r"EPSG(?::[\d.]*:|:|/0/)(\d{4,6})$", re.IGNORECASE)
_WGS_84 = re.compile(r"CRS:?84|\b(4326|4979)\b", re.IGNORECASE)
_STRING_OR_BRACE = re.compile(r'"(?:[^"\\]++|\\.)*+"|[{}]')
_NOT_BLANK = re.compile(r"\S")
_NO_FEATURES = 'holds no GeoJSON features; a zone is a polygon feature with the property "kind"'


class _Object(dict[str, Any]):
    """A JSON object, with the line on which it opens."""

    line: int


def geojson_zones(text: str) -> Iterator[Zone]:
    number = 0
    for document in _documents(text):
        features = [document] if document.get("type") == "Feature" else document.get("features")
        layer = document.get(SOURCE_LAYER)
        place = f"layer {layer!r}" if layer else f"line {document.line}"
        if not isinstance(features, list) or not features:
            raise BadZone(place, _NO_FEATURES)
        try:
            system = _system(document.get("crs"))
        except ValueError as error:
            raise BadZone(place, f"{error}; export it as WGS 84 (EPSG:4326)") from None
        notes = [f"converted from {system.name} to WGS 84"] if system else []
        for count, feature in enumerate(features, start=1):
            number += 1
            if not layer and isinstance(feature, _Object):
                place = f"line {feature.line}"
            try:
                if not isinstance(feature, dict) or not isinstance(feature.get("properties"), dict):
                    raise ValueError(f'has no properties; it needs "kind": {KIND_NAMES}')
                if feature["properties"].get("kind") == ALOFT:
                    continue
                polygons = _polygons(feature.get("geometry"), system)
                yield zone_with(feature["properties"], polygons, number, place, [*notes])
            except ValueError as error:
                raise BadZone(place, f"feature {count if layer else number} {error}") from None


def _documents(text: str) -> Iterator[_Object]:
    """The text's top-level objects. A GIS may write one feature to a line."""
    if sum(map(text.count, ",:[")) > MAX_VALUES:
        raise BadZone("line 1", f"has more than the limit of {MAX_VALUES:,} values; simplify it")
    lines = _opening_lines(text)

    def as_object(pairs: list[tuple[str, Any]]) -> _Object:
        members = _Object(pairs)
        members.line = next(lines)
        for key, value in pairs:
            if members[key] is not value and members[key] != value:
                raise BadZone(f"line {members.line}", f"{json.dumps(key)} is given twice")
        return members

    decoder, end = json.JSONDecoder(object_pairs_hook=as_object, parse_int=_whole), 0
    while (start := _NOT_BLANK.search(text, end)) or not end:
        try:
            document, end = decoder.raw_decode(text, start.start() if start else 0)
        except json.JSONDecodeError as error:
            rest = text[error.pos : error.pos + 20]
            found = f"{rest!r}; JSON allows no comment or trailing comma" if rest else "the end"
            cause = f"{error.msg.lower()}: column {error.colno} is {found}"
            raise BadZone(f"line {error.lineno}", f"is not GeoJSON: {cause}") from None
        if not isinstance(document, _Object):
            line = text.count("\n", 0, end) + 1
            raise BadZone(f"line {line}", _NO_FEATURES)
        yield document


def _whole(digits: str) -> float:
    """`int` raises an error for thousands of digits, where `float` gives infinity."""
    return int(digits) if len(digits) < 100 else float(digits)


def _opening_lines(text: str) -> Iterator[int]:
    """The line on which each JSON object opens, in the order in which the objects close."""
    still_open, line, last = [], 1, 0
    for token in _STRING_OR_BRACE.finditer(text):
        if token[0] == "{":
            line, last = line + text.count("\n", last, token.start()), token.start()
            still_open.append(line)
        elif token[0] == "}":
            yield still_open.pop()


def _system(crs: Any) -> System | None:
    """The coordinate system that a `crs` member names, or None for WGS 84."""
    properties = crs.get("properties") if isinstance(crs, dict) else None
    name = str(properties.get("name")) if isinstance(properties, dict) else ""
    if _WKT.match(name):
        return System(name)
    if code := _EPSG.search(name):
        return None if _WGS_84.search(code[1]) else System(f"EPSG:{code[1]}")
    if crs and not _WGS_84.search(json.dumps(crs)):
        raise ValueError(f"uses the coordinate system {json.dumps(crs)[:100]}")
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
        raise ValueError("has coordinates that are not rings of [longitude, latitude]") from None
    return [[in_wgs84(ring, system) for ring in rings] for rings in polygons]


def _ring(positions: Any) -> Array:
    for position in positions:
        # Four whole numbers are two that were written with decimal commas.
        if not isinstance(position, list) or (len(position) > 3 and type(position[0]) is int):
            raise TypeError
    return np.reshape([(float(x), float(y)) for x, y, *_ in positions], (-1, 2))
