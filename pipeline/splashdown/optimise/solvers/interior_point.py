"""The custom cone solver: Mehrotra's predictor–corrector method with Nesterov–Todd scaling."""

import math

from splashdown.kernels.jit import kernel
from splashdown.optimise.solvers import cones, newton
from splashdown.optimise.solvers.cones import blend, over, read, times, write
from splashdown.optimise.solvers.iterate import (
    Iterate,
    gather,
    reduced_cost,
    scatter,
    start,
    write_solution,
)
from splashdown.optimise.solvers.normal_equations import add_multiple
from splashdown.optimise.solvers.subproblem import RESIDUAL_BY_GAP, Subproblem
from splashdown.physics.simd import inner
from splashdown.physics.vectors import ZERO, add_outer, diagonal, load, scale

WARM_MU, TEPID_MU, COLD_MU = 1e-5, 1e-3, 1e-2
"""The barrier parameter to start from: with good multipliers, with poor ones, and with none."""
ITERATIONS = 50
WARM_PATIENCE = 3
"""After this many short steps, a warm start is given up for a cold one."""
BOUNDARY_FRACTION = 0.99
"""Steps go this far to the boundary; further still when the predictor finds the way clear."""
LEAST_CLEARANCE, CLEARANCE_BY_CENTRING = 1e-3, 10.0
CUT_SHORT = 5.0
"""A step is short if the full step is over this many times as long."""
LEAST_GAP = 0.1
"""No step aims at less than this part of the gap's tolerance: that would only lose digits."""


@kernel
def _measure(it: Iterate, sub: Subproblem) -> tuple[float, float]:
    """Fill the residuals. Returns the duality gap and the sum of all the residuals' sizes."""
    count, rows = it.used, it.rows
    newton.start_residuals(it, sub)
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
        z, scaling = read(cone.z), cone.scaling
        cones.nesterov_todd(scaling, read(cone.s), z)
        write(cone.scaled, times(scaling, z))
        write(cone.residual, over(scaling, read(cone.residual)))
        weight = (cone.per_length * scaling.per_eta) ** 2
        tail = read(scaling.w)[1]
        share = add_outer(diagonal(weight), scale(2.0 * weight, tail), tail)
        newton.add_curvature(it, cone, share)


@kernel
def _factor(it: Iterate, sub: Subproblem) -> None:
    _scale_cones(it)
    for index in range(it.used.scalars):
        scalar = it.scalars[index]
        barrier = scalar.z_lower / scalar.y + scalar.z_upper / scalar.room
        scalar.softness = 1.0 / (barrier + scalar.curvature)
    newton.factor(it, sub)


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
    """The steps of the directions and the multipliers, and of the scalars."""
    count, step = it.used, it.u_step
    for place in range(3 * count.knots):
        step[place] = -it.u_residual[place]
    for index in range(count.cones):
        cone = it.cones[index]
        pull = blend(1.0, read(cone.target), -1.0, read(cone.residual))
        scatter(cone, step, 1.0, over(cone.scaling, pull)[1])
    for index in range(count.scalars):
        scalar = it.scalars[index]
        scalar.step = scalar.lower_target - scalar.upper_target - scalar.residual
    newton.find_step(it, sub)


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
def solve(it: Iterate, sub: Subproblem, warm_mu: float) -> bool:
    """Solve the standard form, and write the solution into the subproblem. False if it fails."""
    for attempt in range(0 if sub.header.warm else 1, 2):
        warm = attempt == 0
        start(it, sub, warm_mu if warm else COLD_MU, warm)
        if _converge(it, sub, WARM_PATIENCE if warm else ITERATIONS):
            write_solution(it, sub)
            return True
    return False
