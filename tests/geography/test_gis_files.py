"""Zones as QGIS saves them. It does so through GDAL, and so do these tests."""

import json
import re
import socketserver
import sqlite3
import threading
import zipfile
from contextlib import closing

import numpy as np
import pyogrio.raw
import pytest
import shapely
from pyproj import CRS, Transformer

from splashdown import load_config
from splashdown.cli.main import main
from splashdown.errors import InputError
from splashdown.geography.zone_files.read import read_zones, zone_text
from splashdown.geography.zones import holds

RING = shapely.box(-52, 8, -51, 9).difference(shapely.box(-51.6, 8.4, -51.4, 8.6))
PAIR = shapely.MultiPolygon([shapely.box(-53, 7, -52.5, 7.5), shapely.box(-50, 7, -49.5, 7.5)])
FIELDS = {"NAME": ["Île", None], "Kind": ["keep_out", "allowed"], "body": [None, "stage1"]}


def save(path, shapes, driver=None, crs="EPSG:4326", fields=FIELDS, layer=None, **options):
    values = [np.array(column[: len(shapes)], object) for column in fields.values()]
    about = {"driver": driver, "geometry_type": "Unknown", "crs": crs, "layer": layer}
    pyogrio.raw.write(
        path, shapely.to_wkb(shapes), values, list(fields), layer_options=options, **about
    )
    return path


def execute(path, script):
    with closing(sqlite3.connect(path)) as database:
        database.executescript(script)
    return path


def zipped(path, members):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return path


def refusal(path):
    with pytest.raises(InputError, match=re.escape(path.name)) as caught:
        read_zones(path)
    return str(caught.value)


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
        ("z.shp", "ESRI Shapefile", {}),
        ("z.shp.zip", "ESRI Shapefile", {}),
        ("z.gpkg", "GPKG", {}),
    ],
)
def test_each_format_gives_the_same_zones(tmp_path, caplog, name, driver, options):
    shapes = [RING, shapely.force_3d(PAIR, 10.0)]
    path = save(tmp_path / name, shapes, driver, **options)
    first, second = read_zones(path)
    assert (first.name, first.allowed, first.body) == ("Île", False, None)
    assert (second.allowed, second.body) == (True, "stage1")
    assert first.area.equals(RING)
    assert second.area.equals(PAIR)
    assert not caplog.messages

    stored = tmp_path / "inputs" / name
    stored.parent.mkdir()
    stored.write_text(zone_text(path), "utf-8")
    assert zone_text(stored) == zone_text(path)
    assert read_zones(stored) == (first, second)


@pytest.mark.parametrize("name", ["z.geojson", "z.shp", "z.gpkg"])
@pytest.mark.parametrize("code", [3857, 32622, 4674], ids=["web mercator", "utm", "sirgas"])
def test_a_layer_in_its_own_system_is_converted(tmp_path, caplog, name, code):
    (zone,) = read_zones(save(tmp_path / name, [projected(code)], crs=f"EPSG:{code}"))
    assert zone.area.hausdorff_distance(RING) < 1e-5
    assert f"EPSG:{code}" in caplog.text


@pytest.mark.parametrize("name", ["z.shp", "z.gpkg"])
def test_a_system_with_no_code_is_converted(tmp_path, name):
    crs = CRS("+proj=aeqd +lat_0=5 +lon_0=-53 +datum=WGS84 +units=ft").to_wkt()
    (zone,) = read_zones(save(tmp_path / name, [projected(crs)], crs=crs))
    assert zone.area.hausdorff_distance(RING) < 1e-5


def test_a_job_repeats_from_its_saved_config_without_the_shapefile(tmp_path):
    path = save(tmp_path / "z.shp", [projected(32622)], crs="EPSG:32622")
    zones = load_config(f"mission.zones={path}").mission.zones
    assert main(["run", "--prepare", f"mission.zones={path}", f"output={tmp_path}/out"]) == 0
    path.unlink()
    assert load_config("--config-path", f"{tmp_path}/out/.hydra").mission.zones == zones
    assert zones[0].area.hausdorff_distance(RING) < 1e-5


def projected(crs):
    forth = Transformer.from_crs(4326, crs, always_xy=True).transform
    return shapely.transform(RING.segmentize(0.05), lambda xy: np.column_stack(forth(*xy.T)))


