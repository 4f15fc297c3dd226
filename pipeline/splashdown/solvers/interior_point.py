"""The custom cone solver: Mehrotra's predictor–corrector method with Nesterov–Todd scaling."""

import math

from splashdown.jit import kernel
from splashdown.physics.simd import inner
from splashdown.physics.vectors import ZERO, add_outer, diagonal, load, scale, store
from splashdown.planning.plan import NONE
from splashdown.solvers import cones
from splashdown.solvers.cones import blend, over, read, times, write
from splashdown.solvers.iterate import (
    Iterate,
    gather,
    primer,
    reduced_cost,
    scatter,
    start,
    to_standard_form,
)
from splashdown.solvers.normal_equations import (
    add_block,
    add_multiple,
    at,
    backward,
    factor_blocks,
    factor_dense,
    forward,
    set_block,
    solve_dense,
)
from splashdown.solvers.subproblem import Subproblem

WARM_MU, COLD_MU = 1e-5, 1e-2
ITERATIONS = 50
WARM_PATIENCE = 3
"""A warm start that is cut short this often was a poor one, and a cold start is quicker."""
BOUNDARY_FRACTION = 0.99
"""Steps go this far to the boundary; further still when the predictor finds the way clear."""
LEAST_CLEARANCE, CLEARANCE_BY_CENTRING = 1e-3, 10.0
CUT_SHORT = 5.0
"""A step is cut short if it is less than the full one over this."""
RESIDUAL_BY_GAP = 10.0
"""The residuals may be this many times the gap's tolerance."""
LEAST_GAP = 0.1
"""No step aims at less than this part of the gap's tolerance: that would only lose digits."""


@kernel
def _measure(it: Iterate, sub: Subproblem) -> tuple[float, float]:
    """Fill the residuals. Returns the duality gap and the sum of all the residuals' sizes."""
    count, rows = it.used, it.rows
    primer(it, sub, it.u_residual)
    for row in range(count.rows):
        product = inner(sub.matrix[row], it.u, 3 * sub.rows[row].knots)
        rows.residual[row] = rows.constant[row] + product
    gap, squares = 0.0, 0.0
    for index in range(count.cones):
        cone = it.cones[index]
        s, z = read(cone.s), read(cone.z)
        residual = blend(1.0, (1.0, gather(cone, it.u, load(sub.header.anchor))), -1.0, s)
        write(cone.residual, residual)
        scatter(cone, it.u_residual, -1.0, z[1])
        gap += cones.inner(s, z)
        squares += cones.inner(residual, residual) * cone.length**2
    for index in range(count.scalars):
        scalar = it.scalars[index]
        scalar.residual = reduced_cost(scalar, rows.multiplier) - scalar.z_lower + scalar.z_upper
        scalar.residual += scalar.curvature * scalar.y
        for row in range(scalar.first, scalar.stop):
            rows.residual[row] += scalar.entries[row] * scalar.y
        gap += scalar.y * scalar.z_lower
        if scalar.upper < math.inf:
            gap += scalar.room * scalar.z_upper
        squares += (scalar.residual * min(scalar.upper, 1.0)) ** 2
    squares += inner(rows.residual, rows.residual, count.rows)
    return gap, math.sqrt(squares + inner(it.u_residual, it.u_residual, 3 * count.knots))


@kernel
def _scale_cones(it: Iterate) -> None:
    """Each cone's scaling, and its share of the Hessian: the vector part of W⁻²."""
    for index in range(it.used.cones):
        cone = it.cones[index]
        z, block = read(cone.z), it.blocks[cone.knot]
        scaling = cone.scaling
        cones.nesterov_todd(scaling, read(cone.s), z)
        write(cone.scaled, times(scaling, z))
        write(cone.residual, over(scaling, read(cone.residual)))
        weight = (cone.per_length * scaling.per_eta) ** 2
        tail = read(scaling.w)[1]
        share = add_outer(diagonal(weight), scale(2.0 * weight, tail), tail)
        if not cone.is_link:  # a knot's ball comes before its link
            set_block(block.hessian, share)
            continue
        set_block(block.link, share)
        add_block(block.hessian, share)
        if block.linked:
            add_block(it.blocks[cone.knot - 1].hessian, share)


