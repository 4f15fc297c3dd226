"""The true vehicle: the stochastic differential equation of Eqs. (57) and (58).

The Wiener process is taken as straight between the ticks of a fixed clock, so each tick has one
disturbing acceleration whatever the guidance does. Runge–Kutta steps stop at every tick, event
and steering knot; nothing snaps to the guidance cycle.
"""

import math
from typing import NamedTuple

from splashdown.gnc.steering import WHEN, Steering, direction_before, next_knot
from splashdown.kernels.jit import entry, kernel, share_properties
from splashdown.kernels.layout import Record, Records, slot
from splashdown.model.arrays import Array
from splashdown.model.ascent import SIMULTANEOUS
from splashdown.optimise.constraints.ground import DEEPEST
from splashdown.optimise.constraints.limit import Point
from splashdown.optimise.constraints.table import COUNT as LIMITS
from splashdown.optimise.constraints.table import value_of, write_values
from splashdown.physics.dynamics import Propulsion, net_thrust
from splashdown.physics.earth import clearance, spot_at, vertical
from splashdown.physics.integrate import runge_kutta
from splashdown.physics.vectors import (
    ZERO,
    Vector,
    add,
    angle_between,
    dot,
    load,
    scale,
    shift,
    store,
    turn_toward,
    unit,
)
from splashdown.physics.world import World
from splashdown.simulate.true_motor import Piece

INSTANT = 1e-9
"""Times that differ by fewer seconds than this differ by rounding."""


class State(Record):
    time: float = slot("s", "from lift-off")
    position: Array = slot("m", "inertial", 3)
    velocity: Array = slot("m/s", "inertial", 3)
    mass: float = slot("kg", "of the vehicle")
    direction: Array = slot("1", "of the thrust, without the disturbance", 3)
    piece: int = slot("1", "the one being flown; −1 before the first")
    crashed: bool = slot("1", "whether it is underground, or has no mass left")
    slew_limit: float = slot("rad/s", "fastest that it can turn; infinite for no limit")

    noise_size: float = slot("1", "α_G·√(time unit / tick), which scales a tick's normals")
    parallel_ratio: float = slot("1", "α_G∥: the noise's factor along the thrust")
    epoch: float = slot("s", "from lift-off, at which the ticks and the samples start")
    tick_length: float = slot("s", "for which the noise is held")
    tick: int = slot("1", "the one being flown")
    tick_direction: Array = slot("1", "the direction as it began", 3)
    sample_step: float = slot("s", "between the history's samples")
    samples: int = slot("1", "taken so far")

    limit_peaks: Array = slot("its own", "each path limit's highest value so far, or NaN", LIMITS)
    peak_turn_rate: float = slot("rad/s", "over one tick, so far")
    disturbance_along: float = slot("m/s", "the noise's Δv along the thrust, so far")
    late_from: float = slot("s", "from lift-off, at which `disturbance_late` begins to count")
    disturbance_late: float = slot("m/s", "the noise's upward Δv across the thrust since then")


class Sample(Record):
    time: float = slot("s", "from lift-off")
    position: Array = slot("m", "inertial", 3)
    velocity: Array = slot("m/s", "inertial", 3)
    direction: Array = slot("1", "of the thrust", 3)
    mass: float = slot("kg", "of the vehicle")
    thrust: float = slot("N", "in vacuum")
    limit_values: Array = slot("its own", "of each path limit", LIMITS)


class Truth(NamedTuple):
    states: Records[State]
    worlds: Records[World]
    pieces: Records[Piece]
    normals: Array
    """Four for each tick."""
    history: Records[Sample]

    @property
    def state(self) -> State:
        return self.states[0]

    @property
    def world(self) -> World:
        return self.worlds[0]


share_properties(Truth)


@kernel
def _enter_pieces(truth: Truth) -> None:
    state, pieces = truth.state, truth.pieces
    while (
        state.piece + 1 < len(pieces) and pieces[state.piece + 1].start <= state.time + SIMULTANEOUS
    ):
        state.piece += 1
        state.mass -= pieces[state.piece].dropped_mass


@kernel
def _thrust(piece: Piece, time: float) -> float:
    return piece.thrust + piece.thrust_rate * (time - piece.start)


@kernel
def _disturbance(truth: Truth, direction: Vector) -> Vector:
    """G·dw/dt of Eq. (58), as a multiple of T/m."""
    state = truth.state
    if not truth.pieces[state.piece].noisy:
        return ZERO
    normals = truth.normals[state.tick % len(truth.normals)]
    along = state.parallel_ratio * normals[3]
    return scale(state.noise_size, shift(load(normals), along, direction))


