"""One command's unit of work, and which part of it each config key belongs to."""

from dataclasses import dataclass, fields
from enum import IntEnum
from functools import cache
from pathlib import Path
from typing import Any

from splashdown.model.ascent import Ascent
from splashdown.model.dispersions import Sampling
from splashdown.model.imported import Imported
from splashdown.model.scenario import Scenario

CONTAINMENT = 0.97
"""The default probability that a hazard area holds its body, from 14 CFR 450.101(f)."""

SAMPLED_AIR = "atmosphere/msis.csv"
"""The name, among a job's inputs, of the table that was sampled from a model of the air."""
STATES_READ, READING = "trajectory/states.csv", "trajectory/reading.json"
"""The names there of the states from a user's trajectories, and of the account of their reading."""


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
    scenario: Scenario | Imported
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
    def own(self) -> Scenario:
        """The scenario of a job that has a vehicle, and no `trajectory`."""
        assert isinstance(self.scenario, Scenario)
        return self.scenario

    @property
    def law(self) -> str | None:
        return self.scenario.algorithm.law if isinstance(self.scenario, Scenario) else None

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
    is_attitude = group == "vehicle" and name.split(".")[2:3] == ["attitude"]
    if is_attitude or key == "hazard.aircraft_altitude_km":
        return Part.DISPERSIONS
    if key in ("mission.bearable_dynamic_pressure_kpa", "mission.bearable_q_alpha_kpa_deg"):
        return Part.RUN
    if group == "trajectory":  # it is the states that count, wherever and however they are written
        is_form = name.partition(".")[0] in ("files", "frame", "columns", "epoch")
        return Part.SETUP if is_form else Part.ASCENT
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
