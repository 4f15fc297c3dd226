"""Submitting the SLURM jobs that run workers, and replacing those that end.

dask-jobqueue only writes the script. Its own cluster does not notice a job that ends.
"""

import math
import re
import shlex
import sys
import time
import uuid
from collections import Counter
from collections.abc import Mapping, Sequence
from pathlib import Path

from splashdown.campaign import interrupts, slurm
from splashdown.campaign.census import FROZEN, Worker
from splashdown.campaign.dask_options import DASK_CONFIG
from splashdown.campaign.progress import counted, say
from splashdown.campaign.settings import ClusterConfig
from splashdown.errors import ClusterError, InputError
from splashdown.store.files import writing

FIRST_INTERVAL, LAST_INTERVAL = 2.0, 30.0
"""Seconds between two looks at the queue while workers are absent; the interval grows."""
_ROUNDS = 3
"""How often every job may end with no worker, or with no result, before giving up."""
_MEMORY = re.compile(r"(?<!\S)--mem(|-per-cpu|-per-gpu)[= ]\s*(\d+)([KMGT]?)", re.IGNORECASE)
_GIBIBYTES = {"K": 2**-20, "M": 2**-10, "": 2**-10, "G": 1, "T": 2**10}
_SCRATCH = ("splashdown_scratch=$(mktemp -d) || exit", "trap 'rm -rf \"$splashdown_scratch\"' EXIT")
"""Dask imports from its scratch folder, and any user could have made the default one."""


