"""Real drivers and workers are killed in mid-campaign, and the result must not show it."""

import os
import resource
import shutil
import signal

import psutil
import pytest
import xarray as xr

from splashdown.campaign import tls
from splashdown.campaign.clusters import usable_cores
from splashdown.campaign.dask_options import DASK_CONFIG
from splashdown.store.checkpoint import Checkpoint
from tests.campaign import ports


def test_two_workers_admit_no_stranger_and_outlive_a_kill(bench, assert_reference):
    workers = min(2, usable_cores())
    bench.env["TMPDIR"] = str(bench.folder)
    (bench.output / ".cluster-key-of-a-killed-run.pem").write_text(tls.new_key())
    bench.plant("hold", 0)
    driver = bench.spawn(bench.campaign("cluster.workers=2", report=False))
    bench.wait(lambda: len(bench.logged("held")) == workers, driver)
    found = ports.listening(ports.family(driver.pid))
    assert len(found) == 1 + 2 * workers  # the scheduler, and each worker with its nanny
    assert not ports.admitted(found)
    assert not ports.holding_a_key(bench.folder)
    assert str(bench.output) in bench.here(status=2)  # a second writer

    victim = psutil.Process(bench.logged("held")[0][1])
    assert victim in ports.family(driver.pid) and victim.memory_info().rss < 600e6
    victim.kill()
    bench.release()
    bench.finish(driver)
    assert_reference(bench.output)
    assert xr.load_dataset(bench.output / "campaign.nc").complete == 1
    assert not ports.holding_a_key(bench.folder)


def test_a_killed_driver_with_a_cut_off_checkpoint_resumes(bench, assert_reference):
    driver = bench.midway("cluster.workers=1", report=False)
    bench.wait(lambda: len(list(Checkpoint(bench.output).batches())) > 1, driver)
    workers = psutil.Process(driver.pid).children(recursive=True)
    driver.kill()
    driver.wait()
    bench.wait(lambda: not any(map(alive, workers)))
    assert xr.load_dataset(bench.output / "campaign.nc").complete == 0

    whole, path = bench.checkpointed(), Checkpoint(bench.output).path
    os.truncate(path, path.stat().st_size - 100)
    stored = bench.checkpointed()
    assert 0 < len(stored) < len(whole)
    assert "checkpoint" in resume(bench, stored)
    assert_reference(bench.output)


@pytest.mark.parametrize(("number", "report"), [(signal.SIGINT, True), (signal.SIGTERM, False)])
def test_a_signal_leaves_a_partial_result_that_resumes(bench, assert_reference, number, report):
    driver = bench.midway("cluster.workers=1", report=report)
    checkpointed = bench.checkpointed()
    os.killpg(driver.pid, number)  # to the workers too, as a terminal and SLURM send it
    bench.wait(lambda: not Checkpoint(bench.output).path.exists())
    bench.release()  # or the worker's nanny would wait some seconds before killing it
    text = bench.finish(driver, status=1)
    partial = xr.load_dataset(bench.output / "campaign.nc")
    stored = partial.run.values.tolist()
    assert set(checkpointed) <= set(stored)
    assert (partial.complete, partial.requested_runs) == (0, bench.runs)
    assert f"{len(stored)} of {bench.runs}" in text
    if report:
        assert "partial" in (bench.output / "report.html").read_text().lower()
    resume(bench, stored)
    assert_reference(bench.output)


def test_a_full_disk_loses_nothing_stored(bench, assert_reference):
    def limit_files():
        resource.setrlimit(resource.RLIMIT_FSIZE, (150_000, 150_000))

    assert "cannot write" in bench.run("cluster.workers=1", status=1, preexec_fn=limit_files)
    stored = bench.checkpointed()
    assert 0 < len(stored) < bench.runs
    assert not list(bench.output.glob(".*.tmp"))
    resume(bench, stored)
    assert_reference(bench.output)


def test_more_runs_extend_a_campaign_and_the_same_fly_nothing(bench, reference, assert_reference):
    shutil.copy(reference / "campaign.nc", bench.output)
    bench.here(cluster=False)
    assert (bench.output / "campaign.nc").read_bytes() == (reference / "campaign.nc").read_bytes()
    bench.here(f"campaign.runs={bench.runs + 2}", cluster=False)
    assert bench.flown() == [bench.runs, bench.runs + 1]
    assert xr.load_dataset(bench.output / "campaign.nc").sizes["run"] == bench.runs + 2
    assert_reference(bench.output)


def test_flights_that_raise_or_kill_their_worker_are_recorded(bench, assert_reference, monkeypatch):
    monkeypatch.setitem(DASK_CONFIG, "distributed.scheduler.allowed-failures", 0)  # fewer restarts
    bench.plant("raise", 2)
    bench.plant("crash", 5)
    assert "2 of 8" in bench.here("cluster.workers=1", status=1)
    data = xr.load_dataset(bench.output / "campaign.nc")
    assert data.status.values.tolist() == [0, 0, 4, 0, 0, 4, 0, 0]
    assert "ZeroDivisionError: a planted fault" in data.reason.values[2]
    assert "worker died" in data.reason.values[5]
    assert_reference(bench.output, [0, 1, 3, 4, 6, 7])


def resume(bench, stored):
    """Run the campaign again, and check that it flies exactly what is missing."""
    bench.release()
    bench.plant("flown")
    text = bench.here(cluster=False)
    assert bench.flown() == sorted(set(range(bench.runs)) - set(stored))
    return text


def alive(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False
