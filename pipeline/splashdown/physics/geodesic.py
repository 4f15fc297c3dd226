"""The shortest way between two places on an ellipsoid, by Vincenty's series.

T. Vincenty, Survey Review 23 (1975) 88–93. The maps use pyproj, but a kernel cannot call that.
"""

import math
from typing import NamedTuple

from splashdown.kernels.jit import kernel
from splashdown.physics.vectors import TINY

PLAIN_STEPS, MOST_STEPS, TOLERANCE = 8, 70, 1e-14
"""Near the antipode Vincenty's iteration stalls, so after the plain steps its root is bisected."""

Angle = tuple[float, float]
"""An angle's sine and cosine."""


class Arc(NamedTuple):
    """A great circle on the auxiliary sphere."""

    length: float
    """σ"""
    node_sine: float
    """sin α, of the azimuth at which it crosses the equator."""
    middle: float
    """cos 2σ_m, where σ_m runs from the equator to its midpoint."""
    final_azimuth: float


@kernel
def _reduced(flattening: float, latitude: float) -> Angle:
    reduced = math.atan2((1.0 - flattening) * math.sin(latitude), math.cos(latitude))
    return math.sin(reduced), math.cos(reduced)


@kernel
def _arc(start: Angle, end: Angle, longitude: float) -> Arc:
    """The arc between two reduced latitudes that are this longitude apart on that sphere."""
    sine, cosine = math.sin(longitude), math.cos(longitude)
    east, north = start[1] * sine, start[1] * end[0] * cosine - start[0] * end[1]
    across, along = math.hypot(east, north), start[0] * end[0] + start[1] * end[1] * cosine
    node_sine = east * end[1] / (across + TINY)
    tilt = 1.0 - node_sine**2
    middle = along - 2.0 * start[0] * end[0] / tilt if tilt > TOLERANCE else 0.0
    return Arc(math.atan2(across, along), node_sine, middle, math.atan2(east, north))


@kernel
def _longitude_gained(flattening: float, arc: Arc) -> float:
    """The longitude on the auxiliary sphere less that on the ellipsoid: Eqs. (10) and (11)."""
    tilt = 1.0 - arc.node_sine**2
    c = flattening / 16.0 * tilt * (4.0 + flattening * (4.0 - 3.0 * tilt))
    wave = arc.middle + c * math.cos(arc.length) * (2.0 * arc.middle**2 - 1.0)
    return (1.0 - c) * flattening * arc.node_sine * (arc.length + c * math.sin(arc.length) * wave)


@kernel
def _length(flattening: float, arc: Arc) -> float:
    """The arc's length on the ellipsoid, in equatorial radii: Eqs. (3), (4), (6) and (19)."""
    u2 = (1.0 - arc.node_sine**2) * (1.0 / (1.0 - flattening) ** 2 - 1.0)
    a = 1.0 + u2 / 16384.0 * (4096.0 + u2 * (-768.0 + u2 * (320.0 - 175.0 * u2)))
    b = u2 / 1024.0 * (256.0 + u2 * (-128.0 + u2 * (74.0 - 47.0 * u2)))
    sine, middle = math.sin(arc.length), arc.middle
    third = b / 6.0 * middle * (4.0 * sine**2 - 3.0) * (4.0 * middle**2 - 3.0)
    second = b / 4.0 * (math.cos(arc.length) * (2.0 * middle**2 - 1.0) - third)
    return (1.0 - flattening) * a * (arc.length - b * sine * (middle + second))


@kernel
def geodesic(
    flattening: float, from_latitude: float, to_latitude: float, eastward: float
) -> tuple[float, float]:
    """The length in equatorial radii and the final azimuth. `eastward` is the longitude gained."""
    start, end = _reduced(flattening, from_latitude), _reduced(flattening, to_latitude)
    eastward = (eastward + math.pi) % math.tau - math.pi
    longitude, low, high = abs(eastward), abs(eastward), math.pi
    for step in range(MOST_STEPS):
        arc = _arc(start, end, longitude)
        better = abs(eastward) + _longitude_gained(flattening, arc)
        if not abs(better - longitude) > TOLERANCE:
            break
        low, high = (longitude, high) if better > longitude else (low, longitude)
        longitude = better if step < PLAIN_STEPS and low < better < high else 0.5 * (low + high)
    return _length(flattening, arc), math.copysign(arc.final_azimuth, eastward)
