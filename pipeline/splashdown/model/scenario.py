"""All that one flight depends on, but for its random numbers: an ascent and its dispersions."""

from dataclasses import dataclass, field, fields, replace
from typing import Any, TypeVar

from splashdown.model.ascent import Ascent, PlannedAlgorithm, PlannedMission, nominal_algorithm
from splashdown.model.dispersions import Algorithm, Mission, Noise

Base = TypeVar("Base")


@dataclass(frozen=True)
class Scenario(Ascent):
    mission: Mission
    algorithm: Algorithm
    noise: Noise = field(default_factory=Noise)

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
