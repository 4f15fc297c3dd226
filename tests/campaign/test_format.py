"""Files of each released format version must open, report and resume for ever.

Their numbers are compared with those noted when they were made, never with today's flights.
"""

import json
import shutil
from pathlib import Path

import pytest
import xarray as xr

from splashdown.campaign.driver import claim
from splashdown.cli.main import main
from splashdown.config.compose import restore_job
from splashdown.store.netcdf import read_nominal
from splashdown.store.results import FORMAT_VERSION, open_result, stored_config


@pytest.fixture(params=range(1, FORMAT_VERSION + 1))
def folder(request, tmp_path):
    return shutil.copytree(Path(__file__).parent / "fixtures" / f"v{request.param}", tmp_path / "v")


@pytest.fixture
def payloads(folder):
    return json.loads((folder / "payloads.json").read_text())


def test_the_results_open(folder, payloads):
    assert read_nominal(folder / "nominal.nc").payload_mass == payloads["nominal"]
    with open_result(folder) as data:
        assert (data.complete, data.requested_runs) == (0, 4)
        assert data.status.values.tolist() == [0, 4]
        assert data.payload_mass.sel(run=0) == payloads["0"]
        assert data.splashdown_latitude.sel(run=0) == pytest.approx(60, abs=2.5)


def test_the_results_are_reported_as_partial(folder, payloads, capsys):
    assert main(["report", str(folder)]) == 0
    text = capsys.readouterr().out
    assert "partial" in text.lower() and f"{payloads['0']:.1f}" in text


def test_the_checkpoint_resumes(folder, payloads):
    with open_result(folder) as data:
        job = restore_job(*stored_config(data.attrs, folder), folder)
    with claim([job], restore_job, flights=True, root=None) as (work,):
        assert not work.store.damaged
        assert work.store.missing().tolist() == [1, 2]
        work.store.publish()
    data = xr.load_dataset(folder / "campaign.nc")
    assert data.run.values.tolist() == [0, 1, 3]
    assert data.payload_mass.sel(run=[0, 3]).values.tolist() == [payloads["0"], payloads["3"]]
    assert data.altitude.sel(run=3).notnull().sum() > 10