@kernel
def _propulsion(truth: Truth, elapsed: float, direction: Vector) -> Propulsion:
    state, piece = truth.state, truth.pieces[truth.state.piece]
    flow = piece.flow + piece.flow_rate * (state.time + 0.5 * elapsed - piece.start)
    thrust = _thrust(piece, state.time + elapsed)
    disturbed = add(direction, _disturbance(truth, direction))
    return Propulsion(state.mass - flow * elapsed, thrust, piece.exit_area, disturbed)


@kernel
def _ahead(truth: Truth, step: float, start: Vector, end: Vector) -> tuple[Vector, Vector, float]:
    """Position, velocity and mass one step on, with the thrust turning from `start` to `end`."""
    after = _propulsion(truth, step, end)
    position, velocity = runge_kutta(
        truth.world.earth,
        truth.world.vehicle,
        load(truth.state.position),
        load(truth.state.velocity),
        step,
        _propulsion(truth, 0.0, start),
        _propulsion(truth, 0.5 * step, unit(add(start, end))),
        after,
    )
    return position, velocity, after.mass


@kernel
def _point(truth: Truth, position: Vector, velocity: Vector, direction: Vector) -> Point:
    piece = truth.pieces[truth.state.piece]
    burning = piece.thrust > 0.0 or piece.thrust_rate > 0.0
    return Point(position, velocity, direction if burning else ZERO, piece.exposed, True, False)


@kernel
def _observe(truth: Truth, until: float, start: Vector, end: Vector) -> None:
    """Take the samples due before `until`, each by a side step that leaves the flight as it is."""
    state = truth.state
    point = _point(truth, load(state.position), load(state.velocity), start)
    for limit in range(LIMITS):
        value = value_of(limit, truth.world.earth, point)
        if value > state.limit_peaks[limit] or math.isnan(state.limit_peaks[limit]):
            state.limit_peaks[limit] = value
    while state.samples < len(truth.history):
        due = state.epoch + state.samples * state.sample_step
        if due >= until - INSTANT:
            break
        step, sample = due - state.time, truth.history[state.samples]
        turned = angle_between(start, end) * max(step, 0.0) / (until - state.time)
        direction = turn_toward(start, end, turned)
        position, velocity, sample.mass = _ahead(truth, step, start, direction)
        store(sample.position, position)
        store(sample.velocity, velocity)
        store(sample.direction, direction)
        sample.time, sample.thrust = due, _thrust(truth.pieces[state.piece], due)
        point = _point(truth, position, velocity, direction)
        write_values(truth.world.earth, point, sample.limit_values)
        state.samples += 1


@kernel
def _step(truth: Truth, until: float, start: Vector, end: Vector) -> None:
    state, step, middle = truth.state, until - truth.state.time, unit(add(start, end))
    halfway = _propulsion(truth, 0.5 * step, middle)
    position, velocity, state.mass = _ahead(truth, step, start, end)
    kick = scale(step * halfway.vacuum_thrust / halfway.mass, _disturbance(truth, middle))
    state.disturbance_along += dot(kick, middle)
    if until > state.late_from:
        up = vertical(truth.world.earth, position)
        state.disturbance_late += dot(kick, unit(shift(up, -dot(up, middle), middle)))
    store(state.position, position)
    store(state.velocity, velocity)
    store(state.direction, end)
    state.time = until
    state.crashed = not (clearance(truth.world.earth, position) > -DEEPEST and state.mass > 0.0)


@entry
def fly_until(truth: Truth, steering: Steering, until: float) -> float:
    """Fly this steering, to the last piece's end at most. Returns the thrust acceleration then."""
    state = truth.state
    until = min(until, truth.pieces[len(truth.pieces) - 1].end)
    _enter_pieces(truth)
    while state.time < until and not state.crashed:
        knot = next_knot(steering, state.time + INSTANT)
        start = load(state.direction)
        if state.slew_limit == math.inf:
            start = direction_before(steering, knot, state.time)
        tick_end = state.epoch + (state.tick + 1) * state.tick_length
        stop = min(until, tick_end, truth.pieces[state.piece].end)
        if knot < len(steering):
            stop = min(stop, steering[knot, WHEN])
        end = direction_before(steering, knot, stop)
        if state.slew_limit < math.inf:
            end = turn_toward(start, end, state.slew_limit * (stop - state.time))
        _observe(truth, stop, start, end)
        _step(truth, stop, start, end)
        if stop >= tick_end - INSTANT:
            rate = angle_between(load(state.tick_direction), end) / state.tick_length
            state.peak_turn_rate, state.tick = max(state.peak_turn_rate, rate), state.tick + 1
            store(state.tick_direction, end)
        _enter_pieces(truth)
    piece = truth.pieces[state.piece]
    if state.time >= piece.end:
        _observe(truth, state.time + 10.0 * INSTANT, load(state.direction), load(state.direction))
        return 0.0
    spot, thrust = spot_at(truth.world.earth, load(state.position)), _thrust(piece, state.time)
    return net_thrust(truth.world.earth, spot, thrust, piece.exit_area)[0] / state.mass
