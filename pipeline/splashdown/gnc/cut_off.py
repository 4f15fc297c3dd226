"""The end of a burn above the guided stage: steering along the velocity that is still to be gained.

So late, errors of position cannot be steered out, and the optimiser would only swing the vehicle
about. The aim is the orbit in which the last plan ended this burn, wherever the vehicle meets it.
A liquid stage cuts off on the accelerometer's count. A solid one sheds what it has to spare.
"""

import math

import numpy as np

from splashdown.gnc.arcs import Arc
from splashdown.gnc.command import Command, Order
from splashdown.gnc.navigation import Measurement
from splashdown.gnc.steering import Steering, direction_at
from splashdown.gnc.sweep import PARTS, SIMPSON, E, sweep
from splashdown.model.arrays import Array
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
    vector,
)

HELD = 2.0
"""Seconds before the end from which the steering is left as it is."""
LAST_LOOK = 0.5
"""The count at which to cut off is last updated about this many seconds before it."""
MIDDLE = 0.55
"""The part of a burn's remaining time in which half of its Δv is gained, roughly."""
KNOTS = np.array([0.0, 0.5, 1.0, 2.0, 2 * HELD])
"""Seconds ahead at which a command gives a direction."""
MOST_CORRECTION = math.radians(20)
PERIOD = 1.0
CORNER=E("CORNER",.35)
LEAN=math.radians(E("LEAN",25))


class _LastStretch:
    def __init__(self, earth: Globe, arc: Arc, planned: Steering, aim: Measurement, axis: float):
        """`aim` is the planned end of the burn, and `axis` the semi-major axis to reach."""
        self._earth, self._arc, self._planned, self._axis = earth, arc, planned, axis
        self._end, self._normal = aim.time, unit(cross(aim.position, aim.velocity))
        self._eccentricity = eccentricity_vector(earth.mu, aim.position, aim.velocity)

    def _to_gain(self, state: Measurement, to_go: float, guess: Vector, early: Vector) -> Vector:
        """The thrust's Δv that ends in the orbit, at the place to which `guess` leads."""
        earth, position, velocity = self._earth, state.position, state.velocity
        pull = gravity(earth, shift(position, to_go / 2, shift(velocity, 0.2, guess)))
        mean = add(shift(velocity, to_go / 2, pull), early)
        end = shift(position, to_go, mean)
        heading = unit(cross(self._normal, add(self._eccentricity, unit(end))))
        required = scale(speed_at(earth.mu, min(norm(end), 2 * self._axis), self._axis), heading)
        return subtract(required, shift(velocity, to_go, pull))

    def _about(self, needed: Vector, middle: float, times: Array) -> Array:
        """The plan's own turn about the direction that is needed: a row for each time."""
        planned = direction_at(self._planned, middle)
        correction = subtract(turn_toward(planned, unit(needed), MOST_CORRECTION), planned)
        return np.array([unit(add(direction_at(self._planned, t), correction)) for t in times])


class CutOff(_LastStretch):
    def step(self, state: Measurement, flying: Steering) -> Order:
        time, thrust = state.time, direction_at(flying, state.time)
        motor, to_go = self._arc.phases[-1].motor, max(self._end - state.time, 0.0)
        assert motor is not None
        needed, exhaust = scale(to_go * motor.thrust[0] / state.mass, thrust), motor.thrust[0] / motor.flow[0]
        for _ in range(3):
            needed = self._to_gain(state, to_go, needed, scale(1 - MIDDLE, needed))
            burnt = -state.mass * math.expm1(-max(dot(needed, thrust), 0.0) / exhaust)
            to_go = burnt / motor.flow[0]
        self._end, middle, steering = time + to_go, time + MIDDLE * to_go, flying
        if to_go > HELD:
            times = np.unique(np.minimum(time + KNOTS, self._end))
            steering = np.c_[self._about(needed, middle, times), times]
        wait = min(PERIOD, max(to_go / 2, LAST_LOOK)) if to_go > 1.5 * LAST_LOOK else math.inf
        along = dot(needed, direction_at(steering, middle))
        return Order(Command(steering, time + wait), end_delta_v=state.delta_v + along)


class Shedding(_LastStretch):
    _back=0.0
    rate = math.pi
    """At which it plans to turn."""

    def step(self, state: Measurement, flying: Steering) -> Order:
        arc, (clocks, masses, thrusts) = self._arc, self._arc.schedule
        clock = arc.clock_at(state.mass)
        if (to_go := arc.end - clock) < LAST_LOOK:
            return Order(Command(flying, math.inf))
        ahead, times = clock + to_go * PARTS, state.time + to_go * PARTS
        gains = np.interp(ahead, clocks, thrusts) / np.interp(ahead, clocks, masses)
        gains *= to_go * SIMPSON
        if not self._back:
            chord = direction_at(self._planned, state.time + MIDDLE * to_go)
            up = unit(cross(chord, self._normal))
            side = np.array(shift(scale(math.cos(LEAN), up), math.sin(LEAN), cross(up, chord)))
            self._axes = np.array([chord, side, np.cross(chord, side)])
            self._back = (1 - CORNER) * to_go
        planned, last = (np.array([direction_at(s, t) for t in times]) for s in (self._planned, flying))
        needed = vector(gains @ last)
        if True:
            needed = self._to_gain(state, to_go, needed, vector((gains * (1 - PARTS)) @ last))
        planned, last, wanted = planned @ self._axes.T, last @ self._axes.T, self._axes @ needed
        third = (wanted[2] - gains @ planned[:, 2]) / gains.sum()
        third = np.clip(planned[:, 2] + np.clip(third, -MOST_CORRECTION, MOST_CORRECTION), -1, 1)
        level = np.sqrt(1 - third**2)
        corner = 1 - self._back / to_go
        corner = corner if corner > 0.05 else 0.5
        bases = (np.arctan2(each[:, 1], each[:, 0]) for each in (planned, last))
        angles = sweep(*bases, self.rate * to_go, gains * level, wanted)
        directions = np.c_[level * np.cos(angles), level * np.sin(angles), third]
        wait = min(PERIOD, max(to_go / 8, LAST_LOOK / 2))
        import os
        if os.environ.get("DBG"): print(f"{state.time:.1f} togo {to_go:.1f} V {gains.sum():.0f}", wanted.round(), (wanted-gains@directions).round(), np.degrees(angles[[0,4,10]]).round())
        return Order(Command(np.c_[directions @ self._axes, times], state.time + wait))
