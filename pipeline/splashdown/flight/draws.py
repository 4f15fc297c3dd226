"""A flight's random numbers (the paper's section 4.2). They depend on its seed and index alone.

Every number is drawn whatever the config asks for, and only then scaled, so all algorithms and
noise levels meet the same flight.
"""

from dataclasses import dataclass

import numpy as np

from splashdown.flight.air_errors import AirErrors, draw_air_errors
from splashdown.records import Array
from splashdown.scenario import Scenario

DISPERSIONS, GUIDED_NOISE, UPPER_NOISE, AIR = range(4)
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
    """Of the navigation, in the inertial frame."""
    air: AirErrors | None = None


def stream(seed: int, index: int, purpose: int) -> np.random.Generator:
    return np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(index, purpose)))


def draw(scenario: Scenario, seed: int, index: int) -> Draws:
    noise, random = scenario.noise, stream(seed, index, DISPERSIONS)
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
        draw_air_errors(noise.air, stream(seed, index, AIR)) if noise.air else None,
    )
