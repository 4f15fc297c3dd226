"""Telling jobs apart by the settings in which they differ."""

import json
from collections import Counter
from collections.abc import Sequence
from os.path import commonpath
from pathlib import Path
from typing import Any

from splashdown.model.run import Part, part_of
from splashdown.store.results import dotted
from splashdown.text.messages import printable

Settings = dict[str, Any]
"""A config with dotted keys."""

MAX_LABEL_KEYS = 7
USUAL_BASE = "multi_return"
"""A law's name mentions the algorithm that it is built on only if that is another."""
LAW_WIDTH = 80


def flatten(config: dict[str, Any]) -> Settings:
    """The settings that bear on a result. The Earth, the air and a user's law each get a `name`."""
    settings = {key: value for key, value in dotted(config).items() if part_of(key) < Part.SETUP}
    settings["earth.name"] = "ellipsoid" if settings["earth.flattening"] else "sphere"
    settings["atmosphere.name"] = settings.get("atmosphere.table") or settings.get(
        "atmosphere.model"
    )
    if law := settings.get("algorithm.law"):
        base = settings.get("algorithm.name")
        settings["algorithm.name"] = str(law) if base == USUAL_BASE else f"{law} on {base}"
    return settings


def shared_choices(jobs: Sequence[Settings]) -> str:
    """What all the jobs fly, as in "vehicle=vega_like mission=polar_700 noise=high"."""
    groups = ["vehicle", "mission", "trajectory", "noise", "algorithm", "solver"] if jobs else []
    keys = [f"{group}.name" for group in groups]
    return " ".join(
        override(k, jobs[0], keys) for k in keys if k in jobs[0] and not _differs(k, jobs)
    )


def differing_keys(jobs: Sequence[Settings]) -> list[str]:
    keys = dict.fromkeys(key for job in jobs for key in job)
    return [key for key in keys if _differs(key, jobs)]


def swept_keys(jobs: Sequence[Settings]) -> list[str]:
    """The keys that differ, except those that differ only because a group's choice does."""
    keys = differing_keys(jobs)
    choices = [key for key in keys if key == _choice_key(key)]
    return sorted(choices) + [key for key in keys if _differs_within_a_choice(key, jobs)]


def own_keys(job: Settings, jobs: Sequence[Settings], swept: Sequence[str]) -> list[str]:
    """The swept keys that tell this job from the others."""
    return [
        key
        for key in swept
        if (key in job if key == _choice_key(key) else _differs(key, _peers(key, job, jobs)))
    ]


def labels(jobs: Sequence[Settings], folders: Sequence[Path]) -> list[str]:
    """A distinct label for each job, in the words of the overrides that would give it."""
    keys = swept_keys(jobs)
    names = []
    for job in jobs:
        usual = "algorithm.name" if "algorithm.name" in job else "trajectory.name"
        words = [override(key, job, keys) for key in own_keys(job, jobs, keys) or [usual]]
        names.append(" ".join(words[:MAX_LABEL_KEYS]) + " …" * (len(words) > MAX_LABEL_KEYS))
    counts = Counter(names)
    return [
        name if counts[name] == 1 else f"{name} ({short_path(folder, folders)})"
        for name, folder in zip(names, folders, strict=True)
    ]


def override(key: str, job: Settings, among: Sequence[str]) -> str:
    """`key=value`, with a choice named by its group and other keys by their unambiguous end."""
    if key == "algorithm.name" and job.get("algorithm.law"):
        return f"law={spelled(job[key], LAW_WIDTH)}"
    if key == _choice_key(key):
        name = key.removesuffix(".name")
    else:
        name = key.rpartition(".")[2]
        if sum(other.endswith(f".{name}") for other in among) > 1:
            name = key
    return f"{name}={spelled(job.get(key))}"


def spelled(value: Any, width: int = 40) -> str:
    if value is None or isinstance(value, bool):
        return json.dumps(value)
    text = f"{value:.12g}" if isinstance(value, float) else printable(str(value))
    return text if len(text) <= width else f"{text[: width // 2]}…{text[1 - width // 2 :]}"


def short_path(folder: Path, folders: Sequence[Path]) -> str:
    relative = folder.relative_to(commonpath(folders))
    return str(relative) if relative.parts else folder.name


def _differs(key: str, jobs: Sequence[Settings]) -> bool:
    return any(job.get(key) != jobs[0].get(key) for job in jobs)


def _differs_within_a_choice(key: str, jobs: Sequence[Settings]) -> bool:
    one_of_each = {job.get(_choice_key(key)): job for job in jobs}.values()
    return any(_differs(key, _peers(key, job, jobs)) for job in one_of_each)


def _choice_key(key: str) -> str:
    return key.partition(".")[0] + ".name"


def _peers(key: str, job: Settings, jobs: Sequence[Settings]) -> list[Settings]:
    """The jobs that made the same choice as `job` in the group of `key`."""
    choice = _choice_key(key)
    return [other for other in jobs if other.get(choice) == job.get(choice)]
