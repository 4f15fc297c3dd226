"""Shedding spare Δv by a sweep of the thrust, for a motor that cannot be cut off.

The thrust turns to one side of the plan and then to the other. It ends well off the line of flight,
where a small turn still changes the speed, so that even late errors can be steered out.
"""

import math
import os

import numpy as np
from scipy.optimize import least_squares

from splashdown.model.arrays import Array

E=lambda k,d: float(os.environ.get(k,d))
PARTS = np.linspace(0.0, 1.0, 11)
"""Of the time that is left, at which the sweep is given."""
SIMPSON = np.r_[1, [4, 2] * 4, 4, 1] / 30
"""Weights that integrate over those."""
ASIDE = 1 / E("W",2.1)
"""What an error to the side counts, against one along the line of flight."""
EFFORT = E("EFFORT",20.0)
"""Turning at the full rate throughout counts as an error of so many m/s."""
STRAIGHT, FIRST_SWEEP = math.radians(3), np.sin(2 * np.pi * np.linspace(0.25, 0.7, len(PARTS) - 1))
"""A sweep narrower than the first is near a saddle point, so the search starts from these rates."""
_SUMS = np.tri(len(PARTS), len(PARTS) - 1, -1) / (len(PARTS) - 1)


def sweep(planned: Array, last: Array, reach: float, gains: Array, wanted: Array) -> Array:
    """The angles at `PARTS` that gain the `wanted` Δv, ahead and to the side, with least effort.

    They set off as the `last` do, and their departure from the `planned` could change by `reach` in
    all. `gains` is the Δv about each part. The unknowns are the rates, as parts of the most.
    """
    offsets, turns = last - planned, reach * _SUMS
    effort = EFFORT * np.eye(turns.shape[1]) / math.sqrt(turns.shape[1])

    def angles(rates: Array) -> Array:
        return planned + offsets[0] + turns @ rates

    def errors(rates: Array) -> Array:
        ahead, aside = np.array([np.cos(angles(rates)), np.sin(angles(rates))]) @ gains - wanted[:2]
        return np.r_[ahead, ASIDE * aside, effort @ rates]

    def slopes(rates: Array) -> Array:
        by_angle = gains * np.array([-np.sin(angles(rates)), ASIDE * np.cos(angles(rates))])
        return np.vstack([by_angle @ turns, effort])

    rates = np.diff(offsets) / turns[1, 0]
    if np.ptp(offsets) < STRAIGHT:
        rates = FIRST_SWEEP * min(1 / reach, 0.5)
    best = least_squares(errors, rates.clip(-0.99, 0.99), slopes, (-1, 1), ftol=1e-3, max_nfev=12)
    return angles(best.x)
