import json
import math
from dataclasses import fields
from importlib.metadata import version

import netCDF4
import numpy as np
import pytest
import xarray as xr
import yaml

from splashdown.errors import InputError
from splashdown.model.records import Flight, Nominal, Status
from splashdown.store.netcdf import read_nominal, write_flights, write_nominal
from splashdown.store.results import open_result


@pytest.fixture
def campaign(tmp_path, make_job, random_record):
    flights = {4: random_record(Flight, 1), 0: random_record(Flight, 2)}
    flights[2] = Flight(status=Status.DIVERGED, reason="hit the ground at 3°")
    write_flights(tmp_path / "campaign.nc", flights, make_job("campaign.runs=5"))
    return tmp_path / "campaign.nc", flights


def test_a_nominal_comes_back_exactly_but_for_angles(tmp_path, make_job, random_record):
    nominal = random_record(Nominal, 0)
    write_nominal(tmp_path / "nominal.nc", nominal, make_job())
    stored = read_nominal(tmp_path / "nominal.nc")
    for spec in fields(Nominal):
        before, after = getattr(nominal, spec.name), getattr(stored, spec.name)
        if spec.metadata["units"].startswith("degree"):
            np.testing.assert_allclose(after, before, rtol=1e-15)
        else:
            np.testing.assert_array_equal(after, before, strict=True)


def test_plain_xarray_reads_degrees_padding_and_gaps(campaign):
    path, flights = campaign
    data = xr.load_dataset(path)
    assert data.run.values.tolist() == [0, 2, 4]
    assert (data.requested_runs, data.complete, data.format_version) == (5, 0, 1)
    assert data.time.values.tolist() == [0.5 * k for k in range(data.sizes["time"])]
    assert data.thrust_direction.dims == ("run", "time", "axis")
    assert all({"units", "long_name"} <= set(data[name].attrs) for name in data.variables)
    for index in (0, 4):
        row, flight = data.sel(run=index), flights[index]
        assert row.splashdown_latitude == pytest.approx(flight.splashdown_latitude * 180 / math.pi)
        assert row.solve_time.dropna("step").values.tolist() == flight.solve_time.tolist()
        np.testing.assert_allclose(row.position.dropna("time"), flight.position, rtol=1e-7)
    failed = data.sel(run=2)
    assert (failed.status, failed.reason) == (1, "hit the ground at 3°")
    assert np.isnan(failed.payload_mass) and (failed.step_iterations == -1).all()


def test_a_file_records_config_and_versions(campaign, make_job):
    data = xr.load_dataset(campaign[0])
    assert yaml.safe_load(data.config) == make_job("campaign.runs=5").config
    assert json.loads(data.versions)["numba"] == version("numba")


def test_histories_can_be_left_out(tmp_path, make_job, random_record):
    job = make_job("campaign.runs=1", "campaign.history_step_s=null")
    write_flights(tmp_path / "campaign.nc", {0: random_record(Flight, 1)}, job)
    with open_result(tmp_path) as data:
        assert "time" not in data.dims and "position" not in data
        assert "solve_time" in data and data.complete == 1


def test_a_variable_newer_than_the_file_has_its_default(campaign, tmp_path):
    newer = ["draw_drag", "rescued_steps", "step_outcome", "reason"]
    xr.load_dataset(campaign[0]).drop_vars(newer).to_netcdf(tmp_path / "old.nc")
    with open_result(tmp_path / "old.nc") as data:
        assert data.draw_drag.isnull().all() and data.draw_drag.dims == ("run",)
        assert data.rescued_steps.values.tolist() == [0, 0, 0]
        assert data.reason.values.tolist() == ["", "", ""]
        assert (data.step_outcome == -1).all() and data.step_outcome.dims == ("run", "step")


def from_the_future(path):
    with netCDF4.Dataset(path, "a") as dataset:
        dataset.format_version = 2


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda path: path.write_text("payload,latitude\n"), "not NetCDF"),
        (lambda path: path.write_bytes(b""), "not NetCDF"),
        (lambda path: path.write_bytes(path.read_bytes()[:9000]), "cut off"),
        (lambda path: path.unlink(), "no such file"),
        (lambda path: xr.Dataset({"sst": 1.0}).to_netcdf(path), "no format_version"),
        (lambda path: xr.load_dataset(path).drop_vars("status").to_netcdf(path), "lacks status"),
        (from_the_future, "upgrade splashdown"),
    ],
)
def test_what_is_no_result_is_refused_by_name(campaign, spoil, message):
    spoil(campaign[0])
    with pytest.raises(InputError, match=f"campaign.nc.*{message}"):
        open_result(campaign[0])
