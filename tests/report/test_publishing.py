"""Only a complete flight gives a hazard area, a notice, or the verdict that a body fits."""

import json
import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
import shapely

from splashdown.cli.main import main
from splashdown.config.compose import compose_jobs
from splashdown.report.api import write_report
from splashdown.report.measures.bodies import drops_of
from splashdown.report.measures.flights import lacks, read_flights
from splashdown.report.page.verdict import headline, missing_areas
from splashdown.report.reading.sources import find_jobs
from splashdown.safety.completeness import SEPARATE_LEGS
from splashdown.store.netcdf import write_nominal
from splashdown.store.upgrade import ONE_FLIGHT
from tests.report.pages import table

pytestmark = pytest.mark.usefixtures("quick_commands")

COMPLETE = Path(__file__).parents[1] / "release" / "v1_bodies" / "bodies"
LOWER, GUIDED = {"stage1", "stage2"}, {"fairing", "stage3"}
PUBLISHED = "hazard.geojson", "hazard.kml", "notices.txt", "announced.geojson"


def drops_with(changes, version=1):
    """Real flights of all four bodies, as if they had been flown with these settings."""
    (result,) = find_jobs([COMPLETE])[0]
    result = replace(result, settings=result.settings | changes, config_version=version)
    return drops_of(result, read_flights([result])[0], None)


@pytest.mark.parametrize(
    ("key", "denied"),
    [
        ("air_density_sigma_percent", LOWER | GUIDED),
        ("air_wind_sigma_m_s", LOWER | GUIDED),
        ("drag_sigma_percent", LOWER | GUIDED),
        ("thrust_sigma_percent", LOWER | GUIDED),
        ("isp_sigma_percent", LOWER | GUIDED),
        ("pointing_sigma_deg", LOWER),
        ("lower_stages", LOWER),
        ("disturbance", GUIDED),
        ("velocity_error_m_s", GUIDED),
        ("altitude_error_m", GUIDED),
        ("position_sigma_m", set()),
    ],
)
def test_each_missing_scatter_denies_the_bodies_that_it_would_move(key, denied):
    job = drops_with({f"noise.{key}": 0})
    assert {area.body for area in job.areas} == (LOWER | GUIDED) - denied
    assert {body.name for body in job.bodies if body.footprint} == denied
    assert sum(f"noise.{key}" in line for line in missing_areas(job)) == bool(denied)


@pytest.mark.parametrize(
    ("changes", "denied"),
    [
        ({}, set()),
        ({"disturbance": 0}, set()),
        ({"pointing_sigma_deg": 0}, LOWER | GUIDED),
        ({"lower_stages": False}, LOWER | GUIDED),
        ({"lower_stages": False, "velocity_error_m_s": 40, "altitude_error_m": 500}, LOWER),
    ],
)
def test_in_one_flight_the_stages_below_stand_for_the_errors_at_ignition(changes, denied):
    noise = {"velocity_error_m_s": 0, "altitude_error_m": 0} | changes
    job = drops_with({f"noise.{key}": value for key, value in noise.items()}, ONE_FLIGHT)
    assert {area.body for area in job.areas} == (LOWER | GUIDED) - denied


def test_one_factor_on_the_density_is_scatter_of_the_air_too():
    changes = {"noise.air_density_sigma_percent": 0, "noise.density_sigma_percent": 10}
    assert len(drops_with(changes).areas) == 4


def test_an_ellipsoid_that_is_not_the_earth_gives_no_area():
    assert not drops_with({"earth.j2": 0.0}).areas


@pytest.mark.parametrize(
    ("after", "version", "lacking"), [(50, 1, [SEPARATE_LEGS]), (0, 1, []), (50, ONE_FLIGHT, [])]
)
def test_a_body_that_a_motor_with_no_scatter_has_carried_has_no_area(
    solved, tmp_path, after, version, lacking
):
    keys = "vehicle=two_stage_liquid", "mission=leo_canaveral"
    dropped = f"vehicle.stages.stage2.jettisons.fairing.after_ignition_s={after}"
    keys += (dropped, "mission.max_heat_flux_w_m2=null") * (after == 0)
    papers = "noise.altitude_error_m=500", "noise.velocity_error_m_s=40"
    (job,) = compose_jobs([*keys, "noise=range", *papers, "algorithm=multi_return"])
    write_nominal(tmp_path / "nominal.nc", solved(*keys)[1], job)
    result = replace(find_jobs([tmp_path])[0][0], config_version=version)
    assert (lacks(result, "stage1"), lacks(result, "fairing")) == ([], lacking)


