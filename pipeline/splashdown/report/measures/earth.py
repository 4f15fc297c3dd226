"""Which Earth a job was flown on, and the words in which every map, export and verdict says so."""

import math
from collections.abc import Iterable, Sequence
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

    def qualify(self, verdict: str) -> str:
        """A verdict on a place, in words that stay true when they are quoted alone."""
        return f"{verdict} (on {self.phrase})"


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


@dataclass(frozen=True)
class RealFall:
    """Where a sphere's nominal stage would fall on WGS 84, and how many metres away that is."""

    latitude: float
    longitude: float
    shift: float


def real_fall(result: Result) -> RealFall | None:
    nominal = result.nominal
    stored = nominal.ellipsoid_latitude, nominal.ellipsoid_longitude, nominal.ellipsoid_shift
    values = [float(value) for value in stored]
    return RealFall(*values) if all(map(math.isfinite, values)) else None


def on_spheres(results: Iterable[Result]) -> list[Result]:
    return [result for result in results if earth_of(result) is SPHERE]


def falls_differ(spheres: Sequence[Result]) -> bool:
    """Whether one sentence is too little to say where these jobs' stages would really fall."""
    return len(set(map(real_fall, spheres))) > 1


def sphere_notice(results: Sequence[Result]) -> list[str]:
    """The sentences that a report owes its reader if any of its jobs was flown on a sphere."""
    if not (spheres := on_spheres(results)):
        return []
    some = f": {len(spheres)} of {len(results)} jobs" if len(spheres) < len(results) else ""
    return [
        f"{SPHERE.statement}{some}.",
        _shift(spheres),
        "For real places and zones, fly with earth=ellipsoid.",
    ]


def _shift(spheres: Sequence[Result]) -> str:
    falls = [fall for fall in map(real_fall, spheres) if fall]
    if not falls:
        return "How far away the stage would fall on WGS 84 is not known: it can be hundreds of km."
    shifts = [fall.shift / 1e3 for fall in falls]
    span = " to ".join(dict.fromkeys(f"{shift:.0f}" for shift in (min(shifts), max(shifts))))
    text = f"From the same burnout, the nominal stage would fall {span} km away on WGS 84"
    if not falls_differ(spheres):
        return f"{text}, at {coordinates(falls[0].latitude, falls[0].longitude)}."
    unknown = len(spheres) - len(falls)
    return text + (f"; for {unknown} of these {len(spheres)} it is not known." if unknown else ".")


def coordinates(latitude: float, longitude: float) -> str:
    return (
        f"{abs(latitude):.2f}° {'S' if latitude < 0 else 'N'}, "
        f"{abs(longitude):.2f}° {'W' if longitude < 0 else 'E'}"
    )
