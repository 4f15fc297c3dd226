"""Features as KML."""

from collections.abc import Iterator, Sequence
from xml.sax.saxutils import escape

from shapely.geometry.base import BaseGeometry

from splashdown.report.exports.features import Contents, Feature, features
from splashdown.report.figures.style import colour
from splashdown.report.measures.bodies import Drops
from splashdown.report.measures.earth import earth_of, flown_on
from splashdown.text.messages import printable

KML_START = (
    '<?xml version="1.0" encoding="UTF-8"?>\n<kml xmlns="http://www.opengis.net/kml/2.2"><Document>'
)


def kml(title: str, jobs: Sequence[Drops], contents: Contents) -> Iterator[str]:
    """The file's text, a placemark at a time, with a folder for each job."""
    yield KML_START
    # Google Earth's list of places shows a name, and under it a description or a snippet.
    title = f"{title}. {flown_on(job.result for job in jobs)}" if jobs else title
    yield f"<name>{escape(title)}</name>\n"
    for number in range(len(jobs)):
        yield _kml_style(number)
    for number, job in enumerate(jobs):
        yield f"<Folder><name>{as_text(job.label)}</name>\n"
        yield f"<description>{escape(earth_of(job.result).statement)}</description>\n"
        for feature in features(job, contents):
            yield _placemark(feature, number)
        yield "</Folder>\n"
    yield "</Document></kml>\n"


def as_text(value: object) -> str:
    """Escaped for XML, with no < or >: Google Earth would read even escaped ones as HTML."""
    return escape(printable(value).replace("<", "‹").replace(">", "›"))


def _kml_style(number: int) -> str:
    shade = bytes.fromhex(colour(number)[1:])[::-1].hex()  # KML orders it blue, green, red
    return (
        f'<Style id="job{number}"><IconStyle><color>ff{shade}</color><scale>0.5</scale></IconStyle>'
        "<LabelStyle><scale>0</scale></LabelStyle>"
        f"<LineStyle><color>ff{shade}</color><width>2</width></LineStyle>"
        f"<PolyStyle><color>40{shade}</color></PolyStyle></Style>\n"
    )


def _placemark(feature: Feature, style: int) -> str:
    name = f"flight {feature.values['flight']}" if "flight" in feature.values else feature.kind
    data = "".join(
        f'<Data name="{key}"><value>{as_text(value)}</value></Data>'
        for key, value in {"kind": feature.kind, **feature.values}.items()
    )
    return (
        f"<Placemark><name>{as_text(feature.values.get('body', name))}</name>"
        f"<snippet>{escape(feature.values['earth_note'])}</snippet><styleUrl>#job{style}</styleUrl>"
        f"<ExtendedData>{data}</ExtendedData>{_kml_geometry(feature.geometry)}</Placemark>\n"
    )


def _kml_geometry(shape: BaseGeometry) -> str:
    if hasattr(shape, "geoms"):
        return f"<MultiGeometry>{''.join(map(_kml_geometry, shape.geoms))}</MultiGeometry>"
    tag = shape.geom_type
    if tag == "Polygon":
        content = f"<outerBoundaryIs>{_kml_geometry(shape.exterior)}</outerBoundaryIs>"
    else:
        text = " ".join(f"{longitude:.7f},{latitude:.7f}" for longitude, latitude in shape.coords)
        content = f"<coordinates>{text}</coordinates>"
    on_ground = "" if tag in ("Point", "LinearRing") else "<tessellate>1</tessellate>"
    return f"<{tag}>{on_ground}{content}</{tag}>"
