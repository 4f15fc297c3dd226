"""Groups, then overrides, then references, then validation: once for each job of a command."""

import secrets
from argparse import Namespace
from collections.abc import Callable, Iterable
from dataclasses import replace
from datetime import datetime
from functools import cache, partial
from pathlib import Path
from typing import Any

from splashdown.config.building.convert import build_job
from splashdown.config.building.readings import notes_on
from splashdown.config.building.zones import report_zones
from splashdown.config.composition import references, sweep, tree
from splashdown.config.composition.catalogue import SHIPPED, Catalogue
from splashdown.config.composition.groups import Composition
from splashdown.config.composition.overrides import parse_override
from splashdown.config.keys.schema import schema_of
from splashdown.config.keys.validate import BadKey, defaults_of
from splashdown.config.reading.inputs import collect_tables, locate, map_paths
from splashdown.errors import Faults, InputError
from splashdown.model.run import READING, STATES_READ, Job
from splashdown.store.upgrade import saved_version
from splashdown.text.messages import warn_once

_MAX_FAULTS = 10
_ANOTHER_ASCENT = (
    "another air gives another ascent and other areas; splashdown recheck flies the stored ones"
)


class Composer:
    def __init__(self, arguments: Namespace, zones: dict[Path, Any] | None = None) -> None:
        """`arguments` are what a `ConfigParser` gives."""
        self._catalogue = catalogue = Catalogue(arguments.config_dir, arguments.config_path)
        primary = catalogue.primary(arguments.config_name)
        self._compose = cache(partial(Composition, catalogue, primary))
        self._new_output = f"outputs/{datetime.now():%Y-%m-%d_%H-%M-%S}_{secrets.token_hex(2)}"
        self._times: dict[Any, str] = {}
        self._states: dict[str, dict[str, str]] = {}
        """What was read from each set of trajectories, so that a sweep reads it once."""
        self._zones = {} if zones is None else zones
        self._repeats = saved_version(catalogue.read(primary).text) is not None
        self._is_sweep = arguments.multirun
        axes = [parse_override(line, catalogue, Path.cwd()) for line in arguments.overrides]
        if not self._is_sweep and (swept := [axis[0].key for axis in axes if axis[0].is_swept]):
            raise InputError(
                f"{swept[0]} has several values: add -m to sweep over them "
                "(a number takes a decimal point, and text with a comma takes quotes)"
            )
        self.points: dict[str, sweep.Point] = {}
        _each(sweep.expand(axes), self._add_points)

    def config(self, point: sweep.Point, resolve: bool) -> tree.Tree:
        composed = self._composition(point).tree
        values = tree.merge(defaults_of(schema_of(composed)) | {"output": None}, composed)
        values.pop("sweep", None)
        for setting in point:
            if not setting.is_choice:
                tree.assign(values, setting.key.split("."), setting.value)
        if not resolve:
            return values
        values = references.resolve(values, self._times)
        return map_paths(values, lambda _, path: str(locate(path, Path.cwd())))

    def jobs(self) -> list[Job]:
        jobs = _each(self.points.values(), self._job)
        if len({job.sweep_root for job in jobs if "output=" not in job.label}) > 1:
            raise BadKey("output", "must be the same for all jobs, which each get a folder in it")
        return jobs

    def _add_points(self, given: sweep.Point) -> None:
        """Add this job or, if it chooses a preset with a sweep, that sweep as narrowed by it."""
        composition, points = self._composition(given), [given]
        if (preset := composition.tree.get("sweep")) is not None:
            self._is_sweep, path = True, composition.source("sweep")
            points = [own + given for own in sweep.expand_preset(preset, path, self._catalogue)]
        self.points |= {sweep.folder_name(point): point for point in points}
        sweep.check_size(len(self.points))

    def _composition(self, point: sweep.Point) -> Composition:
        choices = {setting.key: setting.value for setting in point if setting.is_choice}
        return self._compose(tuple(choices.items()), tuple(setting.key for setting in point))

    def _job(self, point: sweep.Point) -> Job:
        values = self.config(point, resolve=True)
        try:
            output = _output(values.pop("output", None) or self._new_output)
            values, inputs = collect_tables(values)
            read = repr([values.get(key) for key in ("trajectory", "earth")])
            job = build_job(values, inputs | self._states.get(read, {}), output)
            self._states[read] = {
                k: x for k, x in job.inputs.items() if k in (STATES_READ, READING)
            }
        except BadKey as error:
            keys = [setting.key for setting in point]
            # A position from 0 is easily misread, so name the item unless the user typed that.
            key = error.key if error.key in keys else tree.by_name(values, error.key)
            is_typed = any(typed.split(".")[-1] == key.split(".")[-1] for typed in keys)
            path = self._composition(point).source(key)
            source = "" if is_typed or SHIPPED in path.parents else f"{path}: "
            raise InputError(f"{source}{key} {error.args[1]}") from None
        report_zones(job, self._zones)  # so that a bad file is refused before any flight
        if self._repeats and any(x.key.startswith(("wind", "atmosphere")) for x in point):
            warn_once(_ANOTHER_ASCENT)
        for note in notes_on(job):
            warn_once(note)
        job = replace(job, overrides=tuple(s.line for s in point if s.key != "output"))
        if not self._is_sweep:
            return job
        folder = output / sweep.folder_name(point)
        return replace(job, output=folder, sweep_root=output, label=sweep.label(point))


def _each(points: Iterable[sweep.Point], work: Callable[[sweep.Point], Any]) -> list[Any]:
    """What `work` gives for each job, or one error with a line for each fault."""
    results, faults, count = [], dict[str, str](), 0
    for point in points:
        try:
            results.append(work(point))
        except InputError as error:
            if (fault := str(error)) in faults:
                faults[fault] += f", and in {sweep.label(point)}"
            else:
                faults[fault] = f" (in the job {label})" if (label := sweep.label(point)) else ""
            if (count := count + 1) == _MAX_FAULTS:
                faults["Any later jobs were not checked."] = ""
                break
    if faults:
        raise Faults(*(fault + jobs for fault, jobs in faults.items()))
    return results


def _output(written: object) -> Path:
    if not isinstance(written, str):
        raise BadKey("output", "must be the path of a folder")
    output = locate(written, Path.cwd())
    existing = next(path for path in (output, *output.parents) if path.exists())
    if not existing.is_dir():
        raise BadKey("output", f"must be a folder, and {existing} is a file")
    return output
