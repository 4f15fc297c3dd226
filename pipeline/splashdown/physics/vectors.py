"""Three-vectors as tuples, which compiled code keeps in registers."""

import math

from splashdown.kernels.jit import kernel
from splashdown.model.arrays import Array

Vector = tuple[float, float, float]
Matrix = tuple[Vector, Vector, Vector]

TINY = 1e-300
"""Added to a divisor that may be zero. It is too small to change any other."""
ZERO: Vector = (0.0, 0.0, 0.0)
NORTH: Vector = (0.0, 0.0, 1.0)


def vector(values: Array) -> Vector:
    return (float(values[0]), float(values[1]), float(values[2]))


@kernel
def load(array: Array) -> Vector:
    return (array[0], array[1], array[2])


@kernel
def store(array: Array, a: Vector) -> None:
    array[0], array[1], array[2] = a


@kernel
def column(array: Array, node: int) -> Vector:
    return (array[0, node], array[1, node], array[2, node])


@kernel
def set_column(array: Array, node: int, a: Vector) -> None:
    array[0, node], array[1, node], array[2, node] = a


@kernel
def add(a: Vector, b: Vector) -> Vector:
    return (a[0] + b[0], a[1] + b[1], a[2] + b[2])


@kernel
def subtract(a: Vector, b: Vector) -> Vector:
    return (a[0] - b[0], a[1] - b[1], a[2] - b[2])


@kernel
def scale(factor: float, a: Vector) -> Vector:
    return (factor * a[0], factor * a[1], factor * a[2])


@kernel
def shift(a: Vector, factor: float, b: Vector) -> Vector:
    """a + factor·b"""
    return (a[0] + factor * b[0], a[1] + factor * b[1], a[2] + factor * b[2])


@kernel
def dot(a: Vector, b: Vector) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@kernel
def cross(a: Vector, b: Vector) -> Vector:
    return (a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0])


@kernel
def norm(a: Vector) -> float:
    return math.sqrt(dot(a, a))


@kernel
def largest(a: Vector) -> float:
    return max(abs(a[0]), abs(a[1]), abs(a[2]))


@kernel
def unit(a: Vector) -> Vector:
    """The zero vector stays zero."""
    return scale(1.0 / (norm(a) + TINY), a)


@kernel
def angle_between(a: Vector, b: Vector) -> float:
    return math.atan2(norm(cross(a, b)), dot(a, b))


def angle_about(axis: Vector, a: Vector, b: Vector) -> float:
    """The angle from a to b, within ±π, anticlockwise about a unit axis that is normal to a."""
    return math.atan2(dot(cross(a, b), axis), dot(a, b))


@kernel
def turn_toward(start: Vector, goal: Vector, most: float) -> Vector:
    """Turn on the great circle between two unit vectors, by the angle `most` at most."""
    if angle_between(start, goal) <= most:
        return goal
    axis = cross(start, goal)
    if norm(axis) < 1e-12:  # opposite vectors: any great circle will do
        axis = cross(start, NORTH if abs(start[2]) < 0.9 else (1.0, 0.0, 0.0))
    return unit(shift(scale(math.cos(most), start), math.sin(most), unit(cross(axis, start))))


@kernel
def diagonal(value: float) -> Matrix:
    return ((value, 0.0, 0.0), (0.0, value, 0.0), (0.0, 0.0, value))


@kernel
def add_outer(m: Matrix, a: Vector, b: Vector) -> Matrix:
    """m + a·bᵀ"""
    return (shift(m[0], a[0], b), shift(m[1], a[1], b), shift(m[2], a[2], b))


@kernel
def times(m: Matrix, a: Vector) -> Vector:
    return dot(m[0], a), dot(m[1], a), dot(m[2], a)
