"""The end of a liquid burn above the guided stage, cut off on the accelerometer's count.

So late, errors of position cannot be steered out, and the optimiser would only swing the vehicle
about. So the thrust follows the velocity that is still to be gained. The aim is the orbit in which
the last plan ended this burn, wherever the vehicle meets it.
"""

import math

import numpy as np

from splashdown.gnc.arcs import Arc
from splashdown.gnc.command import Command, Order
from splashdown.gnc.navigation import Measurement
from splashdown.gnc.steering import Steering, direction_at
from splashdown.physics.earth import Globe, gravity
from splashdown.physics.orbits import eccentricity_vector, speed_at
from splashdown.physics.vectors import (
    Vector,
    add,
    cross,
    dot,
    norm,
    scale,
    shift,
    subtract,
    turn_toward,
    unit,
)

PERIOD = 1.0
HELD = 2.0
"""Seconds before the end from which the steering is left as it is."""
LAST_LOOK = 0.5
"""The count at which to cut off is last updated about this many seconds before it."""
MIDDLE = 0.55
"""The part of a burn's remaining time in which half of its Δv is gained, roughly."""
KNOTS = np.array([0.0, 0.5, 1.0, 2.0, 2 * HELD])
"""Seconds ahead at which a command gives a direction."""
MOST_CORRECTION = math.radians(20)


class Aim:
    """The orbit through a planned state, with the semi-major axis `axis`."""

    def __init__(self, earth: Globe, position: Vector, velocity: Vector, axis: float):
        self._earth, self._axis, self.normal = earth, axis, unit(cross(position, velocity))
        self.position = position
        self._eccentricity = eccentricity_vector(earth.mu, position, velocity)

    def to_gain(self, state: Measurement, to_go: float, mean_gain: Vector) -> Vector:
        """The thrust's Δv that ends in the orbit. `mean_gain`, its mean over time, says where."""
        earth, position, velocity = self._earth, state.position, state.velocity
        pull = gravity(earth, shift(position, to_go / 2, shift(velocity, 0.5, mean_gain)))
        end = shift(position, to_go, add(shift(velocity, to_go / 2, pull), mean_gain))
        heading = unit(cross(self.normal, add(self._eccentricity, unit(end))))
        required = scale(speed_at(earth.mu, min(norm(end), 2 * self._axis), self._axis), heading)
        return subtract(required, shift(velocity, to_go, pull))


class CutOff:
    def __init__(self, arc: Arc, planned: Steering, aim: Aim, end: float):
        motor = arc.phases[-1].motor
        assert motor is not None
        self._thrust, self._flow = motor.thrust[-1], motor.flow[-1]
        self._planned, self._aim, self._end = planned, aim, end

    def step(self, state: Measurement, flying: Steering) -> Order:
        time, thrust = state.time, direction_at(flying, state.time)
        to_go = max(self._end - time, 0.0)
        needed = scale(to_go * self._thrust / state.mass, thrust)
        for _ in range(3):
            needed = self._aim.to_gain(state, to_go, scale(1 - MIDDLE, needed))
            exponent = max(dot(needed, thrust), 0.0) * self._flow / self._thrust
            to_go = -state.mass / self._flow * math.expm1(-exponent)
        self._end, middle = time + to_go, time + MIDDLE * to_go
        steering = self._steering(time, middle, needed) if to_go > HELD else flying
        wait = min(PERIOD, max(to_go / 2, LAST_LOOK)) if to_go > 1.5 * LAST_LOOK else math.inf
        along = dot(needed, direction_at(steering, middle))
        return Order(Command(steering, time + wait), end_delta_v=state.delta_v + along)

    def _steering(self, time: float, middle: float, needed: Vector) -> Steering:
        """The plan's own turn, about the direction that is needed."""
        chord = direction_at(self._planned, middle)
        correction = subtract(turn_toward(chord, unit(needed), MOST_CORRECTION), chord)
        times = np.unique(np.minimum(time + KNOTS, self._end)).tolist()
        return np.array(
            [(*unit(add(direction_at(self._planned, t), correction)), t) for t in times]
        )
