"""A job's injection tolerances, and which of its flights end outside them."""

import math

import numpy as np

from splashdown.injection import Element, elements, orbit_missed
from splashdown.records import Array, Status
from splashdown.report.reading.settings import Settings
from splashdown.scenario import InjectionTolerances, Orbit

ERRORS = ("semi_major_axis_error", "eccentricity_error", "inclination_error")
TO_SI = (1.0, 1.0, math.radians(1))
"""From the stored units of those."""


def tolerances(job: Settings) -> list[Element]:
    """One for each of `ERRORS`."""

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


def passed_as_scored(job: Settings, scores: dict[str, Array]) -> dict[int, str]:
    """The rows that an older version scored although they miss the orbit, and by what."""
    target, errors = tolerances(job), np.column_stack([scores[name] for name in ERRORS]) * TO_SI
    beyond = (np.abs(errors) > [each.tolerance for each in target]).any(axis=1)
    rows = np.flatnonzero(beyond & (scores["status"] == Status.SCORED))
    return {int(row): orbit_missed(target, errors[row]) for row in rows}
