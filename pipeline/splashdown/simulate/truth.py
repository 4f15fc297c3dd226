"""Flying the true vehicle: the stochastic differential equation of Eqs. (57) and (58).

The Wiener process is taken as straight between the ticks of a fixed clock, so each tick has one
disturbing acceleration whatever the guidance does. Runge–Kutta steps stop at every tick and event,
and a point mass's at every steering knot; nothing snaps to the guidance cycle.
"""

import math

from splashdown.gnc.autopilot import LOST_TIME, Situation, control, preview
from splashdown.gnc.steering import WHEN, Steering, direction_at, direction_before, next_knot
from splashdown.kernels.jit import entry, kernel
from splashdown.optimise.constraints import dynamic_pressure
from splashdown.optimise.constraints.ground import DEEPEST
from splashdown.optimise.constraints.limit import Point
from splashdown.optimise.constraints.table import COUNT as LIMITS
from splashdown.optimise.constraints.table import value_of, write_values
from splashdown.physics.air import relative_velocity
from splashdown.physics.dynamics import into_airflow, net_thrust
from splashdown.physics.earth import clearance, gravity, spot_at, vertical
from splashdown.physics.rigid_body import AXIS, balance_at, to_body, to_inertial
from splashdown.physics.vectors import (
    ZERO,
    Vector,
    add,
    angle_between,
    cross,
    dot,
    load,
    scale,
    shift,
    store,
    subtract,
    turn_toward,
    unit,
)
from splashdown.simulate.motion import (
    Truth,
    ahead,
    attitude_of,
    axis_of,
    deflection_after,
    motor_after,
    nozzle_after,
    white_noise,
)
from splashdown.simulate.sensors import sense, tilted

INSTANT = 1e-9
"""Times that differ by fewer seconds than this differ by rounding."""
COUNTED = 1e-3
"""A cut-off is due once the accelerometer's count is within these m/s of it."""

Readings = tuple[float, Vector, Vector, float, float, Vector, float, Vector]
"""The fields of a `Measurement`."""


@kernel
def _thrust(truth: Truth) -> float:
    """Net of the back-pressure."""
    earth, motor = truth.world.earth, motor_after(truth, 0.0, ZERO)
    spot = spot_at(earth, load(truth.state.position))
    return net_thrust(earth, spot, motor.vacuum_thrust, motor.exit_area)[0]


@kernel
def _point(truth: Truth, position: Vector, velocity: Vector, axis: Vector) -> Point:
    """A point mass has no angle of attack in a coast."""
    state, piece = truth.state, truth.pieces[truth.state.piece]
    aimed = state.is_rigid or piece.thrust > 0.0 or piece.thrust_rate > 0.0
    return Point(position, velocity, axis if aimed else ZERO, state.exposed, True, False)


@kernel
def _observe(truth: Truth, until: float, start: Vector, end: Vector) -> None:
    """Take the samples due before `until`, each by a side step that leaves the flight as it is."""
    state = truth.state
    point = _point(truth, load(state.position), load(state.velocity), start)
    for limit in range(LIMITS):
        value = value_of(limit, truth.world.earth, point)
        if value > state.limit_peaks[limit] or math.isnan(state.limit_peaks[limit]):
            state.limit_peaks[limit] = value
    while state.samples < len(truth.history):
        sample = truth.history[state.samples]
        if sample.time >= until - INSTANT:
            break
        step = max(sample.time - state.time, 0.0)
        turned = angle_between(start, end) * step / (until - state.time)
        position, velocity, attitude, _ = ahead(truth, step, start, turn_toward(start, end, turned))
        sample.mass, sample.thrust = motor_after(truth, step, ZERO)[:2]
        store(sample.position, position)
        store(sample.velocity, velocity)
        store(sample.body_axis, to_inertial(attitude, AXIS))
        store(sample.thrust_direction, to_inertial(attitude, nozzle_after(state, step)))
        point = _point(truth, position, velocity, load(sample.body_axis))
        write_values(truth.world.earth, point, sample.limit_values)
        state.samples += 1


@kernel
def _step(truth: Truth, until: float, start: Vector, end: Vector) -> None:
    state, earth, step = truth.state, truth.world.earth, until - truth.state.time
    position, velocity, attitude, rate = ahead(truth, step, start, end)
    pull = add(gravity(earth, load(state.position)), gravity(earth, position))
    kick = shift(subtract(velocity, load(state.velocity)), -0.5 * step, pull)
    sense(state.sensors, earth, position, attitude, kick, step)

    middle, (surge, jitter) = unit(add(start, end)), white_noise(truth)
    halfway = motor_after(truth, 0.5 * step, ZERO)
    kick = scale(step * halfway.vacuum_thrust / halfway.mass, shift(jitter, surge, middle))
    state.disturbance_along += dot(kick, middle)
    if until > state.late_from:
        up = vertical(earth, position)
        state.disturbance_late += dot(kick, unit(shift(up, -dot(up, middle), middle)))

    if state.is_rigid:
        store(state.deflection, deflection_after(state, step))
    store(state.position, position)
    store(state.velocity, velocity)
    store(state.rate, rate)
    state.attitude[0], state.attitude[1], state.attitude[2], state.attitude[3] = attitude
    state.mass, state.time = motor_after(truth, step, ZERO).mass, until
    state.crashed = not (clearance(earth, position) > -DEEPEST and state.mass > 0.0)


