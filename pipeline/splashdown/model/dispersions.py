"""What flights depend on and their nominal does not: scatter, guidance cycles and sampling."""

import math
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from splashdown.model.arrays import Array
from splashdown.model.ascent import (
    Atmosphere,
    Floats,
    PlannedAlgorithm,
    PlannedMission,
    Wind,
    Winds,
)

AIRCRAFT_ALTITUDE = 18.3e3
"""The default top of the aircraft areas: flight level 600."""


@dataclass(frozen=True)
class Day:
    """The true air of a launch day. The ascent and its guidance keep to the planned air."""

    atmosphere: Atmosphere
    wind: Wind | None
    winds: Winds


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
    accelerometer_bias_sigma: float = 0.0
    accelerometer_scale_sigma: float = 0.0
    gyro_drift_sigma: float = 0.0
    """Navigation errors: 1σ on each axis. The last three make it drift."""
    thrust_sigma: float = 0.0
    isp_sigma: float = 0.0
    density_sigma: float = 0.0
    drag_sigma: float = 0.0
    """These four are 1σ fractions. Each motor and each body has its own error."""
    j2: bool = False
    air: AirScatter | None = None
    lower_stages: bool = False
    """Whether the flight is whole: from the pad to orbit."""
    rigid_body: bool = False
    pointing_sigma: float = 0.0
    """The misalignment of each stage's thrust: 1σ in pitch and in yaw."""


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


THRUST_SENSED, LONGEST_TAIL = 0.05, 30.0
"""A motor is out once it gives under these m/s², or so many seconds after its nominal burnout."""


@dataclass(frozen=True)
class Algorithm(PlannedAlgorithm):
    period: float = 1.0
    deadline: float | None = None
    """Wall-clock seconds after which a solve counts as late. Set, it ends reproducibility."""
    to_orbit: bool = False
    orbit_period: float = 5.0
    """The guidance period of the stages above, where they are flown."""
    law: str | None = None
    """`module:Class` of the user's guidance, flown on the nominal that `name` chooses."""

    @property
    def is_open_loop(self) -> bool:
        return self.name == "open_loop" and not self.law

    @property
    def replans(self) -> bool:
        """Whether any stage is guided in closed loop."""
        return self.to_orbit or not self.is_open_loop

    def next_cycle(self, time: float, wait: float, burnout: float, holds: bool) -> float:
        """The cycle after the one at `time`, or infinity. Cycles are quick after `wait` seconds,
        and go on past the burnout for a law that `holds` the impact point."""
        time += min(self.period, max(wait, self.terminal_period))
        return time if time < burnout + LONGEST_TAIL * (holds and self.tail_steering) else math.inf


HistoryStep = float | Literal["auto"] | None
"""Seconds between the samples of a flight's histories. None leaves them out."""
EVEN_STEP = 0.5
FIRST_STEP, WIDENING = 4.0, 1 / 40
"""With "auto", samples start this many seconds apart. Late in the flight, the step is this part of
the time."""


def history_times(step: HistoryStep, count: int = 0, duration: float = 0.0) -> Array:
    """The times of so many samples, from the flight's start; or of those that cover `duration`."""
    if step is None:
        return np.empty(0)
    if step != "auto":
        return step * np.arange(count or math.ceil(duration / step) + 1, dtype=float)
    scale = FIRST_STEP / WIDENING
    count = count or math.ceil(math.asinh(duration / scale) / WIDENING) + 2
    return np.round(scale * np.sinh(WIDENING * np.arange(count)), 1)


@dataclass(frozen=True)
class Sampling:
    seed: int = 20211025
    history_step: HistoryStep = EVEN_STEP
