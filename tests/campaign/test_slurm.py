"""Campaigns through a real one-node SLURM, which these tests start on loopback."""

import getpass
import os
import re
import shlex
import signal
import socket
import stat
import subprocess
import tempfile
import time
from contextlib import ExitStack, suppress
from pathlib import Path

import psutil
import pytest
import xarray as xr
from distributed import Security

from splashdown.campaign import census, tls, worker_jobs
from splashdown.campaign.census import Worker
from splashdown.campaign.settings import ClusterConfig
from splashdown.cli.main import main
from splashdown.errors import ClusterError
from tests.campaign import ports
from tests.trajectories import described, flights, table_text

pytestmark = pytest.mark.slurm

PATH = os.pathsep.join([os.environ.get("PATH", ""), "/usr/sbin"])
CONFIG = """\
ClusterName=test
SlurmctldHost={host}(127.0.0.1)
SlurmctldPort={ports[0]}
SlurmdPort={ports[1]}
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser={user}
SlurmdUser={user}
AuthInfo=socket={folder}/munge.sock
StateSaveLocation={folder}/state
SlurmdSpoolDir={folder}/spool
SlurmctldPidFile={folder}/slurmctld.pid
SlurmdPidFile={folder}/slurmd.pid
ProctrackType=proctrack/linuxproc
SelectType=select/cons_tres
SelectTypeParameters=CR_Core
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
NodeName={host} NodeAddr=127.0.0.1 CPUs=4 RealMemory=8000
PartitionName=debug Nodes=ALL Default=YES State=UP
PartitionName=hidden Nodes=ALL Hidden=YES State=UP
"""
WORKERS = ["cluster=slurm", "cluster.interface=lo", "cluster.partition=debug"]


def free_ports():
    with socket.socket() as first, socket.socket() as second:
        first.bind(("127.0.0.1", 0))
        second.bind(("127.0.0.1", 0))
        return first.getsockname()[1], second.getsockname()[1]


class Slurm:
    def __init__(self, folder):
        self.folder = folder
        self.env = {"PATH": PATH, "SLURM_CONF": str(folder / "slurm.conf")}

    def __call__(self, *command):
        return subprocess.run(command, env=self.env, capture_output=True, text=True).stdout.strip()

    def jobs(self):
        return self("squeue", "--noheader", "--all", "--format=%i").split()

    def daemon(self, stack, *command):
        log = stack.enter_context((self.folder / f"{command[0]}.out").open("w"))
        process = subprocess.Popen(command, env=self.env, stdout=log, stderr=log, cwd=self.folder)
        stack.callback(process.wait)
        stack.callback(process.terminate)

    def wait(self, condition):
        deadline = time.monotonic() + 60
        while not condition():
            logs = self.folder.glob("*.out")
            assert time.monotonic() < deadline, [log.read_text()[-2000:] for log in logs]
            time.sleep(0.2)


@pytest.fixture(scope="module")
def controller():
    host = socket.gethostname().partition(".")[0]
    with ExitStack() as stack:
        # pytest's own folders are too private for munged.
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        folder.chmod(0o755)
        for name in ("state", "spool"):
            (folder / name).mkdir()
        config = CONFIG.format(host=host, ports=free_ports(), user=getpass.getuser(), folder=folder)
        (folder / "slurm.conf").write_text(config)
        slurm = Slurm(folder)
        slurm("mungekey", "--create", f"--keyfile={folder}/munge.key")
        files = [f"--{name}-file={folder}/munge.{name}" for name in ("key", "pid", "seed")]
        slurm.daemon(stack, "munged", "--foreground", f"--socket={folder}/munge.sock", *files)
        slurm.wait((folder / "munge.sock").exists)
        slurm.daemon(stack, "slurmctld", "-D")
        slurm.daemon(stack, "slurmd", "-D")
        slurm.wait(lambda: slurm("sinfo", "--noheader", "--format=%t") == "idle")
        yield slurm


