"""The dynamics and path limits about a plan's reference, and how far it is from obeying them."""

import math

from splashdown.kernels.jit import entry, kernel
from splashdown.optimise.planning.controls import carries_control
from splashdown.optimise.planning.model import Model
from splashdown.optimise.planning.path_limits import measure_limits
from splashdown.optimise.planning.phases import Kind
from splashdown.optimise.planning.plan import (
    Plan,
    Problem,
    Segment,
    body_in,
    earth_in,
    is_programmed,
)
from splashdown.optimise.planning.program import add_program_slopes, follow_program
from splashdown.optimise.planning.radau import Rule
from splashdown.physics.dynamics import Propulsion, acceleration_partials
from splashdown.physics.simd import add_product, clear
from splashdown.physics.vectors import (
    Matrix,
    Vector,
    add,
    add_outer,
    column,
    diagonal,
    dot,
    largest,
    load,
    norm,
    scale,
    set_column,
    shift,
    store,
    subtract,
)


@kernel
def _with_carried_control(m: Matrix, position: Vector, control: Vector, push: float) -> Matrix:
    """Add to a position Jacobian the turn of the thrust by the angle (r × δr)/r²."""
    lever = scale(push / dot(position, position), position)
    m, spin = add_outer(m, scale(-1.0, lever), control), diagonal(dot(lever, control))
    return add(m[0], spin[0]), add(m[1], spin[1]), add(m[2], spin[2])


@kernel
def _differentiate(plan: Plan, segment: Segment, model: Model) -> None:
    earth, body = earth_in(plan, segment), body_in(plan.world, segment)
    for node in range(segment.order):
        position, control = column(segment.position, node), column(segment.control, node)
        velocity, thrust = column(segment.velocity, node), segment.thrust[node] * segment.pace
        total, by_position, by_velocity, by_mass, push = acceleration_partials(
            earth,
            body,
            position,
            velocity,
            Propulsion(segment.mass[node], thrust, segment.exit_area, control),
        )
        if carries_control(plan.problem, segment):
            by_position = _with_carried_control(by_position, position, control, push)
        if is_programmed(segment):
            by_position, by_velocity = add_program_slopes(
                plan, segment, node, push, by_position, by_velocity
            )
        for row in range(3):
            for axis in range(3):
                model.by_position[row, axis, node] = by_position[row][axis]
                model.by_velocity[row, axis, node] = by_velocity[row][axis]
        set_column(model.acceleration, node, total)
        set_column(model.by_mass, node, by_mass)
        model.push[node] = push


@kernel
def _integrate(segment: Segment, model: Model, rule: Rule) -> None:
    """The defects and rates of the integral form, x = x₀ + h·∫f, with r′ = v substituted."""
    order, duration = segment.order, segment.duration
    clear(model.velocity_rate)
    add_product(model.velocity_rate, 1.0, model.acceleration, rule.once, order)
    clear(model.position_defect)
    add_product(model.position_defect, duration, model.acceleration, rule.twice, order)
    clear(model.position_rate)
    add_product(model.position_rate, 1.0, segment.velocity, rule.once, order)
    for axis in range(3):
        r0, v0 = segment.position[axis, 0], segment.velocity[axis, 0]
        for point in range(order + 1):
            drift = model.position_defect[axis, point]
            model.position_rate[axis, point] += drift
            reached = r0 + duration * (rule.points[point] * v0 + drift)
            model.position_defect[axis, point] = reached - segment.position[axis, point]
            reached = v0 + duration * model.velocity_rate[axis, point]
            model.velocity_defect[axis, point] = reached - segment.velocity[axis, point]


@kernel
def _collocation_defect(segment: Segment, model: Model, rule: Rule, problem: Problem) -> float:
    """The left side of Eq. (55)."""
    clear(model.position)
    clear(model.velocity)
    add_product(model.position, 1.0, segment.position, rule.derivative, segment.order + 1)
    add_product(model.velocity, 1.0, segment.velocity, rule.derivative, segment.order + 1)
    in_position, in_velocity = 0.0, 0.0
    for axis in range(3):
        for node in range(segment.order):
            r = model.position[axis, node] - segment.duration * segment.velocity[axis, node]
            v = model.velocity[axis, node] - segment.duration * model.acceleration[axis, node]
            in_position, in_velocity = max(in_position, abs(r)), max(in_velocity, abs(v))
    # A NaN anywhere reaches the first node's derivative, or the end's integral.
    total = dot(column(model.position, 0), column(model.velocity, 0))
    if not math.isfinite(total + norm(column(model.velocity_rate, segment.order))):
        return math.inf
    # The paper's segments run from −1 to 1, which halves the derivative.
    return 0.5 * max(in_position / problem.length_unit, in_velocity / problem.speed_unit)


@kernel
def _is_current(problem: Problem, segment: Segment, model: Model) -> bool:
    """Whether this is a fall that has not moved since it was linearised, as at a cycle's start, or
    a coast that has moved little."""
    moved = norm(subtract(column(segment.position, segment.order), load(model.end)))
    if segment.kind == Kind.COAST:
        return moved < problem.coast_drift
    return problem.tracking and segment.kind == Kind.FALL and moved == 0.0


@entry
def linearise(plan: Plan) -> tuple[float, float]:
    """Fill the plan's models.

    Returns the largest scaled defect, infinite if any is not finite; and how far a path limit is
    exceeded beyond the slack that the last subproblem paid for.
    """
    problem = plan.problem
    defect = 0.0
    for index in range(problem.first, len(plan.segments)):
        segment, model = plan.segments[index], plan.models[index]
        rule = plan.rules[segment.order]
        position, velocity = load(problem.position), load(problem.velocity)  # Eq. (6)
        if index != problem.first:  # Eqs. (16)–(18), (20)
            parent = plan.segments[segment.parent]
            position = column(parent.position, parent.order)
            velocity = add(column(parent.velocity, parent.order), load(segment.kick))
            velocity = shift(velocity, segment.impulse, column(parent.control, parent.order))
        store(model.position_gap, subtract(position, column(segment.position, 0)))
        store(model.velocity_gap, subtract(velocity, column(segment.velocity, 0)))
        if index == problem.first or not _is_current(problem, segment, model):
            if is_programmed(segment):
                follow_program(plan, segment, model)
            _differentiate(plan, segment, model)
            _integrate(segment, model, rule)
            model.defect = _collocation_defect(segment, model, rule, problem)
            store(model.end, column(segment.position, segment.order))
        in_position = largest(load(model.position_gap)) / problem.length_unit
        in_velocity = largest(load(model.velocity_gap)) / problem.speed_unit
        defect = max(defect, model.defect, in_position, in_velocity)
    return defect, measure_limits(plan)
