"""Holding the instantaneous impact point on the target, for as long as the motor may burn.

Thrust along the neutral axis leaves the impact point where it is, and a tilt θ off the axis moves
it at a rate proportional to θ. With θ limited in rate that is a double integrator, whose quickest
control is known. It needs no estimate of when the thrust will end.
"""

import math

from splashdown.gnc.steering import Steering, set_knot
from splashdown.kernels.jit import entry, kernel
from splashdown.optimise.planning.boundary import miss_if_dropped
from splashdown.optimise.planning.plan import Plan
from splashdown.physics.vectors import ZERO, Vector, diagonal, dot, norm, scale, shift, unit

PROBE = 0.2
"""The finite-difference step for the impact point's gradient, in m/s."""
LARGEST_TILT = math.radians(25)
BRAKING = 0.8
"""The part of the slew limit counted on for the turn back to the axis."""


@kernel
def next_tilt(error: float, tilt: float, push: float, period: float, rate: float) -> float:
    """The tilt to reach in one period, so that turning back from it just cancels `error`.

    `error` is the miss as a velocity along the gradient, and `push` the thrust acceleration.
    """
    left = error / push + 0.5 * period * tilt
    braking = BRAKING * rate
    size = braking * (math.sqrt(period**2 + 2.0 * abs(left) / braking) - period)
    return -math.copysign(min(size, LARGEST_TILT), left)


@entry
def hold_impact_point(
    plan: Plan,
    time: float,
    position: Vector,
    velocity: Vector,
    direction: Vector,
    push: float,
    period: float,
    rate: float,
    steering: Steering,
) -> float:
    """Write two knots: the next tilt, then the axis itself. Returns the miss in m, or NaN."""
    no_track = steering[:0]
    miss, gradient = miss_if_dropped(plan, time, position, velocity, no_track), ZERO
    for axis in diagonal(1.0):
        probed = miss_if_dropped(plan, time, position, shift(velocity, PROBE, axis), no_track)
        gradient = shift(gradient, (probed - miss) / PROBE, axis)
    uphill = unit(gradient)
    sine = dot(direction, uphill)
    neutral = unit(shift(direction, -sine, uphill))
    tilt = next_tilt(miss / norm(gradient), sine, push, period, rate)
    tilted = shift(scale(math.cos(tilt), neutral), math.sin(tilt), uphill)
    set_knot(steering, 0, time + period, tilted)
    set_knot(steering, 1, time + period + max(period, abs(tilt) / (BRAKING * rate)), neutral)
    return miss if math.isfinite(tilt) else math.nan
