"""All that one flight depends on, but for its random numbers."""

from dataclasses import dataclass, field, replace
from typing import Any

from splashdown.model.ascent import (
    Algorithm,
    Atmosphere,
    Earth,
    InjectionTolerances,
    Mesh,
    Mission,
    Solver,
    Vehicle,
    Wind,
    nominal_algorithm,
)
from splashdown.model.dispersions import Noise


@dataclass(frozen=True)
class Scenario:
    earth: Earth
    atmosphere: Atmosphere
    vehicle: Vehicle
    mission: Mission
    noise: Noise
    algorithm: Algorithm
    solver: Solver
    mesh: Mesh
    wind: Wind | None = None
    settings: tuple[tuple[str, Any], ...] = field(default=(), compare=False, repr=False)
    """The config keys that shape its nominal, as they were given. Only messages use them."""

    def nominal_key(self) -> "Scenario":
        """Equal for scenarios that share a nominal ascent."""
        name = nominal_algorithm(self.algorithm.name)
        algorithm = replace(self.algorithm, name=name, period=1.0, law=None)
        mission = replace(self.mission, injection_tolerances=InjectionTolerances())
        return replace(self, mission=mission, noise=Noise(), algorithm=algorithm)


_OF_THE_ASCENT = ("earth", "atmosphere", "wind", "vehicle", "mission", "algorithm", "mesh")
_OF_FLIGHTS_OR_REPORTS = (
    "vehicle.name",
    "vehicle.mass_scale",
    "mission.name",
    "mission.bearable_heat_flux",
    "mission.injection_tolerance",
    "algorithm.period",
    "algorithm.deadline",
    "algorithm.to_orbit",
    "algorithm.orbit_period",
    "algorithm.latency",
    "algorithm.terminal_period",
    "algorithm.tail_steering",
    "algorithm.law",
    "mesh.min_order",
)


def shapes_nominal(key: str) -> bool:
    """Whether the optimal ascent depends on this config key, or dotted field of a `Scenario`.

    The solver's keys choose how it is found, and not which it is.
    """
    return key.startswith(_OF_THE_ASCENT) and not key.startswith(_OF_FLIGHTS_OR_REPORTS)