class WorkerJobs:
    def __init__(
        self, settings: ClusterConfig, scheduler: str, tls: Sequence[str], tasks: int, logs: Path
    ) -> None:
        """`tls` holds the paths of the authority, the certificate and the key."""
        self._settings = settings
        self._scheduler = scheduler
        self._tls = tls
        self._logs = logs
        self._name = f"splashdown-{uuid.uuid4().hex[:8]}"
        self._wanted = math.ceil(min(settings.workers or settings.cores, tasks) / settings.cores)
        self._submitted: list[slurm.JobId] = []
        self._live: set[slurm.JobId] = set()
        self._served: set[str] = set()
        """The numbers of the jobs that have had a worker."""
        self._most_in_vain = _ROUNDS * self._wanted
        self._without_worker = self._without_result = self._results = 0
        self._answering = 0
        self._interval = FIRST_INTERVAL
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
        jobs, cores = counted(len(self._submitted), "SLURM job"), self._settings.cores
        numbers = [job.number for job in self._submitted]
        ids = numbers[0] if len(numbers) == 1 else f"{numbers[0]} to {numbers[-1]}"
        say(f"Submitted {jobs} ({ids}), with {counted(cores, 'worker')} each")

    def upkeep(self, workers: Mapping[str, Worker], results: int) -> str:
        """Replace the jobs that have ended or fallen silent, and describe the rest."""
        answering = [worker for worker in workers.values() if worker.fault != FROZEN]
        serving = {worker.name.partition("-")[0] for worker in answering}
        if not serving <= self._served:
            self._served, self._without_worker = self._served | serving, 0
        if results != self._results:
            self._results, self._without_result = results, 0
        if len(answering) != self._answering:
            self._answering, self._interval, self._summary = len(answering), FIRST_INTERVAL, ""
        absent = len(answering) < self._wanted * self._settings.cores
        if absent and time.monotonic() - self._looked_at > self._interval:
            self._interval = min(1.5 * self._interval, LAST_INTERVAL)
            self._follow(serving, silent=len(workers) - len(answering))
            self._looked_at = time.monotonic()
        paused = any(worker.fault for worker in answering)
        return "raise cluster.memory_gb: a worker needs about 0.5 GB" if paused else self._summary

    def cancel(self) -> None:
        """Cancel every job ever submitted, since one that squeue stopped listing may still run."""
        try:
            slurm.cancel(self._submitted, self._name)
        except ClusterError as error:
            numbers = " ".join(sorted(job.number for job in self._live))
            say(f"Could not cancel the workers ({error}); run: scancel {numbers}")

    def _follow(self, serving: set[str], silent: int) -> None:
        try:
            states = slurm.states(self._live)
        except ClusterError as error:  # a failed squeue does not mean that a job has ended
            self._summary = str(error)
            return
        self._summary = ", ".join(f"{n} {state}" for state, n in Counter(states.values()).items())
        ended = {job for job in self._live if job not in states and job.number not in serving}
        self._live -= ended
        self._count_ends({job.number for job in ended})
        spares = min(silent // self._settings.cores, self._wanted)
        if (lacking := self._wanted + spares - len(self._live)) > 0:
            try:
                self._submit(lacking)
                say(f"Replaced {counted(lacking, 'SLURM job')} that had ended or stopped")
            except ClusterError as error:  # a busy controller, or a limit on jobs: try again later
                self._summary = str(error)

    def _count_ends(self, ended: set[str]) -> None:
        """Stop replacing jobs once too many in a row have ended with no worker or no result."""
        self._without_result += len(ended & self._served)
        if self._without_result >= self._most_in_vain:
            raise ClusterError(
                "the SLURM jobs end before they return a result; raise cluster.wall_time_min, or "
                f"see their logs in {self._logs}"
            )
        in_vain = len(ended - self._served)
        self._without_worker += in_vain
        if in_vain and self._without_worker >= self._most_in_vain:
            self._wanted -= in_vain
            fault = f"SLURM jobs end before a worker connects; see their logs in {self._logs}"
            if self._wanted <= 0:
                raise ClusterError(f"the {fault}")
            say(f"Going on with {counted(self._wanted, 'job')}: other {fault}")

    def _submit(self, count: int) -> None:
        script = self._script()
        for _ in range(count):
            job = slurm.submit(script)
            self._submitted.append(job)
            self._live.add(job)

    def _script(self) -> str:
        """dask-jobqueue joins its arguments with spaces, so every path is quoted here."""
        with interrupts.kept():  # this import makes Ctrl-C exit with status 0
            from dask_jobqueue.slurm import SLURMJob

        settings = self._settings
        arguments = ["--no-dashboard", "--worker-class", "splashdown.campaign.servers.Worker"]
        for option, path in zip(("ca-file", "cert", "key"), self._tls, strict=True):
            arguments += [f"--tls-{option}", path]
        exports = [
            f"export DASK_{key.upper().replace('.', '__').replace('-', '_')}="
            + shlex.quote(repr(value))
            for key, value in DASK_CONFIG.items()
        ]
        # Otherwise `python -m` lets a file in the current folder stand in for an installed package.
        exports.append("export PYTHONSAFEPATH=1")
        logging = f'exec >{shlex.quote(str(self._logs))}/"$SLURM_JOB_ID".log 2>&1'
        own_memory = _MEMORY.findall(" ".join(settings.directives))
        job = SLURMJob(
            self._scheduler,
            name='"$SLURM_JOB_ID"',
            job_name=self._name,
            queue=settings.partition,
            account=settings.account,
            cores=settings.cores,
            processes=settings.cores,
            memory=f"{_memory_gb(settings):f}GiB",
            walltime=str(settings.wall_time_min),
            interface=settings.interface,
            protocol="tls",
            local_directory='"$splashdown_scratch"',
            python=shlex.quote(sys.executable),
            worker_extra_args=[shlex.quote(argument) for argument in arguments],
            # The script opens its own log, since sbatch gives some characters of a path a meaning.
            job_extra_directives=["--output=/dev/null", "--no-requeue", *settings.directives],
            job_directives_skip=["--mem="] if own_memory else [],  # SLURM refuses two kinds
            job_script_prologue=[logging, *exports, *settings.setup, *_SCRATCH],
        )
        return str(job.job_script())


def _memory_gb(settings: ClusterConfig) -> float:
    """A job's memory, for Dask's limit: `memory_gb`, else a directive's, else 1 GB a core."""
    asked = 0.0
    for kind, size, unit in _MEMORY.findall(" ".join(settings.directives)):
        shares = {"": 1, "-per-cpu": settings.cores}.get(kind, 0)
        asked = shares * int(size) * _GIBIBYTES[unit.upper()]
    return settings.memory_gb or asked or settings.cores
