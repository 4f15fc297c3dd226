"""Shapes in the plane of a chart or a figure."""

import numpy as np

from splashdown.model.arrays import Array


def unit_circle(points: int = 360) -> Array:
    angle = np.linspace(0, 2 * np.pi, points, endpoint=False)
    return np.column_stack([np.cos(angle), np.sin(angle)])
