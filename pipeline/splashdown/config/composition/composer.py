"""Groups, then overrides, then references, then validation: once for each job of a command."""

import logging
import secrets
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from typing import Any

from splashdown.bodies import bodies_of, guided_body
from splashdown.config.building.convert import build_job
from splashdown.config.building.readings import notes_on
from splashdown.config.composition import tree
from splashdown.config.composition.arguments import Arguments
from splashdown.config.composition.catalogue import GROUPS, SHIPPED, Catalogue
from splashdown.config.composition.groups import Composition, compose_groups
from splashdown.config.composition.overrides import REMOVE, Setting, parse_override
from splashdown.config.composition.sweep import Point, check_size, distinct, expand, expand_preset
from splashdown.config.keys.schema import Config
from splashdown.config.keys.validate import BadKey, defaults_of, validate
from splashdown.config.reading.inputs import collect_tables, locate
from splashdown.errors import InputError
from splashdown.job import Job
from splashdown.scenario import Vehicle

_log = logging.getLogger(__name__)


class Composer:
    def __init__(self, arguments: Arguments) -> None:
        self.arguments = arguments
        self.catalogue = Catalogue(arguments.config_dirs)
        self.new_output = f"outputs/{datetime.now():%Y-%m-%d_%H-%M-%S}_{secrets.token_hex(2)}"
        self._compositions: dict[frozenset[tuple[str, str]], Composition] = {}
        self._zones: dict[Path, Any] = {}
        self._warned: set[str] = set()

    def jobs(self) -> list[Job]:
        axes = [parse_override(o, self.catalogue, Path.cwd()) for o in self.arguments.overrides]
        is_sweep = self.arguments.multirun
        for axis in axes:
            if axis.is_sweep and not is_sweep:
                raise InputError(
                    f"{axis.key} has several values: add -m to sweep over them "
                    "(a number takes a decimal point, and text with a comma takes quotes)"
                )
        points: list[Point] = []
        for given in expand(axes):
            composition = self._composition(given)
            if (preset := composition.tree.get("sweep")) is None:
                points.append(given)
                continue
            is_sweep = True
            path = next(path for path, layer in reversed(composition.layers) if "sweep" in layer)
            points += expand_preset(preset, path, self.catalogue, given)
            check_size(len(points))
        return [self._job(point, is_sweep) for point in distinct(points)]

    def _composition(self, point: Point) -> Composition:
        choices = {s.key: s.value for s in point.settings if _is_choice(s)}
        key = frozenset(choices.items())
        if key not in self._compositions:
            self._compositions[key] = compose_groups(self.catalogue, choices)
        return self._compositions[key]

    def _job(self, point: Point, is_sweep: bool) -> Job:
        composition = self._composition(point)
        try:
            job = self._validated(composition, point)
        except InputError as error:
            source = _source(error, composition, point)
            context = f" (in the job {point.label})" if point.label else ""
            raise InputError(f"{source}{error}{context}") from None
        if not is_sweep:
            return job
        folder = job.output / point.folder_name
        return replace(job, output=folder, sweep_root=job.output, label=point.label)

    def _validated(self, composition: Composition, point: Point) -> Job:
        values = tree.merge(defaults_of(Config), composition.tree)
        values.pop("sweep", None)
        for setting in point.settings:
            if setting.value is REMOVE:
                tree.delete(values, setting.key)
            elif not _is_choice(setting):
                _apply(values, setting)
        output = self._output(values.pop("output", None))
        values, inputs = collect_tables(tree.interpolate(values))
        try:
            job = build_job(validate(Config, values), inputs, output)
        except BadKey as error:
            if any(setting.key == error.key for setting in point.settings):
                raise
            # The third stage is item 2, which a reader who did not write so takes for the second.
            raise BadKey(tree.by_name(values, error.key), error.args[1]) from None
        if job.zones:
            self._check_zones(job.zones, job.scenario.vehicle)
        self._warn(notes_on(job))
        return job

    def _warn(self, notes: tuple[str, ...]) -> None:
        """Once for a sweep, and not again wherever a stored job is restored."""
        for note in notes:
            if note not in self._warned:
                self._warned.add(note)
                _log.warning(note)

    def _check_zones(self, path: Path, vehicle: Vehicle) -> None:
        """Now, and not when the report is written after a night's flying."""
        from splashdown.geography.zone_files.read import for_vehicle, read_zones

        if path not in self._zones:
            self._zones[path] = read_zones(path)
        names = [body.name for body in bodies_of(vehicle)]
        for_vehicle(self._zones[path], names, guided_body(vehicle).name)

    def _output(self, written: object) -> Path:
        if not isinstance(written, str | None):
            raise BadKey("output", "must be the path of a folder")
        output = locate(written or self.new_output, Path.cwd())
        existing = next(path for path in (output, *output.parents) if path.exists())
        if not existing.is_dir():
            raise BadKey("output", f"must be a folder, and {existing} is a file")
        return output


def _is_choice(setting: Setting) -> bool:
    return setting.key in GROUPS and isinstance(setting.value, str)


def _apply(values: tree.Tree, setting: Setting) -> None:
    if setting.key == "experiment" and setting.value is None:
        return
    if setting.key == "atmosphere" and isinstance(setting.value, dict) and "model" in setting.value:
        values.pop("atmosphere", None)
    tree.assign(values, setting.key, setting.value)


def _source(error: InputError, composition: Composition, point: Point) -> str:
    """The user's file that set the bad key or, for a missing key, that should have."""
    if not isinstance(error, BadKey):
        return ""
    if any(s.key.split(".")[-1] == error.key.split(".")[-1] for s in point.settings):
        return ""
    for key in (error.key, error.key.partition(".")[0]):
        for path, layer in reversed(composition.layers):
            if tree.contains(layer, key):
                return "" if SHIPPED in path.parents else f"{path}: "
    return ""
