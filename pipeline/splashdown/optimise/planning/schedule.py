"""What is known in closed form: each segment's times, thrust and mass."""

from splashdown.kernels.jit import entry, kernel
from splashdown.model.arrays import Array
from splashdown.optimise.planning.phases import Kind
from splashdown.optimise.planning.plan import NONE, PAYLOAD, Plan, Problem, Segment
from splashdown.optimise.planning.radau import Rule
from splashdown.physics.motors import THRUST, TIME, find_row, read_row


@kernel
def load_thrust(segment: Segment, rule: Rule, table: Array) -> None:
    """Vacuum thrust and burnt mass at the points, from the phase's burn table."""
    start = segment.table_time
    first = find_row(table, segment.first_row, segment.last_row, start)
    before = read_row(table, first, start)[1]
    row = first
    for point in range(segment.order + 1):
        time = start + segment.span * rule.points[point]
        row = find_row(table, row, segment.last_row, time)
        thrust, burnt = read_row(table, row, time)
        segment.thrust[point], segment.burnt[point] = thrust, burnt - before
    if row > first:
        _project_thrust(segment, rule, table, first, row)


@kernel
def _project_thrust(segment: Segment, rule: Rule, table: Array, first: int, last: int) -> None:
    """Replace samples of a curve with corners by its projection on the control's polynomials.

    The quadrature then gives the curve's exact impulse, however few nodes there are.
    """
    order = segment.order
    for node in range(order):
        segment.thrust[node] = 0.0
    for row in range(first, last + 1):
        start = max(0.0, (table[row, TIME] - segment.table_time) / segment.span)
        end = min(1.0, (table[row + 1, TIME] - segment.table_time) / segment.span)
        for sample in range(order):
            at = start + (end - start) * rule.points[sample] + 1e-15
            thrust = read_row(table, row, segment.table_time + segment.span * at)[0]
            impulse = thrust * (end - start) * rule.weights[sample]
            for node in range(order):
                impulse *= at - rule.points[node]
            for node in range(order):
                basis = rule.control_barycentric[node] / (at - rule.points[node])
                segment.thrust[node] += impulse * basis / rule.weights[node]


@entry
def load_all_thrust(plan: Plan) -> None:
    for segment in plan.segments:
        load_thrust(segment, plan.rules[segment.order], plan.burn_table)


@kernel
def takes_payload(problem: Problem, index: int) -> bool:
    return index == max(problem.first, problem.loaded)


@entry
def schedule(plan: Plan) -> None:
    """Derive durations, start times and masses from the parameters: Eqs. (14), (15), (19)."""
    problem = plan.problem
    for index in range(problem.first, len(plan.segments)):
        segment = plan.segments[index]
        if segment.parameter != NONE:
            segment.span = segment.share * plan.parameters[segment.parameter].value
            points = plan.rules[segment.order].points
            for point in range(segment.order + 1):
                segment.thrust[point] = plan.burn_table[segment.first_row, THRUST]
                segment.burnt[point] = segment.flow * segment.span * points[point]
        segment.duration = segment.span / segment.pace
        if index == problem.first:
            segment.start_time = problem.time
            mass = problem.mass
        else:
            parent = plan.segments[segment.parent]
            segment.start_time = parent.start_time + parent.duration
            mass = parent.mass[parent.order] - segment.dropped_mass
        if takes_payload(problem, index):
            mass += plan.parameters[PAYLOAD].value
        if segment.kind == Kind.FALL:
            mass = problem.spent_mass
        for point in range(segment.order + 1):
            segment.mass[point] = mass - segment.burnt[point]


@kernel
def final_mass(plan: Plan) -> float:
    """Minus the cost of Eq. (5), in kg."""
    segment = plan.segments[plan.problem.injection]
    return segment.mass[segment.order]


@kernel
def objective(plan: Plan) -> float:
    """What is maximised, in kg: the payload, and the rest of the final mass at its worth."""
    payload = plan.parameters[PAYLOAD].value
    return payload + plan.problem.propellant_worth * (final_mass(plan) - payload)


@kernel
def overdrawn(plan: Plan) -> float:
    """The kg of propellant that the last stage burns beyond its load; NaN with no such limit."""
    return plan.problem.empty_mass + plan.parameters[PAYLOAD].value - final_mass(plan)
