"""The Earth and its air."""

import math

from splashdown.config.building.air_table import standard_air, tabulated_air
from splashdown.config.building.msis import VERSIONS, sampled_air
from splashdown.config.building.units import in_si
from splashdown.config.keys.schema import AtmosphereConfig, EarthConfig
from splashdown.config.keys.validate import BadKey
from splashdown.model.ascent import Atmosphere, Earth

_SEA_LEVEL_PRESSURE = 101325.0


def build_earth(earth: EarthConfig) -> Earth:
    gravity = earth.mu_m3_s2 / earth.radius_m**2
    if not 0.1 <= gravity <= 100:
        raise BadKey(
            "earth.mu_m3_s2",
            f"and radius_m give a gravity of {gravity:.3g} m/s²: check their units",
        )
    return in_si(Earth, earth)


def build_atmosphere(air: AtmosphereConfig, inputs: dict[str, str]) -> Atmosphere:
    if air.model == "us1976":
        return standard_air()
    if air.model in VERSIONS:
        return sampled_air(inputs)
    if air.model == "exponential":
        return _exponential(air)
    if air.table is None:
        raise BadKey("atmosphere.table", "is missing: name the file")
    return tabulated_air(air.table, inputs)


def _exponential(air: AtmosphereConfig) -> Atmosphere:
    if air.scale_height_km is None or air.sea_level_density_kg_m3 is None:
        raise BadKey("atmosphere", "needs scale_height_km and sea_level_density_kg_m3")
    density = air.sea_level_density_kg_m3
    pressure = air.sea_level_pressure_pa or _SEA_LEVEL_PRESSURE
    return Atmosphere(
        altitude=(0.0, 1e3 * air.scale_height_km),
        density=(density, density / math.e),
        pressure=(pressure, pressure / math.e),
    )
