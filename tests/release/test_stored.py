"""Files that the release wrote open, report, replay, resume and extend."""

import json
import shutil
from pathlib import Path

import pytest
import xarray as xr
import yaml

from splashdown import open_results
from tests.release import observe

STORED = observe.pinned("stored")
FILES = sorted(str(path.relative_to(observe.FOLDER)) for path in observe.FOLDER.rglob("*.nc"))
SWEPT = ("sweep/noise=low", "sweep/noise=medium")


def original(path):
    return xr.load_dataset(observe.FOLDER / path, decode_timedelta=False)


def current(path):
    return xr.load_dataset(path, decode_timedelta=False)


def arguments(name, *more):
    return [*STORED[name]["arguments"].split(), *more, f"output={name}"]


def assert_same_flights(found, stored, runs):
    """Flown again, by other code or on another processor."""
    found, stored = found.sel(run=runs), stored.sel(run=runs)
    assert (found.status == 0).all()
    for name, margin in (("payload_mass", 0.5), ("splashdown_latitude", 0.02)):
        assert found[name].values == pytest.approx(stored[name].values, abs=margin)


def assert_same_layout(found, stored):
    assert set(stored.attrs) <= set(found.attrs)
    for name, variable in stored.variables.items():
        assert (found[name].dims, found[name].dtype.kind) == (variable.dims, variable.dtype.kind)
        assert found[name].attrs.get("units") == variable.attrs.get("units"), name


def assert_extended(folder, runs):
    found, stored = current(f"{folder}/campaign.nc"), original(f"{folder}/campaign.nc")
    assert (found.complete, found.status.values.tolist()) == (1, [0] * runs)
    assert_same_layout(found, stored)
    old = stored.run.values
    assert observe.fingerprints(found, old).items() >= observe.fingerprints(stored, old).items()
    nominal = Path(folder, "nominal.nc")
    assert nominal.read_bytes() == (observe.FOLDER / nominal).read_bytes()


@pytest.mark.parametrize("path", FILES)
def test_a_file_opens_whole(released, path):
    stored = original(path)
    with open_results(path) as found:
        assert found.attrs.items() >= stored.attrs.items()
        for name, variable in stored.variables.items():
            xr.testing.assert_identical(found.variables[name], variable)


def test_one_report_sets_them_all_side_by_side(released):
    status, text = observe.command("report", "complete", "own_tables", "sweep", "--out", "all")
    assert status == 0 and Path("all/report.html").is_file()
    for folder in ("complete", "own_tables", *SWEPT):
        assert f"{original(f'{folder}/campaign.nc').payload_mass.mean():.1f}" in text


def test_a_killed_campaign_reports_as_partial(released):
    status, text = observe.command("report", "killed")
    assert status == 0 and "partial" in text.lower()


@pytest.mark.parametrize("folder", ["complete", "own_tables", SWEPT[0]])
def test_a_flight_replays_from_the_results_alone(released, folder):
    shutil.rmtree("starter")
    shutil.rmtree("tables")
    status, text = observe.command("replay", folder, 1, "--out", "again.nc")
    assert (status, "differs" in text) in ((0, False), (1, True))
    assert_same_flights(current("again.nc"), original(f"{folder}/campaign.nc"), [1])


def test_a_killed_campaign_resumes_and_keeps_its_checkpointed_flights(run):
    pinned = STORED["killed"]
    run(*arguments("killed"))
    found = current("killed/campaign.nc")
    assert (found.complete, found.sizes["run"]) == (1, len(pinned["payload_kg"]))
    kept = observe.fingerprints(found, pinned["checkpointed"])
    assert kept.items() >= pinned["fingerprints"].items()
    payloads = [pinned["payload_kg"][index] for index in pinned["tight"]]
    assert found.payload_mass.sel(run=pinned["tight"]).values == pytest.approx(payloads, abs=0.5)


@pytest.mark.parametrize(("name", "runs"), [("complete", 4), ("own_tables", 3)])
def test_more_runs_extend_a_campaign(run, name, runs):
    run(*arguments(name, f"campaign.runs={runs}"))
    assert_extended(name, runs)
    assert set(STORED[name]["files"]) <= {path.name for path in Path(name).iterdir()}


def test_more_runs_extend_one_job_of_a_sweep(run):
    run("--job=1", *arguments("sweep", "campaign.runs=3"))
    assert_extended(SWEPT[1], 3)
    assert current(f"{SWEPT[0]}/campaign.nc").sizes["run"] == 2


def test_other_physics_is_still_refused(released, capsys):
    assert observe.command("run", *arguments("complete", "mission.altitude_km=650"))[0] == 2
    assert "mission.altitude_km" in capsys.readouterr().err


def test_new_files_hold_all_that_the_releases_did(run):
    shutil.rmtree("own_tables")
    run(*arguments("own_tables", "campaign.runs=1"))
    for path in ("own_tables/nominal.nc", "own_tables/campaign.nc"):
        found, stored = current(path), original(path)
        assert_same_layout(found, stored)
        assert json.loads(found.inputs).items() >= json.loads(stored.inputs).items()
        now, then = (observe.leaves(yaml.safe_load(data.config)) for data in (found, stored))
        assert now.items() >= (then | {"campaign.runs": 1}).items()
    assert_same_flights(found, stored, [0])
