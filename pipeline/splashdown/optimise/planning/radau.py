"""Legendre–Gauss–Radau collocation on the unit interval (the paper's section 3.5).

A rule of order p has p collocation nodes, the first at 0, and an end point at 1. Tables are padded
with zeros to `WIDTH`, and stored so that `values @ table` applies them.
"""

from functools import cache

import numpy as np
from numpy.polynomial import legendre
from scipy.special import roots_jacobi

from splashdown.kernels.jit import kernel
from splashdown.kernels.layout import Record, Records, records, slot
from splashdown.model.arrays import Array
from splashdown.model.ascent import MAX_ORDER
from splashdown.physics.vectors import ZERO, Vector, column, scale, shift

WIDTH = MAX_ORDER + 1
NODES = (3, WIDTH)
"""The shape of a vector at every point: a component a row."""


class Rule(Record):
    points: Array = slot("1", "the nodes, and then the end", WIDTH)
    weights: Array = slot("1", "of the quadrature", WIDTH)
    derivative: Array = slot("1", "from all points to the nodes: D of Eq. (52)", WIDTH, WIDTH)
    once: Array = slot("1", "integrates from the nodes to all points", WIDTH, WIDTH)
    twice: Array = slot("1", "integrates twice", WIDTH, WIDTH)
    once_adjoint: Array = slot("1", "the transpose of `once`", WIDTH, WIDTH)
    twice_adjoint: Array = slot("1", "the transpose of `twice`", WIDTH, WIDTH)
    state_barycentric: Array = slot("1", "weights of the polynomial through all points", WIDTH)
    control_barycentric: Array = slot("1", "weights of the one through the nodes only", WIDTH)
    extrapolation: Array = slot("1", "from the nodes to the end", WIDTH)


def points(order: int) -> Array:
    interior = roots_jacobi(order - 1, 0, 1)[0] if order > 1 else []
    return (np.r_[-1.0, interior, 1.0] + 1) / 2


def barycentric_weights(at: Array) -> Array:
    return 1 / np.prod(at[:, None] - at + np.eye(len(at)), axis=1)


@cache
def rules() -> Records[Rule]:
    """Every rule, indexed by its order."""
    table = records(WIDTH, Rule)
    for order in range(1, WIDTH):
        rule, at, count = table[order], points(order), order + 1
        basis = np.linalg.inv(legendre.legvander(2 * at - 1, order))
        derivative = 2 * legendre.legval(2 * at[:-1] - 1, legendre.legder(basis)).T
        once = np.vstack([np.zeros(order), np.linalg.inv(derivative[:, 1:])])
        twice = once @ once[:-1]
        rule.points[:count], rule.weights[:order] = at, once[-1]
        rule.derivative[:count, :order] = derivative.T
        rule.once[:order, :count], rule.once_adjoint[:count, :order] = once.T, once
        rule.twice[:order, :count], rule.twice_adjoint[:count, :order] = twice.T, twice
        rule.state_barycentric[:count] = barycentric_weights(at)
        rule.control_barycentric[:order] = barycentric_weights(at[:-1])
        to_end = rule.control_barycentric[:order] / (1 - at[:-1])
        rule.extrapolation[:order] = to_end / to_end.sum()
    return table


@kernel
def interpolate(rule: Rule, barycentric: Array, count: int, values: Array, at: float) -> Vector:
    """The polynomial through the first `count` columns of `values`."""
    total, weight = ZERO, 0.0
    for point in range(count):
        distance = at - rule.points[point]
        if abs(distance) < 1e-14:
            return column(values, point)
        term = barycentric[point] / distance
        total, weight = shift(total, term, column(values, point)), weight + term
    return scale(1.0 / weight, total)


@kernel
def basis(rule: Rule, order: int, point: int, at: float) -> float:
    """The weight of one point's value in the polynomial through all the points."""
    weight = 1.0
    for other in range(order + 1):
        if other != point:
            weight *= (at - rule.points[other]) / (rule.points[point] - rule.points[other])
    return weight
