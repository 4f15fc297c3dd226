"""One local cluster of two workers, which are slow, frozen or paused in turn."""

import os
import time
from contextlib import suppress

import psutil
import pytest

from splashdown.campaign import census, clusters, pool, stalls
from splashdown.campaign.settings import ClusterConfig
from splashdown.errors import ClusterError
from splashdown.store import provenance
from tests.campaign import faults


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(clusters, "usable_cores", lambda: 2)
        with clusters.connect(ClusterConfig(), 2, tmp_path_factory.mktemp("pool")) as started:
            yield started


@pytest.fixture
def workers(cluster, quick_census):
    faults.await_workers(cluster, 2)
    return cluster


def test_a_worker_that_holds_pythons_lock_is_left_alone(workers, tmp_path, monkeypatch, capsys):
    """The task ends only once the census has asked the silent worker's nanny several times."""
    answers, ask = [], census.Census._ask_nanny

    async def recorded(self, address):
        answers.append(await ask(self, address))
        if len(answers) == 5:
            (tmp_path / "done").touch()
        return answers[-1]

    before = {child.pid for child in psutil.Process().children()}
    monkeypatch.setattr(census.Census, "_ask_nanny", recorded)
    (pid,) = faults.run(workers, faults.grip, bytes(tmp_path / "done"))
    assert answers[:5] == [True] * 5 and pid in before
    assert not capsys.readouterr().err


def test_an_overdue_batch_is_copied_and_counts_once(workers, tmp_path, monkeypatch):
    """The batch becomes overdue once the census sees its worker busy, and the other idle."""
    hung, observe = tmp_path / "hung", stalls.StallWatch.observe

    def hasten(self, seconds, known, *details):
        with suppress(FileNotFoundError):
            if [address for address in known if known[address].busy] == [hung.read_text()]:
                monkeypatch.setattr(pool, "OVERDUE", 0)
                monkeypatch.setattr(pool, "OVERDUE_RATIO", 0)
        observe(self, seconds, known, *details)

    monkeypatch.setattr(stalls.StallWatch, "observe", hasten)
    (address,) = faults.run(workers, faults.hang_once, hung)
    assert address != hung.read_text()
    hung.unlink()


def test_a_tasks_own_os_error_is_not_taken_for_a_lost_scheduler(workers, tmp_path):
    with pytest.raises(ClusterError, match=r"worker.*FileNotFoundError.*absent"):
        faults.run(workers, os.stat, tmp_path / "absent")


def test_a_worker_with_other_packages_refuses_to_work(workers, monkeypatch):
    monkeypatch.setitem(provenance.versions(), "numba", "0.1")
    with pytest.raises(ClusterError, match=r"numba 0\.1,"):
        faults.run(workers, os.getpid)


@pytest.mark.parametrize("task", [faults.freeze_once, faults.FreezeOnDelivery])
def test_a_frozen_worker_is_replaced_and_loses_no_batch(workers, tmp_path, task):
    pids = faults.run(workers, task, tmp_path / "first", batches=6)
    frozen = int((tmp_path / "first").read_text())
    assert None not in pids
    faults.until(lambda: not psutil.pid_exists(frozen))
    faults.await_workers(workers, 2)


def test_a_paused_worker_is_named_and_loses_no_batch(workers, tmp_path, capsys):
    """Last, since the worker stays paused."""
    pids = faults.run(workers, faults.pause_once, tmp_path / "first", batches=6)
    assert None not in pids and pids.count(int((tmp_path / "first").read_text())) <= 1
    faults.await_workers(workers, 1)
    faults.run(workers, time.sleep, 0.2)
    assert "memory limit" in capsys.readouterr().err
