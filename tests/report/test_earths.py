"""Nothing from a sphere passes for the real Earth, and each job is told in its own environment."""

import json
import shutil
from pathlib import Path
from xml.etree import ElementTree

import numpy as np
import pyogrio.raw
import pytest
import shapely
from pyproj import Geod

from splashdown.config.building.msis import AP, F107
from splashdown.errors import InputError
from splashdown.report.exports.features import footprint_features
from splashdown.report.measures.bodies import drops_of
from splashdown.report.measures.earth import earth_of
from splashdown.report.reading.sources import find_jobs
from splashdown.report.tables.environment import environment
from tests.report.pages import report, table

RELEASED = Path(__file__).parents[1] / "release" / "v1" / "complete"
NOT_REAL = "a sphere, not the real Earth"
MISSES = [(0, 0, 0), (2000e3, 0, 1), (0, 450e3, 2)]
"""From 63° N, 56° W, the last is in Greenland."""


@pytest.fixture(scope="module")
def reports(make_result, tmp_path_factory):
    """The folder and the terminal's text, for each Earth and for the two together."""
    root = tmp_path_factory.mktemp("earths")
    greenland = shapely.geometry.mapping(shapely.box(-50, 60, -30, 75))
    zone = {"type": "Feature", "properties": {"kind": "keep_out"}, "geometry": greenland}
    (root / "zones.json").write_text(json.dumps(zone))
    make_result(root / "a", MISSES, place=(63, -56), samples=2)
    make_result(root / "b", MISSES, "earth=ellipsoid", place=(63, -56), samples=2)
    folders = {"sphere": root / "a", "ellipsoid": root / "b", "both": root}
    return {
        name: (folder, report(folder, root / "zones.json", ("footprint", "miss")))
        for name, folder in folders.items()
    }


def results_in(*folders):
    return find_jobs(folders)[0]


@pytest.mark.parametrize(("earth", "words"), [("sphere", NOT_REAL), ("ellipsoid", "WGS 84")])
def test_every_map_export_and_table_names_its_earth(reports, earth, words):
    folder, _ = reports[earth]
    for name, panels in (("footprint", 2), ("miss", 1)):
        texts = ElementTree.parse(folder / "figures" / f"{name}.svg").getroot().itertext()
        assert list(texts).count(f"Flown on {words}") == panels

    exported = json.loads((folder / "footprint.geojson").read_text("utf-8"))["features"]
    named = [(each["properties"]["earth"], each["properties"]["earth_note"]) for each in exported]
    assert named == [(earth, f"Flown on {words}")] * 6
    kml = ElementTree.parse(folder / "footprint.kml")
    for path in ("Document/{*}name", "Folder/{*}description", "Placemark/{*}snippet"):
        assert {words in each.text for each in kml.findall(".//{*}" + path)} == {True}
    assert [each[0].text for each in kml.findall(".//{*}Data[@name='earth']")] == [earth] * 6
    names = pyogrio.raw.read(folder / "footprint.kml", columns=["Name"])[3][0]
    assert list(names[1:4]) == ["nominal_splashdown", "ellipse_3_sigma", "flight 0"]

    assert [row["Flown on"] for row in table(folder, "zones")] == [words] * 2
    for name in ("summary", "splash-down-latitude", "nominal-ascent"):
        assert table(folder, name)[0]["Earth"] in words


def test_two_earths_in_one_report_are_each_measured_and_named(reports):
    folder, _ = reports["both"]
    # On the other's Earth, either would be 5 km out.
    assert [(row["Job"], row["Longest"]) for row in table(folder, "miss")] == [
        ("earth=sphere", "2000.0"),
        ("earth=ellipsoid", "2000.0"),
    ]
    assert [row["Flown on"] for row in table(folder, "zones")] == [NOT_REAL] * 2 + ["WGS 84"] * 2
    texts = set(ElementTree.parse(folder / "figures" / "footprint.svg").getroot().itertext())
    assert {
        f"Flown on WGS 84; also on {NOT_REAL}",
        "nominal splash-down (sphere)",
        "nominal splash-down (WGS 84)",
    } <= texts


@pytest.mark.parametrize(
    ("override", "name"),
    [
        ("earth.j2=1.08262982e-3", "WGS 84"),
        ("earth.flattening=0.00335281", "WGS 84"),
        ("earth.j2=0", "custom ellipsoid"),
        ("earth.spin_rad_s=0", "custom ellipsoid"),
        ("earth.flattening=0.003367", "custom ellipsoid"),
        ("earth.radius_m=6378160", "custom ellipsoid"),
        ("earth.flattening=0", "sphere"),
    ],
)
def test_only_its_constants_make_an_ellipsoid_wgs84(make_result, tmp_path, override, name):
    (result,) = results_in(make_result(tmp_path, None, "earth=ellipsoid", override))
    assert earth_of(result).name == name


def test_a_spheres_campaign_cannot_borrow_the_ellipsoids_nominal(reports, tmp_path):
    shutil.copy(RELEASED / "campaign.nc", tmp_path)
    shutil.copy(reports["ellipsoid"][0] / "nominal.nc", tmp_path)
    with pytest.raises(InputError, match="is not the nominal of campaign"):
        results_in(tmp_path)


def test_an_exported_track_goes_over_the_pole_and_not_round_it(make_result, tmp_path):
    (result,) = results_in(
        make_result(tmp_path, None, "earth=ellipsoid", place=(85, 9), heading=179)
    )
    track = shapely.segmentize(
        next(footprint_features(drops_of(result, None, None))).geometry, 0.01
    )
    assert Geod(ellps="WGS84").geometry_length(track) == pytest.approx(6000e3, abs=100)


def test_each_jobs_environment_is_stated(make_result, tmp_path):
    assert environment(results_in(RELEASED)) == (
        "Earth: sphere of radius 6378.137 km. Air: U.S. Standard Atmosphere 1976. Wind: still air."
    )
    air = "atmosphere=msis", "atmosphere.date=2027-01-15T12:00"
    scatter = {"noise.air_wind_sigma_m_s": [0, 5], "wind": "jet.csv"}
    make_result(tmp_path, MISSES, "earth=ellipsoid", *air, settings=scatter, samples=2)
    make_result(tmp_path / "quiet", None, *air, "atmosphere.f107=70", "atmosphere.ap=0")
    _, (_, *real), quiet = environment(results_in(RELEASED, tmp_path)).rows
    assert quiet[2].endswith("with F10.7 70 and Ap 0")
    assert real == [
        "WGS 84 with J2",
        f"NRLMSIS 2.1 for 2027-01-15T12:00, with F10.7 {F107:g} and Ap {AP:g}",
        "jet.csv, plus scatter",
    ]


def test_the_airs_draws_are_among_the_causes(make_result, tmp_path):
    density, east, north = np.random.default_rng(0).normal(size=(3, 200))
    misses = np.column_stack([9e3 * density + 5e3 * north, 1e3 * east, np.zeros(200)])
    unused = {"draw_altitude": 0.0, "draw_velocity_cross": 0.0}
    changes = {
        index: {"draw_air_density": rho, "draw_wind_east": u, "draw_wind_north": v} | unused
        for index, (rho, u, v) in enumerate(zip(density, east, north, strict=True))
    }
    report(make_result(tmp_path, misses, changes=changes, samples=2))
    along, across = (row["Largest shares"] for row in table(tmp_path, "shares-of-variance"))
    first, second = along.split("; ")
    assert "density error from 30 to 80 km" in first and "northward wind" in second
    assert "eastward wind" in across and across.endswith("100 %")
