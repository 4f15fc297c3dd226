"""A guidance law of your own: classical linear-tangent steering.

    splashdown run algorithm.law=examples.linear_tangent:LinearTangent

The tangents of the thrust's pitch and yaw are linear in time. Each cycle chooses their four
coefficients so as to reach the nominal's height, climb rate and plane at the start of its final
turn, which is then flown as planned. A solid motor cannot cut off, so the speed along the track is
whatever is left. The law knows nothing of the splash-down or of the heat flux.
"""

import math

import numpy as np
from scipy.optimize import root

from splashdown import Command
from splashdown.records import Array, Nominal, Outcome
from splashdown.scenario import Scenario

FROZEN = 10.0
"""Seconds before the turn at which feedback ends, since its gains grow without bound."""
INSTANT = 1e-6
"""Seconds. At burnout itself the nominal has no thrust direction."""
SLICES = 100
"""Of the time to go, for the midpoint rule."""


class LinearTangent:
    def __init__(self, scenario: Scenario, nominal: Nominal) -> None:
        self.nominal, self.mu, self.period = nominal, scenario.earth.mu, scenario.algorithm.period
        self.turn = nominal.burnout_time - scenario.algorithm.neutral_axis_duration
        self.target = self._on_nominal(nominal.position, self.turn)
        self.target_velocity = self._on_nominal(nominal.velocity, self.turn)
        up = self.target / np.linalg.norm(self.target)
        across = np.cross(up, self.target_velocity)
        across /= np.linalg.norm(across)
        self.along, self.sideways = np.cross(across, up), np.array([up, across])
        self.coefficients = np.zeros(4)

    def step(self, time: float, position: Array, velocity: Array, mass: float) -> Command:
        nominal, to_go = self.nominal, self.turn - time
        width = to_go / SLICES
        times = time + width * (np.arange(SLICES) + 0.5)
        # Gravity and the thrust's size are taken from the nominal; feedback mends the difference.
        path = self._on_nominal(nominal.position, times)
        gravity = -self.mu * path / np.linalg.norm(path, axis=1, keepdims=True) ** 3
        push = np.interp(times, nominal.time, nominal.thrust / nominal.mass)

        def errors(coefficients: Array) -> Array:
            thrust = self._direction(coefficients, times)
            thrust *= (push / np.linalg.norm(thrust, axis=1))[:, np.newaxis]
            kicks = (gravity + thrust) * width
            final_velocity = velocity + kicks.sum(axis=0)
            final_position = position + velocity * to_go + (self.turn - times) @ kicks
            return np.r_[
                self.sideways @ (final_velocity - self.target_velocity),
                self.sideways @ (final_position - self.target) / to_go,
            ]

        solution = root(errors, self.coefficients)
        if solution.success:
            self.coefficients = solution.x
        return Command(
            self._steering,
            next_time=time + self.period if to_go - self.period > FROZEN else math.inf,
            outcome=Outcome.SOLVED if solution.success else Outcome.UNCONVERGED,
        )

    def _steering(self, time: float) -> Array:
        if time < self.turn:
            return self._direction(self.coefficients, time)
        last = self.nominal.burnout_time - INSTANT
        return self._on_nominal(self.nominal.thrust_direction, min(time, last))

    def _direction(self, coefficients: Array, time: float | Array) -> Array:
        """Not of unit length: along the track it is 1, and up and across it the two tangents."""
        to_go = self.turn - time
        tangents = coefficients[:2] + np.multiply.outer(to_go, coefficients[2:])
        return self.along + tangents @ self.sideways

    def _on_nominal(self, vectors: Array, time: float | Array) -> Array:
        return np.transpose([np.interp(time, self.nominal.time, axis) for axis in vectors.T])
