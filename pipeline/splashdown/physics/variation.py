"""How a quantity of the air varies over the globe: spherical harmonics at each height.

With the vertical (x, y, z), the harmonics up to degree L and order M span the same functions as

    zᵏ·Re (x + iy)ᵐ  and  zᵏ·Im (x + iy)ᵐ,  for m ≤ M and k ≤ L − m,

which need no trigonometry, and have no seam at 180° and no corner at a pole.
"""

import numpy as np
import scipy  # which imports scipy.interpolate on first use

from splashdown.kernels.jit import kernel
from splashdown.kernels.layout import Record, slot
from splashdown.model.arrays import Array
from splashdown.physics.curves import cubics, find_cell
from splashdown.physics.simd import LANES, polynomials
from splashdown.physics.vectors import Vector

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
_SHAPE = CELLS + 2, DEGREE + 1, 4, LANES


class Variation(Record):
    present: bool = slot("1", "whether there is any")
    cubic: Array = slot("its own", "by cell, k, power of height, and 2m + part", *_SHAPE)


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
    """Fit rows of coefficients at heights from 0 up. The last row holds above its height."""
    parts = np.r_[heights / (heights + HALF_WAY), 1.0]
    variation.present = True
    table = cubics(
        scipy.interpolate.CubicSpline(parts, np.vstack([coefficients, coefficients[-1]])), CELLS
    )
    for term, (order, part, power) in enumerate(TERMS):
        variation.cubic[:, power, :, 2 * order + (part == "im")] = table[:, term]


@kernel
def variation_at(variation: Variation, height: float, up: Vector) -> tuple[float, float, Vector]:
    """The variation's value, and its slopes by the height and by the vertical."""
    per_metre = 1.0 / (abs(height) + HALF_WAY)
    cell, t = find_cell(1.0 + CELLS * height * per_metre, CELLS)
    series, series_by_z, series_by_t = polynomials(variation.cubic, cell, up[2], t)
    w, value, by_w, by_z, by_t = complex(up[0], up[1]), 0j, 0j, 0j, 0j
    for lane in range(2 * ORDER, -1, -2):  # Horner's rule in w = x + iy
        by_w = by_w * w + value
        value = value * w + complex(series[lane], -series[lane + 1])
        by_z = by_z * w + complex(series_by_z[lane], -series_by_z[lane + 1])
        by_t = by_t * w + complex(series_by_t[lane], -series_by_t[lane + 1])
    by_height = by_t.real * CELLS * HALF_WAY * per_metre**2
    return value.real, by_height, (by_w.real, -by_w.imag, by_z.real)
