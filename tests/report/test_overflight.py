"""When the impact point is over land and zones, and what the report's first line says of it."""

import json
import re

import numpy as np
import pytest
import shapely

from splashdown.config.compose import compose_jobs
from splashdown.geography.coast import count_on_land
from splashdown.geography.gnomonic import from_degrees, normalised, to_degrees
from splashdown.report.measures.overflight import Overflight
from splashdown.report.reading.sources import find_jobs
from splashdown.store.netcdf import write_nominal
from tests.report.pages import report, table

KM = 111.3195
"""In a degree of the sphere."""
SOUTHWARD = [(81, 14 - 0.5 * step, 10 * step) for step in range(29)]
"""Down the 81st meridian, over Sri Lanka, at a degree in 20 s."""


@pytest.fixture
def zones(tmp_path):
    """Writes boxes of (kind, name, west, south, east, north) as GeoJSON."""

    def write(*boxes):
        features = [
            {
                "type": "Feature",
                "properties": {"kind": kind, "name": name},
                "geometry": shapely.box(*bounds).__geo_interface__,
            }
            for kind, name, *bounds in boxes
        ]
        path = tmp_path / "zones.geojson"
        path.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
        return path

    return write


def first_line(folder, zones=None):
    """The terminal's, which must be the page's too. Also whether the page shows it as good."""
    line = report(folder, zones).splitlines()[0]
    page = (folder / "report.html").read_text("utf-8")
    style, text = re.search(r'</h1>\s*<p class="(\w+)">(.*)</p>', page).groups()
    assert text == line.replace("'", "&#39;").replace("<", "&lt;").replace(">", "&gt;")
    return line, style == "fits"


def times(folder, over):
    rows = [row for row in table(folder, "overflight") if over in row["Impact point over"]]
    return [[float(row[f"{word} s"]) for word in ("Enters", "Leaves", "Dwell")] for row in rows]


@pytest.mark.parametrize(
    ("trace", "box", "stays"),
    [
        (
            [(178, 0, 0), (179.5, 0, 15), (-179.5, 0, 25), (-178, 0, 40)],
            (179, -1, 181.5, 1),
            [(10, 35)],
        ),
        ([(-179.5, 0, 0), (179.5, 0, 10)], (179.6, -1, 179.8, 1), [(7, 9)]),
        ([(20, 89.6, 0), (-160, 89.6, 8)], (-180, 89.9, 180, 90), [(3, 5)]),
        ([(0, 0, 0), (0.5, 0, 5), (0.5, 0, 300), (1, 0, 305)], (0.2, -1, 0.8, 1), [(2, 303)]),
        ([(0, 0, 0), (0.8, 0, 8), (0, 0, 16)], (0.2, -1, 0.5, 1), [(2, 5), (11, 14)]),
        (
            [(0, 0, 0), (0.5, 0, 5), (np.nan, np.nan, 6), (0.6, 0, 9), (1, 0, 13)],
            (0.2, -1, 0.8, 1),
            [(2, 5), (9, 11)],
        ),
        ([(0, 0, 500), (0.8, 0, 500.008)], (0.2, -1, 0.21, 1), [(500.002, 500.0021)]),
    ],
    ids=["across 180°", "westward", "pole", "coast", "turning back", "break", "last second"],
)
def test_dwell_times_have_their_closed_forms(make_result, zones, tmp_path, trace, box, stays):
    folder = make_result(tmp_path / "job", trace=trace)
    report(folder, zones(("keep_out", "box", *box)))
    expected = [(enters, leaves, leaves - enters) for enters, leaves in stays]
    np.testing.assert_allclose(times(folder, "keep-out box"), expected, rtol=1e-9)


@pytest.fixture
def real(solved, tmp_path):
    """The folder and the nominal of the default ascent, whose trace passes the North Pole."""
    (job,) = compose_jobs(["earth=ellipsoid"])
    write_nominal(tmp_path / "nominal.nc", nominal := solved("earth=ellipsoid")[1], job)
    return tmp_path, nominal


def test_times_over_land_agree_with_sampling_a_real_trace(real):
    folder, nominal = real
    report(folder, drawn=["overflight"])
    passages = Overflight.of(find_jobs([folder])[0][0]).of_land
    known = np.isfinite(nominal.trace_latitude)
    places = from_degrees(np.degrees(np.c_[nominal.trace_longitude, nominal.trace_latitude]))[known]
    for start, end in ((0, 200), (200, 450), (450, nominal.trace_time[known][-1])):
        at, step = np.linspace(start, end, 20_000, retstep=True)
        sampled = np.transpose([np.interp(at, nominal.trace_time[known], x) for x in places.T])
        dwell = sum(np.ptp(np.clip([each.enters, each.leaves], start, end)) for each in passages)
        assert step * count_on_land(*to_degrees(normalised(sampled)).T) == pytest.approx(
            dwell, abs=0.1
        )
    # Islands share rows, and none is lost by it.
    rows, stretches = times(folder, "land"), table(folder, "stretches-of-land")
    assert len(rows) < len(stretches) == len(passages)
    assert sum(row[2] for row in rows) == pytest.approx(sum(p.dwell for p in passages), abs=0.3)
    end = f"{nominal.trace_time[known][-1]:.1f}".removesuffix(".0")
    assert f">{end} s<" in (folder / "figures" / "overflight.svg").read_text("utf-8")


