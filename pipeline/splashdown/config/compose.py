"""The way in: command-line arguments, or a stored config, to validated jobs.

Hydra is imported only to compose, so that `--help` and a replay start quickly.
"""

from pathlib import Path
from typing import Any

from splashdown.config.building.convert import build_job
from splashdown.config.building.idle import check_idle
from splashdown.config.composition.arguments import ConfigParser
from splashdown.config.composition.help import overrides_help
from splashdown.config.keys.schema import Config
from splashdown.config.keys.validate import validate
from splashdown.errors import InputError
from splashdown.model.run import Job
from splashdown.model.scenario import Scenario

__all__ = ["compose_jobs", "load_config", "one_job", "overrides_help", "restore_job"]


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
    return build_job(validate(Config, config), inputs, output.absolute())


def load_config(*overrides: str) -> Scenario:
    """The scenario that these command-line overrides describe.

    For example, `load_config("vehicle=mine.yaml", "mission.altitude_km=600")`.
    Raises `InputError` if they are wrong, or describe a sweep.
    """
    return one_job("load_config", overrides).scenario


def one_job(caller: str, overrides: tuple[str, ...]) -> Job:
    if not all(isinstance(override, str) for override in overrides):
        raise InputError(f'{caller} takes each override as a string: {caller}("noise=low")')
    jobs = compose_jobs(list(overrides))
    if len(jobs) > 1:
        raise InputError(f"{caller} takes one scenario, and this is a sweep of {len(jobs)}")
    return jobs[0]
