"""Which Earth a job was flown on, and the words in which maps, tables and exports say so."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

from splashdown.geography.surface import Surface
from splashdown.report.reading.sources import Result

WGS84_FORCES = {
    "earth.mu_m3_s2": 3.986004418e14,
    "earth.spin_rad_s": 7.292115e-5,
    "earth.j2": 1.08262668e-3,
}
FORCE_TOLERANCE = 1e-5
"""Relative. Published values of J2 differ in their seventh digit."""


@dataclass(frozen=True)
class Earth:
    shape: str
    """For programs: the choice of `earth=`."""
    name: str
    """For a narrow column."""
    phrase: str
    """What follows "on"."""

    @property
    def statement(self) -> str:
        return f"Flown on {self.phrase}"


WGS84 = Earth("ellipsoid", "WGS 84", "WGS 84")
OTHER_ELLIPSOID = Earth("ellipsoid", "custom ellipsoid", "a custom ellipsoid")
SPHERE = Earth("sphere", "sphere", "a sphere, not the real Earth")


def earth_of(result: Result) -> Earth:
    surface = Surface.of(result.nominal)
    if surface.is_sphere:
        return SPHERE
    forces = all(
        math.isclose(result.settings.get(key, math.nan), value, rel_tol=FORCE_TOLERANCE)
        for key, value in WGS84_FORCES.items()
    )
    return WGS84 if forces and surface.is_wgs84 else OTHER_ELLIPSOID


def earths_of(results: Iterable[Result]) -> list[Earth]:
    """Each once, with the real one first."""
    found = set(map(earth_of, results))
    return [earth for earth in (WGS84, OTHER_ELLIPSOID, SPHERE) if earth in found]


def flown_on(results: Iterable[Result]) -> str:
    """For a figure or a file that holds all these jobs."""
    return "Flown on " + "; also on ".join(earth.phrase for earth in earths_of(results))


def coordinates(latitude: float, longitude: float) -> str:
    return (
        f"{abs(latitude):.2f}° {'S' if latitude < 0 else 'N'}, "
        f"{abs(longitude):.2f}° {'W' if longitude < 0 else 'E'}"
    )
