"""Six degrees of freedom: the equations of `dynamics.py`, with Euler's equations and a quaternion.

The body's x axis points forward, and its axes are principal ones. Drag and the white noise act
through the centre of mass. The exhaust is taken to carry away the angular momentum that the burnt
propellant had, so that jet damping and the inertia's rate of change cancel.
"""

import math
from typing import NamedTuple

from splashdown.kernels.jit import kernel
from splashdown.kernels.layout import Record, slot
from splashdown.model.arrays import Array
from splashdown.physics.air import log_density, relative_velocity
from splashdown.physics.dynamics import Propulsion, drag_rate, net_thrust
from splashdown.physics.earth import Globe, gravity, spot_at
from splashdown.physics.vectors import Vector, add, cross, dot, load, norm, scale, shift, subtract
from splashdown.physics.world import Body

Quaternion = tuple[float, float, float, float]
"""Scalar first. It turns the body's axes into inertial ones."""
AXIS: Vector = (1.0, 0.0, 0.0)
UNTURNED: Quaternion = (1.0, 0.0, 0.0, 0.0)


class Airframe(Record):
    """A stage's `Attitude`, for the kernels. Each pair is at the two masses of `mass`."""

    mass: Array = slot("kg", "of the stack at ignition and at burnout", 2)
    inertia: Array = slot("kg m²", "in pitch and yaw", 2)
    roll_inertia: Array = slot("kg m²", "about the axis", 2)
    nozzle_arm: Array = slot("m", "behind the centre of mass", 2)
    pressure_arm: Array = slot("m", "ahead of the centre of mass", 2)
    normal_area: float = slot("m²", "normal force over q·sin α")
    gimbal: float = slot("rad", "largest deflection")
    gimbal_rate: float = slot("rad/s", "fastest deflection")
    gimbal_lag: float = slot("s", "time constant of the actuator")
    thruster_torque: float = slot("N m", "most about each axis")
    bandwidth: float = slot("rad/s", "of the autopilot")
    peak_thrust: float = slot("N", "of the stage's own motor, without boosters")
    misalignment: Array = slot("rad", "of the line from the pivot to the centre of mass", 3)


class Balance(NamedTuple):
    """The airframe at one mass, in the body's axes and from its centre of mass."""

    inertia: Vector
    pivot: Vector
    pressure_arm: float
    normal_area: float


class Motion(NamedTuple):
    position: Vector
    velocity: Vector
    attitude: Quaternion
    rate: Vector
    """In the body's axes."""


class Effort(NamedTuple):
    """All that acts on the body at one instant, but for gravity and the air."""

    motor: Propulsion
    """Its direction is the nozzle's, in the body's axes."""
    surge: float
    jitter: Vector
    """The white noise over T/m: along the thrust, and inertial."""
    torque: Vector
    balance: Balance


@kernel
def _between(ends: Array, part: float) -> float:
    return ends[0] + part * (ends[1] - ends[0])


@kernel
def balance_at(frame: Airframe, mass: float) -> Balance:
    part = min(max((frame.mass[0] - mass) / (frame.mass[0] - frame.mass[1]), 0.0), 1.0)
    pitch = _between(frame.inertia, part)
    return Balance(
        (_between(frame.roll_inertia, part), pitch, pitch),
        scale(-_between(frame.nozzle_arm, part), add(AXIS, load(frame.misalignment))),
        _between(frame.pressure_arm, part),
        frame.normal_area,
    )


@kernel
def to_inertial(q: Quaternion, a: Vector) -> Vector:
    twice = scale(2.0, cross(q[1:], a))
    return add(shift(a, q[0], twice), cross(q[1:], twice))


@kernel
def to_body(q: Quaternion, a: Vector) -> Vector:
    return to_inertial((-q[0], q[1], q[2], q[3]), a)


@kernel
def _product(p: Quaternion, q: Quaternion) -> Quaternion:
    x, y, z = shift(shift(cross(p[1:], q[1:]), p[0], q[1:]), q[0], p[1:])
    return p[0] * q[0] - dot(p[1:], q[1:]), x, y, z


@kernel
def _normalised(q: Quaternion) -> Quaternion:
    factor = 1.0 / math.sqrt(q[0] * q[0] + dot(q[1:], q[1:]))
    return factor * q[0], factor * q[1], factor * q[2], factor * q[3]


