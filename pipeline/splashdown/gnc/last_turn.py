"""The last turn: onto the neutral axis, just as the impact point arrives at its target.

Each cycle finds the Δv that is needed, and asks for the tilt from which the turn of `turn.py` gains
it. The same law then holds the point for as long as the motor burns.
"""

import math
from typing import NamedTuple

from splashdown.gnc.held_point import ACROSS, ALONG, FENCES, SPEED_PROBE, misses, planned_burnout
from splashdown.gnc.response import observe, owed
from splashdown.gnc.steering import Steering, direction_at, set_knot
from splashdown.gnc.turn import (
    Moment,
    Turn,
    next_tilt,
    peak_tilt,
    tilt_of,
    tilted,
    turn_axes,
    turn_gain,
    within_q_alpha,
    within_rates,
)
from splashdown.kernels.jit import entry, kernel
from splashdown.kernels.layout import Records
from splashdown.optimise.planning.plan import Plan
from splashdown.physics.earth import gravity
from splashdown.physics.vectors import (
    TINY,
    Vector,
    add,
    angle_between,
    diagonal,
    dot,
    load,
    scale,
    shift,
    store,
    turn_toward,
    unit,
)
from splashdown.physics.world import World

LARGEST_TILT = math.radians(25)
"""The law may ask for this, or for the tilt at which it took over."""
LONGEST_STEP = 0.25
"""A command reaches its next tilt within these seconds, however long its cycle."""
SWING = 0.1
"""From a tilt under these radians, a command may swing through the axis."""
CAUTION = 1.3
"""The cycles for which a tilt is taken to stand. With 1, the law would be deadbeat."""
CUSHION = 0.12
"""The seconds for which it is taken to stand as well, until the burnout. The turn then slows as it
nears the axis, and so keeps its reserve for the last errors, which leave least time."""
LEAST_HORIZON = 0.5
"""The body's lag counts over at least so many seconds."""
RETURN = 3.0
"""Taking back an overshoot needs about this many times as long as the turn that made it."""
PROBE_PERIOD = 1.0
"""Seconds between two computations of the impact point's gradients."""
LARGEST_YAW, YAW_STEP, YAW_TIME = math.radians(6), math.radians(0.12), 1.5
"""Steering across the track keeps within these angles, in all and in a cycle. It stops so many
seconds before the burnout."""
SAMPLES = 40
"""Of the plan's steering, to sum the Δv that it would gain."""
BACK_OFF = 20.0
"""The m/s taken off what is needed, if the stage would not come down with it."""


@kernel
def _after(
    world: World, position: Vector, velocity: Vector, gained: Vector, span: float
) -> tuple[Vector, Vector]:
    """The state after a few seconds in which the thrust gains this Δv evenly. Drag is left out."""
    gained = shift(gained, span, gravity(world.earth, shift(position, 0.5 * span, velocity)))
    return shift(position, span, shift(velocity, 0.5, gained)), add(velocity, gained)


@entry
def predict(
    worlds: Records[World],
    steering: Steering,
    time: float,
    position: Vector,
    velocity: Vector,
    push: float,
    delay: float,
) -> tuple[Vector, Vector]:
    """The state after `delay` on the commands already sent, at the thrust acceleration `push`."""
    ends = add(direction_at(steering, time), direction_at(steering, time + delay))
    simpson = shift(ends, 4.0, direction_at(steering, time + 0.5 * delay))
    return _after(worlds[0], position, velocity, scale(push * delay / 6.0, simpson), delay)


@entry
def watch(turns: Records[Turn], time: float, attitude: Vector, flying: Steering) -> None:
    turn = turns[0]
    observe(turn.response, time, unit(attitude), direction_at(flying, time), turn.slew_limit)


