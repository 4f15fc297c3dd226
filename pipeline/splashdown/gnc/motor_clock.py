"""How far the guided motor has burnt, judged from the mass that has gone."""

import numpy as np

from splashdown.model.ascent import SIMULTANEOUS, Motor
from splashdown.optimise.planning.phases import Phase
from splashdown.physics.motors import BURNT, THRUST, TIME, burn_table

SPACING = 0.05
SETTLING = 2.0
"""Seconds of burn before the pace is trusted."""
MOST_DRIFT = 0.1
"""The largest believable error of the burn rate, as a part of the nominal rate."""


class MotorClock:
    """Maps mass to nominal burn time. A motor that burns 1 % fast is out a second early."""

    def __init__(self, phases: list[Phase], start: float):
        pieces, time, gone = [], start, -phases[0].dropped_mass
        for phase in phases:
            assert phase.motor is not None
            table = burn_table(_resampled(phase.motor))
            gone += phase.dropped_mass
            pieces.append(np.c_[time + table[:, TIME], gone + table[:, BURNT], table[:, THRUST]])
            time, gone = time + phase.duration, gone + table[-1, BURNT]
        self._clock, self._gone, self._thrust = np.ascontiguousarray(np.vstack(pieces).T)
        self._start = start
        self._full_mass: float | None = None

    def read(self, time: float, mass: float) -> tuple[float, float]:
        """The nominal time at which the vehicle has this mass, and the relative burn rate."""
        if self._full_mass is None:
            self._full_mass = mass + self.mass_gone(time)
        clock = float(np.interp(self._full_mass - mass, self._gone, self._clock))
        elapsed = time - self._start
        clock = min(max(clock, time - MOST_DRIFT * elapsed), time + MOST_DRIFT * elapsed)
        pace = (clock - self._start) / elapsed if elapsed > SETTLING else 1.0
        return clock, pace

    def mass_gone(self, clock: float) -> float:
        """The mass burnt or dropped by this nominal time, inclusive."""
        return float(np.interp(clock + SIMULTANEOUS, self._clock, self._gone))

    def thrust(self, clock: float) -> float:
        return float(np.interp(clock, self._clock, self._thrust, right=0.0))


def _resampled(motor: Motor) -> Motor:
    time = np.union1d(motor.time, np.arange(0, motor.burn_time, SPACING))
    thrust, flow = (np.interp(time, motor.time, values) for values in (motor.thrust, motor.flow))
    return Motor(tuple(time), tuple(thrust), tuple(flow), motor.exit_area)
