"""The interior-point method's variables: a subproblem in standard form, and where to start.

Every variable that is not a direction becomes a scalar y with 0 ≤ y ≤ upper, and every row an
equality: A·u + E·y + b = 0. Each ball and each link is a cone that holds s = (1, x), where x is a
knot, or its difference from the one before over the link's length.
"""

import math
from typing import NamedTuple

import numpy as np

from splashdown.jit import Record, Records, kernel, layout, records
from splashdown.physics.vectors import ZERO, Vector, add, dot, load, scale, subtract
from splashdown.planning.plan import LIMITS
from splashdown.planning.simd import whole_lanes
from splashdown.records import Array
from splashdown.solvers.cones import SCALING, write
from splashdown.solvers.normal_equations import BLOCK, add_multiple, at, put
from splashdown.solvers.subproblem import EQUALITY, MAX_ROWS, Subproblem

POINT = (4,)
CONE = layout(
    knot=int,
    is_link=int,
    length=float,
    per_length=float,
    s=POINT,
    z=POINT,
    scaling=SCALING,
    scaled=POINT,  # λ = W·z = W⁻¹·s
    residual=POINT,  # of s, scaled
    target=POINT,  # for the sum of the two scaled steps
    s_step=POINT,  # scaled, as is the next
    z_step=POINT,
)
SCALAR = layout(
    column=int,  # of the subproblem, or -1 for a slack
    sign=float,
    cost=float,
    upper=float,
    first=int,  # E's column is zero outside these rows
    stop=int,
    entries=(MAX_ROWS,),
    y=float,
    room=float,  # upper − y
    z_lower=float,
    z_upper=float,
    residual=float,
    softness=float,  # the reciprocal of its Hessian
    lower_target=float,
    upper_target=float,
    step=float,
    lower_step=float,
    upper_step=float,
)
COUNTS = layout(knots=int, rows=int, cones=int, scalars=int, degree=int)
ROW_VALUES = layout(
    constant=(MAX_ROWS,), multiplier=(MAX_ROWS,), residual=(MAX_ROWS,), step=(MAX_ROWS,)
)


class Iterate(NamedTuple):
    count: Record
    rows: Record
    cones: Records
    scalars: Records
    blocks: Records
    u: Array
    u_residual: Array
    u_step: Array
    whitened: Array
    """Yᵀ, a row for each of the subproblem's."""
    schur: Array


def allocate_iterate(sub: Subproblem) -> Iterate:
    knots = len(sub.knots)
    return Iterate(
        records(1, COUNTS)[0],
        records(1, ROW_VALUES)[0],
        records(2 * knots, CONE),
        records(2 * len(sub.columns) + 2 * MAX_ROWS + LIMITS, SCALAR),
        records(knots, BLOCK),
        np.zeros(3 * knots),
        np.zeros(3 * knots),
        np.zeros(3 * knots),
        np.zeros((MAX_ROWS, whole_lanes(3 * knots))),
        np.zeros((MAX_ROWS, MAX_ROWS)),
    )


@kernel
def _add_scalar(it: Iterate, cost: float, upper: float, first: int, stop: int) -> int:
    scalar = it.scalars[it.count.scalars]
    it.count.scalars += 1
    it.count.degree += 1 if upper == math.inf else 2
    scalar.column, scalar.cost, scalar.upper, scalar.first, scalar.stop = (
        -1,
        cost,
        upper,
        first,
        stop,
    )
    return it.count.scalars - 1


@kernel
def _add_parameter(it: Iterate, sub: Subproblem, index: int, sign: float, upper: float) -> None:
    column = sub.columns[index]
    scalar = it.scalars[
        _add_scalar(it, sign * column.cost + column.weight, upper, 0, it.count.rows)
    ]
    scalar.column, scalar.sign = index, sign
    for row in range(it.count.rows):
        scalar.entries[row] = sign * sub.rows[row].by_parameter[index]


