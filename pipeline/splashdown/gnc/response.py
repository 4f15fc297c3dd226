"""How the vehicle follows its commands, learnt in flight from the attitude that it measures.

With c the commanded direction and x the body's axis, the model is

    c − x = A·x″ + B·(x − c)′ + L·c′.

A proportional-derivative autopilot of bandwidth ω and damping ζ has A = 1/ω² and B = 2ζ/ω. Its lag
L is 0 if it feeds the command's rate forward, and B if not. A point mass has all three at 0. They
are fitted by least squares. Integrating the model to the end of a turn gives the Δv that the body
has yet to deliver beyond what the commands do, as a Smith predictor would.
"""

import math

from splashdown.gnc.steering import Steering, direction_at
from splashdown.kernels.jit import kernel
from splashdown.kernels.layout import Record, slot
from splashdown.model.arrays import Array
from splashdown.physics.vectors import (
    ZERO,
    Vector,
    add,
    cross,
    diagonal,
    dot,
    load,
    norm,
    scale,
    shift,
    store,
    subtract,
)

FILTERS = 0.5, 0.5, 20.0
"""The seconds of three filters in a row. The fit sees the second less the third, which is free of
noise, of the gimbal's quick motion and of a steady error in the attitude."""
RIDGE = 1e-6
"""A weight that holds A, B and L at zero until the vehicle has turned."""
MOST = (1.0, 2.0, 1.5)
"""The largest believable A in s², and B and L in s."""
LONGEST_STEP = 0.3
"""Seconds. Readings that are further apart do not show an autopilot's motion."""
SATURATED = 0.9
"""A turn at this part of the slew limit may be held back by that, and is left out of the fit."""
MODEL_STEP = 0.1
"""The longest step, in seconds, by which the model is integrated."""


class Response(Record):
    times: Array = slot("s", "of the last two readings, the latest first", 2)
    axes: Array = slot("1", "x at those times", 2, 3)
    commands: Array = slot("1", "c at those times", 2, 3)
    filtered: Array = slot("its own", "by each filter: the three terms and the left side", 3, 4, 3)
    is_filtering: bool = slot("1", "whether the last reading entered those")
    normal: Array = slot("its own", "the least-squares matrix", 3, 3)
    known: Array = slot("its own", "its right-hand side", 3)
    least: Array = slot("its own", "that A, B and L are taken to be, whatever the fit", 3)
    fit: Array = slot("its own", "A, B and L", 3)


@kernel
def _rate(earlier: Vector, later: Vector, step: float) -> Vector:
    return scale(1.0 / step, subtract(later, earlier))


@kernel
def _refit(response: Response) -> None:
    """Cramer's rule."""
    a = shift(load(response.normal[0]), RIDGE, diagonal(1.0)[0])
    b = shift(load(response.normal[1]), RIDGE, diagonal(1.0)[1])
    c = shift(load(response.normal[2]), RIDGE, diagonal(1.0)[2])
    for index, minor in enumerate((cross(b, c), cross(c, a), cross(a, b))):
        value = dot(minor, load(response.known)) / dot(a, cross(b, c))
        response.fit[index] = min(max(value, response.least[index]), MOST[index])


@kernel
def _band(response: Response, row: int) -> Vector:
    return subtract(load(response.filtered[1, row]), load(response.filtered[2, row]))


@kernel
def _add_equation(response: Response, terms: tuple[Vector, ...], step: float) -> None:
    for row, term in enumerate(terms):
        for stage, seconds in enumerate(FILTERS):
            share = step / (step + seconds) if response.is_filtering else 1.0
            term = shift(scale(1.0 - share, load(response.filtered[stage, row])), share, term)
            store(response.filtered[stage, row], term)
    for row in range(3):
        response.known[row] += dot(_band(response, row), _band(response, 3))
        for other in range(3):
            response.normal[row, other] += dot(_band(response, row), _band(response, other))


@kernel
def observe(response: Response, time: float, axis: Vector, command: Vector, most: float) -> None:
    """Take in a reading of a body that turns no faster than `most`."""
    step, before = time - response.times[0], response.times[0] - response.times[1]
    if step <= 0.0:
        return
    first, middle, span = load(response.axes[1]), load(response.axes[0]), step + before
    rate = _rate(middle, axis, step)
    is_usable = max(step, before) < LONGEST_STEP and norm(rate) < SATURATED * most
    if is_usable:
        spin_up = _rate(_rate(first, middle, before), rate, 0.5 * span)
        asked = _rate(load(response.commands[1]), command, span)
        slip = subtract(_rate(first, axis, span), asked)
        error = subtract(load(response.commands[0]), middle)
        _add_equation(response, (spin_up, slip, asked, error), step)
        _refit(response)
    response.is_filtering = is_usable
    response.times[0], response.times[1] = time, response.times[0]
    store(response.axes[1], load(response.axes[0]))
    store(response.commands[1], load(response.commands[0]))
    store(response.axes[0], axis)
    store(response.commands[0], command)


@kernel
def owed(
    response: Response, flying: Steering, time: float, horizon: float, push: float, arm: float
) -> Vector:
    """The Δv that the body will gain beyond its commands, over the seconds of `horizon`.

    `push` is the thrust acceleration. To start a turn, a nozzle pushes the centre of mass aside,
    and to stop it pushes it back: by the rate times `arm`, which leads to the centre of percussion.
    """
    step = response.times[0] - response.times[1]
    inertia, damping, lag = load(response.fit)
    is_fresh = abs(response.times[0] - time) < 1e-6 and step < LONGEST_STEP
    if not is_fresh or inertia + damping + lag < 1e-3:
        return ZERO
    # The rate is known for the middle of the last step, so the model starts there.
    axis = scale(0.5, add(load(response.axes[0]), load(response.axes[1])))
    command = scale(0.5, add(load(response.commands[0]), load(response.commands[1])))
    rate = _rate(load(response.axes[1]), load(response.axes[0]), step)
    # With w = A·x′ + B·(x − c) + L·c, the model says w′ = c − x.
    start = shift(scale(inertia, rate), damping - 0.5 * step, subtract(axis, command))
    w = start = shift(start, lag, command)
    axis, count = load(response.axes[0]), math.ceil(horizon / MODEL_STEP)
    step = horizon / count
    for index in range(count):  # the midpoint rule
        command = direction_at(flying, time + (index + 0.5) * step)
        half = 0.5 * step
        middle = shift(shift(scale(inertia, axis), half, w), half * (half + damping - lag), command)
        middle = scale(1.0 / (inertia + half * (half + damping)), middle)
        axis, w = subtract(scale(2.0, middle), axis), shift(w, step, subtract(command, middle))
    return shift(scale(push, subtract(start, w)), arm, rate)