@pytest.mark.parametrize("name", ["z.geojson", "z.shp"])
def test_a_square_round_the_pole_keeps_its_straight_edges(tmp_path, name):
    square = shapely.box(-5e5, -5e5, 5e5, 5e5)
    (zone,) = read_zones(save(tmp_path / name, [square], crs="EPSG:3413"))
    x, y = np.random.default_rng(0).uniform(-7e5, 7e5, (2, 2000))
    places = Transformer.from_crs(3413, 4326, always_xy=True).transform(x, y)
    assert (holds(zone.area, *places) == shapely.contains_xy(square, x, y)).all()


@pytest.mark.parametrize("field", ["stage", "BODY_DROPP"])
def test_a_field_that_may_have_been_meant_as_the_body_is_pointed_out(tmp_path, caplog, field):
    fields = {"KIND": ["allowed"], field: ["stage1"]}
    assert read_zones(save(tmp_path / "z.shp", [RING], fields=fields))[0].body is None
    assert field.lower() in caplog.text


def test_every_layer_of_polygons_is_read(tmp_path, caplog):
    path = save(tmp_path / "z.gpkg", [RING], layer="islands")
    save(path, [shapely.Point(1, 1)], fields={"name": ["pad"]}, layer="pads")
    save(path, [PAIR], fields={"kind": ["allowed"]}, layer="drops")
    execute(path, "CREATE TABLE layer_styles (id INTEGER PRIMARY KEY, style TEXT)")
    zones = read_zones(path)
    assert [(zone.allowed, zone.area.area) for zone in zones] == [(False, RING.area), (True, 0.5)]
    assert "pads" in caplog.text

    save(path, [RING], fields={"name": ["no kind"]}, layer="reefs")
    assert "layer 'reefs': feature 1 needs" in refusal(path)


def test_an_archive_of_several_shapefiles(tmp_path):
    save(tmp_path / "a.shp", [RING])
    save(tmp_path / "b.shp", [PAIR])
    members = {f"range/{file.name.upper()}": file.read_bytes() for file in tmp_path.iterdir()}
    path = zipped(tmp_path / "my!range?.zip", members | {"__MACOSX/range/._A.SHP": "metadata"})
    assert [zone.area.area for zone in read_zones(path)] == [RING.area, PAIR.area]
    assert "one layer of KML" in refusal(zipped(path, members | {"doc.kml": "<Placemark/>"}))


def test_edits_that_are_still_in_the_write_ahead_log_are_read(tmp_path):
    path = save(tmp_path / "z.gpkg", [RING], SPATIAL_INDEX="NO")
    with closing(sqlite3.connect(path)) as qgis:
        qgis.executescript("PRAGMA journal_mode = WAL; UPDATE z SET body = 'fairing'")
        assert read_zones(path)[0].body == "fairing"


@pytest.mark.parametrize("name", ["z.geojson", "z.shp", "z.gpkg"])
def test_a_wrong_system_or_shape_is_refused(tmp_path, name):
    assert "EPSG:3857" in refusal(save(tmp_path / name, [RING], crs="EPSG:3857"))
    assert "feature 2 has no geometry" in refusal(save(tmp_path / name, [RING, None]))
    crossed = shapely.Polygon([(0, 0), (2, 2), (2, 0), (0, 1)])
    assert "Self-intersection" in refusal(save(tmp_path / name, [crossed]))


@pytest.mark.parametrize("suffix", [".shx", ".dbf", ".prj"])
def test_a_shapefile_needs_its_sidecars(tmp_path, suffix):
    path = save(tmp_path / "z.shp", [RING])
    path.with_suffix(suffix).unlink()
    assert f"z{suffix}" in refusal(path)


@pytest.mark.parametrize("suffix", [".shp", ".shx", ".dbf"])
@pytest.mark.parametrize("is_stale", [True, False], ids=["stale", "cut short"])
def test_a_shapefile_that_would_lose_a_zone_is_refused(tmp_path, suffix, is_stale):
    path = tmp_path / "z.shp"
    stale = save(path, [RING]).with_suffix(suffix).read_bytes()
    whole = save(path, [RING, PAIR]).with_suffix(suffix).read_bytes()
    path.with_suffix(suffix).write_bytes(stale if is_stale else whole[:-8])
    refusal(path)


