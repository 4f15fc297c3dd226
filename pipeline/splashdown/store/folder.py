"""An output folder: who may write to it, and whether its contents belong to this job."""

import errno
import os
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from filelock import FileLock, SoftFileLock, Timeout

from splashdown.errors import InputError
from splashdown.model.dispersions import Sampling
from splashdown.model.run import SAMPLED_AIR, Job, Part
from splashdown.model.scenario import narrowed
from splashdown.store.checkpoint import Checkpoint
from splashdown.store.files import writing
from splashdown.store.results import (
    CAMPAIGN_FILE,
    FAILURE_FILE,
    NOMINAL_FILE,
    RARE_FILE,
    open_result,
    settings_up_to,
    stored_config,
)
from splashdown.text.changes import changed_settings, first_few

Restore = Callable[[dict[str, Any], dict[str, str], Path], Job]
"""Rebuilds a job from a stored config, its input files and its folder."""


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """Create the folder and keep other processes out."""
    _check_name(folder)
    try:
        folder.mkdir(parents=True, exist_ok=True)
        try:
            lock = FileLock(folder / ".lock").acquire(blocking=False)
        except OSError as error:  # filelock turns to a marker file only for ENOSYS
            if error.errno not in (errno.ENOLCK, errno.EOPNOTSUPP):
                raise
            lock = SoftFileLock(folder / ".lock-holder").acquire(blocking=False)
    except Timeout as held:  # without flock, its text names a holder on another node
        raise InputError(
            f"{folder} is in use by another splashdown process; wait for it, or give another "
            f"output. {held} On a file system without flock, delete it once its holder has ended"
        ) from None
    except OSError as error:
        cause = "it is a file" if folder.is_file() else error.strerror
        raise InputError(f"output: cannot use {folder} as a folder: {cause}") from error
    with lock:
        yield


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
        part = Part.ASCENT if attributes["kind"] == "nominal" else Part.DISPERSIONS
        if _identity(stored, part) != _identity(job, part):
            where = path if attributes["kind"] == "rare" else job.output
            raise InputError(
                f"{where} holds results of other settings: "
                f"{_describe_changes(stored, job, part)}. "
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


def _identity(job: Job, part: Part) -> object:
    if part is Part.ASCENT:
        return job.scenario.ascent
    return job.scenario, narrowed(job.campaign, Sampling)


def _describe_changes(stored: Job, job: Job, part: Part) -> str:
    before, now = settings_up_to(part, stored.config), settings_up_to(part, job.config)
    changes = changed_settings(before, now)
    for key, value in now.items():
        name = str(value)
        if stored.inputs.get(name, job.inputs.get(name)) != job.inputs.get(name):
            changes.append(f"the contents of {name} ({key}) have changed")
    return first_few(changes) or "an input file has changed"
