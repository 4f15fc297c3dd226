"""What a report states is true as it is printed, and one job's reads like one."""

import re
from xml.etree import ElementTree

import numpy as np
import pytest
import xarray as xr

from splashdown.model.records import Status
from splashdown.report.measures.bodies import drops_of
from splashdown.report.measures.flights import read_flights
from splashdown.report.measures.loads import kept_heat_flux
from splashdown.report.measures.statistics import Proportion
from splashdown.report.page import answers
from splashdown.report.reading.sources import find_jobs
from splashdown.report.tables import orbit, overview
from splashdown.report.tables.rows import km, of_one_job, percent
from splashdown.report.tables.table import Number
from tests.report.conftest import NO_POINT
from tests.report.pages import report, table


@pytest.fixture
def campaign(make_result, tmp_path):
    def make(margins, *overrides, **options):
        misses = [(0, 0, margin) for margin in margins]
        make_result(tmp_path, misses, *overrides, samples=2, **options)
        return read_flights(find_jobs([tmp_path])[0])[0]

    return make


def cells(table, row=0):
    return dict(zip(table.columns, map(str, table.rows[row]), strict=True))


def test_no_violation_in_60_000_flights_is_neither_none_nor_all():
    assert str(percent(Proportion(0, 60_000).upper_bound, Number.at_most)) == "0.0050"
    assert str(percent(Proportion(60_000, 60_000).lower_bound, Number.at_least)) == "99.9950"


def test_a_printed_bound_holds_and_keeps_two_figures():
    sides = Number.at_least, Number.at_most
    small = 10 ** np.random.default_rng(0).uniform(-8, -0.3, 300)
    for share in (*small, *(1 - small)):
        low, high = (float(str(percent(share, side))) / 100 for side in sides)
        assert 0 < low <= share <= high < 1
        assert high - low <= 0.101 * min(share, 1 - share)
    assert [str(km(1234.0, side)) for side in sides] == ["1.2", "1.3"]


def test_an_older_files_flight_that_missed_the_orbit_has_not_reached_it(campaign):
    errors = [{"semi_major_axis_error": -55e3}, {"inclination_error": np.radians(0.1)}, {}]
    exact = dict.fromkeys(("semi_major_axis_error", "eccentricity_error", "inclination_error"), 0.0)
    flights = campaign([5] * 3, changes={row: exact | error for row, error in enumerate(errors)})
    assert flights["status"].tolist() == [Status.NO_ORBIT, Status.NO_ORBIT, Status.SCORED]
    assert "off by -55 km" in flights.reasons[0]
    assert "1 of 3 flights reach the target orbit; 2 ended outside its" in answers.orbit(flights)
    axis, _, tilt = (cells(orbit.injection([flights]), row) for row in range(3))
    # 10 m/s in a circular orbit of 7,078 km, at 7,504 m/s: 2 a Δv / v, and Δv / v.
    assert float(axis["Tolerance"]) == pytest.approx(2 * 7078e3 * 10 / 7504, rel=1e-3)
    assert float(tilt["Tolerance"]) == pytest.approx(np.degrees(10 / 7504), rel=1e-2)
    assert (axis["Min"], axis["Flights beyond"], tilt["Flights beyond"]) == ("-55000.0", "1", "1")


@pytest.mark.parametrize(
    ("margin", "cell", "words"),
    [
        (300, "over 1300", "That payload would reach it at least 90 times in 100."),
        (-100, "1188", "About 1188 kg would reach it 90 times in 100."),
        (-400, "–", "by up to 400.0 kg."),
    ],
)
def test_no_payload_is_promised_beyond_the_checked_range(campaign, margin, cell, words):
    flights = campaign([margin] * 9)
    assert cells(orbit.assured([flights]))["90 % kg"] == cell
    assert answers.orbit(flights).endswith(words)


@pytest.mark.parametrize(("planned", "kept"), [(900, 1135), (1135, 1146.35), (1300, 1135)])
def test_only_a_limit_that_is_ridden_has_play(planned, kept):
    nominal = xr.Dataset({"heat_flux_limit": planned, "bearable_heat_flux": 1135})
    assert kept_heat_flux(nominal) == pytest.approx(kept)


def test_further_flights_are_not_said_to_make_up_for_failures(campaign):
    flights = campaign([1, 2], changes={0: NO_POINT})
    (stage,) = drops_of(flights.result, flights, None).bodies
    assert stage.no_polygon.endswith("no number of flights shows 97 %")


@pytest.fixture(scope="module")
def alone(make_result, scatter, tmp_path_factory):
    keys = "earth=ellipsoid", "noise=range", "algorithm=multi_return"
    folder = make_result(tmp_path_factory.mktemp("alone"), scatter(119), *keys, samples=2)
    return folder, report(folder)


def test_one_job_gives_its_name_and_counts_once(alone):
    folder, terminal = alone
    page = re.sub(r"base64,[^\"]*", "", (folder / "report.html").read_text("utf-8"))
    for text in (terminal, page):
        assert text.count("algorithm=multi_return") == 1
        assert text.count("119 scored, 0 failed, 0 missing") == 1
        assert not re.search(r"\b(Job|Scored|Failed|Missing)\b", text)
    assert list(table(folder, "summary")[0])[:4] == ["Job", "Scored", "Failed", "Missing"]


@pytest.mark.parametrize("options", [{"requested": 3}, {"changes": {0: {"status": Status.ERROR}}}])
def test_a_failed_or_missing_flight_keeps_the_counts_in_each_table(campaign, options):
    shown = of_one_job(overview.summary([campaign([1, 2], **options)]))
    assert list(shown.columns[:4]) == ["Scored", "Failed", "Missing", "Payload kg"]


def test_the_terminal_says_why_flights_run_dry_only_if_that_is_by_design(alone, campaign):
    assert "by design: the payload is the most that an undispersed flight" in alone[1]
    assert answers.by_design([campaign([-5, 5], "mission.payload_kg=1300")]) == []
    assert answers.by_design([campaign([1, 5])]) == []


@pytest.mark.parametrize("name", ["footprint.kml", "hazard.kml"])
def test_kml_tessellates_the_polygon_and_not_its_ring(alone, name):
    (polygon,) = ElementTree.parse(alone[0] / name).findall(".//{*}Polygon")
    assert [part.tag.partition("}")[2] for part in polygon] == ["tessellate", "outerBoundaryIs"]
    assert polygon.findall(".//{*}LinearRing/{*}tessellate") == []
