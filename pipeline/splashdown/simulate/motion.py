"""The true vehicle's state, and one step of its motion as a point mass or as a rigid body."""

from typing import NamedTuple

from splashdown.gnc.autopilot import Autopilot
from splashdown.kernels.jit import kernel, share_properties
from splashdown.kernels.layout import Record, Records, slot
from splashdown.model.arrays import Array
from splashdown.optimise.constraints.table import COUNT as LIMITS
from splashdown.physics.dynamics import Propulsion
from splashdown.physics.integrate import runge_kutta
from splashdown.physics.rigid_body import (
    AXIS,
    Airframe,
    Effort,
    Motion,
    Quaternion,
    balance_at,
    gimbal_after,
    nozzle_direction,
    pointed,
    rigid_step,
    to_inertial,
)
from splashdown.physics.vectors import ZERO, Vector, add, load, scale, shift, unit
from splashdown.physics.world import World
from splashdown.simulate.sensors import Sensors
from splashdown.simulate.true_motor import Piece


class State(Record):
    time: float = slot("s", "from lift-off")
    position: Array = slot("m", "inertial", 3)
    velocity: Array = slot("m/s", "inertial", 3)
    mass: float = slot("kg", "of the vehicle")
    attitude: Array = slot("1", "a quaternion; a point mass never rolls", 4)
    rate: Array = slot("rad/s", "of a rigid body, in its own axes", 3)
    deflection: Array = slot("rad", "of a rigid body's nozzle", 3)
    piece: int = slot("1", "the one being flown")
    exposed: bool = slot("1", "whether the payload is bare")
    crashed: bool = slot("1", "whether it is underground, or has no mass left")

    is_rigid: bool = slot("1", "whether an autopilot turns it")
    senses_airflow: bool = slot("1", "whether that autopilot trims for the normal force")
    slew_limit: float = slot("rad/s", "fastest that it may turn; infinite for no limit")
    airframe: Airframe = slot("1", "of the lowest stage")
    autopilot: Autopilot = slot("1", "its commands and its memory")
    sensors: Sensors = slot("1", "their errors")

    noise_size: float = slot("1", "α_G·√(time unit / time held), which scales the normals")
    parallel_ratio: float = slot("1", "α_G∥: the noise's factor along the thrust")
    epoch: float = slot("s", "from lift-off, at which the ticks start")
    tick_length: float = slot("s", "the longest step, and the autopilot's period")
    ticks_held: int = slot("1", "for which the noise is held")
    tick: int = slot("1", "the one being flown")
    steered_tick: int = slot("1", "the last in which the autopilot has acted")
    tick_axis: Array = slot("1", "the body's axis as the tick began", 3)
    samples: int = slot("1", "of the history, taken so far")

    limit_peaks: Array = slot("its own", "each path limit's highest value so far, or NaN", LIMITS)
    peak_turn_rate: float = slot("rad/s", "over one tick, so far")
    disturbance_along: float = slot("m/s", "the noise's Δv along the thrust, in this arc")
    late_from: float = slot("s", "from lift-off, at which `disturbance_late` begins to count")
    disturbance_late: float = slot("m/s", "the noise's upward Δv across the thrust since then")


class Sample(Record):
    time: float = slot("s", "from lift-off, at which it is due")
    position: Array = slot("m", "inertial", 3)
    velocity: Array = slot("m/s", "inertial", 3)
    thrust_direction: Array = slot("1", "inertial, without the white noise", 3)
    body_axis: Array = slot("1", "inertial", 3)
    mass: float = slot("kg", "of the vehicle")
    thrust: float = slot("N", "in vacuum")
    limit_values: Array = slot("its own", "of each path limit", LIMITS)


class Truth(NamedTuple):
    states: Records[State]
    worlds: Records[World]
    pieces: Records[Piece]
    normals: Array
    """Four for each time that the noise is held. After the last they repeat."""
    history: Records[Sample]

    @property
    def state(self) -> State:
        return self.states[0]

    @property
    def world(self) -> World:
        return self.worlds[0]


share_properties(Truth)


@kernel
def attitude_of(state: State) -> Quaternion:
    return state.attitude[0], state.attitude[1], state.attitude[2], state.attitude[3]


@kernel
def axis_of(state: State) -> Vector:
    return to_inertial(attitude_of(state), AXIS)


@kernel
def white_noise(truth: Truth) -> tuple[float, Vector]:
    """G·dw/dt of Eq. (58), as a multiple of T/m: along the thrust, and in inertial axes."""
    state = truth.state
    if not truth.pieces[state.piece].noisy:
        return 0.0, ZERO
    normals = truth.normals[state.tick // state.ticks_held % len(truth.normals)]
    size = state.noise_size
    return size * state.parallel_ratio * normals[3], scale(size, load(normals))


@kernel
def motor_after(truth: Truth, elapsed: float, direction: Vector) -> Propulsion:
    state, piece = truth.state, truth.pieces[truth.state.piece]
    since = state.time - piece.start
    flow = piece.flow + piece.flow_rate * (since + 0.5 * elapsed)
    thrust = piece.thrust + piece.thrust_rate * (since + elapsed)
    return Propulsion(state.mass - flow * elapsed, thrust, piece.exit_area, direction)


@kernel
def deflection_after(state: State, elapsed: float) -> Vector:
    command = load(state.autopilot.command)
    return gimbal_after(state.airframe, load(state.deflection), command, elapsed)


@kernel
def nozzle_after(state: State, elapsed: float) -> Vector:
    """The thrust's direction in the body's axes. A point mass is always in trim."""
    if state.is_rigid:
        return nozzle_direction(deflection_after(state, elapsed))
    return unit(add(AXIS, load(state.airframe.misalignment)))


@kernel
def _effort(truth: Truth, elapsed: float) -> Effort:
    state, (surge, jitter) = truth.state, white_noise(truth)
    motor = motor_after(truth, elapsed, nozzle_after(state, elapsed))
    balance = balance_at(state.airframe, motor.mass)
    return Effort(motor, surge, jitter, load(state.autopilot.torque), balance)


@kernel
def _push(truth: Truth, elapsed: float, attitude: Quaternion) -> Propulsion:
    surge, jitter = white_noise(truth)
    direction = to_inertial(attitude, nozzle_after(truth.state, elapsed))
    return motor_after(truth, elapsed, shift(jitter, 1.0 + surge, direction))


@kernel
def ahead(truth: Truth, step: float, start: Vector, end: Vector) -> Motion:
    """The motion one step on. A point mass's axis turns from `start` to `end` meanwhile."""
    state, earth, body = truth.state, truth.world.earth, truth.world.vehicle
    now = Motion(load(state.position), load(state.velocity), attitude_of(state), load(state.rate))
    if state.is_rigid:
        efforts = _effort(truth, 0.0), _effort(truth, 0.5 * step), _effort(truth, step)
        return rigid_step(earth, body, now, step, *efforts)
    first = pointed(now.attitude, start)
    middle, last = pointed(first, unit(add(start, end))), pointed(first, end)
    pushes = _push(truth, 0.0, first), _push(truth, 0.5 * step, middle), _push(truth, step, last)
    position, velocity = runge_kutta(earth, body, now.position, now.velocity, step, *pushes)
    return Motion(position, velocity, last, ZERO)