@pytest.fixture
def slurm(controller, cold_bench, quick_census, monkeypatch):
    for name in ("FIRST_INTERVAL", "LAST_INTERVAL"):
        monkeypatch.setattr(worker_jobs, name, 0.2)
    inherited = {k: v for k, v in cold_bench.env.items() if not k.startswith(("SLURM", "SBATCH"))}
    cold_bench.env = inherited | controller.env
    yield controller
    cold_bench.close()
    if jobs := controller.jobs():
        controller("scancel", *jobs)
        controller.wait(lambda: not controller.jobs())


def test_a_cancelled_worker_is_replaced_and_none_is_left_behind(slurm, bench, assert_reference):
    secret, own = Security.temporary(), []
    texts = {"ca": secret.tls_ca_file, "cert": secret.tls_worker_cert, "key": secret.tls_worker_key}
    for name, text in texts.items():
        (bench.folder / f"my {name}.pem").write_text(text)
        own.append(f"cluster.tls_{name}_file=my {name}.pem")
    setup = "cluster.setup=['echo set up']"
    size = ["cluster.cores=1", "cluster.wall_time_min=7"]
    cancelled = []

    def cancel():
        cancelled.extend(slurm.jobs())
        assert slurm("squeue", "--noheader", "--format=%P %C %m %l") == "debug 1 1G 7:00"
        assert not ports.holding_a_key(bench.output)
        slurm("scancel", *cancelled)
        bench.wait(lambda: cancelled[0] not in slurm.jobs())

    bench.here_midway(cancel, *WORKERS, *size, setup, *own)
    (job,) = cancelled
    assert len(list((bench.output / "worker-logs").iterdir())) == 2
    assert_reference(bench.output)
    slurm.wait(lambda: not slurm.jobs())
    log = (bench.output / "worker-logs" / f"{job}.log").read_text()
    assert log.startswith("set up\n") and "tls://127.0.0.1" in log


def test_workers_fly_a_law_beside_the_driver_and_admit_no_stranger(slurm, bench, assert_reference):
    law = "import splashdown\n\nclass Same(splashdown.Guidance):\n    pass\n"
    (bench.folder / "my_law.py").write_text(law)
    old = tls.new_key()
    (bench.output / ".cluster-key-of-a-killed-run.pem").write_text(old)
    bench.env["TMPDIR"] = str(bench.folder)
    bench.plant("hold", 0)
    command = bench.campaign(*WORKERS, "cluster.cores=2", "algorithm.law=my_law:Same", report=False)
    driver = bench.spawn(command, umask=0)
    bench.wait(lambda: len(bench.logged("held")) == 2, driver)

    (key,) = ports.holding_a_key(bench.folder)
    assert key.parent == bench.output and stat.S_IMODE(key.stat().st_mode) == 0o600
    script = psutil.Process(bench.logged("held")[0][1]).parent().parent()
    processes = [*ports.family(driver.pid), *ports.family(script.pid)]
    found = ports.listening(processes)
    assert len(found) == 5  # the scheduler, two nannies and two workers
    assert not ports.admitted(found)
    for text, welcome in ((key.read_text(), True), (old, False)):
        assert {ports.answers(port, ports.DASK, ports.client(text)) for port in found} == {welcome}
    shown = [slurm("scontrol", "write", "batch_script", *slurm.jobs(), "-")]
    shown += [str((process.cmdline(), process.environ())) for process in processes]
    assert key.name in shown[0] and key.read_text().splitlines()[1] not in "".join(shown)

    bench.release()
    bench.finish(driver)
    assert_reference(bench.output)
    slurm.wait(lambda: not slurm.jobs())
    assert not ports.holding_a_key(bench.folder)
    assert not (bench.folder / "dask-scratch-space").exists()


