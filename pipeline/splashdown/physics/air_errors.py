"""One flight's errors of density and wind, as Gaussian processes in altitude.

White noise under a Gaussian window of σ = L/2 has the correlation exp(−(Δh/L)²), and is smooth.
"""

from typing import Any, NamedTuple

import numpy as np
import scipy  # which imports scipy.ndimage on first use

from splashdown.model.arrays import Array
from splashdown.model.dice import Stream
from splashdown.model.dispersions import AirScatter
from splashdown.physics.wind import CEILING, HIGHEST, LOWEST

STEP = 1e3
HEIGHTS = np.arange(LOWEST, HIGHEST + STEP, STEP)
NORMALS = 512
"""Random numbers for each profile. The filter wraps round, so there are far more than heights."""

_STORED = (HEIGHTS >= 0) & (HEIGHTS <= CEILING)
_DRIFTING = (HEIGHTS >= 0) & (HEIGHTS < 30e3)
_BRAKING = (HEIGHTS >= 30e3) & (HEIGHTS <= 80e3)
_HEATING = (HEIGHTS >= 110e3) & (HEIGHTS <= 150e3)


class AirErrors(NamedTuple):
    height: Array
    log_density: Array
    east: Array
    north: Array

    def recorded(self) -> dict[str, Any]:
        """The fields that a flight stores: the profiles, and their means over the key heights."""
        density = np.expm1(self.log_density)
        return {
            "draw_air_density": float(density[_BRAKING].mean()),
            "draw_air_density_aloft": float(density[_HEATING].mean()),
            "draw_wind_east": float(self.east[_DRIFTING].mean()),
            "draw_wind_north": float(self.north[_DRIFTING].mean()),
            "air_altitude": self.height[_STORED],
            "air_density_error": density[_STORED],
            "air_wind_east": self.east[_STORED],
            "air_wind_north": self.north[_STORED],
        }


def draw_air_errors(scatter: AirScatter, random: Stream) -> AirErrors:
    impulse_and_noise = np.vstack([np.eye(1, NORMALS), random.standard_normal((3, NORMALS))])
    width = scatter.correlation_length / 2 / STEP
    window, *smooth = scipy.ndimage.gaussian_filter1d(impulse_and_noise, width, mode="wrap")
    fading = np.interp(HEIGHTS, [CEILING, HIGHEST], [1.0, 0.0]) / np.sqrt(np.sum(window**2))
    sigmas = scatter.density_sigma, scatter.wind_sigma, scatter.wind_sigma
    return AirErrors(
        HEIGHTS,
        *(
            np.interp(HEIGHTS, scatter.altitude, sigma) * fading * error[: len(HEIGHTS)]
            for sigma, error in zip(sigmas, smooth, strict=True)
        ),
    )
