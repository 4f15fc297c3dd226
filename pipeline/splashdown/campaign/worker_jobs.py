"""The SLURM jobs that run workers: submitted by dask-jobqueue, replaced here when they end.

dask-jobqueue's own cluster does not notice a job that ends, so this asks `squeue`.
"""

import asyncio
import math
import shlex
import subprocess
import sys
import time
import uuid
from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING

from splashdown.campaign.dask_options import DASK_CONFIG, STATUS_PAGE
from splashdown.campaign.files import writing
from splashdown.campaign.pool import ClusterError
from splashdown.campaign.progress import counted, say
from splashdown.campaign.settings import ClusterConfig
from splashdown.errors import InputError

if TYPE_CHECKING:
    from dask_jobqueue.slurm import SLURMJob

_FIRST_INTERVAL, _LAST_INTERVAL = 2.0, 30.0
"""Seconds between two looks at the queue while workers are absent; they grow from one to other."""
_ROUNDS = 3
"""How often every job may end with no worker connected, before giving up."""


class WorkerJobs:
    def __init__(self, settings: ClusterConfig, scheduler: str, tasks: int, logs: Path) -> None:
        self._settings = settings
        self._scheduler = scheduler
        self._logs = logs
        self._name = f"splashdown-{uuid.uuid4().hex[:8]}"
        self._wanted = math.ceil(min(settings.workers or settings.cores, tasks) / settings.cores)
        self._submitted = 0
        self._ended_in_vain = 0
        self._workers = 0
        self._interval = _FIRST_INTERVAL
        self._looked_at = time.monotonic()
        self._summary = ""

    def submit(self) -> None:
        with writing(self._logs):
            self._logs.mkdir(exist_ok=True)
        try:
            self._submit(self._wanted)
        except ClusterError as error:
            if not self._submitted:
                raise InputError(f"cluster: {error}") from error
            say(str(error))
        jobs, cores = counted(self._submitted, "SLURM job"), self._settings.cores
        say(f"Submitted {jobs} named {self._name}, with {counted(cores, 'worker')} each")

    def upkeep(self, workers: int) -> str:
        """Replace the jobs that have ended, and describe the rest."""
        if workers != self._workers:
            self._workers, self._interval, self._ended_in_vain = workers, _FIRST_INTERVAL, 0
        absent = workers < self._wanted * self._settings.cores
        if absent and time.monotonic() - self._looked_at > self._interval:
            self._interval = min(1.5 * self._interval, _LAST_INTERVAL)
            self._looked_at = time.monotonic()
            if (states := self._states()) is not None:
                self._summary = ", ".join(f"{n} {state}" for state, n in Counter(states).items())
                self._replace(self._wanted - len(states))
        return self._summary

    def cancel(self) -> None:
        if _slurm("scancel", f"--name={self._name}") is None:
            say(f"Could not cancel the workers; run: scancel --name={self._name}")

    def _replace(self, ended: int) -> None:
        if ended <= 0:
            return
        if not self._workers:
            self._ended_in_vain += ended
            if self._ended_in_vain >= _ROUNDS * self._wanted:
                raise ClusterError(
                    f"the SLURM jobs end before a worker connects; see their logs in {self._logs}"
                )
        try:
            self._submit(ended)
            say(f"Replaced {counted(ended, 'SLURM job')} that had ended")
        except ClusterError as error:  # a busy controller, or a limit on jobs: try again later
            self._ended_in_vain = 0
            self._summary = str(error)

    def _states(self) -> list[str] | None:
        """Of each job that waits or runs; None if SLURM does not answer."""
        states = "--states=PENDING,CONFIGURING,RUNNING,SUSPENDED"
        listing = _slurm("squeue", "--noheader", f"--name={self._name}", states, "--format=%T: %r")
        if listing is None:
            return None
        return [line.removesuffix(": None").lower() for line in listing.splitlines()]

    def _submit(self, count: int) -> None:
        for _ in range(count):
            try:
                asyncio.run(self._job().start())
            except RuntimeError as error:
                reason = " ".join(str(error).rpartition("stderr:")[2].split())
                raise ClusterError(f"SLURM refused a worker job: {reason}") from error
            self._submitted += 1

    def _job(self) -> "SLURMJob":
        """dask-jobqueue joins its arguments with spaces, so every path is quoted here."""
        from dask_jobqueue.slurm import SLURMJob  # slow to import, and only SLURM needs it

        settings = self._settings
        arguments = ["--no-dashboard", "--dashboard-address", STATUS_PAGE]
        if files := settings.tls_files():
            for option, path in zip(("ca-file", "cert", "key"), files, strict=True):
                arguments += [f"--tls-{option}", path]
        exports = [
            f"export DASK_{key.upper().replace('.', '__').replace('-', '_')}="
            + shlex.quote(repr(value))
            for key, value in DASK_CONFIG.items()
        ]
        # Or `python -m` would let a file in the current folder stand in for an installed package.
        exports.append("export PYTHONSAFEPATH=1")
        logging = f'exec >{shlex.quote(str(self._logs))}/"$SLURM_JOB_ID".log 2>&1'
        return SLURMJob(
            self._scheduler,
            name=f"{self._name}-{self._submitted}",
            job_name=self._name,
            queue=settings.partition,
            account=settings.account,
            cores=settings.cores,
            processes=settings.cores,
            memory=f"{settings.memory_gb or settings.cores:f}GiB",
            walltime=str(settings.wall_time_min),
            interface=settings.interface,
            protocol="tls" if files else "tcp",
            python=shlex.quote(sys.executable),
            worker_extra_args=[shlex.quote(argument) for argument in arguments],
            # The script opens its own log, since sbatch gives some characters of a path a meaning.
            job_extra_directives=["--output=/dev/null", "--no-requeue", *settings.directives],
            job_script_prologue=[logging, *exports, *settings.setup],
        )


def _slurm(*command: str) -> str | None:
    try:
        return subprocess.run(
            command, capture_output=True, text=True, timeout=60, check=True
        ).stdout
    except (OSError, subprocess.SubprocessError):
        return None