def test_a_stale_count_of_features_loses_no_zone(tmp_path):
    path = save(tmp_path / "z.gpkg", [RING, PAIR])
    assert len(read_zones(execute(path, "UPDATE gpkg_ogr_contents SET feature_count = 1"))) == 2


def test_a_hole_that_is_wound_as_an_outer_ring_is_not_filled(tmp_path):
    rings = shapely.MultiPolygon(shapely.polygons(shapely.get_rings(RING)))
    assert "not wound as a hole" in refusal(save(tmp_path / "z.shp", [rings]))


@pytest.mark.parametrize("code", [0, -1])
def test_a_geopackage_needs_a_coordinate_system(tmp_path, code):
    path = save(tmp_path / "z.gpkg", [RING])
    execute(path, f"UPDATE gpkg_geometry_columns SET srs_id = {code}")
    assert "no coordinate system" in refusal(path)


def test_what_a_file_unpacks_to_is_limited(tmp_path):
    with pytest.raises(InputError, match="unpacks to more than the limit of 5 MB"):
        zone_text(zipped(tmp_path / "z.zip", {"z.shp": "", "z.dbf": " " * 6_000_000}))
    path = save(tmp_path / "z.shp", [shapely.Point(0, 0).buffer(1, 1000)])
    with pytest.raises(InputError, match="as text, it is larger"):
        zone_text(path, limit=path.stat().st_size)


@pytest.fixture
def url(monkeypatch):
    """The address of a server on loopback, to which nothing may connect during the test."""
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    visitors = []
    with socketserver.TCPServer(("127.0.0.1", 0), lambda *visit: visitors.append(visit)) as server:
        threading.Thread(target=server.serve_forever, args=[0.01]).start()
        yield f"http://127.0.0.1:{server.server_address[1]}/z"
        server.shutdown()
    assert not visitors


@pytest.mark.parametrize("suffix", [".geojson", ".kml", ".shp", ".gpkg", ".zip"])
def test_another_format_under_our_suffix_is_not_opened(tmp_path, url, suffix):
    source = f"<SrcDataSource>/vsicurl/{url}</SrcDataSource>"
    vrt = f'<OGRVRTDataSource><OGRVRTLayer name="z">{source}</OGRVRTLayer></OGRVRTDataSource>'
    path = save(tmp_path / "z.shp", [RING]).with_suffix(suffix)
    for start in (b"", b"\x00\x00\x27\x0a", b"SQLite format 3\x00"):
        path.write_bytes(start + vrt.encode())
        refusal(path)
    refusal(zipped(tmp_path / "packed.zip", {path.name: vrt}))


def test_no_link_in_a_coordinate_system_is_followed(tmp_path, url):
    path = save(tmp_path / "z.geojson", [RING])
    link = {"crs": {"type": "link", "properties": {"href": url.rpartition("/")[0] + "/crs"}}}
    path.write_text(json.dumps(json.loads(path.read_bytes()) | link))
    refusal(path)

    path = save(tmp_path / "z.shp", [RING])
    for text in (url, CRS(f"+proj=longlat +ellps=intl +nadgrids={url}").to_wkt("WKT1_GDAL")):
        path.with_suffix(".prj").write_text(text)
        refusal(path)

    change = f"UPDATE gpkg_spatial_ref_sys SET organization = 'NONE', definition = '{url}'"
    refusal(execute(save(tmp_path / "z.gpkg", [RING]), change))


@pytest.mark.parametrize(
    "definition",
    [
        "CREATE VIEW z AS SELECT * FROM old",
        "CREATE VIRTUAL TABLE z USING VirtualOGR(''/vsicurl/{url}'')",
        "CREATE TABLE z (fid INTEGER PRIMARY KEY, geom GEOMETRY, kind TEXT AS (''allowed''))",
    ],
)
def test_a_geopackage_runs_no_sql_of_its_own(tmp_path, url, definition):
    kind, page = (
        ("view" if "VIEW" in definition else "table"),
        "rootpage" if "fid" in definition else 0,
    )
    change = f"type = '{kind}', rootpage = {page}, sql = '{definition.format(url=url)}'"
    script = f"PRAGMA writable_schema = ON; UPDATE sqlite_master SET {change} WHERE name = 'z'"
    assert "'z' is a view" in refusal(execute(save(tmp_path / "z.gpkg", [RING]), script))
