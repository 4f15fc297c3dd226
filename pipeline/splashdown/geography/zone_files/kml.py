"""Zones as KML placemarks. An edge goes the short way round, straight in longitude and latitude.

A GIS writes `kind` and `body` as extended data. Google Earth edits only names and descriptions,
so `allowed: BODY` or `keep_out:` may stand in one of those instead, of the placemark or its folder.
"""

import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

import numpy as np

from splashdown.geography.zone_files.notices import HEADING
from splashdown.geography.zone_files.rings import BadZone, is_allowed, zone_with
from splashdown.geography.zones import Zone
from splashdown.records import Array

DEEPEST = 100


def kml_zones(text: str) -> Iterator[Zone]:
    number = 0
    for placemark, heading in _placemarks(_parsed(text), {}):
        line, polygons = int(placemark.attrib["line"]), list(placemark.iter("Polygon"))
        properties = {"name": placemark.findtext("name", "").strip(), **heading, **_data(placemark)}
        if not polygons and (placemark.find("Point") is not None or "kind" not in properties):
            continue  # a label, or a track
        number += 1
        try:
            if not polygons:
                raise ValueError("is no polygon")
            if is_allowed(properties.get("kind")) is None:
                raise ValueError(
                    "needs 'allowed: BODY' or 'keep_out:' as its name or description, "
                    "or the data 'kind' with one of those two words"
                )
            yield zone_with(properties, [_rings(polygon) for polygon in polygons], number, line)
        except ValueError as error:
            raise BadZone(line, f"placemark {number} {error}") from None
    if not number:
        raise BadZone(1, "holds no KML placemark with a polygon")


def _parsed(text: str) -> Element:
    """With no namespaces, and with each element's line, which ElementTree's parser forgets."""
    builder, parser, depth = TreeBuilder(), expat.ParserCreate(), 0
    skipped = text[: len(text) - len(text.lstrip())].count("\n")

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal depth
        line, depth = parser.CurrentLineNumber + skipped, depth + 1
        if depth > DEEPEST:
            raise BadZone(line, f"is not KML: it is nested more than {DEEPEST} deep")
        builder.start(tag.rpartition(":")[2], attributes | {"line": str(line)})

    def end(tag: str) -> None:
        nonlocal depth
        depth -= 1
        builder.end(tag.rpartition(":")[2])

    def refuse_entity(*_: object) -> None:
        raise BadZone(parser.CurrentLineNumber + skipped, "is not KML: it declares an entity")

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler, parser.EntityDeclHandler = builder.data, refuse_entity
    try:
        parser.Parse(text.lstrip(), True)
    except expat.ExpatError as error:
        cause = expat.ErrorString(error.code)
        raise BadZone(error.lineno + skipped, f"is not KML: {cause}") from None
    return builder.close()


def _placemarks(
    element: Element, heading: dict[str, str]
) -> Iterator[tuple[Element, dict[str, str]]]:
    """Each with what the nearest heading says."""
    if element.tag == "NetworkLink":
        raise BadZone(int(element.attrib["line"]), "links to another file; save its zones in this")
    for tag in ("description", "name"):
        if found := HEADING.search(re.sub(r"<[^<>]*>", "\n", element.findtext(tag, ""))):
            heading = {"kind": found["kind"], "body": found["body"]}
    if element.tag == "Placemark":
        yield element, heading
    else:
        for child in element:
            yield from _placemarks(child, heading)


def _data(placemark: Element) -> dict[str, str]:
    values = {item.get("name", ""): item.findtext("value") for item in placemark.iter("Data")}
    values |= {item.get("name", ""): item.text for item in placemark.iter("SimpleData")}
    return {key.strip().lower(): value for key, value in values.items() if value}


def _rings(polygon: Element) -> list[Array]:
    outer = polygon.findall("outerBoundaryIs//coordinates")
    if len(outer) != 1:
        raise ValueError("has a polygon without exactly one outer boundary")
    return [
        _ring(ring.text or "")
        for ring in (*outer, *polygon.iterfind("innerBoundaryIs//coordinates"))
    ]


def _ring(text: str) -> Array:
    tuples = [item.split(",") for item in re.sub(r"\s*,\s*", ",", text).split()]
    try:
        ring = np.array([(float(item[0]), float(item[1])) for item in tuples if len(item) <= 3])
    except (IndexError, ValueError):
        ring = np.empty((0, 2))
    if len(ring) != len(tuples) or not np.isfinite(ring).all():
        raise ValueError("has coordinates that are not longitude,latitude or those and a height")
    if len(ring) < 3:
        return ring

    ring = np.vstack([ring, ring[0]])
    step, at_pole = np.diff(ring[:, 0]), np.abs(ring[:, 1]) == 90
    crosses = (np.abs(step) > 180) & (np.abs(step) != 360) & ~(at_pole[1:] & at_pole[:-1])
    ring[1:, 0] -= 360 * np.cumsum(crosses * np.sign(step))
    return ring[np.r_[True, np.diff(ring, axis=0).any(axis=1)]]
