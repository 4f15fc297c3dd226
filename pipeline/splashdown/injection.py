"""How near to its target a flight must end, to have reached that orbit."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from splashdown.scenario import InjectionTolerances, Orbit

USUAL_SPEED_ERROR = 10.0
"""In m/s. A tolerance that is not given is the error that so much makes at the target's perigee."""


class Element(NamedTuple):
    name: str
    tolerance: float
    """In SI units and radians."""
    key: str
    """That sets the tolerance."""
    unit: str = ""
    factor: float = 1.0
    """From SI to `unit`."""

    def missed_by(self, error: float) -> str:
        size, allowed = (f"{self.factor * each:.4g}{self.unit}" for each in (error, self.tolerance))
        return f"its {self.name} is off by {size}, where {self.key} allows ±{allowed}"


def elements(mu: float, orbit: Orbit, given: InjectionTolerances) -> list[Element]:
    """Semi-major axis, eccentricity and inclination; then node and argument of perigee.

    Those two may turn the plane and the eccentricity vector as far as the others' tolerances do.
    """
    size, shape = orbit.semi_major_axis, orbit.eccentricity
    speed = math.sqrt(mu / size * (1 + shape) / (1 - shape))
    axis = given.semi_major_axis or 2 * size**2 * speed * USUAL_SPEED_ERROR / mu
    eccentricity = given.eccentricity or 2 * (1 + shape) * USUAL_SPEED_ERROR / speed
    inclination = given.inclination or USUAL_SPEED_ERROR / speed
    node = 0.0 if orbit.is_equatorial else inclination / math.sin(orbit.inclination)
    perigee = node + (eccentricity / shape if shape else math.inf)
    key, degrees = "mission.injection_tolerance_", ("°", math.degrees(1))
    return [
        Element("semi-major axis", axis, key + "km", " km", 1e-3),
        Element("eccentricity", eccentricity, key + "eccentricity"),
        Element("inclination", inclination, key + "deg", *degrees),
        Element("node", node, key + "deg", *degrees),
        Element("argument of perigee", perigee, key + "eccentricity", *degrees),
    ]


def orbit_missed(target: Sequence[Element], errors: Sequence[float]) -> str:
    """Why a flight with these errors is not in its orbit, or nothing. NaN is a free element's."""
    pairs = zip(target, errors, strict=False)
    misses = [each.missed_by(error) for each, error in pairs if abs(error) > each.tolerance]
    return f"it ends outside the target orbit: {'; '.join(misses)}" if misses else ""
