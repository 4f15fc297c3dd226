"""From a linearised plan to its subproblem, with the states eliminated."""

import math

from splashdown.jit import entry, kernel
from splashdown.physics.dynamics import DYNAMIC_PRESSURE, HEAT_FLUX, log_air_load_gradient
from splashdown.physics.vectors import ZERO, column, diagonal, load, norm, scale, store, unit
from splashdown.planning.boundary import orbit_condition, orbit_conditions, splashdown_condition
from splashdown.planning.linearise import GROUND_SCALE
from splashdown.planning.phases import Kind
from splashdown.planning.plan import (
    GROUND_LIMIT,
    HEAT_LIMIT,
    LIMITS,
    MAX_STAGES,
    NONE,
    PAYLOAD,
    Plan,
)
from splashdown.planning.weights import worth_of_speed
from splashdown.solvers.adjoint import add_to_knot, trace_back
from splashdown.solvers.subproblem import EQUALITY, Subproblem

ROWS_A_LIMIT = 20
ANCHOR_PLAY = 1e-3
"""How far the first knot may lie from the anchor: a cone needs an interior."""


@kernel
def turn_rate(plan: Plan, index: int) -> float:
    """The fastest that the thrust may turn in a segment, in rad/s."""
    segment, last = plan.segments[index], plan.segments[plan.problem.burnout]
    if segment.swing == math.inf:
        return segment.turn_rate
    start = segment.start_time
    while index > plan.problem.first and plan.segments[index - 1].phase == segment.phase:
        index -= 1
        start = plan.segments[index].start_time
    return segment.swing / (last.start_time + last.duration - start)


@kernel
def chord(angle: float) -> float:
    return 2.0 * math.sin(0.5 * angle) if angle < math.pi else math.inf


@kernel
def pull_per_speed(plan: Plan, index: int) -> float:
    """The reward for each m/s of thrust along the reference direction.

    On the unit sphere that is a proximal term, and inside it pushes outward, so it steadies the
    iteration and keeps the cone's relaxation lossless without moving a fixed point. A stiffness
    of 1 makes it about as strong as the primer vector.
    """
    problem = plan.problem
    stiffness = problem.stiffness + (turn_rate(plan, index) < math.inf) * problem.link_stiffness
    return stiffness * worth_of_speed(plan)


@kernel
def _place_knots(plan: Plan, sub: Subproblem) -> None:
    """A knot at each steered node, and one for the burnout direction where that matters."""
    problem, count = plan.problem, 0
    link = ANCHOR_PLAY if problem.anchored else math.inf
    for index in range(problem.first, problem.injection + 1):
        segment, model = plan.segments[index], plan.models[index]
        rule, rate = plan.rules[segment.order], turn_rate(plan, index)
        model.first_knot, model.knots, stiffness = count, 0, pull_per_speed(plan, index)
        if segment.kind != Kind.STEERED:
            link = math.inf
            continue
        ends = index == problem.burnout and (problem.falls == 2 or rate < math.inf)
        model.knots = segment.order + int(ends)
        for point in range(model.knots):
            knot, node = sub.knots[count + point], min(point, segment.order - 1)
            reference = column(segment.control, point)
            delta_v = segment.duration * rule.weights[node] * model.push[node]
            store(knot.reference, reference)
            store(knot.tension, column(model.tension, point))
            store(knot.cost, scale(-stiffness * delta_v, unit(reference)))
            knot.link, link = link, math.inf
            if point < segment.order and rate < math.inf:
                link = chord(
                    rate * segment.duration * (rule.points[point + 1] - rule.points[point])
                )
        count += model.knots
    sub.header.knots = count
    store(sub.header.anchor, load(problem.anchor))


@kernel
def _place_columns(plan: Plan, sub: Subproblem) -> None:
    """The cost of Eq. (5), and the trust region of Eqs. (50) and (51)."""
    for index in range(len(plan.parameters)):
        parameter, entry = plan.parameters[index], sub.columns[index]
        entry.cost, entry.weight = -1.0 if index == PAYLOAD else 0.0, parameter.weight
        entry.lower = min(0.0, max(-parameter.radius, parameter.lower - parameter.value))
        entry.upper = max(0.0, min(parameter.radius, parameter.upper - parameter.value))
        entry.lower, entry.upper = entry.lower / parameter.unit, entry.upper / parameter.unit
    for index in range(plan.problem.first, plan.problem.injection + 1):
        segment = plan.segments[index]
        if segment.parameter != NONE:
            seconds = segment.share * plan.parameters[segment.parameter].unit
            sub.columns[segment.parameter].cost += segment.flow * seconds / plan.problem.mass_unit


@kernel
def _open_row(sub: Subproblem, value: float, weight: float, buffered: int) -> int:
    index = sub.header.rows
    sub.header.rows += 1
    row = sub.rows[index]
    row.constant, row.weight, row.buffered, row.limit, row.knots = (
        value,
        weight,
        buffered,
        EQUALITY,
        0,
    )
    for place in range(len(sub.columns)):
        row.by_parameter[place] = 0.0
    for place in range(3 * sub.header.knots):
        sub.matrix[index, place] = 0.0
    return index


