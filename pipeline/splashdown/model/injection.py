"""How near to its target a flight must end, to have reached that orbit."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from splashdown.model.ascent import Orbit
from splashdown.model.dispersions import InjectionTolerances

USUAL_SPEED_ERROR, SOLID_SPEED_ERROR = 10.0, 50.0
"""In m/s. A tolerance that is not given is the error that so much makes at the target's perigee.
The second is for a last stage that cannot cut off."""

ERRORS = ("semi_major_axis_error", "eccentricity_error", "inclination_error")
TO_SI = (1.0, 1.0, math.radians(1))
"""The factors from the stored units of `ERRORS`."""


class Element(NamedTuple):
    name: str
    tolerance: float
    """In SI units and radians."""
    key: str
    """The config key that sets the tolerance."""
    unit: str = ""
    factor: float = 1.0
    """From SI to `unit`."""

    def missed_by(self, error: float) -> str:
        size, allowed = (f"{self.factor * each:.4g}{self.unit}" for each in (error, self.tolerance))
        return f"its {self.name} is off by {size}, where {self.key} allows ±{allowed}"


def elements(
    mu: float, orbit: Orbit, given: InjectionTolerances, liquid: bool = True
) -> list[Element]:
    """Semi-major axis, eccentricity and inclination; then node and argument of perigee.

    The last two may turn the plane and the eccentricity vector as far as the first three allow.
    """
    size, shape = orbit.semi_major_axis, orbit.eccentricity
    speed = math.sqrt(mu / size * (1 + shape) / (1 - shape))
    usual = USUAL_SPEED_ERROR if liquid else SOLID_SPEED_ERROR
    axis = given.semi_major_axis or 2 * size**2 * speed * usual / mu
    eccentricity = given.eccentricity or 2 * (1 + shape) * usual / speed
    inclination = given.inclination or usual / speed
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


def size_and_shape(mission: Mapping[str, Any], radius: float) -> tuple[float, float]:
    """The target's semi-major axis and eccentricity, from the mission's valid config keys."""
    if axis := mission["semi_major_axis_km"]:
        return 1e3 * axis, mission["eccentricity"] or 0.0
    perigee = radius + 1e3 * mission["altitude_km"]
    apogee = radius + 1e3 * (mission["apogee_altitude_km"] or mission["altitude_km"])
    return (apogee + perigee) / 2, (apogee - perigee) / (apogee + perigee)


def tolerances(mission: Mapping[str, Any]) -> InjectionTolerances:
    """From the mission's config keys."""
    km, eccentricity, deg = (
        mission.get(f"injection_tolerance_{unit}") for unit in ("km", "eccentricity", "deg")
    )
    return InjectionTolerances(km and 1e3 * km, eccentricity, deg and math.radians(deg))


def stored_elements(settings: Mapping[str, Any]) -> list[Element]:
    """An element for each of `ERRORS`, from a stored config by its dotted keys."""
    mission = {key.removeprefix("mission."): value for key, value in settings.items()}
    any_plane = Orbit(*size_and_shape(mission, settings["earth.radius_m"]), 0.0, None, None)
    *_, liquid = (value for key, value in settings.items() if key.endswith(".liquid"))
    every = elements(settings["earth.mu_m3_s2"], any_plane, tolerances(mission), liquid)
    return every[: len(ERRORS)]


def orbit_missed(target: Sequence[Element], errors: Sequence[float]) -> str:
    """Why a flight is not in its orbit, or "" if it is. A free element's error is NaN."""
    pairs = zip(target, errors, strict=False)
    misses = [each.missed_by(error) for each, error in pairs if abs(error) > each.tolerance]
    return f"it ends outside the target orbit: {'; '.join(misses)}" if misses else ""
