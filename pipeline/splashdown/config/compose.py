"""The way in: command-line arguments, or a stored config, to validated jobs.

Hydra is imported only to compose, so that `--help` and a replay start quickly.
"""

from pathlib import Path
from typing import Any

from splashdown.config.building.convert import build_job
from splashdown.config.building.idle import check_idle
from splashdown.config.building.readings import notes_on
from splashdown.config.composition.arguments import ConfigParser
from splashdown.config.composition.help import overrides_help
from splashdown.errors import InputError
from splashdown.model.run import Job
from splashdown.model.scenario import Scenario
from splashdown.text.messages import warn_once

__all__ = ["amend_job", "compose_jobs", "load_config", "one_job", "overrides_help", "restore_job"]


def compose_jobs(argv: list[str], zones: dict[Path, Any] | None = None) -> list[Job]:
    """Every job that the arguments ask for, all validated. Nothing is written.

    `zones` gains what each file of `report.zones` holds, so that it need not be read again.
    """
    from splashdown.config.composition.composer import Composer

    try:
        jobs = Composer(ConfigParser().parse_intermixed_args(argv), zones).jobs()
    except OSError as error:
        raise InputError(f"{error.filename}: {error.strerror}") from None
    check_idle(jobs)
    return jobs


def restore_job(config: dict[str, Any], inputs: dict[str, str], output: Path) -> Job:
    """The job of a result file, from what that file stores."""
    return build_job(config, inputs, output.absolute())


def amend_job(job: Job, overrides: list[str]) -> Job:
    """A stored job, with these overrides."""
    from splashdown.config.composition.amending import amended

    changed = build_job(*amended(job.config, job.inputs, overrides), job.output)
    for note in notes_on(changed):
        warn_once(note)
    return changed


def load_config(*overrides: str) -> Scenario:
    """The scenario that these command-line overrides describe.

    For example, `load_config("vehicle=mine.yaml", "mission.altitude_km=600")`.
    Raises `InputError` if they are wrong, or describe a sweep.
    """
    scenario = one_job("load_config", overrides).scenario
    if not isinstance(scenario, Scenario):
        raise InputError("load_config takes no trajectory, which has no ascent; use run_campaign")
    return scenario


def one_job(caller: str, overrides: tuple[str, ...]) -> Job:
    if not all(isinstance(override, str) for override in overrides):
        raise InputError(f'{caller} takes each override as a string: {caller}("noise=low")')
    jobs = compose_jobs(list(overrides))
    if len(jobs) > 1:
        raise InputError(f"{caller} takes one scenario, and this is a sweep of {len(jobs)}")
    return jobs[0]
