"""Zones as Google Earth and a GIS save them."""

import numpy as np
import pyogrio.raw
import pytest
import shapely

from splashdown.errors import InputError
from splashdown.geography.zone_files.read import parse_zones, read_zones
from splashdown.geography.zones import holds

BOX = "0,0,0 4,0,0\n 4, 4 0,4 0,0"


def placemark(label="<name>keep_out:</name>", outer=BOX, inner=""):
    def ring(side, text):
        return f"<{side}><LinearRing><coordinates>{text}</coordinates></LinearRing></{side}>"

    rings = ring("outerBoundaryIs", outer) + (inner and ring("innerBoundaryIs", inner))
    return f"<Placemark>{label}<Polygon>{rings}</Polygon></Placemark>"


def read(content):
    head = '<?xml version="1.0" encoding="UTF-16"?>\n<kml xmlns="http://www.opengis.net/kml/2.2">'
    return parse_zones("zones.kml", f"{head}\n<Document>{content}</Document></kml>")


def inside(zone, *places):
    return holds(zone.area, *np.array(places, float).T).astype(int).tolist()


def test_the_nearest_heading_says_what_a_placemark_is():
    pin = "<Placemark><Point><coordinates>1,1</coordinates></Point></Placemark>"
    described = "<name>Reef</name><description><![CDATA[<p>keep out:</p>]]></description>"
    folder = f"<name>allowed: stage1</name>{placemark('<name>A</name>')}{pin}{placemark(described)}"
    zones = read(f"<Folder>{folder}</Folder>")
    assert [(z.name, z.allowed, z.body) for z in zones] == [
        ("A", True, "stage1"),
        ("Reef", False, None),
    ]


def test_a_file_that_gdal_wrote(tmp_path):
    values = [np.array([text], object) for text in ("Île", "allowed", "stage 2")]
    outline = np.array([shapely.box(1, 2, 3, 4).wkb], object)
    options = {"geometry_type": "Polygon", "crs": "EPSG:4326", "driver": "KML"}
    pyogrio.raw.write(tmp_path / "z.kml", outline, values, ["Name", "kind", "body"], **options)
    (zone,) = read_zones(tmp_path / "z.kml")
    assert (zone.name, zone.allowed, zone.body) == ("Île", True, "stage 2")
    assert zone.area.equals(shapely.box(1, 2, 3, 4))


def test_holes_180_degrees_and_a_pole():
    holed, across, polar = read(
        placemark(inner="1,1 2,1 2,2 1,2 1,1")
        + placemark(outer="170,0 -170,0 -170,5 170,5 170,0")
        + placemark(outer="10,85 100,85 -170,85 -80,85 10,85")
    )
    assert inside(holed, (3, 3), (1.5, 1.5)) == [1, 0]
    assert inside(across, (175, 2), (-175, 2), (0, 2)) == [1, 1, 0]
    assert inside(polar, (0, 90), (-30, 86), (179, 86), (0, 84)) == [1, 1, 1, 0]


@pytest.mark.parametrize(
    ("content", "line", "cause"),
    [
        ("", 1, "no KML placemark"),
        ("\n<Placemark>", 4, "mismatched tag"),
        ("\n" + placemark("<name>Area 1</name>"), 4, "placemark 1 needs 'allowed: BODY'"),
        (placemark(outer="0,0 1;0 1,1"), 3, "not longitude,latitude"),
        (placemark(outer="0,5,0,5 1,5,0,5 1,5,1,5"), 3, "not longitude,latitude"),
        (placemark(outer="0,0 1,1 1,0 0,1"), 3, "Self-intersection"),
        ("<Placemark><name>keep_out:</name><LineString/></Placemark>", 3, "no polygon"),
        ("<NetworkLink/>", 3, "links to another file"),
        ("<a>" * 200, 3, "nested"),
    ],
    ids=lambda value: str(value)[-20:],
)
def test_a_bad_file_is_refused_with_its_line(content, line, cause):
    with pytest.raises(InputError, match=f"zones.kml, line {line}: .*{cause}"):
        read(content)


def test_entities_are_not_expanded():
    with pytest.raises(InputError, match="declares an entity"):
        parse_zones("zones.kml", '<!DOCTYPE kml [<!ENTITY a "aaaa">]><kml>&a;</kml>')
