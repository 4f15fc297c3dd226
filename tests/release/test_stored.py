"""What each release stored opens whole, reports, replays, repeats and resumes.

v1/ was written by commit 0898f2f (0.1), and v1_bodies/ by 155eb78 (0.3). Neither is made again.
"""

import csv
import json
import shutil
from pathlib import Path

import netCDF4
import numpy as np
import pytest
import xarray as xr
import yaml

from splashdown import load_config, open_results
from splashdown.cli.main import main
from splashdown.config.building.motor import specific_impulse
from splashdown.config.compose import compose_jobs, restore_job
from splashdown.store.checkpoint import Checkpoint
from splashdown.store.results import dotted, stored_config
from splashdown.store.upgrade import ONE_FLIGHT, other_model
from tests.conftest import NO_STEERING_LIMITS
from tests.report.pages import drawing_only

HERE = Path(__file__).parent
FILES = sorted(str(path.relative_to(HERE)) for path in HERE.rglob("*.nc"))
AS_FLOWN = (
    "earth=sphere",
    "vehicle.stages.stage3.jettisons.fairing.spent_drag=vehicle",
    *NO_STEERING_LIMITS,
)
"""The changelog's overrides, with which the paper's job is what the releases flew."""


@pytest.fixture(autouse=True)
def _in_a_copy(tmp_path, monkeypatch, quick_commands):
    for name in ("v1", "v1_bodies"):
        shutil.copytree(HERE / name, tmp_path / name)
    monkeypatch.chdir(tmp_path)


def load(path):
    return xr.load_dataset(path, decode_timedelta=False)


