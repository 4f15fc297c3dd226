"""The dispersions' keys as a `Noise`."""

import math

from splashdown.config.building.mission import radians
from splashdown.config.keys.schema import NoiseConfig
from splashdown.config.keys.validate import BadKey, check_rising
from splashdown.model.ascent import Floats
from splashdown.model.dispersions import AirScatter, Noise


def build_noise(noise: NoiseConfig) -> Noise:
    if noise.extra_impulse_percent > 0 and noise.extra_burn_time_s == 0:
        raise BadKey("noise.extra_impulse_percent", "needs noise.extra_burn_time_s above 0")
    return Noise(
        disturbance=noise.disturbance,
        parallel_ratio=noise.parallel_ratio,
        wiener_time=noise.wiener_time_s,
        altitude_error=noise.altitude_error_m,
        velocity_error=noise.velocity_error_m_s,
        velocity_on_surface=noise.velocity_on_surface,
        extra_burn_time=noise.extra_burn_time_s,
        extra_impulse=noise.extra_impulse_percent / 100,
        tail_noise=noise.tail_noise,
        physical_tail=noise.physical_tail,
        slew_limit=radians(noise.slew_limit_deg_s),
        latency=noise.latency_s,
        position_sigma=noise.position_sigma_m,
        velocity_sigma=noise.velocity_sigma_m_s,
        thrust_sigma=noise.thrust_sigma_percent / 100,
        isp_sigma=noise.isp_sigma_percent / 100,
        density_sigma=noise.density_sigma_percent / 100,
        drag_sigma=noise.drag_sigma_percent / 100,
        j2=noise.j2,
        air=_air_scatter(noise),
        lower_stages=noise.lower_stages,
        pointing_sigma=math.radians(noise.pointing_sigma_deg),
    )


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
