"""Hazard areas from result files to maps and notices, and back."""

import json
import re
from dataclasses import replace

import netCDF4
import numpy as np
import pyogrio.raw
import pytest
import shapely
from pyproj import Geod

from splashdown.cli.report import main
from splashdown.config.compose import compose_jobs
from splashdown.errors import InputError
from splashdown.geography.zone_files.read import read_zones
from splashdown.geography.zones import holds
from splashdown.model.records import Status
from splashdown.report.api import write_report
from splashdown.report.measures.flights import read_flights
from splashdown.report.reading.sources import find_jobs
from splashdown.store.netcdf import read_nominal, write_nominal
from tests.report.conftest import NO_POINT
from tests.report.pages import report

pytestmark = pytest.mark.usefixtures("quick_commands")

FILES = "hazard.geojson", "hazard.kml", "notices.txt"
COMPLETE = "earth=ellipsoid", "noise=range"
PLACES = {
    "Atlantic": ((30, -40), 20),
    "across 180°": ((83, 179.5), 260),
    "over the pole": ((-89.8, 10), 170),
    "through 0° N, 0° E": ((0, 0), 45),
}


@pytest.fixture(scope="module", params=PLACES)
def reported(request, make_result, scatter, tmp_path_factory):
    (place, heading), folder = PLACES[request.param], tmp_path_factory.mktemp("hazard")
    make_result(folder, scatter(400), *COMPLETE, place=place, heading=heading, samples=2)
    report(folder, drawn=["hazard"] if abs(place[0]) > 80 else [])
    return folder


def test_the_three_files_read_back_as_one_polygon(reported):
    (geojson,), (kml,), (notice,) = (read_zones(reported / name) for name in FILES)
    assert {(zone.allowed, zone.body) for zone in (geojson, kml, notice)} == {(True, "stage3")}
    assert shapely.hausdorff_distance(geojson.area, notice.area) < 1e-8
    assert shapely.hausdorff_distance(kml.area, notice.area) < 1e-6

    maritime = (reported / "notices.txt").read_text("utf-8")
    assert 4 <= len(re.findall(r"\d\d-\d\d\.\d\d[NS] \d{3}-\d\d\.\d\d[EW]", maritime)) <= 8
    first = write_report([reported], reported / "again", reported / "notices.txt").splitlines()[0]
    assert first == "The 97 % hazard areas fit the zones."


def test_the_polygon_holds_the_flights_and_is_not_much_larger(reported):
    (flights,), (zone,) = read_flights(find_jobs([reported])[0]), read_zones(reported / FILES[0])
    inside = holds(zone.area, flights["splashdown_longitude"], flights["splashdown_latitude"])
    assert np.sum(~inside[97:]) <= 4
    area = abs(Geod(ellps="WGS84").geometry_area_perimeter(zone.area.segmentize(0.05))[0])
    assert area < 1.7 * np.pi * 40e3 * 5e3 * 2.648**2


@pytest.mark.parametrize("name", FILES[:2])
def test_gdal_opens_the_exports(reported, name):
    _, _, (outline,), _ = pyogrio.raw.read(reported / name)
    ours = read_zones(reported / FILES[2])[0].area
    assert shapely.from_wkb(outline).is_valid
    assert shapely.hausdorff_distance(shapely.from_wkb(outline), ours) < 1e-6


def test_the_first_line_says_by_how_much_an_area_does_not_fit(make_result, scatter, tmp_path):
    make_result(tmp_path, scatter(150), *COMPLETE, place=(0, 0), samples=2)
    (tmp_path / "zones.txt").write_text("HYDROLANT 1/27. BETWEEN 05-00S 00-30N AND 001-00W 001-00E")
    first = write_report([tmp_path], tmp_path, tmp_path / "zones.txt").splitlines()[0]
    reach = re.search(r"do NOT fit.*stage3 reaches (\S+) km outside HYDROLANT 1/27", first)
    north = read_zones(tmp_path / FILES[0])[0].area.bounds[3]
    assert float(reach[1]) == pytest.approx(110.574 * (north - 0.5), rel=0.01)
    assert first in re.search("<p.*?</p>", (tmp_path / "report.html").read_text("utf-8"))[0]


