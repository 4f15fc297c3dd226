import json

import numpy as np
import pytest

from splashdown.errors import InputError
from splashdown.geography.zone_files.read import read_zones
from splashdown.geography.zones import violations


def box(west, south, east, north):
    return [[west, south], [east, south], [east, north], [west, north], [west, south]]


def feature(*rings, kind="keep_out", name="Île", geometry="Polygon"):
    shape = {"type": geometry, "coordinates": list(rings)}
    return {"type": "Feature", "properties": {"kind": kind, "name": name}, "geometry": shape}


def collection(*features, **members):
    document = {"type": "FeatureCollection", "features": features, **members}
    return json.dumps(document, ensure_ascii=False)


def broken(tmp_path, text, *places, encoding="utf-8"):
    path = tmp_path / "zones.geojson"
    path.write_text(text, encoding)
    rules = violations(read_zones(path), *np.array(places, float).T)
    return {rule: flags.astype(int).tolist() for rule, flags in rules}


def test_keep_out_zones_with_holes_and_the_union_of_allowed_ones(tmp_path):
    text = collection(
        feature(box(0, 0, 4, 4), box(1, 1, 2, 2)),
        feature(box(0, 0, 10, 10), kind="allowed"),
        feature(box(10, 0, 20, 10), kind="Allowed"),
    )
    places = (3, 3), (1.5, 1.5), (4, 2), (15, 5), (25, 5), (np.nan, np.nan)
    assert broken(tmp_path, text, *places) == {
        "Inside Île": [1, 0, 1, 0, 0, 0],
        "Outside the allowed zones": [0, 0, 0, 0, 1, 0],
        "Any rule": [1, 0, 1, 0, 1, 0],
    }


@pytest.mark.parametrize(
    "zone",
    [
        feature(box(170, -5, 190, 5)),
        feature(box(-190, -5, -170, 5)),
        feature([box(170, -5, 180, 5)], [box(-180, -5, -170, 5)], geometry="MultiPolygon"),
    ],
)
def test_a_zone_across_180_degrees(tmp_path, zone):
    places = (175, 0), (-175, 0), (180, 0), (-180, 0), (0, 0), (-160, 0)
    assert broken(tmp_path, collection(zone), *places)["Any rule"] == [1, 1, 1, 1, 0, 0]


def test_a_polar_cap(tmp_path):
    text = collection(feature(box(-180, 85, 180, 90)))
    assert broken(tmp_path, text, (123, 89), (0, 90), (0, 84))["Any rule"] == [1, 1, 0]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_zones_as_windows_saves_them(tmp_path, encoding):
    text = collection(feature(box(0, 0, 4, 4), kind="Keep-Out")).replace('"kind"', '"KIND"')
    assert broken(tmp_path, text, (1, 1), encoding=encoding)["Inside Île"] == [1]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "is not GeoJSON"),
        ('{"features": [1,]}', "trailing comma"),
        ("{// ours\n}", "// ours"),
        ("[1]", "holds no GeoJSON features"),
        (collection(), "holds no GeoJSON features"),
        (collection(3), "feature 1 has no properties"),
        (collection(feature(box(0, 0, 1, 1), kind="danger")), 'and has "danger"'),
        (collection(feature(1, 2, geometry="Point")), "not a Polygon"),
        (collection(feature()), "no coordinates"),
        (collection(feature([[0, 0], ["a"]])), "not rings"),
        (collection(feature(box(0, 0, 4, 4), None)), "not rings"),
        (collection(feature([box(0, 0, 1, 1)], box(2, 2, 3, 3), geometry="MultiPolygon")), "rings"),
        (collection(feature(box(0, 0, 7, 1))).replace("7", "7" * 5000), "in degrees"),
        (collection(feature(box(0, 0, 5e5, 6e6))), "in degrees"),
        (collection(feature(box(0, 0, float("nan"), 1))), "in degrees"),
        (collection(feature([[0, 0], [1, 1], [1, 0], [0, 1], [0, 0]])), "Self-intersection"),
        (collection(feature(box(400, 0, 410, 5))), "in degrees, such as .400, 0"),
        (collection(feature(box(0, 0, 4, 4), box(3, 3, 5, 5))), "ring 2, that is not within"),
        (collection(feature(box(0, 0, 4, 4), box(6, 6, 7, 7))), "ring 2, that is not within"),
        ('{"type": "Feature", "type": "Polygon"}', '"type" is given twice'),
        ("{'type': 'Feature'}", "double quotes"),
        (collection(feature(box(0, 0, 1, 1)))[:-9], "is the end"),
        (collection(feature(box(170, 0, -170, 5))), "either way round"),
        (collection(feature(box(0, 0, 1, 1)), crs={"name": "EPSG:3857"}), "export it as WGS 84"),
    ],
    ids=lambda value: value[:30],
)
def test_a_bad_file_is_named_with_its_cause(tmp_path, text, cause):
    with pytest.raises(InputError, match=f"zones.geojson, line 1: .*{cause}"):
        broken(tmp_path, text, (0, 0))


def test_a_bad_feature_is_named_by_its_own_line(tmp_path):
    good, bad = feature(box(0, 0, 1, 1), name='"features": [{'), feature(box(0, 0, 1, 1), kind="?")
    text = json.dumps({"name": {"features": []}, "features": [good, bad]}, indent=1)
    line = text[: text.rindex('"type": "Feature"')].count("\n")
    with pytest.raises(InputError, match=f"line {line}: feature 2 needs"):
        broken(tmp_path, text, (0, 0))


@pytest.mark.parametrize("south", [1, -1])
def test_a_ring_that_goes_round_the_earth_holds_its_pole(tmp_path, south):
    ring = [[east, south * (86 + np.cos(np.radians(east)))] for east in range(-180, 181, 30)]
    places = south * np.array([(0, 89), (0, 86.5), (170, 85.5), (77, 90), (0, 0)])
    assert broken(tmp_path, collection(feature(ring)), *places)["Any rule"] == [1, 0, 1, 1, 0]


def test_a_band_round_the_earth_does_not(tmp_path):
    ring = [*([east, 80] for east in range(-180, 181, 90)), [180, 85], [-180, 85]]
    assert broken(tmp_path, collection(feature(ring)), (0, 82), (0, 88))["Any rule"] == [1, 0]


def test_collections_and_heights_are_read(tmp_path):
    parts = [feature(ring)["geometry"] for ring in (box(0, 0, 1, 1), box(2, 0, 3, 1))]
    parts[0]["coordinates"][0][1].append(120.0)
    zone = feature() | {"geometry": {"type": "GeometryCollection", "geometries": parts}}
    places = (0.5, 0.5), (1.5, 0.5), (2.5, 0.5)
    assert broken(tmp_path, collection(zone), *places)["Any rule"] == [1, 0, 1]
