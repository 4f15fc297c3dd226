"""The algebra of the four-dimensional second-order cone, {(t, x): |x| ≤ t}.

The notation follows Vandenberghe, "The CVXOPT linear and quadratic cone program solvers" (2010).
"""

import math

from splashdown.kernels.jit import kernel
from splashdown.kernels.layout import Record, slot
from splashdown.model.arrays import Array
from splashdown.physics.vectors import Vector, dot, scale, shift

Point = tuple[float, Vector]


@kernel
def read(array: Array) -> Point:
    return array[0], (array[1], array[2], array[3])


@kernel
def write(array: Array, a: Point) -> None:
    array[0] = a[0]
    array[1], array[2], array[3] = a[1]


@kernel
def blend(alpha: float, a: Point, beta: float, b: Point) -> Point:
    return alpha * a[0] + beta * b[0], shift(scale(alpha, a[1]), beta, b[1])


@kernel
def inner(a: Point, b: Point) -> float:
    return a[0] * b[0] + dot(a[1], b[1])


@kernel
def hyperbolic(a: Point, b: Point) -> float:
    """aᵀJb. With itself, a point gives its determinant, which is positive inside the cone."""
    return a[0] * b[0] - dot(a[1], b[1])


@kernel
def product(a: Point, b: Point) -> Point:
    """The Jordan product a∘b."""
    return inner(a, b), shift(scale(a[0], b[1]), b[0], a[1])


@kernel
def quotient(a: Point, b: Point) -> Point:
    """The x for which b∘x = a."""
    head = hyperbolic(b, a) / hyperbolic(b, b)
    return head, scale(1.0 / b[0], shift(a[1], -head, b[1]))


class Scaling(Record):
    """W = η·(the hyperbolic rotation from (1, 0) to w). Reciprocals are kept to save divisions."""

    w: Array = slot("1", "a point whose determinant is 1", 4)
    eta: float = slot("1", "η")
    per_eta: float = slot("1", "1/η")
    per_rise: float = slot("1", "1/(1 + w₀)")


@kernel
def nesterov_todd(scaling: Scaling, s: Point, z: Point) -> None:
    """The scaling for which W·z = W⁻¹·s."""
    s_size, z_size = math.sqrt(hyperbolic(s, s)), math.sqrt(hyperbolic(z, z))
    per_product = 1.0 / (s_size * z_size)
    per_s, per_z = z_size * per_product, s_size * per_product
    half = 1.0 / math.sqrt(2.0 + 2.0 * inner(s, z) * per_product)
    write(scaling.w, blend(half * per_s, s, half * per_z, (z[0], scale(-1.0, z[1]))))
    scaling.eta = math.sqrt(s_size * per_z)
    scaling.per_eta, scaling.per_rise = scaling.eta * z_size * per_s, 1.0 / (1.0 + scaling.w[0])


@kernel
def _rotate(scaling: Scaling, sign: float, factor: float, a: Point) -> Point:
    w = read(scaling.w)
    along = sign * dot(w[1], a[1])
    tail = shift(a[1], sign * (a[0] + along * scaling.per_rise), w[1])
    return factor * (w[0] * a[0] + along), scale(factor, tail)


@kernel
def times(scaling: Scaling, a: Point) -> Point:
    """W·a"""
    return _rotate(scaling, 1.0, scaling.eta, a)


@kernel
def over(scaling: Scaling, a: Point) -> Point:
    """W⁻¹·a"""
    return _rotate(scaling, -1.0, scaling.per_eta, a)


@kernel
def inverse_reach(a: Point, step: Point) -> float:
    """1/α for the largest α that keeps a + α·step in the cone; not positive if all do."""
    size, mixed = hyperbolic(a, a), hyperbolic(a, step)
    return (math.sqrt(max(mixed**2 - size * hyperbolic(step, step), 0.0)) - mixed) * (1.0 / size)
