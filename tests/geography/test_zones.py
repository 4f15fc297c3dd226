import json

import numpy as np
import pytest

from splashdown.errors import InputError
from splashdown.geography.zones import read_zones, violations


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


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_zones_as_windows_saves_them(tmp_path, encoding):
    text = collection(feature(box(0, 0, 4, 4), kind="Keep-Out")).replace('"kind"', '"KIND"')
    assert broken(tmp_path, text, (1, 1), encoding=encoding)["Inside Île"] == [1]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "is not GeoJSON"),
        ("[1]", "holds no GeoJSON features"),
        (collection(), "holds no GeoJSON features"),
        (collection(3), "feature 1 has no properties"),
        (collection(feature(box(0, 0, 1, 1), kind="danger")), 'and has "danger"'),
        (collection(feature(1, 2, geometry="Point")), "not a Polygon"),
        (collection(feature()), "no coordinates"),
        (collection(feature([[0, 0], ["a"]])), "not rings"),
        (collection(feature(box(0, 0, 5e5, 6e6))), "in degrees"),
        (collection(feature(box(0, 0, float("nan"), 1))), "in degrees"),
        (collection(feature([[0, 0], [1, 1], [1, 0], [0, 1], [0, 0]])), "Self-intersection"),
        (collection(feature(box(170, 0, -170, 5))), "either way round"),
        (collection(feature(box(0, 0, 1, 1)), crs={"name": "EPSG:3857"}), "export it as WGS 84"),
    ],
)
def test_a_bad_file_is_named_with_its_cause(tmp_path, text, cause):
    with pytest.raises(InputError, match=f"zones.geojson: .*{cause}"):
        broken(tmp_path, text, (0, 0))


def test_a_code_page_is_not_guessed(tmp_path):
    with pytest.raises(InputError, match="save it as UTF-8"):
        broken(tmp_path, collection(feature(box(0, 0, 4, 4))), (1, 1), encoding="cp1252")
