"""One command's unit of work: a scenario, how to run it, and where it came from."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from splashdown.model.scenario import Scenario

CONTAINMENT = 0.97
"""Of a hazard area, by default: that of 14 CFR 450.101(f)."""

SAMPLED_AIR = "atmosphere/msis.csv"
"""Among a job's inputs: the table that was sampled from a model of the air."""


@dataclass(frozen=True)
class Campaign:
    runs: int = 400
    seed: int = 20211025
    history_step: float | None = 0.5
    """Seconds between the samples of a flight's histories. None leaves them out."""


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
    """Those of the command that give this job alone, without `output`."""
