"""The autopilot: from the direction that guidance wants to a gimbal angle and a thruster torque.

It is digital, and a cascade. The error in attitude sets a rate of turn, and the error in rate an
angular acceleration. For small errors that is a second-order loop at the stage's bandwidth. For
large ones, each loop asks no more than the next can take back in time. It cancels the air's
torque, which would overturn a small stage faster than the loop could answer. An observer integrates
whatever acceleration is still unexplained, and cancels that too: it is the integral action.
"""

import math
from typing import NamedTuple

from splashdown.kernels.jit import kernel
from splashdown.kernels.layout import Record, slot
from splashdown.model.arrays import Array
from splashdown.physics.rigid_body import (
    AXIS,
    Airframe,
    Balance,
    nozzle_direction,
    per_inertia,
    times_inertia,
)
from splashdown.physics.vectors import (
    ZERO,
    Vector,
    add,
    angle_between,
    cross,
    dot,
    load,
    norm,
    scale,
    shift,
    store,
    subtract,
    turn_toward,
    unit,
)

DAMPING = 0.8
OBSERVER = 2.0
"""The observer's bandwidth, over the autopilot's."""
MOST_PHASE = 0.15
"""The largest product of the bandwidth and the autopilot's period."""
BRAKING = 0.5
"""The part of an actuator's limit that is counted on to stop a turn."""
LEAST_THRUST = 0.1
"""Below this part of the stage's peak thrust, the thrusters take over from the gimbal."""
LOST_ANGLE, LEAST_RECOVERY, LOST_TIME = math.radians(20), math.radians(1), 4.0
"""Control is lost once the axis has been this far off, and closing more slowly, for so long."""
TUMBLING = math.radians(10)
"""Each such angle that it turns further away meanwhile counts as a second more."""


class Autopilot(Record):
    command: Array = slot("rad", "the deflection that the gimbal is sent to", 3)
    torque: Array = slot("N m", "of the thrusters", 3)
    disturbance: Array = slot("rad/s²", "the observer's estimate", 3)
    expected: Array = slot("rad/s", "the last rate, with half a period of the gimbal's effect", 3)
    is_running: bool = slot("1", "whether `expected` is known")
    is_gimballed: bool = slot("1", "whether the gimbal steers, and not the thrusters")
    adrift: float = slot("s", "spent beyond `LOST_ANGLE` without recovering")


class Situation(NamedTuple):
    """What the autopilot is told. Vectors are in the body's axes."""

    wanted: Vector
    wanted_rate: Vector
    rate: Vector
    deflection: Vector
    thrust: float
    airflow: Vector
    """The direction of flight through the air, times the dynamic pressure."""


@kernel
def bandwidth_of(frame: Airframe, period: float) -> float:
    return min(frame.bandwidth, MOST_PHASE / period)


@kernel
def preview(frame: Airframe, period: float) -> float:
    """How far ahead the steering's rate is averaged, which offsets the lag of the rate loop."""
    return 1.0 / (DAMPING * bandwidth_of(frame, period))


@kernel
def _at_most(a: Vector, size: float) -> Vector:
    return scale(size, unit(a)) if norm(a) > size else a


@kernel
def _response(error: Vector, gain: float, limit: float) -> Vector:
    """Linear in the error, but no faster than can be stopped by changing at a part of `limit`."""
    return _at_most(scale(gain, error), math.sqrt(2.0 * BRAKING * limit * norm(error)))


@kernel
def _trimmed(balance: Balance, now: Situation, thrust: float) -> Vector:
    """The axis at which thrust and normal force together push as guidance expects of the thrust.

    It leans into the airflow. The normal force counts with the side force that balances it.
    """
    lift = balance.normal_area * max(1.0 - balance.pressure_arm / balance.pivot[0], 0.0)
    return unit(shift(now.wanted, lift / thrust, now.airflow))


@kernel
def _air_torque(balance: Balance, now: Situation) -> Vector:
    return scale(-balance.normal_area * balance.pressure_arm, cross(AXIS, now.airflow))


@kernel
def _observe(
    pilot: Autopilot, balance: Balance, now: Situation, period: float, gain: float
) -> None:
    swing = scale(
        now.thrust, cross(scale(balance.pivot[0], AXIS), nozzle_direction(now.deflection))
    )
    swing = add(swing, _air_torque(balance, now))
    half = scale(0.5 * period, per_inertia(balance.inertia, swing))
    if pilot.is_running:
        unexplained = scale(1.0 / period, subtract(now.rate, add(load(pilot.expected), half)))
        unexplained = subtract(unexplained, per_inertia(balance.inertia, load(pilot.torque)))
        estimate = load(pilot.disturbance)
        store(pilot.disturbance, shift(estimate, gain * period, subtract(unexplained, estimate)))
    store(pilot.expected, add(now.rate, half))
    pilot.is_running = True


@kernel
def control(
    pilot: Autopilot, frame: Airframe, balance: Balance, now: Situation, period: float, slew: float
) -> None:
    """One cycle. The body is to turn no faster than `slew`, and not to roll."""
    bandwidth, pitch = bandwidth_of(frame, period), balance.inertia[1]
    _observe(pilot, balance, now, period, OBSERVER * bandwidth)
    pilot.is_gimballed = now.thrust > LEAST_THRUST * frame.peak_thrust
    leverage = -balance.pivot[0] * now.thrust
    most, most_jerk = frame.thruster_torque / pitch, math.inf
    if pilot.is_gimballed:
        most, most_jerk = frame.gimbal * leverage / pitch, frame.gimbal_rate * leverage / pitch

    goal = _trimmed(balance, now, now.thrust if pilot.is_gimballed else frame.peak_thrust)
    angle, way = angle_between(AXIS, goal), unit(cross(AXIS, turn_toward(AXIS, goal, 1.0)))
    closing = _response(scale(angle, way), 0.5 * bandwidth / DAMPING, most)
    rate = _at_most(add(now.wanted_rate, closing), slew)
    push = scale(2.0 * DAMPING * bandwidth, subtract(rate, now.rate))
    if pilot.is_gimballed:
        across = subtract(rate, (0.0, now.rate[1], now.rate[2]))
        push = shift(_response(across, 2.0 * DAMPING * bandwidth, most_jerk), push[0], AXIS)
    torque = times_inertia(balance.inertia, subtract(push, load(pilot.disturbance)))
    torque = subtract(torque, _air_torque(balance, now))
    store(pilot.command, ZERO)
    if pilot.is_gimballed:
        store(pilot.command, _at_most(scale(1.0 / leverage, cross(AXIS, torque)), frame.gimbal))
        torque = shift(ZERO, torque[0], AXIS)
    for axis in range(3):
        pilot.torque[axis] = min(max(torque[axis], -frame.thruster_torque), frame.thruster_torque)

    recovery = dot(now.rate, way)
    if angle < LOST_ANGLE:
        pilot.adrift = 0.0
    elif recovery < min(LEAST_RECOVERY, 0.5 * slew):
        pilot.adrift += period * (1.0 + max(-recovery, 0.0) / TUMBLING)