@pytest.mark.parametrize("flights", [None, 3])
@pytest.mark.parametrize(("kind", "is_failed"), [("keep_out", False), ("no_overflight", True)])
def test_a_crossing_leads_the_first_line(make_result, zones, tmp_path, kind, is_failed, flights):
    misses = flights and np.zeros((flights, 3))
    folder = make_result(tmp_path / "job", misses, trace=SOUTHWARD, samples=2)
    line, is_good = first_line(folder, zones((kind, "<Sri Lanka>", 79.5, 5.75, 82, 10)))
    crossing = f"CROSSES the {kind.replace('_', '-')} <Sri Lanka> from 80.0 to 165.0 s"
    assert crossing in line.split(". ")[0] and not is_good
    assert ("does NOT fit" in line) == is_failed
    ((enters, leaves, _),) = times(folder, "land")
    assert 80 < enters < 105 and 150 < leaves < 165


def test_an_allowed_zone_may_be_crossed(make_result, zones, tmp_path):
    folder = make_result(tmp_path / "job", trace=SOUTHWARD)
    file = zones(("allowed", "sea", 80, 1, 82, 2), ("allowed", "target", -60, 50, -50, 70))
    assert first_line(folder, file)[1]
    assert times(folder, "allowed sea") == [[240, 260, 20]]


@pytest.mark.parametrize(
    ("margin", "is_good"),
    [
        ("null", True),
        (11, True),
        (12, False),
        ("[50,11]", True),
        ("[1,12]", False),
        ("{stage1:50}", True),
        ("{No-Overflight:12}", False),
    ],
)
def test_the_mission_s_margin_is_checked(make_result, zones, tmp_path, margin, is_good):
    """The nearest corner lies between two points of the trace, 0.1° to its side."""
    file = zones(
        ("no_overflight", "far", 70, 0, 71, 1), ("no_overflight", "reef", 81.1, 0.2, 81.2, 0.21)
    )
    keys = f"mission.zones={file}", f"mission.zone_margin_km={margin}"
    line, _ = first_line(make_result(tmp_path / "job", None, *keys, trace=SOUTHWARD))
    assert f"{0.1 * KM:.1f} km outside the no-overflight reef" in line
    assert is_good == ("does NOT fit" not in line)


def test_a_real_ascent_that_clears_its_zones_is_good(real, zones):
    assert first_line(real[0], zones(("no_overflight", "reef", -30, 0, -29, 1)))[1]
    assert not first_line(real[0], zones(("no_overflight", "cap", -180, 88, 180, 90)))[1]


def test_further_zones_have_no_margin(make_result, zones, tmp_path):
    folder = make_result(tmp_path / "job", trace=SOUTHWARD)
    line, _ = first_line(folder, zones(("no_overflight", "reef", 81.004, -1, 82, 1)))
    assert "does NOT fit" not in line and "0.4 km outside" in line


@pytest.mark.parametrize("kind", ["keep_out", "no_overflight"])
def test_a_nominal_without_a_trace_shows_no_overflight(make_result, zones, tmp_path, kind):
    line, is_good = first_line(make_result(tmp_path / "job"), zones((kind, "reef", 0, 0, 1, 1)))
    assert line.startswith("Overflight of the zones is NOT SHOWN") and not is_good


def test_one_crossing_leads_the_report_of_several_jobs(make_result, zones, tmp_path):
    make_result(tmp_path / "a", None, "mission.altitude_km=600", trace=SOUTHWARD[:5])
    make_result(tmp_path / "b", None, "mission.altitude_km=650", trace=SOUTHWARD)
    line, is_good = first_line(tmp_path, zones(("keep_out", "isle", 79.5, 5.75, 82, 10)))
    assert re.match(r"Overflight warning in 1 of the 2 .*650.*isle from 80.0 to 165.0 s", line)
    assert not is_good


def test_the_exported_trace_is_cut_at_180_degrees_and_at_breaks(make_result, tmp_path):
    trace = [(179.5, 0, 0), (-179.5, 0, 1), (np.nan, np.nan, 2), (10, 0, 3), (10.5, 0, 4)]
    report(make_result(tmp_path, trace=trace))
    features = json.loads((tmp_path / "footprint.geojson").read_text("utf-8"))["features"]
    (line,) = (x["geometry"] for x in features if x["properties"]["kind"] == "impact_point_trace")
    spans = sorted((part[0][0], part[-1][0]) for part in line["coordinates"])
    assert spans == [(-180, -179.5), (10, 10.5), (179.5, 180)]