@kernel
def to_standard_form(it: Iterate, sub: Subproblem) -> None:
    count, rows = it.count, sub.header.rows
    count.knots, count.rows, count.cones, count.scalars = sub.header.knots, rows, 0, 0
    for knot in range(count.knots):
        link = sub.knots[knot].link
        it.blocks[knot].linked = knot > 0 and link < math.inf
        for is_link in range(2 if link < math.inf else 1):
            cone = it.cones[count.cones]
            cone.knot, cone.is_link, cone.length = knot, is_link, link if is_link else 1.0
            cone.per_length = 1.0 / cone.length
            count.cones += 1
    count.degree = count.cones
    for index in range(rows):
        row = sub.rows[index]
        it.rows.constant[index] = row.constant
        for side in range(2 if row.limit == EQUALITY else 1):
            slack = it.scalars[_add_scalar(it, row.weight, math.inf, index, index + 1)]
            slack.entries[index] = -1.0 if side else 1.0
    for limit in range(LIMITS):
        first, stop = rows, 0
        for index in range(rows):
            if sub.rows[index].limit == limit:
                first, stop = min(first, index), index + 1
        if stop > 0:
            slack = it.scalars[
                _add_scalar(it, sub.header.limit_weight[limit], math.inf, first, stop)
            ]
            for index in range(first, stop):
                slack.entries[index] = -1.0 if sub.rows[index].limit == limit else 0.0
    for index in range(len(sub.columns)):
        column = sub.columns[index]
        column.solution = 0.0
        if column.weight == 0.0 and column.upper > column.lower:
            column.solution = column.lower
            _add_parameter(it, sub, index, 1.0, column.upper - column.lower)
            for row in range(rows):
                it.rows.constant[row] += column.lower * sub.rows[row].by_parameter[index]
            continue
        if column.upper > 0.0:
            _add_parameter(it, sub, index, 1.0, column.upper)
        if column.lower < 0.0:
            _add_parameter(it, sub, index, -1.0, -column.lower)


@kernel
def gather(cone: Record, u: Array, anchor: Vector) -> Vector:
    """What the cone holds of the directions."""
    if not cone.is_link:
        return at(u, cone.knot)
    before = at(u, cone.knot - 1) if cone.knot > 0 else anchor
    return scale(cone.per_length, subtract(at(u, cone.knot), before))


@kernel
def scatter(cone: Record, u: Array, factor: float, a: Vector) -> None:
    """The adjoint of `gather`."""
    a = scale(factor * cone.per_length, a)
    put(u, cone.knot, add(at(u, cone.knot), a))
    if cone.is_link and cone.knot > 0:
        put(u, cone.knot - 1, subtract(at(u, cone.knot - 1), a))


@kernel
def reduced_cost(scalar: Record, multipliers: Array) -> float:
    total = scalar.cost
    for row in range(scalar.first, scalar.stop):
        total += scalar.entries[row] * multipliers[row]
    return total


@kernel
def primer(it: Iterate, sub: Subproblem, out: Array) -> None:
    """The knots' cost with the rows priced in. The best thrust points the opposite way."""
    for knot in range(it.count.knots):
        put(out, knot, load(sub.knots[knot].cost))
    for row in range(it.count.rows):
        add_multiple(out, it.rows.multiplier[row], sub.matrix[row], 3 * sub.rows[row].knots)


@kernel
def start(it: Iterate, sub: Subproblem, mu: float, warm: bool) -> None:
    """The point of the central path at `mu`, if the rows' multipliers were right already."""
    for row in range(it.count.rows):
        it.rows.multiplier[row] = sub.rows[row].multiplier if warm else 0.0
    primer(it, sub, it.u_residual)
    for index in range(it.count.cones):
        cone = it.cones[index]
        if cone.is_link and warm:
            scatter(cone, it.u_residual, -cone.length, load(sub.knots[cone.knot].tension))
    for index in range(it.count.cones):
        cone = it.cones[index]
        pull = at(it.u_residual, cone.knot)
        if cone.is_link:
            pull = scale(cone.length, load(sub.knots[cone.knot].tension)) if warm else ZERO
        head = 0.5 * mu + math.sqrt(0.25 * mu**2 + dot(pull, pull))
        write(cone.z, (head, pull))
        write(cone.s, (1.0, scale(-1.0 / head, pull)))
        if not cone.is_link:
            put(it.u, cone.knot, scale(-1.0 / head, pull))
    for index in range(it.count.scalars):
        scalar = it.scalars[index]
        _start_scalar(scalar, sub, reduced_cost(scalar, it.rows.multiplier), mu)


@kernel
def _start_scalar(scalar: Record, sub: Subproblem, price: float, mu: float) -> None:
    """Near where the subproblem changes nothing, since a warm start expects a short step."""
    if scalar.column >= 0 and sub.columns[scalar.column].weight == 0.0:
        y = min(max(-sub.columns[scalar.column].lower, 0.05 * scalar.upper), 0.95 * scalar.upper)
    else:
        weight = scalar.cost if scalar.column < 0 else sub.columns[scalar.column].weight
        y = min(mu / max(price, 0.1 * weight, 10.0 * mu), 0.5 * scalar.upper)
    scalar.y, scalar.room = y, scalar.upper - y
    scalar.z_lower, scalar.z_upper = mu / y, mu / scalar.room
