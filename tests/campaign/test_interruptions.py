"""Real drivers and workers are killed in mid-campaign, and the result must not show it."""

import os
import resource
import shutil
import signal

import psutil
import pytest
import xarray as xr

from splashdown.campaign.clusters import usable_cores
from splashdown.store.checkpoint import Checkpoint


def test_two_workers_from_a_cold_start_equal_one(cold_bench, assert_reference):
    # So few flights could be over before the second worker has started.
    cold_bench.plant("hold", 0)
    driver = cold_bench.spawn(cold_bench.campaign("cluster.workers=2"))
    cold_bench.wait(lambda: len(cold_bench.logged("held")) == min(2, usable_cores()), driver)
    cold_bench.release()
    text = cold_bench.finish(driver)
    assert_reference(cold_bench.output)
    assert cold_bench.flown() == list(range(cold_bench.runs))
    assert xr.load_dataset(cold_bench.output / "campaign.nc").complete == 1
    assert (cold_bench.output / "report.html").exists()
    assert "payload" in text.partition("Flew")[2].lower()


def test_a_killed_worker_is_replaced(bench, assert_reference):
    driver = bench.midway("cluster.workers=1", report=False)
    ((_, worker),) = bench.logged("held")
    family = [psutil.Process(driver.pid), *psutil.Process(driver.pid).children(recursive=True)]
    assert worker in [member.pid for member in family]
    assert psutil.Process(worker).memory_info().rss < 600e6
    sockets = [socket for member in family for socket in member.net_connections()]
    assert {socket.laddr.ip for socket in sockets if socket.status == "LISTEN"} == {"127.0.0.1"}

    os.kill(worker, signal.SIGKILL)
    bench.release()
    bench.finish(driver)
    assert_reference(bench.output)


def test_a_killed_driver_with_a_cut_off_checkpoint_resumes(bench, assert_reference):
    driver = bench.midway("cluster.workers=1")
    assert "in use by another splashdown process" in bench.run(status=2)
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
    assert "cut off" in resume(bench, stored)
    assert_reference(bench.output)


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_leaves_a_partial_result_that_resumes(bench, assert_reference, number):
    driver = bench.midway("cluster.workers=2")
    checkpointed = bench.checkpointed()
    os.killpg(driver.pid, number)  # to the workers too, as a terminal and SLURM send it
    text = bench.finish(driver, status=1)
    partial = xr.load_dataset(bench.output / "campaign.nc")
    stored = partial.run.values.tolist()
    assert set(checkpointed) <= set(stored)
    assert (partial.complete, partial.requested_runs) == (0, bench.runs)
    assert f"partial: {len(stored)} of {bench.runs}" in text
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
    assert "Nothing to fly" in bench.run(report=False)
    assert (bench.output / "campaign.nc").read_bytes() == (reference / "campaign.nc").read_bytes()
    bench.run(f"campaign.runs={bench.runs + 2}", "cluster.workers=1", report=False)
    assert bench.flown() == [bench.runs, bench.runs + 1]
    assert xr.load_dataset(bench.output / "campaign.nc").sizes["run"] == bench.runs + 2
    assert_reference(bench.output)


def test_flights_that_raise_or_kill_their_worker_are_recorded(bench, assert_reference):
    bench.plant("raise", 2)
    bench.plant("crash", 5)
    assert "2 of 8 flights failed" in bench.run("campaign.runs=8", "cluster.workers=1", status=1)
    data = xr.load_dataset(bench.output / "campaign.nc")
    assert data.status.values.tolist() == [0, 0, 4, 0, 0, 4, 0, 0]
    assert "ZeroDivisionError: a planted fault" in data.reason.values[2]
    assert "worker died" in data.reason.values[5]
    assert_reference(bench.output, [0, 1, 3, 4, 6, 7])


def resume(bench, stored):
    """Run the same command again, and check that it flies exactly what is missing."""
    bench.release()
    bench.plant("flown")
    text = bench.run("cluster.workers=1", report=False)
    assert bench.flown() == sorted(set(range(bench.runs)) - set(stored))
    return text


def alive(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False
