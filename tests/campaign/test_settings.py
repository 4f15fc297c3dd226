import heapq
import os

import pytest

from splashdown.campaign.clusters import usable_cores
from splashdown.campaign.flights import PEAK_BATCHES_PER_SECOND, batch_size
from splashdown.cli.main import main


@pytest.mark.parametrize(
    ("overrides", "message"),
    [
        (["cluster.workers=0"], "cluster.workers"),
        (["cluster.workers=100000"], "cluster.workers must be at most 10000"),
        (["cluster.wait_s=nan"], "cluster.wait_s"),
        (["campaign.runs=10000001"], "campaign.runs"),
        (["cluster=external"], "cluster.address is not set"),
        (["cluster=external", "cluster.address=localhost"], "such as tls://"),
        (["cluster=external", "cluster.address=tls://127.0.0.1:1"], "cluster.tls_"),
        (["cluster.address=tcp://127.0.0.1:1"], "cluster.address is for external"),
        (["cluster.workers=64", "cluster.partition=short"], "cluster.partition is for slurm"),
        (["cluster.cores=4"], "cluster.workers"),
        (["cluster=slurm", "cluster.partition='two words'"], "cluster.partition"),
        (["cluster=slurm", "cluster.directives=[qos]"], "cluster.directives"),
        (["cluster=slurm", "cluster.tls_ca_file=ca.pem"], "cluster.tls_cert_file"),
        (
            ["cluster=slurm", *(f"cluster.tls_{k}_file=no.pem" for k in ("ca", "cert", "key"))],
            "cannot read",
        ),
        (["--job", "1"], "jobs are 0 to 0"),
    ],
)
def test_bad_settings_are_refused_before_any_work(tmp_path, capsys, overrides, message):
    assert main(["run", f"output={tmp_path / 'out'}", *overrides]) == 2
    assert message in capsys.readouterr().err
    assert not (tmp_path / "out").exists()


def test_slurm_that_is_not_there_is_named(tmp_path, capsys, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    assert main(["run", "cluster=slurm", f"output={tmp_path / 'out'}"]) == 2
    assert "sbatch is not on the PATH" in capsys.readouterr().err
    assert not (tmp_path / "out").exists()


@pytest.mark.parametrize("variable", ["SLURM_CPUS_PER_TASK", "SLURM_CPUS_ON_NODE"])
def test_a_slurm_allocation_limits_the_cores(monkeypatch, variable):
    monkeypatch.delenv("SLURM_CPUS_PER_TASK", raising=False)
    monkeypatch.setenv(variable, "1")
    assert usable_cores() == 1
    monkeypatch.setenv(variable, "100000")
    assert usable_cores() <= os.cpu_count()


@pytest.mark.skipif(not hasattr(os, "sched_setaffinity"), reason="this system has no CPU affinity")
def test_the_affinity_limits_the_cores():
    allowed = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {min(allowed)})
    try:
        assert usable_cores() == 1
    finally:
        os.sched_setaffinity(0, allowed)


@pytest.mark.parametrize(("total", "workers"), [(400, 2), (400, 100), (1_000_000, 1000)])
@pytest.mark.parametrize("pace", [0.05, 0.2, 300.0])
def test_batches_spare_the_driver_and_leave_no_worker_idle_for_long(total, workers, pace):
    ends, remaining, batches = [0.0] * workers, total, 0
    while remaining > 0 and batches < 50_000:
        size = batch_size(remaining, total, workers, pace)
        heapq.heapreplace(ends, ends[0] + size * pace)
        remaining, batches = remaining - size, batches + 1
    assert max(ends) < 1.15 * total * pace / workers
    assert batches <= max(400, PEAK_BATCHES_PER_SECOND * max(ends))
