"""All that one flight depends on, but for its random numbers: an ascent and its dispersions."""

import math
from dataclasses import dataclass, field, fields, replace
from typing import Any, TypeVar

from splashdown.model.ascent import Ascent, PlannedAlgorithm, PlannedMission, nominal_algorithm
from splashdown.model.attitude import Attitude
from splashdown.model.dispersions import AIRCRAFT_ALTITUDE, Algorithm, Day, Mission, Noise

Base = TypeVar("Base")


@dataclass(frozen=True, repr=False)
class Scenario(Ascent):
    mission: Mission
    algorithm: Algorithm
    noise: Noise = field(default_factory=Noise)
    attitudes: tuple[Attitude, ...] = ()
    """One for each stage. Only a rigid vehicle needs them."""
    aircraft_altitude: float = AIRCRAFT_ALTITUDE
    day: Day | None = None

    def __repr__(self) -> str:
        guidance = self.algorithm.law or self.algorithm.name
        return f"<Scenario: {self.vehicle.name} on {self.mission.name}, guided by {guidance}>"

    @property
    def flies_to_orbit(self) -> bool:
        """Whether the stages above the guided one are flown, and not only planned."""
        return self.noise.lower_stages or self.algorithm.to_orbit

    def turn_limit(self, stage: int) -> float:
        """The rate of turn that the flight computer keeps to. The paper's algorithms have none."""
        if stage == self.vehicle.guided_stage and self.algorithm.slew_limit:
            return self.algorithm.slew_limit
        is_real = self.algorithm.is_flyable or self.noise.rigid_body
        return self.vehicle.stages[stage].max_turn_rate if is_real else math.inf

    @property
    def ascent(self) -> Ascent:
        name = nominal_algorithm(self.algorithm.name)
        algorithm = narrowed(self.algorithm, PlannedAlgorithm, name=name)
        mission = narrowed(self.mission, PlannedMission)
        return narrowed(self, Ascent, mission=mission, algorithm=algorithm)

    @classmethod
    def of(cls, ascent: Ascent) -> "Scenario":
        """The ascent with no dispersions, and with the default guidance cycles."""
        mission, algorithm = Mission(**vars(ascent.mission)), Algorithm(**vars(ascent.algorithm))
        return replace(cls(**vars(ascent)), mission=mission, algorithm=algorithm)


def narrowed(whole: Base, base: type[Base], **changes: Any) -> Base:
    """A copy of a dataclass that keeps only the fields of this base class."""
    kept = {spec.name: getattr(whole, spec.name) for spec in fields(base)}  # type: ignore[arg-type]
    return base(**kept | changes)
