"""Zones as QGIS saves them. It does so through GDAL, and so do these tests."""

import numpy as np
import pyogrio.raw
import pytest
import shapely
from pyproj import Transformer

from splashdown.errors import InputError
from splashdown.geography.zone_files.read import read_zones
from splashdown.geography.zones import holds

RING = shapely.box(-52, 8, -51, 9).difference(shapely.box(-51.6, 8.4, -51.4, 8.6))
PAIR = shapely.MultiPolygon([shapely.box(-53, 7, -52.5, 7.5), shapely.box(-50, 7, -49.5, 7.5)])
FIELDS = {"NAME": ["Île", None], "Kind": ["keep_out", "allowed"], "body": [None, "stage1"]}


def save(path, shapes, driver="GeoJSON", code=4326, fields=FIELDS, **options):
    values = [np.array(column[: len(shapes)], object) for column in fields.values()]
    outlines, crs = shapely.to_wkb(shapes), f"EPSG:{code}"
    layer = {"driver": driver, "geometry_type": "Unknown", "crs": crs, "layer_options": options}
    pyogrio.raw.write(path, outlines, values, list(fields), **layer)
    return path


@pytest.mark.parametrize(
    ("name", "driver", "options"),
    [
        ("z.geojson", "GeoJSON", {}),
        ("z.json", "GeoJSON", {"RFC7946": "YES", "WRITE_BBOX": "YES"}),
        ("z.geojsonl", "GeoJSONSeq", {}),
        ("z.geojsons", "GeoJSONSeq", {"RS": "YES"}),
        ("z.kml", "KML", {}),
        ("z.kml", "LIBKML", {}),
        ("z.kmz", "LIBKML", {}),
    ],
)
def test_each_format_gives_the_same_zones(tmp_path, caplog, name, driver, options):
    if driver not in pyogrio.list_drivers():
        pytest.skip(f"this GDAL has no {driver}")
    shapes = [RING, shapely.force_3d(PAIR, 10.0)]
    first, second = read_zones(save(tmp_path / name, shapes, driver, **options))
    assert (first.name, first.allowed, first.body) == ("Île", False, None)
    assert (second.allowed, second.body) == (True, "stage1")
    assert first.area.equals(RING)
    assert second.area.equals(PAIR)
    assert not caplog.messages


@pytest.mark.parametrize("code", [3857, 32622, 4674], ids=["web mercator", "utm", "sirgas"])
def test_a_layer_in_its_own_system_is_converted(tmp_path, caplog, code):
    forth = Transformer.from_crs(4326, code, always_xy=True).transform
    shape = shapely.transform(RING.segmentize(0.05), lambda xy: np.column_stack(forth(*xy.T)))
    (zone,) = read_zones(save(tmp_path / "z.geojson", [shape], code=code))
    assert zone.area.hausdorff_distance(RING) < 1e-5
    assert f"converted from EPSG:{code}" in caplog.text


def test_a_square_round_the_pole_keeps_its_straight_edges(tmp_path):
    square = shapely.box(-5e5, -5e5, 5e5, 5e5)
    (zone,) = read_zones(save(tmp_path / "z.geojson", [square], code=3413))
    x, y = np.random.default_rng(0).uniform(-7e5, 7e5, (2, 2000))
    places = Transformer.from_crs(3413, 4326, always_xy=True).transform(x, y)
    assert (holds(zone.area, *places) == shapely.contains_xy(square, x, y)).all()


def test_a_field_that_may_have_been_meant_as_the_body_is_pointed_out(tmp_path, caplog):
    fields = {"kind": ["allowed"], "stage": ["stage1"]}
    assert read_zones(save(tmp_path / "z.geojson", [RING], fields=fields))[0].body is None
    assert 'the property "stage" is not read' in caplog.text


@pytest.mark.parametrize(
    ("name", "driver", "shape", "code", "cause"),
    [
        ("z.gpkg", "GPKG", RING, 4326, "a GeoPackage; export the layer as GeoJSON"),
        ("z.shp", "ESRI Shapefile", RING, 4326, "a shapefile; export the layer as GeoJSON"),
        ("z.geojson", "GeoJSON", RING, 3857, 'has degrees, though its "crs" is EPSG:3857'),
        ("z.geojson", "GeoJSON", None, 4326, "feature 1 has no geometry"),
    ],
)
def test_a_layer_that_cannot_be_read_says_how_to_save_it(
    tmp_path, name, driver, shape, code, cause
):
    with pytest.raises(InputError, match=cause):
        read_zones(save(tmp_path / name, [shape], driver, code))
