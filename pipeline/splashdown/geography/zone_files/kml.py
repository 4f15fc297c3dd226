"""Zones as KML placemarks. An edge goes the short way round, straight in longitude and latitude.

A GIS writes `kind` and `body` as extended data. Google Earth edits only names and descriptions,
so a heading like `allowed: BODY` may stand in one of those instead, of the placemark or its folder.
"""

import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element

import numpy as np

from splashdown.geography.zone_files.notices.sections import HEADING, HEADINGS
from splashdown.geography.zone_files.rings import (
    ALOFT,
    BadZone,
    in_degrees,
    is_kind,
    the_short_way,
    zone_with,
)
from splashdown.geography.zones import Zone
from splashdown.model.arrays import Array
from splashdown.text.markup import BadXml, line_of, parse_xml


def kml_zones(text: str) -> Iterator[Zone]:
    number = 0
    for placemark, heading in _placemarks(_parsed(text), {}):
        place, polygons = f"line {line_of(placemark)}", list(placemark.iter("Polygon"))
        properties = {"name": placemark.findtext("name", "").strip(), **heading, **_data(placemark)}
        if not polygons and (placemark.find("Point") is not None or "kind" not in properties):
            continue  # a label, or a track
        if properties.get("kind") == ALOFT:
            continue
        number += 1
        try:
            if not polygons:
                raise ValueError("is no polygon")
            if not is_kind(properties.get("kind")):
                raise ValueError(
                    f"needs {HEADINGS} as its name or description, "
                    "or the data 'kind' with one of those words"
                )
            yield zone_with(properties, list(map(_rings, polygons)), number, place, [])
        except ValueError as error:
            raise BadZone(place, f"placemark {number} {error}") from None
    if not number:
        raise BadZone("line 1", "holds no KML placemark with a polygon")


def _parsed(text: str) -> Element:
    try:
        return parse_xml(text)
    except BadXml as error:
        raise BadZone(f"line {error.line}", f"is not KML: {error}") from None


def _placemarks(
    element: Element, heading: dict[str, str]
) -> Iterator[tuple[Element, dict[str, str]]]:
    """Each placemark, with the kind and body of its own heading or of the nearest folder's."""
    if element.tag == "NetworkLink":
        raise BadZone(f"line {line_of(element)}", "links to another file; save its zones in this")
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
    tuples = [item.split(",") for item in re.sub(" ?, ?", ",", " ".join(text.split())).split()]
    try:
        ring = np.array([(float(item[0]), float(item[1])) for item in tuples if len(item) <= 3])
    except (IndexError, ValueError):
        ring = np.empty((0, 2))
    if len(ring) != len(tuples) or not np.isfinite(ring).all():
        raise ValueError("has coordinates that are not longitude,latitude or those and a height")
    return the_short_way(in_degrees(ring))
