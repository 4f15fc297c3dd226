"""From a linearised plan to its subproblem, with the states eliminated."""

import math

from splashdown.kernels.jit import entry, kernel
from splashdown.optimise.constraints.table import COUNT as LIMITS
from splashdown.optimise.planning.boundary import (
    EndCondition,
    across_track,
    orbit_condition,
    orbit_conditions,
    splashdown_miss,
)
from splashdown.optimise.planning.controls import knot_count, write_links
from splashdown.optimise.planning.fences import fence_condition, fence_part, stands
from splashdown.optimise.planning.plan import (
    ANOMALY,
    MAX_STAGES,
    NONE,
    PAYLOAD,
    SIDES,
    Plan,
    Return,
)
from splashdown.optimise.planning.schedule import overdrawn
from splashdown.optimise.planning.side_conditions import side_condition, side_segment
from splashdown.optimise.planning.weights import worth_of_speed
from splashdown.optimise.solvers.adjoint import add_to_knot, trace_back
from splashdown.optimise.solvers.limit_rows import add_limit_rows
from splashdown.optimise.solvers.subproblem import Subproblem, open_row
from splashdown.physics.earth import height, vertical
from splashdown.physics.vectors import ZERO, column, diagonal, load, scale, store, unit

FIRM = 100.0
"""Multiplies the buffers' weight, in a row that can always be met by changing a duration."""


@kernel
def pull_per_speed(plan: Plan, index: int) -> float:
    """The reward for each m/s of thrust along the reference direction.

    On the unit sphere that is a proximal term, and inside it pushes outward, so it steadies the
    iteration and keeps the cone's relaxation lossless without moving a fixed point. A stiffness
    of 1 makes it about as strong as the primer vector.
    """
    return (plan.problem.stiffness + plan.segments[index].pull) * worth_of_speed(plan)


@kernel
def _place_knots(plan: Plan, sub: Subproblem) -> None:
    """A knot at each steered node, and one for the burnout direction where that matters."""
    problem, count = plan.problem, 0
    write_links(plan)
    for index in range(problem.first, problem.injection + 1):
        segment, model = plan.segments[index], plan.models[index]
        model.first_knot, model.knots = count, knot_count(plan, index)
        rule, stiffness = plan.rules[segment.order], pull_per_speed(plan, index)
        for point in range(model.knots):
            knot, node = sub.knots[count + point], min(point, segment.order - 1)
            reference = column(segment.control, point)
            delta_v = segment.duration * rule.weights[node] * model.push[node]
            store(knot.reference, reference)
            store(knot.tension, column(model.tension, point))
            store(knot.cost, scale(-stiffness * delta_v, unit(reference)))
            knot.link = model.link[point]
        count += model.knots
    sub.header.knots = count
    store(sub.header.anchor, load(problem.anchor))


@kernel
def _place_columns(plan: Plan, sub: Subproblem) -> None:
    """The cost of Eq. (5), and the trust region of Eqs. (50) and (51)."""
    for index in range(len(plan.parameters)):
        parameter, entry = plan.parameters[index], sub.columns[index]
        entry.cost, entry.weight = -1.0 if index == PAYLOAD else 0.0, parameter.weight
        entry.curvature = parameter.curvature
        entry.lower = min(0.0, max(-parameter.radius, parameter.lower - parameter.value))
        entry.upper = max(0.0, min(parameter.radius, parameter.upper - parameter.value))
        entry.lower, entry.upper = entry.lower / parameter.unit, entry.upper / parameter.unit
    for index in range(plan.problem.first, plan.problem.injection + 1):
        segment = plan.segments[index]
        if segment.parameter != NONE:
            seconds = segment.share * plan.parameters[segment.parameter].unit
            burnt = segment.flow * seconds / plan.problem.mass_unit
            sub.columns[segment.parameter].cost += plan.problem.propellant_worth * burnt


