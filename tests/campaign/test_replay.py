import re
import shutil

import netCDF4
import pytest
import xarray as xr

from splashdown.campaign.tasks import FlightPlan, fly_one
from splashdown.cli.main import main
from splashdown.store.netcdf import read_nominal, write_flights


@pytest.fixture
def folder(reference, tmp_path):
    for name in ("nominal.nc", "campaign.nc"):
        shutil.copy(reference / name, tmp_path)
    return tmp_path


def test_a_flight_alone_equals_the_stored_one_and_logs_each_cycle(folder, capsys):
    assert main(["replay", str(folder), "7", "--out", str(folder / "7.nc")]) == 0
    text = capsys.readouterr().out
    stored = xr.load_dataset(folder / "campaign.nc").sel(run=7)
    cycles = re.findall(r"^ +([\d.]+) +\S+ +(\d+) .*[a-z]$", text, re.MULTILINE)
    assert [int(n) for _, n in cycles] == [n for n in stored.step_iterations.values if n >= 0]
    assert "bit for bit" in text
    alone = xr.load_dataset(folder / "7.nc").sel(run=7)
    assert alone.payload_mass == stored.payload_mass and alone.altitude.notnull().any()


def test_a_difference_in_the_last_digits_is_found(folder, capsys):
    with netCDF4.Dataset(folder / "campaign.nc", "a") as dataset:
        dataset["payload_mass"][3] += 1e-9
    assert main(["replay", str(folder), "3"]) == 1
    assert re.search(r"differs.*\n  payload_mass +1e-09\n[A-Z]", capsys.readouterr().out)


def test_a_campaign_without_histories_gets_them_back(folder, make_job, capsys):
    job = make_job("campaign.history_step_s=null")
    plan = FlightPlan(job.scenario, read_nominal(folder / "nominal.nc"), job.campaign)
    write_flights(folder / "campaign.nc", {5: fly_one(plan, 5)}, job)
    assert main(["replay", str(folder), "5", "--out", str(folder / "5.nc")]) == 0
    assert "bit for bit" in capsys.readouterr().out
    assert xr.load_dataset(folder / "5.nc").sizes["time"] > 200
    assert main(["replay", str(folder), "6"]) == 0
    assert "nothing was compared" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([".", "8"], "flights 0 to 7"),
        ([".", "-1"], "no flight -1"),
        (["nominal.nc", "0"], "needs a campaign"),
        (["elsewhere", "0"], "no such file"),
        ([".", "0", "--out", "campaign.nc"], "exists already"),
    ],
)
def test_bad_arguments(folder, capsys, monkeypatch, arguments, message):
    monkeypatch.chdir(folder)
    assert main(["replay", *arguments]) == 2
    assert message in capsys.readouterr().err