@kernel
def _reach(it: Iterate, sub: Subproblem, row: int) -> int:
    """The knots in which a row of Yᵀ is not zero: links carry it on."""
    knots = sub.rows[row].knots
    while 0 < knots < it.used.knots and it.blocks[knots].linked:
        knots += 1
    return knots


@kernel
def _factor(it: Iterate, sub: Subproblem) -> None:
    count = it.used
    _scale_cones(it)
    factor_blocks(it.blocks, count.knots)
    for row in range(count.rows):
        knots = sub.rows[row].knots
        forward(it.blocks, knots, sub.matrix[row], it.whitened[row])
        for other in range(row + 1):
            length = 3 * min(knots, sub.rows[other].knots)
            it.schur[row, other] = inner(it.whitened[row], it.whitened[other], length)
    for index in range(count.scalars):
        scalar = it.scalars[index]
        barrier = scalar.z_lower / scalar.y + scalar.z_upper / scalar.room
        scalar.softness = 1.0 / (barrier + scalar.curvature)
        for row in range(scalar.first, scalar.stop):
            entry = scalar.softness * scalar.entries[row]
            for other in range(scalar.first, row + 1):
                it.schur[row, other] += entry * scalar.entries[other]
    factor_dense(it.schur, count.rows)


@kernel
def _aim(it: Iterate, mu: float, correct: bool) -> None:
    """Set the complementarity to aim at: zero, or `mu` less the predictor's second-order term."""
    for index in range(it.used.cones):
        cone = it.cones[index]
        scaled, shortfall = read(cone.scaled), (0.0, ZERO)
        if correct:
            second_order = cones.product(read(cone.s_step), read(cone.z_step))
            shortfall = cones.quotient(blend(mu, (1.0, ZERO), -1.0, second_order), scaled)
        write(cone.target, blend(1.0, shortfall, -1.0, scaled))
    for index in range(it.used.scalars):
        scalar = it.scalars[index]
        scalar.lower_target, scalar.upper_target = -scalar.z_lower, -scalar.z_upper
        if correct:
            scalar.lower_target += (mu - scalar.step * scalar.lower_step) / scalar.y
            scalar.upper_target += (mu + scalar.step * scalar.upper_step) / scalar.room


@kernel
def _solve_newton(it: Iterate, sub: Subproblem) -> None:
    """The steps of the directions and the multipliers; the scalars' before those are priced in."""
    count, rows, step = it.used, it.rows, it.u_step
    for place in range(3 * count.knots):
        step[place] = -it.u_residual[place]
    for index in range(count.cones):
        cone = it.cones[index]
        pull = blend(1.0, read(cone.target), -1.0, read(cone.residual))
        scatter(cone, step, 1.0, over(cone.scaling, pull)[1])
    forward(it.blocks, count.knots, step, step)
    for row in range(count.rows):
        rows.step[row] = rows.residual[row] + inner(it.whitened[row], step, 3 * sub.rows[row].knots)
    for index in range(count.scalars):
        scalar = it.scalars[index]
        scalar.step = scalar.softness * (
            scalar.lower_target - scalar.upper_target - scalar.residual
        )
        for row in range(scalar.first, scalar.stop):
            rows.step[row] += scalar.entries[row] * scalar.step
    solve_dense(it.schur, count.rows, rows.step)
    for row in range(count.rows):
        add_multiple(step, -rows.step[row], it.whitened[row], 3 * sub.rows[row].knots)
    backward(it.blocks, count.knots, step)


