"""The inertial navigation's errors, which grow from those of its accelerometers and gyros."""

from splashdown.kernels.jit import kernel
from splashdown.kernels.layout import Record, slot
from splashdown.model.arrays import Array
from splashdown.physics.earth import Globe, gravity
from splashdown.physics.rigid_body import Quaternion, to_body, to_inertial
from splashdown.physics.vectors import Vector, add, cross, load, shift, store, subtract, unit


class Sensors(Record):
    accelerometer_bias: Array = slot("m/s²", "in the body's axes", 3)
    accelerometer_scale: Array = slot("1", "relative error on each of the body's axes", 3)
    gyro_drift: Array = slot("rad/s", "in the body's axes", 3)
    position_bias: Array = slot("m", "inertial and constant", 3)
    velocity_bias: Array = slot("m/s", "inertial and constant", 3)
    position_drift: Array = slot("m", "inertial, so far", 3)
    velocity_drift: Array = slot("m/s", "inertial, so far", 3)
    tilt: Array = slot("rad", "the small inertial rotation from the true attitude to the known", 3)
    delta_v: float = slot("m/s", "counted along the body since the arc began")


@kernel
def sense(
    sensors: Sensors,
    earth: Globe,
    position: Vector,
    attitude: Quaternion,
    kick: Vector,
    step: float,
) -> None:
    """Integrate a step in which all forces but gravity have changed the velocity by `kick`."""
    x, y, z = to_body(attitude, kick)
    by_x, by_y, by_z = load(sensors.accelerometer_scale)
    error = shift((by_x * x, by_y * y, by_z * z), step, load(sensors.accelerometer_bias))
    sensors.delta_v += x + error[0]
    tilt, off = load(sensors.tilt), load(sensors.position_drift)
    gained = add(to_inertial(attitude, error), cross(tilt, kick))
    misjudged = subtract(gravity(earth, add(position, off)), gravity(earth, position))
    drift = add(load(sensors.velocity_drift), shift(gained, step, misjudged))
    store(sensors.velocity_drift, drift)
    store(sensors.position_drift, shift(off, step, drift))
    store(sensors.tilt, shift(tilt, step, to_inertial(attitude, load(sensors.gyro_drift))))


@kernel
def tilted(sensors: Sensors, direction: Vector, sign: float) -> Vector:
    """With a sign of 1, from a true direction to the one that is known; with −1, back."""
    return unit(shift(direction, sign, cross(load(sensors.tilt), direction)))