def test_a_user_s_flight_falls_and_is_rechecked_on_the_workers(slurm, bench):
    text, body = table_text(flights()[0, 123:124]), {"velocity_sigma_m_s": 5}
    job = described(bench.folder, text, frame="launch_inertial", body=body)
    keys, workers = (job, "noise=range", "campaign.runs=120"), (*WORKERS, "cluster.cores=1")
    bench.here(*keys, *workers, "output=there")
    bench.here(*keys, "output=here", cluster=False)
    there, here = (xr.load_dataset(bench.folder / x / "campaign.nc") for x in ("there", "here"))
    xr.testing.assert_equal(there.impact_latitude, here.impact_latitude)

    assert bench.command("recheck", "there", *workers).count("\nGO") == 1
    slurm.wait(lambda: not slurm.jobs())
    assert not ports.holding_a_key(bench.folder) and not list(bench.folder.glob("recheck-*"))


def test_a_wrong_partition_gets_slurms_own_reason(slurm, bench):
    text = bench.here(*WORKERS, "cluster.partition=nowhere", "cluster.cores=1", status=2)
    assert "invalid partition" in text.lower()
    assert not ports.holding_a_key(bench.output)


def test_jobs_that_never_start_a_worker_are_not_submitted_for_ever(slurm, bench):
    text = bench.here(*WORKERS, "cluster.cores=1", "cluster.setup=['exit 1']", status=1)
    assert str(bench.output / "worker-logs") in text
    assert len(list((bench.output / "worker-logs").iterdir())) <= 3
    assert not ports.holding_a_key(bench.output)


def test_a_suspended_job_is_replaced_under_any_name_and_memory(
    slurm, bench, assert_reference, monkeypatch
):
    monkeypatch.setattr(census, "NANNY_TIMEOUT", 0.5)
    directives = "cluster.directives=['--job-name=x','--mem-per-cpu=2G']"
    suspended = []

    def suspend():
        suspended.extend(slurm.jobs())
        assert set(slurm("squeue", "--noheader", "--format=%j %m").splitlines()) == {"x 2G"}
        slurm("scontrol", "suspend", ",".join(suspended))
        worker = psutil.Process(bench.logged("held")[0][1])
        bench.wait(lambda: worker.status() == psutil.STATUS_STOPPED)

    text = bench.here_midway(suspend, *WORKERS, "cluster.cores=1", directives)
    assert any(f"worker {job}" in text for job in suspended)
    assert_reference(bench.output)
    slurm.wait(lambda: not slurm.jobs())


def test_a_paused_worker_is_named_with_the_key_to_raise(slurm, bench):
    # No memory_gb is sure to lie between where Dask pauses a worker and where it kills it.
    early = "cluster.setup=['export DASK_DISTRIBUTED__WORKER__MEMORY__PAUSE=0.01']"
    command = bench.campaign(*WORKERS, "cluster.cores=1", "campaign.runs=5000", early, report=False)
    driver = bench.spawn(command)
    bench.wait(lambda: "raise cluster.memory_gb" in driver.log.read_text(), driver)
    driver.send_signal(signal.SIGINT)
    text = bench.finish(driver, status=1)
    assert "limit of 1 GB" in text and "partial: " in text
    assert not ports.holding_a_key(bench.output)
    slurm.wait(lambda: not slurm.jobs())


@pytest.fixture
def held(slurm, tmp_path, monkeypatch):
    """Submits one job that never starts. Each upkeep looks at the queue."""
    for name, value in slurm.env.items():
        monkeypatch.setenv(name, value)
    for name in ("FIRST_INTERVAL", "LAST_INTERVAL"):
        monkeypatch.setattr(worker_jobs, name, 0.0)

    def submit(*directives):
        settings = ClusterConfig("slurm", directives=["--hold", *directives])
        jobs = worker_jobs.WorkerJobs(settings, scheduler, ["key.pem"] * 3, 1, tmp_path / "logs")
        jobs.submit()
        return jobs

    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        scheduler = f"tls://127.0.0.1:{reserved.getsockname()[1]}"
        yield submit