@entry
def take_over(plan: Plan, turns: Records[Turn], now: Moment, flying: Steering) -> None:
    """Start from the plan's burnout direction, its gradients and the Δv that it would gain."""
    turn, fences = turns[0], plan.fences[-FENCES:]
    store(turn.planned, unit(planned_burnout(plan)[3]))
    store(turn.cruise, direction_at(flying, now.time))
    for which in (ALONG, ACROSS):
        gradient = scale(plan.problem.length_unit, load(fences[which].by_velocity))
        store(turn.gradients[which], gradient)
    turn.time = turn.probed = now.time
    way = turn_axes(turn)[1]
    turn.needed = dot(load(plan.segments[plan.problem.burnout].kick), way)
    for sample in range(SAMPLES):
        direction = direction_at(flying, now.time + (sample + 0.5) / SAMPLES * now.to_go)
        turn.needed += now.push * now.to_go / SAMPLES * dot(direction, way)


@kernel
def _look_ahead(plan: Plan, turn: Turn, now: Moment, tilt: float, late: Vector) -> bool:
    """Correct the Δv needed and the yaw by the fall from the expected burnout, if that ends."""
    neutral, way, aside = turn_axes(turn)
    delta_v = now.push * now.to_go
    # Tilting loses tan(φ/2) of what it gains while φ stands, and less while it falls.
    along = max(delta_v - 0.8 * abs(turn.needed * math.tan(0.5 * tilt)), 0.0)
    gained, span = shift(scale(along, neutral), turn.needed, way), max(now.to_go, 1e-6)
    position, velocity = _after(plan.world, now.position, now.velocity, gained, span)
    time, velocity = now.time + span, shift(add(velocity, late), turn.tail, neutral)
    beyond, right = misses(plan, time, position, velocity)
    if not math.isfinite(beyond):
        turn.needed -= BACK_OFF
        return False
    if now.time > turn.probed + PROBE_PERIOD:
        turn.probed = now.time
        for index, axis in enumerate(diagonal(1.0)):
            probed = misses(plan, time, position, shift(velocity, SPEED_PROBE, axis))
            if math.isfinite(probed[ALONG]):
                turn.gradients[ALONG, index] = (probed[ALONG] - beyond) / SPEED_PROBE
                turn.gradients[ACROSS, index] = (probed[ACROSS] - right) / SPEED_PROBE
    change, across = -beyond / dot(load(turn.gradients[ALONG]), way), load(turn.gradients[ACROSS])
    turn.needed += change
    if now.to_go > YAW_TIME:
        slope, right = dot(across, aside), right + change * dot(across, way)
        # Damped, for an axis whose yaw hardly moves the point across the track.
        yaw = -right * slope / ((slope**2 + 0.1 * dot(across, across)) * delta_v)
        yaw = min(max(yaw, -YAW_STEP), YAW_STEP)
        turn.yaw = min(max(turn.yaw + yaw, -LARGEST_YAW), LARGEST_YAW)
    return True


@kernel
def _cut_off_time(turn: Turn, now: Moment, period: float, tilt: float, is_free: bool) -> float:
    """Cut off if turning would overshoot by more than a tail-off can, and leave no way back."""
    sine, overshoot = math.sin(tilt), now.push * (1.0 - math.cos(tilt)) / turn.slew_limit
    can_return = is_free and now.to_go > RETURN * tilt / turn.slew_limit
    if not turn.can_cut_off or can_return or overshoot < turn.needed + 2.0 * turn.tail * sine:
        return math.inf
    wait = max(turn.needed - turn.tail * sine, 0.0) / (now.push * sine)
    return now.time + wait if tilt > 0.0 and wait < min(period, now.to_go) else math.inf


class _Leeway(NamedTuple):
    """How a cycle may turn."""

    step: float
    wait: float
    braking: float
    """As `next_tilt` takes them."""
    least: float
    most: float
    """Of the tilt."""


@kernel
def _leeway(turn: Turn, now: Moment, step: float, tilt: float) -> _Leeway:
    in_time = abs(tilt) / max(now.to_go - turn.hold, TINY)
    braking = min(max(in_time, turn.planned_rate), turn.braking)
    wait = CAUTION * step + max(CUSHION * (now.to_go > 0.0), 0.7 * braking / turn.acceleration)
    neutral, way, _ = turn_axes(turn)
    cruise = tilt_of(neutral, way, load(turn.cruise))
    return _Leeway(step, wait, braking, min(cruise, -LARGEST_TILT), max(cruise, LARGEST_TILT))