@kernel
def pointed(q: Quaternion, direction: Vector) -> Quaternion:
    """The attitude after the shortest turn of the body's axis to this unit vector."""
    x, y, z = to_body(q, direction)
    turn = (1.0 + x, 0.0, -z, y) if x > 1e-12 - 1.0 else (0.0, 0.0, 0.0, 1.0)
    return _normalised(_product(q, turn))


@kernel
def per_inertia(inertia: Vector, torque: Vector) -> Vector:
    return torque[0] / inertia[0], torque[1] / inertia[1], torque[2] / inertia[2]


@kernel
def times_inertia(inertia: Vector, a: Vector) -> Vector:
    return inertia[0] * a[0], inertia[1] * a[1], inertia[2] * a[2]


@kernel
def _rates(earth: Globe, body: Body, now: Motion, effort: Effort) -> Motion:
    """The rate of change of each part of the motion."""
    motor, balance, spot = effort.motor, effort.balance, spot_at(earth, now.position)
    relative = relative_velocity(earth, spot, now.velocity)
    airspeed, airflow = norm(relative), to_body(now.attitude, relative)
    slope = 0.5 * math.exp(log_density(earth, spot)[0]) * airspeed * balance.normal_area
    normal = 0.0, -slope * airflow[1], -slope * airflow[2]
    thrust = net_thrust(earth, spot, motor.vacuum_thrust, motor.exit_area)[0]

    force = to_inertial(now.attitude, shift(normal, thrust * (1.0 + effort.surge), motor.direction))
    pull = shift(
        gravity(earth, now.position), 1.0 / motor.mass, shift(force, thrust, effort.jitter)
    )
    drag = drag_rate(earth, body, spot, airspeed, motor.mass)[0]

    torque = shift(effort.torque, thrust, cross(balance.pivot, motor.direction))
    torque = shift(torque, balance.pressure_arm, cross(AXIS, normal))
    torque = subtract(torque, cross(now.rate, times_inertia(balance.inertia, now.rate)))
    x, y, z = scale(0.5, now.rate)
    turning = _product(now.attitude, (0.0, x, y, z))
    spin_up = per_inertia(balance.inertia, torque)
    return Motion(now.velocity, shift(pull, -drag, relative), turning, spin_up)


@kernel
def _moved(now: Motion, step: float, rates: Motion) -> Motion:
    x, y, z = shift(now.attitude[1:], step, rates.attitude[1:])
    return Motion(
        shift(now.position, step, rates.position),
        shift(now.velocity, step, rates.velocity),
        (now.attitude[0] + step * rates.attitude[0], x, y, z),
        shift(now.rate, step, rates.rate),
    )


@kernel
def rigid_step(
    earth: Globe, body: Body, now: Motion, step: float, start: Effort, middle: Effort, end: Effort
) -> Motion:
    """One step of the classical fourth-order Runge–Kutta method."""
    rates, total = _rates(earth, body, now, start), now
    for weight, part, effort in ((1.0, 0.5, middle), (2.0, 0.5, middle), (2.0, 1.0, end)):
        total = _moved(total, weight * step / 6.0, rates)
        rates = _rates(earth, body, _moved(now, part * step, rates), effort)
    position, velocity, attitude, rate = _moved(total, step / 6.0, rates)
    return Motion(position, velocity, _normalised(attitude), rate)


@kernel
def nozzle_direction(deflection: Vector) -> Vector:
    """The thrust's direction in the body's axes. A deflection has no x component."""
    angle = norm(deflection)
    return shift((math.cos(angle), 0.0, 0.0), math.sin(angle) / angle if angle else 1.0, deflection)


@kernel
def gimbal_after(frame: Airframe, deflection: Vector, command: Vector, time: float) -> Vector:
    """A first-order lag with a limit on its rate, solved for a command that is held."""
    error = subtract(deflection, command)
    size = norm(error)
    if size == 0.0:
        return command
    limited = min(max(size / frame.gimbal_rate - frame.gimbal_lag, 0.0), time)
    left = (size - limited * frame.gimbal_rate) * math.exp((limited - time) / frame.gimbal_lag)
    return shift(command, left / size, error)
