"""The dynamics and path limits about a plan's reference, and how far it is from obeying them."""

import math

from splashdown.jit import Record, entry, kernel
from splashdown.physics.dynamics import (
    DYNAMIC_PRESSURE,
    HEAT_FLUX,
    acceleration_partials,
    air_velocity,
    log_air_load,
)
from splashdown.physics.ground import local_frame
from splashdown.physics.vectors import (
    ZERO,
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
    unit,
)
from splashdown.planning.phases import Kind
from splashdown.planning.plan import (
    AZIMUTH,
    GROUND_LIMIT,
    HEAT_LIMIT,
    KICK,
    LIMITS,
    PRESSURE_LIMIT,
    Plan,
)
from splashdown.planning.simd import add_product, clear

GROUND_SCALE = 10e3
"""Metres below the ground that count as one unit of excess: about a scale height of the air."""
FAR = -1e3
"""The excess at a node where a limit does not apply."""


@kernel
def pitch_program(
    problem: Record, spin: float, kick: float, azimuth: float, time: float
) -> tuple[Vector, Vector, Vector]:
    """The thrust direction in the vertical rise and pitch-over; its slopes by kick and azimuth."""
    up, north, east = local_frame(problem.site_latitude, problem.site_longitude + spin * time)
    progress = min(1.0, max(0.0, (time - problem.vertical_rise) / (problem.pitch_over + 1e-300)))
    ahead = shift(scale(math.cos(azimuth), north), math.sin(azimuth), east)
    right = shift(scale(math.cos(azimuth), east), -math.sin(azimuth), north)
    cosine, sine = math.cos(kick * progress), math.sin(kick * progress)
    by_kick = scale(progress, shift(scale(cosine, ahead), -sine, up))
    return shift(scale(cosine, up), sine, ahead), by_kick, scale(sine, right)


@kernel
def carries_control(problem: Record, segment: Record) -> bool:
    """A longer coast moves the next burn round the Earth, and its steering should go along."""
    return problem.carries_controls and segment.kind == Kind.STEERED and not segment.guided


@kernel
def _with_carried_control(m: Matrix, position: Vector, control: Vector, push: float) -> Matrix:
    """Add the turn of the thrust by the angle (r × δr)/r²."""
    lever = scale(push / dot(position, position), position)
    m, spin = add_outer(m, scale(-1.0, lever), control), diagonal(dot(lever, control))
    return add(m[0], spin[0]), add(m[1], spin[1]), add(m[2], spin[2])


@kernel
def _differentiate(
    segment: Record,
    model: Record,
    rule: Record,
    world: Record,
    problem: Record,
    kick: float,
    azimuth: float,
) -> None:
    for node in range(segment.order):
        position, velocity = column(segment.position, node), column(segment.velocity, node)
        by_kick, by_azimuth = ZERO, ZERO
        if segment.kind == Kind.PITCH_PROGRAM:
            time = segment.start_time + segment.duration * rule.points[node]
            direction, by_kick, by_azimuth = pitch_program(problem, world.spin, kick, azimuth, time)
            set_column(segment.control, node, direction)
        elif segment.kind == Kind.GRAVITY_TURN:
            set_column(segment.control, node, unit(air_velocity(world, position, velocity)))
        total, by_position, by_velocity, by_mass, push = acceleration_partials(
            world,
            position,
            velocity,
            segment.mass[node],
            segment.thrust[node] * segment.pace,
            segment.exit_area,
            column(segment.control, node),
            segment.kind == Kind.GRAVITY_TURN,
        )
        if carries_control(problem, segment):
            by_position = _with_carried_control(
                by_position, position, column(segment.control, node), push
            )
        for row in range(3):
            for axis in range(3):
                model.by_position[row, axis, node] = by_position[row][axis]
                model.by_velocity[row, axis, node] = by_velocity[row][axis]
        set_column(model.acceleration, node, total)
        set_column(model.by_mass, node, by_mass)
        model.push[node] = push
        if segment.kind == Kind.PITCH_PROGRAM:
            set_column(model.by_kick, node, scale(push, by_kick))
            set_column(model.by_azimuth, node, scale(push, by_azimuth))


@kernel
def _integrate(segment: Record, model: Record, rule: Record) -> None:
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
def _collocation_defect(segment: Record, model: Record, rule: Record, problem: Record) -> float:
    """The left side of Eq. (55), with the mismatch at the segment's start."""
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
    return max(
        max(0.5 * in_position, largest(load(model.position_gap))) / problem.length_unit,
        max(0.5 * in_velocity, largest(load(model.velocity_gap))) / problem.speed_unit,
    )


@kernel
def _measure_limits(segment: Record, model: Record, world: Record, problem: Record) -> None:
    """Each limit's excess. The loads' is a logarithm, which is nearly linear in altitude."""
    log_heat_limit = math.log(problem.limit[HEAT_LIMIT])
    flies_free = segment.kind == Kind.STEERED or segment.kind == Kind.COAST
    for point in range(segment.order + 1):
        position, velocity = column(segment.position, point), column(segment.velocity, point)
        heat, pressure, depth = FAR, FAR, FAR
        if segment.exposed and problem.limit[HEAT_LIMIT] < math.inf:
            heat = log_air_load(world, position, velocity, HEAT_FLUX) - log_heat_limit
        if problem.limit[PRESSURE_LIMIT] < math.inf:
            pressure = log_air_load(world, position, velocity, DYNAMIC_PRESSURE)
            pressure -= math.log(problem.limit[PRESSURE_LIMIT])
        if flies_free and point > 0:
            depth = (world.radius - norm(position)) / GROUND_SCALE
        model.excess[HEAT_LIMIT, point] = heat
        model.excess[PRESSURE_LIMIT, point] = pressure
        model.excess[GROUND_LIMIT, point] = depth
        for limit in range(LIMITS):
            problem.limit_peak[limit] = max(problem.limit_peak[limit], model.excess[limit, point])


@entry
def linearise(plan: Plan) -> tuple[float, float]:
    """Fill the plan's models.

    Returns the largest scaled defect, infinite if any is not finite; and how far a path limit is
    exceeded beyond the slack that the last subproblem paid for.
    """
    problem = plan.problem
    kick, azimuth = plan.parameters[KICK].value, plan.parameters[AZIMUTH].value
    store(problem.limit_peak, (FAR, FAR, FAR))
    defect = 0.0
    for index in range(problem.first, len(plan.segments)):
        segment, model = plan.segments[index], plan.models[index]
        rule, world = plan.rules[segment.order], plan.worlds[int(segment.kind == Kind.FALL)]
        position, velocity = load(problem.position), load(problem.velocity)  # Eq. (6)
        if index != problem.first:  # Eqs. (16)–(18), (20)
            parent = plan.segments[segment.parent]
            position = column(parent.position, parent.order)
            velocity = column(parent.velocity, parent.order)
            velocity = shift(velocity, segment.impulse, column(parent.control, parent.order))
        store(model.position_gap, subtract(position, column(segment.position, 0)))
        store(model.velocity_gap, subtract(velocity, column(segment.velocity, 0)))
        _differentiate(segment, model, rule, world, problem, kick, azimuth)
        _integrate(segment, model, rule)
        defect = max(defect, _collocation_defect(segment, model, rule, problem))
        if segment.kind != Kind.FALL:
            _measure_limits(segment, model, world, problem)
    excess = subtract(load(problem.limit_peak), load(problem.limit_slack))
    return defect, max(excess[0], excess[1], excess[2], 0.0)
