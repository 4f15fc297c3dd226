"""A flight's random numbers (the paper's section 4.2). They depend on its `Dice` alone.

Every number is drawn whatever the config asks for, and only then scaled, so all algorithms and
noise levels meet the same flight.
"""

from dataclasses import dataclass

import numpy as np

from splashdown.model.arrays import Array
from splashdown.model.dice import Dice
from splashdown.model.scenario import Scenario
from splashdown.physics.air_errors import AirErrors, draw_air_errors

DISPERSIONS, GUIDED_NOISE, UPPER_NOISE, AIR, BODIES, LOWER_STAGES, LOWER_AIR = range(7)
"""The independent streams of a flight."""


@dataclass(frozen=True)
class Draws:
    altitude: float
    velocity: Array
    """Downrange, crossrange and up."""
    extra_burn_time: float
    extra_impulse: float
    thrust: float
    isp: float
    density: float
    drag: float
    """These four are relative errors."""
    position_bias: Array
    velocity_bias: Array
    """The navigation's two biases are in the inertial frame."""
    air: AirErrors | None = None


@dataclass(frozen=True)
class LowerDraws:
    """The errors of the ascent from the pad, and of the air that its bodies fall through."""

    thrust: Array
    isp: Array
    """Factors, one for each stage."""
    pointing: Array
    """For each stage, the small rotation of its thrust, in the inertial frame."""
    density: float
    drag: float
    """Factors on the air's density, and on the drag of the climbing vehicle."""
    air: AirErrors | None


def draw(scenario: Scenario, dice: Dice) -> Draws:
    noise, random = scenario.noise, dice.stream(DISPERSIONS)
    altitude, radius, burn_time, impulse = random.random(4).tolist()
    heading, position_bias, velocity_bias = random.standard_normal((3, 3))
    # Log-normal, so that no factor can go negative.
    sigmas = noise.thrust_sigma, noise.isp_sigma, noise.density_sigma, noise.drag_sigma
    thrust, isp, density, drag = np.expm1(sigmas * random.standard_normal(4)).tolist()
    speed = noise.velocity_error * (1.0 if noise.velocity_on_surface else radius ** (1 / 3))
    motor = scenario.vehicle.stages[scenario.vehicle.guided_stage].motor
    return Draws(
        noise.altitude_error * (2 * altitude - 1),
        speed * heading / np.linalg.norm(heading),
        noise.extra_burn_time * (1 - burn_time),
        noise.extra_impulse * impulse * motor.total_impulse,
        thrust,
        isp,
        density,
        drag,
        noise.position_sigma * position_bias,
        noise.velocity_sigma * velocity_bias,
        draw_air_errors(noise.air, dice.stream(AIR)) if noise.air else None,
    )


def draw_lower(scenario: Scenario, dice: Dice) -> LowerDraws:
    noise, random = scenario.noise, dice.stream(LOWER_STAGES)
    density, drag = np.exp((noise.density_sigma, noise.drag_sigma) * random.standard_normal(2))
    normals = random.standard_normal((len(scenario.vehicle.stages), 5))
    return LowerDraws(
        np.exp(noise.thrust_sigma * normals[:, 0]),
        np.exp(noise.isp_sigma * normals[:, 1]),
        noise.pointing_sigma * normals[:, 2:],
        float(density),
        float(drag),
        draw_air_errors(noise.air, dice.stream(LOWER_AIR)) if noise.air else None,
    )
