"""How near to its target a flight must end, to have reached that orbit."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from splashdown.model.ascent import InjectionTolerances, Orbit

USUAL_SPEED_ERROR = 10.0
"""In m/s. A tolerance that is not given is the error that so much makes at the target's perigee."""

ERRORS = ("semi_major_axis_error", "eccentricity_error", "inclination_error")
TO_SI = (1.0, 1.0, math.radians(1))
"""From the stored units of those."""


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


def stored_elements(job: Mapping[str, Any]) -> list[Element]:
    """One for each of `ERRORS`, from a stored config by its dotted keys."""

    def given(name: str, to_si: float) -> float | None:
        return (value := job.get(f"mission.{name}")) and to_si * value

    if axis := given("semi_major_axis_km", 1e3):
        eccentricity = job["mission.eccentricity"] or 0.0
    else:
        low = 1e3 * job["mission.altitude_km"]
        high = given("apogee_altitude_km", 1e3) or low
        axis = job["earth.radius_m"] + (low + high) / 2
        eccentricity = (high - low) / (2 * axis)
    allowed = InjectionTolerances(
        given("injection_tolerance_km", 1e3),
        given("injection_tolerance_eccentricity", 1.0),
        given("injection_tolerance_deg", math.radians(1)),
    )
    plane_left_out = Orbit(axis, eccentricity, 0.0, None, None)
    return elements(job["earth.mu_m3_s2"], plane_left_out, allowed)[: len(ERRORS)]


def orbit_missed(target: Sequence[Element], errors: Sequence[float]) -> str:
    """Why a flight with these errors is not in its orbit, or nothing. NaN is a free element's."""
    pairs = zip(target, errors, strict=False)
    misses = [each.missed_by(error) for each, error in pairs if abs(error) > each.tolerance]
    return f"it ends outside the target orbit: {'; '.join(misses)}" if misses else ""
