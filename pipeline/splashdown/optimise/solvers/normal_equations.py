"""The linear system of an interior-point step, reduced to one equation a row.

The cones give the knots a block-tridiagonal Hessian H = L·Lᵀ with 3×3 blocks, mostly diagonal.
With Y = L⁻¹·Aᵀ, the Schur complement is YᵀY plus what the scalar variables add.
"""

import math

from splashdown.kernels.jit import kernel
from splashdown.kernels.layout import Record, Records, slot
from splashdown.model.arrays import Array
from splashdown.physics.simd import inner
from splashdown.physics.vectors import ZERO, Matrix, Vector, add, dot, scale, shift, subtract

LOST = 1e-15
"""A pivot that is a smaller part of its diagonal entry is rounding error."""


class Block(Record):
    """One knot's part of H and of L."""

    hessian: Array = slot("scaled", "H's diagonal block", 3, 3)
    link: Array = slot("scaled", "the link's share of it, which the knot before has too", 3, 3)
    linked: bool = slot("1", "whether a link joins it to the knot before")
    inverse: Array = slot("scaled", "of L's diagonal block", 3, 3)
    coupling: Array = slot("scaled", "L's block beside that", 3, 3)


@kernel
def add_multiple(target: Array, factor: float, source: Array, count: int) -> None:
    for place in range(count):
        target[place] += factor * source[place]


@kernel
def at(values: Array, knot: int) -> Vector:
    return (values[3 * knot], values[3 * knot + 1], values[3 * knot + 2])


@kernel
def put(values: Array, knot: int, a: Vector) -> None:
    values[3 * knot], values[3 * knot + 1], values[3 * knot + 2] = a


@kernel
def set_block(block: Array, m: Matrix) -> None:
    block[0, 0], block[0, 1], block[0, 2] = m[0]
    block[1, 0], block[1, 1], block[1, 2] = m[1]
    block[2, 0], block[2, 1], block[2, 2] = m[2]


@kernel
def add_block(block: Array, m: Matrix) -> None:
    set_block(
        block, (add(_line(block, 0), m[0]), add(_line(block, 1), m[1]), add(_line(block, 2), m[2]))
    )


@kernel
def _line(m: Array, row: int) -> Vector:
    return (m[row, 0], m[row, 1], m[row, 2])


@kernel
def _times(m: Array, a: Vector) -> Vector:
    return (dot(_line(m, 0), a), dot(_line(m, 1), a), dot(_line(m, 2), a))


@kernel
def _transposed_times(m: Array, a: Vector) -> Vector:
    return shift(shift(scale(a[0], _line(m, 0)), a[1], _line(m, 1)), a[2], _line(m, 2))


@kernel
def _invert_cholesky(block: Block) -> None:
    h, inverse = block.hessian, block.inverse
    a = 1.0 / math.sqrt(h[0, 0])
    l10, l20 = h[1, 0] * a, h[2, 0] * a
    b = 1.0 / math.sqrt(max(h[1, 1] - l10**2, LOST * h[1, 1]))
    l21 = (h[2, 1] - l20 * l10) * b
    c = 1.0 / math.sqrt(max(h[2, 2] - l20**2 - l21**2, LOST * h[2, 2]))
    inverse[0, 0], inverse[1, 1], inverse[2, 2] = a, b, c
    inverse[1, 0], inverse[2, 1] = -l10 * a * b, -l21 * b * c
    inverse[2, 0] = (l10 * l21 * b - l20) * a * c


@kernel
def factor_blocks(blocks: Records[Block], knots: int) -> None:
    for knot in range(knots):
        block = blocks[knot]
        if block.linked:
            coupling = block.coupling
            for row in range(3):
                line = scale(-1.0, _times(blocks[knot - 1].inverse, _line(block.link, row)))
                coupling[row, 0], coupling[row, 1], coupling[row, 2] = line
                for other in range(row + 1):
                    block.hessian[row, other] -= dot(line, _line(coupling, other))
        _invert_cholesky(block)


@kernel
def forward(blocks: Records[Block], knots: int, source: Array, target: Array) -> None:
    """target = L⁻¹·source"""
    value = ZERO
    for knot in range(knots):
        block, given = blocks[knot], at(source, knot)
        if block.linked:
            given = subtract(given, _times(block.coupling, value))
        m, (x, y, z) = block.inverse, given
        value = (m[0, 0] * x, m[1, 0] * x + m[1, 1] * y, m[2, 0] * x + m[2, 1] * y + m[2, 2] * z)
        put(target, knot, value)


@kernel
def backward(blocks: Records[Block], knots: int, values: Array) -> None:
    """values = L⁻ᵀ·values"""
    carried = ZERO
    for knot in range(knots - 1, -1, -1):
        block = blocks[knot]
        value = _transposed_times(block.inverse, subtract(at(values, knot), carried))
        put(values, knot, value)
        carried = _transposed_times(block.coupling, value) if block.linked else ZERO


@kernel
def factor_dense(matrix: Array, size: int) -> None:
    """Cholesky in the lower triangle, with reciprocals on the diagonal.

    A pivot lost to rounding marks a dependent row, whose multiplier then stays as it is.
    """
    for row in range(size):
        for other in range(row + 1):
            value = matrix[row, other] - inner(matrix[row], matrix[other], other)
            if other < row:
                matrix[row, other] = value * matrix[other, other]
            else:
                is_independent = value > LOST * matrix[row, row]
                matrix[row, row] = 1.0 / math.sqrt(value) if is_independent else 0.0


@kernel
def solve_dense(factor: Array, size: int, values: Array) -> None:
    for row in range(size):
        value = values[row]
        for place in range(row):
            value -= factor[row, place] * values[place]
        values[row] = value * factor[row, row]
    for row in range(size - 1, -1, -1):
        values[row] *= factor[row, row]
        for place in range(row):
            values[place] -= factor[row, place] * values[row]
