"""Notices with dates, a buffer and merged areas."""

import json
import re
import shutil

import numpy as np
import pytest
import shapely
from pyproj import Geod

from splashdown.cli.main import main
from splashdown.geography.zone_files.read import read_zones
from splashdown.safety.hazard import HazardArea
from splashdown.safety.merging import announced
from tests.trajectories import STAGE, described, flights, table_text

GEOD = Geod(ellps="WGS84")


@pytest.fixture
def report(once, tmp_path, quick_commands, monkeypatch):
    """The stage and its ring overlap, and the fairing falls further on."""
    monkeypatch.setattr("splashdown.report.api.sections", lambda jobs: [])

    def fly(folder):
        times = {"stage1": 123, "ring, aft": 125, "fairing": 190}
        bodies = [
            STAGE | {"name": k, "separation_s": x, "velocity_sigma_m_s": 5}
            for k, x in times.items()
        ]
        job = described(folder, table_text(flights()[0]), frame="launch_inertial", bodies=bodies)
        assert main(["run", job, "noise=range", "campaign.runs=119", f"output={folder}"]) == 0

    def report(*options):
        return main(["report", str(tmp_path), *options]), (tmp_path / "notices.txt").read_text()

    shutil.copytree(once("notices", fly), tmp_path, dirs_exist_ok=True)
    return report


def features(folder, kind):
    found = json.loads((folder / "hazard.geojson").read_text())["features"]
    return {
        each["properties"]["body"]: each for each in found if each["properties"]["kind"] == kind
    }


