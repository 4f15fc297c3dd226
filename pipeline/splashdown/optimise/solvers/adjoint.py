"""One row of the subproblem: a function of one point's state, traced back to the controls."""

from splashdown.kernels.jit import kernel
from splashdown.model.arrays import Array
from splashdown.optimise.planning.model import REMEMBERED_ROWS, Model
from splashdown.optimise.planning.phases import Kind
from splashdown.optimise.planning.plan import AZIMUTH, KICK, NONE, PAYLOAD, Plan, Segment
from splashdown.optimise.planning.radau import Rule, basis
from splashdown.optimise.planning.schedule import takes_payload
from splashdown.optimise.solvers.segment_system import solve_segment
from splashdown.optimise.solvers.subproblem import EQUALITY, Subproblem
from splashdown.physics.simd import clear, copy
from splashdown.physics.vectors import (
    ZERO,
    Vector,
    add,
    column,
    dot,
    load,
    scale,
    set_column,
    shift,
)


@kernel
def _inner(a: Array, b: Array, points: int) -> float:
    total = 0.0
    for point in range(points):
        total += a[0, point] * b[0, point] + a[1, point] * b[1, point] + a[2, point] * b[2, point]
    return total


@kernel
def add_to_knot(sub: Subproblem, row: int, knot: int, factor: float, gradient: Vector) -> None:
    for axis in range(3):
        sub.matrix[row, 3 * knot + axis] += factor * gradient[axis]
    sub.rows[row].knots = max(sub.rows[row].knots, knot + 1)


@kernel
def add_by_direction(
    segment: Segment, model: Model, sub: Subproblem, row: int, point: int, gradient: Vector
) -> None:
    """Add a gradient by one point's thrust direction to a row, through the unknowns that set it."""
    if segment.kind == Kind.STEERED:
        add_to_knot(sub, row, model.first_knot + point, 1.0, gradient)
        return
    for angle in range(KICK, max(segment.yaw, AZIMUTH) + 1):
        sub.rows[row].by_parameter[angle] += dot(gradient, column(model.turn_by[angle], point))


@kernel
def _through_segment(
    segment: Segment,
    model: Model,
    rule: Rule,
    sub: Subproblem,
    line: int,
    by_mass: float,
    by_time: float,
) -> tuple[Vector, Vector, float]:
    """Collect what the solved adjoint gives the row; return its gradient by the starting state."""
    order, row = segment.order, sub.rows[line]
    row.constant += _inner(model.position, model.position_defect, order + 1)
    row.constant += _inner(model.velocity, model.velocity_defect, order + 1)
    by_position, by_velocity, by_burnt = ZERO, ZERO, by_mass
    for point in range(order + 1):
        on_position = column(model.position, point)
        by_position = add(by_position, on_position)
        by_velocity = add(by_velocity, column(model.velocity, point))
        by_velocity = shift(by_velocity, segment.duration * rule.points[point], on_position)
    if segment.kind != Kind.FALL:
        for node in range(order):
            on_mass = dot(column(model.forcing, node), column(model.by_mass, node))
            by_mass, by_burnt = by_mass + on_mass, by_burnt + on_mass * rule.points[node]
    if segment.kind != Kind.COAST and segment.kind != Kind.FALL:
        for node in range(order):
            by_direction = scale(model.push[node], column(model.forcing, node))
            add_by_direction(segment, model, sub, line, node, by_direction)
    if segment.parameter != NONE:
        by_duration = by_time - segment.flow * by_burnt
        by_duration += _inner(model.position, model.position_rate, order + 1)
        by_duration += _inner(model.velocity, model.velocity_rate, order + 1)
        row.by_parameter[segment.parameter] += segment.share * by_duration
    row.constant += dot(by_position, load(model.position_gap))
    row.constant += dot(by_velocity, load(model.velocity_gap))
    return by_position, by_velocity, by_mass


@kernel
def trace_back(
    plan: Plan,
    sub: Subproblem,
    row: int,
    index: int,
    part: float,
    by_position: Vector,
    by_velocity: Vector,
    by_time: float,
) -> None:
    """Add to a row the change of a function with these gradients, this far into a segment.

    The row's coefficients are by the changes of the controls, and of the parameters in SI units.
    """
    by_mass = 0.0
    while True:
        segment, model = plan.segments[index], plan.models[index]
        rule = plan.rules[segment.order]
        clear(model.given_position)
        clear(model.given_velocity)
        for point in range(segment.order if part == 1.0 else 0, segment.order + 1):
            weight = 1.0 if part == 1.0 else basis(rule, segment.order, point, part)
            set_column(model.given_position, point, scale(weight, by_position))
            set_column(model.given_velocity, point, scale(weight, by_velocity))
        tolerance = plan.problem.linear_tolerance
        remembered = row < REMEMBERED_ROWS and sub.rows[row].limit == EQUALITY
        remembered = remembered and segment.order == segment.full_order
        if remembered:
            copy(model.forcing, model.adjoints[row])
        else:
            clear(model.forcing)
        solve_segment(model, rule, segment.order, segment.duration, tolerance, True)
        if remembered:
            copy(model.adjoints[row], model.forcing)
        by_position, by_velocity, by_mass = _through_segment(
            segment, model, rule, sub, row, by_mass, part * by_time
        )
        if takes_payload(plan.problem, index):
            sub.rows[row].by_parameter[PAYLOAD] += by_mass
        if index == plan.problem.first:
            return
        index, part = segment.parent, 1.0
        if segment.impulse != 0.0:
            knot = plan.models[index].first_knot + plan.segments[index].order
            add_to_knot(sub, row, knot, segment.impulse, by_velocity)
