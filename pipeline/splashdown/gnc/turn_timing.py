"""When the last turn is to come. Its timing is `flyable`'s margin.

A strong flight turns early and holds the neutral axis for longer, since its surplus could carry no
more than the payload that was loaded. A weak one gives up part of the hold, which costs less
payload than lofting would. The plan keeps the nominal's times, and allows for the difference by a
kick on the velocity: what a turn so much earlier would change.
"""

import math

from splashdown.gnc.last_turn import E, Turn
from splashdown.gnc.steering import WHEN, Steering
from splashdown.kernels.jit import entry, kernel
from splashdown.kernels.layout import Records
from splashdown.optimise.planning.plan import Plan
from splashdown.optimise.planning.schedule import final_mass
from splashdown.optimise.planning.weights import EXHAUST_SPEED
from splashdown.physics.vectors import angle_between, load, scale, store, subtract

GAIN, SMOOTHING = E("GAIN",2.0), 0.3
"""The turn is earlier by this many times the seconds of burn that the surplus of Δv is worth. Each
cycle moves it by this part of the way there."""
EARLIEST, LATEST = E("EARLIEST",3.0), E("LATEST",0.7)
"""The most seconds by which the turn is early, and the most of the hold that it gives up."""
SETTLING = 1.5
"""A body that lags keeps this many times its B and its L, of `response.py`, for the hold."""
LEAD = 1.0
"""Planning ends this many seconds before the turn is to start."""
TURNING = 0.5
"""A plan that nears the axis at this part of the planned rate has started its turn."""
BIAS=E("BIAS",0)


@kernel
def _turn_start(turn: Turn, steering: Steering) -> tuple[int, float]:
    """The knot at which the plan starts its last turn, and the time by which that must start."""
    rest, end = load(steering[-1]), steering[-1, WHEN] - turn.hold
    angle = angle_between(load(steering[0]), rest)
    for knot in range(len(steering) - 1):
        time, later = steering[knot, WHEN], steering[knot + 1, WHEN]
        left = angle_between(load(steering[knot + 1]), rest)
        is_turning = angle - left > TURNING * turn.braking * (later - time) + 1e-9
        if later + left / turn.braking + EARLIEST * is_turning >= end:
            return knot, min(time, end - angle / turn.braking)
        angle = left
    return len(steering) - 1, end


@entry
def time_turn(plan: Plan, turns: Records[Turn], steering: Steering, nominal_mass: float) -> float:
    """Retime the last turn of the plan, whose steering this is. Returns when planning is to end."""
    turn, last = turns[0], plan.segments[plan.problem.burnout]
    push, (knot, start) = last.thrust[0] / last.mass[0], _turn_start(turn, steering)
    surplus = EXHAUST_SPEED * math.log(max(final_mass(plan) / nominal_mass, 0.1))
    latest = SETTLING * (turn.response.fit[1] + turn.response.fit[2]) - LATEST * turn.hold
    turn.early += SMOOTHING * (max(min(BIAS + GAIN * surplus / push, EARLIEST), latest) - turn.early)
    store(last.kick, scale(turn.early * push, subtract(load(steering[-1]), load(steering[knot]))))
    return start - turn.early - LEAD
