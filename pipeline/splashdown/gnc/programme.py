"""Steering by the nominal: all of `open_loop`, and every flight up to the start of guidance.

Through the dense air the vehicle holds the nominal's attitude, and leans into a wind to relieve
q·α. As the dynamic pressure dies away, it steers back toward the nominal's path.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.interpolate import CubicHermiteSpline

from splashdown.gnc.arcs import Arc, arcs_of, nominal_steering
from splashdown.gnc.command import Command, Order
from splashdown.gnc.navigation import Measurement
from splashdown.gnc.steering import WHEN, direction_at
from splashdown.model.records import Nominal
from splashdown.model.scenario import Scenario
from splashdown.optimise.constraints import dynamic_pressure, staging
from splashdown.optimise.constraints.table import Q_ALPHA, STAGING, bounds
from splashdown.optimise.planning.warm_start import LOAD_RESERVE
from splashdown.physics.dynamics import into_airflow
from splashdown.physics.earth import vertical
from splashdown.physics.vectors import (
    TINY,
    Vector,
    angle_between,
    dot,
    scale,
    shift,
    subtract,
    turn_toward,
    unit,
    vector,
)
from splashdown.physics.world import make_world

RELIEF = 0.5
"""At the highest dynamic pressure, the part of a wind's angle of attack that is steered away."""
SPEED_TIME, PLACE_TIME = 8.0, 100.0
"""The time constants, in seconds, with which errors across the thrust are removed."""
MOST_CORRECTION = math.radians(10)
STAGING_LEAD = 5.0
"""The limit at staging applies from this many seconds before it."""


class Reference(NamedTuple):
    """The nominal at one whole second, and the gains that apply then."""

    position: Vector
    velocity: Vector
    direction: Vector
    airflow: Vector
    free: Vector
    """The line along which errors are left, scaled so that its part along the thrust is 1."""
    relief: float
    feedback: float
    """Radians for each m/s of error."""
    widest: float
    """The largest angle of attack that feedback may cause."""


def _by_the_clock(arc: Arc, command: Command) -> Order:
    return Order(command, arc.end if arc.is_cut_off else math.inf)


def open_loop(nominal: Nominal, arc: Arc) -> Order:
    return _by_the_clock(arc, Command(nominal_steering(nominal), math.inf))


class Programme:
    """Call `step` as each arc begins, and at each command's `next_time`."""

    def __init__(self, scenario: Scenario, nominal: Nominal):
        self._steering, self._references = nominal_steering(nominal), _references(scenario, nominal)
        self._reach = 1.0 + max(scenario.noise.latency, scenario.algorithm.latency)
        self._flying = self._steering

    def step(self, arc: Arc, state: Measurement) -> Order:
        second = math.floor(state.time)
        if second == state.time and second < len(self._references):
            # An autopilot looks ahead, so the steering goes on beyond this cycle.
            span = np.searchsorted(self._steering[:, WHEN], [second, second + 3 * self._reach])
            self._flying = knots = self._steering[max(span[0] - 1, 0) : span[1] + 1].copy()
            knots[:, :WHEN] += _correction(self._references[second], state)
            knots[:, :WHEN] /= np.linalg.norm(knots[:, :WHEN], axis=1, keepdims=True)
        return _by_the_clock(arc, Command(self._flying, second + 1.0))


def _correction(reference: Reference, state: Measurement) -> Vector:
    nominal, airflow = reference.direction, unit(state.airflow)
    error = subtract(state.velocity, reference.velocity)
    # Leaning into the vehicle's own drift as well would make that grow.
    wind = subtract(unit(subtract(state.airflow, error)), reference.airflow)
    error = shift(error, 1 / PLACE_TIME, subtract(state.position, reference.position))
    steered = shift(
        nominal, -reference.feedback, shift(error, -dot(error, nominal), reference.free)
    )
    steered = turn_toward(nominal, unit(steered), MOST_CORRECTION)
    held, steered = (unit(shift(each, reference.relief, wind)) for each in (nominal, steered))
    widest = max(reference.widest, angle_between(airflow, held))
    return subtract(turn_toward(airflow, steered, widest), nominal)


def _free_line(thrust: Vector, up: Vector) -> Vector:
    """Steering cannot remove an error in every direction. In a steep climb it leaves the one along
    the thrust. In a shallow one it leaves the one along the ground, and so holds the altitude."""
    sine = dot(thrust, up)
    line = shift(thrust, -sine * (1 - sine**2), up)
    return scale(1 / dot(line, thrust), line)


@lru_cache(maxsize=8)
def _references(scenario: Scenario, nominal: Nominal) -> list[Reference]:
    earth, limits = make_world(scenario, scenario.algorithm.j2).earth, bounds(scenario.mission)
    seconds = np.arange(math.ceil(nominal.ignition_time) + 1.0)
    times, points = np.unique(nominal.time.round(6), return_index=True)
    path = CubicHermiteSpline(times, nominal.position[points], nominal.velocity[points])
    pushes = np.interp(seconds + 0.5, nominal.time, nominal.thrust / nominal.mass)
    peak = int(np.argmax(nominal.dynamic_pressure))
    partings = [arc.end for arc in arcs_of(scenario, nominal) if arc.phases[-1].parts]

    references = []
    for time, push in zip(seconds.tolist(), pushes.tolist(), strict=True):
        position, velocity = vector(path(time)), vector(path(time, 1))
        direction = direction_at(nominal_steering(nominal), time)
        airflow = into_airflow(earth, position, velocity)
        pressure = dynamic_pressure.at(earth, position, velocity)
        load = min(pressure / nominal.dynamic_pressure[peak], 1.0)
        widest = limits[Q_ALPHA] / (pressure + TINY)
        if any(0 <= end - time <= STAGING_LEAD for end in partings):
            widest = min(widest, staging.widest_angle(limits[STAGING], pressure))
        feedback = (
            (1 - load) ** 2 / (SPEED_TIME * push) if push and time > nominal.time[peak] else 0
        )
        free = _free_line(direction, vertical(earth, position))
        gains = RELIEF * load, feedback, (1 - LOAD_RESERVE) * widest
        references.append(Reference(position, velocity, direction, airflow, free, *gains))
    return references