def rows(folder, name):
    with Path(folder, "tables", f"{name}.csv").open(encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


def job_of(path):
    with open_results(path) as stored:
        return restore_job(*stored_config(stored.attrs, Path(path)), Path())


def edit(path, attribute, change):
    with netCDF4.Dataset(path, "a") as file:
        file.setncattr(attribute, change(file.getncattr(attribute)))


def assert_kept(found, stored):
    """The stored flights, without the padding that longer new ones bring."""
    found = found.sel(run=np.asarray(stored["run"]))
    for name in set(stored) - {"run"}:
        values = np.asarray(stored[name])
        np.testing.assert_array_equal(found[name].values[tuple(map(slice, values.shape))], values)


@pytest.mark.parametrize("path", FILES)
def test_a_file_opens_with_every_variable_unchanged(path):
    stored = load(HERE / path)
    with open_results(path) as found:
        assert found.attrs.items() >= stored.attrs.items()
        for name, variable in stored.variables.items():
            xr.testing.assert_identical(found.variables[name], variable)


@pytest.mark.parametrize("path", [path for path in FILES if path.endswith("campaign.nc")])
def test_no_key_of_a_stored_config_is_left_to_today_s_default(path):
    with open_results(path) as stored:
        config = stored_config(stored.attrs, Path(path))[0]
    assert dotted(config) == dotted(job_of(path).config)


def test_an_older_file_is_the_job_that_the_changelog_s_overrides_give():
    assert job_of("v1/complete").scenario == load_config(*AS_FLOWN)


def test_one_report_sets_them_all_side_by_side():
    with drawing_only("footprint", "miss", "flights-1", "nominal-1"):
        assert main(["report", "v1", "v1_bodies", "--out", "all"]) == 0
    campaigns = [load(path) for path in FILES if path.endswith("campaign.nc")]
    means = [f"{each.payload_mass.mean():.1f}" for each in campaigns if each.run.size]
    summary = rows("all", "summary")
    assert len(summary) == len(campaigns)
    assert sorted(row["Payload kg"] for row in summary if row["Scored"] != "0") == sorted(means)
    assert sorted(row["Missing"] for row in summary if row["Missing"] != "0") == ["10", "10"]


def test_a_complete_flight_keeps_the_areas_that_its_release_drew():
    assert main(["report", "v1_bodies/bodies", "--out", "again"]) == 0
    then, now = (
        {each["properties"]["body"]: each["properties"]["corners"] for each in features}
        for folder in ("v1_bodies/bodies", "again")
        for features in [json.loads(Path(folder, "hazard.geojson").read_text())["features"]]
    )
    assert now == then and len(now) == 4


def test_a_thin_search_reports_but_gives_no_area():
    assert main(["report", "v1_bodies/rare"]) == 0
    assert rows("v1_bodies/rare", "summary")[0]["Scored"] == "40"
    assert not Path("v1_bodies/rare/notices.txt").exists()


def test_a_position_that_stored_zones_pass_over_is_pointed_out(caplog):
    text = "keep_out:\nIMPACT AT 12-00N 012-00E WI 10-00N 010-00E, 11-00N 010-00E, 11-00N 011-00E"
    for name in ("nominal", "campaign"):
        edit(
            f"v1_bodies/bodies/{name}.nc", "inputs", lambda _: json.dumps({"vv12_zones.txt": text})
        )
    assert main(["report", "v1_bodies/bodies"]) == 0
    assert sum("12-00N 012-00E" in message for message in caplog.messages) == 1


def test_zones_that_are_refused_today_leave_a_report_with_no_verdict(capsys):
    refused = json.dumps({"vv12_zones.txt": "keep_out:\n10-00N 010-00E, 11-00N"})
    for name in ("nominal", "campaign"):
        edit(f"v1_bodies/bodies/{name}.nc", "inputs", lambda _: refused)
    assert main(["report", "v1_bodies/bodies"]) == 0
    first, *others = capsys.readouterr().out.splitlines()
    assert "NOT SHOWN" in first and any("vv12_zones.txt" in line for line in others)


@pytest.mark.parametrize("folder", ["v1/complete", "v1/own_tables"])
def test_a_flight_replays_from_the_results_alone(folder):
    for name in ("starter", "tables"):
        shutil.rmtree(f"v1/{name}")
    assert main(["replay", folder, "1", "--out", "again.nc"]) == 0
    stored, again = (load(file).sel(run=1) for file in (f"{folder}/campaign.nc", "again.nc"))
    assert again.payload_mass == pytest.approx(float(stored.payload_mass), abs=0.5)
    assert again.splashdown_latitude == pytest.approx(float(stored.splashdown_latitude), abs=0.02)


@pytest.mark.parametrize(("folder", "index"), [("v1_bodies/bodies", 7), ("v1_bodies/rare", 900)])
def test_a_flight_of_separate_legs_is_not_replayed_as_another(capsys, folder, index):
    assert main(["replay", folder, str(index), "--out", "again.nc"]) == 2
    assert folder in capsys.readouterr().err and not Path("again.nc").exists()


@pytest.mark.parametrize("name", ["bodies", "killed", "rare"])
def test_a_saved_config_is_still_the_job_that_was_flown(name):
    (job,) = compose_jobs(["--config-path", f"v1_bodies/{name}/.hydra"])
    assert job.scenario == job_of(f"v1_bodies/{name}").scenario
    assert job.scenario.vehicle.stages[2].jettisons[0].spent_drag is None


@pytest.mark.parametrize(
    ("motor", "isp"),
    [
        ({"propellant_mass_kg": 4e4, "burn_time_s": 100, "thrust_kn": 980.665}, 250),
        ({"flow_kg_s": 400, "burn_time_s": 100, "thrust_kn": 980.665}, 250),
        ({"thrust_curve": "flow.csv"}, 250),
        ({"thrust_curve": "thrust.csv"}, 251),
        ({"propellant_mass_kg": 4e4, "thrust_kn": 980.665}, 251),
    ],
)
def test_a_stored_isp_that_was_only_checked_still_scales_nothing(motor, isp):
    inputs = {
        "thrust.csv": "time (s),thrust (kN)\n0,980.665\n100,980.665",
        "flow.csv": "time (s),thrust (kN),flow (kg/s)\n0,980.665,400\n100,980.665,400",
    }
    config = yaml.safe_load(load("v1/complete/campaign.nc").config)
    unset = dict.fromkeys(("propellant_mass_kg", "burn_time_s", "thrust_kn", "flow_kg_s"))
    config["vehicle"]["stages"][1] |= unset | motor | {"isp_s": 251}
    attributes = {"config": yaml.safe_dump(config), "inputs": json.dumps(inputs)}
    flown = restore_job(*stored_config(attributes, Path()), Path()).scenario.vehicle.stages[1].motor
    assert (flown.thrust[0], specific_impulse(flown)) == pytest.approx((980665, isp))


@pytest.mark.parametrize(
    ("folder", "arguments"),
    [
        ("v1/killed", [*AS_FLOWN, "campaign.runs=10", "campaign.history_step_s=20"]),
        ("v1_bodies/killed", ["--config-path", "v1_bodies/killed/.hydra"]),
    ],
)
def test_a_killed_campaign_resumes_and_keeps_its_checkpointed_flights(folder, arguments):
    batches = [columns for _, columns in Checkpoint(Path(folder)).batches()]
    assert main(["run", *arguments, "cluster.workers=1", f"output={folder}"]) == 0
    found = load(f"{folder}/campaign.nc")
    assert batches and found.status.values.tolist() == [0] * 10
    for columns in batches:
        assert_kept(found, columns)
    assert Path(folder, "nominal.nc").read_bytes() == (HERE / folder / "nominal.nc").read_bytes()


@pytest.mark.parametrize(
    ("kept", "key"),
    [
        (AS_FLOWN[:1] + AS_FLOWN[2:], "spent_drag"),
        (AS_FLOWN[1:], "earth.flattening"),
        (AS_FLOWN[:2], "max_turn_rate_deg_s"),
    ],
)
def test_today_s_defaults_never_extend_a_campaign_of_the_old_ones(capsys, kept, key):
    arguments = *kept, "campaign.runs=4", "campaign.history_step_s=20", "output=v1/complete"
    assert main(["run", *arguments]) == 2
    assert key in capsys.readouterr().err
    assert Path("v1/complete/campaign.nc").read_bytes() == (HERE / FILES[0]).read_bytes()


def test_a_campaign_of_separate_legs_is_not_flown_on(capsys):
    saved = "--config-path", "v1_bodies/bodies/.hydra", "output=v1_bodies/bodies"
    assert main(["run", *saved, "campaign.runs=33"]) == 2
    assert "v1_bodies/bodies" in capsys.readouterr().err
    file = "v1_bodies/bodies/campaign.nc"
    assert Path(file).read_bytes() == (HERE / file).read_bytes()


@pytest.mark.parametrize(
    ("group", "key", "value"),
    [
        ("noise", "lower_stages", True),
        ("noise", "isp_sigma_percent", 0.2),
        ("noise", "drag_sigma_percent", 20),
        ("algorithm", "to_orbit", True),
        ("mission", "apogee_altitude_km", 900),
        ("mission", "max_q_alpha_kpa_deg", 100),
        ("algorithm", "name", "flyable"),
    ],
)
def test_each_change_of_the_flight_is_another_model_for_older_files_alone(group, key, value):
    config, _ = stored_config(load("v1/complete/campaign.nc").attrs, Path())
    assert other_model(config, 1, 0) is None and other_model(config, 2, firmness=1)
    config[group][key] = value
    assert other_model(config, ONE_FLIGHT - 1, 0) and other_model(config, ONE_FLIGHT, 1) is None


def test_a_config_of_a_later_version_is_refused(capsys):
    with netCDF4.Dataset("v1/complete/campaign.nc", "a") as file:
        file.config_version = 99
    saved = Path("v1_bodies/killed/.hydra/config.yaml")
    saved.write_text(saved.read_text().replace("# To repeat", "# Version 99. To repeat"))
    assert main(["report", "v1/complete"]) == main(["check", f"--config-path={saved.parent}"]) == 2
    assert capsys.readouterr().err.count("99") == 2
