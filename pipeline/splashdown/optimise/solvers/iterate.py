"""The custom solver's variables: a subproblem in standard form, and where to start.

Every variable that is not a direction becomes a scalar y with 0 ≤ y ≤ upper, and every row an
equality: A·u + E·y + b = 0. Each ball and each link is a cone that holds s = (1, x), where x is a
knot, or its difference from the one before over the link's length.
"""

import math
from typing import NamedTuple

import numpy as np

from splashdown.kernels.jit import kernel, share_properties
from splashdown.kernels.layout import Record, Records, records, slot
from splashdown.model.arrays import Array
from splashdown.optimise.constraints.table import COUNT as LIMITS
from splashdown.optimise.planning.plan import NONE
from splashdown.optimise.solvers.cones import Scaling, read, write
from splashdown.optimise.solvers.normal_equations import Block, add_multiple, at, put
from splashdown.optimise.solvers.subproblem import EQUALITY, EQUALITY_ROWS, MAX_ROWS, Subproblem
from splashdown.physics.vectors import ZERO, Vector, add, dot, load, scale, store, subtract

INSET = 0.05
"""An unpenalised parameter starts at least this part of its range from either end."""
LEAST_PRICE, FARTHEST_START = 0.1, 0.1
"""Any other scalar starts as if it cost at least this part of its weight, and at most this far."""


class Cone(Record):
    knot: int = slot("1", "the knot whose ball or link it is")
    is_link: bool = slot("1", "true for a link, and false for a ball")
    length: float = slot("1", "of the link; 1 for a ball")
    per_length: float = slot("1", "its reciprocal")
    s: Array = slot("1", "the primal point", 4)
    z: Array = slot("scaled", "the dual point", 4)
    scaling: Scaling = slot("1", "W")
    scaled: Array = slot("scaled", "λ = W·z = W⁻¹·s", 4)
    residual: Array = slot("scaled", "of s; once W is known, times W⁻¹", 4)
    target: Array = slot("scaled", "what `s_step` and `z_step` should sum to", 4)
    s_step: Array = slot("scaled", "W⁻¹·Δs", 4)
    z_step: Array = slot("scaled", "W·Δz", 4)
    taut: bool = slot("1", "whether the active-set method holds x on the boundary")
    beyond: float = slot("1", "by how much a taut cone is still violated")


class Scalar(Record):
    column: int = slot("1", "of the subproblem, or NONE for a slack")
    sign: float = slot("1", "with which it adds to that column")
    cost: float = slot("scaled", "the linear cost of y")
    weight: float = slot("scaled", "the part of that cost which is a penalty")
    curvature: float = slot("scaled", "the cost's second derivative")
    upper: float = slot("scaled", "y's bound; may be infinite")
    first: int = slot("1", "its column of E is zero before this row")
    stop: int = slot("1", "its column of E is zero from this row on")
    y: float = slot("scaled", "its value")
    room: float = slot("scaled", "upper − y")
    z_lower: float = slot("scaled", "multiplier of 0 ≤ y")
    z_upper: float = slot("scaled", "multiplier of y ≤ upper")
    residual: float = slot("scaled", "of its stationarity")
    softness: float = slot("scaled", "the reciprocal of its Hessian")
    lower_target: float = slot("scaled", "the step of z_lower, if y stayed")
    upper_target: float = slot("scaled", "the step of z_upper, if y stayed")
    step: float = slot("scaled", "of y")
    lower_step: float = slot("scaled", "of z_lower")
    upper_step: float = slot("scaled", "of z_upper")
    free: bool = slot("1", "whether the active-set method has it off its bounds")
    entries: Array = slot("scaled", "its column of E", MAX_ROWS)


class Counts(Record):
    knots: int = slot("1", "in use")
    rows: int = slot("1", "in use")
    cones: int = slot("1", "in use")
    scalars: int = slot("1", "in use")
    degree: int = slot("1", "of the barrier: one for each cone and each bound")


class RowValues(Record):
    constant: Array = slot("scaled", "b", MAX_ROWS)
    multiplier: Array = slot("scaled", "of each row", MAX_ROWS)
    residual: Array = slot("scaled", "A·u + E·y + b", MAX_ROWS)
    step: Array = slot("scaled", "of the multipliers", MAX_ROWS)


