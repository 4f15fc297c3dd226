"""Overrides and experiment presets, expanded into one list of settings a job."""

import hashlib
import math
import re
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import product
from pathlib import Path
from typing import Any

from splashdown.config.composition.catalogue import Catalogue
from splashdown.config.composition.overrides import Axis, Setting, parse_override
from splashdown.config.limits import MAX_JOBS
from splashdown.errors import InputError

_LONGEST_NAME = 120


@dataclass(frozen=True)
class Point:
    """One job's settings, in the order in which they apply, and which of the keys are swept."""

    settings: tuple[Setting, ...]
    swept: frozenset[str]

    def _swept_pairs(self) -> list[str]:
        texts = {setting.key: setting.text for setting in self.settings}
        return [f"{key}={texts[key]}" for key in sorted(self.swept)]

    @property
    def label(self) -> str:
        return " ".join(self._swept_pairs())

    @property
    def folder_name(self) -> str:
        """Depends on this job's swept values alone, so a sweep can be reordered or extended."""
        pairs = [
            pair.replace(":", ".") if pair.startswith("algorithm.law=") else pair
            for pair in self._swept_pairs()
        ]
        name = "+".join(pairs) or "job"
        safe = re.sub(r"[^A-Za-z0-9_.=+-]", "_", name)[:_LONGEST_NAME]
        if safe == name:
            return name
        return f"{safe}-{hashlib.sha256(name.encode(errors='replace')).hexdigest()[:8]}"


def expand(axes: list[Axis]) -> list[Point]:
    """Every combination. Of two overrides of one key, the later holds."""
    axes = list({axis.key: axis for axis in axes}.values())
    check_size(math.prod(len(axis.settings) for axis in axes))
    swept = frozenset(axis.key for axis in axes if axis.is_sweep)
    return [Point(settings, swept) for settings in product(*(axis.settings for axis in axes))]


def expand_preset(sweep: Any, path: Path, catalogue: Catalogue, given: Point) -> list[Point]:
    """Each of a preset's `jobs` with each combination of its `product`. What is `given` wins."""
    if not isinstance(sweep, dict) or not sweep or set(sweep) - {"jobs", "product"}:
        raise InputError(f"{path}: sweep takes the keys jobs and product")
    jobs = sweep.get("jobs", [[]])
    if not isinstance(jobs, list) or not jobs:
        raise InputError(f"{path}: sweep.jobs must be a list of jobs, each a list of overrides")
    shared = _axes(sweep.get("product", []), path, catalogue)
    points: list[Point] = []
    for job in jobs:
        own = _axes(job, path, catalogue)
        swept = given.swept | {a.key for a in own} | {a.key for a in shared if a.is_sweep}
        points += [Point(p.settings + given.settings, swept) for p in expand(shared + own)]
        check_size(len(points))
    return points


def distinct(points: Iterable[Point]) -> list[Point]:
    return list({point.folder_name: point for point in points}.values())


def check_size(jobs: int) -> None:
    if jobs > MAX_JOBS:
        raise InputError(f"the sweep has more than the limit of {MAX_JOBS} jobs")


def _axes(lines: Any, path: Path, catalogue: Catalogue) -> list[Axis]:
    if not isinstance(lines, list) or not all(isinstance(line, str) for line in lines):
        raise InputError(f"{path}: a sweep needs lists of overrides such as noise=low, not {lines}")
    try:
        return [parse_override(line, catalogue, path.parent) for line in lines]
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
