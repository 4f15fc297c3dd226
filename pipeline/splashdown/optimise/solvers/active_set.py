"""An active-set Newton method, for a subproblem that is much like the last one.

An active (taut) cone holds its x on the boundary, with a multiplier z₀ along the normal. A scalar
is free, or on a bound. Between two steps, a constraint that breaks its optimality conditions joins
or leaves the active set (Hintermüller, Ito and Kunisch, SIAM J. Optim. 13, 2002). That need not
converge, but the problem is convex, so an answer that meets all the conditions is the optimum.
"""

import math

from splashdown.kernels.jit import kernel
from splashdown.optimise.solvers import newton
from splashdown.optimise.solvers.cones import read, write
from splashdown.optimise.solvers.iterate import (
    Iterate,
    gather,
    is_unpenalised,
    primer,
    reduced_cost,
    scatter,
    write_solution,
)
from splashdown.optimise.solvers.normal_equations import add_multiple, at, put
from splashdown.optimise.solvers.subproblem import RESIDUAL_BY_GAP, Subproblem
from splashdown.physics.simd import inner
from splashdown.physics.vectors import ZERO, add_outer, diagonal, dot, load, norm, scale, unit

STEPS = 8
ASTRAY = 1.0
"""The method gives up at a residual as large as this."""
RIGID, LOOSE = 1e4, 1e-7
"""Curvatures that regularise the Newton step: normal to an active cone, and on every variable. The
primer vector's is about 1e-3. They act on the step alone, so they do not move the answer."""
NEAR = 1e-2
"""At the start, a ball is active within this of its surface, and a scalar is free if its reduced
cost is less than this part of its weight."""


@kernel
def _start_cones(it: Iterate, sub: Subproblem) -> None:
    """Each link keeps its last multiplier, and each ball's balances the rest on its knot."""
    primer(it, sub, it.u_residual)
    for index in range(it.used.cones):
        cone = it.cones[index]
        if cone.is_link:
            pull = scale(cone.length, load(sub.knots[cone.knot].tension))
            cone.z[0] = norm(pull) if norm(pull) > sub.header.gap_tolerance else 0.0
            scatter(cone, it.u_residual, -1.0, pull)
    for index in range(it.used.cones):
        cone = it.cones[index]
        if not cone.is_link:
            reference = load(sub.knots[cone.knot].reference)
            put(it.u, cone.knot, reference)
            cone.z[0] = norm(at(it.u_residual, cone.knot)) if norm(reference) > 1.0 - NEAR else 0.0


@kernel
def _start(it: Iterate, sub: Subproblem) -> None:
    """Start at the reference, with the last multipliers."""
    for row in range(it.used.rows):
        it.rows.multiplier[row] = sub.rows[row].multiplier
    _start_cones(it, sub)
    for index in range(it.used.scalars):
        scalar = it.scalars[index]
        if is_unpenalised(scalar):
            scalar.y = -sub.columns[scalar.column].lower
            scalar.free = 0.0 < scalar.y < scalar.upper
        else:
            least_price = NEAR * scalar.weight + sub.header.gap_tolerance / NEAR
            scalar.y, scalar.free = 0.0, reduced_cost(scalar, it.rows.multiplier) < least_price


@kernel
def _sort_cones(it: Iterate, sub: Subproblem) -> float:
    """Update which cones are active. Returns their summed squared distances from the boundary."""
    squares = 0.0
    for index in range(it.used.cones):
        cone = it.cones[index]
        x, force = gather(cone, it.u, load(sub.header.anchor)), max(cone.z[0], 0.0)
        normal, beyond = unit(x), (norm(x) - 1.0) * cone.length
        cone.taut = force > 0.0 or beyond > sub.header.gap_tolerance
        cone.beyond = beyond if cone.taut else 0.0
        write(cone.s, (1.0, normal))
        write(cone.z, (force, scale(-force, normal)))
        scatter(cone, it.u_residual, force, normal)
        squares += cone.beyond**2
    return squares


@kernel
def _sort_scalars(it: Iterate, tolerance: float) -> float:
    """Update which scalars are free. Returns the sum of their squared stationarity residuals."""
    squares = 0.0
    for index in range(it.used.scalars):
        scalar = it.scalars[index]
        y = min(max(scalar.y, 0.0), scalar.upper)
        price = reduced_cost(scalar, it.rows.multiplier) + scalar.curvature * y
        inward = price if y > 0.0 else -price  # what leaving its bound would gain
        if scalar.free:
            scalar.free = abs(y - scalar.y) < tolerance / RESIDUAL_BY_GAP
        else:
            scalar.free = inward > tolerance
        scalar.y, scalar.residual = y, price
        for row in range(scalar.first, scalar.stop):
            it.rows.residual[row] += scalar.entries[row] * y
        if scalar.free or inward > 0.0:
            squares += (price * min(scalar.upper, 1.0)) ** 2
    return squares


@kernel
def _measure(it: Iterate, sub: Subproblem) -> float:
    """Update the active set, and fill the residuals. Returns their norm."""
    newton.start_residuals(it, sub)
    squares = _sort_cones(it, sub) + _sort_scalars(it, sub.header.gap_tolerance)
    squares += inner(it.rows.residual, it.rows.residual, it.used.rows)
    return math.sqrt(squares + inner(it.u_residual, it.u_residual, 3 * it.used.knots))


@kernel
def _find_step(it: Iterate, sub: Subproblem) -> None:
    for place in range(3 * it.used.knots):
        it.u_step[place] = -it.u_residual[place]
    for index in range(it.used.cones):
        cone = it.cones[index]
        across, normal = cone.z[0] * cone.per_length**2, read(cone.s)[1]
        along = RIGID - across if cone.taut else 0.0
        share = add_outer(diagonal(across + LOOSE), scale(along, normal), normal)
        newton.add_curvature(it, cone, share)
        scatter(cone, it.u_step, -RIGID * cone.length * cone.beyond, normal)
    for index in range(it.used.scalars):
        scalar = it.scalars[index]
        scalar.softness = 1.0 / (scalar.curvature + LOOSE) if scalar.free else 0.0
        scalar.step = -scalar.residual
    newton.factor(it, sub)
    newton.find_step(it, sub)


@kernel
def _move(it: Iterate) -> None:
    add_multiple(it.u, 1.0, it.u_step, 3 * it.used.knots)
    add_multiple(it.rows.multiplier, 1.0, it.rows.step, it.used.rows)
    for index in range(it.used.cones):
        cone = it.cones[index]
        if cone.taut:
            outward = cone.length * dot(read(cone.s)[1], gather(cone, it.u_step, ZERO))
            cone.z[0] += RIGID * cone.length * (cone.beyond + outward)
            if not cone.is_link:  # a straight step leaves the sphere, which would cost another
                put(it.u, cone.knot, unit(at(it.u, cone.knot)))
    for index in range(it.used.scalars):
        it.scalars[index].y += it.scalars[index].step


@kernel
def solve(it: Iterate, sub: Subproblem) -> bool:
    """Solve the standard form, and write the solution into the subproblem. False if it fails."""
    _start(it, sub)
    _measure(it, sub)
    for _ in range(STEPS):
        _find_step(it, sub)
        _move(it)
        residual = _measure(it, sub)
        if residual < RESIDUAL_BY_GAP * sub.header.gap_tolerance:
            write_solution(it, sub)
            return True
        if not residual < ASTRAY:
            break
    return False
