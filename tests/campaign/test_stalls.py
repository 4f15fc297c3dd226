"""A run without progress says why, and recovers or ends. One that is only slow goes on."""

import pytest

from splashdown.campaign import stalls
from splashdown.campaign.census import Worker
from splashdown.campaign.settings import ClusterConfig
from splashdown.errors import ClusterError

IDLE, BUSY = Worker("idle", None, busy=False), Worker("busy", None, busy=True)
PAUSED = Worker("node7", "paused", busy=False)


@pytest.fixture
def said(monkeypatch):
    lines = []
    monkeypatch.setattr(stalls, "say", lines.append)
    return lines


@pytest.fixture
def watch(said):
    return stalls.StallWatch(ClusterConfig(wait_s=100))


def observe(watch, seconds, *workers):
    for _ in range(seconds):
        watch.observe(1.0, {worker.name: worker for worker in workers}, "flight 7", "a hint")


@pytest.mark.parametrize(
    ("workers", "allowed", "named"),
    [
        ([], 100, r"cluster\.wait_s = 100 s.*a hint"),
        ([PAUSED], 100, r"cluster\.wait_s.*node7: paused"),
        ([IDLE, PAUSED], 130, r"flight 7.*cluster\.wait_s"),
    ],
)
def test_a_run_that_nothing_computes_for_says_why_and_ends(watch, said, workers, allowed, named):
    observe(watch, allowed, *workers)
    assert sum(line.startswith("Waiting") for line in said) == 2
    with pytest.raises(ClusterError, match=named):
        observe(watch, 1, *workers)


def test_a_batch_of_an_hour_is_only_reported(watch, said):
    observe(watch, 3600, BUSY, PAUSED)
    assert sum("node7" in line for line in said) == 1
    assert sum("flight 7" in line for line in said) == 6  # after 1, 2, 4, 8, 16 and 32 minutes


def test_only_a_result_renews_the_allowance(watch):
    observe(watch, 90)
    watch.restart()
    observe(watch, 90)
    observe(watch, 5, BUSY)
    with pytest.raises(ClusterError):
        observe(watch, 11)
