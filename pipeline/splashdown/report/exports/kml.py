"""Features as KML."""

from collections.abc import Iterator, Sequence
from typing import Any
from xml.etree import ElementTree

from shapely.geometry.base import BaseGeometry

from splashdown.report.exports.features import Contents, Feature, features
from splashdown.report.figures.style import colour
from splashdown.report.measures.bodies import Drops
from splashdown.report.measures.earth import earth_of, flown_on
from splashdown.text.messages import printable


def kml(title: str, jobs: Sequence[Drops], contents: Contents) -> Iterator[str]:
    """The file's text, a placemark at a time, with a folder for each job."""
    yield '<?xml version="1.0" encoding="UTF-8"?>\n'
    yield '<kml xmlns="http://www.opengis.net/kml/2.2"><Document>'
    # Google Earth's list of places shows a name, and under it a description or a snippet.
    title = f"{title}. {flown_on(job.result for job in jobs)}" if jobs else title
    yield _xml(_element("name", title))
    for number in range(len(jobs)):
        yield _kml_style(number)
    for number, job in enumerate(jobs):
        yield "<Folder>" + _xml(_element("name", _as_text(job.label)))
        yield _xml(_element("description", earth_of(job.result).statement))
        for feature in features(job, contents):
            yield _xml(_placemark(feature, number))
        yield "</Folder>\n"
    yield "</Document></kml>\n"


def _as_text(value: object) -> str:
    """Google Earth reads markup in a name once the XML is unescaped, so it gets no brackets."""
    return printable(value).replace("<", "‹").replace(">", "›")


def _kml_style(number: int) -> str:
    shade = bytes.fromhex(colour(number)[1:])[::-1].hex()  # KML orders it blue, green, red
    return (
        f'<Style id="job{number}"><IconStyle><color>ff{shade}</color><scale>0.5</scale></IconStyle>'
        "<LabelStyle><scale>0</scale></LabelStyle>"
        f"<LineStyle><color>ff{shade}</color><width>2</width></LineStyle>"
        f"<PolyStyle><color>40{shade}</color></PolyStyle></Style>\n"
    )


def _placemark(feature: Feature, style: int) -> ElementTree.Element:
    name = f"flight {feature.values['flight']}" if "flight" in feature.values else feature.kind
    data = [
        _element("Data", _element("value", _as_text(value)), name=key)
        for key, value in {"kind": feature.kind, **feature.values}.items()
    ]
    return _element(
        "Placemark",
        _element("name", _as_text(feature.values.get("body", name))),
        _element("snippet", feature.values["earth_note"]),
        _element("styleUrl", f"#job{style}"),
        _element("ExtendedData", *data),
        _kml_geometry(feature.geometry),
    )


def _kml_geometry(shape: BaseGeometry) -> ElementTree.Element:
    if hasattr(shape, "geoms"):
        return _element("MultiGeometry", *map(_kml_geometry, shape.geoms))
    on_ground = [] if shape.geom_type in ("Point", "LinearRing") else [_element("tessellate", "1")]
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
