"""A Newton step on the subproblem's optimality conditions, for both methods that solve it.

A method supplies each cone's Hessian, each scalar's inverse Hessian, and the right-hand sides.
"""

from splashdown.kernels.jit import kernel
from splashdown.optimise.solvers.iterate import Cone, Iterate, primer
from splashdown.optimise.solvers.normal_equations import (
    add_block,
    add_multiple,
    backward,
    factor_blocks,
    factor_dense,
    forward,
    set_block,
    solve_dense,
)
from splashdown.optimise.solvers.subproblem import Subproblem
from splashdown.physics.simd import inner
from splashdown.physics.vectors import Matrix


@kernel
def start_residuals(it: Iterate, sub: Subproblem) -> None:
    """Start the knots' and the rows' residuals. The cones and the scalars then add their parts."""
    primer(it, sub, it.u_residual)
    for row in range(it.used.rows):
        product = inner(sub.matrix[row], it.u, 3 * sub.rows[row].knots)
        it.rows.residual[row] = it.rows.constant[row] + product


@kernel
def add_curvature(it: Iterate, cone: Cone, share: Matrix) -> None:
    """Add a cone's share of the knots' Hessian. Call it for every cone, in their order."""
    block = it.blocks[cone.knot]
    if not cone.is_link:  # a knot's ball comes before its link
        set_block(block.hessian, share)
        return
    set_block(block.link, share)
    add_block(block.hessian, share)
    if block.linked:
        add_block(it.blocks[cone.knot - 1].hessian, share)


@kernel
def factor(it: Iterate, sub: Subproblem) -> None:
    count = it.used
    factor_blocks(it.blocks, count.knots)
    for row in range(count.rows):
        knots = sub.rows[row].knots
        forward(it.blocks, knots, sub.matrix[row], it.whitened[row])
        for other in range(row + 1):
            length = 3 * min(knots, sub.rows[other].knots)
            it.schur[row, other] = inner(it.whitened[row], it.whitened[other], length)
    for index in range(count.scalars):
        scalar = it.scalars[index]
        for row in range(scalar.first, scalar.stop if scalar.softness else 0):
            entry = scalar.softness * scalar.entries[row]
            for other in range(scalar.first, row + 1):
                it.schur[row, other] += entry * scalar.entries[other]
    factor_dense(it.schur, count.rows)


@kernel
def find_step(it: Iterate, sub: Subproblem) -> None:
    """Solve for the steps of the knots, the scalars and the rows' multipliers.

    On entry, `u_step` and each scalar's `step` hold their right-hand sides.
    """
    count, rows, step = it.used, it.rows, it.u_step
    forward(it.blocks, count.knots, step, step)
    for row in range(count.rows):
        rows.step[row] = rows.residual[row] + inner(it.whitened[row], step, 3 * sub.rows[row].knots)
    for index in range(count.scalars):
        scalar = it.scalars[index]
        scalar.step *= scalar.softness
        for row in range(scalar.first, scalar.stop):
            rows.step[row] += scalar.entries[row] * scalar.step
    solve_dense(it.schur, count.rows, rows.step)
    for row in range(count.rows):
        add_multiple(step, -rows.step[row], it.whitened[row], 3 * sub.rows[row].knots)
    backward(it.blocks, count.knots, step)
    for index in range(count.scalars):
        scalar = it.scalars[index]
        for row in range(scalar.first, scalar.stop):
            scalar.step -= scalar.softness * scalar.entries[row] * rows.step[row]