class Iterate(NamedTuple):
    counts: Records[Counts]
    row_values: Records[RowValues]
    cones: Records[Cone]
    scalars: Records[Scalar]
    blocks: Records[Block]
    u: Array
    u_residual: Array
    u_step: Array
    whitened: Array
    """Yᵀ, a row for each of the subproblem's."""
    schur: Array

    @property
    def used(self) -> Counts:
        return self.counts[0]

    @property
    def rows(self) -> RowValues:
        return self.row_values[0]


share_properties(Iterate)


def allocate_iterate(sub: Subproblem) -> Iterate:
    knots = len(sub.knots)
    return Iterate(
        records(1, Counts),
        records(1, RowValues),
        records(2 * knots, Cone),
        records(2 * len(sub.columns) + EQUALITY_ROWS + MAX_ROWS + LIMITS, Scalar),
        records(knots, Block),
        np.zeros(3 * knots),
        np.zeros(3 * knots),
        np.zeros(3 * knots),
        np.zeros((MAX_ROWS, 3 * knots)),
        np.zeros((MAX_ROWS, MAX_ROWS)),
    )


@kernel
def _add_scalar(it: Iterate, cost: float, upper: float, first: int, stop: int) -> int:
    scalar = it.scalars[it.used.scalars]
    it.used.scalars += 1
    it.used.degree += 1 if upper == math.inf else 2
    scalar.column, scalar.cost, scalar.weight, scalar.upper = NONE, cost, cost, upper
    scalar.first, scalar.stop, scalar.curvature = first, stop, 0.0
    return it.used.scalars - 1


@kernel
def _add_parameter(it: Iterate, sub: Subproblem, index: int, sign: float, upper: float) -> None:
    column = sub.columns[index]
    cost = sign * (column.cost + column.curvature * column.solution) + column.weight
    scalar = it.scalars[_add_scalar(it, cost, upper, 0, it.used.rows)]
    scalar.column, scalar.sign = index, sign
    scalar.weight, scalar.curvature = column.weight, column.curvature
    for row in range(it.used.rows):
        scalar.entries[row] = sign * sub.rows[row].by_parameter[index]


@kernel
def _reach(it: Iterate, knots: int) -> int:
    """How many knots a row of Yᵀ spans, given its row of A: links extend it to later knots."""
    while 0 < knots < it.used.knots and it.blocks[knots].linked:
        knots += 1
    return knots


@kernel
def to_standard_form(it: Iterate, sub: Subproblem) -> None:
    count, rows = it.used, sub.header.rows
    count.knots, count.rows, count.cones, count.scalars = sub.header.knots, rows, 0, 0
    for knot in range(count.knots):
        link = sub.knots[knot].link
        it.blocks[knot].linked = knot > 0 and link < math.inf
        for is_link in range(2 if link < math.inf else 1):
            cone = it.cones[count.cones]
            cone.knot, cone.is_link, cone.length = knot, bool(is_link), link if is_link else 1.0
            cone.per_length = 1.0 / cone.length
            count.cones += 1
    count.degree = count.cones
    for index in range(rows):
        row = sub.rows[index]
        it.rows.constant[index], row.knots = row.constant, _reach(it, row.knots)
        for side in range(2 if row.limit == EQUALITY else 1):
            price = 0.0 if row.one_sided and not side else row.weight
            slack = it.scalars[_add_scalar(it, price, math.inf, index, index + 1)]
            slack.entries[index] = -1.0 if side else 1.0
    for limit in range(LIMITS):
        first, stop = rows, 0
        for index in range(rows):
            if sub.rows[index].limit == limit:
                first, stop = min(first, index), index + 1
        if stop > 0:
            price = sub.header.limit_weight[limit]
            slack = it.scalars[_add_scalar(it, price, math.inf, first, stop)]
            for index in range(first, stop):
                slack.entries[index] = -1.0 if sub.rows[index].limit == limit else 0.0
    for index in range(len(sub.columns)):
        column = sub.columns[index]
        column.solution = 0.0
        if column.weight == 0.0 and column.upper > column.lower:
            column.solution = column.lower
            _add_parameter(it, sub, index, 1.0, column.upper - column.lower)
            for line in range(rows):
                it.rows.constant[line] += column.lower * sub.rows[line].by_parameter[index]
            continue
        if column.upper > 0.0:
            _add_parameter(it, sub, index, 1.0, column.upper)
        if column.lower < 0.0:
            _add_parameter(it, sub, index, -1.0, -column.lower)


