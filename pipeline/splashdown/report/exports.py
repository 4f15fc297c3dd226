"""The footprint as GeoJSON (RFC 7946) and KML, in longitude and latitude."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import Any
from xml.etree import ElementTree

import numpy as np
import shapely
from shapely.geometry import mapping
from shapely.geometry.base import BaseGeometry

from splashdown.report.figures.style import colour
from splashdown.report.flights import Flights, status_name
from splashdown.report.footprint import ground_track
from splashdown.report.sources import Result
from splashdown.report.sphere import wrap_line

EXPORTED_FLIGHTS = 5000
"""Most points of one campaign."""


@dataclass(frozen=True)
class Feature:
    kind: str
    geometry: BaseGeometry
    values: dict[str, Any] = field(default_factory=dict)


Layers = Sequence[tuple[Result, Flights | None]]


def _features(result: Result, flights: Flights | None) -> Iterator[Feature]:
    nominal = result.nominal
    target = float(nominal.splashdown_longitude), float(nominal.splashdown_latitude)
    yield Feature("ground_track", wrap_line(ground_track(nominal)))
    yield Feature("nominal_splashdown", _point(*target))
    if flights is None:
        return
    footprint = flights.footprint
    if (area := footprint.area()) is not None:
        yield Feature("ellipse_3_sigma", shapely.orient_polygons(area))
    for row in footprint.shown(EXPORTED_FLIGHTS):
        values = {
            "flight": int(flights.index[row]),
            "status": status_name(flights["status"][row]),
            "downrange_km": round(footprint.downrange[row] / 1e3, 3),
            "crossrange_km": round(footprint.crossrange[row] / 1e3, 3),
        }
        if np.isfinite(payload := flights["payload_mass"][row]):
            values["payload_kg"] = round(payload, 2)
        place = flights["splashdown_longitude"][row], flights["splashdown_latitude"][row]
        yield Feature("splashdown", _point(*place), values)


def _point(longitude: float, latitude: float) -> BaseGeometry:
    return shapely.Point(round((longitude + 180) % 360 - 180, 7), round(latitude, 7))


def geojson(layers: Layers) -> Iterator[str]:
    """The file's text, a feature at a time."""
    yield '{"type": "FeatureCollection", "features": ['
    separator = "\n"
    for result, flights in layers:
        job = (flights or result).label
        for feature in _features(result, flights):
            properties = {"job": job, "kind": feature.kind, **feature.values}
            geometry = mapping(feature.geometry)
            record = {"type": "Feature", "properties": properties, "geometry": geometry}
            yield separator + json.dumps(record, allow_nan=False)
            separator = ",\n"
    yield "\n]}\n"


def kml(layers: Layers) -> Iterator[str]:
    """The file's text, a placemark at a time, with a folder for each job."""
    yield '<?xml version="1.0" encoding="UTF-8"?>\n'
    yield '<kml xmlns="http://www.opengis.net/kml/2.2"><Document><name>Footprint</name>\n'
    for number in range(len(layers)):
        yield _kml_style(number)
    for number, (result, flights) in enumerate(layers):
        # Google Earth reads markup in a name once the XML is unescaped, so it gets no brackets.
        job = (flights or result).label.replace("<", "‹").replace(">", "›")
        yield "<Folder>" + _xml(_element("name", job))
        for feature in _features(result, flights):
            yield _xml(_placemark(feature, number))
        yield "</Folder>\n"
    yield "</Document></kml>\n"


def _kml_style(number: int) -> str:
    shade = bytes.fromhex(colour(number)[1:])[::-1].hex()  # KML orders it blue, green, red
    return (
        f'<Style id="job{number}"><IconStyle><color>ff{shade}</color><scale>0.5</scale></IconStyle>'
        "<LabelStyle><scale>0</scale></LabelStyle>"
        f"<LineStyle><color>ff{shade}</color><width>2</width></LineStyle>"
        f"<PolyStyle><color>40{shade}</color></PolyStyle></Style>\n"
    )


def _placemark(feature: Feature, style: int) -> ElementTree.Element:
    name = f"flight {feature.values['flight']}" if feature.values else feature.kind
    data = [
        _element("Data", _element("value", str(value)), name=key)
        for key, value in {"kind": feature.kind, **feature.values}.items()
    ]
    return _element(
        "Placemark",
        _element("name", name),
        _element("styleUrl", f"#job{style}"),
        _element("ExtendedData", *data),
        _kml_geometry(feature.geometry),
    )


def _kml_geometry(shape: BaseGeometry) -> ElementTree.Element:
    if hasattr(shape, "geoms"):
        return _element("MultiGeometry", *map(_kml_geometry, shape.geoms))
    on_ground = [] if shape.geom_type == "Point" else [_element("tessellate", "1")]
    if shape.geom_type == "Polygon":
        outline = _element("outerBoundaryIs", _kml_geometry(shape.exterior))
        return _element("Polygon", *on_ground, outline)
    text = " ".join(f"{longitude:.7f},{latitude:.7f}" for longitude, latitude in shape.coords)
    return _element(shape.geom_type, *on_ground, _element("coordinates", text))


def _element(tag: str, *content: ElementTree.Element | str, **attributes: Any) -> Any:
    element = ElementTree.Element(tag, attributes)
    for part in content:
        if isinstance(part, str):
            element.text = part
        else:
            element.append(part)
    return element


def _xml(element: ElementTree.Element) -> str:
    return ElementTree.tostring(element, encoding="unicode") + "\n"