@kernel
def _run_autopilot(truth: Truth, steering: Steering) -> None:
    state, earth, frame = truth.state, truth.world.earth, truth.state.airframe
    attitude, lead = attitude_of(state), preview(frame, state.tick_length)
    wanted, later = direction_at(steering, state.time), direction_at(steering, state.time + lead)
    turning = scale(angle_between(wanted, later) / lead, unit(cross(wanted, later)))
    position, velocity = load(state.position), load(state.velocity)
    pressure = dynamic_pressure.at(earth, position, velocity) if state.senses_airflow else 0.0
    now = Situation(
        to_body(attitude, tilted(state.sensors, wanted, -1.0)),
        cross(AXIS, cross(to_body(attitude, turning), AXIS)),
        load(state.rate),
        load(state.deflection),
        _thrust(truth),
        scale(pressure, to_body(attitude, into_airflow(earth, position, velocity))),
    )
    balance = balance_at(frame, state.mass)
    control(state.autopilot, frame, balance, now, state.tick_length, state.slew_limit)
    state.steered_tick = state.tick


@kernel
def _turn(truth: Truth, steering: Steering, stop: float) -> tuple[float, Vector, Vector]:
    """When the next step ends; and the axis as it starts, and as a point mass has it then."""
    state = truth.state
    start = axis_of(state)
    if state.is_rigid:
        if state.steered_tick < state.tick:
            _run_autopilot(truth, steering)
        return stop, start, start
    knot = next_knot(steering, state.time + INSTANT)
    if knot < len(steering):
        stop = min(stop, steering[knot, WHEN])
    end = tilted(state.sensors, direction_before(steering, knot, stop), -1.0)
    if state.slew_limit < math.inf:
        return stop, start, turn_toward(start, end, state.slew_limit * (stop - state.time))
    return stop, tilted(state.sensors, direction_before(steering, knot, state.time), -1.0), end


@kernel
def _time_to_count(truth: Truth, left: float) -> float:
    """How long the accelerometer takes to count `left` more, at the present acceleration."""
    state, (surge, jitter) = truth.state, white_noise(truth)
    share = 1.0 + surge + to_body(attitude_of(state), jitter)[0]
    push = share * motor_after(truth, 0.0, ZERO).vacuum_thrust / state.mass
    return left / push if push > 0.0 else math.inf


@kernel
def _read(truth: Truth, is_burning: bool) -> Readings:
    state, earth, sensors = truth.state, truth.world.earth, truth.state.sensors
    position, velocity = load(state.position), load(state.velocity)
    push = _thrust(truth) / state.mass if is_burning else 0.0
    return (
        state.time,
        add(position, add(load(sensors.position_bias), load(sensors.position_drift))),
        add(velocity, add(load(sensors.velocity_bias), load(sensors.velocity_drift))),
        state.mass,
        abs(push * (1.0 + sensors.accelerometer_scale[0]) + sensors.accelerometer_bias[0]),
        tilted(sensors, axis_of(state), 1.0),
        sensors.delta_v,
        relative_velocity(earth, spot_at(earth, position), velocity),
    )


@entry
def fly_until(truth: Truth, steering: Steering, until: float, cut_off: float) -> Readings:
    """Fly this steering until a time, a count of Δv, the last piece's end or the vehicle's loss."""
    state, pieces = truth.state, truth.pieces
    burnout = pieces[len(pieces) - 1].end
    while state.time < min(until, burnout) and not state.crashed:
        left = cut_off - state.sensors.delta_v
        if left < COUNTED or state.autopilot.adrift > LOST_TIME:
            break
        tick_end = state.epoch + (state.tick + 1) * state.tick_length
        stop = min(until if until < tick_end + INSTANT else tick_end, pieces[state.piece].end)
        if left < math.inf:
            stop = min(stop, state.time + _time_to_count(truth, left))
        stop, start, end = _turn(truth, steering, stop)
        _observe(truth, stop, start, end)
        _step(truth, stop, start, end)
        if stop >= tick_end - INSTANT:
            axis = axis_of(state)
            rate = angle_between(load(state.tick_axis), axis) / state.tick_length
            state.peak_turn_rate, state.tick = max(state.peak_turn_rate, rate), state.tick + 1
            store(state.tick_axis, axis)
        if stop >= pieces[state.piece].end and state.piece + 1 < len(pieces):
            state.piece += 1
    if state.time >= burnout:
        axis = axis_of(state)
        _observe(truth, state.time + 10.0 * INSTANT, axis, axis)
    return _read(truth, state.time < burnout)