@kernel
def _end_row(
    plan: Plan, sub: Subproblem, index: int, condition: EndCondition, weight: float, buffered: bool
) -> int:
    """Add a row for a condition on the state at the end of this segment."""
    value, by_r, by_v, by_time = condition
    row = open_row(sub, value, weight, buffered)
    trace_back(plan, sub, row, index, 1.0, by_r, by_v, by_time)
    return row


@kernel
def _orbit_rows(plan: Plan, sub: Subproblem) -> None:
    """Eqs. (39)–(42)."""
    problem = plan.problem
    segment = plan.segments[problem.injection]
    per_length, per_speed = 1.0 / problem.length_unit, 1.0 / problem.speed_unit
    r = scale(per_length, column(segment.position, segment.order))
    v = scale(per_speed, column(segment.velocity, segment.order))
    anomaly, weight = plan.parameters[ANOMALY].value, problem.orbit_weight
    for index in range(orbit_conditions(problem.target)):
        value, by_r, by_v, by_anomaly = orbit_condition(problem.target, index, r, v, anomaly)
        miss = value, scale(per_length, by_r), scale(per_speed, by_v), 0.0
        row = _end_row(plan, sub, problem.injection, miss, weight, problem.orbit_required)
        sub.rows[row].by_parameter[ANOMALY] = by_anomaly


@kernel
def _return_rows(plan: Plan, sub: Subproblem, which: Return, weight: float) -> int:
    """Eq. (43), that the fall ends on the ground, and then Eq. (13). Returns the second row."""
    problem, earth, index = plan.problem, plan.world.earth, plan.problem.return_end[which.value]
    segment, per_length = plan.segments[index], 1.0 / problem.length_unit
    end, time = column(segment.position, segment.order), segment.start_time + segment.duration
    altitude = per_length * height(earth, end), scale(per_length, vertical(earth, end)), ZERO, 0.0
    _end_row(plan, sub, index, altitude, FIRM * problem.buffer_weight, True)
    miss, by_position, by_time = splashdown_miss(plan, end, time)
    scaled = per_length * miss, scale(per_length, by_position), ZERO, per_length * by_time
    return _end_row(plan, sub, index, scaled, weight, False)


@kernel
def _fall_rows(plan: Plan, sub: Subproblem) -> None:
    """The returns' rows. The perturbed one's miss is measured from the nominal one's end."""
    problem = plan.problem
    if problem.returns:
        nominal = _return_rows(plan, sub, Return.NOMINAL, problem.splashdown_weight)
        sub.header.return_rows[Return.NOMINAL.value] = nominal
        if problem.seeks_neutral_axis:
            perturbed = _return_rows(plan, sub, Return.PERTURBED, problem.neutral_weight)
            sub.header.return_rows[Return.PERTURBED.value] = perturbed
            _subtract_row(sub, perturbed, nominal)
            sub.rows[perturbed].constant -= problem.target.apart / problem.length_unit
            if problem.target.loose:
                _abreast_row(plan, sub)
        if problem.target.loose:
            _subtract_row(sub, nominal, nominal)


@kernel
def _abreast_row(plan: Plan, sub: Subproblem) -> None:
    """Require the two returns to end at the same cross-range position."""
    problem = plan.problem
    apart, right, by_time = across_track(plan, problem.return_end[Return.PERTURBED.value])
    row = open_row(sub, apart / problem.length_unit, problem.buffer_weight, False)
    for which in range(problem.returns):
        index, sign = problem.return_end[which], -1.0 if which == Return.NOMINAL.value else 1.0
        factor = sign / problem.length_unit
        trace_back(plan, sub, row, index, 1.0, scale(factor, right), ZERO, factor * by_time)


@kernel
def _subtract_row(sub: Subproblem, row: int, other: int) -> None:
    sub.rows[row].constant -= sub.rows[other].constant
    for place in range(len(sub.columns)):
        sub.rows[row].by_parameter[place] -= sub.rows[other].by_parameter[place]
    for place in range(3 * sub.rows[row].knots):
        sub.matrix[row, place] -= sub.matrix[other, place]


