"""Finding the jobs under the user's paths."""

import re
import shlex
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import xarray as xr

from splashdown.errors import InputError
from splashdown.geography.zone_files.read import for_vehicle, zones_in
from splashdown.geography.zones import Zone
from splashdown.model.run import Part
from splashdown.report.reading.bodies import body_names
from splashdown.report.reading.settings import Settings, flatten, labels
from splashdown.store.results import (
    CAMPAIGN_FILE,
    FAILURE_FILE,
    NOMINAL_FILE,
    campaign_digest,
    config_version,
    reading,
    replay_command,
    settings_up_to,
    stored_config,
)
from splashdown.store.upgrade import with_bodies
from splashdown.text.messages import natural_order, printable

JOB_FILES = (CAMPAIGN_FILE, NOMINAL_FILE, FAILURE_FILE)


@dataclass(frozen=True, eq=False)
class Result:
    """A job's nominal, in memory, and the file of its campaign if it has one."""

    folder: Path
    settings: Settings
    inputs: dict[str, str]
    versions: str
    config_version: int
    nominal: xr.Dataset
    campaign_file: Path | None
    report: Settings
    """The keys of `report` that the job was run with."""
    label: str = ""
    zones: tuple[Zone, ...] = ()
    """The mission's, and any that the report was given."""
    unchecked: tuple[str, ...] = ()
    """Why other zones of the job are not among them."""

    def replay(self, flight: int) -> str:
        """The command that flies this flight again."""
        return replay_command(self.folder, flight, self.settings.get("algorithm.law"))

    @cached_property
    def digest(self) -> str:
        """What tells its campaign's flights from any others."""
        with reading(self.campaign_file or self.folder) as campaign:
            return campaign_digest(campaign)

    @property
    def is_imported(self) -> bool:
        """Whether its flights are the user's own trajectories."""
        return "trajectory.name" in self.settings

    @property
    def zones_file(self) -> str | None:
        """The name of its own zones, among its inputs."""
        return self.settings["trajectory.zones" if self.is_imported else "mission.zones"]

    @property
    def guided(self) -> str:
        """The guided stage's name. In a user's trajectory, that of the last body to be dropped."""
        return str(self.nominal.guided_body.item())


@dataclass(frozen=True)
class Failure:
    folder: Path
    reason: str


def find_jobs(
    paths: Iterable[Path], zones: Sequence[Zone] = ()
) -> tuple[list[Result], list[Failure]]:
    files = list(dict.fromkeys(file for path in paths for file in _job_files(path)))
    failures = [
        Failure(file.parent, file.read_text("utf-8", errors="replace").strip())
        for file in files
        if file.name == FAILURE_FILE
    ]
    beside_campaigns = {
        file.with_name(NOMINAL_FILE) for file in files if file.name == CAMPAIGN_FILE
    }
    results = [
        _read(file) for file in files if file.name != FAILURE_FILE and file not in beside_campaigns
    ]
    names = labels([result.settings for result in results], [result.folder for result in results])
    return [
        _with_zones(replace(result, label=printable(name)), zones)
        for result, name in zip(results, names, strict=True)
    ], failures


def _with_zones(result: Result, further: Sequence[Zone]) -> Result:
    own: tuple[Zone, ...] = ()
    unchecked = []
    if (given := result.report["zones"]) and not further:
        unchecked.append(f"use splashdown report --zones {shlex.quote(given)}")
    if name := result.zones_file:
        if name not in result.inputs:
            raise InputError(f"{result.folder / NOMINAL_FILE} is damaged: it lacks {name}")
        try:
            own = zones_in(name, result.inputs[name])
        except InputError as error:  # an earlier release may have read it, though wrongly
            unchecked.append(str(error))
    names = body_names(result.nominal, result.settings)
    is_unclear = result.is_imported and len(names) > 1
    zones = for_vehicle((*own, *further), names, None if is_unclear else result.guided)
    return replace(result, zones=zones, unchecked=tuple(unchecked))


def _job_files(path: Path) -> list[Path]:
    if not path.exists():
        raise InputError(f"{path}: no such file or folder")
    if not path.is_dir():
        return [path.parent.resolve() / path.name]
    files = [file for name in JOB_FILES for file in path.resolve().rglob(name) if file.is_file()]
    if not files:
        raise InputError(f"{path}: no {CAMPAIGN_FILE} or {NOMINAL_FILE} in this folder or under it")
    return sorted(files, key=natural_order)


def _read(file: Path) -> Result:
    with reading(file) as dataset:
        kind, versions = dataset.attrs["kind"], dataset.attrs["versions"]
        config, inputs = stored_config(dataset.attrs, file)
        version = config_version(dataset.attrs)
        nominal = dataset.load() if kind == "nominal" else None
    if kind == "rare":
        raise InputError(f"{file} holds rare flights, which are no campaign; name its folder")
    campaign = file if nominal is None else None
    if nominal is None:
        nominal = _nominal_beside(file, _of_the_nominal(config, inputs))
    settings, report = flatten(_with_choices(config, file.parent)), config["report"]
    nominal = with_bodies(nominal, nominal, settings)
    return Result(file.parent, settings, inputs, versions, version, nominal, campaign, report)


def _nominal_beside(file: Path, flown: Settings) -> xr.Dataset:
    beside = file.with_name(NOMINAL_FILE)
    if not beside.is_file():
        raise InputError(f"{file}: its {NOMINAL_FILE} must lie beside it, and is missing")
    with reading(beside) as nominal:
        if nominal.attrs["kind"] != "nominal":
            raise InputError(f"{beside} holds a campaign, not a nominal ascent")
        for key, value in _of_the_nominal(*stored_config(nominal.attrs, beside)).items():
            if flown.get(key, value) != value:
                raise InputError(f"{beside} is not the nominal of {file.name}: {key} differs")
        return nominal.load()


def _of_the_nominal(config: dict[str, Any], inputs: dict[str, str]) -> Settings:
    """The settings in which a campaign and its nominal must agree.

    An input file counts only as being there, since it may have been moved or saved again.
    """
    settings = settings_up_to(Part.ASCENT, config)
    return {key: "a file" if str(value) in inputs else value for key, value in settings.items()}


def _with_choices(config: dict[str, Any], folder: Path) -> dict[str, Any]:
    """A group that stores no name was chosen by one, and a sweep puts that in the folder's name."""
    for group, choice in re.findall(r"(?:^|\+)(\w+)=([\w-]+)(?=\+|$)", folder.name):
        if isinstance(config.get(group), dict):
            config[group] = {"name": choice} | config[group]
    return config
