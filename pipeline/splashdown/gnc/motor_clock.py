"""How far a motor has burnt, judged from the vehicle's mass."""

from splashdown.gnc.arcs import Arc
from splashdown.model.ascent import SIMULTANEOUS

SETTLING = 2.0
"""Seconds of readings before the pace is trusted."""
MOST_DRIFT = 0.1
"""The largest believable error of the burn rate, as a part of the nominal rate."""


class MotorClock:
    """Maps mass to nominal burn time. A motor that burns 1 % fast is out a second early."""

    def __init__(self, arc: Arc, is_lit_on_time: bool):
        """Read as it is lit, such a motor is full, and any surplus of mass is the payload's."""
        self._arc, self._is_lit_on_time = arc, is_lit_on_time
        self._surplus = self._origin = 0.0
        self._first: tuple[float, float] | None = None

    def read(self, time: float, mass: float) -> tuple[float, float]:
        """The nominal time at which the vehicle has this mass, and the relative burn rate."""
        arc = self._arc
        if self._is_lit_on_time and not self._first and time < arc.start + SIMULTANEOUS:
            self._surplus, self._origin = mass - arc.mass, arc.start
        drift = MOST_DRIFT * (time - self._origin)
        clock = min(max(arc.clock_at(mass - self._surplus), time - drift), time + drift)
        first_time, first_clock = self._first = self._first or (time, clock)
        elapsed = time - first_time
        pace = (clock - first_clock) / elapsed if elapsed > SETTLING else 1.0
        return clock, min(max(pace, 1 - MOST_DRIFT), 1 + MOST_DRIFT)