@kernel
def _extrapolation_rows(plan: Plan, sub: Subproblem) -> None:
    """Radau has no node at a phase's end: the burnout direction continues the polynomial."""
    segment, model = plan.segments[plan.problem.burnout], plan.models[plan.problem.burnout]
    weights = plan.rules[segment.order].extrapolation
    for axis in range(3):
        row = open_row(sub, 0.0, plan.problem.buffer_weight, False)
        along = diagonal(1.0)[axis]
        for point in range(segment.order + 1):
            weight = weights[point] if point < segment.order else -1.0
            add_to_knot(sub, row, model.first_knot + point, weight, along)
            sub.rows[row].constant += weight * segment.control[axis, point]


@kernel
def _budget_rows(plan: Plan, sub: Subproblem) -> None:
    """Burns that share a stage's propellant keep their total length."""
    for stage in range(MAX_STAGES):
        opened = False
        for index in range(len(plan.parameters)):
            parameter = plan.parameters[index]
            if parameter.budget == stage and parameter.radius > 0.0:
                if not opened:
                    open_row(sub, 0.0, FIRM * plan.problem.buffer_weight, True)
                    opened = True
                sub.rows[sub.header.rows - 1].by_parameter[index] = 1.0 / parameter.unit


@kernel
def _propellant_row(plan: Plan, sub: Subproblem) -> None:
    """The last stage burns no more than it has."""
    problem = plan.problem
    row = open_row(sub, overdrawn(plan) / problem.mass_unit, FIRM * problem.buffer_weight, True)
    sub.rows[row].one_sided, sub.header.propellant_row = True, row
    for index in range(problem.first, problem.injection + 1):
        segment = plan.segments[index]
        if segment.parameter != NONE:
            burnt = segment.flow * segment.share / problem.mass_unit
            sub.rows[row].by_parameter[segment.parameter] += burnt


@kernel
def _inequality_rows(plan: Plan, sub: Subproblem) -> None:
    """The side conditions, and then the fences."""
    for side in range(SIDES):
        index, weight = side_segment(plan, side), plan.problem.side_weight
        if index != NONE:
            row = _end_row(plan, sub, index, side_condition(plan, side), weight, False)
            sub.rows[row].one_sided = True
    sub.header.fence_row = sub.header.rows
    for fence in plan.fences:
        if stands(plan, fence):
            value, by_r, by_v, by_time = fence_condition(plan, fence)
            row = open_row(sub, value, fence.weight, False)
            trace_back(plan, sub, row, fence.segment, fence_part(plan, fence), by_r, by_v, by_time)
            sub.rows[row].one_sided = not fence.two_sided
            if load(fence.by_direction) != ZERO:
                knot = plan.models[fence.segment].first_knot + plan.segments[fence.segment].order
                add_to_knot(sub, row, knot, 1.0, load(fence.by_direction))


@entry
def condense(plan: Plan, sub: Subproblem) -> None:
    _place_knots(plan, sub)
    _place_columns(plan, sub)
    sub.header.rows = 0
    _orbit_rows(plan, sub)
    _fall_rows(plan, sub)
    if plan.problem.extrapolated:
        _extrapolation_rows(plan, sub)
    _budget_rows(plan, sub)
    if not math.isnan(plan.problem.empty_mass):
        _propellant_row(plan, sub)
    _inequality_rows(plan, sub)
    for limit in range(LIMITS):
        add_limit_rows(plan, sub, limit)
    # So far the rows are in changes of the controls, and of unscaled parameters.
    for index in range(sub.header.rows):
        row = sub.rows[index]
        for place in range(len(sub.columns)):
            row.by_parameter[place] *= plan.parameters[place].unit
        for knot in range(row.knots):
            for axis in range(3):
                row.constant -= sub.matrix[index, 3 * knot + axis] * sub.knots[knot].reference[axis]
