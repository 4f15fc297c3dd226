"""An output folder: who may write to it, and whether its contents belong to this job."""

import os
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from filelock import FileLock, Timeout

from splashdown.errors import InputError
from splashdown.model.ascent import nominal_algorithm
from splashdown.model.run import SAMPLED_AIR, Job
from splashdown.store.checkpoint import Checkpoint
from splashdown.store.files import writing
from splashdown.store.results import (
    CAMPAIGN_FILE,
    FAILURE_FILE,
    NOMINAL_FILE,
    RARE_FILE,
    dotted,
    open_result,
    stored_config,
)

Restore = Callable[[dict[str, Any], dict[str, str], Path], Job]
"""Rebuilds a job from a stored config, its input files and its folder."""

_FREE_TO_CHANGE = ("cluster.", "output.", "campaign.runs.", "hazard.", "report.", "zones.")
_NOT_IN_A_NOMINAL = ("campaign.", "noise.", "algorithm.period_s.", "algorithm.law.")


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Create the folder and keep other processes out."""
    _check_name(folder)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        lock = FileLock(folder / ".lock")
        lock.acquire(blocking=False)
    except Timeout as held:  # without flock, its text names a holder on another node
        raise InputError(
            f"{folder} is in use by another splashdown process; wait for it, or give another "
            f"output. {held} On a file system without flock, delete it once its holder has ended"
        ) from None
    except OSError as error:
        cause = "it is a file" if folder.is_file() else error.strerror
        raise InputError(f"output: cannot use {folder} as a folder: {cause}") from error
    try:
        yield
    finally:
        lock.release()


def _check_name(folder: Path) -> None:
    """The path goes into the stored config, the report and job scripts, which are all UTF-8."""
    try:
        str(folder.absolute()).encode("utf-8")
    except UnicodeEncodeError:
        shown = os.fsencode(folder.absolute()).decode("utf-8", "backslashreplace")
        raise InputError(
            f"output: {shown} has a byte that is not UTF-8; rename it, or give another output"
        ) from None


def allow_locks(count: int) -> None:
    """Raise this process's limit on open files, since each lock holds one."""
    try:
        import resource
    except ImportError:  # Windows has no such limit
        return
    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    if soft != resource.RLIM_INFINITY:
        wanted = soft + count if hard == resource.RLIM_INFINITY else min(soft + count, hard)
        with suppress(ValueError, OSError):
            resource.setrlimit(resource.RLIMIT_NOFILE, (wanted, hard))


def check_contents(job: Job, restore: Restore) -> Job:
    """Refuse a folder whose results come from other physics, another seed or other sampling.

    Returns the job that goes on with them. It keeps the air that they were flown in, as a model
    that is sampled again on another machine may differ in its last digits.
    """
    for path, attributes in _stored_attributes(job.output):
        stored = restore(*stored_config(attributes, path), job.output)
        if SAMPLED_AIR in job.inputs and stored.config["atmosphere"] == job.config["atmosphere"]:
            scenario = replace(job.scenario, atmosphere=stored.scenario.atmosphere)
            inputs = job.inputs | {SAMPLED_AIR: stored.inputs[SAMPLED_AIR]}
            job = replace(job, scenario=scenario, inputs=inputs)
        nominal_only = attributes["kind"] == "nominal"
        if _identity(stored, nominal_only) != _identity(job, nominal_only):
            where = path if attributes["kind"] == "rare" else job.output
            raise InputError(
                f"{where} holds results of other settings: "
                f"{_describe_changes(stored, job, nominal_only)}. "
                "Restore the setting to resume, or give another output"
            )
    return job


def mark_failed(folder: Path, reason: str) -> None:
    with writing(folder / FAILURE_FILE):
        (folder / FAILURE_FILE).write_text(reason + "\n", encoding="utf-8")


def clear_failure(folder: Path) -> None:
    (folder / FAILURE_FILE).unlink(missing_ok=True)


def _stored_attributes(folder: Path) -> Iterator[tuple[Path, Mapping[Any, Any]]]:
    checkpoint = Checkpoint(folder)
    if attributes := checkpoint.attributes():
        yield checkpoint.path, attributes
    for path in (folder / CAMPAIGN_FILE, folder / NOMINAL_FILE, folder / RARE_FILE):
        if os.path.lexists(path):
            try:
                with open_result(path) as dataset:
                    attributes = dict(dataset.attrs)
            except InputError as error:
                raise InputError(f"{error}. Move it away, or give another output") from error
            if attributes["kind"] != path.stem:
                raise InputError(f"{path} holds a {attributes['kind']}; move it away")
            yield path, attributes


def _identity(job: Job, nominal_only: bool) -> object:
    if nominal_only:
        return job.scenario.nominal_key()
    return job.scenario, job.campaign.seed, job.campaign.history_step


def _describe_changes(stored: Job, job: Job, nominal_only: bool) -> str:
    ignored = _FREE_TO_CHANGE + (_NOT_IN_A_NOMINAL if nominal_only else ())
    names = {nominal_algorithm(each.scenario.algorithm.name) for each in (stored, job)}
    if nominal_only and len(names) == 1:
        ignored += ("algorithm.name.",)
    before, now = dotted(stored.config), dotted(job.config)
    changes = [
        f"{key} was {_brief(before.get(key))} and is now {_brief(now.get(key))}"
        for key in now | before
        if before.get(key) != now.get(key) and not f"{key}.".startswith(ignored)
    ]
    for key, value in now.items():
        name = str(value)
        if stored.inputs.get(name, job.inputs.get(name)) != job.inputs.get(name):
            changes.append(f"the contents of {name} ({key}) have changed")
    more = f"; and {len(changes) - 5} more" if len(changes) > 5 else ""
    return "; ".join(changes[:5]) + more or "an input file has changed"


def _brief(value: Any) -> str:
    text = "null" if value is None else str(value)
    return text if len(text) <= 80 else f"…{text[-79:]}"
