"""Finding the jobs under the user's paths."""

import json
import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import xarray as xr
import yaml

from splashdown.errors import InputError
from splashdown.geography.zone_files.read import for_vehicle, parse_zones
from splashdown.geography.zones import Zone
from splashdown.report.reading.bodies import body_names, guided_name
from splashdown.report.reading.settings import LATER_DEFAULTS, Settings, flatten, labels
from splashdown.results import CAMPAIGN_FILE, FAILURE_FILE, NOMINAL_FILE, dotted, reading
from splashdown.scenario import nominal_algorithm, shapes_nominal
from splashdown.text import printable

JOB_FILES = (CAMPAIGN_FILE, NOMINAL_FILE, FAILURE_FILE)


@dataclass(frozen=True, eq=False)
class Result:
    """A job's nominal, in memory, and the file of its campaign if it has one."""

    folder: Path
    settings: Settings
    versions: str
    nominal: xr.Dataset
    campaign_file: Path | None
    zones_file: str | None
    """The `report.zones` that the job was run with."""
    label: str = ""
    zones: tuple[Zone, ...] = ()
    """The mission's, and any that the report was given."""

    @property
    def guided(self) -> str:
        """The guided stage's name."""
        return guided_name(self.nominal, self.settings)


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
        replace(result, label=printable(name), zones=_zones(result, zones))
        for result, name in zip(results, names, strict=True)
    ], failures


def _zones(result: Result, further: Sequence[Zone]) -> tuple[Zone, ...]:
    own: tuple[Zone, ...] = ()
    if name := result.settings.get("mission.zones"):
        try:
            own = parse_zones(name, json.loads(result.nominal.attrs["inputs"])[name])
        except (LookupError, TypeError, ValueError):
            raise InputError(
                f"{result.folder / NOMINAL_FILE} is damaged: it lacks {name}"
            ) from None
    return for_vehicle((*own, *further), body_names(result.nominal, result.settings), result.guided)


def _job_files(path: Path) -> list[Path]:
    if not path.exists():
        raise InputError(f"{path}: no such file or folder")
    if not path.is_dir():
        return [path.parent.resolve() / path.name]
    files = [file for name in JOB_FILES for file in path.resolve().rglob(name) if file.is_file()]
    if not files:
        raise InputError(f"{path}: no {CAMPAIGN_FILE} or {NOMINAL_FILE} in this folder or under it")
    return sorted(files, key=_natural_order)


def _natural_order(file: Path) -> list[Any]:
    """Sorts 900 before 1000."""
    parts = re.split(r"(\d+(?:\.\d+)?)", str(file))
    return [float(part) if place % 2 else part for place, part in enumerate(parts)]


def _read(file: Path) -> Result:
    with reading(file) as dataset:
        config, versions = _config(dataset, file), dataset.attrs["versions"]
        flown = _of_the_nominal(config, dataset)
        settings, zones = flatten(config), dotted(config).get("report.zones")
        if dataset.attrs["kind"] == "nominal":
            return Result(file.parent, settings, versions, dataset.load(), None, zones)
        if dataset.attrs["kind"] == "rare":
            raise InputError(f"{file} holds rare flights, which are no campaign; name its folder")
    beside = file.with_name(NOMINAL_FILE)
    if not beside.is_file():
        raise InputError(f"{file}: its {NOMINAL_FILE} must lie beside it, and is missing")
    with reading(beside) as nominal:
        if nominal.attrs["kind"] != "nominal":
            raise InputError(f"{beside} holds a campaign, not a nominal ascent")
        for key, value in _of_the_nominal(_config(nominal, beside), nominal).items():
            if flown.get(key, value) != value:
                raise InputError(f"{beside} is not the nominal of {file.name}: {key} differs")
        return Result(file.parent, settings, versions, nominal.load(), file, zones)


def _of_the_nominal(config: dict[str, Any], dataset: xr.Dataset) -> Settings:
    """The settings in which a campaign and its nominal must agree.

    An input file counts only as being there, since it may have been moved or saved again.
    """
    files: dict[str, str] = {}
    with suppress(ValueError, TypeError):  # damage is named where a file is needed
        files = dict(json.loads(dataset.attrs["inputs"]))

    def compared(key: str, value: Any) -> Any:
        if key == "algorithm.name":
            return nominal_algorithm(value)
        return "a file" if str(value) in files else value

    return {
        key: compared(key, value)
        for key, value in (LATER_DEFAULTS | dotted(config)).items()
        if shapes_nominal(key)
    }


def _config(dataset: xr.Dataset, file: Path) -> dict[str, Any]:
    loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
    try:
        config = yaml.load(str(dataset.attrs["config"]), loader)
    except yaml.YAMLError:
        config = None
    if not isinstance(config, dict):
        raise InputError(f"{file} is damaged: its config attribute is not a YAML mapping")
    # A group that stores no name was chosen by one, and a sweep puts that in the job's folder name.
    for group, choice in re.findall(r"(?:^|\+)(\w+)=([\w-]+)(?=\+|$)", file.parent.name):
        if isinstance(config.get(group), dict):
            config[group] = {"name": choice} | config[group]
    return config
