import numpy as np
import xarray as xr
import yaml


def test_a_sweep_shares_its_cluster_its_nominals_and_its_draws(cold_bench, assert_reference):
    bench = cold_bench
    sweep = ["-m", "algorithm=single_return,multi_return", "noise=low,high"]
    text = bench.run(*sweep, "campaign.runs=3", "cluster.workers=1")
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
    assert len(list(bench.output.rglob("report.html"))) == 5
    assert not list(bench.output.rglob("failed.txt"))
    assert "single_return" in text.rpartition("flew")[2]


def test_a_sweep_goes_on_past_an_impossible_mission_and_names_it(cold_bench):
    bench, key = cold_bench, "mission.altitude_km"
    text = bench.command("nominal", "-m", f"{key}=90000,700", f"output={bench.output}", status=1)
    failed, solved = bench.output / f"{key}=90000", bench.output / f"{key}=700"
    reason = (failed / "failed.txt").read_text().strip()
    assert f"1 of 2 jobs fell short:\n{key}=90000: {reason}" in text
    assert "not been run" not in reason and not (failed / "nominal.nc").exists()
    assert (solved / "nominal.nc").exists() and not (solved / "failed.txt").exists()
    assert f"{key}=90000" in (bench.output / "report.html").read_text()


def test_a_job_added_to_a_sweep_takes_the_stored_nominal(bench, reference):
    root = bench.folder / "sweep"
    root.mkdir()
    bench.output.rename(root / "noise=high")
    text = bench.command("nominal", "-m", "noise=high,low", f"output={root}")
    assert "Solving" not in text
    xr.testing.assert_equal(
        xr.load_dataset(root / "noise=low" / "nominal.nc"),
        xr.load_dataset(reference / "nominal.nc"),
    )
