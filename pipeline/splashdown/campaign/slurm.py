"""SLURM's commands. A job is known by its id, which no directive or site can change."""

import os
import re
import subprocess
from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from typing import NamedTuple

from splashdown.errors import ClusterError

_TIMEOUT = 60.0
_ENDED = frozenset(
    "BOOT_FAIL CANCELLED COMPLETED COMPLETING DEADLINE FAILED NODE_FAIL OUT_OF_MEMORY PREEMPTED "  # noqa: SIM905
    "REVOKED TIMEOUT".split()
)
_FILTERS = ("SQUEUE_", "SCANCEL_")
"""Prefixes of the environment variables that would hide jobs from squeue and scancel."""


class JobId(NamedTuple):
    number: str
    cluster: str
    """Empty, unless a directive sent the job to another cluster, which has its own numbers."""


def submit(script: str) -> JobId:
    try:
        answer = _run("sbatch", "--parsable", text=script)
    except ClusterError as error:
        raise ClusterError(f"SLURM refused a worker job: {error}") from error
    # A site's sbatch may print remarks of its own.
    match = re.search(r"^(?:Submitted batch job )?(\d+)(?:;(\S+))?\s*$", answer, re.MULTILINE)
    if not match:
        raise ClusterError("sbatch gave no job id; is --quiet or --test-only among the directives?")
    return JobId(match[1], match[2] or "")


def states(jobs: Iterable[JobId]) -> dict[JobId, str]:
    """The state of each job that has not ended, such as "pending: priority"."""
    found = {}
    for cluster, numbers in _by_cluster(jobs).items():
        options = ["--noheader", "--all", "--states=all", "--format=%F|%T|%r", *_on(cluster)]
        try:
            listing = _run("squeue", *options, f"--jobs={','.join(numbers)}")
        except ClusterError as error:
            if "Invalid job id" not in str(error):  # its answer for one job that it has forgotten
                raise
            listing = ""
        for number, state, reason in re.findall(r"^(\d+)\|(\w+)\|(.*)", listing, re.MULTILINE):
            if state not in _ENDED:
                found[JobId(number, cluster)] = f"{state}: {reason}".removesuffix(": None").lower()
    return found


def cancel(jobs: Iterable[JobId], name: str) -> None:
    """Cancel by id, and also by `name`, in case sbatch submitted a job but gave no id."""
    for cluster, numbers in _by_cluster(jobs).items():
        _run("scancel", "--quiet", *_on(cluster), *numbers)
    with suppress(ClusterError):
        _run("scancel", "--quiet", f"--name={name}")


def _by_cluster(jobs: Iterable[JobId]) -> dict[str, list[str]]:
    numbers = defaultdict(list)
    for job in jobs:
        numbers[job.cluster].append(job.number)
    return numbers


def _on(cluster: str) -> list[str]:
    return [f"--clusters={cluster}"] if cluster else []


def _run(*command: str, text: str = "") -> str:
    try:
        done = subprocess.run(
            command,
            input=text,
            env={name: x for name, x in os.environ.items() if not name.startswith(_FILTERS)},
            capture_output=True,
            encoding="utf-8",
            errors="surrogateescape",
            timeout=_TIMEOUT,
        )
    except subprocess.TimeoutExpired:
        raise ClusterError(f"{command[0]} gave no answer in {_TIMEOUT:g} s") from None
    except OSError as error:
        raise ClusterError(f"{command[0]}: {error.strerror}") from error
    if done.returncode:
        raise ClusterError(" ".join(done.stderr.split()) or f"{command[0]} failed")
    return done.stdout
