"""A flight's random numbers (the paper's section 4.2). They depend on its `Dice` alone.

Every number is drawn whatever the config asks for, and only then scaled, so all algorithms and
noise levels meet the same flight.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from splashdown.model.arrays import Array
from splashdown.model.dice import Dice
from splashdown.model.scenario import Scenario
from splashdown.physics.air_errors import AirErrors, draw_air_errors

DISPERSIONS, GUIDED_NOISE, OTHER_NOISE, AIR, BODIES, MOTORS, SENSORS, STATES = range(8)
"""The independent streams of a flight."""


class MotorErrors(NamedTuple):
    thrust: float
    isp: float
    """These two are relative errors."""
    pointing: tuple[float, float]
    """Toward the body's y and z axes. Boosters have none of their own."""

    @property
    def pace(self) -> float:
        """The factor on its burn rate. Its propellant is what was loaded."""
        return (1 + self.thrust) / (1 + self.isp)


@dataclass(frozen=True)
class Draws:
    altitude: float
    velocity: Array
    """Downrange, crossrange and up."""
    extra_burn_time: float
    extra_impulse: float
    stages: tuple[MotorErrors, ...]
    boosters: tuple[MotorErrors, ...]
    density: float
    drag: float
    ascent_drag: float
    """Relative errors: of all the air, of the spent guided stage, and of the climbing vehicle."""
    position_bias: Array
    velocity_bias: Array
    """The navigation's two biases are in the inertial frame."""
    accelerometer_bias: Array
    accelerometer_scale: Array
    gyro_drift: Array
    """The sensors' errors are in the body's axes."""
    air: AirErrors | None = None

    def recorded(self, guided_stage: int) -> dict[str, Any]:
        along, cross, up = self.velocity.tolist()
        return (self.air.recorded() if self.air else {}) | {
            "draw_altitude": self.altitude,
            "draw_velocity_along": along,
            "draw_velocity_cross": cross,
            "draw_velocity_up": up,
            "draw_extra_burn_time": self.extra_burn_time,
            "draw_extra_impulse": self.extra_impulse,
            "draw_thrust": self.stages[guided_stage].thrust,
            "draw_isp": self.stages[guided_stage].isp,
            "draw_density": self.density,
            "draw_drag": self.drag,
        }


def draw(scenario: Scenario, dice: Dice) -> Draws:
    noise, vehicle, random = scenario.noise, scenario.vehicle, dice.stream(DISPERSIONS)
    altitude, radius, burn_time, impulse = random.random(4).tolist()
    heading, position_bias, velocity_bias = random.standard_normal((3, 3))
    *guided, density, drag, ascent_drag = random.standard_normal(5)
    speed = noise.velocity_error * (1.0 if noise.velocity_on_surface else radius ** (1 / 3))

    stages = len(vehicle.stages)
    normals = dice.stream(MOTORS).standard_normal((stages + len(vehicle.boosters), 4))
    normals[vehicle.guided_stage, :2] = guided
    # Log-normal, so that no factor can go negative.
    errors = np.expm1(normals[:, :2] * [noise.thrust_sigma, noise.isp_sigma])
    errors = np.c_[errors, noise.pointing_sigma * normals[:, 2:]]
    motors = tuple(MotorErrors(thrust, isp, (y, z)) for thrust, isp, y, z in errors.tolist())
    bias, scale, drift = dice.stream(SENSORS).standard_normal((3, 3))
    is_lit = not noise.lower_stages  # or else the stages below make the errors at ignition
    return Draws(
        is_lit * noise.altitude_error * (2 * altitude - 1),
        is_lit * speed * heading / np.linalg.norm(heading),
        noise.extra_burn_time * (1 - burn_time),
        noise.extra_impulse * impulse * vehicle.stages[vehicle.guided_stage].motor.total_impulse,
        motors[:stages],
        motors[stages:],
        float(np.expm1(noise.density_sigma * density)),
        float(np.expm1(noise.drag_sigma * drag)),
        float(np.expm1(noise.drag_sigma * ascent_drag)),
        noise.position_sigma * position_bias,
        noise.velocity_sigma * velocity_bias,
        noise.accelerometer_bias_sigma * bias,
        noise.accelerometer_scale_sigma * scale,
        noise.gyro_drift_sigma * drift,
        draw_air_errors(noise.air, dice.stream(AIR)) if noise.air else None,
    )