def test_a_footprint_has_the_area_s_polygon_but_no_notice_and_no_verdict(
    make_result, scatter, tmp_path
):
    (zones := tmp_path / "zones.txt").write_text("BETWEEN 50-00N 70-00N AND 070-00W 040-00W")
    folder, verdicts, shapes = tmp_path / "job", [], []
    for noise, name in ("range", "hazard"), ("high", "footprint"):
        make_result(folder, scatter(119), "earth=ellipsoid", f"noise={noise}", samples=2)
        verdicts.append(write_report([folder], folder, zones).splitlines()[0])
        features = json.loads((folder / f"{name}.geojson").read_text("utf-8"))["features"]
        (polygon,) = [each for each in features if "containment" in each["properties"]]
        shapes.append(shapely.geometry.shape(polygon["geometry"]))
        assert {(folder / file).exists() for file in PUBLISHED} == {noise == "range"}
        bound = f"the risk is at most {100 * (1 - 0.05 ** (1 / 119)):.1f} %"  # Clopper–Pearson
        assert (bound in (folder / "report.html").read_text("utf-8")) == (noise == "range")
    assert polygon["properties"].items() >= {"kind": "containment", "body": "stage3"}.items()
    assert shapes[0] == shapes[1]
    assert ["NOT SHOWN" in line for line in verdicts] == [False, True]
    assert table(folder, "footprints")[0]["Zones"] == "NOT SHOWN"


def test_only_complete_jobs_of_a_sweep_are_published(make_result, scatter, tmp_path):
    for earth in ("sphere", "ellipsoid"):
        make_result(tmp_path / earth, scatter(119), f"earth={earth}", "noise=range", samples=2)
    write_report([tmp_path], tmp_path)
    (area,) = json.loads((tmp_path / "hazard.geojson").read_text("utf-8"))["features"]
    assert area["properties"]["job"] == "earth=ellipsoid"
    assert (tmp_path / "notices.txt").read_text("utf-8").count("allowed:") == 1


def test_a_nominal_says_where_its_points_lie_and_never_that_they_fit(tmp_path):
    shutil.copy(COMPLETE / "nominal.nc", tmp_path)
    (result,) = find_jobs([tmp_path])[0]
    verdict = headline([drops_of(result, None, None)])
    assert verdict.is_good and "fit" not in verdict.text


def test_lower_stages_that_nothing_scatters_have_no_area_and_fit_no_zone(tmp_path, capsys):
    keys = "noise.lower_stages=true", "hazard.containment=0.5", "campaign.runs=26"
    keys += ("noise.disturbance=0",)
    (zones := tmp_path / "zones.txt").write_text(
        "allowed: stage2\nBETWEEN 10-00N 15-00N AND 055-00W 050-00W"
    )
    assert main(["run", *keys, f"report.zones={zones}", f"output={tmp_path}"]) == 0
    assert "NOT SHOWN" in capsys.readouterr().out.strip().splitlines()[0]
    assert not any((tmp_path / file).exists() for file in PUBLISHED)
    assert {row["Body"] for row in table(tmp_path, "footprints")} == {"stage3"}
    assert {row["Earth"] for row in table(tmp_path, "falling-bodies")} == {"WGS 84"}


def test_a_fixed_payload_and_its_margin_each_have_their_own_name(make_result, tmp_path):
    misses = [(0, 0, 80), (10, 10, 94), (20, 0, 108)]
    make_result(tmp_path, misses, "mission.payload_kg=1160", payload=1160.0, samples=2)
    write_report([tmp_path], tmp_path)
    (summary,) = table(tmp_path, "summary")
    names = "Payload kg", "σ kg", "Margin kg", "Margin σ kg"
    assert [float(summary[name]) for name in names] == [1160, 0, 94, 14]
    features = json.loads((tmp_path / "footprint.geojson").read_text("utf-8"))["features"]
    flights = [each["properties"] for each in features if "flight" in each["properties"]]
    masses = [(each["payload_kg"], each["margin_kg"]) for each in flights]
    np.testing.assert_array_equal(sorted(masses), [(1160, 80), (1160, 94), (1160, 108)])