@pytest.mark.parametrize(
    ("directive", "variable"),
    [
        ("--job-name=x", "SQUEUE_NAMES=y"),
        ("--partition=hidden", "SQUEUE_PARTITION=debug"),
        ("--partition=debug", "SCANCEL_PARTITION=hidden"),
        ("--mem=500", "SBATCH_JOB_NAME=z"),
    ],
)
def test_a_pending_job_is_followed_and_cancelled_by_id(
    slurm, held, monkeypatch, directive, variable
):
    monkeypatch.setenv(*variable.split("="))
    jobs = held(directive)
    for _ in range(5):
        assert jobs.upkeep({}, 0) == "1 pending: jobhelduser"
    assert len(slurm.jobs()) == 1
    jobs.cancel()
    slurm.wait(lambda: not slurm.jobs())


@pytest.mark.parametrize(("script", "submitted"), [("exit 0", 3), ("echo busy >&2; exit 1", 1)])
def test_a_blind_squeue_fills_no_queue(slurm, held, tmp_path, monkeypatch, script, submitted):
    (tmp_path / "squeue").write_text(f"#!/bin/sh\n{script}\n")
    (tmp_path / "squeue").chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path), prepend=os.pathsep)
    jobs = held("--job-name=x")
    with suppress(ClusterError):
        for _ in range(10):
            jobs.upkeep({}, 0)
    assert len(slurm.jobs()) == submitted
    jobs.cancel()
    slurm.wait(lambda: not slurm.jobs())


def test_jobs_that_end_are_replaced_only_while_results_come(slurm, held):
    jobs = held()

    def serve_and_end(results):
        (job,) = slurm.jobs()
        jobs.upkeep({"address": Worker(job, None, busy=True)}, results)
        slurm("scancel", job)
        jobs.upkeep({}, results)

    for results in (1, 2, 3, 4, 5, 5):
        serve_and_end(results)
    with pytest.raises(ClusterError, match=r"before they return a result; raise cluster\.wall"):
        serve_and_end(5)
    assert not slurm.jobs()


def test_an_array_requeues_a_task_and_then_reports(slurm, cold_bench, assert_reference):
    bench = cold_bench
    scripts = bench.folder / "job scripts"
    assert main(["slurm", str(scripts), "--cores=1", "--partition=debug"]) == 0
    campaign = scripts / "campaign.sbatch"  # its tasks write no reports, to save time
    unreported = shlex.join(map(str, bench.campaign(report=False)[:2]))
    campaign.write_text(re.sub(r"(?<=\nsplashdown=\().*", f"{unreported})", campaign.read_text()))
    bench.plant("hold", bench.runs // 2)
    sweep = [scripts / "sweep.sh", bench.output, "noise=low,high", f"campaign.runs={bench.runs}"]
    text = bench.finish(bench.spawn(sweep))
    array = text.partition("job array ")[2].partition(",")[0]
    low, high = bench.output / "noise=low", bench.output / "noise=high"
    bench.wait(lambda: len(bench.logged("held")) == 2 and bench.checkpointed(high))
    stored = bench.checkpointed(high)

    # What SLURM sends before the time limit, which cannot be set to less than minutes.
    task = f"{array}_1"
    slurm("scancel", "--batch", "--signal=USR1", task)
    bench.wait(lambda: slurm("squeue", "--noheader", "--format=%T", f"--jobs={task}") == "PENDING")
    assert xr.load_dataset(high / "campaign.nc").complete == 0
    assert not (bench.output / "report.html").exists()
    bench.plant("flown")
    bench.release()
    slurm("scontrol", "update", f"JobId={task}", "StartTime=now")
    bench.wait(lambda: not slurm.jobs())

    assert_reference(high)
    assert not set(stored) & set(bench.flown())
    assert xr.load_dataset(low / "campaign.nc").complete == 1
    assert "Interrupted" not in (bench.folder / f"splashdown-{array}_0.log").read_text()
    (log,) = bench.folder.glob("splashdown-report-*.log")
    table = log.read_text()
    assert "low" in table and "high" in table and "partial" not in table.lower()
    assert (bench.output / "report.html").exists()
