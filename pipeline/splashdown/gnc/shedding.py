"""The end of a solid burn above the guided stage, which sheds what it has to spare by a sweep.

The thrust turns to one side of the plan and then to the other. It ends well off the line of flight,
where a small turn still changes the speed, so that late errors can be steered out. The noise along
the thrust cannot be, so the sweep leans the way in which the orbit's tolerances forgive most.
"""

import math

import numpy as np
from scipy.optimize import least_squares

from splashdown.gnc.arcs import Arc
from splashdown.gnc.command import Command, Order
from splashdown.gnc.cut_off import LAST_LOOK, MIDDLE, MOST_CORRECTION, PERIOD, Aim
from splashdown.gnc.navigation import Measurement
from splashdown.gnc.steering import Steering, direction_at
from splashdown.model.arrays import Array
from splashdown.model.injection import elements
from splashdown.model.scenario import Scenario
from splashdown.physics.vectors import NORTH, angle_between, cross, scale, shift, unit, vector
from splashdown.physics.world import white_intensity

PARTS = np.linspace(0.0, 1.0, 11)
"""Of the time that is left, at which the sweep is given."""
SIMPSON = np.r_[1, [4, 2] * 4, 4, 1] / 30
"""Weights that integrate over those."""
UPWARD, ASIDE = 0.7, 0.5
"""The part of the eccentricity's tolerance that is left for an error upward; and what such an
error counts, against one ahead."""
PROBE, LEAST_HARM = 0.015, 0.2
"""The radians by which a large error across the track turns the orbit's plane, and the least part
of that which counts against its tolerances."""
HEDGE, LATE = 0.5, 4.0
"""The aim is high by this part of the σ of the noise that is to come in the last seconds."""
RATE_SHARE, FASTEST = 0.95, 1.0
"""A sweep may use this part of the stage's rate of turn, or of these rad/s if that has no limit."""
EFFORT = 20.0
"""Turning at the full rate throughout counts as an error of so many m/s."""
STRAIGHT, FIRST_SWEEP = math.radians(3), np.sin(2 * np.pi * np.linspace(0.25, 0.7, len(PARTS) - 1))
"""A sweep narrower than the first is near a saddle point, so the search starts from these rates."""
_SUMS = np.tri(len(PARTS), len(PARTS) - 1, -1) / (len(PARTS) - 1)


def lean_of(scenario: Scenario, aim: Aim) -> float:
    """The angle from the vertical in which an error of velocity has most room.

    Far from a node, an error across the track moves that node, and hardly the inclination.
    """
    orbit, given = scenario.mission.orbit, scenario.mission.injection_tolerances
    _, shape, plane, *_ = elements(scenario.earth.mu, orbit, given, liquid=False)
    ahead, inclination = unit(cross(aim.normal, aim.position)), angle_between(NORTH, aim.normal)
    turned = (angle_between(NORTH, shift(aim.normal, each, ahead)) for each in (-PROBE, PROBE))
    harm = max(abs(each - inclination) for each in turned) / PROBE
    harm = max(harm, LEAST_HARM) if orbit.node is None and orbit.perigee is None else 1.0
    return math.atan2(plane.tolerance / harm, UPWARD * shape.tolerance)


def sweep(
    planned: Array, last: Array, reach: float, gains: Array, wanted: Array, aside: float
) -> Array:
    """The angles at `PARTS` that gain the `wanted` Δv, ahead and to the side, with least effort.

    They set off as the `last` do, and their departure from the `planned` could change by `reach` in
    all. `gains` is the Δv about each part, and `aside` what an error to the side counts. The
    unknowns are the rates, as parts of the most.
    """
    offsets, turns = last - planned, reach * _SUMS
    effort = EFFORT * np.eye(turns.shape[1]) / math.sqrt(turns.shape[1])

    def angles(rates: Array) -> Array:
        return planned + offsets[0] + turns @ rates

    def errors(rates: Array) -> Array:
        ahead, side = np.array([np.cos(angles(rates)), np.sin(angles(rates))]) @ gains - wanted
        return np.r_[ahead, aside * side, effort @ rates]

    def slopes(rates: Array) -> Array:
        by_angle = gains * np.array([-np.sin(angles(rates)), aside * np.cos(angles(rates))])
        return np.vstack([by_angle @ turns, effort])

    rates = np.diff(offsets) / turns[1, 0]
    if np.ptp(offsets) < STRAIGHT:
        rates = FIRST_SWEEP * min(1 / reach, 0.5)
    best = least_squares(errors, rates.clip(-0.99, 0.99), slopes, (-1, 1), ftol=1e-3, max_nfev=12)
    return angles(best.x)


class Shedding:
    def __init__(self, scenario: Scenario, arc: Arc, planned: Steering, aim: Aim):
        self._arc, self._planned, self._aim, self._axes = arc, planned, aim, np.empty((0, 3))
        self._rate = RATE_SHARE * min(scenario.turn_limit(arc.stage), FASTEST)
        self._lean, self._noise = lean_of(scenario, aim), white_intensity(scenario)

    def step(self, state: Measurement, flying: Steering) -> Order:
        clock = self._arc.clock_at(state.mass)
        if (to_go := self._arc.end - clock) < LAST_LOOK:
            return Order(Command(flying, math.inf))
        if not self._axes.size:
            self._axes = self._frame(state.time + MIDDLE * to_go)
        times, axes = state.time + to_go * PARTS, self._axes
        gains = to_go * SIMPSON * self._arc.push_at(clock + to_go * PARTS)
        planned, last = (
            np.array([direction_at(s, t) for t in times]) for s in (self._planned, flying)
        )
        wanted = axes @ self._aim.to_gain(state, to_go, vector((gains * (1 - PARTS)) @ last))
        # A surplus is easy to shed by turning further, but turning back soon stops gaining speed.
        wanted[0] += HEDGE * gains.sum() / to_go * math.sqrt(self._noise * min(to_go, LATE))
        planned, last = planned @ axes.T, last @ axes.T

        lean = (wanted[2] - gains @ planned[:, 2]) / gains.sum()
        out = np.clip(planned[:, 2] + np.clip(lean, -MOST_CORRECTION, MOST_CORRECTION), -1, 1)
        within = np.sqrt(1 - out**2)
        planned, last = (np.arctan2(each[:, 1], each[:, 0]) for each in (planned, last))
        aside = ASIDE * math.cos(self._lean)
        angles = sweep(planned, last, self._rate * to_go, gains * within, wanted[:2], aside)
        directions = np.c_[within * np.cos(angles), within * np.sin(angles), out] @ axes
        wait = min(PERIOD, max(to_go / 8, LAST_LOOK / 2))
        return Order(Command(np.c_[directions, times], state.time + wait))

    def _frame(self, middle: float) -> Array:
        """Rows: the plan's chord, the side to which to sweep, and out of their plane."""
        chord = direction_at(self._planned, middle)
        up = unit(cross(chord, self._aim.normal))
        side = shift(scale(math.cos(self._lean), up), math.sin(self._lean), cross(up, chord))
        return np.array([chord, side, cross(chord, side)])
