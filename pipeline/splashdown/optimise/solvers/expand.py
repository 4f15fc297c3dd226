"""From a subproblem's solution back to a step in the plan's states."""

import math

from splashdown.kernels.jit import kernel
from splashdown.optimise.constraints.table import COUNT as LIMITS
from splashdown.optimise.planning.controls import carries_control
from splashdown.optimise.planning.model import Model
from splashdown.optimise.planning.phases import Kind
from splashdown.optimise.planning.plan import (
    AZIMUTH,
    KICK,
    NONE,
    PAYLOAD,
    Plan,
    Segment,
    is_programmed,
)
from splashdown.optimise.planning.radau import Rule
from splashdown.optimise.planning.schedule import schedule, takes_payload
from splashdown.optimise.solvers.segment_system import solve_segment
from splashdown.optimise.solvers.subproblem import EQUALITY, Knot, Subproblem
from splashdown.physics.earth import height
from splashdown.physics.simd import clear
from splashdown.physics.vectors import (
    ZERO,
    Vector,
    add,
    column,
    cross,
    dot,
    largest,
    load,
    scale,
    set_column,
    shift,
    subtract,
    unit,
)

ACTIVE = 1e-3
"""A limit's row is inactive if its multiplier is below this part of the limit's weight."""
AIR_DEPTH = 0.02
"""The scaled height, about 130 km, above which a step's climb does not matter."""
LARGEST_CLIMB = 15e3
LARGEST_CHANGE = 0.3
"""A step is shortened to these: metres of climb within the air, and a change of scaled state.
Beyond them the linearisation of the density, or of the orbit, no longer holds."""


@kernel
def _turn(knot: Knot) -> Vector:
    return subtract(load(knot.solution), load(knot.reference))


@kernel
def _pose(
    plan: Plan, sub: Subproblem, index: int, position: Vector, velocity: Vector, mass: float
) -> None:
    """Set up a segment's system, given the change of the state that it starts from."""
    segment, model = plan.segments[index], plan.models[index]
    points = plan.rules[segment.order].points
    position = add(position, load(model.position_gap))
    velocity = add(velocity, load(model.velocity_gap))
    stretch = 0.0
    if segment.parameter != NONE:
        stretch = sub.columns[segment.parameter].solution
        stretch *= segment.share * plan.parameters[segment.parameter].unit
    for point in range(segment.order + 1):
        r = shift(column(model.position_defect, point), stretch, column(model.position_rate, point))
        v = shift(column(model.velocity_defect, point), stretch, column(model.velocity_rate, point))
        r = shift(add(r, position), segment.duration * points[point], velocity)
        set_column(model.given_position, point, r)
        set_column(model.given_velocity, point, add(v, velocity))
        model.mass_step[point] = mass - segment.flow * stretch * points[point]
    for node in range(segment.order):
        forcing = scale(model.mass_step[node], column(model.by_mass, node))
        if segment.kind == Kind.STEERED:
            forcing = shift(forcing, model.push[node], _turn(sub.knots[model.first_knot + node]))
        elif is_programmed(segment):
            for angle in range(KICK, max(segment.yaw, AZIMUTH) + 1):
                size = model.push[node] * sub.columns[angle].solution
                forcing = shift(forcing, size, column(model.turn_by[angle], node))
        set_column(model.given_forcing, node, forcing)


@kernel
def expand(plan: Plan, sub: Subproblem) -> tuple[float, float]:
    """Leave each segment's step in its model.

    Returns the left side of Eq. (54), and about how far a point within the air climbs, in m.
    """
    problem = plan.problem
    shifted, sped, lightened, climb = 0.0, 0.0, 0.0, 0.0
    for index in range(problem.first, len(plan.segments)):
        segment, model = plan.segments[index], plan.models[index]
        position, velocity, mass = ZERO, ZERO, 0.0
        if index != problem.first:
            parent, end = plan.models[segment.parent], plan.segments[segment.parent].order
            position, velocity = column(parent.position, end), column(parent.velocity, end)
            mass = 0.0 if segment.kind == Kind.FALL else parent.mass_step[end]
            if segment.impulse != 0.0:
                turn = _turn(sub.knots[parent.first_knot + end])
                velocity = shift(velocity, segment.impulse, turn)
        if takes_payload(problem, index):
            mass += sub.columns[PAYLOAD].solution * problem.mass_unit
        _pose(plan, sub, index, position, velocity, mass)
        rule, tolerance = plan.rules[segment.order], problem.linear_tolerance
        clear(model.forcing)
        solve_segment(model, rule, segment.order, segment.duration, tolerance, False)
        for point in range(segment.order + 1):
            r, moved = column(segment.position, point), column(model.position, point)
            shifted = max(shifted, largest(moved))
            sped = max(sped, largest(column(model.velocity, point)))
            above = height(plan.world.earth, r) - AIR_DEPTH * problem.length_unit
            rise = dot(r, moved) / problem.length_unit
            if above < 0.0:
                climb = max(climb, abs(rise))
            else:  # a dive may use up the height above the air too
                climb = max(climb, -rise * LARGEST_CLIMB / (LARGEST_CLIMB + above))
        lightened = max(lightened, abs(model.mass_step[0]), abs(model.mass_step[segment.order]))
    change = max(shifted / problem.length_unit, sped / problem.speed_unit)
    return max(change, lightened / problem.mass_unit), climb


