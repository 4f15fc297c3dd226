"""The dispersions' keys as a `Noise`."""

from splashdown.config.building.units import in_si
from splashdown.config.keys.schema import NoiseConfig
from splashdown.config.keys.validate import BadKey, check_rising
from splashdown.model.ascent import Floats
from splashdown.model.dispersions import AirScatter, Noise


def build_noise(noise: NoiseConfig) -> Noise:
    if noise.extra_impulse_percent > 0 and noise.extra_burn_time_s == 0:
        raise BadKey("noise.extra_impulse_percent", "needs noise.extra_burn_time_s above 0")
    return in_si(Noise, noise, air=_air_scatter(noise))


def _air_scatter(noise: NoiseConfig) -> AirScatter | None:
    altitudes = noise.air_altitude_km or [0.0]
    check_rising(altitudes, "noise.air_altitude_km")

    def by_altitude(name: str, to_si: float) -> Floats:
        given = getattr(noise, name)
        values = given if isinstance(given, list) else [given] * len(altitudes)
        if len(values) != len(altitudes):
            raise BadKey(
                f"noise.{name}",
                f"has {len(values)} values: give one, or one for each of the "
                f"{len(noise.air_altitude_km or [])} in noise.air_altitude_km",
            )
        return tuple(to_si * value for value in values)

    density = by_altitude("air_density_sigma_percent", 0.01)
    wind = by_altitude("air_wind_sigma_m_s", 1.0)
    if not any(density + wind):
        return None
    heights = tuple(1e3 * altitude for altitude in altitudes)
    return AirScatter(heights, density, wind, 1e3 * noise.air_correlation_km)
