"""Smooth tables for the kernels: cubics on equal cells, so that a look-up needs no search."""

import numpy as np
import scipy  # which imports scipy.interpolate on first use

from splashdown.kernels.jit import inlined, kernel
from splashdown.kernels.layout import Record, slot
from splashdown.model.arrays import Array

CELLS = 1000
"""The 1976 atmosphere's rows all lie on the edges of this many cells."""


class Curve(Record):
    start: float = slot("x", "where the first cell begins")
    cells_per_unit: float = slot("1/x", "the reciprocal of a cell's width")
    cubic: Array = slot("y", "each cell's coefficients, from the constant up", CELLS + 2, 4)


def fit_falling(curve: Curve, x: Array, y: Array) -> None:
    """Fit a cubic spline to falling data; or a monotone cubic, if the spline would rise."""
    spline = scipy.interpolate.CubicSpline(x, y, bc_type="natural")
    rises = (spline(np.linspace(x[0], x[-1], CELLS), 1) > 0).any()
    _add(curve, scipy.interpolate.PchipInterpolator(x, y) if rises else spline)


def fit_held(curve: Curve, x: Array, y: Array, margin: float) -> None:
    """Fit a monotone cubic, whose slope falls to zero within `margin` beyond each end."""
    padded = np.r_[x[0] - margin, x, x[-1] + margin]
    _add(curve, scipy.interpolate.PchipInterpolator(padded, np.pad(y, 1, mode="edge")))


def add_level_spline(curve: Curve, x: Array, y: Array) -> None:
    """Add a spline that is flat beyond its ends. The curve must be empty or have the same ends."""
    _add(curve, scipy.interpolate.CubicSpline(x, y, bc_type="clamped"))


def _add(curve: Curve, spline: "scipy.interpolate.PPoly") -> None:
    width = (spline.x[-1] - spline.x[0]) / CELLS
    curve.start, curve.cells_per_unit = spline.x[0] - width, float(1 / width)
    curve.cubic += cubics(spline, CELLS)


def cubics(spline: "scipy.interpolate.PPoly", cells: int) -> Array:
    """A spline on equal cells, and a straight cell beyond each end. Coefficients come last."""
    edges, width = np.linspace(spline.x[0], spline.x[-1], cells + 1, retstep=True)
    value, slope = spline(edges), spline(edges, 1) * width
    rise, left, right = np.diff(value, axis=0), slope[:-1], slope[1:]
    table = np.zeros((cells + 2, *value.shape[1:], 4))
    table[0, ..., 0], table[0, ..., 1] = value[0] - slope[0], slope[0]
    table[1:, ..., 0], table[1:, ..., 1] = value, slope
    table[1:-1, ..., 2], table[1:-1, ..., 3] = 3 * rise - 2 * left - right, left + right - 2 * rise
    return table


@kernel
def find_cell(place: float, cells: int) -> tuple[int, float]:
    """The cell that holds `place`, a coordinate in cell widths, and the fraction into that cell."""
    cell = int(min(place, cells + 1.0)) if place > 0.0 else 0
    return cell, place - cell


@inlined
def look_up(curve: Curve, x: float) -> tuple[float, float]:
    """Value and slope. The first and last cells are straight lines that go on for ever."""
    cell, t = find_cell((x - curve.start) * curve.cells_per_unit, CELLS)
    cubic = curve.cubic
    a, b, c, d = cubic[cell, 0], cubic[cell, 1], cubic[cell, 2], cubic[cell, 3]
    return a + t * (b + t * (c + t * d)), (b + t * (2.0 * c + 3.0 * t * d)) * curve.cells_per_unit