@kernel
def _to_gain(turn: Turn, now: Moment, leeway: _Leeway, tilt: float, thrusting: float) -> float:
    """The Δv over a that is needed after this step. A turn that outlasts the motor gains less."""
    flown = leeway.braking * max(thrusting - CUSHION, now.to_go)
    unflown = max(abs(tilt) - flown, 0.0) * (now.to_go > 0.0)
    needed = turn.needed / now.push - 0.5 * leeway.step * math.sin(tilt)
    return needed + turn_gain(math.copysign(unflown, tilt), leeway.braking)


@kernel
def _write_way_back(
    turn: Turn,
    now: Moment,
    leeway: _Leeway,
    goal: Vector,
    needed: float,
    is_free: bool,
    steering: Steering,
) -> None:
    """From the goal to the axis, by a path that gains what is `needed`, a Δv over a.

    It swings no further out unless the turn `is_free` of the limit on q·α.
    """
    (neutral, way, _), (step, wait, braking, least, most) = turn_axes(turn), leeway
    reached = tilt_of(neutral, way, goal)
    left, standing = needed - turn_gain(reached, braking), wait * math.sin(reached) + TINY
    stands = left / standing
    swings_on = is_free and (stands > 1.0 or (stands < 0.0 and abs(reached) < SWING))
    stands = min(max(stands, 0.0), 1.0)
    left -= stands * standing
    peak = min(max(peak_tilt(reached, left, braking), least), most) if swings_on else reached
    left -= (turn_gain(peak, braking) - turn_gain(reached, braking)) * (1.0 + (peak * left > 0.0))
    there = now.time + step + abs(peak - reached) / braking
    back = there + min(max(left / (math.sin(peak) + TINY), 0.0), now.to_go)
    top = turn_toward(goal, tilted(neutral, way, peak), abs(peak - reached))
    set_knot(steering, 0, now.time + step, goal)
    set_knot(steering, 1, there, top)
    set_knot(steering, 2, back, top)
    back += (1.0 if swings_on else stands) * (2.0 * wait - step)
    set_knot(steering, 3, back + angle_between(top, neutral) / braking, neutral)


@entry
def steer(
    plan: Plan,
    turns: Records[Turn],
    now: Moment,
    period: float,
    latency: float,
    flying: Steering,
    steering: Steering,
) -> tuple[float, float]:
    """Write four knots: the next tilt, and the way from there to the axis if no error follows.

    An autopilot may look ahead along those.

    Returns the miss in m that cannot be steered out by the expected burnout, NaN if the stage would
    stay up; and when to cut off.
    """
    turn, step, push = turns[0], min(period, LONGEST_STEP), now.push
    direction = direction_at(flying, now.time)
    neutral, way, _ = turn_axes(turn)
    tilt = tilt_of(neutral, way, direction)
    flown = direction_at(flying, 0.5 * (turn.time + now.time))
    turn.needed -= push * (now.time - turn.time) * dot(flown, way)
    thrusting = now.to_go + turn.tail / push * (now.to_go > 0.0)
    turn.time, horizon = now.time, latency + max(thrusting, LEAST_HORIZON)
    late = owed(turn.response, flying, now.time - latency, horizon, push, turn.arm)
    comes_down = _look_ahead(plan, turn, now, tilt, late)
    neutral, way, _ = turn_axes(turn)

    leeway = _leeway(turn, now, step, tilt)
    needed = _to_gain(turn, now, leeway, tilt, thrusting)
    wanted = min(max(next_tilt(needed, leeway.wait, leeway.braking), leeway.least), leeway.most)
    free = tilted(neutral, way, wanted)
    bearable = within_q_alpha(plan, now, direction, free)
    is_free = angle_between(bearable, free) < 1e-3
    goal = within_rates(turn, flying, now.time, step, bearable)
    _write_way_back(turn, now, leeway, goal, needed, is_free, steering)

    short = max(abs(turn.needed) - push * now.to_go * abs(math.sin(wanted)), 0.0)
    miss = -math.copysign(short, turn.needed) * dot(load(turn.gradients[ALONG]), way)
    cut_off = _cut_off_time(turn, now, period, tilt, is_free)
    return miss if comes_down else math.nan, cut_off