@kernel
def write_solution(it: Iterate, sub: Subproblem) -> None:
    """From the standard form back to the subproblem."""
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


@kernel
def gather(cone: Cone, u: Array, anchor: Vector) -> Vector:
    """The cone's x: a knot's direction, or its change along the link over the link's length."""
    if not cone.is_link:
        return at(u, cone.knot)
    before = at(u, cone.knot - 1) if cone.knot > 0 else anchor
    return scale(cone.per_length, subtract(at(u, cone.knot), before))


@kernel
def scatter(cone: Cone, u: Array, factor: float, a: Vector) -> None:
    """The adjoint of `gather`."""
    a = scale(factor * cone.per_length, a)
    put(u, cone.knot, add(at(u, cone.knot), a))
    if cone.is_link and cone.knot > 0:
        put(u, cone.knot - 1, subtract(at(u, cone.knot - 1), a))


@kernel
def is_unpenalised(scalar: Scalar) -> bool:
    """Whether it is a parameter that moves at no price, and so is measured from its lower bound."""
    return scalar.column != NONE and scalar.weight == 0.0


@kernel
def reduced_cost(scalar: Scalar, multipliers: Array) -> float:
    total = scalar.cost
    for row in range(scalar.first, scalar.stop):
        total += scalar.entries[row] * multipliers[row]
    return total


@kernel
def primer(it: Iterate, sub: Subproblem, out: Array) -> None:
    """The Lagrangian's gradient by the knots. The best thrust points the opposite way."""
    for knot in range(it.used.knots):
        put(out, knot, load(sub.knots[knot].cost))
    for row in range(it.used.rows):
        add_multiple(out, it.rows.multiplier[row], sub.matrix[row], 3 * sub.rows[row].knots)


@kernel
def start(it: Iterate, sub: Subproblem, mu: float, warm: bool) -> None:
    """Start on the central path at `mu`, as if the rows' multipliers were right already."""
    for row in range(it.used.rows):
        it.rows.multiplier[row] = sub.rows[row].multiplier if warm else 0.0
    primer(it, sub, it.u_residual)
    for index in range(it.used.cones):
        cone = it.cones[index]
        if cone.is_link and warm:
            scatter(cone, it.u_residual, -cone.length, load(sub.knots[cone.knot].tension))
    for index in range(it.used.cones):
        cone = it.cones[index]
        pull = at(it.u_residual, cone.knot)
        if cone.is_link:
            pull = scale(cone.length, load(sub.knots[cone.knot].tension)) if warm else ZERO
        head = 0.5 * mu + math.sqrt(0.25 * mu**2 + dot(pull, pull))
        write(cone.z, (head, pull))
        write(cone.s, (1.0, scale(-1.0 / head, pull)))
        if not cone.is_link:
            put(it.u, cone.knot, scale(-1.0 / head, pull))
    for index in range(it.used.scalars):
        scalar = it.scalars[index]
        _start_scalar(scalar, sub, reduced_cost(scalar, it.rows.multiplier), mu)


@kernel
def _start_scalar(scalar: Scalar, sub: Subproblem, price: float, mu: float) -> None:
    """Start near no change of the parameter, since a warm start expects a short step."""
    if is_unpenalised(scalar):
        unchanged = -sub.columns[scalar.column].lower
        y = min(max(unchanged, INSET * scalar.upper), (1.0 - INSET) * scalar.upper)
    else:
        price = max(price, LEAST_PRICE * scalar.weight, mu / FARTHEST_START)
        y = min(mu / price, 0.5 * scalar.upper)
    scalar.y, scalar.room = y, scalar.upper - y
    scalar.z_lower, scalar.z_upper = mu / y, mu / scalar.room
