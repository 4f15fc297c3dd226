"""A campaign in NRLMSIS keeps its air, and so needs the model only to start."""

import json
import shutil
import sys
from contextlib import nullcontext

import xarray as xr

from splashdown.campaign import driver, pool
from splashdown.cli.main import main
from splashdown.config.building import msis
from splashdown.model.run import SAMPLED_AIR
from tests.campaign.unreported import NO_REPORT
from tests.real_earth import MSIS, SOUNDING


def test_it_replays_with_no_model_and_extends_in_the_air_that_it_stored(
    tmp_path, monkeypatch, capsys
):
    monkeypatch.setitem(sys.modules, "splashdown.report.api", NO_REPORT)
    monkeypatch.setattr(driver, "connect", lambda *_: nullcontext(pool.InProcess()))
    wind, out = shutil.copy(SOUNDING, tmp_path), tmp_path / "out"
    run = ["run", "earth=ellipsoid", *MSIS, f"wind={wind}", "noise=range", f"output={out}"]
    assert main([*run, "campaign.runs=1"]) == 0
    first = xr.load_dataset(out / "campaign.nc")
    table = json.loads(first.inputs)[SAMPLED_AIR]

    monkeypatch.setattr(msis, "_sample", lambda *_: table.replace("1,", "2,"))  # another machine's
    assert main([*run, "campaign.runs=2"]) == 0
    extended = xr.load_dataset(out / "campaign.nc")
    assert (extended.sizes["run"], extended.inputs) == (2, first.inputs)
    assert extended.air_wind_east.std("run").min() > 0

    monkeypatch.undo()
    assert main([*run, "atmosphere.f107=200"]) == 2
    assert "atmosphere.f107 was 150.0 and is now 200.0" in capsys.readouterr().err

    (tmp_path / SOUNDING.name).unlink()
    msis._sample.cache_clear()
    monkeypatch.setitem(sys.modules, "pymsis", None)
    for index in "01":
        assert main(["replay", str(out), index]) == 0
        assert "bit for bit" in capsys.readouterr().out
    assert main(["check", *MSIS]) == 2
