"""Overrides and experiment presets, expanded into one list of settings a job."""

import hashlib
import math
import re
from itertools import product
from pathlib import Path
from typing import Any

from splashdown.config.composition.catalogue import Catalogue
from splashdown.config.composition.overrides import Setting, parse_override
from splashdown.config.limits import MAX_JOBS
from splashdown.errors import InputError

_LONGEST_NAME = 120

Point = tuple[Setting, ...]
"""One job's settings, in the order in which they apply."""


def label(point: Point, between: str = " ") -> str:
    texts = {setting.key: setting.text for setting in point}
    return between.join(f"{k}={texts[k]}" for k in sorted({s.key for s in point if s.is_swept}))


def folder_name(point: Point) -> str:
    """Depends on this job's swept values alone, so a sweep can be reordered or extended."""
    name = re.sub(r"(algorithm\.law=[\w.]*):", r"\1.", label(point, "+")) or "job"
    safe = re.sub(r"[^A-Za-z0-9_.=+-]", "_", name)[:_LONGEST_NAME]
    digest = hashlib.sha256(name.encode(errors="replace")).hexdigest()[:8]
    return name if safe == name else f"{safe}-{digest}"


def expand(axes: list[list[Setting]]) -> list[Point]:
    """Every combination. Of two overrides of one key, the later holds."""
    axes = list({axis[0].key: axis for axis in axes}.values())
    check_size(math.prod(map(len, axes)))
    return list(product(*axes))


def expand_preset(sweep: Any, path: Path, catalogue: Catalogue) -> list[Point]:
    """Each of a preset's `jobs` with each combination of its `product`."""
    if not isinstance(sweep, dict) or not sweep or set(sweep) - {"jobs", "product"}:
        raise InputError(f"{path}: sweep takes the keys jobs and product")
    jobs = sweep.get("jobs", [[]])
    if not isinstance(jobs, list) or not jobs:
        raise InputError(f"{path}: sweep.jobs must be a list of jobs, each a list of overrides")
    shared = _axes(sweep.get("product", []), path, catalogue)
    points: list[Point] = []
    for job in jobs:
        own = [[s._replace(is_swept=True) for s in axis] for axis in _axes(job, path, catalogue)]
        points += expand(shared + own)
        check_size(len(points))
    return points


def check_size(jobs: int) -> None:
    if jobs > MAX_JOBS:
        raise InputError(f"the sweep has more than the limit of {MAX_JOBS} jobs")


def _axes(lines: Any, path: Path, catalogue: Catalogue) -> list[list[Setting]]:
    if not isinstance(lines, list) or not all(isinstance(line, str) for line in lines):
        raise InputError(f"{path}: a sweep needs lists of overrides such as noise=low, not {lines}")
    try:
        return [parse_override(line, catalogue, path.parent) for line in lines]
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
