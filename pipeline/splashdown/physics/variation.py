"""How a quantity of the air varies over the globe: spherical harmonics at each height.

With the vertical (x, y, z), the harmonics up to degree L and order M span the same functions as

    zᵏ·Re (x + iy)ᵐ  and  zᵏ·Im (x + iy)ᵐ,  for m ≤ M and k ≤ L − m,

which need no trigonometry, and have no seam at 180° and no corner at a pole.
"""

import numpy as np
from scipy.interpolate import CubicSpline

from splashdown.jit import kernel
from splashdown.layout import Record, slot
from splashdown.physics.curves import cubics, evaluate, find_cell
from splashdown.physics.vectors import Vector
from splashdown.records import Array

DEGREE, ORDER = 6, 3
"""NRLMSIS itself goes no further in latitude, nor beyond the third tide in local time."""
TERMS = [
    (order, part, power)
    for order in range(ORDER + 1)
    for part in (("re", "im") if order else ("re",))
    for power in range(DEGREE + 1 - order)
]
"""Results store coefficients in this order."""
COUNT = len(TERMS)
CELLS, HALF_WAY = 100, 100e3
"""The cells are equal in h/(h + HALF_WAY): 1 km at the ground, 4 at 100 km, and 25 at 400 km."""


class Variation(Record):
    present: bool = slot("1", "whether there is any")
    cubic: Array = slot("its own", "each cell's coefficients of each term", CELLS + 2, COUNT, 4)


def cell_edges(top: float) -> Array:
    """The heights at which to sample a model, up to the first above `top`."""
    parts = np.arange(int(CELLS * top / (top + HALF_WAY)) + 2) / CELLS
    return HALF_WAY * parts / (1 - parts)


def terms_at(latitude: Array, longitude: Array) -> Array:
    """A row for each place, and a column for each term."""
    z, w = np.sin(latitude), np.cos(latitude) * np.exp(1j * longitude)
    parts = {"re": np.real, "im": np.imag}
    return np.column_stack([parts[part](w**order) * z**power for order, part, power in TERMS])


def fit_variation(variation: Variation, heights: Array, coefficients: Array) -> None:
    """From a row for each height, the first of them 0. The last holds above its own."""
    parts = np.r_[heights / (heights + HALF_WAY), 1.0]
    variation.present = True
    variation.cubic = cubics(CubicSpline(parts, np.vstack([coefficients, coefficients[-1]])), CELLS)


@kernel
def _series(
    variation: Variation, cell: int, t: float, end: int, count: int, z: float
) -> tuple[float, float, float]:
    """The polynomial in z of the `count` terms before `end`; its slopes by t and by z."""
    cubic, value, by_t, by_z = variation.cubic, 0.0, 0.0, 0.0
    for back in range(count):
        k = end - 1 - back
        coefficient, slope = evaluate(
            cubic[cell, k, 0], cubic[cell, k, 1], cubic[cell, k, 2], cubic[cell, k, 3], t
        )
        value, by_t, by_z = value * z + coefficient, by_t * z + slope, by_z * z + value
    return value, by_t, by_z


@kernel
def variation_at(variation: Variation, height: float, up: Vector) -> tuple[float, float, Vector]:
    """Its value, and its slopes by the height and by the vertical. By Horner's rule, twice."""
    per_metre = 1.0 / (abs(height) + HALF_WAY)
    cell, t = find_cell(1.0 + CELLS * height * per_metre, CELLS)
    w, end = complex(up[0], up[1]), COUNT
    value, by_t, by_z, by_w = 0j, 0j, 0j, 0j
    for order in range(ORDER, -1, -1):
        count, imaginary = DEGREE + 1 - order, (0.0, 0.0, 0.0)
        if order > 0:
            imaginary, end = _series(variation, cell, t, end, count, up[2]), end - count
        real, end = _series(variation, cell, t, end, count, up[2]), end - count
        by_w = by_w * w + value
        value = value * w + complex(real[0], -imaginary[0])
        by_t = by_t * w + complex(real[1], -imaginary[1])
        by_z = by_z * w + complex(real[2], -imaginary[2])
    by_height = by_t.real * CELLS * HALF_WAY * per_metre**2
    return value.real, by_height, (by_w.real, -by_w.imag, by_z.real)
