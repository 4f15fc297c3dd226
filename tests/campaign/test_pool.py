"""A pool of real workers on a quickened clock, with tasks that are slow in several ways."""

import ctypes
import os
import sys
import time
from contextlib import suppress

import pytest
from distributed import get_worker

from splashdown.campaign import census, clusters, pool, stalls
from splashdown.campaign.settings import ClusterConfig
from splashdown.errors import ClusterError

PATIENCE = 300


def grip(path):
    """Compute until the file exists, and keep Python's lock all the while, as compiled code may."""
    access, usual = ctypes.PyDLL(None).access, sys.getswitchinterval()
    sys.setswitchinterval(1000)
    deadline = time.monotonic() + PATIENCE
    while access(path, os.F_OK):
        assert time.monotonic() < deadline
    sys.setswitchinterval(usual)
    return os.getpid()


def hang_once(path):
    """Until a copy has run, as on a file server that has gone: the worker still answers."""
    if path.exists():
        path.unlink()
        return 1
    path.write_text(get_worker().address)
    deadline = time.monotonic() + PATIENCE
    while path.exists():
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return 1


@pytest.fixture(scope="module")
def workers(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(clusters, "usable_cores", lambda: 2)
        with clusters.connect(ClusterConfig(), 2, tmp_path_factory.mktemp("pool")) as started:
            while started.workers < 2:
                list(started.map(lambda _: (time.sleep, (0.2,)), [[0]]))
            yield started


def test_a_worker_that_computes_in_silence_is_left_alone(workers, tmp_path, monkeypatch, capsys):
    verdicts, computes = [], census.Census._computes

    async def watched(self, address):
        verdicts.append(await computes(self, address))
        if len(verdicts) == 2:
            (tmp_path / "done").touch()
        return verdicts[-1]

    monkeypatch.setattr(census.Census, "_computes", watched)
    monkeypatch.setattr(census, "_SILENT_ROUNDS", 4)
    ((_, pid),) = workers.map(lambda _: (grip, (bytes(tmp_path / "done"),)), [[0]])
    assert verdicts[:2] == [True, True] and pid != os.getpid()
    assert "Passing over" not in capsys.readouterr().err


def test_an_overdue_batch_is_copied_and_counts_once(workers, tmp_path, monkeypatch):
    hung, observe = tmp_path / "hung", stalls.StallWatch.observe

    def hasten(self, seconds, known, oldest):
        with suppress(FileNotFoundError, KeyError):
            if known[hung.read_text()].busy:
                monkeypatch.setattr(pool, "_OVERDUE", 0)
                monkeypatch.setattr(pool, "_OVERDUE_RATIO", 0)
        observe(self, seconds, known, oldest)

    monkeypatch.setattr(stalls.StallWatch, "observe", hasten)
    assert list(workers.map(lambda _: (hang_once, (hung,)), [[0]])) == [([0], 1)]


def test_a_tasks_own_os_error_is_not_taken_for_a_lost_scheduler(workers, tmp_path):
    with pytest.raises(ClusterError, match="a worker cannot do its work: FileNotFoundError"):
        list(workers.map(lambda _: (os.stat, (tmp_path / "absent",)), [[0]]))
