"""The true vehicle: the stochastic differential equation of Eqs. (57) and (58).

The Wiener process is taken as straight between the ticks of a fixed clock, so each tick has one
disturbing acceleration whatever the guidance does. Runge–Kutta steps stop at every tick, event
and steering knot; nothing snaps to the guidance cycle.
"""

import math
from typing import NamedTuple

from splashdown.guidance.steering import WHEN, Steering, direction_before, next_knot
from splashdown.jit import Record, Records, entry, kernel, layout
from splashdown.physics.dynamics import HEAT_FLUX, air_load, net_thrust
from splashdown.physics.integrate import Propulsion, runge_kutta
from splashdown.physics.vectors import (
    ZERO,
    Vector,
    add,
    angle_between,
    dot,
    load,
    norm,
    scale,
    shift,
    store,
    turn_toward,
    unit,
)
from splashdown.planning.phases import SIMULTANEOUS
from splashdown.records import Array

DEEPEST = 100.0
"""Metres below the ground at which the vehicle counts as lost."""

STATE = layout(
    time=float,
    position=(3,),
    velocity=(3,),
    mass=float,
    direction=(3,),
    piece=int,  # being flown; -1 before the first
    crashed=int,
    slew_limit=float,
    # The noise: α_G·√(time unit / tick), and α_G∥.
    noise_size=float,
    parallel_ratio=float,
    epoch=float,  # of the ticks and the samples
    tick_length=float,
    tick=int,
    tick_direction=(3,),
    sample_step=float,
    samples=int,
    peak_heat_flux=float,
    peak_turn_rate=float,
    disturbance_along=float,
    late_from=float,
    disturbance_late=float,
)
SAMPLE = layout(
    position=(3,), velocity=(3,), direction=(3,), mass=float, thrust=float, heat_flux=float
)


class Truth(NamedTuple):
    state: Record
    world: Record
    pieces: Records
    normals: Array
    """Four for each tick."""
    history: Records


@kernel
def _enter_pieces(truth: Truth) -> None:
    state, pieces = truth.state, truth.pieces
    while (
        state.piece + 1 < len(pieces) and pieces[state.piece + 1].start <= state.time + SIMULTANEOUS
    ):
        state.piece += 1
        state.mass -= pieces[state.piece].dropped_mass


@kernel
def _thrust(piece: Record, time: float) -> float:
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
        truth.world,
        load(truth.state.position),
        load(truth.state.velocity),
        step,
        _propulsion(truth, 0.0, start),
        _propulsion(truth, 0.5 * step, unit(add(start, end))),
        after,
    )
    return position, velocity, after.mass


@kernel
def _heat_flux(truth: Truth, position: Vector, velocity: Vector) -> float:
    exposed = truth.pieces[truth.state.piece].exposed
    return air_load(truth.world, position, velocity, HEAT_FLUX) if exposed else math.nan


@kernel
def _observe(truth: Truth, until: float, start: Vector, end: Vector) -> None:
    """Take the samples due before `until`, each by a side step that leaves the flight as it is."""
    state = truth.state
    flux = _heat_flux(truth, load(state.position), load(state.velocity))
    if flux > state.peak_heat_flux:
        state.peak_heat_flux = flux
    while state.samples < len(truth.history):
        due = state.epoch + state.samples * state.sample_step
        if due >= until - 1e-9:
            break
        step, sample = due - state.time, truth.history[state.samples]
        turned = angle_between(start, end) * max(step, 0.0) / (until - state.time)
        direction = turn_toward(start, end, turned)
        position, velocity, sample.mass = _ahead(truth, step, start, direction)
        store(sample.position, position)
        store(sample.velocity, velocity)
        store(sample.direction, direction)
        sample.thrust = _thrust(truth.pieces[state.piece], due)
        sample.heat_flux = _heat_flux(truth, position, velocity)
        state.samples += 1


@kernel
def _step(truth: Truth, until: float, start: Vector, end: Vector) -> None:
    state, step, middle = truth.state, until - truth.state.time, unit(add(start, end))
    halfway = _propulsion(truth, 0.5 * step, middle)
    position, velocity, state.mass = _ahead(truth, step, start, end)
    kick = scale(step * halfway.vacuum_thrust / halfway.mass, _disturbance(truth, middle))
    state.disturbance_along += dot(kick, middle)
    if until > state.late_from:
        up = unit(position)
        state.disturbance_late += dot(kick, unit(shift(up, -dot(up, middle), middle)))
    store(state.position, position)
    store(state.velocity, velocity)
    store(state.direction, end)
    state.time = until
    state.crashed = not norm(position) > truth.world.radius - DEEPEST or not state.mass > 0.0


@entry
def fly_until(truth: Truth, steering: Steering, until: float) -> float:
    """Fly this steering, to the last piece's end at most. Returns the thrust acceleration then."""
    state = truth.state
    until = min(until, truth.pieces[len(truth.pieces) - 1].end)
    _enter_pieces(truth)
    while state.time < until and not state.crashed:
        knot = next_knot(steering, state.time + 1e-9)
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
        if stop >= tick_end - 1e-9:
            rate = angle_between(load(state.tick_direction), end) / state.tick_length
            state.peak_turn_rate, state.tick = max(state.peak_turn_rate, rate), state.tick + 1
            store(state.tick_direction, end)
        _enter_pieces(truth)
    piece = truth.pieces[state.piece]
    if state.time >= piece.end:
        _observe(truth, state.time + 1e-8, load(state.direction), load(state.direction))
        return 0.0
    altitude = norm(load(state.position)) - truth.world.radius
    return (
        net_thrust(truth.world, altitude, _thrust(piece, state.time), piece.exit_area)[0]
        / state.mass
    )