def test_too_few_flights_draw_nothing_and_remove_what_was_drawn(
    make_result, scatter, tmp_path, capsys
):
    make_result(tmp_path, scatter(119), *COMPLETE, samples=2)
    write_report([tmp_path], tmp_path)
    (tmp_path / "notices.txt").replace(zones := tmp_path / "ours.txt")
    assert main([str(tmp_path), "--containment=0.99", f"--zones={zones}"]) == 0
    text = capsys.readouterr().out
    assert text.startswith("The 99 % hazard areas are NOT SHOWN to fit")
    assert (
        "99 % needs 319 flights (299 to size an area and 20 to shape it), and there are 119" in text
    )
    assert not any((tmp_path / name).exists() for name in FILES)


def test_a_known_impact_counts_where_it_lies_though_its_flight_failed(
    make_result, scatter, tmp_path
):
    areas = []
    for changes in {}, {index: {"status": Status.NO_ORBIT} for index in range(0, 150, 3)}:
        make_result(tmp_path, scatter(150), *COMPLETE, changes=changes, samples=2)
        write_report([tmp_path], tmp_path)
        (area,) = json.loads((tmp_path / FILES[0]).read_text("utf-8"))["features"]
        areas.append(area["geometry"])
    assert areas[0] == areas[1]


def test_a_flight_that_left_no_point_counts_as_outside(make_result, scatter, tmp_path):
    make_result(tmp_path, scatter(150), *COMPLETE, changes={0: NO_POINT}, samples=2)
    write_report([tmp_path], tmp_path)
    assert not (tmp_path / FILES[0]).exists()


def test_the_user_s_own_notices_are_not_overwritten(make_result, scatter, tmp_path):
    make_result(tmp_path, scatter(119), *COMPLETE, samples=2)
    (tmp_path / "notices.txt").write_text("mine")
    with pytest.raises(InputError, match="not a draft of ours"):
        write_report([tmp_path], tmp_path)
    assert (tmp_path / "notices.txt").read_text() == "mine"


def test_flights_that_are_all_alike_get_no_area(make_result, tmp_path):
    write_report([make_result(tmp_path, np.zeros((119, 3)), *COMPLETE, samples=2)], tmp_path)
    assert not any((tmp_path / name).exists() for name in FILES)


def test_bodies_are_named_as_text_warned_of_and_timed(make_result, scatter, tmp_path):
    name = "<b>=1\n10-00N 010-00E"
    keys = "vehicle.stages.stage3.jettisons.0.name=x", *COMPLETE
    latitude = np.radians(np.c_[12 + scatter(119)[:, 0] / 1e6, 60 + scatter(119)[:, 1] / 1e6])
    stored = {
        "impact_longitude": np.radians([-70.0, -56]),
        "impact_time": np.array([700.5, 1300]),
        "debris_longitude": np.radians([[-70.0], [-56]]),
        "debris_first_time": np.array([700.5, 1300]),
        "debris_last_time": np.array([3700.2, 1300]),
    }
    rows = [stored | {"impact_latitude": row, "debris_latitude": row[:, None]} for row in latitude]
    make_result(tmp_path, scatter(119), *keys, changes=dict(enumerate(rows)), samples=2)
    bodies = {
        "body": (name, "stage3"),
        "guided_body": "stage3",
        "separation_time": np.full(2, 200.0),
        "ballistic_coefficient": np.ones(2),
        "orbiting_body": ("cover",),
        "orbiting_perigee": np.array([250e3]),
    }
    nominal = replace(read_nominal(tmp_path / "nominal.nc"), **bodies, **rows[0])
    write_nominal(tmp_path / "nominal.nc", nominal, compose_jobs(list(keys))[0])
    with netCDF4.Dataset(tmp_path / "campaign.nc", "a") as campaign:
        campaign["body"][0] = name

    assert "<b>=1 10-00N 010-00E falls on land" in report(tmp_path, drawn=["hazard", "footprint"])
    page, kml = ((tmp_path / file).read_text("utf-8") for file in ("report.html", "hazard.kml"))
    assert "<b>=" not in page and "stays in orbit, perigee 250 km" in page and "&lt;b" not in kml
    properties = json.loads((tmp_path / FILES[0]).read_text("utf-8"))["features"][0]["properties"]
    expected = {"kind": "hazard_area", "body": name, "containment": 0.97, "status": "draft"}
    assert properties.items() >= (expected | {"first_impact_s": 700, "last_impact_s": 3701}).items()
    assert "T+00:11:40 TO T+01:01:41" in (tmp_path / FILES[2]).read_text("utf-8")
    for file in FILES:
        assert "areas fit" in write_report([tmp_path], tmp_path / "again", tmp_path / file)