@kernel
def _complete_step(it: Iterate) -> float:
    """The steps of all the other variables. Returns 1/α for the longest step that stays inside."""
    worst = 0.0
    for index in range(it.used.cones):
        cone = it.cones[index]
        moved = over(cone.scaling, (0.0, gather(cone, it.u_step, ZERO)))
        s_step = blend(1.0, moved, 1.0, read(cone.residual))
        z_step = blend(1.0, read(cone.target), -1.0, s_step)
        write(cone.s_step, s_step)
        write(cone.z_step, z_step)
        scaled = read(cone.scaled)
        worst = max(worst, cones.inverse_reach(scaled, s_step), cones.inverse_reach(scaled, z_step))
    for index in range(it.used.scalars):
        scalar = it.scalars[index]
        for row in range(scalar.first, scalar.stop):
            scalar.step -= scalar.softness * scalar.entries[row] * it.rows.step[row]
        down, up = scalar.step / scalar.y, scalar.step / scalar.room
        scalar.lower_step = scalar.lower_target - scalar.z_lower * down
        scalar.upper_step = scalar.upper_target + scalar.z_upper * up
        worst = max(worst, -down, -scalar.lower_step / scalar.z_lower)
        if scalar.upper < math.inf:
            worst = max(worst, up, -scalar.upper_step / scalar.z_upper)
    return worst


@kernel
def _move(it: Iterate, length: float) -> None:
    add_multiple(it.u, length, it.u_step, 3 * it.used.knots)
    add_multiple(it.rows.multiplier, length, it.rows.step, it.used.rows)
    for index in range(it.used.cones):
        cone = it.cones[index]
        write(cone.s, blend(1.0, read(cone.s), length, times(cone.scaling, read(cone.s_step))))
        z_step = over(cone.scaling, read(cone.z_step))
        write(cone.z, blend(1.0, read(cone.z), length, z_step))
    for index in range(it.used.scalars):
        scalar = it.scalars[index]
        scalar.y += length * scalar.step
        scalar.room -= length * scalar.step
        scalar.z_lower += length * scalar.lower_step
        scalar.z_upper += length * scalar.upper_step


@kernel
def _converge(it: Iterate, sub: Subproblem, patience: int) -> bool:
    tolerance = sub.header.gap_tolerance
    for _ in range(ITERATIONS):
        gap, residual = _measure(it, sub)
        if gap < tolerance and residual < RESIDUAL_BY_GAP * tolerance:
            return True
        if not gap + residual < math.inf:
            return False
        sub.header.iterations += 1
        _factor(it, sub)
        mu, worst = gap / it.used.degree, 1.0
        for correct in range(2):
            centring = (1.0 - 1.0 / max(worst, 1.0)) ** 3
            floor = LEAST_GAP * tolerance / it.used.degree
            _aim(it, max(centring * mu, floor), correct == 1)
            _solve_newton(it, sub)
            worst = _complete_step(it)
        clearance = max(CLEARANCE_BY_CENTRING * centring, LEAST_CLEARANCE)
        fraction = max(BOUNDARY_FRACTION, 1.0 - clearance)
        _move(it, min(1.0, fraction / worst))
        patience -= worst > CUT_SHORT
        if patience == 0:
            break
    return False


@kernel
def solve(it: Iterate, sub: Subproblem) -> bool:
    """Write the solution into the subproblem. False unless its residuals and gap are small."""
    to_standard_form(it, sub)
    for row in range(it.used.rows):
        sub.rows[row].knots = _reach(it, sub, row)
    sub.header.iterations = 0
    for attempt in range(0 if sub.header.warm else 1, 2):
        warm = attempt == 0
        start(it, sub, WARM_MU if warm else COLD_MU, warm)
        if _converge(it, sub, WARM_PATIENCE if warm else ITERATIONS):
            break
    else:
        return False
    for index in range(it.used.cones):
        cone = it.cones[index]
        knot = sub.knots[cone.knot]
        store(knot.solution, at(it.u, cone.knot))
        store(knot.tension, scale(cone.per_length, read(cone.z)[1]) if cone.is_link else ZERO)
    for index in range(it.used.scalars):
        scalar = it.scalars[index]
        if scalar.column != NONE:
            sub.columns[scalar.column].solution += scalar.sign * scalar.y
    for row in range(it.used.rows):
        sub.rows[row].multiplier = it.rows.multiplier[row]
    sub.header.warm = True
    return True
