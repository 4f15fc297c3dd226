"""How the true flight differs from the plan."""

from dataclasses import dataclass

from splashdown.model.ascent import Floats


@dataclass(frozen=True)
class AirScatter:
    """Errors of the air that change smoothly with altitude. Each σ is linear between the rows."""

    altitude: Floats
    density_sigma: Floats
    """Of the density's logarithm."""
    wind_sigma: Floats
    """Of the east and of the north component."""
    correlation_length: float
    """Errors this far apart in altitude have a correlation of 1/e."""


@dataclass(frozen=True)
class Noise:
    """How the true flight differs from the guidance's model. The defaults disperse nothing."""

    disturbance: float = 0.0
    """α_G, as a fraction of the thrust acceleration."""
    parallel_ratio: float = 5.0
    wiener_time: float | None = None
    """The Wiener process's time unit. None is √(R³/μ)."""
    altitude_error: float = 0.0
    velocity_error: float = 0.0
    velocity_on_surface: bool = False
    """Draw the ignition velocity error on the sphere, not inside it."""
    extra_burn_time: float = 0.0
    extra_impulse: float = 0.0
    """Largest extra impulse, as a fraction of the motor's. Needs `extra_burn_time` > 0."""
    tail_noise: bool = False
    physical_tail: bool = False
    slew_limit: float | None = None
    latency: float = 0.0
    position_sigma: float = 0.0
    velocity_sigma: float = 0.0
    """Navigation errors: 1σ on each axis."""
    thrust_sigma: float = 0.0
    isp_sigma: float = 0.0
    density_sigma: float = 0.0
    drag_sigma: float = 0.0
    """These four are 1σ fractions; the last two act on the fall."""
    j2: bool = False
    air: AirScatter | None = None
    lower_stages: bool = False
    """Whether all that is dropped before guidance starts is flown too, from the pad."""
    pointing_sigma: float = 0.0
    """Of each of those stages' thrust, on each axis."""
