"""What flights depend on and their nominal does not: scatter, guidance cycles and sampling."""

from dataclasses import dataclass, field

from splashdown.model.ascent import Floats, PlannedAlgorithm, PlannedMission


@dataclass(frozen=True)
class AirScatter:
    """Errors of the air that change smoothly with altitude. Each σ is linear between the rows."""

    altitude: Floats
    density_sigma: Floats
    """The σ of the density's logarithm."""
    wind_sigma: Floats
    """The σ of the wind's east and north components, each."""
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
    """The pointing error of each lower stage's thrust: 1σ on each axis."""


@dataclass(frozen=True)
class InjectionTolerances:
    """The largest errors of a flight that has reached its orbit. For None, see `injection.py`."""

    semi_major_axis: float | None = None
    eccentricity: float | None = None
    inclination: float | None = None


@dataclass(frozen=True)
class Mission(PlannedMission):
    injection_tolerances: InjectionTolerances = field(
        default=InjectionTolerances(), metadata={"key_prefix": "injection_tolerance"}
    )


@dataclass(frozen=True)
class Algorithm(PlannedAlgorithm):
    period: float = 1.0
    deadline: float | None = None
    """Wall-clock seconds after which a solve counts as late. Set, it ends reproducibility."""
    to_orbit: bool = False
    orbit_period: float = 5.0
    """The guidance period of the stages above, with `to_orbit`."""
    law: str | None = None
    """`module:Class` of the user's guidance, flown on the nominal that `name` chooses."""

    @property
    def is_open_loop(self) -> bool:
        return self.name == "open_loop" and not self.law

    @property
    def replans(self) -> bool:
        """Whether any stage is guided in closed loop."""
        return self.to_orbit or not self.is_open_loop


@dataclass(frozen=True)
class Sampling:
    seed: int = 20211025
    history_step: float | None = 0.5
    """Seconds between the samples of a flight's histories. None leaves them out."""