@pytest.mark.parametrize(
    "window",
    [
        "2027-12-31T23:30/2027-12-31T23:55",
        "2027-12-31 23:30:00Z / 2027-12-31 23:55:00Z",
        "2028-01-01T00:30+01:00/2028-01-01T00:55+01:00",
        "2027/12/31 23:30/2027/12/31 23:55",
        "2027-12-31T23:30/PT25M",
        "2027-12-31T23:50+00:20/00:15",
    ],
)
def test_the_times_run_across_midnight_and_the_new_year(report, tmp_path, window):
    text = report("--window", window)[1]
    ships, aircraft = (
        features(tmp_path, kind)["fairing"]["properties"]
        for kind in ("hazard_area", "aircraft_area")
    )
    first, entry = (30 + int(each["first_impact_s"] // 60) for each in (ships, aircraft))
    last = int(np.ceil(ships["last_impact_s"] / 60)) - 5
    assert entry < first < 60 and 0 < last < 60
    assert re.findall(r"(\d{6}Z \w+ \d\d) TO (\d{6}Z \w+ \d\d)", text)[1] == (
        f"3123{first}Z DEC 27",
        f"0100{last:02d}Z JAN 28",
    )
    assert re.findall(r"B\) (\d{10}) C\) (\d{10})", text)[1] == (
        f"27123123{entry}",
        f"28010100{last:02d}",
    )


def degrees(text):
    digits = 2 + (text[-1] in "EW")
    parts = int(text[:digits]), int(text[digits : digits + 2]), int(text[digits + 2 : -1] or 0)
    return np.dot(parts, [1, 1 / 60, 1 / 3600]) * (-1 if text[-1] in "SW" else 1)


def test_a_notam_is_closed_and_lies_within_its_q_line(report):
    notams = re.findall(
        r"Q\) ENOR/QRDCA/.*?G\) UNL", report("--fir=enor", "--buffer-nm=3")[1], re.DOTALL
    )
    assert len(notams) == 2
    for notam in notams:
        north, east, radius = re.search(r"/(\d{4}[NS])(\d{5}[EW])(\d{3})\n", notam).groups()
        corners = re.findall(r"(\d{6}[NS]) (\d{7}[EW])", notam)
        reach = [
            GEOD.inv(degrees(east), degrees(north), degrees(x), degrees(y))[2] for y, x in corners
        ]
        assert corners[0] == corners[-1] and int(radius) - 1 < max(reach) / 1852 <= int(radius)


@pytest.mark.parametrize(
    "options", [(), ("--buffer-nm=4", "--window=2027-03-01T10:00", "--navarea=XIX")]
)
def test_merged_notices_read_back_as_zones_of_each_of_their_bodies(report, tmp_path, options):
    text, zones = report(*options)[1], read_zones(tmp_path / "notices.txt")
    assert text.count("BOUND BY") == text.count("NOTAMN") == 2
    assert [zone.body for zone in zones] == ["stage1", "ring, aft", "fairing"] * 2
    for kind, own in ("hazard_area", zones[:3]), ("aircraft_area", zones[3:]):
        assert own[0].area == own[1].area and not own[0].area.intersects(own[2].area)
        for zone in own:
            area = shapely.geometry.shape(features(tmp_path, kind)[zone.body]["geometry"])
            assert zone.area.buffer(1e-7).covers(area)
    assert [zone.body for zone in read_zones(tmp_path / "hazard.kml")] == [
        x.body for x in zones[:3]
    ]


@pytest.mark.parametrize(
    "option",
    [
        "--window=2027-03-02T10:00/2027-03-01T10:00",
        "--window=2027-03-01/2027-03-02",
        "--window=01/03/2027 10:00/01/03/2027 11:00",
        "--window=2027-03-01T10:00+02:00/2027-03-01T11:00",
        "--window=2027-03-01T10:00/2028-03-01T10:00",
        "--buffer-nm=-1",
        "--fir=ENOR\nallowed: x",
        "--navarea=north",
    ],
)
def test_a_bad_option_is_named_and_changes_nothing(report, tmp_path, capsys, option):
    before = (tmp_path / "notices.txt").read_text()
    assert report(option) == (2, before) and option.partition("=")[0] in capsys.readouterr().err


def box(name, east, north, azimuth, length, times=(0.0, 1.0)):
    bearings = azimuth + np.array([3, 177, 183, 357])
    corners = np.transpose(GEOD.fwd([east] * 4, [north] * 4, bearings, [length / 2] * 4)[:2])
    return HazardArea(name, 0.97, np.round(600 * corners) / 600, *times)


@pytest.mark.parametrize("seed", range(6))
def test_a_buffer_is_that_wide_all_round_anywhere_on_earth(seed):
    east, north = [(179.9, 83), (10, -89.5), (0, 0)][seed % 3]
    azimuth, length, buffer = np.random.default_rng(seed).uniform(
        [0, 50e3, 2e3], [360, 2000e3, 60e3]
    )
    area = box("a", east, north, azimuth, length)
    ((_, wider),) = announced([area], buffer)
    own, other = (
        shapely.get_coordinates(each.outline.segmentize(each.outline.length / 600))
        for each in (area, wider)
    )
    own, other = area.chart.locate(own), wider.chart.locate(other)
    gaps = GEOD.inv(*np.repeat(own, len(other), axis=0).T, *np.tile(other, (len(own), 1)).T)[2]
    nearest = gaps.reshape(len(own), -1).min(axis=0)
    assert wider.shape.covers(area.shape)
    assert 0.98 * buffer < nearest.min() < buffer + 1e3 and nearest.max() < 1.5 * buffer + 4e3


def test_areas_that_a_buffer_or_a_third_joins_are_merged():
    areas = [
        box(name, 20, north, 0, 100e3, (north, 2 * north))
        for name, north in zip("abcd", (10, 11, 10.5, 12), strict=True)
    ]
    assert [each.bodies for each in announced(areas[:2], 0)] == [("a",), ("b",)]
    assert [each.bodies for each in announced(areas, 0)] == [("a", "b", "c"), ("d",)]
    ((bodies, merged),) = announced(areas, 6e3)
    assert (bodies, merged.first_time, merged.last_time) == (tuple("abcd"), 10, 24)
