"""Smooth tables for the kernels: cubics on equal cells, so that a look-up needs no search."""

import numpy as np
from scipy.interpolate import CubicSpline, PchipInterpolator

from splashdown.jit import kernel
from splashdown.layout import Record, slot
from splashdown.records import Array

CELLS = 1000
"""The 1976 atmosphere's rows all lie on the edges of this many cells."""


class Curve(Record):
    start: float = slot("x", "where the first cell begins")
    cells_per_unit: float = slot("1/x", "the reciprocal of a cell's width")
    cubic: Array = slot("y", "each cell's coefficients, from the constant up", CELLS + 2, 4)


def fit_falling(curve: Curve, x: Array, y: Array) -> None:
    """A cubic spline, unless a sparse or rough table makes that rise somewhere."""
    spline = CubicSpline(x, y, bc_type="natural")
    rises = (spline(np.linspace(x[0], x[-1], CELLS), 1) > 0).any()
    _resample(curve, PchipInterpolator(x, y) if rises else spline)


def fit_held(curve: Curve, x: Array, y: Array, margin: float) -> None:
    """Without overshoot. Flat pieces, `margin` long, bring the slope to zero at both ends."""
    padded = np.r_[x[0] - margin, x, x[-1] + margin]
    _resample(curve, PchipInterpolator(padded, np.pad(y, 1, mode="edge")))


def _resample(curve: Curve, spline: CubicSpline | PchipInterpolator) -> None:
    edges, width = np.linspace(spline.x[0], spline.x[-1], CELLS + 1, retstep=True)
    value, slope = spline(edges), spline(edges, 1) * width
    rise, left, right = np.diff(value), slope[:-1], slope[1:]
    curve.start, curve.cells_per_unit = edges[0] - width, float(1 / width)
    cubic = curve.cubic
    cubic[0] = value[0] - slope[0], slope[0], 0, 0
    cubic[1:-1] = np.c_[value[:-1], left, 3 * rise - 2 * left - right, left + right - 2 * rise]
    cubic[-1] = value[-1], slope[-1], 0, 0


@kernel
def look_up(curve: Curve, x: float) -> tuple[float, float]:
    """Value and slope. The first and last cells are straight lines that go on for ever."""
    place = (x - curve.start) * curve.cells_per_unit
    cell = int(min(place, CELLS + 1.0)) if place > 0.0 else 0
    t = place - cell
    cubic = curve.cubic
    a, b, c, d = cubic[cell, 0], cubic[cell, 1], cubic[cell, 2], cubic[cell, 3]
    return a + t * (b + t * (c + t * d)), (b + t * (2.0 * c + 3.0 * t * d)) * curve.cells_per_unit
