"""The end of a burn above the guided stage: steering along the velocity that is still to be gained.

So late, errors of position cannot be steered out, and the optimiser would only swing the vehicle
about. The aim is the orbit in which the last plan ended this burn, wherever the vehicle meets it.
A liquid stage cuts off on the accelerometer's count. A solid one cannot, and so sheds what it has
to spare by yawing: its thrust sweeps from θ on one side to θ on the other, and gains sin θ/θ of
its Δv along the chord.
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
    TINY,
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

HELD = 2.0
"""Seconds before the end from which the steering is left as it is."""
LAST_LOOK = 0.5
"""The count at which to cut off is last updated about this many seconds before it."""
MIDDLE = 0.55
"""The part of a burn's remaining time in which half of its Δv is gained, roughly."""
KNOTS = np.array([0.0, 0.5, 1.0, 2.0, 2 * HELD])
"""Seconds ahead at which a command gives a direction."""
MOST_CORRECTION, WIDEST_SWEEP = math.radians(20), math.radians(75)


class CutOff:
    def __init__(
        self, earth: Globe, arc: Arc, planned: Steering, aim: Measurement, axis: float, shed: bool
    ):
        """`aim` is the planned end of the burn, and `axis` the semi-major axis to reach."""
        self._earth, self._arc, self._planned, self._axis = earth, arc, planned, axis
        self._end, self._sheds = aim.time, shed
        self._normal = unit(cross(aim.position, aim.velocity))
        self._eccentricity = eccentricity_vector(earth.mu, aim.position, aim.velocity)
        self._side = math.copysign(1.0, dot(direction_at(planned, aim.time), self._normal))

    def step(self, state: Measurement, flying: Steering, period: float) -> Order:
        time, (to_go, available) = state.time, self._left(state)
        thrust = direction_at(flying, time)
        needed = scale(available, thrust)
        for _ in range(3):
            needed = self._to_gain(state, to_go, needed)
            if not self._sheds:
                to_go = self._time_to_gain(state, max(dot(needed, thrust), 0.0))
        self._end = time + to_go
        steering = self._steering(time, to_go, needed, available) if to_go > HELD else flying
        wait = min(period, max(to_go / 2, LAST_LOOK)) if to_go > 1.5 * LAST_LOOK else math.inf
        command = Command(steering, time + wait)
        if self._sheds:
            return Order(command)
        along = dot(needed, direction_at(steering, time + MIDDLE * to_go))
        return Order(command, end_delta_v=state.delta_v + along)

    def _left(self, state: Measurement) -> tuple[float, float]:
        """The seconds and the Δv of burn that are left."""
        arc, (times, masses, thrusts) = self._arc, self._arc.schedule
        if not self._sheds:
            to_go = max(self._end - state.time, 0.0)
            return to_go, to_go * thrusts[-1] / state.mass
        clock = arc.clock_at(state.mass)
        ahead = np.linspace(clock, arc.end, 33)
        push = np.interp(ahead, times, thrusts) / np.interp(ahead, times, masses)
        return arc.end - clock, float(np.trapezoid(push, ahead))

    def _time_to_gain(self, state: Measurement, delta_v: float) -> float:
        motor = self._arc.phases[-1].motor
        assert motor is not None
        return -state.mass / motor.flow[0] * math.expm1(-delta_v * motor.flow[0] / motor.thrust[0])

    def _to_gain(self, state: Measurement, to_go: float, guess: Vector) -> Vector:
        """The thrust's Δv that ends in the orbit, at the place to which `guess` leads."""
        earth, position, velocity = self._earth, state.position, state.velocity
        pull = gravity(earth, shift(position, to_go / 2, shift(velocity, 0.2, guess)))
        mean = shift(shift(velocity, to_go / 2, pull), 1 - MIDDLE, guess)
        end = shift(position, to_go, mean)
        heading = unit(cross(self._normal, add(self._eccentricity, unit(end))))
        required = scale(speed_at(earth.mu, min(norm(end), 2 * self._axis), self._axis), heading)
        return subtract(required, shift(velocity, to_go, pull))

    def _steering(self, time: float, to_go: float, needed: Vector, available: float) -> Steering:
        """The plan's own turn, about the direction that is needed."""
        planned = self._planned
        middle = direction_at(planned, time + MIDDLE * to_go)
        sweep, most = 0.0, MOST_CORRECTION
        if self._sheds:
            spare = max(1 - norm(needed) / (available + TINY), 0.0)
            sweep = self._side * min(math.sqrt(6 * spare * (1 + 0.3 * spare)), WIDEST_SWEEP)
            most += WIDEST_SWEEP
        chord = turn_toward(middle, unit(needed), most)
        across = unit(shift(self._normal, -dot(self._normal, chord), chord))
        knots = []
        for when in np.unique(np.minimum(time + KNOTS, time + to_go)).tolist():
            yaw = sweep * (1 - (when - time) / (MIDDLE * to_go))
            swept = shift(scale(math.cos(yaw), chord), math.sin(yaw), across)
            knots.append((*unit(add(swept, subtract(direction_at(planned, when), middle))), when))
        return np.array(knots)