@kernel
def _orbit_rows(plan: Plan, sub: Subproblem) -> None:
    """Eqs. (39)–(42)."""
    problem = plan.problem
    segment = plan.segments[problem.injection]
    per_length, per_speed = 1.0 / problem.length_unit, 1.0 / problem.speed_unit
    r = scale(per_length, column(segment.position, segment.order))
    v = scale(per_speed, column(segment.velocity, segment.order))
    for index in range(orbit_conditions(problem.target)):
        value, by_r, by_v = orbit_condition(problem.target, index, r, v)
        row = _open_row(sub, value, problem.orbit_weight, problem.orbit_required)
        by_r, by_v = scale(per_length, by_r), scale(per_speed, by_v)
        trace_back(plan, sub, row, problem.injection, segment.order, by_r, by_v, 0.0)


@kernel
def _fall_rows(plan: Plan, sub: Subproblem) -> None:
    """For each return, Eq. (43) and then Eq. (13). The second's miss is taken from the first's."""
    problem = plan.problem
    per_length = 1.0 / problem.length_unit
    for fall in range(problem.falls):
        index = problem.fall_end[fall]
        segment = plan.segments[index]
        r = scale(per_length, column(segment.position, segment.order))
        row = _open_row(sub, norm(r) - 1.0, 1e2 * problem.buffer_weight, 1)
        trace_back(plan, sub, row, index, segment.order, scale(per_length, unit(r)), ZERO, 0.0)
        time = segment.start_time + segment.duration
        miss, by_r, by_time = splashdown_condition(problem, plan.worlds[1].spin, r, time)
        weight = problem.splashdown_weight if fall == 0 else problem.neutral_weight
        row = _open_row(sub, miss, weight, 0)
        trace_back(plan, sub, row, index, segment.order, scale(per_length, by_r), ZERO, by_time)
        if fall == 1:
            _subtract_row(sub, row, row - 2)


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
        row = _open_row(sub, 0.0, plan.problem.buffer_weight, 0)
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
                    _open_row(sub, 0.0, 1e2 * plan.problem.buffer_weight, 1)
                    opened = True
                sub.rows[sub.header.rows - 1].by_parameter[index] = 1.0 / parameter.unit


@kernel
def _watched(plan: Plan, index: int, point: int, limit: int, threshold: float) -> bool:
    model = plan.models[index]
    if point == plan.segments[index].order and index != plan.problem.injection:
        return False  # the next segment starts here
    return model.excess[limit, point] > threshold - (model.multiplier[limit, point] > 0.0) * 0.3


@kernel
def _limit_threshold(plan: Plan, limit: int) -> float:
    """The excess above which a node gets a row: within the margin, and no more than fit."""
    problem = plan.problem
    level, margin = max(problem.limit_peak[limit], 0.0), problem.limit_margin
    while True:
        count = 0
        for index in range(problem.first, problem.injection + 1):
            for point in range(plan.segments[index].order + 1):
                count += _watched(plan, index, point, limit, level - margin)
        if count <= ROWS_A_LIMIT:
            return level - margin
        margin -= 0.2 * abs(margin) + 1e-4


@kernel
def _limit_rows(plan: Plan, sub: Subproblem, limit: int) -> None:
    """Eq. (60), at the nodes where it may bind. The loop checks all of them before it stops."""
    problem = plan.problem
    # The slack here is ln(1 + δ), so δ's price is marked up by the slope of the exponential.
    markup = math.exp(min(max(problem.limit_peak[limit], 0.0), 1.0))
    sub.header.limit_weight[limit] = problem.limit_weight[limit] * markup
    if problem.limit_peak[limit] < -problem.limit_margin - 0.3:
        return
    threshold = _limit_threshold(plan, limit)
    power = HEAT_FLUX if limit == HEAT_LIMIT else DYNAMIC_PRESSURE
    for index in range(problem.first, problem.injection + 1):
        segment, model = plan.segments[index], plan.models[index]
        for point in range(segment.order + 1):
            if _watched(plan, index, point, limit, threshold):
                r, v = column(segment.position, point), column(segment.velocity, point)
                by_r, by_v = log_air_load_gradient(plan.worlds[0], r, v, power)
                if limit == GROUND_LIMIT:
                    by_r, by_v = scale(-1.0 / GROUND_SCALE, unit(r)), ZERO
                row = _open_row(sub, model.excess[limit, point], 0.0, 0)
                opened = sub.rows[row]
                opened.limit, opened.segment, opened.point = limit, index, point
                opened.multiplier = model.multiplier[limit, point]
                trace_back(plan, sub, row, index, point, by_r, by_v, 0.0)
            model.multiplier[limit, point] = 0.0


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
    for limit in range(LIMITS):
        _limit_rows(plan, sub, limit)
    # So far the rows are in changes of the controls, and of unscaled parameters.
    for index in range(sub.header.rows):
        row = sub.rows[index]
        for place in range(len(sub.columns)):
            row.by_parameter[place] *= plan.parameters[place].unit
        for knot in range(row.knots):
            for axis in range(3):
                row.constant -= sub.matrix[index, 3 * knot + axis] * sub.knots[knot].reference[axis]
