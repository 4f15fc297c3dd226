"""What the flight computer knows of the vehicle, and its estimate of a solid stage's mass."""

import math
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from scipy.integrate import cumulative_trapezoid

from splashdown.errors import InputError
from splashdown.gnc.arcs import Arc
from splashdown.model.arrays import Array
from splashdown.model.ascent import SIMULTANEOUS
from splashdown.model.records import Nominal
from splashdown.model.scenario import Scenario
from splashdown.optimise.planning.warm_start import nominal_phases
from splashdown.physics.air import relative_velocity
from splashdown.physics.dynamics import drag_rate, net_thrust
from splashdown.physics.earth import spot_at
from splashdown.physics.vectors import TINY, ZERO, Vector, norm, vector
from splashdown.physics.world import make_world, white_intensity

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


def as_vector(name: str, values: Any) -> Vector:
    try:
        x, y, z = map(float, values)
    except (TypeError, ValueError):
        raise InputError(f"{name} must be three numbers, not {values!r}") from None
    return x, y, z


class MassEstimate:
    """A liquid stage gauges its tanks. A solid motor's mass is the schedule's, at the burn rate
    that best explains the sensed Δv, given the scatter of the motors and the white noise."""

    def __init__(self, scenario: Scenario, nominal: Nominal, arc: Arc, time: float, clock: float):
        """The motor is at the nominal time `clock` of its burn, at `time`."""
        self._arc, self._offset, self._lead = arc, clock - time, 0.0
        is_doubtful = arc.burns and (scenario.noise.thrust_sigma or scenario.noise.isp_sigma)
        self._table = _expected(scenario, nominal, arc, clock) if is_doubtful else None
        vehicle, self._gauged_from = scenario.vehicle, math.inf
        if vehicle.stages[arc.stage].liquid:
            boosters = () if arc.stage else vehicle.boosters
            self._gauged_from = max((each.jettison for each in boosters), default=0.0)

    def __call__(self, state: Measurement) -> Measurement:
        """`state` has the mass that a gauge would read, as does the schedule of an exact motor."""
        if self._table is None or state.time >= self._gauged_from:
            return state
        clocks, expected, gains = self._table
        clock = state.time + self._offset
        if clock + max(self._lead, 0.0) < clocks[-1]:
            surplus = state.delta_v - np.interp(clock, clocks, expected)
            self._lead = float(np.interp(clock, clocks, gains) * surplus)
        return state._replace(mass=self._arc.mass_at(clock + self._lead))


def _expected(
    scenario: Scenario, nominal: Nominal, arc: Arc, start: float
) -> tuple[Array, Array, Array]:
    """Against nominal time: the sensed Δv, and the seconds of lead that 1 m/s more implies."""
    time, mass, thrust = (values[arc.schedule[0] > start - SIMULTANEOUS] for values in arc.schedule)
    push, elapsed, noise = thrust / mass, time - start, scenario.noise
    loss = np.interp(time, nominal.time, _lost_to_the_air(scenario, nominal))
    loss -= loss[0]
    expected = _running(push, time) - loss
    # The surplus is by_thrust·(thrust error) + by_isp·(Isp error); the burn rate's error is the
    # first error less the second.
    by_thrust, by_isp = elapsed * push, expected - elapsed * push
    variance = (noise.thrust_sigma * by_thrust) ** 2 + (noise.isp_sigma * by_isp) ** 2
    variance += white_intensity(scenario) * _running(push**2, time) + (AIR_DOUBT * loss) ** 2
    covariance = noise.thrust_sigma**2 * by_thrust - noise.isp_sigma**2 * by_isp
    return time, expected, elapsed * covariance / (variance + TINY)


@lru_cache(maxsize=8)
def _lost_to_the_air(scenario: Scenario, nominal: Nominal) -> Array:
    """The Δv that drag and back-pressure have cost, up to each of the nominal's points."""
    world, lost = make_world(scenario, scenario.algorithm.j2), np.zeros(len(nominal.time))
    for point in np.flatnonzero(nominal.thrust):
        motor = nominal_phases(scenario, nominal)[nominal.point_phase[point]].motor
        spot, mass = spot_at(world.earth, vector(nominal.position[point])), nominal.mass[point]
        speed = norm(relative_velocity(world.earth, spot, vector(nominal.velocity[point])))
        net = net_thrust(world.earth, spot, nominal.thrust[point], motor.exit_area if motor else 0)
        drag = speed * drag_rate(world.earth, world.vehicle, spot, speed, mass)[0]
        lost[point] = drag + (nominal.thrust[point] - net[0]) / mass
    return _running(lost, nominal.time)


def _running(rate: Array, time: Array) -> Array:
    return cumulative_trapezoid(rate, time, initial=0)
