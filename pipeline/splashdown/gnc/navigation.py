"""What the flight computer knows of the vehicle, and its estimate of a solid stage's mass."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.integrate import cumulative_trapezoid

from splashdown.gnc.arcs import Arc
from splashdown.model.arrays import Array
from splashdown.model.records import Nominal
from splashdown.model.scenario import Scenario
from splashdown.physics.earth import gravity
from splashdown.physics.vectors import TINY, ZERO, Vector, vector
from splashdown.physics.world import make_world, wiener_time

AIR_DOUBT = 0.1
"""The relative σ that the estimate assumes for the Δv lost to drag and back-pressure."""


class Measurement(NamedTuple):
    """All that the guidance is told. Inertial frame; time from lift-off."""

    time: float
    position: Vector
    velocity: Vector
    mass: float
    sensed_acceleration: float | None = None
    attitude: Vector | None = None
    """The unit vector along the body."""
    delta_v: float = 0.0
    """What the accelerometer has counted along the body, since the arc began."""
    airflow: Vector = ZERO
    """The velocity through the air."""

    def is_usable(self) -> bool:
        total = sum(self.position) + sum(self.velocity) + (self.sensed_acceleration or 0.0)
        total += self.mass + sum(self.attitude or ZERO)
        return math.isfinite(total) and self.mass > 0 and any(self.position)


class MassEstimate:
    """A liquid stage gauges its tanks. A solid motor's mass is the schedule's, at the burn rate
    that best explains the sensed Δv, given the scatter of the motors and the white noise."""

    def __init__(self, scenario: Scenario, nominal: Nominal, arc: Arc, time: float, clock: float):
        """The motor is at the nominal time `clock` of its burn, at `time`."""
        self._arc, self._offset, self._lead = arc, clock - time, 0.0
        self._table = _expected(scenario, nominal, arc, clock) if arc.burns else None
        vehicle, self._gauged_from = scenario.vehicle, math.inf
        if vehicle.stages[arc.stage].liquid:
            boosters = () if arc.stage else vehicle.boosters
            self._gauged_from = max((each.jettison for each in boosters), default=0.0)

    def __call__(self, state: Measurement) -> Measurement:
        """`state` has the mass that a gauge would read."""
        if self._table is None or state.time >= self._gauged_from:
            return state
        clocks, expected, gains = self._table
        clock = state.time + self._offset
        if clock + max(self._lead, 0.0) < clocks[-1]:
            surplus = state.delta_v - np.interp(clock, clocks, expected)
            self._lead = float(np.interp(clock, clocks, gains) * surplus)
        return state._replace(mass=self._arc.mass_at(clock + self._lead))


@lru_cache(maxsize=32)
def _expected(
    scenario: Scenario, nominal: Nominal, arc: Arc, start: float
) -> tuple[Array, Array, Array]:
    """Against nominal time: the sensed Δv, and the seconds of lead that 1 m/s more implies."""
    own = np.isin(nominal.point_phase, arc.first_phase + np.arange(len(arc.phases)))
    own &= nominal.phase_start[nominal.point_phase] >= start - 1e-6
    time, push = nominal.time[own], nominal.thrust[own] / nominal.mass[own]
    earth, noise = make_world(scenario, scenario.algorithm.j2).earth, scenario.noise
    pull = np.array([gravity(earth, vector(position)) for position in nominal.position[own]])
    sensed = nominal.velocity[own] - cumulative_trapezoid(pull, time, axis=0, initial=0)
    along = np.sum(np.diff(sensed, axis=0) * nominal.thrust_direction[own][1:], axis=1)
    expected, elapsed = np.r_[0, np.cumsum(along)], time - start

    # The surplus is by_thrust·(thrust error) + by_isp·(Isp error); the burn rate's error is the
    # first error less the second.
    by_thrust, by_isp = elapsed * push, expected - elapsed * push
    white = noise.disturbance**2 * (1 + noise.parallel_ratio**2) * wiener_time(scenario)
    variance = (
        (noise.thrust_sigma * by_thrust) ** 2
        + (noise.isp_sigma * by_isp) ** 2
        + white * cumulative_trapezoid(push**2, time, initial=0)
        + (AIR_DOUBT * (cumulative_trapezoid(push, time, initial=0) - expected)) ** 2
    )
    covariance = noise.thrust_sigma**2 * by_thrust - noise.isp_sigma**2 * by_isp
    return time, expected, elapsed * covariance / (variance + TINY)
