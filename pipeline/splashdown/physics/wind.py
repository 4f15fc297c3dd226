"""The wind: one profile of east and north components, the same over every place."""

import math

import numpy as np
import scipy  # which imports scipy.ndimage on first use

from splashdown.kernels.jit import kernel
from splashdown.kernels.layout import Record, slot
from splashdown.model.arrays import Array
from splashdown.model.ascent import Wind
from splashdown.physics.curves import CELLS, Curve, add_level_spline, look_up
from splashdown.physics.vectors import NORTH, Vector, cross, dot, scale, shift

LOWEST, HIGHEST = -2e3, 208e3
"""The heights that the curves span."""
CEILING, FADE = 200e3, 5e3
"""A table ends here at the latest, and its wind dies away over this height."""
ROUNDING = 250.0
"""σ in m of the Gaussian that rounds a table's corners. A collocation mesh needs a smooth wind."""
SAMPLES_A_CELL = 20
POLAR_CAP = 1e-3
"""East means nothing at a pole, so within about this angle of one the wind dies away."""


class WindProfile(Record):
    calm_above: float = slot("m", "from this height up there is no wind; −∞ for none at all")
    east: Curve = slot("m/s", "against height in m")
    north: Curve = slot("m/s", "against height in m")


def fill_wind(profile: WindProfile, wind: Wind | None) -> None:
    profile.calm_above = -math.inf
    if wind is None:
        return
    heights, step = np.linspace(LOWEST, HIGHEST, CELLS * SAMPLES_A_CELL + 1, retstep=True)
    top = min(wind.altitude[-1], CEILING)
    strength = np.interp(heights, [top, top + FADE], [1.0, 0.0])
    east, north = (
        scipy.ndimage.gaussian_filter1d(
            strength * np.interp(heights, wind.altitude, rows), ROUNDING / step
        )
        for rows in (wind.east, wind.north)
    )
    edges = slice(None, None, SAMPLES_A_CELL)
    add_wind(profile, heights[edges], east[edges], north[edges])
    profile.calm_above = top + FADE + 10 * ROUNDING


def add_wind(profile: WindProfile, heights: Array, east: Array, north: Array) -> None:
    """Add a wind from smooth samples that run from LOWEST to HIGHEST, and are zero at the top."""
    add_level_spline(profile.east, heights, east)
    add_level_spline(profile.north, heights, north)
    profile.calm_above = HIGHEST


@kernel
def _compass(up: Vector) -> tuple[Vector, Vector, float]:
    """East and north, and the reciprocal of the latitude's cosine, which scaled them."""
    secant = 1.0 / math.sqrt(1.0 - up[2] ** 2 + POLAR_CAP**2)
    return scale(secant, cross(NORTH, up)), scale(secant, shift(NORTH, -up[2], up)), secant


@kernel
def wind_velocity(profile: WindProfile, height: float, up: Vector) -> Vector:
    east, north, _ = _compass(up)
    eastward, northward = look_up(profile.east, height)[0], look_up(profile.north, height)[0]
    return shift(scale(eastward, east), northward, north)


@kernel
def wind_slopes(
    profile: WindProfile, height: float, up: Vector, along: Vector
) -> tuple[float, Vector]:
    """The slopes of wind·along, by the height and by the vertical."""
    east, north, secant = _compass(up)
    eastward, east_shear = look_up(profile.east, height)
    northward, north_shear = look_up(profile.north, height)
    on_east, on_north = dot(along, east), dot(along, north)
    by_north = shift(scale(-up[2], along), -dot(along, up), NORTH)
    by_up = scale(secant, shift(scale(eastward, cross(along, NORTH)), northward, by_north))
    by_secant = (eastward * on_east + northward * on_north) * up[2] * secant**2
    return east_shear * on_east + north_shear * on_north, shift(by_up, by_secant, NORTH)
