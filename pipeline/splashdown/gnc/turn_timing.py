"""When the last turn is to come. The nominal's hold and slew reserve are its margin.

A strong flight turns early and holds the neutral axis for longer, since its surplus could carry no
more than the payload that was loaded. A weak one gives up part of the margin, which costs less
payload than lofting would. The mean tail-off counts toward the hold.

The plan keeps the nominal's times, and allows for the difference by a kick on the velocity: what a
turn so much earlier would change.
"""

import math

from splashdown.gnc.held_point import ALONG, FENCES
from splashdown.gnc.steering import WHEN, Steering
from splashdown.gnc.turn import Turn
from splashdown.kernels.jit import entry, kernel
from splashdown.kernels.layout import Records
from splashdown.optimise.planning.fences import fence_condition
from splashdown.optimise.planning.plan import Plan
from splashdown.optimise.planning.schedule import final_mass
from splashdown.optimise.planning.weights import EXHAUST_SPEED
from splashdown.physics.vectors import angle_between, load, norm, scale, store, subtract

GAIN, AMPLE, AMPLE_GAIN = 1.3, 0.12, 4.0
"""Seconds earlier for each second of burn that the surplus of Δv is worth; and beyond an ample
surplus, so many more."""
EARLIEST, GIVEN_UP = 4.0, 0.74
"""The most seconds by which the turn is early, and the most of its margin that it gives up."""
PATIENCE = 0.15
"""It gives up so many seconds more for each √s until the turn, since noise may yet undo a
shortfall."""
SETTLING = 2.5
"""A body keeps this many times its lag for the hold: the B and L of `response.py`, and what it
loses in reaching its rate of turn."""
SMOOTHING = 0.3
"""The part of the way that each cycle moves the timing."""
LEAD = 2.0
"""Planning ends this many seconds before the turn is to start."""
TURNING, TURNING_EARLY = 0.5, 3.0
"""A plan has started its turn once it nears the axis at this part of the planned rate, unless that
would end over so many seconds early."""


@kernel
def _turn_start(turn: Turn, steering: Steering) -> tuple[int, float]:
    """The knot at which the plan starts its last turn, and the time by which that must start."""
    rest, end = load(steering[-1]), steering[-1, WHEN] - turn.hold
    angle = angle_between(load(steering[0]), rest)
    for knot in range(len(steering) - 1):
        time, later = steering[knot, WHEN], steering[knot + 1, WHEN]
        left = angle_between(load(steering[knot + 1]), rest)
        is_turning = angle - left > TURNING * turn.planned_rate * (later - time) + 1e-9
        if later + left / turn.planned_rate + TURNING_EARLY * is_turning >= end:
            return knot, min(time, end - angle / turn.planned_rate)
        angle = left
    return len(steering) - 1, end


@entry
def time_turn(plan: Plan, turns: Records[Turn], steering: Steering, nominal_mass: float) -> float:
    """Retime the last turn of the plan, whose steering this is. Returns when planning is to end."""
    turn, last = turns[0], plan.segments[plan.problem.burnout]
    push, (knot, start) = last.thrust[0] / last.mass[0], _turn_start(turn, steering)
    before, rest = load(steering[knot]), load(steering[-1])
    reserve = 1.0 / turn.planned_rate - 1.0 / turn.late_rate
    margin = turn.hold + reserve * angle_between(before, rest)
    lag = turn.response.fit[1] + turn.response.fit[2] + 0.5 * turn.braking / turn.acceleration
    latest = SETTLING * lag - GIVEN_UP * margin
    latest -= PATIENCE * math.sqrt(max(start - steering[0, WHEN], 0.0))

    surplus = EXHAUST_SPEED * math.log(max(final_mass(plan) / nominal_mass, 0.1)) / push
    early = GAIN * surplus + AMPLE_GAIN * max(surplus - AMPLE, 0.0) - turn.tail / push
    turn.early += SMOOTHING * (max(min(early, EARLIEST), latest) - turn.early)
    store(last.kick, scale(turn.early * push, subtract(rest, before)))
    # A plan that cannot help overshooting leaves so much more time to turn, or to cut off.
    beyond, _, by_velocity, _ = fence_condition(plan, plan.fences[ALONG - FENCES])
    return start - turn.early - LEAD - max(beyond, 0.0) / (norm(by_velocity) * push)
