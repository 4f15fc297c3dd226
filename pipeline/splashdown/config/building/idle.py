"""Telling a user of the keys that they set in vain. The schema says when a key cannot act."""

import logging
import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import fields
from typing import Any

from splashdown.config.building.motor import FIVE_FIGURES
from splashdown.config.keys.schema import Config
from splashdown.config.keys.trajectory import FALL_NOISE
from splashdown.config.keys.validate import BadKey, defaults_of
from splashdown.model.imported import Imported
from splashdown.model.run import Job, Part, part_of
from splashdown.store.results import dotted

_log = logging.getLogger(__name__)
_DEFAULTS = dotted(defaults_of(Config))
_MOTORS = ("stages", "boosters")


def check_idle(jobs: Sequence[Job]) -> None:
    """Refuse a typed key that another overrules, and warn of any other that is set in vain."""
    notes: Counter[str] = Counter()
    for job in jobs:
        if isinstance(job.scenario, Imported):
            noise = (key for key in job.typed_keys if key.startswith("noise."))
            unused = (key for key in noise if not key.removeprefix("noise.").startswith(FALL_NOISE))
            notes.update(
                f"{key} has no effect: only the falls of a trajectory are flown" for key in unused
            )
            continue
        typed = {_by_position(key, job): key for key in job.typed_keys}
        _refuse_overruled(job, typed)
        for key, why in _set_in_vain(job, typed).items():
            notes[f"{typed.get(key, key)} has no effect: {why}"] += 1
    for note, count in notes.items():
        _log.warning(note + f" (in {count} of the {len(jobs)} jobs)" * (count < len(jobs)))


def warn_of_unflown(jobs: Sequence[Job]) -> None:
    """For a command that flies nothing."""
    typed = dict.fromkeys(key for job in jobs for key in job.typed_keys)
    if keys := [key for key in typed if part_of(key) in (Part.DISPERSIONS, Part.RUN)]:
        _log.warning(f"{', '.join(keys)}: no effect on a nominal ascent, but only on flights")


def _by_position(key: str, job: Job) -> str:
    """The key, with a stage's or booster's name replaced by its position in the list."""
    for group in _MOTORS:
        for index, motor in enumerate(job.config["vehicle"][group]):
            if (name := motor["name"]) and not name.isdecimal():
                key = key.replace(f".{group}.{name.lower()}.", f".{group}.{index}.")
    return key


def _set_in_vain(job: Job, typed: dict[str, str]) -> dict[str, str]:
    """Each such key, with the first reason that its group gives."""
    changed = [key for key, value in dotted(job.config).items() if value != _DEFAULTS.get(key)]
    given, found = {*typed, *changed}, dict[str, str]()
    for group in fields(Config):
        prefix = f"{group.name}."
        if hasattr(group.type, "idle_keys") and any(key.startswith(prefix) for key in given):
            for idle in group.type.idle_keys(job):
                for key in (prefix + name for name in idle.keys.split()):
                    if key in (typed if idle.only_if_typed else given):
                        found.setdefault(key, idle.why)
    return found


def _refuse_overruled(job: Job, typed: dict[str, str]) -> None:
    """A file may state a motor twice over, in rounded figures. A key that is typed must act."""
    vehicle: dict[str, Any] = job.config["vehicle"]
    for group in _MOTORS:
        for index, part in enumerate(getattr(job.own.vehicle, group)):
            for name, flown, other in (
                ("thrust_kn", max(part.motor.thrust) / vehicle["thrust_scale"] / 1e3, "isp_s"),
                ("flow_kg_s", max(part.motor.flow), "propellant_mass_kg"),
            ):
                key, given = f"vehicle.{group}.{index}.{name}", vehicle[group][index][name]
                peak = max(given) if isinstance(given, list) else given
                if key in typed and peak and not math.isclose(peak, flown, rel_tol=FIVE_FIGURES):
                    why = f"would be overruled by {other}; change that too, or make it null"
                    raise BadKey(typed[key], why)
