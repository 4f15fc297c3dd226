"""The Earth, its air and one body's drag, packed for the kernels."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.interpolate import CubicSpline, PchipInterpolator

from splashdown.jit import Record, kernel, layout, records
from splashdown.records import Array
from splashdown.scenario import Atmosphere, Drag, Earth

CELLS = 1000
"""A curve is resampled on equal cells, so that a look-up needs no search. The 1976 atmosphere's
rows all lie on cell edges."""

CURVE = layout(start=float, cells_per_unit=float, cubic=(CELLS + 2, 4))
WORLD = layout(
    mu=float,
    radius=float,
    spin=float,
    j2=float,
    drag_area=float,
    mach_dependent=int,
    log_density=CURVE,
    log_pressure=CURVE,
    drag_coefficient=CURVE,
)


@dataclass(frozen=True)
class Scales:
    """The units of the paper's scaled problem."""

    length: float
    speed: float
    time: float
    mass: float

    @classmethod
    def of(cls, earth: Earth, mass: float) -> "Scales":
        speed = math.sqrt(earth.mu / earth.radius)
        return cls(earth.radius, speed, earth.radius / speed, mass)


@lru_cache(maxsize=16)
def make_world(earth: Earth, atmosphere: Atmosphere, drag: Drag, j2: bool) -> Record:
    """Shared between callers, so not to be changed."""
    world = records(1, WORLD)[0]
    world.mu, world.radius, world.spin = earth.mu, earth.radius, earth.spin
    world.j2 = earth.j2 if j2 else 0.0
    world.drag_area = drag.area
    world.mach_dependent = len(set(drag.coefficient)) > 1
    altitude = np.array(atmosphere.altitude)
    _fit_logarithm(world["log_density"], altitude, np.log(atmosphere.density))
    _fit_logarithm(world["log_pressure"], altitude, np.log(np.maximum(atmosphere.pressure, 1e-300)))
    # Flat pieces at both ends bring the slope to zero where the table is held.
    mach = np.array([drag.mach[0] - 0.1, *drag.mach, drag.mach[-1] + 0.1])
    coefficient = np.pad(drag.coefficient, 1, mode="edge")
    _resample(world["drag_coefficient"], PchipInterpolator(mach, coefficient))
    return world


def _fit_logarithm(curve: Record, altitude: Array, values: Array) -> None:
    """A cubic spline, unless a sparse or rough table makes it rise with altitude."""
    spline = CubicSpline(altitude, values, bc_type="natural")
    rises = (spline(np.linspace(altitude[0], altitude[-1], CELLS), 1) > 0).any()
    _resample(curve, PchipInterpolator(altitude, values) if rises else spline)


def _resample(curve: Record, spline: CubicSpline | PchipInterpolator) -> None:
    edges, width = np.linspace(spline.x[0], spline.x[-1], CELLS + 1, retstep=True)
    value, slope = spline(edges), spline(edges, 1) * width
    rise, left, right = np.diff(value), slope[:-1], slope[1:]
    curve["start"], curve["cells_per_unit"] = edges[0] - width, 1 / width
    cubic = curve["cubic"]
    cubic[0] = value[0] - slope[0], slope[0], 0, 0
    cubic[1:-1] = np.c_[value[:-1], left, 3 * rise - 2 * left - right, left + right - 2 * rise]
    cubic[-1] = value[-1], slope[-1], 0, 0


@kernel
def look_up(curve: Record, x: float) -> tuple[float, float]:
    """Value and slope. The first and last cells are straight lines that go on for ever."""
    place = (x - curve.start) * curve.cells_per_unit
    cell = int(min(place, CELLS + 1.0)) if place > 0.0 else 0
    t = place - cell
    cubic = curve.cubic
    a, b, c, d = cubic[cell, 0], cubic[cell, 1], cubic[cell, 2], cubic[cell, 3]
    return a + t * (b + t * (c + t * d)), (b + t * (2.0 * c + 3.0 * t * d)) * curve.cells_per_unit


@kernel
def density(world: Record, altitude: float) -> tuple[float, float]:
    """kg/m³, and the slope of its logarithm in 1/m."""
    logarithm, slope = look_up(world.log_density, altitude)
    return math.exp(logarithm), slope


@kernel
def pressure(world: Record, altitude: float) -> tuple[float, float]:
    """Pa, and the slope of its logarithm in 1/m."""
    logarithm, slope = look_up(world.log_pressure, altitude)
    return math.exp(logarithm), slope
