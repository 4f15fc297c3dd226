"""The air at a position: its density, its pressure, and a vehicle's velocity through it.

The pattern of density is fixed in the inertial frame, like the Sun; the air turns with the Earth.
"""

import numpy as np

from splashdown.kernels.jit import inlined
from splashdown.model.arrays import Array
from splashdown.model.ascent import Atmosphere, Wind
from splashdown.physics.curves import add_level_spline, fit_falling, look_up
from splashdown.physics.earth import Globe, Layers, Spot, through_vertical, turning_velocity
from splashdown.physics.variation import fit_variation, variation_at
from splashdown.physics.vectors import TINY, Vector, add, scale, shift, subtract
from splashdown.physics.wind import add_wind, fill_wind, wind_slopes, wind_velocity


def fill_air(earth: Globe, air: Atmosphere, wind: Wind | None) -> None:
    heights = np.array(air.altitude)
    for layers, mean, variation in (
        (earth.density, air.density, air.density_variation),
        (earth.pressure, air.pressure, air.pressure_variation),
    ):
        fit_falling(layers.mean, heights, np.log(np.maximum(mean, TINY)))
        if variation:
            fit_variation(layers.variation, heights, np.array(variation))
    fill_wind(earth.wind, wind)


def add_errors(earth: Globe, heights: Array, log_density: Array, east: Array, north: Array) -> None:
    """Add one flight's errors of density and wind, sampled as `add_wind` requires."""
    earth.density.has_error = True
    add_level_spline(earth.density.error, heights, log_density)
    add_wind(earth.wind, heights, east, north)


@inlined
def _logarithm(earth: Globe, layers: Layers, spot: Spot) -> tuple[float, Vector]:
    value, slope = look_up(layers.mean, spot.height)
    if layers.has_error:
        error, error_slope = look_up(layers.error, spot.height)
        value, slope = value + error, slope + error_slope
    if not layers.variation.present:
        return value, scale(slope, spot.up)
    change, by_height, by_up = variation_at(layers.variation, spot.height, spot.up)
    return value + change, shift(through_vertical(earth, spot, by_up), slope + by_height, spot.up)


@inlined
def log_density(earth: Globe, spot: Spot) -> tuple[float, Vector]:
    """ln ρ, with ρ in kg/m³, and its gradient."""
    return _logarithm(earth, earth.density, spot)


@inlined
def log_pressure(earth: Globe, spot: Spot) -> tuple[float, Vector]:
    """ln p, with p in Pa, and its gradient."""
    return _logarithm(earth, earth.pressure, spot)


@inlined
def relative_velocity(earth: Globe, spot: Spot, velocity: Vector) -> Vector:
    """Through the air: v_rel = v − ω × r − wind."""
    over_ground = subtract(velocity, turning_velocity(earth, spot.position))
    if spot.height >= earth.wind.calm_above:
        return over_ground
    return subtract(over_ground, wind_velocity(earth.wind, spot.height, spot.up))


@inlined
def through_relative_velocity(earth: Globe, spot: Spot, gradient: Vector) -> Vector:
    """What a gradient with respect to v_rel adds to the one with respect to position."""
    by_turning = turning_velocity(earth, gradient)
    if spot.height >= earth.wind.calm_above:
        return by_turning
    by_height, by_up = wind_slopes(earth.wind, spot.height, spot.up, scale(-1.0, gradient))
    return add(by_turning, shift(through_vertical(earth, spot, by_up), by_height, spot.up))
