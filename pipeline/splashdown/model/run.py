"""One command's unit of work, and which part of it each config key belongs to."""

from dataclasses import dataclass, fields
from enum import IntEnum
from functools import cache
from pathlib import Path
from typing import Any

from splashdown.model.ascent import Ascent
from splashdown.model.dispersions import Sampling
from splashdown.model.scenario import Scenario

CONTAINMENT = 0.97
"""The default probability that a hazard area holds its body, from 14 CFR 450.101(f)."""

SAMPLED_AIR = "atmosphere/msis.csv"
"""The name, among a job's inputs, of the table that was sampled from a model of the air."""


@dataclass(frozen=True)
class Campaign(Sampling):
    runs: int = 400


@dataclass(frozen=True)
class Hazard:
    containment: float = CONTAINMENT
    flights: int = 0
    """The most to fly beyond the campaign's, if those cannot show the containment."""


@dataclass(frozen=True)
class Job:
    scenario: Scenario
    campaign: Campaign
    output: Path
    """Absolute. In a sweep, this job's own folder under `sweep_root`."""
    sweep_root: Path | None
    label: str
    """The swept overrides, as in "algorithm=flyable noise=low"; empty outside a sweep."""
    config: dict[str, Any]
    """The resolved config, in the user's keys and units; plain values only."""
    inputs: dict[str, str]
    """The decoded text of each file of the user's that was read, by its path in `config`."""
    zones: Path | None = None
    """Zones that the report checks, beside the mission's."""
    law_digest: str | None = None
    """SHA-256 of the source of `algorithm.law`, once that has been imported."""
    hazard: Hazard = Hazard()
    overrides: tuple[str, ...] = ()
    """The command-line overrides that give this job alone, without `output`."""

    @property
    def typed_keys(self) -> list[str]:
        return [line.partition("=")[0].lstrip("+") for line in self.overrides]


class Part(IntEnum):
    """What a config key can change. Each part also reaches all those after it."""

    ASCENT = 0
    """The stored nominal."""
    DISPERSIONS = 1
    """Each flight."""
    RUN = 2
    """How many flights are flown. From here on, a key may change when a campaign resumes."""
    SETUP = 3
    """Where results are computed, kept and shown."""


@cache
def part_of(key: str) -> Part:
    """The part whose class holds a dotted key's value. A group is in its keys' earliest part."""
    group, _, name = key.partition(".")
    if group == "vehicle" and name.split(".")[2:3] == ["attitude"]:
        return Part.DISPERSIONS
    ascent, scenario = ({spec.name: spec.type for spec in fields(c)} for c in (Ascent, Scenario))
    if group in ascent:
        return Part.DISPERSIONS if _adds(scenario[group], ascent[group], name) else Part.ASCENT
    if group in scenario:
        return Part.DISPERSIONS
    if group == "campaign":
        return Part.RUN if _adds(Campaign, Sampling, name) else Part.DISPERSIONS
    return Part.RUN if group == "hazard" else Part.SETUP


def _adds(whole: Any, base: Any, name: str) -> bool:
    """Whether the key sets a field that `whole` adds to `base`. A key is its field and a unit."""
    added = () if whole is base else fields(whole)[len(fields(base)) :]
    return name.startswith(tuple(spec.metadata.get("key_prefix", spec.name) for spec in added))
