"""A run without progress says why, and recovers or ends. One that is only slow goes on."""

import asyncio
import os
import subprocess
from contextlib import ExitStack

import psutil
import pytest

from splashdown.campaign import pulse, stalls, tls
from splashdown.campaign.census import Worker
from splashdown.campaign.settings import ClusterConfig
from splashdown.errors import ClusterError
from tests.campaign import ports

IDLE, BUSY = Worker("a", None, False, 0), Worker("b", None, True, 1)
PAUSED = Worker("c", "paused", False, 2)


@pytest.fixture
def said(monkeypatch):
    lines = []
    monkeypatch.setattr(stalls, "say", lines.append)
    return lines


@pytest.fixture
def watch(said):
    return stalls.StallWatch(ClusterConfig(wait_s=100), lambda *_: "a hint")


def observe(watch, seconds, *workers):
    for _ in range(seconds):
        watch.observe(1.0, {worker.name: worker for worker in workers}, "flight 7")


@pytest.mark.parametrize(
    ("workers", "allowed", "message"),
    [
        ([], 100, r"no worker came within cluster.wait_s = 100 s \(a hint\)"),
        ([PAUSED], 100, r"no worker could work within .* \(worker c: paused; a hint\)"),
        ([IDLE, PAUSED], 130, "no worker would take on flight 7"),
    ],
)
def test_a_run_that_nothing_computes_for_says_why_and_ends(watch, said, workers, allowed, message):
    observe(watch, allowed, *workers)
    assert sum(line.startswith("Waiting for") for line in said) == 2
    with pytest.raises(ClusterError, match=message):
        observe(watch, 1, *workers)


def test_a_batch_of_an_hour_is_only_reported(watch, said):
    observe(watch, 3600, BUSY, PAUSED)
    assert said[0] == "Passing over worker c: paused"
    assert said[1].startswith("Waiting for flight 7: no result in 61 s, with 1 worker busy")
    assert len(said) < 10


def test_only_a_result_renews_the_allowance(watch):
    observe(watch, 90)
    watch.note_result()
    observe(watch, 90)
    observe(watch, 5, BUSY)
    with pytest.raises(ClusterError):
        observe(watch, 11)


@pytest.mark.skipif(not psutil.LINUX, reason="pins processes to a core")
def test_a_starved_process_has_a_pulse_and_a_stopped_one_has_none():
    with ExitStack() as stack:
        spinners = []
        for _ in range(2):
            child = stack.enter_context(subprocess.Popen(["/bin/sh", "-c", "while :; do :; done"]))
            stack.callback(child.kill)
            spinners.append(psutil.Process(child.pid))
            spinners[-1].cpu_affinity(psutil.Process().cpu_affinity()[:1])
        starved = spinners[0]
        starved.nice(19)  # which leaves it 1.5 % of the core, at most
        assert asyncio.run(pulse.computes(starved))
        spinners[1].kill()
        starved.suspend()
        os.waitpid(starved.pid, os.WUNTRACED)
        assert not asyncio.run(pulse.computes(starved))


def test_a_run_admits_no_stranger_and_passes_over_a_frozen_worker(bench, assert_reference):
    bench.env["TMPDIR"] = str(bench.folder)
    (bench.output / ".cluster-key-of-a-killed-run.pem").write_text(tls.new_key())
    bench.plant("hold", 0)
    bench.plant("freeze", 3)
    driver = bench.spawn(bench.campaign("cluster.workers=1", report=False))
    bench.wait(lambda: bench.logged("held"), driver)
    found = ports.listening(ports.family(driver.pid))
    assert len(found) == 3  # the scheduler, the nanny and the worker
    assert not ports.admitted(found)
    assert not ports.holding_a_key(bench.folder)

    bench.release()
    text = bench.finish(driver)
    assert not ports.holding_a_key(bench.folder)
    assert "Passing over worker 0: no answer" in text and "Starting 1 spare worker" in text
    assert_reference(bench.output)
    ((_, frozen),) = bench.logged("frozen")
    assert dict(bench.logged("flown"))[3] != frozen
    bench.wait(lambda: not psutil.pid_exists(frozen) or psutil.Process(frozen).status() == "zombie")
