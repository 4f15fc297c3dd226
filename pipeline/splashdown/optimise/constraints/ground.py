"""The path stays above the ground. The value is the depth below it, in m."""

import math

from splashdown.kernels.jit import kernel
from splashdown.optimise.constraints.limit import FAR, Gradient, Limit, Point
from splashdown.physics.earth import Globe, clearance, vertical
from splashdown.physics.vectors import ZERO, scale

DEPTH_UNIT = 10e3
"""Metres that count as one unit of excess: about a scale height of the air."""
DEEPEST = 100.0
"""Metres below the ground at which a vehicle has crashed."""


@kernel
def value(earth: Globe, point: Point) -> float:
    return -clearance(earth, point.position) if point.free else math.nan


@kernel
def excess(earth: Globe, point: Point, bound: float) -> float:
    depth = value(earth, point) - bound
    return depth / DEPTH_UNIT if depth > -DEPTH_UNIT else FAR


@kernel
def gradient(earth: Globe, point: Point, bound: float) -> Gradient:
    return scale(-1.0 / DEPTH_UNIT, vertical(earth, point.position)), ZERO, ZERO


LIMIT = Limit(
    "ground",
    value,
    excess,
    gradient,
    bound=lambda mission: 0.0,
    tolerated=lambda bound: bound + DEEPEST,
    missed=lambda peak, bound: f"the path runs {peak - bound:.0f} m below the ground",
    weight=1.0,
)