@kernel
def extrapolate_control(segment: Segment, rule: Rule) -> None:
    end = ZERO
    for node in range(segment.order):
        end = shift(end, rule.extrapolation[node], column(segment.control, node))
    set_column(segment.control, segment.order, unit(end))


@kernel
def _rotated(a: Vector, sine_axis: Vector, cosine: float) -> Vector:
    """Rodrigues' formula."""
    turned = shift(cross(sine_axis, a), cosine, a)
    return shift(turned, dot(sine_axis, a) * (1.0 / (1.0 + cosine)), sine_axis)


@kernel
def _move_states(segment: Segment, model: Model, fraction: float, with_control: bool) -> None:
    """Take the horizontal part of each step as a turn about the Earth's centre.

    To first order that is the same step, but a straight one of 500 km would also climb 20 km.
    """
    for point in range(segment.order + 1):
        r, v = column(segment.position, point), column(segment.velocity, point)
        moved, inverse_square = scale(fraction, column(model.position, point)), 1.0 / dot(r, r)
        angle = scale(inverse_square, cross(r, moved))
        cosine = 1.0 / math.sqrt(1.0 + dot(angle, angle))
        sine_axis = scale(cosine, angle)
        r = scale(1.0 + dot(r, moved) * inverse_square, r)
        v = subtract(shift(v, fraction, column(model.velocity, point)), cross(angle, v))
        set_column(segment.position, point, _rotated(r, sine_axis, cosine))
        set_column(segment.velocity, point, _rotated(v, sine_axis, cosine))
        if with_control:
            control = column(segment.control, point)
            set_column(segment.control, point, _rotated(control, sine_axis, cosine))


@kernel
def _shrink_defects(segment: Segment, model: Model, left: float) -> None:
    """What a step leaves of them to first order, in case the segment is not linearised again."""
    model.defect *= left
    for point in range(segment.order + 1):
        set_column(model.position_defect, point, scale(left, column(model.position_defect, point)))
        set_column(model.velocity_defect, point, scale(left, column(model.velocity_defect, point)))


@kernel
def take_step(plan: Plan, sub: Subproblem, fraction: float) -> None:
    """Move the reference by this fraction of the expanded step."""
    for index in range(plan.problem.first, len(plan.segments)):
        segment, model = plan.segments[index], plan.models[index]
        if segment.kind == Kind.STEERED:
            for point in range(model.knots):
                knot = sub.knots[model.first_knot + point]
                set_column(model.tension, point, load(knot.tension))
                direction = shift(load(knot.reference), fraction, _turn(knot))
                set_column(segment.control, point, direction)
            if model.knots == segment.order:
                extrapolate_control(segment, plan.rules[segment.order])
        elif segment.kind == Kind.COAST:
            _shrink_defects(segment, model, 1.0 - fraction)
        _move_states(segment, model, fraction, carries_control(plan.problem, segment))
    for index in range(len(plan.parameters)):
        parameter = plan.parameters[index]
        parameter.value += fraction * sub.columns[index].solution * parameter.unit
    for index in range(sub.header.rows):
        row = sub.rows[index]
        if row.limit != EQUALITY and row.multiplier > ACTIVE * sub.header.limit_weight[row.limit]:
            plan.models[row.segment].multiplier[row.limit, row.point] = row.multiplier
    for limit in range(LIMITS):
        plan.problem.limit_slack[limit] = sub.header.limit_slack[limit]
    schedule(plan)


@kernel
def evaluate_rows(sub: Subproblem) -> None:
    """Each row's value at the solution, and from them the buffers and the limits' slacks."""
    header = sub.header
    header.buffer = 0.0
    for limit in range(LIMITS):
        header.limit_slack[limit] = 0.0
    for index in range(header.rows):
        row = sub.rows[index]
        value = row.constant
        for place in range(len(sub.columns)):
            value += row.by_parameter[place] * sub.columns[place].solution
        for knot in range(row.knots):
            for axis in range(3):
                value += sub.matrix[index, 3 * knot + axis] * sub.knots[knot].solution[axis]
        if row.limit != EQUALITY:
            header.limit_slack[row.limit] = max(header.limit_slack[row.limit], value)
        elif row.buffered:
            header.buffer = max(header.buffer, value if row.one_sided else abs(value))
