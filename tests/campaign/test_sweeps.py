import sys
from contextlib import nullcontext

import numpy as np
import pytest
import xarray as xr
import yaml

from splashdown.campaign import driver, pool
from splashdown.cli.main import main
from tests.campaign.unreported import NO_REPORT


@pytest.fixture
def reports(monkeypatch):
    """The folders that each report would show, by its own folder. No page is drawn."""
    asked = {}

    def write_report(paths, out, zones):
        asked[out] = paths
        return f"the table of {out}"

    monkeypatch.setattr(NO_REPORT, "write_report", write_report)
    monkeypatch.setitem(sys.modules, "splashdown.report.api", NO_REPORT)
    return asked


def test_a_sweep_shares_its_cluster_its_nominals_and_its_draws(
    cold_bench, assert_reference, reports, capsys
):
    bench = cold_bench
    sweep = ["-m", "algorithm=single_return,multi_return", "noise=low,high"]
    bench.here(*sweep, "campaign.runs=3", "cluster.workers=1")
    assert len({worker for _, worker in bench.logged("flown")}) == 1

    def load(algorithm, noise, name):
        return xr.load_dataset(bench.output / f"algorithm={algorithm}_return+noise={noise}" / name)

    low, high = (load("multi", noise, "nominal.nc") for noise in ("low", "high"))
    assert low.solve_time == high.solve_time  # a wall-clock time, so it is one solve
    assert yaml.safe_load(low.config)["noise"] != yaml.safe_load(high.config)["noise"]
    assert load("single", "low", "nominal.nc").payload_mass > low.payload_mass + 10

    single, multi = (load(algorithm, "high", "campaign.nc") for algorithm in ("single", "multi"))
    for draw in ("draw_altitude", "draw_extra_burn_time", "draw_extra_impulse"):
        assert single[draw].values.tolist() == multi[draw].values.tolist()
        assert len(np.unique(multi[draw])) == 3
    assert_reference(bench.output / "algorithm=multi_return+noise=high", range(3))
    assert [len(folders) for folders in reports.values()] == [1, 1, 1, 1, 4]
    assert not list(bench.output.rglob("failed.txt"))
    assert f"the table of {bench.output}\n" in capsys.readouterr().out


def test_a_sweep_goes_on_past_an_impossible_mission_and_names_it(
    tmp_path, monkeypatch, capsys, reports
):
    monkeypatch.setattr(driver, "connect", lambda *_: nullcontext(pool.InProcess()))
    key = "mission.altitude_km"
    assert main(["nominal", "-m", f"{key}=90000,700", f"output={tmp_path}"]) == 1
    text = capsys.readouterr().err
    failed, solved = tmp_path / f"{key}=90000", tmp_path / f"{key}=700"
    reason = (failed / "failed.txt").read_text().strip()
    assert f"1 of 2 jobs fell short:\n{key}=90000: {reason}" in text
    assert "not been run" not in reason and not (failed / "nominal.nc").exists()
    assert (solved / "nominal.nc").exists() and not (solved / "failed.txt").exists()
    assert reports[tmp_path] == [failed, solved]


def test_a_job_added_to_a_sweep_takes_the_stored_nominal(bench, reference, reports):
    root = bench.folder / "sweep"
    root.mkdir()
    bench.output.rename(root / "noise=high")
    assert main(["nominal", "-m", "noise=high,low", f"output={root}"]) == 0
    xr.testing.assert_equal(  # solve_time included, so it is the same solve
        xr.load_dataset(root / "noise=low" / "nominal.nc"),
        xr.load_dataset(reference / "nominal.nc"),
    )
